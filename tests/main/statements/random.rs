//! On random studies, every statement of every command is checked against the rest of its JSON, and its sentence against
//! its values. Loose tolerances make wide enclosures, and choices that all but agree make near-ties.

use std::collections::BTreeSet;
use std::path::Path;

use mosoo::{Answer, Options, Race, Real, Resource, SolverPoints, Study};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use serde_json::Value;

use super::{members, text};
use crate::common::{Desk, find, number};

type Names<'a> = BTreeSet<&'a str>;

fn pick<'a>(random: &mut Random, choices: &[&'a str]) -> &'a str {
    choices.choose(random).unwrap()
}

/// One to three small instances, of which one may be given as formulas.
fn study(random: &mut Random, most_instances: usize) -> Study {
    let mut file = format!(
        "bounds = {}\n[algorithm]\nK = {}\nhmax = '{}'\nbudget = {}\niterations = 80\nselect = '{}'\n",
        pick(
            random,
            &[
                "['stated', 'proved', 'sharp']",
                "['printed', 'coverage']",
                "['sharp']",
                "['stated']",
                "['published', 'front']"
            ]
        ),
        pick(random, &["2", "3", "3"]),
        pick(random, &["sqrt(t)", "sqrt(t)", "t^(1/4)", "2"]),
        random.random_range(15..60),
        pick(random, &["nd", "nd", "nd", "min"]),
    );
    for index in 0..random.random_range(1..=most_instances) {
        let [a, b] = [(); 2].map(|()| pick(random, &["0", "0.21", "1/2", "1/2", "0.81", "1"]));
        let problem = match random.random_range(0..4) {
            0 => format!("domain = [[0, 1]]\nobjectives = ['(x - {a})^2', 'abs(x - {b}) + x^2 / 9']"),
            _ => format!(
                "n = {}\noptima = ['{a}', '{b}']\nalpha = {}",
                random.random_range(1..3),
                pick(random, &["1", "1.2"])
            ),
        };
        file += &format!("[[instance]]\nname = 'p{index}'\n{problem}\n");
    }
    Study::parse("random", &file, Path::new("")).unwrap()
}

fn options(random: &mut Random) -> Options {
    Options::default().with_samples(0).unwrap().with_tolerance(*[0.3, 0.01].choose(random).unwrap()).unwrap()
}

fn is_at_most(a: &Real, b: &Real) -> bool {
    a.compare(b).unwrap().is_le()
}

/// The ends of an enclosure, or twice a bound.
fn ends(value: &Value) -> [Real; 2] {
    if value.is_object() { ["lo", "hi"].map(|end| number(&value[end])) } else { [number(value), number(value)] }
}

fn on(statement: &Value) -> Names<'_> {
    members(&statement["scope"]["instances"]).map(text).collect()
}

/// The numbers that a sentence prints between `before` and `after`.
fn printed(statement: &Value, before: &str, after: &str) -> Vec<Real> {
    let words = text(&statement["text"]).split(after).next().unwrap().rsplit_once(before).unwrap().1;
    words.split(' ').filter_map(|word| word.trim_end_matches([',', '.']).parse().ok()).collect()
}

/// Checks a statement's `factor` against the quotients of these enclosures, and its sentence against that.
fn assert_factor(statement: &Value, before: &str, pairs: &[[[Real; 2]; 2]]) {
    let quotient =
        |top: &Real, bottom: &Real| top.checked_div(bottom).map_or(f64::INFINITY, |quotient| quotient.to_f64());
    let least = pairs.iter().map(|[top, bottom]| quotient(&top[0], &bottom[1])).fold(f64::INFINITY, f64::min);
    let most = pairs.iter().map(|[top, bottom]| quotient(&top[1], &bottom[0].max(&0.into()))).fold(0.0, f64::max);
    if statement["factor"].is_null() {
        return assert!(least.is_infinite() && !text(&statement["text"]).contains("times"), "{statement}");
    }
    let is_near = |a: f64, b: f64, share: f64| a == b || (a / b - 1.0).abs() <= share;
    let held = ["lo", "hi"].map(|end| {
        Some(&statement["factor"][end]).filter(|end| !end.is_null()).map_or(f64::INFINITY, |end| number(end).to_f64())
    });
    assert!(is_near(held[0], least, 1e-9) && is_near(held[1], most, 1e-9), "{least} to {most}: {statement}");
    let said: Vec<f64> = printed(statement, before, " times").iter().map(Real::to_f64).collect();
    let said_most = if text(&statement["text"]).contains("at least") { f64::INFINITY } else { said[said.len() - 1] };
    assert!(is_near(said[0], least, 0.11) && is_near(said_most, most, 0.11), "{statement}");
}

