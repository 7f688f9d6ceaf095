//! Answers that are easy to word wrongly.

use serde_json::Value;

use super::{members, sentences};
use crate::common::{Desk, find, number, project, real};

const LINE: &str = "[[instance]]\nname = 'x'\nn = 1\noptima = [0, 1]\nalpha = 1\n";

/// The text and the JSON of a command, which must begin with the same sentences.
fn ask(desk: &Desk, line: &str) -> (String, Value) {
    let arguments: Vec<_> = line.split(' ').collect();
    let (text, found) = (desk.run(0, &arguments).0, desk.json(&arguments));
    assert!(text.split_whitespace().collect::<Vec<_>>().join(" ").starts_with(&sentences(&found)), "{text}");
    (text, found)
}

#[track_caller]
fn assert_says(found: &Value, words: &[&str], never: &[&str]) {
    let said = sentences(found);
    assert!(
        words.iter().all(|words| said.contains(words)) && !never.iter().any(|words| said.contains(words)),
        "{said}"
    );
}

fn with_formulas(objectives: &str) -> String {
    format!(
        "bounds = ['sharp']\n[algorithm]\nbudget = 60\n[[instance]]\nname = 'a'\ndomain = [[0, 1]]\nobjectives = {objectives}\n"
    )
}

/// MO-SOO's first points on instance b, of which the last lie in the middle of an iteration.
fn compare_with_own_points(count: usize) -> Value {
    let desk = Desk::new();
    let (study, mut points) = (mosoo::Study::load("algorithm3").unwrap(), String::new());
    let function = study.instances()[1].function().unwrap();
    let mut optimizer =
        mosoo::Optimizer::new(&study.algorithm().clone().with_budget(2000).unwrap(), &[(0.0, 1.0)]).unwrap();
    while points.lines().count() < count {
        let asked = optimizer.ask().unwrap().unwrap();
        let asked: Vec<Vec<f64>> = asked.map(<[f64]>::to_vec).collect();
        optimizer.tell(asked.iter().map(|x| function(x).unwrap())).unwrap();
        points.extend(asked.iter().map(|x| format!("{}\n", x[0])));
    }
    desk.write("own.csv", points.lines().take(count).collect::<Vec<_>>().join("\n"));
    ask(&desk, "compare --instance b --budget 2000 --points same=own.csv").1
}

#[test]
fn a_search_ties_with_its_own_points_after_exactly_as_many_evaluations() {
    for count in [100, 441, 1362] {
        let found = compare_with_own_points(count);
        let [ours, same] = [0, 1].map(|place| &found["rows"][place]);
        assert_eq!([&found["ranked_at"], &ours["evaluations"], &same["evaluations"]], [count; 3]);
        assert_eq!([&ours["practice_rank"], &same["practice_rank"]], [1; 2], "{found}");
        assert_says(&found, &["In practice there is no winner"], &["wins", "times"]);
        // The bound and the ε beside it are at one budget, and that ε is the one that earned the rank.
        assert!(number(&ours["epsilon"]).compare(&number(&ours["promised_epsilon"])).unwrap().is_le());
        assert!((number(&ours["epsilon"]).to_f64() / number(&same["epsilon"]).to_f64() - 1.0).abs() < 1e-9);
    }
}

#[test]
fn enclosures_that_overlap_have_no_winner() {
    let study = mosoo::Study::of_problem("schaffer", None, None).unwrap().with("budget", "40").unwrap();
    let study = study.select_models(&["coverage"]).unwrap();
    let grid = |name, shift: f64| {
        let points = (0..39).map(|i| [f64::from(i) / 19.0 + shift]);
        mosoo::SolverPoints::new(name, &study.instances()[0], &[], points).unwrap()
    };
    let race = mosoo::Race::new().with_points(grid("a", 0.0)).with_points(grid("b", 1e-4));
    let options = mosoo::Options::default().with_tolerance(0.05).unwrap();
    let contest = race.run(&study, mosoo::Resource::Evaluations, &options).unwrap();
    let found: Value = serde_json::from_str(&contest.to_json(12)).unwrap();
    let words =
        ["no winner on the measured ε", "of a and b overlap", "The measured loss breaks the tie, and puts a first"];
    assert_says(&found, &words, &["a wins", "higher"]);
    assert!(contest.to_string().contains("ties go by the measured loss"), "{contest}");
}

