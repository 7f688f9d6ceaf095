//! The most that is proved by an iteration, which can be more than the model's bounds at that iteration prove.

use num_bigint::BigInt;
use num_traits::Signed;

use super::audit::DEPTH_LIMIT;
use super::bounds::Bounds;
use super::evidence::Guarantee;
use super::monotone::least;
use super::promise::{Limits, Promise};
use crate::Result;
use crate::number::Real;

impl Bounds {
    /// These `limits` if `guarantee` calls them proved, and else those at the greatest depth that it does. A search that
    /// reaches a depth has reached every one above it, and those need their hypotheses only so far.
    pub(crate) fn deepest_proved(
        &self,
        limits: &Limits,
        guarantee: fn(&Self, &Limits) -> Result<Guarantee>,
    ) -> Result<Option<Limits>> {
        let proved = |limits: Limits| Ok((guarantee(self, &limits)? == Guarantee::Proved).then_some(limits));
        let proved_at = |depth: &BigInt| -> Result<Option<Limits>> { proved(self.at_depth(depth.clone())?) };
        let depth = &limits.depth;
        // Rounding may put only the least bound on a loss at risk. The largest, which covers every loss, then stands.
        let level = |largest| Limits { loss: vec![largest; limits.loss.len()], ..limits.clone() };
        if let Some(limits) = proved(limits.clone())? {
            return Ok(Some(limits));
        } else if let Some(limits) = Real::largest(&limits.loss).map(level).map(proved).transpose()?.flatten() {
            return Ok(Some(limits));
        } else if !depth.is_positive() || proved_at(&BigInt::ZERO)?.is_none() {
            return Ok(None);
        }
        // Most often the proof ends where the audit does, so that depth is tried first.
        let guess = depth.clone().min((DEPTH_LIMIT + 1).into());
        proved_at(&(least(depth, &guess, |depth| Ok(proved_at(depth)?.is_none()))? - 1u32))
    }

    /// The best limits of this model that are proved, with no run, by the iteration of `promise`.
    ///
    /// Under some rules ĥ falls when hmax rises, since a sweep is then charged more. What was promised just before stands.
    pub(crate) fn proved_by(&self, Promise { t, hmax, limits }: &Promise) -> Result<Option<Limits>> {
        if !self.rule.has_proof(&self.applied) || !self.hypothesis_status(&BigInt::ZERO)?.failed().is_empty() {
            return Ok(None);
        }
        if self.rule.depth_can_fall()
            && let Some(before) =
                self.applied.first_allowing(hmax, t)?.map(|rise| rise - 1u32).filter(BigInt::is_positive)
            && let Ok(earlier) = self.promise(before)?
            && earlier.limits.depth > limits.depth
        {
            return self.deepest_proved(&earlier.limits, Self::guarantee);
        }
        self.deepest_proved(limits, Self::guarantee)
    }
}
