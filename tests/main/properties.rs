//! The corrected bounds hold on random runs, and the same test catches bounds that promise too much.

use mosoo::{
    Algorithm, BigRational, Blame, Bounds, ClaimKind, Family, Guarantee, Instance, Method, Model, Options, Outcome,
    Select, Setting, Split, Start, Study, Ties, Verdict,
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

fn runner(cases: u32) -> TestRunner {
    let seeded = Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() };
    TestRunner::new(Config { cases, max_shrink_iters: 30, ..seeded })
}

fn outcome(study: &Study) -> Outcome {
    mosoo::validate(study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes.remove(0)
}

fn on_family(family: Family, algorithm: Algorithm, models: Vec<Model>) -> Study {
    Study::new("random", algorithm, vec![Instance::of_family("x", family).unwrap()], models).unwrap()
}

/// Whether the claims of these `kinds` hold on every random run, whose search is first given to `adapt`.
fn always_holds(model: &str, kinds: &[ClaimKind], adapt: fn(Algorithm) -> Algorithm) -> Result<(), String> {
    let model = Model::parse("model", &model.replace("; ", "\n")).unwrap();
    runner(200)
        .run(&(problems(), algorithms()), |(family, algorithm)| {
            let algorithm = adapt(algorithm);
            let m = if algorithm.method() == Method::Soo { 1 } else { family.alpha().len() };
            let family = Family::new(family.optima()[..m].to_vec(), family.alpha()[..m].to_vec()).unwrap();
            let outcome = outcome(&on_family(family, algorithm, vec![model.clone()]));
            for &kind in kinds {
                let verdict = &outcome.claim(Some("model"), kind).unwrap().verdict;
                prop_assert!(matches!(verdict, Verdict::Holds(_)), "{}", verdict.name());
            }
            prop_assert_eq!(outcome.claim(None, ClaimKind::Lemma2).unwrap().verdict.name(), "holds");
            Ok(())
        })
        .map_err(|failure| failure.to_string())
}

const BOTH: &[ClaimKind] = &[ClaimKind::Loss, ClaimKind::Epsilon];

#[test]
fn the_proved_rules_always_hold() {
    for model in ["rule = 'proved'", "rule = 'coverage'"] {
        always_holds(model, BOTH, |algorithm| algorithm).unwrap();
    }
    always_holds("rule = 'front'", BOTH, |algorithm| algorithm.with_select(Select::NonDominated)).unwrap();
}

/// The paper's claims that fail on random runs with odd K and this hmax, each with its first iteration. The near-optimal
/// cells are counted, which claims more than any valid C, and α is at most 1, so that A1 holds.
fn failures_of_the_paper(hmax: &str) -> Vec<(ClaimKind, u64)> {
    let (model, failures) = (Model::parse("model", "rule = 'stated'").unwrap(), std::cell::RefCell::new(Vec::new()));
    let check = |(family, algorithm, k): (Family, Algorithm, u64)| {
        let alpha = family.alpha().iter().map(|alpha| alpha.clone().min(alpha.recip())).collect();
        let family = Family::new(family.optima().to_vec(), alpha).unwrap();
        let algorithm = algorithm.with_k(k).unwrap().with_hmax(hmax).unwrap().with_start(Start::Root);
        for claim in outcome(&on_family(family, algorithm, vec![model.clone()])).claims {
            match claim.verdict {
                Verdict::Holds(_) => {}
                Verdict::Violated(first) => failures.borrow_mut().push((claim.kind, first.t)),
                other => prop_assert!(false, "{other:?}"),
            }
        }
        Ok(())
    };
    runner(100).run(&(problems(), algorithms(), select(vec![3, 3, 5, 7])), check).unwrap();
    failures.into_inner()
}

#[test]
fn with_odd_k_and_the_square_root_the_paper_is_right_but_for_lemma_1_at_t_3() {
    let mut failures = failures_of_the_paper("sqrt(t)");
    failures.dedup();
    assert_eq!(failures, [(ClaimKind::Lemma1, 3)]);
    assert!(failures_of_the_paper("t^(1/3)").iter().any(|(kind, _)| *kind == ClaimKind::Loss));
}

#[test]
fn they_hold_for_the_other_searches() {
    for model in ["rule = 'proved'", "rule = 'coverage'", "rule = 'front'"] {
        always_holds(model, BOTH, |algorithm| algorithm.with_method(Method::Soo)).unwrap();
    }
    always_holds("rule = 'optimistic'", BOTH, |algorithm| algorithm.with_method(Method::Optimistic)).unwrap();
}

#[test]
fn a_run_spends_no_more_than_v_and_keeps_the_promise_made_without_it() {
    let front = Model::load("front").unwrap();
    let check = |(family, algorithm): (Family, Algorithm)| {
        let (setting, mut checked) = (Setting::of_family(&algorithm, &family).unwrap(), 0);
        let model = if Bounds::new(&front, &setting).is_ok() { front.clone() } else { Model::load("proved").unwrap() };
        let bounds = Bounds::new(&model, &setting).unwrap();
        let measured = outcome(&on_family(family, algorithm, vec![model])).measured;
        // An hmax of the shallowest leaf has no V.
        for (t, most) in
            (1..=measured.trace.complete()).step_by(7).filter_map(|t| Some((t, bounds.evaluations(t).ok()??)))
        {
            let promised = bounds.at(t).unwrap().limits.epsilon.unwrap();
            assert!(most >= measured.trace.iterations[t as usize - 1].evaluations.into(), "t = {t}");
            assert!(bounds.iterations_bought(most).unwrap() >= t.into(), "t = {t}");
            assert!(measured.epsilon.at(t).unwrap().compare(&promised).unwrap().is_le(), "t = {t}");
            checked += 1;
        }
        checked
    };
    let total = std::cell::Cell::new(0);
    let counted = |case| {
        total.set(total.get() + check(case));
        Ok(())
    };
    runner(100).run(&(problems(), algorithms()), counted).unwrap();
    assert!(total.get() > 500);
}

/// Models whose δ, ω or count may be too small at some depths or at all, may rise, or may not tend to 0.
fn odd_models() -> impl Strategy<Value = Vec<Model>> {
    let shapes =
        vec!["rho", "2^-h", "1 / (h + 1)^2", "rho * (2 + (-1)^h)", "rho * 9^-max(0, h - 3)", "rho + 0.01", "9^-h"];
    let key = select(vec!["delta", "delta", "omega", "s"]);
    (
        key,
        select(vec!["1e-9", "0.3", "1", "4", "50"]),
        select(shapes),
        select(vec!["", "", "C = 0.01", "C = 1", "C = 4"]),
    )
        .prop_map(|(key, scale, shape, count)| {
            let given = if key == "s" { String::new() } else { format!("{key} = '{scale} * ({shape})'") };
            let model = |rule: &str| Model::parse(rule, &format!("rule = '{rule}'\n{given}\n{count}")).unwrap();
            ["proved", "coverage", "front"].map(model).into()
        })
}

/// Smooth, kinked, wavy and jumping objectives of one or two coordinates, some too flat for doubles.
fn formula_problems() -> impl Strategy<Value = String> {
    let shapes =
        vec!["abs(@)", "(@)^2", "abs(@)^0.5", "sin(9 * (@))", "floor(3 * (@)) + abs(@)", "sin(1) + 1e-200 * (@)"];
    let objective = (select(shapes), 0..10, any::<bool>());
    (prop::collection::vec(objective, 1..=2), select(vec!["exact", "exact", "double"])).prop_map(|(objectives, arithmetic)| {
        let n = 1 + usize::from(objectives[0].2 && objectives.len() == 1);
        let formula = |(shape, tenths, _): &(&str, i32, bool)| shape.replace('@', &format!("x1 - 0.{tenths}")) + &" + x2".repeat(n - 1);
        let objectives: Vec<_> = objectives.iter().map(formula).collect();
        format!("[[instance]]\nname = 'x'\nn = {n}\ndomain = [0, 1]\narithmetic = '{arithmetic}'\nobjectives = {objectives:?}")
    })
}

/// Fails if a proved rule is blamed, or is violated where it is guaranteed. Gives the number of violations.
fn excused_violations(study: &Study) -> usize {
    let outcome = outcome(study);
    for (claims, guarantee) in outcome.claims.chunks(2).zip(&outcome.guarantees) {
        for blame in claims.iter().filter_map(|claim| claim.blame.as_ref()) {
            assert!(matches!(blame, Blame::Hypotheses(_) | Blame::Unknown), "{blame:?}");
            assert_eq!(*guarantee, Guarantee::None);
        }
    }
    outcome.claims.iter().filter(|claim| claim.blame.is_some()).count()
}

#[test]
fn no_proved_rule_is_blamed_under_an_odd_model_or_on_formulas() {
    let short = |algorithm: Algorithm| algorithm.with_budget(120).unwrap().with_iterations(60).unwrap();
    let violations = std::cell::Cell::new(0);
    let count = |study| {
        violations.set(violations.get() + excused_violations(&study));
        Ok(())
    };
    let of_family = |(family, algorithm, models)| count(on_family(family, short(algorithm), models));
    runner(80).run(&(problems(), algorithms(), odd_models()), of_family).unwrap();
    assert!(violations.replace(0) > 20);
    let of_formulas = |(text, algorithm, models): (String, _, _)| {
        let instances = Study::parse("random", &text, ".".as_ref()).unwrap().instances().to_vec();
        count(Study::new("random", short(algorithm), instances, models).unwrap())
    };
    runner(24).run(&(formula_problems(), algorithms(), odd_models()), of_formulas).unwrap();
    assert!(violations.get() > 10);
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
        let failure = always_holds(model, &[kind], |algorithm| algorithm).expect_err(model);
        assert!(failure.starts_with("Test failed: violated"), "{model}: {failure}");
    }
    let whole_front = |algorithm: Algorithm| algorithm.with_select(Select::NonDominated);
    let steered = |algorithm: Algorithm| algorithm.with_method(Method::Optimistic);
    for failure in [
        always_holds("rule = 'front'; C = 0.9", BOTH, whole_front),
        always_holds("rule = 'optimistic'; C = 2", BOTH, steered),
    ] {
        assert!(failure.unwrap_err().starts_with("Test failed: violated"));
    }
}
