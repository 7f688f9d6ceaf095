//! The ranks and the bounds, against a list of every centre.

use std::collections::BTreeMap;

use super::nested::Nested;
use super::*;
use crate::measure::enclosed::defined::defined_values;
use crate::measure::enclosed::tests::{problem_on, random_problems};
use crate::measure::enclosed::{DEFAULT_TOLERANCE, EnclosedProblem};
use crate::number::{Interval, Real};
use crate::problem::Formulas;

/// A cell, by its number along each side.
type Cell = Vec<u64>;

const RANK_LIMIT: u64 = 40;
const WORK: u64 = 12_000_000;
const UNIT: [&str; 2] = ["0", "1"];

/// Problems with the depth down to which their centres are listed.
fn cases() -> Vec<(Formulas, usize)> {
    let zdt3 = "(1 + 3*(x2 + x3 + x4)) * (1 - sqrt(x1 / (1 + 3*(x2 + x3 + x4)))) - x1 * sin(10*pi*x1)";
    let ripples = "(5 + (x2 - 0.3)^2 - cos(9*x2) + x3^2 - cos(7*x3))";
    vec![
        (problem_on(&[["-10", "10"]], &["x1^2", "(x1 - 2)^2"]), 5),
        (problem_on(&[["-1", "2"], ["-1", "1"]], &["x1^2 + 3*x2^2", "(x1 - 1)^2 + (x2 - 0.3)^2 + x1*x2"]), 6),
        // Mirror images tie, and so do cells that differ in an unused coordinate or lie on one step.
        (problem_on(&[["-1", "1"]; 2], &["(x1 - 0.7)^2 + (x2 - 0.7)^2", "(x1 + 0.7)^2 + (x2 + 0.7)^2"]), 6),
        (problem_on(&[["-2", "2"]], &["(x1^2 - 2)^2", "x1^2"]), 5),
        (problem_on(&[UNIT; 2], &["abs(x1 - 0.4)", "1 - x1"]), 5),
        (problem_on(&[UNIT], &["abs(x1 - 0.21)^1.2", "floor(4*x1) / 8 - floor(19*x1) / 19"]), 5),
        // Separate parts: a sum, one with many valleys, one that is best where it is highest, and a whole objective.
        (problem_on(&[UNIT; 4], &["x1", zdt3]), 6),
        (
            problem_on(
                &[UNIT, ["-1", "1"], ["-1", "1"]],
                &[&format!("x1 * {ripples}"), &format!("(1 - x1) * {ripples}")],
            ),
            6,
        ),
        (problem_on(&[UNIT; 3], &["x1 - sin(2*x2) * exp(x3)", "(1 - x1)^2 / (1 + sin(2*x2) * exp(x3))"]), 6),
        (problem_on(&[UNIT; 2], &["(x1 - 0.31)^2 + (x2 - x1)^2 + sin(11*x1) / 9"]), 6),
        (problem_on(&[UNIT; 3], &["x1 * x2 + x3^2", "x1 * (1 - x2) + x3^2", "1 - x1"]), 5),
    ]
}

fn grid_at(problem: &Formulas, k: u64, depth: usize) -> Vec<u64> {
    let n = problem.domain.dimension();
    (0..n).map(|i| k.pow(((depth + n - 1 - i) / n) as u32)).collect()
}

/// The values at every centre that certainly has them.
fn listed(problem: &Formulas, grid: &[u64]) -> BTreeMap<Cell, Vec<Interval>> {
    let mut centres = vec![(Cell::new(), Vec::new())];
    for (side, &cells) in problem.domain.sides().iter().zip(grid) {
        let along =
            (0..cells).map(|place| (&side.lo + side.half_width() * Real::ratio(2 * place + 1, cells)).to_interval());
        let along: Vec<_> = (0..).zip(along).collect();
        let longer = |(cell, x): &(Cell, Vec<Interval>)| {
            Vec::from_iter(along.iter().map(|&(place, at)| ([&cell[..], &[place]].concat(), [&x[..], &[at]].concat())))
        };
        centres = centres.iter().flat_map(longer).collect();
    }
    centres.into_iter().filter_map(|(cell, x)| Some((cell, defined_values(&problem.objectives, &x)?))).collect()
}

/// The other cells that are no worse than the `ranked` one, if a value counts as no worse when it is at most `margin` above.
fn naive_rank(all: &BTreeMap<Cell, Vec<Interval>>, ranked: &Cell, margin: f64) -> u64 {
    let beats = |values: &[Interval]| values.iter().zip(&all[ranked]).all(|(a, b)| a.hi() <= b.lo() + margin);
    all.iter().filter(|(cell, values)| *cell != ranked && beats(values)).count() as u64
}

/// The ranks that are certified for some of the cells of a grid.
fn certified(problem: &Formulas, grid: &[u64], cells: &[&Vec<Interval>]) -> Vec<Option<u64>> {
    ranks_in(&mut FullTree::new(problem, 3, |_| Some(grid.to_vec()), WORK), 0, cells)
}

fn ranks_in(tree: &mut FullTree, depth: u32, cells: &[&Vec<Interval>]) -> Vec<Option<u64>> {
    let cell =
        |values: &&Vec<Interval>| TreeCell { place: Vec::new(), values: values.iter().map(|f| f.hi()).collect() };
    let cells: Vec<_> = cells.iter().map(cell).collect();
    tree.ranks(&Vec::from_iter(&cells), depth, RANK_LIMIT)
}

