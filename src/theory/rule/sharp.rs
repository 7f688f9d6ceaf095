//! The rule `sharp`: Theorem W of docs/theory.md.
//!
//! K is odd, and R_l bounds the ranks at depth l of the chains of a set Z that has a point behind each point of the front.
//! ĥ is the depth of the [`Walk`]. Then r_j(t) ≤ δ_j(ĥ) and ε(t) ≤ max_j ω_j(ĥ). The terms of the sums are N_l = R_l + 1.
//! On formulas, [`Chains`] has the ranks and its own bounds.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

use super::definition::{Definition, Facts};
use crate::Result;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Method, Trace};
use crate::theory::basis::Basis;
use crate::theory::chains::Chains;
use crate::theory::evidence::Authority;
use crate::theory::given::Given;
use crate::theory::marks;
use crate::theory::promise::{Applies, Arrival, Promise, Working, short};
use crate::theory::ranks::ranks;
use crate::theory::rates::Pace;
use crate::theory::sequence::each_at;
use crate::theory::series::{Constants, Count, Terms};
use crate::theory::setting::Setting;
use crate::theory::walk::Walk;

pub(super) struct Sharp;

/// Without the schedule, the walk is taken in at most so many groups of depths, and past depth 2^64 in one.
const GROUPS: u32 = 16;

/// The marks of one group are placed in at most so many evenly spaced runs.
const RUNS: u32 = 8;

fn chains(basis: &Basis) -> Option<Chains> {
    Chains::of(&basis.given, basis.setting())
}

/// R_depth. No rank exceeds the number of other cells at its depth, whatever a model allows. The wait of [`Chains`] may,
/// since it can stand for the ranks of many depths.
fn rank(basis: &Basis, depth: u64) -> Result<BigInt> {
    let count = basis.series.term(&depth.into())?;
    // A count that is too near a whole number to be rounded down is taken to reach it.
    let count = count.floor().or_else(|_| (count + Real::ratio(1, 2)).floor())?;
    let children = BigInt::from(basis.setting().partition.children);
    let cells = u32::try_from(depth)
        .ok()
        .filter(|_| depth < count.bits() && chains(basis).is_none())
        .map(|depth| children.pow(depth));
    Ok(cells.into_iter().fold(count, BigInt::min).max(BigInt::one()) - 1u32)
}

/// The visits that the walk waits at `depth`: its rank, or more than any run makes.
fn wait(basis: &Basis, depth: u64) -> Result<u64> {
    Ok(rank(basis, depth)?.to_u64().unwrap_or(u64::MAX))
}

/// The iteration at which the walk leaves `depth` on the schedule, if there is one and it is listed that far.
fn on_schedule(basis: &Basis, depth: &BigInt) -> Result<Option<BigInt>> {
    let Some(mut schedule) = basis.schedule()? else { return Ok(None) };
    Ok(schedule.departure(depth, |depth| wait(basis, depth))?.map(BigInt::from))
}

/// An iteration by which the walk has left `depth`, under either start, unless it is past the `horizon`.
///
/// Once the walk has got to a group of depths and hmax allows all of them, it waits as many sweeps there as their ranks add
/// up to. Each mark stands for one of those sweeps.
fn by_marks(basis: &Basis, depth: &BigInt, horizon: &BigInt) -> Result<Option<BigInt>> {
    let is_huge = depth.bits() > 64;
    let size = (depth + 1u32).div_ceil(&if is_huge { 1 } else { GROUPS }.into());
    let (mut mark, mut passed, mut waited) = (BigInt::one(), BigInt::zero(), BigInt::zero());
    while passed <= *depth {
        passed = (passed + &size).min(depth + 1u32);
        let deepest = &passed - 1u32;
        let Some(allowed) = basis.first_allowing(&deepest, horizon)? else { return Ok(None) };
        let waits = basis.series.sum(&deepest)? - Real::from(passed.clone());
        if waits.compare(&horizon.clone().into()).is_none_or(|order| order.is_gt()) {
            return Ok(None);
        }
        // The ranks are whole numbers. A model's C δ^(−d) need not be, and then this sum has more in it than they do.
        let waits = (waits + Real::ratio(1, 1_000_003)).floor()?.max(waited.clone());
        let Some(last) = marks::further(basis, &mark.max(allowed), &(&waits - waited), RUNS, horizon)? else {
            return Ok(None);
        };
        (mark, waited) = (last, waits);
    }
    Ok(Some(mark + depth))
}

/// The iteration from which ĥ exceeds `depth`, unless it is past the `horizon`.
fn due(basis: &Basis, depth: &BigInt, horizon: &BigInt) -> Result<Option<BigInt>> {
    basis.due(depth, horizon, || {
        on_schedule(basis, depth)?.map_or_else(|| by_marks(basis, depth, horizon), |t| Ok(Some(t)))
    })
}

