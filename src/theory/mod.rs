//! The bounds and their hypotheses, as pure functions that need no run.

mod audit;
mod bounds;
mod clock;
mod count;
mod derived;
mod model;
mod monotone;
mod rates;
mod sequence;
mod series;
mod setting;
mod shape;
mod target;
#[cfg(test)]
mod tests;
mod working;

pub(crate) use audit::DEFAULT_DEPTH;
pub use audit::{Blame, Check, Finding, Hypothesis, Suggestion, Witness};
pub(crate) use bounds::check_time;
pub use bounds::{Bounds, Limits, Promise};
pub(crate) use clock::Recorded;
pub(crate) use derived::Derivation;
pub(crate) use model::Factor;
pub use model::{Model, Rule};
pub use rates::{Equation, Rates};
pub use setting::Setting;
pub use target::Arrival;
pub use working::Working;
