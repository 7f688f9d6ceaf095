//! A folder for each command's answer, and the renderers that they share.

pub(crate) mod answer;
mod audit;
mod bound;
pub(crate) mod chart;
mod compare;
mod coq;
mod curves;
pub(crate) mod escape;
mod falsify;
pub(crate) mod fronts;
pub(crate) mod page;
mod ranking;
pub(crate) mod render;
mod report_page;
mod run;
pub(crate) mod show;
mod tune;
mod validate;
mod vary;
mod wording;
mod worst_case;

pub use answer::{Answer, Statement};
pub use chart::Format;
pub use render::folder::Destination;
pub use render::record::Record;
