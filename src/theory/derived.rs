//! ω and the near-optimal counts of a problem that is given as formulas.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use crate::Result;
use crate::measure::enclosed::{DEFAULT_TOLERANCE, Grid, Minimum, Modulus, count_below, modulus};
use crate::number::{Fault, Interval, Real};
use crate::problem::Formulas;
use crate::search::Partition;

/// With more coordinates than this, ω is worked out once for each round of cuts, not for each depth.
const FEW_COORDINATES: u32 = 12;
/// The work of ω at one depth, in operations of the formula.
const OMEGA_WORK: usize = 40_000;
/// Cells are told apart down to this many bits of a side.
const GRID_BITS: u32 = 48;

/// What can be worked out about a problem that is not of the test family.
pub(crate) trait Derived: Send + Sync {
    /// A positive upper bound, which does not increase with the depth, on |f_j(x) − f_j(centre)| in any cell.
    fn omega(&self, j: usize, depth: &BigInt) -> Result<Real>;

    /// An upper bound on the number of cells at `depth` whose centre has f_j ≤ min f_j + `delta`.
    fn near_optimal_count(&self, j: usize, depth: u32, delta: &Real) -> Result<BigInt>;
}

/// ω_j(h) is the modulus of continuity of f_j at the half-widths of a cell, which cannot rise with h. It is worked
/// out depth by depth until a side has 2^48 cells, and from there on follows the modulus's power.
pub(crate) struct Derivation {
    problem: Formulas,
    partition: Partition,
    /// The number of rounds of cuts that are worked out.
    horizon: u32,
    objectives: Vec<Objective>,
}

struct Objective {
    /// The modulus at each stage of the round at the horizon.
    tail: Vec<Modulus>,
    /// Whether the formula is proved to be defined on all of the domain.
    total: bool,
    /// ω at the stages so far.
    omega: Mutex<Vec<f64>>,
    minimum: OnceLock<Result<Minimum>>,
    counts: Mutex<HashMap<(Vec<Grid>, u64), BigInt>>,
}

impl Derivation {
    /// `None` if some objective could not be bounded.
    pub fn new(problem: &Formulas, partition: Partition) -> Option<Self> {
        let horizon = (1u64 << GRID_BITS).ilog(partition.k.into());
        let mut this = Self { problem: problem.clone(), partition, horizon, objectives: Vec::new() };
        for j in 0..problem.objectives.len() {
            let first = horizon * this.stages();
            let (tail, total): (Vec<_>, Vec<_>) = (first..first + this.stages()).map(|at| this.modulus(j, at)).unzip();
            let (omega, minimum, counts) = Default::default();
            this.objectives.push(Objective { tail, total: !total.contains(&false), omega, minimum, counts });
            let bounded = this.objectives[j].tail.iter().all(|modulus| modulus.size.is_finite());
            (bounded && this.at_stage(j, 0).is_finite()).then_some(())?;
        }
        Some(this)
    }

    /// The number of values that ω takes in one round of cuts.
    fn stages(&self) -> u32 {
        Some(self.partition.round()).filter(|&round| round <= FEW_COORDINATES).unwrap_or(1)
    }

    fn modulus(&self, j: usize, stage: u32) -> (Modulus, bool) {
        let (formula, sides) = (&self.problem.objectives[j], self.problem.domain.sides());
        let depth = stage * (self.partition.round() / self.stages());
        let parts = |i| Interval::point(self.partition.k.into()).powi(self.partition.cuts(depth, i).into());
        let reach: Vec<f64> = (0..sides.len()).map(|i| (sides[i].half_width().rough() / parts(i)).hi).collect();
        let domain: Vec<_> = sides.iter().map(|side| side.lo.rough().hull(side.hi.rough())).collect();
        let is_tail = stage >= self.horizon * self.stages();
        let work = if is_tail { 10 * OMEGA_WORK } else { OMEGA_WORK };
        modulus(formula, &domain, &reach, work / ((formula.size() + 4) * (sides.len() + 1)), !is_tail)
    }

