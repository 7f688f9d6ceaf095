//! SOO, the paper's Algorithm 1.
//!
//! A sweep goes down the tree, and expands the best leaf of each depth if that is no worse than the last one that
//! it expanded. An iteration is one expansion, so a depth that is passed over costs no time. Once hmax is above
//! every leaf, t cannot advance, and the search has stalled for good.
//!
#![doc = include_str!("soo.md")]

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use num_bigint::BigInt;

use super::parking::{Level, Parking};
use super::{Next, Profile, Strategy, Visit};
use crate::Result;
use crate::search::sweeps::Sweeps;
use crate::search::{DepthLimit, Guide, Iteration, Stop, Ties, Tree, Value};

pub(super) const PROFILE: Profile = Profile {
    title: "SOO",
    has_sweeps: true,
    needs_omega: false,
    rounds: false,
    takes_one_objective: true,
    expands_one: true,
    // An iteration is an expansion, and Theorem B needs the first sweep to have room for two.
    least_sweep_length: 2,
    stall: Some(stall),
};

/// SOO has no idle iteration, so it ends once it has expanded every cell that hmax allows.
fn stall(t: &BigInt, children: u32, hmax: &dyn Fn(&BigInt) -> Result<BigInt>) -> Result<Option<BigInt>> {
    let mut next = BigInt::from(1);
    while next <= *t {
        // Down to a greater depth there are more cells than t.
        let Some(hmax) = u32::try_from(hmax(&next)?).ok().filter(|&hmax| u64::from(hmax) <= t.bits()) else { break };
        let cells = (BigInt::from(children).pow(hmax + 1) - 1u32) / (children - 1);
        if cells < next {
            return Ok(Some(next - 1u32));
        }
        next = cells + 1u32;
    }
    Ok(None)
}

struct Soo {
    hmax: DepthLimit,
    levels: Vec<Level>,
    parking: Parking,
    /// The point of the last expansion, whose value is the paper's v.
    latest: u32,
}

pub(super) fn start<V: Value>(sweeps: Sweeps, _: Guide<V>) -> Box<dyn Strategy<V>> {
    Box::new(Soo { hmax: sweeps.hmax, levels: Vec::new(), parking: Parking::default(), latest: 0 })
}

impl Soo {
    /// The leaf with the least value at `depth`, the oldest of equals.
    fn best<V: Value>(&mut self, tree: &Tree<V>, depth: u32) -> Option<u32> {
        let level = &mut self.levels[depth as usize];
        self.parking.settle(&tree.points, Ties::First, level);
        level.front.first().copied()
    }
}

impl<V: Value> Strategy<V> for Soo {
    fn take_in(&mut self, tree: &Tree<V>, depth: u32, points: Range<u32>, parents: &[u32]) {
        self.parking.grow(tree.evaluations());
        self.levels.resize_with(tree.depth() as usize + 1, Level::default);
        let middles = parents.iter().copied().filter(|&parent| tree.leaf_depth(parent).is_some());
        self.levels[depth as usize].waiting.extend(middles.chain(points));
    }

    fn choose(&mut self, tree: &Tree<V>, past: &[Iteration], chosen: &mut Vec<u32>) -> Result<Next> {
        let hmax = self.hmax.in_run(tree, past.len() + 1)?;
        if hmax < tree.shallowest().into() {
            return Ok(Break(Stop::Exhausted));
        }
        let (deepest, latest) = (hmax.min(tree.depth().into()) as u32, self.latest);
        let further = past.last().and_then(|last| {
            let is_no_worse = |best, depth| tree.points.order(best, latest).is_le() && tree.may_expand(best, depth);
            let depth = (last.depth + 1..=deepest)
                .find(|&depth| self.best(tree, depth).is_some_and(|best| is_no_worse(best, depth)))?;
            Some((depth, last.place + 1))
        });
        // In a new sweep v is infinite, so the first depth that has a leaf is expanded.
        let (depth, place) = further.unwrap_or((tree.shallowest(), 1));
        self.latest = self.best(tree, depth).expect("this depth has a leaf");
        let level = &mut self.levels[depth as usize];
        chosen.append(&mut level.front);
        self.parking.release(self.latest, level);
        Ok(Continue(Visit { depth, hmax, place }))
    }
}
