//! The sharp bound on formulas, where each cell waits its own rank.

use mosoo::{Bounds, Model, Study};
use serde_json::Value;

use crate::common::{Desk, number, real};

fn ask(question: &[&str]) -> Value {
    Desk::new().json(&[&["bound", "--problem", "schaffer", "--model", "sharp"], question].concat())
}

#[test]
fn a_target_is_first_met_at_the_iteration_that_is_named() {
    let row = &ask(&["--target", "1e-2"])["rows"][0];
    let t: u64 = row["t"].as_str().unwrap().parse().unwrap();
    let around = ask(&["--t", &format!("{},{t},{}", t - 1, t + 1)]);
    let meets = |place: usize| number(&around["rows"][place]["epsilon"]).compare(&real("1e-2")).unwrap().is_le();
    assert_eq!([0, 1, 2].map(meets), [false, true, true]);
    for place in [1, 2] {
        let working = &around["rows"][place]["working"];
        assert_eq!((&working["promised_from"], &working["sums"]), (&row["t"], &Value::Null));
        assert_eq!((working["binds"].as_str(), working["walk_shortened"].as_bool()), (Some("hmax"), Some(false)));
    }
}

#[test]
fn the_depth_is_the_greatest_whose_delta_and_omega_the_bounds_meet() {
    let study = Study::of_problem("fonseca-fleming", None, None).unwrap();
    let setting = study.instances()[0].setting(study.algorithm()).unwrap();
    let bounds = Bounds::new(&Model::load("sharp").unwrap(), &setting).unwrap();
    // By then some cells are due one depth below the one that the bounds meet.
    let limits = bounds.at(60).unwrap().limits;
    let meets = |depth| {
        let allowed = bounds.at_depth(depth).unwrap();
        let mut pairs = limits.loss.iter().zip(&allowed.loss).chain(limits.epsilon.iter().zip(&allowed.epsilon));
        pairs.all(|(a, b)| a.compare(b).unwrap().is_le())
    };
    assert_eq!([limits.depth.clone(), &limits.depth + 1].map(meets), [true, false]);
}

#[test]
fn a_loss_that_rounding_could_hide_does_not_weaken_the_proved_bound_on_epsilon() {
    // The root is the minimiser of the first objective.
    let found = ask(&["--t", "30"]);
    let (row, best) = (&found["rows"][0], &found["best"][0]);
    assert_eq!([&row["guarantee"], &best["guarantee"]], ["assumed", "proved"]);
    assert_eq!(row["epsilon"], best["epsilon"]);
}

#[test]
fn a_run_reports_the_highest_rank_that_was_waited_at_each_depth() {
    let line = "validate --problem schaffer --model sharp --budget 200 --samples 0";
    let found = Desk::new().json(&line.split(' ').collect::<Vec<_>>());
    assert_eq!(found["instances"][0]["ranks"], serde_json::json!([0, 2, 8, 15, 15, 14, 10, 3, 0]));
}
