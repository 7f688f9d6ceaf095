//! What every rule works from: a model's formulas, bound to one setting.

use std::cell::{Cell, OnceCell, RefCell, RefMut};
use std::collections::HashMap;

use num_bigint::BigInt;

use super::cell_counts::{CellCounts, CountSource, NearOptimality};
use super::clock::Clock;
use super::deadlines::Deadlines;
use super::model_formulas::{Factor, ModelFormulas};
use super::monotone::{NonDecreasing, least};
use super::promise::last_time;
use super::schedule::Schedule;
use super::sequence::{Sequence, each_at};
use super::setting::Setting;
use super::shape::Geometric;
use super::trade_off;
use crate::formula::{Algebra, Binary, Formula, Slope, Unary};
use crate::number::{Fault, Interval, Real};
use crate::{Error, Result};

/// The most strides of a proof that a formula of t does not fall.
const STRIDE_LIMIT: u32 = 100_000;

pub(super) struct AppliedModel {
    pub formulas: ModelFormulas,
    pub cell_counts: CellCounts,
    /// ω_j(h) of each objective, for the proved rules. It is empty for the paper's rules, which use δ in its place.
    pub omega: Vec<Sequence>,
    /// ρ(h), on the test family under its own ω.
    radius: Option<Sequence>,
    /// The model's factor or depth, as a formula of t.
    pub of_time: Option<Formula>,
    /// Whether δ has to bound the objective around its optimum only, and not everywhere.
    pub at_optimum: bool,
    /// A cache of [`AppliedModel::due`]: for each depth, the iteration from which ĥ exceeds it.
    due: RefCell<HashMap<BigInt, BigInt>>,
    schedule: OnceCell<RefCell<Schedule>>,
    deadlines: OnceCell<RefCell<Deadlines>>,
    rise: OnceCell<Result<NonDecreasing>>,
}

impl AppliedModel {
    /// `terms` chooses the counts, and is given the model's C and d if it has them.
    pub fn new(
        formulas: &ModelFormulas,
        setting: &Setting,
        at_optimum: bool,
        terms: impl FnOnce(Option<Vec<NearOptimality>>) -> Result<CountSource>,
    ) -> Result<Self> {
        let of_time = match (&formulas.factor, &formulas.depth) {
            (Factor::Formula(formula), _) | (_, Some(formula)) => Some(formula.bind(&setting.sizes())?),
            _ => None,
        };
        let objectives = || 0..setting.objectives;
        let constants = |j| {
            let (c, d) =
                (setting.constant(formulas, "C", &formulas.c, j)?, setting.constant(formulas, "d", &formulas.d, j)?);
            setting.constant(formulas, "s", &formulas.s, j)?;
            Ok(c.map(|constant| NearOptimality { constant, dimension: d.unwrap_or_else(|| 0.into()) }))
        };
        let terms = terms(objectives().map(constants).collect::<Result<Option<_>>>()?)?;
        let delta = objectives().map(|j| setting.delta(formulas, at_optimum, j)).collect::<Result<_>>()?;
        let omega = objectives().filter(|_| at_optimum).map(|j| setting.omega(formulas, j)).collect::<Result<_>>()?;
        let has_known_omega = at_optimum && setting.family.is_some() && formulas.omega.is_empty();
        let radius = has_known_omega.then(|| setting.sequence_from(formulas, "radius", "rho", 0)).transpose()?;
        let (cell_counts, due, rise) =
            (CellCounts::new(setting.clone(), delta, terms), RefCell::default(), OnceCell::new());
        Ok(Self {
            formulas: formulas.clone(),
            cell_counts,
            omega,
            radius,
            of_time,
            at_optimum,
            due,
            schedule: OnceCell::new(),
            deadlines: OnceCell::new(),
            rise,
        })
    }

    pub fn setting(&self) -> &Setting {
        &self.cell_counts.setting
    }

    /// δ_j(h) of each objective.
    pub fn delta(&self) -> &[Sequence] {
        &self.cell_counts.delta
    }

    /// max_j ω_j(depth).
    pub fn largest_omega(&self, depth: &BigInt) -> Result<Option<Real>> {
        Ok(Real::largest(&each_at(&self.omega, depth)?))
    }

