//! Intervals of any precision and any exponent, rounded outward.
//!
//! The exponent is itself a big integer: a bound at t = 10^100 is near 10^(−10^50), which no
//! floating-point crate can hold.

mod elementary;
mod fixed;

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, One, Signed, ToPrimitive, Zero};

use super::{Interval, Rational, rational};

/// The reals from `lo · 2^exponent` to `hi · 2^exponent`.
///
/// An operation keeps about `bits` bits. It returns `None` when its operands are too wide for it.
#[derive(Debug, Clone)]
pub(crate) struct Enclosure {
    pub(super) lo: BigInt,
    pub(super) hi: BigInt,
    pub(super) exponent: BigInt,
}

/// `value / 2^shift`, rounded up.
fn shift_up(value: &BigInt, shift: u64) -> BigInt {
    let exact = value.trailing_zeros().is_none_or(|zeros| zeros >= shift);
    (value >> shift) + u32::from(!exact)
}

impl Enclosure {
    pub fn point(mantissa: impl Into<BigInt>, exponent: impl Into<BigInt>) -> Self {
        let mantissa = mantissa.into();
        Self { lo: mantissa.clone(), hi: mantissa, exponent: exponent.into() }
    }

    /// A finite double, exactly.
    pub fn from_f64(value: f64) -> Self {
        let (fraction, exponent) = libm::frexp(value);
        Self::point(BigInt::from_f64(libm::ldexp(fraction, 53)).unwrap_or_default(), exponent - 53)
    }

    pub fn from_rational(value: &Rational, bits: u64) -> Self {
        if value.is_integer() {
            return Self::point(value.numer().clone(), 0).trimmed(bits);
        }
        let shift = (bits + value.denom().bits()).saturating_sub(value.numer().bits());
        let (lo, rest) = (value.numer() << shift).div_mod_floor(value.denom());
        Self { hi: &lo + u32::from(!rest.is_zero()), lo, exponent: -BigInt::from(shift) }.trimmed(bits)
    }

    fn length(&self) -> u64 {
        self.lo.bits().max(self.hi.bits())
    }

    /// An `e` with every member below `2^e` in size. `None` for exactly zero.
    pub fn magnitude(&self) -> Option<BigInt> {
        (self.length() > 0).then(|| &self.exponent + self.length())
    }

    /// Whether every member is below `2^power` in size.
    pub fn is_below(&self, power: i64) -> bool {
        self.magnitude().is_none_or(|magnitude| magnitude <= power.into())
    }

    /// Whether the width is below `2^−bits` of the size.
    pub fn is_accurate(&self, bits: u64) -> bool {
        self.lo == self.hi || (&self.hi - &self.lo).bits() + bits < self.length()
    }

    pub fn lower(&self) -> Self {
        Self::point(self.lo.clone(), self.exponent.clone())
    }

    pub fn upper(&self) -> Self {
        Self::point(self.hi.clone(), self.exponent.clone())
    }

    pub(super) fn trimmed(self, bits: u64) -> Self {
        match self.length().saturating_sub(bits) {
            0 => self,
            shift => Self { hi: shift_up(&self.hi, shift), lo: self.lo >> shift, exponent: self.exponent + shift },
        }
    }

    /// The two ends in units of `2^exponent`, rounded outward. The caller keeps their length reasonable.
    pub(super) fn in_units(&self, exponent: &BigInt) -> (BigInt, BigInt) {
        let finer = &self.exponent - exponent;
        let distance = finer.magnitude().to_u64().unwrap_or(u64::MAX);
        if finer.is_negative() || self.length() == 0 {
            let shift = distance.min(self.length() + 1);
            (&self.lo >> shift, shift_up(&self.hi, shift))
        } else {
            (&self.lo << distance, &self.hi << distance)
        }
    }

    /// Puts both operands in one unit, and lets `ends` make the result's ends from theirs.
    fn aligned(
        &self,
        other: &Self,
        bits: u64,
        ends: impl FnOnce((BigInt, BigInt), (BigInt, BigInt)) -> (BigInt, BigInt),
    ) -> Self {
        let coarsest_needed = self.magnitude().max(other.magnitude()).unwrap_or_default() - (bits + 4);
        let exponent = coarsest_needed.max((&self.exponent).min(&other.exponent).clone());
        let (lo, hi) = ends(self.in_units(&exponent), other.in_units(&exponent));
        Self { lo, hi, exponent }
    }

    /// The least whole number that is no less than the upper end.
    pub fn ceiling(&self) -> BigInt {
        self.in_units(&BigInt::ZERO).1
    }

    pub fn add(&self, other: &Self, bits: u64) -> Self {
        self.aligned(other, bits, |a, b| (a.0 + b.0, a.1 + b.1))
    }

