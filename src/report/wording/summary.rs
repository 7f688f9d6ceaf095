//! The conclusion of a validation, in at most four sentences.

use super::cells::{briefly, label, listed};
use crate::input::{Study, algorithm};
use crate::job::{ClaimKind, Grade, Outcome, Validation};
use crate::number::Rounding;
use crate::report::grid::grouped;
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
    Some(format!("The paper's figure is reproduced{part}, and the curve that it draws ({}) {standing}.", model.name))
}

fn failures(Validation { study, outcomes, .. }: &Validation) -> String {
    let claims = outcomes.iter().flat_map(|outcome| &outcome.claims);
    let cause = |blame: &Blame| match blame {
        Blame::Hypotheses(_) => "where a hypothesis does too, which is no fault of a theorem",
        Blame::Theorem => "although the hypotheses hold, which is the paper's error",
        Blame::Conjecture => "as a conjecture, which is no fault of a theorem",
        Blame::Mosoo => "although proved, which is a fault in mosoo",
        Blame::Unknown => "for a reason that could not be found",
    };
    let models = claims.filter_map(|claim| Some((cause(claim.blame.as_ref()?), claim.model.as_deref()?)));
    let of_models = grouped(models).into_iter().map(|(cause, names)| match names[..] {
        [name] => format!("the model {name} fails {cause}"),
        _ => format!("the models {} fail {cause}", listed(&names)),
    });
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
    let of_lemmas = grouped(lemmas)
        .into_iter()
        .map(|((lemma, caveat), names)| format!("the paper's {lemma} fails on {}{caveat}", listed(&names)));
    let clauses: Vec<_> = of_models.chain(of_lemmas).collect();
    if clauses.is_empty() {
        "No claim is found to fail on these runs.".to_owned()
    } else {
        format!("Of the claims, {}.", clauses.join("; "))
    }
}

fn undecided(validation: &Validation) -> Option<String> {
    let claims = validation.outcomes.iter().flat_map(|outcome| &outcome.claims);
    let count = claims.filter(|claim| claim.verdict.grade() == Grade::Undecided).count();
    (count > 0).then(|| format!("{} could not be decided.", counted(count, "claim")))
}

fn guarantee(Validation { study, outcomes, .. }: &Validation) -> String {
    let described = |outcome: &Outcome| {
        let ((model, bound), epsilon) = (outcome.best_guarantee()?, outcome.measured.epsilon.last()?);
        let (model, name) = (&study.models[model].name, &outcome.name);
        let words = format!(
            "ε ≤ {} on {name} (from {model}), beside a measured {}",
            bound.decimal(3, Rounding::Up),
            briefly(epsilon, 3)
        );
        Some((bound.log10() - epsilon.log10(), words))
    };
    let mut all: Vec<_> = outcomes.iter().filter_map(described).collect();
    all.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    match &all[..] {
        [] => "No model here gives a bound on ε that is both proved and confirmed on these runs.".to_owned(),
        [(_, only)] => format!("The best guarantee is {only}."),
        [(_, tightest), .., (_, loosest)] => {
            format!("The best guarantee is at its tightest {tightest}, and at its loosest {loosest}.")
        }
    }
}

pub(in crate::report) fn summary(validation: &Validation) -> Vec<String> {
    [figure(validation), Some(failures(validation)), undecided(validation), Some(guarantee(validation))]
        .into_iter()
        .flatten()
        .collect()
}
