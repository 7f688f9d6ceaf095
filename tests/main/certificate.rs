//! The certificate of `run`, against the true ε and against its definition.

use mosoo::{Options, Run, Stop, Study};

use crate::common::{Desk, number, project, real};
use crate::enclosures::study_text;

#[test]
fn the_certificate_is_never_below_the_true_epsilon() {
    let options = Options::default().with_samples(0).unwrap();
    for name in ["algorithm1", "soo", "three-objectives", "analytic-fronts"] {
        for (k, budget, split) in [("3", "1", "one"), ("2", "41", "one"), ("3", "500", "one"), ("4", "400", "all")] {
            let changes = [("K", k), ("budget", budget), ("split", split)];
            let study =
                changes.iter().fold(Study::load(name).unwrap(), |study, (key, to)| study.with(key, to).unwrap());
            let study = study.select_models(&["coverage"]).unwrap();
            let truth = mosoo::validate(&study, &options).unwrap().outcomes;
            for (run, truth) in mosoo::run(&study, &options).unwrap().runs.iter().zip(truth) {
                let (bound, epsilon) = (run.certificate.as_ref().unwrap(), truth.measured.epsilon.last().unwrap());
                let is_below = bound.compare(epsilon).is_some_and(|order| order.is_lt());
                assert!(!is_below, "{name}, {}, {changes:?}: {bound} is below {epsilon}", run.name);
            }
        }
    }
}

#[test]
fn the_certificate_of_a_line_is_the_half_width_of_its_widest_leaf() {
    let desk = Desk::new();
    for rest in ["", "arithmetic = \"double\""] {
        let file = desk.file("p.toml", &study_text("[0, 1]", &["x", "1 - x"], rest));
        let found = number(&desk.json(&["run", file, "--budget", "9"])["instances"][0]["certificate"]).to_f64();
        assert!((0.0..1e-12).contains(&(found - 1.0 / 18.0)), "{found}");
    }
}

#[test]
fn a_run_stops_at_the_first_iteration_that_meets_its_target() {
    let target = real("0.2");
    let meets = |run: &Run| run.certificate.as_ref().unwrap().compare(&target).unwrap().is_le();
    for (name, instance, k) in
        [("algorithm1", "f", "3"), ("algorithm1", "e", "2"), ("analytic-fronts", "fonseca-fleming", "3")]
    {
        let study = Study::load(name).unwrap().select_instances(&[instance]).unwrap().with("K", k).unwrap();
        let options = Options::default().with_until_epsilon(target.clone()).unwrap();
        let run = &mosoo::run(&study, &options).unwrap().runs[0];
        assert!(run.trace.stop == Some(Stop::Target) && meets(run));
        let earlier = study.with("iterations", &(run.trace.iterations.len() - 1).to_string()).unwrap();
        assert!(!meets(&mosoo::run(&earlier, &Options::default()).unwrap().runs[0]));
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
