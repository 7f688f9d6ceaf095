//! Counts the near-optimal cells I_j^h of the test family.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use crate::number::{Fault, Rational, Real, rational};
use crate::problem::Family;
use crate::search::Partition;

/// δ^(1/α_j): how far from its optimum f_j stays within δ.
pub(super) fn reach(family: &Family, j: usize, delta: &Real) -> Result<Real, Fault> {
    delta.pow(&family.alpha()[j].recip().into())
}

/// `reach` in widths of a cell that has been cut `cuts` times.
pub(super) fn in_widths(reach: &Real, partition: Partition, cuts: u32) -> Result<Real, Fault> {
    Ok(reach * Real::from(partition.k).pow(&cuts.into())?)
}

/// |I_j^h|: the cells of the full tree at `depth` whose centre has f_j ≤ `delta`.
///
/// In the maximum norm these fill a box, so the count is a product over the coordinates.
pub(super) fn near_optimal_count(
    family: &Family,
    partition: Partition,
    j: usize,
    depth: u32,
    delta: &Real,
) -> Result<BigInt, Fault> {
    let reach = reach(family, j, delta)?;
    let (mut count, mut latest) = (BigInt::one(), None);
    for (coordinate, optimum) in family.optima()[j].iter().enumerate() {
        let case = (partition.cuts(depth, coordinate), optimum);
        let along = match latest {
            Some((known, along)) if known == case => along,
            _ => centres_within(&reach, optimum, partition, case.0)?,
        };
        count *= &along;
        latest = Some((case, along));
    }
    Ok(count)
}

/// How many of the centres (i + 1/2) / K^cuts lie within `reach` of `optimum`.
fn centres_within(reach: &Real, optimum: &Rational, partition: Partition, cuts: u32) -> Result<BigInt, Fault> {
    let cells = BigInt::from(partition.k).pow(cuts);
    if reach.to_interval().lo() >= 1.0 {
        return Ok(cells);
    }
    let place = rational::add(&rational::mul(optimum, &rational::integer(cells.clone())), &rational::ratio(-1, 2));
    let index = rational::floor(&place);
    let part = Real::from(rational::add(&place, &rational::integer(-&index)));
    let widths = in_widths(reach, partition, cuts)?;
    let first = (&index - (&widths - &part).floor()?).max(BigInt::zero());
    let last = (index + (widths + part).floor()?).min(cells - 1u32);
    Ok((last - first + 1u32).max(BigInt::zero()))
}
