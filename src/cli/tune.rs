//! `mosoo tune`

use clap::Args;

use super::flags::{Folder, Formats, Printing, SearchFlags};
use super::progress::with_bar;
use super::{Answer, tell};
use crate::Result;
use crate::job::{Options, tune};
use crate::report::folder::Destination;

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "algorithm3")]
    study: String,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    formats: Formats,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let Printing { json, digits, seed } = arguments.printing;
    let study = arguments.search.load(&arguments.study)?;
    let folder = arguments.folder.prepare(&format!("{}/tune", study.name()))?;
    let tuning = tune(&study, &with_bar(Options::default().with_seed(seed), "tuning"))?;
    tuning.write_to(&Destination { folder: &folder, digits, formats: &arguments.formats.format })?;
    tell(format_args!("the map and tune.json are in {}", folder.display()));
    Ok(if json { tuning.to_json(digits) } else { tuning.to_string() }.into())
}
