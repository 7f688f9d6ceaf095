//! The cells of one depth of the test family, in whole numbers.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::problem::Family;
use crate::search::Partition;

/// The most cells that are listed at one depth, times their coordinates.
pub(super) const WORK_LIMIT: usize = 6000;
/// Ranks that are not known to repeat sooner are listed down to this depth.
pub(super) const LISTED_DEPTH: u32 = 1000;

/// The depth at which a round of cuts begins, and from which no rank is listed.
pub(super) fn listed_depth(partition: Partition) -> u32 {
    LISTED_DEPTH.next_multiple_of(partition.round()).max(2 * partition.round())
}

/// The centre of a cell, or an optimum, on the scale of a [`Level`].
pub(super) type Point = Vec<BigInt>;

/// The cells of one depth, on a scale that makes every centre and every optimum whole.
pub(super) struct Level {
    pub partition: Partition,
    pub depth: u32,
    /// The side of the cube.
    pub side: BigInt,
    /// The sides of a cell. The last is the longest.
    pub widths: Vec<BigInt>,
    pub optima: Vec<Point>,
}

/// In the maximum norm.
pub(super) fn distance(a: &Point, b: &Point) -> BigInt {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max().unwrap_or_default()
}

/// How many of the centres of cells of this `width` lie in the `range`.
fn centres_in((first, last): &(BigInt, BigInt), width: &BigInt) -> BigInt {
    let half = width / 2u32;
    ((last - &half).div_floor(width) - (first - &half).div_ceil(width) + 1u32).max(BigInt::zero())
}

impl Level {
    pub fn new(family: &Family, partition: Partition, depth: u32) -> Self {
        let (cuts, k) = (partition.cuts(depth, 0), BigInt::from(partition.k));
        let side = family.unit() * k.pow(cuts);
        let widths = (0..partition.n).map(|i| family.unit() * k.pow(cuts - partition.cuts(depth, i))).collect();
        let scaled =
            |optimum: &Vec<_>| optimum.iter().map(|o: &crate::BigRational| &side / o.denom() * o.numer()).collect();
        let optima = family.optima().iter().map(scaled).collect();
        Self { partition, depth, side, widths, optima }
    }

    pub fn widest(&self) -> &BigInt {
        &self.widths[self.widths.len() - 1]
    }

    /// The outermost two optima, if all lie on a line.
    pub fn ends(&self) -> Option<[usize; 2]> {
        let optima = &self.optima;
        let farthest =
            |from: usize| (0..optima.len()).max_by_key(|&k| distance(&optima[from], &optima[k])).unwrap_or(0);
        let ends = [farthest(0), farthest(farthest(0))];
        let (start, length) = (&optima[ends[0]], distance(&optima[ends[0]], &optima[ends[1]]));
        let steps: Point = optima[ends[1]].iter().zip(start).map(|(to, from)| to - from).collect();
        let is_on_the_segment = |optimum: &Point| {
            let along = distance(start, optimum);
            along <= length && (0..steps.len()).all(|i| (&optimum[i] - &start[i]) * &length == &steps[i] * &along)
        };
        Some(ends).filter(|_| optima.iter().all(is_on_the_segment))
    }

