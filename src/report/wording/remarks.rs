//! Sentences on what was run, and on whatever a table cannot show.

use super::cells::claim_title;
use crate::input::Arithmetic;
use crate::job::{Reference, Validation, Verdict};
use crate::report::render::grid::{grouped, listed};
use crate::search::Stop;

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

/// Sentences on early stops, on how the runs were measured, and on claims that do not apply.
pub(in crate::report) fn remarks(validation: &Validation) -> Vec<String> {
    let stops =
        validation.outcomes.iter().filter_map(|outcome| Some((outcome.measured.trace.stop?, outcome.name.as_str())));
    let stops = grouped(stops.filter(|(stop, _)| *stop != Stop::Budget));
    let mut remarks: Vec<_> =
        stops.iter().map(|(stop, names)| format!("The run on {} ended because {stop}.", listed(names))).collect();
    remarks.extend(caveats(validation));
    let reasons =
        validation.outcomes.iter().flat_map(|outcome| &outcome.claims).filter_map(|claim| match &claim.verdict {
            Verdict::NotApplicable(reason) => Some((reason, claim_title(&validation.study, claim))),
            _ => None,
        });
    remarks.extend(
        grouped(reasons).iter().map(|(reason, labels)| format!("{}: not checked, since {reason}.", labels.join("; "))),
    );
    remarks
}
