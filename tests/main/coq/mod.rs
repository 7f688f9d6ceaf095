//! `mosoo falsify --coq`, and the link to the Coq definition. The ignored tests need `coqc` and `make`.

mod link;

use std::path::Path;
use std::process::{Command, Output};

use crate::common::{Desk, project};

#[track_caller]
fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn coqc(desk: &Desk, proofs: &Path, file: &str) -> Output {
    let mut command = Command::new("coqc");
    command.args(["-q", "-noglob", "-Q"]).arg(proofs).args(["Mosoo", file]).current_dir(desk.path(""));
    command.output().expect("this test needs coqc")
}

/// What `falsify --coq` prints on standard error, and the file if it writes one.
fn falsify(desk: &Desk, flags: &str) -> (String, Option<String>) {
    let _ = std::fs::remove_file(desk.path("found.v"));
    let arguments: Vec<_> = ["falsify", "--coq", "found.v"].into_iter().chain(flags.split(' ')).collect();
    (desk.run(0, &arguments).1, std::fs::read_to_string(desk.path("found.v")).ok())
}

#[test]
#[ignore = "needs coqc"]
fn coq_accepts_what_falsify_writes_and_not_a_changed_copy() {
    let (desk, proofs) = (Desk::new(), project("proofs"));
    printed(Command::new("make").arg("-C").arg(&proofs).arg("Refute.vo").output().expect("this test needs make"));
    for (flags, theorems) in [
        ("--model stated", 1),
        ("--model stated --trials 20 --K 7 --hmax t^(1/4) --n 1 --optima 1,1 --alpha 1 --ties all", 2),
        ("--model stated --trials 20 --K 8 --hmax t^(1/4) --n 1 --optima 0,0.0001,0.0003 --alpha 1 --C 2.01", 2),
    ] {
        let (warning, text) = falsify(&desk, flags);
        let text = text.unwrap_or_else(|| panic!("{flags}: {warning}"));
        assert_eq!(printed(coqc(&desk, &proofs, "found.v")), "Closed under the global context\n".repeat(theorems));
        let changed = text.replace("case_hmax := fun t => ", "case_hmax := fun t => 3 + ");
        assert!(!coqc(&desk, &proofs, desk.file("changed.v", &changed)).status.success(), "{changed}");
    }
}

#[test]
fn falsify_writes_a_coq_file_or_says_why_not() {
    let desk = Desk::new();
    let pinned = |flags| falsify(&desk, &format!("--trials 20 --K 3 --hmax t^(1/4) --n 1 --optima 0,0 {flags}"));
    let text = pinned("--model stated --alpha 1").1.unwrap();
    assert!(text.contains("if t <? 16 then 1 else 2;") && text.contains("fails theorem_1 counterexample 16 16."));
    for (flags, reason) in [
        ("--model stated --alpha 0.5", "n = 1 and alpha = 1"),
        ("--model stated --alpha 1 --delta 1.01*rho --s 0.9", "δ = ρ and d = 0"),
        ("--model stated --alpha 1 --C sqrt(3)", "a rational C"),
        ("--model proved", "no counterexample was found"),
    ] {
        let (warning, text) = pinned(flags);
        assert!(text.is_none() && warning.contains("found.v was not written") && warning.contains(reason), "{warning}");
    }
    let (_, error) = desk.run(2, &["falsify", "--model", "stated", "--coq", "a-b.v"]);
    assert!(error.contains("--coq counterexample.v"), "{error}");
}
