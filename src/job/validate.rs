//! Sets each run beside each model's bounds.

use std::sync::{Arc, OnceLock};

use num_bigint::BigInt;
use rayon::prelude::*;

use super::judgement::{Judgement, lemmas};
use super::measured::{Measured, Warning};
use super::options::{Meter, Options, Reference};
use super::rank::{BestBound, order, upper_end};
use super::verdict::{Claim, ClaimKind, Grade};
use crate::Result;
use crate::input::{Instance, Study};
use crate::measure::Steps;
use crate::number::Real;
use crate::theory::{Bounds, Check, Floor, Guarantee, Limits, Setting};
use crate::words::choice;

choice! {
    /// What a run is measured against in a figure, and what the choices of a comparison are given equally much of.
    Resource {
        /// Evaluations: each choice is taken at the end of its run, under the same budget.
        Evaluations = "evaluations",
        /// Iterations: each is taken at the last iteration that all of them completed.
        Iterations = "iterations",
    }
}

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
    /// What the figures are drawn against. It is iterations until it is changed.
    pub axis: Resource,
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
    /// The audit of each model of the study, to depth 100 or as deep as its bounds go.
    pub audits: Vec<Vec<Check>>,
    /// The loss and ε claims of each model, and then the two lemmas.
    pub claims: Vec<Claim>,
    /// How far each model's bounds at the last complete iteration can be relied on.
    pub guarantees: Vec<Guarantee>,
    /// A lower bound, within 1%, on the ε of any solver with as many evaluations as this run spent. It is known for two
    /// objectives of the test family.
    pub floor: Option<Real>,
    /// The ranks R_0, R_1, … of the study's last model with the rule `sharp`, down to the depth that it reaches. The rank
    /// of a cell is the number of others at its depth that are no worse in any objective. Empty if no such model applies.
    pub ranks: Vec<BigInt>,
    /// For each model whose claims held, the depth down to which they are proved.
    proved_depths: Vec<Option<BigInt>>,
    best: OnceLock<Option<BestBound>>,
    pub(crate) floors: Option<Floor>,
    floor_curve: OnceLock<Vec<(u64, Real)>>,
}

impl Validation {
    /// Whether some model's claim was checked, and no claim is violated or undecided.
    pub fn all_hold(&self) -> bool {
        let claims = || self.outcomes.iter().flat_map(|outcome| &outcome.claims);
        self.models_hold() && !claims().any(|claim| claim.verdict.is_failure())
    }

    /// [`Validation::all_hold`], with the two lemmas left out.
    pub(crate) fn models_hold(&self) -> bool {
        let claims = self.outcomes.iter().flat_map(|outcome| &outcome.claims).filter(|claim| claim.model.is_some());
        claims.map(|claim| claim.verdict.grade()).min() == Some(Grade::Holds)
    }
}

impl Outcome {
    /// The claim of this kind by the named model, or with no model a lemma.
    pub fn claim(&self, model: Option<&str>, kind: ClaimKind) -> Option<&Claim> {
        self.claims.iter().find(|claim| claim.kind == kind && claim.model.as_deref() == model)
    }

    /// The least bound on the final ε that a model proves, and that held on the run.
    pub fn guaranteed(&self) -> Option<&Real> {
        self.best_guarantee().map(|(_, bound)| bound)
    }

