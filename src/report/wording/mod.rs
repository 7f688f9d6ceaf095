//! The words that the answers and the HTML report share.

mod cells;
mod ranks;
mod remarks;

pub(super) use cells::{claim_title, excess, is_estimate, looseness, overall, papers_name, share, study_title, word};
pub(super) use ranks::{RANKS, ranks};
pub(super) use remarks::{described, remarks};
