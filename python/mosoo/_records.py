"""The parts of a result, with the fields of its JSON. Objectives are numbered from 0, as Python indexes them."""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass
from fractions import Fraction
from functools import cache, cached_property
from math import inf, nan
from typing import Any, Generic, TypeVar, get_args, get_origin

import numpy as np

from ._numbers import Exact, Floats, Integers

T = TypeVar("T")


def from_record(kind: type[T], record: Mapping[str, Any], **given: object) -> T:
    """Make a dataclass. Each field that is not `given` comes from the key of its name."""
    shapes = (shape for shape in _shapes(kind) if shape[0] not in given)  # type: ignore[arg-type]
    return kind(**{name: _part(record.get(name), inner, is_list) for name, inner, is_list in shapes}, **given)


@cache
def _shapes(kind: Any) -> list[tuple[str, Any, bool]]:
    """Give each field's name, the dataclass that it holds if there is one, and whether it is a tuple."""
    types = ((each.name, each.type) for each in fields(kind))
    return [
        (name, next(filter(is_dataclass, (hint, *get_args(hint))), None), get_origin(hint) is tuple)
        for name, hint in types
    ]


def _part(value: Any, kind: Any, is_list: bool) -> object:
    if is_list:
        return tuple(_part(each, kind, False) for each in value or ())
    return from_record(kind, value) if kind and value is not None else value


@dataclass(frozen=True)
class Statement:
    """One finding. It prints as its sentence, which is made from its `values`."""

    kind: str
    text: str
    scope: Mapping[str, Any] = field(repr=False)
    """The `instances`, the `evaluations` or `iterations`, and what is `assumed`."""
    values: Mapping[str, Any] = field(repr=False)

    def __str__(self) -> str:
        return self.text


@dataclass(frozen=True, eq=False)
class Trace:
    """A run, with one entry per iteration in each array: iteration t is at t − 1."""

    t: Integers = field(repr=False)
    depth: Integers = field(repr=False)
    hmax: Integers = field(repr=False)
    expanded: Integers = field(repr=False)
    evaluations: Integers = field(repr=False)
    cut_short: bool
    """Whether the budget cut the last iteration short. No claim is judged on it."""
    stop: str | None
    """Why the run ended, such as "budget"; None while it goes on."""

    def __len__(self) -> int:
        return len(self.t)


def unpack_trace(table: bytes, cut_short: bool, stop: str | None) -> Trace:
    """Read rows of four 64-bit integers."""
    columns = np.frombuffer(table, np.int64).reshape(-1, 4).T.copy()
    depth, hmax, expanded, evaluations = columns
    t = np.arange(1, len(depth) + 1, dtype=np.int64)
    return Trace(t, depth, hmax, expanded, evaluations, cut_short, stop)


@dataclass(frozen=True, eq=False)
class Steps(Generic[T]):
    """An exact quantity over a run, as pairs (t, value) wherever it changes."""

    changes: tuple[tuple[int, T], ...]

    def at(self, t: int) -> T:
        """Give the value after iteration `t`, or after the last if `t` is later."""
        index = bisect_right(self.changes, t, key=lambda change: change[0])
        if index == 0:
            raise LookupError(f"there is no value at t = {t}")
        return self.changes[index - 1][1]

    def _floats(self, t: Integers, part: Callable[[T], Exact | int | None]) -> Floats:
        values = [nan, *(_to_float(part(value)) for _, value in self.changes)]
        starts = [start for start, _ in self.changes]
        return np.array(values, np.float64)[np.searchsorted(starts, t, side="right")]


def _to_float(value: Exact | int | None) -> float:
    try:
        return nan if value is None else float(value)
    except OverflowError:
        return inf  # No depth, measure or bound is hugely negative.


@dataclass(frozen=True)
class Limits:
    """A model's depth ĥ, and its bounds on each loss and, if it has one, on ε."""

    depth: int
    loss: tuple[Exact, ...]
    epsilon: Exact | None


