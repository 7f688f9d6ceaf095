//! Every command that the manual shows with its output prints that output.

use serde_json::Value;

use crate::common::{Desk, project};

/// Whether `found` has all that `shown` does: each of its keys, and for each member of its lists some member.
fn has(found: &Value, shown: &Value) -> bool {
    match (found, shown) {
        (Value::Object(found), Value::Object(shown)) => {
            shown.iter().all(|(key, shown)| found.get(key).is_some_and(|found| has(found, shown)))
        }
        (Value::Array(found), Value::Array(shown)) => {
            found.is_empty() == shown.is_empty()
                && shown.iter().all(|shown| found.iter().any(|found| has(found, shown)))
        }
        _ => found == shown,
    }
}

/// Runs each `$ mosoo …` line of the manual. The text below it, but for each `…`, must appear in that order.
#[test]
fn the_manual_shows_what_its_commands_print() {
    let desk = Desk::new();
    desk.write("plain.txt", std::fs::read(project("tests/data/fronts/plain.txt")).unwrap());
    let pages = ["docs", "docs/theory", "."].into_iter().flat_map(|folder| project(folder).read_dir().unwrap());
    let pages =
        pages.map(|page| page.unwrap().path()).filter(|path| path.extension().is_some_and(|ending| ending == "md"));
    let text: String = pages.map(|path| std::fs::read_to_string(path).unwrap()).collect();
    let blocks: Vec<_> =
        text.split("```console\n$ mosoo ").skip(1).map(|block| block.split("```").next().unwrap()).collect();
    let mut faults = Vec::new();
    for block in &blocks {
        let (command, shown) = block.split_once('\n').unwrap();
        let quoted = command.split('\'').enumerate();
        let words = quoted
            .flat_map(|(place, part)| if place % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
        let printed = desk.run(0, &words.collect::<Vec<_>>()).0;
        let is_shown = match command.ends_with("--json") {
            true => has(&serde_json::from_str(&printed).unwrap(), &serde_json::from_str(shown).unwrap()),
            false => {
                shown.split("…\n").try_fold(&*printed, |rest, excerpt| Some(rest.split_once(excerpt)?.1)).is_some()
            }
        };
        faults.extend((!is_shown).then(|| format!("mosoo {command} printed\n{printed}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    for command in "validate audit bound compare vary falsify worst-case run show indicator".split(' ') {
        assert!(blocks.iter().any(|block| block.starts_with(command)), "{command}");
    }
}
