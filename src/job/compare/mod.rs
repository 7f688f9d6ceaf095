//! Several choices and solvers side by side, and their ranks.

mod race;

pub use race::{Race, compare};

use std::cmp::Ordering;

use super::indicator::Solver;
use super::validate::{Outcome, Resource, Validation};
use crate::number::Real;
use crate::theory::{Blame, Guarantee, Hypothesis};

/// What [`compare`](crate::compare) or a [`Race`](crate::Race) found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Contest {
    /// The axis of the table and the figure.
    pub resource: Resource,
    /// The choices, in the order given.
    pub choices: Vec<Choice>,
    /// The other solvers, on the study's only instance.
    pub solvers: Vec<Solver>,
    /// If there are any, all are ranked in practice after this many evaluations: the budget, or the fewest of a solver.
    pub common: Option<u64>,
    /// The keys that have several values, and those values.
    pub(crate) varied: Vec<(String, Vec<String>)>,
    /// Whether promises are ranked by their proved bounds on ε, as in [`Race::by_proved_epsilon`](crate::Race::by_proved_epsilon), and not by those on the loss.
    pub(crate) by_proved_epsilon: bool,
}

/// One combination of the settings, with its runs.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Choice {
    /// What sets it apart from the others.
    pub label: String,
    /// The study under this choice. It has one model, or under [`Race::by_proved_epsilon`](crate::Race::by_proved_epsilon) all that may give its promise.
    pub validation: Validation,
}

impl Choice {
    /// The index of the model that makes the promise on the instance number `instance`: the one with the least proved
    /// bound on ε at the end of the run, or else the last that applies.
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
    /// The rank from 1 by promised loss and then promised ε, or under [`Race::by_proved_epsilon`](crate::Race::by_proved_epsilon) by proved ε and then promised
    /// loss. Equals share a rank, and flawed promises come last.
    pub promise_rank: usize,
    /// The rank by measured ε and then measured loss, among the choices and the solvers.
    pub practice_rank: usize,
}

impl Standing {
    /// The measured loss over the promised one.
    pub fn tightness(&self) -> Option<Real> {
        self.loss.checked_div(self.promised_loss.as_ref()?).ok()
    }
}

/// Values that are too close to tell apart share a rank, and a missing one is the worst.
fn order(a: Option<&Real>, b: Option<&Real>) -> Ordering {
    match a.zip(b) {
        Some((a, b)) => a.compare_within(b, 256).unwrap_or(Ordering::Equal),
        None => a.is_none().cmp(&b.is_none()),
    }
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
    /// The labels of the choices, and then the names of the solvers.
    pub(crate) fn labels(&self) -> impl Iterator<Item = &str> {
        self.choices.iter().map(|choice| &*choice.label).chain(self.solvers.iter().map(|solver| &*solver.name))
    }

    /// Each choice's run on an instance, and the iteration at which it has had its share of `resource`.
    fn ends(&self, instance: usize, resource: Resource) -> impl Iterator<Item = (&Outcome, u64)> {
        let outcomes = self.choices.iter().filter_map(move |choice| choice.validation.outcomes.get(instance));
        let common = outcomes.clone().map(|outcome| outcome.measured.trace.complete()).min().unwrap_or(0);
        outcomes.map(move |outcome| match resource {
            Resource::Iterations => (outcome, common),
            Resource::Evaluations => (outcome, outcome.measured.trace.iterations.len() as u64),
        })
    }

    /// For each choice and then each solver, its rank in practice on the instance number `instance`, and the ε that it is
    /// ranked by.
    pub fn in_practice(&self, instance: usize, resource: Resource) -> Vec<(usize, Option<&Real>)> {
        let common = self.common.unwrap_or(u64::MAX);
        let choices = self.ends(instance, resource).map(|(Outcome { measured, .. }, end)| {
            let t =
                end.min(measured.trace.iterations.partition_point(|own| u64::from(own.evaluations) <= common) as u64);
            (measured.epsilon.at(t), Real::largest(measured.loss.iter().filter_map(|loss| loss.at(t))))
        });
        let solvers = self.solvers.iter().map(|own| (own.epsilon.at(common), own.loss.at(common).cloned()));
        let all: Vec<_> = choices.chain(solvers).collect();
        let rank = |own: &(Option<&Real>, Option<Real>)| {
            1 + all
                .iter()
                .filter(|other| order(other.0, own.0).then_with(|| order(other.1.as_ref(), own.1.as_ref())).is_lt())
                .count()
        };
        all.iter().map(|own| (rank(own), own.0)).collect()
    }

    /// How every choice did on the study's instance number `instance`, given equally much of `resource`.
    pub fn standings(&self, instance: usize, resource: Resource) -> Vec<Standing> {
        let in_practice = self.in_practice(instance, resource);
        let standing = |(choice, (outcome, t)): (usize, (&Outcome, u64))| {
            let (measured, trace) = (&outcome.measured, &outcome.measured.trace);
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
                practice_rank: in_practice[choice].0,
            })
        };
        let standings: Vec<Standing> = self.ends(instance, resource).enumerate().filter_map(standing).collect();
        let in_promise = |a: &Standing, b: &Standing| {
            let by_loss = || order(a.promised_loss.as_ref(), b.promised_loss.as_ref());
            let by_epsilon = || order(a.promised_epsilon.as_ref(), b.promised_epsilon.as_ref());
            a.flaw.is_some().cmp(&b.flaw.is_some()).then_with(|| match self.by_proved_epsilon {
                true => b.is_proved.cmp(&a.is_proved).then_with(by_epsilon).then_with(by_loss),
                false => by_loss().then_with(by_epsilon),
            })
        };
        let ranked = |own: &Standing| Standing {
            promise_rank: 1 + standings.iter().filter(|other| in_promise(other, own).is_lt()).count(),
            ..own.clone()
        };
        standings.iter().map(ranked).collect()
    }
}
