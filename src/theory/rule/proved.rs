//! The rule `proved`, which proved.md states.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::definition::{Definition, RuleFacts};
use crate::Result;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Method, Trace};
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::Count;
use crate::theory::clock::{Clock, Recorded};
use crate::theory::evidence::Authority;
use crate::theory::lapse;
use crate::theory::model_formulas::ModelFormulas;
use crate::theory::promise::{Applies, Arrival, Promise, Working, short};
use crate::theory::rates::DepthGrowth;
use crate::theory::setting::Setting;

pub(super) struct Proved;

/// ĥ(t). A `hint` only shortens the search.
fn depth_at(
    applied: &AppliedModel,
    clock: &dyn Clock,
    t: &BigInt,
    hmax: &BigInt,
    hint: Option<&BigInt>,
) -> Result<BigInt> {
    let least_length = if hmax.is_zero() { 1 } else { applied.setting().algorithm.method().least_sweep_length() };
    let sweep_length = Real::from(clock.longest_sweep(t, hmax).max(least_length.into()));
    let share = Real::from(t.clone()).checked_div(&sweep_length)?;
    let guess = hint.cloned().unwrap_or_else(|| applied.cell_counts.guess(&share));
    applied.cell_counts.least(&(hmax + 1u32), &guess, |depth, sum| {
        if sum.order(&share)?.is_gt() {
            return Ok(true);
        }
        // hmax does not decrease, so τ(h) ≤ s says the same as hmax(s) ≥ h.
        let latest_start = t + 1u32 - (sum * &sweep_length).ceil()?.max(BigInt::one());
        Ok(clock.hmax(&latest_start)? < *depth)
    })
}

impl Definition for Proved {
    fn facts(&self) -> &'static RuleFacts {
        &RuleFacts {
            about: "the corrected bound, which stops at Ψ",
            note: None,
            methods: &[Method::MoSoo, Method::Soo],
            is_proved: true,
            is_strict: false,
            needs_psi: true,
            needs_count: true,
            needs_non_dominated: false,
            hmax_may_fall: false,
            targets_epsilon: false,
            exclusive_key: None,
        }
    }

    fn depth_can_fall(&self) -> bool {
        true
    }

    fn authority(&self, _: &AppliedModel, _: &Trace, _: u32) -> Result<Authority> {
        Ok(Authority::Proof)
    }

    fn count_of_rule(&self, _: &ModelFormulas, _: &Setting) -> Result<Option<Box<dyn Count>>> {
        Ok(None)
    }

    fn epsilon(&self, applied: &AppliedModel, depth: &BigInt, _: &[Real]) -> Result<Option<Real>> {
        let Some(psi) = &applied.setting().psi else { return Ok(None) };
        Ok(applied.largest_omega(depth)?.map(|omega| psi + omega))
    }

    fn depths(&self, applied: &AppliedModel, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        let clock = Recorded(&trace.iterations);
        match clock.first_fall() {
            Some(t) => Ok(Err(format!("hmax decreases at t = {t}"))),
            None => clock.depths(|t, hmax, hint| depth_at(applied, &clock, t, hmax, Some(hint))).map(Ok),
        }
    }

    fn objection(&self, applied: &AppliedModel, t: &BigInt) -> Result<Option<String>> {
        applied.hmax_fall(t)
    }

    fn depth(&self, applied: &AppliedModel, t: &BigInt, hmax: &BigInt) -> Result<BigInt> {
        depth_at(applied, &applied.setting().hmax, t, hmax, None)
    }

    fn arrival(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Arrival> {
        let sweep_length = |t: &BigInt| Ok((applied.hmax(t)? + 1u32).into());
        lapse::arrival(applied, depth, sweep_length, |cost, allowed| {
            Ok(cost.ceil()?.max(BigInt::one()) + allowed - 1u32)
        })
    }

    fn depth_growth(&self, _: &AppliedModel, _: &Real, _: &Real) -> Option<DepthGrowth> {
        // At p = 1/2, ĥ ~ x√t where (x / a)² + a·N·x = 1. The first term is the share of t spent until hmax allows that
        // depth, and the second is the share spent on N sweeps for each depth.
        let balanced = |a: &Real, count: &Real| {
            let root = (count * count * a.pow(&4.into()).ok()? + Real::from(4)).sqrt().ok()?;
            Some((root - count * a * a) * a * Real::ratio(1, 2))
        };
        Some(DepthGrowth::new(balanced))
    }

    fn working(&self, applied: &AppliedModel, Promise { t, hmax, limits }: &Promise) -> Result<Option<Working>> {
        let allowed_from =
            if limits.depth.is_zero() { None } else { applied.first_allowing(&(&limits.depth - 1u32), t)? };
        Ok(Some(Working {
            allowed_from,
            ..Working::new(&applied.cell_counts, (hmax + 1u32).into(), hmax, &limits.depth)
        }))
    }

    fn explain(&self, _: &Promise, working: Option<&Working>) -> String {
        let Some(working @ Working { sums: Some((before, at)), .. }) = working else { return String::new() };
        let [factor, before, at] = [&working.factor, before, at].map(short);
        working.around(match &working.allowed_from {
            Some(first) => {
                let wait = short(&(first - 1u32).into());
                format!("τ(ĥ − 1) − 1 + W·S(ĥ − 1) = {wait} + {factor}·{before} ≤ t, and S(ĥ) = {at}")
            }
            None => format!("W·S(0) = {factor}·{at} > t"),
        })
    }
}
