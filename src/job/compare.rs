//! Several choices of hmax or δ side by side.

use std::cmp::Ordering;

use super::options::Options;
use super::validate::{Outcome, Resource, Validation, validate};
use crate::input::Study;
use crate::number::Real;
use crate::theory::{Blame, Guarantee, Hypothesis, Model};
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
    /// Whether promises are ranked by their proved bounds on ε, as in [`compare_proved`], and not by those on the loss.
    pub(crate) by_proved_epsilon: bool,
}

/// One hmax, δ and model, with its runs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Choice {
    /// What sets it apart from the others.
    pub label: String,
    /// The study under this choice. It has one model, or under [`compare_proved`] all that may give its promise.
    pub validation: Validation,
}

impl Choice {
    /// The place of the model that makes the promise on the instance number `instance`: the one whose proved bound on ε
    /// ends least, or else the last that applies.
    pub(crate) fn promiser(&self, instance: usize) -> usize {
        let outcome = &self.validation.outcomes[instance];
        let last = || outcome.bounds.iter().rposition(|bounds| !bounds.changes().is_empty());
        outcome.best_guarantee().map(|(index, _)| index).or_else(last).unwrap_or(0)
    }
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
    /// The model that makes the promise.
    pub model: String,
    /// Whether the promise is proved.
    pub is_proved: bool,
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
    /// The rank from 1 by promised loss and then promised ε, or under [`compare_proved`] by proved ε and then promised
    /// loss. Equals share a rank, and flawed promises come last.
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
    Ok(Contest {
        resource,
        choices: choices(study, &one_by_one(study), hmax, delta, options)?,
        by_proved_epsilon: false,
    })
}

/// [`compare`] as the command does it when no model is named: promises are ranked by the best proved bound on ε.
///
/// If hmax or δ varies, each choice promises the least bound that any proved model of the study gives, or that of its first
/// model if it has no such. Otherwise the models are the choices.
pub fn compare_proved(
    study: &Study,
    hmax: &[&str],
    delta: &[&str],
    resource: Resource,
    options: &Options,
) -> Result<Contest> {
    let proved: Vec<Model> = study.models.iter().filter(|model| model.rule.facts().is_proved).cloned().collect();
    let groups = match hmax.len().max(delta.len()) {
        0 | 1 => one_by_one(study),
        _ if proved.is_empty() => vec![study.models[..1].to_vec()],
        _ => vec![proved],
    };
    Ok(Contest { resource, choices: choices(study, &groups, hmax, delta, options)?, by_proved_epsilon: true })
}

fn one_by_one(study: &Study) -> Vec<Vec<Model>> {
    study.models.iter().map(|model| vec![model.clone()]).collect()
}

/// Runs every combination of an hmax, a δ and one of the `groups` of models.
fn choices(
    study: &Study,
    groups: &[Vec<Model>],
    hmax: &[&str],
    delta: &[&str],
    options: &Options,
) -> Result<Vec<Choice>> {
    let count = groups.len() * hmax.len().max(1) * delta.len().max(1);
    if count < 2 {
        return Err(Error::new("there is only one choice to compare")
            .advice("give at least two of {hmax}, of {delta} or of {model}"));
    } else if count > CHOICE_LIMIT {
        return Err(Error::limit(format!("{count} choices are past the limit of {CHOICE_LIMIT}")));
    }
    let label = |is_varied: bool, text: String| Vec::from_iter(is_varied.then_some(text));
    let alone = |models: &Vec<Model>| {
        (label(groups.len() > 1, models[0].name.clone()), Study { models: models.clone(), ..study.clone() })
    };
    let mut variants: Vec<(Vec<String>, Study)> = groups.iter().map(alone).collect();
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
    variants.iter().enumerate().map(run).collect()
}

/// What is wrong with the promise of the model called `name`, which is the study's number `index`.
fn flaw(outcome: &Outcome, index: usize, name: &str) -> Option<String> {
    let claims = outcome.claims.iter().filter(|claim| claim.model.as_deref() == Some(name));
    let violation = claims.filter_map(|claim| claim.verdict.violation()).map(|first| first.t).min();
    violation.map(|t| format!("violated at t = {t}")).or_else(|| match Blame::of(&outcome.audits[index]) {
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
            let promiser = self.choices[choice].promiser(instance);
            let model = &self.choices[choice].validation.study.models[promiser].name;
            let limits = outcome.bounds[promiser].at(t.min(trace.complete()));
            Some(Standing {
                choice,
                t,
                evaluations: trace.iterations[..t as usize].last().map_or(1, |last| last.evaluations.into()),
                model: model.clone(),
                is_proved: outcome.guarantees[promiser] == Guarantee::Proved,
                promised_loss: limits.and_then(|limits| Real::largest(&limits.loss)),
                promised_epsilon: limits.and_then(|limits| limits.epsilon.clone()),
                loss: Real::largest(measured.loss.iter().filter_map(|loss| loss.at(t)))?,
                epsilon: measured.epsilon.at(t)?.clone(),
                flaw: flaw(outcome, promiser, model),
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
            let by_loss = || order(a.promised_loss.as_ref(), b.promised_loss.as_ref());
            let by_epsilon = || order(a.promised_epsilon.as_ref(), b.promised_epsilon.as_ref());
            a.flaw.is_some().cmp(&b.flaw.is_some()).then_with(|| match self.by_proved_epsilon {
                true => b.is_proved.cmp(&a.is_proved).then_with(by_epsilon).then_with(by_loss),
                false => by_loss().then_with(by_epsilon),
            })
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
