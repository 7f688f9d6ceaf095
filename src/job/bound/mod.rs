//! What the models of a study promise, with no run.

mod best;

pub(crate) use best::{Question, Reply};

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};
use rayon::prelude::*;

use super::driver::check_size;
use crate::Result;
use crate::input::{Instance, Study};
use crate::number::Real;
use crate::search::{BUDGET_LIMIT, DEPTH_LIMIT};
use crate::theory::{
    Arrival, Bounds, Floor, Guarantee, Hypothesis, Limits, Model, Promise, Rates, Rule, Setting, Working,
    check_evaluations,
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
    /// What text calls the model.
    pub(crate) label: String,
    /// The hypotheses that the model rests on and that fail, down to the deepest of its rows.
    pub failed_hypotheses: Vec<Hypothesis>,
    /// One for each t that was asked about, then one for each budget, and then one for the arrival at the target.
    pub rows: Vec<ForecastRow>,
    /// When the target is promised.
    pub arrival: Option<Arrival>,
    /// The closed form and the rates, where they are known.
    pub rates: Option<Rates>,
    /// Why they are not, if the model applies.
    pub(crate) why_no_rates: Option<String>,
    /// Whether hmax uses the budget, so that a larger budget than a row's makes another run.
    pub(crate) budget_sets_hmax: bool,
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
    ///
    /// An hmax that uses `budget` takes this one, so the row is then about no other budget.
    pub evaluations: Option<BigInt>,
    /// The limit on iterations that a run with these evaluations must be given, if its own would end it before t.
    pub iterations_needed: Option<BigInt>,
    /// Why mosoo itself cannot be sure to carry out that run, if it cannot. The promise is then about the algorithm alone.
    pub beyond_limits: Option<String>,
    /// A lower bound, within 1%, on the ε of any solver with these evaluations, for two objectives of the test family.
    pub floor: Option<Real>,
    /// The best bounds of this model that are proved by then, which may be from an earlier t or a lesser depth.
    proved: Option<Limits>,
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
            iterations_needed: None,
            beyond_limits: None,
            floor: None,
            proved: None,
        }
    }

    /// It guarantees nothing until it has been [audited](ForecastRow::audited).
    fn at(bounds: &Bounds, t: &BigInt) -> Result<Self> {
        Ok(match bounds.promise(t.clone())? {
            Ok(promise) => Self { working: bounds.working(&promise)?, promise: Ok(promise), ..Self::silent(t, "") },
            Err(reason) => Self::silent(t, &reason),
        })
    }

    /// What a budget of so many `evaluations` buys.
    pub(super) fn bought(bounds: &Bounds, evaluations: &BigInt) -> Result<Self> {
        let row = match bounds.iterations_bought(evaluations.clone())? {
            t if t.is_zero() => Self::silent(&t, "the budget is not sure to complete an iteration"),
            t => Self::at(bounds, &t)?,
        };
        Self { evaluations: Some(evaluations.clone()), ..row }.audited(bounds)
    }

    /// Says what the run with this row's evaluations needs, to complete its iterations. Sweeps that a budget has bought
    /// are already within the limit on depth.
    fn fit_to_run(&mut self, instance: &Instance, setting: &Setting, is_bought: bool) {
        let (Some(budget), Ok(promise)) = (&self.evaluations, &self.promise) else { return };
        let [budget, t] = [budget, &self.t].map(|count| count.to_u64().unwrap_or(u64::MAX));
        let run = setting.algorithm.clone().with_budget(budget).and_then(|algorithm| {
            check_size(&instance.problem, &algorithm)?;
            self.iterations_needed = (algorithm.iteration_limit() < t).then(|| self.t.clone());
            algorithm.with_iterations(t)
        });
        // The optimistic search expands no cell deeper than ĥ until the promise is kept.
        let has_sweeps = setting.algorithm.method().has_sweeps();
        let deepest = if has_sweeps { &promise.hmax } else { &promise.limits.depth };
        let is_too_deep = !(is_bought && has_sweeps) && t > DEPTH_LIMIT.into() && deepest + 1u32 >= DEPTH_LIMIT.into();
        self.beyond_limits = match run {
            Err(error) => Some(error.cause().to_owned()),
            Ok(_) => is_too_deep.then(|| format!("the tree may first reach the depth limit of {DEPTH_LIMIT}")),
        };
    }

    fn depth(&self) -> &BigInt {
        self.promise.as_ref().map_or(&BigInt::ZERO, |promise| &promise.limits.depth)
    }

    fn audited(mut self, bounds: &Bounds) -> Result<Self> {
        self.failed_hypotheses = bounds.hypothesis_status(self.depth())?.failed().to_vec();
        if let Ok(promise) = &self.promise {
            (self.guarantee, self.proved) = (bounds.guarantee(&promise.limits)?, bounds.proved_by(promise)?);
        }
        Ok(self)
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
/// assert_eq!((&row.t, &row.guarantee), (&512.into(), &mosoo::Guarantee::Proved));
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
            label: model.label().to_owned(),
            rule,
            failed_hypotheses,
            rows,
            arrival: None,
            rates: None,
            why_no_rates: None,
            budget_sets_hmax: setting.algorithm.method().has_sweeps() && setting.algorithm.hmax.uses("budget"),
        };
        if let Some(reason) = model.objection_to_run(setting) {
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
        let under = |budget: u64| Bounds::new(model, &setting.under(setting.algorithm.clone().with_budget(budget)?)?);
        let rows = rows_at(model, setting, &bounds, times)?;
        // The deepest is audited first, which serves the others.
        bounds.hypothesis_status(rows.iter().map(ForecastRow::depth).max().unwrap_or(&BigInt::ZERO))?;
        let mut rows = rows.into_iter().map(|row| row.audited(&bounds)).collect::<Result<Vec<_>>>()?;
        for budget in budgets {
            let rescaled = entry.budget_sets_hmax.then(|| under(budget.to_u64().unwrap_or(u64::MAX))).transpose()?;
            rows.push(ForecastRow::bought(rescaled.as_ref().unwrap_or(&bounds), budget)?);
        }
        if let Some(target) = target {
            let (arrival, row) = match entry.budget_sets_hmax {
                true => arrival_with_budget(under, setting.algorithm.budget, target)?,
                false => arrival(&bounds, target)?,
            };
            entry.arrival = Some(arrival);
            rows.extend(row);
        }
        entry.failed_hypotheses = match rows.iter().max_by_key(|row| row.depth()) {
            Some(deepest) => deepest.failed_hypotheses.clone(),
            None => bounds.hypothesis_status(&BigInt::ZERO)?.failed().to_vec(),
        };
        let floors = instance.family().filter(|_| rows.len() > times.len()).and_then(Floor::of);
        for (index, row) in rows.iter_mut().enumerate() {
            row.fit_to_run(instance, setting, index < times.len() + budgets.len());
            row.floor = floors.as_ref().zip(row.evaluations.as_ref()).and_then(|(floors, points)| floors.at(points));
        }
        let rates = bounds.rates();
        Ok(ForecastEntry { rows, why_no_rates: rates.is_none().then(|| bounds.why_no_rates()), rates, ..entry })
    })?;
    Ok(Forecast { target: target.cloned(), entries })
}

