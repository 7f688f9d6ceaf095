//! The rule `sharp`, which sharp.md states.
//!
//! The terms of the sums are N_l = R_l + 1. On formulas, the cells that are due tighten the bounds of this walk.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::definition::{Definition, RuleFacts};
use crate::Result;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Method, Trace};
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::{Count, CountSource, NearOptimality};
use crate::theory::evidence::Authority;
use crate::theory::marks;
use crate::theory::model_formulas::ModelFormulas;
use crate::theory::promise::{Applies, Arrival, Promise, Working, short};
use crate::theory::ranks::ranks;
use crate::theory::rates::DepthGrowth;
use crate::theory::setting::Setting;
use crate::theory::walk::Walk;

pub(super) struct Sharp;

/// Past the departures that are listed, [`by_marks`] splits the depths into at most so many groups. Past depth
/// 2^64 it takes them as one.
const GROUPS: u32 = 16;

/// The marks of one group are placed in at most so many evenly spaced runs.
const RUNS: u32 = 8;

/// R_depth. No rank exceeds the number of other centres down to its depth, whatever a model allows.
fn rank(applied: &AppliedModel, depth: u64) -> Result<BigInt> {
    let count = applied.cell_counts.term(&depth.into())?;
    // A count that is too near a whole number to be rounded down is taken to reach it.
    let count = count.floor().or_else(|_| (count + Real::ratio(1, 2)).floor())?;
    let cells = u32::try_from(depth)
        .ok()
        .filter(|_| depth < count.bits())
        .map(|depth| applied.setting().partition.centres_down_to(depth));
    Ok(cells.into_iter().fold(count, BigInt::min).max(BigInt::one()) - 1u32)
}

/// The visits that the walk waits at `depth`: its rank, or more than any run makes.
fn wait(applied: &AppliedModel, depth: u64) -> Result<u64> {
    Ok(rank(applied, depth)?.to_u64().unwrap_or(u64::MAX))
}

/// The iteration at which the walk leaves `depth` on the schedule, or with no schedule its deadline, if that is listed.
fn departure(applied: &AppliedModel, depth: &BigInt) -> Result<Option<BigInt>> {
    let wait = |depth| wait(applied, depth);
    let departure = match applied.schedule()? {
        Some(mut schedule) => schedule.departure(depth, wait)?,
        None => applied.deadlines()?.departure(depth, wait)?,
    };
    Ok(departure.map(BigInt::from))
}

/// An iteration by which the walk has left `depth`, under either start, unless it is past the `horizon`.
///
/// Once the walk has reached a group of depths and hmax allows all of them, it waits there for as many sweeps as their
/// ranks add up to. [`marks`] gives an iteration by which that many sweeps must have passed.
fn by_marks(applied: &AppliedModel, depth: &BigInt, horizon: &BigInt) -> Result<Option<BigInt>> {
    let is_huge = depth.bits() > 64;
    let size = (depth + 1u32).div_ceil(&if is_huge { 1 } else { GROUPS }.into());
    let (mut mark, mut passed, mut waited) = (BigInt::one(), BigInt::zero(), BigInt::zero());
    while passed <= *depth {
        passed = (passed + &size).min(depth + 1u32);
        let deepest = &passed - 1u32;
        let Some(allowed) = applied.first_allowing(&deepest, horizon)? else { return Ok(None) };
        let waits = applied.cell_counts.sum(&deepest)? - Real::from(passed.clone());
        if waits.compare(&horizon.clone().into()).is_none_or(|order| order.is_gt()) {
            return Ok(None);
        }
        // A sum of C δ^(−d) may be fractional. The ranks are whole, so it can be rounded down. The small addend keeps
        // the floor decidable when an irrational expression equals a whole number.
        let waits = (waits + Real::ratio(1, 1_000_003)).floor()?.max(waited.clone());
        let Some(last) = marks::further(applied, &mark.max(allowed), &(&waits - waited), RUNS, horizon)? else {
            return Ok(None);
        };
        (mark, waited) = (last, waits);
    }
    Ok(Some(mark + depth))
}

/// The iteration from which ĥ exceeds `depth`, unless it is past the `horizon`.
fn due(applied: &AppliedModel, depth: &BigInt, horizon: &BigInt) -> Result<Option<BigInt>> {
    applied.due(depth, horizon, || {
        departure(applied, depth)?.map_or_else(|| by_marks(applied, depth, horizon), |t| Ok(Some(t)))
    })
}

impl Definition for Sharp {
    fn facts(&self) -> &'static RuleFacts {
        &RuleFacts {
            about: "the sharp bound, in which a cell waits only for those that beat it",
            note: Some(
                "Under `sharp`, the rank of a cell is the number of other centres, at its depth or above, that are no worse in any objective.\n\
                 On formulas each cell waits its own rank, which gives tighter bounds, unless the model gives δ, ω or C.",
            ),
            methods: &[Method::MoSoo],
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
        Ok(ranks(setting))
    }

