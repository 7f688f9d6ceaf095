//! The conclusion of a validation, in at most three sentences.

use super::cells::{capitalised, instances, is_estimate, label, listed, looseness};
use crate::input::{Study, algorithm};
use crate::job::{Claim, ClaimKind, Grade, Validation};
use crate::number::Rounding;
use crate::report::render::grid::grouped;
use crate::theory::{Blame, Model, is_as_printed};
use crate::words::counted;

/// The built-in study and model behind the paper's figure.
const FIGURE: (&str, &str) = ("paper", "published");

/// Whether these are the runs of the paper's figure beside its curve. A study without that curve has no sentence.
fn figure(Validation { study, outcomes, .. }: &Validation) -> Option<String> {
    let model = study.models.iter().find(|model| model.name == FIGURE.1)?;
    let (paper, curve) = (Study::load(FIGURE.0).ok()?, Model::load(FIGURE.1).ok()?);
    let is_known = |own: &crate::Instance| paper.instances.iter().any(|known| known.to_toml() == own.to_toml());
    let is_same = algorithm::to_toml(&study.algorithm) == algorithm::to_toml(&paper.algorithm)
        && model.to_toml() == curve.to_toml();
    if !is_same || !study.instances.iter().all(is_known) {
        return Some(
            "The runs or the curve differ from those of the paper's figure, so it is not reproduced here.".to_owned(),
        );
    }
    let mut claims =
        outcomes.iter().flat_map(|outcome| &outcome.claims).filter(|claim| claim.model.as_ref() == Some(&model.name));
    let standing =
        if claims.all(|claim| claim.verdict.grade() == Grade::Holds) { "holds" } else { "is not shown to hold" };
    let part = match (outcomes.len(), paper.instances.len()) {
        (some, all) if some < all => format!(" on {some} of its {all} instances"),
        _ => String::new(),
    };
    Some(format!("The paper's figure is reproduced{part}, and the curve that it draws (`{}`) {standing}.", model.name))
}

/// What the failed claims of some models are called, and whether that is a plural.
fn subject(study: &Study, claims: &[(&str, ClaimKind)]) -> (String, bool) {
    let failing = |kinds: &[ClaimKind]| -> Vec<&Model> {
        let fails = |model: &&Model| claims.iter().any(|(name, kind)| *name == model.name && kinds.contains(kind));
        study.models.iter().filter(fails).collect()
    };
    let names = |models: &[&Model]| listed(&models.iter().map(|model| format!("`{}`", model.name)).collect::<Vec<_>>());
    let all = failing(&[ClaimKind::Loss, ClaimKind::Epsilon]);
    if all.iter().any(|model| !model.rule.is_from_the_paper()) {
        return (format!("the bound{} {}", if all.len() > 1 { "s" } else { "" }, names(&all)), all.len() > 1);
    }
    let theorems = [(1, ClaimKind::Loss), (2, ClaimKind::Epsilon)].map(|(number, kind)| (number, failing(&[kind])));
    let theorems = theorems.iter().filter(|(_, models)| !models.is_empty());
    let theorems: Vec<_> = theorems.map(|(number, models)| format!("Theorem {number} ({})", names(models))).collect();
    (format!("the bound{} of {}", if theorems.len() > 1 { "s" } else { "" }, listed(&theorems)), theorems.len() > 1)
}

/// A clause for each cause of a model's failure.
fn exceeded(Validation { study, outcomes, .. }: &Validation) -> Vec<String> {
    let claims = outcomes.iter().flat_map(|outcome| &outcome.claims);
    let cause = |blame: &Blame| match blame {
        Blame::Hypotheses(_) => "on instances that break the assumptions, which is no refutation",
        Blame::Theorem => "although every assumption is met, so the paper is wrong there",
        Blame::Conjecture => "in a case that no theorem covers, so that refutes only a conjecture",
        Blame::Mosoo => "although proved, which is a fault in mosoo",
        Blame::Unknown => "for a reason that could not be found",
    };
    let failed = claims.filter_map(|claim| Some((cause(claim.blame.as_ref()?), (claim.model.as_deref()?, claim.kind))));
    let clause = |(cause, claims): (&str, Vec<_>)| {
        let (subject, is_plural) = subject(study, &claims);
        format!("{subject} {} exceeded {cause}", if is_plural { "are" } else { "is" })
    };
    grouped(failed).into_iter().map(clause).collect()
}

