"""Sums of sub-packets, which queries are made of."""

import functools
import operator
from collections.abc import Iterable
from contextvars import ContextVar
from typing import Any, NamedTuple, TypeVar

from ._errors import Error
from ._lists import is_list
from ._numbers import coefficient, fraction_text

Names = tuple[tuple[str, int], ...]
"""A product of random names, each a letter and an index."""
Key = TypeVar("Key")

WHOLE = -1
"""The sub-packet number of `X[m]`."""


class Conventions(NamedTuple):
    """Those of the exploration in progress."""

    first_number: int = 1
    prime: int | None = None


CONVENTIONS: ContextVar[Conventions] = ContextVar("CONVENTIONS", default=Conventions())  # noqa: B039


class Symbol(NamedTuple):
    """A sub-packet or a shared symbol, times some random names."""

    is_shared: bool
    number: int
    subpacket: int = WHOLE
    names: Names = ()

    def text(self, shared_letter: str = "s") -> str:
        if self.is_shared:
            return f"{shared_letter}{self.number}"
        return (
            f"X{self.number}"
            if self.subpacket == WHOLE
            else f"X{self.number}.{self.subpacket}"
        )


def term_text(factor: int, names: Names, symbol: str | None) -> str:
    """With its sign in front, or nothing if the factor is 0."""
    parts = [f"{letter}{index}" for letter, index in names] + (
        [symbol] if symbol else []
    )
    if abs(factor) != 1 or not parts:
        parts.insert(0, fraction_text(abs(factor)))
    return ("+" if factor > 0 else "-") + "*".join(parts) if factor else ""


def added(first: dict[Key, int], second: dict[Key, int]) -> dict[Key, int]:
    total = first | second
    if len(total) < len(first) + len(second):
        for key in first.keys() & second.keys():
            total[key] += first[key]
    return total


@functools.total_ordering
class Sum:
    """A linear combination of sub-packets. Build it from `X[m, j]` with `+`, `-` and `*`."""

    __module__ = "pircheck"
    __slots__ = ("_terms",)

    def __init__(self, terms: dict[Symbol, int]) -> None:
        self._terms = terms

    def __add__(self, other: "Sum | int") -> "Sum":
        if isinstance(other, Sum):
            return Sum(added(self._terms, other._terms))
        constant = other if type(other) is int else coefficient(other)
        if constant:
            raise Error(
                f"{constant} cannot be added to a sum of sub-packets; only 0 can"
            )
        return NotImplemented if constant is None else self

    __radd__ = __add__

    def __mul__(self, other: int) -> "Sum":
        factor = other if type(other) is int else coefficient(other)
        if factor is not None:
            return Sum({symbol: factor * own for symbol, own in self._terms.items()})
        if isinstance(other, Sum):
            raise Error(
                "two sums of sub-packets cannot be multiplied: answers are linear"
            )
        return NotImplemented

    __rmul__ = __mul__

    def __neg__(self) -> "Sum":
        return self * -1

    def __sub__(self, other: "Sum | int") -> "Sum":
        return self + other * -1

    def __rsub__(self, other: int) -> "Sum":
        return -self + other

    def __mod__(self, modulus: int) -> "Sum":
        if CONVENTIONS.get().prime not in (None, modulus):
            raise Error(
                f"a sum's coefficients are read modulo {CONVENTIONS.get().prime}, not {modulus}"
            )
        return Sum({symbol: factor % modulus for symbol, factor in self._terms.items()})

    def __xor__(self, other: "Sum | int") -> "Sum":
        return (self + other) % 2

    __rxor__ = __xor__

    def _reduced_terms(self) -> list[tuple[Symbol, int]]:
        """In order. Outside `explore` there is no field, and the coefficients are integers."""
        prime = CONVENTIONS.get().prime
        terms = (self % prime if prime else self)._terms
        return sorted(term for term in terms.items() if term[1])

    def _known_terms(self) -> list[tuple[Symbol, int]]:
        if any(symbol.names for symbol in self._terms):
            raise Error(
                "a sum with rng.element() in it has no value to test; draw with rng.randrange(q) instead"
            )
        # `X[m]` is the first sub-packet, and must compare as that.
        first = CONVENTIONS.get().first_number
        numbered = Sum({})
        for symbol, factor in self._terms.items():
            is_whole = symbol.subpacket == WHOLE and not symbol.is_shared
            numbered += Sum(
                {symbol._replace(subpacket=first) if is_whole else symbol: factor}
            )
        return numbered._reduced_terms()

    def __bool__(self) -> bool:
        return bool(self._known_terms())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Sum):
            return not self - other
        return not self if isinstance(other, int) and other == 0 else NotImplemented

    def __lt__(self, other: "Sum | int") -> bool:
        """Short sums come first, as in a table."""
        own, others = self._known_terms(), (Sum({}) + other)._known_terms()
        return (len(own), own) < (len(others), others)

    def __hash__(self) -> int:
        """Which sums are equal depends on the field, and a hash may not."""
        return hash(0)

    def __repr__(self) -> str:
        text = "".join(
            term_text(factor, symbol.names, symbol.text())
            for symbol, factor in self._reduced_terms()
        )
        return text.removeprefix("+") or "0"


