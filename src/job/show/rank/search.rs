//! Ranks on formulas, by branch and bound over blocks of centres.
//!
//! A block is dropped or counted whole if interval arithmetic settles it, and halved otherwise. A single centre that is
//! still open is compared exactly. Whatever is open when the work runs out counts towards the upper bound alone.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Counter, Place, ShowCell, Tally};
use crate::measure::enclosed::{defined_values, tight};
use crate::number::{Fault, Interval, Real};
use crate::problem::Formulas;
use crate::search::{Centres, Partition, TIE_PRECISION};

/// The work that all cells share, and the least that one gets. A unit is about one operation on intervals.
const SHARED_WORK: u64 = 60_000_000;
const LEAST_WORK: u64 = 10_000;
/// The work of an exact operation.
const EXACT_WORK: u64 = 60;
/// The blocks are forgotten once they hold about this many numbers.
const MEMORY_LIMIT: usize = 4_000_000;
/// Doubles cannot tell the centres of a finer grid apart.
const FINEST: u64 = 1 << 48;

/// Centres of one grid, with what is known of their values. The cells that are ranked share these.
struct Block {
    sides: Vec<Range<u64>>,
    count: BigInt,
    /// `None` unless every objective is certainly defined at all of the centres.
    ranges: Option<Vec<Interval>>,
    /// Where its two halves are kept, once it has been cut.
    halves: Option<usize>,
}

/// The centres of one depth. The first block has them all.
struct Grid {
    cells_along: Vec<u64>,
    blocks: Vec<Block>,
}

/// The cell that is being ranked.
struct Target {
    /// Its number and the number of cells along each coordinate, unless there are too many.
    place: Vec<Option<(u64, u64)>>,
    values: Vec<Real>,
    ranges: Vec<Interval>,
}

pub(super) struct Search<'a> {
    problem: &'a Formulas,
    partition: Partition,
    centres: &'a Centres,
    /// The lower end and the length of each side of the domain.
    domain: Vec<(Interval, Interval)>,
    /// The coordinates that each objective uses, and those that any does.
    uses: Vec<Vec<usize>>,
    used: Vec<usize>,
    /// The work of evaluating every objective on intervals.
    cost: u64,
    grids: BTreeMap<u32, Grid>,
    cells_left: u64,
    shared_work: u64,
    /// The work that has gone into the current cell.
    spent: u64,
}

impl Counter for Search<'_> {
    fn count(&mut self, cell: &ShowCell, place: &Place, depths: Range<u32>, tally: &mut Tally) {
        let stored = self.grids.values().map(|grid| grid.blocks.len()).sum::<usize>();
        let is_full = stored * (self.partition.n + self.uses.len() + 8) > MEMORY_LIMIT;
        self.grids.retain(|depth, _| !is_full && depths.contains(depth));
        // The first cells of a depth do most of the cutting, so each may take several shares.
        let allowance = (self.shared_work / (self.cells_left / 8 + 1)).max(LEAST_WORK);
        let target = self.target(cell, place);
        self.spent = 0;
        for depth in depths {
            match (&target, self.grids.remove(&depth).or_else(|| self.grid(depth))) {
                (Some(target), Some(mut grid)) => {
                    self.count_in(&mut grid, depth, target, allowance, tally);
                    self.grids.insert(depth, grid);
                }
                _ => tally.at_most += BigInt::from(self.partition.children).pow(depth),
            }
        }
        (self.cells_left, self.shared_work) = (self.cells_left - 1, self.shared_work.saturating_sub(self.spent));
    }
}

impl<'a> Search<'a> {
    /// For a run with so many `cells`.
    pub fn new(problem: &'a Formulas, partition: Partition, centres: &'a Centres, cells: usize) -> Self {
        let uses: Vec<Vec<usize>> = (problem.objectives.iter())
            .map(|formula| (0..partition.n).filter(|i| formula.uses(&format!("x{}", i + 1))).collect())
            .collect();
        let sides = problem.domain.sides().iter();
        Self {
            domain: sides.map(|side| (side.lo.to_interval(), (&side.hi - &side.lo).to_interval())).collect(),
            used: (0..partition.n).filter(|i| uses.iter().any(|used| used.contains(i))).collect(),
            cost: (problem.objectives.iter().map(|formula| formula.size()).sum::<usize>() + 4 * partition.n) as u64,
            grids: BTreeMap::new(),
            cells_left: cells as u64,
            shared_work: SHARED_WORK,
            spent: 0,
            problem,
            partition,
            centres,
            uses,
        }
    }

    fn cells_along(&self, depth: u32, coordinate: usize) -> Option<u64> {
        u64::from(self.partition.k).checked_pow(self.partition.cuts(depth, coordinate)).filter(|&cells| cells <= FINEST)
    }

    /// `None` if the cell's centre has no value.
    fn target(&self, cell: &ShowCell, place: &Place) -> Option<Target> {
        let mut values = Vec::new();
        self.problem.evaluate_exactly(&self.centres.centre(cell.point - 1), &mut values).ok()?;
        let along = |(i, index): (usize, &BigInt)| index.to_u64().zip(self.cells_along(cell.depth, i));
        let place = place.iter().enumerate().map(along).collect();
        Some(Target { place, ranges: values.iter().map(tight).collect(), values })
    }

