//! Several choices and solvers side by side, and their ranks.

mod race;

pub use race::{Race, compare};

use super::indicator::Solver;
use super::rank::{Criterion, Doubt, Ranking, Score, places, upper_end};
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
    /// If there are any, all are ranked after exactly this many evaluations: the fewest that a choice or a solver made.
    pub common: Option<u64>,
    /// The ε and the largest loss of each choice after just those evaluations.
    at_common: Vec<[Real; 2]>,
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
    /// The same for text and figures, which call a model by its label.
    pub(crate) title: String,
    /// The study under this choice. It has one model, or under [`Race::by_proved_epsilon`](crate::Race::by_proved_epsilon) all that may give its promise.
    pub validation: Validation,
}

impl Choice {
    /// The index of the model that makes the promise on the instance number `instance`: the one with the least proved
    /// bound on ε at the end of the run, or else the last that applies.
    pub(crate) fn best_model(&self, instance: usize) -> usize {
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
    /// The iteration at which it is taken. Beside other solvers, it is the last that ended within `evaluations`.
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
    /// The titles of the choices, and then the names of the solvers.
    pub(crate) fn titles(&self) -> impl Iterator<Item = &str> {
        self.choices.iter().map(|choice| &*choice.title).chain(self.solvers.iter().map(|solver| &*solver.name))
    }

    /// Whether the claims of each choice's models were checked, and none is violated or undecided.
    pub(crate) fn all_hold(&self) -> bool {
        self.choices.iter().all(|choice| choice.validation.models_hold())
    }

    /// Each choice's run on an instance, and the iteration at which it has had its share of `resource`.
    fn ends(&self, instance: usize, resource: Resource) -> impl Iterator<Item = (&Outcome, u64)> {
        let outcomes = self.choices.iter().filter_map(move |choice| choice.validation.outcomes.get(instance));
        let shortest = outcomes.clone().map(|outcome| outcome.measured.trace.complete()).min().unwrap_or(0);
        outcomes.map(move |outcome| match (self.common, resource) {
            (None, Resource::Iterations) => (outcome, shortest),
            (common, _) => (outcome, outcome.measured.last_within(common.unwrap_or(u64::MAX))),
        })
    }

    /// The ε and the largest loss of each choice and then of each solver.
    fn measures(&self, instance: usize, resource: Resource) -> Vec<(Option<&Real>, Option<Real>)> {
        let choices = self.ends(instance, resource).enumerate().map(|(choice, (Outcome { measured, .. }, t))| {
            let given = self.at_common.get(choice).map(|[epsilon, loss]| (Some(epsilon), Some(loss.clone())));
            given.unwrap_or_else(|| (measured.epsilon.at(t), measured.largest_loss(t)))
        });
        let common = self.common.unwrap_or(u64::MAX);
        choices.chain(self.solvers.iter().map(|of| (of.epsilon.at(common), of.loss.at(common).cloned()))).collect()
    }

    fn scores_in_practice(&self, instance: usize, resource: Resource) -> Vec<Score> {
        let score =
            |(epsilon, loss): (Option<&Real>, _)| Score { doubt: Doubt::None, values: [epsilon.cloned(), loss] };
        self.measures(instance, resource).into_iter().map(score).collect()
    }

    fn score_in_promise(&self, standing: &Standing) -> Score {
        let [loss, epsilon] =
            [&standing.promised_loss, &standing.promised_epsilon].map(|of| of.as_ref().map(upper_end));
        let doubt = match standing.flaw {
            Some(_) => Doubt::Flawed,
            None if self.by_proved_epsilon && !standing.is_proved => Doubt::Unproved,
            None => Doubt::None,
        };
        Score { doubt, values: if self.by_proved_epsilon { [epsilon, loss] } else { [loss, epsilon] } }
    }

    /// For each choice and then each solver, its rank in practice on the instance number `instance`, and the ε that it is
    /// ranked by.
    pub fn in_practice(&self, instance: usize, resource: Resource) -> Vec<(usize, Option<&Real>)> {
        let places = places(&self.scores_in_practice(instance, resource));
        places
            .iter()
            .zip(self.measures(instance, resource))
            .map(|(place, (epsilon, _))| (place.rank, epsilon))
            .collect()
    }

    /// How every choice did on the study's instance number `instance`, given equally much of `resource`.
    pub fn standings(&self, instance: usize, resource: Resource) -> Vec<Standing> {
        let scores = self.scores_in_practice(instance, resource);
        let in_practice = places(&scores);
        let standing = |(choice, (outcome, t)): (usize, (&Outcome, u64))| {
            let best = outcome.best_bound_at(t).filter(|_| self.by_proved_epsilon);
            let model = best.as_ref().map_or_else(|| self.choices[choice].best_model(instance), |best| best.model);
            let name = &self.choices[choice].validation.study.models[model].name;
            let limits = outcome.bounds[model].at(t.min(outcome.measured.trace.complete()));
            let claimed =
                || limits.map_or((None, None), |limits| (Real::largest(&limits.loss), limits.epsilon.clone()));
            let (promised_loss, promised_epsilon) = best.clone().map_or_else(claimed, |best| (best.loss, best.epsilon));
            let [epsilon, loss] = scores[choice].values.clone();
            Some(Standing {
                choice,
                t,
                evaluations: self.common.unwrap_or(outcome.place(t, Resource::Evaluations)),
                model: name.clone(),
                is_proved: best.is_some() || outcome.guarantees[model] == Guarantee::Proved,
                promised_loss,
                promised_epsilon,
                loss: loss?,
                epsilon: epsilon?,
                flaw: flaw(outcome, model, name).filter(|_| best.is_none()),
                promise_rank: 0,
                practice_rank: in_practice[choice].rank,
            })
        };
        let standings: Vec<Standing> = self.ends(instance, resource).enumerate().filter_map(standing).collect();
        let in_promise = places(&standings.iter().map(|standing| self.score_in_promise(standing)).collect::<Vec<_>>());
        let ranked = standings.into_iter().zip(in_promise);
        ranked.map(|(standing, place)| Standing { promise_rank: place.rank, ..standing }).collect()
    }

    /// The rankings over all instances, in promise and in practice.
    pub(crate) fn rankings(&self, resource: Resource) -> [Ranking; 2] {
        let instances = || 0..self.choices[0].validation.outcomes.len();
        let promises =
            |instance| self.standings(instance, resource).iter().map(|of| self.score_in_promise(of)).collect();
        let criteria = match self.by_proved_epsilon {
            true => [Criterion::ProvedEpsilon, Criterion::BoundOnLoss],
            false => [Criterion::BoundOnLoss, Criterion::BoundOnEpsilon],
        };
        let measures = instances().map(|instance| self.scores_in_practice(instance, resource));
        [
            Ranking::new(criteria, instances().map(promises).collect()),
            Ranking::new([Criterion::Epsilon, Criterion::Loss], measures.collect()),
        ]
    }
}
