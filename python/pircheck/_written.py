"""The integers that a sum was made of, which its terms no longer show once they are reduced."""

import math
from typing import NamedTuple


class Written(NamedTuple):
    largest: int = 0
    """The entry or factor that is furthest from 0, without its sign."""
    least_entry: int = 0
    """A minus before a sum is arithmetic, but a vector's entries are sent as they are."""
    shortest: float = math.inf
    """The fewest entries of a vector."""
    longest: int = 0
    """The most entries of a vector, but for the bits that may only fill its last byte."""
    is_of_integers: bool = False
    """Whether coefficients were added or multiplied outside `explore`, where they are integers."""


def merged(first: Written | None, second: Written | None) -> Written | None:
    if first is None or second is None or first == second:
        return first or second
    return Written(
        max(first.largest, second.largest),
        min(first.least_entry, second.least_entry),
        min(first.shortest, second.shortest),
        max(first.longest, second.longest),
        first.is_of_integers or second.is_of_integers,
    )
