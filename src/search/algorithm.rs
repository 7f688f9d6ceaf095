//! The settings of a search.

use std::sync::LazyLock;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::{Partition, Tree};
use crate::formula::{Formula, Scope, Snippet};
use crate::number::Real;
use crate::words::choice;
use crate::{Error, Result};

/// The most evaluations of one run.
const BUDGET_LIMIT: u64 = 10_000_000;
/// The most iterations of one run.
const ITERATION_LIMIT: u64 = 2 * BUDGET_LIMIT;
/// The most children of one cell.
pub(super) const CHILD_LIMIT: u32 = 1_000_000;

choice! {
    /// The depth at which a sweep begins.
    Start {
        /// Depth 0, as in the paper's Algorithm 3.
        Root = "root",
        /// The depth of the shallowest leaf, as in the runs behind the paper's figure.
        Shallowest = "shallowest",
    }
}

choice! {
    /// Which of several equal objective vectors are kept.
    Ties {
        /// One: a member of V before a leaf, then the oldest.
        First = "first",
        /// All of them.
        All = "all",
    }
}

choice! {
    /// Which nodes a sweep keeps.
    Select {
        /// The non-dominated ones: the operator ND.
        NonDominated = "nd",
        /// Of those, each objective's minimiser: the operator ND_min.
        Min = "min",
    }
}

choice! {
    /// How a cell is cut.
    Split {
        /// Along coordinate h mod n, into K parts.
        One = "one",
        /// Along every coordinate at once, into K^n parts.
        All = "all",
    }
}

/// The settings of MO-SOO. The default is Algorithm 3 with K = 3, hmax = √t and 10,000 evaluations.
#[derive(Debug, Clone)]
pub struct Algorithm {
    pub(crate) k: u32,
    pub(crate) hmax: Formula,
    pub(crate) start: Start,
    pub(crate) ties: Ties,
    pub(crate) select: Select,
    pub(crate) split: Split,
    pub(crate) budget: u64,
    pub(crate) iterations: Option<u64>,
}

fn parse_hmax(snippet: Snippet) -> Result<Formula> {
    Formula::parse(snippet, &Scope::new(&["t", "shallowest", "evaluations", "budget", "K", "n"]))
}

impl Default for Algorithm {
    fn default() -> Self {
        static ROOT: LazyLock<Formula> =
            LazyLock::new(|| parse_hmax(Snippet::new("hmax", "sqrt(t)")).expect("the default hmax is a formula"));
        Self {
            k: 3,
            hmax: ROOT.clone(),
            start: Start::Root,
            ties: Ties::First,
            select: Select::NonDominated,
            split: Split::One,
            budget: 10_000,
            iterations: None,
        }
    }
}

fn within(name: &str, value: u64, least: u64, limit: u64) -> Result<u64> {
    let remedy = format!("give a whole number from {least} to {limit}");
    match value {
        _ if value < least => Err(Error::new(format!("{name} must be at least {least}")).remedy(remedy)),
        _ if value > limit => Err(Error::limit(format!("{name} is past the limit of {limit}")).remedy(remedy)),
        _ => Ok(value),
    }
}

impl Algorithm {
    /// Sets the number of parts of a cut, K ≥ 2.
    pub fn with_k(self, k: u64) -> Result<Self> {
        Ok(Self { k: within("K", k, 2, CHILD_LIMIT.into())? as u32, ..self })
    }

    /// Sets the depth limit: a formula of `t`, `shallowest`, `evaluations` (those spent before the iteration),
    /// `budget`, `K` and `n`, which is rounded down.
    pub fn with_hmax(self, formula: &str) -> Result<Self> {
        self.with_hmax_from(Snippet::new("hmax", formula))
    }

    pub(crate) fn with_hmax_from(self, snippet: Snippet) -> Result<Self> {
        Ok(Self { hmax: parse_hmax(snippet)?, ..self })
    }

    /// Sets where a sweep begins.
    pub fn with_start(self, start: Start) -> Self {
        Self { start, ..self }
    }

    /// Sets the rule for equal objective vectors.
    pub fn with_ties(self, ties: Ties) -> Self {
        Self { ties, ..self }
    }

    /// Sets the selection operator.
    pub fn with_select(self, select: Select) -> Self {
        Self { select, ..self }
    }

    /// Sets how a cell is cut.
    pub fn with_split(self, split: Split) -> Self {
        Self { split, ..self }
    }

    /// Sets the most evaluations, up to 10^7.
    pub fn with_budget(self, evaluations: u64) -> Result<Self> {
        Ok(Self { budget: within("the budget", evaluations, 1, BUDGET_LIMIT)?, ..self })
    }

    /// Sets the most iterations, up to 2 · 10^7. The default is twice the budget, and at least 20,000.
    pub fn with_iterations(self, iterations: u64) -> Result<Self> {
        Ok(Self { iterations: Some(within("the number of iterations", iterations, 1, ITERATION_LIMIT)?), ..self })
    }

    pub(crate) fn iteration_limit(&self) -> u64 {
        self.iterations.unwrap_or((2 * self.budget).max(20_000))
    }

    pub(crate) fn partition(&self, n: usize) -> Result<Partition> {
        Partition::new(self.k, n, self.split)
    }

    pub(crate) fn depth_limit(&self, n: usize) -> Result<DepthLimit> {
        Ok(DepthLimit(self.hmax.bind(&[("K", self.k.into()), ("n", n.into()), ("budget", self.budget.into())])?))
    }
}

/// hmax, as a formula of `t`, `shallowest` and `evaluations` alone.
#[derive(Debug, Clone)]
pub(crate) struct DepthLimit(pub Formula);

impl DepthLimit {
    /// Refuses an hmax that only a run can evaluate.
    pub fn require_no_run(&self) -> Result<()> {
        let Some(name) = ["shallowest", "evaluations"].into_iter().find(|name| self.0.uses(name)) else {
            return Ok(());
        };
        let error = Error::new(format!("hmax depends on the run, through `{name}`, so it promises nothing in advance"));
        Err(self.0.blame(error.advice("use `validate`, or give {hmax} as a formula of t alone")))
    }

    /// ⌊hmax⌋ at iteration `t`, exactly.
    pub fn at(&self, t: &BigInt, shallowest: u32, evaluations: usize) -> Result<BigInt> {
        let blame =
            |error: Error| self.0.blame(error.context(format_args!("hmax at t = {:.6}", Real::from(t.clone()))));
        let value = self
            .0
            .evaluate(&[Real::from(t.clone()), shallowest.into(), evaluations.into()])
            .and_then(|value| value.floor());
        match value.map_err(|fault| blame(fault.into()))? {
            hmax if hmax.is_negative() => Err(blame(Error::new("the value is negative").remedy("write max(0, …)"))),
            hmax => Ok(hmax),
        }
    }

    /// ⌊hmax⌋ at iteration `t` of the run that has grown `tree`.
    pub(super) fn in_run<V>(&self, tree: &Tree<V>, t: usize) -> Result<u64> {
        let hmax = self.at(&t.into(), tree.shallowest(), tree.evaluations())?;
        hmax.to_u64().filter(|&hmax| hmax <= 10u64.pow(18)).ok_or_else(|| {
            let error = Error::limit(format!("hmax at t = {t} is past the limit of 10^18 for a run"));
            self.0.blame(error.remedy("cap it, as in min(…, 1e18)"))
        })
    }
}
