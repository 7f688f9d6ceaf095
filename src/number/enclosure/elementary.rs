//! Elementary functions of enclosures.
//!
//! `dashu-float` supplies the constants and the trigonometric functions. `exp` and `ln` are here because
//! they must take exponents of any size, and because every power passes through them.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use dashu_float::round::mode::Down;
use dashu_float::{Context, FBig, Repr};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};

use super::Enclosure;
use super::fixed::exp_fixed;
use crate::number::{MAGNITUDE_LIMIT, rational};

/// The key of a cached value.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Memo {
    Pi,
    Ln(u64),
    /// The same, with a fixed number of binary places.
    FixedLn(u64),
    /// A named function at a number of units of 2^−places. The centres of cells share few coordinates.
    Value(&'static str, BigInt, u64),
    /// The logarithm of a larger base, at a precision where it is costly.
    LongLn(BigInt),
}

/// Looks a value up, by its exact precision, so that a result never depends on earlier calls.
fn remembered(memo: Memo, bits: u64, compute: impl FnOnce(u64) -> Option<Enclosure>) -> Option<Enclosure> {
    remembered_shared(memo, bits, compute).map(Rc::unwrap_or_clone)
}

fn remembered_shared(memo: Memo, bits: u64, compute: impl FnOnce(u64) -> Option<Enclosure>) -> Option<Rc<Enclosure>> {
    thread_local! {
        static KNOWN: RefCell<BTreeMap<(Memo, u64), Rc<Enclosure>>> = RefCell::default();
    }
    let key = (memo, bits.next_multiple_of(64));
    if let Some(known) = KNOWN.with_borrow(|known| known.get(&key).cloned()) {
        return Some(known);
    }
    let value = Rc::new(compute(key.1)?);
    KNOWN.with_borrow_mut(|known| {
        if known.len() > 4096 {
            known.clear();
        }
        known.insert(key, value.clone());
    });
    Some(value)
}

/// Encloses a value that `dashu-float` rounded down to `bits` bits. That errs by less than one unit in the last
/// place, and two are allowed on either side.
fn from_rounded(value: FBig<Down, 2>, bits: u64) -> Option<Enclosure> {
    let (mantissa, exponent) = value.into_repr().into_parts();
    let mantissa: BigInt = mantissa.to_string().parse().ok()?;
    let padding = bits.saturating_sub(mantissa.bits());
    let mantissa = mantissa << padding;
    Some(Enclosure { lo: &mantissa - 2, hi: mantissa + 2, exponent: BigInt::from(exponent) - padding })
}

impl Enclosure {
    pub fn pi(bits: u64) -> Option<Self> {
        remembered(Memo::Pi, bits, |bits| from_rounded(Context::new(bits as usize).pi(None).value(), bits))
    }

    /// The logarithm of a positive integer.
    pub fn ln_integer(value: &BigInt, bits: u64) -> Option<Self> {
        match value.to_u64() {
            Some(2) => remembered(Memo::Ln(2), bits, |bits| {
                from_rounded(Context::new(bits as usize).ln(&Repr::new(2.into(), 0), None).ok()?.value(), bits)
            }),
            Some(small @ ..1000) => remembered(Memo::Ln(small), bits, |bits| Self::point(small, 0).ln(bits)),
            _ if bits > 512 => {
                remembered(Memo::LongLn(value.clone()), bits, |bits| Self::point(value.clone(), 0).ln(bits))
            }
            _ => Self::point(value.clone(), 0).ln(bits),
        }
    }

    /// The logarithm of a positive integer in units of `2^−places`, where `places` is a multiple of 64.
    pub fn ln_fixed(value: &BigInt, places: u64) -> Option<Rc<Self>> {
        let compute = |places: u64| {
            let exponent = -BigInt::from(places);
            let (lo, hi) = Self::ln_integer(value, places)?.in_units(&exponent);
            Some(Self { lo, hi, exponent })
        };
        match value.to_u64() {
            Some(small @ ..1000) => remembered_shared(Memo::FixedLn(small), places, compute),
            _ => compute(places).map(Rc::new),
        }
    }

