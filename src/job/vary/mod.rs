//! How ε and its bounds depend on one parameter.

mod change;
mod constant;
mod fit;
mod over;
mod runs;
mod samples;

pub(crate) use fit::{Fit, Law};
pub use over::Over;
pub(crate) use over::Parameter;

use num_bigint::BigInt;
use rayon::prelude::*;

use super::rank::upper_end;
use super::{Meter, Options, Reference, bound_for};
use crate::input::{Instance, Study};
use crate::number::{Rational, Real, rational};
use crate::search::Stop;
use crate::theory::{Equation, Guarantee, Model};
use crate::{Error, ErrorKind, Result};

/// The model of the paper's bound.
const PAPER: &str = "stated";
const MOST_ROWS: usize = 2000;

/// What [`vary`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Variation {
    /// The study as it was given, with the model `stated` added if it had none.
    pub study: Study,
    /// What was varied.
    pub over: Over,
    /// The seed of the first repeat of the samples.
    pub seed: u64,
    /// For each value in turn, a row for each instance.
    pub rows: Vec<VariationRow>,
}

/// One instance at one value. What does not apply is `None`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct VariationRow {
    /// The instance's name.
    pub instance: String,
    /// The value of the parameter.
    pub value: Rational,
    /// The conflict dimension.
    pub psi: Option<Real>,
    /// The evaluations that the run spent.
    pub evaluations: Option<u64>,
    /// The true ε at the end of the run.
    pub epsilon: Option<Real>,
    /// A lower bound on the ε of any solver with as many evaluations.
    pub floor: Option<Real>,
    /// The paper's bound on ε, at the last complete iteration or at t. It is given whether or not it is proved.
    pub stated: Option<Real>,
    /// The best bound on ε that is proved on the run.
    pub guaranteed: Option<Real>,
    /// The best bound on ε that is proved with no run, from the budget or from t.
    pub promised: Option<Real>,
    /// The estimate of Ψ from each repeat of the samples. It is empty unless they are what varies.
    pub psi_sampled: Vec<f64>,
    /// Why the row is not whole: its value is past a limit, or its work failed.
    pub gap: Option<Error>,
    /// Why the run ended, if that was before its budget was spent.
    pub(crate) early_stop: Option<Stop>,
    /// What the logarithm of `promised` is asymptotic to, in t or in the budget.
    pub(crate) rate: Option<Equation>,
}

impl VariationRow {
    /// Records an error as the row's gap, unless it is an interruption, which ends the job.
    fn unless_gap<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Ok(value) => Ok(Some(value)),
            Err(error) if error.kind() == ErrorKind::Interrupted => Err(error),
            Err(error) => {
                self.gap.get_or_insert(error);
                Ok(None)
            }
        }
    }

    /// The least, the median and the greatest error of the estimates of Ψ. Each is taken from the far end of Ψ's enclosure.
    pub(crate) fn errors(&self) -> Option<[f64; 3]> {
        let psi = self.psi.as_ref()?;
        let error = |estimate: &f64| Some(upper_end(&(psi - Real::from_f64(*estimate)?).abs()).to_f64());
        spread(self.psi_sampled.iter().filter_map(error).collect())
    }

    pub(crate) fn median_estimate(&self) -> Option<f64> {
        spread(self.psi_sampled.clone()).map(|[_, median, _]| median)
    }
}

/// The least, the median and the greatest.
fn spread(mut numbers: Vec<f64>) -> Option<[f64; 3]> {
    numbers.sort_by(f64::total_cmp);
    let last = numbers.len().checked_sub(1)?;
    Some([numbers[0], numbers[last / 2].midpoint(numbers[last.div_ceil(2)]), numbers[last]])
}

impl Variation {
    /// Each instance's rows, from the least value to the greatest.
    pub(crate) fn by_instance(&self) -> Vec<Vec<&VariationRow>> {
        let count = self.study.instances.len();
        let sorted = |first: usize| {
            let mut rows: Vec<_> = self.rows.iter().skip(first).step_by(count).collect();
            rows.sort_by(|a, b| a.value.cmp(&b.value));
            rows
        };
        (0..count).map(sorted).collect()
    }

