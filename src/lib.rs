//! Checks the convergence theory of the multi-objective optimiser MO-SOO in exact and certified arithmetic.
//!
//! - [`validate`] runs a [`Study`] and judges every bound at every iteration.
//! - [`bound`], [`audit`], [`compare`], [`tune`] and [`falsify`] answer the other questions about a δ or an hmax.
//! - [`vary`] sets ε and its bounds against a parameter, and [`show`] gives the cells of a run.
//! - [`worst_case`] and [`worst_case_against`] answer for a whole class of problems: is a bound tight, and is it true?
//! - A [`Race`] and [`indicator`] measure other solvers against the true front.
//! - [`Bounds`] evaluates one [`Model`] with no run and no study.
//! - [`run`] gives the fronts that a search finds on a study.
//! - [`minimize`] and [`Optimizer`] run MO-SOO, or another [`Method`], on objectives of your own, in doubles.
//! - Each result gives an `Answer`: its statements, tables and figures, as text, JSON, LaTeX, HTML or files.
//! - [`Real`] is the number that the theory works in: exact, or an enclosure that refines on demand.
//!
//! Every feature is on by default. `reports` lets results print and write themselves, `png-pdf` adds those two formats,
//! `command` adds the command and `run_command`, and `cli` is all of these. A program that wants only [`minimize`] or
//! [`Bounds`] sets `default-features = false`.

// Some helpers of the lower modules serve only the reports or the command.
#![cfg_attr(not(feature = "command"), allow(dead_code, unused_imports))]

#[cfg(feature = "command")]
mod cli;
mod error;
mod files;
mod formula;
mod input;
mod job;
#[cfg(feature = "command")]
mod lesson;
mod measure;
mod number;
mod problem;
#[cfg(feature = "reports")]
mod report;
mod search;
mod theory;
mod words;

pub use num_bigint::BigInt;
pub use num_rational::BigRational;

#[cfg(feature = "command")]
pub use cli::run_command;
pub use error::{Error, ErrorKind, Result};
pub use formula::formula_warnings;
pub use input::{Arithmetic, Cell, FrontFile, FrontReader, Instance, PointSet, SolverPoints, Study};
pub use job::driver::optimizer::{Evaluation, Optimizer, minimize};
pub use job::show::{Show, ShowCell, show};
pub use job::vary::{Over, Variation, VariationRow, vary};
pub use job::{
    Attainment, Audit, AuditEntry, Candidate, Choice, Claim, ClaimKind, ClassVerdict, Comparison, Contest,
    Counterexample, Falsification, Forecast, ForecastEntry, ForecastRow, FrontPoint, Indication, Measured, Options,
    Outcome, Pins, Race, Reference, Resource, Ruling, Run, Runs, Solver, Standing, Tuning, TuningRow, Validation,
    Verdict, WorstCase, WorstProblem, audit, bound, bound_for, compare, falsify, indicator, run, tune, tune_with,
    validate, worst_case, worst_case_against,
};
pub use measure::{Steps, additive_epsilon, conflict_dimension, nondominated};
pub use number::{Fault, Real, Rounding};
pub use problem::{ExistingLog, Family, Norm};
#[cfg(feature = "reports")]
pub use report::{Answer, Destination, Format, Record, Statement};
pub use search::{Algorithm, Iteration, Method, OnFailure, Select, Split, Start, Stop, Ties, Trace};
pub use theory::{
    Arrival, Blame, Bounds, Check, Equation, EvaluationRates, Finding, Guarantee, Hypothesis, Limits, Model, Promise,
    Rates, Rule, Setting, Suggestion, Witness, Working,
};
