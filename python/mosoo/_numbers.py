"""Numbers on their way in, as the text that was typed, and on their way out."""

import decimal
import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import MosooError, UndecidedError

Number: TypeAlias = Fraction | Decimal | str | int | float | np.integer[Any] | np.floating[Any]
Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]

_NUMBER_TYPES = (float, int, Fraction, Decimal, np.floating, np.integer)
_DIRECTIONS = {"down": -1, "nearest": 0, "up": 1}
_MOST_DIGITS = 1000


def typed(name: str, value: object) -> str:
    """Give the text of the argument `name`: of a float, the shortest that reads back."""
    if isinstance(value, (str, *_NUMBER_TYPES)) and not isinstance(value, bool):
        return str(value)
    raise TypeError(f"{name} must be a number or a string, not {type(value).__name__}")


def checked_digits(digits: int) -> int:
    """Refuse a number of significant digits that cannot be printed."""
    if not 1 <= digits <= _MOST_DIGITS:
        raise MosooError(f"digits must be from 1 to {_MOST_DIGITS}, but is {digits}")
    return digits


class Enclosure:
    """A real number that is not held as a rational, and encloses itself on demand.

    The true value lies from `lo` to `hi`. A comparison with a number or another
    enclosure is certain, or raises `UndecidedError`. `float()` carries no guarantee.
    """

    __slots__ = ("_real",)

    def __init__(self, real: _native.Real) -> None:
        self._real = real

    @property
    def lo(self) -> Decimal:
        """A lower end, with up to 20 digits."""
        return self.interval(20)[0]

    @property
    def hi(self) -> Decimal:
        """An upper end, with up to 20 digits."""
        return self.interval(20)[1]

    def interval(self, digits: int) -> tuple[Decimal, Decimal]:
        """Give both ends to `digits` significant digits (1 to 1000), rounded outward.

        So is an exponent beyond `Decimal`'s range; `decimal` has no such limit.
        """
        return (
            _to_decimal(self.decimal(digits, "down"), decimal.ROUND_FLOOR),
            _to_decimal(self.decimal(digits, "up"), decimal.ROUND_CEILING),
        )

    def decimal(self, digits: int = 12, rounding: Literal["down", "nearest", "up"] = "nearest") -> str:
        """Print as the command does: "nearest" gives only digits that are guaranteed."""
        if rounding not in _DIRECTIONS:
            raise MosooError(f"rounding must be one of {', '.join(_DIRECTIONS)}")
        return self._real.decimal(checked_digits(digits), _DIRECTIONS[rounding])

    def log10(self) -> float:
        """Give the decimal logarithm, for drawing values too small for a float."""
        return self._real.log10()

    def __float__(self) -> float:
        return self._real.to_float()

    def __str__(self) -> str:
        return self._real.text()

    def __repr__(self) -> str:
        return f"Enclosure({self.decimal(12, 'down')}, {self.decimal(12, 'up')})"

    def __format__(self, specification: str) -> str:
        """Format as a `Decimal`; if the digits asked for are not known, give both ends."""
        if not specification:
            return str(self)
        if "." not in specification:
            text = str(self)
            return text if text.startswith("[") else format(_to_decimal(text, decimal.ROUND_HALF_EVEN), specification)
        for digits in (30, 200):
            lo, hi = (format(end, specification) for end in self.interval(digits))
            if lo == hi:
                return lo
        return repr(self)

    def __deepcopy__(self, _: object) -> "Enclosure":
        return self

    def __copy__(self) -> "Enclosure":
        return self

    def __reduce__(self) -> tuple[object, tuple[str, str]]:
        """Pickle both ends to 70 digits. The copy cannot be refined beyond those."""
        return _between, (self.decimal(70, "down"), self.decimal(70, "up"))

    def _sign(self, other: "Enclosure | Number") -> int:
        if isinstance(other, Enclosure):
            sign = self._real.compare(other._real)
        elif isinstance(other, float) and math.isinf(other):
            sign = -1 if other > 0 else 1
        else:
            sign = self._real.compare(_native.Real(typed("the other side", other)))
        if sign is None:
            raise UndecidedError(f"{self!r} cannot be told from {other!r}")
        return sign

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, (Enclosure, *_NUMBER_TYPES)):
            return NotImplemented
        return self._sign(other) == 0

    def __lt__(self, other: "Enclosure | Number") -> bool:
        return self._sign(other) < 0

    def __le__(self, other: "Enclosure | Number") -> bool:
        return self._sign(other) <= 0

    def __gt__(self, other: "Enclosure | Number") -> bool:
        return self._sign(other) > 0

    def __ge__(self, other: "Enclosure | Number") -> bool:
        return self._sign(other) >= 0


Exact: TypeAlias = Fraction | Enclosure


def _between(lo: str, hi: str) -> Enclosure:
    return Enclosure(_native.Real.between(lo, hi))


def _to_decimal(text: str, rounding: str) -> Decimal:
    widest = decimal.Context(_MOST_DIGITS, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX, traps=[])
    return widest.create_decimal(text)
