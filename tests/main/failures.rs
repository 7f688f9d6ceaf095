//! Evaluations that fail, under `on_failure = "retry"`. tests/main/program.rs has the outside programs.

use mosoo::{Algorithm, Method, OnFailure, Optimizer, Split, Stop, minimize};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Rng;
use serde_json::Value;

use crate::common::{Desk, number};

const FAILURE: [f64; 2] = [f64::NAN; 2];

fn retrying(budget: u64) -> Algorithm {
    Algorithm::default().with_hmax("auto").unwrap().with_budget(budget).unwrap().with_on_failure(OnFailure::Retry)
}

/// A badly scaled ZDT1, whose front is (2e6 u + 1e5, 1e-3 (1 − √u)).
fn simulate(x: &[f64]) -> [f64; 2] {
    let g = 1.0 + 9.0 * x[1..].iter().zip([0.13, 0.71, 0.37, 0.62, 0.88]).map(|(x, o)| (x - o).powi(2)).sum::<f64>();
    [2e6 * x[0] + 1e5, 1e-3 * g * (1.0 - (x[0] / g).sqrt())]
}

/// The normalised ε of 2,000 evaluations of [`simulate`], where `instead` is given at those that `fail`.
fn epsilon(instead: [f64; 2], mut fails: impl FnMut(u32, &[f64]) -> bool) -> f64 {
    let (mut calls, mut failed) = (0, 0);
    let objective = |x: &[f64]| {
        calls += 1;
        let fails = fails(calls, x);
        failed += u64::from(fails && instead[0].is_nan());
        if fails { instead } else { simulate(x) }
    };
    let result = minimize(objective, &[(0.0, 1.0); 6], &retrying(2000)).unwrap();
    assert!((1999..=2000).contains(&calls), "{calls}");
    assert_eq!((result.trace().evaluations(), result.evaluations().len()), (calls.into(), calls as usize));
    assert_eq!((result.trace().failures, result.failures()), (failed, failed));
    assert!(result.front().iter().all(|point| point.f == simulate(point.x)));
    let mut front: Vec<_> = result.front().iter().map(|point| [(point.f[0] - 1e5) / 2e6, point.f[1] / 1e-3]).collect();
    front.sort_by(|a, b| a[0].total_cmp(&b[0]));
    // The corner (a, b) between two neighbours is furthest from the point (s², 1 − s) that is as far in both objectives.
    let gap = |a: f64, b: f64| a - (((1.25 + a - b).max(0.0).sqrt() - 0.5).clamp(0.0, 1.0)).powi(2);
    front.windows(2).map(|pair| gap(pair[1][0], pair[0][1])).fold(front[0][0].max(front[front.len() - 1][1]), f64::max)
}

#[test]
fn failures_cost_little_of_the_front_where_a_large_value_loses_much() {
    let figures = |instead: [f64; 2]| {
        let once = (1..=40).map(|k| epsilon(instead, |call, _| call == k)).fold(0.0, f64::max);
        let at_random = |mut rng: Rng| epsilon(instead, |_, _| rng.random_bool(0.03));
        let random = (0..20).map(Rng::seed_from_u64).map(at_random).fold(0.0, f64::max);
        [once, random, epsilon(instead, |_, x| x[0] + x[1] > 1.2)]
    };
    let (clean, retried) = (epsilon(FAILURE, |_, _| false), figures(FAILURE));
    assert!((0.00375..0.00385).contains(&clean), "{clean}");
    assert!(retried.iter().all(|&epsilon| epsilon < 0.00385), "{retried:?}");
    assert!(figures([1e30; 2]).iter().all(|&epsilon| epsilon > 0.17), "{:?}", figures([1e30; 2]));
}

fn asked(optimizer: &mut Optimizer) -> Vec<Vec<f64>> {
    optimizer.ask().unwrap().unwrap().map(|x| x.iter().map(|x| (x * 1e9).round() / 1e9).collect()).collect()
}

