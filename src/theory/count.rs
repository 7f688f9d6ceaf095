//! Counts the near-optimal cells I_j^h of the test family.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use crate::number::{Fault, Rational, Real, rational};
use crate::problem::Family;
use crate::search::Partition;

/// The most partial sums that are formed to count the centres in the Euclidean balls of one round of cuts.
const WORK_LIMIT: usize = 600_000;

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
/// In the Euclidean norm, where they may be too many to count, those of the box around them stand in.
pub(super) fn near_optimal_count(
    family: &Family,
    partition: Partition,
    j: usize,
    depth: u32,
    delta: &Real,
) -> Result<BigInt, Fault> {
    let reach = reach(family, j, delta)?;
    in_ball(family, partition, j, depth, &reach).map_or_else(|| in_box(family, partition, j, depth, &reach), Ok)
}

/// [`near_optimal_count`] where that is exact, and else the count of a box inside the ball.
pub(super) fn near_optimal_at_least(
    family: &Family,
    partition: Partition,
    j: usize,
    depth: u32,
    delta: &Real,
) -> Result<BigInt, Fault> {
    let reach = reach(family, j, delta)?;
    let inner =
        if family.is_euclidean() { reach.checked_div(&Real::from(partition.n).sqrt()?)? } else { reach.clone() };
    in_ball(family, partition, j, depth, &reach).map_or_else(|| in_box(family, partition, j, depth, &inner), Ok)
}

/// The centres within `reach` of optimum `j`, if the norm is Euclidean and they can be counted. Coordinate by coordinate, it
/// keeps the number of ways to arrive at each squared distance.
fn in_ball(family: &Family, partition: Partition, j: usize, depth: u32, reach: &Real) -> Option<BigInt> {
    family.is_euclidean().then_some(())?;
    let (k, cuts) = (BigInt::from(partition.k), partition.cuts(depth, 0));
    let (side, most) = (family.unit() * k.pow(cuts), WORK_LIMIT / partition.n.max(12));
    let radius = in_widths(reach, partition, cuts).ok()? * Real::from(family.unit().clone());
    let limit = (&radius * &radius).floor().ok()?;
    let (radius, mut spare, mut squares) = (limit.sqrt(), limit, Vec::new());
    for (i, optimum) in family.optima()[j].iter().enumerate() {
        let width = family.unit() * k.pow(cuts - partition.cuts(depth, i));
        // The optimum, as seen from the first centre.
        let place = &side / optimum.denom() * optimum.numer() - &width / 2u32;
        let first = (&place - &radius).div_ceil(&width).max(BigInt::zero());
        let end = ((&place + &radius).div_floor(&width) + 1u32).min(&side / &width);
        let count = (end - &first).max(BigInt::zero()).to_usize().filter(|&count| count <= most / partition.n)?;
        let nearest = first * &width - place;
        let along: Vec<BigInt> = (0..count).map(|index| (&nearest + &width * index).pow(2)).collect();
        // With the least square of each coordinate paid for at once, no partial sum is a dead end.
        let Some(least) = along.iter().min().filter(|&least| *least <= spare) else { return Some(BigInt::zero()) };
        spare -= least;
        squares.push(along.iter().map(|square| square - least).collect::<Vec<_>>());
    }
    let (mut ways, mut work) = (BTreeMap::from([(BigInt::zero(), BigInt::one())]), 0);
    for along in squares {
        work += ways.len() * along.len();
        (work <= most).then_some(())?;
        for (so_far, count) in std::mem::take(&mut ways) {
            for sum in along.iter().map(|square| square + &so_far).filter(|sum| *sum <= spare) {
                *ways.entry(sum).or_default() += &count;
            }
        }
    }
    Some(ways.into_values().sum())
}

/// The centres within `reach` of optimum `j` in the maximum norm: a product over the coordinates.
fn in_box(family: &Family, partition: Partition, j: usize, depth: u32, reach: &Real) -> Result<BigInt, Fault> {
    let (mut count, mut latest) = (BigInt::one(), None);
    for (coordinate, optimum) in family.optima()[j].iter().enumerate() {
        let case = (partition.cuts(depth, coordinate), optimum);
        let along = match latest {
            Some((known, along)) if known == case => along,
            _ => centres_within(reach, optimum, partition, case.0)?,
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
