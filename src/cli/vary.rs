//! `mosoo vary`

use clap::Args;

use super::flags::{Folder, Formats, Printing, StudyFlags, count};
use super::progress::with_bar;
use super::{Printout, tell};
use crate::job::Options;
use crate::job::vary::{Over, Parameter, vary};
use crate::number::Real;
use crate::{Error, Result};

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "algorithm3")]
    study: String,
    /// What varies, as in K=2..5 or budget=1e2,1e4: K, budget, t (with no run), n, alpha, distance (between the optima),
    /// samples (behind the estimate of Ψ), or a constant in hmax, in δ or under `define`
    #[arg(long, value_name = "NAME=VALUES")]
    over: String,
    /// How often the samples are drawn, each time with the next seed [default: 9]
    #[arg(long, value_name = "N", value_parser = count)]
    repeats: Option<u64>,
    /// How wide the enclosures of the minima, Ψ and ε of formulas may be
    #[arg(long, value_name = "WIDTH", default_value = "1e-6", allow_hyphen_values = true)]
    tolerance: String,
    #[command(flatten)]
    changes: StudyFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    formats: Formats,
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let Printing { digits, seed, .. } = arguments.printing;
    let over: Over = arguments.over.parse()?;
    if arguments.repeats.is_some() && over.parameter != Parameter::Samples {
        return Err(Error::new("only samples are repeated, since nothing else is random").advice("leave out {repeats}"));
    }
    let over = arguments.repeats.into_iter().try_fold(over, Over::with_repeats)?;
    let study = arguments.changes.with_formulas(|text| over.define_in(text)).load(&arguments.study)?;
    let tolerance: Real = arguments.tolerance.parse().map_err(|error: Error| error.context("--tolerance"))?;
    let options = Options::default().with_seed(seed).with_tolerance(tolerance.to_f64())?;
    let folder = arguments.folder.prepare(&format!("{}/vary", study.name()))?;
    let variation = vary(&study, &over, &with_bar(options, "varying"))?;
    variation.answer().write(&arguments.formats.destination(&folder, digits))?;
    tell(format_args!("report.html, the figure and the table are in {}", folder.display()));
    Ok(Printout::from(arguments.printing.print(variation.answer())))
}
