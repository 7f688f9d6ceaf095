//! A growing set of points that tells how far it is from dominating a target.

use super::dominance::{filter, tree::Tree};
use super::indicator::least_shift;

/// The points, in k-d trees of falling size that merge as a binary counter does. A point is moved O(log N) times.
pub(crate) struct Archive {
    objectives: usize,
    /// The number of values that went into each tree, and those of them that are not dominated.
    trees: Vec<(usize, Vec<f64>, Tree<f64>)>,
}

impl Archive {
    pub fn new(objectives: usize) -> Self {
        Self { objectives, trees: Vec::new() }
    }

    /// Takes in points, row by row.
    pub fn extend(&mut self, mut values: Vec<f64>) {
        let (m, mut size) = (self.objectives, values.len());
        while let Some((more, earlier, _)) = self.trees.pop_if(|(earlier, ..)| *earlier <= 2 * size) {
            size += more;
            values.extend(earlier);
        }
        if size > 0 {
            let kept: Vec<f64> = filter(&values, m).into_iter().flat_map(|i| &values[i * m..][..m]).copied().collect();
            let tree = Tree::new(&kept, m);
            self.trees.push((size, kept, tree));
        }
    }

    /// An upper bound on the least, over the points a, of max_j (a_j − b_j) for the `target` b.
    pub fn shift(&self, target: &[f64]) -> f64 {
        self.trees.iter().map(|(.., tree)| least_shift(tree, target)).fold(f64::INFINITY, f64::min).next_up()
    }
}
