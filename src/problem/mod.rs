//! What is minimised.

mod domain;
mod family;
mod formulas;
mod program;
mod standard;

use std::borrow::Cow;

pub(crate) use domain::{Domain, Side, doubles_text};
pub(crate) use family::Distance;
pub use family::{Family, Norm};
pub(crate) use formulas::Formulas;
pub use program::ExistingLog;
pub(crate) use program::{Evaluator, Program};
pub(crate) use standard::Standard;

use crate::{Error, Result};

/// The most coordinates of a problem.
pub(crate) const DIMENSION_LIMIT: usize = 1000;

/// The most objectives of a problem.
pub(crate) const OBJECTIVE_LIMIT: usize = 32;

/// What an instance minimises.
#[derive(Debug, Clone)]
pub(crate) enum Problem {
    Family(Family),
    Formulas(Formulas),
    Program(Program),
}

impl Problem {
    pub fn domain(&self) -> Cow<'_, Domain> {
        match self {
            Self::Family(family) => Cow::Owned(Domain::unit_cube(family.dimension())),
            Self::Formulas(Formulas { domain, .. }) | Self::Program(Program { domain, .. }) => Cow::Borrowed(domain),
        }
    }

    /// m. An outside program's is known before the run only if the study states it.
    pub fn objectives(&self) -> Result<usize> {
        match self {
            Self::Family(family) => Ok(family.objectives()),
            Self::Formulas(formulas) => Ok(formulas.objectives.len()),
            Self::Program(program) => program.objectives.ok_or_else(|| {
                Error::new("the number of objectives is not known before the program runs")
                    .remedy("state it beside the command, as in objectives = 2")
            }),
        }
    }
}

/// Why the values that a caller or a program gave for one point are a failure, if they are.
#[inline]
pub(crate) fn failure_in(values: &[f64]) -> Option<Error> {
    let j = values.iter().position(|value| !value.is_finite())?;
    Some(Error::new(format!("objective {} is {}", j + 1, values[j])).remedy("give finite values"))
}

/// Checks the number of values for one point, which must be `objectives` if that is known.
#[inline]
pub(crate) fn check_count(values: &[f64], objectives: Option<usize>) -> Result<()> {
    let count = values.len();
    if let Some(m) = objectives.filter(|&m| m != count) {
        let error = Error::new(format!("got {count} value(s), but the problem has {m} objective(s)"));
        return Err(error.remedy("give one value per objective at every point"));
    } else if !(1..=OBJECTIVE_LIMIT).contains(&count) {
        return Err(Error::new(format!(
            "got {count} values, but a problem has from 1 to {OBJECTIVE_LIMIT} objectives"
        )));
    }
    Ok(())
}
