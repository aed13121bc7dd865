"""Calls a function along every path of its choices, and adds up the probability of each row."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from ._cells import Cells
from ._errors import Error, Undecided
from ._outside import GlobalGenerators
from ._progress import ProgressBar
from ._rng import Rng
from ._trail import REPLAY_DIFFERS, Trail

Client = Callable[[Any, Any, Any], Any]

FIRST_PATH_REPLAYS = 16
PATHS_ALL_REPLAYED = 10_000
# It is odd, so that the replays do not all fall on one way of a last choice between two.
THEN_ONE_REPLAY_IN = 7
PATHS_BETWEEN_CHECKS = 1000
# An estimate ends the walk only after so many paths, and if it is so many times the limit.
PATHS_BEFORE_ESTIMATING = 100_000
HOPELESS = 1000


class Case(NamedTuple):
    demand: Any
    side: Any


class Law:
    """The rows of one case. Their probabilities are `weights` over `total`."""

    def __init__(self) -> None:
        self.weights: dict[tuple[str, ...], int] = {}
        self.first_paths: list[tuple[int, ...]] = []
        self.total = 1

    def add(self, row: tuple[str, ...], trail: Trail) -> None:
        if self.total % trail.denominator:
            factor = math.lcm(self.total, trail.denominator) // self.total
            self.total *= factor
            self.weights = {
                known: weight * factor for known, weight in self.weights.items()
            }
        before = self.weights.get(row, 0)
        if not before:
            self.first_paths.append(tuple(trail.taken))
        self.weights[row] = before + trail.numerator * (self.total // trail.denominator)


class Walk:
    def __init__(self, function: Client, trail: Trail, rng: Rng, cells: Cells) -> None:
        self.function, self.trail, self.rng, self.cells = function, trail, rng, cells
        self.paths = 0
        self.noted: dict[str, tuple[Case, tuple[str, ...]]] = {}
        """The first row behind each kind of note."""

    def row(self, case: Case) -> tuple[str, ...]:
        """One call, along the trail as it stands."""
        self.trail.rewind()
        try:
            row = self.cells.of_outcome(self.function(case.demand, case.side, self.rng))
        except Exception as error:
            if self.trail.failure not in (None, error):
                raise self.trail.failure from error
            if isinstance(error, TypeError) and str(error).startswith("Rng."):
                raise Error(
                    f"{error}; rng takes the arguments of random.Random, not numpy's, so draw entry by entry"
                ) from error
            if hasattr(error, "add_note"):
                error.add_note(
                    f"pircheck was exploring demand={case.demand!r}, side={case.side!r}"
                )
            raise
        self.trail.finish()
        for kind in self.cells.notes.kinds:
            self.noted.setdefault(kind, (case, row))
        return row

    def laws(
        self,
        cases: list[Case],
        bar: ProgressBar,
        try_first_row: Callable[[tuple[str, ...]], None],
    ) -> list[Law]:
        generators = GlobalGenerators()

        def look_around(cases_done: int) -> None:
            generators.require_unmoved()
            share_done = (cases_done + self.trail.share_done()) / len(cases)
            self._require_hope(share_done)
            bar.show(self.paths, share_done)

        try:
            first_row = self.row(cases[0])
            self._replay(cases[0], first_row, 1)
            generators.require_unmoved()
            try_first_row(first_row)
            return [
                self._law(case, len(first_row), look_around, done)
                for done, case in enumerate(cases)
            ]
        finally:
            bar.clear()
            # This also explains a replay that differed, so it takes the place of that error.
            generators.require_unmoved()

    def _law(
        self,
        case: Case,
        servers: int,
        look_around: Callable[[int], None],
        cases_done: int,
    ) -> Law:
        law, trail, replays = Law(), self.trail, FIRST_PATH_REPLAYS
        while True:
            if self.paths >= trail.max_paths:
                raise Undecided(
                    f"the function has more than max_paths = {trail.max_paths:,.0f} paths; {WAYS_TO_FEWER}"
                )
            row = self.row(case)
            if len(row) != servers:
                raise Error(
                    f"the function returned {servers} queries once and {len(row)} another time; give a server that is not asked the query 0"
                )
            law.add(row, trail)
            self.paths += 1
            if self.paths <= PATHS_ALL_REPLAYED or self.paths % THEN_ONE_REPLAY_IN == 0:
                self._replay(case, row, replays)
                replays = 1
            if self.paths % PATHS_BETWEEN_CHECKS == 0:
                look_around(cases_done)
            if not trail.advance():
                break
        if sum(law.weights.values()) != law.total:
            raise Error(REPLAY_DIFFERS)
        return law

    def _replay(self, case: Case, row: tuple[str, ...], times: int) -> None:
        drawn = self.trail.position, self.trail.elements
        for _ in range(times):
            if (
                self.row(case) != row
                or (self.trail.position, self.trail.elements) != drawn
            ):
                raise Error(REPLAY_DIFFERS)

    def _require_hope(self, share_done: float) -> None:
        limit = self.trail.max_paths
        if (
            self.paths >= PATHS_BEFORE_ESTIMATING
            and self.paths > share_done * HOPELESS * limit
        ):
            estimate = (
                f"about {self.paths / share_done:.1e}" if share_done else "far too many"
            )
            raise Undecided(
                f"the function seems to have {estimate} paths, and max_paths is {limit:,.0f}; {WAYS_TO_FEWER}"
            )


WAYS_TO_FEWER = "try a smaller size, leave a permutation to `shuffle`, or draw coefficients with rng.element()"
