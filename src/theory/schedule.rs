//! The schedule: the depths that MO-SOO visits when K is odd, sweeps start at the root and hmax is a formula of t.
//!
//! Every sweep then runs to hmax, whatever the problem. Iteration 1 is at depth 0, and iteration t + 1 is one deeper than
//! iteration t if hmax(t + 1) allows, and otherwise at depth 0. The schedule is listed as far as any run can go, and as far
//! as hmax is proved not to fall.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::monotone::least;
use super::setting::Setting;
use crate::Result;
use crate::search::{DEPTH_LIMIT, DepthLimit, ITERATION_LIMIT, Method, Start};

/// Sweeps in a row that are equally long.
#[derive(Clone, Copy)]
struct Stretch {
    /// The iteration at which the first begins.
    start: u64,
    /// The iterations in each, which visit the depths from 0 to one less.
    length: u64,
    sweeps: u64,
}

pub(super) struct Schedule {
    hmax: DepthLimit,
    /// The last iteration that may be listed.
    last: u64,
    stretches: Vec<Stretch>,
    /// The iterations that are listed so far.
    listed: u64,
    /// The iteration at which the walk leaves each depth, as far as it has been taken.
    departures: Vec<u64>,
    /// The sweep of the last departure: its stretch, and its number within that.
    place: (usize, u64),
}

impl Schedule {
    /// Whether the depths that this search visits are the same on every problem.
    pub fn applies_to(setting: &Setting) -> bool {
        let algorithm = &setting.algorithm;
        algorithm.method() == Method::MoSoo && setting.partition.middle().is_some() && algorithm.start == Start::Root
    }

    /// For an `hmax` that does not fall up to the `horizon`.
    pub fn new(hmax: DepthLimit, horizon: &BigInt) -> Self {
        let last = horizon.to_u64().map_or(ITERATION_LIMIT, |horizon| horizon.min(ITERATION_LIMIT));
        Self { hmax, last, stretches: Vec::new(), listed: 0, departures: Vec::new(), place: (0, 0) }
    }

    fn hmax(&self, t: u64) -> Result<u64> {
        Ok(self.hmax.at(&t.into(), 0, 0)?.to_u64().unwrap_or(u64::MAX))
    }

    /// Lists one more stretch, unless the end is reached.
    fn extend(&mut self) -> Result<bool> {
        let (start, room) = (self.listed + 1, self.last - self.listed);
        if room == 0 {
            return Ok(false);
        }
        let (longest, mut length) = (room.min(DEPTH_LIMIT.into()), 1);
        while length < longest {
            match self.hmax(start + length)? {
                hmax if hmax < length => break,
                hmax => length = hmax.min(longest - 1) + 1,
            }
        }
        let sweeps = if length == longest {
            self.last = self.listed + length;
            1
        } else {
            // A later sweep has the same length, unless hmax at the iteration after its last allows one more depth.
            let goes_deeper = |more: &BigInt| {
                let after = start + (more.to_u64().unwrap_or(0) + 2) * length;
                Ok(after > self.last || self.hmax(after)? >= length)
            };
            let guess = self.stretches.last().map_or(0, |before| before.sweeps - 1);
            1 + least(&(room / length).into(), &guess.into(), goes_deeper)?.to_u64().unwrap_or(0)
        };
        self.stretches.push(Stretch { start, length, sweeps });
        self.listed += length * sweeps;
        Ok(true)
    }

    /// How often each depth has been visited by iteration `t`, if the schedule is listed that far.
    pub fn visits(&mut self, t: &BigInt) -> Result<Option<Vec<u64>>> {
        let Some(t) = t.to_u64().filter(|&t| t <= self.last) else { return Ok(None) };
        while self.listed < t {
            if !self.extend()? {
                return Ok(None);
            }
        }
        // Count the sweeps that end at each depth. Adding those up from the bottom gives the sweeps that visit each.
        let mut visits = Vec::new();
        for &Stretch { start, length, sweeps } in self.stretches.iter().take_while(|stretch| stretch.start <= t) {
            let done = (t + 1 - start).min(length * sweeps);
            for (length, sweeps) in [(length, done / length), (done % length, 1)] {
                if length * sweeps > 0 {
                    visits.resize(visits.len().max(length as usize), 0);
                    visits[length as usize - 1] += sweeps;
                }
            }
        }
        for depth in (1..visits.len()).rev() {
            visits[depth - 1] += visits[depth];
        }
        Ok(Some(visits))
    }

    /// The iteration at which the walk leaves `depth`, if the schedule is listed that far.
    ///
    /// If s_h is the first sweep to visit depth h, that is in sweep e_h = max(e_(h−1), s_h) + R_h.
    pub fn departure(&mut self, depth: &BigInt, rank: impl Fn(u64) -> Result<u64>) -> Result<Option<u64>> {
        let Some(depth) = depth.to_usize().filter(|&depth| depth < DEPTH_LIMIT as usize) else { return Ok(None) };
        while self.departures.len() <= depth {
            let (here, (mut index, mut sweep)) = (self.departures.len() as u64, self.place);
            let mut has_waited = false;
            let stretch = loop {
                if index == self.stretches.len() && !self.extend()? {
                    return Ok(None);
                }
                let stretch = self.stretches[index];
                if stretch.length <= here {
                    (index, sweep) = (index + 1, 0);
                } else if !has_waited {
                    (sweep, has_waited) = (sweep.saturating_add(rank(here)?), true);
                } else if sweep < stretch.sweeps {
                    break stretch;
                } else {
                    (index, sweep) = (index + 1, sweep - stretch.sweeps);
                }
            };
            self.place = (index, sweep);
            self.departures.push(stretch.start + sweep * stretch.length + here);
        }
        Ok(Some(self.departures[depth]))
    }
}
