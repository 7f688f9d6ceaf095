//! Both studies of the eight instances against values from a separate implementation.

use serde_json::Value;

use crate::common::{Desk, assert_close, find, number, project, real, rows};

fn check(study: &str) {
    let desk = Desk::new();
    let summary = desk.json(&["validate", study, "--digits", "25", "--out", "."]);
    let read = |name: &str| std::fs::read_to_string(project(&format!("tests/data/expected/{study}/{name}"))).unwrap();
    let expected: Value = serde_json::from_str(&read("final.json")).unwrap();
    assert_eq!(summary["instances"].as_array().unwrap().len(), 8);
    for (name, expected) in expected.as_object().unwrap() {
        let found = find(&summary["instances"], &[("name", name)]);
        for key in ["iterations", "evaluations", "last_iteration_complete", "longest_sweep"] {
            assert_eq!(found[key], expected[key], "{name}: {key}");
        }
        for (ours, theirs) in [
            ("/psi/lo", "/psi"),
            ("/psi/hi", "/psi"),
            ("/loss/0", "/loss/0"),
            ("/loss/1", "/loss/1"),
            ("/epsilon", "/epsilon"),
        ] {
            assert_close(&number(found.pointer(ours).unwrap()), &number(expected.pointer(theirs).unwrap()), 23);
        }
        let shortfall = (number(&expected["psi"]) - number(&found["psi_sampled"])).to_f64();
        assert!((0.0..2e-3).contains(&shortfall), "{name}: the sampled Ψ is off by {shortfall}");
        for (model, t) in expected["first_loss_violation"].as_object().unwrap() {
            let claim = find(&found["claims"], &[("model", model), ("claim", "loss")]);
            assert_eq!(claim["first_violation"], *t, "{name}: {model}");
            assert_eq!(claim["verdict"], if t.is_null() { "holds" } else { "violated" });
        }
        let (ours, theirs) = (desk.read(&format!("{name}.csv")), read(&format!("{name}.csv")));
        let ours = rows(&ours);
        for row in rows(&theirs) {
            let our_row = &ours[row["t"].parse::<usize>().unwrap() - 1];
            for (&column, &cell) in row.iter().filter(|(_, cell)| !cell.is_empty()) {
                let loss = |alpha| real(cell).pow(&real(alpha)).unwrap();
                match column {
                    "distance_1" => assert_close(&real(our_row["loss_1"]), &loss("1.2"), 23),
                    "distance_2" => assert_close(&real(our_row["loss_2"]), &loss("0.9"), 23),
                    "epsilon" => assert_close(&real(our_row[column]), &real(cell), 23),
                    _ => assert_eq!(our_row[column], cell, "{name}: {column} at t = {}", row["t"]),
                }
            }
        }
    }
}

#[test]
fn the_paper_study() {
    check("paper");
}

#[test]
fn algorithm_3() {
    check("algorithm1");
}
