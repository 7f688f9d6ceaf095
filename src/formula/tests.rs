use std::cmp::Ordering::Equal;

use super::*;
use crate::number::Interval;

fn parse(text: &str) -> Result<Formula> {
    Formula::parse(Snippet::new("--f", text), &Scope { trigonometry: true, ..Scope::new(&["h", "n", "K", "alpha"]) })
}

fn value(text: &str) -> Real {
    parse(text).unwrap().evaluate(&[7.into(), 2.into(), 3.into(), Real::ratio(6, 5)]).unwrap()
}

#[test]
fn precedence_and_typeset_symbols() {
    for (text, plain) in [
        ("-2^2", "0-4"),
        ("2^3^2", "512"),
        ("2**-1*4", "2"),
        ("8/4/2 - 1 - 1", "-1"),
        ("min(h, 9, K) + max(1, 2)", "5"),
        ("2^−α K^(−3α⌊h/n⌋)", "(1/2)^1.2 / 3^10.8"),
        ("⌈h ÷ n⌉ × 2 · 1e−1", "0.8"),
        ("√(h + 2) + h² + 10⁻¹", "52.1"),
        ("log2(8) + log10(0.01) + log(e) + floor(ln(243)/ln(K))", "7"),
        ("exp(-h*ln(K))", "3^-7"),
        ("sin(pi/6) + cos(pi) + tan(pi/4) + abs(-2)", "2.5"),
        ("sign(-h) + 10 sign(h - 7) + 100 sign(1e-99)", "99"),
        ("round(h / 2) + 10 round(-h / 2) + 100 round(0.4999) + 1000 round(-pi)", "-3036"),
        ("mod(h, K) + 10 mod(-h, K) + 100 mod(h, -K) + mod(h / 2, 1.5) + pow(n, K)", "-170.5"),
        ("if(h < 7, 1, 0) + if(h <= 7, 2, 0) + if(h > 7, 4, 0) + if(h >= 7, 8, 0) + if(h == 7, 16, 0)", "26"),
        ("if(h != 7, 1, 0) + if(h ≤ 6, 2, 0) + if(h ≥ 6, 4, 0) + if(h ≠ 6, 8, 0) + if(h = 7, 16, 0)", "28"),
        ("if(n < K <= h, 1, 0) + if(n < h < K, 2, 0) + if(h < n < K, 4, 0) + if(1 < n < K < h > 6, 8, 0)", "9"),
        ("if(h > 1 or h < 0 and n > 9, 1, 0) + if((h > 1 or h < 0) and (n + 1) > 9, 2, 0)", "1"),
        ("if(((h) > 1), 1, 0) + if((if(h < 1, 1, 2)) > 1, 2, 0) + if(sqrt(8) == 2 sqrt(n), 4, 0)", "7"),
        ("if(h > 7, 1 / (h - 7), 5) + if(h > 0, 1, ln(0)) + if(h == 7 or 1 / (h - 7) > 0, 1, 0)", "7"),
        ("sum(i = 1..8 step 3, i h) + prod(i = 3..2 step 2, 9) + sum(i = -2..2 step 4, i^2)", "93"),
        ("f(h, w[2]) + a where a = 2n, w = [1, max(a, K)], g(h) = h^2, f(y, z) = g(y) - z", "49"),
    ] {
        assert_eq!(value(text).compare(&value(plain)), Some(Equal), "{text}");
    }
}

