//! The additive ε of a growing set of points against a front that is enclosed or sampled.
//!
//! ε is the largest gap between the front and an upper corner of the points. A corner that is bounded in one
//! objective only has that objective's loss as its gap. This file deals with the others, the inner corners.

use std::collections::BinaryHeap;

use super::corners::{Corners, UNBOUNDED};
use super::dominance::Key;
use crate::number::Interval;
use crate::{Error, Result};

/// The rounding error that every value is allowed, as a share of its size.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A front, as far as ε needs it.
pub(crate) trait Front {
    /// Narrows `known`, an enclosure of the largest min_j (c_j − y_j) over the front's points y, and says whether
    /// that is as narrow as it gets. The corner c is infinite where it is unbounded. `scale` is the
    /// size of the latest ε.
    fn narrow(&mut self, corner: &[f64], known: Interval, scale: f64) -> (Interval, bool);
}

/// Keeps the corners by the upper end of their gap, and narrows only the one on top.
pub(crate) struct Widest<F> {
    front: F,
    objectives: usize,
    /// The upper ends of the points' values, row by row.
    values: Vec<Key<f64>>,
    /// No value lies further below its upper end than this, and [`ROUNDING`].
    slack: f64,
    corners: Corners<Key<f64>>,
    corners_seen: usize,
    /// The upper end of a corner's gap, whether it is final, the lower end, and the corner.
    queue: BinaryHeap<(Key<f64>, bool, Key<f64>, usize)>,
    scale: f64,
}

impl<F: Front> Widest<F> {
    pub fn new(front: F, objectives: usize) -> Self {
        let (values, corners, queue) = (Vec::new(), Corners::new(objectives), BinaryHeap::new());
        Self { front, objectives, values, slack: 0.0, corners, corners_seen: 0, queue, scale: f64::INFINITY }
    }

    /// Takes in a point, given by enclosures of its values.
    pub fn insert(&mut self, point: &[Interval]) -> Result<()> {
        for &value in point {
            if !value.width().is_finite() {
                return Err(Error::new("a value is too large for a double").remedy("rescale the objectives"));
            }
            self.slack = self.slack.max(value.width() - ROUNDING / 2.0 * value.hi().abs());
            self.values.push(Key(value.hi()));
        }
        let point = self.values.len() / self.objectives - 1;
        self.corners.insert(&self.values, point as u32);
        self.corners.check_limit(point)
    }

    fn corner(&self, corner: usize) -> Vec<f64> {
        let value = |(j, &point): (usize, &u32)| match point {
            UNBOUNDED => f64::INFINITY,
            point => self.values[point as usize * self.objectives + j].0,
        };
        self.corners.points(corner).iter().enumerate().map(value).collect()
    }

    /// An interval such that ε is the larger of one of its members and the largest loss. `floor` is at most
    /// that loss, and not negative: gaps below it are not worked out.
    pub fn inner(&mut self, floor: f64) -> Interval {
        for corner in std::mem::replace(&mut self.corners_seen, self.corners.created())..self.corners.created() {
            let bounded = self.corners.points(corner).iter().filter(|&&point| point != UNBOUNDED);
            if self.corners.is_current(corner) && bounded.count() > 1 {
                self.queue.push((Key(f64::INFINITY), false, Key(f64::NEG_INFINITY), corner));
            }
        }
        let mut lower: f64 = 0.0;
        while let Some(&(Key(hi), is_final, Key(lo), corner)) = self.queue.peek() {
            if !self.corners.is_current(corner) {
                self.queue.pop();
                continue;
            }
            let values = self.corner(corner);
            let size = values.iter().filter(|value| value.is_finite()).fold(0.0, |most, value| value.abs().max(most));
            let value_error = Interval::point(self.slack) * Interval::point(2.0) + Interval::point(ROUNDING * size);
            lower = lower.max((Interval::point(lo) - value_error).lo());
            if is_final || hi <= floor {
                self.scale = self.scale.min(hi.max(floor));
                return Interval::new(lower, hi.max(lower));
            }
            self.queue.pop();
            let (gap, is_final) = self.front.narrow(&values, Interval::new(lo, hi), self.scale);
            self.queue.push((Key(gap.hi()), is_final, Key(gap.lo()), corner));
        }
        Interval::ZERO
    }
}
