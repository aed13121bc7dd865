"""Shows that a new field of `Setting` or `Question` does not compile until every gate decides on it.

It adds a field to a copy of the crates, mends each error that the compiler gives, and lists them.
"""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
# What mends a pattern that does not mention the field, and a value that lacks it.
MENDS = {"E0027": " probe: _,", "E0063": " probe: (),"}
EVERYWHERE = [
    "reference/src/lib.rs",
    "verify/src/engines/algebraic/gate.rs",
    "verify/src/engines/orbits/gate.rs",
    "verify/src/theorems/gate.rs",
    "optimize/src/gates.rs",
]
REQUIRED = {
    "Setting": [*EVERYWHERE, "scheme/src/model/scheme.rs", "scheme/src/table/write.rs"],
    "Question": [*EVERYWHERE, "verify/src/engines/exhaustive/scenario.rs"],
}


def add_field(file: Path, name: str, attribute: str = "") -> None:
    text = file.read_text()
    start = text.index("{", text.index(f"pub struct {name}")) + 1
    file.write_text(f"{text[:start]} {attribute} pub probe: (),{text[start:]}")


def errors(copy: Path) -> set[tuple[str, int, int, str]]:
    """The file, byte, line and code of each."""
    command = ["cargo", "check", "--locked", "--keep-going", "--message-format=json"]
    command += ["--target-dir", str(ROOT / "target" / "gates")]
    run = subprocess.run(command, cwd=copy, capture_output=True, text=True, check=False)
    found = set()
    for line in run.stdout.splitlines():
        message = json.loads(line).get("message")
        if message and message["level"] == "error" and message["code"]:
            if message["code"]["code"] not in MENDS:
                sys.exit(message["rendered"])
            span = next(span for span in message["spans"] if span["is_primary"])
            place = span["file_name"], span["byte_start"], span["line_start"]
            found.add((*place, message["code"]["code"]))
    if run.returncode != 0 and not found:
        sys.exit(run.stderr)
    return found


def gates_of(name: str, copy: Path) -> set[str]:
    model = copy / "crates/scheme/src/model"
    add_field(
        model / f"{name.lower()}.rs",
        f"{name} ",
        "#[setters(skip)]" * (name == "Question"),
    )
    add_field(model / "parts.rs", f"{name}Parts")
    files = set()
    while found := errors(copy):
        for file, byte, line, code in sorted(found, reverse=True):
            text = (copy / file).read_bytes()
            start = text.index(b"{", byte) + 1
            (copy / file).write_bytes(
                text[:start] + MENDS[code].encode() + text[start:]
            )
            print(f"{name}: {file}:{line}")
            files.add(file.removeprefix("crates/"))
    return files


def main() -> None:
    for name, required in REQUIRED.items():
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder)
            shutil.copytree(ROOT / "crates", copy / "crates", copy_function=shutil.copy)
            for file in ["Cargo.toml", "Cargo.lock", "README.md"]:
                shutil.copy(ROOT / file, copy)
            passed_by = set(required) - gates_of(name, copy)
        if passed_by:
            sys.exit(f"a new field of {name} gets past {', '.join(sorted(passed_by))}")


if __name__ == "__main__":
    main()
