//! Runs MO-SOO on an instance, and takes the measures at every iteration.

mod enclosed;
mod midway;
mod sampled;
mod warning;

pub(super) use enclosed::between;
pub(crate) use warning::{Quantity, Warning};

use super::Meter;
use super::driver::{State, drive};
use super::options::Reference;
use crate::input::{Arithmetic, Instance};
use crate::measure::enclosed::{defined_values, tight};
use crate::measure::{Epsilon, Steps};
use crate::number::{Interval, Real};
use crate::problem::{Family, Problem};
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
    /// What the loss and ε were measured against.
    pub reference: Reference,
    /// A sentence for each enclosure that is wider than the tolerance, and for samples that missed the front.
    pub warnings: Vec<String>,
    /// Whether the search chose by rounded values.
    pub(crate) is_rounded: bool,
    /// What those sentences say.
    pub(crate) cautions: Vec<Warning>,
    /// The number of samples, under [`Reference::Sampled`].
    pub(crate) samples: u64,
    /// Ψ and its estimate, where they were found along with the measures.
    pub(super) psi: Option<Real>,
    pub(super) psi_sampled: Option<f64>,
}

/// An enclosure in doubles that is wider than this, or than this share of its size, is worked out exactly.
const BLUR: f64 = 1e-9;

/// The points of the latest iteration that have values. The measures start at the root, which must have one.
fn new_values<'a>(state: &'a State) -> Result<impl Iterator<Item = u32> + 'a> {
    let tries = state.tries();
    if !tries.has_value(0) {
        let error =
            Error::new("the loss and ε are measured from the centre of the domain, and there is no value near it");
        return Err(error.remedy("change the domain, or use `run` for the front alone"));
    }
    Ok(state.new_points().filter(|&point| tries.has_value(point)))
}

/// Encloses f at an evaluated point. For formulas these are the true values, even if the search saw rounded ones.
pub(super) fn true_values(problem: &Problem, state: &State, point: u32) -> Result<Vec<Interval>> {
    let m = state.objectives();
    if let (Problem::Family(family), Some((distances, _))) = (problem, state.distances()) {
        let value = |j: usize| match &distances[point as usize * m + j] {
            distance if distance.near.is_nan() => Ok(family.value(j, distance)?.to_interval()),
            distance => Ok(distance.to_interval().pow(Real::from(family.alpha()[j].clone()).to_interval())?),
        };
        return (0..m).map(value).collect();
    }
    let (Problem::Formulas(formulas), Some((points, _))) = (problem, state.doubles()) else {
        let value = |j| match state.to_interval(point, j)? {
            in_doubles if in_doubles.is_tight() => Ok(in_doubles),
            _ => Ok(tight(&state.value(point, j)?)),
        };
        return (0..m).map(value).collect();
    };
    let n = formulas.domain.dimension();
    let x = &points[point as usize * n..][..n];
    let in_doubles = defined_values(&formulas.objectives, &x.iter().copied().map(Interval::point).collect::<Vec<_>>());
    let is_blurred = |value: &Interval| value.width() > BLUR * value.abs().lo().max(1.0);
    match in_doubles {
        Some(values) if !values.iter().any(is_blurred) => Ok(values),
        _ => {
            let (x, mut values): (Vec<_>, _) = (x.iter().copied().filter_map(Real::from_f64).collect(), Vec::new());
            match formulas.evaluate_exactly(&x, &mut values) {
                Ok(()) => Ok(values.iter().map(tight).collect()),
                Err(error) => in_doubles.ok_or(error),
            }
        }
    }
}

impl Measured {
    /// Whether some enclosure is wider than the tolerance.
    pub(crate) fn misses_tolerance(&self) -> bool {
        self.cautions.iter().any(|caution| matches!(caution, Warning::TooWide { .. }))
    }

    /// Advances `meter` by the budget.
    pub(crate) fn of(instance: &Instance, algorithm: &Algorithm, meter: &Meter) -> Result<Self> {
        let problem = &instance.problem;
        let measured = match (problem, meter.options.reference) {
            (_, Reference::Sampled) | (Problem::Program(_), Reference::Enclosed) => {
                Self::sampled(problem, algorithm, meter)
            }
            (Problem::Family(family), _) => Self::of_family(problem, family, algorithm, meter),
            (Problem::Formulas(formulas), Reference::Enclosed) => Self::enclosed(problem, formulas, algorithm, meter),
            (_, Reference::Exact) => {
                Err(Error::new("the front is known exactly only for the test family").advice("leave out {reference}"))
            }
        }?;
        Ok(Self { is_rounded: instance.arithmetic() == Arithmetic::Double || algorithm.method().rounds(), ..measured })
    }

    fn new(trace: Trace, loss: Vec<Steps<Real>>, epsilon: Steps<Real>, reference: Reference) -> Self {
        Self {
            trace,
            loss,
            epsilon,
            reference,
            optimal_levels: None,
            warnings: Vec::new(),
            is_rounded: false,
            cautions: Vec::new(),
            samples: 0,
            psi: None,
            psi_sampled: None,
        }
    }

    pub(super) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        self.cautions.extend(warnings);
        self.warnings = self.cautions.iter().map(Warning::to_string).collect();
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
        let is_enclosed = family.is_euclidean() && m > 2;
        let enclosures = epsilon.changes().iter().filter(|_| is_enclosed).map(|(_, value)| Some(value));
        let too_wide = Warning::too_wide(Quantity::Epsilon, enclosures, meter.options.tolerance);
        let reference = if is_enclosed { Reference::Enclosed } else { Reference::Exact };
        let mut measured = Self::new(end.into_trace(), loss, epsilon, reference);
        measured.warn(too_wide);
        Ok(Self { optimal_levels: Some(optimal_levels), ..measured })
    }
}