/// When `target` is promised, and the row there with the evaluations that suffice.
fn arrival(bounds: &Bounds, target: &Real) -> Result<(Arrival, Option<ForecastRow>)> {
    let arrival = bounds.arrival(target)?;
    let row = |t: &BigInt| {
        ForecastRow { evaluations: bounds.evaluations(t.clone())?, ..ForecastRow::at(bounds, t)? }.audited(bounds)
    };
    let row = arrival.t().map(row).transpose()?;
    Ok((arrival, row))
}

/// [`arrival`] for an hmax that uses the budget, whose bounds `under` gives. A budget suffices only if it pays for the
/// target under the hmax that it sets itself. The powers of two and the study's budget, `given`, are tried, and then bisected.
fn arrival_with_budget(
    under: impl Fn(u64) -> Result<Bounds>,
    given: u64,
    target: &Real,
) -> Result<(Arrival, Option<ForecastRow>)> {
    let suffices = |budget: u64| {
        let bounds = under(budget)?;
        let cost = bounds.arrival(target)?.t().map(|t| bounds.evaluations(t.clone())).transpose()?.flatten();
        Ok(cost.is_some_and(|cost| cost <= budget.into()))
    };
    // Bad input shows under the study's own budget. Under another, hmax may just be undefined.
    let given_suffices: Result<bool> = suffices(given);
    let known = given_suffices?.then_some(given);
    let suffices = |budget: u64| suffices(budget).unwrap_or(false);
    let ladder = (0..=BUDGET_LIMIT.ilog2()).map(|power| 1 << power).chain([BUDGET_LIMIT]);
    let found = ladder.take_while(|&budget| known.is_none_or(|known| budget < known)).find(|&budget| suffices(budget));
    let Some(mut enough) = found.or(known) else {
        let reason = format!("hmax depends on the budget, and no budget up to {BUDGET_LIMIT} was found to suffice");
        return Ok((Arrival::Never(reason), None));
    };
    let mut short = enough / 2;
    while enough - short > 1 {
        let middle = short.midpoint(enough);
        *(if suffices(middle) { &mut enough } else { &mut short }) = middle;
    }
    let (arrival, row) = arrival(&under(enough)?, target)?;
    Ok((arrival, row.map(|row| ForecastRow { evaluations: Some(enough.into()), ..row })))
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