#[test]
fn a_margin_of_one_part_in_a_million_is_shown() {
    let line = "compare --instance b --model proved --delta rho^alpha --delta 1.000001*rho^alpha --budget 300";
    let (text, found) = ask(&Desk::new(), line);
    assert_says(&found, &["In promise, δ = rho^alpha wins", "is 1.000001 times lower"], &["loss is the same"]);
    let cell = |title: &str| {
        text.lines().find_map(|line| line.trim().strip_prefix(title)).unwrap().rsplit(' ').next().unwrap()
    };
    assert_ne!(cell("δ = rho^alpha  "), cell("δ = 1.000001*rho^alpha  "));
}

#[test]
fn rows_with_different_ranks_differ() {
    let line = "compare --instance b,g --budget 999 --delta rho^alpha --delta 1/(h+1) --delta (h+1)*3^(-0.9*h/n)";
    let (text, found) = ask(&Desk::new(), line);
    let promises = text.split("\n\n").nth(1).unwrap().split("measured ε").next().unwrap();
    let shown = |choice: &Value| -> Vec<&str> {
        let rows = promises.lines().filter_map(|line| line.trim().strip_prefix(super::text(&choice["title"])));
        rows.flat_map(|cells| cells.split_whitespace().rev().take(2)).collect()
    };
    let ranks = |choice: &Value| {
        Vec::from_iter(
            members(&found["rows"]).filter(|row| row["choice"] == choice["label"]).map(|row| &row["promise_rank"]),
        )
    };
    let choices: Vec<_> = members(&found["choices"]).collect();
    assert_ne!(ranks(choices[0]), ranks(choices[1]));
    for (a, b) in [(0, 1), (0, 2), (1, 2)].map(|(a, b)| (choices[a], choices[b])) {
        assert_eq!(shown(a) == shown(b), ranks(a) == ranks(b), "{text}");
    }
}

#[test]
fn a_wide_enclosure_is_never_one_number() {
    let desk = Desk::new();
    desk.write("beyond.txt", "-1 -1\n");
    desk.write("tiny.txt", "0 1e-200\n1e-200 0\n");
    desk.write("tiny.toml", with_formulas("['1e-200*x', '1e-200*(1-x)']"));
    desk.write("ends.txt", "0 1\n1 0\n");
    for (line, truth) in [
        ("indicator beyond.txt --problem zdt1", "-1"),
        ("indicator tiny.txt --study tiny.toml", "5e-201"),
        ("indicator ends.txt --problem zdt1 --tolerance 0.9", "0.618034"),
    ] {
        let (found, truth) = (ask(&desk, line).1, real(truth));
        let is_near = |value: &mosoo::Real| (value.checked_div(&truth).unwrap().to_f64() - 1.0).abs() < 0.011;
        let said = sentences(&found);
        match said.split_once("ε is ").unwrap().1.split_once(". ").unwrap().0.split(' ').collect::<Vec<_>>()[..] {
            ["between", lo, "and", hi] => {
                assert!(real(lo).compare(&truth).unwrap().is_le() && truth.compare(&real(hi)).unwrap().is_le())
            }
            [one] => assert!(is_near(&real(one)), "{said}"),
            _ => panic!("{said}"),
        }
        assert!(!found["sets"][0]["epsilon"].to_string().starts_with("\"0e"), "{found}");
    }
    assert_eq!(format!("{:.2}", mosoo::Real::between(real("-1"), real("0"))), "[-1.0, 0]");
}

