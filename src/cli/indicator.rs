//! `mosoo indicator`

use std::path::PathBuf;

use clap::Args;

use super::Answer;
use super::flags::{Printing, Saving};
use super::front::{self, FrontFlags, Measure};
use crate::Result;

#[derive(Args)]
#[command(override_usage = "mosoo indicator [OPTIONS] <FILE> --reference <FILE>")]
pub(super) struct Arguments {
    /// The reference front, or - for standard input. Several sets in it count as one
    #[arg(long, value_name = "FILE")]
    reference: PathBuf,
    /// The objective columns of the reference [default: --columns, if it has them all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    reference_columns: Vec<String>,
    /// Scale each objective so that the reference's ideal point is 0 and its nadir point is 1
    #[arg(long, alias = "normalise")]
    normalize: bool,
    #[command(flatten)]
    front: FrontFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    saving: Saving,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let files = arguments.front.read(Some(&arguments.reference), arguments.reference_columns)?;
    let answer = front::answer(&files, Measure::Epsilon, arguments.normalize, &arguments.printing)?;
    arguments.saving.save("indicator", &arguments.printing, answer)
}
