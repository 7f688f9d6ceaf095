//! The findings, in plain sentences.

use crate::job::{Choice, Claim, ClaimKind, Comparison, Grade, Validation};
use crate::number::{Real, Rounding};
use crate::report::page::DIGITS;
use crate::report::render::grid::grouped;
use crate::report::wording::{blame, listed, remarks};

/// A measured value, or the two ends of one that is only known to lie in a range.
pub(super) fn measured(value: &Real) -> String {
    if value.converges() {
        return value.decimal(DIGITS, Rounding::Nearest);
    }
    format!("{} to {}", value.decimal(DIGITS, Rounding::Down), value.decimal(DIGITS, Rounding::Up))
}

/// The two sides of a violated claim.
fn sides(kind: ClaimKind, first: &Comparison) -> String {
    let (value, bound) = (measured(&first.value), first.bound.decimal(DIGITS, Rounding::Up));
    let loss = format!("loss {}", first.objective.map_or(0, |j| j + 1));
    match kind {
        ClaimKind::Loss => format!("{loss} is {value} and its bound {bound}"),
        ClaimKind::Epsilon => format!("ε is {value} and its bound {bound}"),
        ClaimKind::Lemma1 => format!("depth {value} is claimed and depth {bound} is reached"),
        ClaimKind::Lemma2 => format!("{loss} is {value} and ε is {bound}"),
    }
}

/// What was found, over all instances, of the claim at place `index`.
fn claim(validation: &Validation, index: usize) -> String {
    let claims: Vec<(&str, &Claim)> =
        validation.outcomes.iter().map(|outcome| (&*outcome.name, &outcome.claims[index])).collect();
    let verdicts = grouped(claims.iter().map(|(name, claim)| (claim.verdict.grade(), *name)));
    let verbs = [
        (Grade::Violated, "is violated on"),
        (Grade::Undecided, "could not be decided on"),
        (Grade::Holds, "holds on"),
        (Grade::NotApplicable, "does not apply to"),
    ];
    let parts = verbs.iter().filter_map(|(verdict, verb)| {
        let (_, names) = verdicts.iter().find(|(found, _)| found == verdict)?;
        Some(match *verdict {
            _ if names.len() == 1 || names.len() < claims.len() => format!("{verb} {}", listed(names)),
            Grade::Violated | Grade::Holds => format!("{verb} every instance"),
            _ => format!("{verb} any instance"),
        })
    });
    let kind = claims[0].1.kind;
    let subject = match kind {
        ClaimKind::Loss => "The bound on the loss",
        ClaimKind::Epsilon => "The bound on ε",
        ClaimKind::Lemma1 => "Lemma 1 (how deep the optimal cells are expanded)",
        ClaimKind::Lemma2 => "Lemma 2 (ε is at least each loss)",
    };
    let violations = claims.iter().filter_map(|(name, claim)| Some((name, claim.verdict.violation()?)));
    let earliest = violations.min_by_key(|(_, first)| first.t).map_or(String::new(), |(name, first)| {
        format!(" It first fails at t = {} on {name}, where {}.", first.t, sides(kind, first))
    });
    format!("{subject} {}.{earliest}", parts.collect::<Vec<_>>().join("; it "))
}

/// The sentences on one model's claims, or with no model on the lemmas.
fn claims_of(validation: &Validation, model: Option<&str>) -> Vec<String> {
    let own = validation.outcomes[0].claims.iter().enumerate().filter(|(_, claim)| claim.model.as_deref() == model);
    own.map(|(index, _)| claim(validation, index)).collect()
}

/// What was found of a model's claims, and what is to blame if one fails.
fn paragraph(validation: &Validation, model: &str) -> String {
    let blame = blame(validation, model).map(|blame| format!(" The audit finds that {blame}."));
    claims_of(validation, Some(model)).join(" ") + &blame.unwrap_or_default()
}

/// A paragraph for each model and each lemma.
pub(super) fn claims(validation: &Validation) -> Vec<String> {
    let models = validation
        .study
        .models
        .iter()
        .map(|model| format!("Model “{}” ({}). {}", model.name, model.about(), paragraph(validation, &model.name)));
    models.chain(claims_of(validation, None)).collect()
}

/// Whether one choice of a comparison keeps its promise.
pub(super) fn choice(choice: &Choice) -> String {
    let Choice { label, validation } = choice;
    let promises = |&index: &usize| (0..validation.outcomes.len()).any(|instance| choice.promiser(instance) == index);
    let models = (0..validation.study.models.len()).filter(promises).map(|index| validation.study.models[index].name());
    let paragraphs = models.map(|model| format!("Model “{model}”. {}", paragraph(validation, model)));
    format!("Choice “{label}”. {}", paragraphs.chain(remarks(validation)).collect::<Vec<_>>().join(" "))
}
