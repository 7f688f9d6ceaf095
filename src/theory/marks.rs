//! By when enough sweeps have cleared a depth, with no run and an hmax that does not decrease.
//!
//! Call the iterations s_1 < … < s_S *marks* if hmax(s_1) ≥ h and s_(i+1) − s_i > hmax(s_(i+1)). A sweep has lasted at
//! most hmax + 1 iterations, so no two marks lie in the same sweep, and each of those S sweeps has gone past depth h by
//! T(h) = s_S + h. Any choice of marks gives a true bound (`counting_lemma` in proofs/). A few marks are placed one by
//! one, as early as possible. Many are spaced evenly or along a power of t, which is quicker and a little later.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::applied_model::AppliedModel;
use super::promise::{Arrival, last_time};
use super::shape::Geometric;
use crate::Result;
use crate::number::{Fault, Real};

/// The iteration from which a rule's ĥ exceeds a depth, unless it is past a horizon up to which hmax does not decrease.
pub(super) type Due = fn(&AppliedModel, &BigInt, &BigInt) -> Result<Option<BigInt>>;

/// The last of `count` further marks at equal steps from `mark`, unless it is past `horizon`.
///
/// The step must exceed hmax at the last mark, which itself depends on the step. So the step is raised until it does:
/// to the least value for one mark, and with a thousandth to spare for several. After 32 tries it is doubled each time.
fn evenly(applied: &AppliedModel, mark: &BigInt, count: &BigInt, horizon: &BigInt) -> Result<Option<BigInt>> {
    let (mut step, mut tries) = (applied.hmax(mark)? + 1u32, 0);
    loop {
        let last = mark + count * &step;
        if last > *horizon {
            return Ok(None);
        }
        let hmax = applied.hmax(&last)?;
        if hmax < step {
            return Ok(Some(last));
        }
        tries += 1;
        let spare = match tries {
            32.. => hmax.clone(),
            _ if count.is_one() => BigInt::zero(),
            _ => &hmax >> 10u32,
        };
        step = hmax + 1u32 + spare;
    }
}

/// The last of `count` further marks in so many `runs`, unless it is past `horizon`.
fn in_runs(
    applied: &AppliedModel,
    first: &BigInt,
    count: &BigInt,
    runs: u32,
    horizon: &BigInt,
) -> Result<Option<BigInt>> {
    let (mut mark, mut left) = (first.clone(), count.clone());
    for runs_left in (1..=runs).rev() {
        let share = left.div_ceil(&runs_left.into());
        let Some(next) = evenly(applied, &mark, &share, horizon)? else { return Ok(None) };
        (mark, left) = (next, left - share);
    }
    Ok(Some(mark))
}

/// The last of `count` further marks under hmax ≤ a·t^p, for 0 < p < 1.
///
/// With q = 1 − p the marks are ⌈g(i)⌉ for g(i) = (first^q + i·λ·q·a)^(1/q), which is convex with g′ = λ·a·g^p. A step
/// therefore exceeds λ·a·g(i)^p − 1, and it must exceed a·(g(i + 1) + 1)^p. That is so if
/// λ ≥ 1 / (a·g(i)^p) + (g(i + 1) + 1) / g(i), which is largest at i = 0. The λ here bounds it, provided that λ ≤ 2.
fn along_a_power(a: &Real, p: &Real, first: &BigInt, count: &BigInt) -> Result<Option<BigInt>, Fault> {
    let (one, two, first) = (Real::from(1), Real::from(2), Real::from(first.clone()));
    let q = &one - p;
    if a.sign()?.is_le() || p.sign()?.is_le() || q.sign()?.is_le() {
        return Ok(None);
    }
    let (start, power) = (first.pow(&q)?, one.checked_div(&q)?);
    let growth = (&one + (&two * &q * a).checked_div(&start)?).pow(&power)?;
    let lambda = one.checked_div(&(a * first.pow(p)?))? + growth + one.checked_div(&first)?;
    if lambda.order(&two)?.is_gt() {
        return Ok(None);
    }
    (start + Real::from(count.clone()) * lambda * q * a).pow(&power)?.ceil().map(Some)
}

