//! Problems with penalties: their enclosures are right and narrow, and more work never widens one.

use super::*;
use crate::measure::enclosed::front::EnclosedFront;
use crate::measure::widest::Widest;

/// Two or three random objectives, each with the same penalty on two random constraints.
fn penalised_problems(seed: u64) -> impl Iterator<Item = Formulas> {
    let mut rng = Rng::seed_from_u64(seed);
    let problem = move |m: usize| {
        let [g, h] = [(); 2].map(|()| random_formula(&mut rng, 2));
        let penalty = format!("{} * (max(0, {g} - 0.5) + abs(min(0, 1 - {h})))", [1, 30, 1000][rng.random_range(0..3)]);
        let objectives: Vec<_> = (0..m).map(|_| format!("{} + {penalty}", random_formula(&mut rng, 2))).collect();
        parse(&SIDES, &objectives).ok()
    };
    [2, 2, 3].into_iter().cycle().filter_map(problem)
}

fn gap_at(corner: &[f64], values: &[Interval]) -> f64 {
    corner.iter().zip(values).map(|(&c, &f)| (Interval::point(c) - f).lo()).fold(f64::INFINITY, f64::min)
}

#[test]
fn the_weights_for_one_corner_bound_the_gap_of_any_other_across_kinks() {
    let (mut rng, mut near) = (Rng::seed_from_u64(4), 0);
    for problem in penalised_problems(4).take(120) {
        let mut boxes = Boxes::new(&problem, 0..problem.objectives.len());
        for _ in 0..if boxes.cells.is_empty() { 0 } else { 20 } {
            boxes.children(rng.random_range(boxes.cells.len() / 2..boxes.cells.len()), &mut 0).count();
        }
        for cell in &boxes.cells {
            let at = |k: u32| {
                let x = |side: Interval, step: u32| (side.lo() + side.width() * f64::from(step) / 4.0).min(side.hi());
                defined_values(
                    &problem.objectives,
                    &[x(cell.sides[0], k / 5), x(cell.sides[1], k % 5)].map(Interval::point),
                )
            };
            let points: Vec<_> = (0..25).filter_map(at).collect();
            let Some(last) = points.last() else { continue };
            let [first, second] = [&points[0], last].map(|values| Vec::from_iter(values.iter().map(|f| f.hi())));
            let Some(weighting) = cell.planes.weighting(&first, f64::MAX, &mut 0) else { continue };
            for corner in [&first, &second] {
                let found = points.iter().map(|values| gap_at(corner, values)).fold(f64::MIN, f64::max);
                assert!(found <= weighting.gap_at(corner), "{found} at {corner:?} on {:?} of {problem:?}", cell.sides);
                near += usize::from(weighting.gap_at(corner) - found < 0.01);
            }
        }
    }
    assert!(near > 500, "only {near} bounds are near a value");
}

#[test]
fn a_tighter_tolerance_gives_enclosures_inside_those_of_a_looser_one_even_at_the_work_limit() {
    let (mut rng, mut narrowed, mut cut_short) = (Rng::seed_from_u64(5), 0, 0);
    for problem in penalised_problems(5).take(24) {
        let (m, values) = (problem.objectives.len(), Vec::from_iter(grid(&problem).into_iter().flatten()));
        if values.is_empty() {
            continue;
        }
        let points: Vec<_> = (0..16).map(|_| &values[rng.random_range(0..values.len())]).collect();
        let work = [0, 20_000, 200_000][rng.random_range(0..3)];
        let found = [1.0, 1e-3, 1e-6, 3e-8, 1e-13].map(|tolerance| {
            let mut widest = Widest::new(EnclosedFront::new(&problem), m).with_work(work);
            for pair in points.chunks(2) {
                pair.iter().for_each(|point| widest.insert(point).unwrap());
                widest.mark(0.0);
            }
            widest.marked(tolerance, &|| Ok(())).unwrap()
        });
        for (loose, tight) in found.windows(2).flat_map(|pair| pair[0].iter().zip(&pair[1])) {
            assert!(tight.hi() <= loose.hi() && tight.lo() >= loose.lo().min(tight.hi()), "{loose:?} became {tight:?}");
            narrowed += usize::from(tight.hi() < loose.hi());
        }
        for (mark, gap) in found[4].iter().enumerate() {
            // The ε against the grid can only be too low. It is the larger of a gap and a loss.
            let so_far = &points[..2 * mark + 2];
            let shift = |a: &[Interval], y: &[Interval]| (0..m).map(|j| (a[j] - y[j]).lo()).fold(f64::MIN, f64::max);
            let least_shift = |y: &Vec<Interval>| so_far.iter().map(|a| shift(a, y)).fold(f64::MAX, f64::min);
            let least = |j: usize| values.iter().map(|y| y[j].lo()).fold(f64::MAX, f64::min);
            let loss = |j: usize| so_far.iter().map(|a| a[j].hi()).fold(f64::MAX, f64::min) - least(j);
            let ceiling = (0..m).map(loss).fold(gap.hi(), f64::max).next_up();
            assert!(values.iter().all(|y| least_shift(y) <= ceiling), "{gap:?} on {problem:?}");
            cut_short += usize::from(gap.width() > 1e-6);
        }
    }
    assert!(narrowed > 20 && cut_short > 10, "{narrowed} were narrowed, and {cut_short} cut short");
}

