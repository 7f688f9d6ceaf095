use std::cmp::Ordering::{Equal, Greater, Less};

use num_bigint::BigInt;
use num_traits::Zero;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;

use super::Rounding::{Down, Nearest, Up};
use super::*;

mod algebra;
mod arb;
mod enclosures;
mod intervals;
mod printing;

fn real(text: &str) -> Real {
    text.parse().unwrap()
}

fn power(base: &str, exponent: &str) -> Real {
    real(base).pow(&real(exponent)).unwrap()
}

/// The same value, known only through its enclosures.
fn hidden(value: &Rational) -> Real {
    let exact = Real::from(value.clone());
    Real::from_fn(exact.to_interval(), move |bits| exact.enclose(bits))
}

fn ends(x: &Enclosure) -> (Rational, Rational) {
    let unit = rational::integer(2).pow(i32::try_from(&x.exponent).unwrap());
    (&unit * &x.lo, &unit * &x.hi)
}

fn assert_contains(x: &Enclosure, value: &Rational) {
    let (lo, hi) = ends(x);
    assert!(lo <= *value && *value <= hi, "{value} is outside {x:?}");
}

fn random_rational(rng: &mut Rng) -> Rational {
    let mut part = || BigInt::from(rng.random::<i128>() >> rng.random_range(0..128));
    let (top, bottom) = (part(), part());
    Rational::new(top, if bottom.is_zero() { 1.into() } else { bottom })
}

#[test]
fn decimals_are_read_as_typed() {
    for (text, top, bottom) in
        [("0.21", 21, 100), ("-1e-3", -1, 1000), ("−.5E+001", -5, 1), ("1/3", 1, 3), ("1_000.", 1000, 1)]
    {
        assert_eq!(rational::parse(text).unwrap(), rational::ratio(top, bottom));
    }
    for text in ["", ".", "e5", "1e", "--1", "+-1", "1.2.3", "nan", "inf", "1/0", "1e2001", "0x10", "1,5", "_1", "1 2"]
    {
        assert!(rational::parse(text).is_err(), "{text}");
    }
    for text in ["0.21", "-0.005", "1/3", "7", "-22/7"] {
        assert_eq!(rational::exact_text(&rational::parse(text).unwrap()), text);
    }
}

#[test]
fn fast_rationals_agree_with_num_rational() {
    let mut rng = Rng::seed_from_u64(1);
    for _ in 0..3000 {
        let (a, mut b) = (random_rational(&mut rng), random_rational(&mut rng));
        if rng.random_bool(0.2) {
            b = b.floor();
        }
        assert_eq!(rational::add(&a, &b).into_raw(), (&a + &b).into_raw());
        assert_eq!(rational::mul(&a, &b).into_raw(), (&a * &b).into_raw());
        assert_eq!(rational::compare(&a, &b), a.cmp(&b));
        assert_eq!(rational::floor(&a), a.floor().to_integer());
    }
}

#[test]
fn enclosure_arithmetic_contains_the_exact_result_and_is_tight() {
    let mut rng = Rng::seed_from_u64(2);
    for _ in 0..1500 {
        let (a, b, bits) = (random_rational(&mut rng), random_rational(&mut rng), rng.random_range(4..90));
        let (x, y) = (Enclosure::from_rational(&a, bits), Enclosure::from_rational(&b, bits));
        assert_contains(&x.add(&y, bits), &(&a + &b));
        assert_contains(&x.sub(&y, bits), &(&a - &b));
        assert_contains(&x.mul(&y, bits), &(&a * &b));
        assert_contains(&x.powi(5, bits), &a.pow(5));
        assert_contains(&x.max(&y, bits), (&a).max(&b));
        assert_contains(&x.hull(&y, bits), &a);
        assert_contains(&x.hull(&y, bits), &b);
        assert_contains(&x.meet(&Enclosure::from_rational(&a, 200), bits), &a);
        assert!(x.mul(&y, bits).is_accurate(bits.saturating_sub(6)) || bits < 8);
        match x.recip(bits) {
            Some(reciprocal) => assert_contains(&reciprocal, &a.recip()),
            None => assert!(a.is_zero()),
        }
    }
}

#[test]
fn coarse_functions_contain_fine_ones() {
    let mut rng = Rng::seed_from_u64(3);
    type Function = fn(&Enclosure, u64) -> Option<Enclosure>;
    let functions: [Function; 5] = [Enclosure::exp, Enclosure::ln, Enclosure::sin, Enclosure::cos, Enclosure::atan];
    for round in 0..1500 {
        let value = rational::ratio(rng.random_range(-90_000..90_000), rng.random_range(300..9000));
        let (function, bits) = (functions[round % 5], rng.random_range(8..100));
        let blurred = Enclosure::from_rational(&value, [4, 30, 200][round % 3]);
        let Some(coarse) = function(&blurred, bits) else {
            assert!(round % 5 == 1 && value <= Rational::zero());
            continue;
        };
        let (lo, hi) = ends(&function(&Enclosure::from_rational(&value, 400), 300).unwrap());
        assert_contains(&coarse, &lo);
        assert_contains(&coarse, &hi);
    }
}

