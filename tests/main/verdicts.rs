//! Inputs that tempt mosoo to accuse a true theorem or to promise something false, each with the right answer.

use serde_json::{Value, json};

use crate::common::{Desk, assert_close, find, number, real};

/// f_1 = f_2 = x on [0, 1].
const PLAIN: &str = "bounds = ['proved']\n[algorithm]\nbudget = 200000\niterations = 100000\n\
                     [[instance]]\nname = 'plain'\nn = 1\noptima = [0, 0]\nalpha = [1, 1]\n";

fn on_the_line(objectives: &str) -> String {
    format!("[algorithm]\nbudget = 30\n[[instance]]\nname = 'x'\ndomain = [[0, 1]]\nobjectives = [{objectives}]\n")
}

/// The JSON of a command on a study. No argument has a space.
fn ask(desk: &Desk, command: &str, study: &str, flags: &str) -> Value {
    let samples = if command == "validate" { "--samples 0" } else { "" };
    let line = format!("{command} {} {samples} {flags}", desk.file("study.toml", study));
    desk.json(&line.split_whitespace().collect::<Vec<_>>())
}

fn claims(validation: &Value) -> impl Iterator<Item = &Value> {
    validation["instances"][0]["claims"].as_array().unwrap().iter().filter(|claim| !claim["model"].is_null())
}

fn loss_claim(validation: &Value) -> &Value {
    find(&validation["instances"][0]["claims"], &[("claim", "loss")])
}

#[test]
fn a_power_with_a_huge_exponent_is_enclosed() {
    let study = on_the_line("'x', '1 - x + (1 + 764401755/2^52 + 0*x)^(134617245802043/2^15) / 2^962'");
    let found = ask(&Desk::new(), "validate", &study, "--model proved,coverage,front --iterations 1");
    assert!(claims(&found).all(|claim| claim["verdict"] != "violated"), "{found}");
    let [lo, hi] = ["lo", "hi"].map(|end| number(&found["instances"][0]["epsilon_enclosure"][end]).to_f64());
    assert!(lo <= 1.0 / 6.0 && 1.0 / 6.0 <= hi, "[{lo}, {hi}]");
}

#[test]
fn no_violation_rests_on_a_merged_tie() {
    for objective in ["'sin(1) + 1e-200*x'", "'exp(1) - 1e-300*x', 'ln(3) + 1e-250*x'"] {
        let found = ask(&Desk::new(), "validate", &on_the_line(objective), "--model proved,coverage,front");
        assert!(claims(&found).all(|claim| claim["verdict"] != "violated"), "{found}");
    }
}

#[test]
fn no_theorem_is_blamed_for_a_search_that_saw_rounded_values() {
    // In doubles this objective is 0 everywhere.
    let (study, flags) =
        (on_the_line("'abs(x - 0.9) + 1e17 - 1e17'"), "--model front --delta 2*rho --C 3 --budget 200");
    let [exact, rounded] = ["exact", "double"]
        .map(|arithmetic| ask(&Desk::new(), "validate", &format!("{study}arithmetic = '{arithmetic}'"), flags));
    assert_eq!([&loss_claim(&exact)["verdict"], &loss_claim(&rounded)["verdict"]], ["holds", "violated"]);
    assert_eq!(loss_claim(&rounded)["blame"], "unknown");
    assert!(rounded["summary"].to_string().contains("The search saw rounded values"), "{rounded}");
}

#[test]
fn hypotheses_are_audited_to_the_depth_that_is_used() {
    let (desk, delta) = (Desk::new(), "--delta rho*3^(-500*min(1,max(0,h-100)))");
    let found = ask(&desk, "validate", PLAIN, &format!("{delta} --iterations 30000"));
    assert_eq!(
        [&loss_claim(&found)["blame"], &loss_claim(&found)["failed_hypotheses"]],
        [&json!("hypothesis"), &json!(["A2"])]
    );
    let promised = ask(&desk, "bound", PLAIN, &format!("{delta} --t 1e5 --target 1e-200"));
    assert_eq!([&promised["rows"][0]["guarantee"], &promised["targets"][0]["guarantee"]], ["none"; 2]);
    // This δ fails only past the deepest audit.
    let late = ask(&desk, "bound", PLAIN, "--C 2 --delta rho*3^(-min(1,max(0,h-9000))) --t 100,1e12");
    assert_eq!([&late["rows"][0]["guarantee"], &late["rows"][1]["guarantee"]], ["proved", "assumed"]);
    assert_eq!(late["rows"][1]["assumed"], json!(["A2", "count"]));
}

