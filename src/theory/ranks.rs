//! The ranks of the test family: how many cells can beat one that holds a Pareto optimal point.
//!
//! The cells that weakly dominate a centre c have their own centres in the box where ‖x − o_j‖ ≤ ‖c − o_j‖ for every
//! optimum o_j, so a rank is a product of n counts, less 1. For even K that product is summed over the depths down to the
//! cell's, since no two cells share a centre.
//!
//! R_l is the largest rank of a cell that meets Z, a set of
//! points whose values make up the whole front. If the optima lie on a line, Z is the segment between the outermost
//! two. Otherwise Z is the Pareto set. Where there are too many cells to list, the count of rivals of the rule `front`
//! is used, since every cell that beats a Pareto optimal point's own is a rival of that point.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::cell_counts::{Count, place_period};
use super::rivals::{on_the_half_grid, rivals};
use super::setting::Setting;
use crate::Result;
use crate::number::Real;
use crate::problem::Family;
use crate::search::Partition;

/// The most cells that are listed at one depth, times their coordinates.
const WORK_LIMIT: usize = 6000;
/// Ranks that repeat more slowly are listed down to this depth.
const LISTED_DEPTH: u32 = 1000;

/// R_l + 1, for the test family or for formulas. Other problems have none.
pub(super) fn ranks(setting: &Setting) -> Option<Box<dyn Count>> {
    let (partition, is_odd) = (setting.partition, setting.partition.middle().is_some());
    Some(match &setting.family {
        Some(family) if is_odd => Box::new(FamilyRanks::new(family, partition, rivals(setting)?)),
        Some(family) => Box::new(FamilyRanks::new(family, partition, on_the_half_grid(family, partition))),
        None if is_odd => rivals(setting)?,
        None => Box::new(DownToTheDepth { rivals: rivals(setting)?, sums: RefCell::default() }),
    })
}

/// N_0 + … + N_l. The rivals are counted one depth at a time, and for even K those of every depth above can beat a cell too.
struct DownToTheDepth {
    rivals: Box<dyn Count>,
    sums: RefCell<Vec<BigInt>>,
}

impl Count for DownToTheDepth {
    fn at(&self, depth: u32) -> Result<BigInt> {
        let sums = &mut *self.sums.borrow_mut();
        for next in sums.len() as u32..=depth {
            sums.push(self.rivals.at(next)? + sums.last().unwrap_or(&BigInt::ZERO));
        }
        Ok(sums[depth as usize].clone())
    }
}

/// The centre of a cell, or an optimum, on the scale of a [`Level`].
type Point = Vec<BigInt>;

/// The cells of one depth, on a scale that makes every centre and every optimum whole.
struct Level {
    partition: Partition,
    depth: u32,
    /// The side of the cube.
    side: BigInt,
    /// The sides of a cell. The last is the longest.
    widths: Vec<BigInt>,
    optima: Vec<Point>,
}

fn distance(a: &Point, b: &Point) -> BigInt {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max().unwrap_or_default()
}

/// How many of the centres of cells of this `width` lie in the `range`.
fn centres_in((first, last): &(BigInt, BigInt), width: &BigInt) -> BigInt {
    let half = width / 2u32;
    ((last - &half).div_floor(width) - (first - &half).div_ceil(width) + 1u32).max(BigInt::zero())
}

impl Level {
    fn new(family: &Family, partition: Partition, depth: u32) -> Self {
        let (cuts, k) = (partition.cuts(depth, 0), BigInt::from(partition.k));
        let side = family.unit() * k.pow(cuts);
        let widths = (0..partition.n).map(|i| family.unit() * k.pow(cuts - partition.cuts(depth, i))).collect();
        let scaled =
            |optimum: &Vec<_>| optimum.iter().map(|o: &crate::BigRational| &side / o.denom() * o.numer()).collect();
        let optima = family.optima().iter().map(scaled).collect();
        Self { partition, depth, side, widths, optima }
    }

    fn widest(&self) -> &BigInt {
        &self.widths[self.widths.len() - 1]
    }

    /// The range of each coordinate inside the cube and all the `balls`, each a middle and a radius in the maximum norm.
    fn common_box<'a>(&self, balls: impl Iterator<Item = (&'a Point, BigInt)>) -> Vec<(BigInt, BigInt)> {
        let balls: Vec<_> = balls.collect();
        let range = |i: usize| {
            let first = balls.iter().fold(BigInt::one(), |first, (middle, reach)| first.max(&middle[i] - reach));
            (first, balls.iter().fold(&self.side - 1u32, |last, (middle, reach)| last.min(&middle[i] + reach)))
        };
        (0..self.widths.len()).map(range).collect()
    }

    /// The centres of this depth in a box, of which there is taken to be at least one along each coordinate.
    fn within(&self, ranges: &[(BigInt, BigInt)]) -> BigInt {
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
    fn no_worse(&self, centre: &Point, optima: &[&Point]) -> BigInt {
        let ranges = self.common_box(optima.iter().map(|&optimum| (optimum, distance(centre, optimum))));
        let is_odd = self.partition.middle().is_some();
        self.within(&ranges) + if is_odd { BigInt::zero() } else { self.shallower_within(&ranges) }
    }

    /// The centre of the cell that a step from `from` towards `to` enters.
    fn entered(&self, from: &Point, to: &Point) -> Point {
        let centre = |(i, width): (usize, &BigInt)| {
            let inside = if to[i] < from[i] || from[i] == self.side { &from[i] - 1u32 } else { from[i].clone() };
            inside / width * width + width / 2u32
        };
        self.widths.iter().enumerate().map(centre).collect()
    }

    /// The cells that the segment passes through before it is `reach` from its start, unless they are too many.
    fn crossed(&self, from: &Point, to: &Point, reach: &BigInt) -> Option<Vec<Point>> {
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
    fn near_the_pareto_set(&self) -> Option<Vec<Point>> {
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
            let is_between = |(own, row): (&BigInt, &Vec<BigInt>)| nearest.iter().zip(row).any(|(u, d)| own + u <= *d);
            nearest.iter().zip(&separations).all(is_between)
        };
        Some((0..total).map(cell).filter(may_hold).collect())
    }
}

