//! A problem that is ready to be measured against.

use super::conflict::Conflict;
use super::epsilon::RunningEpsilon;
use super::extremes::extremes;
use super::minimum::{Minimum, minima};
use super::reduced::reduced;
use crate::Result;
use crate::problem::Formulas;

/// How wide an enclosure may be, unless the user says otherwise.
pub(crate) const DEFAULT_TOLERANCE: f64 = 1e-6;

/// The values that a problem takes, whichever points have them.
pub(crate) struct EnclosedProblem {
    pub(super) reduced: Formulas,
    tolerance: f64,
    pub minima: Vec<Minimum>,
}

impl EnclosedProblem {
    /// Fails if an objective cannot be bounded from below.
    pub fn new(problem: &Formulas, tolerance: f64) -> Result<Self> {
        let reduced = reduced(problem);
        Ok(Self { minima: minima(&reduced)?, reduced, tolerance })
    }

    pub fn conflict(&self) -> Result<Conflict> {
        Conflict::new(&self.reduced, &self.minima, extremes(&self.reduced, &self.minima), self.tolerance)
    }

    /// The ε of a set that has no points yet.
    pub fn epsilon(&self) -> RunningEpsilon<'_> {
        RunningEpsilon::new(&self.reduced, &self.minima, self.tolerance)
    }
}
