"""The standard problems against pymoo and their definitions, and pymoo's wrappers as objectives."""

import json
import math
from pathlib import Path

import numpy as np
import pytest
from command import mosoo_json
from pymoo.constraints.as_obj import ConstraintsAsObjective
from pymoo.constraints.as_penalty import ConstraintsAsPenalty
from pymoo.constraints.from_bounds import ConstraintsFromBounds
from pymoo.core.evaluator import Evaluator
from pymoo.core.population import Population
from pymoo.core.problem import ElementwiseProblem
from pymoo.decomposition.tchebicheff import Tchebicheff
from pymoo.problems import get_problem
from pymoo.problems.multi_to_single import MultiToSingleObjective
from pymoo.problems.zero_to_one import ZeroToOne

import mosoo


def compare_front(tmp_path, name, sizes, f, bounds):
    """Compare the command's front with f and the bounds, and tell whether it has a point off every centre."""
    # Halving moves a coordinate off its centre, where many terms vanish.
    search = ["--K", 2, "--hmax", 10 * len(bounds), "--select", "min", "--budget", 40 * len(bounds)]
    output = ["--omega", 1, "--digits", 17, "--out", tmp_path]
    (run,) = mosoo_json("run", "--problem", name, *sizes, *search, *output)["instances"]
    x, values = (np.array([point[key] for point in run["front"]], dtype=float) for key in "xf")
    assert x.shape[1] == len(bounds)
    np.testing.assert_allclose(values, [f(point) for point in x], rtol=1e-10, atol=1e-10)
    # After k halvings a centre is an odd multiple of 2^-(k + 1) of its side, and the sides are halved in turn.
    lower, upper = np.transpose(bounds)
    multiples = ((x - lower) / (upper - lower))[..., np.newaxis] * 2.0 ** np.arange(1, 14)
    is_odd = abs(multiples % 2 - 1) < 1e-9
    halvings = is_odd.argmax(axis=2)
    assert is_odd.any(axis=2).all()
    assert (np.diff(halvings) <= 0).all()
    assert (np.ptp(halvings, axis=1) <= 1).all()
    return halvings[:, -1].any()


def compare_with_pymoo(tmp_path, name, flags, **sizes):
    theirs = get_problem(name, **sizes)
    return compare_front(tmp_path, name, flags, theirs.evaluate, np.column_stack(theirs.bounds()))


@pytest.mark.parametrize(("name", "usual"), [("zdt1", 30), ("zdt2", 30), ("zdt3", 30), ("zdt4", 10), ("zdt6", 10)])
def test_zdt_is_pymoos(tmp_path, name, usual):
    compare_with_pymoo(tmp_path, name, [], n_var=usual)
    assert compare_with_pymoo(tmp_path, name, ["--n", 3], n_var=3)


def test_the_example_wfg4_is_pymoos(tmp_path):
    study = Path(__file__).parents[2] / "examples" / "wfg4.toml"
    (run,) = mosoo_json("run", study, "--omega", 1, "--digits", 17, "--out", tmp_path)["instances"]
    x, values = (np.array([point[key] for point in run["front"]], dtype=float) for key in "xf")
    theirs = get_problem("wfg4", n_var=6, n_obj=2, k=4)
    theirs.k = 2  # pymoo's constructor wants at least four position variables, but its formulas take any number.
    np.testing.assert_allclose(values, theirs.evaluate(x), rtol=1e-10)
    is_low = x / theirs.xu <= 0.35
    assert is_low.any()
    assert not is_low.all()


@pytest.mark.parametrize(("number", "usual"), [(1, 7), *((k, 12) for k in range(2, 7)), (7, 22)])
def test_dtlz_is_pymoos(tmp_path, number, usual):
    name = f"dtlz{number}"
    compare_with_pymoo(tmp_path, name, [], n_var=usual, n_obj=3)
    compare_with_pymoo(tmp_path, name, ["--n", 2, "--m", 2], n_var=2, n_obj=2)
    assert compare_with_pymoo(tmp_path, name, ["--n", 7, "--m", 5], n_var=7, n_obj=5)


def test_kursawe_is_pymoos(tmp_path):
    assert compare_with_pymoo(tmp_path, "kursawe", [])


def viennet(point):
    x, y = point
    r = x * x + y * y
    return [
        r / 2 + math.sin(r),
        (3 * x - 2 * y + 4) ** 2 / 8 + (x - y + 1) ** 2 / 27 + 15,
        1 / (r + 1) - 1.1 / math.exp(r),
    ]


