//! The JSON of `bound`.

use crate::job::{Forecast, ForecastEntry, ForecastRow, Question, Reply};
use crate::number::Real;
use crate::report::render::record::{Record, at_least, at_most, fields, huge, if_any, list, measured};
use crate::theory::{Arrival, Guarantee, Working};

fn names(entry: &ForecastEntry) -> Record {
    fields! { instance: entry.instance, model: entry.model }
}

/// How far a promise can be relied on, and the run that is behind it.
fn reliance(guarantee: Option<&Guarantee>, row: Option<&ForecastRow>) -> Record {
    let guarantee = guarantee.unwrap_or(&Guarantee::None);
    fields! {
        guarantee: guarantee.name(), assumed: guarantee.assumed(), evaluations: huge(row.and_then(|row| row.evaluations.as_ref())),
        iterations_needed: huge(row.and_then(|row| row.iterations_needed.as_ref())),
        beyond_limits: row.and_then(|row| row.beyond_limits.as_ref()),
    }
}

fn working(working: &Working) -> Record {
    fields! {
        factor: measured(&working.factor), h: huge(&working.crossing),
        sums: working.sums.as_ref().map(|(before, at)| list([measured(before), measured(at)])),
        allowed_from: huge(&working.allowed_from), promised_from: huge(&working.promised_from),
        binds: if working.hmax_binds { "hmax" } else { "sum" }, counts_capped: working.counts_capped,
        walk_shortened: working.walk_shortened,
    }
}

fn row(entry: &ForecastEntry, row: &ForecastRow) -> Record {
    let promise = row.promise.as_ref().ok();
    let limits = promise.map(|promise| &promise.limits);
    let bounds = fields! {
        t: huge(&row.t), hmax: huge(promise.map(|promise| &promise.hmax)), depth: huge(limits.map(|limits| &limits.depth)),
        loss: list(limits.iter().flat_map(|limits| &limits.loss).map(at_most)),
        epsilon: at_most(limits.and_then(|limits| limits.epsilon.as_ref())),
    };
    names(entry).and(bounds).and(reliance(Some(&row.guarantee), Some(row))).and(fields! {
        floor: at_least(&row.floor), failed_hypotheses: if_any(&row.failed_hypotheses), reason: if_any(row.promise.as_ref().err()),
        working: if_any(row.working.as_ref().map(working)),
    })
}

fn target(entry: &ForecastEntry, target: &Real) -> Option<Record> {
    let (arrival, row) = (entry.arrival.as_ref()?, entry.target_row());
    let when = fields! {
        target: measured(target), t: huge(arrival.t()),
        certain_until: huge(if let Arrival::Between(_, horizon) = arrival { Some(horizon) } else { None }),
        reason: if let Arrival::Never(reason) = arrival { Some(reason) } else { None },
    };
    let covers = fields! { covers_epsilon: entry.rule.facts().targets_epsilon };
    Some(names(entry).and(when).and(reliance(row.map(|row| &row.guarantee), row)).and(covers))
}

fn rates(entry: &ForecastEntry) -> Option<Record> {
    let rates = entry.rates.as_ref()?;
    let in_evaluations = rates.in_evaluations.as_ref();
    Some(names(entry).and(fields! {
        closed_form: rates.closed_form, depth: rates.depth, loss: rates.loss, best_p: rates.best_p, epsilon: rates.epsilon,
        in_evaluations: in_evaluations.map(|of| fields! { depth: of.depth, loss: of.loss, best_p: of.best_p, epsilon: of.epsilon }),
    }))
}

fn best(question: Question, Reply { entry, row, bound }: &Reply) -> Record {
    let question = match question {
        Question::Iterations => "t",
        Question::Budget => "evaluations",
        Question::Target => "target",
    };
    let bound = bound.as_ref();
    let found = fields! {
        instance: entry.instance, question: question, model: bound.map(|_| &entry.model), t: huge(row.map(|row| &row.t)),
        depth: huge(bound.map(|bound| &bound.depth)), loss: at_most(bound.and_then(|bound| bound.loss.as_ref())),
        epsilon: at_most(bound.and_then(|bound| bound.epsilon.as_ref())),
    };
    found.and(reliance(bound.map(|bound| &bound.guarantee), *row))
}

pub(super) fn of(forecast: &Forecast) -> Record {
    let (entries, replies) = (|| forecast.entries.iter(), forecast.replies());
    fields! {
        rows: list(entries().flat_map(|entry| entry.rows.iter().map(move |found| row(entry, found)))),
        targets: list(entries().filter_map(|entry| target(entry, forecast.target.as_ref()?))),
        rates: list(entries().filter_map(rates)),
        best: list(replies.iter().flat_map(|(question, replies)| replies.iter().map(|reply| best(*question, reply)))),
    }
}
