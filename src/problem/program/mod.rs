//! An outside program as the objective.

mod log;
mod process;

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::{Domain, check_count, doubles_text, failure_in};
use crate::{Error, ErrorKind, Result};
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
/// Dropping it saves the log and ends the program.
pub(crate) struct Evaluator<'a> {
    program: &'a Program,
    log: Log,
    process: Option<Process>,
    /// Whether the run goes on after a failure, which is then logged.
    retries: bool,
    /// The number of points that the program has been given.
    pub calls: u64,
}

impl<'a> Evaluator<'a> {
    /// Without a folder for the log, evaluations are kept in memory only.
    pub fn new(program: &'a Program, log: Option<(&Path, ExistingLog)>, retries: bool) -> Result<Self> {
        let log = match log {
            Some((folder, existing)) => Log::open(program, &program.log_path(folder), existing)?,
            None => Log::in_memory(program),
        };
        Ok(Self { program, log, process: None, retries, calls: 0 })
    }

    /// f(x), or the cause of a failure: a value that is not finite, or a program that dies or passes its time limit. Such
    /// a program is started again for the next point. `poll` is called while it works, and its error stops the wait.
    pub fn evaluate(&mut self, x: &[f64], poll: &dyn Fn() -> Result<()>) -> Result<Result<Vec<f64>>> {
        let at_point = |error: Error| error.context(format_args!("at {}", doubles_text(x)));
        if let Some(known) = self.log.find(x) {
            let logged = || at_point(Error::program("the log has a failure").remedy("delete its line to try it again"));
            return Ok(if failure_in(known).is_some() { Err(logged()) } else { Ok(known.to_vec()) });
        }
        if self.process.is_none() {
            self.process = Some(Process::start(self.program)?);
        }
        let outcome = self.ask(x, poll).map_err(|error| self.fail(at_point(error)))?.map_err(at_point);
        if outcome.is_ok() || self.retries {
            self.log.record(x, outcome.as_deref().unwrap_or(&[f64::NAN]))?;
        }
        self.calls += 1;
        Ok(outcome.map_err(|failure| if self.retries { failure } else { self.fail(failure) }))
    }

    fn ask(&mut self, x: &[f64], poll: &dyn Fn() -> Result<()>) -> Result<Result<Vec<f64>>> {
        let process = self.process.as_mut().expect("the program has been started");
        if let Some(line) = process.unread_line() {
            return Err(surplus(&line));
        }
        let line = match process.exchange(line_of(x.iter()), self.program.timeout, poll) {
            Err(error) if error.kind() == ErrorKind::Program => return Ok(Err(self.end_with(error))),
            answer => answer?,
        };
        let printed = |error: Error| error.context(format_args!("the program printed `{}`", excerpt(&line)));
        let Some(row) = parse_values(&line) else {
            let remedy = "print only the values, between spaces, and send anything else to standard error";
            return Err(printed(Error::program("this is not a list of numbers").remedy(remedy)));
        };
        match failure_in(&row) {
            Some(failure) => Ok(Err(printed(failure))),
            None => check_count(&row, self.log.objectives()).map(|()| Ok(row)).map_err(printed),
        }
    }

    /// Ends the program, and adds the end of its standard error to `error`.
    fn end_with(&mut self, error: Error) -> Error {
        match self.process.take().map(Process::kill).filter(|message| !message.is_empty()) {
            Some(message) => error.note(format_args!("its standard error ends with:\n    {}", message.join("\n    "))),
            None => error,
        }
    }

    /// [`Evaluator::end_with`] for an `error` that ends the run. It also says what the log holds.
    fn fail(&mut self, error: Error) -> Error {
        let error = self.end_with(error);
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

impl Drop for Evaluator<'_> {
    fn drop(&mut self) {
        self.log.sync();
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
    let number = |word: &str| match word.trim() {
        // No value, as Python, R, JSON and Microsoft's C print it.
        "None" | "NA" | "null" | "nan(ind)" | "-nan(ind)" => Some(f64::NAN),
        // Fortran writes the exponent of a double with a D.
        word => word.replace(['D', 'd'], "e").parse().ok(),
    };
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
