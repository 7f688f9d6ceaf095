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

/// An objective of three coordinates at (2, 3, 5), after the definitions `names`.
fn objective(names: &[(&str, &str)], text: &str) -> Result<f64> {
    let (allowance, formula) = (Allowance::default(), |text| Definition::Formula(Snippet::new("define", text)));
    let mut vocabulary = Vocabulary::new(3, 1, &allowance);
    let rows = [["7", "11"], ["13", "17"]].map(|row| Definition::List(row.map(formula).into()));
    vocabulary.define(&Snippet::new("define", "w"), &rows[0])?;
    vocabulary.define(&Snippet::new("define", "a"), &Definition::List(rows.into()))?;
    names.iter().try_for_each(|(name, text)| vocabulary.define(&Snippet::new("define", name), &formula(text)))?;
    Ok(vocabulary.objective(Snippet::new("objectives", text))?.evaluate(&[2.0, 3.0, 5.0])?)
}

#[test]
fn the_spellings_of_matlab_numpy_and_papers_are_read() {
    for (text, expected) in [
        ("4*x(1)^2 + 4*x(n - 1)^2", 52.0),
        ("(x1-5).^2 + x(2).*x(3)./x(1)", 16.5),
        ("1.5.*x1 + 2.*x2 + 0.5.^x1 + 1./x1 + 1e1./x3 + x1.*.5", 12.75),
        ("-x1.^2 + x1.^-1 + (x1.^2).^3 + x1.^(x2.^0)", 62.5),
        ("w(2) + a(2, 1) + sum(i = 1..2, x(i) a(i, i))", 89.0),
        ("np.sqrt(x1 + 7) + numpy.abs(-x2) + math.floor(math.pi) + np.log(np.e)", 10.0),
        ("np.power(x1, 3) + np.maximum(x1, x2) + np.minimum(x1, x2) + np.where(x1 > 2, 100, 10)", 23.0),
        ("4 np.arctan(1) / np.pi + arcsin(0) + sgn(-x1) + np.mod(-x2, x3)", 2.0),
        ("x_1 + 10 x_{2} + 100 x_n + w_2", 543.0),
        ("sum(i = 1..2, w_i x_{i+1}^{2}) + a_{1,2}", 349.0),
        ("x_1^{x_2 - 1}x_3 + e^{-0} + 2^{2^{3}}", 277.0),
    ] {
        assert_eq!(objective(&[], text), Ok(expected), "{text}");
    }
    assert_eq!(value("K^{-⌊h/n⌋} w_2 np.sqrt(4) where w = [1, 2^{1}]").compare(&Real::ratio(4, 27)), Some(Equal));
}

#[test]
fn a_name_that_a_study_defines_keeps_its_meaning() {
    let names =
        [("x_1", "100"), ("maximum(y)", "-y"), ("sign(y)", "0"), ("np", "4"), ("f(x)", "x[2] + x"), ("lg", "1")];
    assert_eq!(objective(&names, "x_1 + x_2 + maximum(1) + sign(9) + 10 np.sign(9) + np + f(1) + lg"), Ok(121.0));
    // The points belong to the numbers, so this is no chain of `.^`.
    assert_eq!(objective(&[], "2.^3.^2"), Ok(512.0));
    for body in ["x(1)", "x_1"] {
        assert!(objective(&[("f(x)", body)], "f(1)").is_err(), "{body}");
    }
}

