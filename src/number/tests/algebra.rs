//! Real numbers of every form, beside plain doubles: no shortcut of the exact algebra may change a value.

use std::cmp::Ordering;
use std::f64::consts::{E, LN_2, PI, SQRT_2};

use super::*;

/// Numbers in each form that the algebra tells apart, with their values. Any two are equal or far apart.
fn specimens() -> Vec<(Real, f64)> {
    let (pi, e, root) = (Real::pi(), real("1").exp().unwrap(), power("2", "0.5"));
    let (ln, whole) =
        (|text: &str| real(text).ln().unwrap(), |x: &Real, exponent: i32| x.pow(&exponent.into()).unwrap());
    vec![
        (real("0"), 0.0),
        (real("1"), 1.0),
        (real("-1"), -1.0),
        (real("2"), 2.0),
        (real("-3"), -3.0),
        (real("2/3"), 2.0 / 3.0),
        (root.clone(), SQRT_2),
        (real("-3") * &root, -3.0 * SQRT_2),
        (power("1/2", "0.5"), 1.0 / SQRT_2),
        (power("12", "1/3"), 12f64.cbrt()),
        (power("3/10", "1.2"), 0.3f64.powf(1.2)),
        (pi.clone(), PI),
        (real("-1/6") * &pi, -PI / 6.0),
        (real("1.2") * &pi, 1.2 * PI),
        (&pi + &root, PI + SQRT_2),
        (&root + &pi, PI + SQRT_2),
        (&pi * &root, PI * SQRT_2),
        (&e - &pi, E - PI),
        (whole(&pi, 2), PI * PI),
        (whole(&pi, -1), 1.0 / PI),
        (e, E),
        (ln("2"), LN_2),
        (ln("8"), 3.0 * LN_2),
        (ln("3") - real("2") * ln("2"), 0.75f64.ln()),
        (ln("2") * ln("3"), LN_2 * 3f64.ln()),
        (pi.ln().unwrap(), PI.ln()),
    ]
}

/// Both enclosures of `found` are narrow and meet at `expected`, or there is no value on either side.
fn assert_is(found: Result<Real, Fault>, expected: f64, about: &dyn Fn() -> String) {
    let Ok(found) = found else { return assert!(!expected.is_finite(), "{}", about()) };
    let (in_doubles, fine) = (found.to_interval(), found.enclose(80).unwrap().to_interval());
    let is_near = |end: &f64| (end - expected).abs() <= 1e-11 * expected.abs().max(1.0);
    assert!(
        [in_doubles.lo(), in_doubles.hi(), fine.lo(), fine.hi()].iter().all(is_near),
        "{}: {in_doubles:?} {fine:?}",
        about()
    );
    assert!(in_doubles.lo() <= fine.hi() && fine.lo() <= in_doubles.hi(), "{}", about());
}

#[test]
fn arithmetic_agrees_with_doubles() {
    let all = specimens();
    for ((x, a), (y, b)) in all.iter().flat_map(|x| all.iter().map(move |y| (x, y))) {
        let about = || format!("{a} and {b}");
        assert_is(Ok(x + y), a + b, &about);
        assert_is(Ok(x - y), a - b, &about);
        assert_is(Ok(x * y), a * b, &about);
        assert_is(x.checked_div(y), a / b, &about);
        assert_is(x.pow(y), a.powf(*b), &about);
        assert_is(Ok(x.max(y)), a.max(*b), &about);
        assert_is(Ok(x.min(y)), a.min(*b), &about);
        assert_eq!(x.compare(y), a.partial_cmp(b), "{}", about());
    }
}

