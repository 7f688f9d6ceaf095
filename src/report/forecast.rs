//! The answer of `bound`: as text, as JSON and in LaTeX.

use std::fmt;

use num_bigint::BigInt;
use rayon::prelude::*;
use serde_json::{Value, json};

use super::grid::{grouped, wrap};
use super::json::{document, nearest, upper};
use crate::job::{Forecast, ForecastEntry, ForecastRow};
use crate::number::{Real, Rounding};
use crate::theory::{Arrival, Equation, Hypothesis, Promise, Rates, Rule, Working};

impl Forecast {
    /// One JSON document, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        let rows: Vec<Value> = self
            .entries
            .par_iter()
            .flat_map(|entry| entry.rows.par_iter().map(move |found| row(entry, found, digits)))
            .collect();
        let target = |entry: &ForecastEntry| {
            let arrival = entry.arrival.as_ref()?;
            Some(json!({
                "instance": entry.instance,
                "model": entry.model,
                "target": self.target.as_ref().map(|target| nearest(target, digits)),
                "t": arrival.t().map(BigInt::to_string),
                "certain_until": if let Arrival::Between(_, horizon) = arrival { Some(horizon.to_string()) } else { None },
                "reason": if let Arrival::Never(reason) = arrival { Some(reason) } else { None },
            }))
        };
        let rates = |entry: &ForecastEntry| {
            let rates = entry.rates.as_ref()?;
            let equation = |equation: &Equation| json!({ "text": equation.text, "latex": equation.latex });
            let equations = |equations: &[Equation]| equations.iter().map(equation).collect::<Value>();
            Some(json!({
                "instance": entry.instance,
                "model": entry.model,
                "closed_form": equations(&rates.closed_form),
                "depth": equation(&rates.depth),
                "loss": equations(&rates.loss),
                "best_p": rates.best_p,
            }))
        };
        let mut body = json!({ "rows": null, "targets": self.entries.iter().filter_map(target).collect::<Value>(), "rates": self.entries.iter().filter_map(rates).collect::<Value>() });
        body["rows"] = rows.into();
        document(body)
    }

    /// The bounds with their working, and then the closed forms, with real numbers to `digits` digits.
    pub fn to_text(&self, digits: usize) -> String {
        let mut text = String::new();
        for entry in &self.entries {
            let failed = Hypothesis::names(&entry.failed_hypotheses);
            let caveat = if failed.is_empty() {
                failed
            } else {
                format!(" (no guarantee: hypothesis {failed} fails; see `mosoo audit`)")
            };
            text += &format!("instance {}, model {}{caveat}\n", entry.instance, entry.model);
            if let Some((target, arrival)) = self.target.as_ref().zip(entry.arrival.as_ref()) {
                text += &match arrival {
                    Arrival::From(t) => format!("  a loss of {target} is promised from t = {t} on, for good\n"),
                    Arrival::Between(t, horizon) => format!(
                        "  a loss of {target} is promised from t = {t} on, at least to t = {}\n",
                        short(horizon)
                    ),
                    Arrival::Never(reason) => format!("  a loss of {target} is not promised for good: {reason}\n"),
                };
            }
            text.extend(entry.rows.iter().map(|row| row_text(entry.rule, row, digits)));
        }
        if self.entries.iter().flat_map(|entry| &entry.rows).any(|row| row.working.is_some()) {
            text += "\nS(h) is the sum of the near-optimal counts down to depth h, F or W the length allowed for a sweep,\n\
                     and τ(h) the first iteration whose hmax is h or more. The loss bounds are δ(ĥ), one per objective.\n";
        }
        if self.entries.iter().any(|entry| entry.rule == Rule::Stated) {
            text += "The rule `stated` has counterexamples (`mosoo falsify --model stated`); `proved` and `coverage` have proofs.\n";
        }
        for (heading, rates) in self.distinct_rates() {
            text += &format!("\n{heading}\n");
            text.extend(rates.equations().map(|equation| format!("  {}\n", equation.text)));
            text += &format!("  {}", wrap(&rates.summary, "  "));
        }
        text
    }

    /// The closed forms and rates as `align*` environments, which need amsmath.
    pub fn to_latex(&self) -> String {
        let block = |(heading, rates): (String, &Rates)| {
            let lines: Vec<_> = rates.equations().map(|equation| format!("  & {}", equation.latex)).collect();
            let best = if rates.best_p == "0" { r"p \to 0" } else { r"p = \frac{1}{2}" };
            format!(
                "% {heading}\n\\begin{{align*}}\n{} \\\\\n  & \\text{{best: }} {best}\n\\end{{align*}}\n",
                lines.join(" \\\\\n")
            )
        };
        let blocks: String = self.distinct_rates().into_iter().map(block).collect();
        if blocks.is_empty() {
            "% No closed form: that needs a geometric delta, and hmax = a * t^p with 0 < p < 1.\n".to_owned()
        } else {
            blocks
        }
    }

    fn distinct_rates(&self) -> Vec<(String, &Rates)> {
        let rates = self
            .entries
            .iter()
            .filter_map(|entry| Some(((&entry.model, entry.rates.as_ref()?), entry.instance.as_str())));
        grouped(rates)
            .into_iter()
            .map(|((model, rates), names)| (format!("model {model} on {}, as t grows", names.join(", ")), rates))
            .collect()
    }
}

