//! `mosoo psi`

use std::path::PathBuf;

use clap::Args;

use super::Printout;
use super::flags::{Printing, Saving};
use super::front::{self, FrontFlags};
use crate::Result;
use crate::report::fronts::Measure;

#[derive(Args)]
#[command(override_usage = "mosoo psi [OPTIONS] <FILE>")]
pub(super) struct Arguments {
    /// Scale each objective so that the reference's ideal point is 0 and its nadir point is 1
    #[arg(long, alias = "normalise")]
    normalize: bool,
    /// The front that gives the scales of --normalize [default: all the sets of FILE]
    #[arg(long, value_name = "FILE", requires = "normalize")]
    reference: Option<PathBuf>,
    /// The objective columns of the reference [default: --columns, if it has them all]
    #[arg(long, value_name = "LIST", value_delimiter = ',', requires = "reference")]
    reference_columns: Vec<String>,
    #[command(flatten)]
    front: FrontFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    saving: Saving,
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let files = arguments.front.read(arguments.reference.as_deref(), arguments.reference_columns)?;
    let answer = front::answer(&files, (Measure::Psi, Vec::new()), arguments.normalize, &arguments.printing)?;
    arguments.saving.save("psi", &arguments.printing, answer)
}
