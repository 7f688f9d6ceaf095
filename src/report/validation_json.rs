//! `summary.json`.

use serde_json::{Value, json};

use super::json::{document, enclosure, nearest, upper};
use crate::input::Instance;
use crate::job::{Claim, Comparison, Outcome, Reference, Validation, Verdict};
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Algorithm, Stop};
use crate::theory::Blame;

impl Validation {
    /// The text of `summary.json`, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        document(json!({
            "study": self.study.name,
            "algorithm": algorithm(&self.study.algorithm),
            "seed": self.seed,
            "samples": self.samples,
            "tolerance": format!("{:e}", self.tolerance),
            "instances": self.study.instances.iter().zip(&self.outcomes).map(|(of, outcome)| instance(of, outcome, digits)).collect::<Value>(),
        }))
    }
}

pub(super) fn algorithm(algorithm: &Algorithm) -> Value {
    json!({
        "K": algorithm.k,
        "hmax": algorithm.hmax.text(),
        "start": algorithm.start.to_string(),
        "ties": algorithm.ties.to_string(),
        "select": algorithm.select.to_string(),
        "split": algorithm.split.to_string(),
        "budget": algorithm.budget,
        "iterations": algorithm.iteration_limit(),
    })
}

fn instance(instance: &Instance, outcome: &Outcome, digits: usize) -> Value {
    let (measured, trace) = (&outcome.measured, &outcome.measured.trace);
    let is_estimate = measured.reference == Reference::Sampled;
    let enclosed = |measure: &Steps<Real>| measure.last().map(|last| enclosure(last, digits));
    json!({
        "name": outcome.name,
        "arithmetic": instance.arithmetic().to_string(),
        "reference": measured.reference.to_string(),
        "estimate": is_estimate,
        "reference_samples": is_estimate.then_some(measured.samples),
        "iterations": trace.iterations.len(),
        "evaluations": trace.evaluations(),
        "last_iteration_complete": !trace.cut_short,
        "longest_sweep": trace.iterations.last().map_or(0, |last| last.longest_sweep),
        "stop": trace.stop.map(Stop::name),
        "psi": outcome.psi.as_ref().map(|psi| enclosure(psi, digits)),
        "psi_sampled": outcome.psi_sampled.and_then(Real::from_f64).map(|psi| nearest(&psi, digits.min(15))),
        "loss": measured.loss.iter().map(|loss| loss.last().map(|loss| nearest(loss, digits))).collect::<Value>(),
        "epsilon": measured.epsilon.last().map(|epsilon| nearest(epsilon, digits)),
        "loss_enclosure": (!is_estimate).then(|| measured.loss.iter().map(enclosed).collect::<Vec<_>>()),
        "epsilon_enclosure": enclosed(&measured.epsilon).filter(|_| !is_estimate),
        "unproved_ties": trace.unproved_ties,
        "warnings": measured.warnings,
        "claims": outcome.claims.iter().map(|found| claim(found, digits)).collect::<Value>(),
    })
}

fn claim(claim: &Claim, digits: usize) -> Value {
    let mut object = json!({
        "model": claim.model,
        "claim": claim.kind.name(),
        "verdict": claim.verdict.name(),
        "first_violation": claim.verdict.violation().map(|first| first.t),
    });
    let (key, detail) = match &claim.verdict {
        Verdict::Holds(at) => ("tightest", comparison(at, digits)),
        Verdict::Violated(at) => ("violation", comparison(at, digits)),
        Verdict::Undecided(at) => ("undecided", comparison(at, digits)),
        Verdict::NotApplicable(reason) => ("reason", reason.as_str().into()),
    };
    object[key] = detail;
    match &claim.blame {
        Some(Blame::Hypotheses(failed)) => {
            object["blame"] = "hypothesis".into();
            object["failed_hypotheses"] = failed.iter().map(|hypothesis| hypothesis.name()).collect();
        }
        Some(Blame::Theorem) => object["blame"] = "theorem".into(),
        Some(Blame::Unknown) => object["blame"] = "unknown".into(),
        None => {}
    }
    object
}

pub(super) fn comparison(at: &Comparison, digits: usize) -> Value {
    json!({
        "t": at.t,
        "objective": at.objective.map(|j| j + 1),
        "value": nearest(&at.value, digits),
        "bound": upper(&at.bound, digits),
        "ratio": at.ratio().map(|ratio| nearest(&ratio, digits)),
    })
}
