//! What interval arithmetic and interval derivatives tell of one formula on one box.

use super::defined::defined_values;
use super::gradient::Gradient;
use crate::formula::Formula;
use crate::number::{Interval, Real};

/// The difference quotients along each coordinate, or `None` if the formula is defined nowhere in the box.
pub(super) fn slopes(formula: &Formula, sides: &[Interval]) -> Option<(Interval, Vec<Interval>)> {
    let x: Vec<Gradient> = sides.iter().enumerate().map(|(i, &side)| Gradient::variable(i, side)).collect();
    let (found, mut slopes) = (formula.evaluate(&x).ok()?, vec![Interval::ZERO; sides.len()]);
    found.slopes.into_iter().for_each(|(i, slope)| slopes[i] = slope);
    Some((found.value, slopes))
}

/// A double in the middle of each side.
pub(super) fn centre(sides: &[Interval]) -> Vec<Interval> {
    sides.iter().map(|side| Interval::point(side.middle().clamp(side.lo(), side.hi()))).collect()
}

/// The mean-value form: the value at the centre, plus the slopes times the distances from it.
pub(super) fn mean_value(
    at_centre: Interval,
    slopes: &[Interval],
    sides: &[Interval],
    centre: &[Interval],
) -> Interval {
    (0..sides.len()).fold(at_centre, |sum, i| sum + slopes[i] * (sides[i] - centre[i]))
}

/// The values on the box, or `None` if there are none.
pub(super) fn range(formula: &Formula, sides: &[Interval]) -> Option<Interval> {
    let (value, slopes) = slopes(formula, sides)?;
    Some(narrowed(formula, sides, value, &slopes))
}

/// The part of `value` that the mean-value form allows.
pub(super) fn narrowed(formula: &Formula, sides: &[Interval], value: Interval, slopes: &[Interval]) -> Interval {
    let centre = centre(sides);
    defined_values([formula], &centre).map_or(value, |at| value.meet(mean_value(at[0], slopes, sides, &centre)))
}

/// An enclosure in doubles that cancellation has not widened.
pub(crate) fn tight(value: &Real) -> Interval {
    let in_doubles = value.to_interval();
    if in_doubles.is_tight() {
        return in_doubles;
    }
    value.enclose(192).map_or(in_doubles, |finer| finer.to_interval().meet(in_doubles))
}
