//! The front of a problem, as boxes that are refined only where a corner's gap depends on them.

use std::collections::HashMap;

use super::boxes::Boxes;
use super::work::MEMORY_LIMIT;
use crate::measure::widest::{GapSearch, Goal};
use crate::number::Interval;
use crate::problem::Formulas;

pub(super) struct EnclosedFront<'a> {
    problem: &'a Formulas,
    /// A tree for each set of objectives in which some corner is bounded.
    trees: HashMap<Vec<usize>, Boxes<'a>>,
}

impl<'a> EnclosedFront<'a> {
    pub fn new(problem: &'a Formulas) -> Self {
        Self { problem, trees: HashMap::new() }
    }
}

impl GapSearch for EnclosedFront<'_> {
    fn search(&mut self, corner: &[f64], known: Interval, goal: Goal, allowance: u64) -> (Interval, u64) {
        if self.trees.values().map(Boxes::size).sum::<usize>() > MEMORY_LIMIT {
            self.trees.clear();
        }
        let bounded: Vec<usize> = (0..corner.len()).filter(|&j| corner[j].is_finite()).collect();
        let values: Vec<f64> = bounded.iter().map(|&j| corner[j]).collect();
        let tree = self.trees.entry(bounded).or_insert_with_key(|key| Boxes::new(self.problem, key.iter().copied()));
        let gap = tree.gap_within(&values, known, |lower| goal.upper(lower), allowance);
        (gap.value, gap.spent)
    }
}
