//! The jobs of the command. Each gives a [`Report`], and then its findings as Python values.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use mosoo::{BigInt, Model, Pins, Race, Result};
use pyo3::prelude::*;

use crate::export::{Checked, Export, Growth, Judged, Named, Placed, Row, Suggested, Target};
use crate::instance::Evaluated;
use crate::number::{parse, whole};
use crate::refusal;
use crate::worker::interruptible;

/// A built-in name or a path; or a name, and the text of a file.
type Source = (String, Option<String>);

/// The names of flags, and their text.
type Flags = Vec<(String, String)>;

type Answer<'py> = (Report, Bound<'py, PyAny>);

#[pyclass(frozen, module = "mosoo._native")]
pub(crate) struct Study(pub(crate) mosoo::Study);

#[pymethods]
impl Study {
    #[new]
    fn new(py: Python<'_>, source: Source) -> PyResult<Self> {
        let load = move |_| match &source {
            (name, Some(text)) => mosoo::Study::parse(name, text, Path::new("")),
            (name, None) => mosoo::Study::load(name),
        };
        interruptible(py, load).map(Self)
    }

    fn changed(&self, py: Python<'_>, instances: Vec<String>, models: Vec<Source>, changes: Flags) -> PyResult<Self> {
        let study = self.0.clone();
        let load = move |_| {
            // A new method can change the models, so it comes before they are chosen.
            let (method, changes): (Flags, Flags) = changes.into_iter().partition(|(key, _)| key == "method");
            let change = |study: mosoo::Study, (key, value): &(String, String)| study.with(key, value);
            let mut study = method.iter().try_fold(study.select_instances(&instances)?, change)?;
            let model = |source: &Source| match source {
                (name, Some(text)) => Model::parse(name, text),
                (name, None) => Ok(study.clone().select_models(&[name])?.models()[0].clone()),
            };
            let models = models.iter().map(model).collect::<Result<Vec<_>>>()?;
            if !models.is_empty() {
                study = study.with_models(models)?;
            }
            changes.iter().try_fold(study, change)
        };
        interruptible(py, load).map(Self)
    }
}

enum Found {
    Validation(mosoo::Validation),
    Forecast(mosoo::Forecast),
    Audit(mosoo::Audit),
    Contest(mosoo::Contest),
    Falsification(mosoo::Falsification),
    Tuning(mosoo::Tuning),
    WorstCase(Box<mosoo::WorstCase>),
}

impl Found {
    fn text(&self) -> String {
        match self {
            Self::Validation(found) => found.to_string(),
            Self::Forecast(found) => found.to_string(),
            Self::Audit(found) => found.to_string(),
            Self::Contest(found) => found.to_string(),
            Self::Tuning(found) => found.to_string(),
            Self::Falsification(found) => found.to_string(),
            Self::WorstCase(found) => found.to_string(),
        }
    }
}

/// What a job found, for the crate to print, draw and write.
#[pyclass(frozen, module = "mosoo._native")]
pub(crate) struct Report(Arc<Found>);

impl Report {
    fn render<T: Send + 'static>(
        &self,
        py: Python<'_>,
        render: impl FnOnce(&Found) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let found = Arc::clone(&self.0);
        interruptible(py, move |_| render(&found))
    }
}

