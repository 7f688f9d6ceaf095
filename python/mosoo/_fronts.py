"""ε and Ψ of finite sets of points, exactly."""

import warnings
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple, Protocol, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import MosooError
from ._instance import Instance
from ._numbers import Exact, Number, typed
from ._tables import PymooResult, column_names, final_points, floats, is_pymoo_result, labels_and_columns


class _DataFrame(Protocol):
    @property
    def columns(self) -> Any: ...


Points: TypeAlias = Sequence[Sequence[Number]] | NDArray[Any] | _DataFrame | PymooResult
# One point after another: the bytes of floats and the size of one, or texts, or a frame that was read.
_Values: TypeAlias = tuple[bytes, int] | list[str] | _native.Frame

# Every integer below this is a double, and is its own shortest decimal.
_EXACT_INTEGERS = 2**53


class _Set(NamedTuple):
    values: _Values
    # One for each objective. Those of an array are empty.
    names: list[str]


@overload
def epsilon(
    points: Points,
    reference: Instance | Mapping[str, Any],
    *,
    maximize: bool | Sequence[bool] = ...,
    columns: Sequence[str] = ...,
    tolerance: float = ...,
) -> Exact: ...
@overload
def epsilon(
    points: Points,
    reference: Points,
    *,
    maximize: bool | Sequence[bool] = ...,
    normalize: bool = ...,
    columns: Sequence[str] = ...,
) -> Fraction: ...
def epsilon(
    points: Points,
    reference: Points | Instance | Mapping[str, Any],
    *,
    maximize: bool | Sequence[bool] = False,
    normalize: bool = False,
    columns: Sequence[str] = (),
    tolerance: float = 1e-6,
) -> Exact:
    """Give the additive ε: max over b in `reference` of min over a of max_j (a_j − b_j).

    Each set has a row per point, whose numbers are read as typed. `maximize` is one
    truth value for all objectives, or one for each. `normalize` scales each objective
    so that the reference's ideal point is 0 and its nadir point is 1.

    Masked rows are skipped. A data frame is read as the command reads its CSV: `columns`
    names the objectives if need be, and those of two frames are matched by name. A result
    of pymoo stands for its `F`.

    If `reference` is an `Instance`, or a study of one such as `problem("zdt1")`, the result
    encloses ε against its true front, and is at most `tolerance` wide unless it warns.

    >>> epsilon([[0.1, 0.7], [0.4, 0.3]], [[0, 0.7], [0.1, 0.2]])
    Fraction(3, 10)
    >>> epsilon([[0.1, 700], [0.4, 300]], [[0, 700], [0.5, 200]], normalize=True)
    Fraction(1, 5)
    """
    values, names = _read("points", points, columns)
    if isinstance(reference, Instance | Mapping):
        if normalize:
            raise MosooError("normalize needs a reference of points", key="normalize")
        instance = reference if isinstance(reference, Instance) else Instance(reference)
        found, remarks = instance._instance.epsilon(values, len(names), _maximized(maximize, len(names)), tolerance)
        for remark in remarks:
            warnings.warn(remark, stacklevel=2)
        return found
    targets = _reference(reference, names)
    return _native.epsilon(values, targets, len(names), _maximized(maximize, len(names)), bool(normalize))


def psi(
    points: Points,
    *,
    maximize: bool | Sequence[bool] = False,
    normalize: bool = False,
    reference: Points | None = None,
    columns: Sequence[str] = (),
) -> Fraction:
    """Give the conflict dimension Ψ: the ε of each objective's best point, against all.

    The arguments are as for `epsilon`. `reference` only serves `normalize`, and is the
    points themselves unless it is given.

    >>> psi([[0, 1], ["1/3", "1/3"], [1, 0]])
    Fraction(2, 3)
    """
    if reference is not None and not normalize:
        raise MosooError("reference only gives the scales, so it needs normalize=True", key="reference")
    values, names = _read("points", points, columns)
    scales = values if reference is None else _reference(reference, names)
    return _native.psi(values, scales if normalize else None, len(names), _maximized(maximize, len(names)))


def _reference(reference: Points, names: list[str]) -> _Values:
    """Read the columns of these `names` if the reference has them all, and otherwise go by position."""
    own = {name.lower() for name in column_names(reference)}
    chosen = names if all(name and name.lower() in own for name in names) else []
    values, found = _read("reference", reference, [f"1-{len(names)}"] if column_names(reference) == names else chosen)
    if len(found) != len(names):
        raise MosooError(f"the points have {len(names)} objectives, and the reference {len(found)}")
    if any(name and name != other and name in found for name, other in zip(names, found, strict=True)):
        raise MosooError(f"the objectives do not match: {names} in the points, {found} in the reference")
    return values


def _read(name: str, points: Any, columns: Sequence[str]) -> _Set:
    if names := column_names(points):
        read, remarks = _frame(name, points, names, [columns] if isinstance(columns, str) else list(map(str, columns)))
    elif len(columns):
        raise MosooError(f"columns needs a data frame, which {name} is not", key="columns")
    else:
        read, remarks = _array(name, final_points(name, points, "F") if is_pymoo_result(points) else points)
    for remark in remarks:
        warnings.warn(remark, stacklevel=3 if name == "points" else 4)
    return read


def _frame(name: str, frame: Any, names: list[str], chosen: list[str]) -> tuple[_Set, list[str]]:
    labels, cells = labels_and_columns(frame)
    # The reader would take a name such as "0" for a column's number.
    chosen = [str(names.index(item) + 1) if names.count(item) == 1 else item for item in chosen]
    try:
        values, found, remarks = _native.Frame.read(name, names, labels, cells, chosen)
    except MosooError as error:
        if chosen or "objectives are ambiguous" not in str(error):
            raise
        values, found, remarks = _native.Frame.read(name, names, labels, cells, [f"1-{len(names)}"])
        remarks.append(f"{name}: every column is taken as an objective, unless columns names them: {names}")
    return _Set(values, found), remarks


def _array(name: str, points: Any) -> tuple[_Set, list[str]]:
    """Give the points in the quickest form that keeps every number as typed."""
    if hasattr(points, "__array__"):
        rows, mask = np.asarray(points), np.ma.getmask(points)
    else:
        # The numbers of a row that is an array keep their own type: float32 has fewer digits.
        if isinstance(points, Sequence):
            points = [list(row) if isinstance(row, np.ndarray) and row.ndim else row for row in points]
        rows = np.asarray(points, dtype=object)
        mask = np.array([value is np.ma.masked for value in rows.flat]).reshape(rows.shape)
    if rows.ndim != 2 or rows.size == 0:
        raise MosooError(
            f"{name} must have one row per point, all equally long and not empty, but its shape is {rows.shape}"
        )
    places, remarks = np.arange(len(rows)), []
    if np.any(mask):
        places = np.flatnonzero(~np.any(mask, axis=1))
        if not len(places):
            raise MosooError(f"every row of {name} has a masked value")
        remarks.append(f"{name}: skipped {len(rows) - len(places)} of {len(rows)} rows, which have masked values")
        rows = rows[places]
    if _are_doubles(rows):
        rows = rows.astype(np.float64, copy=False)
    if rows.dtype.kind == "f" and not (finite := np.isfinite(rows)).all():
        row = int(finite.all(axis=1).argmin())
        raise MosooError(f"{name}[{places[row]}] is not finite: {rows[row]}")
    values = floats(rows) or [
        typed(f"{name}[{at}]", value) for at, row in zip(places, rows, strict=True) for value in row
    ]
    return _Set(values, [""] * rows.shape[1]), remarks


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
