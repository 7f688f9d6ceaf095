//! What every JSON document has in common.

use serde_json::{Map, Value, json};

use crate::number::{Real, Rounding};

/// The version of every JSON document.
const FORMAT: u32 = 1;

/// The text of the object `body`, with the format and the program's version in front.
pub(crate) fn document(body: Value) -> String {
    let mut all =
        Map::from_iter([("format".into(), FORMAT.into()), ("version".into(), env!("CARGO_PKG_VERSION").into())]);
    if let Value::Object(members) = body {
        all.extend(members);
    }
    format!("{:#}\n", Value::Object(all))
}

/// A measured value.
pub(crate) fn nearest(value: &Real, digits: usize) -> Value {
    value.decimal(digits, Rounding::Nearest).into()
}

/// An upper bound, rounded up.
pub(crate) fn upper(value: &Real, digits: usize) -> Value {
    value.decimal(digits, Rounding::Up).into()
}

/// `{"lo", "hi"}`, rounded outward.
pub(crate) fn enclosure(value: &Real, digits: usize) -> Value {
    json!({ "lo": value.decimal(digits, Rounding::Down), "hi": upper(value, digits) })
}