    pub fn sub(&self, other: &Self, bits: u64) -> Self {
        self.aligned(other, bits, |a, b| (a.0 - b.1, a.1 - b.0))
    }

    /// Adds `term · factor`, for a term in the same units.
    pub(super) fn add_multiple(&mut self, term: &Self, factor: &Rational) {
        debug_assert_eq!(self.exponent, term.exponent);
        let (lo, hi) = if factor.is_negative() { (&term.hi, &term.lo) } else { (&term.lo, &term.hi) };
        let (lo, hi) = (lo * factor.numer(), hi * factor.numer());
        self.lo += if factor.is_integer() { lo } else { lo.div_floor(factor.denom()) };
        self.hi += if factor.is_integer() { hi } else { hi.div_ceil(factor.denom()) };
    }

    pub fn max(&self, other: &Self, bits: u64) -> Self {
        self.aligned(other, bits, |a, b| (a.0.max(b.0), a.1.max(b.1)))
    }

    pub fn hull(&self, other: &Self, bits: u64) -> Self {
        self.aligned(other, bits, |a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// The common part of two enclosures of one value.
    pub fn meet(&self, other: &Self, bits: u64) -> Self {
        self.aligned(other, bits, |a, b| (a.0.max(b.0), a.1.min(b.1)))
    }

    pub fn neg(&self) -> Self {
        Self { lo: -&self.hi, hi: -&self.lo, exponent: self.exponent.clone() }
    }

    /// Multiplies by `2^power`, exactly.
    pub fn times_power_of_two(mut self, power: impl Into<BigInt>) -> Self {
        self.exponent += power.into();
        self
    }

    pub fn mul(&self, other: &Self, bits: u64) -> Self {
        let (mut lo, mut hi) = (&self.lo * &other.lo, &self.hi * &other.hi);
        if self.lo.is_negative() || other.lo.is_negative() {
            let mut corners = [lo, hi, &self.lo * &other.hi, &self.hi * &other.lo];
            corners.sort();
            [lo, _, _, hi] = corners;
        }
        Self { lo, hi, exponent: &self.exponent + &other.exponent }.trimmed(bits)
    }

    pub fn recip(&self, bits: u64) -> Option<Self> {
        if !self.lo.is_positive() && !self.hi.is_negative() {
            return None;
        }
        let shift = bits + self.length();
        let one = BigInt::one() << shift;
        Some(Self { lo: one.div_floor(&self.hi), hi: one.div_ceil(&self.lo), exponent: -&self.exponent - shift })
    }

    pub fn powi(&self, exponent: u64, bits: u64) -> Self {
        match exponent {
            0 => Self::point(1, 0),
            1 => self.clone(),
            _ => {
                let half = self.powi(exponent / 2, bits + 2);
                let square = half.mul(&half, bits + 1);
                if exponent.is_multiple_of(2) { square } else { square.mul(self, bits) }
            }
        }
    }

    /// The order of every member and zero, if they all agree.
    pub fn sign(&self) -> Option<Ordering> {
        let sign = self.lo.cmp(&BigInt::ZERO);
        (sign == self.hi.cmp(&BigInt::ZERO)).then_some(sign)
    }

    pub fn to_interval(&self) -> Interval {
        let short = self.clone().trimmed(53);
        // Past ±5000 every mantissa underflows or overflows, as it does there.
        let far = if short.exponent.is_negative() { -5000 } else { 5000 };
        let exponent = short.exponent.to_i32().map_or(far, |exponent| exponent.clamp(-5000, 5000));
        let end = |mantissa: &BigInt| {
            let mantissa = mantissa.to_f64().unwrap_or(0.0);
            let value = libm::ldexp(mantissa, exponent);
            match mantissa {
                // Scaling is exact among the normal doubles, but a smaller value may round up to the least of them.
                _ if mantissa == 0.0 || value.is_finite() && value.abs() > f64::MIN_POSITIVE => Interval::point(value),
                0.0.. => Interval::around(value).max(Interval::ZERO),
                _ => Interval::around(value).min(Interval::ZERO),
            }
        };
        Interval::new(end(&short.lo).lo(), end(&short.hi).hi())
    }
}

/// An enclosure of a rational in doubles.
pub(super) fn rational_interval(value: &Rational) -> Interval {
    if rational::bits(value) > f64::MANTISSA_DIGITS.into() {
        return Enclosure::from_rational(value, 64).to_interval();
    }
    let exact = |part: &BigInt| Interval::point(part.to_i64().unwrap_or(0) as f64);
    if value.is_integer() { exact(value.numer()) } else { exact(value.numer()) / exact(value.denom()) }
}