@dataclass(frozen=True, eq=False)
class Series:
    """A model's `Limits` at every iteration, in floats; NaN where there is no bound."""

    depth: Floats
    loss: Floats
    epsilon: Floats


@dataclass(frozen=True)
class Comparison:
    """The two sides of a claim `value ≤ bound` at one iteration, and their ratio."""

    t: int
    objective: int | None
    value: Exact
    bound: Exact
    ratio: Exact | None


@dataclass(frozen=True)
class Claim:
    """One claim on one run."""

    model: str | None
    """None for the lemmas."""
    claim: str
    """One of "loss", "epsilon", "lemma1" and "lemma2"."""
    verdict: str
    """One of "holds", "violated", "undecided" and "not-applicable"."""
    first_violation: int | None
    at: Comparison | None
    """Where it first fails or is undecided; if it holds, where it is tightest."""
    reason: str | None
    """Why it does not apply."""
    blame: str | None
    """For a model's violated claim: "hypothesis", "theorem", "conjecture", "mosoo" or "unknown"."""
    failed_hypotheses: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Outcome:
    """What `validate` found on one instance.

    `loss`, `epsilon` and `bounds` are floats for drawing, aligned with `trace.t`. The
    exact values behind them, which alone decide verdicts, are in the `_steps` fields.
    """

    name: str
    reference: str
    """What the measures were taken against: "exact", "enclosed" or "sampled". Against
    samples they are estimates, whatever their type, and so are the verdicts."""
    warnings: tuple[str, ...]
    """A sentence for each enclosure that is wider than the tolerance."""
    psi: Exact | None
    psi_sampled: float | None
    trace: Trace
    claims: tuple[Claim, ...] = field(repr=False)
    loss_steps: tuple[Steps[Exact], ...] = field(repr=False)
    epsilon_steps: Steps[Exact] = field(repr=False)
    bound_steps: Mapping[str, Steps[Limits]] = field(repr=False)
    floor: Exact | None = None
    """A lower bound on the ε of any solver with as many evaluations, where one is known."""
    guarantees: Mapping[str, str] = field(default_factory=dict, repr=False)
    """How far each model's last bounds can be relied on: "proved", "assumed" or "none"."""
    guaranteed: Exact | None = None
    """The least proved bound on the final ε."""
    ranks: tuple[int, ...] = field(default=(), repr=False)
    """The ranks of `sharp` from depth 0: how many cells of a depth may beat one that it follows."""
    arithmetic: str = field(default="exact", repr=False)
    estimate: bool = field(default=False, repr=False)
    reference_samples: int | None = field(default=None, repr=False)
    iterations: int = field(default=0, repr=False)
    evaluations: int = field(default=0, repr=False)
    last_iteration_complete: bool = field(default=True, repr=False)
    longest_sweep: int = field(default=0, repr=False)
    stop: str | None = field(default=None, repr=False)
    unproved_ties: int = field(default=0, repr=False)

    def claim(self, model: str | None, claim: str) -> Claim:
        """Give a model's claim, as in ("stated", "loss"), or (None, "lemma1")."""
        known = {(each.model, each.claim): each for each in self.claims}
        if (model, claim) not in known:
            raise KeyError(f"no claim {(model, claim)}; there are {list(known)}")
        return known[model, claim]

    @cached_property
    def loss(self) -> Floats:
        """The losses, with a row per iteration and a column per objective."""
        columns = [steps._floats(self.trace.t, _itself) for steps in self.loss_steps]
        return np.array(columns).reshape(len(columns), len(self.trace)).T

    @cached_property
    def epsilon(self) -> Floats:
        """The additive ε against the front, at every iteration."""
        return self.epsilon_steps._floats(self.trace.t, _itself)

    @cached_property
    def bounds(self) -> Mapping[str, Series]:
        """Each model's bounds at every iteration."""
        return {name: self._series(steps) for name, steps in self.bound_steps.items()}

    def _series(self, steps: Steps[Limits]) -> Series:
        def loss(j: int) -> Floats:
            return steps._floats(self.trace.t, lambda limits: limits.loss[j])

        return Series(
            steps._floats(self.trace.t, lambda limits: limits.depth),
            np.array([loss(j) for j in range(len(self.loss_steps))]).T,
            steps._floats(self.trace.t, lambda limits: limits.epsilon),
        )


