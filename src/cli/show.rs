//! `mosoo show`

use std::path::Path;

use clap::Args;

use super::flags::{Folder, Formats, Printing, StudyFlags};
use super::program::LogFlags;
use super::progress::with_bar;
use super::{Printout, tell};
use crate::Result;
use crate::job::Options;
use crate::job::show::Show;

#[derive(Args)]
#[command(
    after_help = "It shows 12 iterations, unless --iterations or the study says otherwise. Up to 5000 cells and 999 \
                        iterations are drawn. δ and the bounds are those of one model, which --model chooses."
)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "algorithm3")]
    study: String,
    /// The objective whose near-optimal cells are shaded
    #[arg(long, value_name = "J", default_value_t = 1)]
    objective: usize,
    /// Write the table of cells alone. It has no limit, and with no --iterations it is of the whole run
    #[arg(long)]
    csv_only: bool,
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
    let Arguments { printing: Printing { digits, seed, .. }, csv_only, .. } = arguments;
    let mut study = arguments.changes.load(&arguments.study)?;
    if csv_only {
        study.algorithm.iterations = Some(study.algorithm.iteration_limit());
    }
    let folder = arguments.folder.prepare(&Path::new(study.name()).join("show").to_string_lossy())?;
    let options = Options::default().with_seed(seed);
    let options = if arguments.allow_command { options.allow_command() } else { options };
    let (options, watch) = arguments.log.apply(options, &study, &folder)?;
    let show = {
        let options = with_bar(options, "running");
        let tree = Show::of_tree(&study, &options.part(0, 2), !csv_only)?.with_objective(arguments.objective)?;
        if csv_only { tree } else { tree.with_measures(&options.part(1, 2))? }
    };
    drop(watch);
    let (destination, name) = (arguments.formats.destination(&folder, digits), show.instance().name());
    if csv_only {
        show.write_csv(&destination)?;
        tell(format_args!("{name}.cells.csv is in {}", folder.display()));
    } else {
        show.answer().write(&destination)?;
        let page = folder.join(format!("{name}.html"));
        tell(format_args!("Open {} in a browser. The frames and {name}.cells.csv are beside it.", page.display()));
    }
    Ok(arguments.printing.print(show.answer()).into())
}