    /// The model of the paper's bound.
    pub(crate) fn paper(&self) -> Option<&Model> {
        self.study.models.iter().find(|model| model.name() == PAPER)
    }
}

/// A row, and the study of its one instance at its value. A value that is past a limit has no study.
struct Case {
    study: Option<Study>,
    row: VariationRow,
}

/// The cases of a study with one instance. A value that cannot apply is an error.
fn cases(study: &Study, over: &Over) -> Result<Vec<Case>> {
    let instance = &study.instances[0];
    let case = |value: &Rational| {
        let mut row = VariationRow { instance: instance.name.clone(), value: value.clone(), ..VariationRow::default() };
        match change::at(study, over, value) {
            Err(error) if error.kind() != ErrorKind::Limit => Err(located(error, over, &row)),
            changed => Ok(Case { study: row.unless_gap(changed)?, row }),
        }
    };
    over.values().iter().map(case).collect()
}

/// Says in which row an error arose.
fn located(error: Error, over: &Over, row: &VariationRow) -> Error {
    let instance = format!("instance {}", row.instance);
    let error = if error.cause().starts_with(&instance) { error } else { error.context(instance) };
    error.context(format_args!("{} = {}", over.name(), rational::exact_text(&row.value)))
}

/// Gives each row what is proved with no run, after its number of `times` or with its one of the `budgets`.
fn promise(study: &Study, times: &[BigInt], budgets: &[BigInt], paper: usize, cases: &mut [Case]) -> Result<()> {
    let forecast = bound_for(study, times, budgets, None)?;
    for (place, (Case { row, .. }, (_, replies))) in cases.iter_mut().zip(forecast.replies()).enumerate() {
        let best = replies[0].bound.clone().filter(|best| best.guarantee == Guarantee::Proved);
        row.promised = best.and_then(|best| best.epsilon);
        let rates = replies[0].entry.rates.as_ref().filter(|_| row.promised.is_some());
        if times.is_empty() {
            row.rate = rates.and_then(|rates| rates.in_evaluations.as_ref()?.epsilon.clone());
        } else {
            row.rate = rates.and_then(|rates| rates.epsilon.clone());
            let promise = forecast.entries[paper].rows[place].promise.as_ref();
            row.stated = promise.ok().and_then(|promise| promise.limits.epsilon.clone());
        }
    }
    Ok(())
}

/// [`promise`] for one case, whose failure is a gap.
fn promise_alone(study: &Study, over: &Over, paper: usize, case: &mut Case) -> Result<()> {
    let (value, changed) = ([case.row.value.to_integer()], case.study.clone());
    let cases = std::slice::from_mut(case);
    let result = match (over.parameter, changed) {
        (Parameter::Iterations, _) => promise(study, &value, &[], paper, cases),
        (Parameter::Budget, _) => promise(study, &[], &value, paper, cases),
        (_, Some(changed)) => promise(&changed, &[], &[changed.algorithm.budget.into()], paper, cases),
        (_, None) => Ok(()),
    };
    case.row.unless_gap(result).map(drop)
}

