"""A problem of a study, as a function that any solver can run on."""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._errors import MosooError
from ._numbers import Floats
from ._studies import Study, load
from ._tables import column_names, evaluated_by_pymoo, floats, is_pymoo_result, labels_and_columns


class Instance:
    """One instance of a study, which can be called at a point or at an array of points.

    The values are floats, and NaN where a formula is undefined. `epsilon` takes an
    instance in place of a reference, and then measures against its true front.

    Args:
        study: As for `validate`, such as `problem("zdt1")`.
        name: The instance, if the study has several.

    >>> from mosoo import problem
    >>> schaffer = Instance(problem("schaffer"))
    >>> schaffer([3]), schaffer.n, schaffer.m
    (array([9., 1.]), 1, 2)
    """

    name: str
    n: int
    """The number of coordinates."""
    m: int
    """The number of objectives."""
    bounds: Floats
    """A row (lower, upper) for each coordinate."""

    def __init__(self, study: Study, name: str | None = None) -> None:
        self._arguments = study, name
        self._instance = _native.Instance(load(study, {} if name is None else {"instance": name}))
        self.name, (self.m, bounds) = self._instance.outline()
        self.n, self.bounds = len(bounds), np.array(bounds)

    def __call__(self, x: ArrayLike) -> Floats:
        """Give the m values at a point of n coordinates, or a row of them for each row of `x`."""
        points = np.asarray(x, dtype=np.float64)
        if points.shape[-1:] != (self.n,):
            raise MosooError(f"a point of {self.name} has {self.n} coordinates, but x has the shape {points.shape}")
        return np.frombuffer(self._instance.evaluate(points.tobytes())).reshape(*points.shape[:-1], self.m).copy()

    def __reduce__(self) -> tuple[type["Instance"], tuple[Study, str | None]]:
        return Instance, self._arguments

    def __repr__(self) -> str:
        return f"<Instance {self.name}: n = {self.n}, m = {self.m}>"


def evaluated(name: str, points: Any) -> tuple[list[str], list[str], list[Any], int] | str | os.PathLike[str]:
    """Give a solver's points as a path, or as the names, labels and columns of a table.

    A table comes with the number of evaluations if its rows are only the last of them, and otherwise with 0.
    """
    if isinstance(points, str | os.PathLike):
        return points
    if names := column_names(points):
        return names, *labels_and_columns(points), 0
    evaluations = 0
    if is_pymoo_result(points):
        points, evaluations = evaluated_by_pymoo(name, points)
    try:
        rows = np.ma.filled(np.ma.asarray(points, dtype=np.float64), np.nan)
    except (TypeError, ValueError) as error:
        raise MosooError(f"the points of {name} must be equally long rows of numbers", key="points") from error
    if rows.ndim != 2:
        raise MosooError(f"{name} must have a row for each point, but its shape is {rows.shape}", key="points")
    return [], [], [floats(column) for column in rows.T], evaluations
