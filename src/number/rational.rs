//! Reading rationals, and arithmetic on them that uses machine integers while they suffice.

use std::cmp::Ordering;
use std::sync::LazyLock;

use dashu_int::UBig;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::{Error, Result};

pub(crate) type Rational = num_rational::BigRational;

/// The most characters, and the largest decimal exponent, of a typed number.
const TYPED_LIMIT: usize = 2000;

/// Reads a decimal (`0.21`, `-1e-9`, `1_000`) or a quotient of two (`1/3`) as the rational that was typed.
pub(crate) fn parse(text: &str) -> Result<Rational> {
    if text.len() > TYPED_LIMIT {
        return Err(Error::limit(format!("a number may have at most {TYPED_LIMIT} characters")));
    }
    let Some((top, bottom)) = text.split_once('/') else { return parse_decimal(text.trim()) };
    let (top, bottom) = (parse_decimal(top.trim())?, parse_decimal(bottom.trim())?);
    if bottom.is_zero() {
        return Err(Error::new(format!("`{text}` divides by zero")));
    }
    Ok(mul(&top, &bottom.recip()))
}

fn parse_decimal(typed: &str) -> Result<Rational> {
    let not_a_number = || {
        Error::new(format!("`{}` is not a number", typed.escape_debug())).remedy("write it like 3, 0.21, 1e-9 or 1/3")
    };
    let text = typed.replace('−', "-");
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
    let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let (whole, fraction) = (whole.replace('_', ""), fraction.replace('_', ""));
    let digits = whole + &fraction;
    if unsigned.starts_with('_') || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(not_a_number());
    }
    let digits: BigInt = digits.parse().map_err(|_| not_a_number())?;
    let exponent: BigInt = exponent.parse().map_err(|_| not_a_number())?;
    let Some(exponent) = exponent.to_i64().filter(|e| e.unsigned_abs() <= TYPED_LIMIT as u64) else {
        return Err(Error::limit(format!("the exponent of `{typed}` is past the limit of ±{TYPED_LIMIT}")));
    };
    let exponent = exponent - fraction.len() as i64;
    let digits = if mantissa.starts_with('-') { -digits } else { digits };
    let scale = power_of_ten(exponent.unsigned_abs() as usize);
    Ok(if exponent >= 0 { integer(digits * scale) } else { ratio(digits, scale) })
}

pub(crate) fn power_of_ten(exponent: usize) -> BigInt {
    static COMMON: LazyLock<Vec<BigInt>> =
        LazyLock::new(|| (0..128).map(|power| BigInt::from(10).pow(power)).collect());
    COMMON.get(exponent).cloned().unwrap_or_else(|| BigInt::from(10).pow(exponent as u32))
}

pub(crate) fn integer(value: impl Into<BigInt>) -> Rational {
    Rational::from_integer(value.into())
}

/// `top / bottom` in lowest terms, for a positive `bottom`.
pub(crate) fn ratio(top: impl Into<BigInt>, bottom: impl Into<BigInt>) -> Rational {
    let (top, bottom) = (top.into(), bottom.into());
    let common = gcd(&top, &bottom);
    if common.is_one() { Rational::new_raw(top, bottom) } else { Rational::new_raw(top / &common, bottom / common) }
}

/// The greatest common divisor. If an operand is short, one Euclidean step comes first, because the binary algorithm is
/// slow on operands of unlike sizes.
pub(crate) fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (small, large) = if a.bits() <= b.bits() { (a, b) } else { (b, a) };
    match (small.magnitude().to_u64(), large.magnitude().to_u64()) {
        (Some(0), _) => large.abs(),
        (Some(1), _) => BigInt::one(),
        (Some(small), Some(large)) => small.gcd(&(large % small)).into(),
        (Some(_), None) => gcd(small, &(large % small)),
        _ => lehmer_gcd(small.magnitude(), large.magnitude()).into(),
    }
}

/// Lehmer's algorithm removes a word at each step, where the binary algorithm of `num-bigint` removes a bit.
fn lehmer_gcd(a: &BigUint, b: &BigUint) -> BigUint {
    let [a, b] = [a, b].map(|value| UBig::from_le_bytes(&value.to_bytes_le()));
    BigUint::from_bytes_le(&dashu_int::ops::Gcd::gcd(a, b).to_le_bytes())
}

/// The numerator and denominator, when products of two of them fit an `i64`.
fn short(x: &Rational) -> Option<(i64, i64)> {
    Some((x.numer().to_i32()?.into(), x.denom().to_i32()?.into()))
}

fn short_ratio(top: i64, bottom: i64) -> Rational {
    let common = if bottom == 1 { 1 } else { bottom.gcd(&(top % bottom)) };
    Rational::new_raw((top / common).into(), (bottom / common).into())
}

pub(crate) fn add(x: &Rational, y: &Rational) -> Rational {
    match (short(x), short(y)) {
        (Some((a, b)), Some((c, d))) => short_ratio(a * d + c * b, b * d),
        _ if x.denom() == y.denom() => ratio(x.numer() + y.numer(), x.denom().clone()),
        _ if x.is_integer() => Rational::new_raw(x.numer() * y.denom() + y.numer(), y.denom().clone()),
        _ if y.is_integer() => add(y, x),
        _ => ratio(x.numer() * y.denom() + y.numer() * x.denom(), x.denom() * y.denom()),
    }
}

pub(crate) fn mul(x: &Rational, y: &Rational) -> Rational {
    match (short(x), short(y)) {
        (Some((a, b)), Some((c, d))) => short_ratio(a * c, b * d),
        _ if x.is_integer() && y.is_integer() => integer(x.numer() * y.numer()),
        _ => {
            let (left, right) = (gcd(x.numer(), y.denom()), gcd(y.numer(), x.denom()));
            Rational::new_raw((x.numer() / &left) * (y.numer() / &right), (x.denom() / right) * (y.denom() / left))
        }
    }
}

pub(crate) fn compare(x: &Rational, y: &Rational) -> Ordering {
    match (short(x), short(y)) {
        (Some((a, b)), Some((c, d))) => (a * d).cmp(&(c * b)),
        _ if x.denom() == y.denom() => x.numer().cmp(y.numer()),
        _ => (x.numer() * y.denom()).cmp(&(y.numer() * x.denom())),
    }
}

pub(crate) fn floor(x: &Rational) -> BigInt {
    match short(x) {
        Some((top, bottom)) => top.div_euclid(bottom).into(),
        None => x.numer().div_floor(x.denom()),
    }
}

/// The length of the longer of numerator and denominator.
pub(crate) fn bits(x: &Rational) -> u64 {
    x.numer().bits().max(x.denom().bits())
}

/// The exact text of `x`: a decimal when it has a short one, else a quotient. [`parse`] reads it back.
pub(crate) fn exact_text(x: &Rational) -> String {
    let places = (0..=40).find(|&places| power_of_ten(places).is_multiple_of(x.denom()));
    match places {
        Some(0) | None => x.to_string(),
        Some(places) => {
            let digits =
                format!("{:0>1$}", (x.numer().abs() * power_of_ten(places) / x.denom()).to_string(), places + 1);
            let (whole, fraction) = digits.split_at(digits.len() - places);
            format!("{}{whole}.{fraction}", if x.is_negative() { "-" } else { "" })
        }
    }
}
