//! What varies, and over which values.

use std::str::FromStr;

use num_traits::{Signed, ToPrimitive};

use super::constant::with_constant;
use crate::formula::Snippet;
use crate::number::{Rational, rational};
use crate::{Error, Result};

const MOST_VALUES: usize = 200;
const MOST_REPEATS: u64 = 1000;

/// A parameter and its values, read from text such as `K=2..5` or `budget=1e2,1e4`.
///
/// | name | what varies |
/// |---|---|
/// | `K`, `budget` | that setting of the search |
/// | `t` | the iterations, with no run |
/// | `n`, `alpha` | that of each instance; every objective gets the same α |
/// | `distance` | that between the first two optima: the second moves along the line from the first |
/// | `samples` | the number of samples behind the estimate of Ψ |
/// | any other | the constant of that name under `define`, or after `where` in hmax or in a formula of a model |
#[derive(Debug, Clone)]
pub struct Over {
    name: String,
    pub(crate) parameter: Parameter,
    values: Vec<Rational>,
    pub(crate) repeats: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Parameter {
    K,
    Budget,
    Iterations,
    Dimension,
    Alpha,
    Distance,
    Samples,
    Constant,
}

pub(super) const PARAMETERS: [(&str, Parameter); 7] = [
    ("K", Parameter::K),
    ("budget", Parameter::Budget),
    ("t", Parameter::Iterations),
    ("n", Parameter::Dimension),
    ("alpha", Parameter::Alpha),
    ("distance", Parameter::Distance),
    ("samples", Parameter::Samples),
];

impl Parameter {
    /// Whether its values are whole numbers from 1 on.
    pub fn is_count(self) -> bool {
        !matches!(self, Self::Alpha | Self::Distance | Self::Constant)
    }
}

impl Over {
    /// The parameter's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The values, in the order in which they were given.
    pub fn values(&self) -> &[Rational] {
        &self.values
    }

    /// Sets how often the samples are drawn, each time with the next seed. The default is 9, and only `samples` uses it.
    pub fn with_repeats(self, repeats: u64) -> Result<Self> {
        if !(1..=MOST_REPEATS).contains(&repeats) {
            return Err(Error::limit(format!("the repeats must be from 1 to {MOST_REPEATS}")).about("repeats"));
        }
        Ok(Self { repeats, ..self })
    }

    /// Defines the constant in a formula that uses it, so that a study can take that formula as its hmax or δ. Formulas
    /// between semicolons are taken one by one, and any other text comes back as it is.
    ///
    /// ```
    /// let over: mosoo::Over = "p=0.3,0.5".parse()?;
    /// assert_eq!(over.define_in("t^p"), "t^p where p = 0.3");
    /// # Ok::<(), mosoo::Error>(())
    /// ```
    pub fn define_in(&self, formulas: &str) -> String {
        let defined = |formula: &str| {
            let text = with_constant(formula, &self.name, &self.values[0]);
            text.filter(|_| self.parameter == Parameter::Constant).unwrap_or_else(|| formula.to_owned())
        };
        formulas.split(';').map(defined).collect::<Vec<_>>().join(";")
    }
}

/// One number, or the whole numbers of a range such as `1..8`.
fn read_values(text: &str) -> Result<Vec<Rational>> {
    let Some((first, last)) = text.split_once("..") else { return Ok(vec![rational::parse(text)?]) };
    let (first, last) = (rational::parse(first)?, rational::parse(last)?);
    if !first.is_integer() || !last.is_integer() || first > last {
        let error = Error::new("a range goes up from one whole number to another");
        return Err(error.remedy("write it like 1..8, or list the values, like 0.5,1,2"));
    }
    let steps = (&last - &first).to_usize().unwrap_or(usize::MAX).min(MOST_VALUES);
    Ok((0..=steps).map(|step| &first + rational::integer(step)).collect())
}

impl FromStr for Over {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let snippet = Snippet::new("over", text);
        let is_name = |name: &str| {
            name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        };
        let Some((name, list)) = text.split_once('=').filter(|(name, _)| is_name(name.trim())) else {
            let error = Error::new("a name and its values are needed");
            return Err(snippet.locate(error.remedy("write it like K=2..5 or budget=1e2,1e4")));
        };
        let (mut start, name, mut values) = (name.len() + 1, name.trim(), Vec::new());
        let parameter =
            PARAMETERS.iter().find(|(known, _)| *known == name).map_or(Parameter::Constant, |found| found.1);
        for part in list.split(',') {
            let locate = |error| snippet.locate_part(error, start..start + part.len());
            let more = read_values(part).map_err(locate)?;
            if parameter.is_count() && !more.iter().all(|value| value.is_integer() && value.is_positive()) {
                return Err(locate(Error::new(format!("{name} must be a whole number, and at least 1"))));
            }
            values.extend(more);
            if values.len() > MOST_VALUES {
                return Err(locate(Error::limit(format!("the values are past the limit of {MOST_VALUES}"))));
            }
            start += part.len() + 1;
        }
        Ok(Self { name: name.to_owned(), parameter, values, repeats: 9 })
    }
}
