//! The bound without Ψ, in iterations and in evaluations, and `tune`.

use mosoo::{BigInt, Options, Outcome, Study, Verdict};

use crate::common::{Desk, at_the_end, find, number, project};

fn study(name: &str, flags: &[(&str, &str)]) -> Study {
    let study = Study::load(name).unwrap().select_models(&["front"]).unwrap();
    flags.iter().fold(study, |study, (key, value)| study.with(key, value).unwrap())
}

fn outcomes(study: &Study) -> Vec<Outcome> {
    mosoo::validate(study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes
}

#[test]
fn the_depths_are_those_of_a_separate_implementation() {
    let ends = |study| outcomes(&study).iter().map(|outcome| at_the_end(outcome, 0)).collect::<Vec<_>>();
    let depths = |ends: &[(u32, f64, f64)]| ends.iter().map(|end| end.0).collect::<Vec<_>>();
    assert_eq!(depths(&ends(study("paper", &[]))), [1, 8, 9, 10, 8, 9, 10, 10]);
    let cubic = ends(study("algorithm3", &[("hmax", "t^(1/3)"), ("budget", "10001")]));
    assert_eq!(depths(&cubic), [8, 8, 10, 20, 8, 8, 10, 19]);
    assert!(cubic.iter().all(|(_, bound, epsilon)| *bound <= 6.0 * epsilon), "{cubic:?}");
}

#[test]
fn it_would_fail_if_only_the_minimisers_were_pursued() {
    let study = study("algorithm3", &[("select", "min"), ("budget", "4000")]).select_instances(&["b"]).unwrap();
    let outcome = &outcomes(&study)[0];
    assert!(matches!(outcome.claims[1].verdict, Verdict::NotApplicable(_)));
    // The promise for as many iterations under `nd` rests on the sweeps alone, and this run has had those.
    let t = outcome.measured.trace.complete();
    let promised = mosoo::bound(&study.with("select", "nd").unwrap(), &[t.into()], None).unwrap();
    let bound = promised.entries[0].rows[0].promise.as_ref().unwrap().limits.epsilon.as_ref().unwrap();
    assert!(outcome.measured.epsilon.at(t).unwrap().to_f64() > 5.0 * bound.to_f64());
}

#[test]
fn a_budget_buys_a_promise_near_the_floor() {
    let desk = Desk::new();
    for (hmax, t, most) in [("sqrt(t)", 67, 0.0276), ("t^(1/3)", 512, 1.97e-4)] {
        let found = desk.json(&["bound", "--model", "front", "--hmax", hmax, "--evaluations", "1e4"]);
        for (instance, floor) in [("a", 4.977e-5), ("b", 2.903e-5), ("c", 6.054e-6)] {
            let row = find(&found["rows"], &[("instance", instance)]);
            let [epsilon, certified] = ["epsilon", "floor"].map(|key| number(&row[key]).to_f64());
            assert_eq!([&row["evaluations"], &row["guarantee"]], ["10000", "proved"]);
            // The optima of c are close, which makes its iterations cheaper under √t.
            let order = number(&row["t"]).compare(&t.into()).unwrap();
            assert!(if (instance, t) == ("c", 67) { order.is_gt() } else { order.is_eq() }, "{row}");
            assert!(epsilon <= most * 1.002 && (0.99..1.0002).contains(&(certified / floor)), "{row}");
            assert!(t == 67 || instance == "c" || epsilon <= 7.0 * certified, "{row}");
        }
    }
}

#[test]
fn the_evaluations_that_suffice_for_a_target_do() {
    let cubic = study("algorithm3", &[("hmax", "t^(1/3)")]).select_instances(&["b", "g"]).unwrap();
    for entry in mosoo::bound(&cubic, &[], Some(&"0.02".parse().unwrap())).unwrap().entries {
        let budget = entry.target_row().unwrap().evaluations.as_ref().unwrap().to_string();
        let paid = cubic.clone().select_instances(&[&entry.instance]).unwrap().with("budget", &budget).unwrap();
        assert!(at_the_end(&outcomes(&paid)[0], 0).2 <= 0.02);
    }
    let far = mosoo::bound(&cubic, &[BigInt::from(10).pow(999)], None).unwrap();
    let depth = &far.entries[0].rows[0].promise.as_ref().unwrap().limits.depth;
    assert!((BigInt::from(10).pow(333) - depth).bits() < 4, "{depth}");
}

#[test]
fn tune_gives_formulas_that_do_what_it_says() {
    let (desk, problem) = (Desk::new(), ["--instance", "b", "--budget", "500", "--iterations", "1000"]);
    let tuning = desk.json(&[&["tune", "--out", "."], &problem[..]].concat());
    let rows = tuning["rows"].as_array().unwrap();
    let least = |key: &str| {
        rows.iter().filter(|row| !row[key].is_null()).map(|row| number(&row[key]).to_f64()).fold(1.0, f64::min)
    };
    let [promising, practical] = ["best_in_promise", "best_in_practice"].map(|key| tuning[key].as_str().unwrap());
    let run = desk.json(&[&["validate", "algorithm3", "--hmax", practical], &problem[..]].concat());
    assert_eq!(number(&run["instances"][0]["epsilon"]).to_f64(), least("epsilon"));
    let flags = ["bound", "--model", "sharp", "--evaluations", "500", "--hmax", promising];
    let promise = desk.json(&[&flags[..], &problem[..]].concat());
    assert_eq!(number(&promise["rows"][0]["epsilon"]).to_f64(), least("promised_epsilon"));
    assert!(rows.len() > 30 && desk.read("tune.svg").starts_with("<svg"));
}

#[test]
fn validate_opens_with_its_conclusion() {
    let desk = Desk::new();
    let text = desk.run(0, &["validate", "--samples", "0", "--by", "evaluations", "--out", "."]).0;
    let opening = text.split("\ninstance").next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    for part in ["figure is reproduced", "no refutation", "best proved bound"] {
        assert!(opening.contains(part) && desk.read("report.html").contains(part), "{part}: {opening}");
    }
    assert!(desk.read("front.svg").contains("floor"));
}

#[test]
fn the_figure_against_evaluations_is_current() {
    let (desk, path) = (Desk::new(), "figures/by-evaluations/sharp.svg");
    let line = "validate algorithm3 --model sharp --by evaluations --out figures/by-evaluations";
    desk.run(0, &line.split(' ').collect::<Vec<_>>());
    assert!(std::fs::read_to_string(project(path)).unwrap() == desk.read(path), "`mosoo {line}` writes it again");
}
