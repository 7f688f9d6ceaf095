//! The measures of a problem that is given as formulas, enclosed by interval branch and bound.
//!
//! The problem's points are those of the domain at which every objective is defined. Where a jump or an open
//! edge keeps a least value from being attained, the minima and the front are those of the limits.

mod boxes;
mod chains;
mod conflict;
mod count;
mod defined;
mod epsilon;
mod exact;
mod extremes;
mod front;
mod gap;
mod gradient;
mod grid;
mod kinks;
mod minimum;
mod modulus;
mod problem;
mod range;
mod reduced;
mod relaxation;
mod rivals;
mod span;
#[cfg(test)]
pub(crate) mod tests;
mod work;

pub(crate) use chains::*;
pub(crate) use conflict::{Conflict, Unpinned};
pub(crate) use count::{count_below, count_unbeaten};
pub(crate) use defined::defined_values;
pub(crate) use epsilon::RunningEpsilon;
pub(crate) use grid::{Count, Division};
pub(crate) use modulus::{Modulus, modulus};
pub(crate) use problem::{DEFAULT_TOLERANCE, EnclosedProblem};
pub(crate) use range::tight;
pub(crate) use rivals::count_rivals;
