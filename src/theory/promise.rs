//! What a model promises, when, and how that came about.

use num_bigint::BigInt;
use num_traits::Signed;

use super::cell_counts::CellCounts;
use crate::number::{Real, Rounding, rational};
use crate::{Error, Result};

/// An answer, or the reason why a rule has none.
pub(crate) type Applies<T> = Result<T, String>;

/// The largest t is 10 to this power.
pub(crate) const T_DIGITS: usize = 1000;

/// The largest t.
pub(super) fn last_time() -> BigInt {
    rational::power_of_ten(T_DIGITS)
}

pub(crate) fn check_time(t: &BigInt) -> Result<()> {
    if !t.is_positive() || t.bits() > 3000 && *t > last_time() {
        return Err(Error::limit(format!("t must be from 1 to the limit of 10^{T_DIGITS}")));
    }
    Ok(())
}

/// What a model claims once the depth ĥ is known.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Limits {
    /// The depth ĥ.
    pub depth: BigInt,
    /// δ_j(ĥ), which bounds the loss r_j.
    pub loss: Vec<Real>,
    /// The bound on ε; `None` when it needs a Ψ or a count that is not known.
    pub epsilon: Option<Real>,
}

/// What a model promises after some number of iterations.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Promise {
    /// The number of iterations.
    pub t: BigInt,
    /// ⌊hmax(t)⌋.
    pub hmax: BigInt,
    /// The depth and the bounds.
    pub limits: Limits,
}

/// The steps from t to ĥ. S(h) stands for Σ_{l ≤ h} N_l.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Working {
    /// What multiplies the sum: F of the stated rule, or W of the corrected ones.
    pub factor: Real,
    /// The depth at which the sum is too large: h(t) of the stated rule, and ĥ of the corrected ones. It is `None`
    /// if h(t) is infinite, or beyond hmax + 1 and out of reach.
    pub crossing: Option<BigInt>,
    /// S(h − 1) and S(h), where h is the depth [`Working::crossing`].
    pub sums: Option<(Real, Real)>,
    /// τ(ĥ − 1), the first iteration whose hmax allows that depth. Only the corrected rules have it.
    pub allowed_from: Option<BigInt>,
    /// The iteration from which the depth ĥ is promised for good. Only the rules `front` and `sharp` have it.
    pub promised_from: Option<BigInt>,
    /// Whether hmax + 1 is what limits ĥ, and not the sum.
    pub hmax_binds: bool,
    /// Whether deep counts were replaced by an upper bound, because they repeat too slowly to be listed.
    pub counts_capped: bool,
    /// Whether the rule `sharp` gives a valid depth that its exact walk may pass. The walk is exact for odd K and sweeps
    /// that start at the root, as far as a run can go.
    pub walk_shortened: bool,
    /// The working in words, if the bounds come from the cells that are due on formulas, and not from the walk.
    pub(crate) by_due_cells: Option<String>,
}

impl Working {
    /// The working of a rule whose ĥ is the first `depth` at which the sum of the counts is too large.
    pub(super) fn new(cell_counts: &CellCounts, factor: Real, hmax: &BigInt, depth: &BigInt) -> Self {
        Self {
            factor,
            crossing: Some(depth.clone()),
            sums: cell_counts.sums_around(depth),
            allowed_from: None,
            promised_from: None,
            hmax_binds: depth > hmax,
            counts_capped: cell_counts.is_capped_at(depth),
            walk_shortened: false,
            by_due_cells: None,
        }
    }

    /// The working in words: whether hmax or the sum limits ĥ, then the rule's own `steps`, then any caveat.
    pub(super) fn around(&self, steps: String) -> String {
        let binds = if self.hmax_binds { "hmax + 1 binds" } else { "the sum binds" };
        format!("{binds}\n    {steps}{}", if self.counts_capped { " (deep counts are an upper bound)" } else { "" })
    }
}

/// A whole number in full up to 18 digits, and any other number to six.
pub(crate) fn short(value: &Real) -> String {
    match value.as_rational().filter(|value| value.is_integer()) {
        Some(whole) => value.decimal(if whole.numer().bits() < 60 { 18 } else { 6 }, Rounding::Nearest),
        None => format!("{value:.6}"),
    }
}

/// When a loss is promised.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrival {
    /// At this t and at every later one, and not at the one before.
    From(BigInt),
    /// Promised from the first of these iterations to the second, and not just before. Later ones could not be checked.
    Between(BigInt, BigInt),
    /// No such t was found, for this reason.
    Never(String),
}

impl Arrival {
    /// The iteration, if there is one.
    pub fn t(&self) -> Option<&BigInt> {
        if let Self::From(t) | Self::Between(t, _) = self { Some(t) } else { None }
    }
}
