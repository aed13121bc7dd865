"""The text of an explored table."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ._cases import cell
from ._cells import ZERO_SUM
from ._errors import Error
from ._keywords import SETTING_NAMES, WORDS_FOR_TRUE, value_text
from ._lists import is_list
from ._walk import Law

SPARE_SPACE = re.compile(r"(?<!\d) | (?!\d)")


def settings_line(settings: dict[str, Any]) -> str:
    assignments = []
    for name, value in settings.items():
        if value is None or value is False:
            continue
        text = (
            WORDS_FOR_TRUE[name]
            if name in WORDS_FOR_TRUE and value is True
            else value_text(name, value)
        )
        if "#" in text:
            raise Error(f"`{name}` cannot have a `#`, which would end the settings")
        # A space between two numbers stays, or they would be read as one.
        text = SPARE_SPACE.sub("", " ".join(text.split()))
        assignments.append(f"{SETTING_NAMES.get(name, name)}={text}")
    return f"# pircheck: {' '.join(assignments)}\n"


def server_rows(
    stores: Iterable[Any] | None,
    code: Iterable[Any] | None,
    hides: Iterable[Any] | None,
    trust: Iterable[Any] | None,
) -> list[list[str]]:
    """Each row's word and its cells. `code` is a cell for each server, or several such rows."""
    lines = [] if code is None else _listed(code)
    if lines and all(isinstance(entry, str) for entry in lines):
        lines = [lines]
    weights = (
        trust
        if trust is None
        else [value_text("trust", weight) for weight in _listed(trust)]
    )
    named = [
        ("stores", stores),
        *(("code", line) for line in lines),
        ("hides", hides),
        ("trust", weights),
    ]
    return [
        [word, *map(cell, _listed(cells))] for word, cells in named if cells is not None
    ]


def _listed(entries: Any) -> list[Any]:
    if not is_list(entries):
        raise Error(
            '`stores`, `code`, `hides` and `trust` are lists with an entry for each server, as in stores=[[1], [1, 2]] or code=["x1", "x1+x2"], '
            f"not {entries!r:.80}"
        )
    return list(entries)


def merged_rows(
    law: Law, zero_sum: str
) -> Iterator[tuple[tuple[str, ...], int, tuple[int, ...]]]:
    """Each row's cells, weight and first path, once a bare zero sum is spelled as `zero_sum`."""
    weights, paths = law.weights, law.first_paths
    if any(ZERO_SUM in row for row in weights):
        weights, paths = {}, []
        for (row, weight), path in zip(
            law.weights.items(), law.first_paths, strict=True
        ):
            spelled = (
                tuple([query or zero_sum for query in row]) if ZERO_SUM in row else row
            )
            if spelled not in weights:
                paths.append(path)
            weights[spelled] = weights.get(spelled, 0) + weight
    return zip(weights, weights.values(), paths, strict=True)


def csv_text(
    servers: int, knowers: Iterable[int], rows: Iterable[Sequence[str]]
) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(
        [
            "demand",
            "side",
            *(f"server {server} knows" for server in knowers),
            "probability",
            *(f"server {server}" for server in range(1, servers + 1)),
        ]
    )
    writer.writerows(rows)
    return text.getvalue()
