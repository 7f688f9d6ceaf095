//! Sets each run beside each model's bounds.

use std::collections::HashMap;
use std::sync::Arc;

use num_bigint::BigInt;
use rayon::prelude::*;

use super::verdict::Judge;
use super::{Claim, ClaimKind, Measured, Meter, Options, Reference, Verdict};
use crate::Result;
use crate::input::{Instance, Study};
use crate::measure::Steps;
use crate::number::Real;
use crate::theory::{Blame, Bounds, Check, DEFAULT_DEPTH, Limits, Model, Recorded, Rule, Setting};

const NO_ITERATION: &str = "the run has no complete iteration";

/// What [`validate`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Validation {
    /// The study as it was run.
    pub study: Study,
    /// The seed of the samples.
    pub seed: u64,
    /// The number of samples behind each estimate of Ψ.
    pub samples: u64,
    /// How wide an enclosure was allowed to be.
    pub tolerance: f64,
    /// One for each instance, in the study's order.
    pub outcomes: Vec<Outcome>,
}

/// What was found on one instance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// The instance's name.
    pub name: String,
    /// The run and its measures.
    pub measured: Measured,
    /// The conflict dimension, where it is known.
    pub psi: Option<Real>,
    /// The estimate of Ψ from uniform samples.
    pub psi_sampled: Option<f64>,
    /// The bounds of each model of the study at every iteration. They have no steps where the model does not apply.
    pub bounds: Vec<Steps<Arc<Limits>>>,
    /// The audit of each model of the study, to depth 100.
    pub audits: Vec<Vec<Check>>,
    /// The loss and ε claims of each model, and then the two lemmas.
    pub claims: Vec<Claim>,
}

impl Outcome {
    /// The claim of this kind by the named model, or with no model a lemma.
    pub fn claim(&self, model: Option<&str>, kind: ClaimKind) -> Option<&Claim> {
        self.claims.iter().find(|claim| claim.kind == kind && claim.model.as_deref() == model)
    }
}

impl Validation {
    /// Whether no claim is violated or undecided.
    pub fn all_hold(&self) -> bool {
        !self.outcomes.iter().flat_map(|outcome| &outcome.claims).any(|claim| claim.verdict.is_failure())
    }
}

/// Runs every instance of the study, in parallel, and judges every claim at every complete iteration.
///
/// ```
/// use mosoo::{ClaimKind, Options, Study};
///
/// let validation = mosoo::validate(&Study::load("counterexample-theorem1")?, &Options::default())?;
/// let claim = validation.outcomes[0].claim(Some("stated"), ClaimKind::Loss).unwrap();
/// let first = claim.verdict.violation().unwrap();
/// assert_eq!((first.t, first.ratio().unwrap().to_string()), (27, "3".to_owned()));
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn validate(study: &Study, options: &Options) -> Result<Validation> {
    super::run::check_programs(study, options)?;
    let settings = study.settings_by(Instance::outline)?;
    let meter = options.meter(study.instances.len() as u64 * study.algorithm.budget);
    let outcome = |(instance, setting): (&Instance, &Setting)| {
        let sample = || {
            instance
                .family()
                .filter(|_| options.samples > 0 && options.reference != Reference::Sampled)
                .map(|family| family.sampled_psi(options.samples, options.seed))
        };
        let (outcome, psi_sampled) = rayon::join(|| Outcome::of(study, instance, setting, &meter), sample);
        let outcome = outcome.map_err(|error| instance.named(error))?;
        Ok(Outcome { psi_sampled: psi_sampled.or(outcome.psi_sampled), ..outcome })
    };
    let outcomes: Vec<Result<_>> = study.instances.par_iter().zip(&settings).with_max_len(1).map(outcome).collect();
    let outcomes = outcomes.into_iter().collect::<Result<_>>()?;
    Ok(Validation {
        study: study.clone(),
        seed: options.seed,
        samples: options.samples,
        tolerance: options.tolerance,
        outcomes,
    })
}

