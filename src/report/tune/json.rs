//! `tune.json`.

use serde::Serialize;

use crate::job::{Candidate, Tuning};
use crate::report::render::json::{document, nearest, upper};

#[derive(Serialize)]
struct Body<'a> {
    study: &'a str,
    budget: u64,
    best_in_promise: Option<&'a str>,
    best_in_practice: &'a str,
    choices: Vec<Choice<'a>>,
    rows: Vec<Row<'a>>,
}

#[derive(Serialize)]
struct Choice<'a> {
    hmax: &'a str,
    promise_rank: usize,
    practice_rank: usize,
}

#[derive(Serialize)]
struct Row<'a> {
    instance: &'a str,
    hmax: &'a str,
    promise_rank: usize,
    practice_rank: usize,
    t: Option<u64>,
    promised_epsilon: Option<String>,
    evaluations: u64,
    epsilon: String,
}

fn rows(Candidate { hmax, rows, .. }: &Candidate, digits: usize) -> impl Iterator<Item = Row<'_>> {
    rows.iter().map(move |row| Row {
        instance: &row.instance,
        hmax,
        promise_rank: row.promise_rank,
        practice_rank: row.practice_rank,
        t: row.t,
        promised_epsilon: row.promised_epsilon.as_ref().map(|bound| upper(bound, digits)),
        evaluations: row.evaluations,
        epsilon: nearest(&row.epsilon, digits),
    })
}

pub(super) fn text(tuning: &Tuning, digits: usize) -> String {
    let candidates = tuning.candidates.iter();
    let choices = candidates.clone().map(|own| Choice {
        hmax: &own.hmax,
        promise_rank: own.promise_rank,
        practice_rank: own.practice_rank,
    });
    document(Body {
        study: &tuning.study.name,
        budget: tuning.study.algorithm.budget,
        best_in_promise: tuning.best_in_promise().map(|best| best.hmax.as_str()),
        best_in_practice: &tuning.best_in_practice().hmax,
        choices: choices.collect(),
        rows: candidates.flat_map(|own| rows(own, digits)).collect(),
    })
}
