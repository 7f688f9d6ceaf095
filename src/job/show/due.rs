//! When each cell is due: Theorem W, applied to the one chain of cells that leads to it.
//!
//! A visit that passes over a leaf uses up a cell that beats it. So a cell is expanded by visit number rank + 1 to its
//! depth after its parent is due. Any upper bound on the rank serves.

use super::ShowCell;
use crate::search::Iteration;

/// Finds the due times that fall within these complete `iterations`.
pub(super) fn fill_in(cells: &mut [ShowCell], iterations: &[Iteration]) {
    let depths = iterations.iter().map(|iteration| iteration.depth as usize + 1).max().unwrap_or(0);
    // For each depth, the iterations that visit it, and one by which it has no leaf left.
    let (mut visits, mut cleared) = (vec![Vec::new(); depths], Vec::new());
    for (t, iteration) in (1u64..).zip(iterations) {
        let depth = iteration.depth as usize;
        visits[depth].push(t);
        // No leaf is shallower than the depth at which a sweep begins.
        if iteration.place == 1 && depth > cleared.len() {
            cleared.resize(depth, t - 1);
        }
    }
    for id in 0..cells.len() {
        let (cell, depth) = (&cells[id], cells[id].depth as usize);
        let by_waiting = || {
            let (after, visits) = (cell.parent.map_or(Some(0), |parent| cells[parent].due)?, visits.get(depth)?);
            let waits = usize::try_from(cell.rank.as_ref()?).ok()?;
            visits[visits.partition_point(|&t| t <= after)..].get(waits).copied()
        };
        cells[id].due = by_waiting().into_iter().chain(cleared.get(depth).copied()).min();
    }
}
