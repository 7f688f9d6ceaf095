//! One file for each kind of output.

mod audit;
pub(crate) mod chart;
mod contest;
mod coq;
mod curves;
pub(crate) mod escape;
mod falsification;
mod findings;
pub(crate) mod folder;
mod forecast;
pub(crate) mod grid;
pub(crate) mod json;
mod latex_table;
mod leaderboard;
pub(crate) mod page;
mod ranking;
mod run_figure;
mod run_files;
mod tuning;
mod validation;
mod wording;
mod worst_case;
