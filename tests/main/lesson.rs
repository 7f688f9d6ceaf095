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

/// The function of steps 3, 4 and 11, whose minimiser is 0.67.
fn false_valley(x: f64) -> f64 {
    (x - 0.67).abs().sqrt().min(0.1 + (x - 0.25).abs())
}

/// `f` at the centre of a cell of [0, 1].
fn at_centre(f: impl Fn(f64) -> f64, depth: usize, place: usize) -> f64 {
    f((place as f64 + 0.5) / 3f64.powi(depth as i32))
}

/// The place of the cell that holds `x`.
fn place_of(x: f64, depth: usize) -> usize {
    (x * 3f64.powi(depth as i32)) as usize
}

/// The depth that each iteration visits under hmax = t^p.
fn schedule(p: f64, iterations: usize) -> Vec<usize> {
    let next = |&(t, depth): &(usize, usize)| {
        Some((t + 1, if (depth + 1) as f64 <= ((t + 1) as f64).powf(p) + 1e-9 { depth + 1 } else { 0 }))
    };
    std::iter::successors(Some((1, 0)), next).take(iterations).map(|(_, depth)| depth).collect()
}

/// ĥ after 0, 1, … iterations: it leaves each depth at the visit after its last wait.
fn walk(schedule: &[usize], rank: impl Fn(usize) -> usize) -> Vec<usize> {
    let mut depths = vec![0];
    for &visited in schedule {
        let now = depths[depths.len() - 1];
        let visits = depths.iter().zip(schedule).filter(|&(&before, &visited)| before == now && visited == now).count();
        depths.push(now + usize::from(visited == now && visits > rank(now)));
    }
    depths
}

/// The value of a step function after iteration `t`.
fn after(steps: &Value, t: usize) -> f64 {
    double(&list(steps).iter().rfind(|step| whole(&step[0]) <= t).unwrap()[1])
}

/// Fails unless `run` expands a best leaf at each visit, and keeps the walk's promise.
fn assert_follows(step: &Value, run: &Value, f: &impl Fn(f64) -> f64, optimum: f64) {
    let visits = schedule(0.5, list(&step["iterations"]).len());
    let promised = walk(&visits, |depth| step["walk"]["ranks"].get(depth).map_or(0, whole));
    assert_eq!(step["walk"]["depth"], json!(promised));
    let (mut leaves, mut loss) = (vec![(0, 0)], f(0.5));
    for (t, &depth) in (1..).zip(&visits) {
        let (value, expanded) = (|place| at_centre(f, depth, place), run["expanded"][t - 1].as_u64());
        let best = leaves.iter().filter(|leaf| leaf.0 == depth).map(|leaf| value(leaf.1)).reduce(f64::min);
        assert_eq!(step["iterations"][t - 1]["depth"], depth);
        assert_eq!(expanded.map(|place| value(place as usize)), best, "t = {t}");
        if let Some(place) = expanded.map(|place| place as usize) {
            leaves.remove(leaves.iter().position(|&leaf| leaf == (depth, place)).unwrap());
            leaves.extend([0, 1, 2].map(|child| (depth + 1, 3 * place + child)));
        }
        loss = leaves.iter().map(|&(depth, place)| at_centre(f, depth, place)).fold(loss, f64::min);
        let optimal = leaves.iter().find(|&&(depth, place)| place == place_of(optimum, depth)).unwrap().0;
        assert!(run["leaf"][t] == optimal && optimal >= promised[t], "t = {t}");
        assert!((after(&run["loss"], t) - loss).abs() < 1e-9 && loss <= after(&step["walk"]["bound"], t), "t = {t}");
    }
}

#[test]
fn the_false_valley_has_its_ranks_and_its_run() {
    let step = &lesson()["waiting"];
    for (depth, cells) in list(&step["depths"]).iter().enumerate() {
        let (optimal, value) = (place_of(0.67, depth), |place| at_centre(false_valley, depth, place));
        let places = 0..3usize.pow(depth as u32);
        let better: Vec<_> = places.filter(|&place| place != optimal && value(place) <= value(optimal)).collect();
        assert_eq!([&cells["optimal"], &cells["better"]], [&json!(optimal), &json!(better)]);
        assert_eq!(step["walk"]["ranks"][depth], better.len());
        assert!((double(&step["walk"]["bound"][depth][1]).powi(-2) - 2.0 * 3f64.powi(depth as i32)).abs() < 1e-6);
    }
    assert_follows(step, &step["run"], &false_valley, 0.67);
}

