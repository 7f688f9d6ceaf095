//! The certificate of `run`, against the true ε and against its definition.

use mosoo::{Attainment, Options, Real, Run, Stop, Study};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::common::{Desk, number, project, real};
use crate::enclosures::{study, study_text};

#[test]
fn the_certificate_is_never_below_the_true_epsilon() {
    let options = Options::default().with_samples(0).unwrap();
    for name in ["algorithm1", "soo", "three-objectives", "analytic-fronts"] {
        // Deriving ω is slow for the formulas of several coordinates, so those take turns.
        for (k, budget, split, formulas) in [
            ("3", "1", "one", "fonseca-fleming"),
            ("2", "41", "one", "dtlz2"),
            ("3", "500", "one", "zdt3"),
            ("4", "400", "all", "fonseca-fleming"),
        ] {
            let changes = [("K", k), ("budget", budget), ("split", split)];
            let study =
                changes.iter().fold(Study::load(name).unwrap(), |study, (key, to)| study.with(key, to).unwrap());
            let mut study = study.select_models(&["coverage"]).unwrap();
            if name == "analytic-fronts" {
                study = study.select_instances(&["schaffer", formulas]).unwrap();
            }
            let truth = mosoo::validate(&study, &options).unwrap().outcomes;
            for (run, truth) in mosoo::run(&study, &options).unwrap().runs.iter().zip(truth) {
                let epsilon = truth.measured.epsilon.last().unwrap();
                let [least, from_omega] =
                    [&run.certificate, &run.omega_certificate].map(|bound| bound.clone().unwrap());
                for bound in [&least, &from_omega] {
                    let is_below = bound.compare(epsilon).is_some_and(|order| order.is_lt());
                    assert!(!is_below, "{name}, {}, {changes:?}: {bound} is below {epsilon}", run.name);
                }
                assert!(least.to_f64() < epsilon.to_f64() * 1.01 + 1e-5, "{name}, {}: {least}, {epsilon}", run.name);
            }
        }
    }
}

#[test]
fn the_certificate_of_a_line_is_the_half_width_of_its_widest_leaf() {
    let desk = Desk::new();
    for rest in ["", "arithmetic = \"double\""] {
        let file = desk.file("p.toml", &study_text("[0, 1]", &["x", "1 - x"], rest));
        let found = number(&desk.json(&["run", file, "--budget", "9"])["instances"][0]["omega_certificate"]).to_f64();
        assert!((0.0..1e-12).contains(&(found - 1.0 / 18.0)), "{found}");
    }
}

#[test]
fn a_run_stops_where_the_true_epsilon_crosses_its_target() {
    let cases = [("algorithm1", "f", "3", "0.01"), ("algorithm1", "e", "2", "0.05"), ("soo", "line", "3", "1e-9")];
    for (name, instance, k, target) in cases.into_iter().chain([("analytic-fronts", "schaffer", "3", "0.02")]) {
        let study = Study::load(name).unwrap().select_instances(&[instance]).unwrap().with("K", k).unwrap();
        let run = &mosoo::run(&study, &Options::default().with_until_epsilon(real(target)).unwrap()).unwrap().runs[0];
        let meets = |value: &Real| value.compare(&real(target)).unwrap().is_le();
        assert!(run.trace.stop == Some(Stop::Target) && meets(run.certificate.as_ref().unwrap()));
        let t = run.trace.iterations.len() as u64;
        let study = study.with("iterations", &t.to_string()).unwrap().select_models(&["coverage"]).unwrap();
        let truth = mosoo::validate(&study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes;
        assert_eq!([t - 1, t].map(|t| meets(truth[0].measured.epsilon.at(t).unwrap())), [false, true], "{instance}");
    }
}

#[test]
fn a_tighter_tolerance_or_a_larger_budget_never_gives_a_worse_certificate_and_a_target_reaches_it() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(29);
    for m in [2, 3] {
        let mut draw = || rng.random_range(-9..=9);
        let penalty = format!("1000 * max(0, x1^2 + x2^2 + ({}) * x1 - 100)", draw());
        let bowls =
            Vec::from_iter((0..m).map(|_| format!("(x1 - ({}))^2 + (x2 - 2 * ({}))^2 + {penalty}", draw(), draw())));
        let study = study("[[-20, 20], [-20, 20]]", &Vec::from_iter(bowls.iter().map(String::as_str)));
        let run = |budget: &str, options: Options| {
            mosoo::run(&study.clone().with("budget", budget).unwrap(), &options).unwrap().runs.remove(0)
        };
        let certificate = |budget: &str, tolerance: f64| {
            run(budget, Options::default().with_tolerance(tolerance).unwrap()).certificate.unwrap()
        };
        let steps = [("30", 1e-1), ("30", 1e-6), ("150", 1e-6), ("150", 1e-9), ("600", 1e-9)];
        let bounds = steps.map(|(budget, tolerance)| certificate(budget, tolerance));
        assert!(bounds.is_sorted_by(|a, b| a.compare(b).unwrap().is_ge()), "{bounds:?} on {bowls:?}");
        let aimed = run("150", Options::default().with_until_epsilon(bounds[2].clone()).unwrap());
        assert_eq!(aimed.target, Some(Attainment::Met), "{bowls:?}");
    }
}