/// The JSON of an answer, once what every statement must satisfy is checked. The kinds that it has go into `seen`.
fn document(answer: Answer, seen: &mut BTreeSet<String>) -> Value {
    let found: Value = serde_json::from_str(&answer.to_json(40)).unwrap();
    let short = answer.to_string().split_whitespace().collect::<Vec<_>>().join(" ");
    for statement in members(&found["statements"]) {
        let sentence = text(&statement["text"]);
        assert!(
            short.contains(sentence)
                && !sentence.contains(['{', '}'])
                && !sentence.contains(" - ")
                && !sentence.contains(" 0e"),
            "{sentence}"
        );
        assert_eq!(members(&statement["scope"]["assumed"]).len() > 0, sentence.contains(", if "), "{statement}");
        let mut named = sentence.split([' ', ',', '.']).filter(|word| word.len() == 2 && word.starts_with('p'));
        assert!(named.all(|name| on(statement).contains(name)), "{statement}");
        seen.insert(text(&statement["kind"]).to_owned());
    }
    found
}

/// Runs `check` on so many seeds, and makes sure that they met every one of these `kinds` of statement.
fn for_seeds(seeds: u64, kinds: &str, check: impl Fn(&mut Random, &mut BTreeSet<String>)) {
    let mut seen = BTreeSet::new();
    (0..seeds).for_each(|seed| check(&mut Random::seed_from_u64(seed), &mut seen));
    assert!(kinds.split(' ').all(|kind| seen.contains(kind)), "only {seen:?}");
}

#[test]
fn validate_states_its_verdicts() {
    for_seeds(40, "holds violated blame not-applicable best-bound no-bound", |random, seen| {
        let validation = mosoo::validate(&study(random, 3), &options(random)).unwrap();
        let found = document(validation.answer(), seen);
        let runs = || members(&found["instances"]);
        let those = |test: &dyn Fn(&Value) -> bool| {
            runs().filter(|run| test(run)).map(|run| text(&run["name"])).collect::<Names>()
        };
        let mut reported = 0;
        for statement in members(&found["statements"]) {
            let claims = |run: &Value| -> Vec<Value> {
                let is_meant = |claim: &&Value| {
                    members(&statement["claims"]).any(|of| ["model", "claim"].iter().all(|key| of[key] == claim[key]))
                };
                members(&run["claims"]).filter(is_meant).cloned().collect()
            };
            let in_scope = || runs().filter(|run| on(statement).contains(text(&run["name"])));
            match text(&statement["kind"]) {
                kind @ ("holds" | "violated" | "undecided") => {
                    assert_eq!(
                        on(statement),
                        those(&|run| claims(run).iter().all(|claim| claim["verdict"] == kind)),
                        "{statement}"
                    );
                    assert_eq!(kind == "holds", text(&statement["text"]).contains(" hold"), "{statement}");
                    let firsts = in_scope().flat_map(claims).filter_map(|claim| claim["first_violation"].as_u64());
                    reported += firsts.clone().count();
                    assert_eq!(firsts.min(), statement["t"].as_u64());
                }
                "not-applicable" => {
                    assert!(in_scope().flat_map(claims).all(|claim| claim["verdict"] == "not-applicable"))
                }
                "blame" => {
                    assert!(
                        in_scope()
                            .flat_map(claims)
                            .all(|claim| claim["blame"].is_null() || claim["blame"] == statement["blame"])
                    );
                    assert_eq!(
                        statement["blame"] == "theorem",
                        text(&statement["text"]).contains("the paper is wrong")
                    );
                }
                "best-bound" => {
                    let pairs: Vec<_> =
                        in_scope().map(|run| [ends(&run["guaranteed"]), ends(&run["epsilon_enclosure"])]).collect();
                    assert!(pairs.iter().all(|[bound, epsilon]| is_at_most(&epsilon[0], &bound[0])
                        && is_at_most(&bound[0], &number(&statement["epsilon"]))));
                    assert_factor(statement, if runs().len() == 1 { "which is " } else { "bound is " }, &pairs);
                }
                "no-bound" => assert_eq!(on(statement), those(&|run| run["guaranteed"].is_null())),
                kind => assert_eq!(kind, "figure"),
            }
        }
        assert_eq!(
            reported,
            runs().flat_map(|run| members(&run["claims"])).filter(|claim| claim["verdict"] == "violated").count()
        );
    });
}