#[test]
fn no_game_breaks_the_walk_and_only_the_last_meets_it() {
    let step = &lesson()["adversary"];
    let (games, walked) = (list(&step["games"]), &step["walk"]);
    assert_eq!((games.len(), &walked["ranks"]), (64, &json!([0, 1, 2, 3])));
    for (number, game) in games.iter().enumerate() {
        let dips = list(&step["dips"]).iter().enumerate().filter(|(bit, _)| number >> bit & 1 == 1);
        let dips: Vec<_> = dips.map(|(_, dip)| [0, 1].map(|i| double(&dip["bottom"][i]))).collect();
        // Only the values at the lowered centres matter.
        let f = |x: f64| dips.iter().find(|[centre, _]| (x - centre).abs() < 1e-9).map_or(x, |[_, low]| *low);
        assert_follows(step, game, &f, 0.0);
        assert_eq!(game["leaf"] == walked["depth"], number == 63);
    }
    for t in 0..=list(&step["iterations"]).len() {
        assert!(after(&games[63]["loss"], t) > 0.989 * after(&walked["bound"], t), "t = {t}");
    }
    // The exercise that takes this walk by hand.
    assert_eq!(schedule(0.5, 13), [0, 1, 0, 1, 2, 0, 1, 2, 3, 0, 1, 2, 3]);
    assert_eq!(list(&walked["bound"]).iter().map(|step| whole(&step[0])).collect::<Vec<_>>()[..4], [0, 1, 4, 12]);
}

#[test]
fn each_sweep_uses_up_a_near_optimal_cell() {
    let proof = &lesson()["counting"];
    for (depth, cells) in list(&proof["cells"]).iter().enumerate() {
        let count = 3usize.pow(depth as u32);
        let is_near = |&place: &usize| at_centre(false_valley, depth, place) <= (0.5 / count as f64).sqrt();
        assert_eq!(cells, &json!((0..count).filter(is_near).collect::<Vec<_>>()));
    }
    let (used, mut fates) = (list(&proof["used"]), Vec::new());
    for (index, sweep) in list(&proof["sweeps"]).iter().enumerate() {
        let node = &used[whole(&sweep["charged"])];
        assert!(node["sweep"] == index + 1 && node["depth"] == sweep["leaf_depth"]);
        assert!(double(&node["value"]) <= double(&sweep["leaf_value"]).min(double(&node["delta"])));
        fates.push(node["optimal"] == true);
    }
    assert_eq!(fates, [true, false, true, true]);
    assert_eq!([&proof["counts"], &proof["tau"], &proof["reached"]], [&json!([1, 3, 3, 3]), &json!(9), &json!(13)]);
    assert_eq!(Some(whole(&proof["claimed"])), (9usize..).find(|t| t.isqrt() * 10 < *t));
    assert_eq!(whole(&proof["promise"]["t"]), 9 - 1 + whole(&proof["promise"]["longest_sweep"]) * 10);
    assert_close(&number(&proof["promise"]["bound"]), &real("1/162").sqrt().unwrap(), 10);
}

#[test]
fn theorem_1_gets_ahead_of_the_walk_just_when_p_is_under_a_half() {
    for choice in list(&lesson()["comparison"]["choices"]) {
        let (p, mut deepest, mut is_ahead) = (double(&choice["p"]), 0, false);
        let walked = walk(&schedule(p, 100), |depth| depth.min(1));
        assert_eq!(choice["walk"], json!(walked[1..]), "p = {p}");
        for (t, claimed) in (1usize..).zip(list(&choice["stated"])) {
            let hmax = ((t as f64).powf(p) + 1e-9) as usize;
            deepest = deepest.max((t.div_ceil(2 * hmax) - 1).min(hmax + 1));
            assert_eq!(claimed, deepest, "p = {p}, t = {t}");
            is_ahead |= deepest > walked[t];
        }
        assert_eq!(is_ahead, p < 0.5);
    }
}

#[test]
fn no_bound_jumps_upward() {
    let falls = |values: Vec<&Value>| values.windows(2).all(|pair| double(pair[1]) <= double(pair[0]));
    for (step, key) in [("smoothness", "bound"), ("trade_off", "bound"), ("conflict", "proved")] {
        for choice in list(&lesson()[step]["choices"]) {
            assert!(falls(list(&choice[key]).iter().map(|step| &step[1]).collect()), "{step}");
        }
    }
    for model in ["stated", "proved"] {
        assert!(falls(list(&lesson()["counterexample"]["rows"]).iter().map(|row| &row[model]["bound"]).collect()));
    }
    for power in ["powers", "powers_in_the_square"].iter().flat_map(|key| list(&lesson()["rivals"][key])) {
        assert!(falls(list(&power["epsilon"]).iter().collect()));
    }
}

