//! An upper bound on the ε of a set of points. It is the largest gap between the front and an upper corner of the set.

use std::collections::HashMap;

use crate::measure::corners::{Corners, UNBOUNDED};
use crate::measure::dominance::Key;
use crate::measure::enclosed::boxes::{Boxes, Cell};
use crate::measure::enclosed::work::Work;
use crate::number::Interval;
use crate::problem::Formulas;

/// The largest gap is enclosed to this share of itself.
const SHARE: f64 = 1.0 / 40.0;
/// The ε of a run is not enclosed more narrowly than this. A bound that was nearer to it would be left undecided.
const LEAST_WIDTH: f64 = 1e-9;
/// There must be so much work left for each corner.
const CORNER_WORK: u64 = 40;

/// The boxes so far, for each set of objectives in which some corner was bounded.
#[derive(Default)]
pub(super) struct Gaps(HashMap<Vec<usize>, Vec<Cell>>);

impl Gaps {
    /// For `points` whose losses are at most `loss`, row by row. `None` if they have too many corners.
    pub fn widest(&mut self, problem: &Formulas, points: &[f64], loss: f64, work: &mut Work) -> Option<f64> {
        let (m, heights) = (problem.objectives.len(), Vec::from_iter(points.iter().copied().map(Key)));
        let mut corners = Corners::new(m);
        for point in 0..points.len() / m {
            corners.insert(&heights, point as u32);
            work.covers(CORNER_WORK * corners.created() as u64).then_some(())?;
        }
        work.spend((m * corners.created()) as u64);
        let (mut trees, mut widest, mut reached) = (HashMap::new(), loss, loss);
        for corner in (0..corners.created()).filter(|&corner| corners.is_current(corner)) {
            let bounded = corners.points(corner).iter().enumerate().filter(|(_, point)| **point != UNBOUNDED);
            let (objectives, values): (Vec<_>, Vec<_>) =
                bounded.map(|(j, &point)| (j, points[point as usize * m + j])).unzip();
            // The gap of a corner that is bounded in one objective is that objective's loss.
            if objectives.len() > 1 {
                let tree = trees.entry(objectives).or_insert_with_key(|objectives| {
                    let mut tree = Boxes::new(problem, objectives.iter().copied());
                    tree.cells = self.0.remove(objectives).unwrap_or(tree.cells);
                    tree
                });
                let enough = |lower: f64| (lower.max(reached) * (1.0 + SHARE) + LEAST_WIDTH).max(widest);
                let gap = tree.gap(&values, Interval::ALL, enough, work).value;
                (widest, reached) = (widest.max(gap.hi()), reached.max(gap.lo()));
            }
        }
        self.0.extend(trees.into_iter().map(|(objectives, tree)| (objectives, tree.cells)));
        Some(if m > 1 { widest + LEAST_WIDTH } else { widest })
    }
}
