//! One file for each kind of output.

#[allow(dead_code, unused_imports)]
pub(crate) mod chart;
