//! The answer of `falsify`, as text and as JSON.

use std::fmt;
use std::path::Path;

use serde_json::json;

use super::grid::wrap;
use super::json::document;
use super::validation_json::comparison;
use crate::job::{ClaimKind, Counterexample, Falsification};
use crate::words::counted;

impl Falsification {
    /// One JSON document. `study` is where the counterexample was written, if it was.
    pub fn to_json(&self, study: Option<&Path>, digits: usize) -> String {
        let found = self.counterexample.as_ref();
        document(json!({
            "found": found.is_some(),
            "study": study.map(|path| path.display().to_string()),
            "claim": found.map(|found| found.claim.name()),
            "t": found.map(|found| found.violation.t),
            "violation": found.map(|found| comparison(&found.violation, digits)),
            "model": self.model,
            "seed": self.seed,
            "trials": self.trials,
            "iterations": self.iterations,
            "excused": self.excused,
            "undecided": self.undecided,
            "skipped": self.skipped,
        }))
    }
}

impl fmt::Display for Falsification {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let effort = format!("{} ({} iterations, seed {})", counted(self.trials, "trial"), self.iterations, self.seed);
        let Some(Counterexample { study, claim, violation }) = &self.counterexample else {
            let mut text = format!(
                "No counterexample to {} in {effort}. This is no proof: only small problems of the test family were tried.",
                self.model
            );
            let asides = [
                (self.excused, "the claim failed, but so did a hypothesis"),
                (self.undecided, "a comparison was undecided"),
                (self.skipped, "the model did not apply"),
            ];
            text.extend(
                asides
                    .iter()
                    .filter(|(count, _)| *count > 0)
                    .map(|(count, what)| format!(" In {count} of them {what}.")),
            );
            return out.write_str(&wrap(&text, ""));
        };
        let measure = if *claim == ClaimKind::Loss {
            format!("the loss r_{}", violation.objective.unwrap_or(0) + 1)
        } else {
            "ε".to_owned()
        };
        let (t, value, bound) = (violation.t, violation.value.brief(6), violation.bound.brief(6));
        let text = format!(
            "Model {} is broken. Its hypotheses pass the audit, yet at t = {t} {measure} is {value} and its bound {bound}. Found in {effort}, and shrunk to:",
            self.model
        );
        writeln!(out, "{}", wrap(&text, ""))?;
        let file = crate::input::study_file::to_toml(&study, |model| model.name.clone());
        file.lines()
            .filter(|line| line.contains(" = ") && !line.starts_with("bounds") && !line.starts_with("name"))
            .try_for_each(|line| writeln!(out, "  {line}"))
    }
}