    pub(super) fn of(study: &Study, instance: &Instance, setting: &Setting, meter: &Meter) -> Result<Self> {
        let measured = Measured::of(instance, &study.algorithm, meter)?;
        let (is_sampled, psi_sampled) = (measured.reference == Reference::Sampled, measured.psi_sampled);
        let psi = measured.psi.clone().or(setting.psi.clone()).filter(|_| !is_sampled);
        let setting = &Setting { psi: psi.clone().or(psi_sampled.and_then(Real::from_f64)), ..setting.clone() };
        let (mut bounds, mut audits, mut claims, mut guarantees) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut ranks, mut proved_depths) = (Vec::new(), Vec::new());
        for model in &study.models {
            let judgement = Judgement::of(model, setting, &measured)?;
            let deepest = judgement.steps.changes().iter().map(|(_, limits)| limits).max_by_key(|limits| &limits.depth);
            audits.push(match &judgement.bounds {
                Ok(bounds) => bounds.audit_for(deepest.map_or(&BigInt::ZERO, |limits| &limits.depth))?,
                Err(reason) => Check::none_apply(reason),
            });
            let last = judgement.bounds.as_ref().ok().zip(judgement.steps.at(measured.trace.complete()));
            if let Some((bounds, limits)) = last {
                ranks = Some(bounds.ranks(&limits.depth)?).filter(|ranks| !ranks.is_empty()).unwrap_or(ranks);
            }
            // A search that saw rounded values can break a bound whose hypotheses are shown.
            let last = last.filter(|_| judgement.claims.iter().all(|claim| claim.verdict.violation().is_none()));
            guarantees.push(last.map_or(Ok(Guarantee::None), |(bounds, limits)| bounds.guarantee_as_kept(limits))?);
            let held = last.zip(deepest).filter(|_| judgement.claims[1].verdict.grade() == Grade::Holds);
            let proved = held.map(|((bounds, _), deepest)| bounds.deepest_proved(deepest, Bounds::guarantee_as_kept));
            proved_depths.push(proved.transpose()?.flatten().map(|limits| limits.depth));
            claims.extend(judgement.claims);
            bounds.push(judgement.steps);
            meter.advance(0)?;
        }
        claims.extend(lemmas(setting, &measured)?);
        let floors = instance.family().and_then(Floor::of);
        let floor = floors.as_ref().and_then(|floors| floors.at(&measured.trace.evaluations().into()));
        let (name, floor_curve) = (instance.name.clone(), OnceLock::new());
        Ok(Self {
            name,
            measured,
            psi,
            psi_sampled,
            bounds,
            audits,
            claims,
            guarantees,
            floor,
            ranks,
            proved_depths,
            best: OnceLock::new(),
            floors,
            floor_curve,
        })
    }

    /// Where iteration `t` ends on an axis that starts at 1.
    pub(crate) fn place(&self, t: u64, axis: Resource) -> u64 {
        match (axis, (t as usize).checked_sub(1)) {
            (Resource::Evaluations, Some(index)) => self.measured.trace.iterations[index].evaluations.into(),
            _ => t.max(1),
        }
    }

    /// Each iteration at which a `bound` of the model number `index` is the best so far. No measure ever rises, so a
    /// promise stands once it is made.
    pub(crate) fn running_minimum(&self, index: usize, bound: impl Fn(&Limits) -> Option<&Real>) -> Steps<&Real> {
        let mut best = Steps::<&Real>::default();
        for (t, value) in self.bounds[index].changes().iter().filter_map(|(t, limits)| Some((*t, bound(limits)?))) {
            let is_lower = |best: &&Real| !std::ptr::eq(value, *best) && value.log10() < best.log10();
            if best.last().is_none_or(is_lower) {
                best.push(t, value);
            }
        }
        best
    }

    /// The best bound that is proved by iteration `t`, of the models whose claims held to the end of the run.
    pub(crate) fn best_bound_at(&self, t: u64) -> Option<BestBound> {
        let t = t.min(self.measured.trace.complete());
        let offer = |(model, steps): (usize, &Steps<Arc<Limits>>)| {
            let deepest = self.proved_depths[model].as_ref()?;
            let proved = steps.changes().iter().filter(|(from, limits)| *from <= t && limits.depth <= *deepest);
            let epsilon = |limits: &Limits| limits.epsilon.as_ref().map(upper_end);
            let (_, least) = proved.rev().min_by(|(_, a), (_, b)| order(epsilon(a).as_ref(), epsilon(b).as_ref()))?;
            Some(BestBound::new(model, Guarantee::Proved, least))
        };
        self.bounds.iter().enumerate().filter_map(offer).reduce(BestBound::or)
    }

    /// The number of the model behind the best proved bound on the final ε, and that bound.
    pub(crate) fn best_guarantee(&self) -> Option<(usize, &Real)> {
        let best = self.best.get_or_init(|| self.best_bound_at(u64::MAX)).as_ref()?;
        Some((best.model, best.epsilon.as_ref()?))
    }

    /// The floor at 1, 2, 4, … evaluations and at the run's last, if it is known, is not 0, and has a place on the `axis`.
    pub(crate) fn floor_curve(&self, axis: Resource) -> Option<&[(u64, Real)]> {
        let at_last = self.floor.as_ref().filter(|floor| axis == Resource::Evaluations && !floor.is_zero())?;
        let (floors, last) = (self.floors.as_ref()?, self.measured.trace.evaluations());
        Some(self.floor_curve.get_or_init(|| {
            let powers = (0..).map(|power| 1u64 << power).take_while(|&points| points < last);
            let earlier = powers.filter_map(|points| Some((points, floors.quickly_at(points)?)));
            earlier.chain([(last, at_last.clone())]).collect()
        }))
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
    let study = &study.with_effective_omega()?;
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
        let mut outcome = outcome.map_err(|error| instance.named(error))?;
        outcome.psi_sampled = psi_sampled.or(outcome.psi_sampled);
        // The estimate stands in for Ψ in the bounds only under a sampled reference.
        let is_used = outcome.psi.is_none() && study.models.iter().any(|model| model.rule.facts().needs_psi);
        let estimate = setting.psi.as_ref().zip(outcome.psi_sampled).filter(|_| is_used);
        let warning = estimate.and_then(|(psi, estimate)| Warning::low_estimate(psi, estimate, options.tolerance));
        outcome.measured.warn(warning);
        Ok(outcome)
    };
    let outcomes: Vec<Result<_>> = study.instances.par_iter().zip(&settings).with_max_len(1).map(outcome).collect();
    let outcomes = outcomes.into_iter().collect::<Result<_>>()?;
    Ok(Validation {
        study: study.clone(),
        seed: options.seed,
        samples: options.samples,
        tolerance: options.tolerance,
        outcomes,
        axis: Resource::Iterations,
    })
}
