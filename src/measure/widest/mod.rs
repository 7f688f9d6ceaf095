//! The additive ε of a growing set of points against a front that is enclosed or sampled.
//!
//! ε is the largest gap between the front and an upper corner of the points. A corner that is bounded in one
//! objective only has that objective's loss as its gap. This module deals with the others, the inner corners.
//!
//! The caller *marks* each set whose ε it wants. The marks are then narrowed in passes, each with a finer aim than the
//! last, and within a pass at rising effort. The tolerance decides only after which pass to stop, so a tighter one
//! continues the work of a looser one, and its enclosures lie inside that one's.

mod gaps;
mod goal;

use std::collections::BinaryHeap;

use gaps::{EFFORTS, Gaps, allowance};
pub(crate) use gaps::{Front, GapSearch};
use goal::Aim;
pub(crate) use goal::Goal;

use super::dominance::Key;
use crate::Result;
use crate::number::Interval;

/// What each corner adds to the work limit.
const CORNER_WORK: u64 = 300;

/// The first so many points, and what is known of their ε.
struct Mark {
    points: u32,
    /// The number of corners that there had been, and the [`Gaps::slack`].
    corners: usize,
    slack: f64,
    /// No gap is wider than this.
    upper: f64,
    /// Some gap is this wide, with each value at its upper end, or else this is the floor.
    reached: f64,
    /// The same, wherever the values lie in their enclosures.
    least: f64,
    /// The least effort at which `upper` may be lowered.
    effort: u8,
}

impl Mark {
    fn is_due(&self, aim: Aim, effort: u8) -> bool {
        self.effort <= effort && self.upper > aim.above(self.reached)
    }

    fn enclosure(&self) -> Interval {
        Interval::new(self.least.min(self.upper), self.upper)
    }
}

/// The inner corners of a rising sequence of marks. Entries that are out of date are mended when they come to the top.
#[derive(Default)]
struct Queues {
    corners_seen: usize,
    /// By the upper end of the gap. Ties are scrambled, so that a wide gap turns up early.
    by_upper: BinaryHeap<(Key<f64>, u32)>,
    by_lower: BinaryHeap<(Key<f64>, u32)>,
}

impl Queues {
    fn push(&mut self, corner: usize, gap: Interval) {
        self.by_upper.push((Key(gap.hi()), (corner as u32).reverse_bits()));
        if gap.lo().is_finite() {
            self.by_lower.push((Key(gap.lo()), corner as u32));
        }
    }
}

/// Narrows only the corner whose gap has the highest upper end.
pub(crate) struct Widest<F> {
    gaps: Gaps<F>,
    marks: Vec<Mark>,
    /// The queues of the points so far.
    latest: Queues,
    /// What is left of the work limit. A search at the least effort is always allowed.
    work: u64,
    /// The latest target of [`Widest::is_at_most`], and the first corner that is not known to be within it.
    watched: (f64, usize),
}

/// Lets a long search be interrupted.
pub(crate) type Check<'a> = &'a dyn Fn() -> Result<()>;

impl<F: GapSearch> Widest<F> {
    pub fn new(front: F, objectives: usize) -> Self {
        let gaps = Gaps::new(front, objectives);
        Self { gaps, marks: Vec::new(), latest: Queues::default(), work: 0, watched: (f64::NEG_INFINITY, 0) }
    }

    /// Sets the work limit, to which every corner adds.
    pub fn with_work(self, work: u64) -> Self {
        Self { work, ..self }
    }

    /// Takes in a point, given by enclosures of its values.
    pub fn insert(&mut self, point: &[Interval]) -> Result<()> {
        let before = self.gaps.corners.created();
        self.gaps.insert(point)?;
        self.work += CORNER_WORK * (self.gaps.corners.created() - before) as u64;
        Ok(())
    }

    /// Marks the points so far. `floor` is at most their ε, and gaps below it are not worked out.
    pub fn mark(&mut self, floor: f64) {
        let (points, corners, slack) = (self.gaps.points(), self.gaps.corners.created(), self.gaps.slack);
        self.marks.push(Mark { points, corners, slack, upper: f64::INFINITY, reached: floor, least: floor, effort: 0 });
    }

    /// For each mark, an interval such that ε is the larger of one of its members and the largest loss.
    pub fn marked(&mut self, tolerance: f64, check: Check) -> Result<Vec<Interval>> {
        let Some(last) = self.marks.len().checked_sub(1) else { return Ok(Vec::new()) };
        // The last mark is the result of a run, so it has the first claim on the work.
        self.in_passes(tolerance, &[last, 0], check)?;
        Ok(self.marks.drain(..).map(|mark| mark.enclosure()).collect())
    }

    /// [`Widest::marked`] for the points so far alone.
    pub fn narrowed(&mut self, floor: f64, tolerance: f64) -> Interval {
        self.at_present(floor, |widest, last| widest.in_passes(tolerance, &[last], &|| Ok(())))
    }