def poloni(x):
    def waves(a, b):
        return np.array([[0.5, -2, 1, -1.5], [1.5, -1, 2, -0.5]]) @ [np.sin(a), np.cos(a), np.sin(b), np.cos(b)]

    return [1 + np.sum((waves(1, 2) - waves(*x)) ** 2), math.dist(x, (-3, -1)) ** 2]


def fonseca_fleming(x):
    return [-math.expm1(-(np.linalg.norm(x - sign / math.sqrt(len(x))) ** 2)) for sign in (1, -1)]


def kursawe(x):
    return [-10 * np.exp(-np.hypot(x[:-1], x[1:]) / 5).sum(), (abs(x) ** 0.8 + 5 * np.sin(x**3)).sum()]


@pytest.mark.parametrize(
    ("name", "flags", "f", "bounds"),
    [
        ("viennet", [], viennet, [(-3, 3)] * 2),
        ("poloni", [], poloni, [(-math.pi, math.pi)] * 2),
        ("schaffer", [], lambda x: (x - [0, 2]) ** 2, [(-1000, 1000)]),
        ("fonseca-fleming", [], fonseca_fleming, [(-4, 4)] * 3),
        ("fonseca-fleming", ["--n", 2], fonseca_fleming, [(-4, 4)] * 2),
        ("kursawe", ["--n", 5], kursawe, [(-5, 5)] * 5),
    ],
)
def test_a_problem_that_pymoo_lacks_follows_its_definition(tmp_path, name, flags, f, bounds):
    assert compare_front(tmp_path, name, flags, f, bounds)


def test_the_study_of_a_problem_is_the_commands():
    found = mosoo.bound(mosoo.problem("Fonseca-Fleming", n=1), t=20)
    assert json.loads(found.to_json()) == mosoo_json("bound", "--problem", "fonseca-fleming", "--n", 1, "--t", 20)
    with pytest.raises(mosoo.MosooError, match="only for m = 2"):
        mosoo.problem("zdt1", m=3)


def test_names_are_defined_in_the_order_of_a_dict():
    instance = {"name": "p", "domain": [0, 1], "define": {"z": "x", "a": "1 - z"}, "objectives": ["z", "a"]}
    (outcome,) = mosoo.validate({"instance": [instance]}, budget=5, samples=0, model="coverage").outcomes.values()
    assert float(outcome.psi) == pytest.approx(0.5, abs=1e-6)


class OnALine(ElementwiseProblem):
    def __init__(self):
        super().__init__(n_var=2, n_obj=1, n_eq_constr=1, xl=0, xu=1)

    def _evaluate(self, x, out):
        out["F"], out["H"] = x @ x, x[0] + 2 * x[1] - 1


WRAPPED = {
    "inequalities": lambda: ConstraintsAsObjective(get_problem("bnh")),
    "an equality": lambda: ConstraintsAsObjective(OnALine()),
    "no constraints": lambda: ConstraintsAsObjective(get_problem("kursawe")),
    "violation alone": lambda: ConstraintsAsObjective(get_problem("tnk"), append=False),
    "penalty": lambda: ConstraintsAsPenalty(get_problem("g1"), penalty=100),
    "penalty for an equality": lambda: ConstraintsAsPenalty(OnALine()),
    "from bounds": lambda: ConstraintsAsObjective(ConstraintsFromBounds(get_problem("kursawe"))),
    "rescaled": lambda: ConstraintsAsObjective(ZeroToOne(get_problem("bnh"))),
    "scalarised": lambda: MultiToSingleObjective(get_problem("zdt1"), Tchebicheff(), {"weights": np.ones(2)}),
}


@pytest.mark.parametrize("kind", WRAPPED)
def test_a_wrapped_problem_has_the_values_that_pymoo_gives_it(kind):
    problem = WRAPPED[kind]()
    result = mosoo.minimize(problem, budget=60, hmax="t")
    theirs = Evaluator().eval(problem, Population.new(X=result.x)).get("F")
    np.testing.assert_allclose(result.f, theirs.reshape(len(result.x), problem.n_obj))


def test_a_penalty_that_pymoo_cannot_add_is_explained():
    with pytest.raises(mosoo.MosooError, match="only one objective; use its ConstraintsAsObjective"):
        mosoo.minimize(ConstraintsAsPenalty(get_problem("bnh")), budget=9)
