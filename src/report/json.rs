//! What every JSON document has in common.

use serde::Serialize;

use crate::number::{Real, Rounding};

/// The version of every JSON document.
const FORMAT: u32 = 1;

/// The text of the object `body`, with the format and the program's version in front.
pub(crate) fn document(body: impl Serialize) -> String {
    #[derive(Serialize)]
    struct Document<T> {
        format: u32,
        version: &'static str,
        #[serde(flatten)]
        body: T,
    }
    let document = Document { format: FORMAT, version: env!("CARGO_PKG_VERSION"), body };
    serde_json::to_string_pretty(&document).expect("a report is an object whose keys are text") + "\n"
}

/// A measured value.
pub(crate) fn nearest(value: &Real, digits: usize) -> String {
    value.decimal(digits, Rounding::Nearest)
}

/// An upper bound, rounded up.
pub(crate) fn upper(value: &Real, digits: usize) -> String {
    value.decimal(digits, Rounding::Up)
}

/// A lower bound, rounded down.
pub(crate) fn lower(value: &Real, digits: usize) -> String {
    value.decimal(digits, Rounding::Down)
}

/// The ends of an enclosure, rounded outward.
#[derive(Serialize)]
pub(crate) struct Ends {
    lo: String,
    hi: String,
}

pub(crate) fn enclosure(value: &Real, digits: usize) -> Ends {
    Ends { lo: lower(value, digits), hi: upper(value, digits) }
}