def _itself(value: Exact) -> Exact:
    return value


@dataclass(frozen=True)
class Promise:
    """What a model promises after `t` iterations, or the `reason` why it does not."""

    instance: str
    model: str
    t: int
    hmax: int | None
    depth: int | None
    loss: tuple[Exact, ...]
    epsilon: Exact | None
    reason: str | None
    guarantee: str = "none"
    """One of "proved", "assumed" (a proved rule, if the hypotheses in `assumed` hold) or "none"."""
    assumed: tuple[str, ...] = ()
    failed_hypotheses: tuple[str, ...] = ()
    evaluations: int | None = None
    """The budget that buys these iterations, or that suffices for the target."""
    floor: Exact | None = None
    """A lower bound on the ε of any solver with these evaluations, where one is known."""
    iterations_needed: int | None = None
    """The `iterations` that a run with these evaluations must be given, if its own limit would end it sooner."""
    beyond_limits: str | None = None
    """Why mosoo itself cannot be sure to carry out that run, if it cannot."""
    working: Mapping[str, Any] | None = field(default=None, repr=False, compare=False)
    """The steps from t to the depth, with the keys of the JSON."""


@dataclass(frozen=True)
class BestBound:
    """The best that the most reliable models give on one instance, by some t. `loss` bounds every loss."""

    instance: str
    question: str
    """What was asked: "t", "evaluations" or "target"."""
    model: str | None
    t: int | None
    depth: int | None
    loss: Exact | None
    epsilon: Exact | None
    guarantee: str
    assumed: tuple[str, ...]
    evaluations: int | None
    iterations_needed: int | None
    beyond_limits: str | None


@dataclass(frozen=True)
class Arrival:
    """The `t` from which the target is promised, or the `reason` why there is none."""

    instance: str
    model: str
    t: int | None
    certain_until: int | None
    """The last t that is vouched for; None if the promise is for good."""
    reason: str | None
    guarantee: str = "none"
    """One of "proved", "assumed" (a proved rule, if the hypotheses in `assumed` hold) or "none"."""
    assumed: tuple[str, ...] = ()
    evaluations: int | None = None
    """The evaluations that suffice."""
    iterations_needed: int | None = None
    """The `iterations` that a run with these evaluations must be given, if its own limit would end it sooner."""
    beyond_limits: str | None = None
    """Why mosoo itself cannot be sure to carry out that run, if it cannot."""
    target: Exact | None = None
    covers_epsilon: bool = False
    """Whether the target is promised for ε too, and not for the loss alone."""


@dataclass(frozen=True)
class Equation:
    """A formula, as plain text and in LaTeX."""

    text: str
    latex: str

    def _repr_latex_(self) -> str:
        return f"${self.latex}$"


@dataclass(frozen=True)
class EvaluationRates:
    """How a bound behaves as the budget v grows, and the best p on that clock."""

    depth: Equation
    loss: tuple[Equation, ...]
    epsilon: Equation | None
    best_p: str


@dataclass(frozen=True)
class Rates:
    """A bound's closed form, its growth with t, and the best p for hmax = t^p."""

    instance: str
    model: str
    closed_form: tuple[Equation, ...]
    depth: Equation
    loss: tuple[Equation, ...]
    best_p: str
    epsilon: Equation | None = None
    in_evaluations: EvaluationRates | None = None


@dataclass(frozen=True)
class Witness:
    """A case in which `value` exceeds the `limit` that a hypothesis sets."""

    objective: int
    depth: int | None
    cell: tuple[tuple[Fraction, Fraction], ...]
    value: Exact
    limit: Exact
    text: str


