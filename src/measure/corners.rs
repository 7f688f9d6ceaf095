//! The upper corners of the region that a growing set of points does not dominate.
//!
//! A corner takes each coordinate from one point, or is unbounded in it. The additive ε of the set
//! against any front is the largest gap between a corner and that front.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::{Error, Result};

/// The most corners that m objectives may have at once is this over (m − 1)³. Their number grows like N^⌊m/2⌋, so
/// only many objectives reach it.
const CORNER_LIMIT: usize = 30_000_000;

/// The most coordinates of all the corners that there have been.
const HISTORY_LIMIT: usize = 60_000_000;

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
    /// A tree in which the corners that replaced one are its children, and the number of current corners. A child
    /// is nowhere above its parent, so a point is looked for only under the corners that it lies below.
    History { nodes: Vec<Node>, count: usize },
}

struct Node {
    corner: u32,
    children: Range<u32>,
}

impl<V: Ord + Clone> Corners<V> {
    pub fn new(objectives: usize) -> Self {
        let index = match objectives {
            2 => Index::Staircase { steps: BTreeMap::new(), first: 0 },
            _ => Index::History { nodes: vec![Node { corner: 0, children: 0..0 }], count: 1 },
        };
        Self { objectives, points: vec![UNBOUNDED; objectives], current: vec![true], index }
    }

    pub fn created(&self) -> usize {
        self.current.len()
    }

    /// Fails once there have been too many corners. `point` is the latest row.
    pub fn check_limit(&self, point: usize) -> Result<()> {
        let m = self.objectives;
        let is_crowded = matches!(self.index, Index::History { count, .. } if count * (m - 1).pow(3) > CORNER_LIMIT);
        if is_crowded || self.points.len() > HISTORY_LIMIT {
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
            Index::History { nodes, count } => {
                let mut open = vec![0];
                while let Some(node) = open.pop() {
                    let corner = nodes[node].corner as usize;
                    let start = corner * m;
                    if !(0..m).all(|j| points[start + j] == UNBOUNDED || value(points[start + j], j) > value(point, j))
                    {
                        continue;
                    }
                    if !std::mem::replace(&mut current[corner], false) {
                        open.extend(nodes[node].children.clone().map(|child| child as usize));
                        continue;
                    }
                    let first = nodes.len();
                    for j in 0..m {
                        let stays = |k: usize| {
                            k == j || points[start + k] == UNBOUNDED || value(points[start + k], j) <= value(point, j)
                        };
                        if (0..m).all(stays) {
                            points.extend_from_within(start..start + m);
                            points[current.len() * m + j] = point;
                            nodes.push(Node { corner: current.len() as u32, children: 0..0 });
                            current.push(true);
                        }
                    }
                    *count = *count + (nodes.len() - first) - 1;
                    // An only child takes its parent's place, which keeps the tree shallow.
                    if nodes.len() == first + 1 {
                        nodes.swap_remove(node);
                    } else {
                        nodes[node].children = first as u32..nodes.len() as u32;
                    }
                }
            }
        }
    }
}
