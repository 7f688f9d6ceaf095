//! The non-dominated points of a finite set.
//!
//! The routines here only compare coordinates, so they serve doubles and exact numbers alike.

pub(super) mod tree;

use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::{Error, Result};
use tree::Tree;
pub(crate) use tree::order;

/// The indices, in ascending order, of the points that no other point dominates.
///
/// `points` holds one point after another, each with `objectives` values, and all objectives are
/// minimised. Of equal points only the first is kept, and −0 equals 0. An empty set gives no indices.
///
/// For n points this takes O(n log n) time with up to three objectives. With m > 3 it searches a
/// k-d tree, in O(m n²) time at worst and far less when m is small beside log n.
///
/// # Errors
///
/// If `objectives` is 0, does not divide the number of values, or a value is NaN or infinite.
///
/// ```
/// let points = [0.0, 1.0, 0.7, 0.7, 0.5, 0.5, 0.0, 1.0];
/// assert_eq!(mosoo::nondominated(&points, 2)?, [0, 2]);
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn nondominated(points: &[f64], objectives: usize) -> Result<Vec<usize>> {
    check_points(points, objectives)?;
    Ok(filter(points, objectives))
}

/// Checks that `values` are whole points with finite coordinates.
pub(super) fn check_points(values: &[f64], objectives: usize) -> Result<()> {
    if objectives == 0 {
        return Err(Error::new("a point needs at least one objective"));
    }
    if !values.len().is_multiple_of(objectives) {
        return Err(Error::new(format!("{} values do not make whole points of {objectives} objectives", values.len())));
    }
    // A pass with no early exit is vectorised.
    if values.iter().fold(true, |all, value| all & value.is_finite()) {
        return Ok(());
    }
    match values.iter().position(|value| !value.is_finite()) {
        Some(at) => Err(Error::new(format!(
            "objective {} of point {} is {}, not a finite number",
            at % objectives + 1,
            at / objectives + 1,
            values[at]
        ))),
        None => Ok(()),
    }
}

/// [`nondominated`] for any totally ordered coordinates.
pub(crate) fn filter<T: Copy + PartialOrd>(points: &[T], objectives: usize) -> Vec<usize> {
    if points.is_empty() {
        return Vec::new();
    }
    let mut kept = vec![false; points.len() / objectives];
    let keep = |index: usize| kept[index] = true;
    match objectives {
        1 => return vec![(1..points.len()).fold(0, |least, i| if points[i] < points[least] { i } else { least })],
        2 => sweep_plane(points, keep),
        3 => sweep_space(points, keep),
        _ => Tree::new(points, objectives).nondominated().for_each(keep),
    }
    (0..kept.len()).filter(|&index| kept[index]).collect()
}

/// The points with their indices, in lexicographic order: none is dominated by a later one.
fn sorted<T: Copy + PartialOrd, const M: usize>(points: &[T]) -> Vec<([T; M], usize)> {
    let mut rows: Vec<([T; M], usize)> = points.as_chunks().0.iter().copied().zip(0..).collect();
    // Two passes, because a sort by one value needs no branches.
    rows.sort_unstable_by(|a, b| order(&a.0[0], &b.0[0]));
    rows.chunk_by_mut(|a, b| a.0[0] == b.0[0]).for_each(|tied| tied.sort_unstable_by(order));
    rows
}

fn sweep_plane<T: Copy + PartialOrd>(points: &[T], mut keep: impl FnMut(usize)) {
    let mut lowest = None;
    for ([_, y], index) in sorted(points) {
        if lowest.is_none_or(|lowest| y < lowest) {
            lowest = Some(y);
            keep(index);
        }
    }
}

/// Sweeps along x. The staircase holds the non-dominated (y, z) seen so far, so z falls as y rises.
fn sweep_space<T: Copy + PartialOrd>(points: &[T], mut keep: impl FnMut(usize)) {
    let mut staircase: BTreeMap<Key<T>, T> = BTreeMap::new();
    for ([_, y, z], index) in sorted(points) {
        if staircase.range(..=Key(y)).next_back().is_some_and(|(_, &step)| step <= z) {
            continue;
        }
        while let Some((&covered, _)) = staircase.range(Key(y)..).next().filter(|&(_, &step)| step >= z) {
            staircase.remove(&covered);
        }
        staircase.insert(Key(y), z);
        keep(index);
    }
}

/// A coordinate as the key of a map.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Key<T>(pub T);

impl<T: PartialOrd> Eq for Key<T> {}

impl<T: PartialOrd> Ord for Key<T> {
    fn cmp(&self, other: &Self) -> Ordering {
        order(&self.0, &other.0)
    }
}

impl<T: PartialOrd> PartialOrd for Key<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
