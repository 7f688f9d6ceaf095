//! Each rule of the boxes and of the other arithmetics, where a slip would make an enclosure too narrow.

use super::*;
use crate::measure::enclosed::relaxation::{Planes, weighted_bound};

/// One formula for each rule. None is defined only in part on the sides of [`boxes`].
const RULES: [&str; 26] = [
    "x1 + x2",
    "x1 - x2",
    "x1 * x2",
    "x1 / x2",
    "3 / (x2 - 5)",
    "x1^2",
    "x1^3",
    "x2^-2",
    "(x2 - 5)^-1",
    "x2^1.5",
    "abs(x1)^0.6",
    "abs(x1)^0.5 + x2",
    "sqrt(abs(x1)^0.5)",
    "x2^x1",
    "3^x1",
    "min(x1, x2 / 4)",
    "max(3 * x1, x2)",
    "min(4 * x1 - 9, x2)",
    "max(x1, 5 * x2 + 2)",
    "floor(3 * x1)",
    "sqrt(x2)",
    "exp(x1)",
    "ln(x2)",
    "sin(4 * x1)",
    "cos(2 * x1 + x2)",
    "atan(x1 - x2)",
];

fn boxes() -> impl Iterator<Item = [[&'static str; 2]; 2]> {
    let firsts = [["-1", "1.5"], ["-0.75", "-0.5"], ["0.25", "0.5"], ["1.125", "1.25"]];
    firsts.into_iter().flat_map(|first| [["0.125", "2"], ["0.25", "0.5"], ["3", "3.25"]].map(|second| [first, second]))
}

fn sides_interval(problem: &Formulas) -> Vec<Interval> {
    problem.domain.enclosure()
}

/// A grid that takes in the corners of the box.
fn lattice(sides: &[Interval], steps: u32) -> Vec<[f64; 2]> {
    let at = |i: usize, step: u32| {
        (sides[i].lo() + (sides[i].hi() - sides[i].lo()) * f64::from(step) / f64::from(steps)).min(sides[i].hi())
    };
    (0..=steps).flat_map(|a| (0..=steps).map(move |b| [at(0, a), at(1, b)])).collect()
}

#[test]
fn a_span_is_the_range_of_a_formula_that_uses_each_variable_once() {
    for (sides, text) in boxes().flat_map(|sides| RULES.map(|text| (sides, text))) {
        let problem = problem_on(&sides, &[text]);
        let spans: Vec<_> =
            problem.domain.sides().iter().map(|s| Span { lo: s.lo.clone(), hi: s.hi.clone() }).collect();
        let span = problem.objectives[0].evaluate(&spans).unwrap();
        let values =
            lattice(&sides_interval(&problem), 40).into_iter().map(|x| problem.objectives[0].evaluate(&x).unwrap());
        let range = values.map(Interval::point).reduce(Interval::hull).unwrap();
        for excess in [range.lo() - span.lo.to_f64(), span.hi.to_f64() - range.hi()] {
            assert!((-1e-12..0.01).contains(&excess), "{text} on {sides:?}: {:?} to {:?}", span.lo, span.hi);
        }
    }
    let across = [Span { lo: (-1).into(), hi: 2.into() }; 1];
    let from_zero = [Span { lo: 0.into(), hi: 2.into() }; 1];
    for (text, span) in
        [("1 / x1", &across), ("x1^-1", &across), ("x1^-2", &across), ("x1^x1", &across), ("x1^x1", &from_zero)]
    {
        assert!(problem_on(&[["-1", "2"]], &[text]).objectives[0].evaluate(span).is_err(), "{text}");
    }
}

#[test]
fn a_modulus_bounds_every_change_and_is_not_far_above_the_largest() {
    for (sides, text) in boxes().flat_map(|sides| RULES.map(|text| (sides, text))) {
        let problem = problem_on(&sides, &[text]);
        let (formula, domain, reach) = (&problem.objectives[0], sides_interval(&problem), [0.0625, 0.03125]);
        let largest = |scale: f64| {
            let change = |x: [f64; 2], signs: [f64; 2]| {
                let y = [0, 1].map(|i| (x[i] + scale * reach[i] * signs[i]).clamp(domain[i].lo(), domain[i].hi()));
                (formula.evaluate(&x).unwrap() - formula.evaluate(&y).unwrap()).abs()
            };
            let changes = |x| [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]].map(|signs| change(x, signs));
            lattice(&domain, 10).into_iter().flat_map(changes).fold(0.0, f64::max)
        };
        let changes = [1.0, 0.25, 1e-4].map(|scale| (scale, largest(scale)));
        for cuts in [0, 12] {
            let ((found, total), (at_reach, _)) =
                (modulus(formula, &domain, &reach, cuts, false), modulus(formula, &domain, &reach, cuts, true));
            let case = format!("{text} on {sides:?}: {found:?} {at_reach:?} beside {changes:?}");
            assert!(total && changes[0].1 <= at_reach.size + 1e-12, "{case}");
            assert!(
                changes.iter().all(|(scale, change)| *change <= found.size * scale.powf(found.power) + 1e-12),
                "{case}"
            );
            assert!(cuts == 0 || at_reach.size <= 2.5 * changes[0].1 + 1e-12, "{case}");
        }
    }
}

