//! Measures of sets of objective vectors: dominance, the additive ε-indicator and Ψ.

mod archive;
mod corners;
pub(crate) mod dominance;
pub(crate) mod enclosed;
mod family;
pub(crate) mod indicator;
pub(crate) mod sampled;
mod steps;
pub(crate) mod true_front;
pub(crate) mod widest;

pub(crate) use archive::Archive;
pub use dominance::nondominated;
pub(crate) use family::Epsilon;
pub use indicator::{additive_epsilon, conflict_dimension};
pub use steps::Steps;

#[cfg(test)]
mod tests;
