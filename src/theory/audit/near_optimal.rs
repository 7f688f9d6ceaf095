//! The count |I_j^h| ≤ C δ^(−d).

use num_bigint::BigInt;

use super::bracketed_count;
use super::finding::{Finding, Witness, cell_around};
use crate::Result;
use crate::number::Real;
use crate::problem::Family;
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::{CellCounts, LongSum};
use crate::theory::count::{in_widths, near_optimal_at_least, reach};
use crate::theory::sequence::common_geometry;
use crate::theory::shape::Geometric;

/// How δ_j and the count change from a depth l to l + period, for the depths with one remainder modulo that period.
struct Growth {
    delta: Geometric,
    /// The most by which the bound of [`count_ceiling`] is multiplied. It is at least 1.
    count: Real,
}

fn growth(exact: &CellCounts, family: &Family, j: usize) -> Result<Option<Vec<Growth>>> {
    let partition = exact.setting.partition;
    let Some(shape) = common_geometry([&exact.delta[j]], partition.round()).and_then(|mut shapes| shapes.pop()) else {
        return Ok(None);
    };
    let cuts = shape.len() as u32 / partition.round();
    let growth = |delta: Geometric| {
        let widths = in_widths(&reach(family, j, &delta.ratio)?, partition, cuts)?;
        Ok(Growth { count: widths.max(&1.into()).pow(&partition.n.into())?, delta })
    };
    shape.into_iter().map(growth).collect::<Result<_>>().map(Some)
}

/// (2w + 1)^n, where δ^(1/α) is w widths of a cell's shortest side: no count at this depth is larger.
fn count_ceiling(exact: &CellCounts, family: &Family, j: usize, depth: u32) -> Result<Real> {
    let partition = exact.setting.partition;
    let widths =
        in_widths(&reach(family, j, &exact.delta[j].at(&depth.into())?)?, partition, partition.cuts(depth, 0))?;
    Ok((widths * Real::from(2) + Real::from(1)).pow(&partition.n.into())?)
}

/// The depth before which every count that there is has appeared, if the counts repeat.
fn repeats_from(exact: &CellCounts) -> Option<u32> {
    if let LongSum::Periodic { start, period } = exact.tail() { Some(start + period) } else { None }
}

/// Checks |I_j^h| ≤ C δ^(−d) down to `depth`. That proves it for all depths if the counts repeat, or if
/// [`count_ceiling`] is within the bound and grows no faster.
pub(super) fn check(applied: &AppliedModel, exact: &CellCounts, j: usize, depth: u32) -> Result<Finding> {
    let Some(constants) = applied.cell_counts.near_optimality() else {
        return Ok(Finding::NotApplicable("the model counts cells, and assumes nothing about their number".to_owned()));
    };
    let Some(family) = &exact.setting.family else {
        let Some(derived) = &exact.setting.derived else { return bracketed_count::unknown(applied, j) };
        let delta = |h: u32| exact.delta[j].at(&h.into());
        let (most, fewest) =
            (|h| derived.near_optimal_count(j, h, &delta(h)?), |h| derived.near_optimal_at_least(j, h, &delta(h)?));
        let limit = |h: u32| applied.cell_counts.term_of(j, &h.into());
        return bracketed_count::between(j, &format!("near-optimal for f_{}", j + 1), depth, (&fewest, &most), limit);
    };
    let at_most = |a: &Real, b: &Real| a.compare(b).is_some_and(|order| order.is_le());
    let keeps_pace = |growth: &Growth| {
        growth.delta.ratio.pow(&-&constants[j].dimension).is_ok_and(|bound| at_most(&growth.count, &bound))
    };
    let period = growth(exact, family, j)?.filter(|growth| growth.iter().all(keeps_pace)).map(|growth| growth.len());
    let (repeats, mut safe_in_a_row) = (repeats_from(exact), 0);
    for h in 0..=repeats.map_or(depth, |end| end.max(depth)) {
        let (value, limit) = (exact.term_of(j, &h.into())?, applied.cell_counts.term_of(j, &h.into())?);
        match value.compare(&limit) {
            Some(order) if order.is_gt() => {
                let (most, delta) = (value, exact.delta[j].at(&h.into())?);
                let value = Real::from(near_optimal_at_least(family, exact.setting.partition, j, h, &delta)?);
                if !value.compare(&limit).is_some_and(|order| order.is_gt()) {
                    let reason =
                        format!("at depth {h}, up to {most:.4} cells may be near-optimal, and C δ^(−d) is {limit:.4}");
                    return Ok(Finding::Undecided(reason));
                }
                let at_least = if value.is_same(&most) { "" } else { "at least " };
                let text = format!(
                    "at depth {h}, {at_least}{value} cells are near-optimal for f_{}, but C δ^(−d) is {limit:.4}",
                    j + 1
                );
                let cell = cell_around(applied, &family.optima()[j], &h.into());
                return Ok(Finding::Violated(
                    Witness { objective: j, depth: Some(h.into()), cell, value, limit, text }.into(),
                ));
            }
            Some(_) => {}
            None => return Ok(Finding::Undecided(format!("at depth {h} the two sides are too close to tell apart"))),
        }
        if let Some(period) = period {
            safe_in_a_row = if at_most(&count_ceiling(exact, family, j, h)?, &limit) { safe_in_a_row + 1 } else { 0 };
            if safe_in_a_row == period || repeats == Some(h) {
                return Ok(Finding::Proved);
            }
        }
    }
    Ok(Finding::Checked(depth))
}

/// `(C, d)`: the least d at which δ^(−d) keeps pace with the counts, and the least C that then serves to
/// `depth`, or at all depths if the counts repeat.
pub(super) fn least_constants(exact: &CellCounts, j: usize, depth: u32) -> Result<Option<(Real, Real)>> {
    let Some(family) = &exact.setting.family else { return Ok(None) };
    let Some(growth) = growth(exact, family, j)? else { return Ok(None) };
    let (mut c, mut d) = (Real::from(0), Real::from(0));
    for Growth { delta, count } in growth {
        if delta.ratio.order(&1.into())?.is_ge() {
            return Ok(None);
        }
        d = d.max(&count.ln()?.checked_div(&-delta.ratio.ln()?)?);
    }
    for h in (0..=repeats_from(exact).unwrap_or(depth)).map(BigInt::from) {
        c = c.max(&(exact.term_of(j, &h)? * exact.delta[j].at(&h)?.pow(&d)?));
    }
    Ok(Some((c, d)))
}

/// The logarithm of the factor by which the largest count grows per depth, if δ is geometric.
pub(in crate::theory) fn growth_per_depth(exact: &CellCounts) -> Option<Real> {
    let of = |j| {
        let growth = growth(exact, exact.setting.family.as_ref()?, j).ok()??;
        Some(Real::largest(growth.iter().map(|growth| &growth.count))?.ln().ok()? * Real::ratio(1, growth.len()))
    };
    Real::largest(&(0..exact.delta.len()).map(of).collect::<Option<Vec<_>>>()?)
}
