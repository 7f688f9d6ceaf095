//! A record as JSON.

use rayon::prelude::*;
use serde_json::{Map, Value, json};

use super::record::{Record, at_least, at_most};
use crate::number::{Real, Rounding};

/// The version of every JSON document.
const FORMAT: u32 = 1;

/// The text of the object `body`, with the format and the program's version in front.
pub(crate) fn document(body: impl serde::Serialize) -> String {
    #[derive(serde::Serialize)]
    struct Document<T> {
        format: u32,
        version: &'static str,
        #[serde(flatten)]
        body: T,
    }
    let document = Document { format: FORMAT, version: env!("CARGO_PKG_VERSION"), body };
    serde_json::to_string_pretty(&document).expect("a report is an object whose keys are text") + "\n"
}

/// A measured value as one number, for a program to read. There is none if the enclosure is wider than a tenth of its
/// size and than ten times the default tolerance, since its digits would then mislead.
pub(crate) fn one_number(value: &Real, digits: usize) -> Option<String> {
    let (lo, hi) = (value.to_interval().lo(), value.to_interval().hi());
    let is_known = value.is_narrow() || hi - lo <= (lo.abs().min(hi.abs()) / 10.0).max(1e-5);
    is_known.then(|| value.decimal(digits, Rounding::Nearest))
}

/// Real numbers become strings with so many significant `digits`.
pub(crate) fn value(record: &Record, digits: usize) -> Value {
    let ends =
        |lo: &Real, hi: Option<&Real>| json!({"lo": value(&at_least(lo), digits), "hi": value(&at_most(hi), digits)});
    match record {
        Record::Null | Record::Absent => Value::Null,
        Record::Flag(flag) => (*flag).into(),
        Record::Count(count) => u64::try_from(count).map_or_else(|_| count.to_string().into(), Value::from),
        Record::Objective(j) => (j + 1).into(),
        Record::Measured(number) => one_number(number, digits).into(),
        Record::Estimate(number) => {
            Real::from_f64(*number).and_then(|number| one_number(&number, digits.min(15))).into()
        }
        Record::Enclosure(number) => ends(number, Some(number)),
        Record::Range(least, most) => ends(least, most.as_ref()),
        Record::List(items) if items.len() > 64 => {
            items.par_iter().map(|item| value(item, digits)).collect::<Vec<_>>().into()
        }
        Record::List(items) => items.iter().map(|item| value(item, digits)).collect(),
        Record::Fields(fields) => {
            let present = fields.iter().filter(|(_, field)| !matches!(field, Record::Absent));
            present.map(|(key, field)| ((*key).to_owned(), value(field, digits))).collect::<Map<_, _>>().into()
        }
        Record::Text(_) | Record::HugeCount(_) | Record::Fraction(_) | Record::AtMost(_) | Record::AtLeast(_) => {
            record.cell(digits).into()
        }
    }
}
