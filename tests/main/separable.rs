//! Problems in many coordinates that have separate parts, against their analytic fronts.

use std::f64::consts::PI;

use mosoo::{Options, Outcome, Real, Study};

use crate::enclosures::{assert_encloses, epsilon_in_space, outcomes, study};

/// The outcome of a short run that is enclosed to the tolerance throughout, and the front that it found.
fn measure(study: Study, budget: &str) -> (Outcome, Vec<f64>) {
    let study = study.with("budget", budget).unwrap().select_models(&["coverage"]).unwrap();
    let outcome = outcomes(&study).remove(0);
    assert_eq!(outcome.measured.warnings, [""; 0], "{}", outcome.name);
    let front = &mosoo::run(&study, &Options::default()).unwrap().runs[0].front;
    (outcome, front.iter().flat_map(|point| &point.f).map(Real::to_f64).collect())
}

fn standard(name: &str) -> Study {
    Study::of_problem(name, None, None).unwrap()
}

/// `curve` runs over the front as its argument goes from 0 to 1.
fn check_curve(study: Study, curve: impl Fn(f64) -> [f64; 2]) {
    let dense: Vec<f64> = (0..=1_000_000).flat_map(|step| curve(f64::from(step) / 1e6)).collect();
    let (outcome, front) = measure(study, "600");
    // The dense front errs by at most its spacing.
    assert_encloses(outcome.psi.as_ref().unwrap(), mosoo::conflict_dimension(&dense, 2).unwrap(), 4e-6);
    assert_encloses(
        outcome.measured.epsilon.last().unwrap(),
        mosoo::additive_epsilon(&front, &dense, 2).unwrap(),
        4e-6,
    );
}

#[test]
fn the_zdt_problems_are_enclosed() {
    check_curve(standard("zdt1"), |u| [u * u, 1.0 - u]);
    check_curve(standard("zdt2"), |u| [u, 1.0 - u * u]);
    check_curve(standard("zdt3"), |u| [u * u, 1.0 - u - u * u * (10.0 * PI * u * u).sin()]);
    check_curve(standard("zdt4"), |u| [u * u, 1.0 - u]);
    // The first objective is least where tan(6πx) = 9π.
    let angle = (9.0 * PI).atan();
    let least = 1.0 - (-4.0 * angle / (6.0 * PI)).exp() * angle.sin().powi(6);
    check_curve(standard("zdt6"), |u| [least + (1.0 - least) * u, 1.0 - (least + (1.0 - least) * u).powi(2)]);
}

#[test]
fn terms_that_are_typed_out_in_any_order_are_found() {
    // Each term is least at its own irrational point, where it is 2 − 2 ln 2.
    let terms: Vec<String> = (2..=12).map(|i| format!("exp(x{i}) - 2*x{i}")).collect();
    let backwards: Vec<&str> = terms.iter().rev().map(String::as_str).collect();
    let objectives = [format!("x1^2 + {}", terms.join(" + ")), format!("{} + (1 - x1)^2", backwards.join(" + "))];
    let (domain, least) = (format!("[{}]", ["[0, 1]"; 12].join(", ")), 22.0 * (1.0 - 2f64.ln()));
    check_curve(study(&domain, &[&objectives[0], &objectives[1]]), |u| [least + u * u, least + (1.0 - u).powi(2)]);
}

#[test]
fn the_dtlz_problems_are_enclosed() {
    // On DTLZ7 each of the first two coordinates takes `gain` off the third objective, at best `most` up to x.
    let gain = |x: f64| x * (1.0 + (3.0 * PI * x).sin());
    let peaks = [0.2514118360, 0.8594008566];
    let most = |x: f64| peaks.iter().map(|peak| gain(x.min(*peak))).fold(0.0, f64::max);
    type Case<'a> = (&'a str, f64, &'a dyn Fn([f64; 3]) -> bool);
    let cases: [Case; 3] = [
        ("dtlz1", 1.0 / 3.0, &|y| y.iter().sum::<f64>() >= 0.5),
        ("dtlz2", 1.0 - 1.0 / 3f64.sqrt(), &|y| y.iter().map(|c| c * c).sum::<f64>() >= 1.0),
        ("dtlz7", peaks[1], &|[x, y, z]| z >= 6.0 - most(x) - most(y)),
    ];
    for (name, psi, attained) in cases {
        let (outcome, front) = measure(standard(name), "200");
        assert_encloses(outcome.psi.as_ref().unwrap(), psi, 1e-9);
        assert_encloses(outcome.measured.epsilon.last().unwrap(), epsilon_in_space(&front, attained), 1e-9);
    }
}
