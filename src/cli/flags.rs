//! Flags that several commands share.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValue;
use clap::{ArgAction, Args, ValueEnum};

use super::Printout;
use super::problem::ProblemFlags;
use crate::input::{Study, whole};
use crate::number::{DIGITS_LIMIT, rational};
use crate::report::chart::{Format, Size};
use crate::report::render::folder::Destination;
use crate::{Result, files};

/// Reads a count, which may be written like 1e6.
pub(super) fn count(text: &str) -> Result<u64, String> {
    let value = rational::parse(text).and_then(|value| whole(&value).map(|count| (count, value)));
    match value.map_err(|error| error.cause().to_owned())? {
        (count, value) if value == rational::integer(count) => Ok(count),
        _ => Err(format!("this is past the limit of {}", u64::MAX)),
    }
}

/// How results are printed.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Printing {
    /// Print one JSON document instead of text
    #[arg(long)]
    pub json: bool,
    /// Also print what the short answer leaves out, where there is more
    #[arg(long)]
    pub details: bool,
    /// Significant digits of real numbers
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(1..=DIGITS_LIMIT as u64))]
    pub digits: usize,
    /// The seed of samples and trials, where there are any
    #[arg(long, value_name = "N", default_value = "0", value_parser = count, help_heading = None::<&str>)]
    pub seed: u64,
}

/// `--out` for the commands that write no file unless asked.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Saving {
    /// Also save what is printed in this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Saving {
    /// Saves the text as `<command>.json` or `<command>.txt`, if there is a folder, and hands it on.
    pub fn save(&self, command: &str, printing: &Printing, printout: Printout) -> Result<Printout> {
        if let Some(folder) = &self.out {
            files::prepare_folder(folder)?;
            files::write(
                &folder.join(command).with_extension(if printing.json { "json" } else { "txt" }),
                &printout.text,
            )?;
        }
        Ok(printout)
    }
}

/// Where files go.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Folder {
    /// The folder to write to [default: figures/<study>]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Folder {
    /// The folder, made and known to be writable. By default it is `figures/<name>`.
    pub fn prepare(&self, name: &str) -> Result<PathBuf> {
        let folder = self.out.clone().unwrap_or_else(|| PathBuf::from("figures").join(name));
        files::prepare_folder(&folder).map(|()| folder)
    }
}

/// Which kinds of figure are written, and how large.
#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Formats {
    /// The kinds of figure to write, between commas
    #[arg(long, value_delimiter = ',', default_value = "svg", ignore_case = true)]
    pub format: Vec<Format>,
    /// Draw the figures with no title and no footer, for a document that has its own captions
    #[arg(long)]
    bare: bool,
    /// The width of a figure on paper, such as 140mm; or in cm, in or pt
    #[arg(long, value_name = "LENGTH", allow_hyphen_values = true, value_parser = |text: &str| cause(Size::read_width(text)))]
    width: Option<f64>,
    /// The panels side by side in a figure [default: as many as fit, up to 4]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = |text: &str| cause(Size::check_panels_per_row(count(text)?)))]
    panels_per_row: Option<usize>,
    /// The size of the text in a figure [default: 6.5]
    #[arg(long, value_name = "POINTS", allow_negative_numbers = true, value_parser = font_size)]
    font_size: Option<f64>,
}

/// An error as clap shows it, after the name of the flag.
fn cause<T>(result: Result<T>) -> Result<T, String> {
    result.map_err(|error| error.cause().to_owned())
}

fn font_size(text: &str) -> Result<f64, String> {
    let points = text.strip_suffix("pt").unwrap_or(text).parse().map_err(|_| "give a number of points, such as 9")?;
    cause(Size::check_font_size(points))
}

impl Formats {
    pub fn destination<'a>(&self, folder: &'a Path, digits: usize) -> Destination<'a> {
        let size = Size { width: self.width, panels_per_row: self.panels_per_row, font_size: self.font_size };
        Destination { size, ..Destination::new(folder, digits).with_formats(&self.format).with_bare(self.bare) }
    }
}

impl ValueEnum for Format {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(self.extension().into())
    }
}

fn apply<const N: usize>(study: Study, flags: [(&str, &Option<String>); N]) -> Result<Study> {
    flags.into_iter().try_fold(study, |study, (key, value)| match value {
        Some(value) => study.with(key, value),
        None => Ok(study),
    })
}

