//! `mosoo vary`. Its rows are held against `validate` and `bound`, and its words against its rows.

use mosoo::{BigInt, Guarantee, Options, Real, Study, Variation};
use serde_json::Value;

use crate::common::{Desk, number, rows};

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

fn json(desk: &Desk, line: &str) -> Value {
    desk.json(&words(&format!("vary {line} --out .")))
}

fn study(instance: &str, keys: &str) -> Study {
    let text =
        format!("bounds = ['stated', 'front', 'sharp']\n[algorithm]\n{keys}\n[[instance]]\nname = 'i'\n{instance}");
    Study::parse("s", &text, ".".as_ref()).unwrap()
}

fn vary(study: &Study, over: &str) -> Variation {
    mosoo::vary(study, &over.parse().unwrap(), &Options::default()).unwrap()
}

/// Fails unless the row is what `validate` and `bound` give for a study that was written out with its value.
#[track_caller]
fn assert_row_is_that_of(variation: &Variation, place: usize, twin: &Study) {
    let (row, text) = (&variation.rows[place], |value: Option<&Real>| value.map(|value| format!("{value:.9}")));
    let validation = mosoo::validate(twin, &Options::default().with_samples(0).unwrap()).unwrap();
    let (outcome, trace) = (&validation.outcomes[0], &validation.outcomes[0].measured.trace);
    let stated = outcome.bounds[0].at(trace.complete()).and_then(|limits| limits.epsilon.as_ref());
    let expected =
        [outcome.psi.as_ref(), outcome.measured.epsilon.last(), outcome.floor.as_ref(), stated, outcome.guaranteed()];
    let found = [&row.psi, &row.epsilon, &row.floor, &row.stated, &row.guaranteed].map(Option::as_ref);
    assert_eq!((row.evaluations, found.map(text)), (Some(trace.evaluations()), expected.map(text)), "at {}", row.value);
}

/// The least bound on ε that a model proves in the forecast's row at `place`.
fn least_proved(forecast: &mosoo::Forecast, place: usize) -> Option<f64> {
    let rows = forecast.entries.iter().map(|entry| &entry.rows[place]).filter(|row| row.guarantee == Guarantee::Proved);
    rows.filter_map(|row| Some(row.promise.as_ref().ok()?.limits.epsilon.as_ref()?.log10())).reduce(f64::min)
}

const LINE: &str = "n = 1\noptima = [0.2, 0.8]\nalpha = [1.2, 0.9]";

#[test]
fn each_row_is_that_of_a_study_with_its_value() {
    let plane = |rest: &str| format!("n = 2\nalpha = 1\noptima = [[0.1, 0.9], {rest}]");
    let cases = [
        ("K=4,2", LINE.to_owned(), "", LINE.to_owned(), "K = 2"),
        ("n=1..2", LINE.to_owned(), "", LINE.replace("n = 1", "n = 2"), ""),
        ("alpha=1,1/2", LINE.to_owned(), "", LINE.replace("[1.2, 0.9]", "0.5"), ""),
        ("distance=0.1,0.8", plane("[0.3, 0.5]"), "", plane("[0.5, 0.1]"), ""),
        ("distance=0.1,0.25", plane("[0.4, 0.5]") + "\nnorm = 2", "", plane("[0.25, 0.7]") + "\nnorm = 2", ""),
        ("p=0.3,0.4", LINE.to_owned(), "hmax = '2 * t^p where p = 0.5'", LINE.to_owned(), "hmax = '2 * t^0.4'"),
    ];
    for (over, instance, keys, twin, twin_keys) in cases {
        let variation = vary(&study(&instance, &format!("budget = 120\n{keys}")), over);
        let twin = study(&twin, &format!("budget = 120\n{twin_keys}"));
        assert_row_is_that_of(&variation, 1, &twin);
        let forecast = mosoo::bound_for(&twin, &[], &[120.into()], None).unwrap();
        assert_eq!(variation.rows[1].promised.as_ref().map(Real::log10), least_proved(&forecast, 0), "{over}");
    }
}

#[test]
fn formulas_vary_in_n_and_in_a_defined_constant() {
    let formulas = |n: u32, h: &str| {
        // In δ the same name is the depth, and must be left alone.
        let objectives = "objectives = ['sum(i = 1..n, x[i]^2)', '(x1 - h)^2']";
        study(&format!("n = {n}\ndomain = [0, 1]\ndefine = {{ h = {h} }}\n{objectives}"), "budget = 15")
    };
    assert_row_is_that_of(&vary(&formulas(1, "0.3"), "h=0.7"), 0, &formulas(1, "0.7"));
    assert_row_is_that_of(&vary(&formulas(2, "0.3"), "n=1"), 0, &formulas(1, "0.3"));
}

#[test]
fn a_longer_run_serves_a_budget_only_where_its_own_run_is_the_same() {
    for keys in ["K = 3", "K = 2\niterations = 9", "hmax = 'budget / 20'"] {
        let variation = vary(&study(LINE, keys), "budget=1..24,38,57,90");
        for (place, row) in variation.rows.iter().enumerate() {
            assert_row_is_that_of(&variation, place, &study(LINE, &format!("{keys}\nbudget = {}", row.value)));
        }
    }
}

