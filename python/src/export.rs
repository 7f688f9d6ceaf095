//! Turns what the crate found into the dataclasses of `mosoo._records`.

use std::sync::Arc;

use mosoo::{
    Arrival, AuditEntry, BigInt, BigRational, Blame, Candidate, Check, Claim, Comparison, Equation, EvaluationRates,
    Finding, ForecastEntry, ForecastRow, Guarantee, Iteration, Limits, Outcome, Rates, Real, Standing, Steps, Stop,
    Suggestion, Trace, TuningRow, Verdict, Witness,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyTuple};

pub(crate) type Exported<'py> = PyResult<Bound<'py, PyAny>>;

pub(crate) trait Export {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py>;
}

/// Calls the named class of `mosoo._records` with these keyword arguments.
macro_rules! record {
    ($py:expr, $class:literal, $($field:ident: $value:expr),* $(,)?) => {{
        let fields = PyDict::new($py);
        $(fields.set_item(stringify!($field), $value.export($py)?)?;)*
        $py.import("mosoo._records")?.call_method($class, (), Some(&fields))
    }};
}

macro_rules! export_as_is {
    ($($kind:ty),*) => {$(
        impl Export for $kind {
            fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
                self.into_bound_py_any(py)
            }
        }
    )*};
}

export_as_is!(bool, u32, u64, usize, f64, str, String, BigInt);

impl<T: Export + ?Sized> Export for &T {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        T::export(self, py)
    }
}

impl<T: Export> Export for Arc<T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        T::export(self, py)
    }
}

impl<T: Export> Export for Option<T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        self.as_ref().map_or_else(|| Ok(py.None().into_bound(py)), |value| value.export(py))
    }
}

impl<T: Export> Export for [T] {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let export = |item: &T| py.check_signals().and_then(|()| item.export(py));
        Ok(PyTuple::new(py, self.iter().map(export).collect::<PyResult<Vec<_>>>()?)?.into_any())
    }
}

impl<T: Export> Export for Vec<T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        self[..].export(py)
    }
}

impl<A: Export, B: Export> Export for (A, B) {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        (self.0.export(py)?, self.1.export(py)?).into_bound_py_any(py)
    }
}

/// Values by name, which become a `dict`.
pub(crate) struct Named<'a, T>(pub Vec<(&'a str, T)>);

impl<T: Export> Export for Named<'_, T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        Ok(PyDict::from_sequence(&self.0.export(py)?)?.into_any())
    }
}

impl Export for BigRational {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        Real::from(self.clone()).export(py)
    }
}

impl<T: Export> Export for Steps<T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "Steps", changes: self.changes())
    }
}

impl Export for Trace {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let row = |row: &Iteration| [row.depth.into(), row.hmax, row.expanded.into(), row.evaluations.into()];
        let cells = self.iterations.iter().flat_map(row).map(|cell| i64::try_from(cell).unwrap_or(i64::MAX));
        let table = PyBytes::new(py, &cells.flat_map(i64::to_ne_bytes).collect::<Vec<_>>());
        py.import("mosoo._records")?.call_method1("unpack_trace", (table, self.cut_short, self.stop.map(Stop::name)))
    }
}

impl Export for Limits {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "Limits", depth: self.depth, loss: self.loss, epsilon: self.epsilon)
    }
}

impl Export for Comparison {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "Comparison",
            t: self.t, objective: self.objective, value: self.value, bound: self.bound, ratio: self.ratio())
    }
}

fn names(hypotheses: &[mosoo::Hypothesis]) -> Vec<&'static str> {
    hypotheses.iter().map(|each| each.name()).collect()
}

impl Export for Claim {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let (at, reason) = match &self.verdict {
            Verdict::Holds(at) | Verdict::Violated(at) | Verdict::Undecided(at) => (Some(at), None),
            Verdict::NotApplicable(reason) => (None, Some(reason)),
            _ => (None, None),
        };
        let (blame, failed) =
            (self.blame.as_ref().map(Blame::name), names(self.blame.as_ref().map_or(&[], Blame::failed)));
        record!(py, "Claim",
            model: self.model, claim: self.kind.name(), verdict: self.verdict.name(),
            first_violation: self.verdict.violation().map(|first| first.t),
            at: at, reason: reason, blame: blame, failed_hypotheses: failed)
    }
}

/// An outcome, with the models that its bounds belong to.
pub(crate) struct Judged<'a>(pub &'a Outcome, pub &'a [mosoo::Model]);

impl Export for Judged<'_> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let Self(outcome, models) = self;
        let bounds = Named(models.iter().map(mosoo::Model::name).zip(&outcome.bounds).collect());
        let guarantees = outcome.guarantees.iter().map(Guarantee::name);
        let guarantees = Named(models.iter().map(mosoo::Model::name).zip(guarantees).collect());
        record!(py, "Outcome",
            name: outcome.name, trace: outcome.measured.trace, psi: outcome.psi, psi_sampled: outcome.psi_sampled,
            loss_steps: outcome.measured.loss, epsilon_steps: outcome.measured.epsilon, bound_steps: bounds,
            claims: outcome.claims, reference: outcome.measured.reference.to_string(),
            warnings: outcome.measured.warnings, floor: outcome.floor, guarantees: guarantees,
            guaranteed: outcome.guaranteed(), ranks: outcome.ranks)
    }
}

/// A row of `bound`, with the entry that it belongs to.
pub(crate) struct Row<'a>(pub &'a ForecastEntry, pub &'a ForecastRow);

