//! The ε of a growing set of points against an enclosed front.

use super::front::EnclosedFront;
use super::minimum::Minimum;
use super::work::WORK_LIMIT;
use crate::Result;
use crate::measure::family::FamilyFront;
use crate::measure::widest::{Check, GapSearch, Goal, Widest};
use crate::number::Interval;
use crate::problem::{Family, Formulas};

enum KnownFront<'a> {
    Enclosed(EnclosedFront<'a>),
    Family(FamilyFront),
}

impl GapSearch for KnownFront<'_> {
    fn search(&mut self, corner: &[f64], known: Interval, goal: Goal, allowance: u64) -> (Interval, u64) {
        match self {
            Self::Enclosed(front) => front.search(corner, known, goal, allowance),
            Self::Family(front) => front.search(corner, known, goal, allowance),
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
    tolerance: f64,
    /// The largest loss at each mark.
    marked_losses: Vec<Interval>,
}

impl<'a> RunningEpsilon<'a> {
    pub(super) fn new(problem: &'a Formulas, minima: &[Minimum], tolerance: f64) -> Self {
        let front = KnownFront::Enclosed(EnclosedFront::new(problem));
        Self { tolerance, ..Self::against(front, minima.iter().map(Minimum::to_interval).collect()) }
    }

    pub fn of_family(family: &Family) -> Self {
        Self::against(KnownFront::Family(FamilyFront::new(family)), vec![Interval::ZERO; family.objectives()])
    }

    fn against(front: KnownFront<'a>, minima: Vec<Interval>) -> Self {
        let least = vec![Interval::new(f64::MAX, f64::INFINITY); minima.len()];
        let widest = Widest::new(front, minima.len()).with_work(WORK_LIMIT);
        Self { widest, minima, least, ceiling: f64::INFINITY, tolerance: f64::MIN_POSITIVE, marked_losses: Vec::new() }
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

    /// Has [`RunningEpsilon::marked`] give the ε of the points so far. To measure many sets in this way is faster than to
    /// ask for each [`RunningEpsilon::enclosure`], and shares the work limit fairly among them.
    pub fn mark(&mut self) {
        self.marked_losses.push(self.largest_loss());
        self.widest.mark(self.largest_loss().lo());
    }

    /// For each mark, an interval such that ε is the larger of one of its members and the largest loss.
    pub fn marked_gaps(&mut self, check: Check) -> Result<Vec<Interval>> {
        let (gaps, mut ceiling) = (self.widest.marked(self.tolerance, check)?, f64::INFINITY);
        let lowered = gaps.into_iter().zip(self.marked_losses.drain(..)).map(|(gap, loss)| {
            ceiling = ceiling.min(gap.max(loss).hi());
            gap.min(Interval::point(ceiling))
        });
        Ok(lowered.collect())
    }

    /// Encloses the ε of each mark. The upper ends never rise.
    pub fn marked(&mut self, check: Check) -> Result<Vec<Interval>> {
        let losses = self.marked_losses.clone();
        Ok(self.marked_gaps(check)?.into_iter().zip(losses).map(|(gap, loss)| gap.max(loss)).collect())
    }

    /// Encloses the ε of points of the problem. The upper end never rises.
    pub fn enclosure(&mut self) -> Interval {
        let gap = self.widest.narrowed(self.largest_loss().lo(), self.tolerance);
        self.lowered(gap)
    }

    /// [`RunningEpsilon::enclosure`] to three digits, with a small share of the work, whatever the tolerance is.
    pub fn rough_enclosure(&mut self) -> Interval {
        let gap = self.widest.inner(self.largest_loss().lo());
        self.lowered(gap)
    }

    fn lowered(&mut self, gap: Interval) -> Interval {
        let epsilon = gap.max(self.largest_loss()).min(Interval::point(self.ceiling));
        self.ceiling = epsilon.hi();
        epsilon
    }

    /// Encloses the ε of any values. It is negative if they beat the whole front.
    pub fn signed_enclosure(&mut self) -> Interval {
        let loss = self.losses().reduce(Interval::max).unwrap_or(Interval::ALL);
        self.widest.narrowed(loss.lo(), self.tolerance).max(loss)
    }

    /// The least upper bound on ε that has been found.
    pub fn ceiling(&self) -> f64 {
        self.ceiling
    }

    /// Whether ε is certainly at most `target`.
    pub fn is_at_most(&mut self, target: f64) -> bool {
        if self.ceiling > target && self.largest_loss().hi() <= target && self.widest.is_at_most(target) {
            self.ceiling = target;
        }
        self.ceiling <= target
    }
}
