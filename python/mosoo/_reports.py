"""The results of the jobs, which print and draw as the command does."""

import warnings
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from html import escape
from importlib import import_module
from io import StringIO
from os import PathLike
from pathlib import Path
from typing import Any, Self

from ._errors import MosooError
from ._handle import Handle
from ._numbers import Exact, checked_digits
from ._records import (
    Arrival,
    BestBound,
    Candidate,
    Check,
    Comparison,
    Outcome,
    Promise,
    Rates,
    Ruling,
    ShowCell,
    Standing,
    Statement,
    Steps,
    Suggestion,
    VariationRow,
    WorstProblem,
    from_record,
)


@dataclass(frozen=True, repr=False, eq=False)
class _Report:
    _report: Handle
    _record: Mapping[str, Any]

    @classmethod
    def _of(cls, report: Handle) -> Self:
        record = report.value.record()
        return from_record(cls, record, _report=report, _record=record, **cls._other_fields(report, record))

    @staticmethod
    def _other_fields(report: Handle, record: Mapping[str, Any]) -> dict[str, object]:
        """Give the fields that are not simply keys of the record."""
        return {}

    @cached_property
    def statements(self) -> tuple[Statement, ...]:
        """The findings, each with its scope and the values that its sentence is made of."""
        return tuple(from_record(Statement, each, values=each) for each in self._record["statements"])

    def to_dict(self) -> dict[str, Any]:
        """Give all that the JSON holds, with exact numbers, and with objectives numbered from 0."""
        return dict(self._record)

    def to_json(self, digits: int = 12) -> str:
        """Give the document that the command prints with --json."""
        return self._report.text("json", checked_digits(digits))

    def details(self) -> str:
        """Give all that the command prints with --details."""
        return self._report.text("details")

    def __repr__(self) -> str:
        return self._report.text("text").rstrip("\n")

    def _repr_html_(self) -> str:
        return self._report.text("html") + self._figures()

    def _figures(self) -> str:
        return ""

    def __getstate__(self) -> dict[str, object]:
        # The handle keeps what it has printed, so a copy shows itself with no new run.
        for show in (self.to_json, self.details, self.__repr__, self._repr_html_):
            show()
        return self.__dict__


@dataclass(frozen=True, repr=False, eq=False)
class _Drawn(_Report):
    def write(
        self,
        folder: str | PathLike[str],
        digits: int = 12,
        *,
        bare: bool = False,
        format: str | Sequence[str] = "svg",
        width: str | None = None,
        panels_per_row: int | None = None,
        font_size: float | None = None,
    ) -> Path:
        """Write the command's files, and return the folder. The keywords are its flags for figures."""
        formats = format.split(",") if isinstance(format, str) else list(format)
        drawing = (formats, bare, width, panels_per_row, font_size)
        return Path(self._report.value.write(folder, checked_digits(digits), drawing))


def _image(svg: str, description: str) -> str:
    # As an image, a figure keeps its ids and styles apart from the notebook's.
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return f'<img alt="{escape(description)}" style="max-width: 100%" src="{source}">'


