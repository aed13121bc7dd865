"""`explore`: from a function that draws queries to the exact table of its outcomes."""

import functools
import numbers
import operator
import string
import warnings
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain
from typing import Any

from ._cases import (
    MAX_SIZE,
    Knowledge,
    all_cases,
    cell,
    class_cases,
    classes_in,
    first_case,
    given_cases,
)
from ._cells import Cells, Terms
from ._errors import Error
from ._field import Field
from ._keywords import lasting, value_text
from ._narration import Origin, listen
from ._notes import Notes, note_line, require_in_prime_field
from ._numbers import fraction_text
from ._progress import ProgressBar
from ._rng import Rng
from ._sums import CONVENTIONS, Conventions
from ._table import Table
from ._trail import Retrace, Trail
from ._walk import Case, Client, Law, Walk
from ._writing import csv_text, merged_rows, server_rows, settings_line

USUAL_LETTERS = {"random": "r", "nonzero": "u", "shared": "s"}


def explore(
    function: Client,
    K: int,
    L: int,
    M: int = 0,
    q: int = 2,
    *,
    D: int = 1,
    count_from: int = 1,
    cases: Iterable[tuple[Any, Any]] | None = None,
    stores: Iterable[Iterable[int | str] | str] | None = None,
    code: Iterable[str] | Iterable[Iterable[str]] | None = None,
    hides: Iterable[Iterable[int] | str] | None = None,
    trust: Iterable[Fraction | int | str] | None = None,
    knows: Iterable[Iterable[int]] | None = None,
    max_paths: float = 10_000_000,
    max_choices: float = 1000,
    progress: bool | None = None,
    **settings: Any,
) -> Table:
    """The table of `function(demand, side, rng)`, with exact probabilities.

    The function returns a list with one query for each server, and draws all its randomness from
    `rng`. It is called for every demand and side set, along every choice that `rng` can make.
    Other keywords are settings of the table, such as `shuffle="messages"` or `colluding=2`.

    Raises `Error` if the function is seen to have other randomness, and `Undecided` past
    `max_paths` in all or `max_choices` in one call.
    """
    if not callable(function):
        raise Error(
            f"explore takes a function(demand, side, rng), not {function!r:.80}"
        )
    if not all(
        isinstance(limit, numbers.Real) and limit >= 1
        for limit in (max_paths, max_choices)
    ):
        raise Error("max_paths and max_choices must be numbers, and at least 1")
    K, L = _integer("K", K, 1, MAX_SIZE), _integer("L", L, 1, MAX_SIZE)
    D = _integer("D", D, 1, K)
    M, q = _integer("M", M, 0, K - D), _integer("q", q, 2, 2**64 - 1)
    first = _integer("count_from", count_from, 0, 1)

    messages, settings = range(first, first + K), lasting(settings)
    is_renamed = (
        "messages" in value_text("shuffle", settings.get("shuffle") or "none").lower()
    )
    settings = {"K": K, "L": L, "q": q, "count_from": None if first else 0, **settings}
    knowledge = Knowledge(knows)
    if cases is not None:
        chosen = given_cases(cases)
        settings["cases"] = None if is_renamed else "listed"
    elif is_renamed:
        chosen = [first_case(messages, D, M)]
    elif settings.get("classes"):
        classes = classes_in(value_text("classes", settings["classes"]))
        chosen = knowledge.in_every_order(
            class_cases(classes, messages, M, max_paths), max_paths
        )
        settings["cases"] = "listed" if knowledge.places else None
    else:
        chosen = knowledge.in_every_order(
            all_cases(messages, D, M, max_paths), max_paths
        )

    rows = server_rows(stores, code, hides, trust)
    exploration = Exploration(function, messages, settings, rows, knowledge)
    return exploration.table(
        chosen, Trail(max_paths, max_choices), ProgressBar(progress)
    )


