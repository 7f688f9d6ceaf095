//! The numbers N_l of near-optimal cells, and their sums to any depth.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

use super::count::{in_widths, near_optimal_count, reach};
use super::monotone::least;
use super::sequence::{Sequence, common_geometry};
use super::setting::Setting;
use super::shape::Geometric;
use crate::number::{MAGNITUDE_LIMIT, Real, rational};
use crate::problem::Family;
use crate::search::Partition;
use crate::{Error, Result};

/// Sums of fewer terms are always added up one by one.
const SHORT: u32 = 48;
/// The most terms C δ^(−d) that are added up one by one.
const TERM_LIMIT: u32 = 100_000;
/// The deepest level whose cells are counted one depth at a time.
const COUNT_LIMIT: u32 = 10_002;

/// The paper's claim that objective j has at most C_j δ_j(l)^(−d_j) near-optimal cells at depth l.
#[derive(Clone)]
pub(super) struct NearOptimality {
    /// C_j.
    pub constant: Real,
    /// d_j, the near-optimality dimension.
    pub dimension: Real,
}

/// A rule's own bound on the cells of a depth that can hold the search up, the same for every objective.
pub(super) trait Count {
    /// The bound. Unless the counts repeat, it is asked for down to [`COUNT_LIMIT`] only.
    fn at(&self, depth: u32) -> Result<BigInt>;

    /// A number that the count itself certainly reaches, which can refute a model's C and d.
    fn at_least(&self, _depth: u32) -> Result<BigInt> {
        Ok(BigInt::one())
    }

    /// `(start, period)`, if the bounds repeat from that depth on.
    fn repetition(&self) -> Option<(u32, u32)> {
        None
    }

    /// The logarithm of the factor by which the bounds grow per depth, if they are known to grow geometrically.
    fn growth(&self) -> Option<Real> {
        None
    }
}

/// What stands for N_l.
pub(super) enum CountSource {
    /// C_j δ_j(l)^(−d_j), for each objective.
    Power(Vec<NearOptimality>),
    /// The count itself, or for a problem outside the test family a bound on it.
    Exact,
    /// Every cell of the level.
    Cells,
    /// The rule's own count.
    OfRule(Box<dyn Count>),
}

/// How Σ N_l is found for depths that are too many to add up one by one.
pub(super) enum LongSum {
    /// Write l = period · q + r. For each r, the terms are piecewise geometric in q, with a new piece whenever another
    /// objective has the largest count. A piece is its first q and its terms from there on.
    Geometric(Vec<Vec<(BigInt, Geometric)>>),
    /// The terms repeat from `start` on.
    Periodic { start: u32, period: u32 },
    /// The terms repeat, but too slowly to list. Past [`COUNT_LIMIT`] each is replaced by this upper bound.
    Capped(Real),
    /// Term by term, up to a limit.
    Open,
}

/// N_l = max_j |I_j^l| for the sequences δ_j.
pub(super) struct CellCounts {
    pub setting: Setting,
    /// δ_j(h), the size of a cell at depth h in units of objective j.
    pub delta: Rc<[Sequence]>,
    pub terms: CountSource,
    tail: OnceCell<LongSum>,
    mean: OnceCell<Option<Real>>,
    /// Partial sums as a Fenwick tree: for each length, the sum of that many terms and the sum of its last block. An
    /// irrational sum keeps the expression that made it, and this keeps that expression shallow.
    table: RefCell<Vec<(Real, Real)>>,
    recent: RefCell<HashMap<u32, Real>>,
}

impl CellCounts {
    pub fn new(setting: Setting, delta: Rc<[Sequence]>, terms: CountSource) -> Self {
        let table = RefCell::new(vec![(0.into(), 0.into())]);
        Self { setting, delta, terms, tail: OnceCell::new(), mean: OnceCell::new(), table, recent: RefCell::default() }
    }

    /// The near-optimal counts themselves, for the same δ.
    pub fn exact(&self) -> Self {
        Self::new(self.setting.clone(), self.delta.clone(), CountSource::Exact)
    }

    /// Each objective's C and near-optimality dimension, if the terms are made of them.
    pub fn near_optimality(&self) -> Option<&[NearOptimality]> {
        if let CountSource::Power(constants) = &self.terms { Some(constants) } else { None }
    }

