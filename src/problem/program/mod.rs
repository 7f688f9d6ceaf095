//! An outside program as the objective.

mod log;
mod process;

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Domain, check_values, doubles_text};
use crate::{Error, Result};
pub use log::ExistingLog;
use log::Log;
use process::Process;

/// A program that reads a line of x and prints a line of f, for as long as the run lasts.
#[derive(Debug, Clone)]
pub(crate) struct Program {
    /// The instance's name, which its log takes.
    pub name: String,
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

    pub fn log_path(&self, folder: &Path) -> PathBuf {
        folder.join(format!("{}.log", self.name))
    }

    /// Refuses a log in `folder` as [`Evaluator::new`] would, and changes nothing.
    pub fn check_log(&self, folder: &Path, existing: ExistingLog) -> Result<()> {
        Log::check(self, &self.log_path(folder), existing)
    }
}

/// Gets values from the log where it has them, and else from the program, which starts at the first such point.
/// Dropping it ends the program.
pub(crate) struct Evaluator<'a> {
    program: &'a Program,
    log: Log,
    process: Option<Process>,
    /// The number of points that the program has answered.
    pub calls: u64,
}

impl<'a> Evaluator<'a> {
    /// Without a folder for the log, evaluations are kept in memory only.
    pub fn new(program: &'a Program, log: Option<(&Path, ExistingLog)>) -> Result<Self> {
        let log = match log {
            Some((folder, existing)) => Log::open(program, &program.log_path(folder), existing)?,
            None => Log::in_memory(program),
        };
        Ok(Self { program, log, process: None, calls: 0 })
    }

    /// Appends f(x) to `values`. `poll` is called while the program works, and its error stops the wait.
    pub fn evaluate(&mut self, x: &[f64], values: &mut Vec<f64>, poll: &dyn Fn() -> Result<()>) -> Result<()> {
        if let Some(known) = self.log.find(x) {
            values.extend_from_slice(known);
            return Ok(());
        }
        if self.process.is_none() {
            self.process = Some(Process::start(self.program)?);
        }
        let row =
            self.ask(x, poll).map_err(|error| self.fail(error.context(format_args!("at {}", doubles_text(x)))))?;
        self.log.record(x, &row)?;
        self.calls += 1;
        values.extend(row);
        Ok(())
    }

    fn ask(&mut self, x: &[f64], poll: &dyn Fn() -> Result<()>) -> Result<Vec<f64>> {
        let process = self.process.as_mut().expect("the program has been started");
        if let Some(line) = process.unread_line() {
            return Err(surplus(&line));
        }
        let line = process.exchange(line_of(x.iter()), self.program.timeout, poll)?;
        let row = parse_values(&line).ok_or_else(|| {
            Error::program("this is not a list of numbers")
                .remedy("print only the values, between spaces, and send anything else to standard error")
        });
        row.and_then(|row| check_values(&row, self.log.objectives()).map(|()| row))
            .map_err(|error| error.context(format_args!("the program printed `{}`", excerpt(&line))))
    }

    /// Ends the program, and adds its last words and the state of the log to `error`.
    fn fail(&mut self, mut error: Error) -> Error {
        let message = self.process.take().map(Process::kill).unwrap_or_default();
        if !message.is_empty() {
            error = error.note(format_args!("its standard error ends with:\n    {}", message.join("\n    ")));
        }
        match self.log.summary() {
            Some(summary) => error.note(summary),
            None => error,
        }
    }

    /// Closes the program's input and lets it end. Values that are left over show that answers were out of step.
    pub fn finish(&mut self) -> Result<()> {
        let rest = self.process.take().map(Process::close).unwrap_or_default();
        rest.iter().find(|line| parse_values(line).is_some()).map_or(Ok(()), |line| Err(surplus(line)))
    }
}

fn surplus(line: &str) -> Error {
    Error::program(format!("the program printed more than one line for a point: `{}` is left over", excerpt(line)))
        .advice("print exactly one line per point, and start again with {overwrite}: the log may be out of step")
}

/// The start of a line from outside, fit for a terminal.
fn excerpt(line: &str) -> String {
    const SHOWN: usize = 200;
    let mut symbols = line.trim_end().chars().map(|symbol| if symbol.is_control() { ' ' } else { symbol });
    let shown: String = symbols.by_ref().take(SHOWN).collect();
    if symbols.next().is_some() { shown + "…" } else { shown }
}

/// Doubles between spaces, each in the fewest digits that read back exactly, and a line end.
fn line_of<'a>(numbers: impl Iterator<Item = &'a f64>) -> String {
    numbers.map(|number| format!("{number:?}")).collect::<Vec<_>>().join(" ") + "\n"
}

/// Numbers between spaces or between commas, perhaps in brackets. The two are never mixed, so `1,5 2,5` is refused.
fn parse_values(line: &str) -> Option<Vec<f64>> {
    let line = line.trim_start_matches('\u{FEFF}').trim();
    let within = |(open, close)| line.strip_prefix(open)?.strip_suffix(close);
    let line = [('[', ']'), ('(', ')')].into_iter().find_map(within).unwrap_or(line);
    // Fortran writes the exponent of a double with a D.
    let number = |word: &str| word.trim().replace(['D', 'd'], "e").parse().ok();
    if line.contains(',') {
        line.split(',').map(number).collect()
    } else {
        line.split_whitespace().map(number).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_read_as_common_languages_print_them() {
        for line in ["1.5 -2e-3", " 1.5\t-0.002 \r", "1.5,-0.002", "[1.5, -0.002]", "(1.5, -2E-3)", "0.15D+01 -0.2D-02"]
        {
            assert_eq!(parse_values(line), Some(vec![1.5, -0.002]), "{line}");
        }
        for line in ["1,5 2,5", "1;2", "f = 1 2", "[1] 1.5 2", "1,,2", "[1 2"] {
            assert_eq!(parse_values(line), None, "{line}");
        }
    }
}
