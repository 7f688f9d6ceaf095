//! `mosoo falsify`

use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::{AlgorithmFlags, Folder, ModelFlags, Printing, count};
use super::progress::with_bar;
use super::{Printout, tell};
use crate::input::Study;
use crate::job::{Counterexample, Options, Pins, falsify};
use crate::{Error, Result, files};

#[derive(Args)]
pub(super) struct Arguments {
    /// The most cases to try
    #[arg(long, value_name = "N", default_value = "100000", value_parser = count)]
    trials: u64,
    /// Exit with status 1 if a counterexample is found
    #[arg(long)]
    strict: bool,
    /// Also write the counterexample as a Coq file, which checks against proofs/
    #[arg(long, value_name = "FILE")]
    coq: Option<PathBuf>,
    /// δ, as a formula of h (or one per objective, between semicolons)
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true, help_heading = "Changing the study")]
    delta: Option<String>,
    #[command(flatten)]
    models: ModelFlags,
    #[command(flatten)]
    pins: PinFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    folder: Folder,
}

#[derive(Args)]
#[command(next_help_heading = "Pinning the search")]
struct PinFlags {
    /// The number of coordinates
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    n: Option<String>,
    /// One optimum per objective, between commas; each holds for every coordinate
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    optima: Option<String>,
    /// One exponent, or one per objective between commas
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    alpha: Option<String>,
    /// The norm of the distances: inf or 2
    #[arg(long, value_name = "NORM")]
    norm: Option<String>,
    /// The depth limit, as a formula of t and shallowest
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    hmax: Option<String>,
    #[command(flatten)]
    algorithm: AlgorithmFlags,
}

impl PinFlags {
    fn read(&self) -> Result<Pins> {
        let flags = [
            ("n", &self.n),
            ("optima", &self.optima),
            ("alpha", &self.alpha),
            ("norm", &self.norm),
            ("hmax", &self.hmax),
        ];
        let given = flags.into_iter().filter_map(|(key, value)| Some((key, value.as_deref()?)));
        given.chain(self.algorithm.given()).try_fold(Pins::default(), |pins, (key, value)| pins.with(key, value))
    }
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    if arguments.models.model.len() != 1 {
        return Err(Error::new("falsify takes one model").remedy("name it with --model, as in --model stated"));
    }
    // Any study will do to carry the model through the flags.
    let study = arguments.models.apply(Study::load("algorithm1")?)?;
    let study = arguments.delta.iter().try_fold(study, |study, delta| study.with("delta", delta))?;
    let (model, pins) = (&study.models()[0], arguments.pins.read()?);
    arguments.coq.as_deref().map(prepare_coq).transpose()?;
    let folder = arguments.folder.prepare(&format!("falsify-{}", model.name()))?;
    let result = falsify(
        model,
        &pins,
        arguments.trials,
        &with_bar(Options::default().with_seed(arguments.printing.seed), "searching"),
    )?;
    let path = result.counterexample.as_ref().map(|found| found.write(&folder)).transpose()?;
    let proof = arguments.coq.map(|file| write_coq(result.counterexample.as_ref(), &file)).transpose()?;
    let text = match &path {
        _ if arguments.printing.json => result.to_json(path.as_deref(), arguments.printing.digits),
        Some(path) => {
            format!("{result}\nmosoo validate replays it from {}\n{}", path.display(), proof.unwrap_or_default())
        }
        None => result.to_string(),
    };
    Ok(Printout { text, failed: arguments.strict && path.is_some() })
}

/// Refuses, before the search, a file that Coq would not accept or that cannot be written.
fn prepare_coq(file: &Path) -> Result<()> {
    let module = file.file_name().and_then(|name| name.to_str()?.strip_suffix(".v")).unwrap_or_default();
    let is_word = module.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_word || !module.starts_with(|c: char| c.is_ascii_alphabetic()) {
        return Err(Error::new(format!("Coq does not accept a file named {}", file.display()))
            .advice("use a letter, then letters, digits or _, and then .v, as in {coq=counterexample.v}"));
    }
    let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
    files::prepare_folder(folder.unwrap_or(Path::new("."))).map_err(|error| error.advice("give {coq} a writable place"))
}

/// Writes the file and gives the line that says how to check it, or warns that there is none.
fn write_coq(found: Option<&Counterexample>, file: &Path) -> Result<String> {
    match found.map_or_else(|| Err(Error::new("no counterexample was found")), Counterexample::to_coq) {
        Ok(text) => files::write(file, text)
            .map(|()| format!("After make -C proofs, Coq checks it with: coqc -Q proofs Mosoo {}\n", file.display()))
            .map_err(|error| error.advice("give {coq} a writable place")),
        Err(reason) => {
            tell(format_args!("warning: {} was not written: {}", file.display(), reason.cause()));
            Ok(String::new())
        }
    }
}
