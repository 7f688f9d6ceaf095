"""The questions about a bound, as the commands of the same names ask them."""

import warnings
from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Unpack

from . import _native
from ._errors import MosooError
from ._fronts import Points
from ._handle import Handle
from ._instance import evaluated
from ._numbers import Number, typed
from ._reports import Audit, Contest, Falsification, Forecast, Show, Tuning, Validation, Variation, WorstCase
from ._studies import (
    MODEL_KEYS,
    Changes,
    Constants,
    Model,
    Numbers,
    Pins,
    SharedChanges,
    Study,
    flag,
    given,
    several,
    study_handle,
)


def validate(
    study: Study = "paper",
    *,
    samples: Number = 1_000_000,
    seed: Number = 0,
    reference: str = "enclosed",
    tolerance: Number = 1e-6,
    by: str = "iterations",
    **changes: Unpack[Changes],
) -> Validation:
    """Run a study, and judge every bound at every iteration.

    Args:
        study: A built-in name, a path, a dict with the keys of a study file, or a
            result of `falsify` or `worst_case`.
        samples: The number of uniform samples behind the estimate of Ψ; 0 for none.
        seed: The seed of the samples.
        reference: What formulas are measured against: "enclosed", which is certified,
            or "sampled", which is the paper's way and an estimate.
        tolerance: How wide the enclosures for formulas may be. A wider one is reported
            as a `RuntimeWarning`.
        by: The x axis of the figures: "iterations", or "evaluations" with the floor.
        **changes: The command's flags. `instance` and `model` narrow the study, and a
            model may be a dict with the keys of a model file. `K`, `hmax`, `budget`,
            `iterations`, `start`, `ties`, `select` and `split` change the search.
            `delta`, `C`, `d`, `s`, `beta` and `omega` change every model, and each is
            one formula or a list with one per objective.

    >>> found = validate("counterexample-theorem1")
    >>> (outcome,) = found.outcomes.values()
    >>> outcome.claim("stated", "loss").at.value
    Fraction(1, 54)
    """
    loaded = study_handle(study, given(changes, Changes.__annotations__))
    options = typed("samples", samples), typed("seed", seed), reference, typed("tolerance", tolerance), by
    found = Validation._of(Handle("validate", loaded, *options))
    for name, outcome in found.outcomes.items():
        for text in outcome.warnings:
            warnings.warn(f"{name}: {text}", RuntimeWarning, stacklevel=2)
    return found


def bound(
    study: Study = "algorithm3",
    *,
    t: Numbers | None = None,
    target: Number | None = None,
    evaluations: Numbers = (),
    **changes: Unpack[Changes],
) -> Forecast:
    """Evaluate the bounds with no run. `study` and `changes` are as for `validate`.

    Args:
        t: One number of iterations or several, which may be huge, as 10**100 is. The
            default is 1000, unless there is a target or a budget.
        target: A loss, and under `front` an ε, for which to find the least t from which
            it is promised and the evaluations that suffice.
        evaluations: One budget or several, for which to find what each is sure to buy.

    >>> bound(t=1e30, instance="b", model="stated").rows[0].depth
    499999999999999
    """
    budgets = [typed("evaluations", each) for each in several(evaluations)]
    if t is None:
        t = [1000] if target is None and not budgets else []
    loaded, times = (
        study_handle(study, given(changes, Changes.__annotations__)),
        [typed("t", each) for each in several(t)],
    )
    return Forecast._of(Handle("bound", loaded, times, budgets, None if target is None else typed("target", target)))


def audit(study: Study = "paper", *, depth: Number = 100, **changes: Unpack[Changes]) -> Audit:
    """Check whether each model's δ, C, d and s are admissible on each instance.

    `study` and `changes` are as for `validate`. What cannot be proved for all depths is
    checked to `depth`.

    >>> audit(instance="f", model="stated").all_pass
    False
    """
    loaded = study_handle(study, given(changes, Changes.__annotations__))
    return Audit._of(Handle("audit", loaded, typed("depth", depth)))


