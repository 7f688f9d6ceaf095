//! Random formulas, with kinks, jumps, poles and gaps in their domains, against values on a grid.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::boxes::Boxes;
use super::extremes::extremes;
use super::minimum::minima;
use super::span::Span;
use super::work::{WORK_LIMIT, Work};
use super::*;
use crate::Result;
use crate::formula::{Slope, Snippet};
use crate::number::{Interval, Real};
use crate::problem::{Domain, Formulas, Side};

mod anytime;
mod known;
mod parts;
mod piecewise;
mod reduction;

const SIDES: [[&str; 2]; 2] = [["-1", "1.5"], ["0.1", "2"]];
const CELLS: usize = 40;

fn random_formula(rng: &mut Rng, depth: u32) -> String {
    const LEAVES: [&str; 7] = ["x1", "x2", "x1", "x2", "(x1 - 0.3)", "0.7", "2"];
    const SHAPES: [&str; 22] = [
        "A + B",
        "A - B",
        "A + B",
        "A * B",
        "A * B",
        "A / B",
        "A / (1 + B^2)",
        "min(A, B)",
        "max(A, B)",
        "A^2",
        "A^3",
        "abs(A)^0.6",
        "A^1.5",
        "2^sin(A)",
        "sqrt(A)",
        "floor(A)",
        "sin(3*A)",
        "cos(pi*A)",
        "atan(A)",
        "ln(1 + abs(A))",
        "exp(-A^2)",
        "tanh(A)",
    ];
    if depth == 0 {
        return LEAVES[rng.random_range(0..LEAVES.len())].to_owned();
    }
    let shape = SHAPES[rng.random_range(0..SHAPES.len())];
    let [a, b] = [(); 2].map(|()| random_formula(rng, depth - 1));
    format!("({})", shape.replace('A', &a).replace('B', &b))
}

fn parse(sides: &[[&str; 2]], objectives: &[impl AsRef<str>]) -> Result<Formulas> {
    let side = |ends: &[&str; 2]| Side::parse(Snippet::new("lo", ends[0]), Snippet::new("hi", ends[1])).unwrap();
    let objectives = objectives.iter().map(|text| Snippet::new("objective", text.as_ref())).collect();
    Formulas::parse(Domain::new(sides.iter().map(side).collect()).unwrap(), objectives, false)
}

pub fn problem_on(sides: &[[&str; 2]], objectives: &[&str]) -> Formulas {
    parse(sides, objectives).unwrap()
}

pub fn random_problems(seed: u64, count: usize, m: usize) -> impl Iterator<Item = Formulas> {
    let mut rng = Rng::seed_from_u64(seed);
    std::iter::repeat_with(move || parse(&SIDES, &(0..m).map(|_| random_formula(&mut rng, 3)).collect::<Vec<_>>()))
        .flatten()
        .take(count)
}

/// The values at the centre of each cell of a grid, where they are certainly defined.
fn grid(problem: &Formulas) -> Vec<Option<Vec<Interval>>> {
    let at = |i: usize, index: usize| {
        let side = &problem.domain.sides()[i];
        (&side.lo + side.half_width() * Real::ratio(2 * index + 1, CELLS)).to_interval()
    };
    let axes = [0, 1].map(|i| (0..CELLS).map(|index| at(i, index)).collect::<Vec<_>>());
    (0..CELLS * CELLS).map(|k| defined_values(&problem.objectives, &[axes[0][k / CELLS], axes[1][k % CELLS]])).collect()
}

#[test]
fn a_gradient_has_the_slopes_of_one_coordinate_at_a_time() {
    let sides = [Interval::new(0.4, 0.7), Interval::new(1.1, 1.2)];
    for problem in random_problems(5, 500, 1) {
        let formula = &problem.objectives[0];
        let found = range::slopes(formula, &sides);
        for i in 0..2 {
            let x = [0, 1].map(|k| if k == i { Slope::variable(sides[k]) } else { Slope::fixed(sides[k]) });
            let Some(((value, slopes), alone)) = found.as_ref().zip(formula.evaluate(&x).ok()) else { continue };
            let is_near = |a: f64, b: f64| a == b || (a - b).abs() <= 1e-9 * (1.0 + a.abs());
            assert_eq!(*value, alone.value, "{}", formula.text());
            assert!(
                is_near(slopes[i].lo(), alone.slope.lo()) && is_near(slopes[i].hi(), alone.slope.hi()),
                "{}",
                formula.text()
            );
        }
    }
}