/// Checks the statements of a ranking. `rows_of` gives the rows of the choice with a title, one for each instance.
fn assert_ranking<'a>(found: &'a Value, titles: &[String], rows_of: impl Fn(&str) -> Vec<&'a Value>) {
    let key = |measure: &str| match measure {
        "measured ε" => "epsilon_enclosure",
        "measured loss" => "loss_enclosure",
        "bound on the loss" => "promised_loss",
        _ => "promised_epsilon",
    };
    for (a, b) in titles.iter().flat_map(|a| titles.iter().map(move |b| (a, b))) {
        for (a, b) in rows_of(a).into_iter().zip(rows_of(b)) {
            let is_lower = !is_at_most(&ends(&b["epsilon_enclosure"])[0], &ends(&a["epsilon_enclosure"])[1]);
            assert!(!is_lower || a["practice_rank"].as_u64() < b["practice_rank"].as_u64(), "{a} {b}");
        }
    }
    for statement in members(&found["statements"]).filter(|statement| statement["axis"].is_string()) {
        let (kind, rank) = (text(&statement["kind"]), format!("{}_rank", text(&statement["axis"])));
        let sum = |title: &str| rows_of(title).iter().map(|row| row[&rank].as_u64()).sum::<Option<u64>>();
        let least = titles.iter().filter_map(|title| sum(title)).min();
        let first: Names = titles.iter().filter(|title| sum(title) == least).map(String::as_str).collect();
        if let Some(winners) = statement["winners"].as_array() {
            assert!(
                winners.is_empty() || winners.iter().map(text).collect::<Names>() == first,
                "{first:?} {statement}"
            );
            assert_eq!(kind == "wins", text(&statement["text"]).contains(" wins "));
            assert!(
                kind != "wins"
                    || first.len() == 1
                        && members(&found["statements"]).any(|other| other["axis"] == statement["axis"]
                            && ["lower", "more-reliable"].contains(&text(&other["kind"]))),
                "{found}"
            );
            continue;
        }
        let [ours, theirs] = ["choice", "rival"].map(|who| rows_of(text(&statement[who])));
        let rows: Vec<_> =
            ours.into_iter().zip(theirs).filter(|(row, _)| on(statement).contains(text(&row["instance"]))).collect();
        let key = key(text(&statement["measure"]));
        let pairs = || rows.iter().map(|(ours, theirs)| [ends(&ours[key]), ends(&theirs[key])]);
        let doubt = |row: &Value| {
            (
                row["flaw"].is_string(),
                row["is_proved"] == false && statement["measure"] == "proved bound on ε",
                row[key].is_null(),
            )
        };
        match kind {
            "lower" | "higher" => {
                let pairs: Vec<_> = pairs()
                    .map(|[ours, theirs]| if kind == "lower" { [theirs, ours] } else { [ours, theirs] })
                    .collect();
                assert!(pairs.iter().all(|[worse, better]| !is_at_most(&worse[0], &better[1])), "{statement}");
                assert_factor(statement, " is ", &pairs);
                assert!(
                    statement["factor"].is_null()
                        || text(&statement["text"]).contains(&format!("times {kind}"))
                            && !is_at_most(&printed(statement, " is ", " times")[0], &1.into()),
                    "{statement}"
                );
            }
            "same" => assert!(rows.iter().all(|(ours, theirs)| ours[key] == theirs[key]), "{statement}"),
            "overlap" => {
                assert!(pairs().all(|[a, b]| is_at_most(&a[0], &b[1]) && is_at_most(&b[0], &a[1])), "{statement}")
            }
            "more-reliable" => assert!(rows.iter().all(|(ours, theirs)| doubt(ours) < doubt(theirs)), "{statement}"),
            "less-reliable" => assert!(rows.iter().all(|(ours, theirs)| doubt(ours) > doubt(theirs)), "{statement}"),
            _ => assert!(
                kind == "missing" && rows.iter().all(|(ours, theirs)| ours[key].is_null() && theirs[key].is_null()),
                "{statement}"
            ),
        }
    }
}

