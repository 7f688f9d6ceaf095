//! The loss and ε of points that any solver found, against a problem's true front.

use super::enclosed::{EnclosedProblem, RunningEpsilon, defined_values, tight};
use crate::number::{Interval, Real};
use crate::problem::{Family, Problem};
use crate::{Error, Result};

/// Encloses the values at a point, if it has any.
pub(crate) type Values<'a> = Box<dyn Fn(&[f64]) -> Option<Vec<Interval>> + Sync + 'a>;

fn has_no_front() -> Error {
    Error::new("this is an outside program, so its values and its front are not known without running it")
        .remedy("give the objectives as formulas, or measure against a file with `indicator --reference`")
}

/// The objectives of `problem`, in interval arithmetic.
pub(crate) fn values_of(problem: &Problem) -> Result<Values<'_>> {
    match problem {
        Problem::Family(family) => Ok(Box::new(family.in_intervals())),
        Problem::Formulas(formulas) => Ok(Box::new(|x| {
            // A wide enclosure, as on a jump, would widen every ε from then on.
            let is_narrow = |value: &Interval| value.width() <= 1e-9 * value.hi().abs().max(1.0);
            let quick = defined_values(&formulas.objectives, &Vec::from_iter(x.iter().copied().map(Interval::point)));
            quick.filter(|values| values.iter().all(is_narrow)).or_else(|| {
                let (x, mut values) = (Vec::from_iter(x.iter().copied().filter_map(Real::from_f64)), Vec::new());
                formulas.evaluate_exactly(&x, &mut values).ok().map(|()| values.iter().map(tight).collect())
            })
        })),
        Problem::Program(_) => Err(has_no_front()),
    }
}

/// A problem's front, in closed form or by branch and bound.
pub(crate) enum TrueFront<'a> {
    Family(&'a Family),
    Formulas(Box<EnclosedProblem>),
}

impl<'a> TrueFront<'a> {
    pub fn new(problem: &'a Problem, tolerance: f64) -> Result<Self> {
        match problem {
            Problem::Family(family) => Ok(Self::Family(family)),
            Problem::Formulas(formulas) => Ok(Self::Formulas(EnclosedProblem::new(formulas, tolerance)?.into())),
            Problem::Program(_) => Err(has_no_front()),
        }
    }

    /// The ε of a set that has no points yet.
    pub fn epsilon(&self) -> RunningEpsilon<'_> {
        match self {
            Self::Family(family) => RunningEpsilon::of_family(family),
            Self::Formulas(problem) => problem.epsilon(),
        }
    }
}
