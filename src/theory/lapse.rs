//! From which iteration a depth is promised for good, under the rules whose ĥ can drop when hmax steps up.
//!
//! A longer sweep makes every depth cost more, so a depth can be promised, lapse, and be promised again. The answer is
//! the iteration after the last lapse.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::applied_model::AppliedModel;
use super::monotone::{FARTHEST, NonDecreasing};
use super::promise::{Applies, Arrival, last_time};
use crate::Result;
use crate::formula::Slope;
use crate::number::{Interval, Real};

/// The most steps on the way down to the last lapse.
const STEP_LIMIT: u32 = 200_000;

/// The last t up to which hmax and the factor are proved not to fall, or `None` if they never do. Only in that case is
/// a promise said to hold at every later t.
pub(super) struct Horizon(Option<BigInt>);

impl Horizon {
    /// Combines what is proved of each named formula. If one is known to fall, the error says so.
    pub fn of(rises: &[(&str, NonDecreasing)]) -> Applies<Self> {
        match rises.iter().find(|(_, rise)| matches!(rise, NonDecreasing::FallsAfter(_))) {
            Some((name, NonDecreasing::FallsAfter(t))) => {
                Err(format!("{name} decreases after t = {t}, and the search needs one that does not"))
            }
            _ => Ok(Self(rises.iter().filter_map(|(_, rise)| rise.extent()).min())),
        }
    }

    /// The last t that may be looked at.
    pub fn last(&self) -> BigInt {
        self.0.clone().unwrap_or_else(last_time)
    }

    /// The same in words.
    pub fn words(&self) -> String {
        format!("t = {:.3}", Real::from(self.last()))
    }

    /// A promise that holds from `t` to the last iteration. It is valid for every later t too if it `lasts`, and hmax and
    /// the factor never decrease.
    pub fn arrival(&self, t: BigInt, lasts: bool) -> Arrival {
        if lasts && self.0.is_none() { Arrival::From(t) } else { Arrival::Between(t, self.last()) }
    }
}

/// The least t with ĥ ≥ `depth` from there on. It starts at the horizon and walks down.
///
/// To reach the depth takes `factor(t)` times the sum of the counts above it, in iterations. `earliest` is given that
/// cost and the first iteration whose hmax allows the depth above, and returns the first iteration at which the depth
/// is promised.
pub(super) fn arrival(
    applied: &AppliedModel,
    depth: &BigInt,
    factor: impl Fn(&BigInt) -> Result<Real>,
    earliest: impl Fn(Real, &BigInt) -> Result<BigInt>,
) -> Result<Arrival> {
    let never = |reason| Ok(Arrival::Never(reason));
    let mut rises = vec![("hmax", applied.hmax_rise()?)];
    rises.extend(
        applied.of_time.as_ref().map(|factor| applied.rise_of(factor)).transpose()?.map(|rise| ("the factor", rise)),
    );
    let horizon = match Horizon::of(&rises) {
        Ok(horizon) => horizon,
        Err(reason) => return never(reason),
    };
    let (parent, mut t, far) = (depth - 1u32, horizon.last(), horizon.words());
    let Some(allowed) = applied.first_allowing(&parent, &t)? else {
        return never(format!("the target needs hmax ≥ {parent}, which is not reached by {far}"));
    };
    let sum = applied.cell_counts.sum(&parent)?;
    // The first iteration at which the depth would be promised if the factor were always that of `t`. No earlier factor
    // is larger, so the promise holds from there to `t`.
    let due = |t: &BigInt| match factor(t)? * &sum {
        cost if cost.order(&t.clone().into())?.is_gt() => Ok(t + 1u32),
        cost => earliest(cost, &allowed),
    };
    let first_due = due(&t)?;
    if first_due > t {
        return never(format!("the {sum:.4} sweeps that depth {depth} needs are still longer than the run at {far}"));
    }
    // Beyond the horizon the promise lasts if the cost, rounding aside, grows no faster than t.
    let beyond = Slope::variable(Interval::new(FARTHEST, f64::INFINITY));
    let growth = match &applied.of_time {
        Some(factor) => applied.slope_of(factor, beyond),
        None => applied.setting().hmax.0.evaluate(&[beyond]),
    };
    let lasts = growth.is_ok_and(|growth| (growth.slope * sum.to_interval()).hi() <= 1.0)
        && (&sum + Real::from(first_due + 1u32)).order(&t.clone().into())?.is_le();
    for _ in 0..STEP_LIMIT {
        match if t.is_zero() { BigInt::one() } else { due(&t)? } {
            due if due > t => return Ok(horizon.arrival(t + 1u32, lasts)),
            due => t = due - 1u32,
        }
    }
    never(format!("the search for the last lapse did not end in {STEP_LIMIT} steps"))
}