#[pymethods]
impl Report {
    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |found| Ok(found.text()))
    }

    fn details(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |found| {
            Ok(match found {
                Found::Validation(found) => found.details(),
                Found::Forecast(found) => found.details(),
                Found::Audit(found) => found.details(),
                Found::Contest(found) => found.details(),
                Found::Tuning(found) => found.details(),
                other => other.text(),
            })
        })
    }

    fn json(&self, py: Python<'_>, digits: usize) -> PyResult<String> {
        self.render(py, move |found| {
            Ok(match found {
                Found::Validation(found) => found.to_json(digits),
                Found::Forecast(found) => found.to_json(digits),
                Found::Audit(found) => found.to_json(digits),
                Found::Contest(found) => found.to_json(digits),
                Found::Tuning(found) => found.to_json(digits),
                Found::Falsification(found) => found.to_json(None, digits),
                Found::WorstCase(found) => found.to_json(None, digits),
            })
        })
    }

    fn latex(&self) -> String {
        if let Found::Forecast(found) = &*self.0 { found.to_latex() } else { String::new() }
    }

    /// The figure of the named model, or of a contest or a tuning. It is empty if there is none.
    fn svg(&self, py: Python<'_>, model: String, losses: bool) -> PyResult<String> {
        self.render(py, move |found| match found {
            Found::Validation(found) if losses => found.losses_svg(&model).map(Option::unwrap_or_default),
            Found::Contest(found) if losses => found.losses_svg(),
            Found::Validation(found) => found.svg(&model).map(Option::unwrap_or_default),
            Found::Contest(found) => found.svg(),
            Found::Tuning(found) => found.svg(),
            Found::WorstCase(found) => found.svg(),
            _ => Ok(String::new()),
        })
    }

    /// Writes the command's files, and gives the path of a counterexample's study, or else `folder`.
    fn write(&self, py: Python<'_>, folder: PathBuf, digits: usize, bare: bool) -> PyResult<PathBuf> {
        self.render(py, move |found| match found {
            Found::Validation(found) if bare => found.write_bare(&folder, digits).map(|()| folder),
            Found::WorstCase(found) if bare => found.write_bare(&folder, digits).map(|_| folder),
            Found::WorstCase(found) => found.write(&folder, digits).map(|_| folder),
            Found::Tuning(found) if bare => found.write_bare(&folder, digits).map(|()| folder),
            Found::Contest(found) if bare => found.write_bare(&folder, digits).map(|()| folder),
            Found::Validation(found) => found.write(&folder, digits).map(|()| folder),
            Found::Tuning(found) => found.write(&folder, digits).map(|()| folder),
            Found::Contest(found) => found.write(&folder, digits).map(|()| folder),
            Found::Falsification(mosoo::Falsification { counterexample: Some(found), .. }) => found.write(&folder),
            _ => Err(mosoo::Error::new("there is nothing to write")),
        })
    }

    /// The conclusion of a validation.
    fn summary(&self) -> Vec<String> {
        if let Found::Validation(found) = &*self.0 { found.summary() } else { Vec::new() }
    }

    /// The counterexample as a Coq file.
    fn coq(&self, py: Python<'_>) -> PyResult<String> {
        self.render(py, |found| match found {
            Found::Falsification(mosoo::Falsification { counterexample: Some(found), .. }) => found.to_coq(),
            _ => Err(mosoo::Error::new("no counterexample was found")),
        })
    }

    /// The study of a counterexample or a witness.
    fn study(&self) -> Option<Study> {
        match &*self.0 {
            Found::Falsification(found) => found.counterexample.as_ref().map(|found| Study(found.study.clone())),
            Found::WorstCase(found) => found.witness.as_ref().map(|witness| Study(witness.study.clone())),
            _ => None,
        }
    }
}

fn validation(py: Python<'_>, found: mosoo::Validation) -> PyResult<Answer<'_>> {
    let outcomes = found.outcomes.iter().map(|outcome| (&*outcome.name, Judged(outcome, found.study.models())));
    let findings = (Named(outcomes.collect()), found.all_hold()).export(py)?;
    Ok((Report(Found::Validation(found).into()), findings))
}

#[pyfunction]
pub(crate) fn validate<'py>(
    py: Python<'py>,
    study: &Study,
    samples: &str,
    seed: &str,
    reference: &str,
    tolerance: &str,
    by: &str,
) -> PyResult<Answer<'py>> {
    let (study, samples, seed) = (study.0.clone(), whole("samples", samples)?, whole("seed", seed)?);
    let (reference, tolerance) = (reference.parse().map_err(refusal)?, parse("tolerance", tolerance)?.to_f64());
    let job = move |options: mosoo::Options| {
        let options = options.with_seed(seed).with_reference(reference).with_tolerance(tolerance)?;
        mosoo::validate(&study, &options.with_samples(samples)?)
    };
    let axis = by.parse().map_err(refusal)?;
    let mut found = interruptible(py, job)?;
    found.axis = axis;
    validation(py, found)
}

#[pyfunction]
pub(crate) fn bound<'py>(
    py: Python<'py>,
    study: &Study,
    times: Vec<String>,
    budgets: Vec<String>,
    target: Option<&str>,
) -> PyResult<Answer<'py>> {
    let times = times.iter().map(|t| whole("t", t)).collect::<PyResult<Vec<BigInt>>>()?;
    let budgets = budgets.iter().map(|budget| whole("evaluations", budget)).collect::<PyResult<Vec<BigInt>>>()?;
    let (study, target) = (study.0.clone(), target.map(|text| parse("target", text)).transpose()?);
    let found = interruptible(py, move |_| mosoo::bound_for(&study, &times, &budgets, target.as_ref()))?;
    let entries = || found.entries.iter();
    let rows: Vec<_> = entries().flat_map(|entry| entry.rows.iter().map(move |row| Row(entry, row))).collect();
    let targets: Vec<_> = entries().filter_map(|entry| Some(Target(entry, entry.arrival.as_ref()?))).collect();
    let rates: Vec<_> = entries().filter_map(|entry| Some(Growth(entry, entry.rates.as_ref()?))).collect();
    let findings = (rows, (targets, rates)).export(py)?;
    Ok((Report(Found::Forecast(found).into()), findings))
}

