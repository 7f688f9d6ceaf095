//! ω, the counts of cells, and when each cell is due, for a problem that is given as formulas.

mod due;
mod visits;

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

pub(super) use due::{Progress, Timetable};
pub(super) use visits::{Planned, Recorded};

use crate::Result;
use crate::measure::enclosed::{
    Count, DEFAULT_TOLERANCE, Division, EnclosedProblem, Modulus, count_below, count_rivals, count_unbeaten, modulus,
};
use crate::number::{Fault, Interval, Real};
use crate::problem::Formulas;
use crate::search::Partition;

/// With more coordinates than this, ω is worked out once for each round of cuts, not for each depth.
const FEW_COORDINATES: u32 = 12;
/// The work of ω at one depth, in operations of the formula.
const OMEGA_WORK: usize = 40_000;
/// Cells are told apart down to this many bits of a side.
const GRID_BITS: u32 = 48;
/// The counts that look at the whole front tell cells apart down to this depth at most.
const FRONT_DEPTH: u32 = 64;

/// What can be worked out about a problem that is not of the test family.
pub(crate) trait Derived: Send + Sync {
    /// A positive upper bound, which does not increase with the depth, on |f_j(x) − f_j(centre)| in any cell.
    fn omega(&self, j: usize, depth: &BigInt) -> Result<Real>;

    /// Whether every objective is shown to have a value at every point of the domain.
    fn is_defined_everywhere(&self) -> bool {
        true
    }

    /// An upper bound on the number of cells at `depth` whose centre has f_j ≤ min f_j + `delta`.
    fn near_optimal_count(&self, j: usize, depth: u32, delta: &Real) -> Result<BigInt>;

    /// A lower bound on that number.
    fn near_optimal_at_least(&self, _j: usize, _depth: u32, _delta: &Real) -> Result<BigInt> {
        Ok(BigInt::ZERO)
    }

    /// N_l of the rule `front`. For every cell at `depth` that holds a Pareto optimal point, an upper bound on the
    /// number of cells there whose f(centre) is at most the supremum of f on that cell, in every objective.
    fn rival_count(&self, _depth: u32) -> Result<BigInt> {
        Err(Fault::Undecided.into())
    }

    /// An upper bound on |J_l|: the number of cells at `depth` for which no point of the front is below
    /// f(centre) − `omega` in every objective.
    fn unbeaten_count(&self, _depth: u32, _omega: &[Real]) -> Result<BigInt> {
        Err(Fault::Undecided.into())
    }

    /// The formulas behind these bounds, for what needs the values at single cells.
    fn derivation(&self) -> Option<&Derivation> {
        None
    }
}

/// Works out [`Derived`] for formulas.
///
/// ω_j(h) is the modulus of continuity of f_j at the half-widths of a cell, which cannot rise with h. It is enclosed
/// depth by depth down to the *horizon*, where a side has about 2^48 cells. Below that it shrinks like a power of the
/// cell's width, with the exponent that the modulus has at the horizon.
pub(crate) struct Derivation {
    problem: Formulas,
    partition: Partition,
    /// The most cuts of one side that cells are told apart by. A *round* is the depths in which each side is cut once.
    horizon: u32,
    objectives: Vec<Objective>,
    enclosed: OnceLock<Result<EnclosedProblem>>,
    rivals: Cache<BigInt>,
    unbeaten: Cache<BigInt>,
}

/// The key of a cached count: its grid, and the bits of the thresholds that it was counted with.
type CountKey = (Vec<Division>, Vec<u64>);

#[derive(Default)]
struct Cache<T>(Mutex<HashMap<CountKey, T>>);

impl<T: Clone> Cache<T> {
    fn get(&self, grid: &[Division], doubles: &[f64], count: impl FnOnce() -> T) -> T {
        let key = (grid.to_vec(), doubles.iter().map(|double| double.to_bits()).collect());
        self.0.lock().unwrap_or_else(PoisonError::into_inner).entry(key).or_insert_with(count).clone()
    }
}

struct Objective {
    /// The modulus of continuity for each value that ω takes in the first round past the horizon.
    tail: Vec<Modulus>,
    /// Whether the formula is proved to be defined on all of the domain.
    is_total: bool,
    /// The values of ω that have been worked out, from the root down.
    omega: Mutex<Vec<f64>>,
    counts: Cache<Count>,
}