#[test]
fn compare_states_its_ranks() {
    for_seeds(60, "wins no-winner only-choice tie-break lower higher same overlap more-reliable", |random, seen| {
        let race = if random.random_bool(0.7) { Race::new().by_proved_epsilon() } else { Race::new() };
        let (study, race) = match random.random_range(0..4) {
            0 => (study(random, 3), race.vary("hmax", &["sqrt(t)", "t^(1/3)", "sqrt(t + 1)"])),
            1 => (study(random, 2), race.vary("delta", &["rho", "1.0000001 * rho", "rho / 9"])),
            2 => (study(random, 3), race.vary("K", &["2", "3"])),
            _ => {
                let (study, count) = (study(random, 1), random.random_range(5..40));
                let grid = |name, shift: f64| {
                    let point = |i| vec![(f64::from(i) + shift) / f64::from(count); study.instances()[0].dimension()];
                    SolverPoints::new(name, &study.instances()[0], &[], (0..count).map(point)).unwrap()
                };
                (study.clone(), race.with_points(grid("grid", 0.5)).with_points(grid("shifted", 0.500001)))
            }
        };
        let found = document(race.run(&study, Resource::Evaluations, &options(random)).unwrap().answer(), seen);
        let label = |title: &str| {
            members(&found["choices"]).find(|of| of["title"] == title).map_or(title, |of| text(&of["label"])).to_owned()
        };
        let solvers = members(&found["rows"]).filter(|row| row["t"].is_null()).map(|row| &row["choice"]);
        let titles: Vec<_> = members(&found["choices"])
            .map(|of| &of["title"])
            .chain(solvers)
            .map(|title| text(title).to_owned())
            .collect();
        assert_ranking(&found, &titles, |title| {
            members(&found["rows"]).filter(|row| row["choice"] == label(title)).collect()
        });
        assert!(
            found["ranked_at"].is_null() || members(&found["rows"]).all(|row| row["evaluations"] == found["ranked_at"])
        );
        for row in members(&found["rows"]).filter(|row| row["is_proved"] == true && row["promised_epsilon"].is_string())
        {
            assert!(is_at_most(&ends(&row["epsilon_enclosure"])[0], &number(&row["promised_epsilon"])), "{row}");
        }
    });
}

#[test]
fn tune_states_its_ranks() {
    for_seeds(4, "ranks lower", |random, seen| {
        let study = study(random, 2).with("budget", "15").unwrap().with("iterations", "20").unwrap();
        let found = document(mosoo::tune(&study, &options(random)).unwrap().answer(), seen);
        let titles: Vec<_> = members(&found["choices"]).map(|of| format!("hmax = {}", text(&of["hmax"]))).collect();
        assert_ranking(&found, &titles, |title| {
            members(&found["rows"]).filter(|row| row["hmax"] == title["hmax = ".len()..]).collect()
        });
        let statement = find(&found["statements"], &[("kind", "ranks")]);
        let choice = find(&found["choices"], &[("hmax", study.algorithm().hmax())]);
        assert!(
            text(&statement["text"]).ends_with(&format!(" {} in practice.", choice["practice_rank"])),
            "{statement}"
        );
    });
}

