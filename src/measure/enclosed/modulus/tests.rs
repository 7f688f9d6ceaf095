//! The two ways to a modulus, each on its own: the smaller one would hide a slip in the other.

use super::*;
use crate::formula::{Scope, Snippet};

fn formula(text: &str) -> Formula {
    Formula::parse(Snippet::new("test", text), &Scope { trigonometry: true, ..Scope::new(&["x1", "x2"]) }).unwrap()
}

#[test]
fn each_rule_gives_the_modulus_that_is_worked_out_by_hand() {
    const NONE: f64 = f64::INFINITY;
    // x1 lies in [−4, 8] and moves by 3. x2 lies in [2, 4] and moves by 1/2.
    let variables = [(-4.0, 8.0, 3.0), (2.0, 4.0, 0.5)]
        .map(|(lo, hi, size)| Change { value: Interval::new(lo, hi), modulus: Modulus { size, power: 1.0 } });
    for (text, size, power) in [
        ("x1 - x2", 3.5, 1.0),
        ("x1 * x2", 16.0, 1.0),
        ("x1 / x2", 2.5, 1.0),
        ("x2 / x1", NONE, 0.0),
        ("x1^3", 576.0, 1.0),
        ("(-x2)^3", 24.0, 1.0),
        ("x2^-1", 0.125, 1.0),
        ("(-x2)^-1", 0.125, 1.0),
        ("x1^-1", NONE, 0.0),
        ("x2^0.5", 0.25 / 2f64.sqrt(), 1.0),
        ("x1^0.5", 3f64.sqrt(), 0.5),
        ("x1^1.5", 4.5 * 8f64.sqrt(), 1.0),
        ("(x1 + 4)^0.25", 3f64.powf(0.25), 0.25),
        ("sqrt(sqrt(x1 + 4))", 3f64.powf(0.25), 0.25),
        ("3^x2", 40.5 * 3f64.ln(), 1.0),
        ("x2^x2", 128.0 + 128.0 * 4f64.ln(), 1.0),
        ("(-x2)^floor(x2)", 512.0, 0.0),
        ("(-x2 / 4)^(2^60 + 1)", 2.0, 0.0),
        ("(x2 - 2)^x2", 16.0, 0.0),
        ("max(0, -x2)^(x2 - 2)", 1.0, 0.0),
        ("min(x1, x2)", 3.0, 1.0),
        ("min(x1 + 9, x2)", 0.5, 1.0),
        ("min(x2, x1 + 9)", 0.5, 1.0),
        ("max(x1 - 7, x2)", 0.5, 1.0),
        ("max(x1 + 9, x2)", 3.0, 1.0),
        ("floor(x2)", 1.0, 0.0),
        ("exp(x2)", 0.5 * 4f64.exp(), 1.0),
        ("ln(x2)", 0.25, 1.0),
        ("sin(x2)", 0.5, 1.0),
        ("cos(x2)", 0.5 * 2f64.sin(), 1.0),
        ("atan(x2)", 0.1, 1.0),
    ] {
        let found = formula(text).evaluate(&variables).unwrap().modulus;
        let is_near = |a: f64, b: f64| a == b || (a - b).abs() < 1e-12 * b && b.is_finite();
        assert!(is_near(found.size, size) && is_near(found.power, power), "{text}: {found:?}");
    }
}

#[test]
fn slopes_see_the_cancellation_that_the_rules_miss() {
    let (sides, reach) = ([Interval::new(-4.0, 8.0), Interval::new(2.0, 4.0)], [3.0, 0.5]);
    let (found, _) = on_box(&formula("9 * x1 - 5 * x1 + 2 * x2"), &sides, &reach).unwrap();
    assert_eq!((found.size, found.power), (13.0, 1.0));
}

#[test]
fn cuts_bring_a_modulus_down_to_the_steepest_slope() {
    // The slope 3 cos(3x) sin(x) + sin(3x) cos(x) is at most 2.75 in size, and one box gives 4.
    let (formula, domain) = (formula("sin(3 * x1) * sin(x1)"), [Interval::new(-3.0, 4.0), Interval::new(0.0, 1.0)]);
    let sizes = [0, 300].map(|cuts| modulus(&formula, &domain, &[1e-3; 2], cuts, false).0.size);
    assert!(sizes[0] >= 3.99e-3 && (2.73e-3..2.78e-3).contains(&sizes[1]), "{sizes:?}");
}
