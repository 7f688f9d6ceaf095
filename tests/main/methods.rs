//! SOO as printed, the optimistic search, and the choices of hmax.

use mosoo::{Algorithm, Method, Options, Stop, Study, minimize};
use serde_json::Value;

use crate::common::{Desk, number, project};

fn schaffer(x: &[f64]) -> [f64; 2] {
    [x[0].powi(2), (x[0] - 2.0).powi(2)]
}

fn first_run(desk: &Desk, arguments: &[&str]) -> Value {
    desk.json(&[&["run"], arguments].concat())["instances"][0].take()
}

#[test]
fn soo_counts_expansions_and_can_stall() {
    let desk = Desk::new();
    let whole = first_run(&desk, &["soo", "--method", "soo", "--budget", "201"]);
    assert!(whole["iterations"] == 100 && whole["stop"] == "budget");
    let stalled = first_run(&desk, &["soo", "--method", "soo", "--K", "2"]);
    assert!(stalled["iterations"] == 7 && stalled["evaluations"] == 15 && stalled["stop"] == "exhausted");
    assert_eq!(first_run(&desk, &["soo", "--K", "2", "--budget", "201"])["stop"], "budget");
}

#[test]
fn a_method_says_what_it_lacks() {
    let (desk, program) = (Desk::new(), project("examples/outside-program.toml"));
    assert!(desk.run(2, &["run", "algorithm3", "--method", "soo"]).1.contains("SOO takes one objective"));
    assert!(desk.run(2, &["run", "soo", "--method", "optimist"]).1.contains("did you mean `optimistic`"));
    assert!(desk.run(2, &["run", program.to_str().unwrap(), "--method", "optimistic"]).1.contains("--omega"));
    let optimistic = Algorithm::default().with_method(Method::Optimistic);
    assert_eq!(minimize(schaffer, &[(0.0, 1.0)], &optimistic).unwrap_err().key(), Some("omega"));
    for (omega, cause) in [(&["rho"; 3][..], "3 entries"), (&["1 - h"], "not positive"), (&["alpha"], "exponents")] {
        let mut calls = 0;
        let counted = |x: &[f64]| (schaffer(x), calls += 1).0;
        let error = minimize(counted, &[(0.0, 1.0)], &Algorithm::default().with_omega(omega).unwrap()).unwrap_err();
        assert!(error.cause().contains(cause) && calls == 1, "{error}");
    }
}

#[test]
fn the_optimistic_search_certifies_far_more_from_omega_than_mo_soo() {
    let study = Study::load("algorithm3").unwrap().select_instances(&["f", "g"]).unwrap();
    let runs = mosoo::run(&study.with("method", "optimistic").unwrap(), &Options::default()).unwrap().runs;
    for (run, expected) in runs.iter().zip([5.3e-4, 1.9e-4]) {
        let found = run.omega_certificate.as_ref().unwrap().to_f64();
        assert!((found / expected - 1.0).abs() < 0.03, "{}: {found}", run.name);
    }
    // The slopes are at most 20 and 24, on a side of 20.
    let algorithm = Algorithm::default().with_omega(&["400 * rho", "480 * rho"]).unwrap();
    let [plain, steered] = [Method::MoSoo, Method::Optimistic].map(|method| {
        let result = minimize(schaffer, &[(-10.0, 10.0)], &algorithm.clone().with_method(method)).unwrap();
        result.certificate().unwrap().unwrap()
    });
    assert!(plain > 0.3 && (steered / 0.0041 - 1.0).abs() < 0.03, "{plain}, {steered}");
}

#[test]
fn the_optimistic_search_ends_where_doubles_tell_it_nothing_more() {
    let algorithm = Algorithm::default().with_method(Method::Optimistic).with_omega(&["rho"]).unwrap();
    let result = minimize(|x| [1.0 + (x[0] - 0.3).abs()], &[(0.0, 1.0)], &algorithm).unwrap();
    assert!(result.trace().stop == Some(Stop::Resolution) && result.certificate().unwrap().unwrap() < 1e-13);
    let deep = first_run(&Desk::new(), &["soo", "--instance", "line", "--method", "optimistic"]);
    assert!(deep["stop"] == "resolution" && number(&deep["certificate"]).log10() < -300.0);
}

#[test]
fn omega_steers_the_search_of_an_outside_program() {
    let (desk, program) = (Desk::new(), project("examples/outside-program.toml"));
    let run = |omega| {
        let flags = ["--method", "optimistic", "--budget", "2001", "--overwrite", "--omega", omega];
        first_run(&desk, &[&[program.to_str().unwrap()], &flags[..]].concat())
    };
    let (tight, loose) = (run("10 * rho"), run("1000 * rho"));
    assert!(tight["front"].as_array().unwrap().len() > loose["front"].as_array().unwrap().len());
    assert!(tight["iterations"] == 1000 && number(&tight["certificate"]).to_f64() < 0.1);
}