/// The last of `count` further marks after `first`, unless it is past `horizon`. Up to eight times `runs` of them are placed
/// one by one. More are placed in so many evenly spaced runs, or past 2^64 of them in one.
pub(super) fn further(
    applied: &AppliedModel,
    first: &BigInt,
    count: &BigInt,
    runs: u32,
    horizon: &BigInt,
) -> Result<Option<BigInt>> {
    if let Some(few) = count.to_u32().filter(|&count| count < 8 * runs) {
        return in_runs(applied, first, count, few, horizon);
    }
    let power_law = Geometric::power_law(&applied.setting().hmax.0);
    let smooth = power_law.and_then(|(a, p)| along_a_power(&a, &p, first, count).ok()?);
    let stepped = in_runs(applied, first, count, if count.bits() <= 64 { runs } else { 1 }, horizon)?;
    Ok(smooth.into_iter().chain(stepped).min())
}

/// A first guess at the depth h where T(h) passes `t`, by the secant method. Bisection would take thousands of steps to
/// find a huge depth.
fn estimate(applied: &AppliedModel, t: &BigInt, hmax: &BigInt, horizon: &BigInt, due: Due) -> Result<BigInt> {
    let start = applied.cell_counts.guess(&Real::ratio(t.clone(), hmax + 1u32)).min(hmax.clone());
    // If hmax grows slowly, ĥ is close to hmax, which is then the better guess: T is too steep there for a secant.
    if start.bits() < 16 || start == *hmax && due(applied, &(hmax - 2u32), horizon)?.is_some_and(|due| due <= *t) {
        return Ok(start);
    }
    let miss = |depth: &BigInt| Ok::<_, crate::Error>(due(applied, depth, horizon)?.map(|due| due - t));
    let (mut older, mut newer) = (&start >> 2u32, &start >> 1u32);
    for _ in 0..40 {
        let Some((before, now)) = miss(&older)?.zip(miss(&newer)?) else { return Ok(older) };
        if before == now || now.is_zero() {
            break;
        }
        let next = (&newer - &now * (&newer - &older) / (&now - before)).min(hmax.clone());
        if next.is_negative() {
            break;
        }
        older = std::mem::replace(&mut newer, next);
    }
    Ok(newer)
}

/// ĥ(t) = 1 + max{ h : T(h) ≤ t }, for a `t` up to which hmax does not decrease.
pub(super) fn depth(applied: &AppliedModel, t: &BigInt, due: Due) -> Result<BigInt> {
    // T is worked out somewhat beyond t, so that values just past t are cached, and the secant method may overshoot.
    let ahead = if applied.hmax_rise()?.extent().is_none() { t * 16u32 } else { (t * 16u32).min(applied.horizon()?) };
    let hmax = applied.hmax(t)?;
    let guess = estimate(applied, t, &hmax, &ahead, due)?;
    applied
        .cell_counts
        .least(&(hmax + 1u32), &guess, |depth, _| Ok(due(applied, depth, &ahead)?.is_none_or(|due| due > *t)))
}

/// The iteration from which ĥ is at least the positive `depth`.
pub(super) fn arrival(applied: &AppliedModel, depth: &BigInt, due: Due) -> Result<Arrival> {
    let horizon = applied.horizon()?;
    Ok(match due(applied, &(depth - 1u32), &horizon)? {
        Some(t) => Arrival::From(t),
        None => {
            let fall = applied.hmax_fall(&last_time())?.map_or(String::new(), |fall| format!(", and {fall}"));
            Arrival::Never(format!("depth {depth} is not promised by t = {:.3}{fall}", Real::from(horizon)))
        }
    })
}
