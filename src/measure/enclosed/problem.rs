//! A problem that is ready to be measured against.

use super::epsilon::RunningEpsilon;
use super::extremes::{extremes, psi};
use super::minimum::{Minimum, minima};
use super::reduced::reduced;
use crate::Result;
use crate::number::{Interval, Real};
use crate::problem::Formulas;

/// How wide an enclosure may be, unless the user says otherwise.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-6;

/// The values that a problem takes, whichever points have them.
pub(crate) struct EnclosedProblem {
    pub(super) reduced: Formulas,
    tolerance: f64,
    pub minima: Vec<Minimum>,
}

/// How far the objectives conflict.
pub(crate) struct Conflict {
    /// The values at each objective's minimiser.
    pub extremes: Vec<Vec<Interval>>,
    /// The conflict dimension Ψ, unless it has no bound.
    pub psi: Option<Real>,
}

impl EnclosedProblem {
    /// Fails if an objective cannot be bounded from below.
    pub fn new(problem: &Formulas, tolerance: f64) -> Result<Self> {
        let reduced = reduced(problem);
        Ok(Self { minima: minima(&reduced, tolerance)?, reduced, tolerance })
    }

    pub fn conflict(&self) -> Result<Conflict> {
        let extremes = extremes(&self.reduced, &self.minima, self.tolerance);
        Ok(Conflict { psi: psi(&self.reduced, &self.minima, &extremes, self.tolerance)?, extremes })
    }

    /// The ε of a set that has no points yet.
    pub fn epsilon(&self) -> RunningEpsilon<'_> {
        RunningEpsilon::new(&self.reduced, &self.minima, self.tolerance)
    }
}
