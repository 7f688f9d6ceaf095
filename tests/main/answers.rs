//! Each command opens with its answer, and the answer agrees with the JSON.

use serde_json::Value;

use crate::common::{Desk, find, number, rows};

fn print(desk: &Desk, line: &str) -> String {
    desk.run(0, &line.split(' ').collect::<Vec<_>>()).0
}

fn json(desk: &Desk, line: &str) -> Value {
    desk.json(&line.split(' ').collect::<Vec<_>>())
}

/// The first paragraph, on one line.
fn opening(text: &str) -> String {
    text.split("\n\n").next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The cells that follow `title` in the first row that starts with it.
fn cells<'a>(text: &'a str, title: &str) -> Vec<&'a str> {
    let mut rows = text.split_once("\n\n").unwrap().1.lines();
    rows.find_map(|line| line.trim_start().strip_prefix(title)).expect(title).split_whitespace().collect()
}

fn double(value: &Value) -> f64 {
    number(value).to_f64()
}

#[track_caller]
fn assert_rounds_to(printed: &str, value: f64) {
    assert!((printed.parse::<f64>().unwrap() / value - 1.0).abs() < 0.06, "{printed} is not {value}");
}

#[track_caller]
fn assert_short(desk: &Desk, line: &str) {
    let text = print(desk, line);
    let (opening, lines) = (opening(&text), text.lines().count());
    // A sentence says one thing.
    let longest = opening.split(". ").map(|sentence| sentence.split(' ').count()).max().unwrap();
    assert!(lines <= 44 && longest <= 32 && opening.ends_with('.'), "mosoo {line}\n{text}");
    assert!(
        text.lines().all(|line| line.chars().count() <= 110) && !text.contains("algorithm1"),
        "mosoo {line}\n{text}"
    );
}

/// The budgets are small, to be quick. They change the numbers, and not the rows.
#[test]
fn every_built_in_study_gets_a_short_answer() {
    let desk = Desk::new();
    for study in mosoo::Study::built_in().filter(|name| *name != "algorithm3") {
        assert_short(&desk, &format!("validate {study} --samples 0 --budget 60 --iterations 99 --tolerance 1e-2"));
        assert_short(&desk, &format!("audit {study} --depth 3"));
        assert_short(&desk, &format!("run {study} --budget 30 --iterations 30"));
        assert_short(&desk, &format!("bound {study} --hmax sqrt(t) --t 9"));
    }
    for line in [
        "validate --samples 0",
        "bound --t 1e30",
        "bound --evaluations 1e4",
        "bound --target 1e-9",
        "audit --delta 2^(-h/n)",
        "audit --delta 3^-h",
        "compare --budget 200",
        "compare --budget 200 --hmax sqrt(t) --hmax t^(1/3)",
        "tune --budget 30 --iterations 60",
    ] {
        assert_short(&desk, line);
    }
}

#[test]
fn details_keep_every_model_and_its_working() {
    let desk = Desk::new();
    for (line, detail) in [
        ("validate --instance b --samples 0 --budget 300", "every-cell bound: loss"),
        ("bound --instance b", "instance b, every-cell bound"),
        ("audit --instance b", "largest s"),
        ("compare --instance b --budget 99", "At equal iterations"),
        ("tune --instance b --budget 30 --iterations 60", "hmax = 0.5 * t^(1/5)"),
    ] {
        let (short, long) = (print(&desk, line), print(&desk, &format!("{line} --details")));
        assert!(opening(&short) == opening(&long) && !short.contains(detail) && long.contains(detail), "{short}{long}");
    }
}

#[test]
fn validate_gives_the_final_bound_over_the_final_epsilon() {
    let (desk, line) = (Desk::new(), "validate algorithm3 --instance a,g --budget 999 --samples 0 --out .");
    let (text, found) = (print(&desk, line), json(&desk, line));
    for (place, instance) in found["instances"].as_array().unwrap().iter().enumerate() {
        let trace = desk.read(&format!("{}.csv", instance["name"].as_str().unwrap()));
        let table = rows(&trace);
        let complete = &table[table.len() - if instance["last_iteration_complete"] == true { 1 } else { 2 }];
        let bounds = complete.iter().filter(|(column, _)| column.ends_with("_epsilon") && **column != "stated_epsilon");
        let least = bounds.map(|(_, bound)| bound.parse().unwrap()).fold(f64::INFINITY, f64::min);
        assert_eq!(double(&instance["guaranteed"]), least);
        assert_rounds_to(cells(&text, "over the final ε")[place], least / double(&instance["epsilon"]));
    }
    assert!(json(&desk, &format!("{line} --model stated"))["instances"][0]["guaranteed"].is_null());
}

