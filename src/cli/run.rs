//! `mosoo run`

use clap::Args;

use super::flags::{Folder, Formats, Printing, SearchFlags};
use super::program::LogFlags;
use super::progress::with_bar;
use super::{Printout, tell};
use crate::Result;
use crate::job::{self, Options};
use crate::number::Real;

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study. If it has a `command`, that program is run
    #[arg(required_unless_present = "problem")]
    study: Option<String>,
    /// Stop once the certificate shows that ε is at most this. The budget still applies
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    until_epsilon: Option<String>,
    /// How wide the enclosure of ε may be, for formulas
    #[arg(long, value_name = "WIDTH", default_value = "1e-6", allow_hyphen_values = true)]
    tolerance: String,
    /// How much an objective varies within a cell, as a formula of h (or one per objective, between semicolons).
    /// It steers the optimistic search, and the certificate then rests on it alone [default: derived, except for an
    /// outside program]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    omega: Option<String>,
    /// The depth limit: a formula of t, shallowest, evaluations and budget, or auto. Keep the paper's sqrt(t) unless
    /// `mosoo tune` finds a better one for your study and budget
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, help_heading = "Changing the study")]
    hmax: Option<String>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    log: LogFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    formats: Formats,
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let Printing { digits, .. } = arguments.printing;
    let study = arguments.search.load(&arguments.study.unwrap_or_default())?;
    let study = arguments.hmax.iter().try_fold(study, |study, hmax| study.with("hmax", hmax))?;
    let tolerance: Real = arguments.tolerance.parse().map_err(|error: crate::Error| error.context("--tolerance"))?;
    let mut options = Options::default().with_tolerance(tolerance.to_f64())?;
    if let Some(target) = &arguments.until_epsilon {
        let with_target = target.parse().and_then(|target| options.with_until_epsilon(target));
        options = with_target.map_err(|error| error.context("--until-epsilon"))?;
    }
    if let Some(omega) = &arguments.omega {
        options = options.with_omega(&omega.split(';').collect::<Vec<_>>())?;
    }
    let folder = arguments.folder.prepare(study.name())?;
    let (options, watch) = arguments.log.apply(options, &study, &folder)?;
    let runs = job::run(&study, &with_bar(options, "running"))?;
    drop(watch);
    for run in &runs.runs {
        let warnings = run.warnings.iter().cloned().chain(run.digits_warning(digits));
        warnings.for_each(|warning| tell(format_args!("warning: {}: {warning}", run.name)));
    }
    runs.answer().write(&arguments.formats.destination(&folder, digits))?;
    tell(format_args!("Fronts and figures are in {}", folder.display()));
    Ok(arguments.printing.print(runs.answer()).into())
}
