//! The bounds and their hypotheses, as pure functions that need no run.

mod bounds;
mod clock;
mod count;
mod model;
mod monotone;
mod sequence;
mod series;
mod setting;
mod shape;

pub use bounds::{Bounds, Limits, Promise};
pub(crate) use clock::Recorded;
pub(crate) use model::Factor;
pub use model::{Model, Rule};
pub use setting::Setting;
