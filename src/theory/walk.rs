//! The walk, which gives ĥ of the rule `sharp`: a cell waits one visit for each cell that beats it.
//!
//! The *rank* of a cell is the number of other cells at its depth whose centre weakly dominates its own. For odd K an
//! iteration that passes over a leaf expands one of those, and no cell is expanded twice. So a chain whose cell at depth l has
//! a rank of at most R_l is never behind a walk that waits R_l visits at each depth l.

use crate::Result;
use crate::measure::Steps;
use crate::search::Trace;

/// Where the walk stands.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Walk {
    /// ĥ: every chain's cells are evaluated down to this depth.
    pub depth: u64,
    /// The visits that it has waited there.
    pub waited: u64,
}

impl Walk {
    /// Takes one complete iteration at `depth`, and says whether ĥ has changed. `rank` is R at that depth, and is
    /// looked at only if the walk is there.
    pub fn visit(&mut self, depth: u64, begins_sweep: bool, rank: u64) -> bool {
        let before = self.depth;
        // No leaf is shallower than the depth at which a sweep begins.
        if begins_sweep && depth > self.depth {
            *self = Self { depth, waited: 0 };
        }
        if depth == self.depth {
            let waits = self.waited < rank;
            *self = if waits { Self { depth, waited: self.waited + 1 } } else { Self { depth: depth + 1, waited: 0 } };
        }
        self.depth != before
    }

    /// ĥ at every complete iteration of a run. `rank` is asked once for each depth at which the walk stands.
    pub fn along(trace: &Trace, mut rank: impl FnMut(u64) -> Result<u64>) -> Result<Steps<u64>> {
        let (mut walk, mut steps, mut known) = (Self::default(), Steps::default(), (0, rank(0)?));
        for (t, iteration) in (1..=trace.complete()).zip(&trace.iterations) {
            let (depth, begins_sweep) = (u64::from(iteration.depth), iteration.place == 1);
            if depth != known.0 && (depth == walk.depth || begins_sweep && depth > walk.depth) {
                known = (depth, rank(depth)?);
            }
            if walk.visit(depth, begins_sweep, known.1) || t == 1 {
                steps.push(t, walk.depth);
            }
        }
        Ok(steps)
    }
}