#[test]
fn a_promise_on_formulas_has_its_hypotheses_audited() {
    let (desk, study) = (Desk::new(), on_the_line("'abs(x-0.3)', 'abs(x-0.7)'"));
    for model in ["proved", "front"] {
        let guarantee = |flags: &str| {
            ask(&desk, "bound", &study, &format!("--model {model} {flags}"))["targets"][0]["guarantee"].take()
        };
        assert_eq!(guarantee("--target 1e-6"), "proved", "{model}");
        assert_eq!(guarantee("--target 1e-12 --delta 1e-9*3^-h"), "none", "{model}");
        assert_eq!(guarantee("--target 1e-12 --C 0.001"), "none", "{model}");
    }
    let text = desk.run(0, &["bound", "study.toml", "--model", "proved", "--C", "0.001", "--target", "1e-12"]).0;
    assert!(text.contains("no guarantee") && !text.contains("for good"), "{text}");
}

#[test]
fn a_fall_of_hmax_between_two_doubles_is_found() {
    let hmax = "--hmax sqrt(t)-sqrt(t)*max(0,1-2*abs(t-2^53-3))";
    let found = ask(&Desk::new(), "bound", PLAIN, &format!("{hmax} --target 1e-9 --t 2^53+3"));
    assert!(number(&found["targets"][0]["certain_until"]).compare(&real("9007199254740995")).unwrap().is_lt());
    assert_eq!(found["rows"][0]["guarantee"], "none");
}

#[test]
fn only_the_papers_own_claim_is_called_its_theorem() {
    let desk = Desk::new();
    let blame = |model: &str, flags: &str| {
        desk.write("own.toml", model.replace("; ", "\n"));
        let found = ask(&desk, "validate", PLAIN, &format!("--model own.toml --hmax t^(1/4) --iterations 700 {flags}"));
        loss_claim(&found)["blame"].clone()
    };
    assert_eq!(blame("rule = 'stated'; C = 2", ""), "theorem");
    assert_eq!(blame("rule = 'formula'; depth = 't'", ""), "conjecture");
    assert_eq!(blame("rule = 'stated'; C = 2; factor = '1/9'", ""), "conjecture");
    // One ball fits, and the paper needs fewer than C.
    assert_eq!(blame("rule = 'stated'; C = 1", ""), "conjecture");
    assert_eq!(blame("rule = 'stated'; C = 0.5", ""), "hypothesis");
    let promised = ask(&desk, "bound", PLAIN, "--model stated,proved --hmax t^(1/4) --t 625");
    assert_eq!([&promised["rows"][0]["guarantee"], &promised["rows"][1]["guarantee"]], ["none", "proved"]);
    assert_close(&number(&promised["rows"][0]["loss"][0]), &real("1/1458"), 10);
}

