//! `bound`, `audit`, `compare`, `falsify` and `init` as a user meets them.

use serde_json::json;

use crate::common::{Desk, find};

#[test]
fn bound_prints_huge_numbers_as_strings_and_refuses_what_it_cannot_know() {
    let desk = Desk::new();
    let row = &desk.json(&["bound", "--instance", "b", "--model", "stated", "--t", "100,1e30"])["rows"][1];
    assert_eq!(
        [&row["t"], &row["hmax"], &row["depth"]],
        [&format!("1{}", "0".repeat(30)), "1000000000000000", "499999999999999"]
    );
    assert_eq!(row["working"]["binds"], "sum");
    assert_eq!(desk.run(0, &["bound", "--json", "--seed", "1", "--out", "kept"]).0, desk.read("kept/bound.json"));
    assert_eq!(desk.json(&["bound", "--hmax", "ln(t)", "--t", "10^6"])["rows"][0]["working"]["h"], "38461");
    for (arguments, expected) in [
        (&["paper"][..], "use `validate`"),
        (&["--t", "0"], "from 1"),
        (&["--t", "2.5"], "whole"),
        (&["--t", "1e1001"], "10^1000"),
        (&["--t", "9^9^9^9"], "too large"),
        (&["--target", "0"], "positive"),
    ] {
        assert!(desk.run(2, &[&["bound"], arguments].concat()).1.contains(expected), "{expected}");
    }
}

#[test]
fn the_three_cases_of_section_4_4() {
    let audit = Desk::new().json(&["audit", "illustration", "--model", "illustration"]);
    for (instance, a1, d) in [
        ("equal-2d", "proved", "0"),
        ("smoother-1d", "proved", "1"),
        ("smoother-2d", "proved", "2"),
        ("rougher-1d", "violated", "0"),
    ] {
        assert_eq!(find(&audit["checks"], &[("instance", instance), ("hypothesis", "A1")])["verdict"], a1);
        assert_eq!(find(&audit["checks"], &[("instance", instance), ("hypothesis", "count")])["verdict"], "proved");
        assert_eq!(find(&audit["suggestions"], &[("instance", instance)])["d"], d);
    }
}

#[test]
fn compare_ranks_on_either_axis_and_puts_a_false_promise_last() {
    let desk = Desk::new();
    let best = |by| {
        let contest = desk.json(&[
            "compare",
            "--instance",
            "b",
            "--hmax",
            "t^(1/3)",
            "--hmax",
            "t^0.8",
            "--model=proved",
            "--budget",
            "1000",
            "--by",
            by,
        ]);
        (
            contest["best_in_promise"].clone(),
            contest["rows"][0]["t"] == contest["rows"][1]["t"],
            contest["best_in_practice"].clone(),
        )
    };
    assert_eq!(best("evaluations"), (json!(["hmax = t^(1/3)"]), false, json!(["hmax = t^0.8"])));
    assert_eq!(best("iterations"), (json!(["hmax = t^(1/3)"]), true, json!(["hmax = t^0.8"])));
    assert!(desk.read("figures/algorithm1/compare/compare.svg").contains("hmax = t^0.8: promised"));
    let rows = &desk.json(&[
        "compare",
        "--instance",
        "d",
        "--budget",
        "300",
        "--delta",
        "rho^alpha / 1000",
        "--delta",
        "rho^alpha",
    ])["rows"];
    assert_eq!(
        [&rows[0]["promise_rank"], &rows[0]["flaw"], &rows[1]["promise_rank"]],
        [&json!(2), &json!("violated at t = 1"), &json!(1)]
    );
    assert!(desk.run(2, &["compare", "--model", "proved"]).1.contains("only one choice"));
}

#[test]
fn falsify_writes_a_study_that_replays() {
    let desk = Desk::new();
    // After iteration 1 the tree has depth 1, so `timid` is true and `bold` is one depth too optimistic.
    desk.write("eager.toml", "rule = 'formula'\ndepth = 'min(hmax(t), floor((t - 1) / 20)) + 1'");
    desk.write("timid.toml", "rule = 'formula'\ndepth = '1'");
    desk.write("bold.toml", "rule = 'formula'\ndepth = '2'");
    for arguments in [
        &["stated"][..],
        &["eager.toml"],
        &["bold.toml"],
        &["stated", "--K", "7", "--hmax", "t^(1/3)", "--optima", "0,0", "--C", "3"],
    ] {
        let found = desk.json(&[&["falsify", "--model"], arguments].concat());
        assert!(found["t"].as_u64().unwrap() <= 30 || arguments.len() > 1, "{found}");
        let replay = desk.json(&["validate", found["study"].as_str().unwrap(), "--samples", "0"]);
        let claim = find(&replay["instances"][0]["claims"], &[("claim", found["claim"].as_str().unwrap())]);
        let blame = if arguments[0] == "stated" { "theorem" } else { "conjecture" };
        assert_eq!((&claim["first_violation"], &claim["blame"]), (&found["t"], &json!(blame)));
        assert!(arguments.len() == 1 || replay["algorithm"]["K"] == 7);
    }
    for model in ["proved", "coverage", "front", "optimistic", "timid.toml"] {
        let found = desk.json(&["falsify", "--model", model, "--trials", "600", "--strict"]);
        assert_eq!(
            [&found["found"], &found["trials"], &found["undecided"], &found["skipped"]],
            [&json!(false), &json!(600), &json!(0), &json!(0)]
        );
    }
    assert!(desk.run(0, &["falsify", "--model", "printed", "--trials", "50"]).0.contains("no proof"));
    assert!(desk.run(2, &["falsify", "--model", "proved", "--delta", "0"]).1.contains("not positive"));
    let on = |threads| {
        desk.command(&["falsify", "--model", "stated", "--seed", "4"])
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap()
            .stdout
    };
    assert_eq!(on("1"), on("3"));
}

#[test]
fn init_writes_files_that_run_and_overwrites_nothing() {
    let desk = Desk::new();
    desk.run(0, &["init"]);
    desk.run(0, &["init", "new/idea"]);
    desk.run(0, &["bound", "new/idea/study.toml"]);
    desk.run(0, &["audit", "study.toml", "--model", "model", "--strict"]);
    assert_eq!(desk.json(&["validate", "study.toml"])["instances"][1]["claims"][0]["verdict"], "holds");
    std::fs::remove_file(desk.path("study.toml")).unwrap();
    desk.write("model.toml", "mine");
    assert!(desk.run(2, &["init"]).1.contains("exists already"));
    assert!(desk.read("model.toml") == "mine" && !desk.path("study.toml").exists());
}
