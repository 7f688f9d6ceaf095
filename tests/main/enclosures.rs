//! The enclosed measures of formulas, against the exact test family and against analytic fronts.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use mosoo::{Bounds, Model, Options, Outcome, Real, Rounding, Study};
use serde_json::Value;

use crate::common::{Desk, find, number, real};

fn ends(value: &Real) -> [f64; 2] {
    [Rounding::Down, Rounding::Up].map(|rounding| value.decimal(15, rounding).parse().unwrap())
}

/// `expected` is right to within `error`.
#[track_caller]
pub fn assert_encloses(found: &Real, expected: f64, error: f64) {
    let [lo, hi] = ends(found);
    assert!(lo <= expected + error && expected - error <= hi, "[{lo}, {hi}] does not hold {expected}");
    assert!(hi - lo <= 1e-6, "[{lo}, {hi}] is too wide");
}

pub fn outcomes(study: &Study) -> Vec<Outcome> {
    mosoo::validate(study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes
}

/// A study of one instance.
pub fn study_text(domain: &str, objectives: &[&str], rest: &str) -> String {
    let head = "bounds = [\"proved\", \"coverage\"]\n[algorithm]\nbudget = 300\n[[instance]]\nname = \"p\"";
    format!("{head}\ndomain = {domain}\nobjectives = {objectives:?}\n{rest}")
}

pub fn study(domain: &str, objectives: &[&str]) -> Study {
    let desk = Desk::new();
    Study::load(desk.path(desk.file("p.toml", &study_text(domain, objectives, ""))).to_str().unwrap()).unwrap()
}

#[test]
fn the_eight_instances_as_formulas_contain_the_exact_measures_at_every_iteration() {
    let exact = outcomes(&Study::load("algorithm1").unwrap().with("budget", "1500").unwrap());
    for (index, exact) in exact.iter().enumerate() {
        let optima = [["0", "1"], ["0.21", "0.81"], ["0.47", "0.61"], ["0.57", "0.57"]][index % 4];
        let (domain, last) = if index < 4 { ("[[0, 1]]", 1) } else { ("[[0, 1], [0, 1]]", 2) };
        let [f1, f2] =
            [(optima[0], 1.2), (optima[1], 0.9)].map(|(o, a)| format!("max(abs(x1-{o}), abs(x{last}-{o}))^{a}"));
        let found = &outcomes(&study(domain, &[&f1, &f2]).with("budget", "1500").unwrap())[0];
        assert_eq!(found.measured.trace.iterations, exact.measured.trace.iterations);
        assert_encloses(found.psi.as_ref().unwrap(), exact.psi.as_ref().unwrap().to_f64(), 1e-15);
        for t in 0..=exact.measured.trace.iterations.len() as u64 {
            assert_encloses(
                found.measured.epsilon.at(t).unwrap(),
                exact.measured.epsilon.at(t).unwrap().to_f64(),
                1e-15,
            );
            for (found, exact) in found.measured.loss.iter().zip(&exact.measured.loss) {
                assert!(found.at(t).unwrap().compare(exact.at(t).unwrap()).unwrap().is_eq());
            }
        }
        assert!(found.measured.warnings.is_empty() && !found.claims.iter().any(|claim| claim.verdict.is_failure()));
    }
}

/// The outcome of an instance of the shipped study, and the values of the front that it found.
fn analytic(name: &str, budget: &str) -> (Outcome, Vec<f64>) {
    let study =
        Study::load("analytic-fronts").unwrap().select_instances(&[name]).unwrap().with("budget", budget).unwrap();
    let front = &mosoo::run(&study, &Options::default()).unwrap().runs[0].front;
    (outcomes(&study).remove(0), front.iter().flat_map(|point| &point.f).map(Real::to_f64).collect())
}

#[test]
fn fronts_that_are_curves_are_enclosed() {
    let well = |u: f64| 1.0 - (-2.0 * u * u).exp();
    type Curve<'a> = &'a dyn Fn(f64) -> [f64; 2];
    let curves: [(&str, Curve); 3] = [
        ("schaffer", &|u| [4.0 * u * u, 4.0 * (1.0 - u).powi(2)]),
        ("fonseca-fleming", &|u| [u, 1.0 - u].map(|u| well(2.0 * FRAC_1_SQRT_2 * u))),
        ("zdt3", &|u| [u * u, 1.0 - u - u * u * (10.0 * PI * u * u).sin()]),
    ];
    for (name, curve) in curves {
        let dense: Vec<f64> = (0..=1_000_000).flat_map(|step| curve(f64::from(step) / 1e6)).collect();
        for budget in ["30", "2000"] {
            let (outcome, front) = analytic(name, budget);
            // The dense front gives values that are too low, by at most its spacing.
            for (found, low) in [
                (outcome.psi.as_ref().unwrap(), mosoo::conflict_dimension(&dense, 2).unwrap()),
                (outcome.measured.epsilon.last().unwrap(), mosoo::additive_epsilon(&front, &dense, 2).unwrap()),
            ] {
                assert_encloses(found, low + 2e-6, 2e-6 + 1e-9);
            }
            let least = |values: &[f64]| values.iter().skip(1).step_by(2).copied().fold(f64::MAX, f64::min);
            assert_encloses(outcome.measured.loss[1].last().unwrap(), least(&front) - least(&dense), 1e-8);
        }
    }
}

/// ε of three objectives that are not negative: the largest g for which some corner that no point is below,
/// less g, is still `attained`, that is, weakly dominated by a point of the front.
pub fn epsilon_in_space(front: &[f64], attained: impl Fn([f64; 3]) -> bool) -> f64 {
    let levels = |j: usize| front.iter().skip(j).step_by(3).copied().chain([1e3]).collect::<Vec<_>>();
    let (xs, ys, mut epsilon) = (levels(0), levels(1), 0.0);
    for (&x, &y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
        let z = front.chunks(3).filter(|a| a[0] < x && a[1] < y).map(|a| a[2]).fold(1e3, f64::min);
        for step in (-8..50).map(|halvings| 0.5f64.powi(halvings)) {
            let moved = [x, y, z].map(|c| c - epsilon - step);
            if moved.iter().all(|&c| c >= 0.0) && attained(moved) {
                epsilon += step;
            }
        }
    }
    epsilon
}

#[test]
fn the_sphere_of_dtlz2_is_enclosed() {
    let (outcome, front) = analytic("dtlz2", "150");
    assert_encloses(outcome.psi.as_ref().unwrap(), 1.0 - 1.0 / 3f64.sqrt(), 1e-15);
    let epsilon = epsilon_in_space(&front, |y| y.iter().map(|c| c * c).sum::<f64>() >= 1.0);
    assert_encloses(outcome.measured.epsilon.last().unwrap(), epsilon, 1e-12);
}

#[test]
fn psi_takes_the_non_dominated_minimiser_or_covers_all() {
    // The first objective is flat up to 1/2, where the second is 1/2. The front is a line from there.
    let flat = &outcomes(&study("[0, 1]", &["max(0, x - 0.5)", "1 - x"]))[0];
    assert_encloses(flat.psi.as_ref().unwrap(), 0.25, 1e-15);
    // The minimisers ±√2 cannot be proved to tie. With √2, as the rule says, Ψ is below 1; with −√2 it is not.
    let twin = &outcomes(&study("[-2, 2]", &["(x^2 - 2)^2", "2 - x"]))[0];
    let front: Vec<f64> = (0..=100_000)
        .map(|step| 2f64.sqrt() + (2.0 - 2f64.sqrt()) * f64::from(step) / 1e5)
        .flat_map(|x| [(x * x - 2.0).powi(2), 2.0 - x])
        .collect();
    let ([lo, hi], psi) = (ends(twin.psi.as_ref().unwrap()), mosoo::conflict_dimension(&front, 2).unwrap());
    assert!((lo - psi).abs() < 1e-4 && psi < 1.0 && hi > 2.0, "[{lo}, {hi}] and {psi}");
    assert!(twin.measured.warnings[0].contains("the minimiser of objective 1 could not be pinned down"));
}

#[test]
fn points_where_any_objective_is_undefined_do_not_count() {
    // Only x ≥ 0.001 has both values, so the least x is 0.001, and the root at 1/2 has the loss 0.499.
    let found = &outcomes(&study("[0, 1]", &["x", "1 - sqrt(x - 0.001)"]).with("budget", "20").unwrap())[0];
    assert_encloses(found.measured.loss[0].at(0).unwrap(), 0.499, 1e-15);
}

#[test]
fn omega_is_tight_never_rises_and_reaches_any_depth() {
    let study = study("[[-1, 1], [0, 3]]", &["abs(x1 - 0.3)^0.9", "x1^2 + 5*x2", "floor(2*x1)"]);
    let setting = study.instances()[0].setting(study.algorithm()).unwrap();
    let bounds = Bounds::new(&Model::load("coverage").unwrap(), &setting).unwrap();
    let omega = |depth: u64| bounds.at_depth(depth).unwrap().loss;
    for depth in (0..130).chain([1_000_000]) {
        let (now, next) = (omega(depth), omega(depth + 1));
        assert!(now.iter().zip(&next).all(|(now, next)| next.compare(now).unwrap().is_le()), "it rises at {depth}");
        let [r1, r2] = [(1, depth.div_ceil(2)), (2, depth / 2)]
            .map(|(side, cuts)| real(["1", "1.5"][side - 1]) * real("1/3").pow(&cuts.into()).unwrap());
        let truth = [r1.pow(&real("0.9")).unwrap(), &r1 * (real("2") - &r1) + real("5") * r2, real("1")];
        for (omega, truth) in now.iter().zip(truth).filter(|_| depth > 2) {
            let excess = omega.log10() - truth.log10();
            assert!(omega.compare(&truth).unwrap().is_ge() && excess < 0.1 + depth as f64 * 1e-6, "{omega} at {depth}");
        }
    }
}

fn verdict(instance: &Value, model: &str, claim: &str) -> String {
    find(&instance["claims"], &[("model", model), ("claim", claim)])["verdict"].as_str().unwrap().to_owned()
}

#[test]
fn a_bound_inside_the_enclosure_is_undecided_until_the_tolerance_is_lowered() {
    let desk = Desk::new();
    // After one iteration the points are 1/6, 1/2 and 5/6. The widest gap is between the first two.
    let file = desk.file("p.toml", &study_text("[0, 1]", &["x^2", "(1 - x)^2"], ""));
    let run = |omega: &str, tolerance: &str| {
        let flags = ["--iterations", "1", "--model", "coverage", "--omega", omega, "--tolerance", tolerance];
        desk.json(&[&["validate", file, "--samples", "0"], &flags[..]].concat())["instances"][0].take()
    };
    // That gap is where 1/4 − u² = 25/36 − (1 − u)², so u = 5/18 and ε = 14/81.
    assert_eq!(verdict(&run("14/81 + 1e-11", "1e-3"), "coverage", "epsilon"), "undecided");
    assert_eq!(verdict(&run("14/81 + 1e-11", "1e-12"), "coverage", "epsilon"), "holds");
    assert_eq!(verdict(&run("14/81 - 1e-11", "1e-12"), "coverage", "epsilon"), "violated");
    assert_eq!(verdict(&run("14/81", "1e-12"), "coverage", "epsilon"), "undecided");
}

#[test]
fn doubles_are_named_and_their_points_are_measured_truly() {
    let desk = Desk::new();
    let file = desk.file("p.toml", &study_text("[0, 1]", &["(x - 0.3)^2 + 0.1"], "arithmetic = \"double\""));
    assert!(desk.run(0, &["validate", file, "--samples", "0"]).0.contains("\"double\""));
    let found = &desk.json(&["validate", file, "--samples", "0"])["instances"][0];
    assert_eq!((&found["arithmetic"], &found["reference"]), (&"double".into(), &"enclosed".into()));
    let [lo, hi] = ["lo", "hi"].map(|end| number(&found["loss_enclosure"][0][end]).to_f64());
    assert!(0.0 <= lo && lo < hi && hi < 1e-15, "[{lo}, {hi}]");
}

#[test]
fn the_loss_does_not_rest_on_the_ties_that_the_search_merged() {
    // The first iteration finds 1/6. With the second slope not even the measure can tell its value from the root's.
    for (slope, is_told) in [("1e-200", true), ("1e-400", false)] {
        let study = study("[0, 1]", &[&format!("sin(1) + {slope} * x")]).with("iterations", "1").unwrap();
        let loss = outcomes(&study)[0].measured.loss[0].last().unwrap().clone();
        let order = |share: &str| loss.compare(&(real(slope) * real(share)));
        assert!(order("0.1666").is_none_or(|order| order.is_gt()), "{loss}");
        assert_eq!(order("0.1667"), is_told.then_some(std::cmp::Ordering::Less), "{loss}");
    }
}

#[test]
fn samples_that_miss_the_front_get_a_warning_and_others_get_none() {
    let desk = Desk::new();
    let warnings = |study: &[&str], reference: &str| {
        let flags = ["--samples", "20000", "--budget", "1000", "--model", "proved", "--reference", reference];
        desk.json(&[&["validate"], study, &flags[..]].concat())["instances"][0]["warnings"].to_string()
    };
    let family = "[[instance]]\nname = \"p\"\nn = 12\noptima = [0, 0.5]\nalpha = [1, 1]";
    for far in [&["--problem", "dtlz1"][..], &[desk.file("p.toml", family)]] {
        // Against the enclosed front, no result rests on the samples.
        assert_eq!(warnings(far, "enclosed"), "[]", "{far:?}");
        assert!(warnings(far, "sampled").contains("missed the front: the run beats them"), "{far:?}");
    }
    assert!(warnings(&["p.toml"], "sampled").contains("missed the front: they estimate Ψ as"));
    for near in [&["--problem", "zdt1", "--n", "2"][..], &["paper", "--instance", "b"], &["paper", "--instance", "d"]] {
        assert_eq!([warnings(near, "enclosed"), warnings(near, "sampled")], ["[]", "[]"], "{near:?}");
    }
}

#[test]
fn what_cannot_be_enclosed_is_said() {
    let desk = Desk::new();
    let pole = desk.file("pole.toml", &study_text("[0, 1]", &["ln(x)", "1 - x"], ""));
    let error = desk.run(2, &["validate", pole]).1;
    assert!(error.contains("could not be bounded from below") && error.contains("--reference sampled"), "{error}");
    let plain = desk.file("p.toml", &study_text("[0, 1]", &["x^2", "(1 - x)^2"], ""));
    let warning = desk.run(0, &["validate", plain, "--samples", "0", "--tolerance", "1e-30"]).1;
    assert!(warning.contains("past the tolerance of 1e-30"), "{warning}");
    for tolerance in ["0", "-1", "wide"] {
        assert!(desk.run(2, &["validate", plain, "--tolerance", tolerance]).1.contains("--tolerance"));
    }
}
