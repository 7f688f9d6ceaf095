//! The answer of `falsify`, as text and as JSON.

use std::fmt;
use std::path::Path;

use serde::Serialize;

use super::render::grid::wrap;
use super::render::json::{comparison, document};
use crate::job::{ClaimKind, Counterexample, Falsification};
use crate::theory::Blame;
use crate::words::counted;

#[derive(Serialize)]
struct Body<'a> {
    found: bool,
    study: Option<String>,
    claim: Option<&'static str>,
    t: Option<u64>,
    violation: Option<super::render::json::Sides>,
    model: &'a str,
    seed: u64,
    trials: u64,
    iterations: u64,
    excused: u64,
    undecided: u64,
    skipped: u64,
    blame: Option<&'static str>,
}

impl Falsification {
    /// One JSON document. `study` is where the counterexample was written, if it was.
    pub fn to_json(&self, study: Option<&Path>, digits: usize) -> String {
        let found = self.counterexample.as_ref();
        document(Body {
            found: found.is_some(),
            study: study.map(|path| path.display().to_string()),
            claim: found.map(|found| found.claim.name()),
            t: found.map(|found| found.violation.t),
            violation: found.map(|found| comparison(&found.violation, digits)),
            model: &self.model,
            seed: self.seed,
            trials: self.trials,
            iterations: self.iterations,
            excused: self.excused,
            undecided: self.undecided,
            skipped: self.skipped,
            blame: found.map(|found| found.blame.name()),
        })
    }
}

impl fmt::Display for Falsification {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let effort = format!("{} ({} iterations, seed {})", counted(self.trials, "trial"), self.iterations, self.seed);
        let Some(Counterexample { study, claim, violation, blame }) = &self.counterexample else {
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
        let fault = match blame {
            Blame::Theorem => "So the paper's theorem is wrong.",
            Blame::Mosoo => "The rule is proved, so this is a fault in mosoo; please report it.",
            _ => "That refutes a conjecture, and nothing in the paper.",
        };
        let (t, value, bound) = (violation.t, violation.value.brief(6), violation.bound.brief(6));
        let text = format!(
            "Model {} is broken: its hypotheses pass the audit, yet at t = {t} {measure} is {value} and its bound {bound}. {fault} It took {effort} to find this case:",
            self.model
        );
        writeln!(out, "{}", wrap(&text, ""))?;
        let file = study.to_toml(|model| model.name.clone());
        file.lines()
            .filter(|line| line.contains(" = ") && !line.starts_with("bounds") && !line.starts_with("name"))
            .try_for_each(|line| writeln!(out, "  {line}"))
    }
}
