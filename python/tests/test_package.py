"""The Python jobs against the command, and against values known by hand."""

import csv
import doctest
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from base64 import b64decode
from dataclasses import asdict
from decimal import Decimal, localcontext
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import moocore
import nbclient
import nbformat
import numpy as np
import pytest

import mosoo

# The compiled command if MOSOO names one, and else the package's.
COMMAND = [os.environ["MOSOO"]] if "MOSOO" in os.environ else [sys.executable, "-m", "mosoo"]
ROOT = Path(__file__).resolve().parents[2]
ROOTS = ["sqrt(t)", "t^(1/3)"]


def command(line, *arguments):
    words = [*COMMAND, *line.split(), *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def agrees(value, text):
    """Whether an exact value is what the command printed to twelve digits."""
    if value is None or text is None:
        return value is text
    printed = Fraction(text)
    return printed - abs(printed) / 10**11 <= value <= printed + abs(printed) / 10**11


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_validate_equals_the_command():
    found = mosoo.validate(instance=["a", "f"], budget=700, samples=1e3, seed=4)
    line = "validate --instance a,f --budget 700 --samples 1000 --seed 4 --out command"
    assert f"{found}\n" == command(line)
    written = {path.name: path.read_bytes() for path in found.write("python").iterdir()}
    assert written == {path.name: path.read_bytes() for path in Path("command").iterdir()}
    assert found.svg("stated").encode() == written["stated.svg"]
    assert found.to_json().encode() == written["summary.json"]
    assert not found.all_hold
    assert list(found) == ["a", "f"]
    for instance in json.loads(written["summary.json"])["instances"]:
        outcome = found[instance["name"]]
        assert instance["psi"]["lo"] <= outcome.psi <= instance["psi"]["hi"]
        assert agrees(outcome.epsilon_steps.at(len(outcome.trace)), instance["epsilon"])
        for own, claim in zip(outcome.claims, instance["claims"], strict=True):
            for key in ["model", "claim", "verdict", "first_violation", "blame"]:
                assert getattr(own, key) == claim.get(key)
            sides = claim.get("violation") or claim["tightest"]
            assert all(agrees(getattr(own.at, k), sides[k]) for k in ["value", "bound", "ratio"])


def test_the_arrays_are_the_columns_of_the_trace_file():
    outcome = mosoo.validate(instance="b", budget=2000, samples=0)["b"]
    command("validate --instance b --budget 2000 --samples 0 --out .")
    with Path("b.csv").open() as file:
        rows = list(csv.DictReader(file))
    counts = ["t", "depth", "hmax", "expanded", "evaluations"]
    arrays = {name: getattr(outcome.trace, name) for name in counts}
    for prefix, series in [
        ("", outcome),
        *((f"{k}_", v) for k, v in outcome.bounds.items()),
    ]:
        arrays |= {f"{prefix}loss_{j + 1}": series.loss[:, j] for j in range(2)}
        arrays[f"{prefix}epsilon"] = series.epsilon
    arrays |= {f"{name}_depth": series.depth for name, series in outcome.bounds.items()}
    assert len(arrays) == 36
    for name, array in arrays.items():
        np.testing.assert_allclose(array, [float(row[name]) for row in rows], rtol=2e-11)


@pytest.mark.parametrize("reference", ["enclosed", "sampled"])
def test_a_formula_problem_equals_the_command(reference):
    found = mosoo.validate("worked-example", budget=60, samples=500, reference=reference, tolerance=1e-3)
    line = "validate worked-example --budget 60 --samples 500 --tolerance 1e-3 --json"
    assert found.to_json() == command(line, "--reference", reference)
    (outcome,) = found.outcomes.values()
    (printed,) = json.loads(found.to_json())["instances"]
    assert outcome.reference == reference
    assert outcome.epsilon[-1] == pytest.approx(float(printed["epsilon"]), abs=2e-3)
    if reference == "enclosed":
        assert outcome.psi.lo < outcome.psi.hi <= outcome.psi.lo + Decimal("1e-3")
        with pytest.raises(mosoo.UndecidedError):
            assert outcome.psi < (outcome.psi.lo + outcome.psi.hi) / 2


def test_bound_equals_the_command():
    found = mosoo.bound(t=[100, 1e6, "1e7"], target=1e-9, C=Fraction(5, 2), K=np.int64(5), instance="f")
    line = "bound --t 100,1e6,1e7 --target 1e-9 --C 2.5 --K 5 --instance f"
    assert found.to_json(30) == command(line, "--json", "--digits", 30)
    assert (f"{found}\n", found.to_latex()) == (command(line), command(line, "--latex"))
    assert asdict(found.rows[0])["loss"] == found.rows[0].loss  # As pandas reads rows.
    printed = json.loads(found.to_json())
    for own, row in zip(found.rows, printed["rows"], strict=True):
        assert [str(own.t), str(own.hmax), str(own.depth)] == [
            row["t"],
            row["hmax"],
            row["depth"],
        ]
        assert all(map(agrees, [*own.loss, own.epsilon], [*row["loss"], row["epsilon"]]))
    assert [str(own.t) for own in found.targets] == [row["t"] for row in printed["targets"]]
    assert [own.depth.latex for own in found.rates] == [row["depth"]["latex"] for row in printed["rates"]]


def test_what_a_budget_buys_equals_the_command():
    found = mosoo.bound(instance="b", model=["front", "stated"], hmax="t^(1/3)", evaluations=1e4, target="1e-3")
    line = "bound --instance b --model front,stated --hmax t^(1/3) --evaluations 1e4 --target 1e-3 --json"
    printed = json.loads(command(line))
    assert json.loads(found.to_json()) == printed
    assert [(row.t, row.guarantee) for row in found.rows[::2]] == [(512, "proved"), (512, "none")]
    for own, row in zip(found.rows, printed["rows"], strict=True):
        assert str(own.evaluations) == row["evaluations"] and agrees(own.floor, row["floor"])
    assert found.targets[0].evaluations == found.rows[1].evaluations
    assert found.rates[0].in_evaluations.best_p == "1/3"


def test_tune_equals_the_command():
    found = mosoo.tune(instance="g", budget=200, iterations=400)
    printed = json.loads(command("tune --instance g --budget 200 --iterations 400 --json --out ."))
    assert [found.best_in_promise, found.best_in_practice] == [printed["best_in_promise"], printed["best_in_practice"]]
    rows = [row for candidate in found.candidates for row in candidate.rows]
    assert all(agrees(own.epsilon, row["epsilon"]) for own, row in zip(rows, printed["rows"], strict=True))
    assert found.svg() == Path("tune.svg").read_text()


def test_details_bare_figures_and_an_entered_hmax_equal_the_command():
    found = mosoo.tune(instance="b", budget=50, iterations=99, hmax=["ln(t)^2"], model="front")
    line = "tune --instance b --budget 50 --iterations 99 --hmax ln(t)^2 --model front --details --bare --out ."
    assert found.details() == command(line)
    assert (found.write("own", bare=True) / "tune.svg").read_text() == Path("tune.svg").read_text() != found.svg()
    runs = mosoo.validate("algorithm3", instance="e", budget=200, samples=0, by="evaluations")
    assert runs.details() == command(
        "validate algorithm3 --instance e --budget 200 --samples 0 --by evaluations --details --out ."
    )
    assert runs.svg("sharp", losses=True) == Path("sharp.losses.svg").read_text()
    (printed,) = json.loads(runs.to_json())["instances"]
    assert agrees(runs["e"].guaranteed, printed["guaranteed"])
    assert list(runs["e"].ranks) == printed["ranks"] and printed["ranks"][:4] == [0, 1, 0, 1]


@pytest.mark.parametrize("changes", [{}, {"model": "proved"}, {"omega": "2 * rho^0.9"}])
def test_the_optimistic_search_is_judged_as_by_the_command(changes):
    found = mosoo.validate(instance="f", method="optimistic", budget=300, samples=0, by="evaluations", **changes)
    flags = [word for key, value in changes.items() for word in (f"--{key}", value)]
    line = "validate --instance f --method optimistic --budget 300 --samples 0 --by evaluations --out ."
    assert f"{found}\n" == command(line, *flags)
    (model,) = found.models
    assert found.svg(model) == Path(f"{model}.svg").read_text()
    assert found["f"].guarantees == ({"proved": "none"} if "model" in changes else {"optimistic": "proved"})


def test_audit_equals_the_command():
    found = mosoo.audit(instance="f", depth=20, s=[1, 0.25])
    line = "audit --instance f --depth 20 --s 1;1/4"
    assert (found.to_json(), f"{found}\n") == (command(line, "--json"), command(line))
    printed = json.loads(found.to_json())
    for own, check in zip(found.checks, printed["checks"], strict=True):
        for key in ["model", "hypothesis", "verdict", "needed", "checked_to", "reason"]:
            assert getattr(own, key) == check.get(key)
        if witness := check["witness"]:
            assert agrees(own.witness.value, witness["value"])
            assert agrees(own.witness.limit, witness["limit"])
            assert own.witness.cell == tuple(tuple(map(Fraction, side)) for side in witness["cell"])
    for own, best in zip(found.suggestions, printed["suggestions"], strict=True):
        assert all(agrees(getattr(own, key), best[key]) for key in "Cds")


def test_compare_equals_the_command():
    found = mosoo.compare(hmax=ROOTS, instance=["b", "e"], budget=300, by="iterations")
    line = "compare --hmax sqrt(t) --hmax t^(1/3) --instance b,e --budget 300 --by iterations --out ."
    assert (found.to_json(), f"{found}\n") == (command(line, "--json"), command(line))
    assert found.svg() == Path("compare.svg").read_text("utf-8")
    for own, row in zip(found.rows, json.loads(found.to_json())["rows"], strict=True):
        for key in [
            "instance",
            "choice",
            "promise_rank",
            "practice_rank",
            "t",
            "evaluations",
            "flaw",
        ]:
            assert getattr(own, key) == row[key]
        for key in [
            "promised_loss",
            "promised_epsilon",
            "loss",
            "epsilon",
            "tightness",
        ]:
            assert agrees(getattr(own, key), row[key])


def test_falsify_equals_the_command_and_its_case_replays():
    found = mosoo.falsify("stated", trials=200, seed=3, n=1, alpha=[1, 1.0])
    line = "falsify --model stated --trials 200 --seed 3 --n 1 --alpha 1,1 --json --out command"
    printed = json.loads(command(line))
    assert json.loads(found.to_json()) == printed | {"study": None}
    path = found.write("python")
    assert path.read_bytes() == Path(printed["study"]).read_bytes()
    for study in [found, path]:
        (outcome,) = mosoo.validate(study, samples=0).outcomes.values()
        assert outcome.claim("stated", found.claim).at == found.violation
    survivor = mosoo.falsify("proved", trials=20)
    assert (survivor.found, survivor.trials) == (False, 20)
    with pytest.raises(mosoo.MosooError, match="no counterexample"):
        survivor.write("nothing")


@pytest.mark.parametrize("m", [2, 3, 5])
def test_epsilon_and_psi_equal_the_command_and_moocore(m):
    points, reference = np.random.default_rng(m).normal(size=(2, 80, m))
    for name, rows in [("a.txt", points), ("b.txt", reference)]:
        Path(name).write_text("\n".join(" ".join(map(repr, row)) for row in rows.tolist()))

    def printed(line, key):
        return Fraction(json.loads(command(line, "--json", "--digits", 60))["sets"][0][key])

    mask = [j == 1 for j in range(m)]
    value = mosoo.epsilon(points, reference, maximize=mask)
    assert value == printed("indicator a.txt --reference b.txt --maximize 2", "epsilon")
    assert float(value) == pytest.approx(moocore.epsilon_additive(points, reference, maximise=mask))
    assert mosoo.psi(points) == mosoo.psi(points.tolist()) == printed("psi a.txt", "psi")


@pytest.mark.parametrize(
    "optimum",
    [0.21, "0.21", "21/100", Fraction(21, 100), Decimal("0.21"), np.float32(0.21)],
)
def test_numbers_are_read_as_typed(optimum):
    instance = {"name": "mine", "n": 1, "optima": [optimum, 1], "alpha": [1, 1]}
    outcome = mosoo.validate({"instance": [instance]}, budget=9, samples=0)["mine"]
    assert outcome.loss_steps[0].at(0) == Fraction(29, 100)
    assert type(outcome.loss_steps[0].at(0)) is Fraction
    for points in [[[optimum, 0]], np.array([[optimum]]).repeat(2, axis=1)]:
        assert mosoo.epsilon(points, [[0, 0]]) == Fraction(21, 100)


def test_a_model_may_be_a_dict_or_a_path():
    model = {"name": "halving", "rule": "stated", "delta": "2^-h", "C": 2, "d": 0}
    Path("stated").write_text('rule = "stated"\ndelta = "2^-h"\nC = 2\nd = 0')
    rows = mosoo.bound(t=100, instance="a", model=[model, Path("stated"), "proved"]).rows
    assert [row.model for row in rows] == ["halving", "stated", "proved"]
    # The least h with 10 · 2 (h + 1) ≥ 100 is 4.
    assert rows[0].loss == rows[1].loss == (Fraction(1, 16),) * 2


def test_an_enclosure_contains_its_value_and_compares_with_certainty():
    value = mosoo.validate(instance="a", budget=9, samples=0)["a"].loss_steps[0].at(0)
    with localcontext(prec=300):
        true = Decimal("0.5") ** Decimal("1.2")
        lo, hi = value.interval(200)
        assert value.lo < lo < true < hi < value.hi
        assert hi - lo == Decimal("1e-200")
    assert lo < value < hi < np.inf > value
    assert f"{value:.80f}" == f"{true:.80f}"
    assert f"{value:.500f}" == repr(value)
    assert Fraction(lo) < value != 0.435275281648062
    assert (float(value), f"{value:.3f}", str(value)) == (
        float(true),
        "0.435",
        "0.435275281648",
    )


def test_an_enclosure_beyond_every_float_and_decimal_still_contains_its_value():
    tiny = mosoo.bound(t=10**100, instance="b", model="stated").rows[0].loss[0]
    assert tiny.lo == float(tiny) == 0 < tiny < Decimal("1e-900")
    assert tiny.hi > 0
    assert tiny.log10() == pytest.approx(-1.2 * 5e49 * np.log10(3))


@pytest.mark.parametrize(
    ("call", "kind", "words"),
    [
        (lambda: mosoo.validate("papr"), mosoo.MosooError, "did you mean `paper`"),
        (lambda: mosoo.validate(3), TypeError, "a name, a path or a dict"),
        (lambda: mosoo.validate(k=3), TypeError, "unknown keyword 'k'"),
        (lambda: mosoo.validate(K=True), TypeError, "K must be a number"),
        (lambda: mosoo.validate(K=2.5), mosoo.MosooError, "whole number"),
        (lambda: mosoo.validate(seed=-1), mosoo.MosooError, "seed must be a whole"),
        (lambda: mosoo.validate({"instanse": []}), mosoo.MosooError, "`instance`"),
        (lambda: mosoo.bound(t=0.5), mosoo.MosooError, "t must be a whole"),
        (lambda: mosoo.bound(t=0), mosoo.MosooError, "t must be"),
        (lambda: mosoo.bound(target=float("nan")), mosoo.MosooError, "target"),
        (lambda: mosoo.bound().to_json(0), mosoo.MosooError, "digits must be"),
        (lambda: mosoo.compare(hmax=ROOTS, by="time"), mosoo.MosooError, "evaluations"),
        (lambda: mosoo.falsify([]), mosoo.MosooError, "one model"),
        (lambda: mosoo.psi([]), mosoo.MosooError, "one row per point"),
        (lambda: mosoo.psi([[1, 2], [3]]), mosoo.MosooError, "equally long"),
        (lambda: mosoo.psi([["1,5", 2]]), mosoo.MosooError, r"points\[0\]"),
        (lambda: mosoo.psi([[1, 2], [None, 2]]), TypeError, r"points\[1\]"),
        (lambda: mosoo.psi(np.array([[1, np.inf]])), mosoo.MosooError, "not finite"),
        (lambda: mosoo.psi([[1, 2]], maximize=[0, 1]), mosoo.MosooError, "maximize"),
        (lambda: mosoo.epsilon([[1, 2]], [[1]]), mosoo.MosooError, "2 objectives"),
    ],
)
def test_bad_input_is_explained(call, kind, words):
    with pytest.raises(kind, match=words):
        call()


def test_a_notebook_shows_tables_as_text_and_figures_as_images():
    study = {"instance": [{"name": "a", "n": 1, "optima": [0, 1], "alpha": [1, 1]}]}
    page = mosoo.validate(study, budget=50, samples=0)._repr_html_()
    images = [part.split('"')[0] for part in page.split("base64,")[1:]]
    assert [ElementTree.fromstring(b64decode(image)).tag[-3:] for image in images] == ["svg"] * 3
    forecast = mosoo.bound(instance="a", model="stated", hmax="if(t < 9, 1, sqrt(t))")
    shown = ElementTree.fromstring(f"<div>{forecast._repr_html_()}</div>")
    assert " < " in "".join(shown.itertext())
    assert forecast.statements[0].text in "".join(shown.itertext())
    assert shown.find(".//table") is not None


def test_the_notebook_runs():
    notebook = nbformat.read(ROOT / "python/tour.ipynb", as_version=4)
    nbclient.execute(notebook)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("<img" in output.get("data", {}).get("text/html", "") for output in outputs)


@pytest.mark.parametrize("module", [mosoo._jobs, mosoo._fronts, mosoo._optimizer])
def test_the_docstrings_examples_hold(module):
    failed, attempted = doctest.testmod(module)
    assert attempted > failed == 0


def test_the_manuals_examples_hold():
    failed, attempted = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False, encoding="utf-8")
    assert attempted > failed == 0


