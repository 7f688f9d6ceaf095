//! The answer of `falsify`.

use std::path::Path;

use super::answer::{Budget, Paragraph, Report, Scope, answers};
use super::render::folder::Destination;
use super::render::part::Part;
use super::render::record::{Record, at_most, fields, measured};
use crate::job::{ClaimKind, Counterexample, Falsification};
use crate::theory::{Blame, Model};
use crate::words::counted;
use crate::{Error, Result};

answers!(Falsification);

impl Falsification {
    /// One JSON document. `study` is where the counterexample was written, if it was.
    pub fn to_json(&self, study: Option<&Path>, digits: usize) -> String {
        self.answer().json_with(self.record_with(study), digits)
    }

    fn record_with(&self, study: Option<&Path>) -> Record {
        let found = self.counterexample.as_ref();
        fields! {
            found: found.is_some(), study: study.map(|path| path.display().to_string()), claim: found.map(|found| found.claim.name()),
            t: found.map(|found| found.violation.t), violation: found.map(|found| &found.violation), model: self.model, seed: self.seed,
            trials: self.trials, iterations: self.iterations, excused: self.excused, undecided: self.undecided, skipped: self.skipped,
            blame: found.map(|found| found.blame.name()),
        }
    }
}

impl Report for Falsification {
    fn statements(&self) -> Vec<Paragraph> {
        let scope = Scope::new([], Budget::Any);
        let Some(Counterexample { study, claim, violation, blame }) = &self.counterexample else {
            let values = fields! { subject: self.tried.subject(), trials: self.trials, _noun: if self.trials == 1 { "trial" } else { "trials" } };
            let none =
                scope.states("not-found", "No counterexample to {subject} was found in {trials} {_noun}", values);
            let template = "This is no proof: only small problems of the test family were tried";
            let asides = [
                ("excused", self.excused, "In {count} of them the claim failed, but so did a hypothesis"),
                ("undecided", self.undecided, "In {count} of them a comparison was undecided"),
                ("skipped", self.skipped, "In {count} of them the model did not apply"),
            ];
            let asides = asides.into_iter().filter(|(_, count, _)| *count > 0);
            let asides = asides.map(|(kind, count, template)| scope.states(kind, template, fields! { count: count }));
            return vec![
                [none].into_iter().chain(asides).collect(),
                vec![scope.states("no-proof", template, fields! {})],
            ];
        };
        let scope = Scope::new([study.instances[0].name()], Budget::Iterations(violation.t.into()));
        let template = match claim {
            ClaimKind::Loss => "At t = {t} the loss r_{objective} is {value}, and its bound is {bound}",
            _ => "At t = {t}, ε is {value}, and its bound is {bound}",
        };
        let sides = fields! {
            t: violation.t, objective: violation.objective.map(Record::Objective), value: measured(&violation.value), bound: at_most(&violation.bound),
        };
        let fault = match blame {
            Blame::Theorem => "So the paper's theorem is wrong",
            Blame::Mosoo => "The rule is proved, so this is a fault in mosoo; please report it",
            _ if self.tried.rule.is_from_the_paper() => {
                "The paper's own theorem is not refuted, as it is about another search, factor or C"
            }
            _ => "That refutes a conjecture, and nothing in the paper",
        };
        vec![vec![
            scope.states(
                "found",
                "A case breaks {subject}, although the hypotheses pass the audit",
                fields! { subject: self.tried.subject() },
            ),
            scope.states("violated", template, sides).with_digits(6),
            scope.states("blame", fault, fields! { blame: blame.name() }),
        ]]
    }

    fn body(&self, _: Option<usize>) -> Vec<Part> {
        let effort = format!(
            "The search took {} and {} iterations, with seed {}.",
            counted(self.trials, "trial"),
            self.iterations,
            self.seed
        );
        let case = self.counterexample.iter().map(|found| {
            let file = found.study.to_toml(|model: &Model| model.name.clone());
            let lines = file
                .lines()
                .filter(|line| line.contains(" = ") && !line.starts_with("bounds") && !line.starts_with("name"));
            Part::Lines(lines.map(|line| format!("  {line}\n")).collect::<String>() + "\n")
        });
        case.chain([Part::Paragraph(effort)]).collect()
    }

    fn record(&self) -> Record {
        self.record_with(None)
    }

    fn files(&self, destination: &Destination) -> Result<()> {
        let found = self.counterexample.as_ref().ok_or_else(|| Error::new("no counterexample was found"))?;
        found.write(destination.folder).map(drop)
    }
}
