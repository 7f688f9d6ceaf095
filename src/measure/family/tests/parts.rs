//! Corners, gaps and step functions, each against its definition.

use std::sync::Arc;

use super::*;
use crate::measure::Steps;
use crate::measure::corners::Corners;
use crate::measure::family::pair_front::{IntervalCorner, PairFront};

#[test]
fn the_corners_bound_exactly_the_region_that_is_not_dominated() {
    let mut rng = Rng::seed_from_u64(11);
    for m in (1..=4).flat_map(|m| [m; 12]) {
        let (mut corners, mut values, mut rows) = (Corners::new(m), Vec::new(), Vec::<Vec<u32>>::new());
        for point in 0..9 {
            rows.push((0..m).map(|_| rng.random_range(1..5)).collect());
            // Some distances are too close for their doubles to differ.
            let distance = |&x: &u32| Distance { near: f64::from(x / 2), numerator: x.into(), cuts: 0, base: 2 };
            values.extend(rows[point].iter().map(distance));
            corners.insert(&values, point as u32);
            let coordinate = |(j, &point): (usize, &u32)| rows.get(point as usize).map_or(5, |row| row[j]);
            let current = (0..corners.created()).filter(|&corner| corners.is_current(corner));
            let found: Vec<Vec<u32>> =
                current.map(|c| corners.points(c).iter().enumerate().map(coordinate).collect()).collect();
            for place in 0..5u32.pow(m as u32) {
                let z = |j: usize| place / 5u32.pow(j as u32) % 5;
                let is_dominated = rows.iter().any(|row| (0..m).all(|j| row[j] <= z(j)));
                assert_ne!(found.iter().any(|corner| (0..m).all(|j| z(j) < corner[j])), is_dominated, "{rows:?}");
            }
        }
    }
}

#[test]
fn a_gap_is_the_one_that_bisection_finds() {
    for alpha in
        [["1", "1"], ["2", "2"], ["3", "3"], ["0.5", "0.5"], ["1.2", "0.9"], ["0.3", "4"], ["1", "2"], ["2", "1"]]
    {
        let family = family(&[&["0.1", "0"], &["0.7", "0"]], &alpha);
        let (curve, exponent) = (Arc::new(PairFront::new(&family, 0, 1)), alpha.map(|a| a.parse::<Real>().unwrap()));
        for tenths in [[6, 6], [3, 3], [4, 5], [9, 1], [1, 9], [7, 4], [0, 6], [6, 0], [6, 1], [1, 7]] {
            let c = [0, 1].map(|j| Real::ratio(tenths[j], 10).pow(&exponent[j]).unwrap());
            let corner = IntervalCorner {
                distance: tenths.map(|x| f64::from(x) / 10.0),
                value: c.each_ref().map(Real::to_interval),
            };
            let ([c1, c2], [a1, a2]) = (c.each_ref().map(Real::to_f64), exponent.each_ref().map(Real::to_f64));
            let terms = |u: f64| (c1 - u.powf(a1), c2 - (0.6 - u).powf(a2));
            let (mut low, mut high) = (0.0, 0.6);
            for _ in 0..200 {
                let middle = f64::midpoint(low, high);
                *(if terms(middle).0 > terms(middle).1 { &mut low } else { &mut high }) = middle;
            }
            let expected = [low, high].map(terms).map(|(a, b)| a.min(b)).into_iter().fold(f64::MIN, f64::max);
            let (gap, in_doubles) = (curve.gap(&corner, c).unwrap(), curve.gap_interval(&corner));
            let fine = gap.enclose(64).unwrap().to_interval();
            assert!(
                in_doubles.lo() <= fine.hi()
                    && fine.lo() <= in_doubles.hi()
                    && in_doubles.hi() - in_doubles.lo() < 1e-4,
                "{alpha:?} {tenths:?}"
            );
            for end in [fine.lo(), fine.hi()] {
                assert!((end - expected).abs() < 1e-12, "{alpha:?} {tenths:?}: {fine:?}, not {expected}");
            }
        }
    }
}

