//! `summary.json`.

use serde::Serialize;

use crate::Result;
use crate::input::Instance;
use crate::job::{Claim, Outcome, Reference, Validation, Verdict};
use crate::measure::Steps;
use crate::number::Real;
use crate::report::render::folder::Destination;
use crate::report::render::json::{
    Count, Ends, Settings, Sides, algorithm, comparison, document, enclosure, lower, names, nearest, upper,
};
use crate::search::Stop;

#[derive(Serialize)]
struct Body<'a> {
    study: &'a str,
    algorithm: Settings,
    seed: u64,
    samples: u64,
    tolerance: String,
    instances: Vec<InstanceRecord<'a>>,
    summary: Vec<String>,
}

#[derive(Serialize)]
struct InstanceRecord<'a> {
    name: &'a str,
    arithmetic: String,
    reference: String,
    estimate: bool,
    reference_samples: Option<u64>,
    iterations: usize,
    evaluations: u64,
    last_iteration_complete: bool,
    longest_sweep: u32,
    stop: Option<&'static str>,
    psi: Option<Ends>,
    psi_sampled: Option<String>,
    loss: Vec<Option<String>>,
    epsilon: Option<String>,
    loss_enclosure: Option<Vec<Option<Ends>>>,
    epsilon_enclosure: Option<Ends>,
    guaranteed: Option<String>,
    floor: Option<String>,
    ranks: Vec<Count>,
    unproved_ties: u64,
    warnings: &'a [String],
    claims: Vec<ClaimRecord<'a>>,
}

#[derive(Serialize)]
struct ClaimRecord<'a> {
    model: Option<&'a str>,
    claim: &'static str,
    verdict: &'static str,
    first_violation: Option<u64>,
    #[serde(flatten)]
    detail: Detail<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    blame: Option<&'static str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    failed_hypotheses: Vec<&'static str>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Detail<'a> {
    Tightest(Sides),
    Violation(Sides),
    Undecided(Sides),
    Reason(&'a str),
}

pub(super) fn write(validation: &Validation, destination: &Destination) -> Result<()> {
    destination.text("summary.json", text(validation, destination.digits))
}

pub(super) fn text(validation: &Validation, digits: usize) -> String {
    let Validation { study, seed, samples, tolerance, outcomes, .. } = validation;
    document(Body {
        study: &study.name,
        algorithm: algorithm(&study.algorithm),
        seed: *seed,
        samples: *samples,
        tolerance: format!("{tolerance:e}"),
        instances: study.instances.iter().zip(outcomes).map(|(of, outcome)| instance(of, outcome, digits)).collect(),
        summary: validation.summary(),
    })
}

fn instance<'a>(instance: &Instance, outcome: &'a Outcome, digits: usize) -> InstanceRecord<'a> {
    let (measured, trace) = (&outcome.measured, &outcome.measured.trace);
    let estimate = measured.reference == Reference::Sampled;
    let last = |measure: &Steps<Real>| measure.last().map(|last| nearest(last, digits));
    let enclosed = |measure: &Steps<Real>| measure.last().map(|last| enclosure(last, digits));
    InstanceRecord {
        name: &outcome.name,
        arithmetic: instance.arithmetic().to_string(),
        reference: measured.reference.to_string(),
        estimate,
        reference_samples: estimate.then_some(measured.samples),
        iterations: trace.iterations.len(),
        evaluations: trace.evaluations(),
        last_iteration_complete: !trace.cut_short,
        longest_sweep: trace.iterations.last().map_or(0, |last| last.longest_sweep),
        stop: trace.stop.map(Stop::name),
        psi: outcome.psi.as_ref().map(|psi| enclosure(psi, digits)),
        psi_sampled: outcome.psi_sampled.and_then(Real::from_f64).map(|psi| nearest(&psi, digits.min(15))),
        loss: measured.loss.iter().map(last).collect(),
        epsilon: last(&measured.epsilon),
        loss_enclosure: (!estimate).then(|| measured.loss.iter().map(enclosed).collect()),
        epsilon_enclosure: enclosed(&measured.epsilon).filter(|_| !estimate),
        guaranteed: outcome.guaranteed().map(|bound| upper(bound, digits)),
        floor: outcome.floor.as_ref().map(|floor| lower(floor, digits)),
        ranks: outcome.ranks.iter().map(Count::of).collect(),
        unproved_ties: trace.unproved_ties,
        warnings: &measured.warnings,
        claims: outcome.claims.iter().map(|found| claim(found, digits)).collect(),
    }
}

fn claim(claim: &Claim, digits: usize) -> ClaimRecord<'_> {
    ClaimRecord {
        model: claim.model.as_deref(),
        claim: claim.kind.name(),
        verdict: claim.verdict.name(),
        first_violation: claim.verdict.violation().map(|first| first.t),
        detail: match &claim.verdict {
            Verdict::Holds(at) => Detail::Tightest(comparison(at, digits)),
            Verdict::Violated(at) => Detail::Violation(comparison(at, digits)),
            Verdict::Undecided(at) => Detail::Undecided(comparison(at, digits)),
            Verdict::NotApplicable(reason) => Detail::Reason(reason),
        },
        blame: claim.blame.as_ref().map(|blame| blame.name()),
        failed_hypotheses: claim.blame.as_ref().map_or(Vec::new(), |blame| names(blame.failed())),
    }
}
