//! The flags that put a standard problem in the place of a study.

use clap::Args;

use crate::Result;
use crate::input::{Instance, Study};

/// A command that takes these has an argument `study`.
#[derive(Args)]
#[command(next_help_heading = "A standard problem, in place of a study")]
pub(super) struct ProblemFlags {
    #[arg(long, value_name = "NAME", conflicts_with = "study", help = names())]
    problem: Option<String>,
    /// Its number of coordinates [default: the usual one]
    #[arg(long, value_name = "N", requires = "problem", conflicts_with = "study")]
    n: Option<u64>,
    /// Its number of objectives, which only the DTLZ problems leave free [default: the usual one]
    #[arg(long, value_name = "N", requires = "problem", conflicts_with = "study")]
    m: Option<u64>,
}

fn names() -> String {
    format!("One of {}", Instance::standard_problems().collect::<Vec<_>>().join(", "))
}

impl ProblemFlags {
    /// The study of the problem if one is named, and else `study`.
    pub fn load(&self, study: &str) -> Result<Study> {
        self.problem.as_ref().map_or_else(|| Study::load(study), |problem| Study::of_problem(problem, self.n, self.m))
    }
}