    /// A rank is a whole number, so a constant count is rounded down.
    fn terms(
        &self,
        _: &ModelFormulas,
        setting: &Setting,
        constants: Option<Vec<NearOptimality>>,
    ) -> Result<CountSource> {
        let whole = |claim: NearOptimality| match claim.constant.floor() {
            Ok(whole) if claim.dimension.is_zero() && !whole.is_zero() => {
                NearOptimality { constant: whole.into(), ..claim }
            }
            _ => claim,
        };
        Ok(match constants {
            Some(constants) => CountSource::Power(constants.into_iter().map(whole).collect()),
            None => ranks(setting).map_or(CountSource::Exact, CountSource::OfRule),
        })
    }

    fn is_enclosed(&self, applied: &AppliedModel) -> bool {
        let ModelFormulas { delta, omega, c, .. } = &applied.formulas;
        applied.setting().derived.is_some() && delta.is_empty() && omega.is_empty() && c.is_empty()
    }

    fn epsilon(&self, applied: &AppliedModel, depth: &BigInt, _: &[Real]) -> Result<Option<Real>> {
        applied.whole_front_epsilon(depth)
    }

    fn depths(&self, applied: &AppliedModel, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        Ok(Ok(Walk::along(trace, |depth| wait(applied, depth))?.map(|&depth| depth.into())))
    }

    fn ranks(&self, applied: &AppliedModel, depth: u64) -> Result<Vec<BigInt>> {
        (0..=depth).map(|depth| rank(applied, depth)).collect()
    }

    fn objection(&self, _: &AppliedModel, _: &BigInt) -> Result<Option<String>> {
        Ok(None)
    }

    fn depth(&self, applied: &AppliedModel, t: &BigInt, _: &BigInt) -> Result<BigInt> {
        let (horizon, mut depth) = (applied.horizon()?, BigInt::zero());
        let t = t.min(&horizon);
        if t.bits() > 25 {
            return marks::depth(applied, t, due);
        }
        // A depth at a time, since ranks that are not needed can take long to work out.
        loop {
            match departure(applied, &depth)? {
                Some(departure) if departure > *t => return Ok(depth),
                Some(_) => depth += 1u32,
                None => return Ok(marks::depth(applied, t, due)?.max(depth)),
            }
        }
    }

    fn arrival(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Arrival> {
        marks::arrival(applied, depth, due)
    }

    fn depth_growth(&self, _: &AppliedModel, _: &Real, p: &Real) -> Option<DepthGrowth> {
        // There are t^(1 − p) / ((1 − p) a) sweeps by t. At p = 1/2 hmax rises by one in every 2 / a² of them.
        let balanced = |a: &Real, rank: &Real| Some(Real::from(2).checked_div(&(a * rank)).ok()?.min(a));
        let sweeps = Real::from(1).checked_div(&(Real::from(1) - p)).ok()?;
        Some(DepthGrowth {
            sweeps,
            counts_ranks: true,
            keeps_up_at_one_half: Some("a² times the mean rank is less than 2"),
            ..DepthGrowth::new(balanced)
        })
    }

    fn working(&self, applied: &AppliedModel, Promise { t, hmax, limits }: &Promise) -> Result<Option<Working>> {
        let working = Working::new(&applied.cell_counts, (hmax + 1u32).into(), hmax, &limits.depth);
        if limits.depth.is_zero() {
            return Ok(Some(working));
        }
        let (parent, last) = (&limits.depth - 1u32, applied.horizon()?.min(t.clone()));
        let is_exact = match applied.schedule()? {
            Some(mut schedule) => schedule.visits(t)?.is_some(),
            None => false,
        };
        Ok(Some(Working {
            allowed_from: applied.first_allowing(&parent, &last)?,
            promised_from: due(applied, &parent, &last)?,
            walk_shortened: !is_exact,
            ..working
        }))
    }

    fn explain(&self, promise: &Promise, working: Option<&Working>) -> String {
        if let Some(words) = working.and_then(|working| working.by_due_cells.clone()) {
            return words;
        }
        let Some(working @ Working { sums: Some((before, at)), .. }) = working else { return String::new() };
        let depth = Real::from(promise.limits.depth.clone());
        let [so_far, next, depth] = [&(before - &depth), &(at - before - Real::from(1)), &depth].map(short);
        let from = working.promised_from.clone().map_or(String::new(), |t| format!(" from t = {}", short(&t.into())));
        let caveat = if working.walk_shortened { "; the exact walk is not taken here, and may be deeper" } else { "" };
        working.around(format!(
            "depth {depth} is guaranteed{from}; the ranks above it add up to at most {so_far}, and its own is at most {next}{caveat}"
        ))
    }
}
