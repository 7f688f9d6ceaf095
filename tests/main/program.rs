//! Outside programs as objectives. Each is a small shell script.
#![cfg(unix)]

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::common::Desk;

const RUN: [&str; 4] = ["run", "sub/study.toml", "--out", "out"];
const RESUME: [&str; 5] = ["run", "sub/study.toml", "--out", "out", "--resume"];
const HEAD: &str = "[algorithm]\nbudget = 41\n[[instance]]\nname = \"p\"\ndomain = [[0, 1], [0, 2]]\n";

/// Starts a child, notes its process number, and waits for it.
const HANG: &str = "sleep 100 & echo $! >> pids; wait";

/// A study of f = (x1, −x1, x2), whose program does `trouble` at its sixth point if the file `sub/trouble` exists.
fn desk_with(trouble: &str, keys: &str) -> Desk {
    let desk = Desk::new();
    let script = format!(
        "echo $$ >> pids; n=0\nwhile read a b; do\n n=$((n + 1))\n\
         if [ $n = 6 ] && [ -e trouble ]; then rm trouble; {trouble}; fi\n\
         echo $a $b >> calls; echo $a -$a $b\ndone\n"
    );
    std::fs::create_dir(desk.path("sub")).unwrap();
    let study = format!("{HEAD}command = [\"sh\", \"my program; $0\"]\n{keys}");
    for (name, text) in [("my program; $0", script), ("trouble", String::new()), ("study.toml", study)] {
        std::fs::write(desk.path("sub").join(name), text).unwrap();
    }
    desk
}

fn wait_for(what: &str, mut done: impl FnMut() -> bool) {
    assert!(
        (0..3000).any(|_| done() || {
            std::thread::sleep(Duration::from_millis(10));
            false
        }),
        "never {what}"
    );
}

fn is_running(pid: &str) -> bool {
    let state = Command::new("ps").args(["-o", "stat=", "-p", pid]).output().unwrap().stdout;
    state.trim_ascii().first().is_some_and(|&state| state != b'Z')
}

fn assert_nothing_is_left(desk: &Desk) {
    wait_for("ended", || !desk.read("sub/pids").lines().any(is_running));
}

/// Resumes, and checks that the result is that of the same formulas and that each point was evaluated once.
fn assert_resumes(desk: &Desk) -> Value {
    let twin = format!("{HEAD}objectives = [\"x1\", \"-x1\", \"x2\"]\narithmetic = \"double\"");
    std::fs::write(desk.path("twin.toml"), twin).unwrap();
    let found = desk.json(&RESUME);
    let mut expected = desk.json(&["run", "twin.toml"]);
    // A program has no ω, and no known front.
    for key in ["certificate", "omega_certificate", "epsilon"] {
        expected["instances"][0][key] = Value::Null;
    }
    assert_eq!(found["instances"], expected["instances"]);
    let calls = desk.read("sub/calls");
    let distinct: std::collections::HashSet<_> = calls.lines().collect();
    assert_eq!((calls.lines().count(), distinct.len(), desk.read("out/p.log").lines().count()), (41, 41, 42));
    found
}

#[test]
fn a_program_starts_once_and_its_log_is_kept() {
    let desk = desk_with("echo; echo chatter >&2", "");
    assert!(desk.run(0, &RUN).1.contains("chatter"));
    let log = desk.read("out/p.log");
    assert!(desk.run(2, &RUN).1.contains("--resume"));
    assert_resumes(&desk);
    assert_eq!((desk.read("sub/pids").lines().count(), desk.read("out/p.log")), (1, log.clone()));

    let (more, _) = desk.run(0, &[&RESUME[..], &["--budget", "51"]].concat());
    assert!(more.contains("evaluated 10 points, and the log answered for 41"), "{more}");
    desk.run(0, &[&RUN[..], &["--overwrite"]].concat());
    assert_eq!(desk.read("out/p.log"), log);
}