def test_the_command_has_the_packages_version_and_passes_on_its_status():
    entry = [sys.executable, "-m", "mosoo"]
    version = subprocess.run([*entry, "--version"], capture_output=True, text=True)
    assert version.stdout == f"mosoo {mosoo.__version__}\n"
    assert subprocess.run([*entry, "validate", "counterexample-theorem1", "--strict"]).returncode == 1
    assert subprocess.run([*entry, "validate", "nothing"]).returncode == 2


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
def test_long_work_releases_the_gil_and_stops_at_ctrl_c():
    def interrupt_once_under_way():
        # Only the search can spend this much CPU time, and only without the GIL can it be seen to.
        while time.process_time() < start + 0.5:
            time.sleep(0.02)
        os.kill(os.getpid(), signal.SIGINT)

    start = time.process_time()
    threading.Thread(target=interrupt_once_under_way, daemon=True).start()
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            mosoo.falsify("proved", trials=1e9)
    finally:
        signal.signal(signal.SIGINT, before)
    assert mosoo.falsify("proved", trials=5).trials == 5


def summary(instance):
    return mosoo.validate(instance=instance, budget=50, samples=100).to_json()


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_forked_process_can_run_jobs():
    expected = summary("b")
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(summary, ["b"]).get(300) == expected


RESULTS = {
    "validate": lambda: mosoo.validate("algorithm3", instance="b", budget=60, samples=9),
    "formulas": lambda: mosoo.validate(mosoo.problem("schaffer"), model="coverage", budget=30, samples=0),
    "bound": lambda: mosoo.bound(instance="b", t=[100, 10**30], evaluations=99, target="1e-3"),
    "audit": lambda: mosoo.audit(instance="f", model="stated", depth=5),
    "compare": lambda: mosoo.compare(instance="b", budget=30, points={"mine": [[0.3], [0.6], [0.9]]}),
    "tune": lambda: mosoo.tune(instance="b", budget=15, iterations=20),
    "falsify": lambda: mosoo.falsify("stated", hmax="t^(1/4)", n=1, optima=[0, 0], alpha=1, K=3, trials=3),
    "show": lambda: mosoo.show(instance="f", iterations=5),
    "vary": lambda: mosoo.vary(instance="b", budget=40, hmax="t^p", over={"p": [0.3, 0.5]}),
    "worst_case": lambda: mosoo.worst_case("stated", hmax="t^(1/4)", t=30),
}