    /// Writes the argument as `k ln 2 + r` with `0 ≤ r < 0.7`, and takes `2^k exp(r)`.
    pub fn exp(&self, bits: u64) -> Option<Self> {
        let whole_bits = self.magnitude().unwrap_or_default().max(BigInt::ZERO).to_u64()?;
        if whole_bits > 2 * MAGNITUDE_LIMIT {
            return None;
        }
        let places = bits + 16;
        let extra = (places + whole_bits + 4).next_multiple_of(64) - places;
        let unit = -BigInt::from(places + extra);
        let (lo, hi) = self.in_units(&unit);
        if (&hi - &lo).bits() >= places + extra {
            return Some(self.lower().exp(bits)?.hull(&self.upper().exp(bits)?, bits));
        }
        let ln2 = Self::ln_fixed(&2.into(), places + extra)?;
        let (larger, smaller) = if lo.is_negative() { (&ln2.lo, &ln2.hi) } else { (&ln2.hi, &ln2.lo) };
        let (k, rest) = lo.div_mod_floor(larger);
        let rest = rest >> extra;
        let width: BigInt = ((hi - &k * smaller) >> extra) + 1u32 - &rest;
        let (lo, error) = exp_fixed(&rest, places);
        // exp(r) < 2.02, and exp(w) ≤ 1 + 2w for the width w ≤ 1.
        let hi = &lo + error + width * 5u32;
        Some(Self { lo, hi, exponent: k - places })
    }

    /// Corrects a double's estimate `y` by the series of `ln(1 + z)`, where `1 + z = x exp(−y)`.
    /// The error is about `2^−bits`, absolutely.
    pub fn ln(&self, bits: u64) -> Option<Self> {
        if !self.lo.is_positive() {
            return None;
        }
        if !self.is_accurate(24) {
            return Some(self.lower().ln(bits)?.hull(&self.upper().ln(bits)?, bits));
        }
        let work = bits + 8;
        let twos = self.magnitude()?;
        let reduced = self.clone().times_power_of_two(-&twos);
        let mut sum = Self::from_f64(libm::log(reduced.to_interval().middle()));
        let z = reduced.mul(&sum.neg().exp(work)?, work).sub(&Self::point(1, 0), work);
        let (minus_z, mut power) = (z.neg(), z);
        for index in 1u32.. {
            if power.is_below(-(work as i64)) {
                break;
            }
            let term = if index == 1 {
                &power
            } else {
                &power.mul(&Self::from_rational(&rational::ratio(1, index), work), work)
            };
            sum = sum.add(term, work);
            power = power.mul(&minus_z, work);
        }
        // What is left of the series is below 2^−work / (1 − |z|), and |z| is far below 1/2.
        let tail = Self { lo: (-2).into(), hi: 2.into(), exponent: -BigInt::from(work) };
        let ln2 = Self::ln_integer(&2.into(), work)?;
        Some(sum.add(&tail, work).add(&ln2.mul(&Self::point(twos, 0), work), work))
    }

    /// For a base that is positive or exactly zero, and a positive exponent.
    pub fn pow(&self, exponent: &Self, bits: u64) -> Option<Self> {
        if self.magnitude().is_none() {
            return Some(self.clone());
        }
        self.ln(bits + 8)?.mul(exponent, bits + 8).exp(bits)
    }

    pub fn sin(&self, bits: u64) -> Option<Self> {
        self.of_slope_at_most_one("sin", bits, |context, x| Some(context.sin(x, None).ok()?.value()))
    }

    pub fn cos(&self, bits: u64) -> Option<Self> {
        self.of_slope_at_most_one("cos", bits, |context, x| Some(context.cos(x, None).ok()?.value()))
    }

    pub fn atan(&self, bits: u64) -> Option<Self> {
        self.of_slope_at_most_one("atan", bits, |context, x| Some(context.atan(x, None).ok()?.value()))
    }

    /// Applies a function whose slope is at most 1 in size: its value at one end, widened by the width.
    fn of_slope_at_most_one(
        &self,
        name: &'static str,
        bits: u64,
        at: impl Fn(Context<Down>, &Repr<2>) -> Option<FBig<Down, 2>>,
    ) -> Option<Self> {
        if !self.is_below(MAGNITUDE_LIMIT as i64) {
            return None;
        }
        let places = bits + 8;
        let unit = -BigInt::from(places);
        let (lo, hi) = self.in_units(&unit);
        let value = remembered(Memo::Value(name, lo.clone(), places), places, |_| {
            let end = Repr::new(lo.to_string().parse().ok()?, -(places as isize));
            from_rounded(at(Context::new(places as usize), &end)?, places)
        })?;
        Some(value.add(&Self { lo: &lo - &hi, hi: hi - lo, exponent: unit }, places))
    }
}
