//! Where the points of a search lie in a domain: exactly, and in doubles.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::{Partition, Probe, Spot};
use crate::Result;
use crate::number::Real;
use crate::problem::Domain;

/// The exact centres and cells. Only each point's origin is stored, so a look-up takes O(n + depth) steps.
#[derive(Clone)]
pub(crate) struct Centres {
    partition: Partition,
    /// The middle and the half-width of each side of the domain.
    sides: Vec<(Real, Real)>,
    origins: Vec<Probe>,
    /// The points that are evaluated beside their centres.
    moved: BTreeMap<u32, Spot>,
}

impl Centres {
    pub fn new(domain: &Domain, partition: Partition) -> Self {
        let sides = domain.sides().iter().map(|side| (side.middle(), side.half_width())).collect();
        Self { partition, sides, origins: Vec::new(), moved: BTreeMap::new() }
    }

    /// Adds the probes as the next points.
    pub fn extend(&mut self, probes: &[Probe]) {
        self.origins.extend_from_slice(probes);
    }

    /// How a point came to be: its parent, and which child it is.
    pub fn origin(&self, point: u32) -> Probe {
        self.origins[point as usize]
    }

    /// The origins of the points from `first` on.
    pub fn origins_from(&self, first: u32) -> &[Probe] {
        &self.origins[first as usize..]
    }

    pub fn centre(&self, point: u32) -> Vec<Real> {
        let lineage =
            std::iter::successors(Some(self.origin(point)), |probe| self.origins.get(probe.parent as usize).copied());
        let lineage: Vec<Probe> = lineage.take_while(|&probe| probe != Probe::ROOT).collect();
        // Each coordinate is `numerator / K^cuts` half-widths from the middle.
        let mut offsets = vec![(BigInt::ZERO, 0); self.partition.n];
        for &probe in lineage.iter().rev() {
            let cut = probe.depth / self.partition.round() + 1;
            for (coordinate, step) in self.partition.steps(probe) {
                let (numerator, cuts) = &mut offsets[coordinate];
                (*cuts..cut).for_each(|_| *numerator *= self.partition.k);
                *numerator += step;
                *cuts = cut;
            }
        }
        let place = |((numerator, cuts), (middle, half_width)): ((BigInt, u32), &(Real, Real))| {
            middle + Real::ratio(numerator, BigInt::from(self.partition.k).pow(cuts)) * half_width
        };
        offsets.into_iter().zip(&self.sides).map(place).collect()
    }

    /// Has `point` evaluated at `spot` from now on.
    pub fn shift(&mut self, point: u32, spot: Spot) {
        if spot != Spot::Centre {
            self.moved.insert(point, spot);
        }
    }

    /// Where `point` is evaluated.
    pub fn place(&self, point: u32) -> Vec<Real> {
        let (mut x, probe) = (self.centre(point), self.origin(point));
        if let Some(spot) = self.moved.get(&point) {
            let half_widths = self.half_widths(if probe == Probe::ROOT { 0 } else { probe.depth + 1 });
            for (coordinate, top, bottom) in spot.shifts(self.partition, probe) {
                x[coordinate] = &x[coordinate] + Real::ratio(top, bottom) * &half_widths[coordinate];
            }
        }
        x
    }

    /// The half-width, in each coordinate, of every cell at `depth`.
    pub fn half_widths(&self, depth: u32) -> Vec<Real> {
        let share = |coordinate| Real::ratio(1, self.partition.cells_along(depth, coordinate));
        self.sides.iter().enumerate().map(|(coordinate, (_, half_width))| share(coordinate) * half_width).collect()
    }

    /// The lower and upper end, in each coordinate, of the cell at `depth` around `point`.
    pub fn cell(&self, point: u32, depth: u32) -> Vec<(Real, Real)> {
        self.centre(point).iter().zip(self.half_widths(depth)).map(|(x, reach)| (x - &reach, x + &reach)).collect()
    }
}

/// One side of the domain in doubles.
struct Axis {
    middle: f64,
    half_width: f64,
    least: f64,
    greatest: f64,
}

