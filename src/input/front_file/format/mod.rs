//! A decoder for each format. None of them decides which rows or columns count.

pub(super) mod delimited;
pub(super) mod json;
pub(super) mod lines;
pub(super) mod npy;
pub(super) mod packed;
mod printed;