impl Export for Row<'_> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let Self(entry, row) = self;
        let promise = row.promise.as_ref().ok();
        let limits = promise.map(|promise| &promise.limits);
        record!(py, "Promise",
            instance: entry.instance, model: entry.model, t: row.t, hmax: promise.map(|promise| &promise.hmax),
            depth: limits.map(|limits| &limits.depth), loss: limits.map_or(&[][..], |limits| &limits.loss),
            epsilon: limits.and_then(|limits| limits.epsilon.as_ref()), reason: row.promise.as_ref().err(),
            guarantee: row.guarantee.name(), assumed: names(row.guarantee.assumed()),
            failed_hypotheses: names(&row.failed_hypotheses), evaluations: row.evaluations, floor: row.floor,
            iterations_needed: row.iterations_needed, beyond_limits: row.beyond_limits)
    }
}

/// The answer to a target, with the entry that it belongs to.
pub(crate) struct Target<'a>(pub &'a ForecastEntry, pub &'a Arrival);

impl Export for Target<'_> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let Self(entry, arrival) = self;
        let row = entry.target_row();
        let guarantee = row.map_or(&Guarantee::None, |row| &row.guarantee);
        record!(py, "Arrival",
            instance: entry.instance, model: entry.model, t: arrival.t(),
            certain_until: if let Arrival::Between(_, horizon) = arrival { Some(horizon) } else { None },
            reason: if let Arrival::Never(reason) = arrival { Some(reason) } else { None },
            guarantee: guarantee.name(), assumed: names(guarantee.assumed()),
            evaluations: row.and_then(|row| row.evaluations.as_ref()),
            iterations_needed: row.and_then(|row| row.iterations_needed.as_ref()),
            beyond_limits: row.and_then(|row| row.beyond_limits.as_ref()))
    }
}

/// Closed forms, with the entry that they belong to.
pub(crate) struct Growth<'a>(pub &'a ForecastEntry, pub &'a Rates);

impl Export for Growth<'_> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let Self(entry, rates) = self;
        record!(py, "Rates",
            instance: entry.instance, model: entry.model, closed_form: rates.closed_form, depth: rates.depth,
            loss: rates.loss, best_p: rates.best_p, epsilon: rates.epsilon, in_evaluations: rates.in_evaluations)
    }
}

impl Export for Equation {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "Equation", text: self.text, latex: self.latex)
    }
}

impl Export for Witness {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "Witness",
            objective: self.objective, depth: self.depth, cell: self.cell, value: self.value, limit: self.limit,
            text: self.text)
    }
}

/// A check, with the entry that it belongs to.
pub(crate) struct Checked<'a>(pub &'a AuditEntry, pub &'a Check);

impl Export for Checked<'_> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let Self(entry, Check { hypothesis, finding, needed, .. }) = self;
        let reason = match finding {
            Finding::Undecided(reason) | Finding::NotApplicable(reason) => Some(reason),
            _ => None,
        };
        record!(py, "Check",
            instance: entry.instance, model: entry.model, hypothesis: hypothesis.name(), verdict: finding.name(),
            needed: needed, checked_to: if let Finding::Checked(depth) = finding { Some(depth) } else { None },
            witness: if let Finding::Violated(witness) = finding { Some(&**witness) } else { None }, reason: reason)
    }
}

/// The best constants for one objective of an entry.
pub(crate) struct Suggested<'a>(pub &'a AuditEntry, pub usize);

impl Export for Suggested<'_> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let Self(entry, objective) = self;
        let Suggestion { delta, s, d, c, .. } = &entry.suggestions[*objective];
        record!(py, "Suggestion",
            instance: entry.instance, model: entry.model, objective: objective, delta: delta, C: c, d: d, s: s)
    }
}

/// A standing, with the name of its instance and the label of its choice.
pub(crate) struct Placed<'a>(pub &'a str, pub &'a str, pub Standing);

impl Export for Placed<'_> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let Self(instance, choice, own) = self;
        record!(py, "Standing",
            instance: instance, choice: choice, promise_rank: own.promise_rank, practice_rank: own.practice_rank,
            t: own.t, evaluations: own.evaluations, promised_loss: own.promised_loss,
            promised_epsilon: own.promised_epsilon, loss: own.loss, epsilon: own.epsilon, tightness: own.tightness(),
            flaw: own.flaw)
    }
}

impl Export for EvaluationRates {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "EvaluationRates", depth: self.depth, loss: self.loss, epsilon: self.epsilon, best_p: self.best_p)
    }
}

impl Export for Candidate {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "Candidate",
            hmax: self.hmax, promise_rank: self.promise_rank, practice_rank: self.practice_rank, rows: self.rows)
    }
}

impl Export for TuningRow {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "TuningRow",
            instance: self.instance, t: self.t, promised_epsilon: self.promised_epsilon, epsilon: self.epsilon,
            evaluations: self.evaluations, promise_rank: self.promise_rank, practice_rank: self.practice_rank)
    }
}

impl Export for mosoo::WorstProblem {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "WorstProblem", t: self.t, depths: self.depths, loss: self.loss)
    }
}

impl Export for mosoo::Ruling {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "Ruling",
            verdict: self.verdict.to_string(), proved_until: self.proved_until, violation: self.violation,
            paper_violation: self.counterexample.as_ref().map(|found| &found.violation))
    }
}
