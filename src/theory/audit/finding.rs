//! What an audit looks at, and what it can find.

use num_bigint::BigInt;

use crate::Result;
use crate::number::{Rational, Real};
use crate::theory::applied_model::AppliedModel;

/// The deepest check.
pub(in crate::theory) const DEPTH_LIMIT: u32 = 5000;

/// Something that a bound assumes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hypothesis {
    /// |f_j(x) − f_j(y)| ≤ ℓ_j(x, y) = ‖x − y‖^β_j everywhere.
    A1,
    /// δ_j covers the cell, does not increase, and tends to 0.
    A2,
    /// Each cell contains an ℓ_j-ball of radius s_j δ_j(h).
    A3,
    /// The cells that the rule counts at depth h are at most C_j δ_j(h)^(−d_j).
    Count,
    /// A model's own ω_j bounds the change of f_j in a cell, and does not increase.
    Omega,
    /// The search, which rounds values or merges those that it cannot tell apart, does what it would in exact arithmetic.
    /// No audit can settle this.
    Exactness,
    /// No evaluation fails.
    NoFailure,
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
            Self::Exactness => "exactness",
            Self::NoFailure => "no-failure",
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
    pub(in crate::theory) fn and(self, other: Self) -> Self {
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
    /// Gathers what is found of each of the `objectives`.
    pub(in crate::theory) fn over(
        objectives: usize,
        hypothesis: Hypothesis,
        needed: bool,
        find: impl Fn(usize) -> Result<Finding>,
    ) -> Result<Self> {
        let finding = (0..objectives).try_fold(Finding::Proved, |all, j| find(j).map(|one| all.and(one)))?;
        Ok(Self { hypothesis, finding, needed })
    }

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

pub(super) fn only_for_the_family() -> Finding {
    Finding::NotApplicable("it can be checked only on the test family".to_owned())
}

/// The cell at `depth` that holds `point`; empty if it is too deep to write out.
pub(super) fn cell_around(applied: &AppliedModel, point: &[Rational], depth: &BigInt) -> Vec<(Rational, Rational)> {
    let partition = applied.setting().partition;
    let range = |depth: u32, coordinate: usize| {
        let cells = partition.cells_along(depth, coordinate);
        let index = (&point[coordinate] * &cells).floor().to_integer().min(&cells - 1u32);
        (
            crate::number::rational::ratio(index.clone(), cells.clone()),
            crate::number::rational::ratio(index + 1u32, cells),
        )
    };
    let depth = u32::try_from(depth).ok().filter(|&depth| depth <= DEPTH_LIMIT);
    depth.map_or(Vec::new(), |depth| (0..point.len()).map(|coordinate| range(depth, coordinate)).collect())
}
