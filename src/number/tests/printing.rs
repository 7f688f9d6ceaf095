//! Printed numbers, read back and set beside the true ones.

use num_traits::Signed;

use super::*;

fn read_back(x: &Real, digits: usize) -> [Rational; 3] {
    [Down, Nearest, Up].map(|rounding| rational::parse(&x.decimal(digits, rounding)).unwrap())
}

#[test]
fn digits_are_on_the_stated_side_and_within_one_unit() {
    let mantissas = [
        "1",
        "-1",
        "9.9996",
        "-4.25",
        "22/7",
        "8.0000000000000000000000000000000000000000001",
        "-9.99996",
        "-7.99999999999999",
    ];
    for (mantissa, exponent) in mantissas.iter().flat_map(|m| [-400, -30, -4, -3, -1, 0, 2, 3, 40, 400].map(|e| (m, e)))
    {
        let scale = rational::integer(10).pow(exponent);
        let value = rational::mul(&rational::parse(mantissa).unwrap(), &scale);
        for (x, digits) in
            [value.clone().into(), hidden(&value)].iter().flat_map(|x| [1, 4, 25].map(|digits| (x, digits)))
        {
            let unit = rational::mul(&scale, &rational::ratio(10_001, rational::power_of_ten(digits + 3)));
            let errors = read_back(x, digits).map(|printed| rational::add(&printed, &-&value));
            let is_right = !errors[0].is_positive() && !errors[2].is_negative();
            assert!(is_right && errors.iter().all(|error| error.abs() <= unit), "{mantissa}e{exponent} to {digits}");
        }
    }
}

#[test]
fn a_range_is_printed_outward_and_claims_no_digit_that_it_lacks() {
    for (lo, hi) in
        [("1.234", "1.236"), ("-0.5", "0.25"), ("-3e-5", "0"), ("120", "480"), ("0.99", "1.01"), ("-72", "-71")]
    {
        let (range, [lo, hi]) = (Real::between(real(lo), real(hi)), [lo, hi].map(|end| rational::parse(end).unwrap()));
        for digits in [1, 3, 12] {
            let [down, nearest, up] = read_back(&range, digits);
            let text = range.decimal(digits, Nearest);
            let (body, exponent) = text.split_once('e').unwrap_or((&text, "0"));
            let places = body.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
            let unit = rational::integer(10).pow(exponent.parse::<i32>().unwrap() - places);
            assert!(
                down <= lo && hi <= up && &hi - &nearest <= unit && nearest - &lo <= unit,
                "{text} for {lo} to {hi}"
            );
        }
    }
    let unknown = Real::from_fn(Interval::ALL, |_| None);
    assert_eq!([Down, Nearest, Up].map(|rounding| unknown.decimal(3, rounding)), ["-inf", "nan", "inf"]);
}

#[test]
fn exponents_of_any_size_are_printed() {
    // Arb gives 3.14202… and 3.18266… for the digits.
    assert_eq!(power("3", "-1e20").decimal(4, Down), "3.142e-47712125471966243730");
    assert_eq!(power("3", "1e20").decimal(4, Up), "3.183e47712125471966243729");
    assert_eq!(format!("{:.3} {}", Real::pi(), real("1/3")), "3.14 0.333333333333");
}

#[test]
fn logarithms_and_doubles_for_drawing_are_close() {
    let cancelled = (real("1e40") + Real::pi()) - real("1e40");
    assert_eq!((cancelled.to_f64(), real("1/3").to_f64()), (std::f64::consts::PI, 1.0 / 3.0));
    for (x, expected) in [
        (real("1000"), 3.0),
        (real("1e-320"), -320.0),
        (real("1e400"), 400.0),
        (cancelled, std::f64::consts::PI.log10()),
    ] {
        assert!((x.log10() - expected).abs() < 1e-7);
    }
    assert_eq!(real("-2").log10(), f64::NEG_INFINITY);
}

