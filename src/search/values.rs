//! The values of the evaluated points, and their order.

use std::cmp::Ordering;

use crate::problem::Distance;

/// An objective's value, as far as the search needs it.
pub(crate) trait Value: 'static {
    /// A total order.
    fn order(&self, other: &Self) -> Ordering;

    /// Whether this stands for a cell that has no value, and comes after all values.
    fn is_failure(&self) -> bool {
        false
    }
}

/// Not NaN. Infinity is a failure.
impl Value for f64 {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }

    #[inline]
    fn is_failure(&self) -> bool {
        *self == f64::INFINITY
    }
}

impl Value for Distance {
    #[inline]
    fn order(&self, other: &Self) -> Ordering {
        self.cmp(other)
    }
}

/// The objective vectors of all points, by age.
pub(super) struct Points<V> {
    pub values: Vec<V>,
    pub objectives: usize,
}

impl<V: Value> Points<V> {
    #[inline]
    pub fn row(&self, point: u32) -> &[V] {
        &self.values[point as usize * self.objectives..][..self.objectives]
    }

    /// The order of two points in objective `j`.
    #[inline]
    pub fn order_in(&self, j: usize, a: u32, b: u32) -> Ordering {
        self.values[a as usize * self.objectives + j].order(&self.values[b as usize * self.objectives + j])
    }

    /// The lexicographic order, in which a point comes after all that dominate it.
    #[inline]
    pub fn order(&self, a: u32, b: u32) -> Ordering {
        self.row(a)
            .iter()
            .zip(self.row(b))
            .map(|(a, b)| a.order(b))
            .find(|order| order.is_ne())
            .unwrap_or(Ordering::Equal)
    }
}
