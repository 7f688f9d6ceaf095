//! The ranks, the followed cells and the bounds, against a list of every centre of a depth.

use super::*;
use crate::measure::enclosed::DEFAULT_TOLERANCE;
use crate::measure::enclosed::tests::{problem_on, random_problems};
use crate::number::Real;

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

/// The other cells that are no worse than `own`, if a value counts as no worse when it is at most `margin` above.
fn naive_rank(all: &BTreeMap<Cell, Vec<Interval>>, own: &Cell, margin: f64) -> u64 {
    let beats = |values: &[Interval]| values.iter().zip(&all[own]).all(|(a, b)| a.hi() <= b.lo() + margin);
    all.iter().filter(|(cell, values)| *cell != own && beats(values)).count() as u64
}

/// The ranks that are certified for some of the cells of a grid.
fn certified(problem: &Formulas, grid: &[u64], cells: &[&Vec<Interval>]) -> Vec<Option<u64>> {
    let (nested, mut work) = (Nested::new(problem), Work::new(CHAINS_WORK));
    let centres = Centres::new(problem, &nested, grid, &mut KnownAxes::default(), &mut work);
    let highs: Vec<Vec<f64>> = cells.iter().map(|values| values.iter().map(|value| value.hi()).collect()).collect();
    centres.ranks(&Vec::from_iter(highs.iter().map(Vec::as_slice)), RANK_LIMIT, &mut work).unwrap()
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
fn the_bounds_hold_for_the_children_of_cells_that_have_their_ranks() {
    for (problem, deepest) in cases() {
        let (name, m) = (problem.objectives[0].text(), problem.objectives.len());
        let enclosed = EnclosedProblem::new(&problem, DEFAULT_TOLERANCE).unwrap();
        let dense: Vec<f64> =
            listed(&problem, &grid_at(&problem, 4, deepest)).values().flatten().map(|f| f.hi()).collect();
        let front: Vec<_> = filter(&dense, m).into_iter().map(|row| &dense[row * m..][..m]).collect();
        let (mut followed, mut evaluated) = (Followed::anchored(&problem), Vec::new());
        for depth in 0..=deepest {
            let (grid, parents, above) = (grid_at(&problem, 3, depth), followed.cells.clone(), followed.grid.clone());
            followed.deepen(&problem, &enclosed, Some(grid.clone()));
            let all = listed(&problem, &grid);
            let parent = |cell: &Cell| Vec::from_iter((0..cell.len()).map(|i| cell[i] / (grid[i] / above[i])));
            let children: Vec<_> = all.keys().filter(|cell| parents.contains(&parent(cell))).collect();
            let low = children.iter().filter(|cell| naive_rank(&all, cell, 1e-12) <= followed.ranks[depth]);
            assert_eq!(followed.cells, low.map(|&cell| cell.clone()).collect::<Vec<_>>(), "{name} at depth {depth}");

            evaluated.extend(children.iter().map(|&cell| all[cell].clone()));
            let miss = |y: &[f64], j: std::ops::Range<usize>| {
                let of = |point: &Vec<Interval>| j.clone().map(|j| point[j].lo() - y[j]).fold(f64::MIN, f64::max);
                evaluated.iter().map(of).fold(f64::INFINITY, f64::min)
            };
            let worst = |j: std::ops::Range<usize>| front.iter().map(|y| miss(y, j.clone())).fold(0.0, f64::max);
            let Reached { epsilon, loss } = &followed.reached[depth];
            assert!(worst(0..m) <= *epsilon, "{name} at depth {depth}");
            assert!((0..m).all(|j| worst(j..j + 1) <= loss[j]), "{name} at depth {depth}");
            assert!(depth > 1 || *epsilon <= 1.5 * worst(0..m) + 0.3, "{name} at depth {depth}: {epsilon}");
        }
        assert!(followed.reached.is_sorted_by(|a, b| a.epsilon >= b.epsilon && a.loss >= b.loss), "{name}");
    }
}

#[test]
fn an_anchor_keeps_a_narrow_valley_that_coarse_centres_miss() {
    let valley = "(x1 - 0.8)^2 - 2 * exp(-(200 * (x1 - 0.11))^2)";
    let problem = problem_on(&[UNIT], &[valley]);
    let (enclosed, mut followed) =
        (EnclosedProblem::new(&problem, DEFAULT_TOLERANCE).unwrap(), Followed::anchored(&problem));
    (0..=10).for_each(|depth| followed.deepen(&problem, &enclosed, Some(grid_at(&problem, 3, depth))));
    assert_eq!(followed.ranks[..3], [0, 2, 8]);
    assert!(followed.reached[10].epsilon < 1e-4);
}
