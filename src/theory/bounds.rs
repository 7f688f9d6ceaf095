//! A model applied to a setting: its rule's answers, with the evidence for them.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::applied_model::AppliedModel;
use super::audit::{self, Check, DEFAULT_DEPTH, DEPTH_LIMIT, Finding, Hypothesis, Suggestion};
use super::chains::DueCells;
use super::cost;
use super::evidence::{Blame, Guarantee, HypothesisStatus};
use super::model::Model;
use super::monotone::least;
use super::promise::{Applies, Arrival, Limits, Promise, T_DIGITS, Working, check_time, last_time};
use super::rates::{Rates, rates, why_none};
use super::rule::{Definition, lemma1_end};
use super::sequence::each_at;
use super::setting::Setting;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::Trace;
use crate::{Error, Result};

/// A model applied to one setting. It needs no run.
///
/// ```
/// use mosoo::{Algorithm, Bounds, Model, Real, Rounding, Rule, Setting};
///
/// let model = Model::new("halving", Rule::Proved).with_delta(&["2^-h"])?.with_count(&["2"], &["0"])?;
/// let setting = Setting::new(&Algorithm::default(), 1, 2)?.with_psi(Real::from(0));
/// let promise = Bounds::new(&model, &setting)?.at(10_000)?;
/// assert_eq!(promise.limits.depth, 41.into());
/// assert_eq!(promise.limits.loss[0].decimal(3, Rounding::Up), "4.55e-13");
/// # Ok::<(), mosoo::Error>(())
/// ```
pub struct Bounds {
    pub(super) applied: AppliedModel,
    pub(super) rule: &'static dyn Definition,
    /// On formulas, the cells that tighten the bounds of the rule `sharp`.
    due_cells: DueCells,
    /// The bounds at the last t. The next t often has the same depth.
    latest: Cell<Option<Limits>>,
    /// The audits so far, by their depth.
    audits: RefCell<BTreeMap<u32, Vec<Check>>>,
}

impl fmt::Debug for Bounds {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Bounds");
        fields.field("rule", &self.rule.facts().about).field("formulas", &self.applied.formulas);
        fields.field("setting", self.applied.setting()).finish_non_exhaustive()
    }
}

impl Bounds {
    /// Fails if a constant is out of range, δ is not positive, or the model needs more than the setting knows.
    pub fn new(model: &Model, setting: &Setting) -> Result<Self> {
        let (rule, formulas) = (model.rule.definition(), &model.formulas_for(&setting.algorithm));
        let objection = model.objection(setting).map(Error::new);
        if let Some(error) = objection.or_else(|| model.missing()) {
            return Err(error.context(format_args!("model {}", model.name)));
        }
        let applied = AppliedModel::new(formulas, setting, rule.facts().is_proved, |constants| {
            rule.terms(formulas, setting, constants)
        })?;
        let due_cells = DueCells::new(rule.is_enclosed(&applied), setting);
        Ok(Self { applied, rule, due_cells, latest: Cell::new(None), audits: RefCell::default() })
    }

    /// The bounds after `t` iterations, for 1 ≤ t ≤ 10^1000, in O(log t) steps. [`Bounds::guarantee`] says how far they
    /// can be relied on.
    ///
    /// Fails for an hmax or a factor that depends on the run, and where the rule does not apply.
    pub fn at(&self, t: impl Into<BigInt>) -> Result<Promise> {
        self.promise(t.into())?.map_err(Error::new)
    }

    /// [`Bounds::at`] with two kinds of failure: the outer error is bad input, and the inner one says why the rule does
    /// not apply.
    pub(crate) fn promise(&self, t: BigInt) -> Result<Applies<Promise>> {
        if let Some(reason) = self.objection(&t)? {
            return Ok(Err(reason));
        }
        let hmax = self.applied.hmax(&t)?;
        let depth = self.rule.depth(&self.applied, &t, &hmax)?;
        let limits = match self.latest.take() {
            Some(latest) if latest.depth == depth => latest,
            _ => self.at_depth(depth)?,
        };
        self.latest.set(Some(limits.clone()));
        let limits = self.due_cells.tighten(&self.applied, &t, limits)?;
        Ok(Ok(Promise { t, hmax, limits }))
    }

