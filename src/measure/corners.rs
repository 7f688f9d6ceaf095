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
    lives: Vec<Life>,
    index: Index<V>,
}

#[derive(Clone, Copy)]
struct Life {
    /// An earlier corner that is nowhere below this one. The first corner is its own.
    parent: u32,
    /// The point that replaced it, or [`CURRENT`].
    ended_by: u32,
}

const CURRENT: u32 = u32::MAX;

impl Life {
    fn under(parent: usize) -> Self {
        Self { parent: parent as u32, ended_by: CURRENT }
    }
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
        Self { objectives, points: vec![UNBOUNDED; objectives], lives: vec![Life::under(0)], index }
    }

    pub fn created(&self) -> usize {
        self.lives.len()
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
        self.lives[corner].ended_by == CURRENT
    }

    /// Whether none of the first so many `points` replaced the corner.
    pub fn outlasts(&self, corner: usize, points: u32) -> bool {
        self.lives[corner].ended_by >= points
    }

    /// An earlier corner that is nowhere below this one.
    pub fn parent(&self, corner: usize) -> usize {
        self.lives[corner].parent as usize
    }

    pub fn points(&self, corner: usize) -> &[u32] {
        &self.points[corner * self.objectives..][..self.objectives]
    }

    /// Takes in the row `point` of `values`, which is later than every row so far.
    pub fn insert(&mut self, values: &[V], point: u32) {
        let Self { objectives: m, points, lives, index } = self;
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
                let first_split = std::mem::replace(link, lives.len());
                let mut split = first_split;
                lives[split].ended_by = point;
                let mut right = points[2 * split];
                while right != UNBOUNDED && value(right, 1) >= y {
                    split = steps.remove(value(right, 0)).map_or(split, |(_, following)| following);
                    lives[split].ended_by = point;
                    right = points[2 * split];
                }
                points.extend([point, left, right, point]);
                lives.extend([first_split, split].map(Life::under));
                steps.insert(x.clone(), (point, lives.len() - 1));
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
                    if lives[corner].ended_by != CURRENT {
                        open.extend(nodes[node].children.clone().map(|child| child as usize));
                        continue;
                    }
                    lives[corner].ended_by = point;
                    let first = nodes.len();
                    for j in 0..m {
                        let stays = |k: usize| {
                            k == j || points[start + k] == UNBOUNDED || value(points[start + k], j) <= value(point, j)
                        };
                        if (0..m).all(stays) {
                            points.extend_from_within(start..start + m);
                            points[lives.len() * m + j] = point;
                            nodes.push(Node { corner: lives.len() as u32, children: 0..0 });
                            lives.push(Life::under(corner));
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
