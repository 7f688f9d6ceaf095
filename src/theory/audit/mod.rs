//! The hypotheses that rules rest on: A1, A2, A3, the count and ω.

mod balls;
mod bracketed_count;
mod cells;
mod finding;
mod limit;
mod near_optimal;
mod smoothness;
#[cfg(test)]
mod tests;

pub(super) use balls::fewer_than_c;
pub(super) use cells::non_increasing;
pub(super) use finding::DEPTH_LIMIT;
pub use finding::{Check, Finding, Hypothesis, Suggestion, Witness};
pub(super) use near_optimal::growth_per_depth;

use super::applied_model::AppliedModel;
use super::cell_counts::Count;
use crate::{Error, Result};

/// The depth to which a hypothesis is checked, unless it can be proved or a verdict rests on a deeper one.
pub(crate) const DEFAULT_DEPTH: u32 = 100;

/// Every hypothesis, to `depth`. A model's C and d must cover the cells that the rule has `counted`, or else the near-optimal cells.
pub(super) fn checks(applied: &AppliedModel, counted: Option<&dyn Count>, depth: u32) -> Result<Vec<Check>> {
    let (m, exact, everywhere) = (applied.setting().objectives, applied.cell_counts.exact(), !applied.at_optimum);
    let assumes_count = applied.cell_counts.near_optimality().is_some();
    let mut checks = vec![
        Check::over(m, Hypothesis::A1, everywhere, |j| smoothness::check(applied, j)),
        Check::over(m, Hypothesis::A2, true, |j| cells::bounded(applied, j, depth)),
        Check::over(m, Hypothesis::A3, everywhere, |j| cells::well_shaped(applied, j, depth)),
        match counted.filter(|_| assumes_count) {
            Some(count) => Check::over(1, Hypothesis::Count, true, |_| bracketed_count::check(applied, count, depth)),
            None => {
                Check::over(m, Hypothesis::Count, assumes_count, |j| near_optimal::check(applied, &exact, j, depth))
            }
        },
    ];
    if applied.at_optimum && !applied.formulas.omega.is_empty() {
        checks.push(Check::over(m, Hypothesis::Omega, true, |j| cells::omega(applied, j, depth)));
    }
    checks.into_iter().collect()
}

/// The best constants for each objective of the test family, with C and d for the cells that the rule has `counted`, if any.
pub(super) fn suggestions(applied: &AppliedModel, counted: Option<&dyn Count>, depth: u32) -> Result<Vec<Suggestion>> {
    let exact = applied.cell_counts.exact();
    let suggest = |j| {
        let Some(exponent) = applied.exponent(j)? else { return Ok(None) };
        let (c, d) = match counted {
            Some(count) => bracketed_count::least_constants(count)?.unzip(),
            None => near_optimal::least_constants(&exact, j, depth)?.unzip(),
        };
        let (delta, s) = (format!("rho^{}", exponent.notation()), cells::largest_s(applied, j, depth)?);
        Ok(Some(Suggestion { delta, s, d, c }))
    };
    (0..applied.setting().objectives).filter_map(|j| suggest(j).transpose()).collect()
}

pub(super) fn check_depth(depth: u32) -> Result<()> {
    if depth > DEPTH_LIMIT {
        return Err(Error::limit(format!("the depth of an audit is limited to {DEPTH_LIMIT}")).about("depth"));
    }
    Ok(())
}
