//! The certificate from the front: the upper end of an enclosure of ε.

use crate::Result;
use crate::job::driver::State;
use crate::job::measured::true_values;
use crate::measure::Epsilon;
use crate::measure::enclosed::{RunningEpsilon, tight};
use crate::number::{Interval, Real};
use crate::problem::{Distance, Problem};

pub(super) enum Front<'a> {
    /// The test family's, with the distances of the points so far, and their ε.
    Exact {
        measure: Box<Epsilon<'a>>,
        distances: Vec<Distance>,
        epsilon: Option<Real>,
    },
    Enclosed {
        measure: Box<RunningEpsilon<'a>>,
        problem: &'a Problem,
    },
}

impl Front<'_> {
    /// Fails where ε cannot be followed: on values past the range of doubles, and past the limit on corners.
    pub fn take_in(&mut self, state: &State, mut points: impl Iterator<Item = u32>) -> Result<()> {
        match self {
            Self::Exact { measure, distances, epsilon } => {
                let (m, (all, _)) = (state.objectives(), state.distances().expect("the test family has distances"));
                points.for_each(|point| distances.extend_from_slice(&all[point as usize * m..][..m]));
                *epsilon = measure.update(distances)?.or(epsilon.take());
                Ok(())
            }
            Self::Enclosed { measure, problem } => {
                points.try_for_each(|point| measure.insert(&true_values(problem, state, point)?))
            }
        }
    }

    /// Whether ε is certainly at most `target`.
    pub fn meets(&mut self, target: &Real) -> bool {
        match self {
            Self::Exact { epsilon, .. } => {
                epsilon.as_ref().and_then(|epsilon| epsilon.compare(target)).is_some_and(|order| order.is_le())
            }
            Self::Enclosed { measure, .. } => measure.is_at_most(target.rough().lo),
        }
    }

    /// Holds the ε of the points so far.
    pub fn enclosure(&mut self) -> Interval {
        match self {
            Self::Exact { epsilon, .. } => epsilon.as_ref().map_or(Interval::NON_NEGATIVE, tight),
            Self::Enclosed { measure, .. } => measure.enclosure(),
        }
    }
}
