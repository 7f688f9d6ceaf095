//! Studies, models, logs and results of version 0.1.0, under `tests/data/released`.

use serde_json::Value;

use crate::common::{Desk, project, rows};

/// Keys whose values are free everywhere: the version, and sentences.
const FREE: [&str; 5] = ["version", "reason", "warnings", "flaw", "witness.text"];

fn stored(name: &str) -> String {
    std::fs::read_to_string(project("tests/data/released").join(name)).unwrap()
}

fn desk_with_inputs() -> Desk {
    let desk = Desk::new();
    for file in std::fs::read_dir(project("tests/data/released/input")).unwrap().map(Result::unwrap) {
        desk.write(file.file_name().to_str().unwrap(), std::fs::read(file.path()).unwrap());
    }
    desk
}

/// What `now` lacks or changes of `then`. Under a key that ends a path of `free`, only the key has to stay.
fn breaks(then: &Value, now: Option<&Value>, path: &str, free: &[&str]) -> Vec<String> {
    match (then, now) {
        (_, None) => vec![format!("{path} is gone")],
        _ if free.iter().any(|key| path.ends_with(&format!(".{key}"))) => Vec::new(),
        (Value::Object(then), Some(Value::Object(now))) => {
            then.iter().flat_map(|(key, then)| breaks(then, now.get(key), &format!("{path}.{key}"), free)).collect()
        }
        (Value::Array(then), Some(Value::Array(now))) if then.len() == now.len() => (0..then.len())
            .flat_map(|index| breaks(&then[index], now.get(index), &format!("{path}[{index}]"), free))
            .collect(),
        (_, Some(now)) if then == now => Vec::new(),
        (_, Some(now)) => vec![format!("{path} was {then} and is {now}")],
    }
}

#[test]
fn json_keeps_every_key_and_value() {
    let mut found = Vec::new();
    for case in stored("commands.txt").lines().filter(|line| !line.starts_with('#')) {
        let parts: Vec<Vec<&str>> = case.split('|').map(|part| part.split_whitespace().collect()).collect();
        let (name, arguments, free) = (parts[0][0], &parts[1], [&FREE[..], &parts[2]].concat());
        let then = serde_json::from_str(&stored(&format!("output/{name}.json"))).unwrap();
        found.extend(breaks(&then, Some(&desk_with_inputs().json(arguments)), name, &free));
    }
    assert!(found.is_empty(), "{}", found.join("\n"));
}

#[test]
fn only_additions_are_no_break() {
    let count = |now: &str| {
        let [then, now] = [r#"{"a": [{"b": 1}], "c": 1}"#, now].map(|text| serde_json::from_str(text).unwrap());
        breaks(&then, Some(&now), "", &["c"]).len()
    };
    assert_eq!(count(r#"{"a": [{"b": 1, "new": 1}], "c": 2}"#), 0);
    assert_eq!([r#"{"a": [{"b": "1"}], "c": 1}"#, r#"{"a": [], "c": 1}"#, r#"{"a": [{"b": 1}]}"#].map(count), [1; 3]);
}

#[test]
fn written_tables_keep_every_column() {
    let desk = desk_with_inputs();
    desk.run(0, &["validate", "family.toml", "--instance=line", "--samples=0", "--digits=4", "--out=."]);
    desk.run(0, &["run", "family.toml", "--instance=line", "--digits=4", "--out=."]);
    for name in ["line.csv", "line.front.csv"] {
        let (then, now) = (stored(&format!("output/{name}")), desk.read(name));
        let [then, now] = [&then, &now].map(|text| serde_json::json!(rows(text)));
        assert_eq!(breaks(&then, Some(&now), name, &[]), [""; 0]);
    }
    assert_eq!(desk.read("line.front.txt"), stored("output/line.front.txt"));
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
    for path in stored("output/lesson-keys.txt").lines() {
        assert!(has(&lesson, &path.split('.').skip(1).collect::<Vec<_>>()), "{path} is gone");
    }
}