@dataclass(frozen=True, repr=False, eq=False)
class Validation(_Drawn):
    """What `validate` found. `validation["b"]` is the outcome on instance b."""

    outcomes: Mapping[str, Outcome]
    all_hold: bool
    """Whether some model's claim was checked and none is violated or undecided, as --strict asks."""

    @staticmethod
    def _other_fields(report: Handle, record: Mapping[str, Any]) -> dict[str, object]:
        outcomes = {}
        for each, (trace, ((loss, epsilon), (bounds, guarantees))) in zip(
            record["instances"], report.value.steps(), strict=True
        ):
            sides = (
                claim.get("tightest") or claim.get("violation") or claim.get("undecided") for claim in each["claims"]
            )
            claims = [claim | {"at": at} for claim, at in zip(each["claims"], sides, strict=True)]
            steps = {"loss_steps": loss, "epsilon_steps": epsilon, "bound_steps": bounds, "guarantees": guarantees}
            outcomes[each["name"]] = from_record(Outcome, each | {"claims": claims}, trace=trace, **steps)
        return {"outcomes": outcomes}

    def __getitem__(self, instance: str) -> Outcome:
        if instance not in self.outcomes:
            raise KeyError(f"no instance {instance!r}; there are {list(self.outcomes)}")
        return self.outcomes[instance]

    def __iter__(self) -> Iterator[str]:
        return iter(self.outcomes)

    @property
    def summary(self) -> list[str]:
        """The conclusion, in at most three paragraphs."""
        return list(self._record["summary"])

    @property
    def models(self) -> list[str]:
        """The names of the study's models."""
        return list(next(iter(self.outcomes.values())).bound_steps)

    def svg(self, model: str, *, losses: bool = False) -> str:
        """Draw the runs beside one model's bounds, or with `losses` the losses alone."""
        if model not in self.models:
            raise KeyError(f"no model {model!r}; there are {self.models}")
        return self._report.text("svg", f"{model}.losses" if losses else model)

    def _figures(self) -> str:
        return "".join(
            f"<details{'' if index else ' open'}><summary>{escape(each['label'])}</summary>"
            f"{_image(self.svg(each['model']), 'The runs beside: ' + each['label'])}</details>"
            for index, each in enumerate(self._record["labels"])
        )


@dataclass(frozen=True, repr=False, eq=False)
class Forecast(_Report):
    """What `bound` found, for each instance and model in the study's order."""

    rows: tuple[Promise, ...]
    """One for each t, one for each budget, and then one for the arrival at the target."""
    targets: tuple[Arrival, ...]
    rates: tuple[Rates, ...]
    best: tuple[BestBound, ...] = ()
    """One for each question and instance, as in the command's table."""

    def to_latex(self) -> str:
        """Give the closed forms and rates as `align*` environments."""
        return self._report.text("latex")


@dataclass(frozen=True, repr=False, eq=False)
class Audit(_Report):
    """What `audit` found."""

    checks: tuple[Check, ...]
    suggestions: tuple[Suggestion, ...]
    all_pass: bool
    """Whether every hypothesis that a model rests on is proved or checked."""


@dataclass(frozen=True)
class Solver:
    """How another solver's points did. Its rank is after as many evaluations as all others made.

    The steps are by evaluations, about 4% apart, and never understate.
    """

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
class Contest(_Drawn):
    """What `compare` found."""

    rows: tuple[Standing, ...]
    choices: Mapping[str, Validation]
    """The runs of each choice, by its label."""
    solvers: Mapping[str, Solver]
    """The other solvers, by name."""

    @staticmethod
    def _other_fields(report: Handle, record: Mapping[str, Any]) -> dict[str, object]:
        labels = [each["label"] for each in record["choices"]]
        choices = {label: Validation._of(Handle("Report.choice", report, place)) for place, label in enumerate(labels)}
        others = (row for row in record["rows"] if row["choice"] not in labels)
        solvers = {}
        for row, (steps, remarks) in zip(others, report.value.steps(), strict=True):
            solvers[row["choice"]] = Solver(row["final_evaluations"], row["practice_rank"], *steps)
            for remark in remarks:
                warnings.warn(remark, stacklevel=4)
        rows = tuple(from_record(Standing, row) for row in record["rows"] if row["choice"] in labels)
        return {"rows": rows, "choices": choices, "solvers": solvers}

    def svg(self, *, losses: bool = False) -> str:
        """Draw every choice's ε and its bound, or with `losses` the same for the largest loss."""
        return self._report.text("svg", "compare.losses" if losses else "compare")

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
        return Path(self._report.value.write(folder, 12, ([], False, None, None, None)))

    def to_coq(self) -> str:
        """Give the counterexample as a Coq file that checks against `proofs/`, or raise why it is not covered."""
        return self._report.text("coq")

    def _figures(self) -> str:
        return self._replay_figures if self.found else ""

    @cached_property
    def _replay_figures(self) -> str:
        study = Handle("Study.behind", self._report)
        return Validation._of(Handle("validate", study, "0", "0", "enclosed", "1", "iterations"))._figures()


