//! Powers, logarithms, integer parts and trigonometry of real numbers, exact wherever that is possible.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::{EXACT_LIMIT, Operation, Real, precisions};
use crate::number::product::{EXPANSION_LIMIT, Product};
use crate::number::{Fault, Interval, MAGNITUDE_LIMIT, Rational, rational};

impl Real {
    /// `self^exponent`.
    ///
    /// | base | defined for |
    /// |---|---|
    /// | positive | every exponent |
    /// | zero | exponents that are not negative; `0^0` is 1 |
    /// | negative | integer exponents |
    pub fn pow(&self, exponent: &Self) -> Result<Self, Fault> {
        let rational_exponent = exponent.as_rational();
        let integer = rational_exponent.filter(|value| value.is_integer()).map(Rational::numer);
        if exponent.is_zero() || self.is_one() {
            return Ok(Self::from(1));
        }
        if exponent.is_one() {
            return Ok(self.clone());
        }
        if let Some(small) = integer.and_then(ToPrimitive::to_i32)
            && let Some(power) = self.small_power(small.unsigned_abs())
        {
            return if small < 0 { Self::from(1).checked_div(&power) } else { Ok(power) };
        }
        let negative = match self.sign()? {
            Ordering::Equal if exponent.sign()?.is_lt() => return Err(Fault::DivisionByZero),
            Ordering::Equal => return Ok(Self::from(i32::from(exponent.sign()?.is_eq()))),
            Ordering::Less => integer.ok_or(Fault::Undefined)?.is_odd(),
            Ordering::Greater => false,
        };
        let magnitude = match (self.as_product(), rational_exponent) {
            (Some(product), Some(exponent)) => Self::from_product(product.into_owned().pow(exponent)?),
            _ => (self.abs().ln()? * exponent).exp()?,
        };
        Ok(if negative { -magnitude } else { magnitude })
    }

    /// An integer power by multiplication, where that is the best way.
    fn small_power(&self, exponent: u32) -> Option<Self> {
        match (self.as_rational(), self.operation()) {
            (Some(value), _) => {
                let limit = if exponent <= 64 { EXACT_LIMIT } else { EXPANSION_LIMIT };
                (rational::bits(value) * u64::from(exponent) <= limit)
                    .then(|| Rational::new_raw(value.numer().pow(exponent), value.denom().pow(exponent)).into())
            }
            (_, None | Some(Operation::Exp(_))) => None,
            _ => (exponent <= 64).then(|| Self::lazy(Operation::Power(self.clone(), exponent.into()))),
        }
    }

    /// The square root.
    pub fn sqrt(&self) -> Result<Self, Fault> {
        self.pow(&Self::ratio(1, 2))
    }

    /// The exponential.
    pub fn exp(&self) -> Result<Self, Fault> {
        if let Some(argument) = self.exact_exp() {
            return Ok(argument);
        }
        Ok(Self::lazy(Operation::Exp(self.within_magnitude_limit()?)))
    }

    /// `exp(self)`, if this is a rational combination of logarithms of exact numbers.
    fn exact_exp(&self) -> Option<Self> {
        match self.operation() {
            Some(Operation::Ln(argument)) if argument.operation().is_none() => Some(argument.clone()),
            Some(Operation::Add(a, b)) => Some(a.exact_exp()? * b.exact_exp()?),
            Some(Operation::Mul(factor, rest)) if factor.as_rational().is_some() => rest.exact_exp()?.pow(factor).ok(),
            _ => self.is_zero().then(|| Self::from(1)),
        }
    }

    /// The natural logarithm.
    pub fn ln(&self) -> Result<Self, Fault> {
        match self.operation() {
            Some(Operation::Exp(argument)) => Ok(argument.clone()),
            _ if self.is_one() => Ok(Self::from(0)),
            _ if self.sign()?.is_le() => Err(Fault::Undefined),
            _ => match self.as_product().as_deref() {
                Some(Product { coefficient, factors }) if coefficient.is_one() && factors.len() == 1 => {
                    Ok(Self::from(factors[0].1.clone()) * Self::from(factors[0].0.clone()).ln()?)
                }
                _ => Ok(Self::lazy(Operation::Ln(self.clone()))),
            },
        }
    }

    /// `self / other`, if it can be shown to be rational. `other` is not zero.
    pub(super) fn rational_multiple_of(&self, other: &Self) -> Option<Self> {
        let ((a, x), (b, y)) = (self.split_factor(), other.split_factor());
        if x.is_same(y) {
            return Some(rational::mul(&a, &b.recip()).into());
        }
        let guess = Self::from(simple_member(self.to_interval() / other.to_interval())?);
        self.exact_exp()?.is_same(&other.exact_exp()?.pow(&guess).ok()?).then_some(guess)
    }