class _RaceChanges(Constants, total=False):
    method: str | Sequence[str]
    K: Numbers
    select: str | Sequence[str]
    split: str | Sequence[str]
    iterations: Number
    start: str
    ties: str
    on_failure: str
    budget: Number
    instance: str | Sequence[str]
    model: Model | Sequence[Model]


def compare(
    study: Study = "algorithm1",
    *,
    hmax: Numbers = (),
    delta: Number | Sequence[Numbers] = (),
    points: Mapping[str, Points | str | PathLike[str]] | None = None,
    by: str = "evaluations",
    seed: Number = 0,
    **changes: Unpack[_RaceChanges],
) -> Contest:
    """Rank every combination of an hmax, a δ and a model, in promise and in practice.

    `study` and `changes` are as for `validate`. The default is the study of Algorithm 3,
    under its other name. With no `model`, promises are ranked by the best proved bound on ε.
    `K`, `method`, `select` and `split` may be lists, and are then compared too.

    Args:
        hmax: The depth limits to compare.
        delta: The choices of δ. Each is a formula, or a list with one per objective.
        points: For the name of each other solver, the points x that it evaluated, in order: an
            array, a data frame or a file. A row may go on with its f, which is only checked.
        by: What the choices get equally much of: "evaluations" or "iterations".
        seed: The seed of any sampling.

    >>> list(compare(hmax=["sqrt(t)", "t^(1/3)"], instance="b", budget=200).choices)
    ['hmax = sqrt(t)', 'hmax = t^(1/3)']
    """
    chosen = given(changes, SharedChanges.__annotations__)
    # A lone method is set as the study loads, before its models are chosen.
    keys: list[str] = [key for key in ("method", "K", "select", "split") if key in chosen]
    raced = {key: several(chosen.pop(key)) for key in keys if len(several(chosen[key])) != 1}
    chosen |= {key: several(chosen[key])[0] for key in keys if key in chosen}
    raced |= {key: [chosen.pop(key)] for key in Constants.__annotations__ if key in chosen}
    raced |= {"hmax": several(hmax), "delta": several(delta)}
    settings = [(key, [flag(key, value) for value in values]) for key, values in raced.items()]
    tables = [(name, evaluated(name, table)) for name, table in (points or {}).items()]
    loaded, names_models = study_handle(study, chosen), bool(several(chosen.get("model", ())))
    return Contest._of(Handle("compare", loaded, settings, tables, names_models, by, typed("seed", seed)))


class _TuningChanges(SharedChanges, total=False):
    delta: Numbers


def tune(
    study: Study = "algorithm3", *, hmax: Numbers | None = None, seed: Number = 0, **changes: Unpack[_TuningChanges]
) -> Tuning:
    """Find the hmax that suits a budget, in promise and in practice, among a·t^p and the constant limits.

    `study` and `changes` are as for `validate`; `budget` is the one to tune for. Promises are the best proved
    bounds on ε, or those of `model` if it is given.

    Args:
        hmax: One formula of your own or several, to rank among the others.

    >>> found = tune(instance="b", budget=100, iterations=200)
    >>> found.best_in_practice in [each.hmax for each in found.candidates]
    True
    """
    chosen = given(changes, Changes.__annotations__)
    limits = [] if hmax is None else [flag("hmax", each) for each in several(hmax)]
    names_models = bool(several(chosen.get("model", ())))
    return Tuning._of(Handle("tune", study_handle(study, chosen), limits, names_models, typed("seed", seed)))


def falsify(model: Model, *, trials: Number = 100_000, seed: Number = 0, **pins: Unpack[Pins]) -> Falsification:
    """Search small problems for one on which a model's hypotheses pass, yet it fails.

    Args:
        model: A built-in name, a path, or a dict with the keys of a model file.
        trials: The most cases to try.
        seed: The seed of the cases.
        **pins: `n`, `optima`, `alpha`, `norm` and any setting of the search are held fixed.
            `delta`, `C`, `d`, `s`, `beta` and `omega` change the model.

    >>> validate(falsify("stated")).all_hold
    False
    """
    models = several(model)
    if len(models) != 1:
        raise MosooError(f"falsify takes one model, not {len(models)}")
    fixed = given(pins, Pins.__annotations__)
    changes = {key: fixed.pop(key) for key in MODEL_KEYS if key in fixed}
    # Any study will do to carry the model through its changes.
    loaded = study_handle("algorithm1", {"model": models, **changes})
    flags = [(key, flag(key, value)) for key, value in fixed.items()]
    return Falsification._of(Handle("falsify", loaded, flags, typed("trials", trials), typed("seed", seed)))


