//! `mosoo init`

use std::path::PathBuf;

use clap::Args;
use serde_json::json;

use super::Printout;
use crate::report::render::json::document;
use crate::{Error, Result, files};

const TEMPLATES: [(&str, &str); 2] = [
    ("study.toml", include_str!("../../assets/init/study.toml")),
    ("model.toml", include_str!("../../assets/init/model.toml")),
];

#[derive(Args)]
pub(super) struct Arguments {
    /// The folder to write to [default: the current one]
    #[arg(value_name = "DIR")]
    folder: Option<PathBuf>,
    /// The same as DIR
    #[arg(long, value_name = "DIR", conflicts_with = "folder")]
    out: Option<PathBuf>,
    /// Print one JSON document instead of text
    #[arg(long)]
    json: bool,
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let folder = arguments.folder.or(arguments.out).unwrap_or_default();
    let paths = TEMPLATES.map(|(name, _)| folder.join(name));
    if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
        let error = Error::new(format!("{} exists already, so nothing was written", taken.display()));
        return Err(error.remedy("name another folder, as in `mosoo init my-idea`"));
    }
    if !folder.as_os_str().is_empty() {
        files::prepare_folder(&folder)?;
    }
    let written = paths.iter().zip(TEMPLATES).try_for_each(|(path, (_, text))| files::write(path, text));
    // A study left without its model would be in the way of the next attempt.
    written.inspect_err(|_| drop(std::fs::remove_file(&paths[0])))?;
    let [study, model] = paths.map(|path| path.display().to_string());
    Ok(Printout::from(match arguments.json {
        true => document(json!({ "study": study, "model": model })),
        false => {
            format!("Wrote {study} and {model}. Edit them, then give the first to mosoo audit or mosoo validate.\n")
        }
    }))
}
