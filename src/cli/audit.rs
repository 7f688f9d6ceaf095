//! `mosoo audit`

use clap::Args;

use super::Printout;
use super::flags::{Printing, Saving, StudyFlags};
use crate::Result;
use crate::job::audit;
use crate::theory::DEFAULT_DEPTH;

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "paper")]
    study: String,
    /// How deep to check what cannot be proved for all depths
    #[arg(long, value_name = "N", default_value_t = DEFAULT_DEPTH)]
    depth: u32,
    /// Exit with status 1 unless every hypothesis that a model rests on passes
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    changes: StudyFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    saving: Saving,
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let audit = audit(&arguments.changes.load(&arguments.study)?, arguments.depth)?;
    let text = arguments.printing.print(audit.answer());
    arguments.saving.save(
        "audit",
        &arguments.printing,
        Printout { text, failed: arguments.strict && !audit.all_pass() },
    )
}
