//! Minima, extremes, Ψ and gaps of problems whose answers are known in closed form.

use std::f64::consts::{E, LN_2, PI, SQRT_2};

use super::*;

#[track_caller]
fn assert_encloses(found: Interval, expected: f64, widest: f64) {
    let error = 2.0 * f64::EPSILON * expected.abs();
    assert!(found.lo() <= expected + error && expected - error <= found.hi(), "{found:?} does not hold {expected}");
    assert!(found.width() <= widest, "{found:?} is too wide");
}

#[test]
fn a_minimum_is_enclosed_and_is_exact_at_a_simple_point() {
    for (sides, objectives, least, is_exact) in [
        (&[["-1", "2"]][..], &["(x1 - 1/3)^2 + 5"][..], 5.0, true),
        (&[["1/3", "2"], ["-1", "0.7"]], &["x1 - x2"], 1.0 / 3.0 - 0.7, true),
        (&[["0", "1"]], &["cos(pi * x1 / 2)"], 0.0, true),
        (&[["-7", "-2"], ["3", "9"]], &["abs(x1 + 4.25) + (x2 - 3.5)^2 - 2"], -2.0, true),
        (&[["0", "3"]], &["exp(x1) - 2 * x1"], 2.0 - 2.0 * LN_2, false),
        (&[["0.1", "2"]], &["x1 * ln(x1)"], -1.0 / E, false),
        (&[["-2", "2"], ["0", "3"]], &["x1^4 - x1^2 + x2^2 - 2 * x2"], -1.25, false),
        (&[["0", "7"]], &["sin(x1) + cos(x1)"], -SQRT_2, false),
        (&[["0", "1"]], &["x1", "sqrt(x1 - 0.001)"], 0.001, false),
        (&[["0", "1"]], &["-x1", "sqrt(0.7 - x1)"], -0.7, false),
    ] {
        let minimum = minima(&problem_on(sides, objectives)).unwrap().remove(0);
        assert_encloses(minimum.to_interval(), least, 1e-9);
        assert_eq!(minimum.is_exact(), is_exact, "{objectives:?}");
        assert_encloses(minimum.loss(&7.into()).to_interval(), 7.0 - least, 1e-9);
    }
    assert!(minima(&problem_on(&[["0", "1"]], &["ln(x1)"])).is_err());
}

#[test]
fn the_loss_of_a_value_within_the_enclosure_of_the_minimum_spans_from_zero() {
    let mut minimum = minima(&problem_on(&[["0", "1"]], &["x1"])).unwrap().remove(0);
    (minimum.lo, minimum.hi) = (1.into(), 3.into());
    assert_eq!(
        [2, 7].map(|value| minimum.loss(&value.into()).to_interval()),
        [(0.0, 1.0), (4.0, 6.0)].map(|(lo, hi)| Interval::new(lo, hi))
    );
}

