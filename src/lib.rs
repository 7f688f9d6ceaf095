//! Checks the convergence theory of the multi-objective optimiser MO-SOO.

mod error;
mod files;
mod number;

pub use error::{Error, Result};
pub use number::{Fault, Real, Rounding};
