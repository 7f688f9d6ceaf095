//! A1 on the test family: |f(x) − f(y)| ≤ ‖x − y‖^β.
//!
//! f is d^α, and the distance d runs from 0 to that of the farthest point, R. Over a step g, f changes most
//! next to the optimum when α ≤ 1, by g^α, and next to that point when α > 1, by R^α − (R − g)^α.

use num_traits::{One, Signed};

use super::finding::{Finding, Witness, only_for_the_family};
use crate::Result;
use crate::number::{Rational, Real, rational};
use crate::theory::applied_model::AppliedModel;

struct Objective {
    alpha: Real,
    beta: Real,
    /// R, the distance from the optimum to the farthest point of the cube. It can exceed 1 in the Euclidean norm.
    far: Real,
    /// The length that is halved to find a short step that breaks A1.
    longest_tried: Real,
    is_convex: bool,
}

impl Objective {
    fn change(&self, step: &Real) -> Result<Real> {
        Ok(if self.is_convex {
            self.far.pow(&self.alpha)? - (&self.far - step).pow(&self.alpha)?
        } else {
            step.pow(&self.alpha)?
        })
    }

    fn breaks(&self, step: &Real) -> Result<bool> {
        Ok(self.change(step)?.compare(&step.pow(&self.beta)?).is_some_and(|order| order.is_gt()))
    }

    /// Whether A1 is certain for all steps from `low` to `high`. Both sides rise with the step. For a convex f
    /// and β ≤ 1, a step is safe together with all shorter ones if the steepest slope α R^(α − 1) keeps it so.
    fn holds_between(&self, low: &Real, high: &Real) -> Result<bool> {
        let at_most = |a: Real, b: Real| a.compare(&b).is_some_and(|order| order.is_le());
        let slope = &self.alpha * self.far.pow(&(&self.alpha - Real::from(1)))?;
        Ok(at_most(slope * high, high.pow(&self.beta)?.min(&1.into()))
            || at_most(self.change(high)?, low.pow(&self.beta)?))
    }

    /// `Err` with the length of a step that breaks A1, or else `Ok` with whether A1 is proved.
    fn search(&self) -> Result<Result<bool, Real>> {
        if !self.is_convex && self.beta.order(&self.alpha)?.is_le() {
            // g^α ≤ g^β for every g up to 1, and beyond that only if α = β.
            let holds = self.far.order(&1.into())?.is_le() || self.beta.is_same(&self.alpha);
            return Ok(if holds { Ok(true) } else { Err(self.far.clone()) });
        }
        if self.is_convex && self.beta.order(&1.into())?.is_le() {
            let mut open = std::collections::VecDeque::from([(Real::from(0), self.far.clone())]);
            for _ in 0..400 {
                let Some((low, high)) = open.pop_front() else { return Ok(Ok(true)) };
                let middle = (&low + &high) * Real::ratio(1, 2);
                if self.breaks(&middle)? {
                    return Ok(Err(middle));
                } else if !self.holds_between(&low, &high)? {
                    open.extend([(low, middle.clone()), (middle, high)]);
                }
            }
        }
        for halvings in (1..32).chain((5..12).map(|power| 1 << power)) {
            let step = Real::from(2).pow(&(-halvings).into())? * &self.longest_tried;
            if self.breaks(&step)? {
                return Ok(Err(step));
            }
        }
        Ok(Ok(false))
    }
}

pub(super) fn check(applied: &AppliedModel, j: usize) -> Result<Finding> {
    let (Some(family), Some(beta)) = (&applied.setting().family, applied.exponent(j)?) else {
        return Ok(only_for_the_family());
    };
    let optimum = &family.optima()[j];
    let face = |o: &Rational| if *o > rational::ratio(1, 2) { rational::integer(0) } else { Rational::one() };
    let coordinate = (0..optimum.len()).max_by_key(|&i| (face(&optimum[i]) - &optimum[i]).abs()).unwrap_or(0);
    // In the maximum norm, one coordinate is enough to reach a farthest point.
    let moves = |i: usize| family.is_euclidean() || i == coordinate;
    let (alpha, far) = (&family.alpha()[j], family.farthest(j));
    let longest_tried = if family.is_euclidean() { far.clone() } else { 1.into() };
    let objective =
        Objective { alpha: alpha.clone().into(), beta, far, longest_tried, is_convex: *alpha > Rational::one() };
    let step = match objective.search()? {
        Ok(true) => return Ok(Finding::Proved),
        Ok(false) => return Ok(Finding::Undecided("the two sides come too close to tell apart".to_owned())),
        Err(step) => step,
    };
    let share = step.checked_div(&objective.far)?.as_rational().cloned().unwrap_or_default();
    let ends = |(i, start): (usize, &Rational)| {
        let end = if moves(i) { face(start) } else { start.clone() };
        let stride = (&end - start) * &share;
        if objective.is_convex { (&end - stride, end) } else { (start.clone(), start + stride) }
    };
    let cell: Vec<_> = optimum.iter().enumerate().map(ends).collect();
    let (value, limit) = (objective.change(&step)?, step.pow(&objective.beta)?);
    let path = match family.is_euclidean() {
        true if objective.is_convex => {
            format!("over the last {step:.4} of the way from its optimum to the farthest corner")
        }
        true => format!("over a step of {step:.4} from its optimum"),
        false => {
            let [from, to] = [&cell[coordinate].0, &cell[coordinate].1].map(|x| Real::from(x.clone()).brief(6));
            format!("from x_{} = {from} to {to}", coordinate + 1)
        }
    };
    let text =
        format!("f_{} changes by {value:.4} {path}, but ‖x − y‖^{} is {limit:.4}", j + 1, objective.beta.brief(6));
    Ok(Finding::Violated(Box::new(Witness { objective: j, depth: None, cell, value, limit, text })))
}