#[test]
fn the_trade_off_is_what_validate_finds() {
    let desk = Desk::new();
    let study = "bounds = ['sharp']\n[algorithm]\niterations = 1000\n[[instance]]\nname = 'a'\nn = 4\noptima = [0, 0]\nalpha = 1";
    std::fs::write(desk.path("s.toml"), study).unwrap();
    let choices = &lesson()["trade_off"]["choices"];
    for p in ["0.25", "0.50", "0.80"] {
        desk.run(0, &["validate", "s.toml", "--hmax", &format!("t^{p}"), "--samples", "0"]);
        let (trace, choice) = (desk.read("figures/s/a.csv"), find(choices, &[("p", p)]));
        let last = &rows(&trace)[999];
        assert_eq!([&choice["final_loss"], &choice["final_bound"]], [last["loss_1"], last["sharp_loss_1"]]);
        assert_eq!([&choice["depth"], &choice["hmax"]].map(Value::to_string), [last["sharp_depth"], last["hmax"]]);
        let walked = walk(&schedule(p.parse().unwrap(), 1000), |depth| [0, 1, 3, 7][depth % 4]);
        assert_eq!(choice["depth"], walked[1000], "the ranks are those that the page names");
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
fn a_cell_has_rank_0_just_if_it_meets_the_pareto_set() {
    let step = &lesson()["rivals"];
    for (depth, level) in list(&step["depths"]).iter().enumerate() {
        let optimal = place_of(0.21, depth)..=place_of(0.81, depth);
        for (place, rank) in list(&level["ranks"]).iter().enumerate() {
            assert_eq!(rank == 0, optimal.contains(&place), "h = {depth}, place {place}");
        }
        for target in list(&step["targets"]) {
            let (found, cell) = (&target["depths"][depth], place_of(double(&target["x"]), depth));
            assert_eq!([&found["cell"], &found["rivals"], &level["most"]], [&json!(cell), &json!([cell]), &json!(1)]);
            let strays = |j: usize| (double(&found["corner"][j]) - double(&target["f"][j])).abs();
            assert!(strays(0).max(strays(1)) <= double(&level["omega"]));
        }
    }
}

#[test]
fn for_a_budget_a_half_is_as_good_as_any_smaller_p() {
    let step = &lesson()["rivals"];
    let floors: Vec<_> = list(&step["floor"]).iter().map(double).collect();
    for (budget, floor) in list(&step["budgets"]).iter().zip(&floors) {
        assert!((0.99..=1.0 + 1e-12).contains(&(floor * whole(budget) as f64 / 0.3)), "the floor is D / (2v)");
    }
    for key in ["powers", "powers_in_the_square"] {
        let promises = |power: &Value| list(&power["epsilon"]).iter().map(double).collect::<Vec<_>>();
        let half = promises(find(&step[key], &[("p", "1/2")]));
        for power in list(&step[key]) {
            let found = promises(power);
            assert!(found.iter().zip(&floors).all(|(promise, floor)| promise >= floor));
            // One depth is worth a factor of 3.
            assert!(found.iter().zip(&half).all(|(promise, half)| *half < 3.01 * promise), "{key}: {}", power["p"]);
        }
        let largest = promises(find(&step[key], &[("p", "3/4")]));
        assert_eq!(largest[half.len() - 1] > 10.0 * half[half.len() - 1], key == "powers_in_the_square");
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
    desk.run(0, &["lesson"]);
    let page = desk.read("figures/lesson/lesson.html");
    for exercise in list(&lesson()["exercises"]) {
        let words: Vec<_> =
            exercise["command"].as_str().unwrap().split(' ').map(|word| word.trim_matches('"')).collect();
        let start = page.find(&format!("id=\"exercise-{}\"", exercise["name"].as_str().unwrap())).unwrap();
        let solution = page[start..].split("</li>").next().unwrap();
        let printed = desk.run(0, &words[1..]).0;
        assert!(solution.contains("<samp>"), "{words:?}");
        for quoted in solution.split("<samp>").skip(1).map(|rest| rest.split("</samp>").next().unwrap()) {
            let is_quoted = |word: &str| word.trim_end_matches([',', '.']) == quoted;
            assert!(printed.split_whitespace().any(is_quoted), "{words:?} does not print {quoted}:\n{printed}");
        }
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
            "worst-case" => json!({"depth": found["depth"], "witness_depth": found["witness_depth"]}),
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
    let answers = |name| &find(&lesson()["exercises"], &[("name", name)])["answers"];
    assert_eq!([&answers("delta")["verdict"], &answers("limit")["verdict"]], ["violated", "holds"]);
    assert_eq!([&answers("parts")["verdict"], &answers("parts")["t"]], [&json!("violated"), &json!(16)]);
    assert_eq!(answers("witness")["depth"], answers("witness")["witness_depth"]);
    let budget = |hmax| {
        let found =
            desk.json(&["bound", "--instance", "b", "--model", "sharp", "--hmax", hmax, "--evaluations", "1e4,1e6"]);
        [0, 1].map(|row| double(&found["rows"][row]["epsilon"]))
    };
    let [early, late] = budget("sqrt(t)");
    assert_eq!(([early, late], (early / late).log10().round()), (budget("t^(1/3)"), 2.0));
    assert!(whole(&answers("target")["late_depth"]).abs_diff(2 * whole(&answers("target")["early_depth"])) <= 1);
}