#[test]
fn the_last_column_is_the_floor_for_the_evaluations_so_far() {
    let desk = Desk::new();
    // On this front both objectives have slope 1, so the best v points have ε = 1 / (2v).
    let study = desk.file("line.toml", "[[instance]]\nname = 'line'\nn = 1\noptima = [0, 1]\nalpha = 1");
    let found = json(&desk, &format!("validate {study} --budget 999 --samples 0 --model front --out ."));
    let trace = desk.read("line.csv");
    assert!(trace.lines().next().unwrap().ends_with(",floor"));
    for row in rows(&trace) {
        let [points, floor] = ["evaluations", "floor"].map(|column| row[column].parse::<f64>().unwrap());
        assert!((0.96..=1.0).contains(&(2.0 * points * floor)), "{floor} for {points}");
    }
    assert_eq!(found["instances"][0]["floor"], rows(&trace).last().unwrap()["floor"]);

    print(&desk, "validate algorithm3 --instance a,c --budget 999 --samples 0 --model front --out .");
    for name in ["a", "c"] {
        let trace = desk.read(&format!("{name}.csv"));
        let row = rows(&trace).into_iter().find(|row| row["evaluations"].parse::<u32>().unwrap() > 200).unwrap();
        let line = format!("bound --instance {name} --model front --evaluations {}", row["evaluations"]);
        let share = row["floor"].parse::<f64>().unwrap() / double(&json(&desk, &line)["rows"][0]["floor"]);
        assert!((0.98..1.001).contains(&share), "{share}");
    }
    print(&desk, "validate three-objectives --budget 20 --samples 0 --out three");
    let tables = std::fs::read_dir(desk.path("three")).unwrap().map(|file| file.unwrap().path());
    let table = tables.filter(|path| path.extension().unwrap() == "csv").map(std::fs::read_to_string).next();
    assert!(rows(&table.unwrap().unwrap()).iter().all(|row| row["floor"].is_empty()));
}

#[test]
fn bound_shows_the_least_proved_bound_and_never_passes_off_another() {
    let (desk, line) = (Desk::new(), "bound --instance g --evaluations 1e4");
    let (text, found) = (print(&desk, line), json(&desk, line));
    let proved = found["rows"].as_array().unwrap().iter().filter(|row| row["guarantee"] == "proved");
    let least = proved.map(|row| double(&row["epsilon"])).fold(f64::INFINITY, f64::min);
    let [.., epsilon, floor] = cells(&text, "g ")[..] else { panic!("{text}") };
    assert_rounds_to(epsilon, least);
    assert_rounds_to(floor, double(&found["rows"][0]["floor"]));
    assert!(opening(&text).starts_with(&format!("With 10000 evaluations, ε ≤ {epsilon} is proved on g")), "{text}");
    for flags in ["--model stated", "--delta 9^-h"] {
        let text = print(&desk, &format!("{line} --target 1e-9 {flags}"));
        assert!(opening(&text).matches("no guarantee").count() == 2 && !text.contains("is proved"), "{text}");
    }
    let line = format!("{line} --model front --digits 9");
    assert!(print(&desk, &line).contains(json(&desk, &line)["rows"][0]["epsilon"].as_str().unwrap()));
}

#[test]
fn bound_says_why_there_is_no_closed_rate() {
    let desk = Desk::new();
    for (flags, reason) in [("--hmax ln(t)^2", "a·t^p"), ("--model proved --delta 1/(h+1)", "geometric")] {
        let text = print(&desk, &format!("bound --instance b {flags}"));
        let rest = text.split_once("no closed rate").expect(&text).1;
        assert!(rest.contains(reason), "{text}");
    }
    let rates = json(&desk, "bound --instance h --model coverage")["rates"][0].take();
    assert_eq!(rates["depth"]["text"], "depth ~ (1 / (2 * ln(3))) * ln(t)");
}