#[test]
fn bound_states_the_best_of_its_rows() {
    for_seeds(24, "bound target cost no-bound", |random, seen| {
        let study = study(random, 3).with("on_failure", pick(random, &["stop", "retry"])).unwrap();
        let mut times = [(); 3].map(|()| mosoo::BigInt::from(random.random_range(1..200)));
        times.sort();
        let target = crate::common::real("0.1");
        let found = document(mosoo::bound(&study, &times, Some(&target)).unwrap().answer(), seen);
        let rows_by = |best: &Value| -> Vec<&Value> {
            let is_earlier = |row: &&Value| {
                row["instance"] == best["instance"] && is_at_most(&number(&row["t"]), &number(&best["t"]))
            };
            members(&found["rows"])
                .filter(is_earlier)
                .filter(|row| times.contains(&text(&row["t"]).parse().unwrap()))
                .collect()
        };
        for best in members(&found["best"]).filter(|best| best["question"] == "t") {
            for row in rows_by(best).into_iter().filter(|row| row["guarantee"] == "proved") {
                assert_eq!(best["guarantee"], "proved");
                assert!(
                    row["epsilon"].is_null()
                        || is_at_most(
                            &number(&best["epsilon"]),
                            &(number(&row["epsilon"]) * crate::common::real("1.000000000001"))
                        ),
                    "{best} {row}"
                );
            }
            assert!(best["epsilon"].is_null() || is_at_most(&number(&best["loss"]), &number(&best["epsilon"])));
        }
        for statement in members(&found["statements"]).filter(|statement| statement["guarantee"].is_string()) {
            let is_target = statement["kind"] == "target";
            let is_meant = |best: &&Value| {
                on(statement).contains(text(&best["instance"]))
                    && if is_target {
                        best["question"] == "target"
                    } else {
                        best["question"] == "t" && best["t"] == statement["scope"]["iterations"]
                    }
            };
            let said =
                &printed(statement, "≤ ", if text(&statement["text"]).starts_with("On ") { "\n" } else { " on " })[0];
            assert!(members(&found["best"]).any(|best| is_meant(&best)));
            for best in members(&found["best"]).filter(is_meant) {
                assert_eq!(
                    [&best["guarantee"], &best["assumed"]],
                    [&statement["guarantee"], &statement["scope"]["assumed"]]
                );
                assert!(
                    is_at_most(&number(&best[if statement["measure"] == "ε" { "epsilon" } else { "loss" }]), said),
                    "{best} {statement}"
                );
                assert!(!is_target || is_at_most(&number(&best["t"]), &number(&statement["t"])));
            }
            assert!(statement["guarantee"] == "proved" || !text(&statement["text"]).contains("proved"));
        }
    });
}

#[test]
fn audit_and_run_state_their_tables() {
    for_seeds(16, "admissible not-admissible fails certificate target", |random, seen| {
        let study = study(random, 3).with("delta", pick(random, &["rho", "rho / 2", "3 * rho"])).unwrap();
        let found = document(mosoo::audit(&study, 6).unwrap().answer(), seen);
        let failing = |name: &str| {
            members(&found["checks"])
                .filter(|check| check["instance"] == name && check["needed"] == true && check["verdict"] == "violated")
                .cloned()
                .collect::<Vec<_>>()
        };
        for statement in members(&found["statements"]) {
            assert!(
                on(statement).into_iter().all(|name| match text(&statement["kind"]) {
                    "admissible" => !failing(name).iter().any(|check| check["hypothesis"] == "A2"
                        && ["proved", "coverage", "front"].contains(&text(&check["model"]))),
                    "not-admissible" => failing(name)
                        .iter()
                        .any(|check| members(&statement["failed_hypotheses"]).any(|of| *of == check["hypothesis"])),
                    "fails" => members(&statement["failed_hypotheses"])
                        .all(|of| failing(name).iter().any(|check| check["hypothesis"] == *of)),
                    _ => true,
                }),
                "{statement}"
            );
        }
        let options = options(random).with_until_epsilon(crate::common::real("0.05")).unwrap();
        let found = document(mosoo::run(&study, &options).unwrap().answer(), seen);
        for statement in members(&found["statements"]) {
            for run in members(&found["instances"]).filter(|run| on(statement).contains(text(&run["name"]))) {
                match text(&statement["kind"]) {
                    "certificate" => {
                        assert!(is_at_most(&number(&run["certificate"]), &printed(statement, "at most ", " on ")[0]))
                    }
                    "target" => assert!(
                        text(&statement["text"]).contains(&format!("is {} on", text(&run["target"]).replace('-', " ")))
                    ),
                    _ => {
                        let ([least, most], count) = (ends(&statement["points"]), members(&run["front"]).len().into());
                        assert!(is_at_most(&least, &count) && is_at_most(&count, &most));
                    }
                }
            }
        }
    });
}

