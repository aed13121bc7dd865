"""Python keywords, as the flags of the command."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import Error
from ._lists import is_collection, is_unordered
from ._native import OPTIONS
from ._numbers import exact, fraction_text
from ._sums import Sum

# From the library's table of options, by keyword.
SETTING_NAMES = {keyword: name for keyword, name, _, _ in OPTIONS}
SEPARATORS = {keyword: separator for keyword, _, separator, _ in OPTIONS if separator}
WORDS_FOR_TRUE = {keyword: word for keyword, _, _, word in OPTIONS if word}

REPEATED = {"query", "given"}
SETS = {"coalitions", "blocks", "classes"}
# Lists of lists, with what joins the inner items and the outer ones.
NESTED = {"graph": ("-", ","), "stores": ("+", "/"), "wanted": ("+", "/")}
JOINED_BY = (
    SEPARATORS
    | dict.fromkeys(SETS, "+")
    | {
        "demand": " ",
        "given": " ",
        "query": " | ",
    }
)
RANGES = {"N", "K", "M", "L", "D", "colluding"}
# Lists within these lose nothing by being joined.
UNIONS = {*RANGES, "q", *(name for name in SEPARATORS if SEPARATORS[name] == "+")}
ORDERED = {"probabilities", "query", "lengths", "prior"}
# These take no part in a verdict.
MAY_BE_FLOATS = {"max_work", "max_memory", "timeout"}
# These would change what is printed, and no more.
NOT_KEYWORDS = {"help", "h", "version", "json"}


def lasting(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords that can be read twice. An iterator would be empty the second time."""
    return {name: _lasting(value) for name, value in keywords.items()}


def _lasting(value: Any) -> Any:
    if isinstance(value, list):
        return list(map(_lasting, value))
    if isinstance(value, Mapping):
        return lasting(value)
    if is_collection(value) and not isinstance(value, range):
        return (frozenset if is_unordered(value) else tuple)(map(_lasting, value))
    return value


def flags(keywords: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in keywords.items():
        if name in NOT_KEYWORDS or not name.isidentifier():
            raise Error(f"there is no keyword `{name}` here")
        flag = f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
        if name in (*WORDS_FOR_TRUE, "search") and isinstance(value, bool):
            # False overrides a table that asks for it, or a default.
            words.append(f"{flag}={str(value).lower()}")
        elif value is True:
            words.append(flag)
        elif value is not None and value is not False:
            values = value if name in REPEATED and isinstance(value, list) else [value]
            words += [f"{flag}={value_text(name, each)}" for each in values]
    return words


def value_text(name: str, value: Any) -> str:
    if isinstance(value, (str, Sum)):
        return str(value)
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, float):
        if name in MAY_BE_FLOATS:
            return str(int(value)) if value.is_integer() else repr(float(value))
        raise Error(
            f'`{name}` must be exact, which the float {value!r} is not; give an int, a Fraction or a string such as "1/3"'
        )
    if (number := exact(value)) is not None and not isinstance(value, bool):
        return fraction_text(number.numerator, number.denominator)
    if isinstance(value, range) and value.step == 1 and value and name in RANGES:
        return f"{value.start}..{value.stop - 1}"
    if isinstance(value, Mapping):
        return ",".join(
            f"{key}={value_text(name, each)}" for key, each in value.items()
        )
    if not is_collection(value):
        raise Error(f"`{name}` cannot be {value!r:.80}")
    if name in NESTED:
        return _nested_text(name, value)
    if name in SETS:
        return _sets_text(name, value)
    return _list_text(name, value) or ("none" if name == "shuffle" else "")


def _list_text(name: str, values: Iterable[Any]) -> str:
    if name in ORDERED and is_unordered(values):
        raise Error(f"the order of `{name}` counts, and a set has none; give a list")
    listed = list(values)
    if name not in UNIONS and any(map(is_collection, listed)):
        raise Error(
            f"`{name}` has a list within a list, where each item must be one value: {listed!r:.80}"
        )
    return JOINED_BY.get(name, ",").join(value_text(name, each) for each in listed)


def _nested_text(name: str, lists: Iterable[Any]) -> str:
    if name != "wanted" and is_unordered(lists):
        raise Error(f"the order of `{name}` counts, and a set has none; give a list")
    listed = list(lists)
    numbers = [list(each) if is_collection(each) else [None] for each in listed]
    if any(exact(number) is None for each in numbers for number in each):
        raise Error(
            f"`{name}` takes lists of numbers, such as [(1, 2), (2, 3)], not {listed!r:.80}"
        )
    inner, outer = NESTED[name]
    return outer.join(
        inner.join(value_text(name, number) for number in each) for each in numbers
    )


def _sets_text(name: str, sets: Iterable[Any]) -> str:
    if name == "classes" and is_unordered(sets):
        raise Error("the order of `classes` counts, and a set has none; give a list")
    listed = list(sets)
    texts = [
        _list_text(name, each) or "none"
        if is_collection(each)
        else value_text(name, each)
        for each in listed
    ]
    # A flat list is one set. Each server alone is checked anyway, so it can only mean that they collude.
    is_flat = not any(map(is_collection, listed)) and all(
        text.strip().isdigit() for text in texts
    )
    return ("+" if is_flat else "/").join(texts) or "none"
