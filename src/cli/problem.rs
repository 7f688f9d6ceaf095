//! Loading a study or the standard problem that stands in its place, and warning of what may be misread.

use std::path::Path;

use clap::{ArgMatches, Args, Command};

use super::{flag, tell};
use crate::formula::formula_warnings;
use crate::input::{Instance, Study};
use crate::theory::Model;
use crate::{Error, Result};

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
        let study = self
            .problem
            .as_ref()
            .map_or_else(|| Study::load(study), |problem| Study::of_problem(problem, self.n, self.m))?;
        warn(study.warnings());
        Ok(study)
    }
}

fn warn(warnings: Vec<Error>) {
    warnings.iter().for_each(|warning| tell(format_args!("warning: {}", warning.message(flag))));
}

/// Warns of the formulas and model files that were given to the flags of any subcommand of `program`.
pub(super) fn warn_of_flags(program: &Command, matches: &ArgMatches) {
    let Some((name, matches)) = matches.subcommand() else { return };
    for argument in program.find_subcommand(name).into_iter().flat_map(Command::get_arguments) {
        for value in
            matches.get_raw(argument.get_id().as_str()).into_iter().flatten().filter_map(|value| value.to_str())
        {
            // A pipe can be read only once, and the command itself must do that.
            let is_pipe = || Path::new(value).exists() && !Path::new(value).is_file();
            warn(match argument.get_value_names().and_then(<[_]>::first).map(|kind| kind.as_str()) {
                Some("FORMULA") => formula_warnings(argument.get_long().unwrap_or_default(), value),
                Some("MODEL") if !is_pipe() => Model::load(value).map(|model| model.warnings()).unwrap_or_default(),
                _ => Vec::new(),
            });
        }
    }
}
