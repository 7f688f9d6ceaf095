"""The multi-objective optimiser MO-SOO, and exact checks of its convergence bounds.

`minimize` and `Optimizer` run MO-SOO on your own objectives. `validate`, `bound`,
`audit`, `compare`, `tune`, `vary`, `show`, `falsify` and `worst_case` do what the commands of those names do, and
`epsilon` and `psi` measure fronts made elsewhere. Another solver can run on an `Instance`.

A number may be a `Fraction`, `Decimal`, `str`, `int` or `float`, and is read as typed:
0.21 is 21/100. An exact result is a `Fraction`, or else an `Enclosure`.
"""

from ._errors import MosooError, UndecidedError
from ._fronts import epsilon, psi
from ._instance import Instance
from ._jobs import audit, bound, compare, falsify, show, tune, validate, vary, worst_case
from ._native import VERSION
from ._numbers import Enclosure
from ._optimizer import Optimizer, Result, minimize, unfinished
from ._records import (
    Arrival,
    BestBound,
    Candidate,
    Check,
    Claim,
    Comparison,
    Equation,
    EvaluationRates,
    Limits,
    Outcome,
    Promise,
    Rates,
    Ruling,
    Series,
    ShowCell,
    Standing,
    Statement,
    Steps,
    Suggestion,
    Trace,
    TuningRow,
    VariationRow,
    Witness,
    WorstProblem,
)
from ._reports import Audit, Contest, Falsification, Forecast, Show, Solver, Tuning, Validation, Variation, WorstCase
from ._studies import problem

__version__ = VERSION

__all__ = [
    "Arrival",
    "Audit",
    "BestBound",
    "Candidate",
    "Check",
    "Claim",
    "Comparison",
    "Contest",
    "Enclosure",
    "Equation",
    "EvaluationRates",
    "Falsification",
    "Forecast",
    "Instance",
    "Limits",
    "MosooError",
    "Optimizer",
    "Outcome",
    "Promise",
    "Rates",
    "Result",
    "Ruling",
    "Series",
    "Show",
    "ShowCell",
    "Solver",
    "Standing",
    "Statement",
    "Steps",
    "Suggestion",
    "Trace",
    "Tuning",
    "TuningRow",
    "UndecidedError",
    "Validation",
    "Variation",
    "VariationRow",
    "Witness",
    "WorstCase",
    "WorstProblem",
    "audit",
    "bound",
    "compare",
    "epsilon",
    "falsify",
    "minimize",
    "problem",
    "psi",
    "show",
    "tune",
    "unfinished",
    "validate",
    "vary",
    "worst_case",
]
