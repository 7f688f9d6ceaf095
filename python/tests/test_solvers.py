"""Other solvers on an instance, against its true front."""

import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command import mosoo_json
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.optimize import minimize
from pymoo.problems import get_problem

import mosoo

STUDY = mosoo.problem("zdt1", n=3)
ZDT1 = mosoo.Instance(STUDY)
X = np.random.default_rng(0).random((60, 3)) ** [1, 9, 9]


def test_an_instance_is_a_function():
    assert ZDT1(X) == pytest.approx(get_problem("zdt1", n_var=3).evaluate(X))
    assert pickle.loads(pickle.dumps(ZDT1))(X[0]).tolist() == ZDT1(X)[0].tolist()
    assert mosoo.minimize(ZDT1, ZDT1.bounds, budget=9).evaluations == 9
    family = mosoo.Instance({"instance": [{"name": "mine", "n": 1, "optima": [0, 1], "alpha": [1, 2]}]})
    assert family([0.25]) == pytest.approx([0.25, 0.5625])
    for call, cause in [
        (lambda: ZDT1([0, 0]), "3 coordinates"),
        (lambda: ZDT1([0, 2, 0]), "not in the domain"),
        (lambda: mosoo.Instance("algorithm3"), "one instance"),
        (lambda: mosoo.epsilon([[0, 1]], ZDT1, normalize=True), "normalize"),
    ]:
        with pytest.raises(mosoo.MosooError, match=cause):
            call()


def test_points_give_the_same_epsilon_in_every_form(tmp_path):
    values, root = ZDT1(X), np.linspace(0, 1, 20001)
    sampled = (values[:, None] - np.column_stack([root**2, 1 - root])).max(axis=2).min(axis=0).max()
    np.save(tmp_path / "x.npy", X)
    frame = pd.DataFrame(X[:, ::-1], columns=["x3", "x2", "x1"]).assign(note="text")
    forms = {"array": X, "with f": np.hstack([X, values]).tolist(), "frame": frame, "file": tmp_path / "x.npy"}
    contest = mosoo.compare(STUDY, points=forms, budget=61, K=[2, 3])
    assert list(contest.choices) == ["K = 2", "K = 3"]
    found = [contest.solvers[name].epsilon for name in forms] + [
        mosoo.epsilon(values, ZDT1),
        mosoo.epsilon(values, STUDY),
    ]
    for epsilon in found:
        assert sampled <= epsilon.hi <= sampled + 1e-4
    flags = ["--problem", "zdt1", "--n", 3, "--budget", 61, "--K", 2, "--K", 3, "--out", tmp_path]
    printed = mosoo_json("compare", *flags, "--points", f"file={tmp_path / 'x.npy'}")
    own = json.loads(mosoo.compare(STUDY, points={"file": X}, budget=61, K=[2, 3]).to_json())
    assert own["rows"] == printed["rows"]


def test_doubtful_points_are_named_by_their_row():
    with pytest.warns(UserWarning, match="mine, row 2: the table's own f disagrees"):
        mosoo.compare(STUDY, points={"mine": [[0, 0, 0, 0, 1], [1, 0, 0, 1, 1]]}, budget=9)
    with pytest.raises(mosoo.MosooError, match="mine, row 2: this point is outside"):
        mosoo.compare(STUDY, points={"mine": [[0, 0, 0], [1, 0, -1]]}, budget=9)


def test_a_frame_of_trials_is_read_as_its_file_is(tmp_path):
    # The failed trial is at the best point.
    x = np.array([[1, 0, 0], [0.25, 0, 0], [0, 0, 0]])
    frame = pd.DataFrame(ZDT1(x), columns=["values_0", "values_1"]).assign(
        number=range(3),
        datetime_start=pd.Timestamp("2026-12-25"),
        duration=pd.Timedelta(seconds=1),
        params_a=x[:, 0],
        params_b=x[:, 1],
        params_c=x[:, 2],
        state=["COMPLETE", "FAIL", "COMPLETE"],
    )
    frame.to_csv(tmp_path / "trials.csv")
    forms = {"frame": frame, "read back": pd.read_csv(tmp_path / "trials.csv"), "file": tmp_path / "trials.csv"}
    with pytest.warns(UserWarning, match="skipped a trial"):
        solvers = mosoo.compare(STUDY, points=forms, budget=9).solvers
    for solver in solvers.values():
        assert (solver.evaluations, float(solver.epsilon.hi)) == (3, pytest.approx((5**0.5 - 1) / 2, abs=1e-5))


def test_a_result_of_pymoo_is_charged_for_every_evaluation():
    def solve(problem, **options):
        return minimize(problem, NSGA2(pop_size=8), ("n_gen", 4), seed=1, **options)

    zdt1, evaluated = get_problem("zdt1", n_var=3), []
    final = solve(zdt1, callback=lambda algorithm: evaluated.extend(algorithm.off.get("X")))
    forms = {"history": solve(zdt1, save_history=True), "array": evaluated, "final": final}
    with pytest.warns(UserWarning, match="final: .* the last of its 32 evaluations"):
        solvers = mosoo.compare(STUDY, points=forms, budget=33).solvers
    assert [solver.evaluations for solver in solvers.values()] == [32, 32, 32]
    assert solvers["history"].epsilon.hi == solvers["array"].epsilon.hi
    assert float(solvers["final"].epsilon.hi) == pytest.approx(float(mosoo.epsilon(final, ZDT1).hi), abs=1e-5)
    infeasible = solve(get_problem("g5"))
    with pytest.raises(mosoo.MosooError, match="X is None, as it is when pymoo finds no feasible point"):
        mosoo.compare(STUDY, points={"none": infeasible}, budget=9)


def test_a_doubtful_comma_gets_a_warning():
    with pytest.warns(UserWarning, match="the comma in `13,600`"):
        mosoo.Instance({"instance": [{"name": "a", "domain": [1, 3], "objectives": ["max(0, x1 - 13,600)"]}]})
    with pytest.warns(UserWarning, match="the comma in `1,5`"):
        mosoo.Optimizer([(0, 1)], budget=9, hmax="max(t, 1,5)")


def test_the_example_draws_three_solvers(tmp_path):
    subprocess.run([sys.executable, Path(__file__).parents[2] / "examples" / "other_solvers.py", tmp_path], check=True)
    rows = json.loads((tmp_path / "compare.json").read_text())["rows"]
    assert [row["choice"] for row in rows] == ["MO-SOO", "NSGA-II", "variant"]
    assert all(990 <= row["evaluations"] <= 1000 and float(row["epsilon"]) < 0.5 for row in rows)
    assert "NSGA-II" in (tmp_path / "compare.svg").read_text()
