//! Ranks on the test family in the maximum norm, where the centres that beat a cell fill a box.

use std::ops::Range;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

use super::{Counter, Place, ShowCell, Tally};
use crate::number::Rational;
use crate::problem::Family;
use crate::search::Partition;

/// Lengths are on a scale that makes every optimum whole, and every centre down to the current depth.
pub(super) struct Boxes<'a> {
    family: &'a Family,
    partition: Partition,
    /// The side of the cube.
    side: BigInt,
    optima: Vec<Vec<BigInt>>,
    /// The depth of each grid that is counted, with the sides of its cells.
    grids: Vec<(u32, Vec<BigInt>)>,
}

impl<'a> Boxes<'a> {
    pub fn new(family: &'a Family, partition: Partition) -> Self {
        Self { family, partition, side: BigInt::ZERO, optima: Vec::new(), grids: Vec::new() }
    }

    fn rescale(&mut self, depths: Range<u32>) {
        let partition = self.partition;
        let side = self.family.unit() * partition.cells_along(depths.end - 1, 0);
        let scaled = |x: &Rational| &side / x.denom() * x.numer();
        self.optima = self.family.optima().iter().map(|optimum| optimum.iter().map(scaled).collect()).collect();
        let widths = |depth| (0..partition.n).map(|i| &side / partition.cells_along(depth, i)).collect();
        self.grids = depths.map(|depth| (depth, widths(depth))).collect();
        self.side = side;
    }
}

impl Counter for Boxes<'_> {
    fn count(&mut self, cell: &ShowCell, place: &Place, depths: Range<u32>, tally: &mut Tally) {
        if self.grids.last().is_none_or(|(depth, _)| *depth != cell.depth) {
            self.rescale(depths);
        }
        let widths = &self.grids[self.grids.len() - 1].1;
        let centre: Vec<_> = place.iter().zip(widths).map(|(index, width)| index * width + width / 2u32).collect();
        let mut ends = vec![(BigInt::ZERO, self.side.clone()); centre.len()];
        for optimum in &self.optima {
            let reach = optimum.iter().zip(&centre).map(|(o, x)| (o - x).abs()).max().unwrap_or_default();
            for ((first, last), o) in ends.iter_mut().zip(optimum) {
                (*first, *last) = ((o - &reach).max(first.clone()), (o + &reach).min(last.clone()));
            }
        }
        for (depth, widths) in self.grids.iter().rev() {
            let along = |((first, last), width): (&(BigInt, BigInt), &BigInt)| {
                let half = width / 2u32;
                (first - &half).div_ceil(width)..(last - &half).div_floor(width) + 1u32
            };
            let block: Vec<_> = ends.iter().zip(widths).map(along).collect();
            let count = block.iter().map(|side| (&side.end - &side.start).max(BigInt::ZERO)).product();
            tally.add(*depth, &count, || block);
        }
    }
}
