//! The least value of one objective.

use super::boxes::Boxes;
use super::exact::{exact_values, is_at_most, simple_point};
use super::range::tight;
use super::span::Span;
use super::work::{WORK_LIMIT, Work};
use crate::number::{Interval, Real};
use crate::problem::Formulas;
use crate::{Error, Result};

/// A minimum that is known no better than this gets more work. It does not follow the tolerance, so that all that is built
/// on the minima is the same for every tolerance.
const WANTED_WIDTH: f64 = 2.5e-7;

/// The minimum of each objective, as near to the precision of doubles as the work limit allows.
pub(crate) fn minima(problem: &Formulas) -> Result<Vec<Minimum>> {
    let m = problem.objectives.len();
    (0..m).map(|j| Minimum::within(problem, j, &mut Work::new(8 * WORK_LIMIT / m as u64))).collect()
}

#[derive(Debug, Clone)]
pub(crate) struct Minimum {
    /// It lies from `lo` to `hi`, which are the same number when a point is proved to attain it.
    pub lo: Real,
    pub hi: Real,
    /// The values of all objectives at the best point found.
    pub(super) best: Vec<Real>,
}

impl Minimum {
    pub(super) fn within(problem: &Formulas, j: usize, work: &mut Work) -> Result<Self> {
        let mut boxes = Boxes::new(problem, [j]);
        let first = boxes.gap(&[0.0], Interval::ALL, |lower| lower + WANTED_WIDTH, work);
        let gap = work.share(4, |work| boxes.gap(&[0.0], first.value, |lower| lower, work));
        let refuse = |cause: &str, remedy: &str| {
            problem.objectives[j].locate(Error::new(format!("objective {} {cause}", j + 1)).advice(remedy))
        };
        let (cell, lo) = (gap.best.or(first.best).map(|cell| &boxes.cells[cell]), Real::from_f64(-gap.value.hi()));
        let (Some(cell), Some(hi)) = (cell, Real::from_f64(-gap.value.lo())) else {
            let remedy = "change the formulas or the domain, so that every point has values that fit a double";
            return Err(refuse("has no point at which all objectives are certainly defined", remedy));
        };
        let sides = problem.domain.sides().iter().map(|side| Span { lo: side.lo.clone(), hi: side.hi.clone() });
        let by_span = problem.objectives[j].evaluate(&sides.collect::<Vec<_>>()).ok().map(|span| span.lo);
        let Some(lo) = by_span.clone().into_iter().chain(lo).reduce(|a, b| a.max(&b)) else {
            let remedy = "keep the domain away from its poles, or estimate with {reference=sampled}";
            return Err(refuse("could not be bounded from below", remedy));
        };
        let mut minimum = Self { lo, hi, best: Vec::new() };
        for share in [1e-2, 1e-4, 1e-7, 1e-11, 0.0] {
            let around = cell.sides.iter().zip(problem.domain.sides()).map(|(side, whole)| {
                let reach = share * whole.half_width().to_interval().hi();
                Interval::new(side.middle() - reach, side.middle() + reach)
            });
            let Some(values) = exact_values(problem, &simple_point(problem, around)) else { continue };
            if minimum.best.is_empty() || !is_at_most(&minimum.best[j], &values[j]) {
                if by_span.iter().chain([&minimum.lo]).any(|lo| is_at_most(&values[j], lo)) {
                    return Ok(Self { lo: values[j].clone(), hi: values[j].clone(), best: values });
                }
                (minimum.hi, minimum.best) = (minimum.hi.min(&values[j]), values);
            }
        }
        Ok(minimum)
    }

    pub fn is_exact(&self) -> bool {
        self.lo.is_same(&self.hi) && self.lo.converges()
    }

    /// The minimum as one number, unless it is past the range of doubles.
    pub(super) fn value(&self) -> Option<Real> {
        let between = |range: Interval| Some(Real::between(Real::from_f64(range.lo())?, Real::from_f64(range.hi())?));
        if self.is_exact() { Some(self.lo.clone()) } else { between(self.to_interval()) }
    }

    pub fn to_interval(&self) -> Interval {
        Interval::new(tight(&self.lo).lo(), tight(&self.hi).hi())
    }

    /// The loss of a point of the domain that has this `value`.
    pub fn loss(&self, value: &Real) -> Real {
        if self.is_exact() {
            return value - &self.lo;
        }
        Real::between((value - &self.hi).max(&0.into()), value - &self.lo)
    }
}
