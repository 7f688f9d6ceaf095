"""The results of the jobs, which print and draw as the command does."""

from base64 import b64encode
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from html import escape
from os import PathLike
from pathlib import Path

from . import _native
from ._errors import MosooError
from ._numbers import Exact, checked_digits
from ._records import (
    Arrival,
    Candidate,
    Check,
    Comparison,
    Outcome,
    Promise,
    Rates,
    Ruling,
    Standing,
    Steps,
    Suggestion,
    WorstProblem,
)


@dataclass(frozen=True, repr=False, eq=False)
class _Report:
    _report: _native.Report

    def to_json(self, digits: int = 12) -> str:
        """Give the document that the command prints with --json."""
        return self._report.json(checked_digits(digits))

    def details(self) -> str:
        """Give all that the command prints with --details."""
        return self._report.details()

    def __repr__(self) -> str:
        return self._report.text().rstrip("\n")

    def _repr_html_(self) -> str:
        style = "white-space: pre; overflow-x: auto"
        return f'<pre style="{style}">{escape(repr(self))}</pre>{self._figures()}'

    def _figures(self) -> str:
        return ""


def _image(svg: str, description: str) -> str:
    # As an image, a figure keeps its ids and styles apart from the notebook's.
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return f'<img alt="{escape(description)}" style="max-width: 100%" src="{source}">'


@dataclass(frozen=True, repr=False, eq=False)
class Validation(_Report):
    """What `validate` found. `validation["b"]` is the outcome on instance b."""

    outcomes: Mapping[str, Outcome]
    all_hold: bool
    """Whether no claim is violated or undecided, as --strict asks."""

    def __getitem__(self, instance: str) -> Outcome:
        if instance not in self.outcomes:
            raise KeyError(f"no instance {instance!r}; there are {list(self.outcomes)}")
        return self.outcomes[instance]

    def __iter__(self) -> Iterator[str]:
        return iter(self.outcomes)

    @property
    def summary(self) -> list[str]:
        """The conclusion, in at most three sentences."""
        return self._report.summary()

    @property
    def models(self) -> list[str]:
        """The names of the study's models."""
        return list(next(iter(self.outcomes.values())).bound_steps)

    def svg(self, model: str, *, losses: bool = False) -> str:
        """Draw the runs beside one model's bounds, or with `losses` the losses alone."""
        if model not in self.models:
            raise KeyError(f"no model {model!r}; there are {self.models}")
        return self._report.svg(model, losses)

    def write(self, folder: str | PathLike[str], digits: int = 12, *, bare: bool = False) -> Path:
        """Write the command's figures, traces and summary, and return the folder. `bare` is as --bare."""
        return self._report.write(folder, checked_digits(digits), bare)

    def _figures(self) -> str:
        return "".join(
            f"<details{'' if index else ' open'}><summary>Model {escape(model)}</summary>"
            f"{_image(self.svg(model), f'The runs beside the model {model}')}</details>"
            for index, model in enumerate(self.models)
        )


@dataclass(frozen=True, repr=False, eq=False)
class Forecast(_Report):
    """What `bound` found, for each instance and model in the study's order."""

    rows: tuple[Promise, ...]
    """One for each t, one for each budget, and then one for the arrival at the target."""
    targets: tuple[Arrival, ...]
    rates: tuple[Rates, ...]

    def to_latex(self) -> str:
        """Give the closed forms and rates as `align*` environments."""
        return self._report.latex()


@dataclass(frozen=True, repr=False, eq=False)
class Audit(_Report):
    """What `audit` found."""

    checks: tuple[Check, ...]
    suggestions: tuple[Suggestion, ...]
    all_pass: bool
    """Whether every hypothesis that a model rests on is proved or checked."""


@dataclass(frozen=True)
class Solver:
    """How another solver's points did. The steps are by evaluations, about 4% apart, and never understate."""

    evaluations: int
    practice_rank: int
    epsilon_steps: Steps[Exact]
    loss_steps: Steps[Exact]
    """The largest of the losses."""

    @property
    def epsilon(self) -> Exact:
        """The ε of all its points against the true front."""
        return self.epsilon_steps.at(self.evaluations)


