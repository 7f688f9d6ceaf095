//! The certificate of a run: an upper bound on its ε, from the front where that can be enclosed, and from ω.

mod front;
mod leaves;

use front::Front;
use leaves::Leaves;

use super::driver::{State, guide};
use crate::Result;
use crate::measure::Epsilon;
use crate::measure::enclosed::EnclosedProblem;
use crate::number::{Interval, Real};
use crate::problem::Problem;
use crate::search::{Algorithm, Stop};
use crate::theory::Model;

/// The enclosures are at least this much narrower than a target, so that few iterations fall between their ends.
const SHARE_OF_TARGET: f64 = 1e-4;

/// With three or more objectives, ε takes time quadratic in the points. This many take about a second.
const POINT_LIMIT: usize = 20_000;

/// What is known of a run's ε.
pub(super) struct Certificate {
    /// The least of the upper bounds.
    pub bound: Option<Real>,
    /// The upper bound from the leaves and ω alone.
    pub from_omega: Option<Real>,
    /// An enclosure against the front.
    pub epsilon: Option<Real>,
}

/// Follows one run.
pub(super) struct Certifier<'a> {
    leaves: Option<Leaves<'a>>,
    front: Option<Front<'a>>,
    target: Option<&'a Real>,
}

/// What encloses the front of `problem`, if it is given as formulas that have lower bounds.
pub(super) fn enclose(problem: &Problem, tolerance: f64, target: Option<&Real>) -> Option<EnclosedProblem> {
    let Problem::Formulas(formulas) = problem else { return None };
    let tolerance = target.map_or(tolerance, |target| tolerance.min(SHARE_OF_TARGET * target.rough().lo));
    EnclosedProblem::new(formulas, tolerance).ok()
}

impl<'a> Certifier<'a> {
    /// For a run that has evaluated its root. An ω that is `given` is all that is used.
    pub fn new(
        (problem, enclosed): (&'a Problem, Option<&'a EnclosedProblem>),
        algorithm: &Algorithm,
        root: &State,
        given: Option<Model>,
        target: Option<&'a Real>,
    ) -> Result<Self> {
        let front = match problem {
            _ if given.is_some() => None,
            Problem::Family(family) => {
                Some(Front::Exact { measure: Epsilon::new(family).into(), distances: Vec::new(), epsilon: None })
            }
            _ => enclosed.map(|enclosed| Front::Enclosed { measure: enclosed.epsilon().into(), problem }),
        };
        let m = root.objectives();
        let omega = guide::omega(Some(problem), algorithm, (problem.domain().dimension(), m), given)?;
        if target.is_some() && omega.is_none() && front.is_none() {
            return Err(guide::lacks_omega("a target for ε"));
        }
        Ok(Self { leaves: omega.map(|omega| Leaves::new(problem, omega, m)), front, target })
    }

    /// A front that cannot be followed is given up, which leaves ω.
    fn follow(&mut self, state: &State, points: impl Iterator<Item = u32>) {
        self.front.take_if(|front| front.take_in(state, points).is_err());
    }

    /// Whether there is a target, and ε is certainly within it. It must see every iteration.
    pub fn meets_target(&mut self, state: &State) -> Result<bool> {
        let Some(target) = self.target else { return Ok(false) };
        self.follow(state, state.new_points());
        let by_omega = self.leaves.as_mut().map(|leaves| leaves.meets(state, target.rough().lo)).transpose()?;
        Ok(by_omega == Some(true) || self.front.as_mut().is_some_and(|front| front.meets(target)))
    }

    /// At the end of a run whose non-dominated points are `best`.
    pub fn finish(mut self, end: &State, best: &[u32]) -> Result<Certificate> {
        let is_thinned = self.target.is_none() && end.objectives() > 2 && best.len() > POINT_LIMIT;
        if self.target.is_none() {
            // The step is odd, or it would take the same child of every cell.
            let step = if is_thinned { best.len().div_ceil(POINT_LIMIT) | 1 } else { 1 };
            self.follow(end, best.iter().copied().step_by(step));
        }
        let from_omega = self.leaves.map(|leaves| leaves.finish(end, best)).transpose()?;
        // The ε of some of the points bounds that of all from above only.
        let widened = |ends: Interval| if is_thinned { ends.hull(Interval::ZERO) } else { ends };
        let enclosure = self.front.map(|mut front| widened(front.enclosure()));
        let upper = from_omega.into_iter().chain(enclosure.map(|epsilon| epsilon.hi)).fold(f64::INFINITY, f64::min);
        // A target that is met exactly is below ε's upper end in doubles.
        let met = self.target.filter(|_| end.trace().stop == Some(Stop::Target)).cloned();
        let bound = Real::from_f64(upper).into_iter().chain(met).reduce(|a, b| a.min(&b));
        let between =
            |ends: Interval| Some(Real::between(Real::from_f64(ends.lo)?, Real::from_f64(ends.hi.min(upper))?));
        Ok(Certificate { bound, from_omega: from_omega.and_then(Real::from_f64), epsilon: enclosure.and_then(between) })
    }
}
