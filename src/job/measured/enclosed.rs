//! The measures of a run on formulas, as enclosures.

use super::{Measured, Reference, true_values};
use crate::Result;
use crate::job::driver::drive;
use crate::job::{Meter, Options};
use crate::measure::Steps;
use crate::measure::enclosed::{EnclosedFront, Minimum, extremes, minima, psi, tight, width};
use crate::measure::sampled::Sample;
use crate::measure::widest::Widest;
use crate::number::{Fault, Interval, Real};
use crate::problem::{Formulas, Problem};
use crate::search::Algorithm;

fn between(range: Interval) -> Result<Real, Fault> {
    let ends = Real::from_f64(range.lo).zip(Real::from_f64(range.hi));
    ends.map(|(lo, hi)| Real::between(lo, hi)).ok_or(Fault::TooLarge)
}

impl Measured {
    pub(super) fn enclosed(
        problem: &Problem,
        formulas: &Formulas,
        algorithm: &Algorithm,
        meter: &Meter,
    ) -> Result<Self> {
        let minima = minima(formulas, meter.options.tolerance)?;
        let (measured, conflict) = rayon::join(
            || Self::along_run(problem, formulas, &minima, algorithm, meter),
            || conflict(formulas, &minima, meter.options),
        );
        let (psi, psi_sampled) = conflict?;
        let measured = Self { psi, psi_sampled, ..measured? };
        Ok(Self { warnings: measured.too_wide(&minima, meter.options.tolerance), ..measured })
    }

    fn along_run(
        problem: &Problem,
        formulas: &Formulas,
        minima: &[Minimum],
        algorithm: &Algorithm,
        meter: &Meter,
    ) -> Result<Self> {
        let m = minima.len();
        let mut widest = Widest::new(EnclosedFront::for_run(formulas, meter.options.tolerance), m);
        let (mut loss, mut epsilon) = (vec![Steps::<Real>::default(); m], Steps::<Real>::default());
        let (mut best, mut least, mut inner) = (vec![0; m], vec![Interval::point(f64::INFINITY); m], Interval::ALL);
        let (mut largest_loss, mut ceiling) = (Real::from(0), f64::INFINITY);
        let end = drive(problem, algorithm, meter, |state| {
            let (t, before) = (state.t(), (best.clone(), least.clone()));
            for point in state.new_points() {
                let values = true_values(problem, state, point)?;
                widest.insert(&values)?;
                for j in 0..m {
                    least[j] = least[j].min(values[j]);
                    best[j] = if state.order(j, point, best[j]).is_lt() { point } else { best[j] };
                }
            }
            let mut improved = false;
            for j in (0..m).filter(|&j| t == 0 || best[j] != before.0[j] || formulas.double && least[j] != before.1[j])
            {
                let value = if formulas.double { between(least[j])? } else { state.value(best[j], j)? };
                loss[j].push(t, minima[j].loss(&value));
                improved = true;
            }
            if improved {
                largest_loss =
                    loss.iter().filter_map(Steps::last).cloned().reduce(|a, b| a.max(&b)).unwrap_or(0.into());
            }
            let found = widest.inner(largest_loss.rough().lo.max(0.0));
            if improved || found != inner {
                inner = found;
                // ε never rises, which still bounds it when the work limit has cut a search short.
                let gap = found.min(Interval::point(ceiling));
                let value = match gap.hi <= largest_loss.rough().lo.max(0.0) {
                    true => largest_loss.clone(),
                    false => largest_loss.max(&between(gap)?),
                };
                ceiling = ceiling.min(value.rough().hi);
                epsilon.push(t, value);
                meter.advance(0)?;
            }
            Ok(None)
        })?;
        Ok(Self::new(end.into_trace(), loss, epsilon, Reference::Enclosed))
    }

    /// A sentence for each enclosure that missed the tolerance.
    fn too_wide(&self, minima: &[Minimum], tolerance: f64) -> Vec<String> {
        const LIMITS: &str = "the work limit, a jump in a formula or the precision of doubles stopped it";
        let epsilon = self.epsilon.changes().iter().map(|(_, value)| width(tight(value))).fold(0.0, f64::max);
        let psi = self.psi.as_ref().map_or(f64::INFINITY, |psi| width(tight(psi)));
        let minimum = |(j, minimum): (usize, &Minimum)| {
            (format!("the minimum of objective {}", j + 1), width(minimum.rough()), LIMITS.to_owned())
        };
        let others = [
            ("ε".to_owned(), epsilon, LIMITS.to_owned()),
            ("Ψ".to_owned(), psi, format!("it covers minimisers that could not be told apart, or {LIMITS}")),
        ];
        let missed = minima.iter().enumerate().map(minimum).chain(others).filter(|(_, width, _)| *width > tolerance);
        let sentence = |(name, width, why)| {
            format!("the enclosure of {name} is up to {width:.1e} wide, past the tolerance of {tolerance:e}: {why}")
        };
        missed.map(sentence).collect()
    }
}

/// The enclosure of Ψ, and the paper's estimate of it.
fn conflict(formulas: &Formulas, minima: &[Minimum], options: &Options) -> Result<(Option<Real>, Option<f64>)> {
    let extremes = extremes(formulas, minima, options.tolerance);
    let psi = psi(formulas, minima, &extremes, options.tolerance)?;
    let values = |x: &[f64]| Ok(formulas.objectives.iter().map(|formula| formula.evaluate(x).ok()).collect());
    let sample = psi.as_ref().and_then(|_| Sample::draw(&formulas.domain, options.samples, options.seed, values).ok());
    let extremes: Vec<f64> = extremes.iter().flatten().map(|value| value.lo).collect();
    Ok((psi, sample.map(|sample| sample.psi_with(&extremes))))
}
