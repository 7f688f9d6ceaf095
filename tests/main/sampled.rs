//! Measures against a dense sample are estimates, and never pass for more.

use mosoo::{ClaimKind, Options, Reference, Study};

use crate::common::{Desk, number, project, real};

#[test]
fn estimates_lie_between_zero_and_the_truth_and_prove_no_bound() {
    for (name, samples) in [("paper", 20), ("paper", 20_000), ("three-objectives", 500), ("analytic-fronts", 500)] {
        let mut study = Study::load(name).unwrap().with("budget", "600").unwrap();
        if name == "analytic-fronts" {
            // The other rules take long to count their cells on formulas, and are judged in the same way.
            study = study.select_models(&["proved", "coverage"]).unwrap();
        }
        let options = Options::default().with_samples(samples).unwrap();
        let truth = mosoo::validate(&study, &options).unwrap();
        let sampled = mosoo::validate(&study, &options.with_reference(Reference::Sampled)).unwrap();
        for (truth, sampled) in truth.outcomes.iter().zip(&sampled.outcomes) {
            let [high, low] = [truth, sampled].map(|run| run.measured.loss.iter().chain([&run.measured.epsilon]));
            for (high, low) in high.zip(low) {
                for t in 0..=truth.measured.trace.iterations.len() as u64 {
                    let (high, low) = (high.at(t).unwrap(), low.at(t).unwrap());
                    assert!(low.compare(&real("0")).unwrap().is_ge() && !low.compare(high).is_some_and(|o| o.is_gt()));
                    assert!(samples < 20_000 || high.to_f64() - low.to_f64() < 0.03, "{low} is far from {high}");
                }
            }
            for (truth, sampled) in truth.claims.iter().zip(&sampled.claims) {
                assert_ne!(sampled.verdict.name(), "holds");
                assert!(sampled.verdict.violation().is_none() || truth.verdict.violation().is_some());
            }
        }
        let refuted =
            |outcome: &mosoo::Outcome| outcome.claim(Some("printed"), ClaimKind::Loss)?.verdict.violation().cloned();
        assert!(samples < 20_000 || sampled.outcomes.iter().any(|outcome| refuted(outcome).is_some()));
    }
}

#[test]
fn every_output_calls_them_estimates() {
    let desk = Desk::new();
    let arguments = ["validate", "worked-example", "--model", "coverage", "--reference", "sampled", "--samples", "5"];
    let table = desk.run(0, &arguments).0;
    assert!(table.contains("estimates from 5 samples") && table.contains('≈') && !table.contains("holds"), "{table}");
    assert!(desk.read("figures/worked-example/coverage.svg").contains("estimates"));
    let found = &desk.json(&arguments)["instances"][0];
    assert!(found["estimate"] == true && found["psi"].is_null() && found["epsilon_enclosure"].is_null());
    assert_eq!(number(&found["loss"][0]).to_f64(), 0.0, "the run beats five samples");
}

#[test]
fn an_outside_program_is_sampled_as_often_as_its_budget() {
    let (desk, study) = (Desk::new(), project("examples/outside-program.toml"));
    let flags = ["--allow-command", "--budget", "200", "--delta", "8 * rho"];
    let found = &desk.json(&[&["validate", study.to_str().unwrap()], &flags[..]].concat())["instances"][0];
    assert!(found["reference"] == "sampled" && found["reference_samples"] == 200 && found["arithmetic"] == "double");
    assert_eq!(found["claims"][0]["verdict"], "undecided");
    assert!(desk.read("figures/outside-program/simulation.samples.log").lines().count() >= 200);
}
