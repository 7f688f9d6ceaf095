//! Checks the convergence theory of the multi-objective optimiser MO-SOO in exact and certified arithmetic.
//!
//! - [`validate`] runs a [`Study`] and judges every bound at every iteration.
//! - [`Bounds`] evaluates a [`Model`] with no run.
//! - [`minimize`] and [`Optimizer`] run MO-SOO on objectives of your own, in doubles.
//! - [`Real`] is the number that the theory works in: exact, or an enclosure that refines on demand.

mod cli;
mod error;
mod files;
mod formula;
mod measure;
mod number;
mod problem;
mod report;
mod search;
mod study;
mod theory;

pub use num_bigint::BigInt;
pub use num_rational::BigRational;

pub use cli::run_command;
pub use error::{Error, Result};
pub use measure::{FrontFile, FrontReader, PointSet, Steps, additive_epsilon, conflict_dimension, nondominated};
pub use number::{Fault, Real, Rounding};
pub use problem::Family;
pub use search::{Algorithm, Evaluation, Iteration, Optimizer, Select, Split, Start, Stop, Ties, Trace, minimize};
pub use study::{
    Claim, ClaimKind, Comparison, Instance, Measured, Options, Outcome, Study, Validation, Verdict, validate,
};
pub use theory::{Bounds, Limits, Model, Promise, Rule, Setting};
