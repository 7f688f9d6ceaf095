//! The certificate from ω alone: the largest gap of a leaf, which is an upper bound on ε.

use std::collections::VecDeque;

use super::written::written_values;
use crate::Result;
use crate::job::driver::State;
use crate::job::measured::true_values;
use crate::number::{Interval, Real};
use crate::problem::Problem;
use crate::search::{Gaps, Omega};

pub(super) struct Leaves<'a> {
    problem: &'a Problem,
    gaps: Gaps,
    /// The leaves, as a point and a depth, that are not yet known to meet the target.
    open: VecDeque<(u32, u32)>,
}

impl<'a> Leaves<'a> {
    pub fn new(problem: &'a Problem, omega: Omega, m: usize) -> Self {
        Self { problem, gaps: Gaps::new(omega, m), open: VecDeque::new() }
    }

    fn take_in(&mut self, state: &State, points: impl IntoIterator<Item = u32>) {
        let rows = points.into_iter().filter_map(|point| written_values(self.problem, state, point));
        self.gaps.take_in(&rows.flatten().map(|value| value.hi()).collect::<Vec<_>>());
    }

    /// The gap of a leaf, or anything up to `enough` if it is no more.
    fn gap(&mut self, state: &State, (point, depth): (u32, u32), enough: f64) -> Result<f64> {
        self.gaps.reach(depth)?;
        if let Some(within) = state.tries().moved_within(point) {
            // A formula has no value at such a centre, so no ω says anything of its cell.
            let Problem::Program(_) = self.problem else { return Ok(f64::INFINITY) };
            let values: Vec<f64> = true_values(self.problem, state, point)?.iter().map(|value| value.lo()).collect();
            return Ok(self.gaps.of_moved(&values, depth, within));
        }
        let (at_centre, ceiling) = match self.problem {
            // A run in doubles evaluates next to the centre.
            Problem::Formulas(formulas) if formulas.double => {
                let x: Vec<Interval> = state.centres().centre(point).iter().map(Real::to_interval).collect();
                let values = formulas.objectives.iter().map(|formula| formula.evaluate(&x).unwrap_or(Interval::ALL));
                (values.collect(), f64::INFINITY)
            }
            _ if self.gaps.largest_omega(depth) <= enough => return Ok(enough),
            _ => (true_values(self.problem, state, point)?, self.gaps.largest_omega(depth)),
        };
        let lower: Vec<f64> = at_centre.iter().map(|value| value.lo()).collect();
        Ok(self.gaps.of(&lower, depth).min(ceiling))
    }

    /// Whether every gap is at most `target`. It must see every iteration, with the same target: a leaf
    /// that has met it is not looked at again.
    pub fn meets(&mut self, state: &State, target: f64) -> Result<bool> {
        if state.tries().failed_cells > 0 {
            return Ok(false);
        }
        self.take_in(state, state.new_points());
        let changed = state.expanded().iter().copied().chain(state.new_points());
        self.open.extend(changed.filter_map(|point| Some((point, state.leaf_depth(point)?))));
        while let Some(&leaf) = self.open.front() {
            if state.leaf_depth(leaf.0) == Some(leaf.1) && self.gap(state, leaf, target)? > target {
                return Ok(false);
            }
            self.open.pop_front();
        }
        Ok(true)
    }

    /// The largest gap of a run whose non-dominated points are `front`. A cell with no value has an infinite one.
    pub fn largest_gap(&mut self, end: &State, front: &[u32]) -> Result<f64> {
        if end.tries().failed_cells > 0 {
            return Ok(f64::INFINITY);
        }
        self.take_in(end, front.iter().copied());
        let mut leaves: Vec<_> =
            (0..end.evaluations()).filter_map(|point| Some((point, end.leaf_depth(point)?))).collect();
        leaves.sort_by_key(|&(_, depth)| depth);
        let mut largest = 0.0;
        for leaf in leaves {
            largest = self.gap(end, leaf, largest)?.max(largest);
        }
        Ok(largest)
    }
}
