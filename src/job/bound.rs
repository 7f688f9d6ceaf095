//! What the models of a study promise, with no run.

use num_bigint::BigInt;
use rayon::prelude::*;

use crate::Result;
use crate::input::Study;
use crate::number::Real;
use crate::theory::{Arrival, Blame, Bounds, DEFAULT_DEPTH, Hypothesis, Promise, Rates, Rule, Working};

/// The values of t that one thread takes at a time.
const CHUNK: usize = 256;

/// What [`bound`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Forecast {
    /// The loss that was asked about, if any.
    pub target: Option<Real>,
    /// One for each instance and model, in the study's order.
    pub entries: Vec<ForecastEntry>,
}

/// What one model promises on one instance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ForecastEntry {
    /// The instance's name.
    pub instance: String,
    /// The model's name.
    pub model: String,
    /// The model's rule.
    pub rule: Rule,
    /// The hypotheses that the model rests on and that fail. If there are any, nothing is really promised.
    pub failed_hypotheses: Vec<Hypothesis>,
    /// One for each t that was asked about, and then one for the arrival at the target.
    pub rows: Vec<ForecastRow>,
    /// When the target is promised.
    pub arrival: Option<Arrival>,
    /// The closed form and the rates, where they are known.
    pub rates: Option<Rates>,
}

/// The promise at one t.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ForecastRow {
    /// The number of iterations.
    pub t: BigInt,
    /// The bounds, or why the model gives none.
    pub promise: Result<Promise, String>,
    /// How the depth came about.
    pub working: Option<Working>,
}

/// Evaluates every model on every instance at each of `times`, and finds when the loss `target` is promised.
///
/// ```
/// let study = mosoo::Study::load("algorithm1")?.select_instances(&["b"])?.select_models(&["stated"])?;
/// let forecast = mosoo::bound(&study, &[mosoo::BigInt::from(10).pow(30)], None)?;
/// let promise = forecast.entries[0].rows[0].promise.as_ref().unwrap();
/// assert_eq!(promise.limits.depth.to_string(), "499999999999999");
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn bound(study: &Study, times: &[BigInt], target: Option<&Real>) -> Result<Forecast> {
    study.algorithm.depth_limit(1)?.require_no_run()?;
    let entries = study.for_each_pair(|instance, model, setting| {
        let (instance, rule) = (instance.name.clone(), model.rule);
        if let Some(reason) = setting.objection(model) {
            let rows = times
                .iter()
                .map(|t| ForecastRow { t: t.clone(), promise: Err(reason.clone()), working: None })
                .collect();
            let arrival = target.map(|_| Arrival::Never(reason));
            return Ok(ForecastEntry {
                instance,
                model: model.name.clone(),
                rule,
                failed_hypotheses: Vec::new(),
                rows,
                arrival,
                rates: None,
            });
        }
        let rows_of =
            |bounds: &Bounds, times: &[BigInt]| times.iter().map(|t| row(bounds, t)).collect::<Result<Vec<_>>>();
        let bounds = Bounds::new(model, setting)?;
        let mut rows = if times.len() <= CHUNK {
            rows_of(&bounds, times)?
        } else {
            let chunks = times
                .par_chunks(CHUNK.max(times.len() / 16))
                .map(|times| rows_of(&Bounds::new(model, setting)?, times));
            chunks.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect()
        };
        let arrival = target.map(|target| bounds.arrival(target)).transpose()?;
        rows.extend(arrival.as_ref().and_then(Arrival::t).map(|t| row(&bounds, t)).transpose()?);
        let failed_hypotheses = Blame::of(&bounds.audit(DEFAULT_DEPTH)?).failed().to_vec();
        Ok(ForecastEntry {
            instance,
            model: model.name.clone(),
            rule,
            failed_hypotheses,
            rows,
            arrival,
            rates: bounds.rates(),
        })
    })?;
    Ok(Forecast { target: target.cloned(), entries })
}

fn row(bounds: &Bounds, t: &BigInt) -> Result<ForecastRow> {
    if let Some(reason) = bounds.objection(t)? {
        return Ok(ForecastRow { t: t.clone(), promise: Err(reason), working: None });
    }
    let promise = bounds.at(t.clone())?;
    Ok(ForecastRow { t: t.clone(), working: bounds.working(&promise)?, promise: Ok(promise) })
}
