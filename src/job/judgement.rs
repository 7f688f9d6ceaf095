//! Sets one model's bounds, or one of the paper's lemmas, beside one run.

use std::collections::HashMap;
use std::sync::Arc;

use num_bigint::BigInt;

use super::measured::Measured;
use super::options::Reference;
use super::verdict::{Claim, ClaimKind, Judge, Sides, Verdict};
use crate::Result;
use crate::measure::Steps;
use crate::search::{Method, Trace};
use crate::theory::{Applies, Blame, Bounds, Limits, Model, Rule, Setting};
use crate::words::counted;

const NO_ITERATION: &str = "the run has no complete iteration";

/// The depths that are claimed along a run. They are the rule's ĥ, except in a test that makes it promise too much.
pub(super) type Claimed = fn(&Bounds, &Trace) -> Result<Applies<Steps<BigInt>>>;

/// A model on a run.
pub(crate) struct Judgement {
    /// The model on the run's problem, unless it says nothing about that.
    pub bounds: Applies<Bounds>,
    /// Its bounds along the run.
    pub steps: Steps<Arc<Limits>>,
    /// On the loss, and on ε.
    pub claims: [Claim; 2],
}

impl Judgement {
    pub fn of(model: &Model, setting: &Setting, measured: &Measured) -> Result<Self> {
        Self::at_depths(model, setting, measured, Bounds::depths)
    }

    /// Judges the claims at the depths that are `claimed`.
    pub(super) fn at_depths(model: &Model, setting: &Setting, measured: &Measured, claimed: Claimed) -> Result<Self> {
        let claim = |kind, verdict, blame| Claim { model: Some(model.name.clone()), kind, verdict, blame };
        let silent = |bounds, reason: String| {
            let claims = [ClaimKind::Loss, ClaimKind::Epsilon]
                .map(|kind| claim(kind, Verdict::NotApplicable(reason.clone()), None));
            Ok(Self { bounds, steps: Steps::default(), claims })
        };
        if let Some(reason) = model.objection_to_run(setting) {
            return silent(Err(reason.clone()), reason);
        }
        let bounds = Bounds::new(model, setting)?;
        if let Some(reason) = failures(measured) {
            return silent(Ok(bounds), reason);
        }
        let depths = match claimed(&bounds, &measured.trace)? {
            Ok(depths) => depths,
            Err(reason) => return silent(Ok(bounds), reason),
        };
        let (mut steps, mut known) = (Steps::default(), HashMap::new());
        for (t, depth) in depths.changes() {
            if !known.contains_key(depth) {
                known.insert(depth, Arc::new(bounds.at_depth(depth.clone())?));
            }
            steps.push(*t, Arc::clone(&known[depth]));
        }
        let steps = bounds.tighten_along(&measured.trace, steps)?;
        let blamed = |kind, verdict: Verdict| -> Result<Claim> {
            let Some((first, depth)) = verdict.violation().and_then(|first| Some((first, depths.at(first.t)?))) else {
                return Ok(claim(kind, verdict, None));
            };
            let has_merged_ties = measured.trace.unproved_ties > 0;
            Ok(match bounds.blame(depth, &measured.trace, !measured.is_rounded && !has_merged_ties)? {
                // The run itself rests on comparisons that were not proved, and may not be the exact one.
                Blame::Unknown if has_merged_ties => claim(kind, Verdict::Undecided(first.clone()), None),
                blame => claim(kind, verdict, Some(blame)),
            })
        };
        let [loss, epsilon] = verdicts(&bounds, &steps, measured);
        let claims = [blamed(ClaimKind::Loss, loss)?, blamed(ClaimKind::Epsilon, epsilon)?];
        Ok(Self { bounds: Ok(bounds), steps, claims })
    }
}

/// Why nothing is claimed of a run in which evaluations failed, if any did.
fn failures(measured: &Measured) -> Option<String> {
    let count = counted(measured.trace.failures, "evaluation");
    (measured.trace.failures > 0)
        .then(|| format!("{count} failed, and the theory is about a search with a value at every centre"))
}

fn verdicts(bounds: &Bounds, steps: &Steps<Arc<Limits>>, measured: &Measured) -> [Verdict; 2] {
    let sides = |holds_psi| match measured.reference {
        Reference::Exact | Reference::Enclosed => Sides::Certain,
        Reference::Sampled if holds_psi => Sides::BothEstimated,
        Reference::Sampled => Sides::ValueEstimated,
    };
    let (mut loss, mut epsilon) =
        (Judge::new(false, sides(false)), Judge::new(bounds.is_strict(), sides(bounds.needs_psi())));
    let last = measured.trace.complete();
    for (j, measure) in measured.loss.iter().enumerate() {
        measure.beside(steps, last).for_each(|(t, value, limits)| loss.weigh(t, Some(j), value, &limits.loss[j]));
    }
    for (t, value, limits) in measured.epsilon.beside(steps, last) {
        limits.epsilon.iter().for_each(|bound| epsilon.weigh(t, None, value, bound));
    }
    let unbounded =
        if last == 0 { NO_ITERATION } else { "the bound needs Ψ and C, which are not known for this problem" };
    [loss.verdict(NO_ITERATION), epsilon.verdict(unbounded)]
}

/// Lemmas 1 and 2 of the paper.
pub(super) fn lemmas(setting: &Setting, measured: &Measured) -> Result<[Claim; 2]> {
    let is_sampled = measured.reference == Reference::Sampled;
    let objection = failures(measured).or(is_sampled.then(|| "the lemmas are not judged against a sample".to_owned()));
    let [first, second] = match objection {
        Some(reason) => [reason.clone(), reason].map(Verdict::NotApplicable),
        None => [lemma1(setting, measured)?, lemma2(measured)],
    };
    let claim = |kind, verdict| Claim { model: None, kind, verdict, blame: None };
    Ok([claim(ClaimKind::Lemma1, first), claim(ClaimKind::Lemma2, second)])
}

fn lemma1(setting: &Setting, measured: &Measured) -> Result<Verdict> {
    if setting.algorithm.method() != Method::MoSoo {
        return Ok(Verdict::NotApplicable("the lemma is about MO-SOO".to_owned()));
    }
    let Some(levels) = &measured.optimal_levels else {
        return Ok(Verdict::NotApplicable("the optimal cells are known only for the test family".to_owned()));
    };
    let counts = Bounds::new(&Model::new("lemma1", Rule::Proved), setting)?;
    let mut claimed = Steps::<BigInt>::default();
    for (t, iteration) in (1..).zip(&measured.trace.iterations) {
        let end = counts.lemma1_end(t, iteration.hmax, claimed.last().unwrap_or(&BigInt::ZERO))?;
        if claimed.last() != Some(&end) {
            claimed.push(t, end);
        }
    }
    let mut judge = Judge::new(false, Sides::Certain);
    for (t, end, &reached) in claimed.beside(levels, measured.trace.complete()) {
        judge.weigh(t, None, &(end - 1u32).into(), &(i64::from(reached) - 1).into());
    }
    Ok(judge.verdict(NO_ITERATION))
}

fn lemma2(measured: &Measured) -> Verdict {
    if measured.reference == Reference::Enclosed {
        return Verdict::NotApplicable("ε is enclosed as at least each loss, so it cannot fail".to_owned());
    }
    let mut judge = Judge::new(false, Sides::Certain);
    for (j, loss) in measured.loss.iter().enumerate() {
        loss.beside(&measured.epsilon, measured.trace.complete())
            .for_each(|(t, r, epsilon)| judge.weigh(t, Some(j), r, epsilon));
    }
    judge.verdict(NO_ITERATION)
}