#[test]
fn errors_point_at_their_cause() {
    for (text, expected) in [
        ("K^-alpah", "did you mean `alpha`"),
        ("flor(h)", "did you mean `floor`"),
        ("k^h", "did you mean `K`"),
        ("1/2h", "--f:1:4"),
        ("2^3h", "operator is missing"),
        ("1 000", "operator is missing"),
        ("K(h)", "not a function"),
        ("0,5", "with a point"),
        ("(h", "expected `)`"),
        ("", "expected a number"),
        ("h + 1/0", "division by zero"),
        ("9^9^9^9", "too large"),
        ("h < 1", "if(a <= b, 1, 0)"),
        ("if(h, 1, 2)", "expected a comparison"),
        ("if(h < 1, 2)", "a condition and two values"),
        ("if(1 < 2, 1 / 0, h)", "division by zero"),
        ("if(1 < 2, h, alpah)", "did you mean `alpha`"),
        ("h % 2", "mod(a, b)"),
        ("mod(h)", "mod(a, b)"),
        ("mod(1, 0)", "division by zero"),
        ("h and n", "join comparisons"),
        ("sum(i = 1..n, i)", "depends on no variable"),
        ("sum(i = 1..9999, h)", "limit of 5000"),
        ("sum(i = 1..9 step 0, h)", "at least 1"),
        ("f(1) where f(y) = f(y)", "--f:1:19"),
        ("h where h = 1", "`h` already has a meaning"),
        ("h where", "between a formula and its definitions"),
        (&("if(".to_owned() + &"(".repeat(5000) + "h<1" + &")".repeat(5000) + ",1,2)"), "limit of 100"),
        (&("if(0<".repeat(40) + "h" + &"<1,1,2)".repeat(40)), "limit of 5000"),
        (&("if(h<1,1,".repeat(200) + "h" + &")".repeat(200)), "limit of 100"),
        (&("(".repeat(9000) + "1" + &")".repeat(9000)), "limit of 100"),
        (&"-".repeat(9000), "limit of 100"),
        (&("h+".repeat(5000) + "h"), "limit of 300"),
        (&"1".repeat(30_000), "limit of 20000"),
    ] {
        let message = parse(text).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn every_algebra_agrees_with_the_exact_one() {
    let functions =
        "floor ceil round sign abs sqrt exp ln log2 log10 sin cos tan asin acos atan sinh cosh tanh".split(' ');
    let others = ["h^h", "h^-3", "2^h * h", "1/h - h", "min(h, 0.3) - max(h, 0.1)", "abs(h - 0.3)", "(h - 1)^3"];
    let pieces =
        ["mod(h, 0.3)", "mod(-h, 0.3)", "mod(1, h - 0.9)", "if(h < 0.5, h, -1)", "if(h > 0.3, ln(h - 0.3), 2)"];
    let others = others.into_iter().chain(pieces).map(String::from);
    for text in functions.map(|name| format!("{name}(2*h - 0.1)")).chain(others) {
        let formula = parse(&text).unwrap();
        let exact = |x: f64| formula.evaluate(&[Real::from_f64(x).unwrap()]).unwrap();
        for (a, b) in [(0.0625, 0.125), (0.25, 0.5), (0.37, 0.3701), (0.5, 0.54)] {
            let Slope { value, slope } = formula.evaluate(&[Slope::variable(Interval::new(a, b))]).unwrap();
            let quotient = (exact(b) - exact(a)).checked_div(&Real::from_f64(b - a).unwrap()).unwrap().to_f64();
            assert!(value.contains(exact(a).to_f64()) && value.contains(exact(b).to_f64()), "{text}");
            assert!(slope.lo() - 1e-12 <= quotient && quotient <= slope.hi() + 1e-12, "{text}: {quotient} {slope:?}");
            assert!((formula.evaluate(&[a]).unwrap() / exact(a).to_f64() - 1.0).abs() < 1e-13 || exact(a).is_zero());
        }
    }
}

#[test]
fn a_branch_may_lose_its_value_when_a_variable_is_fixed() {
    let fixed = parse("if(h > 3, 1 / (n - 1), 5)").unwrap().bind(&[("n", 1.into())]).unwrap();
    assert_eq!([3.0, 4.0].map(|h| fixed.evaluate(&[h])), [Ok(5.0), Err(Fault::DivisionByZero)]);
    assert!(fixed.bind(&[("h", 3.into())]).unwrap().as_constant().is_some());
    assert!(fixed.bind(&[("h", 4.into())]).is_err());
}
