//! The searches as ask and tell: one loop, tree and trace for any kind of value, and methods that choose what to expand.
//!
//! A search knows points only by age and values only by their order. On the test family the values are integer
//! distances, since x ↦ x^α is increasing; offsets from an optimum stay short near it, however deep the tree. Each
//! dominated leaf is parked under a leaf that dominates it, and is looked at again only when that one is expanded, so
//! an iteration does not sort its whole depth.

mod algorithm;
mod cells;
mod centres;
mod doubles;
mod gaps;
mod method;
mod offsets;
mod ranked;
mod sweeps;
mod template;
#[cfg(test)]
mod tests;
mod trace;
mod tree;
mod tries;
mod values;

pub use algorithm::{Algorithm, OnFailure};
pub(crate) use algorithm::{BUDGET_LIMIT, ITERATION_LIMIT, LEAST_ITERATION_LIMIT};
pub use cells::Split;
pub(crate) use cells::{Partition, Probe};
pub(crate) use centres::{Centres, DoubleCentres};
pub(crate) use doubles::Doubles;
pub(crate) use gaps::{Gaps, Guide, Omega};
pub use method::Method;
pub(crate) use offsets::Offsets;
pub(crate) use ranked::{Ranked, Ranking, TIE_PRECISION};
pub(crate) use sweeps::DepthLimit;
pub use sweeps::{Select, Start, Ties};
pub(crate) use template::Search;
pub use trace::{Iteration, Stop, Trace};
pub(crate) use tree::{DEPTH_LIMIT, Tree};
pub(crate) use tries::{Spot, Tries};
pub(crate) use values::Value;
