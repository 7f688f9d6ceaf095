//! `mosoo lesson`

use clap::Args;

use super::flags::{Folder, Formats, Printing};
use super::{Printout, tell};
use crate::lesson::{Digits, Lesson, page};
use crate::report::page::DIGITS;
use crate::report::render::json::document;
use crate::{Result, files};

#[derive(Args)]
pub(super) struct Arguments {
    /// Print the search on the worked example, iteration by iteration
    #[arg(long, conflicts_with = "json")]
    trace: bool,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    folder: Folder,
    #[command(flatten)]
    formats: Formats,
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let folder = arguments.folder.prepare("lesson")?;
    let lesson = Lesson::new(Digits(DIGITS))?;
    let (path, figure) = (folder.join("lesson.html"), page::figure(&lesson.search));
    files::write(&path, page::html(&lesson)?)?;
    arguments.formats.destination(&folder, DIGITS).figure("worked-example", &figure)?;
    let written = format!("Open {} in a browser. The figure of the worked example is beside it.", path.display());
    let text = match arguments.printing {
        Printing { json: true, digits, .. } => document(Lesson::new(Digits(digits))?),
        _ if arguments.trace => page::Narration(&lesson.search).to_string(),
        _ => return Ok((written + "\n").into()),
    };
    tell(written);
    Ok(text.into())
}
