//! Measures of sets of objective vectors: dominance, the additive ε-indicator and Ψ.

pub(crate) mod dominance;
pub(crate) mod front_file;
pub(crate) mod indicator;

pub use dominance::nondominated;
pub use front_file::{FrontFile, FrontReader, PointSet};
pub use indicator::{additive_epsilon, conflict_dimension};
