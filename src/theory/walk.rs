//! The walk, which gives ĥ of the rule `sharp`: a cell waits one visit for each cell that beats it.
//!
//! The *rank* of a cell is the number of other centres of the full tree, at its depth or above, that weakly dominate its
//! own. A sweep that passes over a leaf has expanded one of those, and each can serve only once. So a chain whose cell at
//! depth l has a rank of at most R_l is never behind a walk that waits R_l visits at each depth l.

use crate::Result;
use crate::measure::Steps;
use crate::search::Trace;

/// Where the walk stands.
#[derive(Default)]
pub(crate) struct Walk {
    /// ĥ: every chain's cells are evaluated down to this depth.
    depth: u64,
    /// The visits that it still has to wait there. It is `None` until the first of them.
    waits: Option<u64>,
}

impl Walk {
    /// ĥ after each of these iterations, which are given as their depth and whether they begin a sweep. `rank` is asked
    /// once for each depth at which the walk is visited.
    pub fn over(
        visits: impl Iterator<Item = (u64, bool)>,
        mut rank: impl FnMut(u64) -> Result<u64>,
    ) -> Result<Steps<u64>> {
        let (mut walk, mut steps) = (Self::default(), Steps::default());
        for (t, (depth, begins_sweep)) in (1..).zip(visits) {
            // No leaf is shallower than the depth at which a sweep begins.
            if begins_sweep && depth > walk.depth {
                walk = Self { depth, waits: None };
            }
            if depth == walk.depth {
                walk = match walk.waits.map_or_else(|| rank(depth), Ok)? {
                    0 => Self { depth: depth + 1, waits: None },
                    waits => Self { depth, waits: Some(waits - 1) },
                };
            }
            if steps.last() != Some(&walk.depth) {
                steps.push(t, walk.depth);
            }
        }
        Ok(steps)
    }

    /// ĥ at every complete iteration of a run.
    pub fn along(trace: &Trace, rank: impl FnMut(u64) -> Result<u64>) -> Result<Steps<u64>> {
        let complete = trace.iterations.iter().take(trace.complete() as usize);
        Self::over(complete.map(|iteration| (iteration.depth.into(), iteration.place == 1)), rank)
    }
}
