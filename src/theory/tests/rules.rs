//! The rules on short runs and on cases that are worked out by hand.

use super::*;
use crate::search::{Iteration, Trace};
use crate::theory::clock::Clock;

#[test]
fn early_depths_and_arrivals_agree_with_a_naive_loop() {
    for (hmax, model) in [
        ("t^(1/3)", "rule = 'stated'; C = 2"),
        ("sqrt(t)", "rule = 'stated'; C = 1.5"),
        ("t / 40", "rule = 'stated'; C = 1; d = 0.5"),
        ("7", "rule = 'stated'; C = 3; factor = 'hmax(t / 2) + 1/2'"),
        ("sqrt(t)", "rule = 'proved'"),
        ("t / 40", "rule = 'proved'; C = 1.3"),
        ("log2(t)", "rule = 'proved'; C = 0.01"),
        ("3", "rule = 'coverage'"),
    ] {
        let bounds = bounds(model, &setting(3, hmax, 1, ["0.21", "1"], ["1", "1"]));
        let naive = naive_depths(Model::parse("m", &model.replace("; ", "\n")).unwrap().rule(), &bounds, 200);
        for (t, expected) in (1..).zip(&naive) {
            assert_eq!(bounds.at(t).unwrap().limits.depth, (*expected).into(), "{model} at t = {t}");
        }
        for depth in [naive[60] / 2, naive[60]] {
            let first = naive.iter().rposition(|&found| found < depth).map_or(1, |lapse| lapse + 2);
            let arrival = bounds.arrival(&bounds.at_depth(depth).unwrap().loss[0]).unwrap();
            assert_eq!(arrival.t(), Some(&first.into()), "{model} to depth {depth}");
        }
    }
}

#[test]
fn a_recorded_run_is_read_at_the_iteration_asked_for() {
    let iteration =
        |(hmax, longest_sweep)| Iteration { depth: 0, hmax, expanded: 0, evaluations: 1, place: 1, longest_sweep };
    let run = [(4, 1), (4, 2), (7, 2), (6, 3), (2, 5)].map(iteration);
    let (clock, times) = (Recorded(&run), [-3, 0, 1, 2, 3, 4, 5, 6, 1i128 << 70].map(BigInt::from));
    assert_eq!(times.each_ref().map(|t| clock.hmax(t).unwrap()), [4, 4, 4, 4, 7, 6, 2, 2, 2].map(BigInt::from));
    assert_eq!(times.each_ref().map(|t| clock.longest_sweep(t, t)), [1, 1, 1, 2, 2, 3, 5, 5, 5].map(BigInt::from));
    assert_eq!([&run[..], &run[1..], &run[..3]].map(|run| Recorded(run).first_fall()), [Some(4), Some(3), None]);

    // At t = 5 the longest sweep is 5 and hmax is 2, so the sums 1, 2, 3 reach t at depth 0 and at depth 2.
    let setting = setting(3, "t", 1, ["0", "1"], ["1", "1"]);
    let trace = Trace { iterations: run.into(), ..Trace::default() };
    let depth = |model| bounds(model, &setting).depths(&trace).unwrap().unwrap().at(5).unwrap().clone();
    assert_eq!(depth("rule = 'stated'; C = 1; factor = 'recorded'"), 0.into());
    assert_eq!(depth("rule = 'stated'; C = 1"), 2.into());
}

#[test]
fn lemma_1_claims_the_depths_whose_sweeps_fit() {
    let bounds = bounds("rule = 'stated'; C = 2", &setting(3, "t", 1, ["0", "1"], ["1", "1"]));
    for (t, hmax) in (1..50).flat_map(|t| (0..5).map(move |hmax| (t, hmax))) {
        let claimed = (0..=hmax).filter(|h| hmax * 2 * (h + 1) <= t).count();
        assert_eq!(bounds.lemma1_end(t, hmax, &BigInt::ZERO).unwrap(), claimed.into());
    }
}

#[test]
fn only_the_rules_of_the_paper_claim_a_strict_bound_on_epsilon() {
    let models = ["rule = 'stated'", "rule = 'formula'; depth = 't'", "rule = 'proved'", "rule = 'coverage'"];
    let setting = setting(3, "t", 1, ["0", "1"], ["1", "1"]);
    assert_eq!(models.map(|model| bounds(model, &setting).is_strict()), [true, true, false, false]);
}

