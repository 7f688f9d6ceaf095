//! The bounds and their hypotheses, as pure functions that need no run.

mod applied_model;
mod audit;
mod bounds;
mod cell_counts;
#[allow(dead_code)]
mod chains;
mod class;
mod clock;
mod cost;
mod count;
mod deadlines;
mod derived;
mod evidence;
mod floor;
mod lapse;
mod marks;
mod model;
mod model_formulas;
mod monotone;
mod promise;
mod proved_by;
mod ranks;
mod rates;
mod rivals;
mod rule;
mod schedule;
mod sequence;
mod setting;
mod shape;
#[cfg(test)]
mod tests;
mod trade_off;
mod walk;

pub(crate) use audit::DEFAULT_DEPTH;
pub use audit::{Check, Finding, Hypothesis, Suggestion, Witness};
pub use bounds::Bounds;
pub(crate) use class::Class;
pub(crate) use cost::check_evaluations;
pub(crate) use derived::Derivation;
pub use evidence::{Blame, Guarantee};
pub(crate) use floor::Floor;
pub(crate) use model::LABEL_LIMIT;
pub use model::Model;
pub(crate) use model_formulas::Factor;
pub(crate) use promise::{Applies, check_time, short};
pub use promise::{Arrival, Limits, Promise, Working};
pub use rates::{Equation, EvaluationRates, Rates};
pub use rule::Rule;
pub(crate) use rule::{is_as_printed, is_favoured_setting, is_the_papers};
pub use setting::Setting;
pub(crate) use walk::Walk;
