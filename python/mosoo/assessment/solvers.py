"""Adapters for MO-SOO and its peers, at the settings that their libraries document.

Each sees only the box and the raw objective values, never the ideal or nadir point.
Each imports its library when it runs, so that one solver does not need another's.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from . import moead
from .counting import CountedObjective
from .problems import HIGH, LOW, Floats

# The setting of MOSOO.m, the solver in the repository of the paper's authors.
AUTHORS = {
    "start": "shallowest",
    "hmax": "ceil(shallowest + ln(2 * (budget - evaluations)) / ln(3) + n^1.5)",
}


@dataclass(frozen=True)
class Solver:
    """A solver. `run` takes the objective and a seed, and may end by `BudgetSpent`."""

    label: str
    library: str
    settings: str
    run: Callable[[CountedObjective, int], None]
    deterministic: bool = False


def _mo_soo(label: str, description: str, settings: Mapping[str, str]) -> Solver:
    def run(objective: CountedObjective, _seed: int) -> None:
        bounds = [(LOW, HIGH)] * objective.dimension
        import_module("mosoo").minimize(objective, bounds, budget=objective.budget, **settings)

    return Solver(f"MO-SOO, {label}", "mosoo", description, run, deterministic=True)


def run_pymoo(algorithm: Any, objective: CountedObjective, seed: int) -> None:
    """Run one of pymoo's algorithms on the objective."""
    from pymoo.core.problem import Problem
    from pymoo.optimize import minimize

    def evaluate(points: Floats, out: dict[str, Floats], *_: Any, **__: Any) -> None:
        out["F"] = np.array([objective(x) for x in points])

    problem = Problem(n_var=objective.dimension, n_obj=2, xl=LOW, xu=HIGH)
    problem._evaluate = evaluate
    minimize(problem, algorithm, ("n_eval", objective.budget), seed=seed)


def _sms_emoa(objective: CountedObjective, seed: int) -> None:
    from pymoo.algorithms.moo.sms import SMSEMOA

    run_pymoo(SMSEMOA(), objective, seed)


def _mo_cma_es(objective: CountedObjective, seed: int) -> None:
    """Search the unit cube, for which DEAP's example gives its step size and penalty.

    A point outside is charged one evaluation, at the nearest point inside. The strategy
    sees the penalised values and the archive the true ones.
    """
    from deap import base, cma, tools

    fitness = type("Fitness", (base.Fitness,), {"weights": (-1.0, -1.0)})

    class Individual(list[float]):
        def __init__(self, coordinates: Floats) -> None:
            super().__init__(coordinates)
            self.fitness = fitness()

    penalise = tools.ClosestValidPenalty(
        feasibility=lambda u: min(u) >= 0.0 and max(u) <= 1.0,
        feasible=lambda u: np.clip(u, 0.0, 1.0),
        alpha=1e6,
        distance=lambda inside, u: float(np.sum((inside - u) ** 2)),
    )
    evaluate = penalise(lambda u: tuple(objective(LOW + (HIGH - LOW) * np.array(u))))

    def evaluated(population: list[Individual]) -> list[Individual]:
        for individual in population:
            individual.fitness.values = evaluate(individual)
        return population

    np.random.seed(seed)  # DEAP draws from NumPy's global generator.
    parents = [Individual(u) for u in np.random.random((10, objective.dimension))]
    strategy = cma.StrategyMultiObjective(evaluated(parents), 1.0, mu=10, lambda_=10)
    while True:
        strategy.update(evaluated(strategy.generate(Individual)))


def _random_search(objective: CountedObjective, seed: int) -> None:
    generator = np.random.default_rng(seed)
    while True:
        objective(generator.uniform(LOW, HIGH, objective.dimension))


SOLVERS = {
    "mo-soo-authors": _mo_soo(
        "authors'", f"K = 3, sweeps start at the shallowest leaf, hmax = {AUTHORS['hmax']}", AUTHORS
    ),
    "mo-soo-auto": _mo_soo("auto", "K = 3, hmax = auto", {"hmax": "auto"}),
    "mo-soo": _mo_soo("√t", "the defaults of minimize: K = 3, hmax = sqrt(t)", {}),
    "sms-emoa": Solver(
        "SMS-EMOA",
        "pymoo",
        "the defaults of SMSEMOA: 100 parents, 100 offspring a generation",
        _sms_emoa,
    ),
    "moea-d": Solver(
        "MOEA/D",
        "pymoo",
        "15 neighbours and neighbour mating 0.7, as in pymoo's example; its default "
        "100 weight vectors and Tchebycheff decomposition for two objectives",
        moead.run,
    ),
    "mo-cma-es": Solver(
        "MO-CMA-ES",
        "deap",
        "as in DEAP's example: mu = lambda = 10, sigma = 1 in the unit cube, "
        "closest-valid penalty of 1e6 times the squared distance",
        _mo_cma_es,
    ),
    "random": Solver("Random search", "numpy", "uniform in the box", _random_search),
}
