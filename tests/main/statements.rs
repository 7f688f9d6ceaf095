//! What a command says is what its numbers say.

mod cases;
mod random;

use serde_json::Value;

fn members(list: &Value) -> std::slice::Iter<'_, Value> {
    list.as_array().unwrap_or_else(|| panic!("{list} is not a list")).iter()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not a string"))
}

/// All the sentences of a document.
fn sentences(document: &Value) -> String {
    members(&document["statements"]).map(|statement| text(&statement["text"])).collect::<Vec<_>>().join(" ")
}
