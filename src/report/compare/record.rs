//! `compare.json`.

use crate::job::rank::Ranking;
use crate::job::{Choice, Contest, Solver};
use crate::report::render::record::{Record, at_most, enclosure, fields, if_any, list, measured};

impl Contest {
    /// Each solver, its rank in practice, and the evaluations after which it earned that.
    pub(super) fn ranked_solvers(&self) -> impl Iterator<Item = (&Solver, usize, u64)> {
        let ranks = self.in_practice(0, self.resource).into_iter().skip(self.choices.len());
        self.solvers.iter().zip(ranks).map(|(solver, (rank, _))| (solver, rank, self.common.unwrap_or(0)))
    }
}

/// Its model is the one that makes the promise on the first instance.
fn choice(choice: &Choice) -> Record {
    let (study, model) = (&choice.validation.study, choice.best_model(0));
    fields! {
        label: choice.label, title: choice.title, model: study.models[model].name, hmax: study.algorithm.hmax.text(),
        delta: list(study.models[model].formulas.delta.iter().map(|formula| formula.text())),
    }
}

pub(super) fn of(contest: &Contest) -> Record {
    let (names, none) = (contest.instance_names(), Record::Null);
    let standings = names.iter().enumerate().flat_map(|(instance, name)| {
        contest.standings(instance, contest.resource).into_iter().map(move |of| {
            let choice = &contest.choices[of.choice];
            let whole = contest.common.map(|_| &choice.validation.outcomes[instance].measured);
            fields! {
                instance: name, choice: choice.label, promise_rank: of.promise_rank, practice_rank: of.practice_rank,
                t: of.t, evaluations: of.evaluations, promised_loss: at_most(&of.promised_loss),
                promised_epsilon: at_most(&of.promised_epsilon), loss: measured(&of.loss), epsilon: measured(&of.epsilon),
                epsilon_enclosure: enclosure(&of.epsilon), loss_enclosure: enclosure(&of.loss),
                tightness: measured(&of.tightness()), flaw: of.flaw, model: of.model, is_proved: of.is_proved,
                final_evaluations: if_any(whole.map(|run| run.trace.evaluations())),
                final_epsilon: if_any(enclosure(whole.and_then(|run| run.epsilon.last()))),
            }
        })
    });
    // A solver has no promise and no iterations.
    let solvers = contest.ranked_solvers().map(|(solver, rank, common)| {
        let (epsilon, loss) = (solver.epsilon.at(common), solver.loss.at(common));
        fields! {
            instance: names[0], choice: solver.name, promise_rank: none, practice_rank: rank, t: none, evaluations: common,
            promised_loss: none, promised_epsilon: none, loss: measured(loss), epsilon: measured(epsilon),
            epsilon_enclosure: enclosure(epsilon), loss_enclosure: enclosure(loss), tightness: none, flaw: none, model: none,
            is_proved: false, final_evaluations: solver.evaluations, final_epsilon: enclosure(solver.epsilon.last()),
        }
    });
    let labels = || contest.choices.iter().map(|of| &of.label).chain(contest.solvers.iter().map(|of| &of.name));
    let first =
        |ranking: Ranking| list(labels().zip(ranking.ranks).filter(|(_, rank)| *rank == 1).map(|(label, _)| label));
    let [in_promise, in_practice] = contest.rankings(contest.resource).map(first);
    fields! {
        study: contest.choices[0].validation.study.name, by: contest.resource.to_string(), ranked_at: if_any(contest.common),
        choices: list(contest.choices.iter().map(choice)), best_in_promise: in_promise, best_in_practice: in_practice,
        rows: list(standings.chain(solvers)),
    }
}
