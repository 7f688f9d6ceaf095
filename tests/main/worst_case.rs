//! `worst-case` against a naive walk, against `bound` at every iteration, and against real runs.

use mosoo::{
    Algorithm, BigRational, Blame, Bounds, ClaimKind, ClassVerdict, Family, Instance, Model, Options, Real, Setting,
    Study, WorstCase, validate, worst_case, worst_case_against,
};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::common::{Desk, find, real};
use crate::sharp_rule::naive::{naive_schedule, naive_walk};

/// A formula, and the same in whole numbers.
type Limit = (&'static str, fn(u64) -> u64);

const LIMITS: [Limit; 7] = [
    ("sqrt(t)", u64::isqrt),
    ("t^(1/4)", |t| t.isqrt().isqrt()),
    ("2 * sqrt(t)", |t| (4 * t).isqrt()),
    ("log2(t)", |t| t.ilog2().into()),
    ("t / 7", |t| t / 7),
    ("4", |_| 4),
    ("abs(t - 100) / 9", |t| t.abs_diff(100) / 9),
];

fn search(k: u64, hmax: &str) -> Algorithm {
    Algorithm::default().with_k(k).unwrap().with_hmax(hmax).unwrap()
}

fn model(text: &str) -> Model {
    Model::parse("mine", text).unwrap()
}

fn replay(study: &Study) -> mosoo::Outcome {
    validate(study, &Options::default().with_samples(0).unwrap()).unwrap().outcomes.remove(0)
}

fn is_at_most(a: &Real, b: &Real) -> bool {
    a.compare(b).unwrap().is_le()
}

#[test]
fn the_walk_agrees_with_a_naive_twin_and_the_siblings_attain_it() {
    for (hmax, limit) in LIMITS {
        for (k, c, d) in [(3u64, 1u64, 0u32), (3, 2, 0), (3, 5, 0), (7, 6, 0), (9, 1, 1)] {
            let class = model(&format!("rule = 'proved'\ndelta = 'K^-h'\nC = {c}.5\nd = '{d} / 2'"));
            let found = worst_case(&search(k, hmax), &class, 160).unwrap();
            let rank =
                |depth: u64| ((2 * c + 1) * 3u64.pow(d * depth as u32) / 2).min(k.saturating_pow(depth as u32)) - 1;
            let (walk, witness) = (naive_walk(&naive_schedule(limit, 160), rank), found.witness.as_ref().unwrap());
            for t in 1..=160 {
                assert_eq!(found.depths.at(t), Some(&walk[t as usize]), "{hmax} {k} {c} {d} {t}");
            }
            assert!((1..=witness.t).all(|t| witness.depths.at(t) >= found.depths.at(t)));
            assert!(c >= k || d > 0 || found.attained_until() == witness.t, "{hmax} {k} {c}");
            assert!(witness.t == 160 || hmax == "4");
        }
    }
}

#[test]
fn no_problem_of_the_class_is_behind_the_walk() {
    let (mut rng, mut in_class, mut level) = (Xoshiro256PlusPlus::seed_from_u64(7), 0, 0);
    for _ in 0..40 {
        let (k, n, c) = ([3, 5][rng.random_range(0..2)], rng.random_range(1..=2), rng.random_range(2..=6));
        let algorithm = search(k, LIMITS[rng.random_range(0..4)].0).with_iterations(60).unwrap();
        let class = model(&format!("rule = 'proved'\ndelta = 'K^-floor(h / {n}) / 2'\nC = {c}"));
        let mut optimum = || (0..n).map(|_| BigRational::new(rng.random_range(0..=20).into(), 20.into())).collect();
        let family = Family::new(vec![optimum(), optimum()], vec![BigRational::from_integer(1.into()); 2]).unwrap();
        let instances = vec![Instance::of_family("case", family).unwrap()];
        let outcome = replay(&Study::new("case", algorithm.clone(), instances, vec![class.clone()]).unwrap());
        if Blame::of(&outcome.audits[0]) == Blame::Theorem {
            let (walk, levels) =
                (worst_case(&algorithm, &class, 60).unwrap().depths, outcome.measured.optimal_levels.unwrap());
            let leads = (1..=outcome.measured.trace.complete())
                .map(|t| i64::from(*levels.at(t).unwrap()) - *walk.at(t).unwrap() as i64);
            assert!(leads.clone().all(|lead| lead >= 0));
            (in_class, level) = (in_class + 1, level + leads.filter(|&lead| lead == 0).count());
        }
    }
    assert!(in_class >= 20 && level > 100, "{in_class} {level}");
}

/// f of a written witness, from its text alone.
fn value_of(study: &toml::Table, x: &str) -> Real {
    let instance = &study["instance"][0];
    let mut text = instance["objectives"][0].as_str().unwrap().to_owned();
    for (name, formula) in instance.get("define").and_then(toml::Value::as_table).into_iter().flatten() {
        text = text.replace(name, &format!("({})", formula.as_str().unwrap()));
    }
    let text = text.replace("max", "MAX").replace('x', &format!("({x})")).replace("MAX", "max");
    // A δ is the formula that the library will evaluate on its own, and it must be positive.
    let carrier = model(&format!("rule = 'coverage'\ndelta = '1 + {text}'"));
    let bounds = Bounds::new(&carrier, &Setting::new(&Algorithm::default(), 1, 1).unwrap()).unwrap();
    bounds.at_depth(0).unwrap().loss.remove(0) - Real::from(1)
}

#[test]
fn the_written_witness_is_in_the_class_and_its_replay_has_the_same_losses() {
    let cases = [
        (5u64, "7 * rho", "3", "0"),
        (3, "rho", "2", "1/2"),
        (3, "0.1 * 30^-h / pi", "3", "0"),
        (3, "100^-floor(h / 2)", "4", "0"),
    ];
    for (k, delta, c, d) in cases {
        let class = model(&format!("rule = 'proved'\ndelta = '{delta}'\nC = '{c}'\nd = '{d}'"));
        let (algorithm, desk) = (search(k, "sqrt(t)"), Desk::new());
        let found = worst_case(&algorithm, &class, 70).unwrap();
        let path = found.write(&desk.path("out"), 12).unwrap().unwrap();
        let (witness, replayed) = (found.witness.unwrap(), replay(&Study::load(path.to_str().unwrap()).unwrap()));
        assert_eq!((witness.t, replayed.measured.trace.complete()), (70, 70));
        for t in 1..=70 {
            assert!(replayed.measured.loss[0].at(t).unwrap().compare(witness.loss.at(t).unwrap()).unwrap().is_eq());
        }
        assert_eq!(replayed.claim(Some("sharp"), ClaimKind::Loss).unwrap().verdict.name(), "holds");

        let (file, mut rivals) = (desk.read("out/witness.toml").parse().unwrap(), 0);
        let bounds = Bounds::new(&class, &Setting::new(&algorithm, 1, 1).unwrap()).unwrap();
        for depth in 0..=if k == 3 { 3 } else { 2 } {
            let (delta, cells) = (bounds.at_depth(depth).unwrap().loss.remove(0), k.pow(depth));
            let is_near = |cell: &u64| is_at_most(&value_of(&file, &format!("{}/{}", 2 * cell + 1, 2 * cells)), &delta);
            let near: Vec<u64> = (0..cells).filter(is_near).collect();
            assert!(near[0] == 0 && is_at_most(&near.len().into(), &(real(c) * delta.pow(&-real(d)).unwrap())));
            rivals += near.len() - 1;
        }
        assert!(rivals >= 2 && value_of(&file, "0").compare(&0.into()).unwrap().is_eq(), "{delta}");
    }
}

fn against(k: u64, hmax: &str, text: &str, t: u64) -> WorstCase {
    worst_case_against(&search(k, hmax), &model(text), t).unwrap()
}

#[test]
fn a_verdict_agrees_with_the_bound_at_every_iteration() {
    let claims = [
        "rule = 'stated'",
        "rule = 'stated'\nfactor = 'hmax(t) + t / 20'",
        "rule = 'stated'\nfactor = '30 + max(0, t - 90)^2'",
        "rule = 'formula'\ndepth = 'min(hmax(t), t / 40)'",
        "rule = 'formula'\ndepth = 'max(1, 99 - 200 * abs(t - 77))'",
        "rule = 'formula'\ndepth = 't / (3 * hmax(t) + 9)'",
        "rule = 'proved'",
        "rule = 'coverage'",
        "rule = 'front'",
        "rule = 'sharp'",
    ];
    let mut verdicts = Vec::new();
    for (hmax, limit) in &LIMITS[..5] {
        let walk = naive_walk(&naive_schedule(limit, 200), |depth| depth.min(1));
        for claim in claims {
            let text = format!("{claim}\ndelta = 'rho'\nC = 2");
            let bounds = Bounds::new(&model(&text), &Setting::new(&search(3, hmax), 1, 1).unwrap()).unwrap();
            let first = (1..=200).find(|&t| bounds.at(t).unwrap().limits.depth > walk[t as usize].into());
            let ruling = against(3, hmax, &text, 200).ruling.unwrap();
            assert_eq!(ruling.proved_until, first.map_or(200, |t| t - 1), "{hmax} {claim}");
            // With two cells the witness attains the walk, so nothing is left unsettled.
            assert_eq!(ruling.violation.map(|found| found.t), first, "{hmax} {claim}");
            assert_eq!(ruling.verdict, if first.is_some() { ClassVerdict::Refuted } else { ClassVerdict::Proved });
            verdicts.push(first.is_some());
        }
    }
    assert!(verdicts.iter().filter(|&&refuted| refuted).count() >= 8 && verdicts.contains(&false));
}

#[test]
fn a_recorded_factor_and_a_delta_that_stands_still_are_judged_as_a_run_judges_them() {
    for hmax in ["sqrt(t)", "t^(1/3)"] {
        let found = against(3, hmax, "rule = 'stated'\nfactor = 'recorded'\nC = 2", 80);
        let replayed = replay(&found.witness.unwrap().study);
        let first = replayed.claim(Some("mine"), ClaimKind::Loss).unwrap().verdict.violation().map(|first| first.t);
        assert_eq!(found.ruling.unwrap().proved_until, first.map_or(80, |t| t - 1));
        assert_eq!(first.is_some(), hmax != "sqrt(t)");
    }
    // Depth 1 is reached at once, and has the δ of depth 2 but not that of depth 3.
    let verdict = |depth: u32| {
        let text = format!("rule = 'formula'\ndepth = {depth}\ndelta = '3^-ceil(h / 2)'\nC = 3");
        against(3, "sqrt(t)", &text, 9).ruling.unwrap().verdict
    };
    assert_eq!([2, 3].map(verdict), [ClassVerdict::Proved, ClassVerdict::Refuted]);
}

#[test]
fn a_claim_between_the_walk_and_the_witness_is_unsettled() {
    // Depth 1 may have two rivals, and only one of them is a new centre.
    let ruling = against(3, "sqrt(t)", "rule = 'formula'\ndepth = 'min(2, 1 + t / 4)'\nC = 3", 50).ruling.unwrap();
    assert_eq!((ruling.verdict, ruling.proved_until), (ClassVerdict::Unsettled, 3));
    // No witness is run as far as this claim is false.
    let ruling =
        against(3, "sqrt(t)", "rule = 'formula'\ndepth = 'max(1, t - 300000)'\nC = 2", 400_000).ruling.unwrap();
    assert_eq!(ruling.verdict, ClassVerdict::Unsettled);
}

fn replayed_claim(desk: &Desk, study: &Value) -> Value {
    let replay = desk.json(&["validate", study.as_str().unwrap(), "--samples=0"]);
    find(&replay["instances"][0]["claims"], &[("claim", "loss")]).clone()
}

#[test]
fn the_paper_is_refuted_only_by_a_problem_that_meets_its_assumptions() {
    let desk = Desk::new();
    let ask = |arguments: &str| {
        desk.json(&[&["worst-case", "--model=stated"], &arguments.split(' ').collect::<Vec<_>>()[..]].concat())
    };
    for c in ["1.01", "2", "3", "10"] {
        assert_eq!(ask(&format!("--C={c} --t=3000"))["verdict"], "proved");
    }
    for arguments in ["--hmax=t^(1/4) --t=40", "--hmax=t^(1/4) --t=40 --delta=sqrt(rho) --K=5"] {
        let found = ask(arguments);
        assert_eq!([&found["verdict"], &found["refutes_paper"]], [&json!("refuted"), &json!(true)]);
        assert_eq!(replayed_claim(&desk, &found["study"])["first_violation"], found["first_violation"]);
        let claim = replayed_claim(&desk, &found["counterexample"]["study"]);
        assert_eq!([&claim["blame"], &claim["first_violation"]], [&json!("theorem"), &json!(16)]);
    }
    // The paper asks for fewer than C balls, and f = x has one.
    let arguments = ["worst-case", "--model=stated", "--hmax=t^(1/4)", "--t=40", "--C=1", "--strict"];
    let text = desk.run(1, &arguments).0.replace('\n', " ");
    assert!(text.starts_with("Refuted") && text.contains("does not refute the paper"), "{text}");
}

#[test]
fn the_command_answers_first_and_refuses_what_it_cannot_know() {
    let desk = Desk::new();
    let found = desk.json(&["worst-case", "--hmax=t^(1/3)", "--C=2", "--t=1e3", "--bare"]);
    assert_eq!([&found["depth"], &found["witness_depth"], &found["witness_t"]], [10, 10, 1000]);
    assert!(found.get("verdict").is_none() && desk.path(found["study"].as_str().unwrap()).exists());
    assert!(!desk.read("figures/worst-case/worst-case.svg").contains("The worst case with"));
    let text = desk.run(0, &["worst-case", "--C=3", "--t=200", "--format=svg,tex"]).0;
    assert!(text.starts_with("On every problem with at most 3 near-optimal cells") && text.lines().count() <= 40);
    assert_eq!(desk.json(&["worst-case", "--C=1", "--delta=2^-floor(h/2)", "--t=9"])["study"], Value::Null);
    let refusals = [
        ("--t=9", "--C 3"),
        ("--C=3 --K=2", "for even K the walk is still a proved bound"),
        ("--C=3 --t=0", "from 1"),
        ("--C=3 --t=1e8", "limit"),
        ("--C=0.5 --t=9", "no problem is in this class"),
        ("--C=2;3", "one for all objectives"),
        ("--C=3 --delta=h+1", "must not rise"),
        ("--C=3 --hmax=shallowest+2", "depends on the run"),
        ("--C=3 --hmax=budget", "no budget"),
        ("--C=3 --hmax=9-t", "negative"),
        ("--C=3 --t=99 --hmax=abs(9-t) --model=proved", "hmax decreases"),
        ("--C=3 --model=optimistic", "not about MO-SOO"),
    ];
    for (arguments, expected) in refusals {
        let error = desk.run(2, &[&["worst-case"], &arguments.split(' ').collect::<Vec<_>>()[..]].concat()).1;
        assert!(error.contains(expected), "{arguments}: {error}");
    }
}

#[test]
fn a_witness_that_runs_short_of_centres_attains_the_walk_only_until_then() {
    // Depth 1 has three cells. All would have to be near-optimal, but the middle one has been evaluated already.
    let found = Desk::new().json(&["worst-case", "--C", "3", "--t", "30"]);
    assert_eq!(found["attained_until"].to_string().trim_matches('"'), "3");
}

#[test]
fn a_class_takes_one_for_alpha_and_the_models_beta_for_the_papers_rule() {
    let loss = |text: &str| against(3, "0", &format!("{text}\nC = 1"), 1).loss.to_string();
    let models =
        ["rule = 'proved'\ndelta = 'rho^(2 * alpha)'", "rule = 'stated'\nbeta = 2", "rule = 'proved'\nbeta = 2"];
    assert_eq!(models.map(loss), ["1/36", "1/36", "1/6"].map(|text| real(text).to_string()));
}

#[test]
fn a_witness_for_a_delta_of_another_shape_ends_just_under_it() {
    let found = worst_case(&search(3, "sqrt(t)"), &model("rule = 'proved'\ndelta = '5^-h'\nC = 2"), 30).unwrap();
    let share = found.witness.as_ref().unwrap().loss.last().unwrap().to_f64() / found.loss.to_f64();
    assert!(found.attained_until() == 30 && (0.9999..=1.0).contains(&share), "{share}");
}
