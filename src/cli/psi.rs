//! `mosoo psi`

use clap::Args;

use super::Answer;
use super::flags::{Printing, Saving};
use super::front::{self, FrontFlags};
use crate::Result;

#[derive(Args)]
#[command(override_usage = "mosoo psi [OPTIONS] <FILE>")]
pub(super) struct Arguments {
    #[command(flatten)]
    front: FrontFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    saving: Saving,
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let (path, reader) = arguments.front.into_reader()?;
    let file = front::read(&reader, &path)?;
    let answer = front::answer(&file, None, "psi", |set| Ok(set.conflict_dimension()), &arguments.printing)?;
    arguments.saving.save("psi", &arguments.printing, answer)
}
