//! The measures of a run on formulas, as enclosures.

use std::cmp::Ordering;

use super::warning::{Quantity, Warning};
use super::{Measured, Reference, new_values, true_values};
use crate::Result;
use crate::job::driver::drive;
use crate::job::{Meter, Options};
use crate::measure::Steps;
use crate::measure::enclosed::{Conflict, EnclosedProblem};
use crate::measure::sampled::Sample;
use crate::number::{Fault, Interval, Real};
use crate::problem::{Formulas, Problem};
use crate::search::Algorithm;

/// The precision at which two values stop being compared, and the lesser is enclosed.
const LEAST_PRECISION: u64 = 1024;

pub(crate) fn between(range: Interval) -> Result<Real, Fault> {
    let ends = Real::from_f64(range.lo()).zip(Real::from_f64(range.hi()));
    ends.map(|(lo, hi)| Real::between(lo, hi)).ok_or(Fault::TooLarge)
}

/// The least of some values, by proved comparisons alone. The search's order will not do, since it merges the values
/// that it cannot tell apart.
#[derive(Clone)]
struct Least {
    lo: Real,
    /// One of the values. It is `lo` unless a tie was left open.
    hi: Real,
}

impl Least {
    /// Takes in a value, and says whether that changed anything.
    fn lower(&mut self, value: Real) -> Result<bool, Fault> {
        match value.compare_within(&self.lo, LEAST_PRECISION) {
            Some(Ordering::Equal) if self.lo.is_same(&self.hi) => return Ok(false),
            Some(Ordering::Less | Ordering::Equal) => *self = Self { lo: value.clone(), hi: value },
            Some(Ordering::Greater) => match value.compare_within(&self.hi, LEAST_PRECISION) {
                Some(Ordering::Less) => self.hi = value,
                _ => return Ok(false),
            },
            // The two cannot be told apart. The lower end drops by twice the most that they can differ, so that later
            // values which tie in the same way are certainly above it.
            None => {
                let difference = &value - &self.lo;
                let open =
                    difference.enclose(LEAST_PRECISION).map_or(difference.to_interval(), |open| open.to_interval());
                self.lo = &self.lo - Real::from_f64(2.0 * open.abs().hi().max(1e-300)).ok_or(Fault::TooLarge)?;
            }
        }
        Ok(true)
    }

    fn value(&self) -> Real {
        Real::between(self.lo.clone(), self.hi.clone())
    }
}

impl Measured {
    pub(super) fn enclosed(
        problem: &Problem,
        formulas: &Formulas,
        algorithm: &Algorithm,
        meter: &Meter,
    ) -> Result<Self> {
        let enclosed = EnclosedProblem::new(formulas, meter.options.tolerance)?;
        let (measured, conflict) = rayon::join(
            || Self::along_run(problem, formulas, &enclosed, algorithm, meter),
            || conflict(formulas, &enclosed, meter.options),
        );
        let (Conflict { psi, unpinned, .. }, psi_sampled) = conflict?;
        let (mut measured, tolerance) = (Self { psi, psi_sampled, ..measured? }, meter.options.tolerance);
        let losses = measured.loss.iter().enumerate().map(|(objective, loss)| (Quantity::Loss { objective }, loss));
        let along_run = losses.chain([(Quantity::Epsilon, &measured.epsilon)]).map(|(quantity, steps)| {
            Warning::too_wide(quantity, steps.changes().iter().map(|(_, value)| Some(value)), tolerance)
        });
        let of_psi = Warning::too_wide(Quantity::Psi, [measured.psi.as_ref()], tolerance);
        let of_psi = of_psi.map(|warning| warning.caused_by(unpinned));
        let warnings: Vec<_> = along_run.chain([of_psi]).flatten().collect();
        measured.warn(warnings);
        Ok(measured)
    }

    fn along_run(
        problem: &Problem,
        formulas: &Formulas,
        enclosed: &EnclosedProblem,
        algorithm: &Algorithm,
        meter: &Meter,
    ) -> Result<Self> {
        let (m, mut running) = (enclosed.minima.len(), enclosed.epsilon());
        let (mut loss, mut epsilon) = (vec![Steps::<Real>::default(); m], Steps::<Real>::default());
        // Each iteration that has new points, with the largest loss if a loss fell in it.
        let (mut least, mut marks) = (Vec::new(), Vec::new());
        let end = drive(problem, algorithm, meter, |state| {
            let (t, before) = (state.t(), running.least().to_vec());
            let mut improved = vec![t == 0; m];
            for point in new_values(state)? {
                let values = true_values(problem, state, point)?;
                running.insert(&values)?;
                for j in (0..m).filter(|&j| values[j].lo() <= running.least()[j].hi()) {
                    match least.get_mut(j) {
                        _ if formulas.double => improved[j] |= running.least()[j] != before[j],
                        Some(least) => improved[j] |= Least::lower(least, state.value(point, j)?)?,
                        None => least.push(Least { lo: state.value(point, j)?, hi: state.value(point, j)? }),
                    }
                }
            }
            for j in (0..m).filter(|&j| improved[j]) {
                let value = if formulas.double { between(running.least()[j])? } else { least[j].value() };
                loss[j].push(t, enclosed.minima[j].loss(&value));
            }
            if !state.new_points().is_empty() {
                let largest = || Real::largest(loss.iter().filter_map(Steps::last)).unwrap_or(0.into());
                marks.push((t, improved.contains(&true).then(largest)));
                running.mark();
            }
            Ok(None)
        })?;
        let (mut previous, mut largest_loss) = (None, Real::from(0));
        for ((t, new_loss), gap) in marks.into_iter().zip(running.marked_gaps(&|| meter.advance(0))?) {
            let has_fallen = new_loss.map(|loss| largest_loss = loss).is_some();
            let gap = (gap.hi() > largest_loss.to_interval().lo().max(0.0)).then_some(gap);
            if std::mem::replace(&mut previous, gap) != gap || has_fallen {
                let gap = gap.map(between).transpose()?;
                epsilon.push(t, gap.map_or(largest_loss.clone(), |gap| largest_loss.max(&gap)));
            }
        }
        Ok(Self::new(end.into_trace(), loss, epsilon, Reference::Enclosed))
    }
}

/// The enclosure of Ψ, and the paper's estimate of it.
fn conflict(formulas: &Formulas, enclosed: &EnclosedProblem, options: &Options) -> Result<(Conflict, Option<f64>)> {
    let conflict = enclosed.conflict()?;
    let values = |x: &[f64]| Ok(formulas.objectives.iter().map(|formula| formula.evaluate(x).ok()).collect());
    let sample =
        conflict.psi.as_ref().and_then(|_| Sample::draw(&formulas.domain, options.samples, options.seed, values).ok());
    let extremes: Vec<f64> = conflict.extremes.iter().flatten().map(|value| value.lo()).collect();
    Ok((conflict, sample.map(|sample| sample.psi_with(&extremes))))
}
