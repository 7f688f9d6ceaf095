//! The certificate of a run: an upper bound on the ε of the front that it writes, from the true front where that can
//! be enclosed, and from ω.

mod front;
mod leaves;
mod written;

use front::Front;
use leaves::Leaves;

use super::driver::{State, guide};
use crate::Result;
use crate::measure::enclosed::EnclosedProblem;
use crate::number::{Interval, Real};
use crate::problem::Problem;
use crate::search::{Algorithm, Stop};
use crate::theory::Model;
use crate::words::choice;

/// The enclosures are at least this much narrower than a target, so that few iterations fall between their ends.
const SHARE_OF_TARGET: f64 = 1e-4;

/// A bound counts as close to ε if it is within this share of it, or within [`CLOSE`].
const CLOSE_SHARE: f64 = 0.01;
const CLOSE: f64 = 1e-6;

choice! {
    /// Whether the front of a run has the ε that was asked for.
    Attainment {
        /// Its ε is certainly at most the target.
        Met = "met",
        /// Its ε is certainly above the target.
        NotMet = "not-met",
        /// Neither is known. [`Run::caveat`](crate::Run::caveat) says why.
        NotShown = "not-shown",
    }
}

/// What is known of a run's ε. The fields are those of [`Run`](crate::Run).
pub(super) struct Certificate {
    pub bound: Option<Real>,
    pub from_omega: Option<Real>,
    pub epsilon: Option<Real>,
    pub target: Option<Attainment>,
    pub caveat: Option<String>,
}

/// Follows one run.
pub(super) struct Certifier<'a> {
    problem: &'a Problem,
    leaves: Option<Leaves<'a>>,
    front: Option<Front<'a>>,
    /// For formulas with a target: a second measure, which sees every iteration. `front` is kept apart from it, so that a
    /// target never makes the certificate worse.
    watch: Option<Front<'a>>,
    target: Option<&'a Real>,
    /// The evaluations before which a front that fell short of the target is not measured again.
    next_check: u32,
}

/// What encloses the front of `problem`, if it is given as formulas that have lower bounds.
pub(super) fn enclose(problem: &Problem, tolerance: f64, target: Option<&Real>) -> Option<EnclosedProblem> {
    let Problem::Formulas(formulas) = problem else { return None };
    let tolerance = target.map_or(tolerance, |target| tolerance.min(SHARE_OF_TARGET * target.to_interval().lo()));
    EnclosedProblem::new(formulas, tolerance).ok()
}

impl<'a> Certifier<'a> {
    /// For a run that has evaluated its root. If the user has `given` an ω, the certificate rests on that alone, and
    /// the true front is not used.
    pub fn new(
        (problem, enclosed): (&'a Problem, Option<&'a EnclosedProblem>),
        algorithm: &Algorithm,
        root: &State,
        given: Option<Model>,
        target: Option<&'a Real>,
    ) -> Result<Self> {
        let front = match problem {
            _ if given.is_some() => None,
            Problem::Family(family) => Some(Front::of_family(family)),
            _ => enclosed.map(|enclosed| Front::of_formulas(enclosed, problem)),
        };
        let m = root.objectives();
        let omega = guide::omega(Some(problem), algorithm, (problem.domain().dimension(), m), given)?;
        if target.is_some() && omega.is_none() && front.is_none() {
            return Err(guide::lacks_omega("a target for ε"));
        }
        let watch = enclosed.filter(|_| front.is_some() && target.is_some()).map(|it| Front::of_formulas(it, problem));
        let leaves = omega.map(|omega| Leaves::new(problem, omega, m));
        Ok(Self { problem, leaves, front, watch, target, next_check: 0 })
    }