#[test]
fn what_is_refused_gets_our_spelling() {
    for (text, help) in [
        ("x(:,1).^2", "write x1 for MATLAB's x(:,1)"),
        ("x[:, 0]", "NumPy's x[:, 0]"),
        ("sum(x(2:end))", "sum(i = 2..n, x[i])"),
        ("x(end)", "write n"),
        ("x[0] + x[1]", "add 1 to every index"),
        ("x0", "count from 1"),
        ("x.^2", "as in x1"),
        ("x(1, 2)", "write x[i]"),
        ("x(1 - x2)", "x * (…)"),
        ("x_4", "there are x[1] to x[3]"),
        ("w(1, 1)", "leave out the indices"),
        ("a(1)", "write a[1][i]"),
        ("x1.^2.^3", "(a^b)^c"),
        ("x1^-x2.^3", "(a^b)^c"),
        ("np.sum(x**2)", "write sum(i = 1..n, x[i])"),
        ("np.linalg.norm(x)", "sqrt(sum("),
        ("np.round(x1)", "away from zero"),
        ("np.max(x1, 0)", "write max(a, b)"),
        ("np.x1", "did you mean"),
        ("math.log(x1, 2)", "ln(a) / ln(b)"),
        ("x1 if x1 > 0 else 0", "if(condition, a, b)"),
        (r"\frac{x_1}{2}", "(a) / (b)"),
        (r"2 \cdot x_1", "write * for"),
        (r"\sqrt{x_1}", "sqrt(pi)"),
        ("2 {x1}", "round brackets"),
        ("|x1 - 1|", "abs(a)"),
        ("sin^2(x1)", "sin(…)^2"),
        ("atan2(x2, x1)", "acos"),
        ("lg(x1)", "log10(a) or log2(a)"),
        ("f1(x) = x1", "only the right side"),
    ] {
        let message = objective(&[], text).unwrap_err().to_string();
        assert!(message.split_once("help: ").unwrap().1.contains(help), "{message}");
    }
}

#[test]
fn the_spelling_in_a_help_is_the_same_function() {
    type Function = fn(f64, f64) -> f64;
    let functions: [(&str, Function); 9] = [
        ("atan2", f64::atan2),
        ("expm1", |a, _| a.exp_m1()),
        ("log1p", |a, _| a.ln_1p()),
        ("cbrt", |a, _| a.cbrt()),
        ("hypot", f64::hypot),
        ("fix", |a, _| a.trunc()),
        ("rem", |a, b| a % b),
        ("cot", |a, _| 1.0 / a.tan()),
        ("square", |a, _| a * a),
    ];
    for (name, function) in functions {
        let text = foreign::help_for_name(name).unwrap().split_once("write ").unwrap().1;
        let formula = Formula::parse(Snippet::new("f", text), &Scope { trigonometry: true, ..Scope::new(&["a", "b"]) });
        for [a, b] in [[2.5, 0.75], [-0.875, 0.5], [1.25, -3.0], [-0.5, -0.375]] {
            assert!((formula.as_ref().unwrap().evaluate(&[a, b]).unwrap() - function(a, b)).abs() < 1e-14, "{name}");
        }
    }
}

#[test]
fn a_comma_that_may_be_part_of_a_number_gets_a_warning() {
    let doubted = |text| formula_warnings("f", text).first().and_then(Error::value).map(str::to_owned);
    for (text, number) in [
        ("max(0, x1 - 13,600)", "13,600"),
        ("2 * min(1, max(0, x1 - 0,5))", "0,5"),
        ("if(x1 < 0,5, 1)", "0,5"),
        ("min(t,1,000)", "1,000"),
        ("w[1] where w = [1,5, 2]", "1,5"),
    ] {
        assert_eq!(doubted(text).as_deref(), Some(number));
    }
    for text in
        ["max(0,1,x)", "max(0, 1, x)", "max(0, x1,2)", "max(0, min(1,2))", "max(0,1) where a = 1, b = 2", ")),("]
    {
        assert_eq!(doubted(text), None, "{text}");
    }
}

#[test]
fn a_power_of_a_negative_base_is_bounded() {
    let formula = parse("h^floor(n)").unwrap();
    let values = formula.evaluate(&[Interval::new(-2.0, -0.5), Interval::new(-2.0, 3.5)]).unwrap();
    for (base, exponent) in [-2.0, -1.0, -0.5].into_iter().flat_map(|base| (-2..=3).map(move |power| (base, power))) {
        assert!(values.contains(f64::powi(base, exponent)));
    }
    assert!(values.lo() > -8.001 && values.hi() < 8.001);
}
