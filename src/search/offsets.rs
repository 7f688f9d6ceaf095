//! Evaluates the test family at cell centres, in integers.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use super::{Partition, Probe};
use crate::number::Rational;
use crate::problem::{Distance, Family};

/// An integer that is a machine word for as long as it fits one.
#[derive(Clone)]
enum Offset {
    Short(i64),
    Long(Box<BigInt>),
}

impl Offset {
    fn new(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Self::Long(value.into()), Self::Short)
    }

    fn long(&self) -> BigInt {
        match self {
            Self::Short(value) => (*value).into(),
            Self::Long(value) => BigInt::clone(value),
        }
    }

    /// `self · factor + addend`.
    #[inline]
    fn mul_add(&self, factor: &Self, addend: &Self) -> Self {
        if let (Self::Short(a), Self::Short(b), Self::Short(c)) = (self, factor, addend)
            && let Some(result) = a.checked_mul(*b).and_then(|product| product.checked_add(*c))
        {
            return Self::Short(result);
        }
        Self::new(self.long() * factor.long() + addend.long())
    }

    /// The largest absolute value, and the nearest double to it.
    #[inline]
    fn farthest(offsets: &[Self]) -> (BigUint, f64) {
        let short = |most: u64, offset: &Self| {
            if let Self::Short(value) = offset { Some(most.max(value.unsigned_abs())) } else { None }
        };
        if let Some(most) = offsets.iter().try_fold(0, short) {
            return (most.into(), most as f64);
        }
        let most = offsets.iter().map(|offset| offset.long().into_parts().1).max().unwrap_or_default();
        let near = most.to_f64().unwrap_or(f64::NAN);
        (most, near)
    }

    /// The sum of the squares, and its root to within two roundings, or NaN if that is beyond a double.
    #[inline]
    fn sum_of_squares(offsets: &[Self]) -> (BigUint, f64) {
        let short = |sum: u128, offset: &Self| {
            if let Self::Short(value) = offset {
                sum.checked_add(u128::from(value.unsigned_abs()).pow(2))
            } else {
                None
            }
        };
        if let Some(sum) = offsets.iter().try_fold(0, short) {
            return (sum.into(), (sum as f64).sqrt());
        }
        let sum: BigUint = offsets.iter().map(|offset| offset.long().magnitude().pow(2)).sum();
        let root = if sum.bits() < 1000 { sum.to_f64().map(f64::sqrt) } else { sum.sqrt().to_f64() };
        (sum, root.filter(|root| root.is_finite()).unwrap_or(f64::NAN))
    }
}

/// The offset of every point from every optimum, in every coordinate.
///
/// A point's offsets are integers over `unit · K^cuts`. Near an optimum they stay short however deep the
/// tree is, and elsewhere they fit a machine word for about 35 cuts.
pub(crate) struct Offsets {
    partition: Partition,
    is_euclidean: bool,
    /// Half of the family's unit: a cell's half-width, in the scale of its own cuts.
    half_width: Offset,
    /// The offsets of the centre of the cube, by objective and then coordinate.
    root: Vec<Offset>,
    offsets: Vec<Offset>,
    cuts: Vec<u32>,
    /// For each number of cuts, K^cuts, and 1 / (unit · K^cuts) as a double or NaN.
    scales: Vec<(Offset, f64)>,
}

impl Offsets {
    pub fn new(family: &Family, partition: Partition) -> Self {
        let half_width: BigInt = family.unit() / 2;
        let root = family
            .optima()
            .iter()
            .flatten()
            .map(|o| Offset::new(&half_width - o.numer() * family.unit() / o.denom()))
            .collect();
        Self {
            partition,
            is_euclidean: family.is_euclidean(),
            half_width: Offset::new(half_width),
            root,
            offsets: Vec::new(),
            cuts: Vec::new(),
            scales: Vec::new(),
        }
    }

    /// Adds the probes as the next points, and their distances to `distances`, row by row.
    pub fn evaluate(&mut self, probes: &[Probe], distances: &mut Vec<Distance>) {
        let (n, width) = (self.partition.n, self.root.len());
        for &probe in probes {
            let start = self.offsets.len();
            let cuts = if probe == Probe::ROOT { 0 } else { probe.depth / self.partition.round() + 1 };
            while self.scales.len() <= cuts as usize {
                let power = self.scales.last().map_or(1.into(), |(power, _)| power.long() * self.partition.k);
                let scale = Rational::new_raw(1.into(), &power * self.half_width.long() * 2).to_f64();
                self.scales.push((Offset::new(power), scale.filter(|scale| scale.is_normal()).unwrap_or(f64::NAN)));
            }
            if probe == Probe::ROOT {
                self.offsets.extend_from_slice(&self.root);
            } else {
                let parent = probe.parent as usize;
                let finer = &self.scales[(cuts - self.cuts[parent]) as usize].0;
                for index in parent * width..(parent + 1) * width {
                    self.offsets.push(self.offsets[index].mul_add(finer, &Offset::Short(0)));
                }
                for (coordinate, step) in self.partition.steps(probe) {
                    for offset in self.offsets[start + coordinate..].iter_mut().step_by(n) {
                        *offset = self.half_width.mul_add(&Offset::Short(step.into()), offset);
                    }
                }
            }
            self.cuts.push(cuts);
            distances.extend(self.offsets[start..].chunks_exact(n).map(|offsets| {
                let (power, (numerator, size)) = if self.is_euclidean {
                    (2, Offset::sum_of_squares(offsets))
                } else {
                    (1, Offset::farthest(offsets))
                };
                let near = if size == 0.0 { 0.0 } else { size * self.scales[cuts as usize].1 };
                Distance { near, numerator, cuts: power * cuts, base: self.partition.k }
            }));
        }
    }

    /// Whether the closed cell at `depth` around `point` holds the optimum of objective `j`.
    pub fn holds_optimum(&self, point: u32, depth: u32, j: usize) -> bool {
        let n = self.partition.n;
        let offsets = &self.offsets[point as usize * self.root.len() + j * n..][..n];
        offsets.iter().enumerate().all(|(coordinate, offset)| {
            let (point_cuts, cell_cuts) =
                (self.cuts[point as usize] as usize, self.partition.cuts(depth, coordinate) as usize);
            let common = point_cuts.min(cell_cuts);
            (offset.long() * self.scales[cell_cuts - common].0.long()).magnitude()
                <= (self.half_width.long() * self.scales[point_cuts - common].0.long()).magnitude()
        })
    }
}
