"""The three kinds of objective, each as a function from rows of points to their values."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike

from ._errors import MosooError
from ._numbers import Floats


@runtime_checkable
class PymooProblem(Protocol):
    """What is used of a pymoo problem, so that pymoo need not be installed."""

    n_var: int
    n_obj: int
    xl: Any
    xu: Any

    def evaluate(self, points: Floats, /, *, return_values_of: list[str]) -> Any:
        """Give the named values of each point."""


Objective: TypeAlias = Callable[[Floats], ArrayLike | None] | PymooProblem

# How pymoo and COCO count a problem's constraints.
_CONSTRAINT_COUNTS = ("n_ieq_constr", "n_eq_constr", "number_of_constraints")


def check_supported(f: Objective) -> None:
    """Refuse a problem with constraints, or with variables that are not real numbers."""
    if not callable(f) and not isinstance(f, PymooProblem):
        raise TypeError(f"f must be a callable or a pymoo problem, not {type(f).__name__}")
    name = getattr(f, "id", type(f).__name__)
    counts = [f"{key} = {n}" for key in _CONSTRAINT_COUNTS if (n := getattr(f, key, 0))]
    if counts:
        raise MosooError(
            f"the problem {name} has constraints ({', '.join(counts)}), but MO-SOO "
            "handles only bounds; fold them into the objectives, as a penalty or with "
            "pymoo's ConstraintsAsObjective"
        )
    is_discrete = bool(getattr(f, "number_of_integer_variables", 0))  # COCO's count
    if isinstance(f, PymooProblem):
        kind = getattr(f, "vtype", None) or float
        is_discrete |= bool(getattr(f, "vars", None)) or np.dtype(kind).kind != "f"
    if is_discrete:
        raise MosooError(
            f"the problem {name} has discrete or mixed variables, but MO-SOO searches a box of real numbers"
        )


def own_bounds(f: Objective) -> Floats:
    """Give the box of a pymoo problem."""
    if not isinstance(f, PymooProblem) or f.xl is None or f.xu is None:
        raise TypeError("bounds are needed: one pair (lower, upper) for each variable")
    return np.column_stack([np.broadcast_to(end, f.n_var) for end in (f.xl, f.xu)])


def takes_batches(f: Objective, vectorized: bool) -> bool:
    """Whether anything is gained by giving `f` many points at once."""
    if not isinstance(f, PymooProblem):
        return vectorized
    runner = type(getattr(f, "elementwise_runner", None)).__name__
    is_loop = runner == "LoopedElementwiseEvaluation"
    return not (getattr(f, "elementwise", False) and is_loop)


class Task:
    """Evaluates rows of points. It is what an executor sends to its workers."""

    def __init__(self, f: Objective, vectorized: bool) -> None:
        if isinstance(f, PymooProblem):
            f, vectorized = partial(_objective_values, f), True
        self.f = f
        self.vectorized = vectorized

    def __call__(self, points: Floats) -> Any:
        # The objective may do as it likes with its argument.
        points = points.copy()
        if self.vectorized:
            return self.f(points)
        # It may also return the same array every time.
        return [_copied(self.f(x)) for x in points]


def _objective_values(problem: Any, points: Floats) -> Any:
    if not hasattr(problem, "do"):
        return problem.evaluate(points, return_values_of=["F"])
    # pymoo's wrappers override `do`, and count on being asked as pymoo's own algorithms ask.
    try:
        values = problem.evaluate(points, return_values_of=["F", "G", "H"], return_as_dictionary=True)["F"]
    except ValueError as error:
        is_penalized = any(kind.__name__ == "ConstraintsAsPenalty" for kind in type(problem).__mro__)
        if is_penalized and problem.n_obj > 1 and "reshape" in str(error):
            raise MosooError(
                "pymoo's ConstraintsAsPenalty takes only one objective; use its "
                "ConstraintsAsObjective, or add the penalty in a function of your own"
            ) from error
        raise
    # MultiToSingleObjective gives a single point's value a third axis.
    return values[..., 0] if values.shape[2:] == (1,) else values


def _copied(values: ArrayLike | None) -> ArrayLike | None:
    return values.copy() if isinstance(values, np.ndarray | list) else values


def _missing_as_nan(values: Any) -> Any:
    """Put NaN for None and for masked values. NumPy would read the data behind a mask."""
    if isinstance(values, float):
        return values
    if isinstance(values, list | tuple):
        return [_missing_as_nan(value) for value in values]
    if isinstance(values, np.ma.MaskedArray) or (isinstance(values, np.ndarray) and values.dtype == object):
        return _missing_as_nan(values.tolist())
    return math.nan if values is None else values


def _is_lone_failure(row: Any) -> bool:
    """Whether `row` is a single number that is not finite, which stands for any number of values."""
    if isinstance(row, list | np.ndarray) and getattr(row, "ndim", 1) == 1 and len(row) == 1:
        row = row[0]
    return isinstance(row, float | np.floating) and not math.isfinite(row)


def _as_rows(values: object, count: int, objectives: int | None) -> Floats:
    rows = _missing_as_nan(values)
    if not isinstance(rows, list | np.ndarray) and _is_lone_failure(rows):
        rows = [rows] * count
    if isinstance(rows, list) and len(rows) == count and any(failed := [_is_lone_failure(row) for row in rows]):
        others = (np.shape(row) for row, fails in zip(rows, failed, strict=True) if not fails)
        shape = next(others, objectives or 1)
        rows = [np.full(shape, row) if fails else row for row, fails in zip(rows, failed, strict=True)]
    array = np.asarray(rows)
    if array.dtype.kind not in "biufO":
        raise TypeError
    return array.astype(np.float64)


def checked_values(values: object, points: Floats, objectives: int | None, retries: bool) -> Floats:
    """Give `values` as a row of floats for each point, or say what is wrong.

    A row that is not finite is a failure, which is an error unless the search `retries`.
    """
    try:
        rows = _as_rows(values, len(points), objectives)
    except (TypeError, ValueError, OverflowError, RecursionError):
        raise MosooError(f"the values at {_place(points)} are not rows of real numbers: {values!r:.200}") from None
    if rows.ndim == 1:
        rows = rows[:, np.newaxis]
    m = objectives or (rows.shape[-1] if rows.ndim == 2 else 0)
    if m == 0 or rows.shape != (len(points), m):
        raise MosooError(
            f"the values at {_place(points)} have the shape {rows.shape}, not "
            f"({len(points)}, {objectives or 'm'}): give a row for each point, with a "
            "column for each objective"
        )
    if not retries and not np.isfinite(rows).all():
        row = int(np.isfinite(rows).all(axis=1).argmin())
        raise MosooError(
            f"the values at x = {points[row].tolist()} are not finite: "
            f'{rows[row].tolist()}; use on_failure="retry" to try other points of a cell whose centre fails'
        )
    return rows


def _place(points: Floats) -> str:
    return f"x = {points[0].tolist()}" if len(points) == 1 else f"{len(points)} points"
