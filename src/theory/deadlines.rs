//! When the walk has left each depth at the latest, where the depths that the search visits depend on the problem.
//!
//! That is so for even K, whose sweeps can end early for want of a deeper leaf, and for sweeps that start at the shallowest
//! leaf. No sweep ends above the walk, and none goes on past hmax. So each wait is charged one [mark](super::marks), placed
//! as early as it can be, and the walk has left depth h at most h iterations after the last mark for that depth.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::monotone::least;
use crate::Result;
use crate::search::{DEPTH_LIMIT, DepthLimit, ITERATION_LIMIT};

/// The iterations E_h, listed as far as any run can go, and as far as hmax is proved not to fall.
pub(super) struct Deadlines {
    hmax: DepthLimit,
    /// The last iteration that may be listed.
    last: u64,
    /// The last mark of each depth, E_h − h.
    marks: Vec<u64>,
    /// Whether the next depth was found to be out of reach.
    has_ended: bool,
}

impl Deadlines {
    /// For an `hmax` that does not fall up to the `horizon`.
    pub fn new(hmax: DepthLimit, horizon: &BigInt) -> Self {
        let last = horizon.to_u64().map_or(ITERATION_LIMIT, |horizon| horizon.min(ITERATION_LIMIT));
        Self { hmax, last, marks: Vec::new(), has_ended: false }
    }

    fn hmax(&self, t: u64) -> Result<u64> {
        Ok(self.hmax.at(&t.into(), 0, 0)?.to_u64().unwrap_or(u64::MAX))
    }

    /// How many of the iterations `first`, `first + step`, … have an hmax below `limit`, up to `most` of them.
    fn count_below(&self, limit: u64, first: u64, step: u64, most: u64) -> Result<u64> {
        let reaches = |index: &BigInt| Ok(self.hmax(first + index.to_u64().unwrap_or(0) * step)? >= limit);
        Ok(least(&most.into(), &BigInt::ZERO, reaches)?.to_u64().unwrap_or(most))
    }

    /// The last of `count` further marks after `mark`, unless it is out of reach.
    fn further(&self, mut mark: u64, mut count: u64) -> Result<Option<u64>> {
        let mut step = 1;
        while count > 0 {
            if step > DEPTH_LIMIT.into() || mark + step > self.last {
                return Ok(None);
            }
            match self.hmax(mark + step)? {
                hmax if hmax >= step => step = hmax.saturating_add(1),
                _ => {
                    let more = (count - 1).min((self.last - mark) / step - 1);
                    let placed = 1 + self.count_below(step, mark + 2 * step, step, more)?;
                    (mark, count) = (mark + placed * step, count - placed);
                }
            }
        }
        Ok(Some(mark))
    }

    /// An iteration by which the walk has left `depth`, if it is listed that far.
    pub fn departure(&mut self, depth: &BigInt, rank: impl Fn(u64) -> Result<u64>) -> Result<Option<u64>> {
        let Some(depth) = depth.to_usize().filter(|&depth| depth < DEPTH_LIMIT as usize) else { return Ok(None) };
        while self.marks.len() <= depth && !self.has_ended {
            let (here, before) = (self.marks.len() as u64, self.marks.last().copied().unwrap_or(1));
            let allowed = before + self.count_below(here, before, 1, (self.last + 1).saturating_sub(before))?;
            let mark = if allowed > self.last { None } else { self.further(allowed, rank(here)?)? };
            match mark.filter(|mark| mark + here <= self.last) {
                Some(mark) => self.marks.push(mark),
                None => self.has_ended = true,
            }
        }
        Ok(self.marks.get(depth).map(|mark| mark + depth as u64))
    }
}
