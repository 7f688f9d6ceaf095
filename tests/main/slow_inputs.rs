//! Short inputs that invite long arithmetic, most of them found by the fuzzers in `.fuzz/`.

use mosoo::{Bounds, Model, Options, Real, Rule, Study};

use crate::common::real;

fn study(keys: &str) -> Study {
    Study::parse("s", &format!("[[instance]]\nname = 'a'\n{keys}"), "".as_ref()).unwrap()
}

fn bounds(model: Model, keys: &str) -> Bounds {
    let study = study(keys);
    Bounds::new(&model, &study.instances()[0].setting(study.algorithm()).unwrap()).unwrap()
}

#[test]
fn counts_under_a_tiny_delta_end_at_a_limit() {
    for (delta, limit) in [("1e-2000", "1200 digits"), ("999046909^-933993046^90", "10002 terms")] {
        let model = Model::new("m", Rule::Stated).with_delta(&[delta]).unwrap();
        let error = bounds(model, "n = 1\noptima = [0.21]\nalpha = 1").at(1_000_000_000_000_u64).unwrap_err();
        assert!(error.to_string().contains(limit), "{error}");
    }
}

#[test]
fn a_target_is_found_under_a_constant_of_450_digits() {
    let model = Model::new("m", Rule::Proved).with_count(&["26^321"], &["1/2"]).unwrap();
    let bounds = bounds(model, "optima = [[0.5, 0], ['1/3', 1]]\nalpha = [1.2, 0.9]");
    let target = real("1e-3");
    let arrival = bounds.arrival(&target).unwrap();
    let is_met = |t| bounds.at(t).unwrap().limits.loss.iter().all(|loss| loss.compare(&target).unwrap().is_le());
    let t = arrival.t().unwrap();
    assert!(is_met(t.clone()) && !is_met(t - 1));
}

#[test]
fn a_tower_of_powers_is_evaluated_exactly() {
    let study = study("domain = [[0, 1]]\nobjectives = ['((x^64)^64)^64', 'x']").with("budget", "20").unwrap();
    let runs = mosoo::run(&study, &Options::default()).unwrap();
    let [best] = &runs.runs[0].front[..] else { panic!("both objectives rise, so one point is best") };
    assert!(best.f[0].compare(&best.x[0].pow(&Real::from(1 << 18)).unwrap()).unwrap().is_eq());
}
