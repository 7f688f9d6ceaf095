//! The methods. Each has a file, and does one thing: it chooses the leaves that an iteration expands.

mod mo_soo;
mod parking;

use std::ops::Range;

use super::{Algorithm, Iteration, Tree, Value};
use crate::Result;

/// Where an iteration looks. The fields are those of [`Iteration`].
pub(super) struct Visit {
    pub depth: u32,
    pub hmax: u64,
    pub place: u32,
}

/// What a method keeps from one iteration to the next.
pub(super) trait Strategy<V>: Send + Sync {
    /// Learns of new leaves at `depth`: those around `points`, and for odd K the middle children of `parents`.
    fn take_in(&mut self, tree: &Tree<V>, depth: u32, points: Range<u32>, parents: &[u32]);

    /// Adds Q, leaves of one depth, to `chosen`, given the iterations so far. `None` says that no leaf can ever be
    /// chosen again. An error must leave the strategy as it was.
    fn choose(&mut self, tree: &Tree<V>, past: &[Iteration], chosen: &mut Vec<u32>) -> Result<Option<Visit>>;

    /// The set V after the latest iteration, in lexicographic order, if the method has one.
    fn kept(&self) -> &[u32] {
        &[]
    }
}

pub(super) fn start<V: Value>(algorithm: &Algorithm, n: usize) -> Result<Box<dyn Strategy<V>>> {
    mo_soo::start(algorithm, n)
}