#[test]
fn a_run_that_retries_starts_the_program_again_and_resumes_past_its_failures() {
    for (trouble, starts) in [("exit 3", 2), (HANG, 2), ("echo 1 nan 2; continue", 1), ("echo None; continue", 1)] {
        let desk = desk_with(trouble, "timeout = 2");
        let run = |flags: &[&str]| desk.json(&[flags, &["--on-failure", "retry", "--digits", "17"]].concat());
        let (found, log) = (run(&RUN), desk.read("out/p.log"));
        let spent = found["instances"][0]["evaluations"].as_u64().unwrap() as usize;
        assert_eq!((&found["instances"][0]["failures"], spent, log.lines().count()), (&1.into(), 40, 41), "{trouble}");
        assert_eq!(log.lines().nth(6), Some("0.16666666666666669 0.33333333333333337 NaN"));
        for point in found["instances"][0]["front"].as_array().unwrap() {
            assert_eq!([&point["f"][0], &point["f"][2]], [&point["x"][0], &point["x"][1]]);
        }
        assert_nothing_is_left(&desk);
        assert_eq!((run(&RESUME), desk.read("out/p.log")), (found, log));
        let children = usize::from(trouble == HANG);
        assert_eq!(["sub/calls", "sub/pids"].map(|file| desk.read(file).lines().count()), [39, starts + children]);
        assert!(desk.run(2, &RESUME).1.contains("--on-failure retry"));
    }
    let (desk, retry) = (desk_with("echo step 6", ""), [&RUN[..], &["--on-failure", "retry", "--overwrite"]].concat());
    assert!(desk.run(2, &retry).1.contains("not a list of numbers"));
    desk.write("sub/my program; $0", "echo no licence >&2; exit 4");
    let error = desk.run(2, &retry).1;
    assert!(error.contains("40 of 40 evaluations failed") || error.contains("41 of 41 evaluations failed"), "{error}");
    assert!(error.contains("exit status: 4") && error.contains("with:\n    no licence"), "{error}");
}

#[test]
fn a_cell_in_which_the_program_always_fails_leaves_no_certificate() {
    let desk = desk_with("true", "");
    desk.write("sub/study.toml", desk.read("sub/study.toml").replace(", [0, 2]", ""));
    desk.write(
        "sub/my program; $0",
        "while read a b; do case $a in 0.[0-2]*|0.3[0-3]*) echo nan;; *) echo $a;; esac; done",
    );
    let found = desk.json(&[&RUN[..], &["--on-failure=retry", "--omega=9*rho", "--until-epsilon=2"]].concat());
    let run = &found["instances"][0];
    assert!(run["certificate"].is_null() && run["target"] == "not-shown", "{run}");
    assert!(run["caveat"].as_str().unwrap().contains("cells that failed"), "{run}");
}

#[test]
fn every_failure_names_its_cause_and_point_and_can_be_resumed() {
    for (trouble, cause) in [
        ("exit 3", "ended without an answer (exit status: 3)"),
        ("printf '1 2 3'; kill -9 $$", "ended without an answer (signal: 9"),
        ("sleep 100 & echo $! >> pids; exit 0", "ended without an answer (exit status: 0)"),
        (HANG, "no answer within the time limit of 2 s"),
        ("echo 1 nan 2; read a", "objective 2 is NaN"),
        ("echo 1 2 -inf; read a", "objective 3 is -inf"),
        ("echo 1 2; read a", "got 2 value(s), but the problem has 3"),
        ("echo step 6; read a", "`step 6`: this is not a list of numbers"),
        ("yes | tr -d '\\n'", "past the limit of 65536 bytes"),
    ] {
        let desk = desk_with(&format!("echo the mesh broke >&2; {trouble}"), "timeout = 2");
        let (out, error) = desk.run(2, &RUN);
        for part in [
            "instance p: at x = (0.16666666666666669, 0.33333333333333337): ",
            cause,
            "with:\n    the mesh broke",
            "holds 5 eval",
        ] {
            assert!(out.is_empty() && error.contains(part), "{part}\n{error}");
        }
        assert_nothing_is_left(&desk);
        assert_resumes(&desk);
    }
}

#[test]
fn a_line_too_many_is_noticed() {
    assert!(desk_with("echo 1 2 3", "").run(2, &RUN).1.contains("more than one line for a point"));
}

/// Starts a run with SIGHUP and SIGQUIT set to `action`, whatever the tests inherited, and waits until its program hangs.
#[allow(unsafe_code)]
fn hanging_run(desk: &Desk, action: libc::sighandler_t) -> Child {
    let mut command = desk.command(&RUN);
    // SAFETY: between fork and exec the closure only calls `signal`, which is async-signal-safe.
    unsafe {
        command.pre_exec(move || {
            libc::signal(libc::SIGHUP, action);
            libc::signal(libc::SIGQUIT, action);
            Ok(())
        });
    }
    let job = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    wait_for("hung", || std::fs::read_to_string(desk.path("sub/pids")).is_ok_and(|pids| pids.lines().count() == 2));
    job
}

fn send(signal: &str, job: &Child) {
    assert!(Command::new("kill").args([signal, &job.id().to_string()]).status().unwrap().success());
}

