//! `mosoo lesson`

use clap::Args;

use super::flags::{Folder, Formats, Printing};
use super::{Answer, tell};
use crate::lesson::{Digits, Lesson};
use crate::report::page::DIGITS;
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

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let folder = arguments.folder.prepare("lesson")?;
    let lesson = Lesson::new(Digits(DIGITS))?;
    let (page, figure) = (folder.join("lesson.html"), lesson.search.figure());
    files::write(&page, lesson.html()?)?;
    for format in arguments.formats.format {
        files::write(&folder.join(format!("worked-example.{}", format.extension())), figure.render(format)?)?;
    }
    let written = format!("Open {} in a browser. The figure of the worked example is beside it.", page.display());
    let text = match arguments.printing {
        Printing { json: true, digits, .. } => Lesson::new(Digits(digits))?.to_json()?,
        _ if arguments.trace => lesson.search.to_string(),
        _ => return Ok((written + "\n").into()),
    };
    tell(written);
    Ok(text.into())
}