struct FamilyRanks {
    family: Family,
    partition: Partition,
    rivals: Box<dyn Count>,
    /// The outermost two optima, if all lie on a line.
    ends: Option<[usize; 2]>,
    /// If that line is a diagonal, the depth from which the ranks repeat and their period. The segment is then the
    /// whole Pareto set, and meets every stretch of the grid in the same way.
    repetition: Option<(u32, u32)>,
}

impl FamilyRanks {
    fn new(family: &Family, partition: Partition, rivals: Box<dyn Count>) -> Self {
        let optima = Level::new(family, partition, 0).optima;
        let farthest =
            |from: usize| (0..optima.len()).max_by_key(|&k| distance(&optima[from], &optima[k])).unwrap_or(0);
        let ends = [farthest(0), farthest(farthest(0))];
        let (start, length) = (&optima[ends[0]], distance(&optima[ends[0]], &optima[ends[1]]));
        let steps: Point = optima[ends[1]].iter().zip(start).map(|(to, from)| to - from).collect();
        let is_on_the_segment = |optimum: &Point| {
            let along = distance(start, optimum);
            along <= length && (0..steps.len()).all(|i| (&optimum[i] - &start[i]) * &length == &steps[i] * &along)
        };
        let ends = Some(ends).filter(|_| optima.iter().all(is_on_the_segment));
        let repetition = (ends.is_some() && steps.iter().all(|step| step.abs() == length)).then(|| {
            // After so many cuts, the ends are far from each other, and from any face of the cube that they are not on.
            let (settled, round) = (family.unit().bits() as u32 + 3, partition.round());
            // For even K the ranks themselves are not known to repeat, but the bound that follows the listed ones does.
            let period = partition.middle().and_then(|_| place_period(family, partition, settled));
            let period = period.map(|cuts| (settled * round, cuts * round));
            let listed = LISTED_DEPTH.next_multiple_of(round).max(2 * round);
            period.filter(|(start, period)| start + period <= listed).unwrap_or((listed, round))
        });
        Self { family: family.clone(), partition, rivals, ends, repetition }
    }

    /// The cells over which R_l is the largest rank. For odd K the ranks along a diagonal repeat from cell to cell, so
    /// only the cells near its two ends are listed. For even K a shallow centre can single out any of them.
    fn cells(&self, level: &Level) -> Option<Vec<Point>> {
        let Some([from, to]) = self.ends.map(|ends| ends.map(|j| &level.optima[j])) else {
            return level.near_the_pareto_set();
        };
        if self.repetition.is_none() || self.partition.middle().is_none() {
            return level.crossed(from, to, &level.side);
        }
        let reach = level.widest() * 2u32;
        Some([level.crossed(from, to, &reach)?, level.crossed(to, from, &reach)?].concat())
    }
}

impl Count for FamilyRanks {
    fn at(&self, depth: u32) -> Result<BigInt> {
        // Below this depth there are too many cells to list. A diagonal needs only a few at each depth, so it goes
        // deeper.
        let deepest = self.repetition.map_or(32 * self.partition.round(), |_| LISTED_DEPTH);
        let listed = (depth < deepest).then(|| {
            let level = Level::new(&self.family, self.partition, depth);
            // Only the outermost optima are used, so that every stretch of a diagonal is alike.
            let optima: Vec<_> =
                self.ends.map_or(level.optima.iter().collect(), |ends| ends.map(|j| &level.optima[j]).into());
            self.cells(&level)?.iter().map(|centre| level.no_worse(centre, &optima)).max()
        });
        listed.flatten().map_or_else(|| self.rivals.at(depth), Ok)
    }

    /// A lower bound on R_l + 1 that holds however Z and the cells around its points are chosen.
    fn at_least(&self, depth: u32) -> Result<BigInt> {
        let level = Level::new(&self.family, self.partition, depth);
        let optima: Vec<_> = level.optima.iter().collect();
        let has_one_cell = |optimum: &&Point| {
            optimum
                .iter()
                .zip(&level.widths)
                .all(|(o, width)| o.is_zero() || *o == level.side || !o.is_multiple_of(width))
        };
        let mut cells: Vec<_> = level.optima.iter().filter(has_one_cell).map(|o| level.entered(o, o)).collect();
        let mut most = BigInt::one();
        if let Some([from, to]) = self.ends.map(|ends| ends.map(|j| &level.optima[j])).filter(|[from, to]| from != to) {
            cells.extend(self.repetition.and_then(|_| self.cells(&level)).unwrap_or_default());
            // Whichever point stands for the middle of the front, its cell's centre is at most ρ nearer to each optimum.
            let middle: Point = from.iter().zip(to).map(|(from, to)| (from + to) / 2u32).collect();
            most = level
                .within(&level.common_box(optima.iter().map(|&o| (o, distance(&middle, o) - level.widest() / 2u32))));
        }
        Ok(cells.iter().map(|centre| level.no_worse(centre, &optima)).fold(most, BigInt::max))
    }

    fn repetition(&self) -> Option<(u32, u32)> {
        self.repetition
    }

    fn growth(&self) -> Option<Real> {
        self.rivals.growth()
    }
}

#[cfg(test)]
mod tests;