    /// What stands for |I_j^depth|.
    pub fn term_of(&self, j: usize, depth: &BigInt) -> Result<Real> {
        let partition = self.setting.partition;
        let depth = match &self.terms {
            CountSource::Cells => return Ok(Real::from(partition.children).pow(&depth.clone().into())?),
            CountSource::Power(constants) => {
                let NearOptimality { constant: c, dimension: d } = &constants[j];
                return Ok(if d.is_zero() { c.clone() } else { c * self.delta[j].at(depth)?.pow(&-d)? });
            }
            CountSource::Exact | CountSource::OfRule(_) => match depth.to_u32() {
                Some(depth) if depth < SHORT => depth,
                small => match (self.tail(), small.filter(|&depth| depth < COUNT_LIMIT)) {
                    (LongSum::Periodic { start, period }, _) if *depth >= (*start).into() => {
                        start + ((depth - start) % period).to_u32().unwrap_or(0)
                    }
                    (_, Some(depth)) => depth,
                    (LongSum::Capped(cap), None) => return Ok(cap.clone()),
                    _ => return Err(self.past_limit()),
                },
            },
        };
        if let CountSource::OfRule(count) = &self.terms {
            return count.at(depth).map(Real::from);
        }
        let delta = self.delta[j].at(&depth.into())?;
        Ok(Real::from(match (&self.setting.family, &self.setting.derived) {
            (Some(family), _) => near_optimal_count(family, partition, j, depth, &delta)?,
            (None, Some(derived)) => derived.near_optimal_count(j, depth, &delta)?,
            (None, None) => return Err(Error::new("near-optimal cells cannot be counted for this problem")),
        }))
    }

    /// N_depth.
    pub fn term(&self, depth: &BigInt) -> Result<Real> {
        let distinct = if matches!(self.terms, CountSource::OfRule(_)) { 1 } else { self.delta.len() };
        (1..distinct).try_fold(self.term_of(0, depth)?, |most, j| Ok(most.max(&self.term_of(j, depth)?)))
    }

    pub fn table_limit(&self) -> u32 {
        if matches!(self.terms, CountSource::Exact | CountSource::OfRule(_)) { COUNT_LIMIT } else { TERM_LIMIT }
    }

    fn past_limit(&self) -> Error {
        Error::limit(format!(
            "the sum of the counts has no closed form here, and it runs past the limit of {} terms",
            self.table_limit()
        ))
        .remedy("ask for a smaller t, or give C and d with a delta of the form c * g^h or c * g^floor(h / n)")
    }

    /// The sum of the first `length` terms, one by one.
    fn listed(&self, length: u32) -> Result<Real> {
        loop {
            let next = self.table.borrow().len();
            if next > length as usize {
                return Ok(self.table.borrow()[length as usize].0.clone());
            }
            let mut block = self.term(&(next - 1).into())?;
            let table = &mut *self.table.borrow_mut();
            for level in 0..next.trailing_zeros() {
                block = kept_short(block + &table[next - (1 << level)].1);
            }
            table.push((kept_short(&table[next & (next - 1)].0 + &block), block));
        }
    }

    /// Σ_{l ≤ depth} N_l.
    pub fn sum(&self, depth: &BigInt) -> Result<Real> {
        let small = depth.to_u32().filter(|&depth| depth < self.table_limit());
        match small {
            Some(depth) if depth < SHORT => self.listed(depth + 1),
            Some(key) if key < COUNT_LIMIT => {
                if let Some(known) = self.recent.borrow().get(&key) {
                    return Ok(known.clone());
                }
                let sum = self.long_sum(depth, small)?;
                self.recent.borrow_mut().insert(key, sum.clone());
                Ok(sum)
            }
            _ => self.long_sum(depth, small),
        }
    }

