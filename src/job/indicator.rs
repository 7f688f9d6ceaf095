//! Measures what another solver found against the true front. No bound of MO-SOO applies to it.

use super::measured::{Quantity, Warning, between};
use super::options::{Meter, Options};
use crate::input::{Instance, PointSet, SolverPoints};
use crate::measure::Steps;
use crate::measure::true_front::TrueFront;
use crate::number::Real;
use crate::{Error, Result};

/// ε is taken again once the evaluations have grown by one part in this many.
const STEP_DIVISOR: u64 = 25;

/// The measures of another solver's points. Their steps are by evaluations, about 4% apart, and never understate.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Solver {
    /// What the solver is called.
    pub name: String,
    /// The number of its points.
    pub evaluations: u64,
    /// The largest of the losses. It starts at the first point that has a value.
    pub loss: Steps<Real>,
    /// The additive ε against the true front.
    pub epsilon: Steps<Real>,
    /// What was skipped or disagreed, and whether an enclosure is wider than the tolerance.
    pub warnings: Vec<String>,
}

impl Solver {
    /// Measures the `points` as they accumulate, and also after exactly `common` evaluations, where solvers are ranked.
    pub(super) fn of(points: &SolverPoints, front: &TrueFront, common: u64, meter: &Meter) -> Result<Self> {
        let (mut running, evaluations) = (front.epsilon(), points.values.len() as u64);
        let (mut loss, mut epsilon, mut due) = (Steps::<Real>::default(), Steps::<Real>::default(), u64::MAX);
        for (count, values) in (1..).zip(&points.values) {
            if let Some(values) = values {
                running.insert(values)?;
                due = if loss.last().is_none() { count } else { due };
            }
            if due < u64::MAX && [due, common, evaluations].contains(&count) {
                running.mark();
                loss.push(count, between(running.largest_loss())?);
                due = count + 1 + count / STEP_DIVISOR;
                meter.advance(0)?;
            }
        }
        for (&(count, _), found) in loss.changes().iter().zip(running.marked(&|| meter.advance(0))?) {
            epsilon.push(count, between(found)?);
        }
        let all = epsilon.changes().iter().map(|(_, value)| Some(value));
        let width = Warning::too_wide(Quantity::Epsilon, all, meter.options.tolerance);
        let warnings =
            points.warnings.iter().cloned().chain(width.map(|warning| format!("{}: {warning}", points.name))).collect();
        Ok(Self { name: points.name.clone(), evaluations, loss, epsilon, warnings })
    }
}

/// What [`indicator`] found for one set.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Indication {
    /// An enclosure of the additive ε against the true front.
    pub epsilon: Real,
    /// A sentence if the enclosure is wider than the tolerance, or a value is lower than the problem allows.
    pub warnings: Vec<String>,
}

/// Encloses the ε of each of the `sets` of values against the true front of `instance`, to the tolerance of `options`.
///
/// ```
/// use mosoo::{Instance, Options, PointSet};
///
/// // The two ends of ZDT1's front are furthest from its point with f1 = f2 = (3 − √5) / 2.
/// let (zdt1, ends) = (Instance::of_problem("zdt1", None, None)?, PointSet::from_doubles(vec![0.0, 1.0, 1.0, 0.0], 2)?);
/// assert_eq!(format!("{:.4}", mosoo::indicator(&zdt1, &[ends], &Options::default())?[0].epsilon), "0.6180");
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn indicator(instance: &Instance, sets: &[PointSet], options: &Options) -> Result<Vec<Indication>> {
    let front = TrueFront::new(&instance.problem, options.tolerance).map_err(|error| instance.named(error))?;
    let (m, meter) = (instance.objectives()?, options.meter(sets.len() as u64));
    let measure = |set: &PointSet| {
        if set.objectives() != m {
            let cause =
                format!("the numbers of objectives differ: {} in the set, {m} in {}", set.objectives(), instance.name);
            return Err(Error::new(cause).advice("choose the objectives with {columns}"));
        }
        let mut running = front.epsilon();
        set.nondominated().into_iter().try_for_each(|point| running.insert(&set.enclosure(point)))?;
        let epsilon = between(running.signed_enclosure())?;
        let below = running.losses().position(|loss| loss.hi() < -options.tolerance).map(|j| {
            format!(
                "objective {} goes below its least value on {}, so these may not be its points",
                j + 1,
                instance.name
            )
        });
        let width = Warning::too_wide(Quantity::Epsilon, [Some(&epsilon)], options.tolerance);
        meter.advance(1)?;
        Ok(Indication { epsilon, warnings: below.or(width.map(|warning| warning.to_string())).into_iter().collect() })
    };
    sets.iter().map(measure).collect()
}