#[track_caller]
fn assert_extremes(sides: &[[&str; 2]], objectives: [&str; 2], penalty: &str, expected: [f64; 4]) {
    let texts = objectives.map(|text| format!("{text} + 1000 * ({penalty})"));
    let problem = parse(sides, &texts).unwrap();
    for (found, value) in extremes(&problem, &minima(&problem).unwrap()).concat().into_iter().zip(expected) {
        let error = 1e-14 * value.abs();
        assert!(
            found.lo() <= value + error && value - error <= found.hi() && found.width() < 1e-4,
            "{found:?}, {value}"
        );
    }
}

#[test]
fn minimisers_on_constraints_are_pinned_down() {
    // The disc is nearest to (3, 4) at (3, 4) / 5, and lowest at (−1, −1) / √2.
    let (root, square) = (2f64.sqrt(), [["-2", "3"]; 2]);
    let on_disc = [16.0, 1.4, 26.0 + 7.0 * root, -root];
    assert_extremes(&square, ["(x1 - 3)^2 + (x2 - 4)^2", "x1 + x2"], "max(0, x1^2 + x2^2 - 1)", on_disc);
    // Osyczka and Kundu's problem. The first objective is least at (5, 1, 5, 0, 5) with any x6, and the second at
    // (1, 1, 1, 0, 1, 0).
    assert_extremes(
        &[["0", "10"], ["0", "10"], ["1", "5"], ["0", "6"], ["1", "5"], ["0", "10"]],
        ["-(25*(x1-2)^2 + (x2-2)^2 + (x3-1)^2 + (x4-4)^2 + (x5-1)^2)", "x1^2 + x2^2 + x3^2 + x4^2 + x5^2 + x6^2"],
        "max(0, 2-x1-x2) + max(0, x1+x2-6) + max(0, x2-x1-2) + max(0, x1-3*x2-2) + max(0, (x3-3)^2+x4-4) \
         + max(0, 4-(x5-3)^2-x6)",
        [-274.0, 76.0, -42.0, 4.0],
    );
}

#[test]
fn a_tie_is_broken_along_a_coordinate_that_the_minimum_does_not_depend_on() {
    let square = [["0", "1"]; 2];
    // Each objective has a line of minimisers, with the best at an irrational point.
    let objectives = ["x1 + 1", "2 - x1 + (x2 - sin(1 + x1))^2"];
    assert_extremes(&square, objectives, "0", [1.0, 2.0, 2.0, 1.0]);
    // The first is flat from x1 = 1 / √2 on, at a level that no double attains.
    let edge = std::f64::consts::FRAC_1_SQRT_2;
    let level = 2.0 - 2.0 * std::f64::consts::LN_2;
    let objectives = ["exp(x2) - 2 * x2 + max(0, 0.5 - x1^2)", "x1 + x2"];
    assert_extremes(&square, objectives, "0", [level, edge + std::f64::consts::LN_2, 1.5, 0.0]);
}

#[test]
fn the_minimiser_that_keeps_psi_wide_is_named() {
    // The second objective is least at ±√2, which cannot be proved to tie.
    let problem = problem_on(&[["-2", "2"]], &["2 - x1", "(x1^2 - 2)^2"]);
    let unpinned = EnclosedProblem::new(&problem, 1e-6).unwrap().conflict().unwrap().unpinned.unwrap();
    assert_eq!((unpinned.minimised, unpinned.objective), (1, 0));
    assert!(unpinned.values.contains(0.6) && unpinned.values.contains(3.4), "{unpinned:?}");
}

#[test]
fn epsilon_is_narrow_when_it_is_negative_or_tiny() {
    // The ends of a line are half its length from its middle, less what they are lowered by.
    for (unit, lowered) in [("1", 0.0), ("1", 3.0), ("1e-200", 0.0), ("1e-200", 3.0)] {
        let problem = problem_on(&[["0", "1"]], &[&format!("{unit} * x1"), &format!("{unit} * (1 - x1)")]);
        let (enclosed, unit) = (EnclosedProblem::new(&problem, 1e-6).unwrap(), unit.parse::<f64>().unwrap());
        let mut epsilon = enclosed.epsilon();
        for point in [[0.0, 1.0], [1.0, 0.0]] {
            epsilon.insert(&point.map(|value| Interval::around((value - lowered) * unit))).unwrap();
        }
        let found = epsilon.signed_enclosure() / Interval::point(unit);
        assert!(found.contains(0.5 - lowered) && found.width() < 1e-6, "{found:?}");
    }
}
