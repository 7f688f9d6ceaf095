//! `mosoo validate` as a user meets it.

use crate::common::{Desk, find, project, rows};

const STUDY: &str =
    "[algorithm]\nK = 3\nbudget = 99\n\n[[instance]]\nname = \"x\"\nn = 2\noptima = [0.21, 0.81]\nalpha = [1.2, 0.9]\n";

fn files(desk: &Desk, folder: &str) -> Vec<(std::ffi::OsString, Vec<u8>)> {
    let entries = std::fs::read_dir(desk.path(folder)).unwrap().map(Result::unwrap);
    let mut files: Vec<_> = entries.map(|entry| (entry.file_name(), std::fs::read(entry.path()).unwrap())).collect();
    files.sort();
    files
}

#[test]
fn the_paper_study_fits_a_screen_and_gives_the_same_files_on_any_number_of_threads() {
    let desk = Desk::new();
    let table = desk.run(0, &["validate"]).0;
    assert!(table.lines().count() <= 40 && table.lines().all(|line| line.chars().count() <= 100), "{table}");
    assert!(table.contains("finding, not a failure") && table.contains("t=163"));
    for threads in ["1", "5"] {
        assert!(
            desk.command(&["validate", "--out", threads])
                .env("RAYON_NUM_THREADS", threads)
                .output()
                .unwrap()
                .status
                .success()
        );
        assert!(files(&desk, threads) == files(&desk, "figures/paper"));
    }
    for model in ["published", "printed", "stated", "proved", "coverage", "front"] {
        let path = format!("figures/paper/{model}.svg");
        let is_current = std::fs::read_to_string(project(&path)).is_ok_and(|committed| committed == desk.read(&path));
        assert!(is_current, "{path} is out of date: `cargo run -- validate` writes it again");
    }
    // Figures quoted from the authors' table for b, whose `iter` is t + 1.
    let trace = desk.read("figures/paper/b.csv");
    let row = &rows(&trace)[58];
    for (column, printed) in [
        ("loss_2", 0.000042),
        ("published_loss_1", 0.000043),
        ("published_loss_2", 0.000529),
        ("published_epsilon", 0.302373),
    ] {
        assert!((row[column].parse::<f64>().unwrap() - printed).abs() < 3e-6, "{column}");
    }
}

#[test]
fn strict_fails_only_on_a_failed_claim() {
    let desk = Desk::new();
    desk.run(1, &["validate", "counterexample-theorem1", "--strict"]);
    desk.run(0, &["validate", "algorithm1", "--instance", "b", "--budget", "500", "--strict"]);
    desk.run(0, &["validate", "algorithm1", "--instance=b", "--budget=50", "--model=proved", "--format=png,pdf"]);
    assert!(std::fs::read(desk.path("figures/algorithm1/proved.png")).unwrap().starts_with(b"\x89PNG"));
    assert!(std::fs::read(desk.path("figures/algorithm1/proved.pdf")).unwrap().starts_with(b"%PDF"));
}

#[test]
fn a_bad_study_is_pointed_at() {
    let desk = Desk::new();
    let twice = format!("{STUDY}{}", &STUDY[STUDY.find("[[").unwrap()..].replace("\"x\"", "\"X\""));
    for (text, expected) in [
        (STUDY.replace("budget", "buget"), "s.toml:3:1|did you mean `budget`"),
        (STUDY.replace("K = 3", "start = 'rot'"), "s.toml:2:9|did you mean `root`"),
        (STUDY.replace("K = 3", "hmax = 'sqr(t)'"), "s.toml:2:9|did you mean `sqrt`"),
        (STUDY.replace("K = 3", "hmax = '1 - t'"), "t = 2|negative"),
        (STUDY.replace("K = 3", "hmax = '9^9^9^9'"), "too large"),
        (STUDY.replace("K = 3", &format!("hmax = '{}t{}'", "(".repeat(10_000), ")".repeat(10_000))), "limit"),
        (STUDY.replace("K = 3", &format!("K = {}", "[".repeat(10_000))), "not valid TOML"),
        (STUDY.replace("K = 3", "K = 1"), "s.toml:2:5|at least 2"),
        (STUDY.replace("K = 3", "K = 2.5"), "whole number"),
        (STUDY.replace("99", "1e15"), "s.toml:3:10|limit of 10000000"),
        (STUDY.replace("n = 2", "n = 1000000000000"), "limit of 1000"),
        (STUDY.replace("0.9]", "0]"), "s.toml:9:15|must be positive"),
        (STUDY.replace("0.9]", "nan]"), "not a number"),
        (STUDY.replace("0.81", "1.01"), "s.toml:8:17|outside the unit cube"),
        (STUDY.replace("0.81", "[0.1]"), "1 coordinates, but n is 2"),
        (STUDY.replace(", 0.9", ""), "`alpha` has 1 entries, but there are 2 objectives"),
        (STUDY.replace("\"x\"", "'../x'"), "s.toml:6:8|file name"),
        (STUDY.replace("\"x\"", "'<script>&\"'"), "file name"),
        (STUDY.replace("\"x\"", "'=1+1'"), "file name"),
        (STUDY.replace("\"x\"", "'NUL'"), "file name"),
        (twice, "used twice"),
        (format!("bounds = ['stateed']\n{STUDY}"), "s.toml:1:11|did you mean `stated`"),
        (format!("bounds = ['gone.toml']\n{STUDY}"), "cannot read gone.toml"),
        (format!("format = 2\n{STUDY}"), "reads format 1"),
        (String::new(), "`instance` is missing"),
    ] {
        desk.write("s.toml", &text);
        let message = desk.run(2, &["validate", "s.toml", "--samples", "0"]).1;
        assert!(expected.split('|').all(|part| message.contains(part)), "{message}");
    }
}

