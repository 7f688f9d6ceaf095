use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::*;
use crate::number::{Rational, rational};
use crate::problem::Distance;

mod parts;

fn family(optima: &[&[&str]], alpha: &[&str]) -> Family {
    let numbers = |texts: &[&str]| texts.iter().map(|text| rational::parse(text).unwrap()).collect();
    Family::new(optima.iter().map(|optimum| numbers(optimum)).collect(), numbers(alpha)).unwrap()
}

/// Distances in the unit of a family whose optima are tenths, from a point given in thousandths.
fn distances(family: &Family, point: &[i32]) -> Vec<Distance> {
    let row = family.optima().iter().map(|optimum| {
        let gap = |(x, o): (&i32, &Rational)| num_traits::Signed::abs(&(rational::ratio(*x, 1000) - o));
        let distance = point.iter().zip(optimum).map(gap).max().unwrap();
        let numerator = (&distance * family.unit() * num_bigint::BigInt::from(1000)).to_integer().into_parts().1;
        Distance { near: Real::from(distance).to_f64(), numerator, cuts: 3, base: 10 }
    });
    row.collect()
}

#[test]
fn epsilon_agrees_with_a_dense_grid_for_any_number_of_objectives() {
    let mut rng = Rng::seed_from_u64(6);
    for round in 0..120 {
        let (n, m) = (1 + round % 5 / 4, 1 + round % 4);
        let optima = (0..m).map(|_| (0..n).map(|_| rational::ratio(rng.random_range(0..=10), 10)).collect()).collect();
        let exponents = if round % 3 == 0 { &[10, 20][..] } else { &[5, 9, 10, 12, 20, 30] };
        let alpha: Vec<i32> = (0..m).map(|_| exponents[rng.random_range(0..exponents.len())]).collect();
        let family = Family::new(optima, alpha.iter().map(|&tenths| rational::ratio(tenths, 10)).collect()).unwrap();
        let optima: Vec<Vec<f64>> =
            family.optima().iter().map(|o| o.iter().map(|x| Real::from(x.clone()).to_f64()).collect()).collect();
        let at = |x: &[f64]| -> Vec<f64> {
            let distance = |o: &Vec<f64>| o.iter().zip(x).map(|(o, x)| (o - x).abs()).fold(0.0, f64::max);
            optima.iter().zip(&alpha).map(|(o, &tenths)| distance(o).powf(f64::from(tenths) / 10.0)).collect()
        };
        let steps: u32 = if n == 1 { 20_000 } else { 200 };
        let place = |i: u32| [i % (steps + 1), i / (steps + 1)].map(|index| f64::from(index) / f64::from(steps));
        let grid: Vec<_> = (0..(steps + 1).pow(n as u32)).map(|i| at(&place(i)[..n])).collect();
        let half_step = 0.5 / f64::from(steps);
        let slack = alpha
            .iter()
            .map(|&tenths| f64::from(tenths) / 10.0)
            .map(|a| if a < 1.0 { half_step.powf(a) } else { a * half_step });
        let slack = slack.fold(0.0, f64::max) + 1e-9;
        let (mut indicator, mut values, mut shifts, mut epsilon) =
            (Epsilon::new(&family), Vec::new(), vec![f64::MAX; grid.len()], f64::NAN);
        for _ in 0..14 {
            let coarseness = [1, 100][round % 2];
            let point: Vec<i32> = (0..n).map(|_| rng.random_range(0..=1000 / coarseness) * coarseness).collect();
            values.extend(distances(&family, &point));
            epsilon = indicator.update(&values).unwrap().map_or(epsilon, |changed| changed.to_f64());
            let a = at(&point.iter().map(|&x| f64::from(x) / 1000.0).collect::<Vec<_>>());
            for (shift, b) in shifts.iter_mut().zip(&grid) {
                *shift = shift.min(a.iter().zip(b).map(|(a, b)| a - b).fold(f64::MIN, f64::max));
            }
            let sampled = shifts.iter().copied().fold(0.0, f64::max);
            assert!(sampled - 1e-7 <= epsilon && epsilon <= sampled + slack, "{family:?}: {epsilon} against {sampled}");
        }
    }
}

#[test]
fn psi_has_its_closed_forms() {
    let psi = |optima: &[&[&str]], alpha: &[&str]| family(optima, alpha).psi().unwrap();
    let is = |value: Real, expected: Real| assert_eq!(value.compare(&expected), Some(std::cmp::Ordering::Equal));
    is(psi(&[&["0.2"], &["0.8"]], &["1", "1"]), Real::ratio(3, 10));
    is(psi(&[&["0", "0.5"], &["1", "0"]], &["2", "2"]), Real::ratio(3, 4));
    is(psi(&[&["0.3"], &["0.3"]], &["1.2", "0.9"]), 0.into());
    is(psi(&[&["0.3"]], &["1.2"]), 0.into());
    is(psi(&[&["0"], &["0.5"], &["1"]], &["1", "1", "1"]), Real::ratio(1, 4));
    // 1 − u = 1 − (1 − u)² at u = (3 − √5) / 2.
    let golden = (Real::from(5).sqrt().unwrap() - Real::from(1)) * Real::ratio(1, 2);
    assert_eq!(format!("{:.200}", psi(&[&["0"], &["1"]], &["1", "2"])), format!("{golden:.200}"));
}

#[test]
fn the_sampled_psi_is_the_naive_one_and_never_too_high() {
    let family = family(&[&["0.2", "0.1"], &["0.7", "0.4"]], &["1.2", "0.9"]);
    let mut rng = Rng::seed_from_u64(9);
    let shift = |_| {
        let (x, y): (f64, f64) = (rng.random(), rng.random());
        let f = [(x - 0.2).abs().max((y - 0.1).abs()).powf(1.2), (x - 0.7).abs().max((y - 0.4).abs()).powf(0.9)];
        f64::min(f64::max(-f[0], 0.5f64.powf(0.9) - f[1]), f64::max(0.5f64.powf(1.2) - f[0], -f[1]))
    };
    let naive = (0..5000).map(shift).fold(0.0, f64::max);
    assert!((family.sampled_psi(5000, 9) - naive).abs() < 1e-12 && naive < family.psi().unwrap().to_f64());
}
