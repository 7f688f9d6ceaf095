//! What the models of a study promise, with no run.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use rayon::prelude::*;

use crate::Result;
use crate::input::Study;
use crate::number::Real;
use crate::theory::{
    Arrival, Bounds, Floor, Guarantee, Hypothesis, Model, Promise, Rates, Rule, Setting, Working, check_evaluations,
};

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
    /// The hypotheses that the model rests on and that fail, down to the deepest of its rows.
    pub failed_hypotheses: Vec<Hypothesis>,
    /// One for each t that was asked about, then one for each budget, and then one for the arrival at the target.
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
    /// How far the bounds can be relied on.
    pub guarantee: Guarantee,
    /// The hypotheses that the model rests on and that fail, looking as deep as these bounds.
    pub failed_hypotheses: Vec<Hypothesis>,
    /// The budget that buys these iterations, or for the target the evaluations that suffice, if they are at most 10^1000.
    pub evaluations: Option<BigInt>,
    /// A lower bound, within 1%, on the ε of any solver with these evaluations, for two objectives of the test family.
    pub floor: Option<Real>,
}

impl ForecastEntry {
    /// The row at which the target is reached, if it is.
    pub fn target_row(&self) -> Option<&ForecastRow> {
        self.arrival.as_ref()?.t().and(self.rows.last())
    }
}

impl ForecastRow {
    fn silent(t: &BigInt, reason: &str) -> Self {
        let (t, promise, failed_hypotheses) = (t.clone(), Err(reason.to_owned()), Vec::new());
        Self {
            t,
            promise,
            working: None,
            guarantee: Guarantee::None,
            failed_hypotheses,
            evaluations: None,
            floor: None,
        }
    }

    /// It guarantees nothing until it has been [audited](ForecastRow::audit).
    fn at(bounds: &Bounds, t: &BigInt) -> Result<Self> {
        Ok(match bounds.promise(t.clone())? {
            Ok(promise) => Self { working: bounds.working(&promise)?, promise: Ok(promise), ..Self::silent(t, "") },
            Err(reason) => Self::silent(t, &reason),
        })
    }

    /// What a budget of so many `evaluations` buys. An hmax that uses `budget` takes this one.
    fn bought(model: &Model, setting: &Setting, bounds: &Bounds, evaluations: &BigInt) -> Result<Self> {
        let own;
        let bounds = if setting.algorithm.hmax.uses("budget") {
            let algorithm = setting.algorithm.clone().with_budget(evaluations.to_u64().unwrap_or(u64::MAX))?;
            own = Bounds::new(model, &setting.under(algorithm)?)?;
            &own
        } else {
            bounds
        };
        let row = match bounds.iterations_bought(evaluations.clone())? {
            t if t.is_zero() => Self::silent(&t, "the budget is not sure to complete an iteration"),
            t => Self::at(bounds, &t)?,
        };
        Ok(Self { evaluations: Some(evaluations.clone()), ..row })
    }

    fn depth(&self) -> &BigInt {
        self.promise.as_ref().map_or(&BigInt::ZERO, |promise| &promise.limits.depth)
    }

    fn audit(&mut self, bounds: &Bounds) -> Result<()> {
        self.failed_hypotheses = bounds.grounds(self.depth())?.failed().to_vec();
        self.guarantee =
            self.promise.as_ref().map_or(Ok(Guarantee::None), |promise| bounds.guarantee(&promise.limits))?;
        Ok(())
    }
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
    bound_for(study, times, &[], target)
}

/// [`bound`], which also says what each of the `budgets` buys: the iterations that it is sure to complete, and their bounds.
///
/// ```
/// let study = mosoo::Study::load("algorithm3")?.select_instances(&["b"])?.select_models(&["front"])?;
/// let forecast = mosoo::bound_for(&study.with("hmax", "t^(1/3)")?, &[], &[10_000.into()], None)?;
/// let row = &forecast.entries[0].rows[0];
/// assert_eq!((&row.t, &row.guarantee), (&511.into(), &mosoo::Guarantee::Proved));
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn bound_for(study: &Study, times: &[BigInt], budgets: &[BigInt], target: Option<&Real>) -> Result<Forecast> {
    budgets.iter().try_for_each(check_evaluations)?;
    study.algorithm.depth_limit(1)?.require_no_run()?;
    let entries = study.for_each_pair(|instance, model, setting| {
        let (name, rule) = (instance.name.clone(), model.rule);
        let (failed_hypotheses, rows) = Default::default();
        let mut entry = ForecastEntry {
            instance: name,
            model: model.name.clone(),
            rule,
            failed_hypotheses,
            rows,
            arrival: None,
            rates: None,
        };
        if let Some(reason) = model.objection(setting) {
            let bought = |budget: &BigInt| ForecastRow {
                evaluations: Some(budget.clone()),
                ..ForecastRow::silent(&BigInt::ZERO, &reason)
            };
            entry.rows =
                times.iter().map(|t| ForecastRow::silent(t, &reason)).chain(budgets.iter().map(bought)).collect();
            entry.arrival = target.map(|_| Arrival::Never(reason));
            return Ok(entry);
        }
        let bounds = Bounds::new(model, setting)?;
        let mut rows = rows_at(model, setting, &bounds, times)?;
        for budget in budgets {
            rows.push(ForecastRow::bought(model, setting, &bounds, budget)?);
        }
        entry.arrival = target.map(|target| bounds.arrival(target)).transpose()?;
        if let Some(t) = entry.arrival.as_ref().and_then(Arrival::t) {
            rows.push(ForecastRow { evaluations: bounds.evaluations(t.clone())?, ..ForecastRow::at(&bounds, t)? });
        }
        let deepest = rows.iter().map(ForecastRow::depth).max().unwrap_or(&BigInt::ZERO);
        entry.failed_hypotheses = bounds.grounds(deepest)?.failed().to_vec();
        let floors = instance.family().filter(|_| rows.len() > times.len()).and_then(Floor::of);
        for row in &mut rows {
            row.audit(&bounds)?;
            row.floor = floors.as_ref().zip(row.evaluations.as_ref()).and_then(|(floors, points)| floors.at(points));
        }
        Ok(ForecastEntry { rows, rates: bounds.rates(), ..entry })
    })?;
    Ok(Forecast { target: target.cloned(), entries })
}

/// Many rows are shared among threads, each with bounds of its own.
fn rows_at(model: &Model, setting: &Setting, bounds: &Bounds, times: &[BigInt]) -> Result<Vec<ForecastRow>> {
    let rows = |bounds: &Bounds, times: &[BigInt]| times.iter().map(|t| ForecastRow::at(bounds, t)).collect();
    if times.len() <= CHUNK {
        return rows(bounds, times);
    }
    let chunks = times.par_chunks(CHUNK.max(times.len() / 16)).map(|times| rows(&Bounds::new(model, setting)?, times));
    Ok(chunks.collect::<Vec<_>>().into_iter().collect::<Result<Vec<Vec<_>>>>()?.into_iter().flatten().collect())
}
