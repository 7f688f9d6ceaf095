//! `compare.json`.

use serde::Serialize;

use crate::job::{Choice, Contest, Solver, Standing};
use crate::report::compare::ranking::{instance_names, winners};
use crate::report::render::json::{Ends, document, enclosure, nearest, upper};

#[derive(Serialize)]
struct Body<'a> {
    study: &'a str,
    by: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    ranked_at: Option<u64>,
    choices: Vec<ChoiceRecord<'a>>,
    best_in_promise: Vec<&'a str>,
    best_in_practice: Vec<&'a str>,
    rows: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct ChoiceRecord<'a> {
    label: &'a str,
    model: &'a str,
    hmax: &'a str,
    delta: Vec<&'a str>,
}

/// A solver has no promise and no iterations.
#[derive(Serialize, Default)]
struct Row<'a> {
    instance: &'a str,
    choice: &'a str,
    promise_rank: Option<usize>,
    practice_rank: usize,
    t: Option<u64>,
    evaluations: u64,
    promised_loss: Option<String>,
    promised_epsilon: Option<String>,
    loss: String,
    epsilon: String,
    epsilon_enclosure: Option<Ends>,
    tightness: Option<String>,
    flaw: Option<String>,
    model: Option<String>,
    is_proved: bool,
}

/// Its model is the one that makes the promise on the first instance.
fn choice(choice: &Choice) -> ChoiceRecord<'_> {
    let Choice { label, validation } = choice;
    let (algorithm, model) = (&validation.study.algorithm, &validation.study.models[choice.promiser(0)]);
    let delta = model.formulas.delta.iter().map(|formula| formula.text()).collect();
    ChoiceRecord { label, model: &model.name, hmax: algorithm.hmax.text(), delta }
}

pub(super) fn text(contest: &Contest, digits: usize) -> String {
    let row = |instance, standing: Standing| Row {
        instance,
        choice: &contest.choices[standing.choice].label,
        promise_rank: Some(standing.promise_rank),
        practice_rank: standing.practice_rank,
        t: Some(standing.t),
        evaluations: standing.evaluations,
        promised_loss: standing.promised_loss.as_ref().map(|bound| upper(bound, digits)),
        promised_epsilon: standing.promised_epsilon.as_ref().map(|bound| upper(bound, digits)),
        loss: nearest(&standing.loss, digits),
        epsilon: nearest(&standing.epsilon, digits),
        epsilon_enclosure: Some(enclosure(&standing.epsilon, digits)),
        tightness: standing.tightness().map(|ratio| nearest(&ratio, digits)),
        flaw: standing.flaw,
        model: Some(standing.model),
        is_proved: standing.is_proved,
    };
    let rows = instance_names(contest).flat_map(|(index, name)| {
        contest.standings(index, contest.resource).into_iter().map(move |standing| row(name, standing))
    });
    let ranks = contest.in_practice(0, contest.resource).into_iter().skip(contest.choices.len());
    let solvers =
        contest.solvers.iter().zip(ranks).map(|(Solver { name, evaluations, loss, epsilon, .. }, (rank, _))| Row {
            instance: &contest.choices[0].validation.outcomes[0].name,
            choice: name,
            practice_rank: rank,
            evaluations: *evaluations,
            loss: loss.last().map(|loss| nearest(loss, digits)).unwrap_or_default(),
            epsilon: epsilon.last().map(|epsilon| nearest(epsilon, digits)).unwrap_or_default(),
            epsilon_enclosure: epsilon.last().map(|epsilon| enclosure(epsilon, digits)),
            ..Row::default()
        });
    let [best_in_promise, best_in_practice] = winners(contest, contest.resource);
    document(Body {
        study: &contest.choices[0].validation.study.name,
        by: contest.resource.to_string(),
        ranked_at: contest.common,
        choices: contest.choices.iter().map(choice).collect(),
        best_in_promise,
        best_in_practice,
        rows: rows.chain(solvers).collect(),
    })
}
