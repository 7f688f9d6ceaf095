//! `indicator` and `psi`, run as a user runs them.

use std::io::Write;
use std::process::{Command, Stdio};

use serde_json::{Value, json};

struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

/// Runs the command among the sample fronts, with `input` as its standard input.
fn run(arguments: &str, input: &str) -> Outcome {
    let mut child = Command::new(env!("CARGO_BIN_EXE_mosoo"))
        .args(arguments.split(' '))
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/fronts"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// The `sets` of the JSON output.
fn sets(arguments: &str, input: &str) -> Value {
    let outcome = run(&format!("{arguments} --json"), input);
    assert_eq!(outcome.status, Some(0), "{arguments}: {}", outcome.stderr);
    let document: Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert_eq!(document["format"], 1);
    document["sets"].clone()
}

fn assert_refused(arguments: &str, input: &str, parts: &[&str]) {
    let Outcome { status, stdout, stderr } = run(arguments, input);
    assert_eq!((status, stdout.as_str()), (Some(2), ""), "{arguments}: {stderr}");
    assert!(parts.iter().all(|part| stderr.contains(part)), "{arguments}: {stderr}");
}

#[test]
fn every_layout_gives_the_same_figures() {
    let files = "coco.adat duplicates.pf excel-de.csv excel-unicode.txt headerless.csv jmetal.pf moea-framework.set \
                 nsga2.out optuna.csv pandas.csv plain.txt plain.txt.gz plain.txt.xz points.json points.npy \
                 r-write-csv.csv r-write-table.csv spaces.tsv";
    for file in files.split(' ') {
        let points = if file == "duplicates.pf" { 6 } else { 5 };
        let found = sets(&format!("indicator {file} --reference reference.txt"), "");
        assert_eq!(found, json!([{"points": points, "nondominated": 4, "epsilon": "0.2375"}]), "{file}");
        assert_eq!(sets(&format!("psi {file}"), ""), json!([{"points": points, "nondominated": 4, "psi": "0.45"}]));
        let warnings = run(&format!("psi {file}"), "").stderr;
        match file {
            "optuna.csv" => assert!(warnings.contains("optuna.csv:7: skipped")),
            "nsga2.out" => assert!(warnings.contains("nsga2.out:8: skipped")),
            _ => assert_eq!(warnings, ""),
        }
    }
    assert_eq!(sets("psi reference.txt", "")[0]["psi"], "0.5");
}

#[test]
fn long_decimals_count_as_typed() {
    // 0.2999999999999999889 − 0.0625
    let arguments = "indicator numpy.txt --reference reference.txt";
    assert_eq!(sets(arguments, "")[0]["epsilon"], "0.237500000000");
    assert_eq!(sets(&format!("{arguments} --digits 30"), "")[0]["epsilon"], "0.2374999999999999889");
    let close = "1 1.00000000000000000002\n1.00000000000000000002 1\n1.00000000000000000001 1.00000000000000000001\n";
    assert_eq!(sets("psi -", close), json!([{"points": 3, "nondominated": 3, "psi": "1e-20"}]));
}

#[test]
fn a_file_may_hold_several_sets() {
    for file in ["sets-blank.txt", "sets-comment.txt"] {
        let arguments = format!("indicator {file} --reference reference.txt");
        let expected = json!([
            {"points": 5, "nondominated": 4, "epsilon": "0.2375"},
            {"points": 3, "nondominated": 3, "epsilon": "0.25"},
        ]);
        let mut found = sets(&arguments, "");
        let names = [0, 1].map(|set| found[set].as_object_mut().unwrap().remove("name"));
        assert_eq!((found, names[0].is_some()), (expected, file == "sets-comment.txt"));
        assert_eq!(sets(&format!("{arguments} --sets join"), "")[0]["points"], 8);
    }
    // The point (0.9, 0.1) of the reference's second set gives the 0.1.
    assert_eq!(sets("indicator plain.txt --reference sets-blank.txt", "")[0]["epsilon"], "0.1");
    let found = sets("indicator - --reference reference.txt --set-column run", "a,b,run\n0,0,x\n2,2,y\n1,1,x\n");
    assert_eq!([&found[0]["epsilon"], &found[1]["epsilon"]], ["0", "2"]);
}

#[test]
fn sets_of_several_columns_keep_their_names() {
    for flags in ["--set-column algorithm,run", "--set-column algorithm --set-column 2"] {
        let found = sets(&format!("psi runs.csv {flags}"), "");
        assert_eq!([0, 1, 2].map(|set| &found[set]["name"]), ["slow, 1", "slow, 2", "fast, 1"]);
    }
}

#[test]
fn objectives_can_be_normalised_by_the_reference() {
    // The last point is dominated, so the nadir point is (2, 1000).
    let (reference, front) = ("0 1000\n1 400\n2 0\n3 5000\n", "runs.csv --columns cost,mass --normalize");
    assert_eq!(sets(&format!("indicator {front} --reference -"), reference)[0]["epsilon"], "0");
    assert_eq!(
        sets("indicator - --reference runs.csv --reference-columns 3-4 --normalize", "0.5 900\n")[0]["epsilon"],
        "0.9"
    );
    // The extremes (0, 1000) and (1, 0) miss (0.35, 500) by 0.5 and 0.65, or with half the scale of cost by 0.325.
    assert_eq!(sets(&format!("psi {front}"), "")[0]["psi"], "0.5");
    assert_eq!(sets(&format!("psi {front} --reference -"), reference)[0]["psi"], "0.325");
    let document: Value =
        serde_json::from_str(&run("psi - --normalize --maximize=2 --json", "1 2\n3 8\n").stdout).unwrap();
    assert_eq!(document["normalized"], json!({"ideal": ["1", "8"], "nadir": ["3", "2"]}));
    assert_refused("psi - --normalize", "1 2\n", &["objective 1 has no range", "--normalize"]);
    assert_refused("psi plain.txt --reference reference.txt", "", &["--normalize"]);
}

#[test]
fn the_answer_comes_first_and_is_short() {
    let many: String = (1..=100).map(|set| format!("0 {set}\n{set} 0\n0.5 0.5\n\n")).collect();
    let (short, long) = (run("psi -", &many).stdout, run("psi - --details", &many).stdout);
    let opening = "Ψ is 0.5 at the least and 99.5 at the most. Set 1 has the least. Set 100 has the most.";
    assert!(short.replace("\n  ", " ").contains(opening), "{short}");
    assert!(short.lines().count() <= 40 && short.contains("--details") && long.lines().count() > 100);
}

#[test]
fn warnings_name_flags() {
    assert!(run("psi -", "1,2\n\n3,4\n").stderr.contains("--sets split"));
    assert!(run("psi -", "0,1\n0.5,0.5\n").stderr.contains("--numbered-header yes"));
}

#[test]
fn objectives_can_be_maximised() {
    for flag in ["--maximize", "--maximize=1,2", "--maximize 1-2"] {
        let found = sets(&format!("indicator {flag} maximised.txt --reference maximised-reference.txt"), "");
        assert_eq!(found, json!([{"points": 5, "nondominated": 4, "epsilon": "0.2375"}]), "{flag}");
        assert_eq!(sets(&format!("psi maximised.txt {flag}"), "")[0]["psi"], "0.45");
    }
    // Against (0, 1), which is the best reference point once the second objective is maximised.
    let found = sets("indicator - --reference reference.txt --maximize yield", "cost,yield\n0.1,0.7\n0.2,0.6\n");
    assert_eq!(found, json!([{"points": 2, "nondominated": 1, "epsilon": "0.3"}]));
}

#[test]
fn columns_apply_to_a_reference_that_has_them() {
    for (arguments, epsilon) in [
        ("optuna.csv --reference reference.txt --columns values_0,values_1", "0.2375"),
        ("coco.adat --reference reference.txt --columns 2,3", "0.2375"),
        ("plain.txt --reference reference.txt --columns 2,1", "0.2375"),
        ("plain.txt --reference reference.txt --columns 2,1 --reference-columns 1,2", "0.2"),
        ("coco.adat --reference coco.adat --columns 3-5", "0"),
    ] {
        assert_eq!(sets(&format!("indicator {arguments}"), "")[0]["epsilon"], epsilon, "{arguments}");
    }
}

#[test]
fn bad_input_is_refused_with_its_cause_and_place() {
    assert_refused("psi bad-empty.txt", "", &["bad-empty.txt:1", "no points"]);
    assert_refused("psi bad-nan.txt", "", &["bad-nan.txt:2", "`nan` is not a finite number"]);
    assert_refused("indicator plain.txt --reference bad-ragged.txt", "", &["bad-ragged.txt:2", "expected 2 columns"]);
    assert_refused("psi absent.txt", "", &["cannot read absent.txt"]);
    assert_refused("psi", "", &["FILE"]);
    assert_refused("psi pandas.csv --columns f1,f3", "", &["unknown column `f3`", "did you mean"]);
    assert_refused("psi plain.txt --maximize 3", "", &["no objective 3"]);
    assert_refused("indicator plain.txt --reference pandas.csv --columns 1,2", "", &["--reference-columns"]);
    assert_refused("indicator - --reference -", "", &["standard input"]);
    assert_refused("indicator - --reference reference.txt", "1 2 3\n", &["3 in standard input, 2 in reference.txt"]);
    assert_refused("indicator - --reference excel-de.csv", "Größe,Kosten\n1,2\n", &["different orders"]);
    assert_refused("indicator plain.txt --reference -", "id,a,b\n1,2,3\n", &["ambiguous", "--reference-columns"]);
}
