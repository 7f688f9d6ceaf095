//! Random formulas with choices and steps, against exact values on a grid that lies on their jumps.

use super::super::minimum::Minimum;
use super::super::range::{range, slopes};
use super::*;

const SHAPES: [&str; 18] = [
    "A + B",
    "A * B",
    "A - B",
    "if(A < B, C, A)",
    "if(A <= 0.5, B, C)",
    "if(A == 0.25, B, C)",
    "if(0 < A <= 1 or B != 1, C, 2)",
    "if(A > 0, B / A, C)",
    "if(A >= 0.5, sqrt(A - 0.5), B)",
    "if(A < 1, 1 / 0, B)",
    "if(x1 <= 0.25, 1 - 4 x1, 3 x1 - 0.75) + A",
    "if(2 x2 > 1, x2^2, 0.25) - A",
    "if(x1 < 0.5, x1, 2 - x1) * A",
    "sign(A)",
    "round(A)",
    "mod(A, 0.75)",
    "mod(A, B)",
    "mod(A, -1)",
];

/// The steps of the grid along each side of [−1, 1]².
const STEPS: usize = 8;

fn random_text(rng: &mut Rng, depth: u32) -> String {
    const LEAVES: [&str; 6] = ["x1", "x2", "x1", "x2", "(2 x1 + 0.5)", "0.5"];
    if depth == 0 {
        return LEAVES[rng.random_range(0..LEAVES.len())].to_owned();
    }
    let shape = SHAPES[rng.random_range(0..SHAPES.len())].to_owned();
    let text = ['A', 'B', 'C'].into_iter().fold(shape, |text, hole| text.replace(hole, &random_text(rng, depth - 1)));
    format!("({text})")
}

fn coordinate(step: usize) -> f64 {
    2.0 * step as f64 / STEPS as f64 - 1.0
}

#[test]
fn every_enclosure_holds_on_both_sides_of_a_jump() {
    let (mut rng, mut bounded_slopes, mut undefined) = (Rng::seed_from_u64(21), 0, 0);
    let exactly = |x: f64| Real::from_f64(x).unwrap();
    let overlap = |a: Interval, b: Interval| a.lo() <= b.hi() && b.lo() <= a.hi();
    for _ in 0..400 {
        let Ok(problem) = parse(&[["-1", "1"]; 2], &[random_text(&mut rng, 2)]) else { continue };
        let (formula, text) = (&problem.objectives[0], problem.objectives[0].text());
        let ends = [(); 2].map(|()| rng.random_range(0..STEPS)).map(|lo| (lo, STEPS.min(lo + rng.random_range(0..4))));
        let sides = ends.map(|(lo, hi)| Interval::new(coordinate(lo), coordinate(hi)));
        let places = (ends[0].0..=ends[0].1).flat_map(|i| (ends[1].0..=ends[1].1).map(move |k| [i, k].map(coordinate)));
        let all: Vec<_> =
            places.map(|x| (x, formula.evaluate(&x.map(exactly)).ok().map(|f| f.to_interval()))).collect();
        let points: Vec<_> = all.iter().filter_map(|(x, value)| Some((*x, (*value)?))).collect();
        undefined += all.len() - points.len();
        assert!(points.len() == all.len() || defined_values([formula], &sides).is_none(), "{text} on {sides:?}");
        let span = formula.evaluate(&sides.map(|side| Span { lo: exactly(side.lo()), hi: exactly(side.hi()) }));
        let (found, _) = modulus(formula, &sides, &[1.0; 2], 4, false);
        for &(x, value) in &points {
            assert!(overlap(value, range(formula, &sides).unwrap()), "the range of {text} on {sides:?}");
            assert!(
                span.iter().all(|span| overlap(value, span.lo.to_interval().hull(span.hi.to_interval()))),
                "the span of {text}"
            );
            let slopes = slopes(formula, &sides).unwrap().1;
            bounded_slopes += usize::from(slopes.iter().all(|slope| slope.width().is_finite()));
            for &(y, other) in points.iter().filter(|(y, _)| *y != x) {
                let by_slopes = (0..2).fold(value, |sum, i| sum + slopes[i] * Interval::point(y[i] - x[i]));
                assert!(overlap(other, by_slopes), "the slopes of {text} from {x:?} to {y:?}");
                let distance = (y[0] - x[0]).abs().max((y[1] - x[1]).abs());
                let limit = found.size * distance.powf(found.power) * (1.0 + 1e-12);
                assert!((other - value).abs().lo() <= limit, "the modulus of {text} from {x:?} to {y:?}");
            }
        }
    }
    assert!(bounded_slopes > 500 && undefined > 50, "{bounded_slopes} bounded slopes, {undefined} undefined points");
}

#[test]
fn a_choice_is_continuous_only_if_its_branches_meet() {
    let power = |text| {
        let problem = problem_on(&[["0", "1"]; 2], &[text]);
        modulus(&problem.objectives[0], &[Interval::new(0.0, 1.0); 2], &[1e-6; 2], 60, false).0.power
    };
    assert_eq!(power("if(x1 / 2 <= 0.35, 1 - x1 / 0.7, (x1 - 0.7) / 0.3) + x2"), 1.0);
    for jumping in ["if(x1 <= 0.7, 1 - x1 / 0.7, x1 - 0.699)", "if(x1 < 0.5, x1, x2)", "if(x1^2 < 0.25, x1, 0.25)"] {
        assert_eq!(power(jumping), 0.0, "{jumping}");
    }
}

#[test]
fn a_part_that_jumps_does_not_stand_for_the_values_between() {
    for part in ["if(x1 < 0.5, 0, 2)", "2 round(x1)", "1 + sign(x1 - 0.3) + x2 / 99", "mod(x1 + 2.5, 3)"] {
        let problem = problem_on(&[["0", "1"]; 2], &[&format!("({part} - 1.3)^2")]);
        let least = Minimum::within(&reduced::reduced(&problem), 0, &mut Work::new(20_000)).unwrap().to_interval();
        assert!(least.hi() > 0.05, "{part}: {least:?}");
    }
}