def _integer(name: str, value: Any, least: int, most: int) -> int:
    if not isinstance(value, numbers.Integral) or not least <= int(value) <= most:
        raise Error(
            f"{name} must be an integer from {least} to {most:,}, not {value!r:.80}"
        )
    return operator.index(value)


class Exploration:
    """A function and its settings. It stays with the table, to tell how a row came about."""

    def __init__(
        self,
        function: Client,
        messages: range,
        settings: dict[str, Any],
        server_rows: list[list[str]],
        knowledge: Knowledge,
    ) -> None:
        self.function, self.messages, self.settings = function, messages, settings
        blanks = [""] * (2 + len(knowledge.places))
        self.server_rows = [[word, *blanks, *cells] for word, *cells in server_rows]
        self.knowledge = knowledge
        self.name = getattr(
            getattr(function, "func", function), "__name__", "table"
        ).strip("<>")
        modulus = settings.get("modulus")
        self.field = Field(
            settings["q"],
            None if modulus is None else value_text("modulus", modulus),
            settings.get("elements") == "integers",
        )
        self.letters = self._free_letters()
        self.sources: list[tuple[Case, tuple[str, ...], tuple[int, ...]]] = []
        """The case, cells and path of each row."""

    def _free_letters(self) -> dict[str, str]:
        """Queries that are strings may have letters of their own, which ours must not clash with."""
        taken = "".join(
            value_text(kind, self.settings.get(kind) or "") for kind in USUAL_LETTERS
        ).lower()
        letters = {}
        for kind, usual in USUAL_LETTERS.items():
            letters[kind] = next(
                letter
                for letter in usual + string.ascii_lowercase[21::-1] + usual
                if letter not in taken
            )
            taken += letters[kind]
        return letters

    def _walk(self, trail: Trail) -> Walk:
        code_rows = sum(row[0] == "code" for row in self.server_rows)
        # Under a code this is only an upper limit, and the table's reader has the exact one.
        symbols = self.settings["L"] * max(code_rows, 1)
        subpackets = range(self.messages.start, self.messages.start + symbols)
        terms = Terms(self.messages, subpackets, self.field, self.letters["shared"])
        entries = len(self.messages) * symbols // (self._stripe() if code_rows else 1)
        return Walk(
            self.function,
            trail,
            Rng(trail, self.field, self.letters),
            Cells(terms, Notes(self.field, entries, trail.refuse)),
        )

    def _stripe(self) -> int:
        """The table's reader refuses a bad one."""
        text = value_text("stripe", self.settings.get("stripe") or 1).strip()
        return max(int(text), 1) if text.isdecimal() else 1

    def _conventions(self, walk: Walk) -> Conventions:
        return Conventions(
            self.messages.start,
            self.field.prime,
            walk.cells.notes.observe,
            self.field.is_prime,
            self.field if self.field.has_integers else None,
        )

    def table(self, cases: list[Case], trail: Trail, bar: ProgressBar) -> Table:
        walk = self._walk(trail)
        outer = CONVENTIONS.set(self._conventions(walk))
        try:
            laws = walk.laws(
                cases, bar, lambda row: self._try_settings(walk, cases[0], row)
            )
        finally:
            CONVENTIONS.reset(outer)
        for threshold in sorted(walk.rng._rounded)[:1]:
            meant = Fraction(threshold).limit_denominator(10**6)
            warnings.warn(
                f"rng.random() was compared with the float {threshold!r}, and the table has that float's exact value; "
                f"if {meant} is meant, write {meant!r}",
                stacklevel=3,
            )
        servers = len(next(iter(laws[0].weights)))
        text = self._text(walk, servers, self._rows(walk, cases, laws), {})
        if self.field.size != self.field.order:
            self._require_in_prime_field(text)
        table = Table(text + "".join(self._note_lines(walk)), self.name)
        table._exploration = self
        return table

    def _require_in_prime_field(self, text: str) -> None:
        """Only the reader sees the integers in strings: queries, `cases` and `code`."""
        _, remarks = Table(text, self.name)._written("csv", {})
        require_in_prime_field(remarks, self.field.prime, self.field.order)

    def _note_lines(self, walk: Walk) -> Iterator[str]:
        zero_sum = self._zero_sum(walk)
        for kind, message in walk.cells.notes.messages(zero_sum == "0").items():
            case, row = walk.noted[kind]
            source = case, tuple(query or zero_sum for query in row)
            index = next(
                index for index, known in enumerate(self.sources) if known[:2] == source
            )
            yield note_line(self._first_line() + index, kind, message)

    def _first_line(self) -> int:
        """The rows stand under the settings, the header and the rows about the servers."""
        return 3 + len(self.server_rows)

    def _zero_sum(self, walk: Walk) -> str:
        """Beside random coefficients, a sum that is 0 is a vector like any other, and the server answers it."""
        return walk.cells.list_of_zero if self._has_random_names(walk) else "0"

    def _rows(
        self, walk: Walk, cases: list[Case], laws: list[Law]
    ) -> Iterator[list[str]]:
        zero_sum = self._zero_sum(walk)
        for case, law in zip(cases, laws, strict=True):
            case_cells = self._case_cells(case)
            probability = functools.cache(
                functools.partial(fraction_text, denominator=law.total)
            )
            for row, weight, path in merged_rows(law, zero_sum):
                self.sources.append((case, row, path))
                yield [*case_cells, probability(weight), *row]

    def _case_cells(self, case: Case) -> list[str]:
        demand = cell(case.demand)
        is_class = self.settings.get("classes") and demand.isdigit()
        return [
            f"class {demand}" if is_class else demand,
            cell(case.side),
            *self.knowledge.cells(case.side),
        ]

    def _has_random_names(self, walk: Walk) -> bool:
        return bool(
            walk.rng._kinds_drawn
            or self.settings.get("random")
            or self.settings.get("nonzero")
        )

    def _text(
        self,
        walk: Walk,
        servers: int,
        rows: Iterable[list[str]],
        overriding: dict[str, str | None],
    ) -> str:
        settings = self.settings | overriding
        for kind in sorted(
            walk.rng._kinds_drawn
            | ({"shared"} if walk.cells.terms.has_shared else set())
        ):
            declared = [value_text(kind, settings[kind])] if settings.get(kind) else []
            settings[kind] = [*declared, self.letters[kind]]
        if walk.cells.has_lists and not settings.get("order"):
            settings["order"] = "written"
        return settings_line(settings) + csv_text(
            servers, self.knowledge.places, chain(self.server_rows, rows)
        )

    def _try_settings(self, walk: Walk, case: Case, row: tuple[str, ...]) -> None:
        """A mistake in the settings shows after one call, and not after a million."""
        if not row:
            raise Error(
                "the function returned no queries; it must return one for each server"
            )
        alone = [
            *self._case_cells(case),
            "1",
            *(query or "0" for query in row),
        ]
        Table(
            self._text(walk, len(row), [alone], {"cases": "listed", "prior": None}),
            self.name,
        )._written("csv", {})

    def origin(self, line: int) -> Origin | None:
        """Runs the path behind a line again. There is none if the function has changed since."""
        case, row, path = self.sources[line - self._first_line()]
        walk = self._walk(Retrace(path))
        choices = listen(walk.rng)
        outer = CONVENTIONS.set(self._conventions(walk))
        try:
            again = walk.row(case)
        except Exception:  # noqa: BLE001
            return None
        finally:
            CONVENTIONS.reset(outer)
        zeros = ("0", walk.cells.list_of_zero)
        is_same = len(again) == len(row) and all(
            new == old or (not new and old in zeros)
            for new, old in zip(again, row, strict=True)
        )
        return Origin(case.demand, case.side, choices(), row) if is_same else None
