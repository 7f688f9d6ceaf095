//! Each promise is kept on the run that it describes: the right answers for studies on which one was not.

mod closed_loop;

use mosoo::{Attainment, Blame, ClaimKind, Options, Real, Rounding, Run, Study};
use serde_json::Value;

use crate::common::{Desk, find, number, real};

fn text(algorithm: &str, instance: &str) -> String {
    format!("bounds = ['front']\n[algorithm]\n{algorithm}\n[[instance]]\nname = 'a'\n{instance}\n")
}

fn study(algorithm: &str, instance: &str) -> Study {
    Study::parse("s", &text(algorithm, instance), "".as_ref()).unwrap()
}

fn run_until(study: &Study, target: &str) -> Run {
    mosoo::run(study, &Options::default().with_until_epsilon(real(target)).unwrap()).unwrap().runs.remove(0)
}

fn is_at_most(a: &Real, b: &Real) -> bool {
    a.compare(b).unwrap().is_le()
}

fn final_epsilon(desk: &Desk, flags: &[&str]) -> Real {
    let flags = [&["validate", "s.toml", "--samples", "0"], flags].concat();
    number(&desk.json(&flags)["instances"][0]["epsilon"])
}

fn target(desk: &Desk, flags: &[&str]) -> Value {
    desk.json(&[&["bound", "s.toml", "--target"], flags].concat())["targets"][0].take()
}

#[test]
fn a_target_names_the_iterations_where_the_run_would_end_too_soon() {
    let desk = Desk::new();
    desk.file("s.toml", &text("hmax = 't^(1/8)'", "n = 1\noptima = [0, 1]\nalpha = 1"));
    let found = target(&desk, &["3e-3"]);
    let [budget, t] = ["evaluations", "iterations_needed"].map(|key| found[key].as_str().unwrap());
    assert!(desk.run(0, &["bound", "s.toml", "--target", "3e-3"]).0.contains(&format!("--iterations {t}")));
    assert!(!is_at_most(&final_epsilon(&desk, &["--budget", budget]), &real("3e-3")));
    assert!(is_at_most(&final_epsilon(&desk, &["--budget", budget, "--iterations", t]), &real("3e-3")));
    assert!(target(&desk, &["0.1"])["iterations_needed"].is_null());
    assert!(target(&desk, &["0.01", "--iterations", "5"])["iterations_needed"].is_string());
}

#[test]
fn a_target_says_when_no_run_can_be_so_large() {
    let desk = Desk::new();
    desk.file("s.toml", &text("", "n = 1\noptima = [0, 1]\nalpha = 1"));
    assert!(target(&desk, &["1e-3"])["beyond_limits"].is_null());
    assert!(target(&desk, &["1e-9"])["beyond_limits"].as_str().unwrap().contains("budget"));
    assert!(target(&desk, &["1e-3", "--hmax", "t^(1/12)"])["beyond_limits"].as_str().unwrap().contains("iterations"));
    // One cell is expanded in each iteration, so a run of these iterations passes the limit on depth.
    desk.file("s.toml", &text("hmax = '20000'", "n = 1\noptima = [0]\nalpha = 0.1"));
    let deep = |loss| target(&desk, &[loss, "--model", "sharp"])["beyond_limits"].take();
    assert!(deep("1e-400").is_null() && deep("1e-500").as_str().unwrap().contains("depth limit"));
}

#[test]
fn a_budget_that_sets_hmax_must_pay_for_the_target_under_that_hmax() {
    let desk = Desk::new();
    desk.file("s.toml", &text("hmax = 'log2(budget)'\nbudget = 1000000", "n = 1\noptima = [0]\nalpha = 1"));
    // ε is 3^−h / 2 at depth h. So 1e-7 needs h = 15, and hmax = 14.
    assert_eq!(target(&desk, &["1e-7"])["evaluations"], "16384");
    assert!(is_at_most(&final_epsilon(&desk, &["--budget", "16384"]), &real("1e-7")));
    assert!(target(&desk, &["1e-20"])["reason"].as_str().unwrap().contains("no budget"));
}