impl Derivation {
    /// `None` if some objective could not be bounded.
    pub fn new(problem: &Formulas, partition: Partition) -> Option<Self> {
        let horizon = (1u64 << GRID_BITS).ilog(partition.k.into());
        let (objectives, enclosed, rivals, unbeaten) = Default::default();
        let problem = problem.clone();
        let mut this = Self { problem, partition, horizon, objectives, enclosed, rivals, unbeaten };
        for j in 0..this.problem.objectives.len() {
            let first = horizon * this.stages_per_round();
            let (tail, total): (Vec<_>, Vec<_>) =
                (first..first + this.stages_per_round()).map(|at| this.modulus(j, at)).unzip();
            let (omega, counts) = Default::default();
            this.objectives.push(Objective { tail, is_total: !total.contains(&false), omega, counts });
            let bounded = this.objectives[j].tail.iter().all(|modulus| modulus.size.is_finite());
            (bounded && this.omega_at_stage(j, 0).is_finite()).then_some(())?;
        }
        Some(this)
    }

    fn enclosed(&self) -> Result<&EnclosedProblem> {
        let enclosed = self.enclosed.get_or_init(|| EnclosedProblem::new(&self.problem, DEFAULT_TOLERANCE));
        enclosed.as_ref().map_err(Clone::clone)
    }

    /// The number of values that ω takes in one round of cuts. A *stage* is the depths that share one such value.
    fn stages_per_round(&self) -> u32 {
        Some(self.partition.round()).filter(|&round| round <= FEW_COORDINATES).unwrap_or(1)
    }

    /// The modulus of continuity of f_j over half a cell of a `stage`, and whether f_j is proved to be defined everywhere.
    fn modulus(&self, j: usize, stage: u32) -> (Modulus, bool) {
        let (formula, sides) = (&self.problem.objectives[j], self.problem.domain.sides());
        let depth = stage * (self.partition.round() / self.stages_per_round());
        let parts = |i| Interval::point(self.partition.k.into()).powi(self.partition.cuts(depth, i).into());
        let reach: Vec<f64> = (0..sides.len()).map(|i| (sides[i].half_width().to_interval() / parts(i)).hi()).collect();
        let domain = self.problem.domain.enclosure();
        let is_tail = stage >= self.horizon * self.stages_per_round();
        let work = if is_tail { 10 * OMEGA_WORK } else { OMEGA_WORK };
        modulus(formula, &domain, &reach, work / ((formula.size() + 4) * (sides.len() + 1)), !is_tail)
    }

    /// ω_j at a stage above the horizon. If the formula is defined everywhere, a long step is a series of steps as
    /// short as the horizon's cells, so their number times the modulus there is a second bound.
    fn omega_at_stage(&self, j: usize, stage: u32) -> f64 {
        let objective = &self.objectives[j];
        let mut known = objective.omega.lock().unwrap_or_else(PoisonError::into_inner);
        for stage in known.len() as u32..=stage {
            let (round, place) = stage.div_rem(&self.stages_per_round());
            let steps = Interval::point(self.partition.k.into()).powi((self.horizon - round).into());
            let chained = (steps * Interval::point(objective.tail[place as usize].size)).hi();
            let bounds =
                [Some(self.modulus(j, stage).0.size), objective.is_total.then_some(chained), known.last().copied()];
            known.push(bounds.into_iter().flatten().fold(f64::INFINITY, f64::min).max(f64::MIN_POSITIVE));
        }
        known[stage as usize]
    }

    /// The grid of the cells at `depth`, or a coarser grid if they lie past the horizon or below `deepest`. The second
    /// value is how many cells of that depth lie in each cell of the grid.
    fn grid(&self, depth: u32, deepest: u32) -> (Vec<Division>, BigInt) {
        let (k, mut finer) = (u64::from(self.partition.k), 0);
        let division = |i: usize| {
            let (cuts, kept) = (self.partition.cuts(depth, i), self.partition.cuts(depth.min(deepest), i));
            finer += cuts - kept.min(self.horizon);
            Division { cells: k.pow(kept.min(self.horizon)), whole: cuts > self.horizon || depth > deepest }
        };
        ((0..self.partition.n).map(division).collect(), BigInt::from(k).pow(finer))
    }

    /// The number of cells along each side at `depth`, unless they lie past the horizon.
    fn cells_along_sides(&self, depth: u32) -> Option<Vec<u64>> {
        let cuts = (0..self.partition.n).map(|i| self.partition.cuts(depth, i));
        cuts.map(|cuts| (cuts <= self.horizon).then(|| u64::from(self.partition.k).pow(cuts))).collect()
    }

