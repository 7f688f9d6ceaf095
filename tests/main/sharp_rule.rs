//! The sharp bound for odd K, on runs and with none.

use mosoo::{ClaimKind, Guarantee, Options, Outcome, Study, Verdict};

use crate::common::{Desk, find, number};

fn outcomes(name: &str, flags: &[(&str, &str)]) -> Vec<Outcome> {
    let study = Study::load(name).unwrap().select_models(&["sharp"]).unwrap();
    let study = flags.iter().fold(study, |study, (key, value)| study.with(key, value).unwrap());
    mosoo::validate(&study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes
}

/// The depth at the last complete iteration, and the bound on ε over ε itself.
fn at_the_end(outcome: &Outcome) -> (u32, f64) {
    let t = outcome.measured.trace.complete();
    let (limits, epsilon) = (outcome.bounds[0].at(t).unwrap(), outcome.measured.epsilon.at(t).unwrap());
    ((&limits.depth).try_into().unwrap(), limits.epsilon.as_ref().unwrap().to_f64() / epsilon.to_f64())
}

#[test]
fn the_depths_are_those_of_a_separate_implementation_and_the_bound_ends_within_twice_epsilon() {
    let ends = |name| -> (Vec<u32>, Vec<f64>) { outcomes(name, &[]).iter().map(at_the_end).unzip() };
    assert_eq!(ends("paper").0, [8, 8, 9, 10, 10, 9, 10, 10]);
    let (depths, ratios) = ends("algorithm3");
    assert_eq!(depths, [8, 8, 10, 75, 13, 13, 15, 75]);
    assert!(ratios.iter().all(|ratio| (0.999..2.0).contains(ratio)), "{ratios:?}");
}

#[test]
fn it_holds_on_every_built_in_study_that_it_is_about() {
    let mut silent = Vec::new();
    for name in Study::built_in().filter(|&name| name != "algorithm1") {
        for outcome in outcomes(name, &[]) {
            let verdicts =
                [ClaimKind::Loss, ClaimKind::Epsilon].map(|kind| &outcome.claim(Some("sharp"), kind).unwrap().verdict);
            if let Verdict::NotApplicable(reason) = verdicts[0] {
                assert!(["even", "not about", "\"min\""].iter().any(|why| reason.contains(why)), "{name}: {reason}");
                assert!(outcome.ranks.is_empty());
                silent.push(name);
            } else {
                assert_eq!(verdicts.map(Verdict::name), ["holds"; 2], "{name}, {}", outcome.name);
                assert_eq!(outcome.guarantees[0], Guarantee::Proved, "{name}, {}", outcome.name);
                assert_eq!(outcome.ranks.len(), at_the_end(&outcome).0 as usize + 1);
            }
        }
    }
    assert!(["paper", "algorithm3", "three-objectives", "analytic-fronts"].iter().all(|name| !silent.contains(name)));
}

#[test]
fn for_even_k_it_points_to_front() {
    let outcome = &outcomes("algorithm3", &[("K", "4"), ("budget", "50")])[0];
    assert!(matches!(&outcome.claims[1].verdict, Verdict::NotApplicable(reason) if reason.contains("`front`")));
}

#[test]
fn a_budget_buys_the_promises_of_a_separate_implementation() {
    let found = Desk::new().json(&["bound", "--model", "sharp", "--evaluations", "1e4"]);
    for (instances, most) in [("abc", 1.97e-4), ("d", 3.4e-33), ("efg", 3.82e-3), ("h", 7.0e-17)] {
        for instance in instances.chars() {
            let row = find(&found["rows"], &[("instance", &instance.to_string())]);
            assert!(number(&row["epsilon"]).to_f64() <= 1.01 * most && row["guarantee"] == "proved", "{row}");
        }
    }
}

#[test]
fn with_no_run_it_promises_what_it_claims_on_the_run() {
    let study = Study::load("algorithm3").unwrap().select_models(&["sharp"]).unwrap();
    let runs = outcomes("algorithm3", &[("budget", "2000")]);
    for (outcome, name) in runs.iter().zip(["a", "b", "c", "d", "e", "f", "g", "h"]) {
        let last = outcome.measured.trace.complete();
        let times: Vec<_> = (1..=last).map(Into::into).collect();
        let forecast = mosoo::bound(&study.clone().select_instances(&[name]).unwrap(), &times, None).unwrap();
        for (t, row) in (1..).zip(&forecast.entries[0].rows) {
            assert_eq!(
                row.promise.as_ref().unwrap().limits.depth,
                outcome.bounds[0].at(t).unwrap().depth,
                "{name}, t = {t}"
            );
        }
    }
}