#[test]
fn bound_and_validate_agree_on_which_omega_steers() {
    let desk = Desk::new();
    desk.file("big.toml", "rule = 'optimistic'\nomega = '1000 * rho'");
    desk.file("small.toml", "rule = 'optimistic'\nomega = 'rho'");
    let study = text("method = 'optimistic'\nbudget = 1000", "n = 2\noptima = [0.21, 0.21]\nalpha = 1");
    desk.file("s.toml", &study.replace("'front'", "'big.toml', 'optimistic', 'small.toml'"));
    let (rows, reached) =
        (&desk.json(&["bound", "s.toml", "--evaluations", "1000"])["rows"], final_epsilon(&desk, &[]));
    let [big, blank, small] = ["big", "optimistic", "small"].map(|model| find(rows, &[("model", model)]));
    assert!(is_at_most(&reached, &number(&big["epsilon"])) && blank["epsilon"] == big["epsilon"]);
    let claims = &desk.json(&["validate", "s.toml", "--samples", "0"])["instances"][0]["claims"];
    assert!(small["guarantee"] == "none" && small["reason"].is_string());
    assert_eq!(find(claims, &[("model", "small")])["reason"], small["reason"]);
}

#[test]
fn the_certificate_is_of_the_front_that_rounding_leaves() {
    let cancelling = "domain = [[0, 1]]\narithmetic = 'double'\nobjectives = ['abs(x + 1e17*x - 1e17*x)']";
    let study = study("hmax = 'auto'\nbudget = 300", cancelling);
    let until = run_until(&study, "0.1");
    assert_eq!(until.target, Some(Attainment::NotMet));
    // With three objectives all points are measured, and those that were dropped hide how poor the front is.
    let three = self::study("hmax = 'auto'\nbudget = 300", &cancelling.replace("']", "', '0', '0']"));
    let hidden = run_until(&three, "0.1");
    assert!(hidden.target == Some(Attainment::NotShown) && hidden.caveat.unwrap().contains("rounding"));
    for run in [until, mosoo::run(&study, &Options::default()).unwrap().runs.remove(0)] {
        // The objective is x, so that is the ε of a point.
        assert!(run.front.len() == 1 && run.front[0].x[0].to_f64() == 0.5);
        assert!((0.5..0.51).contains(&run.certificate.unwrap().to_f64()));
        assert!(run.omega_certificate.unwrap().to_f64() >= 0.5);
    }
}

#[test]
fn nothing_is_certified_or_proved_below_the_width_of_a_tie() {
    let study = study("hmax = 'auto'\nbudget = 100", "domain = [[0, 1]]\nobjectives = ['sin(1 + 1e-200*x)']");
    let run = run_until(&study, "1e-201");
    // The objective rises by more than 1e-200 / 2 along x.
    let least_epsilon = &run.front[0].x[0] * real("5e-201");
    assert!(run.target == Some(Attainment::NotShown) && is_at_most(&least_epsilon, &run.certificate.unwrap()));
    let forecast = mosoo::bound_for(&study, &[], &[2000.into()], None).unwrap();
    assert_eq!(forecast.entries[0].rows[0].guarantee.assumed(), [mosoo::Hypothesis::Exactness]);
}

#[test]
fn a_target_is_not_met_only_where_that_is_certain() {
    let line = study("budget = 9", "n = 1\noptima = [0, 1]\nalpha = 1");
    let outcomes = ["1/18", "1/19"].map(|target| run_until(&line, target).target.unwrap());
    assert_eq!(outcomes, [Attainment::Met, Attainment::NotMet]);
    let options = Options::default().with_omega(&["9 * rho"]).unwrap().with_until_epsilon(real("0.1")).unwrap();
    let runs = mosoo::run(&line, &options).unwrap();
    assert!(runs.runs[0].target == Some(Attainment::NotShown) && runs.to_string().contains("not shown"));
}

#[test]
fn a_larger_budget_keeps_the_certificate_past_the_limit_on_corners() {
    let optimum = |j: u32| [7, 11, 13, 17].map(|step| f64::from((j + 1) * step % 29) / 32.0);
    let many = format!("alpha = 1\noptima = {:?}", (0..24).map(optimum).collect::<Vec<_>>());
    let runs = [9, 27, 300, 600].map(|budget| {
        mosoo::run(&study(&format!("budget = {budget}"), &many), &Options::default()).unwrap().runs.remove(0)
    });
    assert!(runs[0].caveat.is_none() && runs[2].caveat.as_ref().unwrap().contains("corners"));
    assert!(runs[3].epsilon.as_ref().unwrap().decimal(3, Rounding::Down) == "0");
    let bounds = runs.map(|run| run.certificate.unwrap());
    assert!(bounds.is_sorted_by(|earlier, later| is_at_most(later, earlier)), "{bounds:?}");
    assert_eq!(run_until(&study("budget = 300", &many), "1e-3").target, Some(Attainment::NotShown));
}

