//! The hypotheses that the paper assumes: A1, A2, A3 and the count |I_j^h| ≤ C δ^(−d).

mod cells;
mod limit;
mod near_optimal;
mod smoothness;
#[cfg(test)]
mod tests;

use num_bigint::BigInt;

pub(super) use cells::non_increasing;
pub(super) use near_optimal::growth_per_depth;

use super::Bounds;
use crate::number::{Rational, Real};
use crate::{Error, Result};

/// The depth to which a hypothesis is checked, unless it can be proved.
pub(crate) const DEFAULT_DEPTH: u32 = 100;

/// The deepest check.
const DEPTH_LIMIT: u32 = 5000;

/// Something that a bound assumes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hypothesis {
    /// |f_j(x) − f_j(y)| ≤ ℓ_j(x, y) = ‖x − y‖∞^β_j everywhere.
    A1,
    /// δ_j covers the cell, does not increase, and tends to 0.
    A2,
    /// Each cell contains an ℓ_j-ball of radius s_j δ_j(h).
    A3,
    /// |I_j^h| ≤ C_j δ_j(h)^(−d_j).
    Count,
    /// A model's own ω_j bounds the change of f_j in a cell, and does not increase.
    Omega,
}

impl Hypothesis {
    /// The name in tables and JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::A1 => "A1",
            Self::A2 => "A2",
            Self::A3 => "A3",
            Self::Count => "count",
            Self::Omega => "omega",
        }
    }

    /// The names of several, as in `A1+A3`.
    pub(crate) fn names(all: &[Self]) -> String {
        all.iter().map(|one| one.name()).collect::<Vec<_>>().join("+")
    }
}

/// A case in which `value` exceeds the `limit` that a hypothesis sets for it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Witness {
    /// The objective, from 0.
    pub objective: usize,
    /// The depth, if the hypothesis is about one.
    pub depth: Option<BigInt>,
    /// The range of each coordinate of the cell, or for A1 the two points' coordinates. It is empty where no one
    /// cell is at fault, or its depth is past 5000.
    pub cell: Vec<(Rational, Rational)>,
    /// The side that should be the smaller.
    pub value: Real,
    /// The side that should be the larger.
    pub limit: Real,
    /// The same in words.
    pub text: String,
}

/// What is known of a hypothesis.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub enum Finding {
    /// It holds at every depth.
    Proved,
    /// It holds to this depth. Nothing is known beyond.
    Checked(u32),
    /// It fails.
    Violated(Box<Witness>),
    /// It could be neither confirmed nor refuted, for this reason.
    Undecided(String),
    /// There is nothing to check, or no way to, for this reason.
    NotApplicable(String),
}

impl Finding {
    /// The name in JSON.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Checked(_) => "checked",
            Self::Violated(_) => "violated",
            Self::Undecided(_) => "undecided",
            Self::NotApplicable(_) => "not-applicable",
        }
    }

    /// Whether it is proved, or checked as deep as was asked.
    pub fn passes(&self) -> bool {
        matches!(self, Self::Proved | Self::Checked(_))
    }

    /// What is known of two statements together: the graver finding, and of two violations the shallower.
    fn and(self, other: Self) -> Self {
        let gravity = |finding: &Self| match finding {
            Self::Proved => (0, None),
            Self::Checked(depth) => (1, Some(-BigInt::from(*depth))),
            Self::NotApplicable(_) => (2, None),
            Self::Undecided(_) => (3, None),
            Self::Violated(witness) => (4, witness.depth.as_ref().map(|depth| -depth)),
        };
        if gravity(&other) > gravity(&self) { other } else { self }
    }
}

/// One hypothesis of one model on one problem, over all its objectives.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Check {
    /// What is assumed.
    pub hypothesis: Hypothesis,
    /// What is known of it.
    pub finding: Finding,
    /// Whether the model's rule rests on it. The corrected rules need neither A3 nor A1 away from the optimum.
    pub needed: bool,
}

impl Check {
    /// The checks of a model that says nothing about the problem.
    pub(crate) fn none_apply(reason: &str) -> Vec<Self> {
        let check = |hypothesis| Self { hypothesis, finding: Finding::NotApplicable(reason.to_owned()), needed: true };
        [Hypothesis::A1, Hypothesis::A2, Hypothesis::A3, Hypothesis::Count].map(check).into()
    }
}

/// The best constants that the hypotheses allow, for one objective of the test family.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Suggestion {
    /// The least admissible δ, as a formula.
    pub delta: String,
    /// The largest s for the model's δ; `None` if no positive s was found to serve at every depth.
    pub s: Option<Real>,
    /// The least d for the model's δ; `None` unless that δ falls geometrically.
    pub d: Option<Real>,
    /// The least C that goes with `d`, over the depths that were looked at.
    pub c: Option<Real>,
}