    /// The largest integer that is not above this number.
    pub fn floor(&self) -> Result<BigInt, Fault> {
        if let Some(value) = self.as_rational() {
            let floor = rational::floor(value);
            return if floor.bits() > MAGNITUDE_LIMIT { Err(Fault::TooLarge) } else { Ok(floor) };
        }
        let in_doubles = self.to_interval().floor();
        if in_doubles.lo() == in_doubles.hi() && in_doubles.lo().abs() < i64::MAX as f64 {
            return Ok(BigInt::from(in_doubles.lo() as i64));
        }
        for bits in precisions(128, self.precision_limit()) {
            let Some(enclosure) = self.enclose(bits) else { continue };
            if !enclosure.is_below(MAGNITUDE_LIMIT as i64) {
                if enclosure.is_accurate(1) {
                    return Err(Fault::TooLarge);
                }
                continue;
            }
            let (lo, hi) = (enclosure.in_units(&BigInt::ZERO).0, enclosure.upper().in_units(&BigInt::ZERO).0);
            if lo == hi {
                return Ok(lo);
            }
            if &lo + 1u32 == hi {
                return Ok(if self.order(&hi.clone().into())?.is_lt() { lo } else { hi });
            }
        }
        Err(Fault::Undecided)
    }

    /// The least integer that is not below this number.
    pub fn ceil(&self) -> Result<BigInt, Fault> {
        Ok(-(-self).floor()?)
    }

    /// The number π.
    pub fn pi() -> Self {
        Self::lazy(Operation::Pi)
    }

    /// `sin(self + quarter_turns · π/2)`, if this is a rational multiple of π.
    fn sine_of_turn(&self, quarter_turns: i32) -> Option<Self> {
        let (factor, rest) = self.split_factor();
        let turn = match rest.operation() {
            Some(Operation::Pi) => factor,
            _ => self.as_rational().filter(|_| self.is_zero())?.clone(),
        };
        let turn = rational::add(&turn, &rational::ratio(quarter_turns, 2));
        let half_turns = rational::floor(&turn);
        let part = turn - &half_turns;
        let part = part.clone().min(rational::integer(1) - part);
        let square = [(0, 1, 0), (1, 6, 1), (1, 4, 2), (1, 3, 3), (1, 2, 4)]
            .iter()
            .find(|(top, bottom, _)| part == rational::ratio(*top, *bottom));
        let sine = match square {
            Some((_, _, quarters)) => Self::ratio(*quarters, 4).sqrt().ok()?,
            None => Self::lazy(Operation::Sin(Self::from(part) * Self::pi())),
        };
        Some(if half_turns.is_odd() { -sine } else { sine })
    }

    /// This number, if it is small enough to be an angle or an exponent.
    fn within_magnitude_limit(&self) -> Result<Self, Fault> {
        if self.to_interval().abs().hi().is_infinite() {
            let size = precisions(64, self.precision_limit()).find_map(|bits| self.enclose(bits));
            if !size.ok_or(Fault::Undecided)?.is_below(MAGNITUDE_LIMIT as i64) {
                return Err(Fault::TooLarge);
            }
        }
        Ok(self.clone())
    }

    pub(crate) fn sin(&self) -> Result<Self, Fault> {
        match self.sine_of_turn(0) {
            Some(sine) => Ok(sine),
            None if self.as_rational().is_some_and(Signed::is_negative) => Ok(-(-self).sin()?),
            None => Ok(Self::lazy(Operation::Sin(self.within_magnitude_limit()?))),
        }
    }

    pub(crate) fn cos(&self) -> Result<Self, Fault> {
        self.sine_of_turn(1).map_or_else(|| Ok(Self::lazy(Operation::Cos(self.within_magnitude_limit()?.abs()))), Ok)
    }

    pub(crate) fn atan(&self) -> Result<Self, Fault> {
        Ok(if self.is_zero() { self.clone() } else { Self::lazy(Operation::Atan(self.within_magnitude_limit()?)) })
    }
}

/// A rational with a short denominator in a narrow interval, from the continued fraction of its middle.
/// It is only a guess, for the caller to prove. Its terms stay below 2^53, where doubles hold them exactly.
pub(crate) fn simple_member(interval: Interval) -> Option<Rational> {
    let (mut rest, mut earlier, mut latest) = (interval.middle(), (0.0, 1.0), (1.0, 0.0));
    loop {
        let whole = rest.floor();
        (earlier, latest) = (latest, (whole * latest.0 + earlier.0, whole * latest.1 + earlier.1));
        let (top, bottom): (f64, f64) = latest;
        if !(top.abs() < 1e15 && bottom < 1e5) {
            return None;
        }
        if interval.contains(top / bottom) {
            return Some(rational::ratio(top as i64, bottom as i64));
        }
        rest = 1.0 / (rest - whole);
    }
}
