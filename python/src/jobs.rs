//! The jobs of the command. Each gives a [`Report`].

use std::path::Path;

use mosoo::{BigInt, Model, Options, Over, Pins, Race, Result};
use pyo3::prelude::*;

use crate::instance::Evaluated;
use crate::number::{parse, whole};
use crate::refusal;
use crate::report::{Found, Report};
use crate::worker::interruptible;

/// A built-in name or a path; or a name, and the text of a file.
type Source = (String, Option<String>);

/// The names of flags, and their text.
type Flags = Vec<(String, String)>;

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

    /// The study of a counterexample or a witness.
    #[staticmethod]
    fn behind(report: &Report) -> PyResult<Self> {
        report.study().map(Self).map_err(refusal)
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

/// Does a job, so that Ctrl-C can end the wait for it.
fn report(py: Python<'_>, job: impl FnOnce(Options) -> Result<Found> + Send + 'static) -> PyResult<Report> {
    interruptible(py, job).map(Report::from)
}

#[pyfunction]
pub(crate) fn validate(
    py: Python<'_>,
    study: &Study,
    samples: &str,
    seed: &str,
    reference: &str,
    tolerance: &str,
    by: &str,
) -> PyResult<Report> {
    let (study, samples, seed) = (study.0.clone(), whole("samples", samples)?, whole("seed", seed)?);
    let (reference, tolerance) = (reference.parse().map_err(refusal)?, parse("tolerance", tolerance)?.to_f64());
    let axis = by.parse().map_err(refusal)?;
    report(py, move |options| {
        let options = options.with_seed(seed).with_reference(reference).with_tolerance(tolerance)?;
        let mut found = mosoo::validate(&study, &options.with_samples(samples)?)?;
        found.axis = axis;
        Ok(Found::Validation(found))
    })
}

#[pyfunction]
pub(crate) fn bound(
    py: Python<'_>,
    study: &Study,
    times: Vec<String>,
    budgets: Vec<String>,
    target: Option<&str>,
) -> PyResult<Report> {
    let times = times.iter().map(|t| whole("t", t)).collect::<PyResult<Vec<BigInt>>>()?;
    let budgets = budgets.iter().map(|budget| whole("evaluations", budget)).collect::<PyResult<Vec<BigInt>>>()?;
    let (study, target) = (study.0.clone(), target.map(|text| parse("target", text)).transpose()?);
    report(py, move |_| mosoo::bound_for(&study, &times, &budgets, target.as_ref()).map(Found::Forecast))
}

#[pyfunction]
pub(crate) fn audit(py: Python<'_>, study: &Study, depth: &str) -> PyResult<Report> {
    let (study, depth) = (study.0.clone(), whole("depth", depth)?);
    report(py, move |_| mosoo::audit(&study, depth).map(Found::Audit))
}

#[pyfunction]
pub(crate) fn compare(
    py: Python<'_>,
    study: &Study,
    settings: Vec<(String, Vec<String>)>,
    points: Vec<(String, Evaluated)>,
    names_models: bool,
    by: &str,
    seed: &str,
) -> PyResult<Report> {
    let (study, resource, seed) = (study.0.clone(), by.parse().map_err(refusal)?, whole("seed", seed)?);
    report(py, move |options| {
        let race = if names_models { Race::new() } else { Race::new().by_proved_epsilon() };
        let mut race = settings.iter().fold(race, |race, (key, values)| race.vary(key, values));
        for (name, points) in &points {
            race = race.with_points(points.read(name, study.only_instance()?)?);
        }
        race.run(&study, resource, &options.with_seed(seed)).map(Found::Contest)
    })
}

#[pyfunction]
pub(crate) fn falsify(py: Python<'_>, study: &Study, pins: Flags, trials: &str, seed: &str) -> PyResult<Report> {
    let pins = pins.iter().try_fold(Pins::default(), |pins, (key, value)| pins.with(key, value)).map_err(refusal)?;
    let (model, trials, seed) = (study.0.models()[0].clone(), whole("trials", trials)?, whole("seed", seed)?);
    report(py, move |options| mosoo::falsify(&model, &pins, trials, &options.with_seed(seed)).map(Found::Falsification))
}

#[pyfunction]
pub(crate) fn tune(
    py: Python<'_>,
    study: &Study,
    hmax: Vec<String>,
    names_models: bool,
    seed: &str,
) -> PyResult<Report> {
    let (study, seed) = (study.0.clone(), whole("seed", seed)?);
    report(py, move |options| {
        let hmax: Vec<_> = hmax.iter().map(String::as_str).collect();
        let models = if names_models { study.models() } else { &[] };
        mosoo::tune_with(&study, &hmax, models, &options.with_seed(seed)).map(Found::Tuning)
    })
}

/// With `is_judged`, the claim of the study's model is proved or refuted too.
#[pyfunction]
pub(crate) fn worst_case(py: Python<'_>, study: &Study, t: &str, is_judged: bool) -> PyResult<Report> {
    let (study, t) = (study.0.clone(), whole("t", t)?);
    let job = if is_judged { mosoo::worst_case_against } else { mosoo::worst_case };
    report(py, move |_| job(study.algorithm(), &study.models()[0], t).map(Found::WorstCase))
}

/// `objective` is numbered from 0.
#[pyfunction]
pub(crate) fn show(py: Python<'_>, study: &Study, objective: &str) -> PyResult<Report> {
    let (study, objective) = (study.0.clone(), whole::<usize>("objective", objective)?);
    report(py, move |options| {
        mosoo::show(&study, &options)?.with_objective(objective.saturating_add(1)).map(Found::Show)
    })
}

#[pyfunction]
pub(crate) fn vary(
    py: Python<'_>,
    study: &Study,
    over: &str,
    repeats: Option<&str>,
    seed: &str,
    tolerance: &str,
) -> PyResult<Report> {
    let (study, seed, tolerance) = (study.0.clone(), whole("seed", seed)?, parse("tolerance", tolerance)?.to_f64());
    let (over, repeats) = (over.parse().map_err(refusal)?, repeats.map(|count| whole("repeats", count)).transpose()?);
    report(py, move |options| {
        let over = repeats.into_iter().try_fold(over, Over::with_repeats)?;
        mosoo::vary(&study, &over, &options.with_seed(seed).with_tolerance(tolerance)?).map(Found::Variation)
    })
}

/// Formulas that may use the constant that varies, with its first value defined.
#[pyfunction]
pub(crate) fn define_in(over: &str, formulas: &str) -> PyResult<String> {
    Ok(over.parse::<Over>().map_err(refusal)?.define_in(formulas))
}