impl Axis {
    /// The coordinate that is `offset` half-widths from the middle.
    #[inline]
    fn at(&self, offset: f64) -> f64 {
        (self.middle + offset * self.half_width).clamp(self.least, self.greatest)
    }
}

/// The centres in doubles, to within a few roundings and never outside the domain.
///
/// Points are built up in [−1, 1]^n, where mirror images differ only in sign, and then scaled. Once cells are
/// narrower than the spacing of doubles, several centres are the same double.
pub(crate) struct DoubleCentres {
    partition: Partition,
    axes: Vec<Axis>,
    /// K^cuts, from no cuts on.
    powers: Vec<f64>,
    offsets: Vec<f64>,
    points: Vec<f64>,
}

impl DoubleCentres {
    pub fn new(domain: &Domain, partition: Partition) -> Result<Self> {
        let axes = domain.sides().iter().map(|side| {
            let (least, greatest) = side.inner_doubles()?;
            Ok(Axis { middle: side.middle().to_f64(), half_width: side.half_width().to_f64(), least, greatest })
        });
        let axes = axes.collect::<Result<_>>()?;
        Ok(Self { partition, axes, powers: vec![1.0], offsets: Vec::new(), points: Vec::new() })
    }

    /// Adds the probes as the next points, and gives their coordinates, row by row.
    pub fn extend(&mut self, probes: &[Probe]) -> &[f64] {
        let (n, first) = (self.partition.n, self.points.len());
        for &probe in probes {
            let start = self.offsets.len();
            if probe == Probe::ROOT {
                self.offsets.resize(n, 0.0);
            } else {
                let (parent, cuts) = (probe.parent as usize * n, (probe.depth / self.partition.round() + 1) as usize);
                while self.powers.len() <= cuts {
                    self.powers.push(self.powers[self.powers.len() - 1] * f64::from(self.partition.k));
                }
                self.offsets.extend_from_within(parent..parent + n);
                for (coordinate, step) in self.partition.steps(probe) {
                    self.offsets[start + coordinate] += f64::from(step) / self.powers[cuts];
                }
            }
            self.points.extend(self.offsets[start..].iter().zip(&self.axes).map(|(&offset, axis)| axis.at(offset)));
        }
        &self.points[first..]
    }

    /// Moves `point`, which came from `probe`, to a `spot` beside its centre. Its children are placed as before.
    pub(super) fn shift(&mut self, point: u32, probe: Probe, spot: Spot) {
        let cuts = if probe == Probe::ROOT { 0 } else { probe.depth / self.partition.round() + 1 };
        for (coordinate, top, bottom) in spot.shifts(self.partition, probe) {
            let index = point as usize * self.partition.n + coordinate;
            let shift = f64::from(top) / f64::from(bottom) / self.powers[cuts as usize];
            self.points[index] = self.axes[coordinate].at(self.offsets[index] + shift);
        }
    }

    /// The coordinates of all points, row by row in order of age.
    pub fn points(&self) -> &[f64] {
        &self.points
    }

    pub fn centre(&self, point: u32) -> &[f64] {
        &self.points[point as usize * self.partition.n..][..self.partition.n]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problem::Side;
    use crate::search::Split;

    #[test]
    fn a_child_takes_its_share_of_its_parent() {
        let domain = Domain::new(vec![Side::of_doubles(-1.0, 8.0).unwrap(), Side::of_doubles(0.0, 3.0).unwrap()]);
        let mut centres = Centres::new(&domain.unwrap(), Partition::new(3, 2, Split::One).unwrap());
        // The last point's parent has passed through its own middle child, at depth 2.
        centres.extend(&[Probe::ROOT, Probe { parent: 0, depth: 0, part: 2 }, Probe { parent: 1, depth: 2, part: 0 }]);
        let cell = |point, depth| format!("{:?}", centres.cell(point, depth));
        assert_eq!(cell(0, 0), "[(-1, 8), (0, 3)]");
        assert_eq!(cell(1, 1), "[(5, 8), (0, 3)]");
        assert_eq!(cell(2, 3), "[(5, 6), (1, 2)]");
    }
}
