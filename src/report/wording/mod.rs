//! The words that the table, the page and the LaTeX of a validation share.

mod cells;
mod ranks;
mod remarks;
mod summary;

pub(super) use cells::{
    briefly, excess, factor, instances, is_estimate, label, listed, looseness, overall, share, study_title, word,
};
pub(super) use ranks::{RANKS, ranks};
pub(super) use remarks::{blame, blames, described, heading, remarks};
pub(super) use summary::summary;