@dataclass(frozen=True)
class Check:
    """What is known of one hypothesis of one model on one instance."""

    instance: str
    model: str
    hypothesis: str
    verdict: str
    """One of "proved", "checked", "violated", "undecided" and "not-applicable"."""
    needed: bool
    """Whether the model's rule rests on it."""
    checked_to: int | None
    witness: Witness | None
    reason: str | None


@dataclass(frozen=True)
class Suggestion:
    """The least δ for an objective, and the best C, d and s for the model's own δ."""

    instance: str
    model: str
    objective: int
    delta: str
    C: Exact | None
    d: Exact | None
    s: Exact | None


@dataclass(frozen=True)
class Standing:
    """How one choice did on one instance. Ranks start at 1; a loss is the largest."""

    instance: str
    choice: str
    promise_rank: int
    practice_rank: int
    t: int
    evaluations: int
    promised_loss: Exact | None
    promised_epsilon: Exact | None
    loss: Exact
    epsilon: Exact
    tightness: Exact | None
    """The measured loss over the promised one."""
    flaw: str | None
    """Why the promise cannot be relied on."""
    model: str | None = None
    """The model that makes the promise."""
    is_proved: bool = False
    final_evaluations: int | None = None
    final_epsilon: Exact | None = None
    """Beside other solvers, these two are about the whole run."""


@dataclass(frozen=True)
class TuningRow:
    """How one hmax did on one instance. Ranks start at 1."""

    instance: str
    t: int | None
    """The iterations that the budget is sure to complete, if anything is promised."""
    promised_epsilon: Exact | None
    epsilon: Exact
    evaluations: int
    promise_rank: int
    practice_rank: int
    hmax: str = ""


@dataclass(frozen=True)
class Candidate:
    """One hmax that `tune` tried, with its ranks over all instances."""

    hmax: str
    promise_rank: int
    practice_rank: int
    rows: tuple[TuningRow, ...]


@dataclass(frozen=True)
class WorstProblem:
    """The run of the witness of `worst_case`, for `t` iterations: how deep its optimal cell is, and its loss."""

    t: int
    depths: Steps[int] = field(repr=False)
    loss: Steps[Exact] = field(repr=False)


@dataclass(frozen=True)
class Ruling:
    """Whether a model's bound on the loss holds on a whole class of problems, at every iteration up to t."""

    verdict: str
    """One of "proved", "refuted" and "unsettled"."""
    proved_until: int
    violation: Comparison | None
    """Where the witness first exceeds the bound."""
    paper_violation: Comparison | None
    """Where the paper's Theorem 1 fails, on a problem that meets all of its assumptions."""


@dataclass(frozen=True)
class ShowCell:
    """One cell of the tree. `created`, `expanded` and `due` are iterations."""

    id: int
    parent: int | None
    depth: int
    created: int
    expanded: int | None
    """None for a leaf."""
    rank: int | None
    """How many other centres, at its depth or above, are no worse in any objective; or an upper bound on that."""
    due: int | None
    """The iteration by which the sharp bound has it expanded."""
    sides: tuple[tuple[Exact, Exact], ...]
    f: tuple[Exact, ...]
    near_optimal: tuple[bool | None, ...]
    """For each objective; None where it is not known."""
    optimal: tuple[bool, ...]
    rank_is_exact: bool | None
    rank_at_least: int | None
    point: int
    """The place of its centre among the evaluations."""


@dataclass(frozen=True)
class VariationRow:
    """What `vary` found on one instance at one value. What does not apply is None."""

    instance: str
    value: Exact
    psi: Exact | None
    evaluations: int | None
    epsilon: Exact | None
    floor: Exact | None
    stated: Exact | None
    """The paper's bound on ε."""
    guaranteed: Exact | None
    """The best bound on ε that is proved on the run."""
    promised: Exact | None
    """The best that is proved with no run."""
    psi_sampled: tuple[float, ...]
    gap: str | None
    """The limit that left this row with no values, if one did."""
