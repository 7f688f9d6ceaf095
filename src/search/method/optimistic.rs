//! The optimistic search: the one that SOO imitates, with the b-values of the paper's section 2.3.
//!
//! It knows ω, and each iteration expands the leaf with the largest [gap](Gaps), the oldest of equals.
//!
//! A gap only falls as points arrive. So the leaves wait in a heap under the gaps that they last had, and only the
//! one on top is looked at again. Gaps are bounded from above in doubles, whatever the values' arithmetic.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

use super::{Next, Profile, Strategy, Visit};
use crate::Result;
use crate::search::sweeps::Sweeps;
use crate::search::tree::DEPTH_LIMIT;
use crate::search::{Gaps, Guide, Iteration, Stop, Tree, Value};

pub(super) const PROFILE: Profile = Profile {
    title: "the optimistic search",
    has_sweeps: false,
    needs_omega: true,
    rounds: true,
    takes_one_objective: false,
    expands_one: true,
    least_sweep_length: 1,
    stall: None,
};

/// The low bits of a gap that are rounded off, which leaves 9 digits. Gaps that are truly equal often differ by
/// rounding errors, and the older leaf must still win such a tie.
const NOISE_BITS: u32 = 22;

/// A grade below that of every gap.
const FAILED: i64 = i64::MIN / 2;

/// A gap without its [`NOISE_BITS`], as an integer that is ordered as the gaps are.
fn grade(gap: f64) -> i64 {
    let size = (gap.abs().to_bits() + (1 << (NOISE_BITS - 1))) >> NOISE_BITS;
    if gap < 0.0 { -(size as i64) } else { size as i64 }
}

struct Optimistic<V> {
    guide: Guide<V>,
    /// It is made once the root has told the number of objectives.
    gaps: Option<Gaps>,
    /// The lower ends of all values, row by row.
    lower: Vec<f64>,
    /// The upper ends of the values that `gaps` has yet to take in.
    upper: Vec<f64>,
    /// Each leaf: the grade of a gap that it once had, its point, and its depth.
    queue: BinaryHeap<(i64, Reverse<u32>, u32)>,
}

pub(super) fn start<V: Value>(_: Sweeps, guide: Guide<V>) -> Box<dyn Strategy<V>> {
    let (gaps, lower, upper, queue) = Default::default();
    Box::new(Optimistic { guide, gaps, lower, upper, queue })
}

impl<V: Value> Strategy<V> for Optimistic<V> {
    fn take_in(&mut self, tree: &Tree<V>, depth: u32, points: Range<u32>, parents: &[u32]) {
        let has_failed = |point: u32| tree.points.row(point)[0].is_failure();
        for point in points.clone().filter(|&point| !has_failed(point)) {
            self.lower.resize(point as usize * tree.objectives(), 0.0);
            for (j, value) in tree.points.row(point).iter().enumerate() {
                let value = (self.guide.enclose)(j, value);
                self.lower.push(value.lo());
                self.upper.push(value.hi());
            }
        }
        let ceiling = grade(self.gaps.as_ref().map_or(f64::INFINITY, |gaps| gaps.largest_omega(depth)));
        let middles = parents.iter().copied().filter(|&parent| tree.leaf_depth(parent).is_some());
        for point in middles.chain(points) {
            // Failures come after every gap, the shallowest first.
            let grade = if has_failed(point) { FAILED - i64::from(depth) } else { ceiling };
            self.queue.push((grade, Reverse(point), depth));
        }
    }

    fn choose(&mut self, tree: &Tree<V>, _: &[Iteration], chosen: &mut Vec<u32>) -> Result<Next> {
        self.gaps.iter_mut().try_for_each(|gaps| gaps.reach(tree.depth() + 1))?;
        let visit = |depth| Ok(Continue(Visit { depth, hmax: DEPTH_LIMIT.into(), place: 1 }));
        if let Some((_, Reverse(point), depth)) = self.queue.peek_mut().filter(|top| top.0 <= FAILED).map(PeekMut::pop)
        {
            chosen.push(point);
            return visit(depth);
        }
        let m = tree.objectives();
        let gaps = match &mut self.gaps {
            Some(gaps) => gaps,
            none => none.insert(Gaps::new((self.guide.omega)(m)?, m)),
        };
        gaps.reach(tree.depth() + 1)?;
        gaps.take_in(&self.upper);
        self.upper.clear();
        let mut fresh = None;
        while let Some(mut top) = self.queue.peek_mut() {
            let (known, Reverse(point), depth) = *top;
            let lower = &self.lower[point as usize * m..][..m];
            if fresh.replace(point) != Some(point) {
                // A leaf enters the heap with the largest ω of its depth. Its gap cannot exceed that, since its own
                // centre is among the points, so a grade only ever needs lowering.
                let now = grade(gaps.of(lower, depth));
                if now < known {
                    top.0 = now;
                    continue;
                }
            }
            if gaps.is_lost_in_rounding(lower, depth) {
                return Ok(Break(Stop::Resolution));
            }
            PeekMut::pop(top);
            chosen.push(point);
            return visit(depth);
        }
        Ok(Break(Stop::Exhausted))
    }
}