    /// The bound on ε once the whole front is followed down to `depth`. It is max_j ω_j(depth), or less on the test family.
    pub fn whole_front_epsilon(&self, depth: &BigInt) -> Result<Option<Real>> {
        let traded = match (&self.setting().family, &self.radius) {
            (Some(family), Some(radius)) => trade_off::epsilon(family, &radius.at(depth)?)?,
            _ => None,
        };
        Ok(self.largest_omega(depth)?.map(|omega| traded.map_or(omega.clone(), |traded| omega.min(&traded))))
    }

    /// The sequences ρ^α_j, if [`AppliedModel::whole_front_epsilon`] is the largest of them because all optima are equal.
    pub fn one_optimum_losses(&self) -> Option<Vec<Sequence>> {
        let family =
            self.setting().family.as_ref().filter(|family| self.radius.is_some() && family.has_one_optimum())?;
        let loss = |j| self.setting().sequence_from(&self.formulas, "delta", "rho^alpha", j).ok();
        (0..family.objectives()).map(loss).collect()
    }

    /// The exponent of the semi-metric ℓ_j on the test family. It is β_j, or α_j if smoothness is needed only at the
    /// optimum.
    pub fn exponent(&self, j: usize) -> Result<Option<Real>> {
        match self.setting().alpha(j) {
            Some(_) if !self.at_optimum => self.setting().beta(&self.formulas, j),
            alpha => Ok(alpha),
        }
    }

    /// ⌊hmax(t)⌋, with no run.
    pub fn hmax(&self, t: &BigInt) -> Result<BigInt> {
        self.setting().hmax.hmax(t)
    }

    /// How far hmax is proved not to fall.
    pub fn hmax_rise(&self) -> Result<NonDecreasing> {
        let slope = |t: Slope| Unary::Floor.apply(self.setting().hmax.0.evaluate(&[t])?);
        self.rise
            .get_or_init(|| NonDecreasing::of(1.0, STRIDE_LIMIT, slope, |t| Ok(self.hmax(&t.into())?.into())))
            .clone()
    }

    /// The last iteration up to which hmax is proved not to fall. A promise made by then stands, as ε never rises.
    pub fn horizon(&self) -> Result<BigInt> {
        Ok(self.hmax_rise()?.extent().unwrap_or_else(last_time))
    }

