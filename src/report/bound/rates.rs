//! The closed forms and rates, once for all the instances that share them.

use crate::job::{Forecast, ForecastEntry};
use crate::report::render::grid::{grouped, listed, wrap};
use crate::theory::Equation;

/// The rates on one clock.
struct Block<'a> {
    heading: String,
    equations: Vec<&'a Equation>,
    best_p: &'a str,
    summary: &'a str,
}

fn blocks(forecast: &Forecast) -> Vec<Block<'_>> {
    let all = forecast
        .entries
        .iter()
        .filter_map(|entry| Some(((&entry.label, entry.rates.as_ref()?), entry.instance.as_str())));
    let mut blocks = Vec::new();
    for ((model, rates), names) in grouped(all) {
        let heading = |clock| format!("{model} on {}, as {clock}", names.join(", "));
        let equations =
            rates.closed_form.iter().chain([&rates.depth]).chain(&rates.loss).chain(&rates.epsilon).collect();
        blocks.push(Block { heading: heading("t grows"), equations, best_p: rates.best_p, summary: &rates.summary });
        blocks.extend(rates.in_evaluations.as_ref().map(|rates| Block {
            heading: heading("the evaluations v grow"),
            equations: [&rates.depth].into_iter().chain(&rates.loss).chain(&rates.epsilon).collect(),
            best_p: rates.best_p,
            summary: &rates.summary,
        }));
    }
    blocks
}

/// A sentence for each reason why some of these entries have no rates.
pub(super) fn missing<'a>(entries: impl Iterator<Item = &'a ForecastEntry>) -> String {
    let reasons = entries.filter_map(|entry| Some((entry.why_no_rates.as_ref()?, &entry.label)));
    let sentence =
        |(reason, models): &(_, Vec<_>)| format!("There is no closed rate ({}), since {reason}.", listed(models));
    grouped(reasons).iter().map(|reason| wrap(&sentence(reason), "  ")).collect()
}

pub(super) fn text(forecast: &Forecast) -> String {
    let block = |Block { heading, equations, summary, .. }| {
        let lines: String = equations.iter().map(|equation| format!("  {}\n", equation.text)).collect();
        format!("\n{heading}\n{lines}  {}", wrap(summary, "  "))
    };
    blocks(forecast).into_iter().map(block).collect::<String>() + &missing(forecast.entries.iter())
}

pub(super) fn latex(forecast: &Forecast) -> String {
    let block = |Block { heading, equations, best_p, .. }| {
        let lines: String = equations.iter().map(|equation| format!("  & {} \\\\\n", equation.latex)).collect();
        let best = best_p
            .split_once('/')
            .map_or(format!(r"p \to {best_p}"), |(top, bottom)| format!(r"p = \frac{{{top}}}{{{bottom}}}"));
        format!("% {heading}\n\\begin{{align*}}\n{lines}  & \\text{{best for this bound: }} {best}\n\\end{{align*}}\n")
    };
    match blocks(forecast) {
        none if none.is_empty() => {
            "% No closed form: that needs a geometric delta, and hmax = a * t^p with 0 < p < 1.\n".to_owned()
        }
        blocks => blocks.into_iter().map(block).collect(),
    }
}
