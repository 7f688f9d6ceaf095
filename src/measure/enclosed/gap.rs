//! The gap of a corner c, which is the largest of min_j (c_j − f_j(x)) over the domain, by branch and bound.

use std::collections::BinaryHeap;

use super::boxes::Boxes;
use super::work::{MEMORY_LIMIT, Work};
use crate::measure::dominance::Key;
use crate::number::Interval;

/// What a search found.
pub(super) struct Gap {
    pub value: Interval,
    /// The cell whose witness gives the lower end.
    pub best: Option<usize>,
    /// Whether the upper end came down to the goal.
    pub reached: bool,
}

fn least_difference(corner: &[f64], values: impl Iterator<Item = f64>) -> Interval {
    let differences = corner.iter().zip(values).map(|(&c, value)| Interval::point(c) - Interval::point(value));
    differences.reduce(Interval::min).unwrap_or(Interval::ALL)
}

impl Boxes<'_> {
    /// Whether a point is found that is below `corner` in every objective of the tree.
    pub fn beats(&mut self, corner: &[f64], work: &mut Work) -> bool {
        let goal = |lower: f64| if lower > 0.0 { f64::INFINITY } else { 0.0 };
        corner.iter().all(|value| value.is_finite()) && self.gap(corner, Interval::ALL, goal, work).value.lo() > 0.0
    }

    /// Narrows `known`, an enclosure of the gap, until its upper end is at most `goal(lower end)` or within
    /// rounding of the lower end. `corner` has a value for each objective of the tree.
    pub fn gap(&mut self, corner: &[f64], known: Interval, goal: impl Fn(f64) -> f64, work: &mut Work) -> Gap {
        let (mut lower, mut enough, mut best) = (known.lo(), goal(known.lo()), None);
        // The largest upper bound among the boxes that are set aside.
        let mut aside = f64::NEG_INFINITY;
        let (mut queue, mut fresh) = (BinaryHeap::new(), Vec::from_iter((!self.cells.is_empty()).then_some(0)));
        let (mut spent, allowance, mut inherited) = (0, work.allowance(), f64::INFINITY);
        loop {
            for index in fresh.drain(..) {
                let cell = &self.cells[index];
                let mut upper =
                    least_difference(corner, cell.values.iter().map(|value| value.lo())).hi().min(inherited);
                let mut reached = f64::NEG_INFINITY;
                if let Some(witness) = cell.witness.as_ref().filter(|_| upper > lower) {
                    reached = least_difference(corner, witness.iter().map(|value| value.hi())).lo();
                    if reached > lower {
                        let rounding = least_difference(corner, witness.iter().map(|value| value.lo())).hi() - reached;
                        let noise = 4.0 * (rounding + f64::EPSILON * reached.abs());
                        (lower, best) = (reached, Some(index));
                        enough = goal(lower).max(if noise.is_finite() { lower + noise } else { lower });
                    }
                }
                if upper > enough && corner.len() > 1 {
                    upper = cell.planes.gap(corner, upper);
                    spent += 2 + cell.sides.len().pow(2) as u64 / 4;
                }
                spent += 1;
                if upper > enough && cell.cut.is_some() {
                    // Among boxes with the same bound, the one with the better centre leads to a witness.
                    let promise = if reached.is_finite() { 0.9 * upper + 0.1 * reached } else { upper };
                    queue.push((Key(promise), index, Key(upper)));
                } else {
                    aside = aside.max(upper);
                }
            }
            let Some((_, index, Key(upper))) = queue.pop() else { break };
            if upper <= enough || known.hi() <= enough || spent > allowance || self.size() > 2 * MEMORY_LIMIT {
                aside = aside.max(upper);
            } else {
                inherited = upper;
                fresh.extend(self.children(index, &mut spent));
            }
        }
        work.spend(spent);
        let value = Interval::new(lower, aside.min(known.hi()).max(lower));
        Gap { value, best, reached: value.hi() <= enough || value.width() == 0.0 }
    }
}
