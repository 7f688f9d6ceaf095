//! The additive ε-indicator and the conflict dimension Ψ of finite sets.
//!
//! The routines here only subtract coordinates and compare the differences, so they serve doubles
//! and exact numbers alike.

#[cfg(test)]
pub(super) mod tests;

use std::ops::Sub;

use super::dominance::tree::{Node, Tree};
use super::dominance::{check_points, order};
use crate::{Error, Result};

/// The additive ε-indicator I(A, B) = max over b in B of min over a in A of max_j (a_j − b_j): the
/// least amount to subtract from `points` (A) so that they weakly dominate all of `reference` (B).
///
/// Both hold one point after another, each with `objectives` values, and all objectives are
/// minimised. The result is the double nearest to the true value. It is negative when every
/// reference point is strictly dominated.
///
/// A is put in a k-d tree, which takes O(m |A| log |A|) time. A reference point then costs about
/// O(m log |A|) when m is small, and O(m |A|) at worst.
///
/// # Errors
///
/// If a set is empty or is refused by [`nondominated`](crate::nondominated), or the result overflows.
///
/// ```
/// let reference = [0.0, 1.0, 0.5, 0.25, 1.0, 0.0];
/// assert_eq!(mosoo::additive_epsilon(&[0.0, 1.0, 0.75, 0.25], &reference, 2)?, 0.25);
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn additive_epsilon(points: &[f64], reference: &[f64], objectives: usize) -> Result<f64> {
    check_set(points, objectives)?;
    check_set(reference, objectives).map_err(|error| error.context("in the reference set"))?;
    finite(epsilon(points, reference, objectives))
}

/// The conflict dimension Ψ = I(extremes, `points`) of a finite set, which is never negative.
///
/// The extreme of objective j is the point with the least value of it. A tie goes to the least
/// objective j + 1, then j + 2, and so on round to j − 1. Each extreme is therefore non-dominated, and
/// neither dominated points nor the order of the points change Ψ. This takes O(m² n) time.
///
/// # Errors
///
/// As for [`additive_epsilon`].
///
/// ```
/// assert_eq!(mosoo::conflict_dimension(&[0.0, 1.0, 0.5, 0.25, 1.0, 0.0], 2)?, 0.5);
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn conflict_dimension(points: &[f64], objectives: usize) -> Result<f64> {
    check_set(points, objectives)?;
    finite(psi(points, objectives))
}

fn check_set(points: &[f64], objectives: usize) -> Result<()> {
    check_points(points, objectives)?;
    if points.is_empty() { Err(Error::new("the set has no points")) } else { Ok(()) }
}

fn finite(value: f64) -> Result<f64> {
    // Adding 0 turns −0 into 0.
    if value.is_finite() { Ok(value + 0.0) } else { Err(Error::new("the indicator is too large for a double")) }
}

/// A totally ordered value whose differences are totally ordered too.
pub(crate) trait Coordinate: Copy + PartialOrd + Sub<Output: Copy + PartialOrd> {}

impl<T: Copy + PartialOrd + Sub<Output: Copy + PartialOrd>> Coordinate for T {}

/// [`additive_epsilon`] of non-empty sets.
pub(crate) fn epsilon<T: Coordinate>(points: &[T], reference: &[T], objectives: usize) -> T::Output {
    let tree = Tree::new(points, objectives);
    let first = &reference[..objectives];
    let mut nearest = Nearest { tree: &tree, target: first, place: 0, shift: shift(tree.point(0), first) };
    nearest.search(tree.root(), None);
    let mut largest = nearest.shift;
    for target in reference.chunks_exact(objectives).skip(1) {
        // The point that served the last target often serves this one too.
        nearest.target = target;
        nearest.shift = shift(tree.point(nearest.place), target);
        if nearest.shift > largest && !nearest.search(tree.root(), Some(largest)) {
            largest = nearest.shift;
        }
    }
    largest
}

/// The least, over the tree's points a, of max_j (a_j − b_j) for the `target` b.
pub(super) fn least_shift<T: Coordinate>(tree: &Tree<T>, target: &[T]) -> T::Output {
    let mut nearest = Nearest { tree, target, place: 0, shift: shift(tree.point(0), target) };
    nearest.search(tree.root(), None);
    nearest.shift
}

/// [`conflict_dimension`] of a non-empty set.
pub(crate) fn psi<T: Coordinate>(points: &[T], objectives: usize) -> T::Output {
    let extreme = |j: usize| points.chunks_exact(objectives).min_by(|a, b| order(&(&a[j..], a), &(&b[j..], b)));
    let extremes: Vec<T> = (0..objectives).filter_map(extreme).flatten().copied().collect();
    epsilon(&extremes, points, objectives)
}

/// max_j (a_j − b_j).
fn shift<T: Coordinate>(a: &[T], b: &[T]) -> T::Output {
    let differences = a[1..].iter().zip(&b[1..]).map(|(&a, &b)| a - b);
    differences.fold(a[0] - b[0], |largest, next| if next > largest { next } else { largest })
}

/// A search for the point that needs the least shift to weakly dominate `target`.
struct Nearest<'a, T: Coordinate> {
    tree: &'a Tree<T>,
    target: &'a [T],
    /// The best point so far, and its shift.
    place: usize,
    shift: T::Output,
}

impl<T: Coordinate> Nearest<'_, T> {
    /// Branch and bound: no point of a node needs less than its lower corner does. Returns true, and
    /// stops, on finding a shift of at most `enough`.
    fn search(&mut self, node: Node, enough: Option<T::Output>) -> bool {
        let Some(children) = node.children() else {
            for place in node.places() {
                let shift = shift(self.tree.point(place), self.target);
                if shift < self.shift {
                    (self.place, self.shift) = (place, shift);
                }
            }
            return enough.is_some_and(|enough| self.shift <= enough);
        };
        let bounds = children.map(|child| shift(self.tree.corner(child), self.target));
        let first = usize::from(bounds[1] < bounds[0]);
        [first, 1 - first].into_iter().any(|side| bounds[side] < self.shift && self.search(children[side], enough))
    }
}