    /// The count of cells within `delta` of the minimum of objective `j`. Everything is rounded `upward`, or else
    /// downward, so only the bound on that side holds.
    fn near_optimal(&self, j: usize, depth: u32, delta: &Real, upward: bool) -> Result<BigInt> {
        let (objective, (grid, within)) = (&self.objectives[j], self.grid(depth, u32::MAX));
        let delta = if within.is_one() { delta.to_interval() } else { coarse(delta.to_interval(), 1) };
        let level = self.enclosed()?.minima[j].to_interval() + delta;
        let level = if upward { level.hi() } else { level.lo() };
        let count = || count_below(&self.problem.objectives[j], &self.problem.domain, &grid, level);
        let count = objective.counts.get(&grid, &[level], count);
        Ok(within * if upward { count.at_most } else { count.at_least })
    }
}

/// Rounds the ends of a small positive enclosure outward to powers of 2^`bits`. Many depths then ask for a count with
/// the same threshold, and find it in the cache.
fn coarse(value: Interval, bits: i32) -> Interval {
    const LEAST: f64 = 1e-30;
    let power_below = |x: f64| libm::ldexp(1.0, (libm::frexp(x).1 - 1).div_euclid(bits) * bits);
    let lo = if value.lo() < LEAST { value.lo().min(0.0) } else { power_below(value.lo()) };
    if value.hi() < 1.0 { Interval::new(lo, libm::ldexp(power_below(value.hi().max(LEAST)), bits)) } else { value }
}

fn real(value: f64) -> Result<Real, Fault> {
    Real::from_f64(value).ok_or(Fault::TooLarge)
}

impl Derived for Derivation {
    fn is_defined_everywhere(&self) -> bool {
        self.objectives.iter().all(|objective| objective.is_total)
    }

    fn omega(&self, j: usize, depth: &BigInt) -> Result<Real> {
        let (stage, end) =
            (depth / (self.partition.round() / self.stages_per_round()), self.horizon * self.stages_per_round());
        if let Some(stage) = stage.to_u32().filter(|&stage| stage < end) {
            return Ok(real(self.omega_at_stage(j, stage))?);
        }
        let tail = &self.objectives[j].tail;
        let power = tail.iter().map(|modulus| modulus.power).fold(1.0, f64::min);
        let power = Real::ratio((Interval::point(power) * Interval::point(1e6)).lo() as u32, 1_000_000);
        let shrunk = |size: f64, rounds: BigInt| {
            let factor = Real::from(self.partition.k).pow(&(&power * Real::from(-rounds)))?;
            Ok::<_, Fault>(real(size.max(f64::MIN_POSITIVE))? * factor)
        };
        let (rounds, place) = (stage - end).div_rem(&self.stages_per_round().into());
        let so_far = tail.iter().take(place.to_usize().unwrap_or(0) + 1);
        let size = so_far.map(|modulus| modulus.size).fold(f64::INFINITY, f64::min);
        // ω must not rise with the depth, so it is kept at least as large as the first value of the next round.
        let omega = shrunk(size, rounds.clone())?.max(&shrunk(tail[0].size, rounds + 1u32)?);
        Ok(omega.min(&real(self.omega_at_stage(j, end - 1))?))
    }

    fn near_optimal_count(&self, j: usize, depth: u32, delta: &Real) -> Result<BigInt> {
        self.near_optimal(j, depth, delta, true)
    }

    fn near_optimal_at_least(&self, j: usize, depth: u32, delta: &Real) -> Result<BigInt> {
        self.near_optimal(j, depth, delta, false)
    }

    fn rival_count(&self, depth: u32) -> Result<BigInt> {
        let ((grid, within), enclosed) = (self.grid(depth, FRONT_DEPTH), self.enclosed()?);
        Ok(self.rivals.get(&grid, &[], || count_rivals(&self.problem, enclosed, &grid)) * within)
    }

    fn unbeaten_count(&self, depth: u32, omega: &[Real]) -> Result<BigInt> {
        let ((grid, within), enclosed) = (self.grid(depth, FRONT_DEPTH), self.enclosed()?);
        let rounded =
            |omega: &Real| if within.is_one() { omega.to_interval().hi() } else { coarse(omega.to_interval(), 4).hi() };
        let omega: Vec<f64> = omega.iter().map(rounded).collect();
        Ok(self.unbeaten.get(&grid, &omega, || count_unbeaten(&self.problem, enclosed, &grid, &omega)) * within)
    }

    fn derivation(&self) -> Option<&Derivation> {
        Some(self)
    }
}

#[cfg(test)]
mod tests;