#[test]
fn notation_has_brackets_where_they_change_the_value() {
    let ln = |text: &str| real(text).ln().unwrap();
    for (x, text, latex) in [
        (real("3"), "3", "3"),
        (real("-3"), "(-3)", "-3"),
        (real("-2/3"), "(-2/3)", r"-\frac{2}{3}"),
        (power("2", "-0.5"), "(2^(-1/2))", "2^{-1/2}"),
        (real("5") * power("2", "0.5"), "(5 * 2^(1/2))", r"5 \cdot 2^{1/2}"),
        (ln("2") - ln("3"), "(ln(2) - ln(3))", r"\left(\ln\left(2\right) - \ln\left(3\right)\right)"),
        (real("2") * (ln("2") + real("1")), "(2 * (ln(2) + 1))", r"2 \cdot \left(\ln\left(2\right) + 1\right)"),
        (real("1").checked_div(&ln("2")).unwrap(), "(1 / ln(2))", r"\frac{1}{\ln\left(2\right)}"),
        (real("1/2").checked_div(&ln("3")).unwrap(), "(1 / (2 * ln(3)))", r"\frac{1}{2 \cdot \ln\left(3\right)}"),
        (
            ln("3").checked_div(&(ln("2") * ln("5"))).unwrap(),
            "(ln(3) / (ln(2) * ln(5)))",
            r"\frac{\ln\left(3\right)}{\ln\left(2\right) \cdot \ln\left(5\right)}",
        ),
        (real("2").exp().unwrap(), "exp(2)", r"\exp\left(2\right)"),
    ] {
        assert_eq!([x.notation(), x.latex()], [text, latex]);
    }
}

#[test]
fn only_an_exact_value_drops_its_trailing_zeros() {
    let near = real("1.5") + real("1e-9") * Real::pi();
    assert_eq!([Down, Nearest, Up].map(|rounding| near.decimal(4, rounding)), ["1.500", "1.500", "1.501"]);
    assert_eq!(real("1.50001").decimal(4, Nearest), "1.500");
    assert_eq!(hidden(&rational::ratio(3, 2)).decimal(4, Nearest), "1.500");
    assert_eq!(Real::between(real("1.5"), real("2.5")).decimal(4, Down), "1.500");
    assert_eq!([real("22/7"), real("1/3e9")].map(|x| x.brief(3)), ["22/7", "3.33e-10"]);
}

#[test]
fn digits_lost_to_cancellation_are_recovered() {
    let cancelled = (real("1e90") + Real::pi()) - real("1e90");
    assert_eq!([Down, Nearest, Up].map(|rounding| cancelled.decimal(5, rounding)), ["3.1415", "3.1416", "3.1416"]);
}

#[test]
fn only_a_count_of_one_is_singular() {
    assert_eq!(["1", "0", "5/2"].map(|count| crate::words::counted(count, "cell")), ["1 cell", "0 cells", "5/2 cells"]);
}

#[test]
fn the_ends_enclose_a_number_closely_even_after_cancellation() {
    let third = rational::ratio(1, 3);
    let cancelled =
        Real::from(&third + rational::integer(10).pow(30)) + Real::pi() - Real::from(10).pow(&30.into()).unwrap();
    for x in [third.clone().into(), hidden(&third), cancelled - Real::pi()] {
        let (lo, hi) = x.ends();
        assert!(lo <= 1.0 / 3.0 && hi > 1.0 / 3.0 && hi - lo < 2e-16, "{lo} to {hi}");
    }
    let power = |exponent: i32| Real::from(10).pow(&exponent.into()).unwrap();
    assert_eq!(Real::ratio(-3, 4).ends(), (-0.75, -0.75));
    assert!(matches!(power(-400).ends(), (0.0, hi) if hi > 0.0 && hi < 1e-320));
    assert!(matches!(power(400).ends(), (1e308.., f64::INFINITY)));
}