    fn objection(&self, t: &BigInt) -> Result<Option<String>> {
        check_time(t)?;
        self.applied.setting().hmax.require_no_run()?;
        self.rule.objection(&self.applied, t)?.map_or_else(|| self.applied.stall(t), |reason| Ok(Some(reason)))
    }

    /// ĥ at every iteration of a run.
    pub(crate) fn depths(&self, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        self.rule.depths(&self.applied, trace)
    }

    /// The bounds at every iteration of a run, given those that follow from its [depths](Bounds::depths).
    pub(crate) fn tighten_along(&self, trace: &Trace, steps: Steps<Arc<Limits>>) -> Result<Steps<Arc<Limits>>> {
        self.due_cells.tighten_along(&self.applied, trace, steps)
    }

    /// δ_j(depth) of each objective.
    pub fn delta_at(&self, depth: impl Into<BigInt>) -> Result<Vec<Real>> {
        each_at(self.applied.delta(), &non_negative(depth.into())?)
    }

    /// The rule's bounds on each loss and on ε at the depth ĥ. On formulas, `sharp` can promise less than this at the same depth.
    pub fn at_depth(&self, depth: impl Into<BigInt>) -> Result<Limits> {
        let depth = non_negative(depth.into())?;
        let loss = self.rule.loss(&self.applied, &depth)?;
        Ok(Limits { epsilon: self.rule.epsilon(&self.applied, &depth, &loss)?, depth, loss })
    }

    /// The working behind a promise of these bounds. The formula rule has none.
    pub fn working(&self, promise: &Promise) -> Result<Option<Working>> {
        self.due_cells
            .working(promise)
            .map_or_else(|| self.rule.working(&self.applied, promise), |working| Ok(Some(working)))
    }

    /// The least t from which every objective's loss bound is at most `loss`, and stays so. Under the rules `front` and
    /// `sharp` the bound on ε must be too.
    pub fn arrival(&self, loss: &Real) -> Result<Arrival> {
        if loss.sign()?.is_le() {
            return Err(Error::new("the target must be positive").remedy("give a loss such as 1e-9").about("target"));
        }
        if let Some(reason) = self.objection(&BigInt::one())? {
            return Ok(Arrival::Never(reason));
        }
        if let Some(t) = self.due_cells.arrival(&self.applied, loss, |t| Ok(self.at(t)?.limits))? {
            return Ok(Arrival::From(t));
        }
        let omega = self.applied.omega.iter().enumerate().filter(|_| self.rule.facts().targets_epsilon);
        let sequences: Vec<_> = self.applied.delta().iter().enumerate().chain(omega).collect();
        for &(j, sequence) in &sequences {
            let reason = match audit::non_increasing(&self.applied, sequence, j, DEFAULT_DEPTH)? {
                Finding::Proved => continue,
                Finding::Violated(witness) => witness.text,
                _ => format!("{}_{} could not be shown never to rise", sequence.symbol(), j + 1),
            };
            return Ok(Arrival::Never(reason));
        }
        let all_meet = |values: &[Real]| {
            values.iter().try_fold(true, |all, value| Ok::<_, Error>(all && value.order(loss)?.is_le()))
        };
        let is_enough = |h: &BigInt| {
            let meets_loss = all_meet(&each_at(self.applied.delta(), h)?)?;
            // The bound on ε is at most the largest ω, and takes longer to work out.
            if !meets_loss || !self.rule.facts().targets_epsilon || all_meet(&self.omega_at(h)?)? {
                return Ok(meets_loss);
            }
            all_meet(self.at_depth(h.clone())?.epsilon.as_slice())
        };
        match least(&last_time(), &BigInt::ZERO, is_enough)? {
            depth if depth.is_zero() => Ok(Arrival::From(BigInt::one())),
            depth if depth == last_time() => {
                Ok(Arrival::Never(format!("δ is still above the target at depth 10^{T_DIGITS}")))
            }
            depth => {
                let arrival = self.rule.arrival(&self.applied, &depth)?;
                let stall = arrival.t().map(|t| self.applied.stall(t)).transpose()?.flatten();
                Ok(stall.map_or(arrival, Arrival::Never))
            }
        }
    }

