//! The test family's front, for points that are known by their values alone.

use super::hull::Hull;
use super::pair_front::{IntervalCorner, PairFront};
use crate::measure::widest::Front;
use crate::number::{Interval, Real};
use crate::problem::Family;

/// As in [`Epsilon`](super::Epsilon), a corner's gap is the least of its gaps to the fronts of the pairs, or is
/// enclosed on the hull.
pub(crate) struct FamilyFront {
    alpha: Vec<f64>,
    pairs: Vec<([usize; 2], PairFront)>,
    hull: Option<Hull>,
}

impl FamilyFront {
    pub fn new(family: &Family) -> Self {
        let pairs = (0..family.objectives()).flat_map(|k| (0..k).map(move |j| ([j, k], PairFront::new(family, j, k))));
        let alpha = family.alpha().iter().map(|alpha| Real::from(alpha.clone()).to_f64());
        Self { alpha: alpha.collect(), pairs: pairs.collect(), hull: Hull::if_needed(family) }
    }
}

impl Front for FamilyFront {
    fn gap(&self, corner: &[f64]) -> Interval {
        if let Some(hull) = self.hull.as_ref().filter(|_| corner.iter().filter(|c| c.is_finite()).count() > 2) {
            let corner: Vec<_> = corner.iter().map(|&c| c.is_finite().then(|| Interval::point(c))).collect();
            return hull.gap(&corner);
        }
        let gap = |(pair, front): &([usize; 2], PairFront)| {
            let distance = pair.map(|j| libm::pow(corner[j].max(0.0), 1.0 / self.alpha[j]));
            front.gap_interval(&IntervalCorner { distance, value: pair.map(|j| Interval::point(corner[j])) })
        };
        let bounded = self.pairs.iter().filter(|(pair, _)| pair.iter().all(|&j| corner[j].is_finite()));
        bounded.map(gap).reduce(Interval::min).unwrap_or(Interval::ALL)
    }
}
