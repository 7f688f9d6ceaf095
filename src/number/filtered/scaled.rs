//! Coordinates that are divided by the range of their objective, exactly and only when they must be.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Sub;

use num_traits::ToPrimitive;

use super::difference::{Difference, Filtered};
use crate::number::{Rational, rational};

/// The positive factor of one objective.
pub(crate) struct Scale {
    exact: Rational,
    /// The nearest double, or NaN past 10^±100, where a product could break the promise of [`Filtered::double`].
    double: f64,
}

impl Scale {
    pub(crate) fn new(exact: Rational) -> Self {
        let double = exact.to_f64().filter(|double| (1e-100..=1e100).contains(double)).unwrap_or(f64::NAN);
        Self { exact, double }
    }
}

/// A number times its objective's scale. Only those of one objective may be compared or subtracted.
#[derive(Clone, Copy)]
pub(crate) struct Scaled<'a, T>(T, &'a Scale);

/// Whole points, given one scale for each objective. A double of `T` must be the nearest one, or 0 below 10^−300.
pub(crate) fn scaled<'a, T: Copy>(points: &[T], scales: &'a [Scale]) -> Vec<Scaled<'a, T>> {
    points.iter().zip(scales.iter().cycle()).map(|(&number, scale)| Scaled(number, scale)).collect()
}

impl<T: Filtered> Filtered for Scaled<'_, T> {
    /// There are three roundings, and 10^−300 grows to at most 10^−200.
    fn double(self) -> f64 {
        self.0.double() * self.1.double
    }

    fn value(&self) -> Cow<'_, Rational> {
        Cow::Owned(rational::mul(&self.0.value(), &self.1.exact))
    }

    fn is_same(self, other: Self) -> bool {
        std::ptr::eq(self.1, other.1) && self.0.is_same(other.0)
    }
}

impl<T: PartialOrd> PartialOrd for Scaled<'_, T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        debug_assert!(std::ptr::eq(self.1, other.1));
        self.0.partial_cmp(&other.0)
    }
}

impl<T: PartialEq> PartialEq for Scaled<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Sub for Scaled<'_, T> {
    type Output = Difference<Self>;

    fn sub(self, other: Self) -> Self::Output {
        Difference(self, other)
    }
}
