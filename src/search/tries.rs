//! Failed evaluations: where a cell is tried next, what that costs, and when to give up.
//!
//! A cell whose centre fails must not be judged by that accident, since a large value there would hide all of it. So it
//! is tried at 1/64 and then 0.49 of its width towards its parent's centre, and the root at up to 1/64 to either side.
//! Only if both fail too is it worse than every cell with a value. So is the middle child of a moved point, once all
//! its siblings have failed. The optimistic search does not return to such a cell while any leaf has a value.

use std::collections::BTreeMap;

use super::{Algorithm, OnFailure, Partition, Probe};
use crate::{Error, Result};

/// The failures that a run is allowed before it has any value, beyond three for each evaluation that it takes to cut
/// every coordinate once.
const PATIENCE: u64 = 50;
/// Each successful evaluation allows this many more failures.
const FAILURES_PER_VALUE: u64 = 19;

/// Where in its cell a point is evaluated.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Spot {
    Centre,
    /// 1/64 of the cell's width towards its parent's centre.
    Near,
    /// 0.49 of that width, which is just inside the cell.
    Far,
}

impl Spot {
    /// The coordinates that differ from the centre's, each by a fraction of the cell's half-width.
    ///
    /// The root has no parent. It moves a little to either side, and unequally so as to leave the diagonals.
    pub(super) fn shifts(self, partition: Partition, probe: Probe) -> Vec<(usize, i32, i32)> {
        let (top, bottom) = match self {
            Self::Centre => return Vec::new(),
            Self::Near => (1, 32),
            Self::Far => (49, 50),
        };
        if probe == Probe::ROOT {
            let side = if self == Self::Near { -1 } else { 1 };
            return (0..partition.n).map(|coordinate| (coordinate, side, 32 * (coordinate as i32 + 1))).collect();
        }
        partition.steps(probe).map(|(coordinate, step)| (coordinate, -step.signum() * top, bottom)).collect()
    }

    /// For this spot of a cell at `depth`: a depth down to which the smaller cells around the same centre still contain
    /// it.
    fn held_down_to(self, partition: Partition, depth: u32) -> u32 {
        let rounds = if self == Self::Near || depth == 0 { 32u32.ilog(partition.k) } else { 0 };
        depth + rounds * partition.round()
    }
}

/// The evaluations of one run. An iteration takes up to three rounds: its centres, and then twice those that failed.
pub(crate) struct Tries {
    on_failure: OnFailure,
    partition: Partition,
    budget: u64,
    /// The depth of the iteration's new cells.
    depth: u32,
    /// The present round: where it evaluates, its points, and those of them that have failed.
    spot: Spot,
    waiting: Vec<u32>,
    failed: Vec<u32>,
    /// Each point whose centre failed. If a retry gave it a value: the spot of that retry, and its
    /// [`Spot::held_down_to`].
    moved: BTreeMap<u32, Option<(Spot, u32)>>,
    /// The number of those that have no value.
    pub failed_cells: u64,
    pub spent: u64,
    pub failures: u64,
    failures_in_a_row: u64,
    latest_failure: Option<Error>,
    /// Whether the budget ran out before some cell had all its tries.
    pub cut_short: bool,
}

impl Tries {
    pub fn new(algorithm: &Algorithm, partition: Partition) -> Self {
        Self {
            on_failure: algorithm.on_failure,
            partition,
            budget: algorithm.budget,
            depth: 0,
            spot: Spot::Centre,
            waiting: Vec::new(),
            failed: Vec::new(),
            moved: BTreeMap::new(),
            failed_cells: 0,
            spent: 0,
            failures: 0,
            failures_in_a_row: 0,
            latest_failure: None,
            cut_short: false,
        }
    }

    pub fn retries(&self) -> bool {
        self.on_failure == OnFailure::Retry
    }