/// Why a claim failed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blame {
    /// These hypotheses of the model do not hold.
    Hypotheses(Vec<Hypothesis>),
    /// Every hypothesis passes, so the rule itself is wrong.
    Theorem,
    /// No hypothesis is known to fail, but some could not be checked.
    Unknown,
}

impl Blame {
    /// The hypotheses that are known to fail.
    pub fn failed(&self) -> &[Hypothesis] {
        if let Self::Hypotheses(failed) = self { failed } else { &[] }
    }

    /// What is at fault if a claim fails under these checks.
    pub fn of(checks: &[Check]) -> Self {
        let needed = || checks.iter().filter(|check| check.needed);
        let failed =
            needed().filter(|check| matches!(check.finding, Finding::Violated(_))).map(|check| check.hypothesis);
        match failed.collect::<Vec<_>>() {
            failed if !failed.is_empty() => Self::Hypotheses(failed),
            _ if needed().all(|check| check.finding.passes()) => Self::Theorem,
            _ => Self::Unknown,
        }
    }
}

impl Bounds {
    /// Checks the model's hypotheses. What cannot be proved for all depths is checked to `depth`, at most 5000.
    pub fn audit(&self, depth: u32) -> Result<Vec<Check>> {
        check_depth(depth)?;
        let (model, exact) = (&self.model, self.series.exact());
        let check = |hypothesis, needed, find: &dyn Fn(usize) -> Result<Finding>| {
            let finding =
                (0..self.setting().objectives).try_fold(Finding::Proved, |all, j| find(j).map(|one| all.and(one)))?;
            Ok(Check { hypothesis, finding, needed })
        };
        let of_the_paper = !model.is_corrected();
        let mut checks = vec![
            check(Hypothesis::A1, of_the_paper, &|j| smoothness::check(self, j)),
            check(Hypothesis::A2, true, &|j| cells::bounded(self, j, depth)),
            check(Hypothesis::A3, of_the_paper, &|j| cells::well_shaped(self, j, depth)),
            check(Hypothesis::Count, self.series.constants().is_some(), &|j| {
                near_optimal::check(self, &exact, j, depth)
            }),
        ];
        if model.is_corrected() && !model.omega.is_empty() {
            checks.push(check(Hypothesis::Omega, true, &|j| cells::omega(self, j, depth)));
        }
        checks.into_iter().collect()
    }

    /// The best constants for each objective, looking as far as `depth`. Empty outside the test family.
    pub fn suggest(&self, depth: u32) -> Result<Vec<Suggestion>> {
        check_depth(depth)?;
        let exact = self.series.exact();
        let suggest = |j| {
            let Some(exponent) = self.exponent(j)? else { return Ok(None) };
            let (c, d) = near_optimal::least_constants(&exact, j, depth)?.unzip();
            Ok(Some(Suggestion {
                delta: format!("rho^{}", exponent.notation()),
                s: cells::largest_s(self, j, depth)?,
                d,
                c,
            }))
        };
        (0..self.setting().objectives).filter_map(|j| suggest(j).transpose()).collect()
    }

    /// The exponent of ℓ_j on the test family. The corrected rules look only at the optimum, where α serves.
    fn exponent(&self, j: usize) -> Result<Option<Real>> {
        match self.setting().alpha(j) {
            Some(_) if !self.model.is_corrected() => self.setting().beta(&self.model, j),
            alpha => Ok(alpha),
        }
    }
}

fn check_depth(depth: u32) -> Result<()> {
    if depth > DEPTH_LIMIT {
        Err(Error::limit(format!("the depth of an audit is limited to {DEPTH_LIMIT}")).about("depth"))
    } else {
        Ok(())
    }
}

fn only_for_the_family() -> Finding {
    Finding::NotApplicable("it can be checked only on the test family".to_owned())
}

/// The cell at `depth` that holds `point`; empty if it is too deep to write out.
fn cell_around(bounds: &Bounds, point: &[Rational], depth: &BigInt) -> Vec<(Rational, Rational)> {
    let partition = bounds.setting().partition;
    let range = |depth: u32, coordinate: usize| {
        let cells = BigInt::from(partition.k).pow(partition.cuts(depth, coordinate));
        let index = (&point[coordinate] * &cells).floor().to_integer().min(&cells - 1u32);
        (
            crate::number::rational::ratio(index.clone(), cells.clone()),
            crate::number::rational::ratio(index + 1u32, cells),
        )
    };
    let depth = u32::try_from(depth).ok().filter(|&depth| depth <= DEPTH_LIMIT);
    depth.map_or(Vec::new(), |depth| (0..point.len()).map(|coordinate| range(depth, coordinate)).collect())
}
