//! Every command, when its files cannot be written or its reader has gone.

use crate::common::Desk;

const WRITERS: [&str; 6] = [
    "validate --instance a --budget 40 --samples 0 --out out",
    "compare --instance a --budget 40 --hmax 2 --hmax 3 --out out",
    "falsify --model stated --out out",
    "run worked-example --out out",
    "lesson --out out",
    "init out",
];

const OTHERS: [&str; 6] =
    ["bound", "audit --instance a", "psi front", "indicator front --reference front", "--help", "--version"];

fn words(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

#[test]
fn a_closed_pipe_is_no_error() {
    for command in WRITERS.into_iter().chain(OTHERS) {
        let desk = Desk::new();
        std::fs::write(desk.path("front"), "1 2\n2 1\n").unwrap();
        let (_, pipe) = std::io::pipe().unwrap();
        let status = desk.command(&words(command)).stdout(pipe.try_clone().unwrap()).stderr(pipe).status().unwrap();
        assert_eq!(status.code(), Some(0), "{command}");
    }
}

#[cfg(unix)]
#[test]
fn a_full_disk_keeps_the_old_files_and_leaves_no_other() {
    for command in WRITERS {
        let desk = Desk::new();
        let paths = || std::fs::read_dir(desk.path("out")).unwrap().map(|entry| entry.unwrap().path());
        if !command.starts_with("init") {
            desk.run(0, &words(command));
        }
        std::fs::create_dir_all(desk.path("out")).unwrap();
        paths().for_each(|path| std::fs::write(path, "old").unwrap());
        let count = paths().count();

        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", "ulimit -f 0; exec \"$@\"", "sh", env!("CARGO_BIN_EXE_mosoo")]).args(words(command));
        let output = shell.current_dir(desk.path("")).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{command}");
        assert!(String::from_utf8(output.stderr).unwrap().contains("cannot write to"), "{command}");
        assert_eq!(paths().map(|path| std::fs::read_to_string(path).unwrap()).collect::<Vec<_>>(), vec!["old"; count]);
    }
}