#[test]
fn no_point_has_a_larger_gap_than_the_enclosure() {
    let mut narrow = 0;
    for (m, problem) in [1, 2, 3].into_iter().flat_map(|m| random_problems(m as u64, 100, m).map(move |p| (m, p))) {
        let points: Vec<_> = grid(&problem).into_iter().flatten().collect();
        let Some(middle) = points.get(points.len() / 3) else { continue };
        let corner: Vec<f64> = middle.iter().map(|value| value.hi().min(1e3) + 0.1).collect();
        let gap = Boxes::new(&problem, 0..m).gap(&corner, Interval::ALL, |lower| lower + 1e-5, &mut Work::new(400_000));
        let at = |point: &Vec<Interval>| (0..m).map(|j| corner[j] - point[j].hi()).fold(f64::INFINITY, f64::min);
        let found = points.iter().map(at).fold(f64::NEG_INFINITY, f64::max);
        assert!(found.next_down() <= gap.value.hi(), "{found} beats {:?} on {problem:?}", gap.value);
        narrow += usize::from(gap.value.width() <= 2e-5);
    }
    assert!(narrow > 180, "only {narrow} enclosures reached the goal");
}

#[test]
fn exact_spans_moduli_and_counts_bound_the_values_on_a_grid() {
    let mut finite = 0;
    for problem in random_problems(7, 200, 1) {
        let (formula, sides) = (&problem.objectives[0], problem.domain.sides());
        let values: Vec<Option<Interval>> = grid(&problem).into_iter().map(|row| Some(row?[0])).collect();
        let spans: Vec<_> = sides.iter().map(|side| Span { lo: side.lo.clone(), hi: side.hi.clone() }).collect();
        if let Ok(Span { lo, hi }) = formula.evaluate(&spans) {
            let inside = |value: &Interval| lo.to_interval().lo() <= value.hi() && value.lo() <= hi.to_interval().hi();
            assert!(values.iter().flatten().all(inside), "the span of {}", formula.text());
        }
        let domain: Vec<_> = sides.iter().map(|side| side.lo.to_interval().hull(side.hi.to_interval())).collect();
        let reach: Vec<_> = domain.iter().map(|&side| side.width() * 4.001 / CELLS as f64).collect();
        let (found, _) = modulus(formula, &domain, &reach, 100, false);
        finite += usize::from(found.size.is_finite());
        for (k, steps) in
            (0..values.len()).flat_map(|k| [(k, 1), (k, 4)]).filter(|(k, steps)| k % CELLS + steps < CELLS)
        {
            let limit = found.size * (steps as f64 / 4.0).powf(found.power);
            for other in [k + steps, k + steps * CELLS, k + steps * (CELLS + 1)] {
                let change =
                    values[k].zip(values.get(other).copied().flatten()).map_or(0.0, |(a, b)| (a - b).abs().lo());
                assert!(change <= limit, "{} changes by {change}, past {found:?}", formula.text());
            }
        }
        let level = values.iter().flatten().nth(300).map_or(0.0, |value| value.hi() + 0.01);
        let count = count_below(formula, &problem.domain, &[Division { cells: CELLS as u64, whole: false }; 2], level);
        let Count { at_least, at_most: count, .. } = count;
        let certain = values.iter().flatten().filter(|value| value.hi() <= level).count();
        let possible = values.iter().filter(|value| value.is_none_or(|value| value.lo() <= level + 1e-9)).count();
        assert!(at_least <= possible.into() && count >= certain.into(), "the count of {}", formula.text());
        assert!(count <= (possible + 1).into() || formula.text().contains("floor"), "the count of {}", formula.text());
    }
    assert!(finite > 120, "only {finite} moduli are finite");
}
