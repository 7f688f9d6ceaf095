//! The count of the rule `front`. The rivals of a cell are the cells of its grid whose centre is no worse, in each
//! objective, than some point of that cell.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigInt;

use super::boxes::Boxes;
use super::count::{BEATING_WORK, COUNT_WORK, at_most, ranges};
use super::defined::defined_values;
use super::grid::{Block, Division, Grid, Passing, size};
use super::problem::EnclosedProblem;
use super::range::slopes;
use super::work::Work;
use crate::number::Interval;
use crate::problem::Formulas;

/// The rivals of one block are counted until the cells in doubt are one in 2^this.
const RIVAL_BITS: u32 = 4;

/// At least the number of rivals of any cell that holds a Pareto optimal point.
///
/// It is a branch and bound over blocks of cells, which always halves the block that may have the most rivals.
pub(crate) fn count_rivals(problem: &Formulas, enclosed: &EnclosedProblem, divisions: &[Division]) -> BigInt {
    let grid = Grid::new(&problem.domain, divisions, &problem.objectives);
    let (all, looks) = (grid.all(), 2 * COUNT_WORK / grid.cost);
    let (mut boxes, mut work) = (Boxes::new(&enclosed.reduced, 0..problem.objectives.len()), Work::new(BEATING_WORK));
    let mut rivals = Rivals { problem, grid, looks_left: looks, looks_each: (looks / 64).max(16) };
    // A bound on the rivals of each cell of a block, the block, and a block that holds all those rivals.
    let mut queue = BinaryHeap::from([(size(&all), Reverse(size(&all)), all.clone(), all)]);
    while let Some((most, _, block, hull)) = queue.pop() {
        let goes_on = rivals.looks_left > 0 && most > 1.into();
        let Some(halves) = rivals.grid.halves(&block).filter(|_| goes_on) else { return most };
        for half in halves {
            rivals.looks_left = rivals.looks_left.saturating_sub(8);
            let Some(values) = ranges(&problem.objectives, &rivals.grid.around(&half, |_| 0.0)) else { continue };
            if rivals.has_a_way_down(&half) || boxes.beats(&Vec::from_iter(values.iter().map(|f| f.lo())), &mut work) {
                continue;
            }
            let (count, hull) = rivals.of_block(&half, &values, &hull);
            queue.push((count.min(most.clone()), Reverse(size(&half)), half, hull));
        }
    }
    size(&rivals.grid.all())
}

struct Rivals<'a> {
    problem: &'a Formulas,
    grid: Grid<'a>,
    /// How many more blocks may be tested in all, and how many for one count.
    looks_left: usize,
    looks_each: usize,
}

impl Rivals<'_> {
    /// The difference quotients of each objective along each coordinate, if all are defined on the whole box.
    fn slopes(&self, sides: &[Interval]) -> Option<Vec<Vec<Interval>>> {
        defined_values(&self.problem.objectives, sides)?;
        self.problem.objectives.iter().map(|formula| Some(slopes(formula, sides)?.1)).collect()
    }

    /// Whether from every point of the block a short step along one coordinate lowers an objective and raises none.
    fn has_a_way_down(&self, block: &Block) -> bool {
        let Some(slopes) = self.slopes(&self.grid.around(block, |_| 1.0 / 16.0)) else { return false };
        block.iter().zip(self.grid.all()).enumerate().any(|(i, (side, whole))| {
            let rises = |sign: f64| {
                let least = slopes.iter().map(|row| (row[i] * Interval::point(sign)).lo());
                least.clone().all(|slope| slope >= 0.0) && least.clone().any(|slope| slope > 0.0)
            };
            side.0 > whole.0 && rises(1.0) || side.1 < whole.1 && rises(-1.0)
        })
    }

    /// A bound on the rivals of each cell of a block with these `values`, and a block that holds them. They are
    /// known to lie `within` a block that holds this one.
    fn of_block(&mut self, block: &Block, values: &[Interval], within: &Block) -> (BigInt, Block) {
        let levels: Vec<_> = values.iter().map(|value| Interval::point(value.hi())).collect();
        let count = self.grid.count(within.clone(), self.looks_each, RIVAL_BITS, |part| {
            self.looks_left = self.looks_left.saturating_sub(1);
            at_most(&self.grid, part, &self.problem.objectives, &levels)
        });
        let hull = count.hull.as_ref().unwrap_or(block);
        let hull: Block = hull.iter().zip(block).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))).collect();
        (self.by_slopes(block, &hull).into_iter().fold(count.at_most, BigInt::min), hull)
    }

    /// Counts the offsets, in cells, at which a cell of `block` may have a rival in `hull`. Unlike a count of values,
    /// this does not grow with the block, so it reaches grids that have too many optimal cells to list.
    fn by_slopes(&mut self, block: &Block, hull: &Block) -> Option<BigInt> {
        let slopes = self.slopes(&self.grid.around(hull, |_| 0.0))?;
        let offsets = hull.iter().zip(block).map(|(to, from)| (to.0 - (from.1 - 1), to.1 - from.0)).collect();
        let mut looks = 0;
        let count = self.grid.count(offsets, self.looks_each, RIVAL_BITS, |offsets| {
            // From any point of the cell to a point that the rival stands for.
            let step = |i: usize| {
                let reach = if self.grid.divisions[i].whole { 1.0 } else { 0.5 };
                Interval::new(offsets[i].0 as f64 - reach, (offsets[i].1 - 1) as f64 + reach) * self.grid.cell_width(i)
            };
            let steps: Vec<_> = (0..offsets.len()).map(step).collect();
            let change = |row: &Vec<Interval>| row.iter().zip(&steps).fold(Interval::ZERO, |sum, (&g, &s)| sum + g * s);
            let worst = slopes.iter().map(change).fold(Interval::point(f64::NEG_INFINITY), Interval::max);
            looks += 1;
            match () {
                () if worst.lo() > 0.0 => Passing::None,
                () if worst.hi() <= 0.0 => Passing::All,
                () => Passing::Unknown,
            }
        });
        self.looks_left = self.looks_left.saturating_sub(looks / 4);
        Some(count.at_most)
    }
}
