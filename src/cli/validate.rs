//! `mosoo validate`

use clap::Args;

use super::flags::{Folder, Formats, Printing, StudyFlags, count};
use super::program::LogFlags;
use super::progress::with_bar;
use super::{Printout, tell};
use crate::Result;
use crate::job::{Options, Validation, validate};
use crate::number::Real;

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "paper")]
    study: String,
    /// What formulas are measured against: enclosed (certified), or sampled (the paper's way, an estimate)
    #[arg(long, value_name = "WORD", default_value = "enclosed")]
    reference: String,
    /// How wide the enclosures of the minima, Ψ and ε of formulas may be
    #[arg(long, value_name = "WIDTH", default_value = "1e-6", allow_hyphen_values = true)]
    tolerance: String,
    /// The number of uniform samples behind the estimate of Ψ and a sampled reference [default: 1000000, or the
    /// budget for an outside program]
    #[arg(long, value_name = "N", value_parser = count)]
    samples: Option<u64>,
    /// The x axis of the figures: iterations, or evaluations, which shows ε beside the floor, and the losses in a figure of their own
    #[arg(long, value_name = "WORD", default_value = "iterations")]
    by: String,
    /// Exit with status 1 if a claim is violated or undecided, or no model applies
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    changes: StudyFlags,
    /// Start the program of an instance that has a `command`
    #[arg(long, help_heading = "Outside programs")]
    allow_command: bool,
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
    let Printing { digits, seed, .. } = arguments.printing;
    let study = arguments.changes.load(&arguments.study)?;
    let options = arguments.samples.into_iter().try_fold(Options::default().with_seed(seed), Options::with_samples)?;
    let tolerance: Real = arguments.tolerance.parse().map_err(|error: crate::Error| error.context("--tolerance"))?;
    let options = options.with_tolerance(tolerance.to_f64())?.with_reference(arguments.reference.parse()?);
    let (axis, folder) = (arguments.by.parse()?, arguments.folder.prepare(study.name())?);
    let options = if arguments.allow_command { options.allow_command() } else { options };
    let (options, watch) = arguments.log.apply(options, &study, &folder)?;
    let validation = Validation { axis, ..validate(&study, &with_bar(options, "running"))? };
    drop(watch);
    for outcome in &validation.outcomes {
        outcome.measured.warnings.iter().for_each(|text| tell(format_args!("warning: {}: {text}", outcome.name)));
    }
    validation.answer().write(&arguments.formats.destination(&folder, digits))?;
    tell(format_args!("report.html, figures, traces and summary.json are in {}", folder.display()));
    let text = arguments.printing.print(validation.answer());
    Ok(Printout { text, failed: arguments.strict && !validation.all_hold() })
}