#[test]
fn bad_flags_and_models_are_pointed_at() {
    let desk = Desk::new();
    desk.write("file", "");
    desk.write("typo.toml", "rule = 'stated'\ndleta = 'rho'");
    desk.write("depthless.toml", "rule = 'formula'");
    for (arguments, expected) in [
        (&["papr"][..], "did you mean `paper`"),
        (&["--instance", "bb"], "did you mean `b`"),
        (&["--model", "typo.toml"], "did you mean `delta`"),
        (&["--model", "depthless.toml"], "`depth` is missing"),
        (&["--delta", "0"], "not positive"),
        (&["--delta", "1 - h/50"], "delta at h = 50"),
        (&["--delta", "rho; rho; rho"], "3 entries, but there are 2 objectives"),
        (&["--C", "-1"], "C must be positive"),
        (&["--d", "-1"], "d must not be negative"),
        (&["--K", "-3"], "whole number"),
        (&["--budget", "1000000000000000"], "limit"),
        (&["--samples", "1e15"], "limit"),
        (&["--out", "file/below"], "cannot write to file/below"),
    ] {
        let (out, message) = desk.run(2, &[&["validate"], arguments].concat());
        assert!(out.is_empty() && message.contains(expected), "{message}");
    }
}

#[test]
fn a_slow_hmax_ends_with_its_reason() {
    let desk = Desk::new();
    for (study, hmax, stop, iterations) in [
        ("algorithm1", "0", "exhausted", 1),
        ("paper", "2", "exhausted", 3),
        ("algorithm1", "ln(ln(t + 2))", "iteration-limit", 20_000),
        ("paper", "ln(ln(t + 2))", "iteration-limit", 20_002),
    ] {
        let found =
            &desk.json(&["validate", study, "--instance", "a", "--samples", "0", "--hmax", hmax])["instances"][0];
        assert_eq!((&found["stop"], &found["iterations"]), (&stop.into(), &iterations.into()), "{hmax}");
    }
    assert!(desk.run(0, &["validate", "--hmax", "0", "--samples", "0"]).0.contains("leaves nothing to expand"));
    let falling =
        desk.json(&["validate", "algorithm1", "--instance", "b", "--hmax", "max(2, 9 - t)", "--iterations", "20"]);
    assert_eq!(find(&falling["instances"][0]["claims"], &[("model", "proved")])["reason"], "hmax decreases at t = 2");
}

#[test]
fn values_far_below_the_range_of_doubles_are_judged_and_drawn() {
    let desk = Desk::new();
    desk.write("deep.toml", "[algorithm]\nhmax = 't'\nbudget = 2001\n[[instance]]\nname = 'x'\nn = 1\noptima = [0, 0]\nalpha = [1, 2]\n[[instance]]\nname = 'zero'\nn = 1\noptima = [0.5]\nalpha = 1");
    let found = desk.json(&["validate", "deep.toml", "--digits", "6"])["instances"].clone();
    // 1 / (2 · 3^1000), and its square.
    assert_eq!(
        [&found[0]["loss"][0], &found[0]["loss"][1], &found[1]["epsilon"]],
        ["3.78195e-478", "1.43031e-955", "0"]
    );
    let figure = desk.read("figures/deep/proved.svg");
    assert!(!figure.contains("NaN") && figure.contains("data-y-zero"));
}

#[test]
fn files_read_alike_however_they_were_saved() {
    let desk = Desk::new();
    let study = format!("bounds = [\"m.toml\"]\n{STUDY}");
    let results = |study: &[u8], model: &[u8]| {
        desk.write("sub/s.toml", study);
        desk.write("sub/m.toml", model);
        desk.json(&["validate", "sub/s.toml", "--samples", "9"])
    };
    let clean = results(study.as_bytes(), b"rule = 'stated'\ndelta = '2^-alpha * K^(-alpha * floor(h / n))'");
    let pasted = "rule = 'stated'\ndelta = '2^−α × K^(−α · ⌊h/n⌋)'";
    let windows = |text: &str| format!("\u{FEFF}{}", text.replace('\n', "\r\n"));
    let utf16 = |text: &str| windows(text).encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    assert_eq!(results(windows(&study).as_bytes(), windows(pasted).as_bytes()), clean);
    assert_eq!(results(&utf16(&study), &utf16(pasted)), clean);
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::new();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = desk.command(&["bound", "--json"]).stdout(writer).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let output = Desk::new().command(&["bound"]).stdout(full).output().unwrap();
    assert!(output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("No space"));
}
