//! The answer of `audit`.

mod summary;

use super::answer::{Paragraph, Report, answers};
use super::render::grid::grouped;
use super::render::part::{Part, row};
use super::render::record::{Record, at_least, at_most, fields, if_any, list, measured};
use crate::job::{Audit, AuditEntry};
use crate::number::{Rational, Real};
use crate::theory::{Check, Finding, Suggestion, Witness};

answers!(Audit, details, to_json);

impl Report for Audit {
    fn statements(&self) -> Vec<Paragraph> {
        summary::Summary::of(self).statements()
    }

    fn body(&self, _: Option<usize>) -> Vec<Part> {
        summary::Summary::of(self).body()
    }

    /// A table for each model, with a witness for each violation.
    fn more(&self, _: usize) -> Vec<Part> {
        let models = grouped(self.entries.iter().enumerate().map(|(place, entry)| (&entry.model, place)));
        let tables = models
            .iter()
            .flat_map(|(_, places)| of_model(&Vec::from_iter(places.iter().map(|&place| &self.entries[place]))));
        let key = "\"proved\" is for all depths, and \"checked\" only to the depth shown. The model's rule does not rest on \
                   a finding in brackets. rho is the cell radius; C, d and s are the best for the model's own δ.";
        tables.chain([Part::Paragraph(key.to_owned())]).collect()
    }

    fn record(&self) -> Record {
        let checks = self.entries.iter().flat_map(|entry| entry.checks.iter().map(move |found| check(entry, found)));
        let suggestions = self.entries.iter().flat_map(|AuditEntry { instance, model, suggestions, .. }| {
            suggestions.iter().enumerate().map(move |(j, Suggestion { delta, s, d, c })| fields! {
                instance: instance, model: model, objective: Record::Objective(j), delta: delta, C: at_most(c), d: at_most(d), s: at_least(s),
            })
        });
        fields! { checks: list(checks), suggestions: list(suggestions), all_pass: self.all_pass() }
    }
}

fn check(entry: &AuditEntry, Check { hypothesis, finding, needed }: &Check) -> Record {
    let witness = |Witness { objective, depth, cell, value, limit, text }: &Witness| {
        fields! {
            objective: Record::Objective(*objective), depth: depth, cell: list(cell.iter().map(|(low, high)| list([low, high]))),
            value: measured(value), limit: measured(limit), text: text,
        }
    };
    fields! {
        instance: entry.instance, model: entry.model, hypothesis: hypothesis, verdict: finding.name(), needed: needed,
        witness: if let Finding::Violated(found) = finding { Some(witness(found)) } else { None },
        checked_to: if_any(if let Finding::Checked(depth) = finding { Some(depth) } else { None }),
        reason: if_any(if let Finding::Undecided(why) | Finding::NotApplicable(why) = finding { Some(why) } else { None }),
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

fn of_model(entries: &[&AuditEntry]) -> Vec<Part> {
    let hypotheses = entries[0].checks.iter().map(|check| check.hypothesis.name());
    let mut rows =
        vec![row(["instance"].into_iter().chain(hypotheses).chain(["least δ", "least C", "least d", "largest s"]))];
    for AuditEntry { instance, checks, suggestions, .. } in entries {
        let constants = [
            per_objective(suggestions, |best| Some(best.delta.clone())),
            per_objective(suggestions, |best| Some(at_most(best.c.as_ref()?).cell(4))),
            per_objective(suggestions, |best| Some(at_most(best.d.as_ref()?).cell(4))),
            per_objective(suggestions, |best| Some(at_least(best.s.as_ref()?).cell(4))),
        ];
        rows.push([instance.clone()].into_iter().chain(checks.iter().map(Check::label)).chain(constants).collect());
    }
    let needed = entries
        .iter()
        .flat_map(|entry| entry.checks.iter().filter(|check| check.needed).map(|check| (check, &*entry.instance)));
    let mut reasons =
        grouped(needed.filter_map(|(check, name)| Some(((check.hypothesis.name(), check.explanation()?), name))));
    reasons.sort_by_key(|((hypothesis, _), _)| *hypothesis);
    let reasons = reasons
        .iter()
        .map(|((hypothesis, why), on)| Part::Paragraph(format!("{hypothesis} on {}: {why}.", on.join(", "))));
    let heading = Part::Lines(format!("{} (--model {})\n", entries[0].label, entries[0].model));
    [heading, Part::Table { rows, labels: usize::MAX }]
        .into_iter()
        .chain(reasons)
        .chain([Part::Lines("\n".to_owned())])
        .collect()
}
