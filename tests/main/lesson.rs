//! The lesson's numbers, against values got another way. `tests/browser` checks that the page shows them.

use serde_json::{Value, json};

use crate::common::{Desk, assert_close, find, number, real, rows};

fn lesson() -> &'static Value {
    static LESSON: std::sync::LazyLock<Value> = std::sync::LazyLock::new(|| Desk::new().json(&["lesson"]));
    &LESSON
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

fn whole(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

fn double(value: &Value) -> f64 {
    number(value).to_f64()
}

#[test]
fn the_files_are_small_and_the_same_every_time() {
    let [first, second] = [Desk::new(), Desk::new()];
    assert!(first.run(0, &["lesson"]).0.contains("lesson.html"));
    second.run(0, &["lesson", "--json", "--digits", "30"]);
    for name in ["figures/lesson/lesson.html", "figures/lesson/worked-example.svg"] {
        assert!(first.read(name) == second.read(name) && first.read(name).len() < 2_000_000, "{name}");
    }
    let figure = first.read("figures/lesson/worked-example.svg");
    for moment in ["1 iteration", "2 iterations", "3 iterations", "4 iterations", "6 iterations", "20 iterations"] {
        assert!(figure.contains(&format!("data-title=\"After {moment}")), "{moment}");
    }
    let page = first.read("figures/lesson/lesson.html");
    let body = &page[page.find("<body>").unwrap()..page.find("<script").unwrap()];
    assert!(!body.contains(['$', '\\']) && !body.contains("{{") && !body.contains("<merror"));
}

#[test]
fn the_trace_tells_the_papers_first_iterations() {
    let trace = Desk::new().run(0, &["lesson", "--trace"]).0;
    let turns: Vec<_> = trace.split("\nIteration ").skip(1).collect();
    assert_eq!(turns.len(), 20);
    assert!(turns[1].contains("P = {1, 2, 3}") && turns[1].contains("Q = {1}"));
    assert_eq!(turns[1].matches("dominated by 1").count(), 2);
    assert!(turns[2].contains("x = (0, 2/3)") && turns[2].contains("Q = {5}"));
    assert!(turns[3].contains("Q = {5, 6, 7}") && turns[3].contains("13 evaluations"));
}

#[test]
fn every_leaf_is_expanded_or_has_a_rival() {
    let story = &lesson()["search"];
    let values = |point: &Value| {
        let [x1, x2] = [0, 1].map(|i| double(&story["points"][whole(point) - 1]["x"][i]));
        [0.25, -0.25].map(|centre| (x1 - centre).powi(2) + (x2 - 0.66).powi(2))
    };
    let dominates = |a: &Value, b: &Value| a != b && (0..2).all(|j| values(a)[j] <= values(b)[j]);
    let mut kept: Vec<Value> = Vec::new();
    for turn in list(&story["iterations"]) {
        let leaves: Vec<Value> = list(&turn["P"]).iter().map(|leaf| leaf["point"].clone()).collect();
        let mut both = [&leaves[..], if turn["depth"] == 0 { &[] } else { &kept }].concat();
        both.sort_by_key(whole);
        both.dedup();
        kept = both.iter().filter(|point| !both.iter().any(|other| dominates(other, point))).cloned().collect();
        assert_eq!(list(&turn["V"]), kept, "t = {}", turn["t"]);
        for leaf in list(&turn["P"]) {
            let (point, rival) = (&leaf["point"], &leaf["rival"]);
            assert_eq!(rival.is_null(), list(&turn["Q"]).contains(point));
            assert!(rival.is_null() || dominates(&rival["point"], point) && kept.contains(&rival["point"]));
            assert!(rival.is_null() || rival["above"] == !leaves.contains(&rival["point"]));
        }
    }
    let side = |node: &Value, i: usize| double(&node["cell"][i][1]) - double(&node["cell"][i][0]);
    let leaves = list(&story["nodes"]).iter().filter(|node| node["expanded"].is_null());
    assert!((leaves.map(|leaf| side(leaf, 0) * side(leaf, 1)).sum::<f64>() - 4.0).abs() < 1e-8);
}

#[test]
fn delta_covers_the_cells_and_the_bound_holds_just_when_beta_is_at_most_alpha() {
    for choice in list(&lesson()["smoothness"]["choices"]) {
        let beta = double(&choice["beta"]);
        assert_eq!(choice["verdict"], if beta <= 0.5 { "holds" } else { "violated" });
        assert_eq!(list(&choice["depths"]).iter().all(|depth| depth["escapes"] == 0), beta <= 0.5);
        assert!((double(&choice["depths"][2]["delta"]) - 18f64.powf(-beta)).abs() < 1e-11);
        assert!((double(&choice["depths"][0]["variation"]) - 0.29f64.sqrt()).abs() < 1e-11);
    }
}

#[test]
fn near_optimal_cells_are_counted_as_by_a_loop() {
    for shape in list(&lesson()["near_optimal"]["shapes"]) {
        for choice in list(&shape["choices"]) {
            let (alpha, beta) = (double(&shape["alpha"]), double(&choice["beta"]));
            assert!((double(&choice["d"]) - (1.0 / beta - 1.0 / alpha).max(0.0)).abs() < 1e-12);
            for (depth, found) in (0..).zip(list(&choice["depths"])) {
                let cells = 3f64.powi(depth);
                let is_near =
                    |&i: &u32| ((f64::from(i) + 0.5) / cells - 0.42).abs().powf(alpha) <= (0.5 / cells).powf(beta);
                let near: Vec<u32> = (0..cells as u32).filter(is_near).collect();
                assert_eq!(found["count"], near.len(), "α = {alpha}, β = {beta}, h = {depth}");
                assert!(found["cells"].is_null() || found["cells"] == json!(near));
                assert!(double(&found["limit"]) >= near.len() as f64);
            }
        }
    }
}

#[test]
fn each_sweep_that_reaches_the_optimal_leaf_uses_up_a_node() {
    let proof = &lesson()["counting"];
    let (used, mut fates) = (list(&proof["used"]), Vec::new());
    for (index, sweep) in list(&proof["sweeps"]).iter().enumerate() {
        let deepest = whole(&proof["iterations"][whole(&sweep["last"]) - 1]["depth"]);
        assert_eq!(sweep["charged"].is_null(), deepest < whole(&sweep["leaf_depth"]));
        let node = sweep["charged"].as_u64().map(|charged| &used[charged as usize]);
        fates.push(node.map(|node| node["optimal"] == true));
        let Some(node) = node else { continue };
        assert_eq!(node["sweep"], index + 1);
        assert!(whole(&node["depth"]) <= whole(&sweep["leaf_depth"]));
        assert!(double(&node["value"]) <= double(&sweep["leaf_value"]).min(double(&node["delta"])));
    }
    assert!([None, Some(false), Some(true)].iter().all(|fate| fates.contains(fate)), "the run shows every case");
    assert_eq!((&proof["counts"], &proof["tau"]), (&json!([1, 2, 1, 2, 1, 2]), &json!(25)));
    assert_eq!(whole(&proof["promise"]["t"]), 25 - 1 + whole(&proof["promise"]["longest_sweep"]) * 9);
    assert!(whole(&proof["reached"]) <= whole(&proof["promise"]["t"]));
    assert_close(&number(&proof["promise"]["bound"]), &real("1/54"), 10);
}

#[test]
fn the_trade_off_is_what_validate_finds() {
    let desk = Desk::new();
    let study = "bounds = ['proved']\n[algorithm]\niterations = 1000\n[[instance]]\nname = 'a'\nn = 2\noptima = [0, 0]\nalpha = 1";
    std::fs::write(desk.path("s.toml"), study).unwrap();
    let choices = &lesson()["trade_off"]["choices"];
    for p in ["0.25", "0.50", "0.80"] {
        desk.run(0, &["validate", "s.toml", "--hmax", &format!("t^{p}"), "--samples", "0"]);
        let (trace, choice) = (desk.read("figures/s/a.csv"), find(choices, &[("p", p)]));
        let last = &rows(&trace)[999];
        assert_eq!([&choice["final_loss"], &choice["final_bound"]], [last["loss_1"], last["proved_loss_1"]]);
        assert_eq!([&choice["depth"], &choice["hmax"]].map(Value::to_string), [last["proved_depth"], last["hmax"]]);
    }
    let best = list(choices).iter().map(|choice| whole(&choice["depth"])).max();
    assert_eq!(best, Some(whole(&find(choices, &[("p", "0.50")])["depth"])));
}

#[test]
fn the_shifted_front_touches_the_points() {
    for choice in list(&lesson()["conflict"]["choices"]) {
        let apart = double(&choice["separation"]);
        let shift = |points: &[Value]| {
            let points: Vec<_> = points.iter().map(|point| [double(&point[0]), double(&point[1])]).collect();
            let gap = |u: f64| {
                let (y1, y2) = (u.powf(1.2), (apart - u).powf(0.9));
                points.iter().map(|[f1, f2]| (f1 - y1).max(f2 - y2)).fold(f64::MAX, f64::min)
            };
            (0..=8192).map(|i| gap(apart * f64::from(i) / 8192.0)).fold(0.0, f64::max)
        };
        let front = list(&choice["front"]);
        assert!((shift(&[front[0].clone(), front[front.len() - 1].clone()]) - double(&choice["psi"])).abs() < 2e-4);
        for moment in list(&choice["moments"]) {
            let (points, epsilon) = (list(&moment["points"]), double(&moment["epsilon"]));
            assert!(moment["nondominated"] != points.len() || (shift(points) - epsilon).abs() < 2e-4);
            assert!(epsilon <= double(&moment["proved"]).min(double(&moment["coverage"])));
        }
    }
}

#[test]
fn rivals_are_counted_as_by_a_loop() {
    let step = &lesson()["rivals"];
    for (depth, level) in list(&step["depths"]).iter().enumerate() {
        let cells = 3i64.pow(depth as u32);
        let counts = list(&step["targets"]).iter().map(|target| {
            // Lengths are in units of 1 / (200 · cells), in which ω is 100.
            let x = (double(&target["x"]) * 200.0).round() as i64 * cells;
            let is_rival =
                |&i: &i64| [42 * cells, 162 * cells].iter().all(|o| (200 * i + 100 - o).abs() <= (x - o).abs() + 100);
            let rivals: Vec<_> = (0..cells).filter(is_rival).collect();
            assert_eq!(target["depths"][depth]["rivals"], json!(rivals), "x = {}, l = {depth}", target["x"]);
            rivals.len()
        });
        assert!((1..=whole(&level["most"])).contains(&counts.max().unwrap()));
        assert_eq!(level["most"], if depth == 0 { 1 } else { 2 });
    }
}

#[test]
fn the_promise_keeps_up_with_the_floor_just_when_p_is_at_most_a_third() {
    let step = &lesson()["rivals"];
    let floors: Vec<_> = list(&step["floor"]).iter().map(double).collect();
    for (budget, floor) in list(&step["budgets"]).iter().zip(&floors) {
        assert!((0.99..=1.0 + 1e-12).contains(&(floor * whole(budget) as f64 / 0.3)), "the floor is D / (2v)");
    }
    for power in list(&step["powers"]) {
        let ratios: Vec<_> = list(&power["epsilon"]).iter().zip(&floors).map(|(e, floor)| double(e) / floor).collect();
        assert!(ratios.iter().all(|&ratio| ratio >= 1.0));
        assert_eq!(
            ratios.iter().all(|&ratio| ratio < 20.0),
            double(&power["p"]) < 0.34,
            "p = {}: {ratios:?}",
            power["p"]
        );
    }
}

#[test]
fn theorem_1_fails_from_625_to_628_and_the_repair_does_not() {
    let step = &lesson()["counterexample"];
    assert_eq!([&step["stated"]["verdict"], &step["proved"]["verdict"]], ["violated", "holds"]);
    let failures: Vec<_> = list(&step["rows"]).iter().filter(|row| row["stated"]["holds"] == false).collect();
    assert_eq!(failures.iter().map(|row| whole(&row["t"])).collect::<Vec<_>>(), [625, 626, 627, 628]);
    for row in failures {
        assert_eq!(
            [&row["loss_exact"], &row["stated"]["exact"], &row["proved"]["exact"]],
            ["1/486", "1/1458", "1/486"]
        );
        assert_close(&number(&row["loss"]), &real("1/486"), 10);
    }
}

#[test]
fn each_exercises_command_gives_its_solution() {
    let desk = Desk::new();
    for exercise in list(&lesson()["exercises"]) {
        let words: Vec<_> =
            exercise["command"].as_str().unwrap().split(' ').map(|word| word.trim_matches('"')).collect();
        let found = desk.json(&words[1..]);
        let (first, second) = (&found["rows"][0], &found["rows"][1]);
        let expected = match words[1] {
            "validate" => {
                let claim = find(&found["instances"][0]["claims"], &[("claim", "loss")]);
                let at = claim.get("violation").unwrap_or(&claim["tightest"]);
                json!({"verdict": claim["verdict"], "t": at["t"], "value": at["value"], "bound": at["bound"], "ratio": at["ratio"]})
            }
            "audit" => {
                let witness = &find(&found["checks"], &[("hypothesis", "count")])["witness"];
                json!({"depth": witness["depth"], "count": double(&witness["value"]) as u64})
            }
            "bound" if words.contains(&"--evaluations") => json!({
                "early_epsilon": first["epsilon"], "early_floor": first["floor"],
                "late_epsilon": second["epsilon"], "late_floor": second["floor"],
            }),
            "bound" => json!({
                "early_depth": double(&first["depth"]) as u64, "early_loss": first["loss"][0],
                "late_depth": double(&second["depth"]) as u64, "late_loss": second["loss"][0],
            }),
            _ => json!({
                "t": first["t"], "low_epsilon": first["epsilon"], "low_evaluations": first["evaluations"],
                "high_epsilon": second["epsilon"], "high_evaluations": second["evaluations"],
            }),
        };
        assert_eq!(exercise["answers"], expected, "{words:?}");
    }
    // What the solutions say in words.
    for (hmax, digits) in [("t^(1/3)", 2.0), ("sqrt(t)", 1.0)] {
        let found =
            desk.json(&["bound", "--instance", "b", "--model", "front", "--hmax", hmax, "--evaluations", "1e4,1e6"]);
        assert_eq!(
            (double(&found["rows"][0]["epsilon"]) / double(&found["rows"][1]["epsilon"])).log10().round(),
            digits
        );
    }
    let answers = |name| &find(&lesson()["exercises"], &[("name", name)])["answers"];
    assert_eq!([&answers("delta")["verdict"], &answers("limit")["verdict"]], ["violated", "holds"]);
    assert_eq!(answers("parts")["ratio"], "5");
    assert!(whole(&answers("target")["late_depth"]).abs_diff(2 * whole(&answers("target")["early_depth"])) <= 1);
}
