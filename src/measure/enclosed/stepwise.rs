//! Ψ of a problem that is not reduced, one step at a time.

use super::Conflict;
use super::minimum::Minimum;
use crate::Result;
use crate::number::{Interval, Real};
use crate::problem::Formulas;

pub(crate) fn minima(problem: &Formulas, _: f64) -> Result<Vec<Minimum>> {
    super::minimum::minima(problem)
}

pub(crate) fn extremes(problem: &Formulas, minima: &[Minimum], _: f64) -> Vec<Vec<Interval>> {
    super::extremes::extremes(problem, minima)
}

pub(crate) fn psi(
    problem: &Formulas,
    minima: &[Minimum],
    extremes: &[Vec<Interval>],
    tolerance: f64,
) -> Result<Option<Real>> {
    Ok(Conflict::new(problem, minima, extremes.to_vec(), tolerance)?.psi)
}
