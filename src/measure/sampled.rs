//! The paper's way to measure: the non-dominated points of a dense uniform sample stand in for the front.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::dominance::{filter, tree::Tree};
use super::indicator::{epsilon, least_shift};
use super::widest::Front;
use crate::number::Interval;
use crate::problem::Domain;
use crate::{Error, Result};

/// The samples are thinned to the non-dominated ones whenever they have doubled, from this many on.
const BATCH: usize = 1 << 16;

/// Samples have missed the front if they err by more than this share of Ψ.
pub(crate) const MISSED_SHARE: f64 = 0.05;

/// The non-dominated samples. The true front is no worse, so a loss or an ε against them can only be too low.
pub(crate) struct Sample {
    objectives: usize,
    values: Vec<f64>,
    tree: Tree<f64>,
    /// The widest range of one objective over all the samples.
    spread: f64,
}

impl Sample {
    /// Draws `count` points. `objective` gives upper bounds on the values at one, or `None` if it has none.
    pub fn draw(
        domain: &Domain,
        count: u64,
        seed: u64,
        mut objective: impl FnMut(&[f64]) -> Result<Option<Vec<f64>>>,
    ) -> Result<Self> {
        let sides = domain.sides().iter().map(|side| side.inner_doubles()).collect::<Result<Vec<_>>>()?;
        let thin = |values: &[f64], m: usize| -> Vec<f64> {
            filter(values, m).into_iter().flat_map(|index| &values[index * m..][..m]).copied().collect()
        };
        let (mut rng, mut x) = (Xoshiro256PlusPlus::seed_from_u64(seed), vec![0.0; sides.len()]);
        let (mut values, mut objectives, mut limit) = (Vec::new(), 0, BATCH);
        let mut ranges: Vec<Interval> = Vec::new();
        for _ in 0..count {
            for (x, &(lo, hi)) in x.iter_mut().zip(&sides) {
                let share: f64 = rng.random();
                *x = (lo * (1.0 - share) + hi * share).clamp(lo, hi);
            }
            let Some(row) = objective(&x)?.filter(|row| row.iter().all(|value| value.is_finite())) else { continue };
            objectives = row.len();
            ranges.extend(row[ranges.len()..].iter().map(|&value| Interval::point(value)));
            ranges.iter_mut().zip(&row).for_each(|(range, &value)| *range = range.hull(Interval::point(value)));
            values.extend(row);
            if values.len() >= limit * objectives {
                values = thin(&values, objectives);
                limit = BATCH.max(2 * values.len() / objectives);
            }
        }
        if values.is_empty() {
            return Err(Error::new("the sampled front is empty").advice("raise {samples}"));
        }
        let values = thin(&values, objectives);
        let spread = ranges.into_iter().map(Interval::width).fold(0.0, f64::max);
        Ok(Self { objectives, tree: Tree::new(&values, objectives), values, spread })
    }

    /// The least sampled value of each objective.
    pub fn minima(&self) -> &[f64] {
        self.tree.corner(self.tree.root())
    }

    /// By how much a point with these values beats the samples: they lie at least so far from the front.
    pub fn lag_behind(&self, point: &[Interval]) -> f64 {
        least_shift(&self.tree, &point.iter().map(|value| value.hi()).collect::<Vec<_>>())
    }

    /// The lag of samples that did reach the front. Where Ψ is near 0, the spread gives the scale: a million samples
    /// of a square lie about a thousandth of its side apart.
    pub fn usual_lag(&self) -> f64 {
        (MISSED_SHARE * self.psi()).max(self.spread / 400.0)
    }

    /// The estimate of Ψ from the samples' own extremes. It may err either way.
    pub fn psi(&self) -> f64 {
        let m = self.objectives;
        let extreme = |j: usize| self.values.chunks_exact(m).min_by(|a, b| a[j].total_cmp(&b[j]));
        self.psi_with(&(0..m).filter_map(extreme).flatten().copied().collect::<Vec<_>>())
    }

    /// The paper's estimate of Ψ, from the true `extremes`, row by row. It can only be too low.
    pub fn psi_with(&self, extremes: &[f64]) -> f64 {
        epsilon(extremes, &self.values, self.objectives).max(0.0)
    }
}

impl Front for &Sample {
    fn gap(&self, corner: &[f64]) -> Interval {
        let gap = -least_shift(&self.tree, corner);
        Interval::new(gap.next_down(), gap.next_up())
    }
}
