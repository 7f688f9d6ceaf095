//! Runs MO-SOO on an instance, and takes the measures at every iteration.

use super::driver::drive;
use super::instance::Problem;
use super::{Instance, Meter};
use crate::measure::{Epsilon, Steps};
use crate::number::Real;
use crate::problem::Family;
use crate::search::{Algorithm, Trace};
use crate::{Error, Result};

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
            Problem::Family(family) => Self::of_family(&instance.problem, family, algorithm, meter),
            _ => Err(Error::new("loss and epsilon are known only for the test family")),
        }
    }

    fn of_family(problem: &Problem, family: &Family, algorithm: &Algorithm, meter: &Meter) -> Result<Self> {
        let m = family.objectives();
        let mut indicator = Epsilon::new(family);
        let (mut loss, mut epsilon, mut optimal_levels) =
            (vec![Steps::default(); m], Steps::default(), Steps::default());
        let (mut best, mut levels) = (vec![0; m], vec![0; m]);
        let end = drive(problem, algorithm, meter, |state| {
            let (values, offsets) = state.distances().expect("the test family is searched by distances");
            let (t, first) = (state.t(), state.new_points().start as usize);
            let depth = state.trace().iterations.last().map_or(0, |last| last.depth);
            for j in 0..m {
                let nearest = (first..values.len() / m).min_by_key(|point| &values[point * m + j]);
                if let Some(point) = nearest.filter(|point| t == 0 || values[point * m + j] < values[best[j] * m + j]) {
                    best[j] = point;
                    loss[j].push(t, family.value(j, &values[point * m + j])?);
                }
                if depth >= levels[j] && state.expanded().iter().any(|&point| offsets.holds_optimum(point, depth, j)) {
                    levels[j] = depth + 1;
                }
            }
            if let Some(value) = indicator.update(values)? {
                epsilon.push(t, value);
            }
            if let Some(&least) = levels.iter().min().filter(|&least| optimal_levels.last() != Some(least)) {
                optimal_levels.push(t, least);
            }
            Ok(None)
        })?;
        Ok(Self { trace: end.into_trace(), loss, epsilon, optimal_levels: Some(optimal_levels) })
    }
}