impl Outcome {
    fn of(study: &Study, instance: &Instance, setting: &Setting, meter: &Meter) -> Result<Self> {
        let measured = Measured::of(instance, &study.algorithm, meter)?;
        let (is_sampled, psi_sampled) = (measured.reference == Reference::Sampled, measured.psi_sampled);
        let psi = measured.psi.clone().or(setting.psi.clone()).filter(|_| !is_sampled);
        let setting = &Setting { psi: psi.clone().or(psi_sampled.and_then(Real::from_f64)), ..setting.clone() };
        let (mut bounds, mut audits, mut claims) = (Vec::new(), Vec::new(), Vec::new());
        for model in &study.models {
            let (steps, verdicts) = judge_model(model, setting, &measured)?;
            let kinds = [ClaimKind::Loss, ClaimKind::Epsilon].into_iter().zip(verdicts);
            let checks = match setting.objection(model) {
                Some(reason) => Check::none_apply(&reason),
                None => Bounds::new(model, setting)?.audit(DEFAULT_DEPTH)?,
            };
            claims.extend(kinds.map(|(kind, verdict)| {
                let blame = verdict.violation().map(|_| Blame::of(&checks));
                Claim { model: Some(model.name.clone()), kind, verdict, blame }
            }));
            audits.push(checks);
            bounds.push(steps);
            meter.advance(0)?;
        }
        claims.push(Claim {
            model: None,
            kind: ClaimKind::Lemma1,
            verdict: judge_lemma1(setting, &measured)?,
            blame: None,
        });
        claims.push(Claim { model: None, kind: ClaimKind::Lemma2, verdict: judge_lemma2(&measured), blame: None });
        measured.qualify(&mut claims, &study.models);
        Ok(Self { name: instance.name.clone(), measured, psi, psi_sampled, bounds, audits, claims })
    }
}

/// The model's bounds along the run, and its verdicts on the loss and on ε.
pub(crate) fn judge_model(
    model: &Model,
    setting: &Setting,
    measured: &Measured,
) -> Result<(Steps<Arc<Limits>>, [Verdict; 2])> {
    let clock = Recorded(&measured.trace.iterations);
    let fall = clock.first_fall().filter(|_| model.is_corrected()).map(|t| format!("hmax decreases at t = {t}"));
    if let Some(reason) = setting.objection(model).or(fall) {
        return Ok((Steps::default(), [reason.clone(), reason].map(Verdict::NotApplicable)));
    }
    let bounds = Bounds::new(model, setting)?;
    let (mut steps, mut known) = (Steps::<Arc<Limits>>::default(), HashMap::new());
    for (t, iteration) in (1u64..).zip(clock.0) {
        let before = steps.last().map_or(&BigInt::ZERO, |limits| &limits.depth);
        let depth = bounds.depth(&clock, &t.into(), &iteration.hmax.into(), Some(before))?;
        if t == 1 || depth != *before {
            if !known.contains_key(&depth) {
                known.insert(depth.clone(), Arc::new(bounds.at_depth(depth.clone())?));
            }
            steps.push(t, known[&depth].clone());
        }
    }
    let (mut loss, mut epsilon) = (Judge::new(false), Judge::new(bounds.is_strict()));
    let last = measured.trace.complete();
    for (j, measure) in measured.loss.iter().enumerate() {
        measure.beside(&steps, last).for_each(|(t, value, limits)| loss.weigh(t, Some(j), value, &limits.loss[j]));
    }
    for (t, value, limits) in measured.epsilon.beside(&steps, last) {
        limits.epsilon.iter().for_each(|bound| epsilon.weigh(t, None, value, bound));
    }
    let unbounded =
        if last == 0 { NO_ITERATION } else { "the bound needs Ψ and C, which are not known for this problem" };
    Ok((steps, [loss.verdict(NO_ITERATION), epsilon.verdict(unbounded)]))
}

fn judge_lemma1(setting: &Setting, measured: &Measured) -> Result<Verdict> {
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
    let mut judge = Judge::new(false);
    for (t, end, &reached) in claimed.beside(levels, measured.trace.complete()) {
        judge.weigh(t, None, &(end - 1u32).into(), &(i64::from(reached) - 1).into());
    }
    Ok(judge.verdict(NO_ITERATION))
}

fn judge_lemma2(measured: &Measured) -> Verdict {
    // An enclosed ε is built as a maximum that includes each loss, so where the two overlap it is no smaller.
    let is_tie = |r: &Real, epsilon: &Real| measured.reference == Reference::Enclosed && r.compare(epsilon).is_none();
    let mut judge = Judge::new(false);
    for (j, loss) in measured.loss.iter().enumerate() {
        loss.beside(&measured.epsilon, measured.trace.complete())
            .for_each(|(t, r, epsilon)| judge.weigh(t, Some(j), r, if is_tie(r, epsilon) { r } else { epsilon }));
    }
    judge.verdict(NO_ITERATION)
}
