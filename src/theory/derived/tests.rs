//! Each count against a list of every cell.

use super::*;
use crate::measure::enclosed::tests::problem_on;
use crate::search::Split;

type Case = (&'static [[&'static str; 2]], &'static [&'static str], u32);

const SCHAFFER: Case = (&[["-10", "10"]], &["x1^2", "(x1 - 2)^2"], 5);
/// Each with the depth down to which its cells are listed.
const CASES: [Case; 6] = [
    SCHAFFER,
    (&[["0", "1"]], &["abs(x1 - 0.21)^1.2", "floor(4*x1) / 8 - x1"], 4),
    (&[["-1", "2"], ["-1", "1"]], &["x1^2 + x2^2", "(x1 - 1)^2 + (x2 - 0.3)^2"], 5),
    (&[["0", "1"], ["0", "1"]], &["x1", "(1 + 9*x2) * (1 - sqrt(x1 / (1 + 9*x2))) - x1 * sin(10*pi*x1)"], 5),
    (&[["0", "1"], ["0", "1"]], &["x1 * x2", "x1 * (1 - x2)", "1 - x1"], 4),
    (&[["0", "1"], ["0", "1"]], &["abs(x1 - 0.4)", "1 - x1"], 4),
];

fn derivation((sides, objectives, _): Case, k: u32) -> Derivation {
    Derivation::new(&problem_on(sides, objectives), Partition::new(k, sides.len(), Split::One).unwrap()).unwrap()
}

/// For each cell, a lattice that takes in its corners, with the centre first. A point is f(x) followed by x.
fn cells(derived: &Derivation, depth: u32) -> Vec<Vec<Vec<f64>>> {
    let mut cells = vec![vec![Vec::<f64>::new()]];
    for (i, side) in derived.problem.domain.sides().iter().enumerate() {
        let (parts, lo, hi) = (derived.partition.k.pow(derived.partition.cuts(depth, i)), &side.lo, &side.hi);
        let at = |place: f64| lo.to_f64() + (hi - lo).to_f64() * place / f64::from(parts);
        let extend = |cell: &Vec<Vec<f64>>, part: u32| {
            let places = [0.5, 0.0, 0.25, 0.75, 1.0].map(|share| at(f64::from(part) + share));
            cell.iter().flat_map(|x| places.map(|place| [x, &[place][..]].concat())).collect()
        };
        cells = cells.iter().flat_map(|cell| (0..parts).map(move |part| extend(cell, part))).collect();
    }
    let values =
        |x: &Vec<f64>| derived.problem.objectives.iter().map(|f| f.evaluate(x).unwrap()).chain(x.clone()).collect();
    cells.iter().map(|cell| cell.iter().map(values).collect()).collect()
}

fn is_below(a: &[f64], b: &[f64], margin: f64) -> bool {
    a.iter().zip(b).all(|(a, b)| a + margin <= *b)
}

#[test]
fn every_count_agrees_with_a_list_of_the_cells() {
    for (case, k) in CASES.into_iter().flat_map(|case| [(case, 2), (case, 3)]) {
        let (derived, m) = (derivation(case, k), case.1.len());
        let dense = cells(&derived, case.2 + 1).concat();
        let values: Vec<f64> = dense.iter().flat_map(|point| &point[..m]).copied().collect();
        let front: Vec<_> = crate::measure::dominance::filter(&values, m).into_iter().map(|row| &dense[row]).collect();
        for depth in 0..=case.2 {
            let (cells, name) = (cells(&derived, depth), format!("{:?} with K = {k} at depth {depth}", case.1));
            let count =
                |test: &dyn Fn(&[f64]) -> bool| BigInt::from(cells.iter().filter(|cell| test(&cell[0])).count());
            let is_optimal = |cell: &&Vec<Vec<f64>>| {
                let within = |x: &[f64]| {
                    [1.0, -1.0]
                        .map(|sign| cell.iter().any(|y| x.iter().zip(&y[m..]).all(|(x, y)| sign * (x - y) >= 0.0)))
                };
                front.iter().any(|point| within(&point[m..]) == [true; 2])
            };
            let rivals = cells.iter().filter(is_optimal).map(|cell| {
                let upper: Vec<f64> = (0..m).map(|j| cell.iter().map(|y| y[j]).fold(f64::MIN, f64::max)).collect();
                count(&|centre| is_below(centre, &upper, 1e-12))
            });
            let (listed, found) = (rivals.max().unwrap(), derived.rival_count(depth).unwrap());
            assert!(listed <= found && found <= cells.len().into(), "{name}: {found} rivals, not {listed}");
            assert!(found <= &listed + 2, "{name}: {found} rivals, not {listed}");

            let omega: Vec<Real> = (0..m).map(|j| derived.omega(j, &depth.into()).unwrap()).collect();
            let unbeaten = |margin: f64| {
                count(&|centre| {
                    let corner: Vec<f64> = centre.iter().zip(&omega).map(|(f, omega)| f - omega.to_f64()).collect();
                    !front.iter().any(|y| is_below(y, &corner, margin))
                })
            };
            let found = derived.unbeaten_count(depth, &omega).unwrap();
            assert!(unbeaten(-0.02) <= found && found <= unbeaten(1e-9) * 9 / 8, "{name}: {found} unbeaten");

            let least = front.iter().map(|y| y[0]).fold(f64::MAX, f64::min);
            let delta = Real::from_f64(0.0313 + least).unwrap();
            let listed = count(&|centre| centre[0] <= 0.0313 + least);
            assert_eq!(derived.near_optimal_count(0, depth, &delta).unwrap(), listed, "{name}");
            assert_eq!(derived.near_optimal_at_least(0, depth, &delta).unwrap(), listed, "{name}");
        }
    }
}

