"""An exact verifier of private information retrieval schemes.

>>> import pircheck
>>> pircheck.check("wang", N=3, K=3, M=1).rate
Fraction(4, 5)

`explore` turns your own function into a table, which `check` then takes.
"""

from ._commands import bound, check, distribution, optimize, recheck, sweep, table
from ._elements import Element
from ._errors import Error, Undecided
from ._explore import explore
from ._narration import Choice, Origin
from ._native import VERSION
from ._results import (
    Bound,
    Distribution,
    Judgement,
    Leak,
    Optimum,
    Record,
    Result,
    Sweep,
    Verdict,
)
from ._rng import Rng
from ._sums import Sum, X, shared
from ._table import Row, Table
from ._vectors import vector

__version__ = VERSION
__all__ = [
    "Bound",
    "Choice",
    "Distribution",
    "Element",
    "Error",
    "Judgement",
    "Leak",
    "Optimum",
    "Origin",
    "Record",
    "Result",
    "Rng",
    "Row",
    "Sum",
    "Sweep",
    "Table",
    "Undecided",
    "Verdict",
    "X",
    "bound",
    "check",
    "distribution",
    "explore",
    "optimize",
    "recheck",
    "shared",
    "sweep",
    "table",
    "vector",
]
