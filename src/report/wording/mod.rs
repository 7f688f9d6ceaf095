//! The words that the table, the page and the LaTeX of a validation share.

mod cells;
mod remarks;
mod summary;

pub(super) use cells::{briefly, excess, is_estimate, label, listed, overall, share, word};
pub(super) use remarks::{blame, blames, described, heading, remarks};
pub(super) use summary::summary;
