//! The ε of a growing set of points against an enclosed front.

use super::front::EnclosedFront;
use super::minimum::Minimum;
use super::work::WORK_LIMIT;
use crate::Result;
use crate::measure::family::FamilyFront;
use crate::measure::widest::{Front, Widest};
use crate::number::Interval;
use crate::problem::{Family, Formulas};

enum KnownFront<'a> {
    Enclosed(EnclosedFront<'a>),
    Family(FamilyFront),
}

impl Front for KnownFront<'_> {
    fn narrow(&mut self, corner: &[f64], known: Interval, scale: f64) -> (Interval, bool) {
        match self {
            Self::Enclosed(front) => front.narrow(corner, known, scale),
            Self::Family(front) => front.narrow(corner, known, scale),
        }
    }
}

/// Taking in a point is cheap. The front is searched only when ε is asked for.
pub(crate) struct RunningEpsilon<'a> {
    widest: Widest<KnownFront<'a>>,
    minima: Vec<Interval>,
    /// The least value of each objective among the points.
    least: Vec<Interval>,
    /// The least upper bound so far. ε never rises, so this holds when the work limit cuts a later search short.
    ceiling: f64,
}

impl<'a> RunningEpsilon<'a> {
    pub(super) fn new(problem: &'a Formulas, minima: &[Minimum], tolerance: f64) -> Self {
        let front = EnclosedFront::new(problem, tolerance / 2.0, WORK_LIMIT);
        Self::against(KnownFront::Enclosed(front), minima.iter().map(Minimum::to_interval).collect())
    }

    pub fn of_family(family: &Family) -> Self {
        Self::against(KnownFront::Family(FamilyFront::new(family)), vec![Interval::ZERO; family.objectives()])
    }

    fn against(front: KnownFront<'a>, minima: Vec<Interval>) -> Self {
        let least = vec![Interval::new(f64::MAX, f64::INFINITY); minima.len()];
        Self { widest: Widest::new(front, minima.len()), minima, least, ceiling: f64::INFINITY }
    }

    /// Takes in a point, given by enclosures of its values.
    pub fn insert(&mut self, point: &[Interval]) -> Result<()> {
        self.least.iter_mut().zip(point).for_each(|(least, &value)| *least = least.min(value));
        self.widest.insert(point)
    }

    /// The least value of each objective among the points.
    pub fn least(&self) -> &[Interval] {
        &self.least
    }

    /// The loss of each objective.
    pub fn losses(&self) -> impl Iterator<Item = Interval> {
        self.least.iter().zip(&self.minima).map(|(&least, &minimum)| least - minimum)
    }

    pub fn largest_loss(&self) -> Interval {
        self.losses().fold(Interval::ZERO, Interval::max)
    }

    /// Gaps up to `floor` are not worked out.
    fn gap_above(&mut self, floor: f64) -> Interval {
        let loss = self.largest_loss();
        let gap = self.widest.inner(floor.max(loss.lo())).min(Interval::point(self.ceiling));
        self.ceiling = self.ceiling.min(gap.max(loss).hi());
        gap
    }

    /// An interval such that ε is the larger of one of its members and the largest loss.
    pub fn gap(&mut self) -> Interval {
        self.gap_above(0.0)
    }

    /// Encloses ε. The upper end never rises.
    pub fn enclosure(&mut self) -> Interval {
        self.gap().max(self.largest_loss()).min(Interval::point(self.ceiling))
    }

    /// Whether ε is certainly at most `target`.
    pub fn is_at_most(&mut self, target: f64) -> bool {
        if self.ceiling > target && self.largest_loss().hi() <= target {
            self.gap_above(target);
        }
        self.ceiling <= target
    }
}