    /// Begins an iteration with these new points, from `first` on.
    pub fn begin(&mut self, first: u32, probes: &[Probe]) {
        self.depth = probes.first().filter(|_| first > 0).map_or(0, |probe| probe.depth + 1);
        self.spot = Spot::Centre;
        self.waiting.clear();
        self.waiting.extend(first..first + probes.len() as u32);
    }

    /// The points of the present round. There are none once the iteration is done.
    pub fn waiting(&self) -> &[u32] {
        &self.waiting
    }

    /// Where the present round evaluates them.
    pub fn spot(&self) -> Spot {
        self.spot
    }

    /// Counts a try that gave a value.
    #[inline]
    pub fn succeed(&mut self, point: u32) {
        (self.spent, self.failures_in_a_row) = (self.spent + 1, 0);
        if self.spot != Spot::Centre {
            self.moved.insert(point, Some((self.spot, self.spot.held_down_to(self.partition, self.depth))));
            self.failed_cells -= 1;
        }
    }

    /// Counts a try that failed, or else gives its `cause` back if the run is to stop at a failure.
    pub fn fail(&mut self, point: u32, cause: Error) -> Result<()> {
        if !self.retries() {
            return Err(Self::recommended(cause));
        }
        self.spent += 1;
        self.failures += 1;
        self.failures_in_a_row += 1;
        self.latest_failure = Some(cause);
        self.failed.push(point);
        self.failed_cells += u64::from(self.moved.insert(point, None).is_none());
        Ok(())
    }

    /// Adds to the error of a failure that the run need not have ended there.
    pub fn recommended(failure: Error) -> Error {
        failure.or_advice("use {on_failure=retry} to try other points of a cell whose centre fails")
    }

    /// Ends a round in which every point has been tried.
    pub fn next_round(&mut self) {
        self.waiting.clear();
        if self.spot != Spot::Far {
            let affordable = self.failed.len().min((self.budget - self.spent) as usize);
            self.cut_short |= affordable < self.failed.len();
            self.waiting.extend(&self.failed[..affordable]);
        }
        self.spot = if self.spot == Spot::Centre { Spot::Near } else { Spot::Far };
        self.failed.clear();
    }

    #[inline]
    pub fn has_value(&self, point: u32) -> bool {
        self.moved.get(&point).is_none_or(Option::is_some)
    }

    /// For a point that has its value from beside its centre: a depth at which its cell still holds that spot.
    pub fn moved_within(&self, point: u32) -> Option<u32> {
        Some((*self.moved.get(&point)?)?.1)
    }

    /// The evaluations that the points up to this one took.
    pub fn spent_up_to(&self, point: u32) -> u64 {
        let retries =
            |(_, moved): (_, &Option<(Spot, u32)>)| if matches!(moved, Some((Spot::Near, _))) { 1 } else { 2 };
        u64::from(point) + 1 + self.moved.range(..=point).map(retries).sum::<u64>().min(self.failures)
    }

    /// Whether every try so far has failed.
    pub fn has_no_value(&self) -> bool {
        self.failures > 0 && self.failures == self.spent
    }

    /// Ends a run in which nearly everything fails, from the start or from some point on. One that `has_ended` must
    /// have a value.
    #[inline]
    pub fn check(&self, has_ended: bool) -> Result<()> {
        let Some(latest) = &self.latest_failure else { return Ok(()) };
        let (failures, values) = (self.failures, self.spent - self.failures);
        let patience = PATIENCE + 3 * u64::from(self.partition.cost()) * u64::from(self.partition.round());
        let count = if failures >= patience + FAILURES_PER_VALUE * values || has_ended && values == 0 {
            format!("{failures} of {} evaluations failed", self.spent)
        } else if self.failures_in_a_row >= patience + values {
            format!("the last {} evaluations all failed", self.failures_in_a_row)
        } else {
            return Ok(());
        };
        let error = latest.clone().context(format_args!("{count}. The latest"));
        Err(error.or_advice("narrow the domain to where there are values"))
    }
}
