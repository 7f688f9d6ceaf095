//! The curves that stand behind a run's points: the graphs of the objectives, and the front. They are only for drawing.

use crate::input::Instance;
use crate::job::Options;
use crate::job::driver::drive;
use crate::number::Real;
use crate::problem::{Formulas, Problem};
use crate::search::{Algorithm, OnFailure};
use crate::{Error, Result};

/// The pieces of a graph, and of a front that is known.
const GRAPH_PIECES: u32 = 600;
const FRONT_PIECES: u32 = 64;
/// The evaluations of the run that stands in for a front that is not known, and the most of its points that are kept.
pub(crate) const FRONT_BUDGET: u64 = 5000;
const FRONT_POINTS: usize = 300;

/// A point and its values, which are NaN where there are none.
#[derive(Debug, Clone, serde::Serialize)]
pub(crate) struct Sample {
    pub x: Vec<f64>,
    pub f: Vec<f64>,
}

/// Points on the Pareto front, or near it.
#[derive(Debug, Clone, Default, serde::Serialize)]
pub(crate) struct Front {
    pub samples: Vec<Sample>,
    /// Whether they run along the true front, in order. Otherwise they are the best of a longer run.
    pub is_curve: bool,
}

/// The graphs of a problem in one variable. Any other problem, and an outside program, has none.
pub(crate) fn graphs(instance: &Instance) -> Vec<Sample> {
    match instance.bounds().as_deref() {
        Ok(&[(lo, hi)]) => segment(instance, &[lo], &[hi], GRAPH_PIECES).unwrap_or_default(),
        _ => Vec::new(),
    }
}

/// The front, for two objectives or more. It is empty for an outside program, and if the longer run fails.
pub(crate) fn front(instance: &Instance) -> Front {
    let doubles = |optimum: &[_]| Vec::from_iter(optimum.iter().cloned().map(|x| Real::from(x).to_f64()));
    let front = match (&instance.problem, instance.family().map(|family| family.optima())) {
        (_, Some([from, to])) => between(instance, &doubles(from), &doubles(to)),
        (Problem::Formulas(formulas), _) if formulas.objectives.len() > 1 => of_a_longer_run(formulas),
        _ => Ok(Front::default()),
    };
    front.unwrap_or_default()
}

/// The front of a problem that attains it on the segment between two points.
pub(crate) fn between(instance: &Instance, from: &[f64], to: &[f64]) -> Result<Front> {
    Ok(Front { samples: segment(instance, from, to, FRONT_PIECES)?, is_curve: true })
}

fn segment(instance: &Instance, from: &[f64], to: &[f64], pieces: u32) -> Result<Vec<Sample>> {
    let function = instance.function()?;
    let sample = |piece: u32| {
        let share = f64::from(piece) / f64::from(pieces);
        let along = |(&a, &b): (&f64, &f64)| (a * (1.0 - share) + b * share).clamp(a.min(b), a.max(b));
        let x: Vec<f64> = from.iter().zip(to).map(along).collect();
        Ok(Sample { f: function(&x)?, x })
    };
    (0..=pieces).map(sample).collect()
}

fn of_a_longer_run(formulas: &Formulas) -> Result<Front> {
    let (n, m) = (formulas.domain.dimension(), formulas.objectives.len());
    let problem = Problem::Formulas(Formulas { double: true, ..formulas.clone() });
    let algorithm = Algorithm::default().with_hmax("auto")?.with_on_failure(OnFailure::Retry);
    let options = Options::default();
    let meter = options.meter(1);
    let end = drive(&problem, &algorithm.with_budget(FRONT_BUDGET)?, &meter, |_| Ok(None))?;
    let (points, values) = end.doubles().ok_or_else(|| Error::new("the run is not in doubles"))?;
    let mut front: Vec<usize> = end.front().into_iter().map(|point| point as usize).collect();
    front.sort_by(|&a, &b| values[a * m].total_cmp(&values[b * m]));
    let sample = |&point: &usize| Sample { x: points[point * n..][..n].to_vec(), f: values[point * m..][..m].to_vec() };
    let kept = front.iter().step_by(front.len().div_ceil(FRONT_POINTS).max(1));
    Ok(Front { samples: kept.map(sample).collect(), is_curve: false })
}