@dataclass(frozen=True, repr=False, eq=False)
class Contest(_Report):
    """What `compare` found."""

    rows: tuple[Standing, ...]
    choices: Mapping[str, Validation]
    """The runs of each choice, by its label."""
    solvers: Mapping[str, Solver]
    """The other solvers, by name."""

    def svg(self, *, losses: bool = False) -> str:
        """Draw every choice's ε and its bound, or with `losses` the same for the largest loss."""
        return self._report.svg("", losses)

    def write(self, folder: str | PathLike[str], digits: int = 12, *, bare: bool = False) -> Path:
        """Write the command's files, and return the folder. A `bare` figure has no title or footer."""
        return self._report.write(folder, checked_digits(digits), bare)

    def _figures(self) -> str:
        return _image(self.svg(), "The measures and promises of each choice")


@dataclass(frozen=True, repr=False, eq=False)
class Falsification(_Report):
    """What `falsify` found. A counterexample can be given to `validate` as a study."""

    claim: str | None
    """The claim that fails: "loss" or "epsilon"."""
    violation: Comparison | None
    trials: int
    iterations: int
    excused: int
    """Trials in which a claim failed, but so did a hypothesis."""
    undecided: int
    skipped: int
    blame: str | None = None
    """What is at fault: "theorem", "conjecture" or "mosoo"."""

    @property
    def found(self) -> bool:
        """Whether there is a counterexample. Finding none proves nothing."""
        return self.violation is not None

    def write(self, folder: str | PathLike[str]) -> Path:
        """Write the counterexample as a study file, and return its path."""
        self._study()
        return self._report.write(folder, 12, False)

    def to_coq(self) -> str:
        """Give the counterexample as a Coq file that checks against `proofs/`, or raise why it is not covered."""
        return self._report.coq()

    def _study(self) -> _native.Study:
        study = self._report.study()
        if study is None:
            raise MosooError("no counterexample was found")
        return study

    def _figures(self) -> str:
        if not self.found:
            return ""
        report, findings = _native.validate(self._study(), "0", "0", "enclosed", "1", "iterations")
        return Validation(report, *findings)._figures()


@dataclass(frozen=True, repr=False, eq=False)
class Tuning(_Report):
    """What `tune` found. Each best is a formula that `hmax` takes."""

    best_in_promise: str | None
    best_in_practice: str
    candidates: tuple[Candidate, ...]

    def svg(self) -> str:
        """Draw how far each a·t^p is from the best choice."""
        return self._report.svg("", False)

    def write(self, folder: str | PathLike[str], digits: int = 12, *, bare: bool = False) -> Path:
        """Write tune.json and tune.svg, and return the folder. A `bare` figure has no title or footer."""
        return self._report.write(folder, checked_digits(digits), bare)

    def _figures(self) -> str:
        return _image(self.svg(), "How far each a·t^p is from the best choice")


@dataclass(frozen=True, repr=False, eq=False)
class WorstCase(_Report):
    """What `worst_case` found. Given to `validate` as a study, it replays the witness."""

    t: int
    depths: Steps[int]
    """How deep the optimal cells are evaluated, at least, on every problem of the class."""
    loss: Exact
    """The bound on every loss at `t`."""
    attained_until: int
    """The last iteration up to which the witness is at that depth throughout."""
    witness: WorstProblem | None
    ruling: Ruling | None
    """The verdict on the model, if one was named."""

    @property
    def depth(self) -> int:
        """The guaranteed depth at `t`."""
        return self.depths.at(self.t)

    def svg(self) -> str:
        """Draw the depths, the losses and the witness."""
        return self._report.svg("", False)

    def write(self, folder: str | PathLike[str], digits: int = 12, *, bare: bool = False) -> Path:
        """Write worst-case.json, worst-case.svg and the studies that replay the runs, and return the folder."""
        return self._report.write(folder, checked_digits(digits), bare)

    def _study(self) -> _native.Study:
        study = self._report.study()
        if study is None:
            raise MosooError("there is no witness")
        return study

    def _figures(self) -> str:
        return _image(self.svg(), "The worst-case depth and loss, and the witness")
