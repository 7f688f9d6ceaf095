//! The witness f = x^α, which has no dips. It can meet all of the paper's assumptions, and so can refute the paper.

use super::ramp::radius;
use super::{LONGEST_RUN, WorstProblem};
use crate::Result;
use crate::input::{Instance, Study};
use crate::job::{ClaimKind, Counterexample, Judgement, Measured, Options};
use crate::number::{Real, rational};
use crate::problem::Family;
use crate::search::Algorithm;
use crate::theory::{Blame, Class};

/// The most evaluations of the run.
const BUDGET: u64 = 400_000;

/// The exponents that are tried are multiples of one over this.
const EXPONENT_UNIT: i64 = 600;

/// Runs f = x^α, for the α at which it falls from depth to depth as δ does. It is a counterexample only if the audit shows every
/// hypothesis of the model, and the loss exceeds the bound.
pub(super) fn attempt(algorithm: &Algorithm, class: &Class) -> Result<Option<(WorstProblem, Counterexample)>> {
    // No cell beats the one at 0, so its depth is that of a walk that never waits.
    let Some(doubt) = class.first_doubt(&class.walk(|_| Ok(0))?)?.filter(|&t| t <= LONGEST_RUN) else {
        return Ok(None);
    };
    let fall = (class.delta(0)?.log10() - class.delta(1)?.log10()) / libm::log10(algorithm.k.into());
    let alpha = rational::ratio((fall * EXPONENT_UNIT as f64).round() as i64, EXPONENT_UNIT);
    let Ok(family) = Family::new(vec![vec![rational::integer(0)]], vec![alpha.clone()]) else { return Ok(None) };
    let instance = Instance::of_family("smooth", family)?;
    // Where δ is larger than it need be, the loss exceeds it only later.
    let algorithm =
        algorithm.clone().with_budget(BUDGET)?.with_iterations((4 * doubt + 1000).min(class.last).min(LONGEST_RUN))?;
    let measured = Measured::of(&instance, &algorithm, &Options::default().meter(1))?;
    let [claim, _] = Judgement::of(&class.model, &instance.setting(&algorithm)?, &measured)?.claims;
    let (Some(violation), Some(blame @ (Blame::Theorem | Blame::Conjecture)), Some(levels)) =
        (claim.verdict.violation().cloned(), claim.blame, &measured.optimal_levels)
    else {
        return Ok(None);
    };
    // A model's formula may use hmax(s) for an s after the end of the run, where a run gives its last hmax instead. So
    // the loss must also exceed the bound that is claimed with no run.
    if violation.value.compare(&class.delta(class.claimed_depth(violation.t)?)?).is_none_or(|order| order.is_le()) {
        return Ok(None);
    }
    let (t, depths) = (measured.trace.complete(), levels.map(|&levels| u64::from(levels)));
    let ends = [Real::from(1), radius(algorithm.k, depths.last().copied().unwrap_or(0) as usize)];
    let ramp = ends.into_iter().map(|x| Ok((x.clone(), x.pow(&alpha.clone().into())?))).collect::<Result<_>>()?;
    let study = Study::new("smooth", algorithm, vec![instance], vec![class.model.clone()])?;
    let problem =
        WorstProblem { study: study.clone(), t, depths, loss: measured.loss[0].clone(), ramp, dips: Vec::new() };
    Ok(Some((problem, Counterexample { study, claim: ClaimKind::Loss, violation, blame })))
}
