//! How many cells of a grid have small values, or values that the front does not beat.

use num_bigint::BigInt;

use super::boxes::Boxes;
use super::defined::defined_values;
use super::grid::{Block, Count, Division, Grid, Passing};
use super::problem::EnclosedProblem;
use super::range::range;
use super::work::Work;
use crate::formula::Formula;
use crate::number::Interval;
use crate::problem::{Domain, Formulas};

/// The work of one count, in operations of the formulas.
pub(super) const COUNT_WORK: usize = 1_000_000;
/// The work of looking for points that beat the cells of one count, in the units of [`Work`].
pub(super) const BEATING_WORK: u64 = 200_000;
/// A count goes on until the cells in doubt are one in 2^this.
const COUNT_BITS: u32 = 10;

/// The values of each formula on the box, or `None` if some formula has none.
pub(super) fn ranges(formulas: &[Formula], sides: &[Interval]) -> Option<Vec<Interval>> {
    formulas.iter().map(|formula| range(formula, sides)).collect()
}

/// Tests whether each formula is defined and at most its level, of which there is an enclosure.
pub(super) fn at_most(grid: &Grid, block: &Block, formulas: &[Formula], levels: &[Interval]) -> Passing {
    let (sides, mut all) = (grid.points(block), true);
    for (formula, level) in formulas.iter().zip(levels) {
        let Some(values) = range(formula, &sides).filter(|values| values.lo() <= level.hi()) else {
            return Passing::None;
        };
        all &= values.hi() <= level.lo();
    }
    if all && defined_values(formulas, &sides).is_some() { Passing::All } else { Passing::Unknown }
}

/// The cells in which `formula` is at most `level`. A whole cell is certain only if all of its points are.
pub(crate) fn count_below(formula: &Formula, domain: &Domain, divisions: &[Division], level: f64) -> Count {
    let formulas = std::slice::from_ref(formula);
    let grid = Grid::new(domain, divisions, formulas);
    let test = |block: &Block| at_most(&grid, block, formulas, &[Interval::point(level)]);
    grid.count(grid.all(), COUNT_WORK / grid.cost, COUNT_BITS, test)
}

/// At least the number of cells for which no point of the front is below f − `omega` in every objective.
pub(crate) fn count_unbeaten(
    problem: &Formulas,
    enclosed: &EnclosedProblem,
    divisions: &[Division],
    omega: &[f64],
) -> BigInt {
    let grid = Grid::new(&problem.domain, divisions, &problem.objectives);
    let (mut boxes, mut work) = (Boxes::new(&enclosed.reduced, 0..omega.len()), Work::new(BEATING_WORK));
    let test = |block: &Block| {
        let Some(values) = ranges(&problem.objectives, &grid.points(block)) else { return Passing::None };
        let lowered: Vec<_> = values.iter().zip(omega).map(|(&f, &omega)| f - Interval::new(0.0, omega)).collect();
        let highest: Vec<_> = values.iter().zip(omega).map(|(f, omega)| f.hi() - omega).collect();
        match () {
            () if boxes.beats(&Vec::from_iter(lowered.iter().map(|f| f.lo())), &mut work) => Passing::None,
            // A block that is taken whole too soon only raises the count.
            () if highest.iter().all(|f| f.is_finite()) && !boxes.beats(&highest, &mut work) => Passing::All,
            () => Passing::Unknown,
        }
    };
    grid.count(grid.all(), COUNT_WORK / (grid.cost + 200), 5, test).at_most
}