#[test]
fn a_hangup_that_was_ignored_at_the_start_stays_ignored() {
    let desk = desk_with("echo $$ >> pids; until [ -e go ]; do sleep 0.05; done", "");
    let job = hanging_run(&desk, libc::SIG_IGN);
    send("-HUP", &job);
    send("-QUIT", &job);
    desk.write("sub/go", "");
    assert_eq!(job.wait_with_output().unwrap().status.code(), Some(0));
    assert_eq!(desk.read("sub/calls").lines().count(), 41);
}

#[test]
fn time_spent_suspended_does_not_count_towards_the_limit() {
    let desk = desk_with("echo $$ >> pids; until [ -e go ]; do sleep 0.05; done", "timeout = 2");
    let job = hanging_run(&desk, libc::SIG_DFL);
    send("-STOP", &job);
    std::thread::sleep(Duration::from_millis(2200));
    send("-CONT", &job);
    std::thread::sleep(Duration::from_millis(200));
    desk.write("sub/go", "");
    assert_eq!(job.wait_with_output().unwrap().status.code(), Some(0));
    assert_eq!(desk.read("sub/calls").lines().count(), 41);
}

#[test]
fn a_signal_ends_the_program_and_the_run_resumes() {
    // Only Linux can have a program killed along with a parent that had no warning.
    let signals = [("-INT", libc::SIGINT), ("-TERM", libc::SIGTERM), ("-HUP", libc::SIGHUP), ("-QUIT", libc::SIGQUIT)];
    for (signal, number) in signals.into_iter().chain(cfg!(target_os = "linux").then_some(("-KILL", libc::SIGKILL))) {
        let desk = desk_with(if signal == "-KILL" { "echo $$ >> pids; exec sleep 100" } else { HANG }, "");
        let job = hanging_run(&desk, libc::SIG_DFL);
        assert!(desk.run(2, &RESUME).1.contains("another run is writing"));
        send(signal, &job);
        let output = job.wait_with_output().unwrap();
        // A shell leaves its loop only if the command dies by the signal.
        assert_eq!(output.status.signal(), Some(number));
        if signal == "-KILL" {
            let torn = desk.read("out/p.log")
                + "0.16666666666666669 0.33333333333333337 0.16666666666666669 -0.16666666666666669 0.3";
            std::fs::write(desk.path("out/p.log"), torn).unwrap();
        } else {
            assert!(
                String::from_utf8_lossy(&output.stderr)
                    .contains("at x = (0.16666666666666669, 0.33333333333333337): interrupted")
            );
        }
        assert_nothing_is_left(&desk);
        assert_resumes(&desk);
    }
}

#[test]
fn a_log_that_does_not_fit_is_refused_and_left_alone() {
    let desk = desk_with("exit 1", "");
    desk.run(2, &RUN);
    let log = desk.read("out/p.log");
    for (text, cause) in [
        (log.replacen("2.0", "3.0", 1), "the log of another problem"),
        (log.replacen("my program", "other", 1), "the log of another problem"),
        (log.clone() + "0.5 oops\n", "p.log:7: `0.5 oops`"),
        (log.clone() + "0.5 1 2\n", "p.log:7: got 1 value(s)"),
        ("my notes".to_owned(), "is not a log"),
    ] {
        std::fs::write(desk.path("out/p.log"), &text).unwrap();
        let error = desk.run(2, &RESUME).1;
        assert!(error.contains(cause) && desk.read("out/p.log") == text, "{error}");
    }
}

#[test]
fn centres_that_round_to_one_double_are_evaluated_once() {
    let desk = desk_with(":", "");
    desk.run(0, &[&RUN[..], &["--select", "min", "--hmax", "t", "--budget", "1500"]].concat());
    let calls = desk.read("sub/calls");
    let distinct: std::collections::HashSet<_> = calls.lines().collect();
    assert!(distinct.len() == calls.lines().count() && distinct.len() < 1400);
}

#[test]
fn validate_starts_no_program_unasked() {
    let desk = desk_with(":", "objectives = 3");
    assert!(desk.run(2, &["validate", "sub/study.toml"]).1.contains("--allow-command"));
    assert!(!desk.path("sub/pids").exists());
}

#[test]
fn a_program_that_cannot_start_leaves_nothing_in_the_way() {
    let desk = desk_with(":", "");
    let study = desk.read("sub/study.toml");
    std::fs::write(desk.path("sub/study.toml"), study.replace("\"sh\"", "\"./missing\"")).unwrap();
    assert!(desk.run(2, &RUN).1.contains("cannot start `./missing`"));
    std::fs::write(desk.path("sub/study.toml"), study).unwrap();
    desk.run(0, &RUN);
}
