//! The rule `optimistic`, which optimistic.md states.

use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

use super::definition::{Definition, RuleFacts};
use crate::Result;
use crate::measure::Steps;
use crate::number::{Enclosure, Fault, Rational, Real};
use crate::problem::Family;
use crate::search::{Algorithm, Method, Partition, Trace};
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::Count;
use crate::theory::derived::Derived;
use crate::theory::evidence::Authority;
use crate::theory::model_formulas::ModelFormulas;
use crate::theory::promise::{Applies, Arrival, Promise, T_DIGITS, Working, last_time, short};
use crate::theory::rates::DepthGrowth;
use crate::theory::sequence::{Sequence, each_at};
use crate::theory::setting::Setting;

pub(super) struct Optimistic;

/// The first t at which ĥ ≥ `depth`, for a positive depth.
fn first_at(applied: &AppliedModel, depth: &BigInt) -> Result<Real> {
    Ok(applied.cell_counts.sum(&(depth - 1u32))? + Real::from(1))
}

impl Definition for Optimistic {
    fn facts(&self) -> &'static RuleFacts {
        &RuleFacts {
            about: "the bound of the search that knows ω",
            note: Some("Under `optimistic` there is no hmax, and every loss is bounded by the largest ω(ĥ)."),
            methods: &[Method::Optimistic],
            is_proved: true,
            is_strict: false,
            needs_psi: false,
            needs_count: true,
            needs_non_dominated: false,
            hmax_may_fall: false,
            targets_epsilon: true,
            exclusive_key: None,
        }
    }

    /// ω is the model's, else its δ, else the search's. It stands for δ too.
    fn formulas(&self, formulas: &ModelFormulas, algorithm: &Algorithm) -> ModelFormulas {
        let mut searched = ModelFormulas::default();
        // The algorithm has checked its formulas, and an empty list sets nothing.
        let _ = searched.set("omega", algorithm.omega.clone());
        let omega =
            [&formulas.omega, &formulas.delta].into_iter().find(|list| !list.is_empty()).unwrap_or(&searched.omega);
        ModelFormulas { omega: omega.clone(), delta: omega.clone(), ..formulas.clone() }
    }

    fn authority(&self, _: &AppliedModel, _: &Trace, _: u32) -> Result<Authority> {
        Ok(Authority::Proof)
    }

    fn count_of_rule(&self, formulas: &ModelFormulas, setting: &Setting) -> Result<Option<Box<dyn Count>>> {
        let omega = (0..setting.objectives).map(|j| setting.omega(formulas, j)).collect::<Result<_>>()?;
        Ok(match (&setting.family, &setting.derived) {
            (Some(family), _) if family.is_euclidean() => {
                Some(Box::new(NearTheHull(family.clone(), setting.partition, omega)))
            }
            (Some(family), _) => Some(Box::new(ByDistance(family.clone(), setting.partition, omega))),
            (None, Some(derived)) => Some(Box::new(ByEnclosure(derived.clone(), omega))),
            (None, None) => None,
        })
    }

    fn loss(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Vec<Real>> {
        Ok(applied.largest_omega(depth)?.map_or(Vec::new(), |omega| vec![omega; applied.omega.len()]))
    }

    fn epsilon(&self, _: &AppliedModel, _: &BigInt, loss: &[Real]) -> Result<Option<Real>> {
        Ok(loss.first().cloned())
    }

    fn depths(&self, applied: &AppliedModel, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        let (mut steps, mut next) = (Steps::default(), Some(1));
        while let Some(t) = next.filter(|&t| t <= trace.complete()) {
            let depth = self.depth(applied, &t.into(), &BigInt::ZERO)?;
            next = self.arrival(applied, &(&depth + 1u32))?.t().and_then(BigInt::to_u64);
            steps.push(t, depth);
        }
        Ok(Ok(steps))
    }

    fn objection(&self, _: &AppliedModel, _: &BigInt) -> Result<Option<String>> {
        Ok(None)
    }

    fn depth(&self, applied: &AppliedModel, t: &BigInt, _: &BigInt) -> Result<BigInt> {
        let before = Real::from(t - 1u32);
        applied
            .cell_counts
            .least(&last_time(), &applied.cell_counts.guess(&before), |_, sum| Ok(sum.order(&before)?.is_gt()))
    }

    fn arrival(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Arrival> {
        let first = first_at(applied, depth)?;
        Ok(match *depth > last_time() || first.order(&last_time().into())?.is_gt() {
            true => {
                Arrival::Never(format!("depth {} is not promised by t = 10^{T_DIGITS}", short(&depth.clone().into())))
            }
            false => Arrival::From(first.ceil()?),
        })
    }

    fn depth_growth(&self, _: &AppliedModel, _: &Real, _: &Real) -> Option<DepthGrowth> {
        None
    }

    fn working(&self, applied: &AppliedModel, Promise { limits, .. }: &Promise) -> Result<Option<Working>> {
        Ok(Some(Working::new(&applied.cell_counts, 1.into(), &limits.depth, &limits.depth)))
    }

    fn explain(&self, _: &Promise, working: Option<&Working>) -> String {
        let Some(working @ Working { sums: Some((before, at)), .. }) = working else { return String::new() };
        working.around(format!("1 + S(ĥ − 1) = 1 + {} ≤ t, and S(ĥ) = {}", short(before), short(at)))
    }
}

struct ByEnclosure(Arc<dyn Derived>, Vec<Sequence>);

impl Count for ByEnclosure {
    fn at(&self, depth: u32) -> Result<BigInt> {
        self.0.unbeaten_count(depth, &each_at(&self.1, &depth.into())?)
    }
}

/// Bounds the unbeaten cells in the Euclidean norm. Let e be the most that a distance, which is at most √n, can fall while
/// its f_j falls by ω_j. The nearest point of the optima's hull beats a cell unless it is within √(2√n·e) of its centre.
struct NearTheHull(Family, Partition, Vec<Sequence>);

impl Count for NearTheHull {
    fn at(&self, depth: u32) -> Result<BigInt> {
        let Self(family, partition, omega) = self;
        let (diagonal, mut fall) = (Real::from(partition.n).sqrt()?, Real::from(0));
        for (omega, alpha) in each_at(omega, &depth.into())?.iter().zip(family.alpha()) {
            let inverse = Real::from(alpha.recip());
            fall = fall.max(&match alpha.numer() < alpha.denom() {
                true => omega * inverse * diagonal.pow(&(Rational::one() - alpha).into())?,
                false => omega.pow(&inverse)?,
            });
        }
        let margin = (diagonal * fall * Real::from(8)).sqrt()?.min(&1.into()).enclose(64).ok_or(Fault::Undecided)?;
        let along = |i: usize| {
            let (cells, places) =
                (partition.cells_along(depth, i), || family.optima().iter().map(|optimum| &optimum[i]));
            let extent =
                places().max().zip(places().min()).map(|(last, first)| (last - first) * &cells).unwrap_or_default();
            (extent.to_integer() + margin.mul(&Enclosure::point(cells.clone(), 0), 64).ceiling() + 1u32).min(cells)
        };
        Ok((0..partition.n).map(along).product())
    }
}

/// Bounds the *unbeaten* cells on the test family in the maximum norm: those for which no point of the front is below f(centre) − ω in
/// every objective. Such a cell has u_j + u_k ≤ D_jk + e_j + e_k for some j ≤ k. Here u_j is its centre's distance to
/// optimum j, D_jk is the distance between two optima, and e_j is the most that u_j can fall while f_j falls by ω_j.
///
/// That pair exists by Lemma E. For α_j ≥ 1, e_j = ω_j^(1/α_j), as a root is subadditive, and otherwise e_j = ω_j / α_j, by
/// the slope of the power on [0, 1]. With e = e_j + e_k, such centres lie in one box of side D_jk + e. They also lie in
/// ⌈D_jk / e⌉ + 1 boxes with sides D_jk − |o_ji − o_ki| + 2e, one for each band of width e in u_j. The count takes whichever
/// holds fewer centres, and adds over the pairs.
struct ByDistance(Family, Partition, Vec<Sequence>);

impl Count for ByDistance {
    fn at(&self, depth: u32) -> Result<BigInt> {
        let Self(family, partition, omega) = self;
        let cells: Vec<_> = (0..partition.n).map(|i| partition.cells_along(depth, i)).collect();
        // Lengths are whole numbers of a unit far finer than a cell, and each e_j is rounded up.
        let (optima, whole) = (family.optima(), (&cells[0] * family.unit()) << 32u32);
        let length = |share: Rational| share.numer() * &whole / share.denom();
        let mut reaches = Vec::new();
        for (omega, alpha) in each_at(omega, &depth.into())?.iter().zip(family.alpha()) {
            let inverse = Real::from(alpha.recip());
            let reach = if alpha.numer() < alpha.denom() { omega * inverse } else { omega.pow(&inverse)? };
            let reach = reach.min(&1.into()).enclose(64).ok_or(Fault::Undecided)?;
            reaches.push(reach.mul(&Enclosure::point(whole.clone(), 0), 64).ceiling().max(BigInt::one()));
        }
        let in_box = |side: &dyn Fn(usize) -> BigInt| -> BigInt {
            cells.iter().enumerate().map(|(i, cells)| (side(i) * cells / &whole + 1u32).min(cells.clone())).product()
        };
        let of_pair = |(j, k): (usize, usize)| {
            let (separation, e) = (length(family.separation(j, k)), &reaches[j] + &reaches[k]);
            let band = in_box(&|i| &separation - length((&optima[j][i] - &optima[k][i]).abs()) + &e * 2u32);
            ((separation.div_ceil(&e) + 1u32) * band).min(in_box(&|_| &separation + &e))
        };
        let total: BigInt = (0..optima.len()).flat_map(|k| (0..=k).map(move |j| (j, k))).map(of_pair).sum();
        Ok(total.min(cells.iter().product()))
    }
}
