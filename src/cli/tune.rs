//! `mosoo tune`

use clap::Args;

use super::flags::{Folder, Formats, Printing, SearchFlags};
use super::progress::with_bar;
use super::{Printout, tell};
use crate::Result;
use crate::job::{Options, tune_with};

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "algorithm3")]
    study: String,
    /// A depth limit of your own, to rank among the others; repeat the flag for each
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    hmax: Vec<String>,
    /// Rank the promises of these models: built-in names or files [default: the best proved bound on ε]
    #[arg(long, value_name = "MODEL", value_delimiter = ',')]
    model: Vec<String>,
    #[command(flatten)]
    search: SearchFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    formats: Formats,
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let Printing { digits, seed, .. } = arguments.printing;
    let study = arguments.search.load(&arguments.study)?.select_models(&arguments.model)?;
    let models = if arguments.model.is_empty() { &[][..] } else { study.models() };
    let hmax: Vec<_> = arguments.hmax.iter().map(String::as_str).collect();
    let folder = arguments.folder.prepare(&format!("{}/tune", study.name()))?;
    let tuning = tune_with(&study, &hmax, models, &with_bar(Options::default().with_seed(seed), "tuning"))?;
    tuning.answer().write(&arguments.formats.destination(&folder, digits))?;
    tell(format_args!("the map and tune.json are in {}", folder.display()));
    Ok(Printout::from(arguments.printing.print(tuning.answer())))
}
