//! Text, JSON, LaTeX and the output folder, each written once for every command.

pub(crate) mod folder;
pub(crate) mod grid;
pub(crate) mod json;
pub(crate) mod latex_table;

pub(crate) use super::escape;
