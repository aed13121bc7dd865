"""Which containers can be read as a list, with nothing lost."""

from collections.abc import Iterable, KeysView
from collections.abc import Set as AbstractSet
from typing import Any

TEXTS = (str, bytes, bytearray, memoryview)


def is_collection(value: Any) -> bool:
    """Iterating over a mapping or a data frame gives its labels, and drops its values."""
    if not isinstance(value, Iterable) or isinstance(value, TEXTS):
        return False
    dimensions = getattr(value, "ndim", None)
    return dimensions == 1 if hasattr(value, "keys") else dimensions != 0


def is_unordered(value: Any) -> bool:
    return isinstance(value, AbstractSet) and not isinstance(value, KeysView)


def is_list(value: Any) -> bool:
    return type(value) in (list, tuple) or (
        is_collection(value) and not is_unordered(value)
    )
