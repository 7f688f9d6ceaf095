//! Intervals of doubles, on grids that hold every sign, the underflow and the overflow.

use std::f64::consts::{FRAC_PI_2, PI};

use super::*;

const SIZES: [f64; 10] = [0.0, 5e-324, 1.1e-160, 1e-280, 0.1, 1.0, 2.0, 3.7, 1e170, f64::MAX];

fn signed(sizes: &[f64]) -> Vec<f64> {
    sizes.iter().flat_map(|&size| [-size, size]).collect()
}

/// Every interval between two of `ends`, with those of `ends` that are finite and lie in it.
fn ranges(ends: &[f64]) -> Vec<(Interval, Vec<f64>)> {
    let members = |lo, hi| ends.iter().copied().filter(|x| x.is_finite() && lo <= *x && *x <= hi).collect::<Vec<_>>();
    let all = ends.iter().flat_map(|&lo| {
        ends.iter().filter(move |&&hi| lo <= hi).map(move |&hi| (Interval::new(lo, hi), members(lo, hi)))
    });
    all.filter(|(_, members)| !members.is_empty()).collect()
}

fn assert_holds(range: Interval, value: &Rational) {
    let side = |end: f64| Rational::from_float(end).map_or(end.total_cmp(&0.0), |end| rational::compare(&end, value));
    assert!(side(range.lo()).is_le() && side(range.hi()).is_ge(), "{range:?} misses {value}");
}

fn covers(outer: Interval, inner: Interval) -> bool {
    outer.lo() <= inner.lo() && inner.hi() <= outer.hi()
}

#[test]
fn operations_on_points_round_outward() {
    let exact = |x: f64| Rational::from_float(x).unwrap();
    for a in signed(&SIZES) {
        let x = Interval::point(a);
        for b in signed(&SIZES) {
            let y = Interval::point(b);
            assert_holds(x + y, &rational::add(&exact(a), &exact(b)));
            assert_holds(x * y, &rational::mul(&exact(a), &exact(b)));
            if b != 0.0 {
                assert_holds(x / y, &rational::mul(&exact(a), &exact(b).recip()));
            }
        }
    }
    for a in SIZES.into_iter().chain([1e-323, 1.5e-323, 3e-310, 7e-305]) {
        let root = Interval::point(a).sqrt().unwrap();
        assert!(exact(root.lo()).pow(2) <= exact(a) && exact(a) <= exact(root.hi()).pow(2), "√{a:e}");
    }
}

#[test]
fn results_that_are_doubles_stay_points() {
    let at = Interval::point;
    let found = [at(0.0) * at(1e-300), at(3.0) / at(-4.0), at(0.0) / at(3.0), at(2.25).sqrt().unwrap(), at(0.0).exp()];
    assert_eq!(found, [0.0, -0.75, 0.0, 1.5, 1.0].map(at));
    assert_eq!([at(1.0).ln().unwrap(), at(0.0).sin(), at(0.0).cos(), at(0.0).atan()], [0.0, 0.0, 1.0, 0.0].map(at));
    let powers = [(-2.0, -3.0), (-3.0, 0.0), (0.0, 0.5), (1.0, 0.3)].map(|(x, y)| at(x).pow(at(y)).unwrap());
    assert_eq!(powers, [-0.125, 1.0, 0.0, 1.0].map(at));
}

#[test]
fn operations_on_ranges_cover_those_on_their_members() {
    let ranges = ranges(&signed(&[0.0, 1e-300, 0.5, 1.0, 3.0, f64::INFINITY]));
    type Operation = fn(Interval, Interval) -> Result<Interval, Fault>;
    let operations: [Operation; 5] =
        [|x, y| Ok(x + y), |x, y| Ok(x - y), |x, y| Ok(x * y), Interval::checked_div, Interval::pow];
    for (x, xs) in &ranges {
        for (y, ys) in &ranges {
            for (index, operation) in operations.iter().enumerate() {
                let whole = operation(*x, *y);
                for (&a, &b) in xs.iter().flat_map(|a| ys.iter().map(move |b| (a, b))) {
                    let plain = [a + b, a - b, a * b, a / b, a.powf(b)][index];
                    let is_covered = whole.is_ok_and(|whole| whole.lo() <= plain && plain <= whole.hi());
                    assert!(is_covered || !plain.is_finite(), "operation {index} of {a} in {x:?}, {b} in {y:?}");
                }
            }
        }
    }
}

