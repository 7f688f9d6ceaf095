//! The values of all objectives where each is least.

use std::collections::BinaryHeap;

use super::boxes::{Boxes, Cell};
use super::defined::defined_values;
use super::exact::{exact_values, is_at_most, simple_point};
use super::minimum::Minimum;
use super::range::{range, slopes, tight};
use super::work::{MEMORY_LIMIT, WORK_LIMIT};
use crate::measure::dominance::Key;
use crate::number::{Interval, Real};
use crate::problem::Formulas;

/// The values at each objective's minimiser, as [`extreme`] chooses it.
pub(crate) fn extremes(problem: &Formulas, minima: &[Minimum]) -> Vec<Vec<Interval>> {
    (0..minima.len()).map(|j| extreme(problem, minima, j)).collect()
}

/// Encloses f(x*_j): of the points that minimise objective j, the one with the least objective j + 1, then the
/// least j + 2, and so on round.
///
/// Each later objective is bounded below over the boxes that may hold that point. Any *tie*, a point that equals it in
/// the earlier objectives, gives an upper bound. If no point is proved to be one, a bound over boxes that must hold one
/// does.
fn extreme(problem: &Formulas, minima: &[Minimum], j: usize) -> Vec<Interval> {
    let m = minima.len();
    let mut search = ExtremeSearch {
        problem,
        allowance: WORK_LIMIT / (4 * m * m) as u64,
        settled: vec![(j, minima[j].lo.clone(), minima[j].to_interval().hi())],
        candidate: minima[j].best.clone(),
    };
    let mut values = vec![minima[j].to_interval(); m];
    for k in (j + 1..m).chain(0..j) {
        let (lo, hi) = search.next(k, &minima[k]);
        values[k] = Interval::new(tight(&lo).lo(), hi);
        search.settled.push((k, lo, hi));
    }
    values
}

struct ExtremeSearch<'a> {
    problem: &'a Formulas,
    allowance: u64,
    /// The objectives so far, with a lower and an upper bound on their value at the extreme.
    settled: Vec<(usize, Real, f64)>,
    /// The values at the point that seems most like the extreme, if there is one.
    candidate: Vec<Real>,
}

/// The boxes that may hold the extreme, by a bound on its value in each.
#[derive(Default)]
struct Queue(BinaryHeap<(Key<f64>, Key<f64>, usize)>);

impl Queue {
    /// Among equal bounds the narrowest `values` come first, which leads down to a point.
    fn push(&mut self, bound: f64, values: Interval, cell: usize) {
        self.0.push((Key(bound), Key(-values.width()), cell));
    }

    fn pop(&mut self) -> (f64, usize) {
        self.0.pop().map_or((f64::INFINITY, 0), |(Key(bound), _, cell)| (bound, cell))
    }
}

impl<'a> ExtremeSearch<'a> {
    /// A lower and an upper bound on objective `k` at the extreme.
    fn next(&mut self, k: usize, minimum: &Minimum) -> (Real, f64) {
        let (mut boxes, least) = (self.boxes(Some(k)), minimum.to_interval());
        // An objective is flat at its minimum, so an error in it becomes its square root in the next one. The searches
        // therefore go on to the precision of doubles.
        let slack =
            128.0 * f64::EPSILON * least.abs().hi().max(boxes.cells[0].values[self.settled.len()].width().min(1.0));
        let (lower, guess, mut hi) = self.lowest(&mut boxes, k, slack);
        let lo = Real::from_f64(lower).map_or(minimum.lo.clone(), |lo| lo.max(&minimum.lo));
        let enough = tight(&lo).lo() + 2.0 * slack;
        if self.is_proved(&self.candidate) {
            hi = hi.min(tight(&self.candidate[k]).hi());
        }
        // The tree that ignores objective k may find a tie where the other only covers them all, or a poor tie.
        for mut boxes in [self.boxes(None), boxes] {
            if hi > enough {
                hi = self.highest(&mut boxes, k, &guess, hi, enough).min(hi);
            }
        }
        (lo, hi)
    }

