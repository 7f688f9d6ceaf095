//! Printing real numbers with guaranteed digits, and turning them into doubles.

use std::fmt;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::{Form, Real, precisions};
use crate::number::rational::{self, power_of_ten};
use crate::number::{DIGITS_LIMIT, Enclosure, Interval, Rational};

/// Which way printed digits may err.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Rounding {
    /// The printed value is not above the true one.
    Down,
    /// The printed value is within one unit, in its last place, of the true one.
    Nearest,
    /// The printed value is not below the true one.
    Up,
}

/// Digits computed beyond those printed.
const GUARD_DIGITS: usize = 6;

/// A value from `lo · 10^exponent` to `hi · 10^exponent`.
struct DecimalRange {
    lo: BigInt,
    hi: BigInt,
    exponent: BigInt,
}

impl DecimalRange {
    fn of_rational(value: &Rational, digits: usize) -> Self {
        let size = (value.numer().bits() as f64 - value.denom().bits() as f64 - 1.0) * std::f64::consts::LOG10_2;
        let exponent = size.floor() as i64 - digits as i64;
        let scale = power_of_ten(exponent.unsigned_abs() as usize);
        let (lo, rest) = match exponent {
            0.. => value.numer().div_mod_floor(&(value.denom() * scale)),
            _ => (value.numer() * scale).div_mod_floor(value.denom()),
        };
        Self { hi: &lo + u32::from(!rest.is_zero()), lo, exponent: exponent.into() }
    }

    fn of(value: &Real, digits: usize, bits: u64) -> Option<Self> {
        let Form::Product(product, _) = &value.0 else {
            return Self::of_enclosure(&value.enclose(bits)?, digits, bits);
        };
        let (leading, tens) = product.enclose_in_tens(bits)?;
        Self::of_enclosure(&leading, digits, bits).map(|found| Self { exponent: found.exponent + tens, ..found })
    }

    fn of_enclosure(value: &Enclosure, digits: usize, bits: u64) -> Option<Self> {
        let magnitude = value.magnitude().unwrap_or_default() - 1u32;
        let (exponent, scaled) = match magnitude.to_i32().filter(|magnitude| magnitude.abs() < 1000) {
            Some(small) => {
                let exponent = (f64::from(small) * std::f64::consts::LOG10_2).floor() as i64 - digits as i64;
                let power = power_of_ten(exponent.unsigned_abs() as usize);
                let scaled = match exponent {
                    1.. => value.mul(&Enclosure::from_rational(&rational::integer(power).recip(), bits), bits),
                    _ => Enclosure { lo: &value.lo * &power, hi: &value.hi * power, exponent: value.exponent.clone() },
                };
                (exponent.into(), scaled)
            }
            None => {
                let work = bits + magnitude.bits();
                let unit = -BigInt::from(magnitude.bits() + 8);
                let (ln2, ln10) = (Enclosure::ln_integer(&2.into(), work)?, Enclosure::ln_integer(&10.into(), work)?);
                let exponent = magnitude * ln2.in_units(&unit).0 / ln10.in_units(&unit).0 - (digits + 1);
                let scale = ln10.mul(&Enclosure::point(-&exponent, 0), work).exp(bits)?;
                (exponent, value.mul(&scale, bits))
            }
        };
        let (lo, hi) = scaled.in_units(&BigInt::ZERO);
        Some(Self { lo, hi, exponent })
    }

    /// How many trailing digits lie beyond the first `digits`.
    fn surplus(&self, digits: usize) -> usize {
        let largest = self.lo.magnitude().max(self.hi.magnitude());
        let at_least = ((largest.bits().max(1) - 1) as f64 * std::f64::consts::LOG10_2) as usize + 1;
        (at_least + usize::from(largest >= power_of_ten(at_least).magnitude())).saturating_sub(digits)
    }

