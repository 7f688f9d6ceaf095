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
        let Judgement { steps: limits, claims: [crate::job::Claim { verdict: loss, .. }, _], .. } =
            Judgement::of(model, &self.setting, measured)?;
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

    /// The left end, the centre and the right end of each cell at `depth`, for n = 1.
    pub fn cells(&self, depth: u32) -> impl Iterator<Item = [Real; 3]> {
        let count = self.algorithm.k.pow(depth);
        (0..count).map(move |index| [0, 1, 2].map(|half| Real::ratio(2 * index + half, 2 * count)))
    }

    /// The graph of f_1 for n = 1. The points crowd towards the optimum, where it bends most.
    pub fn graph(&self, digits: Digits) -> Result<Vec<PrintedPair>> {
        const SIDE: i32 = 30;
        let optimum = self.optimum(0);
        let point = |index: i32| {
            let reach = if index < 0 { -&optimum } else { Real::from(1) - &optimum };
            let x = &optimum + reach * Real::ratio(index * index, SIDE * SIDE);
            Ok(digits.pair(&x, &self.value(0, &x)?))
        };
        (-SIDE..=SIDE).map(point).collect()
    }
}

/// The corrected bound with δ(h) = ρ(h)^β and exact counts.
pub(super) fn proved_with(beta: &str) -> Result<Model> {
    Model::new("proved", Rule::Proved).with_beta(&[beta])?.with_delta(&["rho^beta"])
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
