//! The `mosoo` command: one file for each subcommand.

mod audit;
mod bound;
mod compare;
mod falsify;
mod flags;
mod front;
mod indicator;
mod init;
mod lesson;
mod problem;
mod program;
mod progress;
mod psi;
mod run;
mod show;
mod tune;
mod validate;
mod vary;
mod worst_case;

use std::ffi::OsString;
use std::io::{ErrorKind, Write};

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::{Error, Result};

/// Checks the convergence bounds of MO-SOO in exact and certified arithmetic.
///
/// Exit status: 0 when the job ran, whatever it found; 1 under --strict when a claim is violated or
/// undecided; 2 on an error. After Ctrl-C it dies by the signal.
#[derive(Parser)]
#[command(name = "mosoo", bin_name = "mosoo", version, max_term_width = 110)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is one value, made once")]
enum Command {
    /// Run a study and judge every bound at every iteration
    Validate(validate::Arguments),
    /// Evaluate the bounds with no run, at any t, for a budget or for a target
    Bound(bound::Arguments),
    /// Check the hypotheses: is this δ, C, d and s admissible?
    Audit(audit::Arguments),
    /// Rank several choices of hmax or δ, in promise and in practice
    Compare(compare::Arguments),
    /// Find the hmax that suits a budget, in promise and in practice
    Tune(tune::Arguments),
    /// Plot ε and its bounds against a parameter, or Ψ against its samples
    Vary(vary::Arguments),
    /// Search for a small case that breaks a model
    Falsify(falsify::Arguments),
    /// Find the worst case over a class of problems, and prove or refute a model there
    WorstCase(worst_case::Arguments),
    /// Write a commented study and model to start from
    Init(init::Arguments),
    /// Run MO-SOO on a study, and write and plot the fronts that it finds
    Run(run::Arguments),
    /// Give the additive ε of fronts made by other tools, against a reference
    Indicator(indicator::Arguments),
    /// Give the conflict dimension Ψ of fronts made by other tools
    Psi(psi::Arguments),
    /// Step through a run, with its cells, their ranks and the bounds
    Show(show::Arguments),
    /// Write a page that teaches why MO-SOO converges, and how fast
    Lesson(lesson::Arguments),
}

/// What a command that ran has to say.
struct Printout {
    /// For standard output.
    text: String,
    /// Whether `--strict` was given and a claim failed.
    failed: bool,
}

impl From<String> for Printout {
    fn from(text: String) -> Self {
        Self { text, failed: false }
    }
}

impl flags::Printing {
    /// The answer as JSON, with its details, or as the short text.
    fn print(&self, answer: crate::Answer) -> String {
        match self {
            Self { json: true, digits, .. } => answer.to_json(*digits),
            Self { details: true, digits, .. } => answer.details(*digits),
            Self { digits, .. } => answer.text(Some(*digits)),
        }
    }
}

/// Runs the `mosoo` command, as its `main` does, and gives the exit status. The first argument is the program's name.
///
/// If a signal such as Ctrl-C stops an outside program, the status is 128 plus the signal's number. This function
/// returns all the same, and leaves it to the caller to die by that signal, as `main` does.
pub fn run_command(arguments: impl IntoIterator<Item = impl Into<OsString> + Clone>) -> u8 {
    let matches = Arguments::command().try_get_matches_from(arguments);
    let matches = matches.inspect(|matches| problem::warn_of_flags(&Arguments::command(), matches));
    let command = match matches.and_then(|matches| Arguments::from_arg_matches(&matches)) {
        Ok(arguments) => arguments.command,
        Err(usage) => {
            let printed = delivered(usage.print()).inspect_err(|error| tell(format_args!("error: {error}")));
            return if printed.is_ok() && !usage.use_stderr() { 0 } else { 2 };
        }
    };
    let answer = match command {
        Command::Validate(arguments) => validate::run(arguments),
        Command::Bound(arguments) => bound::run(arguments),
        Command::Audit(arguments) => audit::run(arguments),
        Command::Compare(arguments) => compare::run(arguments),
        Command::Tune(arguments) => tune::run(arguments),
        Command::Vary(arguments) => vary::run(arguments),
        Command::Falsify(arguments) => falsify::run(arguments),
        Command::WorstCase(arguments) => worst_case::run(arguments),
        Command::Init(arguments) => init::run(arguments),
        Command::Run(arguments) => run::run(arguments),
        Command::Indicator(arguments) => indicator::run(arguments),
        Command::Psi(arguments) => psi::run(arguments),
        Command::Show(arguments) => show::run(arguments),
        Command::Lesson(arguments) => lesson::run(arguments),
    };
    let status = match answer.and_then(|answer| print(&answer.text).map(|()| answer.failed)) {
        Ok(failed) => failed.into(),
        Err(error) => {
            tell(format_args!("error: {}", error.message(flag)));
            2
        }
    };
    program::take_signal_status().unwrap_or(status)
}

/// A key, and perhaps its value, as they are typed on the command line.
fn flag(key: &str, value: Option<&str>) -> String {
    let name = key.split('_').collect::<Vec<_>>().join("-");
    value.map_or(format!("--{name}"), |value| format!("--{name} {value}"))
}

fn print(text: &str) -> Result<()> {
    let mut out = std::io::stdout().lock();
    delivered(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

/// A reader that has gone away, as `head` does, is no error.
fn delivered(written: std::io::Result<()>) -> Result<()> {
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::io(format!("cannot write the result: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error. If that fails there is nobody left to tell.
fn tell(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
}
