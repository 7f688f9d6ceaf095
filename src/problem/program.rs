//! An outside program as the objective.

use std::path::PathBuf;
use std::time::Duration;

use super::Domain;

/// A program that reads a line of x and prints a line of f, for as long as the run lasts.
#[derive(Debug, Clone)]
pub(crate) struct Program {
    pub domain: Domain,
    /// The program and its arguments. No shell sees them.
    pub command: Vec<String>,
    /// The study file's folder, in which the program runs.
    pub folder: PathBuf,
    /// m, if the study states it. Otherwise the first answer sets it.
    pub objectives: Option<usize>,
    /// How long one answer may take.
    pub timeout: Duration,
}

impl Program {
    pub const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);
}
