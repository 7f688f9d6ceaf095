//! The studies and models that are built into the program, and finding either by name or path.

use std::path::{Path, PathBuf};

use super::document::FILE_LIMIT;
use super::text::read_text;
use crate::{Error, Result};

macro_rules! shipped {
    ($folder:literal: $($name:literal $(or $alias:literal)?),* $(,)?) => {
        &[$(shipped!($folder, $name, $name) $(, shipped!($folder, $name, $alias))?),*]
    };
    ($folder:literal, $file:literal, $name:literal) => {
        ($name, include_str!(concat!("../../", $folder, "/", $file, ".toml")))
    };
}

pub(crate) const STUDIES: &[(&str, &str)] = shipped!("validations":
    "paper",
    "algorithm1" or "algorithm3",
    "illustration",
    "worked-example",
    "authors",
    "soo",
    "soo-printed",
    "optimistic",
    "select-min",
    "three-objectives",
    "bowls",
    "analytic-fronts",
    "counterexample-robust",
    "counterexample-robust-theorem2",
    "counterexample-lemma1",
    "counterexample-lemma1-sqrt",
    "counterexample-theorem1",
    "counterexample-theorem2",
);

pub(crate) const MODELS: &[(&str, &str)] = shipped!("bounds": "published", "printed", "stated", "proved", "coverage", "front", "sharp", "optimistic", "illustration");

/// A study or model file.
pub(super) struct Found {
    /// The built-in name, or the file's stem.
    pub name: String,
    /// What errors call it.
    pub source: String,
    pub text: String,
    /// The folder that paths in it start from.
    pub folder: PathBuf,
}

/// A built-in name comes first. Anything else is a path from `folder`, to which `.toml` may be added.
pub(super) fn find(kind: &str, shipped: &[(&str, &str)], wanted: &str, folder: &Path) -> Result<Found> {
    if let Some((name, text)) = shipped.iter().find(|(name, _)| *name == wanted) {
        let source = format!("the built-in {kind} {name}");
        return Ok(Found { name: (*name).to_owned(), source, text: (*text).to_owned(), folder: folder.to_owned() });
    }
    let path = [folder.join(format!("{wanted}.toml")), folder.join(wanted)];
    let path = if path[0].is_file() && !path[1].is_file() { &path[0] } else { &path[1] };
    if !path.is_file() && !wanted.contains(['/', '\\', '.']) {
        return Err(Error::unknown(kind, wanted, &shipped.iter().map(|(name, _)| name).collect::<Vec<_>>()));
    }
    Ok(Found {
        text: read_text(path, FILE_LIMIT)?,
        name: safe_name(&path.file_stem().unwrap_or_default().to_string_lossy()),
        source: path.display().to_string(),
        folder: path.parent().unwrap_or(folder).to_owned(),
    })
}

/// The most characters of a name.
const NAME_LIMIT: usize = 60;

fn fits(place: usize, symbol: char) -> bool {
    let is_accent = ('\u{300}'..='\u{36F}').contains(&symbol);
    symbol.is_alphanumeric() || symbol == '_' || place > 0 && (is_accent || "-+.= ".contains(symbol))
}

/// A file's stem, with `_` for whatever [`check_name`] refuses.
fn safe_name(stem: &str) -> String {
    let name: String =
        stem.chars().take(NAME_LIMIT - 1).enumerate().map(|(i, c)| if fits(i, c) { c } else { '_' }).collect();
    if check_name(&name).is_ok() { name } else { format!("_{}", name.trim_end_matches(['.', ' '])) }
}

/// A name becomes a file name on any system, and a cell in a spreadsheet.
pub(super) fn check_name(name: &str) -> Result<()> {
    let stem = name.split('.').next().unwrap_or("").to_lowercase();
    let is_device = ["con", "prn", "aux", "nul"].contains(&stem.as_str())
        || matches!(stem.as_bytes(), [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']);
    let is_plain = name.chars().enumerate().all(|(place, symbol)| fits(place, symbol)) && !name.ends_with(['.', ' ']);
    if is_plain && !is_device && (1..=NAME_LIMIT).contains(&name.chars().count()) {
        return Ok(());
    }
    Err(Error::new("this name cannot be used as a file name").remedy(format!(
        "start with a letter or digit, and use up to {NAME_LIMIT} letters, digits, spaces and _ - + . ="
    )))
}
