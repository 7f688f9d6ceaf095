//! The four depth rules, and the loss and ε bounds at a depth.

use std::cell::{Cell, OnceCell};

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::clock::Clock;
use super::monotone::Rise;
use super::sequence::Sequence;
use super::series::{Series, Terms};
use super::{Factor, Model, Rule, Setting};
use crate::formula::{Formula, Slope};
use crate::number::{Fault, Real, rational};
use crate::{Error, Result};

/// The largest t is 10 to this power.
pub(crate) const T_DIGITS: usize = 1000;

pub(crate) fn check_time(t: &BigInt) -> Result<()> {
    if !t.is_positive() || t.bits() > 3000 && *t > rational::power_of_ten(T_DIGITS) {
        return Err(Error::limit(format!("t must be from 1 to the limit of 10^{T_DIGITS}")));
    }
    Ok(())
}

/// What a model claims once the depth ĥ is known.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Limits {
    /// The depth ĥ.
    pub depth: BigInt,
    /// δ_j(ĥ), which bounds the loss r_j.
    pub loss: Vec<Real>,
    /// The bound on ε; `None` when it needs a Ψ or a count that is not known.
    pub epsilon: Option<Real>,
}

/// What a model promises after some number of iterations.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Promise {
    /// The number of iterations.
    pub t: BigInt,
    /// ⌊hmax(t)⌋.
    pub hmax: BigInt,
    /// The depth and the bounds.
    pub limits: Limits,
}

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
    pub(super) model: Model,
    pub(super) series: Series,
    pub(super) omega: Vec<Sequence>,
    /// The factor of the stated rule or the depth of the formula rule, as a formula of t.
    pub(super) of_time: Option<Formula>,
    rise: OnceCell<Result<Rise>>,
    /// The bounds at the last t. The next t often has the same depth.
    latest: Cell<Option<Limits>>,
}

impl Bounds {
    /// Fails if a constant is out of range, δ is not positive, or the model needs more than the setting knows.
    pub fn new(model: &Model, setting: &Setting) -> Result<Self> {
        let named = |error: Error| error.context(format_args!("model {}", model.name));
        if let Some(reason) = setting.objection(model) {
            return Err(named(Error::new(reason)));
        }
        let of_time = match (&model.factor, &model.depth) {
            (Factor::Formula(formula), _) | (_, Some(formula)) => Some(formula.bind(&setting.sizes())?),
            _ if model.rule == Rule::Formula => {
                return Err(named(
                    Error::new("the rule `formula` needs a depth").remedy("add depth = \"…\", a formula of t"),
                ));
            }
            _ => None,
        };
        let objectives = || 0..setting.objectives;
        let constants = |j| {
            let (c, d) = (setting.constant(model, "C", &model.c, j)?, setting.constant(model, "d", &model.d, j)?);
            setting.constant(model, "s", &model.s, j)?;
            Ok(c.map(|c| (c, d.unwrap_or_else(|| 0.into()))))
        };
        let terms = match objectives().map(constants).collect::<Result<Option<_>>>()? {
            _ if model.rule == Rule::Coverage => Terms::Cells,
            Some(constants) => Terms::Power(constants),
            None => Terms::Exact,
        };
        let delta = objectives().map(|j| setting.delta(model, j)).collect::<Result<_>>()?;
        let omega =
            objectives().filter(|_| model.is_corrected()).map(|j| setting.omega(model, j)).collect::<Result<_>>()?;
        let series = Series::new(setting.clone(), delta, terms);
        Ok(Self { model: model.clone(), series, omega, of_time, rise: OnceCell::new(), latest: Cell::new(None) })
    }

    pub(super) fn setting(&self) -> &Setting {
        &self.series.setting
    }

    /// The bounds after `t` iterations, for 1 ≤ t ≤ 10^1000, in O(log t) steps.
    ///
    /// Fails for an hmax or a factor that depends on the run, and where the rule does not apply.
    pub fn at(&self, t: impl Into<BigInt>) -> Result<Promise> {
        let t = t.into();
        if let Some(reason) = self.objection(&t)? {
            return Err(Error::new(reason));
        }
        let clock = &self.setting().hmax;
        let hmax = clock.hmax(&t)?;
        let depth = self.depth(clock, &t, &hmax, None)?;
        let limits = match self.latest.take() {
            Some(latest) if latest.depth == depth => latest,
            _ => self.at_depth(depth)?,
        };
        self.latest.set(Some(limits.clone()));
        Ok(Promise { t, hmax, limits })
    }

    /// Why the rule promises nothing at `t` without a run, if it does not.
    pub(crate) fn objection(&self, t: &BigInt) -> Result<Option<String>> {
        check_time(t)?;
        self.setting().hmax.require_no_run()?;
        if matches!(self.model.factor, Factor::Recorded) {
            return Ok(Some("the factor is recorded during a run: use `mosoo validate`".to_owned()));
        } else if !self.model.is_corrected() {
            return Ok(None);
        }
        let rise = self.hmax_rise()?;
        Ok(rise.extent().filter(|extent| extent < t).map(|extent| match rise {
            Rise::FallsAfter(_) => format!("hmax decreases at t = {}", extent + 1u32),
            _ => format!("hmax could be shown not to decrease only up to t = {:.3}", Real::from(extent)),
        }))
    }

