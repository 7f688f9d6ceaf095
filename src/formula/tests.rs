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
    let functions = "floor ceil abs sqrt exp ln log2 log10 sin cos tan asin acos atan sinh cosh tanh".split(' ');
    let others = ["h^h", "h^-3", "2^h * h", "1/h - h", "min(h, 0.3) - max(h, 0.1)", "abs(h - 0.3)", "(h - 1)^3"];
    for text in functions.map(|name| format!("{name}(2*h - 0.1)")).chain(others.map(String::from)) {
        let formula = parse(&text).unwrap();
        let exact = |x: f64| formula.evaluate(&[Real::from_f64(x).unwrap()]).unwrap();
        for (a, b) in [(0.0625, 0.125), (0.25, 0.5), (0.37, 0.3701), (0.5, 0.54)] {
            let Slope { value, slope } = formula.evaluate(&[Slope::variable(Interval::new(a, b))]).unwrap();
            let quotient = (exact(b) - exact(a)).checked_div(&Real::from_f64(b - a).unwrap()).unwrap().to_f64();
            assert!(value.contains(exact(a).to_f64()) && value.contains(exact(b).to_f64()), "{text}");
            assert!(slope.lo - 1e-12 <= quotient && quotient <= slope.hi + 1e-12, "{text}: {quotient} {slope:?}");
            assert!((formula.evaluate(&[a]).unwrap() / exact(a).to_f64() - 1.0).abs() < 1e-13 || exact(a).is_zero());
        }
    }
}
