//! Numbers as they were typed, ordered exactly with doubles as a filter.

use std::cmp::Ordering;
use std::ops::Sub;
use std::sync::OnceLock;

use crate::number::{Rational, rational};

/// Below this size the double beside a number is 0, which keeps subnormals out of the error bound.
pub(super) const TINY: f64 = 1e-300;

/// The text of a number, and its value once that has been needed.
pub(super) struct Digits<'a> {
    text: &'a str,
    value: OnceLock<Box<Rational>>,
}

impl<'a> Digits<'a> {
    /// `text` must be one that [`rational::parse`] accepts.
    pub(super) fn new(text: &'a str) -> Self {
        Self { text, value: OnceLock::new() }
    }

    pub(super) fn value(&self) -> &Rational {
        self.value.get_or_init(|| Box::new(rational::parse(self.text).expect("the reader checks every number")))
    }
}

/// A number beside its nearest double, which is infinite past the range of doubles and 0 below [`TINY`].
#[derive(Clone, Copy)]
pub(super) struct Typed<'a> {
    pub(super) double: f64,
    pub(super) digits: &'a Digits<'a>,
}

impl Typed<'_> {
    /// Whether the two were typed alike. False may mean equal all the same.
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

/// The first number less the second, not worked out until it must be.
#[derive(Clone, Copy)]
pub(super) struct Difference<'a>(Typed<'a>, Typed<'a>);

impl<'a> Sub for Typed<'a> {
    type Output = Difference<'a>;

    fn sub(self, other: Self) -> Difference<'a> {
        Difference(self, other)
    }
}

impl Difference<'_> {
    pub(super) fn value(self) -> Rational {
        rational::add(self.0.digits.value(), &-self.1.digits.value())
    }

    #[cold]
    fn compare_exactly(self, other: Self) -> Option<Ordering> {
        let (Self(a, b), Self(c, d)) = (self, other);
        if a.is_same(b) {
            d.partial_cmp(&c)
        } else if c.is_same(d) {
            a.partial_cmp(&b)
        } else if a.is_same(c) {
            d.partial_cmp(&b)
        } else if b.is_same(d) {
            a.partial_cmp(&c)
        } else {
            Some(rational::compare(&self.value(), &other.value()))
        }
    }
}

impl PartialOrd for Difference<'_> {
    /// Compares a − b with c − d.
    ///
    /// Let u = 2^−53 and S = |a| + |b| + |c| + |d| in doubles. The four doubles are off by at most
    /// uS + 4·TINY together, the inner subtractions add at most uS, and the outer one keeps its sign
    /// and errs by a factor of 1 + u. The margin 8uS + 10·TINY exceeds this even after its own
    /// rounding. If anything overflows then so does S, and the margin is never passed.
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let [a, b, c, d] = [self.0, self.1, other.0, other.1].map(|number| number.double);
        let estimate = (a - b) - (c - d);
        let margin = 4.0 * f64::EPSILON * ((a.abs() + b.abs()) + (c.abs() + d.abs())) + 10.0 * TINY;
        if estimate.abs() > margin { estimate.partial_cmp(&0.0) } else { self.compare_exactly(*other) }
    }
}

impl PartialEq for Difference<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}
