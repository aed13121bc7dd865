"""The capacity of every connected graph on two to five servers.

    graphs.py find PIRCHECK RESULTS WORK   writes graphs.csv, graphs.tar.xz and graphs.svg
    graphs.py check PIRCHECK RESULTS       confirms each value by its stored scheme or certificate

`find` keeps each result in the folder WORK, and so goes on from where it was stopped.
"""

import csv
import io
import json
import math
import os
import subprocess
import sys
import tarfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, permutations
from pathlib import Path
from typing import Any

Edges = tuple[tuple[int, int], ...]

SECRETS = {"full": "demand", "local": "local"}
COLUMNS = "graph,servers,messages,privacy,lower_bound,upper_bound,capacity,L,proof,pairs_tried"
# With seven edges, the pairs take over ten minutes and are past the limit of work.
MOST_EDGES_FOR_PAIRS = 6


@dataclass(frozen=True)
class Job:
    edges: Edges
    privacy: str

    @property
    def graph(self) -> str:
        return ",".join(f"{a}-{b}" for a, b in self.edges)

    @property
    def servers(self) -> int:
        return max(b for _, b in self.edges)

    @property
    def stem(self) -> str:
        return f"{self.graph.replace(',', '_')}.{self.privacy}"

    def statement(self, rate: str) -> str:
        """What `recheck` must say."""
        stores = "/".join(
            "+".join(str(k) for k, edge in enumerate(self.edges, 1) if n in edge)
            for n in range(1, self.servers + 1)
        )
        among = ", among the messages that it stores," * (self.privacy == "local")
        size = f"N={self.servers} K={len(self.edges)} M=0"
        return f"no scheme at {size}, storing {stores}, hiding W{among} from each server, has a rate above {rate}"


def is_connected(edges: Edges, servers: int) -> bool:
    reached = {1}
    for _ in range(servers):
        reached |= {n for edge in edges if reached & set(edge) for n in edge}
    return len(reached) == servers


def renamings(edges: Edges, servers: int) -> Iterator[Edges]:
    for image in permutations(range(1, servers + 1)):
        ends = ((image[a - 1], image[b - 1]) for a, b in edges)
        yield tuple(sorted((min(edge), max(edge)) for edge in ends))


def jobs() -> Iterator[Job]:
    for servers in range(2, 6):
        possible = list(combinations(range(1, servers + 1), 2))
        for size in range(servers - 1, len(possible) + 1):
            for edges in combinations(possible, size):
                if is_connected(edges, servers) and edges == min(
                    renamings(edges, servers)
                ):
                    yield from (Job(edges, privacy) for privacy in SECRETS)


def run(command: list[str], given: bytes | None = None) -> dict[str, Any]:
    done = subprocess.run(
        [*command, "--json"], input=given, capture_output=True, check=False
    )
    if done.returncode != 0:
        sys.exit(f"{' '.join(command)}: {done.stderr.decode()}{done.stdout.decode()}")
    return dict(json.loads(done.stdout))


def solve(job: Job, pircheck: str, work: Path) -> dict[str, str]:
    saved = work / f"{job.stem}.row"
    if saved.exists():
        return dict(json.loads(saved.read_text()))
    scheme, longer = work / f"{job.stem}.csv", work / f"{job.stem}.longer"
    bound = [pircheck, "bound", "--graph", job.graph, "--privacy", SECRETS[job.privacy]]
    bound += ["--max-work", "3e11"] * (len(job.edges) > MOST_EDGES_FOR_PAIRS)
    pairs = ["--pairs"] * (len(job.edges) <= MOST_EDGES_FOR_PAIRS)
    proof = work / f"{job.stem}.json"
    found = run([*bound, *pairs, "--out", str(scheme), "--certificate", str(proof)])
    lower, upper, length = found["lower_bound"], found["upper_bound"], "1"
    if lower != upper and pairs:
        other = run([*bound, "-L", "2", "--out", str(longer)])["lower_bound"]
        if other and Fraction(other) > Fraction(lower):
            lower, length = other, "2"
            longer.replace(scheme)
    values = [
        job.graph,
        str(job.servers),
        str(len(job.edges)),
        job.privacy,
        lower,
        upper,
    ]
    values += [lower * (lower == upper), length, found["proof"]]
    values.append("" if lower == upper else "yes" if pairs else "no")
    row = dict(zip(COLUMNS.split(","), values, strict=True))
    saved.write_text(json.dumps(row))
    print(" ".join(values), flush=True)
    return row


