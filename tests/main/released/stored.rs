//! Studies, models, logs and results of each release, in a folder of its own under `tests/data/released`.

use std::cmp::Ordering;

use mosoo::Real;
use serde_json::Value;

use crate::common::{Desk, project, rows};

/// Keys whose values are free everywhere: the version, and sentences and formulas that are for people.
const FREE: [&str; 7] = ["version", "summary", "reason", "warnings", "flaw", "text", "latex"];

fn stored(name: &str) -> String {
    std::fs::read_to_string(project("tests/data/released").join(name)).unwrap()
}

fn desk_with_inputs(folder: &str) -> Desk {
    let desk = Desk::new();
    for file in std::fs::read_dir(project(&format!("tests/data/released/{folder}/input"))).unwrap().map(Result::unwrap)
    {
        desk.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    desk
}

/// What `now` lacks or changes of `then`. Under a key that ends a path of `free`, only the key has to stay. With `<` in
/// front, the key is of an upper bound, which may fall or be new. With `>` it may rise.
fn breaks(then: &Value, now: Option<&Value>, path: &str, free: &[&str]) -> Vec<String> {
    let is_listed = |path: &str, mark: &str| {
        free.iter().filter_map(|key| key.strip_prefix(mark)).any(|key| path.ends_with(&format!(".{key}")))
    };
    let is_tighter = |now: &Value| {
        let read = |value: &Value| value.to_string().trim_matches('"').parse::<Real>().ok();
        let order = read(now).zip(read(then)).and_then(|(now, then)| now.compare(&then));
        let list = path.trim_end_matches(|symbol: char| "[0123456789]".contains(symbol));
        [("<", Ordering::Less), (">", Ordering::Greater)].into_iter().any(|(mark, better)| {
            is_listed(list, mark) && (then.is_null() || order == Some(better) && now.is_string() == then.is_string())
        })
    };
    match (then, now) {
        (_, None) => vec![format!("{path} is gone")],
        _ if is_listed(path, "") => Vec::new(),
        // A correction: on formulas, Lemma 2 was said to hold by a check that could not fail.
        (_, Some(now)) if now["reason"].as_str().is_some_and(|why| why.ends_with("it cannot fail")) => Vec::new(),
        (Value::Object(then), Some(Value::Object(now))) => {
            then.iter().flat_map(|(key, then)| breaks(then, now.get(key), &format!("{path}.{key}"), free)).collect()
        }
        (Value::Array(then), Some(Value::Array(now))) if then.len() == now.len() => (0..then.len())
            .flat_map(|index| breaks(&then[index], now.get(index), &format!("{path}[{index}]"), free))
            .collect(),
        (_, Some(now)) if then == now || is_tighter(now) => Vec::new(),
        (_, Some(now)) => vec![format!("{path} was {then} and is {now}")],
    }
}

/// Runs the commands that are stored in `folder`, and compares what they print with what they did print.
fn assert_json_is_kept(folder: &str) {
    let mut found = Vec::new();
    for case in stored(&format!("{folder}/commands.txt")).lines().filter(|line| !line.starts_with('#')) {
        let parts: Vec<Vec<&str>> = case.split('|').map(|part| part.split_whitespace().collect()).collect();
        let (name, arguments, free) = (parts[0][0], &parts[1], [&FREE[..], &parts[2]].concat());
        let then = serde_json::from_str(&stored(&format!("{folder}/output/{name}.json"))).unwrap();
        found.extend(breaks(&then, Some(&desk_with_inputs(folder).json(arguments)), name, &free));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn json_keeps_every_key_and_value_of_d1edff9() {
    assert_json_is_kept("d1edff9");
}

#[test]
fn json_keeps_every_key_and_value_of_b64be43() {
    assert_json_is_kept("b64be43");
}

#[test]
fn json_keeps_every_key_and_value_of_6a73754() {
    assert_json_is_kept("6a73754");
}

#[test]
fn only_additions_and_tighter_bounds_are_no_break() {
    let count = |then: &str, now: &str| {
        let [then, now] = [then, now].map(|text| serde_json::from_str(text).unwrap());
        breaks(&then, Some(&now), "", &["c", "<loss", ">depth"]).len()
    };
    let keys = |now| count(r#"{"a": [{"b": 1}], "c": 1}"#, now);
    assert_eq!(keys(r#"{"a": [{"b": 1, "new": 1}], "c": 2}"#), 0);
    assert_eq!([r#"{"a": [{"b": "1"}], "c": 1}"#, r#"{"a": [], "c": 1}"#, r#"{"a": [{"b": 1}]}"#].map(keys), [1; 3]);
    let bounds = |now| count(r#"{"loss": ["0.5", null], "depth": 3}"#, now);
    assert_eq!(bounds(r#"{"loss": ["1e-9", "7"], "depth": 4}"#), 0);
    assert_eq!(bounds(r#"{"loss": ["0.6", null], "depth": 2}"#), 2);
    assert_eq!(bounds(r#"{"loss": [null, null], "depth": "4"}"#), 2);
}

#[test]
fn written_tables_keep_every_column() {
    let desk = desk_with_inputs("d1edff9");
    desk.run(0, &["validate", "family.toml", "--instance=line", "--samples=0", "--digits=4", "--out=."]);
    desk.run(0, &["run", "family.toml", "--instance=line", "--digits=4", "--out=."]);
    for name in ["line.csv", "line.front.csv"] {
        let (then, now) = (stored(&format!("d1edff9/output/{name}")), desk.read(name));
        let [then, now] = [&then, &now].map(|text| serde_json::json!(rows(text)));
        assert_eq!(breaks(&then, Some(&now), name, &[]), [""; 0]);
    }
    assert_eq!(desk.read("line.front.txt"), stored("d1edff9/output/line.front.txt"));
}

/// The lesson's cases may change, so only the keys are pinned. `[]` stands for some member of a list.
#[test]
fn the_lesson_keeps_every_key() {
    fn has(value: &Value, path: &[&str]) -> bool {
        match (value, path) {
            (_, []) => true,
            (Value::Array(members), _) => members.iter().any(|member| has(member, path)),
            (_, [key, rest @ ..]) => value.get(key.trim_end_matches("[]")).is_some_and(|value| has(value, rest)),
        }
    }
    let lesson = Desk::new().json(&["lesson"]);
    let keys = ["d1edff9", "b64be43"].map(|release| stored(&format!("{release}/output/lesson-keys.txt")));
    for path in keys.iter().flat_map(|keys| keys.lines()) {
        assert!(has(&lesson, &path.split('.').skip(1).collect::<Vec<_>>()), "{path} is gone");
    }
}
