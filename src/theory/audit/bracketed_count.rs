//! C and d against a count that is only known to lie between two bounds.

use num_bigint::BigInt;

use super::finding::{Finding, Witness};
use crate::Result;
use crate::number::Real;
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::Count;

/// A bound on the count at a depth.
type Bound<'a> = &'a dyn Fn(u32) -> Result<BigInt>;

/// Checks to `depth` that the cells which are `counted`, from `fewest` to `most` of them, are within the `limit`.
pub(super) fn between(
    objective: usize,
    counted: &str,
    depth: u32,
    (fewest, most): (Bound, Bound),
    limit: impl Fn(u32) -> Result<Real>,
) -> Result<Finding> {
    let mut finding = Finding::Checked(depth);
    for h in 0..=depth {
        let (most, limit) = (Real::from(most(h)?), limit(h)?);
        if most.compare(&limit).is_some_and(|order| order.is_le()) {
            continue;
        }
        let value = Real::from(fewest(h)?);
        if value.compare(&limit).is_some_and(|order| order.is_gt()) {
            let text = format!(
                "at depth {h}, the cells that are {counted} number at least {value}, but C δ^(−d) is {limit:.4}"
            );
            let witness = Witness { objective, depth: Some(h.into()), cell: Vec::new(), value, limit, text };
            return Ok(Finding::Violated(witness.into()));
        }
        let reason = format!("at depth {h}, up to {most:.4} cells may be {counted}, and C δ^(−d) is {limit:.4}");
        finding = finding.and(Finding::Undecided(reason));
    }
    Ok(finding)
}

/// For a problem whose cells cannot be counted. The root always counts, and that alone can refute a C.
pub(super) fn unknown(applied: &AppliedModel, j: usize) -> Result<Finding> {
    let one = |_| Ok(BigInt::from(1));
    Ok(match between(j, "counted", 0, (&one, &one), |_| applied.cell_counts.term(&BigInt::ZERO))? {
        violated @ Finding::Violated(_) => violated,
        _ => Finding::NotApplicable("the cells of this problem cannot be counted".to_owned()),
    })
}

/// Checks that a rule's own `count` is at most C δ^(−d). If the counts repeat, one period proves it for all depths,
/// since C δ^(−d) does not fall while A2 holds.
pub(super) fn check(applied: &AppliedModel, count: &dyn Count, depth: u32) -> Result<Finding> {
    let end = count.repetition().map(|(start, period)| start + period);
    let (fewest, most) = (|h| count.at_least(h), |h| count.at(h));
    let limit = |h: u32| applied.cell_counts.term(&h.into());
    Ok(match between(0, "counted by the rule", end.unwrap_or(depth), (&fewest, &most), limit)? {
        Finding::Checked(_) if end.is_some() => Finding::Proved,
        finding => finding,
    })
}

/// `(C, 0)` for the largest of counts that repeat.
pub(super) fn least_constants(count: &dyn Count) -> Result<Option<(Real, Real)>> {
    let Some((start, period)) = count.repetition() else { return Ok(None) };
    let counts = (0..start + period).map(|depth| count.at(depth)).collect::<Result<Vec<_>>>()?;
    Ok(counts.into_iter().max().map(|most| (most.into(), 0.into())))
}