    /// A tree of the settled objectives, and then `last`.
    fn boxes(&self, last: Option<usize>) -> Boxes<'a> {
        let (objectives, ceilings): (Vec<_>, _) = self.settled.iter().map(|(i, _, hi)| (*i, *hi)).unzip();
        Boxes::lexicographic(self.problem, objectives.into_iter().chain(last), ceilings)
    }

    /// Whether these values of a point certainly equal the extreme's in the objectives so far.
    fn is_proved(&self, values: &[Real]) -> bool {
        !values.is_empty() && self.settled.iter().all(|(i, lo, _)| is_at_most(&values[*i], lo))
    }

    /// Whether the cell may hold a tie whose last objective, if the tree has one more, is at most `limit`.
    fn may_hold_a_tie(&self, cell: &Cell, limit: f64, spent: &mut u64) -> bool {
        let ceilings = self.settled.iter().map(|(.., hi)| *hi).chain([limit]);
        let ceilings: Vec<f64> = ceilings.take(cell.values.len()).collect();
        cell.values.iter().zip(&ceilings).all(|(value, &ceiling)| value.lo() <= ceiling)
            && cell.planes.weighting(&ceilings, 0.0, spent).is_none_or(|weighting| weighting.gap >= 0.0)
    }

    fn must_stop(&self, boxes: &Boxes, cell: usize, spent: u64) -> bool {
        spent > self.allowance || boxes.cells[cell].cut.is_none() || boxes.size() > MEMORY_LIMIT
    }

    /// A lower bound on objective `k` at the extreme, a guess at where that is, and the least value of a tie among the
    /// witnesses.
    fn lowest(&mut self, boxes: &mut Boxes, k: usize, slack: f64) -> (f64, Vec<Interval>, f64) {
        let floors: Vec<f64> = self.settled.iter().map(|(_, lo, _)| tight(lo).lo()).collect();
        let (mut queue, mut fresh, mut spent, mut attained) = (Queue::default(), vec![0], 0, f64::INFINITY);
        loop {
            for index in fresh.drain(..) {
                let (cell, last) = (&boxes.cells[index], floors.len());
                if !self.may_hold_a_tie(cell, attained, &mut spent) {
                    continue;
                }
                queue.push(-cell.values[last].lo(), cell.values[last], index);
                let is_tie = |values: &&Vec<Interval>| values.iter().zip(&floors).all(|(f, &floor)| f.hi() <= floor);
                attained = cell.witness.iter().filter(is_tie).fold(attained, |least, tie| least.min(tie[last].hi()));
            }
            let (bound, index) = queue.pop();
            self.try_point(boxes, index, k, &mut spent);
            // The bound cannot rise above the value at a point that no box can tell from a tie.
            let at = |i: usize| self.candidate.get(i).map_or(f64::INFINITY, |value| value.to_interval().lo());
            let best = if self.settled.iter().all(|(i, _, hi)| at(*i) <= *hi) { attained.min(at(k)) } else { attained };
            if best <= slack - bound || self.must_stop(boxes, index, spent) {
                let sides = boxes.cells[index].sides.iter().enumerate();
                return (-bound, sides.map(|(i, side)| boxes.inside(i, side.middle())).collect(), attained);
            }
            spent += 2;
            fresh.extend(boxes.children(index, &mut spent));
        }
    }

    /// An upper bound on objective `k` at the extreme, where it is at most `known`. The search ends if that is at most `enough`.
    fn highest(&self, boxes: &mut Boxes, k: usize, guess: &[Interval], known: f64, enough: f64) -> f64 {
        let (mut queue, mut fresh, mut spent, mut inherited) = (Queue::default(), vec![0], 0, f64::INFINITY);
        let values_on = |sides: &[Interval]| range(&self.problem.objectives[k], sides).unwrap_or(Interval::ALL);
        loop {
            for index in fresh.drain(..) {
                if !self.may_hold_a_tie(&boxes.cells[index], known, &mut spent) {
                    continue;
                }
                let sides = &boxes.cells[index].sides;
                let values = values_on(sides).min(values_on(&self.moved(boxes, sides, guess)));
                queue.push(values.hi().min(inherited), values, index);
                spent += boxes.cost * (2 + sides.len() as u64) / 2;
            }
            let (bound, index) = queue.pop();
            if bound <= enough || self.must_stop(boxes, index, spent) {
                return bound;
            }
            inherited = bound;
            fresh.extend(boxes.children(index, &mut spent));
        }
    }

    /// A box that holds a tie if `sides` does. Each coordinate is moved towards the guess, as far as no settled objective
    /// can rise on the way. The guess may lie just past the edge of a plateau.
    fn moved(&self, boxes: &Boxes, sides: &[Interval], guess: &[Interval]) -> Vec<Interval> {
        let mut moved = sides.to_vec();
        for i in (0..sides.len()).filter(|&i| sides[i] != guess[i]) {
            let (from, to, mut way) = (sides[i].middle(), guess[i].middle(), moved.clone());
            let stops = [1e-2, 1e-4, 1e-6, 1e-9, 1e-12, 0.0].map(|short| boxes.inside(i, to + short * (from - to)));
            let is_safe = |stop: &Interval| {
                way[i] = sides[i].hull(*stop);
                let cannot_rise = |(j, ..): &(usize, Real, f64)| {
                    let found = slopes(&self.problem.objectives[*j], &way);
                    found.is_some_and(|(_, slopes)| (slopes[i] * (*stop - sides[i])).hi() <= 0.0)
                };
                self.settled.iter().all(cannot_rise) && defined_values(&self.problem.objectives, &way).is_some()
            };
            moved[i] = stops.into_iter().take_while(is_safe).last().unwrap_or(sides[i]);
        }
        moved
    }

    /// Makes a simple point of the cell the candidate, if it is proved and better in objective `k`.
    fn try_point(&mut self, boxes: &Boxes, cell: usize, k: usize, spent: &mut u64) {
        *spent += boxes.cost;
        let x = simple_point(self.problem, boxes.cells[cell].sides.iter().copied());
        let in_doubles: Vec<Interval> = x.iter().map(Real::to_interval).collect();
        let may_be_at_most = |i: usize, limit: f64| {
            self.problem.objectives[i].evaluate(&in_doubles).is_ok_and(|value| value.lo() <= limit)
        };
        let to_beat =
            if self.is_proved(&self.candidate) { self.candidate[k].to_interval().lo() } else { f64::INFINITY };
        if self.settled.iter().all(|(i, lo, _)| may_be_at_most(*i, lo.to_interval().hi()))
            && self.problem.objectives[k].evaluate(&in_doubles).is_ok_and(|value| value.hi() < to_beat)
        {
            *spent += 20 * boxes.cost;
            if let Some(values) = exact_values(self.problem, &x).filter(|values| self.is_proved(values)) {
                self.candidate = values;
            }
        }
    }
}
