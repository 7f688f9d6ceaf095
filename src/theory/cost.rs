//! What iterations cost in evaluations, with no run (`evaluations_bound` in proofs/).
//!
//! hmax does not decrease, an expansion costs c evaluations, and one iteration expands at most M_l cells at depth l. By t
//! a run has then spent at most V(t) = 1 + c · Σ_l min(B^l, v_l · M_l), where v_l bounds the visits to depth l: those of the
//! schedule if there is one, and otherwise t / (l + 1) for sweeps from the root, or else t. If every M_l is M, V(t) is at
//! most 1 + c · M · t too. The other searches expand one cell in each iteration, and spend 1 + c · t.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::applied_model::AppliedModel;
use super::monotone::least;
use super::promise::{T_DIGITS, last_time};
use super::setting::Setting;
use crate::number::{Rational, Real};
use crate::search::{BUDGET_LIMIT, DEPTH_LIMIT, LEAST_ITERATION_LIMIT, Select, Start, Ties};
use crate::{Error, Result};

/// M_l: the most cells that one iteration can expand at depth l.
pub(super) enum ExpandedAtOnce {
    Fixed(usize),
    /// Σ_i min(c_i, 2(⌊D c_i⌋ + 1)), for two optima at this distance D, where coordinate i has c_i cells. Among the
    /// cells that are expanded together, the distance to one of the optima never repeats, and keeps within a range of D.
    /// In the maximum norm that distance is set by one coordinate of the centre.
    Sides(Rational),
    /// Every cell of the depth: B^l, where a cell has B children.
    Level,
}

impl ExpandedAtOnce {
    pub fn of(setting: &Setting) -> Self {
        let algorithm = &setting.algorithm;
        match &setting.family {
            _ if algorithm.ties != Ties::First => Self::Level,
            _ if setting.objectives == 1 => Self::Fixed(1),
            Some(family) if family.has_one_optimum() => Self::Fixed(1),
            _ if algorithm.select == Select::Min => Self::Fixed(setting.objectives),
            Some(family) if setting.objectives == 2 && !family.is_euclidean() => Self::Sides(family.separation(0, 1)),
            _ => Self::Level,
        }
    }

    /// The logarithm of the factor by which it grows per depth.
    pub fn growth(&self, setting: &Setting) -> Option<Real> {
        let partition = setting.partition;
        match self {
            Self::Fixed(_) => Some(0.into()),
            Self::Sides(_) => Some(Real::from(partition.k).ln().ok()? * Real::ratio(1, partition.round())),
            Self::Level => Real::from(partition.children).ln().ok(),
        }
    }
}

pub(crate) fn check_evaluations(evaluations: &BigInt) -> Result<()> {
    if !evaluations.is_positive() || *evaluations > last_time() {
        return Err(Error::limit(format!("the evaluations must be from 1 to the limit of 10^{T_DIGITS}")));
    }
    Ok(())
}

/// V(t), unless it is past `most`.
pub(super) fn evaluations(applied: &AppliedModel, t: &BigInt, most: &BigInt) -> Result<Option<BigInt>> {
    let (partition, width) = (applied.setting().partition, ExpandedAtOnce::of(applied.setting()));
    if applied.setting().algorithm.method().expands_one() {
        return Ok(Some(t * partition.cost() + 1u32).filter(|spent| spent <= most));
    }
    let visits = applied.schedule()?.map_or(Ok(None), |mut schedule| schedule.visits(t))?;
    let levels =
        visits.as_ref().map_or_else(|| applied.hmax(t).map(|hmax| hmax + 1u32), |visits| Ok(visits.len().into()))?;
    let cost = partition.cost();
    let ceiling = if let ExpandedAtOnce::Fixed(width) = width { t * width * cost + 1u32 } else { most + 1u32 };
    let (mut spent, mut cells, mut depth) = (BigInt::one(), BigInt::one(), 0u32);
    // The cells along a coordinate that has not yet been cut in this round.
    let mut side = BigInt::one();
    while levels > depth.into() && spent < ceiling {
        let cut = depth % partition.round();
        let visits = match &visits {
            Some(visits) => visits[depth as usize].into(),
            None if applied.setting().algorithm.start == Start::Root => t / (depth + 1),
            None => t.clone(),
        };
        let expanded = match &width {
            ExpandedAtOnce::Fixed(width) => Some(visits * width),
            ExpandedAtOnce::Sides(distance) => {
                let along = |cells: BigInt| ((&cells * distance.numer() / distance.denom() + 1u32) * 2u32).min(cells);
                Some(visits * (along(&side * partition.k) * cut + along(side.clone()) * (partition.n as u32 - cut)))
            }
            ExpandedAtOnce::Level => None,
        };
        spent += expanded.as_ref().map_or(&cells, |expanded| expanded.min(&cells)) * cost;
        // Once the depth has more cells than the ceiling on evaluations, their exact number no longer matters.
        if cells < ceiling {
            cells *= partition.children;
        }
        if cut + 1 == partition.round() {
            side *= partition.k;
        }
        depth += 1;
    }
    Ok(Some(spent.min(ceiling)).filter(|spent| spent <= most))
}

/// The last t with V(t) ≤ `budget`, within the limits of a run and the range in which hmax does not decrease.
pub(super) fn iterations(applied: &AppliedModel, budget: &BigInt) -> Result<BigInt> {
    let algorithm = &applied.setting().algorithm;
    let limit = algorithm.iterations.map_or_else(|| (budget * 2u32).max(LEAST_ITERATION_LIMIT.into()), BigInt::from);
    let mut last = limit.min(applied.horizon()?);
    // A run ends once its tree is as deep as the limit, which takes as many iterations, and an hmax that allows it.
    if *budget <= BUDGET_LIMIT.into() && algorithm.method().has_sweeps() {
        let deep = applied.first_allowing(&(DEPTH_LIMIT - 1).into(), &last)?;
        last = deep.map_or(last.clone(), |deep| deep.max(DEPTH_LIMIT.into()).min(last));
    }
    least(&last, &BigInt::ZERO, |before| Ok(evaluations(applied, &(before + 1u32), budget)?.is_none()))
}