#[test]
fn epsilon_follows_the_wider_of_two_gaps_that_doubles_cannot_tell_apart() {
    let family = family(&[&["0"], &["1"]], &["1", "1"]);
    let whole = 10u128.pow(30);
    let distance = |x: u128| Distance { near: x as f64 / 1e30, numerator: (2 * x).into(), cuts: 30, base: 10 };
    for middle in [whole / 2 - 2, whole / 2 + 2] {
        let (mut indicator, mut values, mut places) = (Epsilon::new(&family), Vec::new(), Vec::new());
        let mut epsilon = Real::from(1);
        for x in [0, whole, middle, whole / 4, 3 * whole / 4] {
            values.extend([distance(x), distance(whole - x)]);
            places.push(x);
            places.sort();
            epsilon = indicator.update(&values).unwrap().unwrap_or(epsilon);
            // On a straight front a gap is half the step between two points.
            let widest = places.windows(2).map(|pair| pair[1] - pair[0]).max();
            assert!(epsilon.is_same(&Real::ratio(widest.unwrap_or(2 * whole), 2 * whole)), "{places:?}");
        }
    }
}

#[test]
fn steps_hold_their_value_until_the_next() {
    let steps = |changes: &[(u64, char)]| {
        let mut steps = Steps::default();
        changes.iter().for_each(|&(t, value)| steps.push(t, value));
        steps
    };
    let (first, second) = (steps(&[(0, 'a'), (3, 'b'), (7, 'c')]), steps(&[(1, 'x'), (3, 'y'), (5, 'z')]));
    assert_eq!((0..9).filter_map(|t| first.at(t)).collect::<String>(), "aaabbbbcc");
    assert_eq!((second.at(0), second.last()), (None, Some(&'z')));
    assert_eq!(first.map(char::to_ascii_uppercase).changes(), [(0, 'A'), (3, 'B'), (7, 'C')]);
    assert_eq!(first.beside(&second, 5).collect::<Vec<_>>(), [(1, &'a', &'x'), (3, &'b', &'y'), (5, &'b', &'z')]);
}

#[test]
fn the_sampled_psi_of_three_objectives_is_the_naive_one() {
    for optima in [[0.0, 0.3, 1.0], [0.0, 0.9, 1.0], [0.1, 0.2, 0.8f64]] {
        let texts = optima.map(|o| o.to_string());
        let family = family(&[&[&texts[0]], &[&texts[1]], &[&texts[2]]], &["1"; 3]);
        let shift = |extreme: f64, x: f64| {
            optima.map(|o| (extreme - o).abs() - (x - o).abs()).into_iter().fold(f64::MIN, f64::max)
        };
        let mut rng = Rng::seed_from_u64(9);
        let samples = std::iter::repeat_with(|| rng.random()).take(300);
        let naive = samples.map(|x| optima.iter().map(|&o| shift(o, x)).fold(f64::MAX, f64::min)).fold(0.0, f64::max);
        assert!((family.sampled_psi(300, 9) - naive).abs() < 1e-12);
    }
}

#[test]
fn a_corner_just_short_of_the_end_of_the_front_has_less_than_the_full_gap() {
    // With D = 0.6 and c = (0.3, 0.9 − 2u), the terms c₁ − u and c₂ − (D − u) cross at u.
    let curve = Arc::new(PairFront::new(&family(&[&["0.1"], &["0.7"]], &["1", "1"]), 0, 1));
    let u: Real = "1e-30".parse().unwrap();
    let c = [Real::ratio(3, 10), Real::ratio(9, 10) - &u - &u];
    let corner = IntervalCorner { distance: [0.3, 0.9], value: c.each_ref().map(Real::to_interval) };
    assert!(curve.gap(&corner, c).unwrap().is_same(&(Real::ratio(3, 10) - u)));
}

#[test]
fn a_gap_is_found_from_a_start_at_which_newtons_method_overshoots() {
    for alpha in [["1/20", "1/10"], ["20", "30"], ["1/10", "9"]] {
        let curve = Arc::new(PairFront::new(&family(&[&["0"], &["1"]], &alpha), 0, 1));
        for (crossing, start) in [(1, 0.5), (99, 0.5), (1, 0.999), (99, 0.001), (50, 1e-6)] {
            // The corner lies 1/8 above the front's point at u = crossing / 100, in both objectives.
            let (gap, distance) = (Real::ratio(1, 8), [crossing, 100 - crossing].map(|u| Real::ratio(u, 100)));
            let c = [0, 1].map(|j| distance[j].pow(&alpha[j].parse().unwrap()).unwrap() + &gap);
            let corner = IntervalCorner { distance: [start, 1.0 - start], value: c.each_ref().map(Real::to_interval) };
            let error = curve.gap(&corner, c).unwrap() - gap;
            assert!(error.enclose(128).unwrap().is_below(-100), "{alpha:?} {crossing} {start}");
        }
    }
}
