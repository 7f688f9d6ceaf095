"""The paper study as one would write it with NumPy and moocore: in doubles, with ε at 25 iterations of each run."""

from dataclasses import dataclass

import moocore
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ALPHA = np.array([1.2, 0.9])
OPTIMA = [(0.0, 1.0), (0.21, 0.81), (0.47, 0.61), (0.57, 0.57)]
INSTANCES = dict(zip("abcdefgh", [(n, optima) for n in (1, 2) for optima in OPTIMA], strict=True))
BUDGET = 10_001


@dataclass
class Result:
    """The end of one run, and its ε at the sampled iterations."""

    iterations: int
    loss: list[float]
    psi: float
    epsilon: list[float]


def objectives(x: Array, optima: tuple[float, float]) -> Array:
    """Both objectives at each row of x."""
    values: Array = np.stack([np.abs(x - optimum).max(axis=1) for optimum in optima], axis=1) ** ALPHA
    return values


def search(n: int, optima: tuple[float, float]) -> tuple[Array, list[int]]:
    """All values in order of evaluation, and the evaluations after each iteration."""
    x, f = np.full((BUDGET, n), 0.5), np.empty((BUDGET, 2))
    depth = np.zeros(BUDGET, dtype=int)
    f[:1] = objectives(x[:1], optima)
    count, spent = 1, []
    while count < BUDGET:
        kept, h = np.empty(0, dtype=int), depth[:count].min()
        while count < BUDGET and h <= min(depth[:count].min() + 2, depth[:count].max()):
            leaves = np.flatnonzero(depth[:count] == h)
            pool = np.concatenate([kept, np.setdiff1d(leaves, kept)])
            # Rounding restores the ties that the doubles break.
            kept = pool[moocore.is_nondominated(f[pool].round(13))]
            parents = np.sort(kept)[: (BUDGET - count) // 2]
            children = np.repeat(x[parents], 2, axis=0)
            children[:, h % n] += np.tile([-1.0, 1.0], len(parents)) / 3.0 ** (h // n + 1)
            new = slice(count, count + len(children))
            x[new], f[new], depth[new], depth[parents] = children, objectives(children, optima), h + 1, h + 1
            count, h = new.stop, h + 1
            spent.append(count)
    return f, spent


def study() -> dict[str, Result]:
    """Runs all eight instances."""
    results = {}
    for name, (n, optima) in INSTANCES.items():
        f, spent = search(n, optima)
        front = moocore.filter_dominated(objectives(np.random.default_rng(0).random((10**6, n)), optima))
        extremes = objectives(np.repeat(np.array(optima)[:, None], n, axis=1), optima)
        times = np.linspace(0, len(spent) - 1, 25).round().astype(int)
        epsilon = [moocore.epsilon_additive(moocore.filter_dominated(f[: spent[t]]), ref=front) for t in times]
        psi = max(0.0, moocore.epsilon_additive(extremes, ref=front))
        results[name] = Result(len(spent), f.min(axis=0).tolist(), psi, epsilon)
    return results
