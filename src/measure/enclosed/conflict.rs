//! The conflict dimension Ψ, which is the ε of the values at the minimisers.

use super::front::EnclosedFront;
use super::minimum::Minimum;
use super::work::WORK_LIMIT;
use crate::Result;
use crate::measure::widest::Widest;
use crate::number::{Interval, Real};
use crate::problem::Formulas;

/// How many of the values at the minimisers are tried as the cause of a wide Ψ.
const SUSPECTS: usize = 8;

/// How far the objectives conflict.
#[derive(Debug)]
pub(crate) struct Conflict {
    /// The values at each objective's minimiser.
    pub extremes: Vec<Vec<Interval>>,
    /// The conflict dimension Ψ, unless it has no bound.
    pub psi: Option<Real>,
    /// The minimiser that widens Ψ most, if Ψ is past the tolerance and most of its width comes from the minimisers.
    pub unpinned: Option<Unpinned>,
}

/// At the minimiser of the objective `minimised`, `objective` is only known to lie in `values`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Unpinned {
    pub minimised: usize,
    pub objective: usize,
    pub values: Interval,
}

impl Conflict {
    pub(super) fn new(
        problem: &Formulas,
        minima: &[Minimum],
        extremes: Vec<Vec<Interval>>,
        tolerance: f64,
    ) -> Result<Self> {
        let m = minima.len();
        let entry = |place: usize| Unpinned {
            minimised: place / m,
            objective: place % m,
            values: extremes[place / m][place % m],
        };
        let mut entries: Vec<_> = (0..m * m).map(entry).filter(|entry| entry.values.width() > 0.0).collect();
        entries.sort_by(|a, b| b.values.width().total_cmp(&a.values.width()));
        if let Some(&unbounded) = entries.first().filter(|entry| !entry.values.width().is_finite()) {
            return Ok(Self { extremes, psi: None, unpinned: Some(unbounded) });
        }
        // ε rises with every value of every point. This is ε with the `raised` values at their upper ends, and the rest
        // at their lower ends.
        let epsilon = |raised: &[Unpinned], work: u64| {
            let mut points: Vec<Vec<_>> =
                extremes.iter().map(|row| row.iter().map(|value| Interval::point(value.lo())).collect()).collect();
            raised.iter().for_each(|at| points[at.minimised][at.objective] = Interval::point(at.values.hi()));
            let mut widest = Widest::new(EnclosedFront::new(problem), m).with_work(work);
            points.iter().try_for_each(|point| widest.insert(point))?;
            Ok::<_, crate::Error>(widest.narrowed(0.0, tolerance / 4.0).max(Interval::ZERO))
        };
        let low = epsilon(&[], WORK_LIMIT / 2)?;
        let high = if entries.is_empty() { low } else { epsilon(&entries, WORK_LIMIT / 2)? };
        // The extremes have no loss, but their upper ends may.
        let losses = minima.iter().map(|minimum| minimum.to_interval().width());
        let psi = Interval::new(low.lo(), losses.fold(high.hi(), f64::max));
        let mut unpinned = None;
        if psi.width() > tolerance && psi.width() > 2.0 * (low.width() + high.width()) {
            // The widest value may be one that Ψ does not depend on. So the widest few are raised in turn, and the one
            // that adds most is named.
            let (mut before, mut most) = (low.lo(), f64::NEG_INFINITY);
            for count in 1..=entries.len().min(SUSPECTS) {
                let after = epsilon(&entries[..count], WORK_LIMIT / 64)?.lo().max(before);
                if after - before > most {
                    (most, unpinned) = (after - before, Some(entries[count - 1]));
                }
                before = after;
            }
        }
        let psi = Real::from_f64(psi.lo()).zip(Real::from_f64(psi.hi())).map(|(lo, hi)| Real::between(lo, hi));
        Ok(Self { extremes, psi, unpinned })
    }
}