#[test]
fn audit_judges_delta_by_what_the_corrected_bounds_need() {
    let desk = Desk::new();
    let accepted = print(&desk, "audit --delta 2^(-h/n)");
    assert!(opening(&accepted).starts_with("Admissible for the corrected bounds on all 8 instances. The price"));
    // On a square, d = n (1 / β − 1 / α), where 2^(−h/n) = 3^(−β h/n) and α = 1.2.
    let d = (200.0 * (3f64.log2() - 1.0 / 1.2)).ceil() / 100.0;
    assert!(opening(&accepted).contains(&format!("to {d:.2}.")) && accepted.contains("whatever δ is"));
    let refused = opening(&print(&desk, "audit --instance b,g --delta 3^-h"));
    assert!(refused.starts_with("Not admissible for the corrected bounds on b and g, where A2 fails."), "{refused}");
    let least = refused.split('\'').nth(1).unwrap().replace(' ', "");
    assert!(print(&desk, &format!("audit --instance b,g --delta {least}")).starts_with("Admissible"));
    assert!(print(&desk, "audit --instance g --model front --C 1").starts_with("Not admissible"));
}

#[test]
fn compare_ranks_by_the_best_proved_bound_and_gives_the_margin() {
    let (desk, choices) = (Desk::new(), "--instance d --budget 300 --hmax sqrt(t) --hmax t^(1/4)");
    let (text, found) = (print(&desk, &format!("compare {choices}")), json(&desk, &format!("compare {choices}")));
    let row = |hmax: &str| find(&found["rows"], &[("choice", &format!("hmax = {hmax}"))]);
    for hmax in ["sqrt(t)", "t^(1/4)"] {
        let run = json(&desk, &format!("validate algorithm3 --instance d --budget 300 --samples 0 --hmax {hmax}"));
        assert_eq!(row(hmax)["promised_epsilon"], run["instances"][0]["guaranteed"]);
    }
    let opening = opening(&text);
    for (sentence, key) in opening.split("In ").skip(1).zip(["promised_epsilon", "epsilon"]) {
        let [first, second] = ["sqrt(t)", "t^(1/4)"].map(|hmax| double(&row(hmax)[key]));
        let winner = if first < second { "sqrt(t)" } else { "t^(1/4)" };
        assert!(sentence.contains(&format!("hmax = {winner} wins")), "{text}");
        let margin = sentence.split_once(" times lower").unwrap().0.rsplit(' ').next().unwrap();
        assert_rounds_to(margin, first.max(second) / first.min(second));
    }
}

#[test]
fn tune_ranks_the_formulas_that_are_entered() {
    let (desk, line) =
        (Desk::new(), "tune --instance b --budget 60 --iterations 99 --hmax ln(t)^2 --hmax shallowest+2");
    let (text, found) = (opening(&print(&desk, line)), json(&desk, line));
    let own = find(&found["choices"], &[("hmax", "ln(t)^2")]);
    let ranks =
        format!("your ln(t)^2 ranks {} in promise and {} in practice", own["promise_rank"], own["practice_rank"]);
    assert!(text.contains(&ranks) && text.contains("your shallowest+2 has no promise"), "{text}");
    assert!(desk.run(2, &["tune", "--hmax", "t^"]).1.contains("--hmax"));
    assert!(json(&desk, &format!("{line} --model stated"))["best_in_promise"].is_null());
}

#[test]
fn the_floor_is_drawn_with_epsilon_alone_and_a_bare_figure_has_no_title() {
    let desk = Desk::new();
    let line = "validate algorithm1 --instance b --budget 99 --samples 0 --model front --by evaluations --out .";
    print(&desk, line);
    let [epsilon, losses] = ["front.svg", "front.losses.svg"].map(|name| desk.read(name));
    assert!(
        epsilon.contains("floor") && !epsilon.contains("loss") && losses.contains("loss") && !losses.contains("floor")
    );
    assert!(epsilon.contains("Algorithm 3") && !epsilon.contains("algorithm1"));
    let report = desk.read("report.html");
    assert!(report.find(r#"id="panels""#).unwrap() < report.find("<h2").unwrap());
    for (line, file, caption) in [
        (line, "front.svg", "Algorithm 3"),
        ("compare --instance b --budget 99 --out .", "compare.losses.svg", "Choices compared"),
        ("tune --instance b --budget 30 --iterations 60 --out .", "tune.svg", "median"),
        ("run algorithm1 --instance b --budget 99 --out .", "b.front.svg", "Algorithm 3"),
    ] {
        let [full, bare] = ["", " --bare"].map(|flag| {
            print(&desk, &format!("{line}{flag}"));
            desk.read(file)
        });
        assert!(full.contains(caption) && !bare.contains(caption), "{line}");
        assert_eq!(full.matches("<path").count(), bare.matches("<path").count());
    }
    for command in ["bound", "compare", "tune"] {
        assert!(!print(&desk, &format!("{command} --help")).contains("algorithm1"));
    }
}
