//! Sentences on what was run, on who is to blame, and on whatever a table cannot show.

use super::cells::{label, study_title};
use crate::input::Arithmetic;
use crate::job::{Reference, Validation, Verdict};
use crate::report::render::grid::grouped;
use crate::search::Stop;
use crate::theory::{Blame, Hypothesis};
use crate::words::counted;

/// What was run, in one line.
pub(in crate::report) fn heading(Validation { study, outcomes, .. }: &Validation) -> String {
    format!(
        "On {}: {} of {} and a budget of {}.",
        study_title(study),
        counted(outcomes.len(), "run"),
        described(&study.algorithm),
        counted(study.algorithm.budget, "evaluation")
    )
}

/// The search and its main settings.
pub(in crate::report) fn described(algorithm: &crate::search::Algorithm) -> String {
    let hmax =
        if algorithm.method().has_sweeps() { format!(", hmax = {}", algorithm.hmax.text()) } else { String::new() };
    format!("{} with K = {}{hmax}", algorithm.method().title(), algorithm.k)
}

/// Sentences on the instances that were not run and measured exactly.
fn caveats(validation: &Validation) -> Vec<String> {
    let caveats = validation.study.instances.iter().zip(&validation.outcomes).flat_map(|(instance, outcome)| {
        let (measured, tolerance) = (&outcome.measured, validation.tolerance);
        let reference = match measured.reference {
            Reference::Exact => None,
            Reference::Enclosed => Some(format!(
                "the measures are enclosed by interval arithmetic, {}.",
                match measured.misses_tolerance() {
                    true => "but some enclosures are wider than was asked, as the warnings say".to_owned(),
                    false => format!("to a tolerance of {tolerance:e}"),
                }
            )),
            Reference::Sampled => Some(format!(
                "the measures are estimates from {} samples, and may be too low. ≈N%: the estimate comes up to \
                 N% of the bound, which proves nothing.",
                measured.samples
            )),
        };
        let rounding = match instance.arithmetic() {
            Arithmetic::Double => "the search ran with arithmetic = \"double\", and may differ from the exact one.",
            _ => "the search chose by rounded values, and may differ from the exact one.",
        };
        let ties =
            "the search took values that agree to 512 bits as equal, so a bound that it exceeds may be left undecided.";
        let others = [measured.is_rounded.then_some(rounding), (measured.trace.unproved_ties > 0).then_some(ties)];
        reference
            .into_iter()
            .chain(others.into_iter().flatten().map(str::to_owned))
            .map(|caveat| (caveat, outcome.name.as_str()))
    });
    grouped(caveats).iter().map(|(caveat, names)| format!("On {} {caveat}", names.join(", "))).collect()
}

/// What is at fault where `model` is violated, if it is, as a clause.
pub(in crate::report) fn blame(validation: &Validation, model: &str) -> Option<String> {
    let blames = validation.outcomes.iter().flat_map(|outcome| {
        let own = outcome.claims.iter().filter(|claim| claim.model.as_deref() == Some(model));
        let key = |blame| (blame, blame == &Blame::Unknown && outcome.measured.is_rounded);
        own.filter_map(move |claim| Some((key(claim.blame.as_ref()?), outcome.name.as_str())))
    });
    let part = |(place, ((blame, is_rounded), names)): (usize, ((&Blame, bool), Vec<&str>))| match (
        blame,
        names.join(", "),
    ) {
        (Blame::Hypotheses(failed), names) => {
            format!("{}{} fails on {names}", if place == 0 { "hypothesis " } else { "" }, Hypothesis::names(failed))
        }
        (Blame::Theorem, names) => format!("every hypothesis holds on {names}, so the theorem itself fails"),
        (Blame::Conjecture, names) => {
            format!(
                "the audit passes on {names}, but nobody has claimed this there: it is a conjecture, and it is false"
            )
        }
        (Blame::Mosoo, names) => {
            format!(
                "the rule is proved and every hypothesis is shown on {names}, so this is a fault in mosoo; please report it"
            )
        }
        (Blame::Unknown, names) if is_rounded => {
            format!("the search saw rounded values on {names}, so the cause is unknown")
        }
        (Blame::Unknown, names) => format!("the hypotheses could not all be checked on {names}"),
    };
    let parts: Vec<_> = grouped(blames).into_iter().enumerate().map(part).collect();
    (!parts.is_empty()).then(|| parts.join("; "))
}

/// For each model that is violated, a sentence on what is at fault.
pub(in crate::report) fn blames(validation: &Validation) -> Vec<String> {
    let sentence = |name: &str| Some(format!("{name}: {}.", blame(validation, name)?));
    validation.study.models.iter().filter_map(|model| sentence(&model.name)).collect()
}

/// Sentences on early stops, on how the runs were measured, and on claims that do not apply.
pub(in crate::report) fn remarks(validation: &Validation) -> Vec<String> {
    let stops =
        validation.outcomes.iter().filter_map(|outcome| Some((outcome.measured.trace.stop?, outcome.name.as_str())));
    let stops = grouped(stops.filter(|(stop, _)| *stop != Stop::Budget));
    let mut remarks: Vec<_> =
        stops.iter().map(|(stop, names)| format!("Ended on {}: {stop}.", names.join(", "))).collect();
    remarks.extend(caveats(validation));
    let reasons =
        validation.outcomes.iter().flat_map(|outcome| &outcome.claims).filter_map(|claim| match &claim.verdict {
            Verdict::NotApplicable(reason) => Some((reason, label(claim))),
            _ => None,
        });
    remarks.extend(grouped(reasons).iter().map(|(reason, labels)| format!("n/a for {}: {reason}.", labels.join(", "))));
    remarks
}
