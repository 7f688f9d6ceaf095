"""The experiment that chose hmax = "auto". It prints a CSV table, best formula first.

Run it as `python -m mosoo.assessment.tuning`. No problem here is in the assessment: the
BBOB functions are other instances, which have other optima and rotations. A formula is
scored as a solver is there, against the union of all formulas' runs, and its rank is by
the mean of the two indicators, with equal weight on each suite.
"""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import moocore
import numpy as np
from pymoo.problems import get_problem
from tqdm import tqdm

import mosoo

from .claims import FULL_BUDGET_FACTOR
from .counting import Archive
from .problems import FUNCTIONS, HIGH, LOW, Floats, Pair, Problem
from .scoring import TARGETS, gaps
from .solvers import AUTHORS
from .tables import Row, to_csv

INSTANCES = (7, 8)
# Each function is first in one pair and second in another, mostly with another group.
PAIRS = [Pair(i, (i + 6) % len(FUNCTIONS) + 1) for i in FUNCTIONS]
# The factors that are tried with each shape of formula.
FACTORS = {
    "n * t^(1/4)": ("1", "1.5", "1.75", "2", "3", "4"),
    "n * t^(1/3)": ("0.5", "1", "1.25", "1.5", "2", "3"),
    "n * t^(1/2)": ("0.125", "0.25", "0.5", "0.75", "1"),
    "sqrt(n) * t^(1/3)": ("1", "2", "3", "4", "6"),
    "sqrt(n) * t^(1/2)": ("0.5", "1", "2", "3"),
}
CANDIDATES: dict[str, Mapping[str, Any]] = {
    "authors'": AUTHORS,
    "sqrt(t)": {},
    **{f"{a} * {shape}": {"hmax": f"{a} * {shape}"} for shape, factors in FACTORS.items() for a in factors},
}


@dataclass(frozen=True)
class Case:
    """A problem. `evaluate` takes points as rows, and `normalise` their values."""

    suite: str
    bounds: Floats
    evaluate: Callable[[Floats], Floats]
    normalise: Callable[[Floats], Floats]


def cases() -> Iterator[Case]:
    """Give the tuning set. ZDT and DTLZ have pymoo's default sizes, n = 30 for ZDT1."""
    for n in (2, 5, 10, 20):
        for pair in PAIRS:
            problem = Problem(pair, n, INSTANCES)
            yield Case(f"bbob_n{n}", np.tile([LOW, HIGH], (n, 1)), problem, problem.normalise)
    for number in (1, 2, 3, 4, 6):  # ZDT5 is over bits.
        yield _pymoo_case("zdt", number)
    for number in range(1, 8):
        yield _pymoo_case("dtlz", number)


def _pymoo_case(suite: str, number: int) -> Case:
    problem = get_problem(f"{suite}{number}")
    if suite == "zdt":
        front = problem.pareto_front()
    else:
        # pymoo would download some of these fronts. Each is the image of the points
        # whose variables after the first two are 0 (DTLZ6 and DTLZ7) or 1/2.
        side = np.linspace(0, 1, 101)
        points = np.full((len(side) ** 2, problem.n_var), 0.0 if number >= 6 else 0.5)
        points[:, 0], points[:, 1] = np.repeat(side, len(side)), np.tile(side, len(side))
        front = moocore.filter_dominated(problem.evaluate(points))
    ideal, extent = front.min(axis=0), np.ptp(front, axis=0)
    return Case(suite, np.column_stack(problem.bounds()), problem.evaluate, lambda values: (values - ideal) / extent)


def final_front(case: Case, settings: Mapping[str, Any], budget_factor: int) -> Floats:
    """Run MO-SOO, and give its normalised front."""
    budget = budget_factor * len(case.bounds)
    result = mosoo.minimize(case.evaluate, case.bounds, budget=budget, vectorized=True, **settings)
    return case.normalise(result.f)


def shares_reached(fronts: Sequence[Floats]) -> list[float]:
    """Give each front's share of the targets of both indicators, against their union."""
    best_front = moocore.filter_dominated(np.vstack(fronts))
    archives = (Archive(np.ones(len(front), dtype=np.int64), front) for front in fronts)
    return [float(np.mean(gaps(archive, best_front, [1]) <= TARGETS)) for archive in archives]


def ranking(
    chosen: Sequence[Case], candidates: Mapping[str, Mapping[str, Any]], budget_factor: int = FULL_BUDGET_FACTOR
) -> list[Row]:
    """Give each candidate's score on each suite, by falling mean."""
    shares: dict[str, list[list[float]]] = {case.suite: [] for case in chosen}
    for case in tqdm(chosen, "tuning", unit="problem"):
        fronts = [final_front(case, settings, budget_factor) for settings in candidates.values()]
        shares[case.suite].append(shares_reached(fronts))
    table = np.column_stack([np.mean(rows, axis=0) for rows in shares.values()])
    ranked = sorted(zip(candidates, table, strict=True), key=lambda row: -row[1].mean())
    return [{"hmax": name, "mean": row.mean(), **dict(zip(shares, row, strict=True))} for name, row in ranked]


if __name__ == "__main__":
    sys.stdout.buffer.write(to_csv(ranking(list(cases()), CANDIDATES)))
