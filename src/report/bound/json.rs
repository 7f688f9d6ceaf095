//! The JSON of `bound`. Counts that may be huge are strings of digits.

use num_bigint::BigInt;
use rayon::prelude::*;
use serde::Serialize;

use crate::job::{Forecast, ForecastEntry, ForecastRow};
use crate::number::Real;
use crate::report::render::json::{document, lower, names, nearest, upper};
use crate::theory::{Arrival, Equation, Guarantee, Working};

#[derive(Serialize)]
struct Body<'a> {
    rows: Vec<Row<'a>>,
    targets: Vec<Target<'a>>,
    rates: Vec<RatesRecord<'a>>,
}

#[derive(Serialize)]
struct Row<'a> {
    instance: &'a str,
    model: &'a str,
    t: String,
    hmax: Option<String>,
    depth: Option<String>,
    loss: Vec<String>,
    epsilon: Option<String>,
    #[serde(flatten)]
    reliance: Reliance,
    evaluations: Option<String>,
    iterations_needed: Option<String>,
    beyond_limits: Option<&'a str>,
    floor: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    failed_hypotheses: Vec<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<&'a String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    working: Option<WorkingRecord>,
}

#[derive(Serialize)]
struct Reliance {
    guarantee: &'static str,
    assumed: Vec<&'static str>,
}

#[derive(Serialize)]
struct WorkingRecord {
    factor: String,
    h: Option<String>,
    sums: Option<[String; 2]>,
    allowed_from: Option<String>,
    promised_from: Option<String>,
    binds: &'static str,
    counts_capped: bool,
    walk_shortened: bool,
}

#[derive(Serialize)]
struct Target<'a> {
    instance: &'a str,
    model: &'a str,
    target: String,
    t: Option<String>,
    certain_until: Option<String>,
    reason: Option<&'a str>,
    #[serde(flatten)]
    reliance: Reliance,
    evaluations: Option<String>,
    iterations_needed: Option<String>,
    beyond_limits: Option<&'a str>,
    covers_epsilon: bool,
}

#[derive(Serialize)]
struct RatesRecord<'a> {
    instance: &'a str,
    model: &'a str,
    closed_form: Vec<EquationRecord<'a>>,
    #[serde(flatten)]
    in_iterations: Laws<'a>,
    in_evaluations: Option<Laws<'a>>,
}

#[derive(Serialize)]
struct Laws<'a> {
    depth: EquationRecord<'a>,
    loss: Vec<EquationRecord<'a>>,
    best_p: &'a str,
    epsilon: Option<EquationRecord<'a>>,
}

#[derive(Serialize)]
struct EquationRecord<'a> {
    text: &'a str,
    latex: &'a str,
}

fn digits_of(count: Option<&BigInt>) -> Option<String> {
    count.map(BigInt::to_string)
}

fn reliance(guarantee: &Guarantee) -> Reliance {
    Reliance { guarantee: guarantee.name(), assumed: names(guarantee.assumed()) }
}

fn working(working: &Working, digits: usize) -> WorkingRecord {
    WorkingRecord {
        factor: nearest(&working.factor, digits),
        h: digits_of(working.crossing.as_ref()),
        sums: working.sums.as_ref().map(|(before, at)| [nearest(before, digits), nearest(at, digits)]),
        allowed_from: digits_of(working.allowed_from.as_ref()),
        promised_from: digits_of(working.promised_from.as_ref()),
        binds: if working.hmax_binds { "hmax" } else { "sum" },
        counts_capped: working.counts_capped,
        walk_shortened: working.walk_shortened,
    }
}

fn row<'a>(entry: &'a ForecastEntry, row: &'a ForecastRow, digits: usize) -> Row<'a> {
    let promise = row.promise.as_ref().ok();
    let limits = promise.map(|promise| &promise.limits);
    Row {
        instance: &entry.instance,
        model: &entry.model,
        t: row.t.to_string(),
        hmax: digits_of(promise.map(|promise| &promise.hmax)),
        depth: digits_of(limits.map(|limits| &limits.depth)),
        loss: limits.iter().flat_map(|limits| &limits.loss).map(|loss| upper(loss, digits)).collect(),
        epsilon: limits.and_then(|limits| limits.epsilon.as_ref()).map(|epsilon| upper(epsilon, digits)),
        reliance: reliance(&row.guarantee),
        evaluations: digits_of(row.evaluations.as_ref()),
        iterations_needed: digits_of(row.iterations_needed.as_ref()),
        beyond_limits: row.beyond_limits.as_deref(),
        floor: row.floor.as_ref().map(|floor| lower(floor, digits)),
        failed_hypotheses: names(&row.failed_hypotheses),
        reason: row.promise.as_ref().err(),
        working: row.working.as_ref().map(|found| working(found, digits)),
    }
}

fn target<'a>(entry: &'a ForecastEntry, target: &Real, digits: usize) -> Option<Target<'a>> {
    let (arrival, row) = (entry.arrival.as_ref()?, entry.target_row());
    Some(Target {
        instance: &entry.instance,
        model: &entry.model,
        target: nearest(target, digits),
        t: digits_of(arrival.t()),
        certain_until: if let Arrival::Between(_, horizon) = arrival { Some(horizon.to_string()) } else { None },
        reason: if let Arrival::Never(reason) = arrival { Some(reason) } else { None },
        reliance: reliance(row.map_or(&Guarantee::None, |row| &row.guarantee)),
        evaluations: digits_of(row.and_then(|row| row.evaluations.as_ref())),
        iterations_needed: digits_of(row.and_then(|row| row.iterations_needed.as_ref())),
        beyond_limits: row.and_then(|row| row.beyond_limits.as_deref()),
        covers_epsilon: entry.rule.facts().targets_epsilon,
    })
}

fn equation(Equation { text, latex }: &Equation) -> EquationRecord<'_> {
    EquationRecord { text, latex }
}

fn laws<'a>(depth: &'a Equation, loss: &'a [Equation], epsilon: &'a Option<Equation>, best_p: &'a str) -> Laws<'a> {
    Laws {
        depth: equation(depth),
        loss: loss.iter().map(equation).collect(),
        best_p,
        epsilon: epsilon.as_ref().map(equation),
    }
}

fn rates(entry: &ForecastEntry) -> Option<RatesRecord<'_>> {
    let rates = entry.rates.as_ref()?;
    Some(RatesRecord {
        instance: &entry.instance,
        model: &entry.model,
        closed_form: rates.closed_form.iter().map(equation).collect(),
        in_iterations: laws(&rates.depth, &rates.loss, &rates.epsilon, rates.best_p),
        in_evaluations: rates
            .in_evaluations
            .as_ref()
            .map(|rates| laws(&rates.depth, &rates.loss, &rates.epsilon, rates.best_p)),
    })
}

pub(super) fn text(Forecast { target: goal, entries }: &Forecast, digits: usize) -> String {
    document(Body {
        rows: entries
            .par_iter()
            .flat_map(|entry| entry.rows.par_iter().map(move |found| row(entry, found, digits)))
            .collect(),
        targets: entries.iter().filter_map(|entry| target(entry, goal.as_ref()?, digits)).collect(),
        rates: entries.iter().filter_map(rates).collect(),
    })
}