#[test]
fn a_pole_has_no_modulus_and_a_jump_keeps_its_height() {
    let found = |text: &str| {
        let problem = problem_on(&[["-1", "1.5"]], &[text]);
        modulus(&problem.objectives[0], &sides_interval(&problem), &[0.01], 8, false)
    };
    for text in ["1 / x1", "x1^-1", "x1^-2", "abs(x1)^-0.5", "ln(x1)", "ln(abs(x1))"] {
        assert!(matches!(found(text), (modulus, false) if modulus.size.is_infinite()), "{text}");
    }
    for (text, height) in
        [("atan(1 / x1)", 3.1), ("atan(x1^-1)", 3.1), ("x1 + 2 * floor(x1)", 2.0), ("floor(x1)^x1", 0.99)]
    {
        let (modulus, _) = found(text);
        assert!(modulus.size >= height && modulus.power == 0.0, "{text}: {modulus:?}");
    }
}

#[test]
fn a_formula_is_defined_on_a_box_only_if_it_is_at_every_point() {
    let sides = [(1.0, 2.0), (0.0, 2.0), (-1.0, 2.0), (-2.0, 0.0), (-2.0, -1.0)].map(|(lo, hi)| Interval::new(lo, hi));
    for (text, expected) in [
        ("1 / x1", "+---+"),
        ("sqrt(x1)", "++---"),
        ("ln(x1)", "+----"),
        ("x1^0.5", "++---"),
        ("x1^-0.5", "+----"),
        ("x1^2", "+++++"),
        ("x1^-1", "+---+"),
        ("x1^(x1 + 2)", "++---"),
        ("x1^(x1 - 1)", "+----"),
        ("log2(x1)", "+----"),
    ] {
        let problem = problem_on(&[["-2", "2"]], &[text]);
        let sign = |side| if defined_values(&problem.objectives, &[side]).is_some() { '+' } else { '-' };
        assert_eq!(String::from_iter(sides.map(sign)), expected, "{text}");
    }
}

#[test]
fn every_cell_encloses_its_values_and_gaps_and_has_a_witness_in_the_domain() {
    for (index, pair) in RULES.windows(2).enumerate() {
        let problem = problem_on(&[["-1/3", "1.3"], ["0.1", "2"]], &[pair[0], &format!("-({})", pair[index % 2])]);
        let mut boxes = Boxes::new(&problem, 0..2);
        for cell in 0..20 {
            if cell < boxes.cells.len() {
                boxes.children(cell, &mut 0).count();
            }
        }
        for cell in &boxes.cells {
            let at = |x: [f64; 2]| defined_values(&problem.objectives, &x.map(Interval::point)).unwrap();
            let points: Vec<_> = lattice(&cell.sides, 4).into_iter().map(at).collect();
            let corner = [points[7][0].hi() + 0.02, points[7][1].hi() + 0.01];
            let planes = cell.planes.gap(&corner, f64::MAX);
            for point in &points {
                assert!((0..2).all(|j| point[j].compare(cell.values[j]).is_none_or(|order| order.is_eq())), "{pair:?}");
                assert!(f64::min(corner[0] - point[0].hi(), corner[1] - point[1].hi()) <= planes + 1e-15, "{pair:?}");
            }
        }
    }
}

