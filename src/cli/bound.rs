//! `mosoo bound`

use clap::Args;
use num_bigint::BigInt;

use super::Answer;
use super::flags::{Printing, Saving, StudyFlags};
use crate::formula::{Formula, Scope, Snippet};
use crate::job::bound;
use crate::number::{Real, rational};
use crate::theory::check_time;
use crate::{Error, Result};

#[derive(Args)]
pub(super) struct Arguments {
    /// A study file, or the name of a built-in study
    #[arg(default_value = "algorithm1")]
    study: String,
    /// Numbers of iterations between commas, such as 100,1e30 or 10^100 [default: 1000 without --target]
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_negative_numbers = true)]
    t: Vec<String>,
    /// Find the least t from which this loss is promised for good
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

fn time(text: &str) -> Result<BigInt> {
    let value = constant("t", text)?;
    let whole = || match (value.floor()?, value.ceil()?) {
        (t, above) if t == above => check_time(&t).map(|()| t),
        _ => Err(Error::new("t must be a whole number")),
    };
    whole().map_err(|error| Snippet::new("t", text).blame(error))
}

pub(super) fn run(arguments: Arguments) -> Result<Answer> {
    let study = arguments.changes.load(&arguments.study)?;
    let target = arguments.target.map(|text| constant("target", &text)).transpose()?;
    let mut times = arguments.t.iter().map(|text| time(text)).collect::<Result<Vec<_>>>()?;
    if times.is_empty() && target.is_none() {
        times.push(1000.into());
    }
    let forecast = bound(&study, &times, target.as_ref())?;
    let text = match arguments.printing {
        Printing { json: true, digits, .. } => forecast.to_json(digits),
        _ if arguments.latex => forecast.to_latex(),
        Printing { digits, .. } => forecast.to_text(digits),
    };
    arguments.saving.save("bound", &arguments.printing, text.into())
}
