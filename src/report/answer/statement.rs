//! One finding: its values, its scope, and the sentence that is made of them.

use std::fmt;

use num_bigint::BigInt;

use crate::number::{Real, Rounding};
use crate::report::render::grid::listed;
use crate::report::render::record::{Record, fields, huge};

/// The significant digits of a number in a sentence, unless the statement asks for others.
const DIGITS: usize = 3;

/// More instances than this are counted, and not named.
const MOST_NAMED: usize = 4;

/// What each assumption says, by its key in JSON.
const ASSUMPTIONS: [(&str, &str); 10] = [
    ("A1", "assumption A1 holds"),
    ("A2", "assumption A2 holds"),
    ("A3", "assumption A3 holds"),
    ("count", "C δ^(−d) bounds the count of cells"),
    ("omega", "the given ω holds"),
    ("exactness", "rounding does not change the run"),
    ("no-failure", "no evaluation fails"),
    ("n=1", "there is one variable"),
    ("m=1", "there is one objective"),
    ("alpha=1", "the exponents α and β are 1"),
];

/// How long the runs are that a statement is about.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Budget {
    Any,
    Evaluations(BigInt),
    Iterations(BigInt),
}

/// Which problems a statement is about, under which budget, and what it assumes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Scope {
    /// There are none if it is about a class of problems, or about a file.
    instances: Vec<String>,
    /// The number of instances in the study.
    among: usize,
    budget: Budget,
    assumed: Vec<&'static str>,
}

/// A count in full, or if it is huge to three digits.
pub(crate) fn whole(count: &BigInt, rounding: Rounding) -> String {
    if count.bits() < 40 { count.to_string() } else { Real::from(count.clone()).decimal(DIGITS, rounding) }
}

/// "no evaluation fails and …", from the keys of some assumptions.
fn assumptions(keys: &[&str]) -> String {
    let words =
        |key: &&str| ASSUMPTIONS.iter().find(|(known, _)| known == key).map_or(*key, |(_, words)| words).to_owned();
    listed(&keys.iter().map(words).collect::<Vec<_>>())
}

impl Scope {
    /// All the instances of a study.
    pub fn new<'a>(instances: impl IntoIterator<Item = &'a str>, budget: Budget) -> Self {
        let instances: Vec<String> = instances.into_iter().map(str::to_owned).collect();
        Self { among: instances.len(), instances, budget, assumed: Vec::new() }
    }

    /// The instances at these places.
    pub fn at(&self, places: &[usize]) -> Self {
        Self { instances: places.iter().map(|&place| self.instances[place].clone()).collect(), ..self.clone() }
    }

    /// The instances whose places pass the `test`, if any do.
    pub fn only(&self, test: impl Fn(usize) -> bool) -> Option<Self> {
        let places: Vec<usize> = (0..self.instances.len()).filter(|&place| test(place)).collect();
        (!places.is_empty()).then(|| self.at(&places))
    }

    /// Every sentence with this scope ends in "if" and these assumptions.
    pub fn assuming(mut self, keys: impl IntoIterator<Item = &'static str>) -> Self {
        self.assumed.extend(keys);
        self
    }

    /// The statement of this `kind`. In its `template`, `{on}` stands for the instances, `{budget}` for the budget, and
    /// any other `{key}` for one of the `values`. A number gets into a sentence in no other way. A key that starts with
    /// `_` holds mere words, and stays out of the JSON.
    pub fn states(&self, kind: &'static str, template: &'static str, values: Record) -> Statement {
        Statement { kind, template, values, scope: self.clone(), digits: DIGITS }
    }

    /// The instances, in words.
    pub fn instances(&self) -> String {
        match (self.instances.len(), self.among) {
            (some, all) if some == all && all > 2 => format!("all {all} instances"),
            (some, all) if some > MOST_NAMED => format!("{some} of the {all} instances"),
            _ => listed(&self.instances),
        }
    }

    fn budget(&self) -> String {
        match &self.budget {
            Budget::Any => "any budget".to_owned(),
            Budget::Evaluations(count) => crate::words::counted(whole(count, Rounding::Up), "evaluation"),
            Budget::Iterations(count) => crate::words::counted(whole(count, Rounding::Up), "iteration"),
        }
    }
}

/// One finding of a command. It prints as a sentence, which is made from the values that it holds.
#[derive(Debug, Clone)]
pub struct Statement {
    kind: &'static str,
    template: &'static str,
    values: Record,
    scope: Scope,
    digits: usize,
}

impl Statement {
    /// What sort of finding it is, such as `holds`, `wins` or `bound`.
    pub fn kind(&self) -> &'static str {
        self.kind
    }

    /// Its `kind`, `text`, `scope` and values, as they are in JSON.
    pub fn record(&self) -> Record {
        let Scope { instances, budget, assumed, .. } = &self.scope;
        let evaluations = huge(if let Budget::Evaluations(count) = budget { Some(count) } else { None });
        let iterations = huge(if let Budget::Iterations(count) = budget { Some(count) } else { None });
        let scope =
            fields! { instances: instances, evaluations: evaluations, iterations: iterations, assumed: assumed };
        let mut values = self.values.clone();
        if let Record::Fields(values) = &mut values {
            values.retain(|(key, _)| !key.starts_with('_'));
        }
        fields! { kind: self.kind, text: self.to_string(), scope: scope }.and(values)
    }

    /// The same with so many digits in its sentence.
    pub(crate) fn with_digits(self, digits: usize) -> Self {
        Self { digits, ..self }
    }

    fn slot(&self, key: &str) -> String {
        let Record::Fields(values) = &self.values else { return String::new() };
        match (key, values.iter().find(|(known, _)| *known == key)) {
            ("on", _) => self.scope.instances(),
            ("budget", _) => self.scope.budget(),
            (_, Some((_, Record::HugeCount(count)))) => whole(count, Rounding::Up),
            (_, Some((_, value))) => value.words(self.digits),
            (_, None) => unreachable!("the statement {} has no value {key}", self.kind),
        }
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // What is put in is not read again, so it may hold any text.
        let fill = |piece: &str| piece.split_once('}').map_or(piece.to_owned(), |(key, rest)| self.slot(key) + rest);
        let mut text: String = self.template.split('{').map(fill).collect();
        if let Some(first) = text.get_mut(..1) {
            first.make_ascii_uppercase();
        }
        match &self.scope.assumed[..] {
            [] => write!(out, "{text}."),
            keys => write!(out, "{text}, if {}.", assumptions(keys)),
        }
    }
}