@dataclass(frozen=True, repr=False, eq=False)
class Tuning(_Drawn):
    """What `tune` found. Each best is a formula that `hmax` takes."""

    best_in_promise: str | None
    best_in_practice: str
    candidates: tuple[Candidate, ...]

    @staticmethod
    def _other_fields(report: Handle, record: Mapping[str, Any]) -> dict[str, object]:
        def candidate(choice: dict[str, Any]) -> Candidate:
            return from_record(
                Candidate, choice | {"rows": [row for row in record["rows"] if row["hmax"] == choice["hmax"]]}
            )

        return {"candidates": tuple(map(candidate, record["choices"]))}

    def svg(self) -> str:
        """Draw how far each a·t^p is from the best choice."""
        return self._report.text("svg", "tune")

    def _figures(self) -> str:
        return _image(self.svg(), "How far each a·t^p is from the best choice")


@dataclass(frozen=True, repr=False, eq=False)
class WorstCase(_Drawn):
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

    @staticmethod
    def _other_fields(report: Handle, record: Mapping[str, Any]) -> dict[str, object]:
        depths, witness = report.value.steps()
        of_paper = (record.get("counterexample") or {}).get("violation")
        return {
            "depths": depths,
            "witness": witness and WorstProblem(record["witness_t"], *witness),
            "ruling": from_record(Ruling, {**record, "paper_violation": of_paper}) if "verdict" in record else None,
        }

    @property
    def depth(self) -> int:
        """The guaranteed depth at `t`."""
        return self.depths.at(self.t)

    def svg(self) -> str:
        """Draw the depths, the losses and the witness."""
        return self._report.text("svg", "worst-case")

    def _figures(self) -> str:
        return _image(self.svg(), "The worst-case depth and loss, and the witness")


@dataclass(frozen=True, repr=False, eq=False)
class Show(_Drawn):
    """What `show` found. A notebook displays the page that steps through the run."""

    instance: str
    model: str | None
    """The model whose δ and bounds are shown."""
    cells: tuple[ShowCell, ...]

    def to_csv(self, digits: int = 12) -> str:
        """Give the text of cells.csv, which has no limit on its cells."""
        return self._report.text("csv", checked_digits(digits))

    def to_frame(self) -> Any:
        """Give the cells as a pandas data frame with the columns of cells.csv, in floats."""
        return import_module("pandas").read_csv(StringIO(self.to_csv(17)), index_col="id")

    def to_html(self) -> str:
        """Give the page that steps through the run."""
        return self._report.text("page")

    def svg(self, t: int) -> str:
        """Draw the frame of iteration `t`."""
        return self._report.text("frame", t)

    def _figures(self) -> str:
        try:
            page = escape(self.to_html())
        except MosooError as error:
            return f"<p>There is no page, as {escape(str(error).splitlines()[0])}. Use to_frame().</p>"
        style = "width: 100%; height: 50em; border: 0"
        return f'<iframe title="The run, step by step" style="{style}" srcdoc="{page}"></iframe>'


@dataclass(frozen=True, repr=False, eq=False)
class Variation(_Drawn):
    """What `vary` found."""

    over: str
    rows: tuple[VariationRow, ...]
    """One for each instance and value."""

    @staticmethod
    def _other_fields(report: Handle, record: Mapping[str, Any]) -> dict[str, object]:
        return {
            "rows": tuple(from_record(VariationRow, row, epsilon=row["epsilon_enclosure"]) for row in record["rows"])
        }

    def svg(self) -> str:
        """Draw ε and its bounds against the parameter."""
        return self._report.text("svg", "vary")

    def _figures(self) -> str:
        return _image(self.svg(), f"ε and its bounds against {self.over}")
