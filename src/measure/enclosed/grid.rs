//! The cells of a regular grid over the domain, counted in blocks.

use std::collections::BinaryHeap;

use num_bigint::BigInt;

use crate::formula::Formula;
use crate::number::Interval;
use crate::problem::Domain;

/// How one side of the domain is divided.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Division {
    /// At most 2^48, so that a sixteenth of a cell has a place that is a double.
    pub cells: u64,
    /// Whether a cell stands for all of its points, and not only for its centre.
    pub whole: bool,
}

/// Along each side, the number of the first cell and of the one after the last.
pub(super) type Block = Vec<(i64, i64)>;

pub(super) fn size(block: &Block) -> BigInt {
    block.iter().map(|(start, end)| BigInt::from(end - start)).product()
}

/// How many cells of a block pass a test.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Passing {
    None,
    Unknown,
    All,
}

/// Bounds on the number of cells that pass a test.
#[derive(Clone, Default)]
pub(crate) struct Count {
    pub at_least: BigInt,
    pub at_most: BigInt,
    /// A block that holds them all, unless there are none.
    pub(super) hull: Option<Block>,
}

impl Count {
    fn allow(&mut self, cells: BigInt, block: Block) {
        self.at_most += cells;
        let widen = |hull: Block| hull.iter().zip(&block).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))).collect();
        self.hull = Some(self.hull.take().map_or_else(|| block.clone(), widen));
    }
}

pub(super) struct Grid<'a> {
    pub divisions: &'a [Division],
    /// The lower end and the width of each side of the domain.
    sides: Vec<(Interval, Interval)>,
    /// The coordinates that the formulas use. A block is never cut along another.
    used: Vec<usize>,
    /// The work of enclosing the formulas on one block, in their operations.
    pub cost: usize,
}

impl<'a> Grid<'a> {
    pub fn new(domain: &Domain, divisions: &'a [Division], formulas: &[Formula]) -> Self {
        let is_used = |i: &usize| formulas.iter().any(|formula| formula.uses(&format!("x{}", i + 1)));
        Self {
            divisions,
            sides: domain
                .sides()
                .iter()
                .map(|side| (side.lo.to_interval(), (&side.hi - &side.lo).to_interval()))
                .collect(),
            used: (0..divisions.len()).filter(is_used).collect(),
            cost: formulas.iter().map(|formula| (formula.size() + 4) * (divisions.len() + 1)).sum(),
        }
    }

    pub fn all(&self) -> Block {
        self.divisions.iter().map(|side| (0, side.cells as i64)).collect()
    }

    pub fn cell_width(&self, i: usize) -> Interval {
        self.sides[i].1 / Interval::point(self.divisions[i].cells as f64)
    }

    /// A box around the block, with a margin along each side that is measured in cells and ends with the domain.
    pub fn around(&self, block: &Block, margin: impl Fn(usize) -> f64) -> Vec<Interval> {
        let side = |(i, &(start, end)): (usize, &(i64, i64))| {
            let cells = self.divisions[i].cells as f64;
            let places = Interval::new((start as f64 - margin(i)).max(0.0), (end as f64 + margin(i)).min(cells));
            self.sides[i].0 + self.sides[i].1 * (places / Interval::point(cells))
        };
        block.iter().enumerate().map(side).collect()
    }

    /// A box around the points that the cells of the block stand for.
    pub fn points(&self, block: &Block) -> Vec<Interval> {
        self.around(block, |i| if self.divisions[i].whole { 0.0 } else { -0.5 })
    }

    /// The block cut across its longest side, unless the formulas cannot tell its cells apart.
    pub fn halves(&self, block: &Block) -> Option<[Block; 2]> {
        let share = |i: usize| (block[i].1 - block[i].0) as f64 / self.divisions[i].cells as f64;
        let open = self.used.iter().copied().filter(|&i| block[i].1 - block[i].0 > 1);
        let i = open.max_by(|&a, &b| share(a).total_cmp(&share(b)))?;
        let middle = block[i].0.midpoint(block[i].1);
        Some([(block[i].0, middle), (middle, block[i].1)].map(|half| [&block[..i], &[half], &block[i + 1..]].concat()))
    }

    /// Counts the cells of `block` that pass `test`. Blocks are halved, the largest first, until `looks` are tested,
    /// or the cells in doubt are at most those that pass divided by 2^`bits`.
    pub fn count(&self, block: Block, looks: usize, bits: u32, mut test: impl FnMut(&Block) -> Passing) -> Count {
        let (mut count, mut in_doubt) = (Count::default(), size(&block));
        let mut queue = BinaryHeap::from([(in_doubt.clone(), block)]);
        for _ in 0..looks.max(1) {
            let Some((cells, block)) = queue.pop() else { break };
            let passing = test(&block);
            if let Some(halves) = (passing == Passing::Unknown).then(|| self.halves(&block)).flatten() {
                queue.extend(halves.map(|half| (size(&half), half)));
                continue;
            }
            in_doubt -= &cells;
            if passing == Passing::All {
                count.at_least += &cells;
            }
            if passing != Passing::None {
                count.allow(cells, block);
            }
            if in_doubt <= &count.at_most >> bits {
                break;
            }
        }
        queue.into_iter().for_each(|(cells, block)| count.allow(cells, block));
        count
    }
}
