//! How a depth ĥ came about.

use num_bigint::BigInt;
use num_traits::Zero;

use super::bounds::T_DIGITS;
use super::clock::Clock;
use super::monotone::least;
use super::series::Tail;
use super::{Bounds, Promise, Rule};
use crate::Result;
use crate::number::{Real, rational};

/// The steps from t to ĥ. S(h) stands for Σ_{l ≤ h} N_l.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Working {
    /// What multiplies the sum: F of the stated rule, or W of the corrected ones.
    pub factor: Real,
    /// The depth at which the sum is too large: h(t) of the stated rule, and ĥ of the corrected ones. It is `None`
    /// if h(t) is infinite, or beyond hmax + 1 and out of reach.
    pub crossing: Option<BigInt>,
    /// S one depth before the crossing, and at it.
    pub sums: Option<(Real, Real)>,
    /// τ(ĥ − 1), the first iteration whose hmax allows that depth. Only the corrected rules have it.
    pub allowed_from: Option<BigInt>,
    /// Whether hmax + 1 is what limits ĥ, and not the sum.
    pub hmax_binds: bool,
    /// Whether deep counts were replaced by an upper bound, because they repeat too slowly to be listed.
    pub counts_capped: bool,
}

impl Bounds {
    /// The working behind a promise of these bounds. The formula rule has none.
    pub fn working(&self, promise: &Promise) -> Result<Option<Working>> {
        if self.model.rule == Rule::Formula {
            return Ok(None);
        }
        let (Promise { t, hmax, limits }, series) = (promise, &self.series);
        let factor = self.factor(&self.setting().hmax, t, hmax)?;
        let hmax_binds = limits.depth > *hmax;
        let crossing = if hmax_binds && self.model.rule == Rule::Stated {
            let far = rational::power_of_ten(T_DIGITS + 100);
            let reaches =
                |share: Real| series.least(&far, &series.guess(&share), |_, sum| Ok(sum.order(&share)?.is_ge())).ok();
            Real::from(t.clone()).checked_div(&factor).ok().and_then(reaches).filter(|crossing| *crossing < far)
        } else {
            Some(limits.depth.clone())
        };
        let sums = |h: &BigInt| {
            Some((if h.is_zero() { 0.into() } else { series.sum(&(h - 1u32)).ok()? }, series.sum(h).ok()?))
        };
        let is_waiting = self.model.is_corrected() && !limits.depth.is_zero();
        Ok(Some(Working {
            factor,
            sums: crossing.as_ref().and_then(sums),
            crossing,
            allowed_from: if is_waiting { self.first_allowing(&(&limits.depth - 1u32), t)? } else { None },
            hmax_binds,
            counts_capped: limits.depth >= series.table_limit().into() && matches!(series.tail(), Tail::Capped(_)),
        }))
    }

    /// τ(depth), if it is at most `last`, up to which hmax does not decrease.
    pub(super) fn first_allowing(&self, depth: &BigInt, last: &BigInt) -> Result<Option<BigInt>> {
        let hmax = &self.setting().hmax;
        let inverse = super::shape::Geometric::power_law(&hmax.0).and_then(|(a, p)| {
            Real::from(depth.clone()).checked_div(&a).ok()?.pow(&Real::from(1).checked_div(&p).ok()?).ok()?.floor().ok()
        });
        let before = least(last, &inverse.unwrap_or_default(), |before| Ok(hmax.hmax(&(before + 1u32))? >= *depth))?;
        Ok((before < *last).then(|| before + 1u32))
    }
}
