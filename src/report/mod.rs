//! One file for each kind of output.

#[allow(dead_code, unused_imports)]
pub(crate) mod chart;
mod folder;
pub(crate) mod grid;
pub(crate) mod json;
mod trace_csv;
mod validation_figure;
mod validation_json;
mod verdict_table;
