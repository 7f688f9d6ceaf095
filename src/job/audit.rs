//! Audits every model of a study on every instance.

use crate::Result;
use crate::input::Study;
use crate::theory::{Bounds, Check, Rule, Suggestion};

/// What [`audit`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Audit {
    /// One for each instance and model, in the study's order.
    pub entries: Vec<AuditEntry>,
}

/// The audit of one model on one instance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct AuditEntry {
    /// The instance's name.
    pub instance: String,
    /// The model's name.
    pub model: String,
    /// What text calls the model.
    pub(crate) label: String,
    /// The model's rule.
    pub(crate) rule: Rule,
    /// A1, A2, A3, the count, and ω if the model gives its own.
    pub checks: Vec<Check>,
    /// The best constants for each objective.
    pub suggestions: Vec<Suggestion>,
}

impl Audit {
    /// Whether every hypothesis that a model rests on is proved or checked.
    pub fn all_pass(&self) -> bool {
        self.entries.iter().all(|entry| entry.checks.iter().all(|check| !check.needed || check.finding.passes()))
    }
}

/// Checks each model's hypotheses on each instance. What cannot be proved for all depths is checked to `depth`.
pub fn audit(study: &Study, depth: u32) -> Result<Audit> {
    let entries = study.for_each_pair(|instance, model, setting| {
        let (checks, suggestions) = match model.objection(setting) {
            Some(reason) => (Check::none_apply(&reason), Vec::new()),
            None => {
                Bounds::new(model, setting).and_then(|bounds| Ok((bounds.audit(depth)?, bounds.suggest(depth)?)))?
            }
        };
        Ok(AuditEntry {
            instance: instance.name.clone(),
            model: model.name.clone(),
            label: model.label().to_owned(),
            rule: model.rule,
            checks,
            suggestions,
        })
    })?;
    Ok(Audit { entries })
}
