//! Upper bounds on the ε and the losses of a growing set of points. Three digits are enough, which saves most of the work.

use crate::measure::enclosed::front::EnclosedFront;
use crate::measure::enclosed::problem::EnclosedProblem;
use crate::measure::widest::Widest;
use crate::number::Interval;

/// Every bound is raised by this factor, so that it lies clear of the enclosure of a run that attains it.
const MARGIN: f64 = 1.0 + 1.0 / 512.0;
/// The ε of a run is not enclosed more narrowly than this. A bound that was nearer to it would be left undecided.
const LEAST_WIDTH: f64 = 1e-9;

/// Upper bounds on ε and on each loss. They are infinite where nothing is known.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Accuracy {
    pub epsilon: f64,
    pub loss: Vec<f64>,
}

pub(crate) struct RunningAccuracy<'a> {
    /// `None` once the points have too many corners, after which only the losses fall.
    widest: Option<Widest<EnclosedFront<'a>>>,
    minima: Vec<Interval>,
    /// The least value of each objective among the points.
    least: Vec<f64>,
    /// The least bound on ε so far.
    epsilon: f64,
}

impl<'a> RunningAccuracy<'a> {
    /// With no points yet. Past so much `work`, the bound on ε is still right but seldom falls.
    pub fn new(problem: &'a EnclosedProblem, work: u64) -> Self {
        let minima: Vec<_> = problem.minima.iter().map(|minimum| minimum.to_interval()).collect();
        let widest = Some(Widest::new(EnclosedFront::new(&problem.reduced), minima.len()).with_work(work));
        let least = vec![f64::INFINITY; minima.len()];
        Self { widest, minima, least, epsilon: f64::INFINITY }
    }

    /// Takes in a point, given by finite upper bounds on its values.
    pub fn insert(&mut self, values: &[f64]) {
        self.least.iter_mut().zip(values).for_each(|(least, value)| *least = least.min(*value));
        let point: Vec<_> = values.iter().copied().map(Interval::point).collect();
        self.widest.take_if(|widest| widest.insert(&point).is_err());
    }

    /// The bounds for the points so far, of which there must be one. None of them ever rises.
    pub fn bounds(&mut self) -> Accuracy {
        let loss_of = |(&least, &minimum)| (Interval::around(least) - minimum).hi().max(0.0);
        let losses: Vec<f64> = self.least.iter().zip(&self.minima).map(loss_of).collect();
        let largest = losses.iter().copied().fold(0.0, f64::max);
        if let Some(widest) = &mut self.widest {
            let gap = if losses.len() > 1 { widest.inner(largest).hi().max(largest) + LEAST_WIDTH } else { largest };
            self.epsilon = self.epsilon.min(gap * MARGIN);
        }
        Accuracy { epsilon: self.epsilon, loss: losses.into_iter().map(|loss| loss * MARGIN).collect() }
    }
}
