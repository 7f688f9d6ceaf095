//! `mosoo indicator`

use std::path::{Path, PathBuf};

use clap::Args;

use super::Answer;
use super::flags::{Printing, Saving};
use super::front::{self, FrontFlags, STANDARD_INPUT};
use crate::{Error, Result};

#[derive(Args)]
#[command(override_usage = "mosoo indicator [OPTIONS] <FILE> --reference <FILE>")]
pub(super) struct Arguments {
    /// The reference front, or - for standard input. Several sets in it count as one
    #[arg(long, value_name = "FILE")]
    reference: PathBuf,
    /// The objective columns of the reference [default: --columns, if it has them all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    reference_columns: Vec<String>,
    #[command(flatten)]
    front: FrontFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    saving: Saving,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let (path, reader) = arguments.front.into_reader()?;
    if path == Path::new(STANDARD_INPUT) && arguments.reference == path {
        return Err(
            Error::new("standard input cannot hold both the front and the reference").remedy("save one to a file")
        );
    }
    let file = front::read(&reader, &path)?;
    let mut reader = reader.for_reference(&file);
    if !arguments.reference_columns.is_empty() {
        reader = reader.columns(arguments.reference_columns);
    }
    let reference = front::read(&reader, &arguments.reference)?;
    file.check_reference(&reference)?;
    let targets = reference.union();
    let answer =
        front::answer(&file, Some(&reference), "epsilon", |set| set.additive_epsilon(&targets), &arguments.printing)?;
    arguments.saving.save("indicator", &arguments.printing, answer)
}
