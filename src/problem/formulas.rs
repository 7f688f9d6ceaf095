//! Objectives that are given as formulas on a box.

use super::domain::{doubles_text, point_text};
use super::{Domain, OBJECTIVE_LIMIT};
use crate::formula::{Algebra, Allowance, Definition, Formula, Snippet, Vocabulary};
use crate::number::{Fault, Real};
use crate::{Error, Result};

/// Formulas of `x1` … `xn`, which [`Formula::evaluate`] takes in that order.
#[derive(Debug, Clone)]
pub(crate) struct Formulas {
    pub domain: Domain,
    pub objectives: Vec<Formula>,
    /// Whether the search evaluates them in doubles.
    pub double: bool,
    /// Each defined name and its definition, as they were typed. The objectives have them written out.
    pub definitions: Vec<(Snippet, Definition)>,
    /// The standard problem that this is.
    pub standard: Option<&'static str>,
}

impl Formulas {
    /// A problem in exact arithmetic. Each of the `definitions` may use those before it.
    pub fn define(
        domain: Domain,
        definitions: Vec<(Snippet, Definition)>,
        objectives: Vec<Snippet>,
        allowance: &Allowance,
    ) -> Result<Self> {
        if let Some(extra) = objectives.get(OBJECTIVE_LIMIT) {
            return Err(extra.locate(Error::limit(format!("a problem is limited to {OBJECTIVE_LIMIT} objectives"))));
        }
        let mut vocabulary = Vocabulary::new(domain.dimension(), objectives.len(), allowance);
        definitions.iter().try_for_each(|(name, definition)| vocabulary.define(name, definition))?;
        let objectives = objectives.into_iter().map(|snippet| vocabulary.objective(snippet)).collect::<Result<_>>()?;
        Ok(Self { domain, objectives, double: false, definitions, standard: None })
    }

    #[cfg(test)]
    pub fn parse(domain: Domain, objectives: Vec<Snippet>, double: bool) -> Result<Self> {
        Ok(Self { double, ..Self::define(domain, Vec::new(), objectives, &Allowance::default())? })
    }

    /// Appends f(x) to `values`. An error names the objective and the point.
    pub fn evaluate_exactly(&self, x: &[Real], values: &mut Vec<Real>) -> Result<()> {
        self.evaluate(x, values, || point_text(x.iter().map(|x| x.brief(17))))
    }

    /// [`Formulas::evaluate_exactly`] in doubles. Every value is finite.
    pub fn evaluate_in_doubles(&self, x: &[f64], values: &mut Vec<f64>) -> Result<()> {
        self.evaluate(x, values, || doubles_text(x))?;
        let row = &values[values.len() - self.objectives.len()..];
        match row.iter().position(|value| !value.is_finite()) {
            Some(j) => Err(self.undefined(j, Fault::TooLarge, &doubles_text(x))),
            None => Ok(()),
        }
    }

    fn evaluate<A: Algebra>(&self, x: &[A], values: &mut Vec<A>, point: impl Fn() -> String) -> Result<()> {
        for (j, objective) in self.objectives.iter().enumerate() {
            values.push(objective.evaluate(x).map_err(|fault| self.undefined(j, fault, &point()))?);
        }
        Ok(())
    }

    #[cold]
    fn undefined(&self, j: usize, fault: Fault, point: &str) -> Error {
        let error = match fault {
            Fault::TooLarge if self.double => Error::new("the value is too large for a double"),
            fault => fault.into(),
        };
        let error = error.context(format_args!("objective {} at {point}", j + 1));
        self.objectives[j].locate(error.remedy("change the formula or the domain, so that every point has a value"))
    }
}