    pub(super) fn hmax_rise(&self) -> Result<Rise> {
        let hmax = &self.setting().hmax;
        let slope = |t: Slope| crate::formula::Unary::Floor.apply(hmax.0.evaluate(&[t])?);
        self.rise.get_or_init(|| Rise::of(1.0, 100_000, slope, |t| Ok(hmax.hmax(&t.into())?.into()))).clone()
    }

    /// The model's formula of t, which is not negative.
    pub(super) fn evaluate(&self, formula: &Formula, clock: &dyn Clock, t: &BigInt) -> Result<Real> {
        let failure = Cell::new(None);
        let hmax = |s: Real| {
            clock.hmax(&s.floor()?).map(Real::from).map_err(|error| {
                failure.set(Some(error));
                Fault::Undefined
            })
        };
        let blame = |error: Error| formula.blame(error.context(format_args!("at t = {:.6}", Real::from(t.clone()))));
        match formula.evaluate_with(&[t.clone().into()], &hmax).and_then(|value| Ok((value.sign()?, value))) {
            Ok((sign, value)) if sign.is_ge() => Ok(value),
            Ok(_) => Err(blame(Error::new("the value is negative").remedy("write max(0, …)"))),
            Err(fault) => Err(failure.take().unwrap_or_else(|| blame(fault.into()))),
        }
    }

    /// What multiplies the sum: F of the stated rule, or W of the corrected ones.
    pub(super) fn factor(&self, clock: &dyn Clock, t: &BigInt, hmax: &BigInt) -> Result<Real> {
        match (&self.of_time, &self.model.factor) {
            (Some(formula), _) => self.evaluate(formula, clock, t),
            (None, Factor::Hmax) if self.model.rule == Rule::Stated => Ok(hmax.clone().into()),
            _ => Ok(clock.longest_sweep(t, hmax).into()),
        }
    }

    /// ĥ(t). `hint`, such as the answer for t − 1, only shortens the search.
    pub(crate) fn depth(&self, clock: &dyn Clock, t: &BigInt, hmax: &BigInt, hint: Option<&BigInt>) -> Result<BigInt> {
        if let (Rule::Formula, Some(formula)) = (self.model.rule, &self.of_time) {
            return self.evaluate(formula, clock, t)?.floor().map_err(|fault| formula.blame(fault.into()));
        }
        let (factor, end) = (self.factor(clock, t, hmax)?, hmax + 1u32);
        if factor.sign()?.is_eq() {
            return Ok(end);
        }
        let share = Real::from(t.clone()).checked_div(&factor)?;
        let guess = hint.cloned().unwrap_or_else(|| self.series.guess(&share));
        self.series.least(&end, &guess, |depth, sum| {
            let order = sum.order(&share)?;
            if self.model.rule == Rule::Stated || order.is_gt() {
                return Ok(order.is_ge());
            }
            // hmax does not decrease, so τ(h) ≤ s says the same as hmax(s) ≥ h.
            let latest_start = t + 1u32 - (sum * &factor).ceil()?.max(BigInt::one());
            Ok(clock.hmax(&latest_start)? < *depth)
        })
    }

    /// One more than the depth to which Lemma 1 claims that each optimal cell is expanded: the least h that
    /// is above hmax or has hmax · Σ_{l ≤ h} N_l > t.
    pub(crate) fn lemma1_end(&self, t: u64, hmax: u64, hint: &BigInt) -> Result<BigInt> {
        self.series.least(&(hmax + 1).into(), hint, |_, sum| Ok((sum * Real::from(hmax)).order(&t.into())?.is_gt()))
    }

    /// N_depth: what the model takes for the most near-optimal cells that an objective has at this depth.
    pub(crate) fn cells_counted(&self, depth: u32) -> Result<Real> {
        self.series.term(&depth.into())
    }

    /// ω_j(depth) of each objective, for a corrected rule.
    pub(crate) fn omega_at(&self, depth: &BigInt) -> Result<Vec<Real>> {
        self.omega.iter().map(|omega| omega.at(depth)).collect()
    }

    /// Whether the ε claim is strict, as Theorem 2's is.
    pub(crate) fn is_strict(&self) -> bool {
        !self.model.is_corrected()
    }

    /// The bounds at the depth ĥ.
    ///
    /// | rule | bound on ε |
    /// |---|---|
    /// | stated, formula | Ψ + max_{k,l} (1 + 2 C_k δ_k(ĥ)^(−d_k)) δ_l(ĥ) |
    /// | proved | Ψ + max_j ω_j(ĥ) |
    /// | coverage | max_j ω_j(ĥ) |
    pub fn at_depth(&self, depth: impl Into<BigInt>) -> Result<Limits> {
        let (depth, setting) = (depth.into(), self.setting());
        if depth.is_negative() {
            return Err(Error::new("a depth must not be negative"));
        }
        let at =
            |sequences: &[Sequence]| sequences.iter().map(|sequence| sequence.at(&depth)).collect::<Result<Vec<_>>>();
        let loss = at(&self.series.delta)?;
        let can_count = !self.model.c.is_empty() || setting.family.is_some() || setting.derived.is_some();
        let epsilon = match (self.model.rule, &setting.psi) {
            (Rule::Coverage, _) => Real::largest(&at(&self.omega)?),
            (Rule::Proved, Some(psi)) => Real::largest(&at(&self.omega)?).map(|omega| psi + omega),
            (_, Some(psi)) if can_count => {
                let factor = Real::from(1) + Real::from(2) * self.series.term(&depth)?;
                Real::largest(&loss).map(|delta| psi + factor * delta)
            }
            _ => None,
        };
        Ok(Limits { depth, loss, epsilon })
    }
}
