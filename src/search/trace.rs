//! What a run records.

/// The record of one iteration, taken at its end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Iteration {
    /// The depth that it looked at.
    pub depth: u32,
    /// ⌊hmax⌋ as it was read for this iteration. A method with no hmax has 10,000, the limit of every tree.
    pub hmax: u64,
    /// The number of nodes that it expanded.
    pub expanded: u32,
    /// The evaluations so far.
    pub evaluations: u32,
    /// Its place in its sweep, from 1. A method with no sweeps has 1.
    pub place: u32,
    /// W: the length of the longest sweep so far, this one included.
    pub longest_sweep: u32,
}

/// Why a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The next expansion does not fit the budget.
    Budget,
    /// The iteration limit was reached.
    IterationLimit,
    /// Every cell that hmax allows is expanded, and hmax cannot rise: it does not depend on t, or t stands still.
    Exhausted,
    /// The tree is 10,000 levels deep, the most that is supported.
    DepthLimit,
    /// The accuracy that was asked for is met.
    Target,
    /// The optimistic search has brought its largest gap down to the rounding errors of doubles.
    Resolution,
}

impl Stop {
    /// The name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Budget => "budget",
            Self::IterationLimit => "iteration-limit",
            Self::Exhausted => "exhausted",
            Self::DepthLimit => "depth-limit",
            Self::Target => "target",
            Self::Resolution => "resolution",
        }
    }
}

impl std::fmt::Display for Stop {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str(match self {
            Self::Budget => "the budget is spent",
            Self::IterationLimit => "the iteration limit was reached",
            Self::Exhausted => "hmax leaves nothing to expand",
            Self::DepthLimit => "the tree reached the depth limit of 10000",
            Self::Target => "the target is met",
            Self::Resolution => "the largest gap is down to the rounding errors of doubles",
        })
    }
}

/// The record of a run.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// Iteration t is at index t − 1.
    pub iterations: Vec<Iteration>,
    /// Whether the budget cut the last iteration short. No claim is judged on such an iteration.
    pub cut_short: bool,
    /// Why the run ended, once it has.
    pub stop: Option<Stop>,
    /// The values of formulas that the search took as equal to an earlier one, because 512 bits neither told
    /// them apart nor proved them equal. With none, the run is certainly that of exact arithmetic.
    pub unproved_ties: u64,
    /// The evaluations that failed, under [`OnFailure::Retry`](crate::OnFailure::Retry). They count as evaluations too.
    pub failures: u64,
    /// The evaluations of the root after its first.
    pub(crate) root_retries: u64,
}

impl Trace {
    /// The number of iterations that ran to their end.
    pub fn complete(&self) -> u64 {
        self.iterations.len() as u64 - u64::from(self.cut_short)
    }

    /// The depth of the tree after these iterations.
    pub(super) fn depth_after(iterations: &[Iteration]) -> u32 {
        iterations.iter().filter(|iteration| iteration.expanded > 0).map(|last| last.depth + 1).max().unwrap_or(0)
    }

    /// The number of evaluations, the root's included.
    pub fn evaluations(&self) -> u64 {
        self.iterations.last().map_or(1 + self.root_retries, |last| last.evaluations.into())
    }
}
