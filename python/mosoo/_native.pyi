from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Self, TypeAlias, final

from ._records import (
    Arrival,
    Check,
    Comparison,
    Outcome,
    Promise,
    Rates,
    Standing,
    Suggestion,
    Trace,
)

__all__ = [
    "VERSION",
    "Optimizer",
    "Real",
    "Report",
    "Study",
    "audit",
    "bound",
    "compare",
    "epsilon",
    "falsify",
    "nondominated",
    "number",
    "psi",
    "run_command",
    "validate",
]

_Source: TypeAlias = tuple[str, str | None]
_Flags: TypeAlias = list[tuple[str, str]]
_Validated: TypeAlias = tuple[Report, tuple[dict[str, Outcome], bool]]

VERSION: str

@final
class Real:
    def __new__(cls, text: str) -> Self: ...
    def decimal(self, digits: int, direction: int) -> str: ...
    def to_float(self) -> float: ...
    def log10(self) -> float: ...
    def compare(self, other: Real) -> int | None: ...

@final
class Study:
    def __new__(cls, source: _Source) -> Self: ...
    def changed(
        self,
        instances: list[str],
        models: list[_Source],
        main_model: bool,
        changes: _Flags,
    ) -> Study: ...

@final
class Report:
    def text(self) -> str: ...
    def json(self, digits: int) -> str: ...
    def latex(self) -> str: ...
    def svg(self, model: str) -> str: ...
    def write(self, folder: str | PathLike[str], digits: int) -> Path: ...
    def study(self) -> Study | None: ...

@final
class Optimizer:
    def __new__(cls, bounds: list[tuple[float, float]], settings: _Flags) -> Self: ...
    def ask(self) -> bytes: ...
    def tell(self, values: bytes, objectives: int) -> None: ...
    def told(self) -> int: ...
    def objectives(self) -> int | None: ...
    def evaluations(self) -> tuple[bytes, bytes]: ...
    def trace(self) -> Trace: ...

def number(name: str, text: str) -> Fraction: ...
def nondominated(values: bytes, objectives: int) -> list[int]: ...
def validate(
    study: Study, samples: str, seed: str, reference: str, tolerance: str
) -> _Validated: ...
def bound(
    study: Study, times: list[str], target: str | None
) -> tuple[
    Report, tuple[tuple[Promise, ...], tuple[tuple[Arrival, ...], tuple[Rates, ...]]]
]: ...
def audit(
    study: Study, depth: str
) -> tuple[Report, tuple[tuple[tuple[Check, ...], tuple[Suggestion, ...]], bool]]: ...
def compare(
    study: Study, hmax: list[str], delta: list[str], by: str, seed: str
) -> tuple[tuple[Report, tuple[Standing, ...]], list[tuple[str, _Validated]]]: ...
def falsify(
    study: Study, pins: _Flags, trials: str, seed: str
) -> tuple[Report, tuple[dict[str, int], tuple[str, Comparison] | None]]: ...
def epsilon(points: str, reference: str, maximize: list[str]) -> Fraction: ...
def psi(points: str, maximize: list[str]) -> Fraction: ...
def run_command(arguments: list[str]) -> int: ...
