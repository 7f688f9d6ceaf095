//! Each row of docs/errata.md, by the command that the page gives for it.

use serde_json::{Value, json};

use crate::common::{Desk, assert_close, find, number, real, rows};

fn instances(arguments: &[&str]) -> Vec<Value> {
    Desk::new().json(&[&["validate", "--samples", "0"], arguments].concat())["instances"].as_array().unwrap().clone()
}

fn first_violations(instances: &[Value], model: &str) -> Value {
    instances
        .iter()
        .map(|found| find(&found["claims"], &[("model", model), ("claim", "loss")])["first_violation"].clone())
        .collect()
}

/// The names of the instances on which the audit finds the hypothesis violated.
fn violated(model: &str, hypothesis: &str) -> String {
    let audit = Desk::new().json(&["audit", "--model", model]);
    let checks = audit["checks"].as_array().unwrap().iter();
    let failed = checks.filter(|check| check["hypothesis"] == hypothesis && check["verdict"] == "violated");
    failed
        .inspect(|check| assert!(check["witness"]["cell"][0].is_array()))
        .map(|check| check["instance"].as_str().unwrap())
        .collect()
}

/// The first violation of each study. `fairness` has those at t = 625.
#[test]
fn rows_1_to_3_are_counterexamples() {
    for (study, claim, t, value, bound) in [
        ("counterexample-robust", "lemma1", 16, "2", "1"),
        ("counterexample-robust", "loss", 16, "1/18", "1/54"),
        ("counterexample-robust-theorem2", "epsilon", 16, "1/98", "5/686"),
        ("counterexample-lemma1", "lemma1", 8, "2", "1"),
        ("counterexample-theorem1", "loss", 27, "1/54", "1/162"),
        ("counterexample-theorem2", "epsilon", 27, "1/686", "5/4802"),
    ] {
        let claims = &instances(&[study, "--digits", "30"])[0]["claims"];
        let found = find(claims, &[("claim", claim)]);
        assert_eq!(found["first_violation"], t);
        assert_close(&number(&found["violation"]["value"]), &real(value), 28);
        assert_close(&number(&found["violation"]["bound"]), &real(bound), 28);
        assert!(claim == "lemma1" || found["blame"] == "theorem");
        assert_eq!(find(claims, &[("model", "proved"), ("claim", "loss")])["verdict"], "holds");
    }
}

/// `fairness` has the notch under the other readings.
#[test]
fn with_the_square_root_lemma_1_fails_at_t_3_and_the_theorems_hold() {
    let (desk, study) = (Desk::new(), "counterexample-lemma1-sqrt");
    for ties in ["first", "all"] {
        let found = desk.json(&["validate", study, "--ties", ties, "--samples", "0", "--out", "."]);
        let claims = &found["instances"][0]["claims"];
        assert_eq!(find(claims, &[("claim", "lemma1")])["first_violation"], 3);
        for claim in ["loss", "epsilon"] {
            assert_eq!(find(claims, &[("model", "stated"), ("claim", claim)])["verdict"], "holds");
        }
        let trace = desk.read("notch.csv");
        for (row, loss) in rows(&trace)[2..4].iter().zip(["1/12", "1/18"]) {
            assert_close(&real(row["loss_1"]), &real(loss), 4);
        }
    }
    let audit = desk.json(&["audit", study, "--instance", "corners", "--model", "stated", "--s", "1/3"]);
    for hypothesis in ["A1", "A2", "A3"] {
        assert_eq!(find(&audit["checks"], &[("hypothesis", hypothesis)])["verdict"], "proved");
    }
}

#[test]
fn rows_4_5_and_9_show_on_the_paper_study() {
    let paper = instances(&[]);
    assert_eq!(first_violations(&paper, "printed"), json!([null, 19, 13, 19, 13, 13, 13, 13]));
    assert_eq!(first_violations(&paper, "stated"), json!([null, 163, 123, 757, 194, null, 141, 2270]));
    assert_eq!(first_violations(&paper, "published"), json!([null, null, null, null, null, null, null, null]));
    assert_eq!(
        paper.iter().map(|found| found["longest_sweep"].clone()).collect::<Value>(),
        json!([9, 5, 4, 4, 4, 4, 4, 4])
    );
    assert_eq!(find(&paper[1]["claims"], &[("model", "printed")])["failed_hypotheses"], json!(["A1", "A2"]));
}

#[test]
fn rows_4_6_7_and_8_are_found_by_the_audit() {
    assert_eq!(violated("printed", "A2"), "abcdefgh");
    assert_eq!(violated("stated", "A2"), "");
    assert_eq!(violated("stated", "count"), "fgh");
    assert_eq!(violated("stated", "A3"), "efgh");
    assert_eq!(violated("stated", "A1"), "abcdefgh");
}

fn bound(arguments: &[&str]) -> Value {
    Desk::new().json(&[&["bound", "--instance", "d", "--model", "stated"], arguments].concat())
}

#[test]
fn row_10_c_divides_the_exponent() {
    let depth = |c| bound(&["--C", c, "--t", "1e12"])["rows"][0]["depth"].clone();
    assert_eq!([depth("1"), depth("2"), depth("4")], ["999999", "499999", "249999"]);
}

#[test]
fn row_11_the_last_term_grows_only_if_d_is_above_1() {
    let epsilon = |d| {
        let rows = bound(&["--delta", "rho", "--d", d, "--t", "1e4,1e40"])["rows"].clone();
        [0, 1].map(|row| number(&rows[row]["epsilon"]).to_f64())
    };
    assert!(epsilon("2")[1] > 1e6 * epsilon("2")[0]);
    let [early, late] = epsilon("1");
    assert!(late < early && (late - 4.0).abs() < 1e-9);
}

#[test]
fn rows_12_and_13_show_on_three_points() {
    let desk = Desk::new();
    let set = |points| desk.json(&["psi", desk.file("points.txt", points)])["sets"][0].clone();
    assert_eq!([&set("0 0\n1 2\n2 1\n")["nondominated"], &set("1 2\n2 1\n")["nondominated"]], [1, 2]);
    let front = set("0 0 5\n5 5 0\n1 1 1\n");
    assert_eq!((&front["nondominated"], &front["psi"]), (&json!(3), &json!("4")));
}

#[test]
fn a_sweep_that_never_ends_leaves_the_loss_where_it_is() {
    let desk = Desk::new();
    desk.write(
        "s.toml",
        "[algorithm]\nhmax = 't'\nbudget = 600\n[[instance]]\nname = 'x'\nn = 2\noptima = [0, 0]\nalpha = [1, 1]",
    );
    let found = &desk.json(&["validate", "s.toml", "--samples", "0"])["instances"][0];
    assert_eq!((&found["loss"][0], &found["longest_sweep"]), (&json!("0.5"), &found["iterations"]));
    assert_eq!(find(&found["claims"], &[("model", "coverage")])["verdict"], "holds");
}
