//! The leaves of one depth, kept so that finding the non-dominated ones does not look at the others.
//!
//! Each dominated leaf is parked under one leaf that dominates it, as near to it as can be found, and is
//! looked at again only when that leaf is expanded.

use crate::search::values::Points;
use crate::search::{Ties, Value};

/// Points that do not dominate one another, taken in lexicographic order.
///
/// Only what a later point can be dominated by is kept: the last point for one or two objectives, a
/// staircase in the second and third for three, and every point for more.
#[derive(Default)]
pub(super) struct Layer(Vec<u32>);

impl Layer {
    /// A member that weakly dominates `point`.
    #[inline]
    pub fn dominator<V: Value>(&self, points: &Points<V>, point: u32) -> Option<u32> {
        let candidates = match points.objectives {
            3 => {
                let end = self.0.partition_point(|&member| points.order_in(1, member, point).is_le());
                &self.0[end.saturating_sub(1)..end]
            }
            _ => &self.0[..],
        };
        let dominates = |member: &u32| (1..points.objectives).all(|j| points.order_in(j, *member, point).is_le());
        candidates.iter().copied().rfind(dominates)
    }

    #[inline]
    pub fn insert<V: Value>(&mut self, points: &Points<V>, point: u32) {
        match points.objectives {
            ..=2 => self.0.clear(),
            3 => {
                let start = self.0.partition_point(|&member| points.order_in(1, member, point).is_lt());
                let hidden = self.0[start..].iter().take_while(|&&member| points.order_in(2, point, member).is_le());
                self.0.splice(start..start + hidden.count(), [point]);
                return;
            }
            _ => {}
        }
        self.0.push(point);
    }
}

const NONE: u32 = u32::MAX;

/// The leaves of one depth that are not parked.
#[derive(Default)]
pub(super) struct Level {
    /// Leaves that do not dominate one another, in lexicographic order and then by age.
    pub front: Vec<u32>,
    /// Leaves that have not been compared with `front` yet.
    pub waiting: Vec<u32>,
}

/// Which leaves are parked under which, as linked lists.
#[derive(Default)]
pub(super) struct Parking {
    first_under: Vec<u32>,
    next: Vec<u32>,
    layers: Vec<Layer>,
}

impl Parking {
    pub fn grow(&mut self, points: usize) {
        self.first_under.resize(points, NONE);
        self.next.resize(points, NONE);
    }

    /// Hands the leaves that are parked under `point` back to their level.
    pub fn release(&mut self, point: u32, level: &mut Level) {
        let mut parked = std::mem::replace(&mut self.first_under[point as usize], NONE);
        while parked != NONE {
            level.waiting.push(parked);
            parked = self.next[parked as usize];
        }
    }

    /// Makes `level.front` the non-dominated leaves of the level, in O(k log k) for its k unparked leaves and up to
    /// three objectives. The others are sorted into non-dominated layers, and each is parked under a leaf of the layer
    /// before its own.
    pub fn settle<V: Value>(&mut self, points: &Points<V>, ties: Ties, level: &mut Level) {
        if level.waiting.is_empty() {
            return;
        }
        let mut leaves = std::mem::take(&mut level.waiting);
        leaves.append(&mut level.front);
        leaves.sort_by(|&a, &b| points.order(a, b).then(a.cmp(&b)));
        let (mut used, mut previous, mut above) = (0, NONE, None);
        for point in leaves.drain(..) {
            if ties == Ties::First || previous == NONE || points.order(previous, point).is_ne() {
                let (mut low, mut high) = (0, used);
                above = None;
                while low < high {
                    let middle = (low + high) / 2;
                    match self.layers[middle].dominator(points, point) {
                        Some(dominator) => (low, above) = (middle + 1, Some(dominator)),
                        None => high = middle,
                    }
                }
                if low == used {
                    used += 1;
                    self.layers.resize_with(used.max(self.layers.len()), Layer::default);
                    self.layers[low].0.clear();
                }
                self.layers[low].insert(points, point);
            }
            match above {
                Some(above) => {
                    self.next[point as usize] = std::mem::replace(&mut self.first_under[above as usize], point)
                }
                None => level.front.push(point),
            }
            previous = point;
        }
        level.waiting = leaves;
    }
}
