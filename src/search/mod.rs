//! MO-SOO as ask and tell: one loop, for any kind of value and any number of objectives.

mod algorithm;
mod cells;
mod centres;
mod leaves;
mod offsets;
mod optimizer;
mod ranked;
mod sweep;
#[cfg(test)]
mod tests;
mod trace;

pub(crate) use algorithm::DepthLimit;
pub use algorithm::{Algorithm, Select, Split, Start, Ties};
pub(crate) use cells::{Partition, Probe};
pub(crate) use centres::{Centres, DoubleCentres};
pub(crate) use leaves::Value;
pub(crate) use offsets::Offsets;
pub use optimizer::{Evaluation, Optimizer, minimize};
pub(crate) use ranked::{Ranked, Ranking, TIE_PRECISION};
pub(crate) use sweep::Search;
pub use trace::{Iteration, Stop, Trace};
