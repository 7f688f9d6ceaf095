//! The tree that every method grows. It knows a point by its age, and a leaf by the point at its centre.

use std::ops::Range;

use super::Partition;
use super::values::Points;

/// The deepest tree. It bounds the length of exact coordinates.
pub(crate) const DEPTH_LIMIT: u32 = 10_000;

/// Marks a point whose cell is expanded and has no middle child.
const NOT_A_LEAF: u32 = u32::MAX;

pub(crate) struct Tree<V> {
    pub(super) partition: Partition,
    pub(super) points: Points<V>,
    /// The depth of the leaf around each point.
    leaf_depth: Vec<u32>,
    /// The number of leaves at each depth.
    leaves: Vec<u32>,
    shallowest: u32,
}

impl<V> Tree<V> {
    pub(super) fn new(partition: Partition) -> Self {
        let points = Points { values: Vec::new(), objectives: 0 };
        Self { partition, points, leaf_depth: Vec::new(), leaves: Vec::new(), shallowest: 0 }
    }

    pub fn partition(&self) -> Partition {
        self.partition
    }

    /// The objective vectors of all points, row by row in order of age.
    pub fn values(&self) -> &[V] {
        &self.points.values
    }

    /// m, or 0 before the root's values are told.
    pub fn objectives(&self) -> usize {
        self.points.objectives
    }

    /// The number of points whose values have been told.
    pub fn evaluations(&self) -> usize {
        self.leaf_depth.len()
    }

    /// The depth of the leaf around `point`. For even K an expanded point has none.
    #[inline]
    pub fn leaf_depth(&self, point: u32) -> Option<u32> {
        Some(self.leaf_depth[point as usize]).filter(|&depth| depth != NOT_A_LEAF)
    }

    /// The depth of the deepest leaf.
    pub fn depth(&self) -> u32 {
        self.leaves.len().saturating_sub(1) as u32
    }

    /// The depth of the shallowest leaf.
    pub(super) fn shallowest(&self) -> u32 {
        self.shallowest
    }

    pub(super) fn has_leaves_at(&self, depth: u32) -> bool {
        self.leaves[depth as usize] > 0
    }

    /// Makes the root a leaf. Its values set the number of objectives.
    pub(super) fn plant(&mut self, values: impl IntoIterator<Item = V>) -> Range<u32> {
        self.points.values.extend(values);
        (self.points.objectives, self.leaf_depth, self.leaves) = (self.points.values.len(), vec![0], vec![1]);
        0..1
    }

    /// Replaces the leaves around `parents`, at `depth`, by their children, and gives the new points.
    pub(super) fn expand(&mut self, parents: &[u32], depth: u32, values: impl IntoIterator<Item = V>) -> Range<u32> {
        let (first, count) = (self.evaluations() as u32, parents.len() as u32);
        let end = first + count * self.partition.cost();
        self.points.values.extend(values);
        assert_eq!(self.points.values.len(), end as usize * self.points.objectives, "one row per point");
        if count > 0 {
            self.leaf_depth.resize(end as usize, depth + 1);
            let own = if self.partition.middle().is_some() { depth + 1 } else { NOT_A_LEAF };
            parents.iter().for_each(|&parent| self.leaf_depth[parent as usize] = own);
            self.leaves.resize(self.leaves.len().max(depth as usize + 2), 0);
            self.leaves[depth as usize] -= count;
            self.leaves[depth as usize + 1] += count * self.partition.children;
            while !self.has_leaves_at(self.shallowest) {
                self.shallowest += 1;
            }
        }
        first..end
    }
}
