//! Upper bounds on the ε and the losses of a growing set of points. Three digits are enough, which saves most of the work.

use std::collections::HashMap;

use crate::measure::enclosed::boxes::Boxes;
use crate::measure::enclosed::problem::EnclosedProblem;
use crate::measure::enclosed::work::{MEMORY_LIMIT, Work};
use crate::measure::widest::{Front, Widest};
use crate::number::Interval;
use crate::problem::Formulas;

/// ε is enclosed to this share of itself.
const SHARE: f64 = 1.0 / 256.0;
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
    widest: Option<Widest<RoughFront<'a>>>,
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
        let front = RoughFront { problem: &problem.reduced, trees: HashMap::new(), work: Work::new(work) };
        let (widest, least) = (Some(Widest::new(front, minima.len())), vec![f64::INFINITY; minima.len()]);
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

/// The front, as boxes that are refined until the widest gap is known to its [`SHARE`].
struct RoughFront<'a> {
    problem: &'a Formulas,
    /// A tree for each set of objectives in which some corner is bounded.
    trees: HashMap<Vec<usize>, Boxes<'a>>,
    work: Work,
}

impl Front for RoughFront<'_> {
    /// Most corners turn out not to be the widest, so a wide enclosure is only halved.
    fn narrow(&mut self, corner: &[f64], known: Interval, scale: f64) -> (Interval, bool) {
        if self.trees.values().map(Boxes::size).sum::<usize>() > MEMORY_LIMIT {
            self.trees.clear();
        }
        let (bounded, values): (Vec<_>, Vec<f64>) =
            corner.iter().enumerate().filter(|(_, value)| value.is_finite()).unzip();
        let tree = self.trees.entry(bounded).or_insert_with_key(|key| Boxes::new(self.problem, key.iter().copied()));
        let within = |share: f64, lower: f64| lower.max(0.0) * (1.0 + share) + LEAST_WIDTH;
        let is_last = known.hi().is_finite() && known.width() <= known.hi() / 4.0;
        let half = Some(known.hi().min(scale) / 2.0).filter(|half| half.is_finite()).unwrap_or(0.0);
        let goal = |lower: f64| if is_last { within(SHARE, lower) } else { within(0.125, lower).max(half) };
        let gap = tree.gap(&values, known, goal, &mut self.work);
        let is_narrow = gap.value.hi() <= within(SHARE, gap.value.lo());
        (gap.value, is_last || is_narrow || !gap.reached || gap.value == known)
    }
}
