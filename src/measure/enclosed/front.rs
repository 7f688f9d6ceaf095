//! The front of a problem, as boxes that are refined only where a corner's gap depends on them.

use std::collections::HashMap;

use super::boxes::Boxes;
use super::work::{MEMORY_LIMIT, Work};
use crate::measure::widest::Front;
use crate::number::Interval;
use crate::problem::Formulas;

pub(super) struct EnclosedFront<'a> {
    problem: &'a Formulas,
    tolerance: f64,
    /// A tree for each set of objectives in which some corner is bounded.
    trees: HashMap<Vec<usize>, Boxes<'a>>,
    work: Work,
}

impl<'a> EnclosedFront<'a> {
    pub fn new(problem: &'a Formulas, tolerance: f64, limit: u64) -> Self {
        Self { problem, tolerance, trees: HashMap::new(), work: Work::new(limit) }
    }
}

impl Front for EnclosedFront<'_> {
    /// Most corners turn out not to be the widest, so a wide enclosure is only halved. The last step goes to
    /// the tolerance, or for a small gap to three digits, but not below a thousandth of the tolerance.
    fn narrow(&mut self, corner: &[f64], known: Interval, scale: f64) -> (Interval, bool) {
        if self.trees.values().map(Boxes::size).sum::<usize>() > MEMORY_LIMIT {
            self.trees.clear();
        }
        let bounded: Vec<usize> = (0..corner.len()).filter(|&j| corner[j].is_finite()).collect();
        let values: Vec<f64> = bounded.iter().map(|&j| corner[j]).collect();
        let tree = self.trees.entry(bounded).or_insert_with_key(|key| Boxes::new(self.problem, key.iter().copied()));
        let aim = |lower: f64| (lower * 1e-3).clamp(self.tolerance * 1e-3, self.tolerance);
        let is_last = known.hi().is_finite() && known.width() <= known.hi() / 4.0;
        let half = Some(known.hi().min(scale) / 2.0).filter(|half| half.is_finite()).unwrap_or(0.0);
        let goal = |lower: f64| match (lower.max(0.0), is_last) {
            (lower, true) => lower + aim(lower),
            (lower, false) => (lower + aim(lower).max(lower / 8.0)).max(half),
        };
        let gap = tree.gap(&values, known, goal, &mut self.work);
        let lower = gap.value.lo().max(0.0);
        (gap.value, is_last || !gap.reached || gap.value == known || gap.value.hi() <= lower + aim(lower))
    }
}