#[test]
fn the_tolerance_sets_the_width_of_the_enclosure() {
    let desk = Desk::new();
    let file = desk.file("p.toml", &study_text("[0, 1]", &["100 * x^2", "100 * (1 - x)^2"], ""));
    let width = |tolerance: &str| {
        let found = &desk.json(&["run", file, "--budget", "3", "--tolerance", tolerance])["instances"][0]["epsilon"];
        // The points are 1/6, 1/2 and 5/6, and the widest gap is at x = 5/18.
        let [lo, hi] = ["lo", "hi"].map(|end| number(&found[end]).to_f64());
        assert!(lo <= 1400.0 / 81.0 && 1400.0 / 81.0 <= hi, "[{lo}, {hi}]");
        hi - lo
    };
    assert!(width("0.1") > 1e-6 && width("1e-9") < 1e-9);
    assert!(desk.run(2, &["run", file, "--tolerance", "0"]).1.contains("--tolerance"));
}

#[test]
fn a_target_that_is_met_exactly_ends_the_run() {
    let desk = Desk::new();
    let file = desk.file("p.toml", "[[instance]]\nname = \"p\"\nn = 1\noptima = [0]\nalpha = 1\n");
    assert_eq!(desk.json(&["run", file, "--until-epsilon", "1/18"])["instances"][0]["evaluations"], 5);
}

#[test]
fn with_a_given_omega_a_run_stops_on_that_alone() {
    let meets = |run: &Run| run.certificate.as_ref().unwrap().compare(&real("0.2")).unwrap().is_le();
    let options = Options::default().with_omega(&["3 * rho"]).unwrap();
    for (method, k) in [("mo-soo", "3"), ("mo-soo", "2"), ("optimistic", "3")] {
        let study = Study::load("algorithm1").unwrap().select_instances(&["f"]).unwrap();
        let study = study.with("K", k).unwrap().with("method", method).unwrap();
        let run = &mosoo::run(&study, &options.clone().with_until_epsilon(real("0.2")).unwrap()).unwrap().runs[0];
        assert!(run.trace.stop == Some(Stop::Target) && meets(run) && run.epsilon.is_none());
        let earlier = study.with("iterations", &(run.trace.iterations.len() - 1).to_string()).unwrap();
        assert!(!meets(&mosoo::run(&earlier, &options).unwrap().runs[0]));
    }
}

#[test]
fn a_target_that_is_missed_or_cannot_be_checked_is_said() {
    let (desk, program) = (Desk::new(), project("examples/outside-program.toml"));
    assert!(desk.run(0, &["run", "worked-example", "--until-epsilon", "1e-9"]).0.contains("is not met"));
    assert!(desk.run(2, &["run", "worked-example", "--until-epsilon", "0"]).1.contains("must be positive"));
    let arguments = ["run", program.to_str().unwrap(), "--until-epsilon", "0.5"];
    assert!(desk.run(2, &arguments).1.contains("--omega"));
    let found = desk.json(&[&arguments[..], &["--omega", "10 * rho"]].concat());
    assert!(found["omega_given"] == true && found["instances"][0]["stop"] == "target");
}
