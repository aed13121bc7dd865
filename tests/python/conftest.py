import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(autouse=True)
def at_the_top(monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.syspath_prepend(ROOT / "examples")


@pytest.fixture
def command():
    """Runs the `pircheck` that the package installed."""

    def run(*words, **options):
        program = Path(sys.executable).with_name("pircheck")
        return subprocess.run(
            [program, *map(str, words)],
            capture_output=True,
            text=True,
            check=False,
            **options,
        )

    return run