#[test]
fn delta_and_omega_come_from_the_model_or_else_from_the_problem() {
    let limits = |model: &str, setting: &Setting| {
        let Limits { loss, epsilon, .. } = bounds(model, setting).at_depth(3).unwrap();
        format!("{loss:?} {epsilon:?}")
    };
    // ρ(3) is 1/4 for n = 2, and 1/16 when all coordinates are cut at once.
    let family = setting(2, "t", 2, ["0", "0"], ["0.5", "2"]);
    let at_once = Algorithm::default().with_k(2).unwrap().with_split(Split::All);
    let at_once = Setting::of_family(&at_once, family.family.as_ref().unwrap()).unwrap();
    let with_beta = Setting { beta: Some(vec![rational::integer(1), rational::integer(3)]), ..family.clone() };
    for (model, setting, expected) in [
        ("rule = 'proved'; beta = 1", &family, "[0.5, 0.0625] Some(0.5)"),
        ("rule = 'proved'", &at_once, "[0.25, 0.00390625] Some(0.25)"),
        ("rule = 'stated'; C = 1; beta = [1, '2 * alpha']", &family, "[0.25, 0.00390625] Some(0.75)"),
        ("rule = 'stated'; C = 1", &with_beta, "[0.25, 0.015625] Some(0.75)"),
        ("rule = 'stated'; C = 1; delta = 'K + 10 * n + 100 * m'", &family, "[222, 222] Some(666)"),
        ("rule = 'proved'", &derived(), "[0.25, 0.5] Some(1.5)"),
        ("rule = 'proved'; delta = '2^-h'", &derived(), "[0.125, 0.125] Some(1.5)"),
        ("rule = 'stated'", &derived(), "[0.25, 0.5] Some(6.5)"),
        ("rule = 'proved'; delta = '2^-h'; C = 1", &blind(), "[0.125, 0.125] Some(1.125)"),
        ("rule = 'stated'; delta = '2^-h'; C = 1", &blind(), "[0.125, 0.125] Some(1.375)"),
        ("rule = 'coverage'; omega = '2^-h'", &blind(), "[0.125, 0.125] Some(0.125)"),
        ("rule = 'coverage'; delta = '2^-h'", &blind(), "[0.125, 0.125] Some(0.125)"),
        ("rule = 'formula'; depth = 't'; delta = '2^-beta^h'; beta = 1", &blind(), "[0.5, 0.5] None"),
    ] {
        assert_eq!(limits(model, setting), expected, "{model}");
    }
}

#[test]
fn a_model_that_cannot_give_a_bound_is_refused() {
    let family = setting(3, "t", 1, ["0", "1"], ["1", "1"]);
    for (model, setting, cause) in [
        ("rule = 'stated'; C = 0", &family, "C must be positive"),
        ("rule = 'stated'; C = 1; d = -1", &family, "d must not be negative"),
        ("rule = 'stated'; s = -1", &family, "s must be positive"),
        ("rule = 'stated'; C = [1, 2, 3]", &family, "3 entries"),
        ("rule = 'stated'; delta = 'max(0, 127 - h)'", &family, "not positive"),
        ("rule = 'stated'; delta = '9 - h'", &family, "not positive"),
        ("rule = 'stated'; delta = '1 + 1 / abs(h - 9)'", &family, "division by zero"),
        ("rule = 'proved'; omega = '-1'", &family, "not positive"),
        ("rule = 'stated'; delta = 'rho^alpha'", &derived(), "exponents"),
        ("rule = 'stated'; delta = 'rho^beta'", &derived(), "exponents"),
        ("rule = 'coverage'", &blind(), "no delta"),
        ("rule = 'stated'; omega = '2^-h'; C = 1", &blind(), "no delta"),
        ("rule = 'proved'; delta = '1'", &blind(), "no C and d"),
    ] {
        let error = Bounds::new(&Model::parse("m", &model.replace("; ", "\n")).unwrap(), setting).expect_err(model);
        assert!(error.cause().contains(cause), "{model}: {error}");
    }
    assert!(Bounds::new(&Model::new("m", Rule::Formula), &family).is_err());
    assert!(Model::parse("m", "rule = 'stated'\nfactor = [1, 2]").is_err());
    let falling = bounds("rule = 'stated'; factor = '5 - t'", &family);
    assert_eq!([0, 1, 5, 6].map(|t| falling.at(t).is_ok()), [false, true, true, false]);
    assert_eq!([0u32, 1].map(|excess| check_time(&(rational::power_of_ten(1000) + excess)).is_ok()), [true, false]);
    let peaked = setting(3, "20 - abs(9 - t)", 1, ["0", "1"], ["1", "1"]);
    let promises = |rule| [9, 10, 11].map(|t| bounds(rule, &peaked).at(t).is_ok());
    assert_eq!(["rule = 'proved'", "rule = 'stated'"].map(promises), [[true, false, false], [true; 3]]);
}