    /// The range of each coordinate inside the cube and all the `balls`, each a middle and a radius in the maximum norm.
    pub fn common_box<'a>(&self, balls: impl Iterator<Item = (&'a Point, BigInt)>) -> Vec<(BigInt, BigInt)> {
        let balls: Vec<_> = balls.collect();
        let range = |i: usize| {
            let first = balls.iter().fold(BigInt::one(), |first, (middle, reach)| first.max(&middle[i] - reach));
            (first, balls.iter().fold(&self.side - 1u32, |last, (middle, reach)| last.min(&middle[i] + reach)))
        };
        (0..self.widths.len()).map(range).collect()
    }

    /// The centres of this depth in a box, of which there is taken to be at least one along each coordinate.
    pub fn within(&self, ranges: &[(BigInt, BigInt)]) -> BigInt {
        ranges.iter().zip(&self.widths).map(|(range, width)| centres_in(range, width).max(BigInt::one())).product()
    }

    /// The centres of the depths above this one in a box, for even K. It takes one round of cuts at a time.
    fn shallower_within(&self, ranges: &[(BigInt, BigInt)]) -> BigInt {
        let (round, mut width, mut total) = (self.partition.round() as usize, self.widest().clone(), BigInt::zero());
        let mut finer: Vec<_> =
            ranges.iter().zip(&self.widths).map(|(range, width)| centres_in(range, width)).collect();
        let mut depths = self.depth as usize % round;
        while width <= self.side {
            let coarser: Vec<_> = ranges.iter().map(|range| centres_in(range, &width)).collect();
            // At depth r of a round the first r coordinates are cut once more. Horner's rule adds up those products.
            let (mut sum, mut cut) = (BigInt::zero(), BigInt::one());
            for (i, (finer, coarser)) in finer.iter().zip(&coarser).enumerate() {
                sum = if i < depths { (sum + &cut) * coarser } else { sum * coarser };
                cut *= finer;
            }
            total += sum;
            // A coordinate of any shallower centre is that of a centre or a wall of these cells.
            let half = &width / 2u32;
            if ranges.iter().any(|(first, last)| last / &half * &half < *first) {
                break;
            }
            (finer, depths, width) = (coarser, round, width * self.partition.k);
        }
        total
    }

    /// The centres, down to this depth, that are no farther than `centre` from any of the `optima`, itself included.
    pub fn no_worse(&self, centre: &Point, optima: &[&Point]) -> BigInt {
        let ranges = self.common_box(optima.iter().map(|&optimum| (optimum, distance(centre, optimum))));
        let is_odd = self.partition.middle().is_some();
        self.within(&ranges) + if is_odd { BigInt::zero() } else { self.shallower_within(&ranges) }
    }

    /// The centre of the cell that a step from `from` towards `to` enters.
    pub fn entered(&self, from: &Point, to: &Point) -> Point {
        let centre = |(i, width): (usize, &BigInt)| {
            let inside = if to[i] < from[i] || from[i] == self.side { &from[i] - 1u32 } else { from[i].clone() };
            inside / width * width + width / 2u32
        };
        self.widths.iter().enumerate().map(centre).collect()
    }

    /// The cells that the segment passes through before it is `reach` from its start, unless they are too many.
    pub fn crossed(&self, from: &Point, to: &Point, reach: &BigInt) -> Option<Vec<Point>> {
        let (n, length, most) = (from.len(), distance(from, to), WORK_LIMIT / from.len());
        let reach = reach.min(&length);
        (reach / self.widest() <= most.into()).then_some(())?;
        let moves: Vec<_> = (0..n).map(|i| (i, &to[i] - &from[i])).filter(|(_, step)| !step.is_zero()).collect();
        let mut cells = vec![self.entered(from, to)];
        while cells.len() <= most {
            let mut cell = cells[cells.len() - 1].clone();
            // Coordinate i leaves the cell at the share `gap / |step|` of the way.
            let gap = |i: usize, step: &BigInt| (&cell[i] - &from[i]) * step.signum() + &self.widths[i] / 2u32;
            let exits: Vec<_> = moves.iter().map(|(i, step)| (gap(*i, step), step.abs())).collect();
            let first = exits.iter().min_by(|a, b| (&a.0 * &b.1).cmp(&(&b.0 * &a.1)));
            let Some((gap, step)) = first.filter(|(gap, step)| gap * &length < reach * step) else {
                return Some(cells);
            };
            for ((i, towards), exit) in moves.iter().zip(&exits) {
                if &exit.0 * step == gap * &exit.1 {
                    cell[*i] += &self.widths[*i] * towards.signum();
                }
            }
            cells.push(cell);
        }
        None
    }

    /// The cells that may hold a Pareto optimal point, unless there are too many to look at. For each optimum o_j, such
    /// a point x has some o_k with ‖x − o_j‖ + ‖x − o_k‖ = ‖o_j − o_k‖. Otherwise it could move nearer to o_j, and no
    /// farther from any other.
    pub fn near_the_pareto_set(&self) -> Option<Vec<Point>> {
        let counts: Vec<usize> =
            self.widths.iter().map(|width| (&self.side / width).to_usize()).collect::<Option<_>>()?;
        let total = counts.iter().try_fold(1usize, |total, &count| total.checked_mul(count))?;
        (total.saturating_mul(counts.len() * self.optima.len()) <= 3 * WORK_LIMIT).then_some(())?;
        let cell = |mut number: usize| -> Point {
            let centre = |(count, width): (&usize, &BigInt)| {
                let index = number % count;
                number /= count;
                width * index + width / 2u32
            };
            counts.iter().zip(&self.widths).map(centre).collect()
        };
        let separations: Vec<Vec<_>> =
            self.optima.iter().map(|a| self.optima.iter().map(|b| distance(a, b)).collect()).collect();
        let may_hold = |centre: &Point| {
            let nearest = |optimum: &Point| {
                let gaps = (0..centre.len()).map(|i| (&centre[i] - &optimum[i]).abs() - &self.widths[i] / 2u32);
                gaps.fold(BigInt::zero(), BigInt::max)
            };
            let nearest: Vec<_> = self.optima.iter().map(nearest).collect();
            let is_between =
                |(reach, row): (&BigInt, &Vec<BigInt>)| nearest.iter().zip(row).any(|(u, d)| reach + u <= *d);
            nearest.iter().zip(&separations).all(is_between)
        };
        Some((0..total).map(cell).filter(may_hold).collect())
    }
}
