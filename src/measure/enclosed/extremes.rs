//! The values of all objectives where each is least, and the conflict dimension Ψ that they give.

use std::collections::BinaryHeap;

use super::boxes::Boxes;
use super::exact::{exact_values, is_at_most, simple_point};
use super::front::EnclosedFront;
use super::minimum::Minimum;
use super::range::tight;
use super::work::WORK_LIMIT;
use crate::Result;
use crate::measure::dominance::Key;
use crate::measure::widest::Widest;
use crate::number::{Interval, Real};
use crate::problem::Formulas;

/// The values at each objective's minimiser, as [`extreme`] chooses it.
pub(crate) fn extremes(problem: &Formulas, minima: &[Minimum], tolerance: f64) -> Vec<Vec<Interval>> {
    (0..minima.len()).map(|j| extreme(problem, minima, j, tolerance)).collect()
}

/// The conflict dimension Ψ. `None` if it has no bound.
pub(crate) fn psi(
    problem: &Formulas,
    minima: &[Minimum],
    extremes: &[Vec<Interval>],
    tolerance: f64,
) -> Result<Option<Real>> {
    let m = minima.len();
    if extremes.iter().flatten().any(|value| !value.width().is_finite()) {
        return Ok(None);
    }
    // ε rises with every value of every point. The extremes have no loss, but their upper ends may.
    let epsilon_at = |end: fn(&Interval) -> f64| {
        let mut widest = Widest::new(EnclosedFront::new(problem, tolerance / 4.0, WORK_LIMIT / 2), m);
        for extreme in extremes {
            widest.insert(&extreme.iter().map(|value| Interval::point(end(value))).collect::<Vec<_>>())?;
        }
        Ok::<_, crate::Error>(widest.inner(0.0))
    };
    let (low, high) = (epsilon_at(|value| value.lo())?.lo(), epsilon_at(|value| value.hi())?.hi());
    let losses = minima.iter().map(|minimum| minimum.to_interval().width());
    let high = losses.fold(high, f64::max);
    Ok(Real::from_f64(low).zip(Real::from_f64(high)).map(|(lo, hi)| Real::between(lo, hi)))
}

/// Encloses f(x*_j): of the points that minimise objective j, the one with the least objective j + 1, then the
/// least j + 2, and so on round.
///
/// Each later objective is bounded over the boxes that may hold that point. If a point is proved to attain the
/// earlier ones exactly, its value is the upper bound. Otherwise the enclosure covers all candidates.
fn extreme(problem: &Formulas, minima: &[Minimum], j: usize, tolerance: f64) -> Vec<Interval> {
    let m = minima.len();
    let mut search = ExtremeSearch {
        problem,
        allowance: WORK_LIMIT / (4 * m * m) as u64,
        slack: 0.0,
        settled: vec![(j, minima[j].lo.clone(), minima[j].to_interval().hi())],
        candidate: minima[j].best.clone(),
    };
    let mut values = vec![minima[j].to_interval(); m];
    for k in (j + 1..m).chain(0..j) {
        // An objective is flat at its minimum, so an error in it becomes its square root in the next one.
        let (is_last, size) = ((k + 1) % m == j, minima[k].to_interval().abs().hi().max(1.0));
        search.slack = if is_last { tolerance / 16.0 } else { (128.0 * f64::EPSILON * size).min(tolerance / 16.0) };
        let (objectives, ceilings): (Vec<_>, _) = search.settled.iter().map(|(i, _, hi)| (*i, *hi)).unzip();
        let mut boxes = Boxes::below(problem, objectives.into_iter().chain([k]), ceilings);
        let lo = Real::from_f64(search.furthest(&mut boxes, k, false))
            .map_or(minima[k].lo.clone(), |lo| lo.max(&minima[k].lo));
        let hi = match search.is_proved(&search.candidate) {
            true => tight(&search.candidate[k]).hi(),
            false => search.furthest(&mut boxes, k, true),
        };
        values[k] = Interval::new(tight(&lo).lo(), hi);
        search.settled.push((k, lo, hi));
    }
    values
}

struct ExtremeSearch<'a> {
    problem: &'a Formulas,
    allowance: u64,
    /// A search ends once its bound is this near to the candidate.
    slack: f64,
    /// The objectives so far, with a lower and an upper bound on their value at the extreme.
    settled: Vec<(usize, Real, f64)>,
    /// The values at the point that seems most like the extreme, if there is one.
    candidate: Vec<Real>,
}

impl ExtremeSearch<'_> {
    /// Whether these values of a point certainly equal the extreme's in the objectives so far.
    fn is_proved(&self, values: &[Real]) -> bool {
        !values.is_empty() && self.settled.iter().all(|(i, lo, _)| is_at_most(&values[*i], lo))
    }

    /// A lower bound, or with `upward` an upper bound, on objective `k` over the boxes that may hold the extreme.
    /// The objectives of `boxes` are the settled ones, and then `k`.
    fn furthest(&mut self, boxes: &mut Boxes, k: usize, upward: bool) -> f64 {
        let outward = |value: Interval| if upward { value.hi() } else { -value.lo() };
        let (mut queue, mut fresh, mut spent) = (BinaryHeap::new(), vec![0], 0);
        loop {
            for index in fresh.drain(..) {
                let values = &boxes.cells[index].values;
                if self.settled.iter().zip(values).all(|((.., hi), value)| value.lo() <= *hi) {
                    let own = values[self.settled.len()];
                    queue.push((Key(outward(own)), Key(-own.width()), index));
                }
            }
            let (Key(bound), _, index) = queue.pop().unwrap_or((Key(f64::INFINITY), Key(0.0), 0));
            if !upward {
                self.try_point(boxes, index, k, &mut spent);
            }
            let is_near = self.candidate.get(k).is_some_and(|value| bound <= outward(value.to_interval()) + self.slack);
            if is_near || spent > self.allowance || boxes.cells[index].cut.is_none() {
                return if upward { bound } else { -bound };
            }
            spent += 2;
            fresh.extend(boxes.children(index, &mut spent));
        }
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