#[test]
fn lemma_1_is_not_accused_where_its_hypotheses_fail() {
    let desk = Desk::new();
    let opening = |alpha: &str| {
        let study = desk.file("study.toml", &PLAIN.replace("[1, 1]", alpha));
        let text = desk.run(0, &["validate", study, "--hmax", "t^(1/4)", "--iterations", "700", "--samples", "0"]).0;
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let [plain, steep] = ["[1, 1]", "[2, 1]"].map(opening);
    assert!(plain.contains("Lemma 1 fails on plain, first at t = 16. The best"), "{plain}");
    assert!(steep.contains("Lemma 1 fails on plain, first at t = 16. That alone is no refutation"), "{steep}");
}

#[test]
fn nothing_is_proved_of_a_search_that_rounding_may_stop_short() {
    let (desk, study) = (Desk::new(), on_the_line("'1 + abs(x - 0.3)'"));
    let assumed = |study: &str, flags| ask(&desk, "bound", study, flags)["targets"][0]["assumed"].take();
    assert_eq!(assumed(&study, "--model front --target 1e-14"), json!([]));
    assert_eq!(assumed(&format!("{study}arithmetic = 'double'"), "--model front --target 0.1"), json!(["exactness"]));
    assert_eq!(assumed(&study, "--method optimistic --target 1e-9"), json!([]));
    assert_eq!(assumed(&study, "--method optimistic --target 1e-14"), json!(["exactness"]));
    let large = on_the_line("'1e6 + abs(x - 0.3)'");
    assert_eq!(assumed(&large, "--method optimistic --target 1e-9"), json!(["exactness"]));
}

#[test]
fn an_estimate_proves_nothing_and_refutes_only_a_bound_without_psi() {
    let desk = Desk::new();
    let verdicts = |model: &str| {
        let flags = format!("--budget 30 --reference sampled --samples 200 --model {}", desk.file("mine.toml", model));
        let line = format!("validate {} {flags}", desk.file("study.toml", PLAIN));
        let found = desk.json(&line.split(' ').collect::<Vec<_>>());
        claims(&found).map(|claim| claim["verdict"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(verdicts("rule = 'front'\ndelta = 1\nomega = 1"), ["undecided", "undecided"]);
    assert_eq!(verdicts("rule = 'front'\ndelta = 1e-9\nomega = 1e-9"), ["violated", "violated"]);
    assert_eq!(verdicts("rule = 'proved'\ndelta = 1e-9\nomega = 1e-9"), ["violated", "undecided"]);
}

#[test]
fn lemma_2_is_judged_only_where_it_could_fail_and_nothing_is_judged_after_a_failure() {
    let desk = Desk::new();
    let lemma = |found: Value| find(&found["instances"][0]["claims"], &[("claim", "lemma2")]).clone();
    assert_eq!(lemma(ask(&desk, "validate", PLAIN, "--budget 30"))["verdict"], "holds");
    assert_eq!(lemma(ask(&desk, "validate", &on_the_line("'x'"), "--model coverage"))["verdict"], "not-applicable");
    let failing = on_the_line("'if(x == 5/6, 1 / 0, x)'");
    let found = ask(&desk, "validate", &failing, "--model coverage --on-failure retry");
    for claim in found["instances"][0]["claims"].as_array().unwrap() {
        assert!(claim["reason"].as_str().unwrap().starts_with("1 evaluation failed"), "{claim}");
    }
}

#[test]
fn a_hypothesis_is_audited_past_the_default_depth_if_a_promise_goes_there() {
    let desk = Desk::new();
    let promise = |delta: &str| {
        let flags = format!("--model sharp --t 15000 --delta {delta}");
        let row = ask(&desk, "bound", PLAIN, &flags)["rows"][0].take();
        assert_eq!(row["depth"], "123");
        (row["guarantee"].clone(), row["failed_hypotheses"].clone())
    };
    assert_eq!(promise("rho*(1+1/(h+1))"), (json!("proved"), Value::Null));
    assert_eq!(promise("rho*if(h<110,1,1/2)"), (json!("none"), json!(["A2"])));
}

#[test]
fn falsify_counts_the_trials_that_it_excuses_or_cannot_decide() {
    let counts = |delta: &str| {
        let line = format!("falsify --model coverage --optima 0 --alpha 1 --n 1 --hmax 0 --trials 2 --delta {delta}");
        let found = Desk::new().json(&line.split(' ').collect::<Vec<_>>());
        ["found", "excused", "undecided"].map(|key| found[key].to_string()).join(" ")
    };
    assert_eq!(["rho", "rho/99", "rho*(sqrt(2)+1)*(sqrt(2)-1)"].map(counts), ["false 0 0", "false 2 0", "false 0 2"]);
}

#[test]
fn a_strict_audit_fails_on_a_delta_that_no_centre_meets() {
    let desk = Desk::new();
    let audit = ["audit", desk.file("study.toml", &on_the_line("'abs(x - 0.3)'")), "--model=coverage", "--depth=3"];
    desk.run(0, &[&audit[..], &["--strict"]].concat());
    let found = desk.run(1, &[&audit[..], &["--strict", "--json", "--delta=rho/99"]].concat()).0;
    assert!(found.contains("no centre has f_1 within δ_1"), "{found}");
}

#[test]
fn a_promise_that_breaks_a_hypothesis_is_ranked_last_though_the_run_keeps_it() {
    let flags = "--model stated --delta rho --delta if(h<9,rho/2,rho/3)*2 --iterations 9";
    let found = ask(&Desk::new(), "compare", PLAIN, flags);
    let rows = [0, 1].map(|row| (&found["rows"][row]["promise_rank"], &found["rows"][row]["flaw"]));
    assert_eq!(rows, [(&json!(1), &Value::Null), (&json!(2), &json!("breaks A2"))]);
}

#[test]
fn each_model_of_a_comparison_makes_its_own_promise() {
    let found = ask(&Desk::new(), "compare", PLAIN, "--model coverage --model sharp --iterations 99");
    let rows = [0, 1].map(|row| (&found["rows"][row]["model"], &found["rows"][row]["promise_rank"]));
    assert_eq!(rows, [(&json!("coverage"), &json!(2)), (&json!("sharp"), &json!(1))], "{found}");
}
