//! Claims and numbers in a word or two.

use crate::input::Study;
use crate::job::{Claim, ClaimKind, Comparison, Grade, Outcome, Reference, Verdict};
use crate::number::{Real, Rounding};
use crate::report::render::record::{Record, measured, quotients};
use crate::theory::Model;

/// The study as a title calls it. The built-in study of Algorithm 3 also goes by `algorithm1`, which would mislead.
pub(in crate::report) fn study_title(study: &Study) -> String {
    let is_built_in = || Study::load(&study.name).is_ok_and(|known| known.description == study.description);
    match &*study.name {
        "algorithm1" | "algorithm3" if is_built_in() => "the study of Algorithm 3".to_owned(),
        name => format!("the study “{name}”"),
    }
}

/// The paper's name for a claim, where it has one: "Lemma 1", or "Theorem 1 with δ as typeset".
pub(in crate::report) fn papers_name(kind: ClaimKind, model: Option<&Model>) -> Option<String> {
    let number = if matches!(kind, ClaimKind::Loss | ClaimKind::Lemma1) { 1 } else { 2 };
    let Some(model) = model else { return Some(format!("Lemma {number}")) };
    model.rule.is_from_the_paper().then(|| match model.label().strip_prefix("Theorems 1 and 2") {
        Some(rest) => format!("Theorem {number}{rest}"),
        None => format!("Theorem {number} ({})", model.label()),
    })
}

/// A claim of a study as a table names it.
pub(in crate::report) fn claim_title(study: &Study, claim: &Claim) -> String {
    let model = study.models.iter().find(|model| claim.model.as_ref() == Some(&model.name));
    let measure = if claim.kind == ClaimKind::Loss { "loss" } else { "ε" };
    papers_name(claim.kind, model).unwrap_or_else(|| format!("{}: {measure}", model.map_or("", Model::label)))
}

/// By how much a violated claim fails: a factor, or for Lemma 1 the depths that are missing.
pub(in crate::report) fn excess(claim: &Claim) -> Option<String> {
    let first = claim.verdict.violation()?;
    Some(match first.ratio() {
        _ if claim.kind == ClaimKind::Lemma1 => format!("{} short", &first.value - &first.bound),
        Some(ratio) => format!("×{}", measured(&ratio).cell(3)),
        None => "×∞".to_owned(),
    })
}

/// The share of its bound that a measure uses, rounded up to a whole percent.
pub(in crate::report) fn share(at: &Comparison) -> String {
    let percent = at.ratio().unwrap_or_else(|| 1.into()) * Real::from(100);
    let percent = percent.ceil().map_or_else(|_| percent.decimal(2, Rounding::Up), |percent| percent.to_string());
    format!("{percent}%")
}

/// The best proved bound over the measured ε, at the ends of these runs. It is null if there is none, or ε is 0.
pub(in crate::report) fn looseness<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> Record {
    quotients(outcomes.into_iter().filter_map(|outcome| outcome.guaranteed().zip(outcome.measured.epsilon.last())))
}

pub(in crate::report) fn is_estimate(outcome: &Outcome) -> bool {
    outcome.measured.reference == Reference::Sampled
}

/// The gravest of the verdicts on one claim.
pub(in crate::report) fn overall<'a>(verdicts: impl Iterator<Item = &'a Verdict>) -> Grade {
    verdicts.map(Verdict::grade).min().unwrap_or(Grade::NotApplicable)
}

pub(in crate::report) fn word(grade: Grade) -> &'static str {
    if grade == Grade::NotApplicable { "n/a" } else { grade.name() }
}
