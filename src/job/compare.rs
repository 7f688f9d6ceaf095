//! Several choices of hmax or δ side by side.

use std::cmp::Ordering;

use super::options::Options;
use super::validate::{Outcome, Resource, Validation, validate};
use super::verdict::ClaimKind;
use crate::input::Study;
use crate::number::Real;
use crate::theory::{Blame, Hypothesis};
use crate::{Error, Result};

/// The most choices of one comparison.
const CHOICE_LIMIT: usize = 24;

/// What [`compare`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Contest {
    /// The axis of the table and the figure.
    pub resource: Resource,
    /// The choices, in the order given.
    pub choices: Vec<Choice>,
}

/// One hmax, δ and model, with its runs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Choice {
    /// What sets it apart from the others.
    pub label: String,
    /// The study under this choice. It has one model.
    pub validation: Validation,
}

/// How one choice did on one instance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Standing {
    /// The place of the choice in [`Contest::choices`].
    pub choice: usize,
    /// The iteration at which it is taken.
    pub t: u64,
    /// The evaluations spent by then.
    pub evaluations: u64,
    /// The largest of the loss bounds.
    pub promised_loss: Option<Real>,
    /// The bound on ε.
    pub promised_epsilon: Option<Real>,
    /// The largest of the measured losses.
    pub loss: Real,
    /// The measured ε.
    pub epsilon: Real,
    /// Why the promise cannot be relied on: a claim fails on the run, or a hypothesis does.
    pub flaw: Option<String>,
    /// The rank by promised loss and then promised ε, from 1. Equals share a rank, and flawed promises come last.
    pub promise_rank: usize,
    /// The rank by measured ε and then measured loss.
    pub practice_rank: usize,
}

impl Standing {
    /// The measured loss over the promised one.
    pub fn tightness(&self) -> Option<Real> {
        self.loss.checked_div(self.promised_loss.as_ref()?).ok()
    }
}

/// Runs the study under every combination of an hmax, a δ and one of its models. An empty list keeps what the
/// study has.
pub fn compare(study: &Study, hmax: &[&str], delta: &[&str], resource: Resource, options: &Options) -> Result<Contest> {
    let count = study.models.len() * hmax.len().max(1) * delta.len().max(1);
    if count < 2 {
        return Err(Error::new("there is only one choice to compare")
            .advice("give at least two of {hmax}, of {delta} or of {model}"));
    } else if count > CHOICE_LIMIT {
        return Err(Error::limit(format!("{count} choices are past the limit of {CHOICE_LIMIT}")));
    }
    let label = |is_varied: bool, text: String| Vec::from_iter(is_varied.then_some(text));
    let alone = |model: &crate::Model| {
        (label(study.models.len() > 1, model.name.clone()), Study { models: vec![model.clone()], ..study.clone() })
    };
    let mut variants: Vec<(Vec<String>, Study)> = study.models.iter().map(alone).collect();
    for (key, symbol, values) in
        [("hmax", "hmax", hmax), ("delta", "δ", delta)].into_iter().filter(|(.., values)| !values.is_empty())
    {
        let vary = |((labels, study), value): (&(Vec<String>, Study), &&str)| {
            Ok((
                [labels.clone(), label(values.len() > 1, format!("{symbol} = {value}"))].concat(),
                study.clone().with(key, value)?,
            ))
        };
        variants = variants
            .iter()
            .flat_map(|variant| values.iter().map(move |value| (variant, value)))
            .map(vary)
            .collect::<Result<_>>()?;
    }
    let run = |(index, (labels, study)): (usize, &(Vec<String>, Study))| {
        Ok(Choice {
            label: labels.join(", "),
            validation: validate(study, &options.part(index, count).with_samples(0)?)?,
        })
    };
    Ok(Contest { resource, choices: variants.iter().enumerate().map(run).collect::<Result<_>>()? })
}

fn flaw(outcome: &Outcome) -> Option<String> {
    let claims = outcome.claims.iter().filter(|claim| matches!(claim.kind, ClaimKind::Loss | ClaimKind::Epsilon));
    let violation = claims.filter_map(|claim| claim.verdict.violation()).map(|first| first.t).min();
    violation.map(|t| format!("violated at t = {t}")).or_else(|| match Blame::of(&outcome.audits[0]) {
        Blame::Hypotheses(failed) => Some(format!("breaks {}", Hypothesis::names(&failed))),
        _ => None,
    })
}

impl Contest {
    /// How every choice did on the study's instance number `instance`, given equally much of `resource`.
    pub fn standings(&self, instance: usize, resource: Resource) -> Vec<Standing> {
        let outcomes: Vec<&Outcome> =
            self.choices.iter().filter_map(|choice| choice.validation.outcomes.get(instance)).collect();
        let common = outcomes.iter().map(|outcome| outcome.measured.trace.complete()).min().unwrap_or(0);
        let standing = |(choice, outcome): (usize, &&Outcome)| {
            let (measured, trace) = (&outcome.measured, &outcome.measured.trace);
            let t = if resource == Resource::Iterations { common } else { trace.iterations.len() as u64 };
            let limits = outcome.bounds[0].at(t.min(trace.complete()));
            Some(Standing {
                choice,
                t,
                evaluations: trace.iterations[..t as usize].last().map_or(1, |last| last.evaluations.into()),
                promised_loss: limits.and_then(|limits| Real::largest(&limits.loss)),
                promised_epsilon: limits.and_then(|limits| limits.epsilon.clone()),
                loss: Real::largest(measured.loss.iter().filter_map(|loss| loss.at(t)))?,
                epsilon: measured.epsilon.at(t)?.clone(),
                flaw: flaw(outcome),
                promise_rank: 0,
                practice_rank: 0,
            })
        };
        let standings: Vec<Standing> = outcomes.iter().enumerate().filter_map(standing).collect();
        // Values that are too close to tell apart share a rank, and a missing promise is the worst.
        let order = |a: Option<&Real>, b: Option<&Real>| match a.zip(b) {
            Some((a, b)) => a.compare_within(b, 256).unwrap_or(Ordering::Equal),
            None => a.is_none().cmp(&b.is_none()),
        };
        let in_promise = |a: &Standing, b: &Standing| {
            let by_loss = order(a.promised_loss.as_ref(), b.promised_loss.as_ref());
            a.flaw
                .is_some()
                .cmp(&b.flaw.is_some())
                .then(by_loss)
                .then_with(|| order(a.promised_epsilon.as_ref(), b.promised_epsilon.as_ref()))
        };
        let in_practice = |a: &Standing, b: &Standing| {
            order(Some(&a.epsilon), Some(&b.epsilon)).then_with(|| order(Some(&a.loss), Some(&b.loss)))
        };
        let ranked = |own: &Standing| Standing {
            promise_rank: 1 + standings.iter().filter(|other| in_promise(other, own).is_lt()).count(),
            practice_rank: 1 + standings.iter().filter(|other| in_practice(other, own).is_lt()).count(),
            ..own.clone()
        };
        standings.iter().map(ranked).collect()
    }
}
