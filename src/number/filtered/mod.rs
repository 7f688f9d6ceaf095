//! Exact numbers with a double beside each, which settles every comparison that is not close.

mod difference;
mod scaled;
mod typed;

pub(crate) use difference::Filtered;
pub(crate) use scaled::{Scale, scaled};
pub(crate) use typed::{Digits, Shortest, TINY, Typed, flush, nearest_double, widen};
