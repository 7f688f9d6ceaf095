//! The upper corners of the region that a growing set of points does not dominate.
//!
//! A corner takes each coordinate from one point, or is unbounded in it. The additive ε of the set
//! against any front is the largest gap between a corner and that front.

use std::collections::BTreeMap;

use crate::problem::Distance;
use crate::{Error, Result};

/// The most corners of one run. Their number grows like N^⌊m/2⌋, so only many objectives reach it.
const CORNER_LIMIT: usize = 30_000_000;

/// A coordinate of a point.
pub(super) trait Height: Ord + Clone {
    /// A double near it, or NaN.
    fn near(&self) -> f64;

    /// A double that is at most the [`Height::near`] of anything larger, or NaN.
    fn below(&self) -> f64;
}

impl Height for Distance {
    fn near(&self) -> f64 {
        self.near
    }

    fn below(&self) -> f64 {
        self.near / Self::MARGIN
    }
}

/// Stands for the point of a coordinate in which a corner is unbounded.
pub(super) const UNBOUNDED: u32 = u32::MAX;

/// Every corner there has been, numbered in order of creation.
pub(super) struct Corners<V> {
    objectives: usize,
    /// For each corner and coordinate, the point that gives it.
    points: Vec<u32>,
    current: Vec<bool>,
    index: Index<V>,
}

enum Index<V> {
    /// Two objectives: the non-dominated points by their first value, each with the corner that follows it,
    /// and the corner before them all. A point costs O(log N).
    Staircase { steps: BTreeMap<V, (u32, usize)>, first: usize },
    /// The current corners, and their coordinates as doubles. A point costs one pass over them.
    List { corners: Vec<usize>, near: Vec<f64> },
}

impl<V: Height> Corners<V> {
    pub fn new(objectives: usize) -> Self {
        let index = match objectives {
            2 => Index::Staircase { steps: BTreeMap::new(), first: 0 },
            _ => Index::List { corners: vec![0], near: vec![f64::INFINITY; objectives] },
        };
        Self { objectives, points: vec![UNBOUNDED; objectives], current: vec![true], index }
    }

    pub fn created(&self) -> usize {
        self.current.len()
    }

    /// Fails once there have been too many corners. `point` is the latest row.
    pub fn check_limit(&self, point: usize) -> Result<()> {
        let m = self.objectives;
        if self.created() > CORNER_LIMIT / (m - 1).max(1).pow(3) {
            let cause = format!("the exact ε of {m} objectives needs too many corners after {point} points");
            return Err(Error::limit(cause).remedy("lower the budget"));
        }
        Ok(())
    }

    pub fn is_current(&self, corner: usize) -> bool {
        self.current[corner]
    }

    pub fn points(&self, corner: usize) -> &[u32] {
        &self.points[corner * self.objectives..][..self.objectives]
    }

    /// Takes in the row `point` of `values`, which is later than every row so far.
    pub fn insert(&mut self, values: &[V], point: u32) {
        let Self { objectives: m, points, current, index } = self;
        let m = *m;
        let value = |point: u32, j: usize| &values[point as usize * m + j];
        match index {
            Index::Staircase { steps, first } => {
                let (x, y) = (value(point, 0), value(point, 1));
                let mut before = steps.range_mut(..=x).next_back();
                if before.as_ref().is_some_and(|(_, (other, _))| value(*other, 1) <= y) {
                    return;
                }
                if before.as_ref().is_some_and(|(key, _)| *key == x) {
                    before = steps.range_mut(..x).next_back();
                }
                let (left, link) = before.map_or((UNBOUNDED, first), |(_, (left, link))| (*left, link));
                let mut split = std::mem::replace(link, current.len());
                current[split] = false;
                let mut right = points[2 * split];
                while right != UNBOUNDED && value(right, 1) >= y {
                    split = steps.remove(value(right, 0)).map_or(split, |(_, following)| following);
                    current[split] = false;
                    right = points[2 * split];
                }
                points.extend([point, left, right, point]);
                current.extend([true, true]);
                steps.insert(x.clone(), (point, current.len() - 1));
            }
            // Klamroth, Lacour and Vanderpooten's update (2015). Ties count against the later point, which
            // puts the points in general position without moving any.
            Index::List { corners, near } => {
                let below: Vec<f64> = (0..m).map(|j| value(point, j).below()).collect();
                for place in (0..corners.len()).rev() {
                    let start = corners[place] * m;
                    let exceeds =
                        |j: usize| points[start + j] == UNBOUNDED || value(points[start + j], j) > value(point, j);
                    if near[place * m..][..m].iter().zip(&below).any(|(c, z)| c < z) || !(0..m).all(exceeds) {
                        continue;
                    }
                    for j in 0..m {
                        let stays = |k: usize| {
                            k == j || points[start + k] == UNBOUNDED || value(points[start + k], j) <= value(point, j)
                        };
                        if (0..m).all(stays) {
                            points.extend_from_within(start..start + m);
                            points[current.len() * m + j] = point;
                            near.extend_from_within(place * m..(place + 1) * m);
                            near[corners.len() * m + j] = value(point, j).near();
                            corners.push(current.len());
                            current.push(true);
                        }
                    }
                    current[corners.swap_remove(place)] = false;
                    near.copy_within(corners.len() * m.., place * m);
                    near.truncate(corners.len() * m);
                }
            }
        }
    }
}
