//! Values in exact arithmetic at simple points, which prove that a bound is attained.

use crate::number::{Interval, Real, simple_member};
use crate::problem::Formulas;

/// Whether a ≤ b is readily proved.
pub(super) fn is_at_most(a: &Real, b: &Real) -> bool {
    a.compare_within(b, 128).is_some_and(|order| order.is_le())
}

/// A point of the domain in or near the box that is likely to be special: on a face, or with short fractions.
pub(super) fn simple_point(problem: &Formulas, sides: impl Iterator<Item = Interval>) -> Vec<Real> {
    let coordinates = sides.zip(problem.domain.sides()).map(|(side, whole)| match () {
        () if side.lo() <= whole.lo.to_interval().hi() => whole.lo.clone(),
        () if side.hi() >= whole.hi.to_interval().lo() => whole.hi.clone(),
        () => simple_member(side)
            .map(Real::from)
            .or(Real::from_f64(side.middle()))
            .map_or_else(|| whole.lo.clone(), |x| x.max(&whole.lo).min(&whole.hi)),
    });
    coordinates.collect()
}

pub(super) fn exact_values(problem: &Formulas, x: &[Real]) -> Option<Vec<Real>> {
    problem.objectives.iter().map(|formula| formula.evaluate(x).ok()).collect()
}
