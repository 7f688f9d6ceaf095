//! Where a depth rule learns hmax and the length of a sweep: from the formula, or from a run.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use crate::Result;
use crate::measure::Steps;
use crate::search::{DepthLimit, Iteration};

pub(crate) trait Clock {
    /// ⌊hmax⌋ at iteration `t`, or at the nearest iteration there is.
    fn hmax(&self, t: &BigInt) -> Result<BigInt>;

    /// W: a bound on the length of every sweep up to iteration `t`, whose hmax is given.
    fn longest_sweep(&self, t: &BigInt, hmax: &BigInt) -> BigInt;
}

/// With no run. The formula is one of t alone.
impl Clock for DepthLimit {
    fn hmax(&self, t: &BigInt) -> Result<BigInt> {
        self.at(t.max(&BigInt::one()), 0, 0)
    }

    fn longest_sweep(&self, _: &BigInt, hmax: &BigInt) -> BigInt {
        hmax + 1u32
    }
}

/// The iterations of a run, of which there is at least one.
pub(crate) struct Recorded<'a>(pub &'a [Iteration]);

impl Recorded<'_> {
    fn at(&self, t: &BigInt) -> &Iteration {
        &self.0[t.max(&BigInt::one()).to_usize().map_or(self.0.len(), |t| t.min(self.0.len())) - 1]
    }

    /// ĥ along the run. `depth` is given t, its hmax, and the depth of the iteration before as a guess.
    pub fn depths(&self, mut depth: impl FnMut(&BigInt, &BigInt, &BigInt) -> Result<BigInt>) -> Result<Steps<BigInt>> {
        let mut steps = Steps::default();
        for (t, iteration) in (1u64..).zip(self.0) {
            let next = depth(&t.into(), &iteration.hmax.into(), steps.last().unwrap_or(&BigInt::ZERO))?;
            if steps.last() != Some(&next) {
                steps.push(t, next);
            }
        }
        Ok(steps)
    }

    /// The first iteration whose hmax is below that of the one before.
    pub fn first_fall(&self) -> Option<usize> {
        self.0.windows(2).position(|pair| pair[1].hmax < pair[0].hmax).map(|index| index + 2)
    }
}

impl Clock for Recorded<'_> {
    fn hmax(&self, t: &BigInt) -> Result<BigInt> {
        Ok(self.at(t).hmax.into())
    }

    fn longest_sweep(&self, t: &BigInt, _: &BigInt) -> BigInt {
        self.at(t).longest_sweep.into()
    }
}
