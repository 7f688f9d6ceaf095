//! The measures of a run against a dense sample, and what may be concluded from them.

use super::{Measured, Reference, true_values};
use crate::Result;
use crate::measure::Steps;
use crate::measure::enclosed::defined_values;
use crate::measure::sampled::Sample;
use crate::measure::widest::Widest;
use crate::number::{Fault, Interval, Real};
use crate::problem::Family;
use crate::search::Algorithm;
use crate::study::driver::drive;
use crate::study::instance::Problem;
use crate::study::{Claim, ClaimKind, Meter, Verdict};
use crate::theory::{Model, Rule};

/// Upper bounds on the test family's values.
fn family_values(family: &Family) -> impl Fn(&[f64]) -> Option<Vec<f64>> {
    let rough = |values: &[_]| {
        values
            .iter()
            .cloned()
            .map(|value| Real::rough(&Real::from(value as crate::number::Rational)))
            .collect::<Vec<_>>()
    };
    let (optima, alpha) =
        (family.optima().iter().map(|optimum| rough(optimum)).collect::<Vec<_>>(), rough(family.alpha()));
    move |x| {
        let value = |(optimum, alpha): (&Vec<Interval>, &Interval)| {
            let offsets = optimum.iter().zip(x).map(|(&o, &x)| (Interval::point(x) - o).abs());
            Some(offsets.fold(Interval::ZERO, Interval::max).pow(*alpha).ok()?.hi)
        };
        optima.iter().zip(&alpha).map(value).collect()
    }
}

fn draw(problem: &Problem, meter: &Meter) -> Result<Sample> {
    let (options, domain, mut drawn) = (meter.options, problem.domain(), 0u64);
    let mut draw = |count, values: &mut dyn FnMut(&[f64]) -> Result<Option<Vec<f64>>>| {
        Sample::draw(&domain, count, options.seed, |x| {
            drawn += 1;
            if drawn % 1024 == 0 {
                meter.advance(0)?;
            }
            values(x)
        })
    };
    match problem {
        Problem::Family(family) => {
            let values = family_values(family);
            draw(options.samples, &mut |x| Ok(values(x)))
        }
        Problem::Formulas(formulas) => draw(options.samples, &mut |x| {
            let x: Vec<_> = x.iter().copied().map(Interval::point).collect();
            Ok(defined_values(&formulas.objectives, &x).map(|values| values.iter().map(|value| value.hi).collect()))
        }),
        Problem::Program(_) => Err(crate::Error::new("this instance would run an outside program")),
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
        let sample = draw(problem, meter)?;
        let m = sample.minima().len();
        let (mut widest, mut losses) = (Widest::new(&sample, m), vec![f64::INFINITY; m]);
        let (mut loss, mut epsilon) = (vec![Steps::default(); m], Steps::default());
        let end = drive(problem, algorithm, meter, |state| {
            for point in state.new_points() {
                let values = true_values(problem, state, point)?;
                widest.insert(&values)?;
                for j in 0..m {
                    losses[j] = losses[j].min((values[j] - Interval::point(sample.minima()[j])).lo.max(0.0));
                }
            }
            (0..m).try_for_each(|j| record(&mut loss[j], state.t(), losses[j]))?;
            let largest = losses.iter().copied().fold(0.0, f64::max);
            record(&mut epsilon, state.t(), widest.inner(largest).lo.max(largest))?;
            Ok(None)
        })?;
        let psi = match problem {
            Problem::Family(family) => family.sampled_psi(meter.options.samples, meter.options.seed),
            _ => sample.psi(),
        };
        Ok(Self { psi_sampled: Some(psi), ..Self::new(end.into_trace(), loss, epsilon, Reference::Sampled) })
    }

    /// Takes back what a sampled reference cannot show. An estimate that is too low proves no bound. It does
    /// refute one that it exceeds, unless that bound contains the estimate of Ψ.
    pub(in crate::study) fn qualify(&self, claims: &mut [Claim], models: &[Model]) {
        for claim in claims.iter_mut().filter(|_| self.reference == Reference::Sampled) {
            let model = models.iter().find(|model| Some(&model.name) == claim.model.as_ref());
            let needs_psi = claim.kind == ClaimKind::Epsilon && model.is_some_and(|model| model.rule != Rule::Coverage);
            claim.verdict = match (claim.kind, &claim.verdict) {
                (ClaimKind::Lemma1 | ClaimKind::Lemma2, _) => {
                    Verdict::NotApplicable("the lemmas are not judged against a sample".to_owned())
                }
                (_, Verdict::Holds(at)) => Verdict::Undecided(at.clone()),
                (_, Verdict::Violated(at)) if needs_psi => Verdict::Undecided(at.clone()),
                _ => continue,
            };
            claim.blame = None;
        }
    }
}