#[test]
fn extremes_and_psi_are_enclosed() {
    type Case<'a> = (&'a [[&'a str; 2]], &'a [&'a str], &'a [f64], f64);
    let cases: [Case; 6] = [
        (&[["-3", "5"]], &["x1^2", "(x1 - 2)^2"], &[0.0, 4.0, 4.0, 0.0], 3.0),
        (&[["0", "1"]], &["max(0, x1 - 0.5)", "1 - x1"], &[0.0, 0.5, 0.5, 0.0], 0.25),
        (&[["0", "1"], ["0", "1"]], &["x1 - 3", "x2^2 - x1 - x2"], &[-3.0, -0.25, -2.0, -1.25], 0.5),
        (&[["0", "1"]], &["(x1 - 0.3)^2", "abs(x1 - 0.3) + 1"], &[0.0, 1.0, 0.0, 1.0], 0.0),
        // The minimisers are π/4 and ln 2, and no point is proved to attain either.
        (
            &[["0", "1"]],
            &["abs(x1 - pi/4)", "abs(x1 - ln(2))"],
            &[0.0, PI / 4.0 - LN_2, PI / 4.0 - LN_2, 0.0],
            PI / 8.0 - LN_2 / 2.0,
        ),
        (
            &[["0", "1"], ["0", "1"]],
            &["x1 * x2", "x1 * (1 - x2)", "1 - x1"],
            &[0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0],
            2.0 / 3.0,
        ),
    ];
    for (sides, objectives, values, conflict) in cases {
        let problem = problem_on(sides, objectives);
        let minima = minima(&problem).unwrap();
        let extremes = extremes(&problem, &minima);
        assert_eq!(extremes.concat().len(), values.len());
        extremes.concat().into_iter().zip(values).for_each(|(found, value)| assert_encloses(found, *value, 1e-4));
        let psi = Conflict::new(&problem, &minima, extremes, 1e-4).unwrap().psi;
        assert_encloses(psi.unwrap().to_interval(), conflict, 1e-4);
    }
}

#[test]
fn a_minimiser_that_is_irrational_in_two_coordinates_is_located() {
    // The third objective is least where both coordinates are the root of 1 + sin(3πx) + 3πx cos(3πx) near 0.86.
    let third = "3 * x3 + 3 - x1 * (1 + sin(3*pi*x1)) - x2 * (1 + sin(3*pi*x2))";
    let enclosed =
        EnclosedProblem::new(&problem_on(&[["0", "1"], ["0", "1"], ["1", "10"]], &["x1", "x2", third]), 1e-6).unwrap();
    let Conflict { extremes, psi, .. } = enclosed.conflict().unwrap();
    for found in [extremes[1][0], extremes[2][0], extremes[2][1], psi.unwrap().to_interval()] {
        assert_encloses(found, 0.8594008566447239, 1e-6);
    }
}

#[test]
fn minimisers_that_cannot_be_proved_to_tie_are_all_covered() {
    let problem = problem_on(&[["-2", "2"]], &["(x1^2 - 2)^2", "2 - x1"]);
    let second = extremes(&problem, &minima(&problem).unwrap())[0][1];
    assert!(second.contains(2.0 - SQRT_2) && second.contains(2.0 + SQRT_2) && second.width() < 2.83, "{second:?}");
}

#[test]
fn the_gaps_of_a_run_are_enclosed_to_the_tolerance() {
    // On f = (x², (1 − x)²), the gap between the points a < b is at u = (b² + 1 − (1 − a)²) / 2.
    let problem = problem_on(&[["-1", "3"], ["-1", "2"]], &["x1^2 + x2^2", "(1 - x1)^2 + x2^2"]);
    for tolerance in [1e-2, 1e-5, 1e-9] {
        let enclosed = EnclosedProblem::new(&problem, tolerance).unwrap();
        let (mut epsilon, mut places) = (enclosed.epsilon(), Vec::new());
        for x in [0.0, 1.0, 0.25, 0.75, 0.5, 0.375, 0.625f64] {
            epsilon.insert(&[x * x, (1.0 - x) * (1.0 - x)].map(Interval::point)).unwrap();
            places.push(x);
            places.sort_by(f64::total_cmp);
            let gap = |pair: &[f64]| {
                let (a, b) = (pair[0], pair[1]);
                b * b - ((b * b + 1.0 - (1.0 - a) * (1.0 - a)) / 2.0).powi(2)
            };
            // The first point alone has the loss 1.
            let expected = places.windows(2).map(gap).reduce(f64::max).unwrap_or(1.0);
            assert!(epsilon.is_at_most(expected * 1.3) && !epsilon.is_at_most(expected - 1e-12));
            assert_encloses(epsilon.enclosure(), expected, tolerance);
        }
    }
}

#[test]
fn a_search_that_is_cut_short_still_encloses_the_gap() {
    let problem =
        problem_on(&[["-1", "3"], ["-1", "2"], ["-2", "1"]], &["x1^2 + x2^2 + x3^2", "(1 - x1)^2 + x2^2 + x3^2"]);
    let mut boxes = Boxes::new(&problem, 0..2);
    for (limit, reached) in [(0, false), (5000, false), (WORK_LIMIT, true)] {
        let gap = boxes.gap(&[0.25, 1.0], Interval::ALL, |lower| lower + 1e-7, &mut Work::new(limit));
        assert_encloses(gap.value, 0.25 - 1.0 / 64.0, if reached { 1e-7 } else { f64::INFINITY });
        assert_eq!(gap.value.width() <= 1e-7, reached);
    }
}

#[test]
fn cancellation_is_undone_before_a_value_is_taken_in_doubles() {
    let large: Real = "1e12".parse().unwrap();
    assert_encloses(tight(&((Real::pi() + &large) - &large)), PI, 1e-15);
}
