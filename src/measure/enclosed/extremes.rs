//! Each objective's minimum, and the values of all objectives where it is taken.

use std::collections::BinaryHeap;

use super::boxes::Boxes;
use super::gap::Work;
use super::range::width;
use super::span::Span;
use super::{WORK_LIMIT, tight};
use crate::measure::dominance::Key;
use crate::number::{Interval, Real, simple_member};
use crate::problem::Formulas;
use crate::{Error, Result};

/// The least value of one objective.
#[derive(Debug, Clone)]
pub(crate) struct Minimum {
    /// It lies from `lo` to `hi`, which are the same number when it is known exactly.
    pub lo: Real,
    pub hi: Real,
    /// The values of all objectives at the best point found.
    best: Vec<Real>,
}

impl Minimum {
    /// Goes on past `tolerance`, towards the precision of doubles, while that is cheap.
    pub fn of(problem: &Formulas, j: usize, tolerance: f64) -> Result<Self> {
        let mut boxes = Boxes::new(problem, [j]);
        let limit = 4 * WORK_LIMIT / problem.objectives.len() as u64;
        let first = boxes.gap(&[0.0], Interval::ALL, |lower| lower + tolerance / 4.0, &mut Work::new(limit));
        let gap = boxes.gap(&[0.0], first.value, |lower| lower, &mut Work::new(limit / 16));
        let refuse = |cause: &str, remedy: &str| {
            problem.objectives[j].blame(Error::new(format!("objective {} {cause}", j + 1)).advice(remedy))
        };
        let (cell, lo) = (gap.best.or(first.best).map(|cell| &boxes.cells[cell]), Real::from_f64(-gap.value.hi));
        let (Some(cell), Some(hi)) = (cell, Real::from_f64(-gap.value.lo)) else {
            let remedy = "change the formulas or the domain, so that every point has values that fit a double";
            return Err(refuse("has no point at which all objectives are certainly defined", remedy));
        };
        let sides = problem.domain.sides().iter().map(|side| Span { lo: side.lo.clone(), hi: side.hi.clone() });
        let plain = problem.objectives[j].evaluate(&sides.collect::<Vec<_>>()).ok().map(|span| span.lo);
        let Some(lo) = plain.into_iter().chain(lo).reduce(|a, b| a.max(&b)) else {
            let remedy = "keep the domain away from its poles, or estimate with {reference=sampled}";
            return Err(refuse("could not be bounded from below", remedy));
        };
        let mut minimum = Self { lo, hi, best: Vec::new() };
        for share in [1e-2, 1e-4, 1e-7, 1e-11, 0.0] {
            let around = cell.sides.iter().zip(problem.domain.sides()).map(|(side, whole)| {
                let reach = share * whole.half_width().rough().hi;
                Interval::new(side.middle() - reach, side.middle() + reach)
            });
            let Some(values) = exact_values(problem, &simple_point(problem, around)) else { continue };
            if minimum.best.is_empty() || !is_at_most(&minimum.best[j], &values[j]) {
                if is_at_most(&values[j], &minimum.lo) {
                    return Ok(Self { lo: values[j].clone(), hi: values[j].clone(), best: values });
                }
                (minimum.hi, minimum.best) = (minimum.hi.min(&values[j]), values);
            }
        }
        Ok(minimum)
    }

    pub fn rough(&self) -> Interval {
        Interval::new(tight(&self.lo).lo, tight(&self.hi).hi)
    }

    /// The loss of a point of the domain that has this `value`.
    pub fn loss(&self, value: &Real) -> Real {
        if self.lo.is_same(&self.hi) {
            return value - &self.lo;
        }
        Real::between((value - &self.hi).max(&0.into()), value - &self.lo)
    }
}

fn is_at_most(a: &Real, b: &Real) -> bool {
    a.compare_within(b, 128).is_some_and(|order| order.is_le())
}

/// A point of the domain in or near the box that is likely to be special: on a face, or with short fractions.
fn simple_point(problem: &Formulas, sides: impl Iterator<Item = Interval>) -> Vec<Real> {
    let coordinates = sides.zip(problem.domain.sides()).map(|(side, whole)| match () {
        () if side.lo <= whole.lo.rough().hi => whole.lo.clone(),
        () if side.hi >= whole.hi.rough().lo => whole.hi.clone(),
        () => simple_member(side)
            .map(Real::from)
            .or(Real::from_f64(side.middle()))
            .map_or_else(|| whole.lo.clone(), |x| x.max(&whole.lo).min(&whole.hi)),
    });
    coordinates.collect()
}

