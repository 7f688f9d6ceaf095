//! `mosoo compare`

use clap::Args;

use super::flags::{Folder, Formats, ModelFlags, Printing, SearchFlags};
use super::progress::with_bar;
use super::{Answer, tell};
use crate::Result;
use crate::job::{Options, compare};
use crate::report::folder::Destination;

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "algorithm1")]
    study: String,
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
    let Printing { json, digits, seed } = arguments.printing;
    let mut study = arguments.search.load(&arguments.study)?;
    if arguments.models.model.is_empty() && arguments.hmax.len().max(arguments.delta.len()) > 1 {
        study = study.select_main_model();
    }
    let study = arguments.models.apply(study)?;
    let [hmax, delta] =
        [&arguments.hmax, &arguments.delta].map(|list| list.iter().map(String::as_str).collect::<Vec<_>>());
    let (resource, folder) = (arguments.by.parse()?, arguments.folder.prepare(&format!("{}/compare", study.name()))?);
    let contest = compare(&study, &hmax, &delta, resource, &with_bar(Options::default().with_seed(seed), "comparing"))?;
    contest.write_to(&Destination { folder: &folder, digits, formats: &arguments.formats.format })?;
    tell(format_args!("report.html, the figure and compare.json are in {}", folder.display()));
    let mut claims =
        contest.choices.iter().flat_map(|choice| &choice.validation.outcomes).flat_map(|outcome| &outcome.claims);
    let failed = arguments.strict && claims.any(|claim| claim.model.is_some() && claim.verdict.is_failure());
    Ok(Answer { text: if json { contest.to_json(digits) } else { contest.to_string() }, failed })
}
