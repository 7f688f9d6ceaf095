//! Running the command in a folder of its own, and comparing printed numbers.

use std::path::{Path, PathBuf};
use std::process::Command;

use mosoo::{Outcome, Real};
use serde_json::Value;

/// A path in the repository.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn real(text: &str) -> Real {
    text.parse().unwrap()
}

/// A JSON string as a number.
pub fn number(value: &Value) -> Real {
    real(value.as_str().unwrap_or_else(|| panic!("{value} is not a string")))
}

#[track_caller]
pub fn assert_close(found: &Real, expected: &Real, digits: u32) {
    let tolerance = expected.abs() * real(&format!("1e-{digits}"));
    assert!((found - expected).abs().compare(&tolerance).unwrap().is_le(), "{found:.30} is not {expected:.30}");
}

/// The depth, the bound on ε and ε itself, under the study's model number `model` at the last complete iteration.
pub fn at_the_end(outcome: &Outcome, model: usize) -> (u32, f64, f64) {
    let t = outcome.measured.trace.complete();
    let limits = outcome.bounds[model].at(t).unwrap();
    let epsilon = outcome.measured.epsilon.at(t).unwrap();
    ((&limits.depth).try_into().unwrap(), limits.epsilon.as_ref().unwrap().to_f64(), epsilon.to_f64())
}

/// The rows of a CSV file without quotes, as maps from the header's names.
pub fn rows(text: &str) -> Vec<std::collections::HashMap<&str, &str>> {
    let header = text.lines().next().unwrap();
    text.lines().skip(1).map(|line| header.split(',').zip(line.split(',')).collect()).collect()
}

/// An empty folder to run the command in.
pub struct Desk(tempfile::TempDir);

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    /// Writes a file, and gives its name.
    pub fn file<'a>(&self, name: &'a str, text: &str) -> &'a str {
        self.write(name, text);
        name
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_mosoo"));
        command.args(arguments).current_dir(self.0.path());
        command
    }

    /// Standard output and standard error of a run that must end with `status`.
    #[track_caller]
    pub fn run(&self, status: i32, arguments: &[&str]) -> (String, String) {
        let output = self.command(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "mosoo {arguments:?}\n{out}\n{err}");
        (out, err)
    }

    #[track_caller]
    pub fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.run(0, &[arguments, &["--json"]].concat()).0).unwrap()
    }
}

/// The member of a JSON list that has all these string values.
#[track_caller]
pub fn find<'a>(list: &'a Value, wanted: &[(&str, &str)]) -> &'a Value {
    let matches = |member: &&Value| wanted.iter().all(|(key, value)| member[key] == *value);
    list.as_array().unwrap().iter().find(matches).unwrap_or_else(|| panic!("no {wanted:?} in {list}"))
}