#[test]
fn auto_is_a_fixed_formula_wherever_an_hmax_is_typed() {
    let trace = |hmax| {
        let study = Study::load("algorithm3").unwrap().with("budget", "300").unwrap().with("hmax", hmax).unwrap();
        study.instances()[7].family().unwrap().search(study.algorithm()).unwrap()
    };
    let auto = trace("auto");
    assert_eq!(auto, trace("1.5 * n * t^(1/3)"));
    assert_eq!([6, 7, 25, 26].map(|index| auto.iterations[index].hmax), [5, 6, 8, 9]);
    assert_eq!(trace("min(auto, 4)").stop, Some(Stop::IterationLimit));
    let promised =
        Desk::new().json(&["bound", "--instance", "h", "--model", "proved", "--hmax", "auto", "--t", "1000"]);
    assert_eq!(promised["rows"][0]["hmax"], "30");
}

#[test]
fn a_starved_search_is_told_of_auto() {
    let spheres = |x: &[f64]| [0.2, 0.3].map(|centre| x.iter().map(|x| (x - centre).powi(2)).sum::<f64>());
    let warning = |n: usize, hmax| {
        let algorithm = Algorithm::default().with_hmax(hmax).unwrap().with_budget(1500).unwrap();
        minimize(spheres, &vec![(0.0, 1.0); n], &algorithm).unwrap().warning()
    };
    assert!(warning(30, "sqrt(t)").unwrap().contains("\"auto\"") && warning(30, "3").is_some());
    assert_eq!([warning(30, "auto"), warning(30, "1000"), warning(2, "sqrt(t)")], [None, None, None]);
    let desk = Desk::new();
    let file = desk.file("wide.toml", "[[instance]]\nname = \"wide\"\nn = 20\noptima = [0.2]\nalpha = 1\n");
    assert!(desk.run(0, &["run", file, "--budget", "500"]).1.contains("warning: wide: hmax = sqrt(t)"));
    assert!(!desk.run(0, &["run", file, "--budget", "500", "--hmax", "auto"]).1.contains("warning"));
}

#[test]
fn each_method_is_judged_by_the_rules_that_are_proved_for_it() {
    let desk = Desk::new();
    let judged = |flags: &str| {
        let arguments: Vec<_> = ["validate", "--samples", "0"].into_iter().chain(flags.split(' ')).collect();
        let found = desk.json(&arguments)["instances"].take();
        let claims = found.as_array().unwrap().iter().flat_map(|run| run["claims"].as_array().unwrap());
        let names =
            claims.filter_map(|claim| Some(format!("{} {}", claim["model"].as_str()?, claim["verdict"].as_str()?)));
        names.collect::<std::collections::BTreeSet<_>>().into_iter().collect::<Vec<_>>().join(", ")
    };
    assert_eq!(judged("soo-printed"), "coverage holds, front holds, proved holds, sharp not-applicable");
    assert_eq!(judged("soo-printed --model stated"), "stated not-applicable");
    assert_eq!(judged("authors --model front,proved --instance b"), "front holds, proved not-applicable");
    assert_eq!(judged("optimistic --budget 2000"), "optimistic holds");
    assert_eq!(judged("analytic-fronts --instance schaffer --method optimistic --budget 500"), "optimistic holds");
    assert_eq!(judged("optimistic --instance b --budget 200 --omega rho/9"), "optimistic violated");
    desk.write("wide.toml", "rule = 'optimistic'\nomega = '9 * rho^0.9'");
    desk.write("other.toml", "rule = 'optimistic'\ndelta = '2 * rho^0.9'");
    assert_eq!(judged("optimistic --budget 99 --model wide.toml,other.toml"), "other not-applicable, wide holds");
}

#[test]
fn a_choice_of_delta_steers_the_optimistic_search() {
    let flags = ["compare", "optimistic", "--instance", "f", "--delta", "2 * rho^0.9", "--delta", "99 * rho^0.9"];
    let rows = &Desk::new().json(&[&flags[..], &["--budget", "2000"]].concat())["rows"];
    let [tight, loose] =
        ["2", "99"].map(|scale| crate::common::find(rows, &[("choice", &format!("δ = {scale} * rho^0.9"))]));
    assert!(number(&tight["epsilon"]).to_f64() < number(&loose["epsilon"]).to_f64() / 2.0, "{rows}");
}
