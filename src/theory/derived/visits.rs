//! When the search visits each depth: as a run recorded it, or at the latest with no run.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::Result;
use crate::search::{DEPTH_LIMIT, DepthLimit, Trace};
use crate::theory::monotone::least;

/// The last iteration that is planned. Sums of a few such numbers do not overflow.
const LAST_PLANNED: u64 = 1 << 60;

/// When each depth is visited. An iteration is `None` if none is known.
pub(in crate::theory) trait Visits {
    /// The first visit to `depth` after iteration `t`, at which a cell of the depth above was due.
    fn first(&mut self, depth: u32, t: u64) -> Result<Option<u64>>;

    /// The visit to `depth` after the one at `t`.
    fn next(&mut self, depth: u32, t: u64) -> Result<Option<u64>>;

    /// An iteration by which every cell at `depth` is expanded.
    fn cleared(&self, _depth: u32) -> Option<u64> {
        None
    }

    /// The evaluations that were spent on these visits, which is none with no run.
    fn evaluations(&self) -> u64 {
        0
    }
}

/// The complete iterations of a run. They say when each depth was visited, and nothing of what was found there.
pub(in crate::theory) struct Recorded {
    /// For each depth, the iterations that visit it.
    visits: Vec<Vec<u64>>,
    /// For each depth, the iteration before the first sweep that begins below it.
    cleared: Vec<u64>,
    evaluations: u64,
}

impl Recorded {
    pub fn new(trace: &Trace) -> Self {
        let (mut visits, mut cleared) = (Vec::new(), Vec::new());
        for (t, iteration) in (1..=trace.complete()).zip(&trace.iterations) {
            let depth = iteration.depth as usize;
            visits.resize(visits.len().max(depth + 1), Vec::new());
            visits[depth].push(t);
            if iteration.place == 1 {
                cleared.resize(cleared.len().max(depth), t - 1);
            }
        }
        Self { visits, cleared, evaluations: trace.evaluations() }
    }
}

impl Visits for Recorded {
    fn first(&mut self, depth: u32, t: u64) -> Result<Option<u64>> {
        self.next(depth, t)
    }

    fn next(&mut self, depth: u32, t: u64) -> Result<Option<u64>> {
        let visits = self.visits.get(depth as usize).map_or(&[][..], Vec::as_slice);
        Ok(visits.get(visits.partition_point(|&visit| visit <= t)).copied())
    }

    fn cleared(&self, depth: u32) -> Option<u64> {
        self.cleared.get(depth as usize).copied()
    }

    fn evaluations(&self) -> u64 {
        self.evaluations
    }
}

/// The latest that each visit can come with no run (docs/theory/formulas.md).
pub(in crate::theory) struct Planned<'a> {
    hmax: &'a DepthLimit,
    /// The last iteration that may be planned.
    last: u64,
    /// Whether every sweep runs from the root to hmax, so that each visit comes just when it is planned.
    is_exact: bool,
    /// τ of each depth that has been asked for, or the iteration after the last.
    first_allowing: Vec<u64>,
    /// The answers of [`Planned::end_of_sweep`] so far.
    ends: HashMap<u64, Option<u64>>,
}

impl<'a> Planned<'a> {
    /// For an `hmax` that does not fall up to the `horizon`.
    pub fn new(hmax: &'a DepthLimit, horizon: &BigInt, is_exact: bool) -> Self {
        let last = horizon.to_u64().map_or(LAST_PLANNED, |horizon| horizon.min(LAST_PLANNED));
        Self { hmax, last, is_exact, first_allowing: vec![1], ends: HashMap::new() }
    }

    fn first_allowing(&mut self, depth: u32) -> Result<u64> {
        for next in self.first_allowing.len()..=depth as usize {
            let allows = |before: &BigInt| Ok(self.hmax.at(&(before + 1u32), 0, 0)? >= next.into());
            let before = least(&self.last.into(), &self.first_allowing[next - 1].into(), allows)?;
            self.first_allowing.push(before.to_u64().unwrap_or(self.last) + 1);
        }
        Ok(self.first_allowing[depth as usize])
    }

    /// The first iteration at which hmax stops a sweep that is at the root at iteration `start`.
    fn end_of_sweep(&self, start: u64) -> Result<Option<u64>> {
        let mut length = 1;
        while length <= DEPTH_LIMIT.into() && start + length <= self.last {
            match self.hmax.at(&(start + length).into(), 0, 0)?.to_u32() {
                Some(hmax) if u64::from(hmax) < length => return Ok(Some(start + length)),
                Some(hmax) => length = u64::from(hmax) + 1,
                None => break,
            }
        }
        Ok(None)
    }
}

impl Visits for Planned<'_> {
    fn first(&mut self, depth: u32, t: u64) -> Result<Option<u64>> {
        let (allowed, depth) = (self.first_allowing(depth)?, u64::from(depth));
        let visit = if self.is_exact && depth > 0 {
            // Until hmax allows this depth, a sweep has one iteration for each depth above it.
            t + 1 + allowed.saturating_sub(t + 1).next_multiple_of(depth)
        } else {
            (t + 1).max(allowed + depth)
        };
        Ok((visit <= self.last).then_some(visit))
    }

    fn next(&mut self, depth: u32, t: u64) -> Result<Option<u64>> {
        let start = t - u64::from(depth);
        if !self.ends.contains_key(&start) {
            self.ends.insert(start, self.end_of_sweep(start)?);
        }
        Ok(self.ends[&start].map(|end| end + u64::from(depth)).filter(|&visit| visit <= self.last))
    }
}