    /// Whether there is a target, and the front's ε is certainly within it. It must see every iteration.
    pub fn meets_target(&mut self, state: &State) -> Result<bool> {
        self.front.iter_mut().for_each(|front| front.follow(state));
        let Some(target) = self.target else { return Ok(false) };
        let has_met = self.front.as_ref().is_some_and(|front| front.has_met(target));
        let mut watch = self.watch.as_mut().or(self.front.as_mut());
        watch.iter_mut().for_each(|watch| watch.take_in(state, state.new_points()));
        let by_omega = self.leaves.as_mut().map(|leaves| leaves.meets(state, target.to_interval().lo())).transpose()?;
        let all_points_do = has_met || by_omega == Some(true) || watch.is_some_and(|watch| watch.meets(target));
        if !all_points_do || written::is_faithful(self.problem, state) {
            return Ok(all_points_do);
        } else if state.evaluations() < self.next_check {
            return Ok(false);
        }
        // Measuring the front takes a pass over the whole run, so it is repeated only as the run grows by an eighth.
        self.next_check = state.evaluations() + state.evaluations() / 8 + 1;
        Ok(self.certify(state, &state.front())?.target == Some(Attainment::Met))
    }

    /// At the end of a run whose non-dominated points are `best`, in order of age.
    pub fn finish(mut self, end: &State, best: &[u32]) -> Result<Certificate> {
        self.certify(end, best)
    }

    fn certify(&mut self, state: &State, best: &[u32]) -> Result<Certificate> {
        self.front.iter_mut().for_each(|front| front.catch_up(state, || best.to_vec()));
        let measured = self.front.iter().flat_map(|front| &front.measured).copied();
        let shortfall = written::shortfall(self.problem, state, best, measured);
        let raised = |bound: f64, by: f64| if by > 0.0 { (bound + by).next_up() } else { bound };
        // With a target the leaves have taken in every point, and without one they take in only the front.
        let taken_in = 0..if self.target.is_some() { state.evaluations() } else { 0 };
        let largest_gap = self.leaves.as_mut().map(|leaves| leaves.largest_gap(state, best)).transpose()?;
        let from_omega = largest_gap.map(|gap| raised(gap, written::shortfall(self.problem, state, best, taken_in)));
        let omission = self.front.as_ref().and_then(|front| front.omission(best));
        let enclosure = self.front.as_mut().map(Front::enclosure);
        let upper = from_omega
            .into_iter()
            .chain(enclosure.map(|ends| raised(ends.hi(), shortfall)))
            .fold(f64::INFINITY, f64::min);
        let lower = enclosure.filter(|_| omission.is_none()).map_or(0.0, |ends| ends.lo());
        // If ε equals the target exactly, rounding puts `upper` just above it. The target itself is then the better
        // bound.
        let met = self.target.filter(|_| state.trace().stop == Some(Stop::Target)).cloned();
        let bound = Real::from_f64(upper).into_iter().chain(met).reduce(|a, b| a.min(&b));
        let is_at_most = |a: &Real, b: &Real| a.compare(b).is_some_and(|order| order.is_le());
        let target = self.target.map(|target| match () {
            () if bound.as_ref().is_some_and(|bound| is_at_most(bound, target)) => Attainment::Met,
            () if lower > target.to_interval().hi() => Attainment::NotMet,
            () => Attainment::NotShown,
        });
        let is_loose = bound.is_some() && upper - lower > CLOSE.max(CLOSE_SHARE * lower);
        let caveat = (is_loose || target == Some(Attainment::NotShown)).then(|| match omission {
            _ if upper.is_infinite() && state.tries().failures > 0 => {
                "ω says nothing of the cells that failed".to_owned()
            }
            _ if enclosure.is_none() => "the bound rests on ω alone, which gives no lower bound on ε".to_owned(),
            Some(omission) => omission,
            None if shortfall > (upper - lower) / 2.0 => shortfall_cause(state).to_owned(),
            None => format!("ε is only known to lie in {}", Interval::new(lower, upper).brief()),
        });
        let epsilon = enclosure.and_then(|_| Some(Real::between(Real::from_f64(lower)?, Real::from_f64(upper)?)));
        Ok(Certificate { bound, from_omega: from_omega.and_then(Real::from_f64), epsilon, target, caveat })
    }
}

fn shortfall_cause(state: &State) -> &'static str {
    match state.doubles() {
        Some(_) => "rounding made the search drop points that are better than its front; try arithmetic = \"exact\"",
        None => "the search dropped points whose values it could not tell from those of its front",
    }
}
