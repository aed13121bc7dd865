"""A data frame, as the text of a table."""

import json
import numbers
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from . import _native
from ._errors import Error
from ._keywords import value_text
from ._notes import MADE_OUTSIDE, note_line, require_in_prime_field
from ._sums import Sum
from ._table import Table
from ._written import Written


def is_frame(given: Any) -> bool:
    return hasattr(given, "to_csv") and not isinstance(given, Table)


def frame_text(frame: Any) -> str:
    """A level of the index is a column if it is named as one. Other labels get a note."""
    names = list(getattr(getattr(frame, "index", None), "names", []))
    columns, passed_over = [], []
    for level, name in enumerate(names):
        labels = frame.index.get_level_values(level).tolist()
        if name is None and all(
            isinstance(label, numbers.Integral) for label in labels
        ):
            continue
        if _repeats_a_column(frame, name, labels):
            continue
        if name is not None and _native.is_heading(str(name)):
            columns.append(level)
        else:
            passed_over.append("without a name" if name is None else f"`{name}`")
    if columns:
        frame = frame.reset_index(level=columns, allow_duplicates=True)
    text: str = frame.to_csv(index=False)
    if passed_over:
        listed = " ".join(" and ".join(passed_over).split())
        message = f"the frame's index {listed} is not read; if it is part of the scheme then name it as a column"
        text += note_line(1, "passed-over", message)
    for line, row in enumerate(getattr(frame, "values", []), 2):
        # In the text, it is only a minus between two terms.
        if any(written.least_entry < 0 for written in _written_in(row)):
            message = "a vector's negative entry is read as its remainder; a server that is sent it as it is sees more than was checked"
            return text + note_line(line, "reduced", message)
    return text


def _written_in(cells: Any) -> Iterator[Written]:
    if isinstance(cells, Sum) and cells._written:
        yield cells._written
    elif isinstance(cells, (list, tuple)) or getattr(cells, "dtype", None) == "object":
        for cell in cells:
            yield from _written_in(cell)


def _repeats_a_column(frame: Any, name: Any, labels: list[Any]) -> bool:
    """As after `set_index(name, drop=False)`."""
    headings = list(getattr(frame, "columns", []))
    return headings.count(name) == 1 and list(map(str, frame[name])) == list(
        map(str, labels)
    )


def require_frames_in_prime_field(
    schemes: Iterable[Any], keywords: Mapping[str, Any], reply: _native.Reply
) -> None:
    """A frame's integers come from a program, where they may number the elements of GF(q)."""
    if keywords.get("elements") == "integers":
        frames = (getattr(frame, "values", []) for frame in schemes if is_frame(frame))
        if any(
            written.is_of_integers
            for rows in frames
            for row in rows
            for written in _written_in(row)
        ):
            raise Error(MADE_OUTSIDE)
    if not keywords.get("q") or not any(map(is_frame, schemes)) or reply.error:
        return
    notes = json.loads(reply.json or "{}").get("notes", [])
    remarks = ["line {line} ({kind}): {message}".format_map(note) for note in notes]
    for order in map(int, re.findall(r"\d+", value_text("q", keywords["q"]))):
        prime = _native.characteristic(order)
        if prime and prime != order:
            require_in_prime_field(remarks + reply.remarks, prime, order)
