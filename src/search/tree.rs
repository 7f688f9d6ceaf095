//! The tree that every method grows. It knows a point by its age, and a leaf by the point at its centre.

use std::collections::BTreeMap;
use std::ops::Range;

use super::values::Points;
use super::{Partition, Value};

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
    /// The evaluations beyond one for each point.
    pub(super) retries: usize,
    /// The values of the points that now count as failures, although they have them.
    set_aside: BTreeMap<u32, Vec<V>>,
}

impl<V> Tree<V> {
    pub(super) fn new(partition: Partition) -> Self {
        let points = Points { values: Vec::new(), objectives: 0 };
        let (leaf_depth, leaves, set_aside) = Default::default();
        Self { partition, points, leaf_depth, leaves, shallowest: 0, retries: 0, set_aside }
    }

    pub fn partition(&self) -> Partition {
        self.partition
    }

    /// The objective vectors of all points as the search holds them, row by row in order of age.
    pub fn values(&self) -> &[V] {
        &self.points.values
    }

    /// Objective `j` as it was told for `point`.
    #[inline]
    pub fn value(&self, point: u32, j: usize) -> &V {
        let held = || &self.points.values[point as usize * self.points.objectives + j];
        self.set_aside.get(&point).map_or_else(held, |row| &row[j])
    }

    /// Makes `point` count as a `failure` from now on.
    pub(super) fn set_aside(&mut self, point: u32, failure: impl Fn(&V) -> V) {
        let m = self.points.objectives;
        let row = self.points.values[point as usize * m..][..m].iter_mut();
        self.set_aside
            .entry(point)
            .or_insert_with(|| row.map(|value| std::mem::replace(value, failure(value))).collect());
    }

    /// Whether a sweep may expand the leaf around `point`, at `depth`, if nothing there is better. A failed leaf is
    /// expanded only within one round of cuts of the shallowest leaf. Otherwise sweeps would go down to hmax inside a
    /// region that has no values.
    #[inline]
    pub(super) fn may_expand(&self, point: u32, depth: u32) -> bool
    where
        V: Value,
    {
        !self.points.row(point)[0].is_failure() || depth < self.shallowest + self.partition.round()
    }

    /// m, or 0 before the root's values are told.
    pub fn objectives(&self) -> usize {
        self.points.objectives
    }

    /// The evaluations that count against the budget.
    pub(super) fn spent(&self) -> usize {
        self.evaluations() + self.retries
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
            let middle_depth = if self.partition.middle().is_some() { depth + 1 } else { NOT_A_LEAF };
            parents.iter().for_each(|&parent| self.leaf_depth[parent as usize] = middle_depth);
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
