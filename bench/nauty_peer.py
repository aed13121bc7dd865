"""Usage: nauty_peer.py Traces|nauty < TABLE > INPUT_FOR_DREADNAUT

Gives nauty and Traces the labellings that the orbit engine needs for a table of plain sums.

Each query is a graph of messages, sub-packets and sums. It is labelled once with the demand in a
colour of its own, and once without. The peer only labels, and decides nothing.
"""

import re
import sys
from collections.abc import Iterator

MODES = {"Traces": "At", "nauty": "As"}


def graph(query: str, demand: int | None) -> Iterator[str]:
    sums = [
        [(int(m), int(j)) for m, j in re.findall(r"X(\d+)\.(\d+)", text)]
        for text in query.split("|")
    ]
    subpackets = sorted({term for terms in sums for term in terms})
    messages = sorted({message for message, _ in subpackets})
    cells: list[list[object]] = [
        [message for message in messages if message == demand],
        [message for message in messages if message != demand],
        [*subpackets],
        [f"sum {number}" for number in range(len(sums))],
    ]
    vertex = {
        name: number
        for number, name in enumerate(name for cell in cells for name in cell)
    }

    yield f"n={len(vertex)} g"
    for subpacket in subpackets:
        yield f"{vertex[subpacket]}:{vertex[subpacket[0]]}"
    for number, terms in enumerate(sums):
        yield f"{vertex[f'sum {number}']}:" + " ".join(
            str(vertex[term]) for term in terms
        )
    ranges = "|".join(f"{vertex[cell[0]]}:{vertex[cell[-1]]}" for cell in cells if cell)
    yield f". f=[{ranges}] x"


def dreadnaut_input(table: str, mode: str) -> str:
    lines = [f"{mode} c -a -m"]
    _header, *rows = (line for line in table.splitlines() if not line.startswith("#"))
    for row in rows:
        demand, _side, _probability, *queries = row.split(",")
        for query in queries:
            lines += [*graph(query, int(demand)), *graph(query, None)]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    sys.stdout.write(dreadnaut_input(sys.stdin.read(), MODES[sys.argv[1]]))
