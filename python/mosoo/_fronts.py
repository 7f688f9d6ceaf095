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


def epsilon(points: Points, reference: Points, *, maximize: bool | Sequence[bool] = False) -> Fraction:
    """Give the additive ε: max over b in `reference` of min over a of max_j (a_j − b_j).

    Each set has a row per point, whose numbers are read as typed. `maximize` is one
    truth value for all objectives, or one for each.

    >>> epsilon([[0.1, 0.7], [0.4, 0.3]], [[0, 0.7], [0.1, 0.2]])
    Fraction(3, 10)
    """
    table, objectives = _table("points", points)
    other, expected = _table("reference", reference)
    if objectives != expected:
        raise MosooError(f"the points have {objectives} objectives, and the reference {expected}")
    return _native.epsilon(table, other, _maximized(maximize, objectives))


def psi(points: Points, *, maximize: bool | Sequence[bool] = False) -> Fraction:
    """Give the conflict dimension Ψ: the ε of each objective's best point, against all.

    The arguments are as for `epsilon`.

    >>> psi([[0, 1], ["1/3", "1/3"], [1, 0]])
    Fraction(2, 3)
    """
    table, objectives = _table("points", points)
    return _native.psi(table, _maximized(maximize, objectives))


def _table(name: str, points: Points) -> tuple[str, int]:
    """Write the points as CSV with a header, and count the objectives."""
    # Only an array's own type prints its numbers as typed: float32 has fewer digits.
    rows = np.asarray(points, dtype=None if hasattr(points, "__array__") else object)
    if rows.ndim != 2 or rows.size == 0:
        raise MosooError(
            f"{name} must have one row per point, all equally long and not empty, but its shape is {rows.shape}"
        )
    if rows.dtype.kind in "iuf":
        if not (finite := np.isfinite(rows).all(axis=1)).all():
            row = int(finite.argmin())
            raise MosooError(f"{name}[{row}] is not finite: {rows[row]}")
        plain = rows.tolist() if rows.dtype == np.float64 else rows
        lines = [",".join(map(str, row)) for row in plain]
    else:
        lines = [_line(f"{name}[{index}]", row) for index, row in enumerate(rows)]
    header = ",".join(f"f{j}" for j in range(rows.shape[1]))
    return "\n".join([header, *lines]), rows.shape[1]


def _line(name: str, row: Sequence[object]) -> str:
    # A string is read here, lest a comma or a # in it be taken for the table's own.
    texts = [typed(name, value) for value in row]
    numbers = [_native.number(name, text) for text in texts]
    return ",".join(
        str(number) if isinstance(value, str) else text for value, text, number in zip(row, texts, numbers, strict=True)
    )


def _maximized(maximize: bool | Sequence[bool], objectives: int) -> list[str]:
    mask = np.asarray(maximize)
    if mask.dtype != np.bool_ or mask.shape not in ((), (objectives,)):
        raise MosooError(f"maximize must be True, False or {objectives} such values")
    return [f"f{j}" for j in np.flatnonzero(np.broadcast_to(mask, objectives))]
