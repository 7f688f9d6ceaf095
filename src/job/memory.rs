//! Refuses a run that will not fit the limit that is set on the memory of this process, which would otherwise abort it.

use super::driver::State;
use crate::problem::Problem;
use crate::search::Algorithm;
use crate::{Error, Result};

/// The evaluations after which the share of points on the front is taken to be that of the whole run.
const TRIAL: u32 = 2000;

/// The lesser of `ulimit -v` and `ulimit -d`, in bytes.
fn process_limit() -> Option<u64> {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
    }
    #[cfg(not(unix))]
    None
}

/// Watches one run.
pub(super) struct Memory<'a> {
    problem: &'a Problem,
    limit: Option<u64>,
    /// The budget, unless a target or a limit on iterations may well end the run before it is spent.
    planned: Option<u64>,
    has_tried: bool,
}

impl<'a> Memory<'a> {
    pub fn new(problem: &'a Problem, algorithm: &Algorithm, has_target: bool) -> Self {
        let planned = (!has_target && algorithm.iterations.is_none()).then_some(algorithm.budget);
        Self { problem, limit: process_limit(), planned, has_tried: false }
    }

    /// Looks ahead to the end of the run: from its root, and again once it has shown how large its front is.
    pub fn watch(&mut self, state: &State) -> Result<()> {
        let Some(budget) = self.planned.filter(|_| self.limit.is_some() && !self.has_tried) else { return Ok(()) };
        self.has_tried = state.evaluations() >= TRIAL;
        match state.t() {
            _ if self.has_tried => self.check(state, budget, state.front().len()),
            0 => self.check(state, budget, 0),
            _ => Ok(()),
        }
    }

    /// Fails unless so many `evaluations` fit, with the same share on the front as `best` has of those so far.
    pub fn check(&self, state: &State, evaluations: u64, best: usize) -> Result<()> {
        let Some(limit) = self.limit else { return Ok(()) };
        let (n, m) = (self.problem.domain().dimension() as f64, state.objectives() as f64);
        // The bytes that the search keeps for a point, and that a value takes on the front.
        let (searched, value) = match self.problem {
            Problem::Family(_) => (m * (50.0 + 16.0 * n), 400.0),
            Problem::Formulas(formulas) if !formulas.double => (50.0 * m, 600.0),
            _ => (8.0 * m + 16.0 * n, 150.0),
        };
        let each = 50.0 + searched + (150.0 * n + value * m) * best as f64 / f64::from(state.evaluations());
        let (needed, limit) = (each * evaluations as f64, limit as f64);
        if needed <= limit {
            return Ok(());
        }
        let [needed_mb, limit_mb] = [needed, limit].map(|bytes| (bytes / 1e6).round());
        let cause = format!("the run needs about {needed_mb} MB, and this process is limited to {limit_mb} MB");
        // Half is left for the certificate, the threads and lists that grow.
        let budget = ((limit / each / 2.0) as u64).max(1);
        let budget = budget - budget % 10u64.pow(budget.ilog10());
        Err(Error::limit(cause).advice(&format!("give {{budget={budget}}}, or raise the limit that ulimit sets")))
    }
}
