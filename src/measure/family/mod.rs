//! The measures of the test family, whose front is known exactly.
//!
//! ε is the widest gap between the front and a corner of the undominated region (Theorem F of
//! `docs/theory/test-problems.md`). New corners get an enclosure in doubles, and only those that may be the widest are
//! worked out to full precision.

mod epsilon;
mod front;
mod hull;
mod pair_front;
mod sampled_psi;
#[cfg(test)]
mod tests;

use crate::Result;
use crate::number::Real;
use crate::problem::Family;
pub(crate) use epsilon::Epsilon;
pub(crate) use front::FamilyFront;
use hull::Hull;

impl Family {
    /// The conflict dimension Ψ: the additive ε of the points f(o_j) against the whole front. For three or more objectives
    /// in the Euclidean norm it is an enclosure in doubles.
    pub fn psi(&self) -> Result<Real> {
        Ok(Epsilon::new(self).update(&self.extremes())?.unwrap_or_else(|| 0.into()))
    }

    /// The paper's estimate of Ψ, with `samples` uniform points of the cube in place of the front. It can
    /// only be too low, and is 0 when it would be negative.
    pub fn sampled_psi(&self, samples: u64, seed: u64) -> f64 {
        sampled_psi::sampled_psi(self, samples, seed)
    }

    /// Finds, in doubles, about the nearest point of the optima's convex hull to some point. It is given the step from that
    /// point to each optimum, and gives the step to the hull.
    pub(crate) fn nearest_in_the_hull(&self) -> impl Fn(&[Vec<f64>]) -> Vec<f64> {
        let hull = Hull::new(self);
        move |steps| {
            let radii: Vec<f64> = steps.iter().map(|step| step.iter().map(|x| x * x).sum()).collect();
            let mut weights: Vec<f64> = (0..steps.len()).map(|j| f64::from(j == 0)).collect();
            hull.balance(&radii, &mut weights);
            (0..steps[0].len())
                .map(|i| steps.iter().zip(&weights).map(|(step, weight)| step[i] * weight).sum())
                .collect()
        }
    }
}
