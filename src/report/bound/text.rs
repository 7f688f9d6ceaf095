//! The bounds and their working, as text. Only what has a [`Guarantee`] is called a promise.

use num_bigint::BigInt;

use crate::job::{Forecast, ForecastEntry, ForecastRow};
use crate::number::Real;
use crate::report::render::grid::grouped;
use crate::report::render::record::{at_least, at_most};
use crate::theory::{Arrival, Guarantee, Hypothesis, Rule, short};
use crate::words::counted;

fn whole(value: &BigInt) -> String {
    short(&value.clone().into())
}

fn caveat(row: &ForecastRow) -> String {
    match &row.guarantee {
        Guarantee::Proved => "proved".to_owned(),
        Guarantee::Assumed(open) => format!("assuming {}", Hypothesis::names(open)),
        Guarantee::None => "no guarantee".to_owned(),
    }
}

/// The run that reaches a target.
fn cost(entry: &ForecastEntry, row: &ForecastRow) -> String {
    let Some(evaluations) = row.evaluations.as_ref().map(whole) else { return String::new() };
    let exactly = if entry.budget_sets_hmax { " as the budget, which sets hmax" } else { "" };
    let iterations = row.iterations_needed.as_ref().filter(|_| row.beyond_limits.is_none());
    let iterations = iterations.map_or(String::new(), |t| format!(", with --iterations {t}"));
    format!("; {evaluations} evaluations suffice{exactly}{iterations}")
}

fn arrival(entry: &ForecastEntry, target: &Real, arrival: &Arrival) -> String {
    let goal = if entry.rule.facts().targets_epsilon {
        format!("a bound of {target} on the loss and ε")
    } else {
        format!("a loss of {target}")
    };
    let (t, lasting) = match arrival {
        Arrival::From(t) => (t, "for good".to_owned()),
        Arrival::Between(t, horizon) => (t, format!("at least to t = {}", whole(horizon))),
        Arrival::Never(reason) => return format!("  {goal} is not promised: {reason}\n"),
    };
    let row = entry.target_row();
    let cost = row.map_or(String::new(), |row| cost(entry, row));
    match row.map(|row| &row.guarantee) {
        Some(Guarantee::Proved) => format!("  {goal} is promised from t = {t} on, {lasting}{cost}\n"),
        Some(Guarantee::Assumed(open)) => {
            let open = Hypothesis::names(open);
            format!("  assuming {open}, which could not be settled, {goal} would follow from t = {t} on{cost}\n")
        }
        _ => format!("  the model claims {goal} from t = {t} on, with no guarantee\n"),
    }
}

fn row(rule: Rule, row: &ForecastRow, digits: usize) -> String {
    let budget = row
        .evaluations
        .as_ref()
        .map_or(String::new(), |budget| format!(", within {}", counted(whole(budget), "evaluation")));
    let floor = row.floor.as_ref().filter(|floor| !floor.is_zero());
    let floor = floor.map_or(String::new(), |floor| {
        format!("    no solver gets ε below {} with as many\n", at_least(floor).cell(digits.min(4)))
    });
    let beyond = row.beyond_limits.iter().map(|limit| format!("    mosoo itself may not get so far: {limit}\n"));
    let floor = beyond.collect::<String>() + &floor;
    let promise = match &row.promise {
        Ok(promise) => promise,
        Err(reason) => return format!("  t = {}{budget}: no promise, since {reason}\n{floor}", whole(&row.t)),
    };
    let loss: Vec<_> = promise.limits.loss.iter().map(|loss| at_most(loss).cell(digits)).collect();
    let epsilon =
        promise.limits.epsilon.as_ref().map_or(String::new(), |bound| format!("; ε ≤ {}", at_most(bound).cell(digits)));
    let [t, depth, hmax] = [&row.t, &promise.limits.depth, &promise.hmax].map(whole);
    let (loss, working) = (loss.join(", "), rule.explain(promise, row.working.as_ref()));
    let has_hmax = rule.facts().methods.iter().any(|method| method.has_sweeps());
    let limit = if has_hmax { format!(" with hmax = {hmax}") } else { String::new() };
    format!("  t = {t}{budget}: loss ≤ {loss}{epsilon} ({})\n    ĥ = {depth}{limit}: {working}\n{floor}", caveat(row))
}

pub(super) fn of(forecast: &Forecast, digits: usize) -> String {
    let mut text = String::new();
    for entry in &forecast.entries {
        let caveat = match Hypothesis::names(&entry.failed_hypotheses) {
            none if none.is_empty() => none,
            failed => format!(" (no guarantee: hypothesis {failed} fails; see `mosoo audit`)"),
        };
        text += &format!("instance {}, {}{caveat}\n", entry.instance, entry.label);
        text.extend(
            forecast.target.as_ref().zip(entry.arrival.as_ref()).map(|(target, found)| arrival(entry, target, found)),
        );
        text.extend(entry.rows.iter().map(|found| row(entry.rule, found, digits)));
    }
    if forecast.entries.iter().flat_map(|entry| &entry.rows).any(|row| row.working.is_some()) {
        text += "\nS(h) is the sum of the rule's counts of cells down to depth h, F or W the length allowed for a sweep,\n\
                 and τ(h) the first iteration whose hmax is h or more. The loss bounds are δ(ĥ), one per objective.\n";
    }
    let notes = grouped(forecast.entries.iter().filter_map(|entry| Some((entry.rule.facts().note?, ()))));
    text.extend(notes.iter().map(|(note, _)| format!("{note}\n")));
    text
}
