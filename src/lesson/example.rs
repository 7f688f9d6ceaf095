//! A problem of the test family under one algorithm, with everything that a step may ask of it.

use std::sync::Arc;

use num_traits::ToPrimitive;

use super::printed::{Digits, PrintedPair};
use crate::input::Instance;
use crate::job::driver::{State, drive};
use crate::job::{Judgement, Measured, Options, Verdict};
use crate::measure::Steps;
use crate::number::{Real, rational};
use crate::problem::{Family, Problem};
use crate::search::Algorithm;
use crate::theory::{Bounds, Limits, Model, Rule, Setting};
use crate::{Error, Result};

pub(super) struct Example {
    pub family: Family,
    pub algorithm: Algorithm,
    pub setting: Setting,
}

/// A model along a run.
pub(super) struct JudgedModel {
    /// The deepest promise so far. No measure ever rises, so a promise stands once it is made.
    pub limits: Steps<Arc<Limits>>,
    pub loss: Verdict,
}

impl Example {
    /// Each objective is given by its optimum, which is the same in all `n` coordinates, and its α.
    pub fn new(n: usize, objectives: &[(&str, &str)], algorithm: Algorithm) -> Result<Self> {
        let optima = objectives.iter().map(|(optimum, _)| Ok(vec![rational::parse(optimum)?; n]));
        let alpha = objectives.iter().map(|(_, alpha)| rational::parse(alpha));
        let family = Family::new(optima.collect::<Result<_>>()?, alpha.collect::<Result<_>>()?)?;
        Ok(Self { setting: Setting::of_family(&algorithm, &family)?, family, algorithm })
    }

    pub fn measure(&self) -> Result<Measured> {
        let instance = Instance::of_family("lesson", self.family.clone())?;
        Measured::of(&instance, &self.algorithm, &Options::default().meter(self.algorithm.budget))
    }

    pub fn judge(&self, model: &Model, measured: &Measured) -> Result<JudgedModel> {
        let Judgement { steps, claims: [crate::job::Claim { verdict: loss, .. }, _], .. } =
            Judgement::of(model, &self.setting, measured)?;
        let mut limits = Steps::<Arc<Limits>>::default();
        for (t, step) in steps.changes() {
            if limits.last().is_none_or(|deepest| step.depth > deepest.depth) {
                limits.push(*t, Arc::clone(step));
            }
        }
        Ok(JudgedModel { limits, loss })
    }

    pub fn bounds(&self, model: &Model) -> Result<Bounds> {
        Bounds::new(model, &self.setting)
    }

    /// Runs the search, and shows it to `observe` after the root and after each iteration.
    pub fn replay(&self, mut observe: impl FnMut(&State) -> Result<()>) -> Result<()> {
        let (problem, options) = (Problem::Family(self.family.clone()), Options::default());
        drive(&problem, &self.algorithm, &options.meter(1), |state| observe(state).map(|()| None)).map(drop)
    }

    /// f_j at the point whose coordinates are all `x`.
    pub fn value(&self, j: usize, x: &Real) -> Result<Real> {
        Ok((x - self.optimum(j)).abs().pow(&self.family.alpha()[j].clone().into())?)
    }

    /// Both objectives at that point.
    pub fn values(&self, x: &Real, digits: Digits) -> Result<PrintedPair> {
        Ok(digits.pair(&self.value(0, x)?, &self.value(1, x)?))
    }

    pub fn optimum(&self, j: usize) -> Real {
        self.family.optima()[j][0].clone().into()
    }

    /// The graph of f_1 for n = 1.
    pub fn graph(&self, digits: Digits) -> Result<Vec<PrintedPair>> {
        graph(&self.optimum(0), 30, |x| self.value(0, x), digits)
    }
}

/// The left end, the centre and the right end of each cell of [0, 1] at `depth`, for K = 3.
pub(super) fn cells(depth: u32) -> impl ExactSizeIterator<Item = [Real; 3]> {
    let count = 3u32.pow(depth);
    (0..count).map(move |index| [0, 1, 2].map(|half| Real::ratio(2 * index + half, 2 * count)))
}

/// The graph of `f` on [0, 1], in so many pieces on each `side` of the optimum. They crowd towards it, where f bends most.
pub(super) fn graph(
    optimum: &Real,
    side: i32,
    f: impl Fn(&Real) -> Result<Real>,
    digits: Digits,
) -> Result<Vec<PrintedPair>> {
    let point = |index: i32| {
        let reach = if index < 0 { -optimum } else { Real::from(1) - optimum };
        let x = optimum + reach * Real::ratio(index * index, side * side);
        Ok(digits.pair(&x, &f(&x)?))
    };
    (-side..=side).map(point).collect()
}

/// The places of the centres whose value is at most `level`.
pub(super) fn within(centres: &[PrintedPair], level: &Real) -> Result<Vec<usize>> {
    let mut places = Vec::new();
    for (place, [_, f]) in centres.iter().enumerate() {
        if f.value.order(level)?.is_le() {
            places.push(place);
        }
    }
    Ok(places)
}

/// The `rule` with δ(h) = ρ(h)^β and exact counts.
pub(super) fn model_with(rule: Rule, beta: &str) -> Result<Model> {
    Model::new("lesson", rule).with_beta(&[beta])?.with_delta(&["rho^beta"])
}

/// δ_1(h).
pub(super) fn delta(bounds: &Bounds, depth: u32) -> Result<Real> {
    Ok(bounds.at_depth(depth)?.loss.swap_remove(0))
}

pub(super) fn epsilon_bound(limits: &Limits) -> Result<&Real> {
    limits.epsilon.as_ref().ok_or_else(|| Error::new("the model has no bound on ε"))
}

/// N_h, the cells that the model counts at this depth.
pub(super) fn count(bounds: &Bounds, depth: u32) -> Result<u64> {
    whole(&bounds.cells_counted(depth)?.floor()?)
}

pub(super) fn whole(number: &num_bigint::BigInt) -> Result<u64> {
    number.to_u64().ok_or_else(|| Error::new(format!("{number} is too large for the lesson")))
}

/// The value of a step function after iteration `t`.
pub(super) fn after<T>(steps: &Steps<T>, t: u64) -> Result<&T> {
    steps.at(t).ok_or_else(|| Error::new(format!("the lesson's run has no value at t = {t}")))
}
