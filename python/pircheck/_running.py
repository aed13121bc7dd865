"""Runs one command of the compiled part."""

import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from . import _native
from ._errors import Error, Undecided
from ._keywords import flags

UNDECIDED = 3


class InMemory(NamedTuple):
    """What a file would hold, and what to call it."""

    name: str
    contents: str | bytes


def launcher() -> tuple[str, list[str], str]:
    """How a sweep starts this same pircheck again, whatever is in its working folder."""
    parent = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    script = f"import sys; sys.path[0] = {parent!r}; from pircheck.__main__ import main; main()"
    return sys.executable or "python3", ["-c", script], _native.__file__


def run(
    command: str,
    inputs: Iterable[str | InMemory],
    keywords: Mapping[str, Any],
    wanted: list[str],
) -> _native.Reply:
    words, supplied = (
        [command, *flags(keywords), *(["--json"] if "json" in wanted else []), "--"],
        [],
    )
    for given in inputs:
        if isinstance(given, InMemory):
            # No file's name has this character.
            words.append(f"\0{len(words)}")
            contents = (
                given.contents.encode(errors="replace")
                if isinstance(given.contents, str)
                else given.contents
            )
            supplied.append(
                (words[-1], given.name.encode(errors="replace").decode(), contents)
            )
        else:
            words.append(given)
    try:
        return _native.run(words, supplied, launcher(), wanted)
    except UnicodeError as error:
        raise Error(f"an argument is not valid text: {error}") from None


def failure(reply: _native.Reply) -> Error:
    reason = reply.error or "\n".join([*reply.remarks, (reply.text or "").rstrip()])
    return Undecided(reason) if reply.code == UNDECIDED else Error(reason)