#[test]
fn double_intervals_contain_the_true_value() {
    let mut rng = Rng::seed_from_u64(4);
    let mut draw = || {
        let scale = [0.0, 1e-310, 1e-160, 1e-3, 1.0, 1.0, 1.0, 9.0, 9.0, 1e160, 1e308][rng.random_range(0..11)];
        let [a, b] = [(); 2].map(|()| scale * f64::from(rng.random_range(-1000..=1000)).mul_add(1e-3, 0.0));
        let range = if rng.random() { Interval::point(a) } else { Interval::new(a.min(b), a.max(b)) };
        let member = [range.lo(), range.hi(), range.middle().clamp(range.lo(), range.hi())][rng.random_range(0..3)];
        (range, Real::from_f64(member).unwrap())
    };
    let check = |name: &str, range: Result<Interval, Fault>, value: Result<Real, Fault>| {
        let Some(truth) = value.ok().and_then(|value| value.enclose(2400)) else { return };
        let range = range.unwrap();
        let beyond =
            |end: f64, side| end.is_finite() && truth.sub(&Enclosure::from_f64(end), 2400).sign() == Some(side);
        assert!(
            range.lo() <= range.hi() && range.lo() < f64::INFINITY && range.hi() > f64::NEG_INFINITY,
            "{name} {range:?}"
        );
        assert!(
            !beyond(range.lo(), Less) && !beyond(range.hi(), Greater),
            "{name}: {:?} {range:?}",
            truth.to_interval()
        );
    };
    for round in 0..1500 {
        let ((x, a), (y, b)) = (draw(), draw());
        check("add", Ok(x + y), Ok(&a + &b));
        check("sub", Ok(x - y), Ok(&a - &b));
        check("mul", Ok(x * y), Ok(&a * &b));
        check("div", x.checked_div(y), a.checked_div(&b));
        check("abs", Ok(x.abs()), Ok(a.abs()));
        check("min", Ok(x.min(y)), Ok(a.min(&b)));
        check("powi", x.pow(Interval::point(f64::from(round % 7 - 3))), a.pow(&Real::from(round % 7 - 3)));
        check("sqrt", x.sqrt(), a.sqrt());
        match round % 12 {
            0 => check("exp", Ok(x.exp()), a.exp()),
            1 => check("ln", x.ln(), a.ln()),
            2 => check("sin", Ok(x.sin()), a.sin()),
            3 => check("cos", Ok(x.cos()), a.cos()),
            4 => check("atan", Ok(x.atan()), a.atan()),
            5..=7 => check("pow", x.pow(y), a.pow(&b)),
            _ => {}
        }
    }
    assert_eq!(Interval::point(3.0) * Interval::point(0.5) + Interval::ONE, Interval::point(2.5));
}

#[test]
fn products_of_powers_compare_exactly() {
    assert_eq!((power("2", "-1.2") * power("3", "-3.6")).compare(&power("1/54", "1.2")), Some(Equal));
    assert_eq!((power("12", "0.5") + power("27", "0.5")).compare(&power("75", "0.5")), Some(Equal));
    assert_eq!(power("9", "-6e49").compare(&power("3", "-1.2e50")), Some(Equal));
    assert_eq!(power("9", "-6e49").compare(&(power("3", "-1.2e50") * real("1.0000000000000000000001"))), Some(Less));
    assert_eq!((-power("2", "0.5")).compare(&power("2", "0.5")), Some(Less));
    assert_eq!(power("-8", "3").as_rational(), Some(&rational::integer(-512)));
    assert_eq!(power("-3", "100001").sign(), Ok(Less));
    assert_eq!(power("8/27", "-2/3").as_rational(), Some(&rational::ratio(9, 4)));
}

#[test]
fn integer_parts_are_exact_at_the_edge() {
    for (value, floor) in [("26", 2), ("27", 3), ("26.999999999999999999999999999999999999999999999", 2)] {
        assert_eq!(power(value, "1/3").floor(), Ok(floor.into()));
    }
    let log = |x: &str, base: &str| real(x).ln().unwrap().checked_div(&real(base).ln().unwrap()).unwrap();
    assert_eq!(log("1e1000", "10").floor(), Ok(1000.into()));
    assert_eq!(log("8", "4").as_rational(), Some(&rational::ratio(3, 2)));
    assert_eq!(log("1023.9999999999999999999999", "2").floor(), Ok(9.into()));
    assert_eq!((-power("2", "0.5")).ceil(), Ok((-1).into()));
    assert_eq!(power("1e101", "0.5").floor(), Ok(rational::power_of_ten(101).sqrt()));
    assert_eq!(power("9", "387420489").floor(), Err(Fault::TooLarge));
}

