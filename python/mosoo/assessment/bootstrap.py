"""Means over problems, with 95% percentile bootstrap intervals."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .problems import FUNCTIONS, Floats, Pair

Mask = NDArray[np.bool_]

RESAMPLES = 10_000


@dataclass(frozen=True)
class Estimate:
    """A mean and two intervals.

    `low` and `high` come from resampling problems. Problems that share a function are
    not independent, so the wider `function_low` and `function_high` reweight whole
    functions: they show how far the mean depends on which functions are in the suite.
    """

    mean: float
    low: float
    high: float
    function_low: float
    function_high: float


def estimate(values: Floats, pairs: Sequence[Pair], among: Mask, minus: Mask | None = None) -> Estimate:
    """Estimate the mean of `values` over `among`, less their mean over `minus`.

    There is one value for each pair; differences between two solvers make the bootstrap
    a paired one. The masks must be disjoint and not empty. The draws are seeded.
    """
    generator = np.random.default_rng(0)
    weights = _function_weights(pairs, generator)

    def means(mask: Mask) -> tuple[float, Floats, Floats]:
        chosen, weight = values[mask], weights[:, mask]
        resampled = generator.choice(chosen, (RESAMPLES, len(chosen))).mean(axis=1)
        reweighted = (weight * chosen).sum(axis=1) / weight.sum(axis=1)
        return float(chosen.mean()), resampled, reweighted

    mean, by_problem, by_function = means(among)
    if minus is not None:
        other_mean, other_by_problem, other_by_function = means(minus)
        mean -= other_mean
        by_problem -= other_by_problem
        by_function -= other_by_function
    return Estimate(mean, *_interval(by_problem), *_interval(by_function))


def _function_weights(pairs: Sequence[Pair], generator: np.random.Generator) -> Floats:
    """Give functions exponential weights, and a pair the product over its functions."""
    drawn = generator.exponential(size=(RESAMPLES, FUNCTIONS.stop))
    first = np.array([pair.first for pair in pairs])
    second = np.array([pair.second for pair in pairs])
    return drawn[:, first] * np.where(first == second, 1.0, drawn[:, second])


def _interval(draws: Floats) -> tuple[float, float]:
    low, high = np.quantile(draws, [0.025, 0.975])
    return float(low), float(high)