    /// The depths that the search visits, if they are the same on every problem.
    pub fn schedule(&self) -> Result<Option<RefMut<'_, Schedule>>> {
        if !Schedule::applies_to(self.setting()) {
            return Ok(None);
        }
        let horizon = self.horizon()?;
        Ok(Some(self.schedule.get_or_init(|| Schedule::new(self.setting().hmax.clone(), &horizon).into()).borrow_mut()))
    }

    /// By when the walk leaves each depth, whichever depths the search visits.
    pub fn deadlines(&self) -> Result<RefMut<'_, Deadlines>> {
        let horizon = self.horizon()?;
        Ok(self.deadlines.get_or_init(|| Deadlines::new(self.setting().hmax.clone(), &horizon).into()).borrow_mut())
    }

    /// The iteration from which ĥ exceeds `depth`, unless it is past the `horizon`. `find` works it out, and the answer
    /// is cached.
    pub fn due(
        &self,
        depth: &BigInt,
        horizon: &BigInt,
        find: impl FnOnce() -> Result<Option<BigInt>>,
    ) -> Result<Option<BigInt>> {
        let known = self.due.borrow().get(depth).cloned();
        let due = known.map_or_else(find, |known| Ok(Some(known)))?.filter(|due| due <= horizon);
        self.due.borrow_mut().extend(due.clone().map(|due| (depth.clone(), due)));
        Ok(due)
    }

    /// Why hmax cannot be taken not to fall up to `t`, if it cannot.
    pub fn hmax_fall(&self, t: &BigInt) -> Result<Option<String>> {
        let rise = self.hmax_rise()?;
        Ok(rise.extent().filter(|extent| extent < t).map(|extent| match rise {
            NonDecreasing::FallsAfter(_) => format!("hmax decreases at t = {}", extent + 1u32),
            _ => format!("hmax could be shown not to decrease only up to t = {:.3}", Real::from(extent)),
        }))
    }

    /// Why the search may not get to iteration `t`, if it may not.
    pub fn stall(&self, t: &BigInt) -> Result<Option<String>> {
        let method = self.setting().algorithm.method();
        let Some(stall) = method.stall() else { return Ok(None) };
        if let Some(fall) = self.hmax_fall(t)? {
            return Ok(Some(fall));
        }
        let last = stall(t, self.setting().partition.children, &|t| self.hmax(t))?;
        Ok(last.map(|last| format!("{} has nothing left to expand after t = {last}", method.title())))
    }

    /// τ(depth), the first iteration with hmax ≥ `depth`, unless it is after `last`. hmax must not decrease up to
    /// `last`.
    pub fn first_allowing(&self, depth: &BigInt, last: &BigInt) -> Result<Option<BigInt>> {
        let inverse = Geometric::power_law(&self.setting().hmax.0).and_then(|(a, p)| {
            Real::from(depth.clone()).checked_div(&a).ok()?.pow(&Real::from(1).checked_div(&p).ok()?).ok()?.floor().ok()
        });
        let guess = inverse.or_else(|| self.estimate_first_allowing(depth, last)).unwrap_or_default();
        let before = least(last, &guess, |before| Ok(self.hmax(&(before + 1u32))? >= *depth))?;
        Ok((before < *last).then(|| before + 1u32))
    }

    /// A first guess at τ(depth), by the secant method. For a huge depth, bisection alone would evaluate hmax thousands
    /// of times, each to thousands of bits.
    fn estimate_first_allowing(&self, depth: &BigInt, last: &BigInt) -> Option<BigInt> {
        let power = |bits: &BigInt| (BigInt::from(1) << u64::try_from(bits).unwrap_or(0)).min(last.clone());
        let bits = least(&last.bits().into(), &BigInt::ZERO, |bits| Ok(self.hmax(&power(bits))? >= *depth)).ok()?;
        if bits < 64.into() || self.hmax(last).ok()? < *depth {
            return Some(power(&bits));
        }
        let miss =
            |t: &BigInt| Ok(self.setting().hmax.0.evaluate(&[Real::from(t.clone())])? - Real::from(depth.clone()));
        let (mut older, mut newer) = (power(&(&bits - 1)), power(&bits));
        for _ in 0..30 {
            let step =
                || (miss(&newer)? * Real::from(&newer - &older)).checked_div(&(miss(&newer)? - miss(&older)?))?.floor();
            match step().map(|step| &newer - step) {
                Ok(next) if next != newer && next > BigInt::ZERO && next <= *last => {
                    older = std::mem::replace(&mut newer, next)
                }
                _ => break,
            }
        }
        Some(newer)
    }

    /// The value of the model's factor or depth `formula` at `t`. A negative value is an error.
    pub fn evaluate(&self, formula: &Formula, clock: &dyn Clock, t: &BigInt) -> Result<Real> {
        let failure = Cell::new(None);
        let hmax = |s: Real| {
            clock.hmax(&s.floor()?).map(Real::from).map_err(|error| {
                failure.set(Some(error));
                Fault::Undefined
            })
        };
        let locate = |error: Error| formula.locate(error.context(format_args!("at t = {:.6}", Real::from(t.clone()))));
        match formula.evaluate_with(&[t.clone().into()], &hmax).and_then(|value| Ok((value.sign()?, value))) {
            Ok((sign, value)) if sign.is_ge() => Ok(value),
            Ok(_) => Err(locate(Error::new("the value is negative").remedy("write max(0, …)"))),
            Err(fault) => Err(failure.take().unwrap_or_else(|| locate(fault.into()))),
        }
    }

    /// The interval derivative of the model's `formula` of t.
    pub fn slope_of(&self, formula: &Formula, t: Slope) -> Result<Slope, Fault> {
        let hmax = |s: Slope| {
            let s = Slope::binary(Binary::Max, Unary::Floor.apply(s)?, Slope::fixed(Interval::ONE))?;
            Unary::Floor.apply(self.setting().hmax.0.evaluate(&[s])?)
        };
        formula.evaluate_with(&[t], &hmax)
    }

    /// How far the model's `formula` of t is proved not to fall.
    pub fn rise_of(&self, formula: &Formula) -> Result<NonDecreasing> {
        let exact = |t: u64| self.evaluate(formula, &self.setting().hmax, &t.into());
        NonDecreasing::of(1.0, STRIDE_LIMIT, |t| self.slope_of(formula, t), exact)
    }
}