#[test]
fn a_hidden_tie_is_undecided_and_a_near_one_is_decided() {
    let x = real("0.7");
    let one = x.sin().unwrap() * x.sin().unwrap() + x.cos().unwrap() * x.cos().unwrap();
    assert_eq!(one.compare(&real("1")), None);
    assert_eq!(one.floor(), Err(Fault::Undecided));
    assert_eq!(one.compare(&(real("1") + real("1e-900"))), Some(Less));
    assert_eq!(x.exp().unwrap().compare(&x.exp().unwrap()), Some(Equal));
    let psi = Real::pi();
    assert_eq!((&psi + power("3", "-1e20")).compare(&psi), Some(Greater));
    let range = Real::between(real("1"), real("2"));
    assert_eq!([real("0.5"), real("1.5"), real("2.5")].map(|x| range.compare(&x)), [Some(Greater), None, Some(Less)]);
    assert_eq!(range.compare(&Real::between(real("1"), real("2"))), None);
    assert_eq!(range.max(&real("1.5")).compare(&real("1.5")), None);
}

#[test]
fn operations_outside_their_domain_are_faults() {
    assert_eq!(real("1").checked_div(&real("0")).unwrap_err(), Fault::DivisionByZero);
    assert_eq!(real("0").pow(&real("-0.5")).unwrap_err(), Fault::DivisionByZero);
    assert_eq!(real("-1").sqrt().unwrap_err(), Fault::Undefined);
    assert_eq!(real("0").ln().unwrap_err(), Fault::Undefined);
    assert_eq!(real("9").pow(&power("9", "387420489")).unwrap_err(), Fault::TooLarge);
    assert!(power("0", "0").is_one() && power("0", "0.5").is_zero());
}

#[test]
fn printing_rounds_the_stated_way() {
    let print = |x: &Real, digits| [Down, Nearest, Up].map(|rounding| x.decimal(digits, rounding));
    assert_eq!(print(&real("2/3"), 3), ["0.666", "0.667", "0.667"]);
    assert_eq!(print(&real("-1/3e6"), 2), ["-3.4e-7", "-3.3e-7", "-3.3e-7"]);
    assert_eq!(print(&real("0.2375"), 12), ["0.2375"; 3]);
    assert_eq!(print(&real("999.96"), 4), ["999.9", "1000", "1000"]);
    assert_eq!(print(&real("1200"), 6), ["1200"; 3]);
    assert_eq!(print(&real("1e30"), 6), ["1e30"; 3]);
    assert_eq!(print(&real("0"), 6), ["0"; 3]);
    assert_eq!(print(&power("2", "0.5"), 5), ["1.4142", "1.4142", "1.4143"]);
    assert_eq!(print(&Real::between(real("0.29971"), real("0.29978")), 4), ["0.2997", "0.2997", "0.2998"]);
    assert_eq!(Real::between(real("0.2991"), real("0.2998")).decimal(12, Nearest), "0.299");
    assert_eq!(print(&Real::between(real("0"), real("3e-5")), 2), ["0", "0e-4", "3.1e-5"]);
    assert!((power("10", "-400.5").log10() + 400.5).abs() < 1e-9);
    assert_eq!(real("0").log10(), f64::NEG_INFINITY);
    assert_eq!(power("2", "0.5").to_f64(), std::f64::consts::SQRT_2);
}

#[test]
fn the_divisors_of_long_integers_agree_with_the_binary_algorithm() {
    let mut rng = Rng::seed_from_u64(11);
    let mut long = || (0..rng.random_range(0..12)).fold(BigInt::from(-1), |product, _| product * rng.random::<i64>());
    for _ in 0..500 {
        let common = long();
        let (a, b) = (long() * &common, long() * &common);
        assert_eq!(rational::gcd(&a, &b), num_integer::Integer::gcd(&a, &b), "{a}, {b}");
    }
}

#[test]
fn a_second_climb_through_the_precisions_computes_nothing() {
    use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
    static CALLS: AtomicU32 = AtomicU32::new(0);
    let counted = Real::from_fn(Interval::PI, |bits| {
        CALLS.fetch_add(1, Relaxed);
        Enclosure::pi(bits)
    });
    let climb = || (&counted * real("1e500")).floor().unwrap();
    let (floor, calls) = (climb(), CALLS.load(Relaxed));
    assert!(calls > 1 && floor.to_string().starts_with("314159"));
    assert_eq!((climb(), CALLS.load(Relaxed)), (floor, calls));
}
