//! The additive ε-indicator and the conflict dimension Ψ of finite sets.
//!
//! The routines here only subtract coordinates and compare the differences, so they serve doubles
//! and exact numbers alike.

#[cfg(test)]
pub(crate) mod tests;

use std::ops::Sub;

use rayon::prelude::*;

use super::dominance::tree::{Node, Tree, weakly_dominates};
use super::dominance::{check_points, order};
use crate::{Error, Result};

/// How many reference points a thread takes at a time.
const SHARE: usize = 1 << 13;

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

/// Checks that there are points, all whole and finite.
pub(crate) fn check_set(points: &[f64], objectives: usize) -> Result<()> {
    check_points(points, objectives)?;
    if points.is_empty() { Err(Error::new("the set has no points")) } else { Ok(()) }
}

fn finite(value: f64) -> Result<f64> {
    // Adding 0 turns −0 into 0.
    if value.is_finite() { Ok(value + 0.0) } else { Err(Error::new("the indicator is too large for a double")) }
}

/// A totally ordered value whose differences are totally ordered too.
pub(crate) trait Coordinate: Copy + PartialOrd + Sync + Sub<Output: Copy + PartialOrd + Send + Sync> {}

impl<T: Copy + PartialOrd + Sync + Sub<Output: Copy + PartialOrd + Send + Sync>> Coordinate for T {}

/// [`additive_epsilon`] of non-empty sets.
pub(crate) fn epsilon<T: Coordinate>(points: &[T], reference: &[T], objectives: usize) -> T::Output {
    let tree = Tree::new(&thinned(points, objectives), objectives);
    let first = least_shift(&tree, &reference[..objectives]);
    if reference.len() <= SHARE * objectives {
        return largest_shift(&tree, reference.chunks_exact(objectives), first);
    }
    // A large start lets the search for most targets stop early.
    let start = largest_shift(&tree, reference.chunks_exact(objectives).step_by(SHARE / 16), first);
    let shares = reference.par_chunks(SHARE * objectives);
    shares.map(|share| largest_shift(&tree, share.chunks_exact(objectives), start)).reduce(|| start, larger)
}

/// The largest [`least_shift`] of the targets, or `largest` if that is more.
fn largest_shift<'a, T: Coordinate + 'a>(
    tree: &Tree<T>,
    mut targets: impl Iterator<Item = &'a [T]>,
    mut largest: T::Output,
) -> T::Output {
    let mut place = 0;
    // The point that served the last target often serves the next ones too.
    while let Some(target) = targets.find(|target| !reaches(tree.point(place), target, largest)) {
        // Failing that a neighbour mostly does, and one is found far sooner than the best point.
        if let Some(near) = tree.leaf_around(target).places().find(|&near| reaches(tree.point(near), target, largest)) {
            place = near;
            continue;
        }
        let mut nearest = Nearest { tree, target, place, shift: shift(tree.point(place), target) };
        if !nearest.search(tree.root(), Some(largest)) {
            largest = nearest.shift;
        }
        place = nearest.place;
    }
    largest
}

/// The points, less those that one central point dominates: most of a cloud, and none of a front.
fn thinned<T: Coordinate>(points: &[T], objectives: usize) -> Vec<T> {
    let rows = || points.chunks_exact(objectives);
    let least = |j: usize| rows().fold(points[j], |least, row| if row[j] < least { row[j] } else { least });
    let ideal: Vec<T> = (0..objectives).map(least).collect();
    let central = rows().min_by(|a, b| order(&shift(a, &ideal), &shift(b, &ideal))).unwrap_or_default();
    rows().filter(|row| !weakly_dominates(central, row)).chain([central]).flatten().copied().collect()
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

fn larger<T: PartialOrd>(a: T, b: T) -> T {
    if b > a { b } else { a }
}

/// max_j (a_j − b_j).
#[inline(always)]
fn shift<T: Coordinate>(a: &[T], b: &[T]) -> T::Output {
    match (a, b) {
        (&[a0, a1], &[b0, b1]) => larger(a0 - b0, a1 - b1),
        (&[a0, a1, a2], &[b0, b1, b2]) => larger(larger(a0 - b0, a1 - b1), a2 - b2),
        _ => a[1..].iter().zip(&b[1..]).map(|(&a, &b)| a - b).fold(a[0] - b[0], larger),
    }
}

/// Whether [`shift`] is at most `most`.
#[inline(always)]
fn reaches<T: Coordinate>(a: &[T], b: &[T], most: T::Output) -> bool {
    match (a, b) {
        (&[a0, a1], &[b0, b1]) => (a0 - b0 <= most) & (a1 - b1 <= most),
        (&[a0, a1, a2], &[b0, b1, b2]) => (a0 - b0 <= most) & (a1 - b1 <= most) & (a2 - b2 <= most),
        _ => a.iter().zip(b).fold(true, |all, (&a, &b)| all & (a - b <= most)),
    }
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
