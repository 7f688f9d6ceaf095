"""Scores stored archives against the union of all runs on the same problem."""

from collections.abc import Sequence
from dataclasses import dataclass

import moocore
import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from .counting import Archive
from .problems import Floats, Pair, Problem
from .solvers import SOLVERS
from .store import Job, Store

INDICATORS = ("hypervolume", "epsilon")
# A little beyond the normalised nadir point, so that the ends of a front count.
REFERENCE_POINT = (1.1, 1.1)
# Ten to a decade, from 10^-0.1 to 10^-4, for both indicators.
TARGETS = 10.0 ** (-np.arange(1, 41) / 10)


@dataclass(frozen=True)
class SolverScores:
    """One solver in one dimension.

    `reached[problem, indicator, checkpoint]` is the share of the targets reached,
    averaged over the seeds. Its mean over problems is the data profile.
    """

    seeds: list[int]
    reached: Floats
    cpu_seconds: float
    fewest_evaluations: int
    versions: list[str]


@dataclass(frozen=True)
class Scores:
    """All solvers in one dimension. Checkpoints are in evaluations per variable."""

    dimension: int
    pairs: Sequence[Pair]
    checkpoints: NDArray[np.int64]
    solvers: dict[str, SolverScores]

    def final(self, solver: str, indicator: str) -> Floats:
        """Give each problem's share of targets reached with the whole budget."""
        return self.curves(solver, indicator)[:, -1]

    def anytime(self, solver: str, indicator: str) -> Floats:
        """Give each problem's share of targets reached, averaged over log budget."""
        position = np.log(self.checkpoints) / np.log(self.checkpoints[-1])
        return np.asarray(np.trapezoid(self.curves(solver, indicator), position))

    def curves(self, solver: str, indicator: str) -> Floats:
        """Give the shares of targets reached, by problem and checkpoint."""
        return self.solvers[solver].reached[:, INDICATORS.index(indicator)]


def gaps(archive: Archive, best_front: Floats, evaluations: Sequence[int]) -> Floats:
    """Measure a normalised archive after each number of evaluations; 0 is best.

    With A the points so far and R the best front, row 0 is 1 - HV(A) / HV(R) and row 1
    is the additive epsilon indicator of A against R. Row 0 is 1 if HV(R) is 0, since
    then no run came near the front. Both rows are infinite while A is empty.
    """
    reference = np.resize(REFERENCE_POINT, best_front.shape[1])
    best_volume = moocore.hypervolume(best_front, ref=reference)
    sizes = np.searchsorted(archive.entered, evaluations, side="right")
    by_size = {0: (np.inf, np.inf)}
    for size in set(sizes.tolist()) - {0}:
        front = moocore.filter_dominated(archive.values[:size])
        volume = moocore.hypervolume(front, ref=reference)
        by_size[size] = (
            1 - volume / best_volume if best_volume > 0 else 1.0,
            moocore.epsilon_additive(front, ref=best_front),
        )
    return np.array([by_size[size] for size in sizes]).T


def complete_seeds(store: Store, dimension: int, seed_count: int, pairs: Sequence[Pair]) -> dict[str, list[int]]:
    """List for each solver the seeds that it has run on every one of the problems."""
    found: dict[str, list[int]] = {}
    for solver in SOLVERS:
        for seed in range(1, seed_count + 1):
            jobs = (Job(dimension, solver, seed, pair) for pair in pairs)
            if all(store.path(job).exists() for job in jobs):
                found.setdefault(solver, []).append(seed)
    return found


def score(store: Store, dimension: int, seeds: dict[str, list[int]], pairs: Sequence[Pair]) -> Scores:
    """Score the given seeds of each solver, holding one problem's runs at a time."""
    steps = round(10 * np.log10(store.budget_factor)) + 1
    spaced = np.geomspace(1, store.budget_factor, steps)
    checkpoints = np.unique(spaced.round().astype(np.int64))
    evaluations = (checkpoints * dimension).tolist()
    shape = (len(pairs), len(INDICATORS), len(checkpoints))
    hits = {solver: np.zeros(shape) for solver in seeds}
    cpu_seconds = dict.fromkeys(seeds, 0.0)
    spent: dict[str, set[int]] = {solver: set() for solver in seeds}
    versions: dict[str, set[str]] = {solver: set() for solver in seeds}
    for row, pair in enumerate(tqdm(pairs, f"scoring n = {dimension}", unit="problem")):
        problem = Problem(pair, dimension)
        runs = [(solver, store.load(Job(dimension, solver, seed, pair))) for solver in seeds for seed in seeds[solver]]
        union = np.vstack([run.archive.values for _, run in runs])
        best_front = moocore.filter_dominated(problem.normalise(union))
        for solver, run in runs:
            values = problem.normalise(run.archive.values)
            gap = gaps(Archive(run.archive.entered, values), best_front, evaluations)
            hits[solver][row] += (gap[..., np.newaxis] <= TARGETS).sum(axis=-1)
            cpu_seconds[solver] += run.cpu_seconds
            spent[solver].add(run.evaluations)
            versions[solver].add(run.versions)
    solvers = {
        solver: SolverScores(
            seeds[solver],
            hits[solver] / (len(TARGETS) * len(seeds[solver])),
            cpu_seconds[solver],
            min(spent[solver]),
            sorted(versions[solver]),
        )
        for solver in seeds
    }
    return Scores(dimension, pairs, checkpoints, solvers)
