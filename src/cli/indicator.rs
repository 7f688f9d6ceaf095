//! `mosoo indicator`

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::flags::{Printing, Saving};
use super::front::{self, FrontFlags};
use super::problem::ProblemFlags;
use super::progress::with_bar;
use super::{Printout, tell};
use crate::Result;
use crate::job::{Options, indicator};
use crate::report::fronts::Measure;

#[derive(Args)]
#[command(override_usage = "mosoo indicator [OPTIONS] <FILE> <--reference <FILE>|--problem <NAME>|--study <STUDY>>")]
#[command(group(ArgGroup::new("against").required(true).args(["reference", "problem", "study"])))]
pub(super) struct Arguments {
    /// The reference front, or - for standard input. Several sets in it count as one
    #[arg(long, value_name = "FILE")]
    reference: Option<PathBuf>,
    /// The objective columns of the reference [default: --columns, if it has them all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', conflicts_with_all = ["problem", "study"])]
    reference_columns: Vec<String>,
    /// Scale each objective so that the reference's ideal point is 0 and its nadir point is 1
    #[arg(long, alias = "normalise", conflicts_with_all = ["problem", "study"])]
    normalize: bool,
    /// Measure against the true front of an instance of this study: a file, or a built-in name
    #[arg(long, value_name = "STUDY")]
    study: Option<String>,
    /// That instance, if the study has several
    #[arg(long, value_name = "NAME", conflicts_with = "reference")]
    instance: Option<String>,
    /// How wide the enclosure of ε against a true front may be
    #[arg(long, value_name = "WIDTH", default_value = "1e-6", conflicts_with = "reference")]
    tolerance: f64,
    #[command(flatten)]
    problem: ProblemFlags,
    #[command(flatten)]
    front: FrontFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    saving: Saving,
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let Arguments { reference, study, instance, problem, printing, .. } = arguments;
    let study = reference.is_none().then(|| problem.load(study.as_deref().unwrap_or_default())).transpose()?;
    let study = study.map(|study| study.select_instances(instance.as_slice())).transpose()?;
    let instance = study.as_ref().map(|study| study.only_instance()).transpose()?;
    let files = arguments.front.read(reference.as_deref(), arguments.reference_columns)?;
    let mut measure = (Measure::Epsilon, Vec::new());
    if let Some(instance) = instance {
        let options = with_bar(Options::default().with_tolerance(arguments.tolerance)?, "measuring");
        let found = indicator(instance, files.0.sets(), &options)?;
        drop(options);
        for (set, number) in found.iter().zip(files.0.set_numbers()) {
            set.warnings.iter().for_each(|warning| tell(format_args!("warning: set {number}: {warning}")));
        }
        measure = (Measure::Enclosed(instance.name()), found.into_iter().map(|set| set.epsilon).collect());
    }
    let answer = front::answer(&files, measure, arguments.normalize, &printing)?;
    arguments.saving.save("indicator", &printing, answer)
}
