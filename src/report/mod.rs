//! A folder for each command's answer, and the renderers that they share.

mod audit;
mod bound;
pub(crate) mod chart;
mod compare;
mod coq;
mod curves;
pub(crate) mod escape;
mod falsify;
mod leaderboard;
pub(crate) mod page;
pub(crate) mod render;
mod report_page;
mod run;
mod tune;
mod validate;
mod wording;
mod worst_case;
