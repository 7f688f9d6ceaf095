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


def test_the_example_draws_three_solvers(tmp_path):
    subprocess.run([sys.executable, Path(__file__).parents[2] / "examples" / "other_solvers.py", tmp_path], check=True)
    rows = json.loads((tmp_path / "compare.json").read_text())["rows"]
    assert [row["choice"] for row in rows] == ["MO-SOO", "NSGA-II", "variant"]
    assert all(990 <= row["evaluations"] <= 1000 and float(row["epsilon"]) < 0.5 for row in rows)
    assert "NSGA-II" in (tmp_path / "compare.svg").read_text()