/// The slope of the least-squares line.
fn slope(points: impl Iterator<Item = (f64, f64)>) -> f64 {
    let [n, x, y, xx, xy] =
        points.fold([0.0; 5], |[n, sx, sy, xx, xy], (x, y)| [n + 1.0, sx + x, sy + y, xx + x * x, xy + x * y]);
    (n * xy - x * y) / (n * xx - x * x)
}

fn statements<'a>(answer: &'a Value, kind: &str) -> Vec<&'a Value> {
    answer["statements"].as_array().unwrap().iter().filter(|statement| statement["kind"] == kind).collect()
}

fn column(answer: &Value, pointer: &str) -> Vec<Real> {
    let cell = |row: &Value| row.pointer(pointer).map(|cell| cell.as_u64().map_or_else(|| number(cell), Real::from));
    answer["rows"].as_array().unwrap().iter().filter_map(cell).collect()
}

/// Fails unless the statement's text has the number, to the three digits of a sentence.
#[track_caller]
fn assert_says(statement: &Value, expected: f64) {
    let text = statement["text"].as_str().unwrap();
    let mut numbers = text.split([' ', ',', '≈']).filter_map(|word| word.trim_end_matches('.').parse::<f64>().ok());
    assert!(numbers.any(|found| (found - expected).abs() <= 0.011 * expected.abs()), "{text} lacks {expected}");
}

#[test]
fn the_words_over_the_budget_are_those_of_the_rows() {
    let answer = json(&Desk::new(), "--instance b --over budget=300,30,1000");
    let [budgets, epsilon, guaranteed, promised] =
        ["/value", "/epsilon_enclosure/hi", "/guaranteed", "/promised"].map(|pointer| column(&answer, pointer));
    assert_eq!(budgets.iter().map(Real::to_f64).collect::<Vec<_>>(), [300.0, 30.0, 1000.0]);
    assert_says(statements(&answer, "falls")[0], epsilon[1].to_f64() / epsilon[2].to_f64());
    let ratios = guaranteed.iter().zip(&epsilon).map(|(bound, epsilon)| bound.to_f64() / epsilon.to_f64());
    assert_says(statements(&answer, "within")[0], ratios.fold(0.0, f64::max));
    let fits = statements(&answer, "fit");
    assert_eq!(fits.len(), 2);
    for (fit, values) in fits.into_iter().zip([epsilon, promised]) {
        assert_says(fit, slope(budgets.iter().zip(values).map(|(x, y)| (x.log10(), y.log10()))));
    }
    assert!(statements(&answer, "rate")[0]["text"].as_str().unwrap().contains("-9/10 * ln(v)"));
}

#[test]
fn over_t_there_is_no_run_and_a_fit_answers_where_there_is_no_rate() {
    let (desk, times) = (Desk::new(), [100u64, 1000, 20_000]);
    for (hmax, has_rate) in [("sqrt(t)", true), ("t/ln(t+1)", false)] {
        let answer = json(&desk, &format!("--instance b --model sharp --over t=1e2,1e3,2e4 --hmax {hmax}"));
        let promised = column(&answer, "/promised");
        let twin =
            Study::load("algorithm3").unwrap().select_instances(&["b"]).unwrap().select_models(&["sharp"]).unwrap();
        let forecast = mosoo::bound(&twin.with("hmax", hmax).unwrap(), &times.map(BigInt::from), None).unwrap();
        assert!((0..3).all(|place| (promised[place].log10() - least_proved(&forecast, place).unwrap()).abs() < 1e-6));
        assert!(
            ["evaluations", "epsilon_enclosure", "guaranteed", "psi_sampled"]
                .iter()
                .all(|key| answer["rows"][0][key].is_null())
        );
        let fit = statements(&answer, "fit")[0];
        assert_says(fit, slope(times.iter().zip(promised).map(|(&t, y)| ((t as f64).ln(), (-y.log10()).ln()))));
        assert_eq!(
            (&fit["law"], statements(&answer, "rate")[0]["rate"].is_string()),
            (&"exponential".into(), has_rate)
        );
    }
}

#[test]
fn the_bound_is_said_to_follow_psi_only_where_the_rows_show_it() {
    let desk = Desk::new();
    let answer = json(&desk, "--instance c --over distance=0.1,0.3,0.5 --budget 2000");
    let [psi, stated, epsilon] =
        ["/psi/hi", "/stated", "/epsilon_enclosure/hi"].map(|pointer| column(&answer, pointer));
    assert_eq!([&answer["statements"][0]["kind"], &answer["statements"][1]["kind"]], ["follows", "below-psi"]);
    for value in [&psi[0], &psi[2], &stated[0], &stated[2]] {
        assert_says(&answer["statements"][0], value.to_f64());
    }
    for value in [epsilon[0].to_f64(), epsilon[2].to_f64(), psi[2].to_f64() / epsilon[2].to_f64()] {
        assert_says(&answer["statements"][1], value);
    }
    assert!(stated[2].to_f64() < 2.0 * psi[2].to_f64());
    // After a few evaluations the bound is still far above Ψ.
    let early = json(&desk, "--instance c --over distance=0.001,0.01 --budget 9");
    assert_eq!([&early["statements"][0]["kind"], &early["statements"][1]["kind"]], ["beside", "goes"]);
}

