//! The full table of verdicts, which `validate --details` prints.

use crate::job::{Claim, Grade, Outcome, Validation, Verdict};
use crate::number::{Real, Rounding};
use crate::report::render::grid::{align, wrap};
use crate::report::wording::{
    RANKS, blames, briefly, excess, heading, is_estimate, label, looseness, overall, ranks, remarks, share, word,
};

/// The most instances side by side.
pub(super) const BLOCK: usize = 8;

pub(super) type Row = Vec<String>;

pub(super) fn cell(outcome: &Outcome, claim: &Claim) -> String {
    match &claim.verdict {
        Verdict::Undecided(at) if is_estimate(outcome) => format!("≈{}", share(at)),
        Verdict::Holds(_) if claim.model.is_none() => "holds".to_owned(),
        Verdict::Holds(tightest) => share(tightest),
        Verdict::Violated(first) => format!("t={}", first.t),
        Verdict::Undecided(first) => format!("t={}?", first.t),
        Verdict::NotApplicable(_) => "n/a".to_owned(),
    }
}

pub(super) fn final_epsilon(outcome: &Outcome) -> String {
    let sign = if is_estimate(outcome) { "≈" } else { "" };
    outcome.measured.epsilon.last().map_or("?".to_owned(), |last| format!("{sign}{}", briefly(last, 2)))
}

pub(super) fn guaranteed(outcome: &Outcome) -> String {
    outcome.best_guarantee().map_or("none".to_owned(), |(_, bound)| bound.decimal(2, Rounding::Up))
}

pub(super) fn floor(outcome: &Outcome) -> String {
    outcome.floor.as_ref().map_or("?".to_owned(), |floor| floor.decimal(2, Rounding::Down))
}

/// The cells of the table for these instances, header first.
pub(super) fn rows(outcomes: &[Outcome]) -> Vec<Row> {
    let row = |label: &str, verdict: &str, cell: &dyn Fn(&Outcome) -> String| {
        [label.to_owned(), verdict.to_owned()].into_iter().chain(outcomes.iter().map(cell)).collect::<Vec<_>>()
    };
    let mut rows = vec![
        row("instance", "", &|outcome| outcome.name.clone()),
        row("iterations", "", &|outcome| outcome.measured.trace.iterations.len().to_string()),
        row("Ψ", "", &|outcome| match (&outcome.psi, outcome.psi_sampled.and_then(Real::from_f64)) {
            (Some(psi), _) => briefly(psi, 3),
            (None, estimate) => estimate.map_or("?".to_owned(), |psi| format!("≈{psi:.3}")),
        }),
        row("final ε", "", &final_epsilon),
    ];
    if outcomes.iter().any(|outcome| outcome.best_guarantee().is_some()) {
        rows.push(row("guaranteed", "", &guaranteed));
        rows.push(row("", "over ε", &|outcome| looseness(outcome).map(|(_, text)| text).unwrap_or_default()));
    }
    if outcomes.iter().any(|outcome| outcome.floor.is_some()) {
        rows.push(row("floor", "", &floor));
    }
    for (index, claim) in outcomes[0].claims.iter().enumerate() {
        let verdict = overall(outcomes.iter().map(|outcome| &outcome.claims[index].verdict));
        rows.push(row(&label(claim), word(verdict), &|outcome| cell(outcome, &outcome.claims[index])));
        if verdict == Grade::Violated {
            rows.push(row("", "  by", &|outcome| excess(&outcome.claims[index]).unwrap_or_default()));
        }
    }
    rows
}

pub(super) fn text(validation: &Validation) -> String {
    let outcomes = &validation.outcomes;
    let mut text = wrap(&validation.summary().join(" "), "") + "\n" + &wrap(&heading(validation), "  ") + "\n";
    text.extend(outcomes.chunks(BLOCK).map(|outcomes| align(&rows(outcomes), 2) + "\n"));
    let any = |grade| {
        let outcomes = outcomes.iter().filter(|outcome| grade != Grade::Undecided || !is_estimate(outcome));
        outcomes.flat_map(|outcome| &outcome.claims).any(|claim| claim.verdict.grade() == grade)
    };
    let keys = [
        (any(Grade::Holds), "N%: holds at every iteration, using up to N% of the bound."),
        (any(Grade::Violated), "t=N: certainly fails, first at iteration N: a finding, not a failure of this tool."),
        (any(Grade::Undecided), "t=N?: could not be decided at iteration N."),
        (
            outcomes.iter().any(|outcome| outcome.best_guarantee().is_some()),
            "guaranteed: the least proved bound on the final ε.",
        ),
        (
            outcomes.iter().any(|outcome| outcome.floor.is_some()),
            "floor: no solver has a lower ε with as many evaluations.",
        ),
    ];
    let keys: Vec<_> = keys.into_iter().filter(|(is_used, _)| *is_used).map(|(_, key)| key).collect();
    text.extend((!keys.is_empty()).then(|| wrap(&keys.join(" "), "")));
    text.extend(
        validation.study.models.iter().map(|model| wrap(&format!("{} is {}.", model.name, model.about()), "  ")),
    );
    text.extend(blames(validation).iter().chain(&remarks(validation)).map(|sentence| wrap(sentence, "")));
    let ranks = ranks(outcomes);
    text.extend((!ranks.is_empty()).then(|| format!("\n{}", wrap(RANKS, ""))));
    text.extend(ranks.iter().map(|sentence| wrap(sentence, "  ")));
    text
}
