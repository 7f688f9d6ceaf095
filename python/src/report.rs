//! What a job found, for the crate to print, draw and write.

use std::path::PathBuf;
use std::sync::Arc;

use mosoo::{Answer, Destination, Error, Format, Model, Outcome, Result};
use pyo3::prelude::*;

use crate::export::{Export, Exported, Named};
use crate::refusal;
use crate::worker::interruptible;

#[allow(clippy::large_enum_variant, reason = "each value is made once, and kept behind a pointer")]
pub(crate) enum Found {
    Validation(mosoo::Validation),
    Forecast(mosoo::Forecast),
    Audit(mosoo::Audit),
    Contest(mosoo::Contest),
    Falsification(mosoo::Falsification),
    Tuning(mosoo::Tuning),
    WorstCase(mosoo::WorstCase),
    Show(mosoo::Show),
    Variation(mosoo::Variation),
}

impl Found {
    fn answer(&self) -> Answer<'_> {
        match self {
            Self::Validation(found) => found.answer(),
            Self::Forecast(found) => found.answer(),
            Self::Audit(found) => found.answer(),
            Self::Contest(found) => found.answer(),
            Self::Falsification(found) => found.answer(),
            Self::Tuning(found) => found.answer(),
            Self::WorstCase(found) => found.answer(),
            Self::Show(found) => found.answer(),
            Self::Variation(found) => found.answer(),
        }
    }

    fn show(&self) -> Result<&mosoo::Show> {
        if let Self::Show(found) = self { Ok(found) } else { Err(Error::new("there are no cells")) }
    }

    fn counterexample(&self) -> Result<&mosoo::Counterexample> {
        let found = if let Self::Falsification(found) = self { found.counterexample.as_ref() } else { None };
        found.ok_or_else(|| Error::new("no counterexample was found"))
    }
}

/// The kinds of figure, whether they are bare, their width, their panels per row and their font size.
type Drawing = (Vec<String>, bool, Option<String>, Option<u64>, Option<f64>);

#[pyclass(frozen, module = "mosoo._native")]
pub(crate) struct Report(Arc<Found>);

impl From<Found> for Report {
    fn from(found: Found) -> Self {
        Self(found.into())
    }
}

impl Report {
    fn render<T: Send + 'static>(
        &self,
        py: Python<'_>,
        render: impl FnOnce(&Found) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let found = Arc::clone(&self.0);
        interruptible(py, move |_| render(&found))
    }

    pub(crate) fn study(&self) -> Result<mosoo::Study> {
        match &*self.0 {
            Found::WorstCase(found) => {
                Ok(found.witness.as_ref().ok_or_else(|| Error::new("there is no witness"))?.study.clone())
            }
            found => Ok(found.counterexample()?.study.clone()),
        }
    }
}

#[pymethods]
impl Report {
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |found| Ok(found.answer().to_string()))
    }

    fn details(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |found| Ok(found.answer().details(12)))
    }

    fn json(&self, py: Python<'_>, digits: usize) -> PyResult<String> {
        self.render(py, move |found| Ok(found.answer().to_json(digits)))
    }

    fn html(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |found| Ok(found.answer().to_html()))
    }

    /// The closed forms of a forecast.
    fn latex(&self) -> String {
        if let Found::Forecast(found) = &*self.0 { found.to_latex() } else { String::new() }
    }

    /// The counterexample as a Coq file.
    fn coq(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |found| found.counterexample()?.to_coq())
    }

    /// The cells of `show` as CSV.
    fn csv(&self, py: Python<'_>, digits: usize) -> PyResult<String> {
        self.render(py, move |found| Ok(found.show()?.to_csv(digits)))
    }

    /// The page of `show`.
    fn page(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |found| found.show()?.to_html())
    }

    /// The frame of `show` at iteration `t`.
    fn frame(&self, py: Python<'_>, t: u64) -> PyResult<String> {
        self.render(py, move |found| {
            found.show()?.svg(t)?.ok_or_else(|| Error::new(format!("the run has no iteration {t}")))
        })
    }

    /// The figure that is written as `<stem>.svg`.
    fn svg(&self, py: Python<'_>, stem: String) -> PyResult<String> {
        self.render(py, move |found| {
            found.answer().svg(&stem)?.ok_or_else(|| Error::new(format!("there is no figure {stem}")))
        })
    }

    /// Writes the command's files, and gives the path of a counterexample's study, or else `folder`.
    fn write(&self, py: Python<'_>, folder: PathBuf, digits: usize, drawing: Drawing) -> PyResult<PathBuf> {
        let (formats, bare, width, panels_per_row, font_size) = drawing;
        let formats: Vec<Format> = formats.iter().map(|name| name.parse()).collect::<Result<_>>().map_err(refusal)?;
        self.render(py, move |found| {
            if let Found::Falsification(_) = found {
                return found.counterexample()?.write(&folder);
            }
            let destination = Destination::new(&folder, digits).with_formats(&formats).with_bare(bare);
            let destination = width.as_deref().into_iter().try_fold(destination, Destination::with_width)?;
            let destination = panels_per_row.into_iter().try_fold(destination, Destination::with_panels_per_row)?;
            found.answer().write(&font_size.into_iter().try_fold(destination, Destination::with_font_size)?)?;
            Ok(folder)
        })
    }

    /// What the JSON holds, with exact numbers.
    fn record<'py>(&self, py: Python<'py>) -> Exported<'py> {
        self.render(py, |found| Ok(found.answer().record()))?.export(py)
    }

    /// What it does not hold: the measures and the bounds at every iteration.
    fn steps<'py>(&self, py: Python<'py>) -> Exported<'py> {
        match &*self.0 {
            Found::Validation(found) => {
                let names = || found.study.models().iter().map(Model::name);
                let of_run = |Outcome { measured, bounds, guarantees, .. }: &Outcome| {
                    let guarantees = Named(names().zip(guarantees.iter().map(|guarantee| guarantee.name())).collect());
                    let of_models = (Named(names().zip(bounds).collect()), guarantees);
                    (&measured.trace, ((&measured.loss, &measured.epsilon), of_models)).export(py)
                };
                found.outcomes.iter().map(of_run).collect::<PyResult<Vec<_>>>()?.into_pyobject(py)
            }
            Found::Contest(found) => {
                Vec::from_iter(found.solvers.iter().map(|of| ((&of.epsilon, &of.loss), &of.warnings))).export(py)
            }
            Found::WorstCase(found) => {
                (&found.depths, found.witness.as_ref().map(|of| (&of.depths, &of.loss))).export(py)
            }
            _ => None::<bool>.export(py),
        }
    }

    /// The runs of the choice at this place in a comparison.
    fn choice(&self, place: usize) -> Option<Self> {
        let Found::Contest(found) = &*self.0 else { return None };
        Some(Found::Validation(found.choices.get(place)?.validation.clone()).into())
    }
}
