//! The measures of a run against a dense sample.

use super::warning::Warning;
use super::{Measured, Reference, new_values, true_values};
use crate::Result;
use crate::job::Meter;
use crate::job::driver::drive;
use crate::measure::Steps;
use crate::measure::enclosed::defined_values;
use crate::measure::sampled::Sample;
use crate::measure::true_front::values_of;
use crate::measure::widest::Widest;
use crate::number::{Fault, Interval, Real};
use crate::problem::{Evaluator, Problem, Program};
use crate::search::{Algorithm, OnFailure, Tries};

/// Upper bounds on the values at a point, if it has any.
type Objective<'a> = dyn FnMut(&[f64]) -> Result<Option<Vec<f64>>> + 'a;

fn draw(problem: &Problem, count: u64, retries: bool, meter: &Meter) -> Result<Sample> {
    let (options, domain, mut drawn) = (meter.options, problem.domain(), 0u64);
    let mut draw = |values: &mut Objective| {
        Sample::draw(&domain, count, options.seed, |x| {
            drawn += 1;
            if drawn % 1024 == 0 {
                meter.advance(0)?;
            }
            values(x)
        })
    };
    match problem {
        Problem::Family(_) => {
            let values = values_of(problem)?;
            draw(&mut |x| Ok(values(x).map(|values| values.iter().map(|value| value.hi()).collect())))
        }
        Problem::Formulas(formulas) => draw(&mut |x| {
            let x: Vec<_> = x.iter().copied().map(Interval::point).collect();
            Ok(defined_values(&formulas.objectives, &x).map(|values| values.iter().map(|value| value.hi()).collect()))
        }),
        Problem::Program(program) => {
            let program = Program { name: format!("{}.samples", program.name), ..program.clone() };
            let mut evaluator = Evaluator::new(&program, options.log_for(&program)?, retries)?;
            let sample = draw(&mut |x| match evaluator.evaluate(x, &|| meter.advance(0))? {
                Err(failure) if !retries => Err(Tries::recommended(failure)),
                outcome => Ok(outcome.ok()),
            })?;
            evaluator.finish().map(|()| sample)
        }
    }
}

/// Records `value` from `t` on, unless it is the value so far.
fn record(steps: &mut Steps<Real>, t: u64, value: f64) -> Result<(), Fault> {
    let value = Real::from_f64(value).ok_or(Fault::TooLarge)?;
    if !steps.last().is_some_and(|last| last.is_same(&value)) {
        steps.push(t, value);
    }
    Ok(())
}

impl Measured {
    /// Every rounding lowers the estimates, so they are never above the true loss and ε. They stop at 0.
    pub(super) fn sampled(problem: &Problem, algorithm: &Algorithm, meter: &Meter) -> Result<Self> {
        let is_costly = matches!(problem, Problem::Program(_)) && !meter.options.samples_given;
        let samples = if is_costly { algorithm.budget } else { meter.options.samples };
        let sample = draw(problem, samples, algorithm.on_failure == OnFailure::Retry, meter)?;
        let m = sample.minima().len();
        let (mut widest, mut losses) = (Widest::new(&sample, m), vec![f64::INFINITY; m]);
        let (mut loss, mut epsilon) = (vec![Steps::default(); m], Steps::default());
        let mut lag: f64 = 0.0;
        let end = drive(problem, algorithm, meter, |state| {
            for point in new_values(state)? {
                let values = true_values(problem, state, point)?;
                widest.insert(&values)?;
                lag = lag.max(sample.lag_behind(&values));
                for j in 0..m {
                    losses[j] = losses[j].min((values[j] - Interval::point(sample.minima()[j])).lo().max(0.0));
                }
            }
            (0..m).try_for_each(|j| record(&mut loss[j], state.t(), losses[j]))?;
            let largest = losses.iter().copied().fold(0.0, f64::max);
            record(&mut epsilon, state.t(), widest.inner(largest).lo().max(largest))?;
            Ok(None)
        })?;
        let psi = match problem {
            Problem::Family(family) => family.sampled_psi(meter.options.samples, meter.options.seed),
            _ => sample.psi(),
        };
        let mut measured = Self::new(end.into_trace(), loss, epsilon, Reference::Sampled);
        measured.warn((lag > sample.usual_lag()).then_some(Warning::SamplesBeaten { by: lag }));
        Ok(Self { psi_sampled: Some(psi), samples, ..measured })
    }
}
