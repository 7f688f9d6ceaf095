//! `summary.json`.

use crate::input::Instance;
use crate::job::{Claim, Outcome, Validation, Verdict};
use crate::report::render::record::{Record, at_least, at_most, enclosure, fields, if_any, list, measured};
use crate::report::wording::is_estimate;
use crate::search::Stop;
use crate::theory::Blame;

pub(super) fn of(validation: &Validation) -> Record {
    let Validation { study, seed, samples, tolerance, outcomes, .. } = validation;
    let search = &study.algorithm;
    fields! {
        study: study.name,
        algorithm: fields! {
            K: search.k, hmax: search.hmax.text(), start: search.start.to_string(), ties: search.ties.to_string(),
            select: search.select.to_string(), split: search.split.to_string(), budget: search.budget,
            iterations: search.iteration_limit(), method: search.method().to_string(),
        },
        seed: seed, samples: samples, tolerance: format!("{tolerance:e}"),
        instances: list(study.instances.iter().zip(outcomes).map(instance)), summary: validation.summary(),
        labels: list(study.models.iter().map(|model| fields! { model: model.name, label: model.label() })),
        all_hold: validation.all_hold(),
    }
}

fn instance((instance, outcome): (&Instance, &Outcome)) -> Record {
    let (run, trace, estimate) = (&outcome.measured, &outcome.measured.trace, is_estimate(outcome));
    fields! {
        name: outcome.name, arithmetic: instance.arithmetic().to_string(), reference: run.reference.to_string(),
        estimate: estimate, reference_samples: estimate.then_some(run.samples), iterations: trace.iterations.len(),
        evaluations: trace.evaluations(), last_iteration_complete: !trace.cut_short,
        longest_sweep: trace.iterations.last().map_or(0, |last| last.longest_sweep), stop: trace.stop.map(Stop::name),
        psi: enclosure(&outcome.psi), psi_sampled: outcome.psi_sampled.map(Record::Estimate),
        loss: list(run.loss.iter().map(|loss| measured(loss.last()))), epsilon: measured(run.epsilon.last()),
        loss_enclosure: (!estimate).then(|| list(run.loss.iter().map(|loss| enclosure(loss.last())))),
        epsilon_enclosure: enclosure(run.epsilon.last().filter(|_| !estimate)), guaranteed: at_most(outcome.guaranteed()),
        floor: at_least(&outcome.floor), ranks: outcome.ranks, unproved_ties: trace.unproved_ties, warnings: run.warnings,
        claims: list(outcome.claims.iter().map(claim)),
    }
}

fn claim(Claim { model, kind, verdict, blame }: &Claim) -> Record {
    let first = verdict.violation().map(|first| first.t);
    let detail = match verdict {
        Verdict::Holds(at) => fields! { tightest: at },
        Verdict::Violated(at) => fields! { violation: at },
        Verdict::Undecided(at) => fields! { undecided: at },
        Verdict::NotApplicable(reason) => fields! { reason: reason },
    };
    let cause = fields! { blame: if_any(blame.as_ref().map(Blame::name)), failed_hypotheses: if_any(blame.as_ref().map(Blame::failed)) };
    fields! { model: model, claim: kind.name(), verdict: verdict.name(), first_violation: first }.and(detail).and(cause)
}
