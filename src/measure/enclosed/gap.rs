//! The gap of a corner c, which is the largest of min_j (c_j − f_j(x)) over the domain, by branch and bound.

use std::collections::BinaryHeap;

use super::boxes::{Boxes, Cell};
use super::work::{MEMORY_LIMIT, Work};
use crate::measure::dominance::Key;
use crate::number::Interval;

/// What a search found.
pub(super) struct Gap {
    pub value: Interval,
    /// The cell whose witness gives the lower end.
    pub best: Option<usize>,
    /// The work that it took.
    pub spent: u64,
}

/// The cuts after which the search first changes the order of its boxes. Each later order lasts as long as all before.
const FIRST_TURN: u64 = 32;

/// A box that may hold a gap above the goal. The greatest is cut first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Open {
    priority: Key<f64>,
    /// The gap at its witness.
    reached: Key<f64>,
    index: usize,
    upper: Key<f64>,
}

impl Open {
    /// The highest bound comes first, which lowers the upper end. When `seeking`, a good witness counts too, which
    /// raises the lower end sooner where many boxes have nearly the same bound. That order alone would starve a large
    /// box whose centre is penalised.
    fn new(index: usize, upper: f64, reached: f64, seeking: bool) -> Self {
        let priority = if seeking && reached.is_finite() { 0.9 * upper + 0.1 * reached } else { upper };
        Self { priority: Key(priority), reached: Key(reached), index, upper: Key(upper) }
    }
}

/// The term c_j − f_j that is least after rounding to nearest. Any term is an upper bound on the least.
fn least_term(corner: &[f64], values: &[Interval], end: fn(Interval) -> f64) -> Interval {
    let pairs = corner.iter().zip(values).map(|(&c, &value)| (c, end(value)));
    let least = pairs.reduce(|a, b| if b.0 - b.1 < a.0 - a.1 { b } else { a });
    least.map_or(Interval::ALL, |(c, value)| Interval::point(c) - Interval::point(value))
}

/// Encloses min_j (c_j − f_j).
fn least_difference(corner: &[f64], values: &[Interval]) -> Interval {
    let differences = corner.iter().zip(values).map(|(&c, &value)| Interval::point(c) - value);
    differences.reduce(Interval::min).unwrap_or(Interval::ALL)
}

impl Boxes<'_> {
    /// Whether a point is found that is below `corner` in every objective of the tree.
    pub fn beats(&mut self, corner: &[f64], work: &mut Work) -> bool {
        let goal = |lower: f64| if lower > 0.0 { f64::INFINITY } else { 0.0 };
        corner.iter().all(|value| value.is_finite()) && self.gap(corner, Interval::ALL, goal, work).value.lo() > 0.0
    }

    /// [`Boxes::gap_within`] a share of the `work`.
    pub fn gap(&mut self, corner: &[f64], known: Interval, goal: impl Fn(f64) -> f64, work: &mut Work) -> Gap {
        let gap = self.gap_within(corner, known, goal, work.allowance());
        work.spend(gap.spent);
        gap
    }

    /// Narrows `known`, an enclosure of the gap, until its upper end is at most `goal(lower end)` or within rounding of
    /// the lower end, or more than `allowance` is spent. `corner` has a value for each objective of the tree.
    pub fn gap_within(&mut self, corner: &[f64], known: Interval, goal: impl Fn(f64) -> f64, allowance: u64) -> Gap {
        let (mut lower, mut enough, mut best) = (known.lo(), goal(known.lo()), None);
        // The largest upper bound among the boxes that are set aside.
        let mut aside = f64::NEG_INFINITY;
        let (mut queue, mut fresh) = (BinaryHeap::new(), Vec::from_iter((!self.cells.is_empty()).then_some(0)));
        let (mut spent, mut inherited) = (0, f64::INFINITY);
        let (mut cuts, mut turn, mut seeking) = (0, FIRST_TURN, true);
        loop {
            for index in fresh.drain(..) {
                let cell = &mut self.cells[index];
                let mut upper = least_term(corner, &cell.values, Interval::lo).hi().min(inherited);
                let mut reached = f64::NEG_INFINITY;
                if let Some(witness) = cell.witness.as_ref().filter(|_| upper > lower) {
                    reached = corner.iter().zip(witness).map(|(c, f)| c - f.hi()).fold(f64::INFINITY, f64::min);
                    let at_witness = (reached >= lower).then(|| least_difference(corner, witness));
                    if let Some(gap) = at_witness.filter(|gap| gap.lo() > lower || gap.lo() == lower && best.is_none())
                        && gap.lo().is_finite()
                    {
                        let noise = 4.0 * (gap.width() + f64::EPSILON * gap.lo().abs());
                        (lower, best) = (gap.lo(), Some(index));
                        enough = goal(lower).max(if noise.is_finite() { lower + noise } else { lower });
                    }
                }
                if upper > enough {
                    upper = cell.weighted_gap(corner, upper, enough, &mut spent);
                }
                spent += 1;
                if upper > enough && cell.cut.is_some() {
                    queue.push(Open::new(index, upper, reached, seeking));
                } else {
                    aside = aside.max(upper);
                }
            }
            if cuts == turn {
                (turn, seeking) = (2 * turn, !seeking);
                let reordered = |open: Open| Open::new(open.index, open.upper.0, open.reached.0, seeking);
                queue = queue.into_iter().map(reordered).collect();
            }
            if known.hi() <= enough || spent > allowance || self.size() > 2 * MEMORY_LIMIT {
                break;
            }
            let Some(Open { index, upper: Key(upper), .. }) = queue.pop() else { break };
            if upper <= enough {
                aside = aside.max(upper);
            } else {
                (inherited, cuts) = (upper, cuts + 1);
                fresh.extend(self.children(index, &mut spent));
            }
        }
        let upper = queue.iter().map(|open| open.upper.0).fold(aside, f64::max);
        Gap { value: Interval::new(lower, upper.min(known.hi()).max(lower)), best, spent }
    }
}

impl Cell {
    /// Lowers `known`, a bound on the gap in this box, by a weighted sum of the objectives.
    ///
    /// The weights that served the last corner mostly serve its neighbours too. New ones take a linear programme, and
    /// in a box that is already cut, that is tried ever more rarely while it fails to bring the bound down to `enough`.
    fn weighted_gap(&mut self, corner: &[f64], known: f64, enough: f64, spent: &mut u64) -> f64 {
        let known = self.weighting.as_ref().map_or(known, |weighting| weighting.gap_at(corner).min(known));
        if known <= enough {
            return known;
        }
        self.misses += 1;
        if self.is_cut() && !self.misses.is_power_of_two() {
            return known;
        }
        let Some(weighting) = self.planes.weighting(corner, known, spent) else { return known };
        let found = weighting.gap.min(known);
        self.weighting = Some(weighting);
        if found <= enough {
            self.misses = 0;
        }
        found
    }
}