#[test]
fn deep_counts_stay_small_up_to_the_horizon_and_valid_past_it() {
    let derived = derivation(SCHAFFER, 3);
    for depth in [6, 15, 28] {
        assert!(derived.rival_count(depth).unwrap() <= 2.into(), "at depth {depth}");
    }
    for depth in [31, 65, 2000] {
        // x² ≤ 1/400 on one part in 200 of the domain.
        let (cells, delta) = (BigInt::from(3).pow(depth), Real::ratio(1, 400));
        let (low, high) =
            (derived.near_optimal_at_least(0, depth, &delta), derived.near_optimal_count(0, depth, &delta));
        assert!((&cells / 300..=&cells / 200).contains(&low.unwrap()));
        assert!((&cells / 200..=&cells / 140).contains(&high.unwrap()));
        assert!((1.into()..=&cells / 3u64.pow(27)).contains(&derived.rival_count(depth).unwrap()));
        // The front is the image of a tenth of the domain.
        let unbeaten = derived.unbeaten_count(depth, &[Real::ratio(1, 1_000_000), Real::ratio(1, 1_000_000)]).unwrap();
        assert!((&cells / 10..=&cells / 9).contains(&unbeaten), "at depth {depth}");
    }
}

#[test]
fn a_delta_that_no_centre_meets_has_the_count_zero() {
    let derived = derivation((&[["0", "1"]], &["abs(x1 - 0.3)"], 0), 3);
    // At depth 2 the nearest centre is 5/18, at the distance 1/45.
    let counts =
        [Real::ratio(1, 46), Real::ratio(1, 45)].map(|delta| derived.near_optimal_count(0, 2, &delta).unwrap());
    assert_eq!(counts, [0.into(), 1.into()]);
}

#[test]
fn omega_of_a_plane_covers_its_cells_closely_at_every_depth() {
    for (n, scale) in [(2, "1"), (3, "1e30"), (13, "1")] {
        let sum: Vec<_> = (1..=n).map(|i| format!("x{i}")).collect();
        let problem = problem_on(&vec![["0", "1"]; n], &[&format!("{scale} * ({})", sum.join(" + "))]);
        let derived = Derivation::new(&problem, Partition::new(1001, n, Split::One).unwrap()).unwrap();
        for depth in 0..(derived.horizon + 3) * n as u32 {
            let half_widths = (0..n).map(|i| Real::ratio(1, derived.partition.cells_along(depth, i) * 2));
            let truth =
                half_widths.fold(Real::from(0), |sum, half_width| sum + half_width) * scale.parse::<Real>().unwrap();
            let excess = derived.omega(0, &depth.into()).unwrap().checked_div(&truth).unwrap().to_f64();
            // With many coordinates, ω stays the same throughout a round.
            assert!((1.0..if n > 12 { 13.0 } else { 1.01 }).contains(&excess), "n = {n} at depth {depth}: {excess}");
        }
    }
}

#[test]
fn cells_that_are_finer_than_the_grid_are_still_counted() {
    // Past the horizon, δ reaches ten cells to each side.
    let line = derivation((&[["0", "1"]], &["abs(x1 - 0.3)"], 0), 3);
    for depth in [31, 35] {
        let delta = Real::ratio(10, BigInt::from(3).pow(depth));
        assert!(line.near_optimal_count(0, depth, &delta).unwrap() >= 20.into(), "at depth {depth}");
    }
    // Below the depth of the front's grid, the cell of the minimiser is unbeaten.
    let cube = derivation((&[["0", "1"]; 3], &["abs(x1 - 0.3) + abs(x2 - 0.3) + abs(x3 - 0.3)"], 0), 3);
    assert!(cube.unbeaten_count(90, &[cube.omega(0, &90.into()).unwrap()]).unwrap() >= 1.into());
}