    /// For a stage before the horizon. A step across a box on which the formula is defined is a chain of short steps.
    fn at_stage(&self, j: usize, stage: u32) -> f64 {
        let objective = &self.objectives[j];
        let mut known = objective.omega.lock().unwrap_or_else(PoisonError::into_inner);
        for stage in known.len() as u32..=stage {
            let (round, place) = stage.div_rem(&self.stages());
            let steps = Interval::point(self.partition.k.into()).powi((self.horizon - round).into());
            let chained = (steps * Interval::point(objective.tail[place as usize].size)).hi;
            let bounds =
                [Some(self.modulus(j, stage).0.size), objective.total.then_some(chained), known.last().copied()];
            known.push(bounds.into_iter().flatten().fold(f64::INFINITY, f64::min).max(f64::MIN_POSITIVE));
        }
        known[stage as usize]
    }
}

fn real(value: f64) -> Result<Real, Fault> {
    Real::from_f64(value).ok_or(Fault::TooLarge)
}

impl Derived for Derivation {
    fn omega(&self, j: usize, depth: &BigInt) -> Result<Real> {
        let (stage, end) = (depth / (self.partition.round() / self.stages()), self.horizon * self.stages());
        if let Some(stage) = stage.to_u32().filter(|&stage| stage < end) {
            return Ok(real(self.at_stage(j, stage))?);
        }
        let tail = &self.objectives[j].tail;
        let power = tail.iter().map(|modulus| modulus.power).fold(1.0, f64::min);
        let power = Real::ratio((Interval::point(power) * Interval::point(1e6)).lo as u32, 1_000_000);
        let shrunk = |size: f64, rounds: BigInt| {
            let factor = Real::from(self.partition.k).pow(&(&power * Real::from(-rounds)))?;
            Ok::<_, Fault>(real(size.max(f64::MIN_POSITIVE))? * factor)
        };
        let (rounds, place) = (stage - end).div_rem(&self.stages().into());
        let so_far = tail.iter().take(place.to_usize().unwrap_or(0) + 1);
        let size = so_far.map(|modulus| modulus.size).fold(f64::INFINITY, f64::min);
        // No value of a round is below the first of the next.
        let omega = shrunk(size, rounds.clone())?.max(&shrunk(tail[0].size, rounds + 1u32)?);
        Ok(omega.min(&real(self.at_stage(j, end - 1))?))
    }

    fn near_optimal_count(&self, j: usize, depth: u32, delta: &Real) -> Result<BigInt> {
        let (objective, k) = (&self.objectives[j], u64::from(self.partition.k));
        let minimum = objective.minimum.get_or_init(|| Minimum::of(&self.problem, j, DEFAULT_TOLERANCE));
        let cuts: Vec<u32> = (0..self.partition.n).map(|i| self.partition.cuts(depth, i)).collect();
        let side = |&cuts: &u32| Grid { cells: k.pow(cuts.min(self.horizon)), whole: cuts > self.horizon };
        let grid: Vec<Grid> = cuts.iter().map(side).collect();
        let finer: u32 = cuts.iter().map(|cuts| cuts.saturating_sub(self.horizon)).sum();
        // Past the horizon δ is rounded up to one of few values, so that most counts are already known.
        let delta = match delta.rough().hi {
            delta if finer > 0 && delta < 1.0 => libm::ldexp(1.0, libm::frexp(delta.max(1e-60)).1),
            delta => delta,
        };
        let level = (minimum.as_ref().map_err(Clone::clone)?.rough() + Interval::new(0.0, delta)).hi;
        let mut counts = objective.counts.lock().unwrap_or_else(PoisonError::into_inner);
        let count = counts.entry((grid, level.to_bits())).or_insert_with_key(|(grid, _)| {
            count_below(&self.problem.objectives[j], &self.problem.domain, grid, level)
        });
        Ok(&*count * BigInt::from(k).pow(finer))
    }
}
