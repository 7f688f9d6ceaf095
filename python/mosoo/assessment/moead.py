"""MOEA/D for two objectives (Zhang and Li, 2007), giving the very runs of pymoo's.

MOEA/D makes one child at a time, and pymoo's array operations on a single child would
take most of the assessment's time. This one works on plain floats. It draws random
numbers in the order of pymoo 0.6.2, those that pymoo leaves unused included, and a test
checks that the two evaluate the same points. Powers are NumPy's, since on some
processors they differ from Python's in the last place.
"""

import numpy as np
from numpy.random import Generator

from .counting import CountedObjective
from .problems import HIGH, LOW

NEIGHBOURS = 15
NEIGHBOUR_MATING = 0.7
# pymoo's defaults. Both operators have the distribution index 20, and use it plus 1.
SPREAD = 21.0
MUTATION_PROBABILITY = 0.9
LEAST_GAP_TO_CROSS = 1e-14


def run(objective: CountedObjective, seed: int) -> None:
    """Search with the Tchebycheff decomposition until the budget is spent."""
    from pymoo.util.reference_direction import default_ref_dirs

    directions = default_ref_dirs(2)
    distances = np.linalg.norm(directions[:, np.newaxis] - directions, axis=2)
    neighbours = np.argsort(distances)[:, :NEIGHBOURS]
    weights, size = directions.tolist(), len(directions)
    generator = np.random.default_rng(seed)
    points = generator.uniform(LOW, HIGH, (size, objective.dimension)).tolist()
    values = [objective(point).tolist() for point in points]
    best_1, best_2 = np.min(values, axis=0).tolist()
    while True:
        for near in neighbours[generator.permutation(size)]:
            if generator.random() < NEIGHBOUR_MATING:
                first, second = generator.choice(near, 2, replace=False)
            else:
                first, second = generator.permutation(size)[:2]
            child = _mutate(_cross(points[first], points[second], generator), generator)
            new_1, new_2 = value = objective(child).tolist()
            best_1, best_2 = min(best_1, new_1), min(best_2, new_2)
            for k in near.tolist():
                (weight_1, weight_2), (old_1, old_2) = weights[k], values[k]
                old = max((old_1 - best_1) * weight_1, (old_2 - best_2) * weight_2)
                if (new_1 - best_1) * weight_1 < old and (new_2 - best_2) * weight_2 < old:
                    points[k], values[k] = child, value


def _cross(first: list[float], second: list[float], generator: Generator) -> list[float]:
    """Give the first child of simulated binary crossover, on about half the variables."""
    coins = generator.random(2 + len(first)).tolist()[2:]
    crossed = [i for i, coin in enumerate(coins) if coin < 0.5 and abs(first[i] - second[i]) > LEAST_GAP_TO_CROSS]
    quantiles, sides = generator.random((2, len(crossed))).tolist()
    child = first.copy()
    for i, quantile, side in zip(crossed, quantiles, sides, strict=True):
        lower, upper = sorted((first[i], second[i]))
        gap = upper - lower
        sign, room = (1, HIGH - upper) if side < 0.5 else (-1, lower - LOW)
        mass = 2 - _power(1 + 2 * room / gap, -SPREAD)
        base = quantile * mass if quantile <= 1 / mass else 1 / (2 - quantile * mass)
        child[i] = _clip((lower + upper + sign * _power(base, 1 / SPREAD) * gap) / 2)
    return child


def _mutate(point: list[float], generator: Generator) -> list[float]:
    """Apply polynomial mutation, to each variable with probability 1 / n."""
    n, width = len(point), HIGH - LOW
    # pymoo also draws for the crossover's second child, which it then drops.
    chosen = [i for i, coin in enumerate(generator.random(2 * n).tolist()) if coin < 1 / n]
    *quantiles, coin, _ = generator.random(len(chosen) + 2).tolist()
    if coin > MUTATION_PROBABILITY:
        return point
    mutant = point.copy()
    for i, quantile in zip(chosen, quantiles, strict=True):
        if i < n:
            sign, room, tail = (-1, point[i] - LOW, quantile) if quantile <= 0.5 else (1, HIGH - point[i], 1 - quantile)
            base = 2 * tail + (1 - 2 * tail) * _power(1 - room / width, SPREAD)
            mutant[i] = _clip(point[i] + sign * (1 - _power(base, 1 / SPREAD)) * width)
    return mutant


def _power(base: float, exponent: float) -> float:
    return float(np.power(base, exponent))


def _clip(x: float) -> float:
    return min(max(x, LOW), HIGH)
