//! The measures of the test family, whose front is known exactly.

mod epsilon;
mod front;
mod pair_front;
mod sampled_psi;
#[cfg(test)]
mod tests;

use crate::Result;
use crate::number::Real;
use crate::problem::Family;
pub(crate) use epsilon::Epsilon;
pub(crate) use front::FamilyFront;

impl Family {
    /// The conflict dimension Ψ: the additive ε of the points f(o_j) against the whole front.
    pub fn psi(&self) -> Result<Real> {
        Ok(Epsilon::new(self).update(&self.extremes())?.unwrap_or_else(|| 0.into()))
    }

    /// The paper's estimate of Ψ, with `samples` uniform points of the cube in place of the front. It can
    /// only be too low, and is 0 when it would be negative.
    pub fn sampled_psi(&self, samples: u64, seed: u64) -> f64 {
        sampled_psi::sampled_psi(self, samples, seed)
    }
}