/// The rows of a study with one instance.
fn fill(study: &Study, over: &Over, paper: usize, mut cases: Vec<Case>, meter: &Meter) -> Result<Vec<VariationRow>> {
    let (instance, parameter) = (&study.instances[0], over.parameter);
    match parameter {
        Parameter::Samples => {
            let mut rows: Vec<_> = cases.into_iter().map(|case| case.row).collect();
            if let Err(error) = samples::estimate(instance, over, &mut rows, meter) {
                rows.iter_mut().try_for_each(|row| row.unless_gap::<()>(Err(error.clone())).map(drop))?;
            }
            return Ok(rows);
        }
        Parameter::Iterations => {
            let psi = instance.setting(&study.algorithm).ok().and_then(|setting| setting.psi);
            cases.iter_mut().for_each(|case| case.row.psi = psi.clone());
        }
        Parameter::Budget => runs::by_budget(&mut cases, paper, meter)?,
        _ => runs::each(&mut cases, paper, meter)?,
    }
    // Values of t or of the budget are asked together, so that no bound rises along them.
    let values: Vec<_> = over.values().iter().map(Rational::to_integer).collect();
    let is_done = match parameter {
        _ if study.algorithm.depth_limit(instance.dimension()).is_ok_and(|hmax| hmax.require_no_run().is_err()) => true,
        Parameter::Iterations => promise(study, &values, &[], paper, &mut cases).is_ok(),
        Parameter::Budget => promise(study, &[], &values, paper, &mut cases).is_ok(),
        _ => false,
    };
    cases.par_iter_mut().with_max_len(1).try_for_each(|case| {
        meter.advance(1)?;
        if is_done { Ok(()) } else { promise_alone(study, over, paper, case) }
    })?;
    Ok(cases.into_iter().map(|case| case.row).collect())
}

/// Measures ε and evaluates its bounds on every instance at every value of one parameter, in parallel.
///
/// ```
/// use mosoo::{Options, Study};
///
/// let study = Study::load("algorithm3")?.select_instances(&["b"])?;
/// let variation = mosoo::vary(&study, &"budget=100,1000".parse()?, &Options::default())?;
/// let last = &variation.rows[1];
/// assert!(last.epsilon.as_ref().unwrap().to_f64() <= last.guaranteed.as_ref().unwrap().to_f64());
/// # Ok::<(), mosoo::Error>(())
/// ```
///
/// # Errors
///
/// Before any work, if a value cannot apply. A value that is past a limit leaves a [gap](VariationRow::gap) in its row,
/// and is an error only if no row has anything to show.
pub fn vary(study: &Study, over: &Over, options: &Options) -> Result<Variation> {
    if study.instances.len() * over.values().len() > MOST_ROWS {
        let error = Error::limit(format!("the values times the instances are past the limit of {MOST_ROWS}"));
        return Err(error.advice("give fewer values, or choose instances with {instance}"));
    } else if over.parameter == Parameter::Iterations {
        study.algorithm.depth_limit(1)?.require_no_run()?;
    } else if study.has_command() {
        let error = Error::new("the true ε and Ψ of an outside program are not known, so only t can vary");
        return Err(error.advice("leave it out with {instance}"));
    }
    let mut study = study.clone();
    let paper = study.models.iter().position(|model| model.name() == PAPER).unwrap_or(study.models.len());
    if paper == study.models.len() {
        study.models.push(Model::load(PAPER)?);
    }
    let prepare = |instance: &Instance| {
        let alone = Study { instances: vec![instance.clone()], ..study.clone() };
        cases(&alone, over).map(|cases| (alone, cases))
    };
    let prepared = study.instances.iter().map(prepare).collect::<Result<Vec<_>>>()?;

    let work = |case: &Case| match over.parameter {
        Parameter::Samples => u64::from(u32::try_from(change::count(&case.row.value)).unwrap_or(0)) * over.repeats,
        Parameter::Iterations => 1,
        _ => case.budget() + 1,
    };
    let options = options.clone().with_samples(0)?.with_reference(Reference::Enclosed);
    let meter = options.meter(prepared.iter().flat_map(|(_, cases)| cases).map(work).sum());
    let filled =
        prepared.into_par_iter().with_max_len(1).map(|(alone, cases)| fill(&alone, over, paper, cases, &meter));
    let columns = filled.collect::<Result<Vec<_>>>()?;
    let rows = (0..over.values().len()).flat_map(|place| columns.iter().map(move |rows| rows[place].clone()));
    let rows: Vec<_> = rows.collect();

    let is_blank = |row: &VariationRow| row.gap.is_some() && row.promised.is_none() && row.epsilon.is_none();
    match &rows[0].gap {
        Some(error) if rows.iter().all(is_blank) => Err(located(error.clone(), over, &rows[0])),
        _ => Ok(Variation { study, over: over.clone(), seed: options.seed, rows }),
    }
}
