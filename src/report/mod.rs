//! One file for each kind of output.

mod audit;
pub(crate) mod chart;
mod contest;
mod coq;
pub(crate) mod escape;
mod falsification;
mod findings;
mod folder;
mod forecast;
pub(crate) mod grid;
pub(crate) mod json;
mod latex_table;
pub(crate) mod page;
mod run_figure;
mod run_files;
mod trace_csv;
mod validation_figure;
mod validation_json;
mod verdict_table;