@pytest.mark.parametrize("name", RESULTS)
def test_every_result_can_be_pickled(name, tmp_path):
    found = RESULTS[name]()
    copy = pickle.loads(pickle.dumps(found))
    shown = [repr(copy), copy.details(), copy.to_json(), copy._repr_html_()]
    assert copy._report._value is None, "showing the copy needs no new run"
    assert shown == [repr(found), found.details(), found.to_json(), found._repr_html_()]
    assert [str(each) for each in copy.statements] == [each["text"] for each in json.loads(shown[2])["statements"]]
    assert copy.to_json(5) == found.to_json(5)
    if hasattr(found, "write"):
        assert copy.write(tmp_path).exists()
        assert any(tmp_path.iterdir())


def test_a_pickled_enclosure_still_holds_its_value():
    tiny = mosoo.bound(instance="b", model="sharp", t=10**100).rows[0].epsilon
    for value in (tiny, mosoo.validate(instance="b", budget=9, samples=0)["b"].psi):
        copy = pickle.loads(pickle.dumps(value))
        assert [copy.decimal(40, way) for way in ("down", "up")] == [value.decimal(40, way) for way in ("down", "up")]


def test_a_pickled_result_is_not_made_again_from_a_file_that_has_changed(tmp_path):
    study = tmp_path / "mine.toml"
    study.write_text("[[instance]]\nname = 'a'\nn = 1\noptima = [0, 1]\nalpha = 1")
    copy = pickle.loads(pickle.dumps(mosoo.validate(study, budget=9, samples=0)))
    study.write_text(study.read_text().replace("[0, 1]", "[0, 0.5]"))
    assert copy["a"].psi == Fraction(1, 2)
    with pytest.raises(mosoo.MosooError, match="have changed"):
        copy.write(tmp_path)


