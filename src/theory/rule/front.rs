//! The rule `front`, which front.md states.
//!
//! On a run the sweeps are counted. Without one, [`marks`] says by when there must be enough.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::definition::{Definition, RuleFacts};
use crate::Result;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Method, Trace};
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::Count;
use crate::theory::evidence::Authority;
use crate::theory::marks;
use crate::theory::model_formulas::ModelFormulas;
use crate::theory::promise::{Applies, Arrival, Promise, Working, short};
use crate::theory::rates::DepthGrowth;
use crate::theory::rivals::rivals;
use crate::theory::setting::Setting;

pub(super) struct Front;

/// The marks are placed in at most so many evenly spaced runs.
const RUNS: u32 = 32;

/// The depth that a sweep has cleared once it has visited all of the tree.
const EVERY_DEPTH: u64 = u64::MAX;

/// Counts the sweeps after the first by the greatest depth that each has *cleared*, which means gone past.
#[derive(Default)]
struct Sweeps {
    finished: std::collections::BTreeMap<u64, u64>,
    current: Option<u64>,
    /// How many of the finished ones have cleared the depth ĥ.
    ready: u64,
}

impl Sweeps {
    /// The finished sweeps that have cleared `depth`.
    fn finished_at(&self, depth: u64) -> u64 {
        self.finished.range(depth..).map(|(_, count)| count).sum()
    }

    /// How many rivals down to `depth` are certainly expanded: the root, one for each of the `finished` sweeps that
    /// went past that depth, and one if the current sweep has.
    fn used_up(&self, finished: u64, depth: u64) -> Real {
        (1 + finished + u64::from(self.current.is_some_and(|cleared| cleared >= depth))).into()
    }
}

/// T(depth), the iteration from which ĥ exceeds `depth`, unless it is past the `horizon`.
fn due(applied: &AppliedModel, depth: &BigInt, horizon: &BigInt) -> Result<Option<BigInt>> {
    applied.due(depth, horizon, || {
        let Some(first) = applied.first_allowing(depth, horizon)? else { return Ok(None) };
        let sum = applied.cell_counts.sum(depth)?;
        if sum.order(&horizon.clone().into())?.is_gt() {
            return Ok(None);
        }
        let further = sum.ceil()?.max(BigInt::one()) - 1u32;
        Ok(marks::further(applied, &first, &further, RUNS, horizon)?.map(|last| last + depth))
    })
}

impl Definition for Front {
    fn facts(&self) -> &'static RuleFacts {
        &RuleFacts {
            about: "the bound for the whole front, which needs no Ψ",
            note: Some("Under `front`, T(h) is the iteration by which S(h) sweeps must have cleared depth h."),
            methods: &[Method::MoSoo, Method::Soo],
            is_proved: true,
            is_strict: false,
            needs_psi: false,
            needs_count: true,
            needs_non_dominated: true,
            hmax_may_fall: true,
            targets_epsilon: true,
            exclusive_key: None,
        }
    }

    fn authority(&self, _: &AppliedModel, _: &Trace, _: u32) -> Result<Authority> {
        Ok(Authority::Proof)
    }

    fn count_of_rule(&self, _: &ModelFormulas, setting: &Setting) -> Result<Option<Box<dyn Count>>> {
        Ok(rivals(setting))
    }

    fn epsilon(&self, applied: &AppliedModel, depth: &BigInt, _: &[Real]) -> Result<Option<Real>> {
        applied.whole_front_epsilon(depth)
    }

    fn depths(&self, applied: &AppliedModel, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        let (cell_counts, mut steps, mut sweeps) =
            (&applied.cell_counts, Steps::<BigInt>::default(), Sweeps::default());
        let (mut depth, mut needed, mut tree_depth, mut is_first) = (0, cell_counts.sum(&BigInt::ZERO)?, 0, true);
        for (t, iteration) in (1..=trace.complete()).zip(&trace.iterations) {
            if iteration.place == 1 && t > 1 {
                is_first = false;
                // The sweep before went as far as this hmax allows, though SOO records only where it expands.
                if let Some(cleared) = sweeps.current.take().map(|cleared| cleared.max(iteration.hmax)) {
                    *sweeps.finished.entry(cleared).or_default() += 1;
                    sweeps.ready += u64::from(cleared >= depth);
                }
            }
            tree_depth = tree_depth.max(iteration.depth + u32::from(iteration.expanded > 0));
            let cleared = if tree_depth <= iteration.depth { EVERY_DEPTH } else { iteration.depth.into() };
            sweeps.current = (!is_first).then_some(cleared);
            let is_deeper = needed.order(&sweeps.used_up(sweeps.ready, depth))?.is_le();
            if is_deeper {
                let is_short = |h: &BigInt, sum: Real| {
                    let h = h.to_u64().unwrap_or(EVERY_DEPTH);
                    Ok(sum.order(&sweeps.used_up(sweeps.finished_at(h), h))?.is_gt())
                };
                depth =
                    cell_counts.least(&EVERY_DEPTH.into(), &depth.into(), is_short)?.to_u64().unwrap_or(EVERY_DEPTH);
                (needed, sweeps.ready) = (cell_counts.sum(&depth.into())?, sweeps.finished_at(depth));
            }
            if is_deeper || t == 1 {
                steps.push(t, depth.into());
            }
        }
        Ok(Ok(steps))
    }

    fn objection(&self, _: &AppliedModel, _: &BigInt) -> Result<Option<String>> {
        Ok(None)
    }

    fn depth(&self, applied: &AppliedModel, t: &BigInt, _: &BigInt) -> Result<BigInt> {
        marks::depth(applied, t.min(&applied.horizon()?), due)
    }

    fn arrival(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Arrival> {
        marks::arrival(applied, depth, due)
    }

    fn depth_growth(&self, _: &AppliedModel, _: &Real, p: &Real) -> Option<DepthGrowth> {
        // There are t^(1 − p) / ((1 − p) a) sweeps by t, and at p = 1/2 those before τ(ĥ) = (ĥ / a)² do not count.
        let balanced = |a: &Real, count: &Real| (a * Real::from(2)).checked_div(&(count * a * a + Real::from(2))).ok();
        Some(DepthGrowth {
            sweeps: Real::from(1).checked_div(&(Real::from(1) - p)).ok()?,
            ..DepthGrowth::new(balanced)
        })
    }

    fn working(&self, applied: &AppliedModel, Promise { t, hmax, limits }: &Promise) -> Result<Option<Working>> {
        let working = Working::new(&applied.cell_counts, (hmax + 1u32).into(), hmax, &limits.depth);
        if limits.depth.is_zero() {
            return Ok(Some(working));
        }
        let (parent, last) = (&limits.depth - BigInt::one(), applied.horizon()?.min(t.clone()));
        let (allowed_from, promised_from) = (applied.first_allowing(&parent, &last)?, due(applied, &parent, &last)?);
        Ok(Some(Working { allowed_from, promised_from, ..working }))
    }

    fn explain(&self, _: &Promise, working: Option<&Working>) -> String {
        let Some(working @ Working { sums: Some((before, at)), .. }) = working else { return String::new() };
        working.around(match working.allowed_from.clone().zip(working.promised_from.clone()) {
            Some((first, due)) => {
                let [first, due, before, at] = [&first.into(), &due.into(), before, at].map(short);
                format!(
                    "T(ĥ − 1) = {due} ≤ t, for S(ĥ − 1) = {before} sweeps from τ(ĥ − 1) = {first} on, and S(ĥ) = {at}"
                )
            }
            None => format!("the S(0) = {} sweeps are not sure to be done", short(at)),
        })
    }
}
