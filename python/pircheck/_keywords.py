"""Python keywords, as the flags of the command."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ._errors import Error
from ._numbers import exact, fraction_text
from ._sums import Sum

REPEATED = {"query", "given"}
JOINED_BY = {
    "shuffle": "+",
    "random": "+",
    "nonzero": "+",
    "shared": "+",
    "demand": " ",
    "given": " ",
    "query": " | ",
}
# These take no part in a verdict.
MAY_BE_FLOATS = {"max_work", "max_memory", "timeout"}
# These would change what is printed, and no more.
NOT_KEYWORDS = {"help", "h", "version", "json"}


def flags(keywords: Mapping[str, Any]) -> list[str]:
    words = []
    for name, value in keywords.items():
        if name in NOT_KEYWORDS or not name.isidentifier():
            raise Error(f"there is no keyword `{name}` here")
        flag = f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"
        if name == "database_privacy" and isinstance(value, bool):
            # False overrides a table that asks for it.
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
    if (
        isinstance(value, range)
        and value.step == 1
        and value
        and name in ("N", "K", "M", "L", "D", "colluding")
    ):
        return f"{value.start}..{value.stop - 1}"
    if isinstance(value, Mapping):
        return ",".join(
            f"{key}={value_text(name, each)}" for key, each in value.items()
        )
    if isinstance(value, Iterable) and not isinstance(value, bytes):
        if name == "coalitions":
            return "/".join(value_text("shuffle", each) for each in value) or "none"
        return JOINED_BY.get(name, ",").join(
            value_text(name, each) for each in value
        ) or ("none" if name == "shuffle" else "")
    raise Error(f"`{name}` cannot be {value!r:.80}")
