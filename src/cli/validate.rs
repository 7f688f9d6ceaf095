//! `mosoo validate`

use clap::Args;

use super::flags::{Folder, Formats, Printing, StudyFlags, count};
use super::program::LogFlags;
use super::progress::with_bar;
use super::{Answer, tell};
use crate::Result;
use crate::study::{Options, validate};

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "paper")]
    study: String,
    /// The number of uniform samples behind the estimate of Ψ
    #[arg(long, value_name = "N", default_value = "1000000", value_parser = count)]
    samples: u64,
    /// The seed of the samples
    #[arg(long, value_name = "N", default_value = "0", value_parser = count)]
    seed: u64,
    /// Exit with status 1 if a claim is violated or undecided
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

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let Printing { json, digits } = arguments.printing;
    let study = arguments.changes.load(&arguments.study)?;
    let options = Options::default().with_seed(arguments.seed).with_samples(arguments.samples)?;
    let folder = arguments.folder.prepare(study.name())?;
    let options = if arguments.allow_command { options.allow_command() } else { options };
    let (options, watch) = arguments.log.apply(options, &study, &folder)?;
    let validation = validate(&study, &with_bar(options, "running"))?;
    drop(watch);
    validation.write_as(&folder, digits, &arguments.formats.format)?;
    tell(format_args!("report.html, figures, traces and summary.json are in {}", folder.display()));
    let text = if json { validation.to_json(digits) } else { validation.to_string() };
    Ok(Answer { text, failed: arguments.strict && !validation.all_hold() })
}