#[test]
fn functions_agree_with_doubles() {
    for (x, a) in specimens() {
        let about = || a.to_string();
        assert_is(x.exp(), a.exp(), &about);
        assert_is(x.ln(), a.ln(), &about);
        assert_is(x.sin(), a.sin(), &about);
        assert_is(x.cos(), a.cos(), &about);
        assert_is(x.atan(), a.atan(), &about);
        assert_is(Ok(x.abs()), a.abs(), &about);
        assert_is(x.floor().map(Real::from), a.floor(), &about);
        assert_is(x.ceil().map(Real::from), a.ceil(), &about);
        assert!((x.to_f64() - a).abs() < 1e-14 && (x.is_zero(), x.is_one()) == (a == 0.0, a == 1.0));
        for exponent in [-65, 65, 66] {
            assert_is(x.pow(&exponent.into()), a.powi(exponent), &about);
        }
    }
    for twelfths in -30..30 {
        let (angle, about) = (Real::ratio(twelfths, 12) * Real::pi(), || format!("{twelfths} π / 12"));
        assert_is(angle.sin(), (f64::from(twelfths) * PI / 12.0).sin(), &about);
        assert_is(angle.cos(), (f64::from(twelfths) * PI / 12.0).cos(), &about);
    }
}

#[test]
fn numbers_that_doubles_cannot_tell_apart_are_not_taken_for_equal() {
    let nudge = real("1") + real("1e-30");
    type Rising = fn(&Real) -> Real;
    let shapes: [Rising; 15] = [
        |x| x.clone(),
        |x| x * power("2", "0.5"),
        |x| x.sqrt().unwrap(),
        |x| real("3").pow(x).unwrap(),
        |x| x + Real::pi(),
        |x| Real::pi() + x,
        |x| x * Real::pi(),
        |x| (x + Real::pi()) * Real::pi(),
        |x| (x + Real::pi()).pow(&3.into()).unwrap(),
        |x| real("-1").checked_div(&(x + Real::pi())).unwrap(),
        |x| x.exp().unwrap(),
        |x| x.ln().unwrap(),
        |x| x.sin().unwrap(),
        |x| -x.cos().unwrap(),
        |x| x.atan().unwrap(),
    ];
    let (low, high) = (real("0.7"), real("0.7") * &nudge);
    let mut pairs: Vec<_> = shapes.iter().map(|shape| (shape(&low), shape(&high))).collect();
    let near_one = (real("1e-30") * Real::pi()).exp().unwrap() + real("1e-30");
    pairs.push((near_one.pow(&2.into()).unwrap(), near_one.pow(&3.into()).unwrap()));
    pairs.push((Real::pi() + &low, &high + Real::pi()));
    pairs.push((&low + Real::pi(), Real::pi() + &high));
    pairs.push((-power("3", "-1e6"), power("3", "-1e6")));
    pairs.push((real("0"), power("3", "-1e6")));
    pairs.push((real("1/3"), real("1/2")));
    for (index, (x, y)) in pairs.iter().enumerate() {
        assert_eq!((x.compare(y), y.compare(x)), (Some(Less), Some(Greater)), "pair {index}");
        assert!(x.max(y).is_same(y) && x.min(y).is_same(x) && !x.is_same(y), "pair {index}");
        assert_eq!((y - x).sign(), Ok(Greater), "pair {index}");
        assert!(!x.checked_div(y).unwrap().is_one(), "pair {index}");
    }
    assert!(shapes.iter().all(|shape| shape(&low).compare(&shape(&low)) == Some(Equal)));
}

#[test]
fn parts_decide_a_comparison_only_when_they_settle_the_whole() {
    let (x, dust) = (Real::between(real("3"), real("4")), power("3", "-1e20"));
    for (sum, order) in [(&x + &dust, Greater), (&dust + &x, Greater), (&x - &dust, Less), (-&dust + &x, Less)] {
        assert_eq!((sum.compare(&x), x.compare(&sum)), (Some(order), Some(order.reverse())));
    }
    let range = |lo: &str, hi: &str| Real::between(real(lo), real(hi));
    for sum in [range("1", "2") + real("1"), real("1") + range("1", "2")] {
        assert_eq!(sum.compare(&real("2.5")), None);
    }
    let largest = range("1", "3").max(&real("2"));
    assert_eq!(["1.5", "2", "2.5", "4"].map(|x| largest.compare(&real(x))), [Some(Greater), None, None, Some(Less)]);
    let least = range("1", "3").min(&real("2"));
    assert_eq!(["0.5", "1.5", "2.5"].map(|x| least.compare(&real(x))), [Some(Greater), None, Some(Less)]);
    assert!(!largest.converges() && Real::pi().converges() && range("2", "2").is_same(&real("2")));
}