#[pyfunction]
pub(crate) fn audit<'py>(py: Python<'py>, study: &Study, depth: &str) -> PyResult<Answer<'py>> {
    let (study, depth) = (study.0.clone(), whole("depth", depth)?);
    let found = interruptible(py, move |_| mosoo::audit(&study, depth))?;
    let entries = || found.entries.iter();
    let checks: Vec<_> =
        entries().flat_map(|entry| entry.checks.iter().map(move |check| Checked(entry, check))).collect();
    let suggestions: Vec<_> =
        entries().flat_map(|entry| (0..entry.suggestions.len()).map(move |j| Suggested(entry, j))).collect();
    let findings = ((checks, suggestions), found.all_pass()).export(py)?;
    Ok((Report(Found::Audit(found).into()), findings))
}

#[pyfunction]
pub(crate) fn compare<'py>(
    py: Python<'py>,
    study: &Study,
    settings: Vec<(String, Vec<String>)>,
    points: Vec<(String, Evaluated)>,
    names_models: bool,
    by: &str,
    seed: &str,
) -> PyResult<(Answer<'py>, Vec<(String, Answer<'py>)>)> {
    let (study, resource, seed) = (study.0.clone(), by.parse().map_err(refusal)?, whole("seed", seed)?);
    let (found, standings) = interruptible(py, move |options| {
        let race = if names_models { Race::new() } else { Race::new().by_proved_epsilon() };
        let mut race = settings.iter().fold(race, |race, (key, values)| race.vary(key, values));
        for (name, points) in &points {
            race = race.with_points(points.read(name, study.only_instance()?)?);
        }
        let found = race.run(&study, resource, &options.with_seed(seed))?;
        let standings: Vec<_> = (0..study.instances().len()).map(|index| found.standings(index, resource)).collect();
        Ok((found, standings))
    })?;
    let choices = &found.choices;
    let rows = choices[0].validation.outcomes.iter().zip(standings).flat_map(|(outcome, standings)| {
        standings.into_iter().map(|own| Placed(&outcome.name, &choices[own.choice].label, own))
    });
    let ranks = found.in_practice(0, resource).into_iter().skip(choices.len());
    let solvers = found
        .solvers
        .iter()
        .zip(ranks)
        .map(|(own, (rank, _))| (&own.name, ((own.evaluations, rank), ((&own.epsilon, &own.loss), &own.warnings))));
    let rows = (rows.collect::<Vec<_>>(), solvers.collect::<Vec<_>>()).export(py)?;
    let runs = choices.iter().map(|choice| Ok((choice.label.clone(), validation(py, choice.validation.clone())?)));
    let runs = runs.collect::<PyResult<_>>()?;
    Ok(((Report(Found::Contest(found).into()), rows), runs))
}

#[pyfunction]
pub(crate) fn falsify<'py>(
    py: Python<'py>,
    study: &Study,
    pins: Flags,
    trials: &str,
    seed: &str,
) -> PyResult<Answer<'py>> {
    let pins = pins.iter().try_fold(Pins::default(), |pins, (key, value)| pins.with(key, value)).map_err(refusal)?;
    let (model, trials, seed) = (study.0.models()[0].clone(), whole("trials", trials)?, whole("seed", seed)?);
    let found = interruptible(py, move |options| mosoo::falsify(&model, &pins, trials, &options.with_seed(seed)))?;
    let counts = Named(vec![
        ("trials", found.trials),
        ("iterations", found.iterations),
        ("excused", found.excused),
        ("undecided", found.undecided),
        ("skipped", found.skipped),
    ]);
    let broken =
        found.counterexample.as_ref().map(|found| ((found.claim.name(), found.blame.name()), &found.violation));
    let findings = (counts, broken).export(py)?;
    Ok((Report(Found::Falsification(found).into()), findings))
}

#[pyfunction]
pub(crate) fn tune<'py>(
    py: Python<'py>,
    study: &Study,
    hmax: Vec<String>,
    names_models: bool,
    seed: &str,
) -> PyResult<Answer<'py>> {
    let (study, seed) = (study.0.clone(), whole("seed", seed)?);
    let found = interruptible(py, move |options| {
        let hmax: Vec<_> = hmax.iter().map(String::as_str).collect();
        mosoo::tune_with(&study, &hmax, if names_models { study.models() } else { &[] }, &options.with_seed(seed))
    })?;
    let best = (found.best_in_promise().map(|best| &best.hmax), &found.best_in_practice().hmax);
    let findings = (best, &found.candidates).export(py)?;
    Ok((Report(Found::Tuning(found).into()), findings))
}

/// With `is_judged`, the claim of the study's model is proved or refuted too.
#[pyfunction]
pub(crate) fn worst_case<'py>(py: Python<'py>, study: &Study, t: &str, is_judged: bool) -> PyResult<Answer<'py>> {
    let (study, t) = (study.0.clone(), whole("t", t)?);
    let job = if is_judged { mosoo::worst_case_against } else { mosoo::worst_case };
    let found = interruptible(py, move |_| job(study.algorithm(), &study.models()[0], t))?;
    let walk = ((found.t, &found.depths), (&found.loss, found.attained_until()));
    let findings = (walk, (&found.witness, &found.ruling)).export(py)?;
    Ok((Report(Found::WorstCase(found.into()).into()), findings))
}
