"""The multi-objective optimiser MO-SOO, and exact checks of its convergence bounds.

`minimize` and `Optimizer` run MO-SOO on your own objectives. `validate`, `bound`,
`audit`, `compare` and `falsify` do what the commands of those names do, and `epsilon`
and `psi` measure fronts made elsewhere.

A number may be a `Fraction`, `Decimal`, `str`, `int` or `float`, and is read as typed:
0.21 is 21/100. An exact result is a `Fraction`, or else an `Enclosure`.
"""

from ._errors import MosooError, UndecidedError
from ._fronts import epsilon, psi
from ._jobs import audit, bound, compare, falsify, validate
from ._native import VERSION
from ._numbers import Enclosure
from ._optimizer import Optimizer, Result, minimize, unfinished
from ._records import (
    Arrival,
    Check,
    Claim,
    Comparison,
    Equation,
    Limits,
    Outcome,
    Promise,
    Rates,
    Series,
    Standing,
    Steps,
    Suggestion,
    Trace,
    Witness,
)
from ._reports import Audit, Contest, Falsification, Forecast, Validation

__version__ = VERSION

__all__ = [
    "Arrival",
    "Audit",
    "Check",
    "Claim",
    "Comparison",
    "Contest",
    "Enclosure",
    "Equation",
    "Falsification",
    "Forecast",
    "Limits",
    "MosooError",
    "Optimizer",
    "Outcome",
    "Promise",
    "Rates",
    "Result",
    "Series",
    "Standing",
    "Steps",
    "Suggestion",
    "Trace",
    "UndecidedError",
    "Validation",
    "Witness",
    "audit",
    "bound",
    "compare",
    "epsilon",
    "falsify",
    "minimize",
    "psi",
    "unfinished",
    "validate",
]
