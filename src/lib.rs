//! Checks the convergence theory of the multi-objective optimiser MO-SOO.

mod error;
mod files;
mod measure;
mod number;
mod report;

pub use error::{Error, Result};
pub use measure::{FrontFile, FrontReader, PointSet, additive_epsilon, conflict_dimension, nondominated};
pub use number::{Fault, Real, Rounding};