#[test]
fn every_rank_is_that_of_a_list_of_the_centres_with_its_ties() {
    for (problem, depth) in cases() {
        for grid in [grid_at(&problem, 3, depth - 1), grid_at(&problem, 5, depth / 2)] {
            let all = listed(&problem, &grid);
            for (cell, rank) in all.keys().zip(certified(&problem, &grid, &Vec::from_iter(all.values()))) {
                let naive = Some(naive_rank(&all, cell, 1e-12)).filter(|&rank| rank <= RANK_LIMIT);
                assert_eq!(rank, naive, "cell {cell:?} of {grid:?} on {}", problem.objectives[0].text());
            }
        }
    }
}

#[test]
fn no_rank_is_too_low_on_random_formulas() {
    let mut found = 0;
    for problem in [1, 2, 3].into_iter().flat_map(|m| random_problems(20 + m as u64, 50, m)) {
        let (grid, all) = ([15, 9], listed(&problem, &[15, 9]));
        for (cell, rank) in all.keys().zip(certified(&problem, &grid, &Vec::from_iter(all.values()))) {
            assert!(rank.is_none_or(|rank| rank >= naive_rank(&all, cell, 0.0)), "cell {cell:?} of {problem:?}");
            found += usize::from(rank.is_some());
        }
    }
    assert!(found > 5_000, "only {found} ranks are bounded");
}

#[test]
fn a_part_of_many_coordinates_is_one_input() {
    let sum = (2..=30).map(|i| format!("x{i}")).collect::<Vec<_>>().join(" + ");
    let problem = problem_on(&[UNIT; 30], &["x1", &format!("(1 + {sum}) * (1 - sqrt(x1 / (1 + {sum})))")]);
    assert_eq!(Nested::new(&problem).inputs.len(), 2);
    // One step up in one of 29 coordinates: that ties with 28 cells, and loses to the cell with no step.
    let values = |x2: f64| {
        let centre = [vec![0.5 / 3.0, x2 / 81.0], vec![0.5 / 81.0; 28]].concat();
        defined_values(&problem.objectives, &Vec::from_iter(centre.into_iter().map(Interval::around))).unwrap()
    };
    let grid = [vec![3], vec![81; 29]].concat();
    assert_eq!(certified(&problem, &grid, &[&values(0.5), &values(1.5), &values(2.5)]), [Some(0), Some(29), None]);
}

#[test]
fn the_cells_that_a_part_does_not_list_are_ruled_out_on_a_fine_grid() {
    let problem =
        problem_on(&[UNIT; 2], &["x1", "(1 + 9*x2) * (1 - sqrt(x1 / (1 + 9*x2)) - x1 / (1 + 9*x2) * sin(10*pi*x1))"]);
    // The second objective falls until x1 = 0.85183, so nothing beats a cell of the lowest row just before that.
    for cells in [3u64.pow(7), 3u64.pow(12)] {
        let at = |place: u64| Interval::around((place as f64 + 0.5) / cells as f64);
        let values = |back| defined_values(&problem.objectives, &[at(cells * 8518 / 10_000 - back), at(0)]).unwrap();
        assert_eq!(certified(&problem, &[cells; 2], &[&values(1), &values(2), &values(9)]), [Some(0); 3]);
    }
}

#[test]
fn for_even_k_a_rank_counts_the_centres_of_every_depth_above() {
    for (problem, depth) in cases() {
        let levels: Vec<_> = (0..=depth).map(|depth| listed(&problem, &grid_at(&problem, 2, depth))).collect();
        let mut tree = FullTree::new(&problem, 2, |depth| Some(grid_at(&problem, 2, depth as usize)), WORK);
        let cells = Vec::from_iter(levels[depth].values());
        for (cell, rank) in cells.iter().zip(ranks_in(&mut tree, depth as u32, &cells)) {
            let beats = |other: &&Vec<Interval>| other.iter().zip(*cell).all(|(a, b)| a.hi() <= b.lo() + 1e-12);
            let naive = levels.iter().flat_map(BTreeMap::values).filter(beats).count() as u64 - 1;
            assert_eq!(rank, Some(naive).filter(|&rank| rank <= RANK_LIMIT), "{}", problem.objectives[0].text());
        }
    }
}

#[test]
fn once_the_work_runs_out_no_rank_is_claimed() {
    let problem = problem_on(&[UNIT], &["x1", "1 - x1"]);
    let all = listed(&problem, &[81]);
    let ranks =
        |work| ranks_in(&mut FullTree::new(&problem, 3, |_| Some(vec![81]), work), 0, &Vec::from_iter(all.values()));
    assert_eq!([ranks(WORK), ranks(300)], [[Some(0); 81], [None; 81]]);
}

#[test]
fn the_bounds_lie_just_above_epsilon_and_the_losses() {
    // The front is the segment from (0, 1) to (1, 0), so ε is the larger loss or half the widest gap between points.
    let enclosed = EnclosedProblem::new(&problem_on(&[UNIT], &["x1", "1 - x1"]), DEFAULT_TOLERANCE).unwrap();
    let mut points = RunningAccuracy::new(&enclosed, WORK);
    for (x, truth) in [(0.25, [0.75, 0.25, 0.75]), (0.875, [0.3125, 0.25, 0.125]), (0.5, [0.25, 0.25, 0.125])] {
        points.insert(&[x, 1.0 - x]);
        let Accuracy { epsilon, loss } = points.bounds();
        for (bound, truth) in [epsilon, loss[0], loss[1]].into_iter().zip(truth) {
            assert!((1.001 * truth..1.01 * truth).contains(&bound), "{bound} for {truth}");
        }
    }
}
