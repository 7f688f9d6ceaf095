//! The ranks of the test family: how many cells can beat one that holds a Pareto optimal point.
//!
//! [`bowls`] has those of the Euclidean norm. In the maximum norm, the cells that weakly dominate a centre c have their
//! own centres in the box where ‖x − o_j‖ ≤ ‖c − o_j‖ for every optimum o_j, so a rank is a product of n counts, less
//! 1. For even K that product is summed over the depths down to the cell's, since no two cells share a centre.
//!
//! R_l is the largest rank of a cell that meets Z, a set of points whose values make up the whole front. If the optima
//! lie on a line, Z is the segment between the outermost two. Otherwise Z is the Pareto set. Where there are too many
//! cells to list, the count of rivals of the rule `front` is used, since every cell that beats a Pareto optimal point's
//! own is a rival of that point.

mod bowls;
mod level;

use std::cell::RefCell;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use bowls::BowlRanks;
use level::{LISTED_DEPTH, Level, Point, distance, listed_depth};

use super::cell_counts::{Count, place_period};
use super::rivals::{on_the_half_grid, rivals};
use super::setting::Setting;
use crate::Result;
use crate::number::Real;
use crate::problem::Family;
use crate::search::Partition;

/// R_l + 1, for the test family or for formulas. Other problems have none.
pub(super) fn ranks(setting: &Setting) -> Option<Box<dyn Count>> {
    let (partition, is_odd) = (setting.partition, setting.partition.middle().is_some());
    Some(match &setting.family {
        Some(family) if family.is_euclidean() => Box::new(BowlRanks::new(family, partition)),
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
        let root = Level::new(family, partition, 0);
        let is_diagonal = |[from, to]: [usize; 2]| {
            let (from, to) = (&root.optima[from], &root.optima[to]);
            from.iter().zip(to).all(|(a, b)| (a - b).abs() == distance(from, to))
        };
        let ends = root.ends();
        let repetition = ends.is_some_and(is_diagonal).then(|| {
            // After so many cuts, the ends are far from each other, and from any face of the cube that they are not on.
            let (settled, round) = (family.unit().bits() as u32 + 3, partition.round());
            // For even K the ranks themselves are not known to repeat, but the bound that follows the listed ones does.
            let period = partition.middle().and_then(|_| place_period(family, partition, settled));
            let period = period.map(|cuts| (settled * round, cuts * round));
            let listed = listed_depth(partition);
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
