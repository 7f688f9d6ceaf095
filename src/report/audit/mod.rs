//! The audit, as text and as JSON.

mod answer;

use std::fmt;

use serde::Serialize;

use super::render::grid::{align, grouped, wrap};
use super::render::json::{Count, document, lower, nearest, upper};
use crate::job::{Audit, AuditEntry};
use crate::number::{Rational, Real, Rounding, rational};
use crate::theory::{Check, Finding, Suggestion, Witness};

impl Audit {
    /// What `--details` prints: the short text, and then a table for each model, with a witness for each violation.
    pub fn details(&self) -> String {
        let mut text = format!("{self}\n");
        for (model, indices) in grouped(self.entries.iter().enumerate().map(|(index, entry)| (&entry.model, index))) {
            let entries: Vec<_> = indices.iter().map(|&index| &self.entries[index]).collect();
            text += &format!("model {model}\n{}\n", model_table(&entries));
        }
        let key = "\"proved\" is for all depths, and \"checked\" only to the depth shown. The model's rule does not rest on \
                   a finding in brackets. rho is the cell radius; C, d and s are the best for the model's own δ.";
        text + &wrap(key, "")
    }

    /// One JSON document, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        let checks =
            self.entries.iter().flat_map(|entry| entry.checks.iter().map(move |found| check(entry, found, digits)));
        let suggestions = self.entries.iter().flat_map(|AuditEntry { instance, model, suggestions, .. }| {
            (1..).zip(suggestions).map(move |(objective, Suggestion { delta, s, d, c })| {
                let [c, d] = [c, d].map(|value| value.as_ref().map(|value| upper(value, digits)));
                SuggestionRecord { instance, model, objective, delta, c, d, s: s.as_ref().map(|s| lower(s, digits)) }
            })
        });
        document(Body { checks: checks.collect(), suggestions: suggestions.collect() })
    }
}

#[derive(Serialize)]
struct Body<'a> {
    checks: Vec<CheckRecord<'a>>,
    suggestions: Vec<SuggestionRecord<'a>>,
}

#[derive(Serialize)]
struct CheckRecord<'a> {
    instance: &'a str,
    model: &'a str,
    hypothesis: &'static str,
    verdict: &'static str,
    needed: bool,
    witness: Option<WitnessRecord<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked_to: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a str>,
}

#[derive(Serialize)]
struct WitnessRecord<'a> {
    objective: usize,
    depth: Option<Count>,
    cell: Vec<[String; 2]>,
    value: String,
    limit: String,
    text: &'a str,
}

#[derive(Serialize)]
struct SuggestionRecord<'a> {
    instance: &'a str,
    model: &'a str,
    objective: usize,
    delta: &'a str,
    #[serde(rename = "C")]
    c: Option<String>,
    d: Option<String>,
    s: Option<String>,
}

fn check<'a>(
    entry: &'a AuditEntry,
    Check { hypothesis, finding, needed }: &'a Check,
    digits: usize,
) -> CheckRecord<'a> {
    CheckRecord {
        instance: &entry.instance,
        model: &entry.model,
        hypothesis: hypothesis.name(),
        verdict: finding.name(),
        needed: *needed,
        witness: if let Finding::Violated(found) = finding { Some(witness(found, digits)) } else { None },
        checked_to: if let Finding::Checked(depth) = finding { Some(*depth) } else { None },
        reason: if let Finding::Undecided(reason) | Finding::NotApplicable(reason) = finding {
            Some(reason)
        } else {
            None
        },
    }
}

fn witness(witness: &Witness, digits: usize) -> WitnessRecord<'_> {
    WitnessRecord {
        objective: witness.objective + 1,
        depth: witness.depth.as_ref().map(Count::of),
        cell: witness.cell.iter().map(|(low, high)| [low, high].map(rational::exact_text)).collect(),
        value: nearest(&witness.value, digits),
        limit: nearest(&witness.limit, digits),
        text: &witness.text,
    }
}

impl Check {
    /// The finding in a word or three, in brackets if the rule does not rest on it.
    pub(crate) fn label(&self) -> String {
        match &self.finding {
            Finding::NotApplicable(_) => "n/a".to_owned(),
            Finding::Checked(depth) if self.needed => format!("checked to {depth}"),
            Finding::Checked(depth) => format!("(checked to {depth})"),
            finding if self.needed => finding.name().to_owned(),
            finding => format!("({})", finding.name()),
        }
    }

    /// The witness or the reason, where there is something to explain.
    pub(crate) fn explanation(&self) -> Option<String> {
        match &self.finding {
            Finding::Violated(witness) if witness.depth.is_some() && (1..=3).contains(&witness.cell.len()) => {
                let end = |end: &Rational| Real::from(end.clone()).brief(6);
                let range = |(low, high): &(Rational, Rational)| format!("[{}, {}]", end(low), end(high));
                Some(format!(
                    "{} (cell {})",
                    witness.text,
                    witness.cell.iter().map(range).collect::<Vec<_>>().join(" × ")
                ))
            }
            Finding::Violated(witness) => Some(witness.text.clone()),
            Finding::Undecided(reason) => Some(reason.clone()),
            Finding::NotApplicable(reason) if self.needed => Some(reason.clone()),
            _ => None,
        }
    }
}

/// One constant for all objectives, or one for each between semicolons, as its flag takes them.
fn per_objective(suggestions: &[Suggestion], text: impl Fn(&Suggestion) -> Option<String>) -> String {
    let texts: Vec<String> =
        suggestions.iter().map(|suggestion| text(suggestion).unwrap_or("none".to_owned())).collect();
    if texts.iter().all(|text| *text == texts[0]) {
        texts.first().cloned().unwrap_or_default()
    } else {
        texts.join("; ")
    }
}

fn model_table(entries: &[&AuditEntry]) -> String {
    let hypotheses = entries[0].checks.iter().map(|check| check.hypothesis.name());
    let header = ["instance"].into_iter().chain(hypotheses).chain(["least δ", "least C", "least d", "largest s"]);
    let mut rows = vec![header.map(str::to_owned).collect::<Vec<_>>()];
    for AuditEntry { instance, checks, suggestions, .. } in entries {
        let number = |value: &Option<Real>, rounding| value.as_ref().map(|value| value.decimal(4, rounding));
        let constants = [
            per_objective(suggestions, |best| Some(best.delta.clone())),
            per_objective(suggestions, |best| number(&best.c, Rounding::Up)),
            per_objective(suggestions, |best| number(&best.d, Rounding::Up)),
            per_objective(suggestions, |best| number(&best.s, Rounding::Down)),
        ];
        rows.push([instance.clone()].into_iter().chain(checks.iter().map(Check::label)).chain(constants).collect());
    }
    let mut text = align(&rows, usize::MAX);
    for index in 0..entries[0].checks.len() {
        let checks = entries
            .iter()
            .filter_map(|entry| Some((entry.checks.get(index).filter(|check| check.needed)?, entry.instance.as_str())));
        for ((name, words), instances) in grouped(
            checks.filter_map(|(check, instance)| Some(((check.hypothesis.name(), check.explanation()?), instance))),
        ) {
            text += &wrap(&format!("{name} on {}: {words}.", instances.join(", ")), "  ");
        }
    }
    text
}

/// Whether δ is admissible and at what price, and one table.
impl fmt::Display for Audit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&answer::text(self))
    }
}
