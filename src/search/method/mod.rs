//! The methods. Each has a file, and does one thing: it chooses the leaves that an iteration expands.

mod mo_soo;
mod optimistic;
mod parking;
mod soo;

use std::ops::{ControlFlow, Range};

use num_bigint::BigInt;

use super::sweeps::Sweeps;
use super::{Guide, Iteration, Stop, Tree, Value};
use crate::words::choice;
use crate::{Error, Result};

/// Defines [`Method`]. Each file that it names has a `PROFILE` and a function `start`.
macro_rules! methods {
    ($($(#[$meaning:meta])* $variant:ident = $word:literal in $file:ident,)*) => {
        choice! {
            /// How a search chooses the cells to expand.
            Method { $($(#[$meaning])* $variant = $word,)* }
        }

        impl Method {
            fn profile(self) -> Profile {
                match self { $(Self::$variant => $file::PROFILE,)* }
            }
        }

        pub(super) fn start<V: Value>(method: Method, sweeps: Sweeps, guide: Guide<V>) -> Box<dyn Strategy<V>> {
            match method { $(Method::$variant => $file::start(sweeps, guide),)* }
        }
    };
}

methods! {
    /// MO-SOO, the paper's Algorithm 3.
    MoSoo = "mo-soo" in mo_soo,
    /// SOO, the paper's Algorithm 1. It takes one objective, and t counts expansions.
    Soo = "soo" in soo,
    /// The search that knows ω, and expands the leaf that could improve the front most. It has no hmax.
    Optimistic = "optimistic" in optimistic,
}

/// What the rest of the crate may ask about a method.
struct Profile {
    title: &'static str,
    has_sweeps: bool,
    needs_omega: bool,
    rounds: bool,
    takes_one_objective: bool,
    expands_one: bool,
    /// Once hmax is positive, the bounds take a sweep to last at least this many iterations.
    least_sweep_length: u32,
    /// For a method that can run out of cells to expand, after which t never advances: when that happens.
    stall: Option<Stall>,
}

/// Given t, the number of children of a cell, and an hmax that does not decrease: the iteration at which the run ends
/// for want of cells, if that is before t.
pub(crate) type Stall = fn(&BigInt, u32, &dyn Fn(&BigInt) -> Result<BigInt>) -> Result<Option<BigInt>>;

impl Method {
    /// The name in a sentence.
    pub fn title(self) -> &'static str {
        self.profile().title
    }

    /// Whether it goes down the tree in sweeps, as far as hmax allows.
    pub fn has_sweeps(self) -> bool {
        self.profile().has_sweeps
    }

    /// Whether every iteration expands exactly one cell.
    pub fn expands_one(self) -> bool {
        self.profile().expands_one
    }

    /// Whether ω steers it.
    pub fn needs_omega(self) -> bool {
        self.profile().needs_omega
    }

    /// Whether its choices rest on rounded numbers even where the values are exact.
    pub fn rounds(self) -> bool {
        self.profile().rounds
    }

    pub(crate) fn least_sweep_length(self) -> u32 {
        self.profile().least_sweep_length
    }

    pub(crate) fn stall(self) -> Option<Stall> {
        self.profile().stall
    }

    pub(crate) fn check_objectives(self, m: usize) -> Result<()> {
        if self.profile().takes_one_objective && m > 1 {
            let error = Error::new(format!("{} takes one objective, and this problem has {m}", self.title()));
            return Err(error.about("method").advice("use {method=mo-soo}"));
        }
        Ok(())
    }
}

/// Where an iteration looks. The fields are those of [`Iteration`].
pub(super) struct Visit {
    pub depth: u32,
    pub hmax: u64,
    pub place: u32,
}

/// The next iteration, or why there can be none.
pub(super) type Next = ControlFlow<Stop, Visit>;

/// What a method keeps from one iteration to the next.
pub(super) trait Strategy<V>: Send + Sync {
    /// Learns of new leaves at `depth`: those around `points`, and for odd K the middle children of `parents`.
    fn take_in(&mut self, tree: &Tree<V>, depth: u32, points: Range<u32>, parents: &[u32]);

    /// Adds Q to `chosen`, given the iterations so far. Q must be distinct leaves at the depth of the visit, which the
    /// template checks. An error must leave the strategy as it was.
    fn choose(&mut self, tree: &Tree<V>, past: &[Iteration], chosen: &mut Vec<u32>) -> Result<Next>;

    /// The set V after the latest iteration, in lexicographic order, if the method has one.
    fn kept(&self) -> &[u32] {
        &[]
    }
}
