//! Estimates Ψ from ever more samples.

use rayon::prelude::*;

use super::change::count;
use super::{Over, VariationRow};
use crate::input::Instance;
use crate::job::{Meter, Options};
use crate::measure::enclosed::{Conflict, EnclosedProblem};
use crate::measure::sampled::Sample;
use crate::problem::Problem;
use crate::{Error, Result};

/// The estimate from so many samples with this seed.
type Estimator<'a> = Box<dyn Fn(u64, u64) -> Result<f64> + Sync + 'a>;

/// Fills the rows of one instance. The first repeat has the seed itself, and so the estimate that `validate` gives.
pub(super) fn estimate(instance: &Instance, over: &Over, rows: &mut [VariationRow], meter: &Meter) -> Result<()> {
    let (psi, estimator): (_, Estimator) = match &instance.problem {
        Problem::Family(family) => {
            (Some(family.psi()?), Box::new(|samples, seed| Ok(family.sampled_psi(samples, seed))))
        }
        Problem::Formulas(formulas) => {
            let Conflict { extremes, psi, .. } = EnclosedProblem::new(formulas, meter.options.tolerance)?.conflict()?;
            let extremes: Vec<f64> = extremes.iter().flatten().map(|value| value.lo()).collect();
            let estimator = move |samples, seed| {
                let mut drawn = 0u64;
                let values = |x: &[f64]| {
                    drawn += 1;
                    if drawn.is_multiple_of(4096) {
                        meter.advance(0)?;
                    }
                    Ok(formulas.objectives.iter().map(|formula| formula.evaluate(x).ok()).collect())
                };
                Ok(Sample::draw(&formulas.domain, samples, seed, values)?.psi_with(&extremes))
            };
            (psi, Box::new(estimator))
        }
        Problem::Program(_) => (None, Box::new(|_, _| Ok(0.0))),
    };
    let psi = psi.ok_or_else(|| Error::new("Ψ could not be enclosed, so an estimate of it has no known error"))?;
    rows.par_iter_mut().with_max_len(1).try_for_each(|row| {
        let samples = count(&row.value);
        let repeat = |repeat: u64| {
            Options::default().with_samples(samples)?;
            let estimate = estimator(samples, meter.options.seed.wrapping_add(repeat))?;
            meter.advance(samples).map(|()| estimate)
        };
        let estimates: Vec<_> = (0..over.repeats).into_par_iter().map(repeat).collect();
        row.psi = Some(psi.clone());
        row.psi_sampled = row.unless_gap(estimates.into_iter().collect())?.unwrap_or_default();
        Ok(())
    })
}