def figure(rows: dict[Job, dict[str, str]]) -> str:
    """Each graph, over its values."""
    across, width, height, radius = 6, 150, 150, 38
    graphs = [job for job in rows if job.privacy == "full"]
    size = f'width="{across * width}" height="{len(graphs) // across * height + 40}"'
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12" text-anchor="middle">',
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{across * width // 2}" y="22" font-size="14">The capacity of each connected graph on two to five servers. A range is still open. Not peer reviewed.</text>',
    ]
    for at, job in enumerate(graphs):
        x, y = at % across * width + width // 2, at // across * height + 90
        turns = (2 * math.pi * n / job.servers for n in range(job.servers))
        places = [
            (round(x + radius * math.sin(turn)), round(y - radius * math.cos(turn)))
            for turn in turns
        ]
        for a, b in job.edges:
            (x1, y1), (x2, y2) = places[a - 1], places[b - 1]
            parts.append(
                f'<path d="M{x1} {y1}L{x2} {y2}" stroke="#555" stroke-width="1.5"/>'
            )
        parts += [
            f'<circle cx="{cx}" cy="{cy}" r="5" fill="#1f5fa8"/>' for cx, cy in places
        ]
        for line, privacy in enumerate(SECRETS):
            row = rows[Job(job.edges, privacy)]
            value = row["capacity"] or f"{row['lower_bound']} to {row['upper_bound']}"
            weight = "bold" if row["capacity"] else "normal"
            parts.append(
                f'<text x="{x}" y="{y + 60 + 15 * line}">{privacy} <tspan font-weight="{weight}">{value}</tspan></text>'
            )
    return "\n".join([*parts, "</svg>\n"])


def find(pircheck: str, results: Path, work: Path) -> None:
    work.mkdir(parents=True, exist_ok=True)
    all_jobs = list(jobs())
    with ThreadPoolExecutor(int(os.environ.get("JOBS", "1"))) as pool:
        solved = pool.map(lambda job: solve(job, pircheck, work), all_jobs)
        rows = dict(zip(all_jobs, solved, strict=True))
    with (results / "graphs.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, COLUMNS.split(","), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows.values())
    with tarfile.open(results / "graphs.tar.xz", "w:xz") as archive:
        for name in (f"{job.stem}.{kind}" for job in rows for kind in ("csv", "json")):
            contents, entry = (work / name).read_bytes(), tarfile.TarInfo(name)
            entry.size = len(contents)
            archive.addfile(entry, io.BytesIO(contents))
    (results / "graphs.svg").write_text(figure(rows))


def check(pircheck: str, results: Path) -> None:
    with (results / "graphs.csv").open(newline="") as file:
        rows = dict(zip(jobs(), csv.DictReader(file), strict=True))
    with tarfile.open(results / "graphs.tar.xz") as archive:
        stored = {
            entry.name: contents.read()
            for entry in archive
            if (contents := archive.extractfile(entry))
        }
    for job, row in rows.items():
        lower, upper = row["lower_bound"], row["upper_bound"]
        scheme, proof = stored[f"{job.stem}.csv"], stored[f"{job.stem}.json"]
        verdict = run([pircheck, "check", "-"], scheme)
        stores = next(
            line for line in json.loads(proof)["setting"] if line.startswith("stores")
        )
        facts = {
            "row": (row["graph"], row["privacy"]) == (job.graph, job.privacy),
            "certificate": run([pircheck, "recheck", "-"], proof)["statement"]
            == job.statement(upper),
            "scheme": (verdict["rate"], verdict["privacy"])
            == (lower, SECRETS[job.privacy]),
            "storage": stores in scheme.decode().splitlines()
            and b"cases=listed" not in scheme,
            "capacity": row["capacity"] == lower * (lower == upper),
        }
        if wrong := [name for name, holds in facts.items() if not holds]:
            sys.exit(f"{job.stem}: wrong {', '.join(wrong)}")
    if (results / "graphs.svg").read_text() != figure(rows):
        sys.exit("graphs.svg does not show graphs.csv")
    print(f"{len(rows)} schemes and {len(rows)} certificates are confirmed.")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["find", pircheck, results, work]:
            find(pircheck, Path(results), Path(work))
        case ["check", pircheck, results]:
            check(pircheck, Path(results))
        case _:
            sys.exit(__doc__)