#[test]
fn a_comparison_of_ranges_holds_for_all_their_members() {
    let ranges = ranges(&[-1.0, 0.0, 1.0, 2.0]);
    for (x, xs) in &ranges {
        assert!([-1.0, 0.0, 1.0, 2.0].iter().all(|value| x.contains(*value) == xs.contains(value)));
        for (y, ys) in &ranges {
            let mut orders: Vec<_> = xs.iter().flat_map(|a| ys.iter().map(|b| a.total_cmp(b))).collect();
            orders.dedup();
            assert_eq!(x.compare(*y), (orders.len() == 1).then_some(orders[0]), "{x:?} {y:?}");
        }
    }
}

#[test]
fn the_margin_for_library_functions_is_four_units_or_a_little_more() {
    for near in signed(&[0.0, 5e-324, 2e-308, 1.0, 1.999, 1e300]) {
        let step =
            |count| (0..count).fold(Interval::point(near), |x, _| Interval::new(x.lo().next_down(), x.hi().next_up()));
        assert!(covers(Interval::around(near), step(4)) && covers(step(32), Interval::around(near)), "{near:e}");
    }
}

#[test]
fn waves_reach_their_crests_and_no_further() {
    let ends: Vec<f64> = (-16..=16).map(|i| f64::from(i) * FRAC_PI_2 / 2.0).chain([-4.0, 0.3, 3.0, PI + 0.1]).collect();
    for (x, members) in ranges(&ends) {
        for (found, wave) in [(x.sin(), f64::sin as fn(f64) -> f64), (x.cos(), f64::cos)] {
            let image = members.iter().map(|&a| Interval::point(wave(a))).reduce(Interval::hull).unwrap();
            assert!(
                covers(found, image) && found.hi() - found.lo() < image.hi() - image.lo() + 1e-9,
                "{x:?}: {found:?}"
            );
        }
    }
    for far in signed(&[1e15, 4e15, 1e17, 1e300]) {
        assert!(Interval::point(far).sin().contains(far.sin()) && Interval::point(far).cos().contains(far.cos()));
    }
}

#[test]
fn a_range_wholly_outside_a_domain_is_a_fault() {
    let negative = Interval::new(-2.0, -1.0);
    assert_eq!([negative.sqrt(), negative.ln(), Interval::ZERO.ln()], [Err(Fault::Undefined); 3]);
    assert_eq!(negative.pow(Interval::new(0.25, 0.75)), Err(Fault::Undefined));
    assert_eq!(Interval::ONE.checked_div(Interval::ZERO), Err(Fault::DivisionByZero));
    assert_eq!(Interval::new(-1.0, 4.0).sqrt(), Ok(Interval::new(0.0, 2.0)));
}

#[test]
fn rationals_are_enclosed_at_every_size() {
    let mut rng = Rng::seed_from_u64(5);
    let near_doubles = [52, 53, 54, 64, 65].into_iter().flat_map(|bits| [-1, 0, 1].map(|step| (1i128 << bits) + step));
    let mantissas = near_doubles.flat_map(|top| [top, -top]).map(rational::integer);
    for mantissa in mantissas.chain((0..30).map(|_| random_rational(&mut rng))).filter(|value| !value.is_zero()) {
        let size = mantissa.numer().bits() as i32 - mantissa.denom().bits() as i32;
        for power in [-6000, 0, size, 6000].into_iter().chain(-1078..-1071).chain(-1025..-1019).chain(1021..1027) {
            let value = rational::mul(&mantissa, &rational::integer(2).pow(power - size));
            assert_holds(Real::from(value.clone()).to_interval(), &value);
        }
    }
}

#[test]
fn a_value_just_below_the_least_normal_double_is_not_equal_to_it() {
    let least = power("2", "-1022");
    let below = &least - power("2", "-1075");
    assert_eq!(hidden(below.as_rational().unwrap()).compare(&least), Some(Less));
}
