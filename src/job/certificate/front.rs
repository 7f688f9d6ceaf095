//! The certificate from the front: the upper end of an enclosure of ε.

use super::written::written_values;
use crate::job::driver::State;
use crate::measure::Epsilon;
use crate::measure::enclosed::{EnclosedProblem, RunningEpsilon, tight};
use crate::number::{Interval, Real};
use crate::problem::{Family, Problem};

/// The evaluations after which the ε of formulas is first enclosed. Each later checkpoint has twice as many.
const FIRST_CHECKPOINT: u32 = 64;

enum Measure<'a> {
    /// The test family's, with the ε of the points so far.
    Exact(Box<Epsilon<'a>>, Option<Real>),
    Enclosed(Box<RunningEpsilon<'a>>, &'a Problem),
}

/// The ε of as many of a run's points as can be measured. That of all of them is no larger.
pub(super) struct Front<'a> {
    measure: Measure<'a>,
    /// Why no more points are taken in, once that is so.
    ended: Option<String>,
    /// The points whose values have no enclosure in doubles.
    passed_over: Vec<u32>,
    /// The points that have been taken in, for formulas.
    pub measured: Vec<u32>,
    /// The number of points of the run when it last caught up, and when it next will.
    seen: u32,
    checkpoint: u32,
}

impl<'a> Front<'a> {
    fn new(measure: Measure<'a>) -> Self {
        Self {
            measure,
            ended: None,
            passed_over: Vec::new(),
            measured: Vec::new(),
            seen: 0,
            checkpoint: FIRST_CHECKPOINT,
        }
    }

    pub fn of_family(family: &'a Family) -> Self {
        Self::new(Measure::Exact(Epsilon::new(family).into(), None))
    }

    pub fn of_formulas(enclosed: &'a EnclosedProblem, problem: &'a Problem) -> Self {
        Self::new(Measure::Enclosed(enclosed.epsilon().into(), problem))
    }

    /// At a checkpoint, catches up with the run and encloses ε. The checkpoints and their bounds are the same for every
    /// budget, tolerance and target, and the best bound stands if the work limit leaves a later enclosure wide.
    pub fn follow(&mut self, state: &State) {
        if state.evaluations() >= self.checkpoint && matches!(self.measure, Measure::Enclosed(..)) {
            self.checkpoint = state.evaluations().saturating_mul(2);
            self.catch_up(state, || state.front());
            if let Measure::Enclosed(measure, _) = &mut self.measure {
                measure.rough_enclosure();
            }
        }
    }

    /// Takes in the new points among the non-dominated ones, which `best` gives. With three or more objectives the limit
    /// on corners may end that early, so it takes all new points: a longer run then measures all that a shorter one does.
    pub fn catch_up(&mut self, state: &State, best: impl FnOnce() -> Vec<u32>) {
        let new = std::mem::replace(&mut self.seen, state.evaluations())..state.evaluations();
        match state.objectives() {
            ..=2 => self.take_in(state, best().into_iter().filter(|point| new.contains(point))),
            _ => self.take_in(state, new),
        }
    }

    /// Takes in `points`, in order of age, up to the limit on corners. On the test family it takes in every new point.
    pub fn take_in(&mut self, state: &State, mut points: impl Iterator<Item = u32>) {
        if self.ended.is_some() {
            return;
        }
        let outcome = match &mut self.measure {
            Measure::Exact(measure, epsilon) => {
                let (distances, _) = state.distances().expect("the test family has distances");
                let mut update = || measure.update(distances).map(|new| *epsilon = new.or(epsilon.take()));
                // After the limit, a second call measures the points that came before it.
                update().inspect_err(|_| drop(update()))
            }
            Measure::Enclosed(measure, problem) => points.try_for_each(|point| {
                match written_values(problem, state, point) {
                    Some(values) => measure.insert(&values)?,
                    None => self.passed_over.push(point),
                }
                self.measured.push(point);
                Ok(())
            }),
        };
        self.ended = outcome.err().map(|error| format!("{}, so later points are not measured", error.cause()));
    }

    /// Why some of the points `best`, which are in order of age, may not have been measured.
    pub fn omission(&self, best: &[u32]) -> Option<String> {
        let is_passed_over = self.passed_over.iter().any(|point| best.binary_search(point).is_ok());
        self.ended.clone().or(is_passed_over.then(|| "some values of the front are past the range of doubles".into()))
    }

    /// Whether ε is certainly at most `target`.
    pub fn meets(&mut self, target: &Real) -> bool {
        match &mut self.measure {
            Measure::Exact(_, epsilon) => {
                epsilon.as_ref().and_then(|epsilon| epsilon.compare(target)).is_some_and(|order| order.is_le())
            }
            Measure::Enclosed(measure, _) => measure.is_at_most(target.to_interval().lo()),
        }
    }

    /// Whether an enclosure has already shown that ε is at most `target`.
    pub fn has_met(&self, target: &Real) -> bool {
        matches!(&self.measure, Measure::Enclosed(measure, _) if measure.ceiling() <= target.to_interval().lo())
    }

    /// Holds the ε of the points that were taken in.
    pub fn enclosure(&mut self) -> Interval {
        match &mut self.measure {
            Measure::Exact(_, epsilon) => epsilon.as_ref().map_or(Interval::NON_NEGATIVE, tight),
            Measure::Enclosed(measure, _) => measure.enclosure(),
        }
    }
}
