"""ε and Ψ of finite sets of points, exactly."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import MosooError
from ._numbers import Number, typed

Points: TypeAlias = Sequence[Sequence[Number]] | NDArray[Any]
# One point after another: the bytes of floats and the size of one, or else texts.
_Values: TypeAlias = tuple[bytes, int] | list[str]

# Every integer below this is a double, and is its own shortest decimal.
_EXACT_INTEGERS = 2**53


def epsilon(
    points: Points, reference: Points, *, maximize: bool | Sequence[bool] = False, normalize: bool = False
) -> Fraction:
    """Give the additive ε: max over b in `reference` of min over a of max_j (a_j − b_j).

    Each set has a row per point, whose numbers are read as typed. `maximize` is one
    truth value for all objectives, or one for each. `normalize` scales each objective
    so that the reference's ideal point is 0 and its nadir point is 1.

    >>> epsilon([[0.1, 0.7], [0.4, 0.3]], [[0, 0.7], [0.1, 0.2]])
    Fraction(3, 10)
    >>> epsilon([[0.1, 700], [0.4, 300]], [[0, 700], [0.5, 200]], normalize=True)
    Fraction(1, 5)
    """
    values, objectives = _values("points", points)
    targets = _reference(reference, objectives)
    return _native.epsilon(values, targets, objectives, _maximized(maximize, objectives), bool(normalize))


def psi(
    points: Points, *, maximize: bool | Sequence[bool] = False, normalize: bool = False, reference: Points | None = None
) -> Fraction:
    """Give the conflict dimension Ψ: the ε of each objective's best point, against all.

    The arguments are as for `epsilon`. `reference` only serves `normalize`, and is the
    points themselves unless it is given.

    >>> psi([[0, 1], ["1/3", "1/3"], [1, 0]])
    Fraction(2, 3)
    """
    if reference is not None and not normalize:
        raise MosooError("reference only gives the scales, so it needs normalize=True", key="reference")
    values, objectives = _values("points", points)
    scales = values if reference is None else _reference(reference, objectives)
    return _native.psi(values, scales if normalize else None, objectives, _maximized(maximize, objectives))


def _reference(reference: Points, objectives: int) -> _Values:
    values, found = _values("reference", reference)
    if found != objectives:
        raise MosooError(f"the points have {objectives} objectives, and the reference {found}")
    return values


def _values(name: str, points: Points) -> tuple[_Values, int]:
    """Give the points in the quickest form that keeps every number as typed, and count the objectives."""
    # Only an array's own type prints its numbers as typed: float32 has fewer digits.
    rows = np.asarray(points, dtype=None if hasattr(points, "__array__") else object)
    if rows.ndim != 2 or rows.size == 0:
        raise MosooError(
            f"{name} must have one row per point, all equally long and not empty, but its shape is {rows.shape}"
        )
    objectives = rows.shape[1]
    if _are_doubles(rows):
        rows = rows.astype(np.float64, copy=False)
    if rows.dtype.kind == "f" and not (finite := np.isfinite(rows)).all():
        row = int(finite.all(axis=1).argmin())
        raise MosooError(f"{name}[{row}] is not finite: {rows[row]}")
    if rows.dtype in (np.float32, np.float64):
        return (rows.tobytes(), rows.itemsize), objectives
    return [typed(f"{name}[{at // objectives}]", value) for at, value in enumerate(rows.flat)], objectives


def _are_doubles(rows: NDArray[Any]) -> bool:
    """Tell whether integers or Python's objects all mean what they would as doubles."""
    if rows.dtype.kind in "iu":
        return max(-int(rows.min()), int(rows.max())) < _EXACT_INTEGERS
    return rows.dtype.kind == "O" and all(
        type(value) in (float, np.float64) or (type(value) is int and abs(value) < _EXACT_INTEGERS)
        for value in rows.flat
    )


def _maximized(maximize: bool | Sequence[bool], objectives: int) -> list[int]:
    mask = np.asarray(maximize)
    if mask.dtype != np.bool_ or mask.shape not in ((), (objectives,)):
        raise MosooError(f"maximize must be True, False or {objectives} such values", key="maximize")
    return [int(j) for j in np.flatnonzero(np.broadcast_to(mask, objectives))]
