//! What is known of the gap of every corner that a growing set of points has had.

use super::goal::Goal;
use crate::measure::corners::{Corners, UNBOUNDED};
use crate::measure::dominance::Key;
use crate::number::Interval;
use crate::{Error, Result};

/// The rounding error that every value is allowed, as a share of its size.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The number of efforts at which a search is tried. A corner that has failed at them all is given up.
pub(super) const EFFORTS: u8 = 7;

/// The work that one search may take at this effort: from a thousand units to four million.
pub(super) fn allowance(effort: u8) -> u64 {
    1000 << (2 * effort)
}

/// A front whose gaps are searched for. The gap of a corner c is the largest min_j (c_j − y_j) over the front's
/// points y, and c is infinite where it is unbounded.
pub(crate) trait GapSearch {
    /// Narrows `known`, an enclosure of the gap, towards the `goal`, and gives the work that it took. That is more
    /// than `allowance` if more work might narrow it further.
    fn search(&mut self, corner: &[f64], known: Interval, goal: Goal, allowance: u64) -> (Interval, u64);
}

/// A front whose gaps take no search.
pub(crate) trait Front {
    /// Encloses the gap.
    fn gap(&self, corner: &[f64]) -> Interval;
}

impl<F: Front> GapSearch for F {
    fn search(&mut self, corner: &[f64], _: Interval, _: Goal, _: u64) -> (Interval, u64) {
        (self.gap(corner), 0)
    }
}

pub(super) struct Gaps<F> {
    front: F,
    objectives: usize,
    /// The upper ends of the points' values, row by row.
    values: Vec<Key<f64>>,
    /// No value lies further below its upper end than this, and [`ROUNDING`].
    pub slack: f64,
    /// The largest absolute value.
    pub size: f64,
    pub corners: Corners<Key<f64>>,
    /// For each corner, an enclosure of its gap.
    pub known: Vec<Interval>,
    /// For each corner, the least effort at which no search has failed.
    pub effort: Vec<u8>,
}

impl<F: GapSearch> Gaps<F> {
    pub fn new(front: F, objectives: usize) -> Self {
        let (corners, known, effort) = (Corners::new(objectives), vec![Interval::ALL], vec![0]);
        Self { front, objectives, values: Vec::new(), slack: 0.0, size: 0.0, corners, known, effort }
    }

    pub fn points(&self) -> u32 {
        (self.values.len() / self.objectives) as u32
    }

    pub fn insert(&mut self, point: &[Interval]) -> Result<()> {
        if point.iter().any(|value| !value.width().is_finite()) {
            return Err(Error::new("a value is too large for a double").remedy("rescale the objectives"));
        }
        for &value in point {
            self.slack = self.slack.max(value.width() - ROUNDING / 2.0 * value.hi().abs());
            self.size = self.size.max(value.hi().abs());
            self.values.push(Key(value.hi()));
        }
        let point = self.points() - 1;
        self.corners.insert(&self.values, point);
        self.known.resize(self.corners.created(), Interval::ALL);
        self.effort.resize(self.corners.created(), 0);
        self.corners.check_limit(point as usize)
    }

    /// Whether the corner is bounded in more than one objective.
    pub fn is_inner(&self, corner: usize) -> bool {
        self.corners.points(corner).iter().filter(|&&point| point != UNBOUNDED).count() > 1
    }

    /// Gives a corner the upper bound of its parent, which lies above it.
    pub fn inherit(&mut self, corner: usize) {
        let (known, ceiling) = (self.known[corner], self.known[self.corners.parent(corner)].hi());
        self.known[corner] = known.min(Interval::point(ceiling));
    }

    fn coordinates(&self, corner: usize) -> impl Iterator<Item = f64> {
        self.corners.points(corner).iter().enumerate().map(|(j, &point)| match point {
            UNBOUNDED => f64::INFINITY,
            point => self.values[point as usize * self.objectives + j].0,
        })
    }

    /// A lower bound on the gap wherever the values lie in their enclosures, which have this `slack`.
    pub fn least(&self, corner: usize, slack: f64) -> f64 {
        let size = self.coordinates(corner).filter(|c| c.is_finite()).fold(0.0, |most, c| c.abs().max(most));
        let value_error = Interval::point(slack) * Interval::point(2.0) + Interval::point(ROUNDING * size);
        (self.known[corner] - value_error).lo()
    }

    /// Searches for the gap of a corner, and gives the work that it took.
    pub fn search(&mut self, corner: usize, goal: Goal, effort: u8) -> u64 {
        let (coordinates, known) = (Vec::from_iter(self.coordinates(corner)), self.known[corner]);
        let (found, spent) = self.front.search(&coordinates, known, goal, allowance(effort));
        let found = known.meet(found);
        self.known[corner] = found;
        if found.hi() > goal.upper(found.lo()) {
            self.effort[corner] = if spent > allowance(effort) { effort + 1 } else { EFFORTS };
        }
        spent
    }
}