#[test]
fn no_witness_seems_better_than_an_end_of_the_domain_that_is_not_a_double() {
    for sevenths in 1..7 {
        let problem = problem_on(&[[&format!("{sevenths}/7"), &format!("{sevenths}/7 + 1")]], &["x1", "-x1"]);
        let side = &problem.domain.sides()[0];
        for (j, least) in [side.lo.clone(), -&side.hi].iter().enumerate() {
            assert_eq!(Boxes::new(&problem, [j]).cells[0].witness.as_ref().unwrap()[0].hi(), least.to_interval().hi());
        }
    }
}

#[test]
fn planes_give_the_largest_gap_that_their_slopes_allow() {
    let mut rng = Rng::seed_from_u64(3);
    let (sides, centre) = ([Interval::new(1.0, 5.0), Interval::new(-4.0, 2.0)], [3.0, -1.0]);
    for (m, spread) in [2, 3, 4].into_iter().flat_map(|m| [0.0, 0.0, 0.05].repeat(6).into_iter().map(move |d| (m, d))) {
        let mut draw = || rng.random_range(-1.0..1.0);
        let rows: Vec<[f64; 4]> = (0..m).map(|_| [draw(), draw(), draw(), 9.0 + draw()]).collect();
        let mut planes = Planes::default();
        for [value, slopes @ .., _] in &rows {
            let slopes = slopes.map(|slope| Interval::new(slope - spread, slope + spread));
            planes.push(Some(Interval::point(*value)), &slopes, &sides, &centre.map(Interval::point));
        }
        // Each objective may lie below its plane by the spread in its slopes, over the half-widths 2 and 3.
        let gap = |x: [f64; 2]| {
            let term = |[value, a, b, c]: &[f64; 4]| c - value - a * (x[0] - centre[0]) - b * (x[1] - centre[1]);
            rows.iter().map(term).fold(f64::MAX, f64::min) + 5.0 * spread
        };
        let largest = lattice(&sides, 150).into_iter().map(gap).fold(f64::MIN, f64::max);
        let corner: Vec<f64> = rows.iter().map(|row| row[3]).collect();
        let found = planes.gap(&corner, 99.0);
        assert!((-1e-12..0.04).contains(&(found - largest)), "{rows:?}: {found}, not {largest}");
        assert_eq!(planes.gap(&corner, largest - 1.0), largest - 1.0);
    }
}

#[test]
fn poor_weights_give_a_poor_bound_and_never_a_wrong_one() {
    let rows: [(f64, &[f64]); 2] = [(1.0, &[2.0]), (3.0, &[-2.0])];
    let weights = [[0.25, 0.25], [1.0, -0.5], [f64::NAN, 3.0], [4.0, f64::INFINITY], [0.0, -1.0]];
    assert_eq!(weights.map(|weights| weighted_bound(&rows, 2, &weights)), [2.0, 3.0, 5.0, 3.0, f64::INFINITY]);
    // As a constraint the second row adds to the sum, but not to the weight.
    assert_eq!(
        weights.map(|weights| weighted_bound(&rows, 1, &weights)),
        [4.0, 3.0, f64::INFINITY, 3.0, f64::INFINITY]
    );
}

#[test]
fn a_count_takes_centres_or_whole_cells_and_never_drops_a_block() {
    let problem = problem_on(&[["1", "3"], ["-1", "4"]], &["abs(x1 - 2.02)", "abs(x1 - 2) + abs(x2)"]);
    let count = |j: usize, cells: [u64; 2], whole: bool, level: f64| {
        count_below(&problem.objectives[j], &problem.domain, &cells.map(|cells| Division { cells, whole }), level)
            .at_most
    };
    // The cells are 0.1 wide: the centres 1.95, 2.05 and 2.15 are within 0.14, and the cell up to 1.9 reaches in.
    assert_eq!([false, true].map(|whole| count(0, [20, 7], whole, 0.14)), [21.into(), 28.into()]);
    // The diamond has the area 1/2, in a box of area 10. The work runs out long before its edge is resolved.
    let (found, cells) = (count(1, [1 << 30; 2], false, 0.5), (1u64 << 60) / 20);
    assert!(found > cells.into() && found < (cells + cells / 20).into(), "{found}");
}
