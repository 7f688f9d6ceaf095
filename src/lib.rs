//! Checks the convergence theory of the multi-objective optimiser MO-SOO.

mod error;
mod files;

pub use error::{Error, Result};
