//! A reduced problem has the values of the original: none is lost, and none is added.

use super::*;
use crate::measure::enclosed::reduced::reduced;

const UNIT: [[&str; 2]; 4] = [["0", "1"]; 4];

#[test]
fn a_part_becomes_a_coordinate_only_if_it_is_separate_continuous_and_defined() {
    let cases: [(&[&str], &[[f64; 2]]); 14] = [
        (&["x1", "(1 + x2 + x3 + x4) * (1 - x1 / (x4 + x3 + 1 + x2))"], &[[0.0, 1.0], [0.0, 3.0]]),
        (&["x1 + x2^2 - x3 + x4", "x3 - x1^2 - (x4 + x2^2)"], &[[0.0, 1.0], [-1.0, 2.0]]),
        (&["x1 + x2 + x3", "x1^2 + x2 - x3"], &[[0.0, 1.0]; 3]),
        (&["x1 + x2 + x3", "x1^2 * x2 * x3"], &[[0.0, 1.0]; 3]),
        (&["x1 + x2 + x3", "x1^2 + x2 + x3", "x3"], &[[0.0, 1.0]; 3]),
        (&["x1 + x2 + x2 + x3", "x1^2 + x2 + x3"], &[[0.0, 1.0]; 3]),
        (&["(x2 + 1) * x1 * (x3 + 1)", "(1 + x3) * (1 + x2) * (1 - x1)"], &[[1.0, 4.0], [0.0, 1.0]]),
        (&["x1", "max(x2, 1 - x1, 2 * x3)"], &[[0.0, 1.0], [0.0, 2.0]]),
        (&["x1", "x2 - x1 - x2^2 + x3 - x3^2"], &[[0.0, 1.0], [0.0, 0.5]]),
        (&["x1", "x1 + floor(x2 + x3) + x4"], &[[0.0, 1.0], [0.0, 2.0], [0.0, 1.0]]),
        (&["x1", "x1 + atan(1 / (x2 - 0.5))"], &[[0.0, 1.0]; 2]),
        (&["x1", "x1 + sqrt(x2 - x3)"], &[[0.0, 1.0], [-1.0, 1.0]]),
        (&["sin(pi * x3)", "cos(pi * x3)"], &[[0.0, 1.0]]),
        (&["x1", "x1 + 0 * x2"], &[[0.0, 1.0]; 2]),
    ];
    for (objectives, expected) in cases {
        let reduced = reduced(&problem_on(&UNIT, objectives));
        let sorted = |mut sides: Vec<[f64; 2]>| {
            sides.sort_by(|a, b| a.partial_cmp(b).unwrap());
            sides
        };
        let found = reduced.domain.sides().iter().map(|side| [side.lo.to_f64(), side.hi.to_f64()]).collect();
        assert_eq!(sorted(found), sorted(expected.to_vec()), "{objectives:?}");
    }
}

#[test]
fn a_range_with_an_irrational_end_still_breaks_ties() {
    // The first objective is least at ln 2, whatever x2 is.
    let problem = problem_on(&UNIT, &["exp(x1) - 2 * x1", "x2 + x3 - (exp(x1) - 2 * x1)"]);
    let (enclosed, least) = (EnclosedProblem::new(&problem, 1e-6).unwrap(), 2.0 - 2.0 * std::f64::consts::LN_2);
    let psi = enclosed.conflict().unwrap().psi.unwrap().to_interval();
    assert!(psi.contains((1.0 - least) / 2.0) && psi.width() < 1e-6, "{psi:?}");
    assert!(!enclosed.minima[0].is_exact() && enclosed.minima[0].to_interval().contains(least));
}

#[test]
fn random_problems_keep_their_gaps() {
    const SHAPES: [[&str; 2]; 6] = [
        ["x3 + P", "Q - x3 - P"],
        ["P - Q + x3", "Q + x3^2 - P"],
        ["P + x3 + Q", "P - x3 - Q"],
        ["P * x3 * Q", "Q * (1 - x3) * P"],
        ["min(P, x3, Q)", "-min(Q, P, 1 - x3)"],
        ["R * x3", "sin(R) - x3"],
    ];
    let (mut rng, mut smaller, mut narrow) = (Rng::seed_from_u64(11), 0, 0);
    for shape in SHAPES.repeat(20) {
        let [p, q, r] = [(); 3].map(|()| random_formula(&mut rng, 2));
        let (p, q) = (p.replace("x2", "x1"), q.replace("x1", "x2"));
        let texts = shape.map(|text| text.replace('P', &p).replace('Q', &q).replace('R', &r));
        let Ok(problem) = parse(&[SIDES[0], SIDES[1], ["0", "1"]], &texts) else { continue };
        let (reduced, corner) = (reduced(&problem), [(); 2].map(|()| rng.random_range(-1.0..1.0)));
        let [before, after] = [&problem, &reduced].map(|problem| {
            Boxes::new(problem, 0..2).gap(&corner, Interval::ALL, |lower| lower + 1e-5, &mut Work::new(200_000)).value
        });
        assert!(before.lo() <= after.hi() && after.lo() <= before.hi(), "{texts:?}: {before:?} became {after:?}");
        smaller += usize::from(reduced.domain.dimension() < 3);
        narrow += usize::from(before.hull(after).width() < 1e-4);
    }
    assert!(smaller > 50 && narrow > 60, "only {smaller} were reduced, and {narrow} compared closely");
}
