//! Bounds on the rivals of a Pareto optimal point x: the cells of a depth that can be expanded in place of x's own.
//!
//! On the test family a cell at depth l is a rival if u_j(centre) ≤ u_j(x) + ρ(l) for every distance u_j. Some pair of
//! objectives has u_j(x) + u_k(x) = D_jk, which confines coordinate i to a range of length D_jk − |o_ji − o_ki| + 2ρ(l).
//!
//! In the Euclidean norm a cell is a rival if its centre is within ρ(l) of x, which confines each coordinate to 2ρ(l).

use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::cell_counts::Count;
use super::derived::Derived;
use super::setting::Setting;
use crate::Result;
use crate::number::{Rational, Real, rational};
use crate::problem::Family;
use crate::search::Partition;

/// The count for the test family or for formulas. Other problems have none.
pub(super) fn rivals(setting: &Setting) -> Option<Box<dyn Count>> {
    match (&setting.family, &setting.derived) {
        (Some(family), _) if family.is_euclidean() => {
            Some(Box::new(InBall { partition: setting.partition, points_per_cell: 1 }))
        }
        (Some(family), _) => Some(Box::new(ByDistance::new(family, setting.partition))),
        (None, Some(derived)) => Some(Box::new(ByEnclosure(derived.clone()))),
        (None, None) => None,
    }
}

/// For even K on the test family: a bound on the rivals at a depth and above, which unlike the sum of the N_l need not grow
/// with the depth. All their centres lie on a grid of half the cells' sides.
pub(super) fn on_the_half_grid(family: &Family, partition: Partition) -> Box<dyn Count> {
    match family.is_euclidean() {
        true => Box::new(InBall { partition, points_per_cell: 2 }),
        false => Box::new(ByDistance { points_per_cell: 2, ..ByDistance::new(family, partition) }),
    }
}

/// The points of a grid in the box around a Euclidean ball of radius ρ.
struct InBall {
    partition: Partition,
    /// The points of the grid along one side of a cell.
    points_per_cell: u32,
}

impl Count for InBall {
    fn at(&self, depth: u32) -> Result<BigInt> {
        let (k, points) = (BigInt::from(self.partition.k), self.points_per_cell);
        // So many coordinates are cut once more than the others.
        let finer = depth % self.partition.round();
        let coarser = self.partition.n as u32 - finer;
        // 2ρ, in steps of the grid along a finer coordinate.
        let diagonal = ((&k * &k * coarser + finer) * points * points).sqrt();
        let cells = self.partition.cells_along(depth, self.partition.n - 1);
        let along = |diagonal: BigInt, cells: BigInt| (diagonal + 1u32).min(cells * points);
        Ok(along(&diagonal / &k, cells.clone()).pow(coarser) * along(diagonal, cells * k).pow(finer))
    }

    /// A cell's diagonal is at most K√n of its shortest sides, so the ball is narrower than the cube after these cuts.
    fn repetition(&self) -> Option<(u32, u32)> {
        Some(((3 + self.partition.n.ilog2() / 2) * self.partition.round(), self.partition.round()))
    }
}

struct ByEnclosure(Arc<dyn Derived>);

impl Count for ByEnclosure {
    fn at(&self, depth: u32) -> Result<BigInt> {
        self.0.rival_count(depth)
    }
}

struct ByDistance {
    family: Family,
    partition: Partition,
    /// For each pair of objectives, D_jk − |o_ji − o_ki| by coordinate. Pairs that agree are listed once.
    slacks: Vec<Vec<Rational>>,
    /// The points of the grid that are counted along one side of a cell.
    points_per_cell: u32,
}

