//! Runs MO-SOO on an instance, and takes the measures at every iteration.

use super::instance::Problem;
use super::{Instance, Meter};
use crate::Result;
use crate::measure::{Epsilon, Steps};
use crate::number::Real;
use crate::problem::{Distance, Family};
use crate::search::{Algorithm, Offsets, Search, Trace};

/// A run and its measures. Each starts at t = 0, with the root alone.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Measured {
    /// The record of the iterations.
    pub trace: Trace,
    /// The loss r_j(t) of each objective.
    pub loss: Vec<Steps<Real>>,
    /// The additive ε of all evaluated points against the front.
    pub epsilon: Steps<Real>,
    /// How many levels down the optimal cell of every objective is expanded: min_j h*_j + 1. It is known only
    /// for the test family.
    pub optimal_levels: Option<Steps<u32>>,
}

impl Measured {
    /// Advances `meter` by the budget.
    pub(crate) fn of(instance: &Instance, algorithm: &Algorithm, meter: &Meter) -> Result<Self> {
        match &instance.problem {
            Problem::Family(family) => Self::of_family(family, algorithm, meter),
        }
    }

    fn of_family(family: &Family, algorithm: &Algorithm, meter: &Meter) -> Result<Self> {
        let m = family.objectives();
        let mut search = Search::<Distance>::new(algorithm, family.dimension())?;
        let mut offsets = Offsets::new(family, search.partition());
        let mut indicator = Epsilon::new(family);
        let (mut loss, mut epsilon, mut optimal_levels) =
            (vec![Steps::default(); m], Steps::default(), Steps::default());
        let (mut best, mut levels, mut batch, mut reported) = (vec![0; m], vec![0; m], Vec::new(), 0);
        while let Some(probes) = search.ask()? {
            offsets.evaluate(probes, &mut batch);
            let first = search.values().len() / m;
            search.tell(batch.drain(..));
            let (t, values) = (search.trace().iterations.len() as u64, search.values());
            let depth = search.trace().iterations.last().map_or(0, |last| last.depth);
            for j in 0..m {
                let nearest = (first..values.len() / m).min_by_key(|point| &values[point * m + j]);
                if let Some(point) = nearest.filter(|point| t == 0 || values[point * m + j] < values[best[j] * m + j]) {
                    best[j] = point;
                    loss[j].push(t, family.value(j, &values[point * m + j])?);
                }
                if depth >= levels[j] && search.expanded().iter().any(|&point| offsets.holds_optimum(point, depth, j)) {
                    levels[j] = depth + 1;
                }
            }
            if let Some(value) = indicator.update(values)? {
                epsilon.push(t, value);
            }
            if let Some(&least) = levels.iter().min().filter(|&least| optimal_levels.last() != Some(least)) {
                optimal_levels.push(t, least);
            }
            let evaluations = search.trace().evaluations();
            if evaluations >= reported + 512 || t % 512 == 511 {
                meter.advance(evaluations - std::mem::replace(&mut reported, evaluations))?;
            }
        }
        meter.advance(algorithm.budget - reported)?;
        Ok(Self { trace: search.into_trace(), loss, epsilon, optimal_levels: Some(optimal_levels) })
    }
}
