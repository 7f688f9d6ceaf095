//! Differences of exact numbers, ordered exactly with doubles as a filter.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Sub;

use crate::number::{Rational, rational};

/// The part of the error of [`Filtered::double`] that does not shrink with the number.
const ABSOLUTE_ERROR: f64 = 2e-200;

/// An exact number with a double beside it.
pub(crate) trait Filtered: Copy + PartialOrd + Sub<Output = Difference<Self>> + Send + Sync {
    /// Not finite, or else off by at most 4·2^−53 of itself plus [`ABSOLUTE_ERROR`].
    fn double(self) -> f64;

    fn value(&self) -> Cow<'_, Rational>;

    /// A quick test for equality. False may mean equal all the same.
    fn is_same(self, other: Self) -> bool;
}

/// The first number less the second, not worked out until it must be.
#[derive(Clone, Copy)]
pub(crate) struct Difference<T>(pub(crate) T, pub(crate) T);

impl<T: Filtered> Difference<T> {
    pub(crate) fn value(self) -> Rational {
        rational::add(&self.0.value(), &-&*self.1.value())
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

impl<T: Filtered> PartialOrd for Difference<T> {
    /// Compares a − b with c − d.
    ///
    /// Let u = 2^−53, E be [`ABSOLUTE_ERROR`] and S = |a| + |b| + |c| + |d| in doubles. The four doubles are off by
    /// at most 4uS + 4E together, the inner subtractions add at most uS, and the outer one keeps its sign and errs by
    /// a factor of 1 + u. The margin 8uS + 5E exceeds this even after its own rounding. If anything is not finite
    /// then neither is S, and the margin is never passed.
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let (a, b, c, d) = (self.0.double(), self.1.double(), other.0.double(), other.1.double());
        let estimate = (a - b) - (c - d);
        let margin = 4.0 * f64::EPSILON * ((a.abs() + b.abs()) + (c.abs() + d.abs())) + 5.0 * ABSOLUTE_ERROR;
        if estimate.abs() > margin { estimate.partial_cmp(&0.0) } else { self.compare_exactly(*other) }
    }
}

impl<T: Filtered> PartialEq for Difference<T> {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}