    /// [`Widest::narrowed`] to three digits, with a small share of the work.
    pub fn inner(&mut self, floor: f64) -> Interval {
        self.at_present(floor, |widest, last| widest.pass(last, widest.first_aim(), widest.work / 32, &|| Ok(())))
    }

    fn at_present(&mut self, floor: f64, narrow: impl FnOnce(&mut Self, usize) -> Result<()>) -> Interval {
        self.mark(floor);
        narrow(self, self.marks.len() - 1).expect("only a check fails");
        self.marks.pop().expect("it was just marked").enclosure()
    }

    /// Whether the gap of every inner corner is certainly at most `target`. While the target does not fall, each
    /// corner is looked at once, and the answer costs nothing as long as the oldest one that is past it stands.
    pub fn is_at_most(&mut self, target: f64) -> bool {
        self.watched = (target, if target >= self.watched.0 { self.watched.1 } else { 0 });
        while self.watched.1 < self.gaps.corners.created() {
            let corner = self.watched.1;
            self.gaps.inherit(corner);
            let (known, effort) = (self.gaps.known[corner], self.gaps.effort[corner]);
            if known.hi() <= target || !self.gaps.corners.is_current(corner) || !self.gaps.is_inner(corner) {
                self.watched.1 += 1;
            } else if known.lo() > target || effort == EFFORTS || effort > 0 && allowance(effort) > self.work / 8 {
                return false;
            } else {
                self.work = self.work.saturating_sub(self.gaps.search(corner, Goal::decide(target), effort));
            }
        }
        true
    }

    fn first_aim(&self) -> Aim {
        Aim::new(f64::INFINITY, self.gaps.size)
    }

    /// Makes a pass from each of the marks `starts` for each aim, with half of the work that is left.
    fn in_passes(&mut self, tolerance: f64, starts: &[usize], check: Check) -> Result<()> {
        let passes =
            |this: &mut Self, aim| starts.iter().try_for_each(|&start| this.pass(start, aim, this.work / 2, check));
        passes(self, self.first_aim())?;
        let largest = self.marks.iter().map(|mark| mark.reached.abs()).fold(0.0, f64::max);
        Aim::ladder(largest, tolerance, self.gaps.size).try_for_each(|aim| passes(self, aim))
    }

    /// Narrows the marks from `start` on to the aim. All get each effort before any gets the next.
    fn pass(&mut self, start: usize, aim: Aim, share: u64, check: Check) -> Result<()> {
        let reserve = self.work - share;
        let is_present = self.marks[start].points == self.gaps.points();
        for effort in 0..EFFORTS {
            let mut queues = if is_present { std::mem::take(&mut self.latest) } else { Queues::default() };
            for mark in start..self.marks.len() {
                if self.marks[mark].is_due(aim, effort) {
                    self.narrow(mark, &mut queues, (aim, effort, reserve), check)?;
                }
            }
            if is_present {
                self.latest = queues;
            }
        }
        Ok(())
    }

    /// Searches the corner on top until the mark meets the aim, or that corner needs more effort, or the work is down
    /// to the reserve.
    fn narrow(
        &mut self,
        mark: usize,
        queues: &mut Queues,
        (aim, effort, reserve): (Aim, u8, u64),
        check: Check,
    ) -> Result<()> {
        let (gaps, mark) = (&mut self.gaps, &mut self.marks[mark]);
        for corner in std::mem::replace(&mut queues.corners_seen, mark.corners)..mark.corners {
            gaps.inherit(corner);
            if gaps.corners.outlasts(corner, mark.points) && gaps.is_inner(corner) {
                queues.push(corner, gaps.known[corner]);
            }
        }
        for step in 0u64.. {
            while queues.by_lower.peek().is_some_and(|top| !gaps.corners.outlasts(top.1 as usize, mark.points)) {
                queues.by_lower.pop();
            }
            if let Some(&(Key(lower), corner)) = queues.by_lower.peek() {
                mark.reached = mark.reached.max(lower);
                mark.least = mark.least.max(gaps.least(corner as usize, mark.slack));
            }
            let reached = mark.reached;
            let Some(&(Key(upper), scrambled)) = queues.by_upper.peek() else {
                mark.upper = reached.min(0.0);
                break;
            };
            let corner = scrambled.reverse_bits() as usize;
            let (known, is_current) = (gaps.known[corner], gaps.corners.outlasts(corner, mark.points));
            if is_current && known.hi() == upper {
                mark.upper = upper;
                mark.effort = gaps.effort[corner];
                let is_narrow = upper <= Goal::next(known, reached, aim, false).upper(known.lo());
                let is_too_costly = mark.effort > 0 && allowance(mark.effort) + reserve > self.work;
                if is_narrow || mark.effort > effort || is_too_costly {
                    break;
                }
                let goal = Goal::next(known, reached, aim, mark.effort == 0);
                self.work = self.work.saturating_sub(gaps.search(corner, goal, mark.effort));
                if step % 1024 == 0 || mark.effort > 2 {
                    check()?;
                }
            }
            queues.by_upper.pop();
            if is_current {
                queues.push(corner, gaps.known[corner]);
            }
        }
        Ok(())
    }
}