    fn long_sum(&self, depth: &BigInt, small: Option<u32>) -> Result<Real> {
        match (self.tail(), small) {
            (LongSum::Geometric(residues), _) => {
                let mut parts = Vec::new();
                for (residue, stretches) in residues.iter().enumerate() {
                    let mut end = (depth + residues.len() - residue) / residues.len();
                    for (start, terms) in stretches.iter().rev() {
                        if *start < end {
                            parts.push(terms.sum(end - start)?);
                            end = start.clone();
                        }
                    }
                }
                Ok(total(&parts))
            }
            (&LongSum::Periodic { start, period }, _) if *depth >= (start + period).into() => {
                let (cycles, rest) = (depth - start).div_rem(&period.into());
                let cycle = self.listed(start + period)? - self.listed(start)?;
                Ok(self.listed(start + rest.to_u32().unwrap_or(0) + 1)? + cycle * Real::from(cycles))
            }
            (_, Some(depth)) => self.listed(depth + 1),
            (LongSum::Capped(cap), None) => {
                Ok(self.listed(COUNT_LIMIT)? + cap * Real::from(depth + 1u32 - COUNT_LIMIT))
            }
            _ => Err(self.past_limit()),
        }
    }

    /// The least depth below `end` that passes `test`, else `end`. `test` is given the depth and its sum.
    pub fn least(&self, end: &BigInt, guess: &BigInt, test: impl Fn(&BigInt, Real) -> Result<bool>) -> Result<BigInt> {
        let limit = BigInt::from(self.table_limit());
        let is_limited = *end > limit && matches!(self.tail(), LongSum::Open);
        let found = least(if is_limited { &limit } else { end }, guess, |depth| test(depth, self.sum(depth)?))?;
        if is_limited && found == limit { Err(self.past_limit()) } else { Ok(found) }
    }

    /// The sums one depth before `depth`, and at it, if they are within reach.
    pub fn sums_around(&self, depth: &BigInt) -> Option<(Real, Real)> {
        let before = if *depth == BigInt::ZERO { 0.into() } else { self.sum(&(depth - 1u32)).ok()? };
        Some((before, self.sum(depth).ok()?))
    }

    /// Whether the sum to `depth` has upper bounds in place of counts that repeat too slowly to be listed.
    pub fn is_capped_at(&self, depth: &BigInt) -> bool {
        *depth >= self.table_limit().into() && matches!(self.tail(), LongSum::Capped(_))
    }

    /// The mean of the terms, if they repeat.
    pub fn mean(&self) -> Option<Real> {
        let mean = || {
            let (start, period) = match self.tail() {
                LongSum::Periodic { start, period } => (*start, *period),
                LongSum::Geometric(residues) if residues.iter().flatten().all(|(_, terms)| terms.ratio.is_one()) => {
                    (0, residues.len() as u32)
                }
                _ => return None,
            };
            Some((self.listed(start + period).ok()? - self.listed(start).ok()?) * Real::ratio(1, period))
        };
        self.mean.get_or_init(mean).clone()
    }

    /// Roughly where the sum reaches `total`, when it grows linearly; else 0.
    pub fn guess(&self, total: &Real) -> BigInt {
        self.mean().and_then(|mean| total.checked_div(&mean).ok()?.floor().ok()).unwrap_or_default()
    }

    pub fn tail(&self) -> &LongSum {
        self.tail.get_or_init(|| {
            match &self.terms {
                CountSource::Cells => Some(LongSum::Geometric(vec![vec![(
                    BigInt::ZERO,
                    Geometric { first: 1.into(), ratio: self.setting.partition.children.into() },
                )]])),
                CountSource::Power(constants) => self.geometric_tail(constants),
                CountSource::Exact => self.periodic_tail(),
                CountSource::OfRule(count) => {
                    count.repetition().map(|(start, period)| LongSum::Periodic { start, period })
                }
            }
            .unwrap_or(LongSum::Open)
        })
    }

    fn geometric_tail(&self, constants: &[NearOptimality]) -> Option<LongSum> {
        let varying = || self.delta.iter().zip(constants).filter(|(_, claim)| !claim.dimension.is_zero());
        let deltas = varying().map(|(delta, _)| delta);
        let shapes =
            common_geometry(deltas.clone(), 1).or_else(|| common_geometry(deltas, self.setting.partition.round()))?;
        let stretches = |residue: usize| {
            let fixed = constants
                .iter()
                .filter(|claim| claim.dimension.is_zero())
                .map(|claim| Some(Geometric::constant(claim.constant.clone())));
            let powers = varying().zip(&shapes).map(|((_, NearOptimality { constant: c, dimension: d }), shape)| {
                Some(shape[residue].pow(&-d).ok()?.times(&Geometric::constant(c.clone())))
            });
            upper_envelope(fixed.chain(powers).collect::<Option<_>>()?).ok()
        };
        (0..shapes.first().map_or(1, Vec::len)).map(stretches).collect::<Option<_>>().map(LongSum::Geometric)
    }

