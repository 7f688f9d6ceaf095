//! What every JSON document has in common.

use serde::Serialize;

use crate::job::Comparison;
use crate::number::{Real, Rounding};
use crate::search::Algorithm;
use crate::theory::Hypothesis;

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

/// The two sides of a claim.
#[derive(Serialize)]
pub(crate) struct Sides {
    t: u64,
    objective: Option<usize>,
    value: String,
    bound: String,
    ratio: Option<String>,
}

pub(crate) fn comparison(at: &Comparison, digits: usize) -> Sides {
    Sides {
        t: at.t,
        objective: at.objective.map(|j| j + 1),
        value: nearest(&at.value, digits),
        bound: upper(&at.bound, digits),
        ratio: at.ratio().map(|ratio| nearest(&ratio, digits)),
    }
}

pub(crate) fn names(hypotheses: &[Hypothesis]) -> Vec<&'static str> {
    hypotheses.iter().map(|hypothesis| hypothesis.name()).collect()
}

/// The settings of the search.
#[derive(Serialize)]
pub(crate) struct Settings {
    #[serde(rename = "K")]
    k: u32,
    hmax: String,
    start: String,
    ties: String,
    select: String,
    split: String,
    budget: u64,
    iterations: u64,
    method: String,
}

pub(crate) fn algorithm(algorithm: &Algorithm) -> Settings {
    Settings {
        k: algorithm.k,
        hmax: algorithm.hmax.text().to_owned(),
        start: algorithm.start.to_string(),
        ties: algorithm.ties.to_string(),
        select: algorithm.select.to_string(),
        split: algorithm.split.to_string(),
        budget: algorithm.budget,
        iterations: algorithm.iteration_limit(),
        method: algorithm.method().to_string(),
    }
}

/// An integer, or if it is past 64 bits a string of digits.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Count {
    Small(u64),
    Huge(String),
}

impl Count {
    pub fn of(count: &num_bigint::BigInt) -> Self {
        u64::try_from(count).map_or_else(|_| Self::Huge(count.to_string()), Self::Small)
    }
}
