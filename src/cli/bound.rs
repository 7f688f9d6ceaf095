//! `mosoo bound`

use clap::Args;
use num_bigint::BigInt;

use super::Printout;
use super::flags::{Printing, Saving, StudyFlags};
use crate::formula::{Formula, Scope, Snippet};
use crate::job::bound_for;
use crate::number::{Real, rational};
use crate::theory::{check_evaluations, check_time};
use crate::{Error, Result};

// The short answer has three digits, unless more are asked for.
#[derive(Args)]
#[command(mut_arg("digits", |digits| {
    digits.default_value_ifs([("json", "true", "12"), ("details", "true", "12"), ("json", "false", "3")])
}))]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "algorithm3")]
    study: String,
    /// Numbers of iterations between commas, such as 100,1e30 or 10^100 [default: 1000, if nothing else is asked]
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_negative_numbers = true)]
    t: Vec<String>,
    /// Budgets between commas, such as 1e4,1e6: what each is sure to buy, beside the floor for any solver
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_negative_numbers = true)]
    evaluations: Vec<String>,
    /// Find the iterations and evaluations from which this loss, and under `front` this ε, is promised for good
    #[arg(long, value_name = "LOSS", allow_hyphen_values = true)]
    target: Option<String>,
    /// Print the closed forms and rates as LaTeX
    #[arg(long, conflicts_with = "json")]
    latex: bool,
    #[command(flatten)]
    changes: StudyFlags,
    #[command(flatten)]
    printing: Printing,
    #[command(flatten)]
    saving: Saving,
}

/// A number, or a formula without variables.
fn constant(flag: &str, text: &str) -> Result<Real> {
    match rational::parse(text) {
        Ok(number) => Ok(number.into()),
        Err(_) => Ok(Formula::parse(Snippet::new(flag, text), &Scope::default())?.evaluate::<Real>(&[])?),
    }
}

/// The whole numbers of a flag, each of which must pass `check`.
fn counts(key: &str, texts: &[String], check: fn(&BigInt) -> Result<()>) -> Result<Vec<BigInt>> {
    let count = |text: &String| {
        let value = constant(key, text)?;
        let whole = || match (value.floor()?, value.ceil()?) {
            (count, above) if count == above => check(&count).map(|()| count),
            _ => Err(Error::new(format!("{key} must be a whole number"))),
        };
        whole().map_err(|error| Snippet::new(key, text).locate(error))
    };
    texts.iter().map(count).collect()
}

pub(super) fn run(arguments: Arguments) -> Result<Printout> {
    let study = arguments.changes.load(&arguments.study)?;
    let target = arguments.target.map(|text| constant("target", &text)).transpose()?;
    let mut times = counts("t", &arguments.t, check_time)?;
    let budgets = counts("evaluations", &arguments.evaluations, check_evaluations)?;
    if times.is_empty() && budgets.is_empty() && target.is_none() {
        times.push(1000.into());
    }
    let forecast = bound_for(&study, &times, &budgets, target.as_ref())?;
    let text = if arguments.latex { forecast.to_latex() } else { arguments.printing.print(forecast.answer()) };
    arguments.saving.save("bound", &arguments.printing, text.into())
}
