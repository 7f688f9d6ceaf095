//! The iteration by which each cell is sure to be expanded (docs/theory/formulas.md).
//!
//! A cell of rank r is *due* at the (r + 1)-th visit to its depth after its parent was. The cells are taken in the order in
//! which they come due, and a rank is counted only as far as is needed to tell whether that is now.

use std::collections::BTreeMap;

use super::Derivation;
use super::visits::Visits;
use crate::Result;
use crate::measure::Steps;
use crate::measure::enclosed::{Accuracy, FullTree, RunningAccuracy, TreeCell};

/// The work that is allowed for each evaluation of a run, in operations of the branch and bound.
const WORK_PER_EVALUATION: u64 = 1600;
/// A run has the work of at least the first of these numbers of evaluations, and at most the second.
const EVALUATIONS: [u64; 2] = [10_000, 100_000];
/// No rank is counted past this.
const RANK_LIMIT: u64 = 1000;

/// What is certain at an iteration: the root and the children of the cells that are due are evaluated.
#[derive(Debug, Clone)]
pub(in crate::theory) struct Progress {
    /// The bounds that those centres give.
    pub accuracy: Accuracy,
    /// The depth of the deepest of them.
    pub depth: u32,
    /// The number of cells that are due.
    pub cells: u64,
}

/// The cells that come due up to some iteration.
#[derive(Debug, Default)]
pub(in crate::theory) struct Timetable {
    /// It has a step wherever the bounds or the depth change.
    pub progress: Steps<Progress>,
    /// For each depth, the highest rank that a cell waited there before it came due.
    pub ranks: Vec<u64>,
    /// The last iteration that it covers. That is `u64::MAX` if no more cells come due, or the work has run out.
    pub until: u64,
}

/// A cell that is evaluated, and the visits to its depth that it has to let pass.
struct Waiting {
    cell: TreeCell,
    /// The visits that will have passed when it is next looked at.
    passed: u64,
    /// Whether its rank is shown to be no more than that.
    is_ranked: bool,
}

/// The cells that wait, by the iteration at which they are next looked at, and their depth.
struct Queue<'a> {
    cells: BTreeMap<(u64, u32), Vec<Waiting>>,
    visits: &'a mut dyn Visits,
}

impl Queue<'_> {
    /// Holds a cell from iteration `now` until a `visit`, or until its whole depth is expanded. With neither it is dropped.
    fn hold(&mut self, waiting: Waiting, depth: u32, now: u64, visit: Option<u64>) {
        if let Some(t) = visit.into_iter().chain(self.visits.cleared(depth)).min() {
            self.cells.entry((t.max(now), depth)).or_default().push(waiting);
        }
    }

    fn add(&mut self, cells: impl IntoIterator<Item = TreeCell>, depth: u32, now: u64) -> Result<()> {
        let visit = self.visits.first(depth, now)?;
        cells.into_iter().for_each(|cell| self.hold(Waiting { cell, passed: 0, is_ranked: false }, depth, now, visit));
        Ok(())
    }

    /// Gives those of the `cells` that are due at the visit `now`, and holds the others.
    fn sort_out(&mut self, cells: Vec<Waiting>, depth: u32, now: u64, tree: &mut FullTree) -> Result<Vec<Waiting>> {
        if self.visits.cleared(depth).is_some_and(|cleared| cleared <= now) {
            return Ok(cells);
        }
        let (mut due, mut unranked) = (Vec::new(), BTreeMap::<u64, Vec<TreeCell>>::new());
        for waiting in cells {
            match waiting.is_ranked {
                true => due.push(waiting),
                false => unranked.entry(waiting.passed).or_default().push(waiting.cell),
            }
        }
        for (passed, cells) in unranked {
            // A count that goes well past the visits so far is seldom repeated, and it need not go past the last visit.
            let wanted = (4 * passed + 3).min(RANK_LIMIT);
            let ahead = visits_from(self.visits, depth, now, wanted - passed + 1)?;
            let limit = wanted.min(passed + ahead.len() as u64 - 1);
            let ranks = tree.ranks(&Vec::from_iter(&cells), depth, limit);
            for (cell, rank) in cells.into_iter().zip(ranks) {
                let waiting = Waiting { cell, passed: rank.unwrap_or(limit + 1), is_ranked: rank.is_some() };
                if waiting.passed <= passed {
                    due.push(waiting);
                } else {
                    let visit = ahead.get((waiting.passed - passed) as usize).filter(|_| waiting.passed <= RANK_LIMIT);
                    self.hold(waiting, depth, now, visit.copied());
                }
            }
        }
        Ok(due)
    }
}

/// The visit to `depth` at iteration `t`, and so many `more` as there are.
fn visits_from(visits: &mut dyn Visits, depth: u32, t: u64, more: u64) -> Result<Vec<u64>> {
    let mut found = vec![t];
    for _ in 0..more {
        let Some(next) = visits.next(depth, found[found.len() - 1])? else { break };
        found.push(next);
    }
    Ok(found)
}

/// The work of all ranks together, and again of the bounds on ε.
fn work(visits: &dyn Visits) -> u64 {
    WORK_PER_EVALUATION * visits.evaluations().clamp(EVALUATIONS[0], EVALUATIONS[1])
}

impl Derivation {
    /// Follows the cells up to iteration `until`, or until their bounds are `enough`. Neither changes what is found before.
    pub(in crate::theory) fn timetable(
        &self,
        visits: &mut dyn Visits,
        until: u64,
        enough: impl Fn(&Accuracy) -> bool,
    ) -> Result<Timetable> {
        let (mut table, work) = (Timetable { until: u64::MAX, ..Timetable::default() }, work(visits));
        let mut tree = FullTree::new(&self.problem, self.partition.k, |depth| self.cells_along_sides(depth), work);
        let mut points = RunningAccuracy::new(self.enclosed()?, work);
        let Some(root) = tree.root() else { return Ok(table) };
        points.insert(&root.values);
        let (mut queue, mut deepest, mut count) = (Queue { cells: BTreeMap::new(), visits }, 0, 0);
        queue.add([root], 0, 0)?;
        while let Some(&(now, _)) = queue.cells.keys().next().filter(|_| !tree.is_out_of_work()) {
            if now > until || table.progress.last().is_some_and(|progress| enough(&progress.accuracy)) {
                table.until = now - 1;
                break;
            }
            while let Some(entry) = queue.cells.first_entry().filter(|entry| entry.key().0 == now) {
                let ((_, depth), cells) = entry.remove_entry();
                for waiting in queue.sort_out(cells, depth, now, &mut tree)? {
                    table.ranks.resize(table.ranks.len().max(depth as usize + 1), 0);
                    let rank = &mut table.ranks[depth as usize];
                    *rank = (*rank).max(if waiting.is_ranked { waiting.passed } else { 0 });
                    let children: Vec<_> = tree.children(&waiting.cell, depth).into_iter().flatten().collect();
                    children.iter().for_each(|child| points.insert(&child.values));
                    (deepest, count) = (deepest.max(depth + u32::from(!children.is_empty())), count + 1);
                    queue.add(children, depth + 1, now)?;
                }
            }
            let accuracy = points.bounds();
            if table.progress.last().is_none_or(|before| before.accuracy != accuracy || before.depth != deepest) {
                table.progress.push(now, Progress { accuracy, depth: deepest, cells: count });
            }
        }
        Ok(table)
    }
}

#[cfg(test)]
mod tests;
