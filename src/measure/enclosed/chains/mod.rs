//! What the rule `sharp` needs to know of formulas: the ranks of cells, and the ε and the losses of their centres.
//!
//! Everything here is an upper bound. Ranks are counted over the full tree, and ε is enclosed against the true front.

mod accuracy;
mod axes;
mod nested;
mod ranks;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use accuracy::{Accuracy, RunningAccuracy};
pub(crate) use tree::{FullTree, TreeCell};