#[test]
fn the_working_shows_where_the_sum_crosses() {
    let working = |hmax, model, t: u32| {
        let bounds = bounds(model, &setting(3, hmax, 1, ["0", "1"], ["1", "1"]));
        let Working { factor, crossing, sums, allowed_from, hmax_binds, counts_capped, .. } =
            bounds.working(&bounds.at(t).unwrap()).unwrap().unwrap();
        format!("{factor:?} {crossing:?} {sums:?} {allowed_from:?} {hmax_binds} {counts_capped}")
    };
    assert_eq!(working("sqrt(t)", "rule = 'stated'; C = 2", 100), "10 Some(4) Some((8, 10)) None false false");
    assert_eq!(working("4", "rule = 'stated'; C = 2", 100), "4 Some(12) Some((24, 26)) None true false");
    assert_eq!(working("4", "rule = 'stated'; C = 2", 40), "4 Some(4) Some((8, 10)) None false false");
    assert_eq!(working("0", "rule = 'stated'; C = 2", 100), "0 None None None true false");
    assert_eq!(working("sqrt(t)", "rule = 'proved'; C = 2", 100), "11 Some(4) Some((8, 10)) Some(9) false false");
    assert_eq!(working("sqrt(t)", "rule = 'proved'; C = 2", 1), "2 Some(0) Some((0, 2)) None false false");
    assert_eq!(working("2", "rule = 'proved'; C = 2", 100), "3 Some(3) Some((6, 8)) Some(1) true false");
}

#[test]
fn an_arrival_is_for_good_only_if_the_cost_never_overtakes_the_run() {
    let arrival =
        |hmax, model| bounds(model, &setting(3, hmax, 1, ["0", "1"], ["1", "1"])).arrival(&real("1/18")).unwrap();
    // Depth 2 is needed, so the sum is 2 C.
    assert_eq!(arrival("t / 5", "rule = 'stated'; C = 2"), Arrival::From(5.into()));
    assert_eq!(arrival("5", "rule = 'stated'; C = 1; factor = 'hmax(t)'"), Arrival::From(11.into()));
    let late = arrival("5", "rule = 'stated'; C = 1; factor = 'max(1, 0.6 * t - 1e1100)'");
    assert_eq!(late, Arrival::Between(3.into(), rational::power_of_ten(1000)));
    assert!(
        matches!(arrival("5", "rule = 'stated'; factor = 'abs(9 - t)'"), Arrival::Never(why) if why.contains("factor"))
    );
    assert!(
        matches!(arrival("abs(9 - t)", "rule = 'formula'; depth = 'hmax(t)'"), Arrival::Never(why) if why.contains("depth"))
    );
    assert_eq!(arrival("abs(9 - t)", "rule = 'formula'; depth = 't'"), Arrival::From(2.into()));
    assert_eq!(arrival("t", "rule = 'stated'; delta = ['2^-h', '4^-h']; C = 1; factor = 1"), Arrival::From(6.into()));
}

#[test]
fn omega_is_given_for_each_objective() {
    assert_eq!(format!("{:?}", bounds("rule = 'proved'", &derived()).omega_at(&3.into()).unwrap()), "[0.25, 0.5]");
}

#[test]
fn a_promise_that_arrives_within_a_sweep_of_the_last_t_is_not_claimed_beyond_it() {
    let arrival = |c: &str| {
        let model = format!("rule = 'stated'; delta = '2^-h'; C = '{c}'");
        bounds(&model, &setting(3, "1", 1, ["0", "1"], ["1", "1"])).arrival(&real("0.5")).unwrap()
    };
    let tenth = rational::power_of_ten(999);
    assert_eq!(arrival("4e999"), Arrival::From(&tenth * 4 + 1));
    assert_eq!(arrival("6e999"), Arrival::Between(&tenth * 6 + 1, &tenth * 10));
}

#[test]
fn only_the_stated_rule_with_the_factor_hmax_is_the_papers() {
    let is_own = |text: &str| Model::parse("m", text).map(|model| is_the_papers(model.rule, &model.formulas)).unwrap();
    assert_eq!(["rule = 'stated'", "rule = 'stated'\nfactor = 1", "rule = 'proved'"].map(is_own), [true, false, false]);
}
