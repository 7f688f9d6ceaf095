//! The geometry of the tree: how cells are cut, and how a new point is named.

use num_bigint::BigInt;

use crate::problem::DIMENSION_LIMIT;
use crate::words::choice;
use crate::{Error, Result};

/// The most children of one cell.
pub(super) const CHILD_LIMIT: u32 = 1_000_000;

choice! {
    /// How a cell is cut.
    Split {
        /// Along coordinate h mod n, into K parts.
        One = "one",
        /// Along every coordinate at once, into K^n parts.
        All = "all",
    }
}

/// How the domain is cut.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Partition {
    pub k: u32,
    pub n: usize,
    pub split: Split,
    /// K, or K^n when all coordinates are cut at once.
    pub children: u32,
}

/// A point to evaluate: the centre of child `part` of the cell at `depth` around the point `parent`.
/// Points are numbered by age.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Probe {
    pub parent: u32,
    pub depth: u32,
    pub part: u32,
}

impl Probe {
    /// The centre of the domain.
    pub const ROOT: Self = Self { parent: u32::MAX, depth: 0, part: 0 };
}

impl Partition {
    pub fn new(k: u32, n: usize, split: Split) -> Result<Self> {
        if !(1..=DIMENSION_LIMIT).contains(&n) {
            return Err(Error::limit(format!("n must be from 1 to the limit of {DIMENSION_LIMIT}")));
        }
        let children =
            k.checked_pow(if split == Split::All { n as u32 } else { 1 }).filter(|&count| count <= CHILD_LIMIT);
        let too_many = || {
            Error::limit(format!("a cell would have {k}^{n} children, past the limit of {CHILD_LIMIT}"))
                .remedy("lower K or n, or cut one coordinate at a time")
        };
        Ok(Self { k, n, split, children: children.ok_or_else(too_many)? })
    }

    /// The number of depths in which every coordinate is cut once.
    pub fn round(&self) -> u32 {
        if self.split == Split::All { 1 } else { self.n as u32 }
    }

    /// How often `coordinate` has been cut in a cell at `depth`.
    pub fn cuts(&self, depth: u32, coordinate: usize) -> u32 {
        match self.split {
            Split::All => depth,
            Split::One => (depth + (self.n - 1 - coordinate) as u32) / self.n as u32,
        }
    }

    /// The number of cells along `coordinate` at `depth`.
    pub fn cells_along(&self, depth: u32, coordinate: usize) -> BigInt {
        BigInt::from(self.k).pow(self.cuts(depth, coordinate))
    }

    /// The number of distinct centres at `depth` and above. For odd K, each is a centre of that depth itself.
    pub fn centres_down_to(&self, depth: u32) -> BigInt {
        let cells = BigInt::from(self.children).pow(depth);
        if self.middle().is_some() { cells } else { (cells * self.children - 1u32) / (self.children - 1) }
    }

    /// The child that has its parent's centre, for odd K.
    pub fn middle(&self) -> Option<u32> {
        (self.k % 2 == 1).then_some(self.children / 2)
    }

    /// The evaluations that one expansion costs.
    pub fn cost(&self) -> u32 {
        self.children - self.k % 2
    }

    /// Each coordinate that the probe's parent is cut along, with the child's offset in half-widths of a child.
    pub fn steps(&self, probe: Probe) -> impl Iterator<Item = (usize, i32)> {
        let (k, mut rest) = (self.k, probe.part);
        let first = (probe.depth % self.round()) as usize;
        let count = if self.split == Split::All { self.n } else { 1 };
        (first..first + count).rev().map(move |coordinate| {
            let part = rest % k;
            rest /= k;
            (coordinate, 2 * part as i32 + 1 - k as i32)
        })
    }
}