def worst_case(
    model: Model | None = None,
    *,
    hmax: Number = "sqrt(t)",
    t: Number = 1_000_000,
    K: Number = 3,
    C: Number | None = None,
    d: Number | None = None,
    delta: Number | None = None,
) -> WorstCase:
    """Find the least depth that MO-SOO reaches on a whole class of problems, and a problem that holds it there.

    The class has at most C δ^(−d) near-optimal cells at each depth, among them the optimal one.

    Args:
        model: A built-in name, a path, or a dict with the keys of a model file. Its bound
            on the loss is proved or refuted, and it gives the defaults of `C`, `d` and `delta`.
        hmax: The depth limit, as a formula of t.
        t: The last iteration, up to 2e7.
        K: The number of parts of a cut, which must be odd.
        C: The constant of the count. It is needed unless the model has one.
        d: The near-optimality dimension; by default 0.
        delta: δ, as a formula of h; by default the radius of a cell.

    >>> worst_case(hmax="t^(1/3)", C=2, t=1000).depth
    10
    >>> worst_case("stated", hmax="t^(1/4)", t=100).ruling.paper_violation.t
    16
    """
    changes = {"model": ["sharp" if model is None else model], "hmax": hmax, "K": K, "C": C, "d": d, "delta": delta}
    # Any study will do to carry the search and the model through the changes.
    loaded = study_handle("algorithm3", given(changes, changes))
    return WorstCase._of(Handle("worst_case", loaded, typed("t", t), model is not None))


def show(study: Study = "algorithm3", *, objective: Number = 0, **changes: Unpack[Changes]) -> Show:
    """Run one instance, and give its cells with their ranks, and a page that steps through the run.

    `study` and `changes` are as for `validate`. The run has 12 iterations unless `iterations` is set.

    Args:
        objective: The objective whose near-optimal cells are shaded, from 0.

    >>> root = show(instance="b", iterations=3).cells[0]
    >>> root.depth, root.rank, root.due, root.expanded
    (0, 0, 1, 1)
    """
    loaded = study_handle(study, given(changes, Changes.__annotations__))
    return Show._of(Handle("show", loaded, typed("objective", objective)))


def vary(
    study: Study = "algorithm3",
    *,
    over: str | Mapping[str, Numbers],
    repeats: Number | None = None,
    seed: Number = 0,
    tolerance: Number = 1e-6,
    **changes: Unpack[Changes],
) -> Variation:
    """Give ε and its bounds against one parameter. `study` and `changes` are as for `validate`.

    Args:
        over: A name with its values, as "K=2..5" or {"K": range(2, 6)}. The name is K, budget, t, n, alpha,
            distance, samples, or a constant in hmax, in δ or under `define`.
        repeats: How often the samples are drawn, over `samples`. The default is 9.
        seed: The seed of the first of them.
        tolerance: How wide the enclosures for formulas may be.

    >>> [row.evaluations for row in vary(instance="b", over={"budget": [11, 101]}).rows]
    [11, 101]
    """
    if isinstance(over, Mapping):
        if len(over) != 1:
            raise MosooError(f"over takes one name, not {len(over)}", key="over")
        ((name, values),) = over.items()
        over = f"{name}={','.join(typed(name, value) for value in several(values))}"
    chosen = given(changes, Changes.__annotations__)
    for key in {"hmax", "delta"} & chosen.keys():
        chosen[key] = _native.define_in(over, ";".join(typed(key, each) for each in several(chosen[key])))
    options = None if repeats is None else typed("repeats", repeats), typed("seed", seed), typed("tolerance", tolerance)
    return Variation._of(Handle("vary", study_handle(study, chosen), over, *options))