impl Definition for Sharp {
    fn facts(&self) -> &'static Facts {
        &Facts {
            about: "the sharp bound for odd K, in which a cell waits only for those that beat it",
            note: Some(
                "Under `sharp`, the rank of a cell is the number of others at its depth that are no worse in any objective.\n\
                 On formulas its bounds are enclosed for the cells that it follows, unless the model gives δ, ω or C.",
            ),
            methods: &[Method::MoSoo],
            is_proved: true,
            is_strict: false,
            needs_psi: false,
            needs_count: true,
            needs_non_dominated: true,
            needs_odd_k: true,
            hmax_may_fall: true,
            targets_epsilon: true,
            own_key: None,
        }
    }

    fn authority(&self, _: &Basis, _: &Trace, _: u32) -> Result<Authority> {
        Ok(Authority::Proof)
    }

    fn own_count(&self, _: &Given, setting: &Setting) -> Result<Option<Box<dyn Count>>> {
        Ok(ranks(setting))
    }

    /// A rank is a whole number, so a constant count is rounded down.
    fn terms(&self, given: &Given, setting: &Setting, constants: Option<Constants>) -> Result<Terms> {
        let whole = |(c, d): (Real, Real)| match c.floor() {
            Ok(whole) if d.is_zero() && !whole.is_zero() => (whole.into(), d),
            _ => (c, d),
        };
        Ok(match (constants, Chains::of(given, setting)) {
            (Some(constants), _) => Terms::Power(constants.into_iter().map(whole).collect()),
            (None, Some(chains)) => Terms::Own(Box::new(chains)),
            (None, None) => ranks(setting).map_or(Terms::Exact, Terms::Own),
        })
    }

    fn is_enclosed(&self, basis: &Basis) -> bool {
        chains(basis).is_some()
    }

    fn loss(&self, basis: &Basis, depth: &BigInt) -> Result<Vec<Real>> {
        chains(basis).map_or_else(|| each_at(&basis.series.delta, depth), |chains| Ok(chains.bounds(depth)?.1))
    }

    fn epsilon(&self, basis: &Basis, depth: &BigInt, _: &[Real]) -> Result<Option<Real>> {
        chains(basis).map_or_else(|| basis.largest_omega(depth), |chains| Ok(Some(chains.bounds(depth)?.0)))
    }

    fn depths(&self, basis: &Basis, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        Ok(Ok(Walk::along(trace, |depth| wait(basis, depth))?.map(|&depth| depth.into())))
    }

    fn ranks(&self, basis: &Basis, depth: u64) -> Result<Vec<BigInt>> {
        (0..=depth).map(|depth| rank(basis, depth)).collect()
    }

    fn objection(&self, _: &Basis, _: &BigInt) -> Result<Option<String>> {
        Ok(None)
    }

    fn depth(&self, basis: &Basis, t: &BigInt, _: &BigInt) -> Result<BigInt> {
        let (horizon, mut depth) = (basis.horizon()?, BigInt::zero());
        let t = t.min(&horizon);
        if t.bits() > 25 {
            return marks::depth(basis, t, due);
        }
        // A depth at a time, since ranks that are not needed can take long to work out.
        loop {
            match on_schedule(basis, &depth)? {
                Some(departure) if departure > *t => return Ok(depth),
                Some(_) => depth += 1u32,
                None => return Ok(marks::depth(basis, t, due)?.max(depth)),
            }
        }
    }

    fn arrival(&self, basis: &Basis, depth: &BigInt) -> Result<Arrival> {
        marks::arrival(basis, depth, due)
    }

    fn pace(&self, _: &Basis, _: &Real, p: &Real) -> Option<Pace> {
        // There are t^(1 − p) / ((1 − p) a) sweeps by t. At p = 1/2 hmax rises by one in every 2 / a² of them.
        let balanced = |a: &Real, rank: &Real| Some(Real::from(2).checked_div(&(a * rank)).ok()?.min(a));
        let sweeps = Real::from(1).checked_div(&(Real::from(1) - p)).ok()?;
        Some(Pace {
            sweeps,
            counts_ranks: true,
            keeps_up_at_one_half: Some("a² times the mean rank is less than 2"),
            ..Pace::new(balanced)
        })
    }

    fn working(&self, basis: &Basis, Promise { t, hmax, limits }: &Promise) -> Result<Option<Working>> {
        let working = Working::new(&basis.series, (hmax + 1u32).into(), hmax, &limits.depth);
        if limits.depth.is_zero() {
            return Ok(Some(working));
        }
        let (parent, last) = (&limits.depth - 1u32, basis.horizon()?.min(t.clone()));
        let is_exact = match basis.schedule()? {
            Some(mut schedule) => schedule.visits(t)?.is_some(),
            None => false,
        };
        Ok(Some(Working {
            allowed_from: basis.first_allowing(&parent, &last)?,
            promised_from: due(basis, &parent, &last)?,
            walk_shortened: !is_exact,
            ..working
        }))
    }

    fn explain(&self, promise: &Promise, working: Option<&Working>) -> String {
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