#[test]
fn a_cell_is_tried_twice_more_and_never_outside_itself() {
    // The cells of the first cut are 64 wide.
    for (k, last_centre) in [(2, 96.0), (3, 160.0), (5, 288.0)] {
        let algorithm = retrying(100).with_k(k).unwrap();
        let mut optimizer = Optimizer::new(&algorithm, &[(0.0, 64.0 * k as f64), (0.0, 2.0)]).unwrap();
        asked(&mut optimizer);
        optimizer.tell([[1.0, 1.0]]).unwrap();
        let centres = asked(&mut optimizer);
        let fails = |x: &Vec<f64>| x[0] == 32.0 || x[0] == last_centre;
        optimizer.tell(centres.iter().map(|x| if fails(x) { FAILURE } else { [2.0; 2] })).unwrap();
        assert!(optimizer.tell([FAILURE; 2]).is_err(), "nothing has been asked for");
        assert_eq!(asked(&mut optimizer), [[33.0, 1.0], [last_centre - 1.0, 1.0]]);
        optimizer.tell([&[0.0, 3.0][..], &[f64::NEG_INFINITY]]).unwrap();
        assert_eq!(asked(&mut optimizer), [[((last_centre - 31.36) * 1e9).round() / 1e9, 1.0]]);
        optimizer.tell([FAILURE]).unwrap();
        assert!(asked(&mut optimizer).iter().all(|x| x[1] != 1.0 && x[0] != 33.0), "the next cut is from the centres");
        assert!(optimizer.failures() == 4 && (optimizer.front()[1].x[0] - 33.0).abs() < 1e-9);
    }
}

#[test]
fn every_search_spends_its_budget_and_keeps_real_values_beside_a_region_that_has_none() {
    let mut rng = Rng::seed_from_u64(21);
    for case in 0..90 {
        let method = [Method::MoSoo, Method::Soo, Method::Optimistic][case % 3];
        let (budget, edge) = (rng.random_range(150..300), rng.random_range(0.3..0.9));
        let algorithm = retrying(budget).with_method(method).with_k(rng.random_range(2..5)).unwrap();
        let algorithm = algorithm.with_omega(&["2 rho"]).unwrap().with_split([Split::One, Split::All][case % 2]);
        let m = if method == Method::Soo { 1 } else { rng.random_range(1..4) };
        let f = |x: &[f64]| match x[1] < edge {
            true => [x[0] - x[1], 1.0 - x[0], x[0].sqrt()][..m].to_vec(),
            false => vec![f64::NAN],
        };
        let result = minimize(f, &[(0.0, 1.0); 2], &algorithm).unwrap_or_else(|error| panic!("{case}: {error}"));
        assert!(result.evaluations().len() as u64 == result.trace().evaluations(), "{case}");
        assert!(result.trace().evaluations() <= budget, "{case}");
        assert!(matches!(result.trace().stop, Some(Stop::Budget | Stop::Resolution)), "{case}");
        assert!(result.evaluations().all(|point| point.f.len() == m && point.f[0].is_nan() == (point.x[1] >= edge)));
        assert!(!result.front().is_empty() && result.front().iter().all(|point| point.f == f(point.x)), "{case}");
    }
}

#[test]
fn a_run_stops_with_the_cause_if_nearly_everything_fails() {
    for (budget, good, count) in
        [(5, 0, "5 of 5"), (9000, 0, "evaluations failed"), (9000, 500, "evaluations all failed")]
    {
        let mut calls = 0;
        let objective = |x: &[f64]| {
            calls += 1;
            if calls <= good { [x[0], -x[0]] } else { [0.0, f64::INFINITY] }
        };
        let error = minimize(objective, &[(0.0, 1.0); 2], &retrying(budget)).unwrap_err().to_string();
        assert!(error.contains(count) && error.contains("objective 2 is inf") && calls < 100 + 3 * good, "{error}");
    }
    let error = minimize(|_| FAILURE, &[(0.0, 1.0)], &Algorithm::default()).unwrap_err().to_string();
    assert!(error.contains("retry") && !error.contains("large"), "{error}");
}