#[test]
fn integer_parts_of_enclosed_numbers_are_right_on_both_sides_of_a_whole_number() {
    for whole in ["-5", "0", "7", "1e17", "3e19", "-1e40"].map(real) {
        let floor = whole.floor().unwrap();
        for offset in ["0.1", "1e-30", "1e-200"].map(|size| real(size) * Real::pi()) {
            assert_eq!((&whole + &offset).floor(), Ok(floor.clone()));
            assert_eq!((&whole - &offset).floor(), Ok(&floor - 1));
        }
    }
    let cancelled = (real("1e1500") + Real::pi()) - real("1e1500");
    assert_eq!(cancelled.floor(), Ok(3.into()));
    assert_eq!(Real::between(real("1.5"), real("3.5")).floor(), Err(Fault::Undecided));
    assert_eq!(Real::between(real("1.5"), real("2.5")).floor(), Err(Fault::Undecided));
}

#[test]
fn doubles_and_long_integers_convert_exactly() {
    for value in [0.0, 0.1, -2.5, 5e-324, 9007199254740992.0, 1e300] {
        assert_eq!(Real::from_f64(value).unwrap().as_rational(), Rational::from_float(value).as_ref());
    }
    assert!(Real::from_f64(f64::NAN).is_none() && Real::from_f64(f64::INFINITY).is_none());
    for value in [(1i128 << 53) - 1, (1 << 53) + 1, (1 << 54) + 1, (1 << 70) + 1] {
        let range = Real::from(BigInt::from(value)).to_interval();
        assert!(range.lo() as i128 <= value && value <= range.hi() as i128);
    }
}

#[test]
fn identities_give_exact_results() {
    let (ln, exp) = (|x: Real| x.ln().unwrap(), |x: Real| x.exp().unwrap());
    let sine = |turn: &str| (real(turn) * Real::pi()).sin().unwrap();
    for (found, expected) in [
        (exp(ln(real("3")) - real("2") * ln(real("2"))), real("3/4")),
        (ln(exp(real("0.3"))), real("0.3")),
        (ln(real("1")), real("0")),
        (real("0") * Real::pi() + Real::pi() * real("0"), real("0")),
        (real("3") * Real::pi() - real("2") * Real::pi() + real("0"), Real::pi()),
        (real("0") + ln(real("2")) * (real("2") * Real::pi()) * real("0.5"), ln(real("2")) * Real::pi()),
        (sine("17/6"), real("1/2")),
        (sine("-5/4"), power("1/2", "0.5")),
        (real("-2").sin().unwrap(), -real("2").sin().unwrap()),
    ] {
        assert!(found.is_same(&expected), "{expected}");
    }
    assert_eq!((power("3", "5000") * power("1/3", "4999")).floor(), Ok(3.into()));
    assert!((power("2", "0.5") * power("1/2", "0.5")).is_one());
    let whole = BigInt::from(1) << 70u32;
    assert_eq!(hidden(&rational::integer(whole.clone())).floor(), Ok(whole));
    assert_eq!((Real::from(7) + Real::between(real("1"), real("2")) * power("3", "-1e20")).floor(), Ok(7.into()));
}

#[test]
fn a_maximum_of_two_close_numbers_equals_the_larger() {
    let high = Real::pi();
    for low in [Real::pi() - real("1e-200"), Real::pi() * (real("1") - real("1e-200"))] {
        assert_eq!([&high, &low].map(|x| low.max(&high).compare(x)), [Some(Ordering::Equal), Some(Ordering::Greater)]);
    }
}

#[test]
fn repeated_operations_do_not_make_an_exact_number_longer_without_end() {
    type Step = fn(&Real) -> Real;
    let steps: [Step; 3] = [|x| x * x, |x| x * x + x, |x| x * x * power("2", "0.5")];
    for step in steps {
        let last = (0..20).fold(real("2/3"), |x, _| step(&x));
        assert!(last.operation().is_some());
    }
}