/// The settings of the search. Commands add their own `--hmax`, which some take more than once. Only `compare`
/// lets the lists here have several values.
#[derive(Args)]
pub(super) struct AlgorithmFlags {
    /// The search: mo-soo, soo (one objective) or optimistic (which ω steers)
    #[arg(long, value_name = "WORD", action = ArgAction::Set)]
    method: Vec<String>,
    /// The number of parts of a cut
    #[arg(long = "K", alias = "k", value_name = "N", allow_negative_numbers = true, action = ArgAction::Set)]
    k: Vec<String>,
    /// The most evaluations
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    budget: Option<String>,
    /// The most iterations
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    iterations: Option<String>,
    /// Where a sweep begins: root or shallowest
    #[arg(long, value_name = "WORD")]
    start: Option<String>,
    /// Which equal vectors are kept: first or all
    #[arg(long, value_name = "WORD")]
    ties: Option<String>,
    /// Which nodes are expanded: nd (the non-dominated) or min (each objective's minimiser)
    #[arg(long, value_name = "WORD", action = ArgAction::Set)]
    select: Vec<String>,
    /// Which coordinates a cut divides: one or all
    #[arg(long, value_name = "WORD", action = ArgAction::Set)]
    split: Vec<String>,
    /// After an evaluation that fails: stop, or retry at other points of its cell
    #[arg(long, value_name = "WORD")]
    on_failure: Option<String>,
}

impl AlgorithmFlags {
    /// The keys that were given once, and their values.
    pub fn given(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.all().filter(|(_, values)| values.len() == 1).map(|(key, values)| (key, &*values[0]))
    }

    /// The keys that were given more than once.
    pub fn repeated(&self) -> impl Iterator<Item = (&'static str, &[String])> {
        self.all().filter(|(_, values)| values.len() > 1)
    }

    fn all(&self) -> impl Iterator<Item = (&'static str, &[String])> {
        let Self { method, k, budget, iterations, start, ties, select, split, on_failure } = self;
        let counts = [("K", &k[..]), ("budget", budget.as_slice()), ("iterations", iterations.as_slice())];
        let words = [
            ("method", &method[..]),
            ("start", start.as_slice()),
            ("ties", ties.as_slice()),
            ("select", select),
            ("split", split),
        ];
        counts.into_iter().chain(words).chain([("on_failure", on_failure.as_slice())])
    }
}

/// The choice of a problem or of instances, and changes to the search.
#[derive(Args)]
#[command(next_help_heading = "Changing the study")]
pub(super) struct SearchFlags {
    #[command(flatten)]
    pub algorithm: AlgorithmFlags,
    /// Keep only these instances (repeat, or use commas)
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    instance: Vec<String>,
    #[command(flatten)]
    problem: ProblemFlags,
}

impl SearchFlags {
    /// Loads the study, or that of the problem, and makes the changes.
    pub fn load(&self, study: &str) -> Result<Study> {
        let study = self.problem.load(study)?.select_instances(&self.instance)?;
        self.algorithm.given().try_fold(study, |study, (key, value)| study.with(key, value))
    }
}

/// The choice of models, and changes to their constants. Commands add their own `--delta`.
#[derive(Args)]
#[command(next_help_heading = "Changing the study")]
pub(super) struct ModelFlags {
    /// Use these models: built-in names or files (repeat, or use commas)
    #[arg(long, value_name = "MODEL", value_delimiter = ',')]
    pub model: Vec<String>,
    /// Bound the near-optimal cells by C δ^(-d), in place of counting them
    #[arg(long = "C", alias = "c", value_name = "FORMULA", allow_hyphen_values = true)]
    c: Option<String>,
    /// The near-optimality dimension
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    d: Option<String>,
    /// The shape constant of hypothesis A3
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    s: Option<String>,
    /// The exponent of the semi-metric
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    beta: Option<String>,
    /// How much an objective varies within a cell, as a formula of h
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    omega: Option<String>,
}

impl ModelFlags {
    pub fn constants(&self) -> [(&'static str, &Option<String>); 5] {
        [("C", &self.c), ("d", &self.d), ("s", &self.s), ("beta", &self.beta), ("omega", &self.omega)]
    }

    pub fn apply(&self, study: Study) -> Result<Study> {
        apply(study.select_models(&self.model)?, self.constants())
    }
}

/// Every change to a study.
#[derive(Args)]
#[command(next_help_heading = "Changing the study")]
pub(super) struct StudyFlags {
    /// The depth limit: a formula of t, shallowest, evaluations and budget, or auto. Keep the paper's sqrt(t) unless
    /// `mosoo tune` finds a better one for your study and budget
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    hmax: Option<String>,
    /// δ, as a formula of h (or one per objective, between semicolons)
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    delta: Option<String>,
    #[command(flatten)]
    pub models: ModelFlags,
    #[command(flatten)]
    search: SearchFlags,
}

impl StudyFlags {
    /// Rewrites the formulas of `--hmax` and `--delta`.
    pub fn with_formulas(self, rewrite: impl Fn(&str) -> String) -> Self {
        Self { hmax: self.hmax.as_deref().map(&rewrite), delta: self.delta.as_deref().map(&rewrite), ..self }
    }

    /// Loads the study and makes the changes.
    pub fn load(&self, study: &str) -> Result<Study> {
        let study = self.models.apply(self.search.load(study)?)?;
        apply(study, [("hmax", &self.hmax), ("delta", &self.delta)])
    }
}
