//! The least t from which a loss is promised for good.

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::audit::{DEFAULT_DEPTH, Finding, non_increasing};
use super::bounds::T_DIGITS;
use super::clock::Clock;
use super::monotone::{Rise, least};
use super::{Bounds, Rule};
use crate::formula::{Algebra, Binary, Formula, Slope, Unary};
use crate::number::{Fault, Interval, Real, rational};
use crate::{Error, Result};

/// The most steps on the way down to the last iteration at which the promise lapses.
const STEP_LIMIT: u32 = 200_000;

/// When a loss is promised.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrival {
    /// At this t and at every later one, and not at the one before.
    From(BigInt),
    /// The same for the first t, but later ones are certain only up to the second.
    Between(BigInt, BigInt),
    /// No such t was found, for this reason.
    Never(String),
}

impl Arrival {
    /// The iteration, if there is one.
    pub fn t(&self) -> Option<&BigInt> {
        if let Self::From(t) | Self::Between(t, _) = self { Some(t) } else { None }
    }
}

impl Bounds {
    /// The least t from which every objective's loss bound is at most `loss`, and stays so.
    ///
    /// ĥ is not monotone: it drops each time hmax steps up. So the search starts at t = 10^1000 and walks down.
    pub fn arrival(&self, loss: &Real) -> Result<Arrival> {
        if loss.sign()?.is_le() {
            return Err(Error::new("the target must be positive").remedy("give a loss such as 1e-9"));
        }
        let never = |reason: String| Ok(Arrival::Never(reason));
        if let Some(reason) = self.objection(&BigInt::one())? {
            return never(reason);
        }
        for (j, delta) in self.series.delta.iter().enumerate() {
            match non_increasing(self, delta, j, DEFAULT_DEPTH)? {
                Finding::Proved => {}
                Finding::Violated(witness) => return never(witness.text),
                _ => return never(format!("δ_{} could not be shown never to rise", j + 1)),
            }
        }
        let last = rational::power_of_ten(T_DIGITS);
        let is_enough = |h: &BigInt| {
            self.series.delta.iter().try_fold(true, |all, delta| Ok(all && delta.at(h)?.order(loss)?.is_le()))
        };
        let depth = least(&last, &BigInt::ZERO, is_enough)?;
        if depth == last {
            return never(format!("δ is still above the target at depth 10^{T_DIGITS}"));
        } else if depth.is_zero() {
            return Ok(Arrival::From(BigInt::one()));
        }
        let clock = &self.setting().hmax;
        let mut rises = if self.model.rule == Rule::Formula { vec![] } else { vec![("hmax", self.hmax_rise()?)] };
        if let Some(formula) = &self.of_time {
            let rise =
                Rise::of(1.0, 100_000, |t| self.slope_of(formula, t), |t| self.evaluate(formula, clock, &t.into()))?;
            rises.push((if self.model.rule == Rule::Formula { "the depth" } else { "the factor" }, rise));
        }
        if let Some((name, Rise::FallsAfter(t))) = rises.iter().find(|(_, rise)| matches!(rise, Rise::FallsAfter(_))) {
            return never(format!("{name} decreases after t = {t}, and the search needs one that does not"));
        }
        let extent = rises.iter().filter_map(|(_, rise)| rise.extent()).min();
        let horizon = extent.clone().unwrap_or(last);
        Ok(match self.arrival_at(&depth, &horizon)? {
            Ok((t, true)) if extent.is_none() => Arrival::From(t),
            Ok((t, _)) => Arrival::Between(t, horizon),
            Err(reason) => Arrival::Never(reason),
        })
    }

    fn slope_of(&self, formula: &Formula, t: Slope) -> Result<Slope, Fault> {
        let hmax = |s: Slope| {
            let s = Slope::binary(Binary::Max, Unary::Floor.apply(s)?, Slope::fixed(Interval::ONE))?;
            Unary::Floor.apply(self.setting().hmax.0.evaluate(&[s])?)
        };
        formula.evaluate_with(&[t], &hmax)
    }

    /// The least t with ĥ ≥ `depth` from there to `horizon`, and whether that also lasts beyond. Everything that
    /// depends on t is known not to decrease up to the horizon.
    fn arrival_at(&self, depth: &BigInt, horizon: &BigInt) -> Result<Result<(BigInt, bool), String>> {
        let (clock, far) = (&self.setting().hmax, format!("t = {:.3}", Real::from(horizon.clone())));
        if let (Rule::Formula, Some(formula)) = (self.model.rule, &self.of_time) {
            let before = least(horizon, &BigInt::ZERO, |before| {
                Ok(self.evaluate(formula, clock, &(before + 1u32))?.floor()? >= *depth)
            })?;
            return Ok(if before < *horizon {
                Ok((before + 1u32, true))
            } else {
                Err(format!("depth {depth} is not reached by {far}"))
            });
        }
        let parent = depth - 1u32;
        let Some(allowed) = self.first_allowing(&parent, horizon)? else {
            return Ok(Err(format!("the target needs hmax ≥ {parent}, which is not reached by {far}")));
        };
        let sum = self.series.sum(&parent)?;
        // The least iteration that is late enough under the factor of iteration `t`, which no earlier factor exceeds.
        let due = |t: &BigInt| -> Result<BigInt> {
            let cost = self.factor(clock, t, &clock.hmax(t)?)? * &sum;
            Ok(match cost.order(&t.clone().into())? {
                order if order.is_gt() => t + 1u32,
                _ if self.model.rule == Rule::Stated => (cost.floor()? + 1u32).max(allowed.clone()),
                _ => cost.ceil()?.max(BigInt::one()) + &allowed - 1u32,
            })
        };
        let (mut t, first_due) = (horizon.clone(), due(horizon)?);
        if first_due > t {
            return Ok(Err(format!(
                "the {sum:.4} sweeps that depth {depth} needs are still longer than the run at {far}"
            )));
        }
        // Beyond the horizon the promise lasts if the cost, rounding aside, grows no faster than t.
        let beyond = Slope::variable(Interval::new(1e300, f64::INFINITY));
        let growth =
            self.of_time.as_ref().map_or_else(|| clock.0.evaluate(&[beyond]), |factor| self.slope_of(factor, beyond));
        let lasts = growth.is_ok_and(|growth| (growth.slope * sum.rough()).hi <= 1.0)
            && (&sum + Real::from(first_due + 1u32)).order(&t.clone().into())?.is_le();
        for _ in 0..STEP_LIMIT {
            match if t.is_zero() { BigInt::one() } else { due(&t)? } {
                due if due > t => return Ok(Ok((t + 1u32, lasts))),
                due => t = due - 1u32,
            }
        }
        Ok(Err(format!("the search for the last lapse did not end in {STEP_LIMIT} steps")))
    }
}
