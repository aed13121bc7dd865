"""The demands and side sets that a function is explored for."""

import math
from collections.abc import Iterable
from itertools import combinations
from typing import Any

from ._errors import Error, Undecided
from ._lists import is_collection
from ._walk import Case


def all_cases(messages: range, wanted: int, held: int, max_paths: float) -> list[Case]:
    # The first test keeps the binomials from being worked out where they are astronomical.
    is_small = all(
        min(part, whole - part) < 64
        for part, whole in ((wanted, len(messages)), (held, len(messages) - wanted))
    )
    if (
        not is_small
        or math.comb(len(messages), wanted) * math.comb(len(messages) - wanted, held)
        > max_paths
    ):
        raise Undecided(
            f"there are more demands and side sets than max_paths = {max_paths:,.0f}; "
            'with shuffle="messages", one stands for all'
        )
    return [
        _case(demand, side)
        for demand in combinations(messages, wanted)
        for side in combinations(
            [message for message in messages if message not in demand] if held else [],
            held,
        )
    ]


def first_case(messages: range, wanted: int, held: int) -> Case:
    return _case(tuple(messages[:wanted]), tuple(messages[wanted : wanted + held]))


def _case(demand: tuple[int, ...], side: tuple[int, ...]) -> Case:
    return Case(demand[0] if len(demand) == 1 else demand, side)


def given_cases(cases: Any) -> list[Case]:
    try:
        listed = [Case(*map(_frozen, case)) for case in cases]
    except TypeError:
        listed = []
    if not listed or isinstance(cases, str):
        raise Error(
            "`cases` must be a list of (demand, side) pairs, such as [(1, [2]), (2, [1])]"
        )
    if len({(cell(demand), cell(side)) for demand, side in listed}) < len(listed):
        raise Error("`cases` has a pair twice")
    return listed


def _frozen(part: Any) -> Any:
    """A function that changed its argument would differ from one replay to the next."""
    return tuple(part) if isinstance(part, (list, set)) else part


def cell(part: Any) -> str:
    """A demand or side information, as a table has it."""
    if isinstance(part, str) or not isinstance(part, Iterable):
        return " ".join(str(part).split())
    if not is_collection(part):
        raise Error(
            f'messages are given as a list, or as a sum such as "X1+2*X2", not as {part!r:.80}'
        )
    texts = [cell(item) for item in part]
    return (" " if all(text.isdigit() for text in texts) else " | ").join(texts)