#[test]
fn worst_case_and_falsify_state_their_verdicts() {
    for_seeds(10, "proved refuted found not-found", |random, seen| {
        let (model, hmax) = (pick(random, &["stated", "printed"]), pick(random, &["sqrt(t)", "t^(1/3)", "t^(1/4)"]));
        let (model, algorithm) =
            (mosoo::Model::load(model).unwrap(), mosoo::Algorithm::default().with_hmax(hmax).unwrap());
        let found =
            document(mosoo::worst_case_against(&algorithm, &model, random.random_range(5..60)).unwrap().answer(), seen);
        assert!(text(&found["statements"][0]["text"]).to_lowercase().starts_with(text(&found["verdict"])), "{found}");
        assert_eq!(found["refutes_paper"], super::sentences(&found).contains("refutes the paper's"));
        let pins = [("hmax", hmax), ("n", "1"), ("optima", "0"), ("alpha", "1"), ("K", "3"), ("iterations", "30")];
        let pins = pins.iter().fold(mosoo::Pins::default(), |pins, (key, value)| pins.with(key, value).unwrap());
        let tried = document(mosoo::falsify(&model, &pins, 2, &Options::default()).unwrap().answer(), seen);
        assert_eq!(tried["blame"] == "theorem", super::sentences(&tried).contains("theorem is wrong"));
        for found in [found, tried].iter().filter(|found| found["violation"].is_object()) {
            let statement = find(&found["statements"], &[("kind", "violated")]);
            assert!(["t", "value", "bound"].iter().all(|key| statement[key] == found["violation"][key]), "{found}");
        }
    });
}

#[test]
fn indicator_and_psi_state_the_range_of_their_sets() {
    let desk = Desk::new();
    for seed in 0..6 {
        let mut random = Random::seed_from_u64(seed);
        let mut point = || format!("{} {}\n", random.random_range(0..4), random.random_range(0..4));
        desk.write("sets.txt", [(); 3].map(|()| point() + &point()).join("\n"));
        for (line, key) in [
            ("psi sets.txt --sets split", "psi"),
            ("indicator sets.txt --sets split --problem schaffer --tolerance 0.5", "epsilon_enclosure"),
        ] {
            let found = desk.json(&line.split(' ').collect::<Vec<_>>());
            let values: Vec<_> = members(&found["sets"]).map(|set| ends(&set[key]).map(|end| end.to_f64())).collect();
            let said: Vec<f64> = printed(&found["statements"][0], " is ", "\n").iter().map(Real::to_f64).collect();
            let least = values.iter().map(|[lo, _]| *lo).fold(f64::INFINITY, f64::min);
            let most = values.iter().map(|[_, hi]| *hi).fold(f64::NEG_INFINITY, f64::max);
            assert!(
                (said[0] - least).abs() <= 0.02 * least.abs()
                    && (said[said.len() - 1] - most).abs() <= 0.02 * most.abs(),
                "{found}"
            );
            for statement in members(&found["statements"]).filter(|statement| statement["set"].is_u64()) {
                let [lo, hi] = values[statement["set"].as_u64().unwrap() as usize - 1];
                let beaten = values
                    .iter()
                    .filter(|other| if statement["kind"] == "least" { hi < other[0] } else { lo > other[1] });
                assert_eq!(beaten.count(), 2, "{found}");
            }
        }
    }
}
