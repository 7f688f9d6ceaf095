//! MO-SOO, the paper's Algorithm 3.
//!
//! A sweep goes down the tree, one depth in each iteration. With P the leaves there, it sets V = ND(P ∪ V) and
//! expands P ∩ V. An iteration counts even when it expands nothing.

use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use super::parking::{Layer, Level, Parking};
use super::{Next, Profile, Strategy, Visit};
use crate::Result;
use crate::search::sweeps::Sweeps;
use crate::search::values::Points;
use crate::search::{DepthLimit, Guide, Iteration, Select, Start, Stop, Ties, Tree, Value};

pub(super) const PROFILE: Profile = Profile {
    title: "MO-SOO",
    has_sweeps: true,
    needs_omega: false,
    rounds: false,
    takes_one_objective: false,
    expands_one: false,
    least_sweep_length: 1,
    stall: None,
};

struct MoSoo {
    hmax: DepthLimit,
    hmax_uses_t: bool,
    start: Start,
    ties: Ties,
    select: Select,
    levels: Vec<Level>,
    parking: Parking,
    /// V, in lexicographic order. For odd K these are the middle children of the last iteration, which
    /// stay out of their level until V lets go of them.
    kept: Vec<u32>,
}

pub(super) fn start<V: Value>(sweeps: Sweeps, _: Guide<V>) -> Box<dyn Strategy<V>> {
    let Sweeps { hmax, start, ties, select } = sweeps;
    let hmax_uses_t = hmax.0.uses("t");
    let (levels, parking, kept) = Default::default();
    Box::new(MoSoo { hmax, hmax_uses_t, start, ties, select, levels, parking, kept })
}

impl<V: Value> Strategy<V> for MoSoo {
    fn take_in(&mut self, tree: &Tree<V>, depth: u32, points: Range<u32>, _: &[u32]) {
        self.parking.grow(tree.evaluations());
        self.levels.resize_with(tree.depth() as usize + 1, Level::default);
        self.levels[depth as usize].waiting.extend(points);
    }

    fn choose(&mut self, tree: &Tree<V>, past: &[Iteration], chosen: &mut Vec<u32>) -> Result<Next> {
        let hmax = self.hmax.in_run(tree, past.len() + 1)?;
        if !self.hmax_uses_t && hmax < tree.shallowest().into() {
            return Ok(Break(Stop::Exhausted));
        }
        let deepest = hmax.min(tree.depth().into()) as u32;
        let (depth, place) = match past.last() {
            Some(last) if last.depth < deepest => (last.depth + 1, last.place + 1),
            _ => (self.begin_sweep(tree, deepest), 1),
        };
        if tree.has_leaves_at(depth) {
            self.select(tree, depth, chosen);
        }
        Ok(Continue(Visit { depth, hmax, place }))
    }

    fn kept(&self) -> &[u32] {
        &self.kept
    }
}

impl MoSoo {
    /// Empties V and gives the first depth. If hmax is above every leaf, a sweep from the shallowest leaf
    /// would hold no iteration and time would stand still, so it is one idle iteration at depth hmax.
    fn begin_sweep<V>(&mut self, tree: &Tree<V>, deepest: u32) -> u32 {
        for point in self.kept.drain(..) {
            if let Some(depth) = tree.leaf_depth(point) {
                self.levels[depth as usize].waiting.push(point);
            }
        }
        match self.start {
            Start::Root => 0,
            Start::Shallowest => deepest.min(tree.shallowest()),
        }
    }

    /// V = ND(P ∪ V) and Q = P ∩ V.
    fn select<V: Value>(&mut self, tree: &Tree<V>, depth: u32, chosen: &mut Vec<u32>) {
        let (points, level) = (&tree.points, &mut self.levels[depth as usize]);
        self.parking.settle(points, self.ties, level);
        // Both lists are in order already, and a stable sort puts V's member first among equals.
        let members = self.kept.drain(..).map(|point| Candidate { point, is_new: false, stays: false });
        let leaves = level.front.drain(..).map(|point| Candidate { point, is_new: true, stays: false });
        let mut candidates: Vec<Candidate> = members.chain(leaves).collect();
        candidates.sort_by(|a, b| points.order(a.point, b.point));
        keep_non_dominated(points, self.ties, &mut candidates);
        if self.select == Select::Min {
            keep_minimisers(points, self.ties, &mut candidates);
        }
        for Candidate { point, is_new, stays } in candidates {
            let is_leaf = tree.leaf_depth(point) == Some(depth);
            if stays && tree.may_expand(point, depth) {
                self.kept.push(point);
                if is_leaf {
                    chosen.push(point);
                    self.parking.release(point, level);
                }
            } else if is_leaf {
                (if is_new { &mut level.front } else { &mut level.waiting }).push(point);
            }
        }
    }
}

/// A member of P ∪ V.
struct Candidate {
    point: u32,
    /// Whether it was outside V.
    is_new: bool,
    stays: bool,
}

fn keep_non_dominated<V: Value>(points: &Points<V>, ties: Ties, candidates: &mut [Candidate]) {
    let (mut layer, mut latest) = (Layer::default(), None);
    for candidate in candidates {
        if layer.dominator(points, candidate.point).is_none() {
            layer.insert(points, candidate.point);
            (candidate.stays, latest) = (true, Some(candidate.point));
        } else if ties == Ties::All {
            candidate.stays = latest.is_some_and(|latest| points.order(latest, candidate.point).is_eq());
        }
    }
}

/// Narrows those that stay to the minimisers of each objective.
fn keep_minimisers<V: Value>(points: &Points<V>, ties: Ties, candidates: &mut [Candidate]) {
    let best = |j| {
        let order = |a: &&Candidate, b: &&Candidate| {
            points.order_in(j, a.point, b.point).then((a.is_new, a.point).cmp(&(b.is_new, b.point)))
        };
        candidates.iter().filter(|candidate| candidate.stays).min_by(order).map(|candidate| candidate.point)
    };
    let minimisers: Vec<u32> = (0..points.objectives).filter_map(best).collect();
    for candidate in candidates {
        candidate.stays &= minimisers.iter().enumerate().any(|(j, &best)| {
            best == candidate.point || ties == Ties::All && points.order_in(j, best, candidate.point).is_eq()
        });
    }
}
