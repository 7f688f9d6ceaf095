//! `mosoo compare`

use clap::{Arg, ArgAction, Args};

use super::flags::{Folder, Formats, ModelFlags, Printing, SearchFlags};
use super::progress::with_bar;
use super::{Printout, tell};
use crate::input::SolverPoints;
use crate::job::{Options, Race};
use crate::{Error, Result};

/// Lets the flags that change the search be repeated.
fn raced(flag: Arg) -> Arg {
    if !["method", "k", "select", "split"].contains(&flag.get_id().as_str()) {
        return flag;
    }
    let help = format!("{}; repeat the flag to compare several", flag.get_help().cloned().unwrap_or_default());
    flag.action(ArgAction::Append).help(help)
}

#[derive(Args)]
#[command(mut_args(raced))]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study [default: algorithm3]
    study: Option<String>,
    /// A depth limit to compare; repeat the flag for each
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    hmax: Vec<String>,
    /// A δ to compare; repeat the flag for each
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    delta: Vec<String>,
    /// Another solver: its name, and a table of the points x that it evaluated, in order; repeat the flag for each
    #[arg(long, value_name = "NAME=FILE")]
    points: Vec<String>,
    /// The x axis, on which the choices are ranked: evaluations or iterations
    #[arg(long, visible_alias = "x", value_name = "WORD", default_value = "evaluations")]
    by: String,
    /// Exit with status 1 if a choice's claim is violated or undecided, or none applies
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    models: ModelFlags,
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
    // The default study is loaded by its other name, which scripts know from the output folder and the JSON.
    let study = arguments.search.load(arguments.study.as_deref().unwrap_or("algorithm1"))?;
    let study = study.select_models(&arguments.models.model)?;
    let race = if arguments.models.model.is_empty() { Race::new().by_proved_epsilon() } else { Race::new() };
    let race = arguments.search.algorithm.repeated().fold(race, |race, (key, values)| race.vary(key, values));
    let race = arguments.models.constants().iter().fold(race, |race, (key, value)| race.vary(key, value.as_slice()));
    let mut race = race.vary("hmax", &arguments.hmax).vary("delta", &arguments.delta);
    for entry in &arguments.points {
        let unnamed = || Error::new(format!("`{entry}` has no name")).advice("give it as {points=NAME=FILE}");
        let (name, file) = entry.split_once('=').ok_or_else(unnamed)?;
        race = race.with_points(SolverPoints::read(name, study.only_instance()?, file)?);
    }
    let (resource, folder) = (arguments.by.parse()?, arguments.folder.prepare(&format!("{}/compare", study.name()))?);
    let contest = race.run(&study, resource, &with_bar(Options::default().with_seed(seed), "comparing"))?;
    contest
        .solvers
        .iter()
        .flat_map(|solver| &solver.warnings)
        .for_each(|warning| tell(format_args!("warning: {warning}")));
    contest.answer().write(&arguments.formats.destination(&folder, digits))?;
    tell(format_args!("report.html, the figure and compare.json are in {}", folder.display()));
    let text = arguments.printing.print(contest.answer());
    Ok(Printout { text, failed: arguments.strict && !contest.all_hold() })
}
