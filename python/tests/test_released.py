"""What releases d1edff9, b64be43 and 6a73754 of the package made public, which every later one keeps."""

import dataclasses
import inspect
import json
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import get_args, get_type_hints

import pytest

import mosoo

STORED = Path(__file__).parents[2] / "tests" / "data" / "released" / "d1edff9"

# Each lambda has the parameters and defaults of the function that it is listed under.
SIGNATURES = {
    "validate": lambda study="paper", *, samples=10**6, seed=0, reference="enclosed", tolerance=1e-6: ...,
    "bound": lambda study="algorithm1", *, t=None, target=None: ...,
    "audit": lambda study="paper", *, depth=100: ...,
    "compare": lambda study="algorithm1", *, hmax=(), delta=(), by="evaluations", seed=0: ...,
    "falsify": lambda model, *, trials=10**5, seed=0: ...,
    "epsilon": lambda points, reference, *, maximize=False: ...,
    "psi": lambda points, *, maximize=False: ...,
    "minimize": lambda f, bounds=None, *, budget, vectorized=False, executor=None, chunk_size=None: ...,
    "unfinished": lambda: ...,
    "Optimizer.__init__": lambda self, bounds, *, budget: ...,
    "Optimizer.ask": lambda self: ...,
    "Optimizer.tell": lambda self, values: ...,
    "Optimizer.run": lambda self, f, *, vectorized=False, executor=None, chunk_size=None: ...,
    "Optimizer.result": lambda self: ...,
    "Enclosure.interval": lambda self, digits: ...,
    "Enclosure.decimal": lambda self, digits=12, rounding="nearest": ...,
    "Enclosure.log10": lambda self: ...,
    "Steps.at": lambda self, t: ...,
    "Outcome.claim": lambda self, model, claim: ...,
    "Validation.svg": lambda self, model: ...,
    "Validation.write": lambda self, folder, digits=12: ...,
    "Forecast.to_latex": lambda self: ...,
    "Contest.svg": lambda self: ...,
    "Contest.write": lambda self, folder, digits=12: ...,
    "Falsification.write": lambda self, folder: ...,
    **{
        f"{report}.to_json": lambda self, digits=12: ...
        for report in ("Validation", "Forecast", "Audit", "Contest", "Falsification")
    },
}

SEARCH = "K iterations start ties select split"
CHANGES = f"{SEARCH} budget C d s beta omega"
KEYWORDS = {
    "validate": f"{CHANGES} instance model hmax delta",
    "bound": f"{CHANGES} instance model hmax delta",
    "audit": f"{CHANGES} instance model hmax delta",
    "compare": f"{CHANGES} instance model",
    "falsify": f"{CHANGES} hmax delta n optima alpha",
    "minimize": f"{SEARCH} hmax",
    "Optimizer.__init__": f"{SEARCH} hmax",
}

FIELDS = {
    "Arrival": "instance model t certain_until reason",
    "Audit": "checks suggestions all_pass",
    "Check": "instance model hypothesis verdict needed checked_to witness reason",
    "Claim": "model claim verdict first_violation at reason blame failed_hypotheses",
    "Comparison": "t objective value bound ratio",
    "Contest": "rows choices",
    "Equation": "text latex",
    "Falsification": "claim violation trials iterations excused undecided skipped",
    "Forecast": "rows targets rates",
    "Limits": "depth loss epsilon",
    "Outcome": "name reference warnings psi psi_sampled trace claims loss_steps epsilon_steps bound_steps",
    "Promise": "instance model t hmax depth loss epsilon reason",
    "Rates": "instance model closed_form depth loss best_p",
    "Result": "x f all_x all_f trace",
    "Series": "depth loss epsilon",
    "Standing": "instance choice promise_rank practice_rank t evaluations promised_loss promised_epsilon loss epsilon "
    "tightness flaw",
    "Steps": "changes",
    "Suggestion": "instance model objective delta C d s",
    "Trace": "t depth hmax expanded evaluations cut_short stop",
    "Validation": "outcomes all_hold",
    "Witness": "objective depth cell value limit text",
}

# Release b64be43 added these, and fields at the end of the records above.
SIGNATURES_ADDED = {
    "validate": lambda study="paper", *, by="iterations": ...,
    "bound": lambda study="algorithm1", *, evaluations=(): ...,
    "tune": lambda study="algorithm1", *, seed=0: ...,
    "problem": lambda name, *, n=None, m=None: ...,
    "epsilon": lambda points, reference, *, normalize=False: ...,
    "psi": lambda points, *, normalize=False, reference=None: ...,
    "MosooError.__init__": lambda self, message="", kind="invalid", key=None, value=None: ...,
    "Falsification.to_coq": lambda self: ...,
    "Tuning.svg": lambda self: ...,
    "Tuning.to_json": lambda self, digits=12: ...,
    "Tuning.write": lambda self, folder, digits=12: ...,
}

KEYWORDS_ADDED = {
    **dict.fromkeys(("validate", "bound", "audit", "compare", "falsify"), "method"),
    **dict.fromkeys(("minimize", "Optimizer.__init__"), "method omega"),
    "tune": f"{CHANGES} method instance model hmax delta",
}

FIELDS_ADDED = {
    "Arrival": "guarantee assumed evaluations",
    "Candidate": "hmax promise_rank practice_rank rows",
    "EvaluationRates": "depth loss epsilon best_p",
    "Falsification": "blame",
    "Outcome": "floor guarantees",
    "Promise": "guarantee assumed failed_hypotheses evaluations floor",
    "Rates": "epsilon in_evaluations",
    "Result": "certificate warning",
    "Tuning": "best_in_promise best_in_practice candidates",
    "TuningRow": "instance t promised_epsilon epsilon evaluations promise_rank practice_rank",
}