    /// The period of the exact counts. If the radius δ^(1/α) of the near-optimal set stays the same number of cells
    /// wide, a count depends only on where the optimum lies within its cell. For a rational optimum that repeats, once
    /// the set no longer touches a face of the cube.
    fn periodic_tail(&self) -> Option<LongSum> {
        let (family, partition) = (self.setting.family.as_ref()?, self.setting.partition);
        let shapes = common_geometry(&self.delta[..], partition.round())?;
        let (length, mut widest) = (shapes[0].len() as u32, BigInt::one());
        for (j, shape) in shapes.iter().enumerate() {
            for (residue, terms) in shape.iter().enumerate() {
                let growth =
                    in_widths(&reach(family, j, &terms.ratio).ok()?, partition, length / partition.round()).ok()?;
                let widths =
                    in_widths(&reach(family, j, &terms.first).ok()?, partition, partition.cuts(residue as u32, 0))
                        .ok()?;
                widest = widest.max((widths * Real::from(2)).floor().ok()? + 1u32);
                growth.is_one().then_some(())?;
            }
        }
        let settled = u32::try_from(family.unit().bits() + widest.bits() + 2).ok()?;
        let start = settled * partition.round();
        Some(match place_period(family, partition, settled).map(|cuts| length.lcm(&(cuts * partition.round()))) {
            Some(period) if start + period < COUNT_LIMIT => LongSum::Periodic { start, period },
            _ => LongSum::Capped(widest.pow(partition.n as u32).into()),
        })
    }
}

/// The period, in cuts of one coordinate, with which every optimum returns to the same place within its cell. It is
/// measured after `settled` cuts, and is `None` if it is too long.
pub(super) fn place_period(family: &Family, partition: Partition, settled: u32) -> Option<u32> {
    let place = BigInt::from(partition.k).modpow(&settled.into(), family.unit());
    let later = std::iter::successors(Some(place.clone()), |place| Some(place * partition.k % family.unit()));
    later.skip(1).take(COUNT_LIMIT as usize).position(|later| later == place).map(|steps| steps as u32 + 1)
}

/// Adds in pairs, which keeps an enclosed sum a shallow expression.
fn total(parts: &[Real]) -> Real {
    match parts {
        [] => 0.into(),
        [only] => only.clone(),
        _ => total(&parts[..parts.len() / 2]) + total(&parts[parts.len() / 2..]),
    }
}

/// Encloses a rational whose denominator has grown long, as that of Σ 1/l does.
fn kept_short(sum: Real) -> Real {
    match sum.as_rational() {
        Some(value) if !value.is_integer() && rational::bits(value) > 512 => {
            Real::from_fn(sum.to_interval(), move |bits| sum.enclose(bits))
        }
        _ => sum,
    }
}

/// The largest of several geometric sequences, as stretches on which one of them leads.
fn upper_envelope(mut sequences: Vec<Geometric>) -> Result<Vec<(BigInt, Geometric)>> {
    let never = BigInt::one() << (MAGNITUDE_LIMIT - 500);
    let (mut stretches, mut start) = (Vec::new(), BigInt::ZERO);
    while start < never {
        let mut leader = sequences[0].clone();
        for other in &sequences[1..] {
            if other.at(&start)?.order(&leader.at(&start)?)?.is_gt() {
                leader = other.clone();
            }
        }
        let (mut faster, mut next) = (Vec::new(), never.clone());
        for other in sequences {
            if other.ratio.order(&leader.ratio)?.is_gt() {
                next = least(&next, &start, |q| Ok(other.at(q)?.order(&leader.at(q)?)?.is_gt()))?;
                faster.push(other);
            }
        }
        stretches.push((start.clone(), Geometric { first: leader.at(&start)?, ratio: leader.ratio }));
        (sequences, start) = (faster, next);
    }
    Ok(stretches)
}
