//! Which hmax suits a budget: a grid of a·t^p and of constant limits, ranked in promise and in practice.

use num_traits::ToPrimitive;
use rayon::prelude::*;

use super::bound::ForecastRow;
use super::measured::Measured;
use super::options::{Meter, Options};
use super::rank::{BestBound, Criterion, Doubt, Ranking, Score};
use crate::input::library::MODELS;
use crate::input::{Instance, Study};
use crate::number::Real;
use crate::search::Partition;
use crate::theory::{Bounds, Guarantee, Model, Setting};
use crate::{Error, Result};

/// The powers p, as fractions.
const POWERS: [(u32, u32); 6] = [(1, 5), (1, 4), (1, 3), (2, 5), (1, 2), (2, 3)];

/// The most factors a.
const MOST_FACTORS: usize = 7;

/// The most formulas that a user may enter.
const MOST_ENTERED: usize = 24;

/// How far the constant limits lie past the depth to which the budget can expand every cell.
const CONSTANT_STEPS: [u32; 10] = [0, 1, 2, 3, 4, 6, 9, 14, 22, 35];

/// What [`tune`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Tuning {
    /// The study, with the budget that was tuned for.
    pub study: Study,
    /// Every hmax that was tried.
    pub candidates: Vec<Candidate>,
    /// The formulas that the user entered.
    pub(crate) entered: Vec<String>,
    /// The candidates in promise and in practice.
    pub(crate) rankings: [Ranking; 2],
}

impl Tuning {
    /// The hmax with the best proved bounds for the budget, and of several the best in practice. There is none if no
    /// proved rule applies.
    pub fn best_in_promise(&self) -> Option<&Candidate> {
        let promising = self.candidates.iter().filter(|candidate| candidate.has_promise());
        promising.min_by_key(|candidate| (candidate.promise_rank, candidate.practice_rank))
    }

    /// The hmax whose runs reach the least ε, and of several the best in promise.
    pub fn best_in_practice(&self) -> &Candidate {
        let best = self.candidates.iter().min_by_key(|candidate| (candidate.practice_rank, candidate.promise_rank));
        best.unwrap_or(&self.candidates[0])
    }
}

impl Candidate {
    pub(crate) fn has_promise(&self) -> bool {
        self.rows.iter().any(|row| row.promised_epsilon.is_some())
    }
}

/// One hmax.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Candidate {
    /// The formula, as `hmax` takes it.
    pub hmax: String,
    /// `(a, p)` for a·t^p, where a constant has p = 0. The study's own hmax, `auto` and those entered have none.
    pub power_law: Option<(f64, f64)>,
    /// The rank from 1 by the sum of its ranks in promise over the instances. Equals share a rank.
    pub promise_rank: usize,
    /// The same in practice.
    pub practice_rank: usize,
    /// One for each instance, in the study's order.
    pub rows: Vec<TuningRow>,
}

/// How one hmax did on one instance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct TuningRow {
    /// The instance's name.
    pub instance: String,
    /// The iterations that the budget is sure to complete, if anything is promised.
    pub t: Option<u64>,
    /// The least bound on ε that is proved for the budget with no run. An hmax that depends on the run has none.
    pub promised_epsilon: Option<Real>,
    /// The ε that the run reached.
    pub epsilon: Real,
    /// The evaluations that the run spent.
    pub evaluations: u64,
    /// The rank from 1 among the candidates by the promise on this instance.
    pub promise_rank: usize,
    /// The same by the measured ε.
    pub practice_rank: usize,
}

/// The formulas to try, plainest first, for the problem with the most coordinates.
fn grid(partition: Partition, budget: u64) -> Vec<(String, Option<(f64, f64)>)> {
    let round = f64::from(partition.round());
    let ladder = (0..).flat_map(|octave| [0.5, 0.75].map(|a| a * f64::from(1u32 << octave)));
    let ladder: Vec<f64> = ladder.take_while(|&a| a <= 2.0 * round + 1.0).collect();
    let mut factors: Vec<f64> = ladder.iter().copied().step_by(ladder.len().div_ceil(MOST_FACTORS)).collect();
    factors.sort_by(|a, b| a.ln().abs().total_cmp(&b.ln().abs()));
    let law = |(a, (top, bottom)): (f64, (u32, u32))| {
        let factor = if a == 1.0 { String::new() } else { format!("{a} * ") };
        (format!("{factor}t^({top}/{bottom})"), Some((a, f64::from(top) / f64::from(bottom))))
    };
    let full = budget.ilog(partition.children.into()).max(2) - 1;
    let constants = CONSTANT_STEPS.map(|step| full + step * partition.round().div_ceil(2));
    let laws = factors.into_iter().flat_map(|a| POWERS.map(|p| (a, p))).map(law);
    laws.chain(constants.map(|depth| (depth.to_string(), Some((depth.into(), 0.0))))).collect()
}

/// The built-in models that prove a bound on ε with no Ψ in it.
fn proved_models() -> Result<Vec<Model>> {
    let mut models = MODELS.iter().map(|(name, _)| Model::load(name)).collect::<Result<Vec<_>>>()?;
    models.retain(|model| model.rule.facts().is_proved && !model.rule.facts().needs_psi);
    Ok(models)
}