#[test]
fn a_formula_that_may_be_undefined_is_assumed_not_to_fail() {
    let desk = Desk::new();
    desk.write("undefined.toml", with_formulas("['sqrt(x-0.2)', '1-x']"));
    desk.write("defined.toml", with_formulas("['sqrt(x+0.2)', '1-x']"));
    assert_says(&ask(&desk, "bound undefined.toml --evaluations 500").1, &["if no evaluation fails."], &["proved"]);
    assert_says(&ask(&desk, "bound defined.toml --evaluations 500").1, &["is proved on a."], &[" if "]);
}

#[test]
fn the_papers_theorem_is_proved_just_where_we_have_proved_it() {
    let desk = Desk::new();
    desk.write("cone.toml", format!("bounds = ['stated']\n{LINE}"));
    let guarantee =
        |flags: &str| ask(&desk, &format!("bound cone.toml --t 1e4{flags}")).1["best"][0]["guarantee"].take();
    for flags in ["", " --hmax t^0.5", " --select min"] {
        assert_eq!(guarantee(flags), "proved", "{flags}");
    }
    let elsewhere = [
        " --K 4",
        " --hmax 1.01*sqrt(t)",
        " --hmax t^0.49",
        " --hmax sqrt(t)+1",
        " --start shallowest",
        " --C 0.5",
        " --model printed",
    ];
    for flags in elsewhere {
        assert_eq!(guarantee(flags), "none", "{flags}");
    }
}

#[test]
fn the_best_bound_never_rises_and_no_loss_exceeds_it() {
    let desk = Desk::new();
    let best = |flags: &str| {
        let found = ask(&desk, &format!("bound --instance b {flags}")).1;
        assert_eq!(found["best"][0]["guarantee"], "proved");
        ["loss", "epsilon"].map(|key| {
            let text = super::text(&found["best"][0][key]);
            let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
            real(digits) * real("10").pow(&real(exponent)).unwrap()
        })
    };
    // The audit of this δ ends at depth 5000. The rule `proved` loses a depth when hmax rises at t = 81.
    for (flags, early, late) in [("--delta 1/(h+1)", "1e6", "1e12"), ("--model proved", "80", "81")] {
        let [[early_loss, early], [loss, late]] = [early, late].map(|t| best(&format!("{flags} --t {t}")));
        assert!(
            [(&late, &early), (&loss, &early_loss), (&loss, &late)].iter().all(|(a, b)| a.compare(b).unwrap().is_le()),
            "{flags}"
        );
    }
    let raw = desk.json(&["bound", "--instance=b", "--model=proved", "--t=80,81"]);
    assert!(number(&raw["rows"][1]["depth"]).compare(&number(&raw["rows"][0]["depth"])).unwrap().is_lt(), "{raw}");
}

#[test]
fn a_bound_that_needs_no_psi_is_given_where_psi_is_out_of_reach() {
    let optimum = |j: u32| {
        format!(
            "[{:?}, {:?}, {:?}]",
            f64::from(j * 37 % 100) / 100.0,
            f64::from(j * j * 13 % 100) / 100.0,
            f64::from(j * 71 % 97) / 100.0
        )
    };
    let optima = (1..=24).map(optimum).collect::<Vec<_>>().join(", ");
    let desk = Desk::new();
    desk.write(
        "many.toml",
        format!("bounds = ['sharp']\n[[instance]]\nname = 'a'\nn = 3\nalpha = 1\noptima = [{optima}]\n"),
    );
    assert_says(&ask(&desk, "bound many.toml").1, &["is proved on a"], &[]);
}

#[test]
fn lemma_1_at_t_3_is_the_erratum_and_no_fault_of_a1() {
    let found = ask(&Desk::new(), "validate algorithm3 --instance a,e,f --budget 99 --samples 0").1;
    assert_says(&found, &["Lemma 1 fails on e and f, first at t = 3.", "erratum"], &["A1"]);
}