#[test]
fn each_end_of_a_range_has_its_own_digits() {
    for (lo, hi, printed) in [("0.514", "812345", ["0.51", "8.2e5"]), ("-812345", "-0.514", ["-8.2e5", "-0.51"])] {
        let range = Real::between(real(lo), real(hi));
        assert_eq!([Rounding::Down, Rounding::Up].map(|rounding| range.decimal(2, rounding)), printed);
    }
}

#[test]
fn a_low_estimate_of_psi_is_warned_of_only_where_a_bound_rests_on_it() {
    let warns = |reference, model| {
        let options = Options::default().with_samples(3).unwrap().with_reference(reference);
        let study = study("budget = 9", "n = 6\noptima = [0, 1]\nalpha = 1").select_models(&[model]).unwrap();
        let warnings = mosoo::validate(&study, &options).unwrap().outcomes.remove(0).measured.warnings;
        warnings.iter().any(|warning| warning.contains("estimate Ψ as") && warning.contains("lies in [0.5, 0.5]"))
    };
    let (sampled, enclosed) = (mosoo::Reference::Sampled, mosoo::Reference::Enclosed);
    assert_eq!([warns(sampled, "proved"), warns(sampled, "sharp"), warns(enclosed, "proved")], [true, false, false]);
}

#[test]
fn a_check_that_cannot_fail_does_not_hold() {
    let options = Options::default().with_samples(0).unwrap();
    for (instance, verdict) in [
        ("domain = [[0, 1]]\nobjectives = ['x', '1 - x']", "not-applicable"),
        ("n = 1\noptima = [0, 1]\nalpha = 1", "holds"),
    ] {
        let found = mosoo::validate(&study("budget = 30", instance), &options).unwrap();
        assert_eq!(found.outcomes[0].claim(None, ClaimKind::Lemma2).unwrap().verdict.name(), verdict);
    }
}

#[test]
fn a_run_that_keeps_only_minimisers_cannot_blame_the_paper() {
    let blames = ["nd", "min"].map(|select| {
        let study = Study::load("counterexample-theorem2").unwrap().with("select", select).unwrap();
        let found = mosoo::validate(&study, &Options::default().with_samples(0).unwrap()).unwrap();
        found.outcomes[0].claim(Some("stated"), ClaimKind::Epsilon).unwrap().blame.clone()
    });
    assert_eq!(blames, [Some(Blame::Theorem), Some(Blame::Conjecture)]);
}

#[test]
fn files_with_too_few_digits_for_the_certificate_are_warned_of() {
    let desk = Desk::new();
    desk.file("s.toml", &text("budget = 200", "n = 1\noptima = [0, 1]\nalpha = 1"));
    assert!(desk.run(0, &["run", "s.toml", "--digits", "2"]).1.contains("--digits 5"));
    assert!(!desk.run(0, &["run", "s.toml", "--digits", "5"]).1.contains("warning"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_run_that_cannot_fit_the_limit_on_memory_is_refused_with_a_budget_that_does() {
    let desk = Desk::new();
    let script = "ulimit -v 1000000 && exec \"$0\" run --problem dtlz2 --m 10 --budget 5000000";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_mosoo")]).env("RAYON_NUM_THREADS", "2").current_dir(desk.path(""));
    let output = shell.output().unwrap();
    let error = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(2) && error.contains("1024 MB") && error.contains("--budget"), "{error}");
}

#[test]
fn a_target_is_not_missed_where_epsilon_may_equal_it() {
    // The best point is 1/4. The ties of the second objective are unproved, and raise only the upper end.
    let tied = study("K = 2\nbudget = 3", "domain = [[0, 1]]\nobjectives = ['x', 'min(0, sin(x)^2 + cos(x)^2 - 1)']");
    assert_ne!(run_until(&tied, "1/4").target, Some(Attainment::NotMet));
}

#[test]
fn omega_certifies_nothing_finer_than_the_doubles_that_were_evaluated() {
    // Doubles are 1/8 apart here, so none is nearer than 0.06 to the optimum.
    let coarse = "domain = [[1e15, '1e15 + 64']]\narithmetic = 'double'\nobjectives = ['abs(x - 1e15 - 20.06)']";
    let run = mosoo::run(&study("hmax = 't'\nbudget = 3000", coarse), &Options::default()).unwrap().runs.remove(0);
    assert!((0.06..0.5).contains(&run.omega_certificate.unwrap().to_f64()));
}
