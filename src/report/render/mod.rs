//! Text, JSON, LaTeX, HTML and the output folder, each written once for every command.

pub(crate) mod folder;
pub(crate) mod grid;
pub(crate) mod json;
pub(crate) mod part;
pub(crate) mod record;