    /// `None` if it is too fine.
    fn grid(&self, depth: u32) -> Option<Grid> {
        let cells_along: Vec<u64> = (0..self.partition.n).map(|i| self.cells_along(depth, i)).collect::<Option<_>>()?;
        let whole = self.block(cells_along.iter().map(|&cells| 0..cells).collect(), &cells_along);
        Some(Grid { cells_along, blocks: vec![whole] })
    }

    fn block(&self, sides: Vec<Range<u64>>, cells_along: &[u64]) -> Block {
        let around = |((side, &cells), &(start, length)): ((&Range<u64>, &u64), &(Interval, Interval))| {
            let centres = Interval::new(side.start as f64 + 0.5, side.end as f64 - 0.5);
            start + length * (centres / Interval::point(cells as f64))
        };
        let around: Vec<_> = sides.iter().zip(cells_along).zip(&self.domain).map(around).collect();
        let count = sides.iter().fold(BigInt::from(1), |count, side| count * (side.end - side.start));
        Block { ranges: defined_values(&self.problem.objectives, &around), sides, count, halves: None }
    }

    /// The largest blocks are looked at first, so that few centres are left open if the `allowance` runs out.
    fn count_in(&mut self, grid: &mut Grid, depth: u32, target: &Target, allowance: u64, tally: &mut Tally) {
        let mut queue = VecDeque::from([0]);
        while let Some(index) = queue.pop_front() {
            self.spent += 2 + self.uses.len() as u64;
            let Some(open) = self.open_objectives(grid, index, target) else { continue };
            let is_no_worse = if open.is_empty() {
                Some(true)
            } else if self.spent > allowance {
                None
            } else if let Some(first) = self.halves(grid, index) {
                queue.extend([first, first + 1]);
                continue;
            } else {
                self.compare_exactly(grid, index, target, &open)
            };
            let Block { sides, count, .. } = &grid.blocks[index];
            match is_no_worse {
                Some(true) => {
                    tally.add(depth, count, || sides.iter().map(|side| side.start.into()..side.end.into()).collect());
                }
                Some(false) => {}
                None => tally.at_most += count,
            }
        }
    }

    /// The objectives in which the block may be worse than the target or not. `None` if it is certainly worse in one.
    fn open_objectives(&self, grid: &Grid, index: usize, target: &Target) -> Option<Vec<usize>> {
        let Block { sides, ranges, .. } = &grid.blocks[index];
        let Some(ranges) = ranges else { return Some((0..self.uses.len()).collect()) };
        if ranges.iter().zip(&target.ranges).any(|(range, own)| range.lo() > own.hi()) {
            return None;
        }
        // An objective ties at centres that differ from the target's only in coordinates that it does not use.
        let is_level = |&i: &usize| {
            sides[i].end - sides[i].start == 1 && target.place[i] == Some((sides[i].start, grid.cells_along[i]))
        };
        let is_open = |&j: &usize| ranges[j].hi() > target.ranges[j].lo() && !self.uses[j].iter().all(is_level);
        Some((0..ranges.len()).filter(is_open).collect())
    }

    /// Cuts a block across its longest side, unless the objectives cannot tell its centres apart.
    fn halves(&mut self, grid: &mut Grid, index: usize) -> Option<usize> {
        if grid.blocks[index].halves.is_none() {
            let sides = grid.blocks[index].sides.clone();
            let length = |i: usize| sides[i].end - sides[i].start;
            let share = |i: usize| length(i) as f64 / grid.cells_along[i] as f64;
            let divisible = self.used.iter().copied().rev().filter(|&i| length(i) > 1);
            let i = divisible.max_by(|&a, &b| share(a).total_cmp(&share(b)))?;
            let middle = sides[i].start.midpoint(sides[i].end);
            grid.blocks[index].halves = Some(grid.blocks.len());
            for half in [sides[i].start..middle, middle..sides[i].end] {
                grid.blocks.push(self.block([&sides[..i], &[half], &sides[i + 1..]].concat(), &grid.cells_along));
            }
            self.spent += 2 * self.cost + 40;
        }
        grid.blocks[index].halves
    }

    /// Whether a block of equal values is no worse in the `open` objectives. Values that the search could take as tied
    /// without proof are left open.
    fn compare_exactly(&mut self, grid: &Grid, index: usize, target: &Target, open: &[usize]) -> Option<bool> {
        self.spent += EXACT_WORK * self.cost;
        let sides = grid.blocks[index].sides.iter().zip(&grid.cells_along).zip(self.problem.domain.sides());
        let centre: Vec<Real> = sides
            .map(|((side, cells), whole)| {
                &whole.lo + (&whole.hi - &whole.lo) * Real::ratio(2 * side.start + 1, 2 * cells)
            })
            .collect();
        let mut is_no_worse = Some(true);
        for &j in open {
            let value = match self.problem.objectives[j].evaluate(&centre) {
                Err(Fault::Undefined | Fault::DivisionByZero) => return Some(false),
                value => value.ok()?,
            };
            match value.compare_within(&target.values[j], TIE_PRECISION / 4) {
                Some(order) if order.is_gt() => return Some(false),
                Some(_) => {}
                None => is_no_worse = None,
            }
        }
        is_no_worse
    }
}
