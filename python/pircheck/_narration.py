"""Tells which choices a function made on one path."""

import os
import reprlib
import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ._rng import Rng

METHODS = [
    "randrange",
    "randint",
    "getrandbits",
    "choice",
    "choices",
    "sample",
    "shuffle",
    "random",
    "element",
]
SHORT = reprlib.Repr()
SHORT.maxlist = SHORT.maxtuple = 12
SHORT.maxother = 60


@dataclass(frozen=True)
class Choice:
    """One call of `rng`, with what it gave and where it stands."""

    __module__ = "pircheck"

    call: str
    result: str
    file: str
    line: int

    def __str__(self) -> str:
        return f"{os.path.basename(self.file)}:{self.line}: rng.{self.call} gave {self.result}"


@dataclass(frozen=True)
class Origin:
    """A call of an explored function, and the queries that it returned."""

    __module__ = "pircheck"

    demand: Any
    side: Any
    choices: tuple[Choice, ...]
    queries: tuple[str, ...]

    def __str__(self) -> str:
        start = f"With demand={self.demand!r} and side={self.side!r}"
        steps = "".join(f"\n  {choice}" for choice in self.choices)
        sent = "".join(f"\n  {query}" for query in self.queries)
        return (
            f"{start}, these choices lead to it:{steps}\nThe function then returns{sent}"
            if steps
            else f"{start}, the function returns{sent}"
        )


def listen(rng: Rng) -> Callable[[], tuple[Choice, ...]]:
    """Makes `rng` note its calls, and gives the function that reads the notes."""
    calls: list[tuple[str, object, str, int]] = []

    def noted(name: str, method: Callable[..., Any]) -> Callable[..., Any]:
        def call(*arguments: Any, **keywords: Any) -> Any:
            caller = sys._getframe(1)
            if caller.f_globals is Rng.choice.__globals__:
                return method(*arguments, **keywords)
            shown = [SHORT.repr(value) for value in arguments]
            shown += [f"{key}={SHORT.repr(value)}" for key, value in keywords.items()]
            result = method(*arguments, **keywords)
            # What random() gave is known only after its comparisons. A list may be changed later.
            given = (
                result
                if name == "random"
                else SHORT.repr(
                    arguments[0] if name == "shuffle" and arguments else result
                )
            )
            calls.append(
                (
                    f"{name}({', '.join(shown)})",
                    given,
                    caller.f_code.co_filename,
                    caller.f_lineno,
                )
            )
            return result

        return call

    for name in METHODS:
        setattr(rng, name, noted(name, getattr(rng, name)))
    return lambda: tuple(
        Choice(call, str(given), file, line) for call, given, file, line in calls
    )
