"""The one wrapper through which every solver evaluates a problem."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .problems import HIGH, LOW, Floats


class BudgetSpent(Exception):
    """A solver asked for an evaluation beyond its budget, which ends its run."""


@dataclass(frozen=True)
class Archive:
    """Every point that no earlier point weakly dominated, in order of evaluation.

    Points that were displaced later stay, so the front after any number of
    evaluations can be rebuilt. `entered` counts evaluations from 1.
    """

    entered: NDArray[np.int64]
    values: Floats


class CountedObjective:
    """Counts evaluations, enforces the budget and the box, and keeps the archive.

    Every call costs one evaluation, a repeated point included.
    """

    def __init__(self, function: Callable[[Floats], Floats], dimension: int, budget: int) -> None:
        self.dimension = dimension
        self.budget = budget
        self.evaluations = 0
        self._function = function
        self._front: list[tuple[float, float]] = []
        self._entered: list[int] = []
        self._values: list[tuple[float, float]] = []

    def __call__(self, point: ArrayLike) -> Floats:
        if self.evaluations >= self.budget:
            raise BudgetSpent
        x = np.array(point, dtype=np.float64)
        if x.shape != (self.dimension,) or not (x.min() >= LOW and x.max() <= HIGH):
            raise ValueError(f"{x} is not a point of [{LOW}, {HIGH}]^{self.dimension}")
        values = self._function(x)
        if not np.isfinite(values).all():
            raise ValueError(f"the objectives at {x} are not finite: {values}")
        self.evaluations += 1
        self._offer((float(values[0]), float(values[1])))
        return values

    def archive(self) -> Archive:
        """Return the archive of the evaluations so far."""
        return Archive(
            np.array(self._entered, dtype=np.int64),
            np.array(self._values, dtype=np.float64).reshape(-1, 2),
        )

    def _offer(self, new: tuple[float, float]) -> None:
        # Along the front the first objective rises and the second falls, so only the
        # left neighbour can dominate the new point, and those it displaces follow it.
        front = self._front
        start = bisect_right(front, new)
        if start > 0 and front[start - 1][1] <= new[1]:
            return
        stop = bisect_left(front, True, start, key=lambda old: old[1] < new[1])
        front[start:stop] = [new]
        self._entered.append(self.evaluations)
        self._values.append(new)
