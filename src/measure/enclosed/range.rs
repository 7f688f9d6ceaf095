//! What interval arithmetic and interval derivatives tell of one formula on one box.

use super::defined::defined_values;
use crate::formula::{Formula, Slope};
use crate::number::{Interval, Real};

/// The difference quotients along each coordinate, or `None` if the formula is defined nowhere in the box.
pub(super) fn slopes(formula: &Formula, sides: &[Interval]) -> Option<(Interval, Vec<Interval>)> {
    let mut x: Vec<Slope> = sides.iter().copied().map(Slope::fixed).collect();
    let (mut value, mut slopes) = (None, vec![Interval::ZERO; sides.len()]);
    for (i, side) in sides.iter().enumerate().filter(|(_, side)| side.lo < side.hi) {
        x[i] = Slope::variable(*side);
        let along = formula.evaluate(&x).ok()?;
        (value, slopes[i], x[i]) = (Some(along.value), along.slope, Slope::fixed(*side));
    }
    Some((value.or_else(|| formula.evaluate(sides).ok())?, slopes))
}

/// A double in the middle of each side.
pub(super) fn centre(sides: &[Interval]) -> Vec<Interval> {
    sides.iter().map(|side| Interval::point(side.middle().clamp(side.lo, side.hi))).collect()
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
    let ((value, slopes), centre) = (slopes(formula, sides)?, centre(sides));
    let at_centre = defined_values([formula], &centre);
    Some(at_centre.map_or(value, |at| value.meet(mean_value(at[0], &slopes, sides, &centre))))
}

/// An enclosure in doubles that cancellation has not widened.
pub(crate) fn tight(value: &Real) -> Interval {
    let (rough, size) = (value.rough(), value.rough().abs().lo);
    if rough.width() <= (8.0 * f64::EPSILON * size).max(1e-13) {
        return rough;
    }
    value.enclose(192).map_or(rough, |finer| finer.to_interval().meet(rough))
}
