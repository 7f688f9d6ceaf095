//! `mosoo worst-case`

use clap::Args;

use super::flags::{Folder, Formats, Printing, count};
use super::{Printout, tell};
use crate::Result;
use crate::input::Study;
use crate::job::{ClassVerdict, worst_case, worst_case_against};

#[derive(Args)]
pub(super) struct Arguments {
    /// The depth limit, as a formula of t
    #[arg(long, value_name = "FORMULA", default_value = "sqrt(t)", allow_hyphen_values = true)]
    hmax: String,
    /// The number of parts of a cut, which must be odd
    #[arg(long = "K", alias = "k", value_name = "N", default_value = "3", allow_negative_numbers = true)]
    k: String,
    /// The last iteration, up to 2e7
    #[arg(long, value_name = "N", default_value = "1e6", value_parser = count, allow_negative_numbers = true)]
    t: u64,
    /// Each depth has at most C δ^(-d) near-optimal cells [default: the model's]
    #[arg(long = "C", alias = "c", value_name = "FORMULA", allow_hyphen_values = true)]
    c: Option<String>,
    /// The near-optimality dimension [default: the model's, or 0]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    d: Option<String>,
    /// δ, as a formula of h [default: the model's, or the radius of a cell]
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    delta: Option<String>,
    /// Prove or refute the loss bound of this model: a built-in name or a file
    #[arg(long, value_name = "MODEL")]
    model: Option<String>,
    /// Exit with status 1 unless the model's bound is proved
    #[arg(long, requires = "model")]
    strict: bool,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    formats: Formats,
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let Arguments { hmax, k, t, c, d, delta, model, strict, printing, folder, formats } = arguments;
    // Any study will do to carry the search and the model through the flags.
    let mut study = Study::load("algorithm3")?.select_models(&[model.as_deref().unwrap_or("sharp")])?;
    for (key, value) in [("hmax", Some(hmax)), ("K", Some(k)), ("C", c), ("d", d), ("delta", delta)] {
        study = value.iter().try_fold(study, |study, value| study.with(key, value))?;
    }
    let job = if model.is_some() { worst_case_against } else { worst_case };
    let found = job(study.algorithm(), &study.models()[0], t)?;
    let folder = folder.prepare("worst-case")?;
    let witness = found.write_to(&formats.destination(&folder, printing.digits))?;
    tell(format_args!("the figure and worst-case.json are in {}", folder.display()));
    let ruling = found.ruling.as_ref();
    let of_paper = ruling.and_then(|ruling| ruling.counterexample.as_ref()).map(|_| folder.join("counterexample.toml"));
    let replays = [("the witness", witness), ("the counterexample to the paper", of_paper)].into_iter();
    let replays: String = replays
        .filter_map(|(what, path)| Some(format!("To replay {what}: mosoo validate {} --samples 0\n", path?.display())))
        .collect();
    let text = if printing.json { found.to_json(Some(&folder), printing.digits) } else { format!("{found}{replays}") };
    Ok(Printout { text, failed: strict && ruling.is_some_and(|ruling| ruling.verdict != ClassVerdict::Proved) })
}
