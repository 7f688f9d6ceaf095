//! Numbers as they were typed, ordered exactly with doubles as a filter.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Sub;
use std::sync::OnceLock;

use num_traits::ToPrimitive;

use super::difference::{Difference, Filtered};
use crate::Result;
use crate::number::{Rational, rational};

/// Below this size the double beside a number is 0, which keeps subnormals out of the error bound.
pub(crate) const TINY: f64 = 1e-300;

/// The double that [`Typed`] wants beside `text`, once it is sure that [`rational::parse`] accepts the text.
pub(crate) fn nearest_double(text: &str) -> Result<f64> {
    let quick = text.parse::<f64>().ok();
    // A short text with a moderate value is within the limits on length and exponent.
    if let Some(double) = quick.filter(|double| text.len() <= 100 && (TINY..=f64::MAX).contains(&double.abs())) {
        return Ok(double);
    }
    let exact = rational::parse(text)?;
    // Both conversions round to nearest.
    Ok(flush(quick.or_else(|| exact.to_f64()).expect("a rational is not NaN")))
}

pub(crate) fn flush(double: f64) -> f64 {
    if double.abs() < TINY { 0.0 } else { double }
}

/// The double with the same shortest decimal, so that 0.1 stays 1/10. Every decimal of up to 15 digits has one.
pub(crate) fn widen(single: f32) -> f64 {
    ryu::Buffer::new().format(single).parse().unwrap_or(f64::NAN)
}

/// The text of a number, and its value once that has been needed.
pub(crate) struct Digits<'a> {
    text: &'a str,
    value: OnceLock<Box<Rational>>,
}

impl<'a> Digits<'a> {
    /// `text` must be one that [`rational::parse`] accepts, perhaps after a `-` that negates it.
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, value: OnceLock::new() }
    }

    pub(crate) fn value(&self) -> &Rational {
        let parse = |text| rational::parse(text).expect("the reader checks every number");
        self.value.get_or_init(|| Box::new(self.text.strip_prefix('-').map_or_else(|| parse(self.text), |x| -parse(x))))
    }
}

/// A number beside its nearest double, which is infinite past the range of doubles and 0 below [`TINY`].
#[derive(Clone, Copy)]
pub(crate) struct Typed<'a> {
    pub(crate) double: f64,
    pub(crate) digits: &'a Digits<'a>,
}

impl Filtered for Typed<'_> {
    fn double(self) -> f64 {
        self.double
    }

    fn value(&self) -> Cow<'_, Rational> {
        Cow::Borrowed(self.digits.value())
    }

    fn is_same(self, other: Self) -> bool {
        self.double == other.double && self.digits.text == other.digits.text
    }
}

impl PartialOrd for Typed<'_> {
    /// Rounding never reverses an order, so unequal doubles settle it.
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match self.double.partial_cmp(&other.double) {
            Some(Ordering::Equal) if !self.is_same(*other) => {
                Some(rational::compare(self.digits.value(), other.digits.value()))
            }
            order => order,
        }
    }
}

impl PartialEq for Typed<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl Sub for Typed<'_> {
    type Output = Difference<Self>;

    fn sub(self, other: Self) -> Self::Output {
        Difference(self, other)
    }
}

/// The shortest decimal that reads back as this finite double. Such decimals are in the order of their doubles.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) struct Shortest(pub(crate) f64);

impl Shortest {
    /// Of two that are equally near, `ryu` takes the even one, as Python and NumPy do and `std` does not.
    pub(crate) fn text(self) -> String {
        ryu::Buffer::new().format_finite(self.0).to_owned()
    }
}

impl Filtered for Shortest {
    fn double(self) -> f64 {
        self.0
    }

    fn value(&self) -> Cow<'_, Rational> {
        let whole = self.0 as i32;
        Cow::Owned(if f64::from(whole) == self.0 {
            rational::integer(whole)
        } else {
            rational::parse(&self.text()).expect("a finite double prints as a number")
        })
    }

    fn is_same(self, other: Self) -> bool {
        self == other
    }
}

impl Sub for Shortest {
    type Output = Difference<Self>;

    fn sub(self, other: Self) -> Self::Output {
        Difference(self, other)
    }
}
