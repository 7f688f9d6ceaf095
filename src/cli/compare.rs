//! `mosoo compare`

use clap::Args;

use super::flags::{Folder, Formats, ModelFlags, Printing, SearchFlags};
use super::progress::with_bar;
use super::{Answer, tell};
use crate::Result;
use crate::job::{Options, compare, compare_proved};

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study [default: algorithm3]
    study: Option<String>,
    /// A depth limit to compare; repeat the flag for each
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    hmax: Vec<String>,
    /// A δ to compare; repeat the flag for each
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    delta: Vec<String>,
    /// The x axis, on which the choices are ranked: evaluations or iterations
    #[arg(long, visible_alias = "x", value_name = "WORD", default_value = "evaluations")]
    by: String,
    /// Exit with status 1 if a choice's claim is violated or undecided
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

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let Printing { json, details, digits, seed } = arguments.printing;
    // The default study is loaded by its other name, which scripts know from the output folder and the JSON.
    let study = arguments.models.apply(arguments.search.load(arguments.study.as_deref().unwrap_or("algorithm1"))?)?;
    let job = if arguments.models.model.is_empty() { compare_proved } else { compare };
    let [hmax, delta] =
        [&arguments.hmax, &arguments.delta].map(|list| list.iter().map(String::as_str).collect::<Vec<_>>());
    let (resource, folder) = (arguments.by.parse()?, arguments.folder.prepare(&format!("{}/compare", study.name()))?);
    let contest = job(&study, &hmax, &delta, resource, &with_bar(Options::default().with_seed(seed), "comparing"))?;
    contest.write_to(&arguments.formats.destination(&folder, digits))?;
    tell(format_args!("report.html, the figure and compare.json are in {}", folder.display()));
    let mut claims =
        contest.choices.iter().flat_map(|choice| &choice.validation.outcomes).flat_map(|outcome| &outcome.claims);
    let failed = arguments.strict && claims.any(|claim| claim.model.is_some() && claim.verdict.is_failure());
    let text = match () {
        () if json => contest.to_json(digits),
        () if details => contest.details(),
        () => contest.to_string(),
    };
    Ok(Answer { text, failed })
}
