//! The exercises. Their solutions are worked out here, by the jobs that their commands run.

use serde::Serialize;
use serde_json::{Map, Value, json};

use super::Digits;
use super::example::{count, small};
use crate::input::Study;
use crate::job::{ClaimKind, Options, Resource, Verdict, compare, validate};
use crate::theory::{Bounds, Model};
use crate::{Error, Result};

#[derive(Serialize)]
pub(crate) struct Exercise {
    /// The stem of its text's file.
    pub name: &'static str,
    pub command: &'static str,
    /// What the solution quotes, by the names of the slots in its text.
    pub answers: Map<String, Value>,
}

pub(super) fn all(digits: Digits) -> Result<Vec<Exercise>> {
    let exercise = |name, command, answers: Result<Value>| {
        Ok(Exercise { name, command, answers: answers?.as_object().cloned().unwrap_or_default() })
    };
    let counterexample = |key, value| Study::load("counterexample-theorem1")?.with(key, value);
    let small_delta = Study::load("algorithm1")?.select_instances(&["b"])?.select_models(&["proved"])?;
    [
        exercise(
            "delta",
            r#"mosoo validate algorithm1 --instance b --model proved --delta "rho^(2*alpha)""#,
            loss_claim(small_delta.with("delta", "rho^(2*alpha)")?, digits),
        ),
        exercise("count", "mosoo audit paper --instance g --model stated", most_cells()),
        exercise("target", "mosoo bound --instance b --model proved --t 1e4,4e4", promises(digits)),
        exercise("race", r#"mosoo compare --instance b --hmax "t^0.3" --hmax "t^0.7" --by iterations"#, race(digits)),
        exercise(
            "parts",
            "mosoo validate counterexample-theorem1 --K 5",
            loss_claim(counterexample("K", "5")?, digits),
        ),
        exercise(
            "limit",
            r#"mosoo validate counterexample-theorem1 --hmax "sqrt(t)""#,
            loss_claim(counterexample("hmax", "sqrt(t)")?, digits),
        ),
    ]
    .into_iter()
    .collect()
}

/// The verdict on the loss under the study's first model, and the comparison that settles it.
fn loss_claim(study: Study, digits: Digits) -> Result<Value> {
    let validation = validate(&study, &Options::default().with_samples(0)?)?;
    let claim = validation.outcomes[0].claim(Some(study.models[0].name()), ClaimKind::Loss);
    let Some(verdict @ (Verdict::Holds(at) | Verdict::Violated(at))) = claim.map(|claim| &claim.verdict) else {
        return Err(Error::new("an exercise has no verdict"));
    };
    Ok(json!({
        "verdict": verdict.name(),
        "t": at.t,
        "value": digits.nearest(&at.value),
        "bound": digits.upper(&at.bound),
        "ratio": at.ratio().map(|ratio| digits.nearest(&ratio)),
    }))
}

/// The corrected bound on one of a built-in study's instances.
fn proved_on(study: &str, instance: &str) -> Result<Bounds> {
    let study = Study::load(study)?.select_instances(&[instance])?;
    Bounds::new(&Model::load("proved")?, &study.instances[0].setting(&study.algorithm)?)
}

/// The first depth at which instance g has more near-optimal cells than the paper's C = 2.
fn most_cells() -> Result<Value> {
    let bounds = proved_on("paper", "g")?;
    let counts = (0..10).map(|depth| count(&bounds, depth)).collect::<Result<Vec<_>>>()?;
    let depth = counts.iter().position(|&count| count > 2);
    Ok(json!({ "depth": depth, "count": depth.map(|depth| counts[depth]) }))
}

fn promises(digits: Digits) -> Result<Value> {
    let bounds = proved_on("algorithm1", "b")?;
    let (early, late) = (bounds.at(10_000)?.limits, bounds.at(40_000)?.limits);
    Ok(json!({
        "early_depth": small(&early.depth)?,
        "early_loss": digits.upper(&early.loss[0]),
        "late_depth": small(&late.depth)?,
        "late_loss": digits.upper(&late.loss[0]),
    }))
}

fn race(digits: Digits) -> Result<Value> {
    let study = Study::load("algorithm1")?.select_instances(&["b"])?.select_main_model();
    let contest = compare(&study, &["t^0.3", "t^0.7"], &[], Resource::Iterations, &Options::default())?;
    let [low, high] = &contest.standings(0, contest.resource)[..] else {
        return Err(Error::new("an exercise has no result"));
    };
    Ok(json!({
        "t": low.t,
        "low_epsilon": digits.nearest(&low.epsilon),
        "low_evaluations": low.evaluations,
        "high_epsilon": digits.nearest(&high.epsilon),
        "high_evaluations": high.evaluations,
    }))
}