fn exact_values(problem: &Formulas, x: &[Real]) -> Option<Vec<Real>> {
    problem.objectives.iter().map(|formula| formula.evaluate(x).ok()).collect()
}

/// Encloses f(x*_j): of the points that minimise objective j, the one with the least objective j + 1, then the
/// least j + 2, and so on round.
///
/// Each later objective is bounded over the boxes that may hold that point. If a point is proved to attain the
/// earlier ones exactly, its value is the upper bound. Otherwise the enclosure covers all candidates.
pub(super) fn extreme(problem: &Formulas, minima: &[Minimum], j: usize, tolerance: f64) -> Vec<Interval> {
    let m = minima.len();
    let mut search = Extreme {
        problem,
        boxes: Boxes::new(problem, 0..m),
        allowance: WORK_LIMIT / (4 * m * m) as u64,
        slack: tolerance / 16.0,
        settled: vec![(j, minima[j].lo.clone(), minima[j].rough().hi)],
        candidate: minima[j].best.clone(),
    };
    let mut values = vec![minima[j].rough(); m];
    for k in (j + 1..m).chain(0..j) {
        let lo = Real::from_f64(search.furthest(k, false)).map_or(minima[k].lo.clone(), |lo| lo.max(&minima[k].lo));
        let hi = match search.is_proved(&search.candidate) {
            true => tight(&search.candidate[k]).hi,
            false => search.furthest(k, true),
        };
        values[k] = Interval::new(tight(&lo).lo, hi);
        search.settled.push((k, lo, hi));
    }
    values
}

struct Extreme<'a> {
    problem: &'a Formulas,
    boxes: Boxes<'a>,
    allowance: u64,
    slack: f64,
    /// The objectives so far, with a lower and an upper bound on their value at the extreme.
    settled: Vec<(usize, Real, f64)>,
    /// The values at the point that seems most like the extreme, if there is one.
    candidate: Vec<Real>,
}

impl Extreme<'_> {
    /// Whether these values of a point certainly equal the extreme's in the objectives so far.
    fn is_proved(&self, values: &[Real]) -> bool {
        !values.is_empty() && self.settled.iter().all(|(i, lo, _)| is_at_most(&values[*i], lo))
    }

    /// A lower bound, or with `upward` an upper bound, on objective `k` over the boxes that may hold the extreme.
    fn furthest(&mut self, k: usize, upward: bool) -> f64 {
        let outward = |value: Interval| if upward { value.hi } else { -value.lo };
        let (mut queue, mut fresh, mut spent) = (BinaryHeap::new(), vec![0], 0);
        loop {
            for index in fresh.drain(..) {
                let values = &self.boxes.cells[index].values;
                if self.settled.iter().all(|(i, _, hi)| values[*i].lo <= *hi) {
                    queue.push((Key(outward(values[k])), Key(-width(values[k])), index));
                }
            }
            let (Key(bound), _, index) = queue.pop().unwrap_or((Key(f64::INFINITY), Key(0.0), 0));
            if !upward {
                self.try_point(index, k, &mut spent);
            }
            let is_near = self.candidate.get(k).is_some_and(|value| bound <= outward(value.rough()) + self.slack);
            if is_near || spent > self.allowance || self.boxes.cells[index].cut.is_none() {
                return if upward { bound } else { -bound };
            }
            spent += 2;
            fresh.extend(self.boxes.children(index, &mut spent));
        }
    }

    /// Makes a simple point of the cell the candidate, if it is proved and better in objective `k`.
    fn try_point(&mut self, cell: usize, k: usize, spent: &mut u64) {
        *spent += self.boxes.cost;
        let x = simple_point(self.problem, self.boxes.cells[cell].sides.iter().copied());
        let rough: Vec<Interval> = x.iter().map(Real::rough).collect();
        let may_be_at_most =
            |i: usize, limit: f64| self.problem.objectives[i].evaluate(&rough).is_ok_and(|value| value.lo <= limit);
        let to_beat = if self.is_proved(&self.candidate) { self.candidate[k].rough().lo } else { f64::INFINITY };
        if self.settled.iter().all(|(i, lo, _)| may_be_at_most(*i, lo.rough().hi))
            && self.problem.objectives[k].evaluate(&rough).is_ok_and(|value| value.hi < to_beat)
        {
            *spent += 20 * self.boxes.cost;
            if let Some(values) = exact_values(self.problem, &x).filter(|values| self.is_proved(values)) {
                self.candidate = values;
            }
        }
    }
}
