//! What is minimised.

mod family;

pub(crate) use family::Distance;
pub use family::Family;

/// The most coordinates of a problem.
pub(crate) const DIMENSION_LIMIT: usize = 1000;

/// The most objectives of a problem.
pub(crate) const OBJECTIVE_LIMIT: usize = 32;