#[test]
fn strict_fails_if_nothing_was_checked() {
    let (desk, line) =
        (Desk::new(), "validate algorithm3 --instance b --select min --model sharp --budget 99 --samples 0");
    assert_says(&ask(&desk, line).1, &["The sharp bound is not checked on b, since select"], &["holds"]);
    desk.run(1, &format!("{line} --strict").split(' ').collect::<Vec<_>>());
}

#[test]
fn worst_case_says_for_which_problems_it_proves_a_bound() {
    let desk = Desk::new();
    desk.write("uses-m.toml", "rule = 'formula'\nC = 2\ndepth = 'm*hmax(t)'");
    let found = ask(&desk, "worst-case --model uses-m.toml --t 100").1;
    assert_says(&found, &["Proved: ", "at each depth, if there is one objective."], &[]);
    assert_eq!(find(&found["statements"], &[("kind", "proved")])["scope"]["assumed"][0], "m=1");
}

#[test]
fn worst_case_refutes_nothing_that_its_replay_excuses() {
    let desk = Desk::new();
    desk.write("flat.toml", "rule = 'formula'\ndelta = 'max(rho, 1/100)'\nC = 1\ndepth = 'sqrt(t)+3'");
    let found = ask(&desk, "worst-case --model flat.toml --t 100 --out .").1;
    assert_eq!(found["verdict"], "unsettled");
    assert_says(&found, &["no refutation", "does not tend to 0"], &["Refuted"]);
    assert_says(&ask(&desk, "validate witness.toml --samples 0").1, &["no refutation"], &[]);
}

#[test]
fn the_papers_theorem_with_its_printed_delta_is_no_conjecture() {
    let found = ask(&Desk::new(), "worst-case --model printed --t 100").1;
    assert_says(&found, &["breaks Theorem 1 with δ as typeset", "another factor"], &["conjecture"]);
}

#[test]
fn validate_gives_each_failure_its_own_cause() {
    let desk = Desk::new();
    let says = |line: &str, words: &[&str], never: &[&str]| {
        assert_says(&ask(&desk, &format!("validate {line}")).1, words, never);
    };
    let (variant, fail) =
        ("the runs use a variant of the paper's algorithm", "no refutation, as the assumptions fail there");
    says(
        "--instance b --model published,stated --samples 0",
        &[
            "The paper's figure is reproduced on b.",
            &format!(
                "Theorem 1 is exceeded on b, first at t = 163. That is no refutation: {variant}, and the assumptions fail there."
            ),
            &format!("Lemma 1 fails on b, first at t = 57. That is no refutation, as {variant}."),
        ],
        &[],
    );
    says("--instance b --model published --budget 40 --samples 0", &["so it is not reproduced"], &[]);
    says("--instance b --model published --C 3 --samples 0", &["so it is not reproduced"], &[]);
    let paper = std::fs::read_to_string(project("validations/paper.toml")).unwrap();
    desk.write("moved.toml", paper.replace("[0.21, 0.81]", "[0.2, 0.8]"));
    says("moved.toml --instance b --model published --samples 0", &["so it is not reproduced"], &[]);
    desk.write("one.toml", LINE.replace("[0, 1]", "[0, 0]"));
    desk.write("fast.toml", "rule = 'formula'\ndepth = 't'\ndelta = 'rho^alpha'");
    says("one.toml --model fast.toml --budget 50 --samples 0", &["refutes only a conjecture"], &["The paper's own"]);
    says(
        "one.toml --model printed --delta rho^alpha --C 4 --s 1/3 --budget 400 --samples 0",
        &["The paper's own theorem is not refuted there"],
        &["conjecture"],
    );
    says("algorithm3 --instance b --model printed --budget 600 --samples 0", &[fail], &[variant]);
    says(
        "--instance d --model proved --delta 100^-h --budget 20 --samples 0",
        &["For the loss, the corrected bound is exceeded", "For ε, the corrected bound is exceeded", fail],
        &[variant],
    );
    says(
        "algorithm3 --instance e --hmax t^(1/3) --model stated --budget 100 --samples 0",
        &["at t = 3."],
        &["known erratum"],
    );
    says(
        "algorithm3 --instance b --model proved,front,sharp --select min --budget 50 --samples 0",
        &["The corrected bound holds on b.", "The whole-front bound is not checked", "The sharp bound is not checked"],
        &[],
    );
    says(
        "algorithm3 --instance b --model proved,sharp --budget 50 --samples 0",
        &["The corrected bound and the sharp bound hold on b."],
        &[],
    );
    says(
        "algorithm3 --instance b --model sharp --reference sampled --samples 100 --budget 50",
        &["The sharp bound could not be decided on b, as the measures are only estimates."],
        &["holds"],
    );
}