def _number(value: Any, what: str) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise Error(
            f"the number of a {what} must be an integer, not {value!r}"
        ) from None
    if not 0 <= number < 2**32:
        raise Error(f"there is no {what} {fraction_text(number)}")
    return number


class Subpackets:
    """`X[m, j]` is sub-packet j of message m. Where L = 1, `X[m]` will do."""

    def __init__(self) -> None:
        self._known: dict[int | tuple[int, int], Sum] = {}

    def __getitem__(self, place: int | tuple[int, int]) -> Sum:
        try:
            return self._known[place]
        except (KeyError, TypeError):
            pass
        if not isinstance(place, tuple):
            symbol = Symbol(False, _number(place, "message"))
        elif len(place) == 2:
            symbol = Symbol(
                False, _number(place[0], "message"), _number(place[1], "sub-packet")
            )
        else:
            raise Error("X takes a message and a sub-packet, as in X[1, 2]")
        return self._known.setdefault(place, Sum({symbol: 1}))

    # Without this, Python would iterate over X[0], X[1], ... for ever.
    __iter__ = None

    def __repr__(self) -> str:
        return "pircheck.X"


X = Subpackets()


def shared(index: int = 1) -> Sum:
    """A uniform symbol that all servers know and the user does not."""
    return Sum({Symbol(True, _number(index, "shared symbol")): 1})


def vector(coefficients: Iterable[Any], L: int = 1) -> Sum:
    """The sum with these coefficients: a row for each message, or one flat list with L for each.

    It takes lists and numpy arrays, of integers and of `rng.element()`s.
    """
    entries = _as_lists(coefficients)
    if not isinstance(L, int) or L < 1:
        raise Error(f"L must be a positive integer, not {L!r}")
    if entries and isinstance(entries[0], Iterable):
        rows = [_as_lists(row) for row in entries]
        if any(len(row) != len(rows[0]) for row in rows) or L not in (1, len(rows[0])):
            raise Error("each message's row of coefficients must have L entries")
        entries, L = [entry for row in rows for entry in row], max(len(rows[0]), 1)
        is_flat = False
    elif len(entries) % L:
        raise Error(f"{len(entries)} coefficients are not L = {L} for each message")
    else:
        is_flat = True

    first = CONVENTIONS.get().first_number
    terms: dict[Symbol, int] = {}
    for position, entry in enumerate(entries):
        if type(entry) is int and entry == 0:
            continue
        message, subpacket = divmod(position, L)
        # `X[m]` is refused where L > 1, which catches a flat list whose L was left out.
        place = (
            X[first + message]
            if is_flat and L == 1
            else X[first + message, first + subpacket]
        )
        try:
            terms.update(
                (place if type(entry) is int and entry == 1 else place * entry)._terms
            )
        except (TypeError, AttributeError):
            raise Error(f"a coefficient must be an integer, not {entry!r}") from None
    return Sum(terms)


def _as_lists(array: Any) -> list[Any]:
    # A data frame has its entries in an array.
    array = array.to_numpy() if hasattr(array, "to_numpy") else array
    listed = array.tolist() if hasattr(array, "tolist") else array
    if not is_list(listed) and not isinstance(listed, (bytes, bytearray)):
        raise Error(f"coefficients must be in a list or an array, not {array!r}")
    return list(listed)