    /// The digits `rounded`, which lack the last so many `dropped` of this range's, as a decimal.
    fn text(&self, rounded: BigInt, dropped: usize, digits: usize, exact: bool) -> String {
        let exponent = &self.exponent + dropped;
        if rounded.is_zero() {
            return if exact { "0".to_owned() } else { format!("0e{exponent}") };
        }
        let mut text = rounded.magnitude().to_string();
        let leading = exponent + (text.len() - 1);
        text.truncate(if exact { text.trim_end_matches('0').len() } else { digits });
        let known = if exact { digits } else { text.len() };
        let body = match leading.to_i64() {
            Some(leading @ -3..0) => format!("0.{}{text}", "0".repeat((-leading - 1) as usize)),
            Some(leading @ 0..) if (leading as usize) < known => match text.split_at_checked(leading as usize + 1) {
                Some((whole, fraction)) if !fraction.is_empty() => format!("{whole}.{fraction}"),
                _ => format!("{text:0<0$}", leading as usize + 1),
            },
            _ if text.len() == 1 => format!("{text}e{leading}"),
            _ => format!("{}.{}e{leading}", &text[..1], &text[1..]),
        };
        if rounded.is_negative() { format!("-{body}") } else { body }
    }
}

fn round(value: &BigInt, unit: &BigInt, rounding: Rounding) -> BigInt {
    match rounding {
        Rounding::Down => value.div_floor(unit),
        Rounding::Nearest => (value + (unit >> 1u32)).div_floor(unit),
        Rounding::Up => value.div_ceil(unit),
    }
}

impl Real {
    /// The value to `digits` significant digits (1 to 1000), as a decimal that may have an exponent.
    ///
    /// An exact value drops its trailing zeros. A value that is only known to lie in a range gives the
    /// end of that range under `Down` and `Up`, and under `Nearest` only the digits that are guaranteed,
    /// which may be none: `0e-4` is zero to within 10^−4.
    pub fn decimal(&self, digits: usize, rounding: Rounding) -> String {
        let digits = digits.clamp(1, DIGITS_LIMIT);
        let first = ((digits + GUARD_DIGITS) as u64 * 10 / 3 + 24).next_multiple_of(32);
        let mut best = self.as_rational().map(|value| DecimalRange::of_rational(value, digits + GUARD_DIGITS));
        if best.is_none() {
            for bits in precisions(first, self.precision_limit()) {
                let Some(decimals) = DecimalRange::of(self, digits + GUARD_DIGITS, bits) else { continue };
                let dropped = decimals.surplus(digits);
                let unit = power_of_ten(dropped);
                let (low, high) = (round(&decimals.lo, &unit, rounding), round(&decimals.hi, &unit, rounding));
                if low == high {
                    return decimals.text(low, dropped, digits, decimals.lo == decimals.hi && decimals.lo.is_zero());
                }
                // Within the guard digits of a rounding boundary, either side is right to one unit.
                let tight = &decimals.hi - &decimals.lo <= BigInt::from(2) && bits > first;
                best = Some(decimals);
                if tight {
                    break;
                }
            }
        }
        let Some(decimals) = best else {
            return match rounding {
                Rounding::Down => "-inf",
                Rounding::Nearest => "nan",
                Rounding::Up => "inf",
            }
            .to_owned();
        };
        // An end of a range is printed on its own scale, so that a much larger other end does not swamp its digits.
        let end_alone = || {
            let (whole, bits) = (self.enclose(self.precision_limit())?, first.max(self.precision_limit()));
            let end = if rounding == Rounding::Down { whole.lower() } else { whole.upper() };
            DecimalRange::of_enclosure(&end, digits + GUARD_DIGITS, bits)
        };
        let is_an_end = rounding != Rounding::Nearest && !self.converges();
        let decimals = is_an_end.then(end_alone).flatten().unwrap_or(decimals);
        let mut dropped = decimals.surplus(digits);
        while rounding == Rounding::Nearest && &decimals.hi - &decimals.lo >= power_of_ten(dropped) {
            dropped += 1;
        }
        let unit = power_of_ten(dropped);
        let end = match rounding {
            Rounding::Down => decimals.lo.clone(),
            Rounding::Nearest => (&decimals.lo + &decimals.hi) >> 1u32,
            Rounding::Up => decimals.hi.clone(),
        };
        let is_a_point = decimals.lo == decimals.hi && !is_an_end;
        let exact = (is_a_point || end.is_zero() && rounding != Rounding::Nearest) && end.is_multiple_of(&unit);
        decimals.text(round(&end, &unit, rounding), dropped, digits, exact)
    }