#[test]
fn bound_says_which_measure_and_which_budget_it_means() {
    let desk = Desk::new();
    let says = |line: &str, words: &[&str], never: &[&str]| {
        assert_says(&ask(&desk, &format!("bound {line}")).1, words, never);
    };
    // The corrected bound reaches this target for the loss alone, so a model that reaches it for ε comes first.
    says("--instance b --model proved --target 1e-3", &["The target loss ≤ 0.001 is proved on b"], &["own budget"]);
    says("--instance b --model proved,front --target 1e-3", &["The target ε ≤ 0.001 is proved on b"], &[]);
    says("--instance b,d --model sharp --target 1e-3", &["evaluations suffice"], &["own budget"]);
    says(
        "--instance b,d --model sharp --hmax budget^(1/3) --target 1e-3",
        &["Each instance needs its own budget"],
        &[],
    );
    says("--instance d --model sharp --hmax budget^(1/3) --target 1e-3", &["evaluations suffice"], &["own budget"]);
    says("--instance b --model sharp --hmax 3 --target 1e-9", &["No model promises the target on b."], &[]);
    says("--instance a,d --model sharp --t 100", &["After 100 iterations, ε ≤"], &["On d"]);
    says("--instance a,d --model sharp --evaluations 500", &["With 500 evaluations, ε ≤", "On d the bound is"], &[]);
    says("--instance b --model sharp --evaluations 500", &["No solver gets ε below"], &[]);
    says("--instance d --model sharp --evaluations 500", &[], &["No solver"]);
    // The smaller budget gets deeper, but in a run of its own, so its bound does not carry over.
    says(
        "--instance d --model sharp --hmax if(budget<500,20,1) --evaluations 300,600",
        &["With 600 evaluations, ε ≤ 0.0742"],
        &[],
    );
}

#[test]
fn compare_names_one_winner_or_all_that_tie() {
    let desk = Desk::new();
    let compare = |line: &str| ask(&desk, &format!("compare --budget 200 --hmax 1 --hmax sqrt(t) {line}")).1;
    assert_says(
        &compare("--instance d"),
        &["In practice, hmax = sqrt(t) wins with 200 evaluations."],
        &["level", "tie"],
    );
    assert_says(&compare("--instance d,g"), &["In practice, hmax = sqrt(t) wins by the sum of its ranks"], &["level"]);
    assert_says(&compare("--instance d --hmax t^0.5"), &["hmax = sqrt(t) and hmax = t^0.5 tie for first"], &["wins"]);
}

#[test]
fn promises_that_fail_have_no_winner_and_the_table_shows_the_ranks_of_the_others() {
    let desk = Desk::new();
    let compare = |deltas: &str| ask(&desk, &format!("compare --instance b --model proved --budget 300 {deltas}"));
    let found = compare("--delta 100^-h --delta 200^-h").1;
    assert_says(&found, &["In promise there is no winner with a bound on the loss that can be relied on."], &["wins"]);
    let text = compare("--delta 2*rho^alpha --delta rho^alpha").0;
    let rows = text.lines().filter(|line| line.starts_with("  δ = ") && line.contains("   "));
    let ranks: Vec<_> = rows.filter_map(|row| row.split_whitespace().nth_back(1)).collect();
    assert_eq!(ranks, ["1", "2", "1", "1"], "{text}");
}
