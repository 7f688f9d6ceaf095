//! The measures of a problem that is given as formulas, enclosed by interval branch and bound.
//!
//! The problem's points are those of the domain at which every objective is defined. Where a jump or an open
//! edge keeps a least value from being attained, the minima and the front are those of the limits.

mod boxes;
mod count;
mod defined;
mod extremes;
mod gap;
mod grid;
mod modulus;
mod range;
mod relaxation;
mod rivals;
mod span;
#[cfg(test)]
pub(crate) mod tests;

use std::collections::HashMap;

use boxes::Boxes;
pub(crate) use count::{count_below, count_unbeaten};
pub(crate) use defined::defined_values;
pub(crate) use extremes::Minimum;
use gap::Work;
pub(crate) use grid::{Count, Division};
pub(crate) use modulus::{Modulus, modulus};
pub(crate) use range::width;
pub(crate) use rivals::count_rivals;

use super::widest::{Front, Widest};
use crate::Result;
use crate::number::{Interval, Real};
use crate::problem::Formulas;

/// How wide an enclosure may be, unless the user says otherwise.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-6;

/// The work that the ε of one run may take, in the units of [`Work`].
const WORK_LIMIT: u64 = 40_000_000;

/// The most doubles that the trees of boxes keep from one search to the next.
const MEMORY_LIMIT: usize = 30_000_000;

/// An enclosure in doubles that cancellation has not widened.
pub(crate) fn tight(value: &Real) -> Interval {
    let (rough, size) = (value.rough(), value.rough().abs().lo);
    if width(rough) <= (8.0 * f64::EPSILON * size).max(1e-13) {
        return rough;
    }
    value.enclose(192).map_or(rough, |finer| finer.to_interval().meet(rough))
}

/// The minimum of each objective.
pub(crate) fn minima(problem: &Formulas, tolerance: f64) -> Result<Vec<Minimum>> {
    (0..problem.objectives.len()).map(|j| Minimum::of(problem, j, tolerance)).collect()
}

/// The values at each objective's minimiser, as [`extremes::extreme`] chooses it.
pub(crate) fn extremes(problem: &Formulas, minima: &[Minimum], tolerance: f64) -> Vec<Vec<Interval>> {
    (0..minima.len()).map(|j| extremes::extreme(problem, minima, j, tolerance)).collect()
}

/// The conflict dimension Ψ. `None` if it has no bound.
pub(crate) fn psi(
    problem: &Formulas,
    minima: &[Minimum],
    extremes: &[Vec<Interval>],
    tolerance: f64,
) -> Result<Option<Real>> {
    let m = minima.len();
    if extremes.iter().flatten().any(|value| !width(*value).is_finite()) {
        return Ok(None);
    }
    // ε rises with every value of every point. The extremes have no loss, but their upper ends may.
    let inner = |end: fn(&Interval) -> f64| {
        let mut widest = Widest::new(EnclosedFront::new(problem, tolerance / 4.0, WORK_LIMIT / 2), m);
        for extreme in extremes {
            widest.insert(&extreme.iter().map(|value| Interval::point(end(value))).collect::<Vec<_>>())?;
        }
        Ok::<_, crate::Error>(widest.inner(0.0))
    };
    let (low, high) = (inner(|value| value.lo)?.lo, inner(|value| value.hi)?.hi);
    let losses = minima.iter().map(|minimum| width(minimum.rough()));
    let high = losses.fold(high, f64::max);
    Ok(Real::from_f64(low).zip(Real::from_f64(high)).map(|(lo, hi)| Real::between(lo, hi)))
}

/// The front of a problem, as boxes that are refined only where a corner's gap depends on them.
pub(crate) struct EnclosedFront<'a> {
    problem: &'a Formulas,
    tolerance: f64,
    /// A tree for each set of objectives in which some corner is bounded.
    trees: HashMap<Vec<usize>, Boxes<'a>>,
    work: Work,
}

impl<'a> EnclosedFront<'a> {
    fn new(problem: &'a Formulas, tolerance: f64, limit: u64) -> Self {
        Self { problem, tolerance, trees: HashMap::new(), work: Work::new(limit) }
    }

    /// For the ε of one run.
    pub fn for_run(problem: &'a Formulas, tolerance: f64) -> Self {
        Self::new(problem, tolerance / 2.0, WORK_LIMIT)
    }
}

impl Front for EnclosedFront<'_> {
    /// Most corners turn out not to be the widest, so a wide enclosure is only halved. The last step goes to
    /// the tolerance, or for a small gap to three digits, but not below a thousandth of the tolerance.
    fn narrow(&mut self, corner: &[f64], known: Interval, scale: f64) -> (Interval, bool) {
        if self.trees.values().map(Boxes::size).sum::<usize>() > MEMORY_LIMIT {
            self.trees.clear();
        }
        let bounded: Vec<usize> = (0..corner.len()).filter(|&j| corner[j].is_finite()).collect();
        let values: Vec<f64> = bounded.iter().map(|&j| corner[j]).collect();
        let tree = self.trees.entry(bounded).or_insert_with_key(|key| Boxes::new(self.problem, key.iter().copied()));
        let aim = |lower: f64| (lower * 1e-3).clamp(self.tolerance * 1e-3, self.tolerance);
        let is_last = known.hi.is_finite() && width(known) <= known.hi / 4.0;
        let half = Some(known.hi.min(scale) / 2.0).filter(|half| half.is_finite()).unwrap_or(0.0);
        let goal = |lower: f64| match (lower.max(0.0), is_last) {
            (lower, true) => lower + aim(lower),
            (lower, false) => (lower + aim(lower).max(lower / 8.0)).max(half),
        };
        let gap = tree.gap(&values, known, goal, &mut self.work);
        let lower = gap.value.lo.max(0.0);
        (gap.value, is_last || !gap.reached || gap.value == known || gap.value.hi <= lower + aim(lower))
    }
}