    /// V(t): a number of evaluations that is enough to complete `t` iterations. It is `None` past 10^1000, and where
    /// hmax is not shown not to fall up to t.
    pub fn evaluations(&self, t: impl Into<BigInt>) -> Result<Option<BigInt>> {
        let t = t.into();
        check_time(&t)?;
        self.applied.setting().hmax.require_no_run()?;
        if self.applied.hmax_fall(&t)?.is_some() {
            Ok(None)
        } else {
            cost::evaluations(&self.applied, &t, &last_time())
        }
    }

    /// The iterations that a budget of so many `evaluations` is sure to complete, which may be none. They stay within
    /// the iteration limit of a run with that budget.
    pub fn iterations_bought(&self, evaluations: impl Into<BigInt>) -> Result<BigInt> {
        let evaluations = evaluations.into();
        cost::check_evaluations(&evaluations)?;
        self.applied.setting().hmax.require_no_run()?;
        cost::iterations(&self.applied, &evaluations)
    }

    /// The closed form and the rates, if δ falls geometrically and hmax is a·t^p with 0 < p < 1. The formula
    /// rule, and a factor other than hmax, have none.
    pub fn rates(&self) -> Option<Rates> {
        rates(&self.applied, !self.rule.facts().needs_psi, |a, p| self.rule.depth_growth(&self.applied, a, p))
    }

    /// Why there are no [rates](Bounds::rates), where there are none.
    pub(crate) fn why_no_rates(&self) -> String {
        why_none(&self.applied, |a, p| self.rule.depth_growth(&self.applied, a, p))
    }

    /// Checks the model's hypotheses. What cannot be proved for all depths is checked to `depth`, at most 5000.
    pub fn audit(&self, depth: u32) -> Result<Vec<Check>> {
        audit::check_depth(depth)?;
        if let Some(known) = self.audits.borrow().get(&depth) {
            return Ok(known.clone());
        }
        let count = self.rule.count_of_rule(&self.applied.formulas, self.applied.setting())?;
        let mut checks = audit::checks(&self.applied, count.as_deref(), depth)?;
        checks.iter_mut().for_each(|check| check.needed &= !self.rule.is_enclosed(&self.applied));
        self.audits.borrow_mut().insert(depth, checks.clone());
        Ok(checks)
    }

    /// The best constants for each objective, looking as far as `depth`. Empty outside the test family.
    pub fn suggest(&self, depth: u32) -> Result<Vec<Suggestion>> {
        audit::check_depth(depth)?;
        let count = self.rule.count_of_rule(&self.applied.formulas, self.applied.setting())?;
        audit::suggestions(&self.applied, count.as_deref(), depth)
    }

    /// The audit that a claim at `depth` needs: that deep if an audit can be, and never less deep than the default.
    pub(crate) fn audit_for(&self, depth: &BigInt) -> Result<Vec<Check>> {
        let usual = self.audit(DEFAULT_DEPTH)?;
        let is_settled = HypothesisStatus::new(&usual, depth).are_settled();
        // A deeper audit can overflow the limits on numbers. The usual audit is then kept, and the claim counts as
        // assumed.
        Ok(if is_settled { usual } else { self.audit(audit_depth(depth).max(DEFAULT_DEPTH)).unwrap_or(usual) })
    }