# Release 6a73754 added these.
SIGNATURES_6A73754 = {
    "compare": lambda study="algorithm1", *, points=None: ...,
    "tune": lambda study="algorithm1", *, hmax=None: ...,
    "worst_case": lambda model=None, *, hmax="sqrt(t)", t=10**6, K=3, C=None, d=None, delta=None: ...,
    "Instance.__init__": lambda self, study, name=None: ...,
    "Instance.__call__": lambda self, x: ...,
    "Validation.svg": lambda self, model, *, losses=False: ...,
    "Contest.svg": lambda self, *, losses=False: ...,
    "WorstCase.svg": lambda self: ...,
    "WorstCase.to_json": lambda self, digits=12: ...,
    **{
        f"{report}.write": lambda self, folder, digits=12, *, bare=False: ...
        for report in ("Validation", "Contest", "Tuning", "WorstCase")
    },
    **{f"{report}.details": lambda self: ... for report in ("Validation", "Forecast", "Audit", "Contest", "Tuning")},
}

KEYWORDS_6A73754 = dict.fromkeys(KEYWORDS_ADDED, "on_failure")

FIELDS_6A73754 = {
    "Arrival": "iterations_needed beyond_limits",
    "Contest": "solvers",
    "Outcome": "guaranteed ranks",
    "Promise": "iterations_needed beyond_limits",
    "Ruling": "verdict proved_until violation paper_violation",
    "Solver": "evaluations practice_rank epsilon_steps loss_steps",
    "WorstCase": "t depths loss attained_until witness ruling",
    "WorstProblem": "t depths loss",
}


def item(name):
    owner, _, method = name.partition(".")
    assert owner in mosoo.__all__
    return getattr(getattr(mosoo, owner), method) if method else getattr(mosoo, owner)


@pytest.mark.parametrize(
    ("name", "released"), [*SIGNATURES.items(), *SIGNATURES_ADDED.items(), *SIGNATURES_6A73754.items()]
)
def test_a_released_call_means_the_same(name, released):
    now = dict(inspect.signature(item(name)).parameters)
    order = list(now)
    for place, then in enumerate(inspect.signature(released).parameters.values()):
        parameter = now.pop(then.name)
        assert parameter.kind in (then.kind, then.POSITIONAL_OR_KEYWORD)
        assert then.kind == then.KEYWORD_ONLY or order[place] == then.name
        # The study has two names.
        default = "algorithm1" if parameter.default == "algorithm3" else parameter.default
        assert then.default in (then.empty, default)
    assert all(new.default is not new.empty or new.kind == new.VAR_KEYWORD for new in now.values())


@pytest.mark.parametrize(("name", "released"), [*KEYWORDS.items(), *KEYWORDS_ADDED.items(), *KEYWORDS_6A73754.items()])
def test_the_keywords_are_kept(name, released):
    *named, rest = inspect.signature(item(name)).parameters
    (keywords,) = get_args(get_type_hints(item(name))[rest])
    assert set(released.split()) <= {*named, *keywords.__annotations__}


@pytest.mark.parametrize("name", FIELDS | FIELDS_ADDED | FIELDS_6A73754)
def test_a_record_keeps_its_fields_in_order(name):
    then = " ".join(fields.get(name, "") for fields in (FIELDS, FIELDS_ADDED, FIELDS_6A73754)).split()
    assert [field.name for field in dataclasses.fields(item(name)) if field.name[0] != "_"][: len(then)] == then


def test_errors_keep_their_bases():
    assert issubclass(item("MosooError"), ValueError)
    assert issubclass(item("UndecidedError"), ArithmeticError)
    with pytest.raises(mosoo.MosooError):
        mosoo.validate("no-such-study")
    with pytest.raises(mosoo.MosooError) as refusal:
        mosoo.validate(start="top")
    assert (refusal.value.kind, refusal.value.key, refusal.value.value) == ("unknown-name", "start", "top")


def test_results_keep_their_types_and_properties():
    validation = mosoo.validate(STORED / "input" / "family.toml", samples=100, seed=7)
    assert (list(validation), validation.models) == (["line", "square"], ["own-count", "own-omega"])
    line = validation["line"]
    assert (line.loss.shape, line.epsilon.shape, line.bounds["own-omega"].loss.shape) == ((7, 2), (7,), (7, 2))
    assert len(line.trace) == 7
    assert {type(sentence) for sentence in validation.summary} == {str}

    epsilon = line.epsilon_steps.at(7)
    stored = json.loads((STORED / "output" / "validate-family.json").read_text())["instances"][0]["epsilon"]
    assert isinstance(epsilon, item("Enclosure"))
    assert (epsilon.decimal(20), float(epsilon)) == (stored, pytest.approx(float(stored)))
    assert (type(epsilon.lo), type(epsilon.hi)) == (Decimal, Decimal)
    assert (epsilon < 1, epsilon <= 1, epsilon > 1, epsilon >= 1) == (True, True, False, False)

    assert mosoo.epsilon([[0.3, 0.1]], [[0.1, 0.1]]) == Fraction(1, 5)
    assert isinstance(mosoo.psi([[0, 1], [1, 0]]), Fraction)
    assert mosoo.minimize(lambda x: [x[0], -x[0]], [(0, 1)], budget=9).evaluations == 9
    assert mosoo.falsify("proved", trials=1).found is False
    assert isinstance(mosoo.__version__, str)
    assert mosoo.problem("dtlz2", m=4)["instance"] == [{"problem": "dtlz2", "m": 4}]


def test_the_assessment_keeps_its_flags():
    command = [sys.executable, "-m", "mosoo.assessment", "--help"]
    words = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    flags = "solvers dimensions seeds functions budget-factor workers only summary"
    assert {f"--{flag}" for flag in flags.split()} <= set(words)
