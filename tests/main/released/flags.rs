//! Every released flag and alias, with the words that it takes and its default.

use crate::common::Desk;

const OUTPUT: &str = "--json --digits=5 --seed=1 --out=o";
const FORMAT: &str = "--format=svg,png,pdf,tex";
const SEARCH: &str = "--hmax=t --K=2 --k=2 --budget=9 --iterations=9 --start=root --start=shallowest --ties=first \
                      --ties=all --select=nd --select=min --split=one --split=all";
const MODEL: &str = "--model=stated --delta=rho --C=2 --c=2 --d=0 --s=1 --beta=1 --omega=rho";
const INSTANCE: &str = "--instance=a,b";
const LOG: &str = "--resume --overwrite";
const FRONT: &str = "--columns=a,2-3 --maximize --maximize=a --maximise=1 --set-column=a --sets=split --sets=join \
                     --decimal-mark=point --decimal-mark=comma --numbered-header=yes --numbered-header=no";

const VALIDATE: &str = "--reference=enclosed --reference=sampled --tolerance=1e-3 --samples=9 --strict --allow-command";
const COMPARE: &str = "--by=evaluations --by=iterations --x=iterations --strict";

/// A command, its flags, and the defaults of its own arguments.
type Command = (&'static str, &'static [&'static str], &'static str);

const AT_D1EDFF9: [Command; 10] = [
    (
        "validate",
        &[VALIDATE, OUTPUT, FORMAT, SEARCH, MODEL, INSTANCE, LOG],
        "[STUDY]=paper --reference=enclosed --tolerance=1e-6 --samples=1000000",
    ),
    ("bound", &["--t=1,1e30 --target=1e-9 --latex", OUTPUT, SEARCH, MODEL, INSTANCE], "[STUDY]=algorithm1 --t=1000"),
    ("audit", &["--depth=9 --strict", OUTPUT, SEARCH, MODEL, INSTANCE], "[STUDY]=paper --depth=100"),
    ("compare", &[COMPARE, OUTPUT, FORMAT, SEARCH, MODEL, INSTANCE], "[STUDY]=algorithm1 --by=evaluations"),
    ("falsify", &["--trials=9 --strict --n=1 --optima=0,1 --alpha=1,2", OUTPUT, SEARCH, MODEL], "--trials=100000"),
    ("run", &["--until-epsilon=0.1 --omega=rho", OUTPUT, FORMAT, SEARCH, INSTANCE, LOG], ""),
    ("indicator", &["--reference=r --reference-columns=1,2", OUTPUT, FRONT], ""),
    ("psi", &[OUTPUT, FRONT], ""),
    ("init", &["--out=o --json"], ""),
    ("lesson", &["--trace", OUTPUT, FORMAT], ""),
];

const METHOD: &str = "--method=mo-soo --method=soo --method=optimistic";
const PROBLEM: &str = "--problem=zdt1 --n=3 --m=2";
const NORMALIZE: &str = "--normalize --normalise";
const TUNE: &str = "--K=2 --k=2 --budget=9 --iterations=9 --start=root --ties=all --select=min --split=all";

const ADDED_IN_B64BE43: [Command; 9] = [
    ("validate", &["--by=evaluations --by=iterations", METHOD, PROBLEM], "--by=iterations"),
    ("bound", &["--evaluations=1e4,1e6", METHOD, PROBLEM], ""),
    ("audit", &[METHOD, PROBLEM], ""),
    ("compare", &[METHOD, PROBLEM], ""),
    ("tune", &[TUNE, METHOD, PROBLEM, OUTPUT, FORMAT, INSTANCE], "[STUDY]=algorithm1"),
    ("falsify", &["--coq=found.v", METHOD], ""),
    ("run", &[METHOD, PROBLEM], ""),
    ("indicator", &[NORMALIZE], ""),
    ("psi", &["--reference=r --reference-columns=1,2", NORMALIZE], ""),
];

const EVERY_SEARCH: &str = "--on-failure=stop --on-failure=retry --details";
const WORST_CASE: &str = "--hmax=t --K=3 --k=3 --t=9 --C=2 --c=2 --d=0 --delta=rho --model=stated --strict";

const ADDED_IN_6A73754: [Command; 11] = [
    ("validate", &[EVERY_SEARCH, "--bare"], ""),
    ("bound", &[EVERY_SEARCH], ""),
    ("audit", &[EVERY_SEARCH], ""),
    ("compare", &[EVERY_SEARCH, "--points=a=x.csv --bare"], ""),
    ("tune", &[EVERY_SEARCH, "--hmax=t --model=sharp --bare"], ""),
    ("falsify", &[EVERY_SEARCH], ""),
    ("worst-case", &[WORST_CASE, OUTPUT, FORMAT, "--details --bare"], "--hmax=sqrt(t) --K=3 --t=1e6"),
    ("run", &[EVERY_SEARCH, "--bare"], ""),
    ("indicator", &["--study=s --instance=a --tolerance=1e-3 --details", PROBLEM], "--tolerance=1e-6"),
    ("psi", &["--details"], ""),
    ("lesson", &["--details --bare"], ""),
];

fn commands() -> impl Iterator<Item = Command> {
    AT_D1EDFF9.into_iter().chain(ADDED_IN_B64BE43).chain(ADDED_IN_6A73754)
}

/// Arguments are read from the left, so one that is refused is refused before `--help` is reached.
#[test]
fn every_flag_is_accepted() {
    let desk = Desk::new();
    for (command, groups, _) in commands() {
        for flag in groups.iter().flat_map(|group| group.split(' ')) {
            desk.run(0, &[command, flag, "--help"]);
        }
        desk.run(2, &[command, "--json=word", "--help"]);
        desk.run(2, &[command, "--no-such-flag", "--help"]);
    }
    for flag in ["-h", "--help", "help", "-V", "--version"] {
        assert!(desk.run(0, &[flag]).0.contains("mosoo"));
    }
}

#[test]
fn every_default_is_kept() {
    for (command, groups, own) in commands() {
        let help = Desk::new().run(0, &[command, "-h"]).0;
        let shared = [(OUTPUT, "--digits=12"), (OUTPUT, "--seed=0"), (FORMAT, "--format=svg")];
        let shared = shared.iter().filter(|(group, _)| groups.contains(group)).map(|(_, default)| *default);
        for (argument, default) in own.split_whitespace().chain(shared).map(|pair| pair.split_once('=').unwrap()) {
            let from_argument = help.split_once(&format!("  {argument} ")).expect(argument).1;
            let mut words = from_argument.split_whitespace().skip_while(|word| *word != "[default:");
            let mut found = words.nth(1).expect(argument).trim_end_matches([']', ',']);
            // The study has two names.
            if found == "algorithm3" {
                found = "algorithm1";
            }
            assert_eq!(found, default, "{command} {argument}");
        }
    }
}

#[test]
fn the_exit_status_tells_a_violation_from_an_error() {
    let desk = Desk::new();
    let violated = ["validate", "--instance=a", "--model=stated", "--delta=rho/99", "--budget=30", "--samples=0"];
    desk.run(0, &violated);
    desk.run(1, &[&violated[..], &["--strict"]].concat());
    desk.run(2, &["validate", "no-such-study"]);
    for file in ["stated.svg", "a.csv", "summary.json", "report.html"] {
        assert!(desk.path("figures/paper").join(file).exists(), "{file}");
    }
}

#[test]
fn files_are_written_where_they_were() {
    let cases = [
        ("tune --instance=b --budget=9 --iterations=9", "figures/algorithm3/tune", "tune.svg tune.json"),
        (
            "compare algorithm3 --instance=b --budget=9 --hmax=t --hmax=2",
            "figures/algorithm3/compare",
            "compare.svg compare.json report.html",
        ),
        (
            "validate algorithm3 --instance=b --budget=9 --samples=0 --by=evaluations",
            "figures/algorithm3",
            "front.svg b.csv summary.json report.html",
        ),
        ("run --problem=zdt1 --n=2 --budget=9", "figures/zdt1", "zdt1.front.csv zdt1.front.txt"),
    ];
    let desk = Desk::new();
    for (arguments, folder, files) in cases {
        desk.run(0, &arguments.split(' ').collect::<Vec<_>>());
        for file in files.split(' ') {
            assert!(desk.path(folder).join(file).exists(), "{folder}/{file}");
        }
    }
}