impl Rates {
    fn equations(&self) -> impl Iterator<Item = &Equation> {
        self.closed_form.iter().chain([&self.depth]).chain(&self.loss)
    }
}

/// Twelve digits.
impl fmt::Display for Forecast {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.to_text(12))
    }
}

fn row(entry: &ForecastEntry, row: &ForecastRow, digits: usize) -> Value {
    let promise = row.promise.as_ref().ok();
    let mut object = json!({
        "instance": entry.instance,
        "model": entry.model,
        "t": row.t.to_string(),
        "hmax": promise.map(|promise| promise.hmax.to_string()),
        "depth": promise.map(|promise| promise.limits.depth.to_string()),
        "loss": promise.iter().flat_map(|promise| &promise.limits.loss).map(|loss| upper(loss, digits)).collect::<Value>(),
        "epsilon": promise.and_then(|promise| promise.limits.epsilon.as_ref()).map(|epsilon| upper(epsilon, digits)),
    });
    if !entry.failed_hypotheses.is_empty() {
        object["failed_hypotheses"] = entry.failed_hypotheses.iter().map(|failed| failed.name()).collect();
    }
    if let Err(reason) = &row.promise {
        object["reason"] = reason.as_str().into();
    }
    if let Some(working) = &row.working {
        object["working"] = json!({
            "factor": nearest(&working.factor, digits),
            "h": working.crossing.as_ref().map(BigInt::to_string),
            "sums": working.sums.as_ref().map(|(before, at)| [nearest(before, digits), nearest(at, digits)]),
            "allowed_from": working.allowed_from.as_ref().map(BigInt::to_string),
            "binds": if working.hmax_binds { "hmax" } else { "sum" },
            "counts_capped": working.counts_capped,
        });
    }
    object
}

/// A whole number in full up to 18 digits, and rounded beyond.
fn short(value: &BigInt) -> String {
    Real::from(value.clone()).decimal(if value.bits() < 60 { 18 } else { 6 }, Rounding::Nearest)
}

fn row_text(rule: Rule, row: &ForecastRow, digits: usize) -> String {
    let promise = match &row.promise {
        Ok(promise) => promise,
        Err(reason) => return format!("  t = {}: no promise, since {reason}\n", short(&row.t)),
    };
    let loss: Vec<_> = promise.limits.loss.iter().map(|loss| loss.decimal(digits, Rounding::Up)).collect();
    let epsilon = promise
        .limits
        .epsilon
        .as_ref()
        .map_or(String::new(), |bound| format!("; ε ≤ {}", bound.decimal(digits, Rounding::Up)));
    let working = row
        .working
        .as_ref()
        .map_or("the model's formula gives it".to_owned(), |working| working_text(rule, promise, working));
    let (t, depth, hmax) = (short(&row.t), short(&promise.limits.depth), short(&promise.hmax));
    format!("  t = {t}: loss ≤ {}{epsilon}\n    ĥ = {depth} with hmax = {hmax}: {working}\n", loss.join(", "))
}

fn working_text(rule: Rule, promise: &Promise, working: &Working) -> String {
    let number = |value: &Real| {
        value
            .as_rational()
            .filter(|value| value.is_integer())
            .map_or_else(|| format!("{value:.6}"), |value| short(value.numer()))
    };
    let (factor, binds) =
        (number(&working.factor), if working.hmax_binds { "hmax + 1 binds" } else { "the sum binds" });
    let steps = match (&working.crossing, &working.sums) {
        (Some(h), Some((before, at))) if rule == Rule::Stated => {
            format!(
                "h(t) = {}: F·S(h − 1) = {factor}·{} < t ≤ F·S(h) = {factor}·{}",
                short(h),
                number(before),
                number(at)
            )
        }
        (_, Some((before, at))) => match &working.allowed_from {
            Some(first) => format!(
                "τ(ĥ − 1) − 1 + W·S(ĥ − 1) = {} + {factor}·{} ≤ t, and S(ĥ) = {}",
                short(&(first - 1u32)),
                number(before),
                number(at)
            ),
            None => format!("W·S(0) = {factor}·{} > t", number(at)),
        },
        _ => format!("h(t) is past hmax + 1: F·S({}) < t with F = {factor}", short(&promise.hmax)),
    };
    format!("{binds}\n    {steps}{}", if working.counts_capped { " (deep counts are an upper bound)" } else { "" })
}