impl ByDistance {
    fn new(family: &Family, partition: Partition) -> Self {
        let (optima, m) = (family.optima(), family.objectives());
        let slack = |(j, k): (usize, usize)| {
            let separation = family.separation(j, k);
            optima[j].iter().zip(&optima[k]).map(|(a, b)| &separation - (a - b).abs()).collect()
        };
        let mut slacks: Vec<Vec<_>> = (0..m).flat_map(|k| (0..=k).map(move |j| (j, k))).map(slack).collect();
        slacks.sort();
        slacks.dedup();
        Self { family: family.clone(), partition, slacks, points_per_cell: 1 }
    }

    /// 2ρ(depth): the last coordinate has been cut least.
    fn diameter(&self, depth: u32) -> Rational {
        rational::ratio(1, self.partition.cells_along(depth, self.partition.n - 1))
    }

    /// The exact number of rivals of the point `x`.
    fn of_point(&self, x: &[Rational], depth: u32) -> BigInt {
        let (optima, half) = (self.family.optima(), rational::ratio(1, 2));
        let distance =
            |optimum: &Vec<Rational>| optimum.iter().zip(x).map(|(o, x)| (o - x).abs()).max().unwrap_or_default();
        let reaches: Vec<_> = optima.iter().map(|optimum| distance(optimum) + self.diameter(depth) * &half).collect();
        let along = |i: usize| {
            let cells = self.partition.cells_along(depth, i);
            let place = |end: Rational| end * &cells - &half;
            let (mut first, mut last) = (BigInt::zero(), &cells - 1u32);
            for (optimum, reach) in optima.iter().zip(&reaches) {
                first = first.max(-rational::floor(&-place(&optimum[i] - reach)));
                last = last.min(rational::floor(&place(&optimum[i] + reach)));
            }
            (last - first + 1u32).max(BigInt::zero())
        };
        (0..self.partition.n).map(along).product()
    }

    /// For two objectives: the first point between the optima that lies on a cell's face in the first coordinate.
    fn on_a_face(&self, depth: u32) -> Option<Vec<Rational>> {
        let [from, to] = self.family.optima() else { return None };
        let (from, to) = if from[0] <= to[0] { (from, to) } else { (to, from) };
        let cells = self.partition.cells_along(depth, 0);
        let face = rational::ratio(rational::floor(&(&from[0] * &cells)) + 1u32, cells);
        let share = (face <= to[0]).then(|| (face - &from[0]) / (&to[0] - &from[0]))?;
        Some(from.iter().zip(to).map(|(from, to)| from + &share * (to - from)).collect())
    }
}

impl Count for ByDistance {
    fn at(&self, depth: u32) -> Result<BigInt> {
        let diameter = self.diameter(depth);
        let along = |(i, slack): (usize, &Rational)| {
            let cells = self.partition.cells_along(depth, i) * self.points_per_cell;
            (rational::floor(&rational::mul(&rational::add(slack, &diameter), &rational::integer(cells.clone())))
                + 1u32)
                .min(cells)
        };
        Ok(self
            .slacks
            .iter()
            .map(|slacks| slacks.iter().enumerate().map(along).product())
            .max()
            .unwrap_or_else(BigInt::one))
    }

    fn at_least(&self, depth: u32) -> Result<BigInt> {
        let points = self.family.optima().iter().cloned().chain(self.on_a_face(depth));
        Ok(points.map(|x| self.of_point(&x, depth)).max().unwrap_or_else(BigInt::one))
    }

    /// If every D_jk − |o_ji − o_ki| is 0, each coordinate contributes one of two fixed factors once it has been
    /// cut twice, so the counts repeat with each round of cuts.
    fn repetition(&self) -> Option<(u32, u32)> {
        let round = self.partition.round();
        self.slacks.iter().flatten().all(Zero::is_zero).then_some((2 * round, round))
    }

    fn growth(&self) -> Option<Real> {
        let loose = self.slacks.iter().map(|slacks| slacks.iter().filter(|slack| !slack.is_zero()).count()).max()?;
        Some(Real::from(self.partition.k).ln().ok()? * Real::ratio(loose, self.partition.round()))
    }
}
