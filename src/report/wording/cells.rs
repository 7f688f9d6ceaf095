//! Claims and numbers in a word or two.

use crate::input::Study;
use crate::job::{Claim, ClaimKind, Comparison, Grade, Outcome, Reference, Verdict};
use crate::number::{Real, Rounding};

/// The most names in one list.
const MOST_NAMES: usize = 8;

pub(in crate::report) fn listed(names: &[impl AsRef<str>]) -> String {
    let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
    match &names[..] {
        _ if names.len() > MOST_NAMES => {
            format!("{} and {} more", names[..MOST_NAMES].join(", "), names.len() - MOST_NAMES)
        }
        [rest @ .., last] if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => names.concat(),
    }
}

/// Some of `all` the instances, as in "a and b" or "all 8 instances".
pub(in crate::report) fn instances(names: &[&str], all: usize) -> String {
    if names.len() == all && all > 2 { format!("all {all} instances") } else { listed(names) }
}

pub(in crate::report) fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().map(|first| first.to_ascii_uppercase()).into_iter().chain(letters).collect()
}

/// The study as a title calls it. The built-in study of Algorithm 3 also goes by `algorithm1`, which would mislead.
pub(in crate::report) fn study_title(study: &Study) -> String {
    let is_built_in = || Study::load(&study.name).is_ok_and(|known| known.description == study.description);
    match &*study.name {
        "algorithm1" | "algorithm3" if is_built_in() => "the study of Algorithm 3".to_owned(),
        name => format!("the study “{name}”"),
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

/// Whether a value is known to 1%.
fn is_narrow(value: &Real) -> bool {
    let in_doubles = value.to_interval();
    value.converges() || in_doubles.hi() - in_doubles.lo() <= in_doubles.lo() / 100.0
}

/// A number to `digits` digits, or the two ends of an enclosure that is too wide for that.
pub(in crate::report) fn briefly(value: &Real, digits: usize) -> String {
    if is_narrow(value) {
        return format!("{value:.digits$}");
    }
    format!("[{}, {}]", value.decimal(2, Rounding::Down), value.decimal(2, Rounding::Up))
}

/// A ratio of at least 1 from its decimal logarithm: to two digits, or as many more as tell it from 1.
pub(in crate::report) fn factor(log10: f64) -> String {
    let trimmed = |value: f64, decimals: usize| {
        format!("{value:.decimals$}").trim_end_matches('0').trim_end_matches('.').to_owned()
    };
    match libm::exp10(log10) {
        ratio if ratio < 9.95 => trimmed(ratio, (1..6).find(|&decimals| trimmed(ratio, decimals) != "1").unwrap_or(6)),
        ratio if ratio < 9999.5 => format!("{ratio:.0}"),
        _ => {
            // A leading part that would round to 10 belongs to the next power.
            let exponent = (log10 - libm::log10(0.995)).floor();
            format!("{}e{exponent}", trimmed(libm::exp10(log10 - exponent), 1))
        }
    }
}

/// The best proved bound over the measured ε at the end of the run, as its decimal logarithm and as text. There is none
/// if ε is 0. Of a wide enclosure it takes the upper end, and the text says so.
pub(in crate::report) fn looseness(outcome: &Outcome) -> Option<(f64, String)> {
    let (bound, epsilon) = (outcome.best_guarantee()?.1, outcome.measured.epsilon.last()?);
    let log10 = Some(bound.log10() - epsilon.log10()).filter(|log10| log10.is_finite())?;
    let ratio = if log10 < libm::log10(9.95) { format!("{:.1}", libm::exp10(log10)) } else { factor(log10) };
    Some((log10, if is_narrow(epsilon) { ratio } else { format!("≥{ratio}") }))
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