fn row(instance: &Instance, setting: &Setting, models: &[Model], meter: &Meter) -> Result<TuningRow> {
    let applies = |model: &&Model| model.objection_to_run(setting).is_none() && setting.hmax.require_no_run().is_ok();
    let bought = |model| ForecastRow::bought(&Bounds::new(model, setting)?, &setting.algorithm.budget.into());
    let rows = models.iter().filter(applies).map(bought).collect::<Result<Vec<_>>>()?;
    let best = (0..).zip(&rows).filter_map(|(model, row)| row.offer(model)).reduce(BestBound::or);
    let proved = best.filter(|best| best.guarantee == Guarantee::Proved);
    let (t, promised_epsilon) = proved.and_then(|best| rows[best.model].t.to_u64().zip(best.epsilon)).unzip();
    let measured = Measured::of(instance, &setting.algorithm, meter)?;
    let epsilon = measured.epsilon.last().cloned().ok_or_else(|| Error::new("the run measured nothing"))?;
    let (instance, evaluations) = (instance.name.clone(), measured.trace.evaluations());
    Ok(TuningRow { instance, t, promised_epsilon, epsilon, evaluations, promise_rank: 0, practice_rank: 0 })
}

/// Runs every instance under some fifty choices of hmax, with the study's budget and other settings. Each choice is ranked
/// by the ε that it reaches, and by the least bound on ε that a built-in model proves for the budget with no run.
///
/// ```
/// let study = mosoo::Study::load("algorithm3")?.select_instances(&["b"])?.with("budget", "100")?.with("iterations", "200")?;
/// let tuning = mosoo::tune(&study, &mosoo::Options::default())?;
/// study.with("hmax", &tuning.best_in_practice().hmax)?;
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn tune(study: &Study, options: &Options) -> Result<Tuning> {
    tune_with(study, &[], &[], options)
}

/// [`tune`], with your own formulas for `hmax` entered too. If any `models` are given, they alone make the promises.
pub fn tune_with(study: &Study, hmax: &[&str], models: &[Model], options: &Options) -> Result<Tuning> {
    if hmax.len() > MOST_ENTERED {
        let error = Error::limit(format!("{} formulas are past the limit of {MOST_ENTERED}", hmax.len()));
        return Err(error.about("hmax"));
    }
    hmax.iter().try_for_each(|formula| study.clone().with("hmax", formula).map(drop))?;
    if !study.algorithm.method().has_sweeps() {
        let cause = format!("{} has no hmax to tune", study.algorithm.method().title());
        return Err(Error::new(cause).advice("leave out {method}"));
    } else if study.has_command() {
        return Err(Error::new("tuning takes some fifty runs, which is too many for an outside program")
            .advice("tune on a formula that resembles it, or keep the paper's {hmax=sqrt(t)}"));
    }
    let settings =
        study.instances.iter().map(|instance| instance.outline(&study.algorithm)).collect::<Result<Vec<_>>>()?;
    let widest = settings.iter().map(|setting| setting.partition).max_by_key(|partition| partition.n);
    let mut formulas = widest.map_or(Vec::new(), |partition| grid(partition, study.algorithm.budget));
    for other in ["auto", study.algorithm.hmax.text()].into_iter().chain(hmax.iter().copied()) {
        if formulas.iter().all(|(known, _)| known != other) {
            formulas.push((other.to_owned(), None));
        }
    }
    let models = if models.is_empty() { proved_models()? } else { models.to_vec() };
    let options = options.clone().with_samples(0)?;
    let meter = options.meter((formulas.len() * settings.len()) as u64 * study.algorithm.budget);
    let candidate = |(hmax, power_law): (String, _)| {
        let algorithm = study.algorithm.clone().with_hmax(&hmax)?;
        let one = |(instance, setting): (&Instance, &Setting)| {
            let found = setting.under(algorithm.clone()).and_then(|setting| row(instance, &setting, &models, &meter));
            found.map_err(|error| instance.named(error.context(format_args!("hmax = {hmax}"))))
        };
        let rows = study.instances.iter().zip(&settings).map(one).collect::<Result<_>>()?;
        Ok(Candidate { hmax, power_law, promise_rank: 0, practice_rank: 0, rows })
    };
    let candidates: Vec<Result<_>> = formulas.into_par_iter().with_max_len(1).map(candidate).collect();
    let mut candidates = candidates.into_iter().collect::<Result<Vec<_>>>()?;
    let rank = |criterion, value: fn(&TuningRow) -> Option<&Real>| {
        let score = |row| Score { doubt: Doubt::None, values: [value(row).cloned(), None] };
        let scores = |instance: usize| candidates.iter().map(|candidate| score(&candidate.rows[instance])).collect();
        Ranking::new([criterion; 2], (0..settings.len()).map(scores).collect())
    };
    let in_promise = rank(Criterion::ProvedEpsilon, |row| row.promised_epsilon.as_ref());
    let rankings = [in_promise, rank(Criterion::Epsilon, |row| Some(&row.epsilon))];
    for (choice, candidate) in candidates.iter_mut().enumerate() {
        [candidate.promise_rank, candidate.practice_rank] = rankings.each_ref().map(|ranking| ranking.ranks[choice]);
        for (instance, row) in candidate.rows.iter_mut().enumerate() {
            [row.promise_rank, row.practice_rank] = rankings.each_ref().map(|of| of.places[instance][choice].rank);
        }
    }
    let entered = hmax.iter().map(|&text| text.to_owned()).collect();
    Ok(Tuning { study: study.clone(), candidates, entered, rankings })
}
