//! Claims and numbers in a word or two.

use crate::job::{Claim, ClaimKind, Comparison, Grade, Outcome, Reference, Verdict};
use crate::number::{Real, Rounding};

/// The most names in one list.
const MOST_NAMES: usize = 8;

pub(in crate::report) fn listed(names: &[&str]) -> String {
    match names {
        _ if names.len() > MOST_NAMES => {
            format!("{} and {} more", names[..MOST_NAMES].join(", "), names.len() - MOST_NAMES)
        }
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// The claim's name in a table.
pub(in crate::report) fn label(claim: &Claim) -> String {
    let model = claim.model.as_deref().unwrap_or("");
    match claim.kind {
        ClaimKind::Loss => format!("{model} loss"),
        ClaimKind::Epsilon => format!("{model} ε"),
        ClaimKind::Lemma1 => "Lemma 1".to_owned(),
        ClaimKind::Lemma2 => "Lemma 2".to_owned(),
    }
}

/// By how much a violated claim fails: a factor, or for Lemma 1 the depths that are missing.
pub(in crate::report) fn excess(claim: &Claim) -> Option<String> {
    let first = claim.verdict.violation()?;
    Some(match first.ratio() {
        _ if claim.kind == ClaimKind::Lemma1 => format!("{} short", &first.value - &first.bound),
        Some(ratio) => format!("×{}", ratio.decimal(3, Rounding::Nearest)),
        None => "×∞".to_owned(),
    })
}

/// The share of its bound that a measure uses, rounded up to a whole percent.
pub(in crate::report) fn share(at: &Comparison) -> String {
    let percent = at.ratio().unwrap_or_else(|| 1.into()) * Real::from(100);
    let percent = percent.ceil().map_or_else(|_| percent.decimal(2, Rounding::Up), |percent| percent.to_string());
    format!("{percent}%")
}

/// A number to `digits` digits, or the two ends of an enclosure that is too wide for that.
pub(in crate::report) fn briefly(value: &Real, digits: usize) -> String {
    let rough = value.rough();
    if value.converges() || rough.hi - rough.lo <= rough.lo / 100.0 {
        return format!("{value:.digits$}");
    }
    format!("[{}, {}]", value.decimal(2, Rounding::Down), value.decimal(2, Rounding::Up))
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