    /// The first enclosure that is accurate to so many `bits`, or else the finest that there is.
    fn enclose_accurately(&self, bits: u64) -> Option<Enclosure> {
        let mut enclosures = precisions(96, self.precision_limit()).filter_map(|bits| self.enclose(bits));
        let mut latest = enclosures.next()?;
        while !latest.is_accurate(bits) {
            let Some(next) = enclosures.next() else { break };
            latest = next;
        }
        Some(latest)
    }

    /// Two doubles, the lower first, between which the value certainly lies. They are equal for a rational that is a double,
    /// and one is infinite if the value is too large for doubles. For more digits, round [`Real::decimal`] down and up.
    ///
    /// ```
    /// use mosoo::Real;
    ///
    /// assert_eq!(Real::between(1.into(), 2.into()).ends(), (1.0, 2.0));
    /// let (lo, hi) = Real::from(2).sqrt()?.ends();
    /// assert!(lo < hi && hi - lo < 1e-15);
    /// # Ok::<(), mosoo::Error>(())
    /// ```
    pub fn ends(&self) -> (f64, f64) {
        let rough = self.to_interval();
        let ends = self.enclose_accurately(64).map_or(rough, |finer| finer.to_interval().meet(rough));
        (ends.lo(), ends.hi())
    }

    /// A double near the value, for drawing and sampling. It carries no guarantee.
    pub fn to_f64(&self) -> f64 {
        let middle = |x: Enclosure| {
            let exponent = x.exponent.clamp((-20_000).into(), 20_000.into()).to_i32().unwrap_or(0) - 1;
            let sum = x.lo + x.hi;
            let shift = sum.bits().saturating_sub(100);
            libm::ldexp((sum >> shift).to_f64().unwrap_or(f64::NAN), exponent + shift as i32)
        };
        match self.as_rational() {
            Some(value) => value.to_f64(),
            None => self.enclose_accurately(64).map(middle),
        }
        .unwrap_or(f64::NAN)
    }

    /// The decimal logarithm, for drawing: right far outside the range of doubles, and −∞ for a value
    /// that is not positive. Of a range it gives the upper end.
    pub fn log10(&self) -> f64 {
        let in_doubles = self.to_interval();
        if in_doubles.lo().is_normal() && in_doubles.lo() > 0.0 && in_doubles.hi() / in_doubles.lo() <= 1.000001 {
            return libm::log10(in_doubles.hi());
        }
        let logarithm = self.enclose_accurately(24).and_then(|enclosure| enclosure.upper().ln(64));
        logarithm.map_or(f64::NEG_INFINITY, |x| x.to_interval().middle() / std::f64::consts::LN_10)
    }

    /// Whether the value is known to 1% of itself, so that one number can stand for it.
    pub(crate) fn is_narrow(&self) -> bool {
        let is_narrow = |x: Enclosure| (&x.hi - &x.lo) * 100u32 <= x.lo.abs().min(x.hi.abs());
        self.converges() || self.enclose(self.precision_limit()).is_some_and(is_narrow)
    }

    /// A short rational exactly, as a fraction or a decimal; anything else to `digits` digits.
    pub(crate) fn brief(&self, digits: usize) -> String {
        match self.as_rational() {
            Some(value) if rational::bits(value) <= 24 => rational::exact_text(value),
            _ => format!("{self:.digits$}"),
        }
    }
}

impl Interval {
    /// Both ends, rounded outward to three digits.
    pub(crate) fn brief(self) -> String {
        let end = |end: f64, rounding| Real::from_f64(end).map_or_else(|| end.to_string(), |x| x.decimal(3, rounding));
        format!("[{}, {}]", end(self.lo(), Rounding::Down), end(self.hi(), Rounding::Up))
    }
}

/// Twelve significant digits, or as many as the format's precision asks for. A value that is not known to 1% prints as
/// its two ends, as in `[0.5, 1]`.
impl fmt::Display for Real {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (digits, is_narrow) = (out.precision().unwrap_or(12), self.is_narrow());
        let text = |rounding| self.decimal(digits, rounding);
        if is_narrow {
            out.write_str(&text(Rounding::Nearest))
        } else {
            write!(out, "[{}, {}]", text(Rounding::Down), text(Rounding::Up))
        }
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.brief(20))
    }
}