    /// What is known of the hypotheses of a claim at `depth`. Of many depths, it is quickest to ask for the deepest first.
    pub(crate) fn hypothesis_status(&self, depth: &BigInt) -> Result<HypothesisStatus> {
        let shown = self
            .audits
            .borrow()
            .values()
            .map(|checks| HypothesisStatus::new(checks, depth))
            .find(HypothesisStatus::are_shown);
        let status =
            shown.map_or_else(|| self.audit_for(depth).map(|checks| HypothesisStatus::new(&checks, depth)), Ok)?;
        // A hypothesis that is undecided somewhere above the default depth may still hold down to this shallower claim.
        if status.are_settled() || audit_depth(depth) >= DEFAULT_DEPTH {
            return Ok(status);
        }
        Ok(HypothesisStatus::new(&self.audit(audit_depth(depth))?, depth))
    }

    /// How far the `limits` of these bounds can be relied on. The hypotheses are audited down to their depth.
    pub fn guarantee(&self, limits: &Limits) -> Result<Guarantee> {
        let is_at_risk = limits.loss.iter().any(|bound| self.applied.setting().may_round_away(bound));
        let status = self.hypothesis_status(&limits.depth)?.assuming(is_at_risk.then_some(Hypothesis::Exactness));
        let status = status.assuming(self.applied.setting().may_fail().then_some(Hypothesis::NoFailure));
        Ok(status.guarantee(self.rule.has_proof(&self.applied)))
    }

    /// [`Bounds::guarantee`] for `limits` that a run has been measured to meet. It need not assume that rounding is
    /// harmless, or that no evaluation fails.
    pub(crate) fn guarantee_as_kept(&self, limits: &Limits) -> Result<Guarantee> {
        Ok(self.hypothesis_status(&limits.depth)?.guarantee(self.rule.has_proof(&self.applied)))
    }

    /// What is at fault if a claim at `depth` fails on this run, which may be faithful to exact arithmetic or not.
    pub(crate) fn blame(&self, depth: &BigInt, trace: &Trace, is_faithful: bool) -> Result<Blame> {
        let authority = self.rule.authority(&self.applied, trace, audit_depth(depth).max(DEFAULT_DEPTH))?;
        Ok(self.hypothesis_status(depth)?.blame(authority, is_faithful))
    }

    /// Whether the ε claim is strict, as Theorem 2's is.
    pub(crate) fn is_strict(&self) -> bool {
        self.rule.facts().is_strict
    }

    /// Whether the bound on ε contains Ψ.
    pub(crate) fn needs_psi(&self) -> bool {
        self.rule.facts().needs_psi
    }

    /// See [`lemma1_end`].
    pub(crate) fn lemma1_end(&self, t: u64, hmax: u64, hint: &BigInt) -> Result<BigInt> {
        lemma1_end(&self.applied.cell_counts, t, hmax, hint)
    }

    /// N_depth: what the model takes for the count at this depth.
    pub(crate) fn cells_counted(&self, depth: u32) -> Result<Real> {
        self.applied.cell_counts.term(&depth.into())
    }

    /// R_0 to R_depth under the rule `sharp`, and nothing under any other.
    pub(crate) fn ranks(&self, depth: &BigInt) -> Result<Vec<BigInt>> {
        self.due_cells.ranks(depth).map_or_else(|| self.rule.ranks(&self.applied, depth.to_u64().unwrap_or(0)), Ok)
    }

    /// ω_j(depth) of each objective, for a proved rule.
    pub(crate) fn omega_at(&self, depth: &BigInt) -> Result<Vec<Real>> {
        each_at(&self.applied.omega, depth)
    }
}

fn non_negative(depth: BigInt) -> Result<BigInt> {
    if depth.is_negative() { Err(Error::new("a depth must not be negative")) } else { Ok(depth) }
}

fn audit_depth(depth: &BigInt) -> u32 {
    depth.to_u32().map_or(DEPTH_LIMIT, |depth| depth.min(DEPTH_LIMIT))
}
