//! `mosoo run`

use clap::Args;

use super::flags::{Folder, Formats, Printing, SearchFlags};
use super::program::LogFlags;
use super::progress::with_bar;
use super::{Answer, tell};
use crate::Result;
use crate::study::{self, Options, Study};

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study. If it has a `command`, that program is run
    study: String,
    /// The depth limit, as a formula of t and shallowest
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

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let Printing { json, digits } = arguments.printing;
    let study = arguments.search.apply(Study::load(&arguments.study)?)?;
    let study = arguments.hmax.iter().try_fold(study, |study, hmax| study.with("hmax", hmax))?;
    let folder = arguments.folder.prepare(study.name())?;
    let (options, watch) = arguments.log.apply(Options::default(), &study, &folder)?;
    let runs = study::run(&study, &with_bar(options, "running"))?;
    drop(watch);
    runs.write_as(&folder, digits, &arguments.formats.format)?;
    tell(format_args!("Fronts and figures are in {}", folder.display()));
    Ok(if json { runs.to_json(digits) } else { runs.to_string() }.into())
}
