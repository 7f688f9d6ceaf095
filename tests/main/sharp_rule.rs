//! The sharp bound, on runs and with none.

mod bowls;
mod formulas;
pub mod naive;
mod random;

use mosoo::{Bounds, ClaimKind, Guarantee, Model, Options, Outcome, Rule, Study, Verdict};

use crate::common::{Desk, at_the_end, find, number, real};
use naive::naive_walk;

/// Asserts that the depths of the study's first model are those of the walk with the ranks that it reports.
fn assert_is_the_walk(outcome: &Outcome) {
    let trace = &outcome.measured.trace;
    let visits =
        trace.iterations[..trace.complete() as usize].iter().map(|visit| (visit.depth.into(), visit.place == 1));
    let rank = |depth: u64| (&outcome.ranks[depth as usize]).try_into().unwrap_or(u64::MAX);
    for (t, depth) in (0..).zip(naive_walk(&visits.collect::<Vec<_>>(), rank)).skip(1) {
        assert_eq!(outcome.bounds[0].at(t).unwrap().depth, depth.into(), "{}, t = {t}", outcome.name);
    }
}

fn outcomes(name: &str, flags: &[(&str, &str)]) -> Vec<Outcome> {
    let study = Study::load(name).unwrap().select_models(&["sharp"]).unwrap();
    let study = flags.iter().fold(study, |study, (key, value)| study.with(key, value).unwrap());
    mosoo::validate(&study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes
}

#[test]
fn the_depths_are_those_of_a_separate_implementation_and_the_bound_ends_within_twice_epsilon() {
    let end = |outcome: &Outcome| {
        let (depth, bound, epsilon) = at_the_end(outcome, 0);
        (depth, bound / epsilon)
    };
    let ends = |name| -> (Vec<u32>, Vec<f64>) { outcomes(name, &[]).iter().map(end).unzip() };
    assert_eq!(ends("paper").0, [8, 8, 9, 10, 10, 9, 10, 10]);
    let (depths, ratios) = ends("algorithm3");
    assert_eq!(depths, [8, 8, 10, 75, 13, 13, 15, 75]);
    assert!(ratios.iter().all(|ratio| (0.999..2.0).contains(ratio)), "{ratios:?}");
}

#[test]
fn for_even_k_the_depths_and_the_bounds_are_those_of_a_separate_implementation() {
    for (k, depths, ratios) in [
        ("2", [12, 12, 15, 77, 17, 16, 21, 75], [1.0, 1.9, 4.8, 9.7, 1.0, 3.9, 3.9, 9.7]),
        ("4", [6, 6, 7, 53, 9, 9, 11, 53], [1.0, 1.7, 1.9, 18.0, 1.0, 5.5, 7.5, 2.1]),
    ] {
        for (outcome, expected) in outcomes("algorithm3", &[("K", k)]).iter().zip(depths.into_iter().zip(ratios)) {
            let (depth, bound, epsilon) = at_the_end(outcome, 0);
            assert_eq!((depth, &outcome.guarantees[0]), (expected.0, &Guarantee::Proved), "K = {k}, {}", outcome.name);
            assert!(
                (bound / epsilon / expected.1 - 1.0).abs() < 0.03,
                "K = {k}, {}: {}",
                outcome.name,
                bound / epsilon
            );
        }
    }
}

#[test]
fn for_even_k_on_formulas_the_rivals_of_every_depth_above_count() {
    // With the rivals of one depth alone, the walk would claim depth 5 at t = 18. It comes at t = 23.
    let instance = "domain = [[0, 1]]\nobjectives = [\"min(x, 0.03 + 16 * abs(x - 15/16))\"]";
    let model = Model::new("sharp", Rule::Sharp).with_omega(&["16 * rho"]).unwrap();
    let study = own_study("K = 2\niterations = 60", instance).with_models(vec![model]).unwrap();
    let outcome = &mosoo::validate(&study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes[0];
    assert!(outcome.bounds[0].at(22).unwrap().depth < 5.into() && at_the_end(outcome, 0).0 >= 3);
}

#[test]
fn with_equal_exponents_the_trade_off_gives_the_true_epsilon() {
    for alpha in [1, 2, 4] {
        let outcome = &held(own_study("budget = 2000", &format!("n = 1\noptima = [0.21, 0.81]\nalpha = {alpha}")))[0];
        let (_, bound, epsilon) = at_the_end(outcome, 0);
        assert!((1.0..1.00001).contains(&(bound / epsilon + 1e-15)), "alpha = {alpha}: {bound} against {epsilon}");
    }
}

#[test]
fn a_budget_promises_more_where_the_optima_are_close() {
    let study = own_study("", "n = 1\noptima = [0.5001, 0.5006]\nalpha = 1");
    let (_, _, epsilon) = at_the_end(&held(study.clone())[0], 0);
    let forecast = mosoo::bound_for(&study.select_models(&["sharp"]).unwrap(), &[], &[10_000.into()], None).unwrap();
    let promised = forecast.entries[0].rows[0].promise.as_ref().unwrap().limits.epsilon.as_ref().unwrap().to_f64();
    assert!((1.0..3.01).contains(&(promised / epsilon)), "{promised} against {epsilon}");
}

#[test]
fn it_says_why_it_does_not_apply() {
    let outcome = &outcomes("algorithm3", &[("select", "min"), ("budget", "50")])[0];
    assert!(matches!(&outcome.claims[1].verdict, Verdict::NotApplicable(reason) if reason.contains("\"min\"")));
    let steered = &outcomes("optimistic", &[("budget", "50")])[0];
    assert!(matches!(&steered.claims[1].verdict, Verdict::NotApplicable(reason) if reason.contains("not about")));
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

/// The outcomes of a study of formulas under `sharp`, whose claims must hold at every iteration and be proved.
fn held(study: Study) -> Vec<Outcome> {
    let study = study.select_models(&["sharp"]).unwrap();
    let outcomes = mosoo::validate(&study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes;
    for outcome in &outcomes {
        for kind in [ClaimKind::Loss, ClaimKind::Epsilon] {
            assert_eq!(outcome.claim(Some("sharp"), kind).unwrap().verdict.name(), "holds", "{}", outcome.name);
        }
        assert_eq!(outcome.guarantees[0], Guarantee::Proved, "{}", outcome.name);
    }
    outcomes
}

fn own_study(algorithm: &str, instance: &str) -> Study {
    let text = format!("[algorithm]\n{algorithm}\n[[instance]]\nname = \"own\"\n{instance}");
    Study::parse("own", &text, std::path::Path::new(".")).unwrap()
}

#[test]
fn on_formulas_the_bound_ends_near_epsilon() {
    let skew = r#"domain = [[-2, 3], [-1, 2]]
        objectives = ["(x1 - 0.3)^2 + (x2 + 0.2)^2", "(x1 - 1.7)^2 + 2 * (x2 - 0.6)^2"]"#;
    let standard = |name, budget| Study::of_problem(name, None, None).unwrap().with("budget", budget).unwrap();
    for study in [own_study("budget = 1500", skew), standard("zdt1", "1500"), standard("zdt3", "1000")] {
        let outcome = &held(study)[0];
        let (_, bound, epsilon) = at_the_end(outcome, 0);
        assert!((1.0..3.0).contains(&(bound / epsilon)), "{}: {bound} against {epsilon}", outcome.name);
    }
}

#[test]
fn on_formulas_it_holds_with_ties_jumps_and_hidden_valleys_under_any_schedule() {
    let instances = [
        r#"domain = [[-2, 2]]
           objectives = ["(x^2 - 2)^2", "x^2"]"#,
        r#"domain = [[0, 1]]
           objectives = ["floor(4.3 * x) / 4 + x / 9", "if(x < 0.62, 1 - x, 0.3 * (1 - x))"]"#,
        r#"domain = [[0, 1]]
           objectives = ["(x - 0.8)^2 - 2 * exp(-(200 * (x - 0.11))^2)"]"#,
    ];
    let searches =
        ["hmax = \"sqrt(t)\"", "hmax = \"2 * sqrt(t) + 2\"", "K = 5\nstart = \"shallowest\"", "split = \"all\""];
    for (instance, search) in instances.iter().flat_map(|instance| searches.map(|search| (instance, search))) {
        let outcome = &held(own_study(&format!("budget = 400\n{search}"), instance))[0];
        assert!(at_the_end(outcome, 0).0 >= 2, "{search} on {instance}");
    }
}

#[test]
fn on_formulas_a_target_is_met_by_the_enclosed_bounds_and_a_models_own_omega_by_the_whole_front() {
    let study = own_study("", "domain = [[-10, 10]]\nobjectives = [\"x^2\", \"(x - 2)^2\"]");
    let setting = study.instances()[0].setting(study.algorithm()).unwrap();
    let bounds = |model: Model| Bounds::new(&model, &setting).unwrap();
    let (enclosed, target) = (bounds(Model::load("sharp").unwrap()), real("0.02"));
    let t = enclosed.arrival(&target).unwrap().t().unwrap().clone();
    let epsilon = |t| enclosed.at(t).unwrap().limits.epsilon.unwrap().to_f64();
    assert!(epsilon(t.clone()) <= 0.02 && epsilon(&t - 1u32) > 0.02);

    let own = bounds(Model::new("own", Rule::Sharp).with_omega(&["300 * 3^-h"]).unwrap());
    assert!(own.at_depth(1).unwrap().epsilon.unwrap().compare(&100.into()).unwrap().is_eq());
    let needed = |bounds: &Bounds| bounds.audit(5).unwrap().iter().filter(|check| check.needed).count();
    assert_eq!([needed(&enclosed), needed(&own)], [0, 2]);
}

#[test]
fn on_a_run_from_the_shallowest_leaf_it_is_the_walk_of_its_ranks() {
    let outcomes = outcomes("paper", &[("budget", "1500")]);
    assert_eq!(outcomes[4].ranks[..4], [0, 1, 0, 1].map(Into::into));
    // With these ranks the walk falls behind at each odd depth, and catches up when a sweep begins at an even one.
    let uneven = Model::new("uneven", Rule::Sharp).with_delta(&["if(mod(h, 2) == 1, 1e-9, 1)"]).unwrap();
    let study = Study::load("paper").unwrap().with("budget", "500").unwrap();
    let study = study.with_models(vec![uneven.with_count(&["1"], &["1"]).unwrap()]).unwrap();
    let lagging = mosoo::validate(&study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes;
    outcomes.iter().chain(&lagging).for_each(assert_is_the_walk);
}

#[test]
fn past_every_run_the_walk_waits_a_longest_sweep_for_each_cell_that_beats_it() {
    // A count of 3.5 is a rank of 2. So depth h is left after 2 (h + 1) sweeps of hmax + 1 iterations, and h more.
    let due = |h: u64| 1 + 2 * (h + 1) * 100_000_001 + h;
    let times = [due(4) - 1, due(4), due(40) - 1, due(40)].map(|t| t.to_string()).join(",");
    let line = format!("bound --instance b --K 2 --model sharp --C 3.5 --d 0 --hmax 1e8 --t {times}");
    let found = Desk::new().json(&line.split(' ').collect::<Vec<_>>());
    let depths: Vec<_> = found["rows"].as_array().unwrap().iter().map(|row| row["depth"].clone()).collect();
    assert_eq!(depths, ["4", "5", "40", "41"]);
}

#[test]
fn a_fractional_c_is_rounded_down_only_if_the_counts_do_not_grow() {
    let depth = |c: &str, d: &str| {
        let flags = ["bound", "--instance=b", "--model=sharp", "--t=1e4", "--C", c, "--d", d];
        Desk::new().json(&flags)["rows"][0]["depth"].as_str().unwrap().parse::<u32>().unwrap()
    };
    assert_eq!(depth("3.9", "0"), depth("3", "0"));
    assert!(depth("3.9", "0.01") < depth("3", "0.01"));
}
