//! The corrected bounds hold on random runs, and the same test catches bounds that promise too much.

use mosoo::{
    Algorithm, BigRational, ClaimKind, Family, Instance, Model, Options, Select, Split, Start, Study, Ties, Verdict,
};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestRunner};

fn problems() -> impl Strategy<Value = Family> {
    let objective = |n| (prop::collection::vec(0..=60i32, n), select(vec![3, 5, 9, 10, 10, 12, 20, 35]));
    let ratio = |top: i32, bottom: i32| BigRational::new(top.into(), bottom.into());
    (1..=3usize, select(vec![1, 1, 10, 30]), any::<bool>()).prop_flat_map(move |(n, grain, shared)| {
        prop::collection::vec(objective(n), 1..=3).prop_map(move |objectives| {
            let optimum = |j: usize| {
                objectives[if shared { 0 } else { j }].0.iter().map(|o| ratio(o / grain * grain, 60)).collect()
            };
            let alpha = objectives.iter().map(|(_, tenths)| ratio(*tenths, 10)).collect();
            Family::new((0..objectives.len()).map(optimum).collect(), alpha).unwrap()
        })
    })
}

fn algorithms() -> impl Strategy<Value = Algorithm> {
    let hmax = prop_oneof![
        (1..5u32, 1..10u32).prop_map(|(a, p)| format!("{a} / 2 * t^0.{p}")),
        (0..4u32).prop_map(|c| format!("shallowest + {c}")),
        (0..4u32).prop_map(|c| format!("log2(t) + {c}")),
        (0..7u32).prop_map(|c| c.to_string()),
    ];
    let variants = (select(vec![Start::Root, Start::Shallowest]), select(vec![Ties::First, Ties::All]), 0..8, 0..8);
    (2..7u64, hmax, variants).prop_map(|(k, hmax, (start, ties, selection, split))| {
        let algorithm =
            Algorithm::default().with_k(k).unwrap().with_hmax(&hmax).unwrap().with_start(start).with_ties(ties);
        let algorithm = algorithm.with_select(if selection == 0 { Select::Min } else { Select::NonDominated });
        algorithm
            .with_split(if split == 0 { Split::All } else { Split::One })
            .with_budget(900)
            .unwrap()
            .with_iterations(300)
            .unwrap()
    })
}

fn always_holds(model: &str, kind: ClaimKind) -> Result<(), String> {
    let model = Model::parse("model", &model.replace("; ", "\n")).unwrap();
    let config = Config {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 30,
        ..Config::default()
    };
    TestRunner::new(config)
        .run(&(problems(), algorithms()), |(family, algorithm)| {
            let study =
                Study::new("random", algorithm, vec![Instance::of_family("x", family).unwrap()], vec![model.clone()])
                    .unwrap();
            let validation = mosoo::validate(&study, &Options::default().with_samples(0).unwrap()).unwrap();
            let verdict = &validation.outcomes[0].claim(Some("model"), kind).unwrap().verdict;
            prop_assert!(matches!(verdict, Verdict::Holds(_)), "{}", verdict.name());
            prop_assert_eq!(validation.outcomes[0].claim(None, ClaimKind::Lemma2).unwrap().verdict.name(), "holds");
            Ok(())
        })
        .map_err(|failure| failure.to_string())
}

#[test]
fn proved_and_coverage_always_hold() {
    for model in ["rule = 'proved'", "rule = 'coverage'"] {
        always_holds(model, ClaimKind::Loss).unwrap();
        always_holds(model, ClaimKind::Epsilon).unwrap();
    }
}

#[test]
fn bounds_that_promise_too_much_are_caught() {
    for (model, kind) in [
        ("rule = 'proved'; delta = '0.99 * rho^alpha'", ClaimKind::Loss),
        ("rule = 'proved'; C = 0.4", ClaimKind::Loss),
        ("rule = 'proved'; omega = '0.9 * rho^alpha'", ClaimKind::Epsilon),
        ("rule = 'coverage'; omega = 'rho^alpha'", ClaimKind::Epsilon),
        ("rule = 'stated'", ClaimKind::Loss),
    ] {
        let failure = always_holds(model, kind).expect_err(model);
        assert!(failure.starts_with("Test failed: violated"), "{model}: {failure}");
    }
}