#[test]
fn a_certificate_allows_for_moved_points_and_none_is_given_beside_a_failed_cell() {
    // f = x has the ε f(best), and the first cell's value is from its far end, 0.33 from the optimum.
    let run = |failing: u32| {
        let mut calls = 0;
        let objective = |x: &[f64]| {
            calls += 1;
            [if calls == 2 || (4..3 + failing).contains(&calls) { f64::NAN } else { x[0] }]
        };
        minimize(objective, &[(0.0, 1.0)], &retrying(3 + u64::from(failing).min(2)).with_omega(&["rho"]).unwrap())
            .unwrap()
    };
    for (result, best) in [(run(1), 1.0 / 6.0 + 1.0 / 192.0), (run(2), 0.33)] {
        assert!((result.front()[0].f[0] - best).abs() < 1e-12 && result.certificate().unwrap().unwrap() >= best);
    }
    assert_eq!(run(3).certificate().unwrap(), None);
}

fn study(desk: &Desk, keys: &str) -> &'static str {
    let head = "bounds = ['coverage']\n[algorithm]\nbudget = 60\non_failure = 'retry'\n[[instance]]\nname = 'p'";
    desk.file("study.toml", &format!("{head}\ndomain = [[0, 1]]\n{keys}"))
}

#[test]
fn a_formula_may_be_undefined_at_a_centre() {
    let desk = Desk::new();
    // The first is x, but at the root. The second has no value from 3/4 on.
    let objectives = "objectives = ['x * (x - 0.5) / (x - 0.5)', '1 - x + 0 * sqrt(0.75 - x)']";
    for arithmetic in ["exact", "double"] {
        let file = study(&desk, &format!("{objectives}\narithmetic = '{arithmetic}'"));
        let found = desk.json(&["run", file, "--digits", "17"]);
        let run = &found["instances"][0];
        assert!(run["failures"].as_u64().unwrap() >= 3 && run["evaluations"].as_u64().unwrap() <= 60, "{run}");
        let column = |key: &str, j: usize| -> Vec<f64> {
            run["front"].as_array().unwrap().iter().map(|point| number(&point[key][j]).to_f64()).collect()
        };
        let (x, f) = (column("x", 0), column("f", 0));
        assert!(
            x.iter().zip(&f).all(|(x, f)| (x - f).abs() < 1e-15 && *x <= 0.75) && x.contains(&(31.0 / 64.0)),
            "{x:?}"
        );
        let epsilon =
            x.windows(2).map(|pair| (pair[1] - pair[0]) / 2.0).fold(x[0].max(0.75 - x[x.len() - 1]), f64::max);
        assert!(run["certificate"].is_null() || number(&run["certificate"]).to_f64() >= epsilon, "{run}");
        assert_eq!(desk.json(&["run", file, "--omega", "rho"])["instances"][0]["certificate"], Value::Null);
        assert!(desk.run(0, &["run", file]).0.contains("evaluations failed"));
        assert!(desk.run(2, &["run", file, "--on-failure", "stop"]).1.contains("--on-failure retry"));
    }
}

#[test]
fn no_verdict_or_promise_covers_a_run_that_fails() {
    let desk = Desk::new();
    let file = study(&desk, "objectives = ['x', 'if(x == 5/6, 1 / 0, 1 - x)']");
    let validate = |file| desk.json(&["validate", file, "--tolerance", "0.01", "--samples", "100"]).to_string();
    let found = validate(file);
    assert!(found.contains("1 evaluation failed") && !found.contains("\"holds\""), "{found}");
    let promise = |file| desk.json(&["bound", file, "--evaluations", "60"]).to_string();
    assert!(promise(file).contains("no-failure") && !promise(file).contains("\"proved\""), "{}", promise(file));

    let file = study(&desk, "objectives = ['x', '1 - x']");
    assert!(validate(file).contains("\"holds\""));

    // This is defined everywhere, but no precision decides the floor, so the search never gets near the minimum at 0.8.
    let file = study(&desk, "objectives = ['if(x > 0.6, abs(x - 0.8) + floor(sin(x)^2 + cos(x)^2) / 1e9, 0.8 - x)']");
    let run = desk.json(&["run", file]);
    assert!(number(&run["instances"][0]["epsilon"]["lo"]).to_f64() > 0.19, "{run}");
    assert!(promise(file).contains("no-failure") && !promise(file).contains("\"proved\""), "{}", promise(file));

    let of_family = desk.json(&["bound", "--instance", "b", "--model", "sharp", "--on-failure", "retry", "--t", "60"]);
    assert_eq!(of_family["rows"][0]["guarantee"], "proved");
}