/// A clause for each way in which a lemma fails.
fn failed_lemmas(Validation { study, outcomes, .. }: &Validation) -> Vec<String> {
    let lemmas = study.instances.iter().zip(outcomes).flat_map(|(instance, outcome)| {
        // The lemma is judged with δ = ρ^α, and no semi-metric that allows this meets A1 if α > 1.
        let is_steep = instance.family().is_some_and(|family| family.alpha().iter().any(|a| a.numer() > a.denom()));
        let failed = outcome.claims.iter().filter(|claim| claim.model.is_none() && claim.verdict.violation().is_some());
        failed.map(move |claim| {
            let caveat = match claim.kind == ClaimKind::Lemma1 {
                true if !is_as_printed(&study.algorithm, outcome.measured.loss.len(), &outcome.measured.trace) => {
                    ", though under a variant of the printed algorithm"
                }
                true if is_steep => ", where its hypothesis A1 does too",
                _ => "",
            };
            ((label(claim), caveat), outcome.name.as_str())
        })
    });
    grouped(lemmas)
        .into_iter()
        .map(|((lemma, caveat), names)| format!("{lemma} fails on {}{caveat}", instances(&names, outcomes.len())))
        .collect()
}

/// What became of the claims, in one sentence.
fn claims(validation: &Validation) -> String {
    let claims = || validation.outcomes.iter().flat_map(|outcome| &outcome.claims);
    let count = |grade| claims().filter(|claim| claim.verdict.grade() == grade).count();
    let is_theorem = |claim: &&Claim| {
        let mut models = validation.study.models.iter();
        models.any(|model| model.rule.is_from_the_paper() && claim.model.as_ref() == Some(&model.name))
    };
    let grades = || claims().filter(is_theorem).map(|claim| claim.verdict.grade());
    let theorems_hold = grades().count() > 0 && grades().all(|grade| grade == Grade::Holds);
    let gravest = claims().filter(|claim| claim.model.is_some()).map(|claim| claim.verdict.grade()).min();
    let bounds_hold = gravest == Some(Grade::Holds);
    let why = if validation.outcomes.iter().all(is_estimate) { ", as the measures are only estimates" } else { "" };
    let undecided = Some(count(Grade::Undecided)).filter(|&count| count > 0);
    let undecided = undecided.map(|count| format!("{} could not be decided{why}", counted(count, "claim")));
    let faults: Vec<_> = exceeded(validation).into_iter().chain(failed_lemmas(validation)).chain(undecided).collect();
    let sentence = match (faults.join("; "), theorems_hold) {
        (none, _) if none.is_empty() && count(Grade::Holds) == 0 => "no claim applies to these runs".to_owned(),
        (none, true) if none.is_empty() => {
            "Theorems 1 and 2 hold at every iteration of these runs, as does every other claim that applies".to_owned()
        }
        (none, false) if none.is_empty() => {
            "every claim that applies holds at every iteration of these runs".to_owned()
        }
        (faults, true) => format!("Theorems 1 and 2 hold on these runs, but {faults}"),
        (faults, false) if bounds_hold => format!("every bound that applies holds on these runs, but {faults}"),
        (faults, false) => faults,
    };
    format!("{}.", capitalised(&sentence))
}

/// How near the best proved bound ends to the measured ε.
fn guarantee(Validation { outcomes, .. }: &Validation) -> String {
    let proved: Vec<_> = outcomes.iter().filter_map(|outcome| Some((outcome, outcome.best_guarantee()?.1))).collect();
    let mut ratios: Vec<_> =
        proved.iter().filter_map(|(outcome, _)| Some((looseness(outcome)?, &outcome.name))).collect();
    ratios.sort_by(|((a, _), _), ((b, _), _)| a.total_cmp(b));
    let unproved = outcomes.iter().filter(|outcome| outcome.best_guarantee().is_none());
    let unproved = match unproved.map(|outcome| outcome.name.as_str()).collect::<Vec<_>>() {
        none if none.is_empty() => String::new(),
        names => format!(", and there is none on {}", listed(&names)),
    };
    match (&proved[..], &ratios[..]) {
        ([], _) => "No model here gives a bound on ε that is both proved and confirmed on these runs.".to_owned(),
        (_, [((_, least), tightest), .., ((_, most), loosest)]) => format!(
            "The best proved bound ends between {least} times (on {tightest}) and {most} times (on {loosest}) the measured \
             ε{unproved}."
        ),
        ([(outcome, bound), ..], _) => format!(
            "The best proved bound ends at ε ≤ {} on {}{}{unproved}.",
            bound.decimal(3, Rounding::Up),
            outcome.name,
            looseness(outcome).map_or(String::new(), |(_, ratio)| format!(", which is {ratio} times the measured ε")),
        ),
    }
}

pub(in crate::report) fn summary(validation: &Validation) -> Vec<String> {
    figure(validation).into_iter().chain([claims(validation), guarantee(validation)]).collect()
}
