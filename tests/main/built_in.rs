//! Every built-in study, run once at its full size, and what must be true of all of them.

use std::sync::LazyLock;

use mosoo::{ClaimKind, Guarantee, Options, Outcome, Rule, Study, Validation, Verdict};

use crate::common::{at_the_end, project};

/// `algorithm1` is another name for `algorithm3`.
static VALIDATIONS: LazyLock<Vec<(&str, Validation)>> = LazyLock::new(|| {
    let options = Options::default().with_samples(0).unwrap();
    let validated = |name| (name, mosoo::validate(&Study::load(name).unwrap(), &options).unwrap());
    Study::built_in().filter(|&name| name != "algorithm1").map(validated).collect()
});

/// Each outcome of the studies that have this `model`, with the study's name and the model's place in it.
fn outcomes_of(model: &str) -> impl Iterator<Item = (&'static str, &'static Outcome, usize)> {
    VALIDATIONS.iter().flat_map(move |(name, validation)| {
        let place = validation.study.models().iter().position(|own| own.name() == model);
        assert!(place.is_some() || *name == "optimistic", "{name} lacks {model}");
        validation.outcomes.iter().filter_map(move |outcome| Some((*name, outcome, place?)))
    })
}

fn verdicts<'a>(outcome: &'a Outcome, model: &str) -> [&'a Verdict; 2] {
    [ClaimKind::Loss, ClaimKind::Epsilon].map(|kind| &outcome.claim(Some(model), kind).unwrap().verdict)
}

#[test]
fn no_verdict_is_undecided_and_no_corrected_bound_fails() {
    for (name, validation) in VALIDATIONS.iter() {
        for outcome in &validation.outcomes {
            assert!(outcome.claims.iter().all(|claim| claim.verdict.name() != "undecided"), "{name}, {}", outcome.name);
            for model in
                validation.study.models().iter().filter(|own| ![Rule::Stated, Rule::Formula].contains(&own.rule()))
            {
                assert!(
                    !verdicts(outcome, model.name()).into_iter().any(Verdict::is_failure),
                    "{name}, {}",
                    model.name()
                );
            }
        }
    }
    let on_disk = |folder| {
        let paths = std::fs::read_dir(project(folder)).unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| path.file_stem().unwrap().to_str().unwrap().to_owned())
    };
    assert!(on_disk("validations").all(|name| Study::built_in().any(|known| known == name)));
    assert!(on_disk("bounds").all(|name| mosoo::Model::load(&name).is_ok()));
}

#[test]
fn front_holds_on_every_study_that_it_is_about() {
    for (name, outcome, place) in outcomes_of("front").filter(|(name, ..)| *name != "select-min") {
        assert_eq!(verdicts(outcome, "front").map(Verdict::name), ["holds"; 2], "{name}, {}", outcome.name);
        assert_eq!(outcome.guarantees[place], Guarantee::Proved);
        // The model before it is `coverage`.
        assert!(outcome.name != "schaffer" || at_the_end(outcome, place).1 < at_the_end(outcome, place - 1).1 / 2.0);
    }
}

#[test]
fn sharp_holds_on_every_study_that_it_is_about() {
    let mut silent = Vec::new();
    for (name, outcome, place) in outcomes_of("sharp") {
        let verdicts = verdicts(outcome, "sharp");
        if let Verdict::NotApplicable(reason) = verdicts[0] {
            assert!(["not about", "\"min\""].iter().any(|why| reason.contains(why)), "{name}: {reason}");
            assert!(outcome.ranks.is_empty());
            silent.push(name);
        } else {
            let (depth, bound, epsilon) = at_the_end(outcome, place);
            assert_eq!(verdicts.map(Verdict::name), ["holds"; 2], "{name}, {}", outcome.name);
            assert_eq!(outcome.guarantees[place], Guarantee::Proved, "{name}, {}", outcome.name);
            assert_eq!(outcome.ranks.len(), depth as usize + 1);
            assert!(name != "analytic-fronts" || bound / epsilon < 2.5, "{}", outcome.name);
        }
    }
    assert!(["paper", "algorithm3", "three-objectives", "analytic-fronts"].iter().all(|name| !silent.contains(name)));
}