def test_a_record_has_every_key_of_its_json():
    validation, forecast, audit, contest, tuning = (
        RESULTS[name]() for name in ("validate", "bound", "audit", "compare", "tune")
    )
    outcome, show, variation = validation["b"], RESULTS["show"](), RESULTS["vary"]()
    pairs = [
        (show.cells[0], show, "cells"),
        (variation.rows[0], variation, "rows"),
        (outcome, validation, "instances"),
        *((getattr(forecast, key)[0], forecast, key) for key in ("rows", "targets", "rates", "best")),
        *((getattr(audit, key)[0], audit, key) for key in ("checks", "suggestions")),
        (contest.rows[0], contest, "rows"),
        (tuning.candidates[0].rows[0], tuning, "rows"),
    ]
    for record, result, key in pairs:
        # A number in Python is its own enclosure.
        keys = [name for name in json.loads(result.to_json())[key][0] if not name.endswith("_enclosure")]
        assert [name for name in keys if not hasattr(record, name)] == []
    assert (contest.rows[0].model, contest.rows[0].is_proved) == ("sharp", True)


def test_write_takes_the_flags_for_figures(tmp_path):
    RESULTS["tune"]().write(tmp_path, format="svg,pdf", width="140mm", panels_per_row=1, font_size=9)
    assert 'width="140mm"' in (tmp_path / "tune.svg").read_text()
    assert (tmp_path / "tune.pdf").read_bytes().startswith(b"%PDF")
    with pytest.raises(mosoo.MosooError, match="width"):
        RESULTS["tune"]().write(tmp_path, width="wide")


def test_show_gives_its_cells_as_a_table_and_displays_its_page():
    found = RESULTS["show"]()
    frame = found.to_frame()
    assert list(frame.index) == [cell.id for cell in found.cells]
    assert list(frame["depth"]) == [cell.depth for cell in found.cells]
    assert all(cell.expanded <= cell.due for cell in found.cells if cell.expanded and cell.due)
    assert "<iframe" in found._repr_html_()
    assert found.svg(5).startswith("<svg")
    large = mosoo.show(instance="b", iterations=64)
    assert len(large.to_frame()) > 5000
    assert "There is no page" in large._repr_html_()
