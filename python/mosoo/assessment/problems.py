"""The bi-objective problems: pairs of BBOB functions on [-5, 5]^n."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import combinations_with_replacement

import cocoex
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

LOW, HIGH = -5.0, 5.0
FUNCTIONS = range(1, 25)
DIMENSIONS = range(2, 41)
# The two objectives' instances are those of instance 1 of COCO's bbob-biobj suite.
INSTANCES = (2, 4)
WEAKLY_STRUCTURED = "weakly structured multi-modal"
GROUPS = {
    "separable": range(1, 6),
    "moderately conditioned": range(6, 10),
    "ill-conditioned": range(10, 15),
    "multi-modal": range(15, 20),
    WEAKLY_STRUCTURED: range(20, 25),
}


@dataclass(frozen=True, order=True)
class Pair:
    """The BBOB numbers of the first and the second objective."""

    first: int
    second: int

    def __str__(self) -> str:
        return f"f{self.first:02}-f{self.second:02}"

    def objectives_in(self, group: str) -> int:
        """Count the objectives (0, 1 or 2) that belong to a function group."""
        return (self.first in GROUPS[group]) + (self.second in GROUPS[group])


def pairs(functions: Iterable[int] = FUNCTIONS) -> list[Pair]:
    """List the pairs i <= j of the given functions: 300 for all 24."""
    chosen = sorted(set(functions))
    return [Pair(i, j) for i, j in combinations_with_replacement(chosen, 2)]


class Problem:
    """A pair in one dimension, with its ideal and nadir points.

    With x1 and x2 the functions' true minimisers, the ideal point is
    (f1(x1), f2(x2)) and the nadir point is (f1(x2), f2(x1)), as in COCO.
    """

    def __init__(self, pair: Pair, dimension: int, instances: tuple[int, int] = INSTANCES) -> None:
        self._first = cocoex.BareProblem("bbob", pair.first, dimension, instances[0])
        self._second = cocoex.BareProblem("bbob", pair.second, dimension, instances[1])
        at_first = self(np.array(self._first.best_parameter()))
        at_second = self(np.array(self._second.best_parameter()))
        self.ideal = np.array([at_first[0], at_second[1]])
        self.nadir = np.array([at_second[0], at_first[1]])
        if not np.all(self.ideal < self.nadir):
            raise ValueError(
                f"the objectives of {pair} do not conflict at n = {dimension}, so it "
                "cannot be normalised; leave one of its functions out"
            )

    def __call__(self, x: Floats) -> Floats:
        """Evaluate one point, or each row of an array of points."""
        return np.array([self._first(x), self._second(x)]).T

    def normalise(self, values: Floats) -> Floats:
        """Map the ideal point to (0, 0) and the nadir point to (1, 1)."""
        return np.asarray((values - self.ideal) / (self.nadir - self.ideal))
