//! The exercises that have a command. Their solutions are worked out here, by the jobs that their commands run.

use serde::Serialize;

use super::example::{after, count, epsilon_bound, whole};
use super::printed::{Digits, Printed};
use crate::input::Study;
use crate::job::{ClaimKind, Options, Resource, Verdict, bound_for, compare, validate, worst_case};
use crate::search::Algorithm;
use crate::theory::{Bounds, Model};
use crate::{Error, Result};

#[derive(Serialize)]
pub(crate) struct Exercise {
    /// The stem of its text's file.
    pub name: &'static str,
    pub command: &'static str,
    pub answers: Answers,
}

/// What its command finds.
#[derive(Serialize)]
#[serde(untagged)]
pub(crate) enum Answers {
    LossClaim { verdict: &'static str, t: u64, value: Printed, bound: Printed, ratio: Option<Printed> },
    MostCells { depth: usize, count: u64 },
    WorstCase { depth: u64, witness_depth: u64 },
    Promises { early_depth: u64, early_loss: Printed, late_depth: u64, late_loss: Printed },
    Race { t: u64, low_epsilon: Printed, low_evaluations: u64, high_epsilon: Printed, high_evaluations: u64 },
    Budgets { early_epsilon: Printed, early_floor: Printed, late_epsilon: Printed, late_floor: Printed },
}

impl Answers {
    /// The slots that a solution may quote, each with its value as the command prints it.
    pub fn quoted(&self) -> Vec<(&'static str, String)> {
        match self {
            Self::LossClaim { verdict, t, .. } => vec![("verdict", verdict.to_string()), ("when", format!("t={t}"))],
            Self::MostCells { count, .. } => vec![("count", count.to_string())],
            Self::WorstCase { depth, witness_depth } => {
                vec![("depth", depth.to_string()), ("witness_depth", witness_depth.to_string())]
            }
            Self::Promises { early_depth, late_depth, .. } => {
                vec![("early_depth", early_depth.to_string()), ("late_depth", late_depth.to_string())]
            }
            Self::Race { low_epsilon, high_epsilon, .. } => {
                vec![("low_epsilon", low_epsilon.rounded_to(2)), ("high_epsilon", high_epsilon.rounded_to(2))]
            }
            Self::Budgets { early_epsilon, early_floor, late_epsilon, late_floor } => vec![
                ("early_epsilon", early_epsilon.rounded_to(3)),
                ("early_floor", early_floor.rounded_to(3)),
                ("late_epsilon", late_epsilon.rounded_to(3)),
                ("late_floor", late_floor.rounded_to(3)),
            ],
        }
    }
}

pub(super) fn all(digits: Digits) -> Result<Vec<Exercise>> {
    let exercise = |name, command, answers: Result<Answers>| Ok(Exercise { name, command, answers: answers? });
    let counterexample = |key, value| Study::load("counterexample-robust")?.with(key, value);
    let small_delta = Study::load("algorithm3")?.select_instances(&["b"])?.select_models(&["sharp"])?;
    [
        exercise(
            "delta",
            r#"mosoo validate algorithm3 --instance b --model sharp --delta "rho^(2*alpha)""#,
            loss_claim(small_delta.with("delta", "rho^(2*alpha)")?, digits),
        ),
        exercise("count", "mosoo audit paper --instance g --model stated", most_cells()),
        exercise("witness", "mosoo worst-case --C 2 --t 100", witness()),
        exercise("target", "mosoo bound --instance b --model sharp --t 1e4,4e4", promises(digits)),
        exercise("race", r#"mosoo compare --instance b --hmax "t^0.3" --hmax "t^0.7" --by iterations"#, race(digits)),
        exercise("budget", "mosoo bound --instance b --model sharp --evaluations 1e4,1e6", budgets(digits)),
        exercise("parts", "mosoo validate counterexample-robust --K 5", loss_claim(counterexample("K", "5")?, digits)),
        exercise(
            "limit",
            r#"mosoo validate counterexample-robust --hmax "sqrt(t)""#,
            loss_claim(counterexample("hmax", "sqrt(t)")?, digits),
        ),
    ]
    .into_iter()
    .collect()
}

/// The verdict on the loss under the study's first model, and the comparison that settles it.
fn loss_claim(study: Study, digits: Digits) -> Result<Answers> {
    let validation = validate(&study, &Options::default().with_samples(0)?)?;
    let claim = validation.outcomes[0].claim(Some(study.models[0].name()), ClaimKind::Loss);
    let Some(verdict @ (Verdict::Holds(at) | Verdict::Violated(at))) = claim.map(|claim| &claim.verdict) else {
        return Err(Error::new("an exercise has no verdict"));
    };
    Ok(Answers::LossClaim {
        verdict: verdict.name(),
        t: at.t,
        value: digits.nearest(&at.value),
        bound: digits.upper(&at.bound),
        ratio: at.ratio().map(|ratio| digits.nearest(&ratio)),
    })
}

/// A model on one of a built-in study's instances.
fn bounds_of(model: &str, study: &str, instance: &str) -> Result<Bounds> {
    let study = Study::load(study)?.select_instances(&[instance])?;
    Bounds::new(&Model::load(model)?, &study.instances[0].setting(&study.algorithm)?)
}

/// The first depth at which instance g has more near-optimal cells than the paper's C = 2.
fn most_cells() -> Result<Answers> {
    let bounds = bounds_of("proved", "paper", "g")?;
    let counts = (0..10).map(|depth| count(&bounds, depth)).collect::<Result<Vec<_>>>()?;
    let depth = counts.iter().position(|&count| count > 2).ok_or_else(|| Error::new("an exercise has no result"))?;
    Ok(Answers::MostCells { depth, count: counts[depth] })
}

fn witness() -> Result<Answers> {
    let found = worst_case(&Algorithm::default(), &Model::load("sharp")?.with_count(&["2"], &["0"])?, 100)?;
    let witness = found.witness.ok_or_else(|| Error::new("an exercise has no result"))?;
    Ok(Answers::WorstCase { depth: *after(&found.depths, found.t)?, witness_depth: *after(&witness.depths, found.t)? })
}

fn promises(digits: Digits) -> Result<Answers> {
    let bounds = bounds_of("sharp", "algorithm3", "b")?;
    let (early, late) = (bounds.at(10_000)?.limits, bounds.at(40_000)?.limits);
    Ok(Answers::Promises {
        early_depth: whole(&early.depth)?,
        early_loss: digits.upper(&early.loss[0]),
        late_depth: whole(&late.depth)?,
        late_loss: digits.upper(&late.loss[0]),
    })
}

fn race(digits: Digits) -> Result<Answers> {
    let study = Study::load("algorithm3")?.select_instances(&["b"])?.select_main_model();
    let contest = compare(&study, &["t^0.3", "t^0.7"], &[], Resource::Iterations, &Options::default())?;
    let [low, high] = &contest.standings(0, contest.resource)[..] else {
        return Err(Error::new("an exercise has no result"));
    };
    Ok(Answers::Race {
        t: low.t,
        low_epsilon: digits.nearest(&low.epsilon),
        low_evaluations: low.evaluations,
        high_epsilon: digits.nearest(&high.epsilon),
        high_evaluations: high.evaluations,
    })
}

fn budgets(digits: Digits) -> Result<Answers> {
    let study = Study::load("algorithm3")?.select_instances(&["b"])?.select_models(&["sharp"])?;
    let forecast = bound_for(&study, &[], &[10_000.into(), 1_000_000.into()], None)?;
    let bought = |place: usize| {
        let row = &forecast.entries[0].rows[place];
        let (Ok(promise), Some(floor)) = (&row.promise, &row.floor) else {
            return Err(Error::new("an exercise has no result"));
        };
        Ok((digits.upper(epsilon_bound(&promise.limits)?), digits.lower(floor)))
    };
    let ((early_epsilon, early_floor), (late_epsilon, late_floor)) = (bought(0)?, bought(1)?);
    Ok(Answers::Budgets { early_epsilon, early_floor, late_epsilon, late_floor })
}
