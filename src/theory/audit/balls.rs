//! The paper's own definition of C, which asks more than the count of cells that its proofs use.
//!
//! For every e, *fewer* than C e^(−d) disjoint ℓ-balls of radius s·e may be centred where f is within e of its minimum. On
//! the test family that set is a box, with a side of at most e^(1/α) where the optimum is on a face and twice that where it
//! is not. Open balls, the reading that fits the most, stand 2 (s·e)^(1/β) apart. In the Euclidean norm the set lies in
//! that box, and two balls stand at least 1/√n of that apart in some coordinate.

use num_traits::{One, Zero};

use super::cells::largest_s;
use crate::Result;
use crate::number::Real;
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::NearOptimality;

/// Whether the number of balls is proved to be below C e^(−d), for every objective and every e up to δ(0). Larger e are
/// left out, since with d > 0 no C could serve for all of them.
pub(in crate::theory) fn fewer_than_c(applied: &AppliedModel, depth: u32) -> Result<bool> {
    let (setting, one) = (applied.setting(), Real::from(1));
    let (Some(family), Some(constants)) = (&setting.family, applied.cell_counts.near_optimality()) else {
        return Ok(false);
    };
    for (j, NearOptimality { constant: c, dimension: d }) in constants.iter().enumerate() {
        let s = setting
            .constant(&applied.formulas, "s", &applied.formulas.s, j)?
            .map_or_else(|| largest_s(applied, j, depth), |s| Ok(Some(s)))?;
        let Some((s, beta)) = s.zip(applied.exponent(j)?) else { return Ok(false) };
        let (root, largest) = (one.checked_div(&beta)?, applied.delta()[j].at(&0.into())?);
        // The balls along a side grow like e^(−excess), so the bound is closest at the largest e.
        let excess = &root - Real::from(family.alpha()[j].recip());
        let across = largest.pow(&-&excess)?.checked_div(&s.pow(&root)?)?;
        let across = if family.is_euclidean() { across * Real::from(family.dimension()).sqrt()? } else { across };
        let mut balls = one.clone();
        for place in &family.optima()[j] {
            let gaps = if place.is_zero() || place.is_one() { &across * Real::ratio(1, 2) } else { across.clone() };
            balls = balls * (&one + if excess.is_zero() { gaps.floor()?.into() } else { gaps });
        }
        let keeps_pace = excess.sign()?.is_ge()
            && (excess * Real::from(family.dimension())).compare(d).is_some_and(|order| order.is_le());
        if !keeps_pace || !balls.compare(&(c * largest.pow(&-d)?)).is_some_and(|order| order.is_lt()) {
            return Ok(false);
        }
    }
    Ok(true)
}
