//! `compare.json`.

use serde::Serialize;

use crate::job::{Choice, Contest, Standing};
use crate::report::json::{document, nearest, upper};
use crate::report::ranking::{instance_names, winners};

#[derive(Serialize)]
struct Body<'a> {
    study: &'a str,
    by: String,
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

#[derive(Serialize)]
struct Row<'a> {
    instance: &'a str,
    choice: &'a str,
    promise_rank: usize,
    practice_rank: usize,
    t: u64,
    evaluations: u64,
    promised_loss: Option<String>,
    promised_epsilon: Option<String>,
    loss: String,
    epsilon: String,
    tightness: Option<String>,
    flaw: Option<String>,
    model: String,
    is_proved: bool,
}

/// Its model is the one that makes the promise on the first instance.
fn choice(choice: &Choice) -> ChoiceRecord<'_> {
    let Choice { label, validation } = choice;
    let (algorithm, model) = (&validation.study.algorithm, &validation.study.models[choice.promiser(0)]);
    let delta = model.given.delta.iter().map(|formula| formula.text()).collect();
    ChoiceRecord { label, model: &model.name, hmax: algorithm.hmax.text(), delta }
}

pub(super) fn text(contest: &Contest, digits: usize) -> String {
    let row = |instance, standing: Standing| Row {
        instance,
        choice: &contest.choices[standing.choice].label,
        promise_rank: standing.promise_rank,
        practice_rank: standing.practice_rank,
        t: standing.t,
        evaluations: standing.evaluations,
        promised_loss: standing.promised_loss.as_ref().map(|bound| upper(bound, digits)),
        promised_epsilon: standing.promised_epsilon.as_ref().map(|bound| upper(bound, digits)),
        loss: nearest(&standing.loss, digits),
        epsilon: nearest(&standing.epsilon, digits),
        tightness: standing.tightness().map(|ratio| nearest(&ratio, digits)),
        flaw: standing.flaw,
        model: standing.model,
        is_proved: standing.is_proved,
    };
    let rows = instance_names(contest).flat_map(|(index, name)| {
        contest.standings(index, contest.resource).into_iter().map(move |standing| row(name, standing))
    });
    document(Body {
        study: &contest.choices[0].validation.study.name,
        by: contest.resource.to_string(),
        choices: contest.choices.iter().map(choice).collect(),
        best_in_promise: winners(contest, contest.resource, |own| own.promise_rank),
        best_in_practice: winners(contest, contest.resource, |own| own.practice_rank),
        rows: rows.collect(),
    })
}
