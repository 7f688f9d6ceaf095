"""Draws NSGA-II and a variant of MO-SOO beside MO-SOO itself, all measured against the true front of ZDT1.

    python examples/other_solvers.py [FOLDER]

It needs pymoo. To try an idea of your own, change `variant`: it has only to call f.
"""

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize

import mosoo

Vector = NDArray[np.float64]
Function = Callable[[Vector], Vector]

STUDY = mosoo.problem("zdt1", n=4)
ZDT1 = mosoo.Instance(STUDY)
BUDGET = 1000


def nsga2(f: Function) -> None:
    """Run pymoo's NSGA-II."""
    problem = Problem(n_var=ZDT1.n, n_obj=ZDT1.m, xl=ZDT1.bounds[:, 0], xu=ZDT1.bounds[:, 1])
    problem._evaluate = lambda points, out: out.update(F=np.array([f(x) for x in points]))
    minimize(problem, NSGA2(pop_size=40), ("n_eval", BUDGET), seed=1)


def variant(f: Function) -> None:
    """Run MO-SOO, but at each depth expand only the non-dominated leaf that is furthest from those expanded before."""
    centre, widths = ZDT1.bounds.mean(axis=1), np.diff(ZDT1.bounds).ravel()
    leaves: dict[int, list[Any]] = {0: [(centre, f(centre))]}
    expanded, depth = [np.full(ZDT1.m, 1e9)], 0
    while 2 * len(expanded) < BUDGET:
        here = leaves.setdefault(depth, [])
        values = np.array([y for _, y in here] + expanded)
        free = [i for i, (_, y) in enumerate(here) if not ((values <= y).all(1) & (values < y).any(1)).any()]
        if here:
            room = {i: np.abs(here[i][1] - expanded).max(axis=1).min() for i in free or range(len(here))}
            x, y = here.pop(max(room, key=room.__getitem__))
            step = np.eye(ZDT1.n)[depth % ZDT1.n] * widths / 3 ** (depth // ZDT1.n + 1)
            leaves.setdefault(depth + 1, []).extend([(x - step, f(x - step)), (x, y), (x + step, f(x + step))])
            expanded.append(y)
        depth = depth + 1 if depth < 4 + math.sqrt(len(expanded)) else 0


def evaluated_by(solver: Callable[[Function], None]) -> Vector:
    """Give the points at which a solver calls the problem, in order."""
    points = []

    def f(x: Vector) -> Vector:
        points.append(x.copy())
        return ZDT1(x)

    solver(f)
    return np.array(points)


if __name__ == "__main__":
    points = {"NSGA-II": evaluated_by(nsga2), "variant": evaluated_by(variant)}
    contest = mosoo.compare(STUDY, points=points, budget=BUDGET)
    print(contest)
    print("The plot is", contest.write(sys.argv[1] if sys.argv[1:] else "figures/other-solvers") / "compare.svg")