#[test]
fn the_estimates_of_psi_are_those_of_validate_with_each_seed() {
    let desk = Desk::new();
    let answer = json(&desk, "--instance f --over samples=10,300,1e4 --repeats 3 --seed 5");
    let validation = desk.json(&words("validate algorithm3 --instance f --budget 3 --samples 300 --seed 7 --out v"));
    assert_eq!(answer["rows"][1]["psi_sampled"][2], validation["instances"][0]["psi_sampled"]);
    let median = |row: &Value| {
        let error = |estimate| number(&row["psi"]["hi"]).to_f64() - number(estimate).to_f64();
        let mut errors: Vec<_> = row["psi_sampled"].as_array().unwrap().iter().map(error).collect();
        errors.sort_by(f64::total_cmp);
        (row["value"].as_f64().unwrap().ln(), errors[1].ln())
    };
    let medians: Vec<_> = answer["rows"].as_array().unwrap().iter().map(median).collect();
    assert_says(statements(&answer, "error")[0], medians[2].1.exp());
    assert_says(statements(&answer, "fit")[0], slope(medians.into_iter()));
    assert!(desk.read("vary.svg").contains("range of the repeats"));
}

#[test]
fn a_value_past_a_limit_leaves_a_marked_gap_and_every_file_is_written() {
    let desk = Desk::new();
    let line = "vary --instance a,b --budget 40 --over n=1,5000,2 --format svg,tex --width 140mm --font-size 9";
    let text = desk.run(0, &words(line)).0;
    assert!(text.contains("gap at n = 5000 on a and n = 5000 on b"), "{text}");
    let read = |name: &str| desk.read(&format!("figures/algorithm3/vary/{name}"));
    let csv = read("vary.csv");
    let filled: Vec<_> =
        rows(&csv).iter().map(|row| (row["value"], !row["epsilon_hi"].is_empty(), row["gap"].is_empty())).collect();
    assert_eq!(filled, [[("1", true, true); 2], [("5000", false, false); 2], [("2", true, true); 2]].concat());
    assert!(read("vary.svg").contains("gap: see the table") && read("vary.svg").contains(r#" width="140mm""#));
    assert!(read("vary.tex").contains("tabular") && read("vary.figure.tex").contains("groupplot"));
    assert_eq!(read("report.html").matches("<img").count(), 2);

    let rows = &json(&desk, "--instance b --over budget=20,1e12")["rows"];
    assert!(rows[0]["gap"].is_null() && rows[1]["gap"].is_string() && rows[1]["promised"].is_string());
}

#[test]
fn a_constant_in_a_flag_needs_no_definition() {
    let desk = Desk::new();
    let flags = "--instance b --budget 60 --model front";
    let varied = json(&desk, &format!("{flags} --hmax t^p --delta 2*p*rho^alpha;rho^alpha --over p=0.5,0.7"));
    let written = json(&desk, &format!("{flags} --hmax t^0.7 --delta 1.4*rho^alpha;rho^alpha --over K=3"));
    for key in ["epsilon_enclosure", "stated", "guaranteed", "promised"] {
        assert_eq!(varied["rows"][1][key], written["rows"][0][key]);
    }
    assert_ne!(varied["rows"][0]["stated"], varied["rows"][1]["stated"]);
}

#[test]
fn what_cannot_apply_is_refused_with_its_cause_before_any_work() {
    let desk = Desk::new();
    desk.write("vectors.toml", "[[instance]]\nname = 'v'\noptima = [[0.1, 0.2], [0.3, 0.4]]\nalpha = 1");
    desk.write(
        "defined.toml",
        "[[instance]]\nname = 'd'\ndomain = [[0, 1]]\ndefine = { g = 'x^2' }\nobjectives = ['g', '1 - x']",
    );
    for (line, cause) in [
        ("vectors.toml --over n=1..3", "given as vectors"),
        ("defined.toml --over g=1,2", "not defined as one constant"),
        ("defined.toml --over alpha=1,2", "only the test family"),
        ("--instance b --over distance=0.5,0.9", "up to 0.79"),
        ("--instance d --over distance=0.1", "no two distinct optima"),
        ("--over K=3,1", "K must be at least 2"),
        ("--over alpha=1,0", "alpha must be positive"),
        ("--over budgit=10", "did you mean `budget`"),
        ("paper --over t=10", "depends on the run"),
        ("--over K=2.5", "whole number"),
        ("--over K=5..2", "goes up"),
        ("--over K=2..1e99", "limit of 200"),
        ("--over K", "a name and its values"),
        ("--over K=2 --repeats 3", "only samples"),
        ("--over n=2000", "limit of 1000"),
    ] {
        // With this budget, any work at all would take minutes.
        let message = desk.run(2, &words(&format!("vary {line} --budget 1e7"))).1;
        assert!(message.contains(cause), "{line}: {message}");
    }
}
