//! A problem with the same values in fewer coordinates.
//!
//! A separate part of the formulas that is continuous on a box takes every value from its least to its greatest,
//! whatever the other coordinates are. So one coordinate over that range can stand for it, and every point of the new
//! domain has the values of some point of the old. An end of the range that is not known exactly is a
//! [`Real::between`], which [`Boxes`](super::boxes::Boxes) covers from outside and takes its witnesses within.

use super::defined::defined_values;
use super::minimum::Minimum;
use super::range::slopes;
use super::work::{WORK_LIMIT, Work};
use crate::formula::{Formula, compacted, replace_separate_parts};
use crate::number::{Interval, Real};
use crate::problem::{Domain, Formulas, Side};

/// What the exact arithmetic on one part is charged, in the units of [`Work`]. It limits their number.
const PART_WORK: u64 = 8_000;
/// An end of a range is narrow if its enclosure is at most this share of the range.
const NARROW: f64 = 1e-9;

/// The problem with each separate part that can be bounded as one coordinate, and without unused coordinates.
pub(super) fn reduced(problem: &Formulas) -> Formulas {
    let blank = Formulas { domain: Domain::unit_cube(1), objectives: Vec::new(), ..problem.clone() };
    let on = |sides: &[Side], slots: &[usize], objectives: Vec<Formula>| {
        let domain = Domain::new(slots.iter().map(|&slot| sides[slot].clone()).collect()).ok()?;
        Some(Formulas { domain, objectives, ..blank.clone() })
    };
    let (mut sides, mut work) = (problem.domain.sides().to_vec(), Work::new(2 * WORK_LIMIT));
    let objectives = replace_separate_parts(&problem.objectives, &mut |part, slots| {
        let range = on(&sides, slots, vec![part]).and_then(|part| range(part, &mut work));
        range.map(|range| sides[slots[0]] = range).is_some()
    });
    let (objectives, sides) = match &objectives {
        Some(objectives) => (objectives, &sides[..]),
        None => (&problem.objectives, problem.domain.sides()),
    };
    let (objectives, slots) = compacted(objectives);
    on(sides, &slots, objectives).unwrap_or_else(|| problem.clone())
}

/// The least and the greatest value of the only objective of `part`, if a coordinate should stand for it.
fn range(mut part: Formulas, work: &mut Work) -> Option<Side> {
    let whole = part.domain.enclosure();
    defined_values(&part.objectives, &whole).filter(|_| work.covers(PART_WORK))?;
    // Rescaling one coordinate gains nothing, and would hide its simple points: x = 1/2 is no short fraction in πx.
    let is_linear = |slope: Interval| slope.width() <= 1e-12 * slope.abs().lo();
    if whole.len() == 1 && is_linear(slopes(&part.objectives[0], &whole)?.1[0]) {
        return None;
    }
    work.spend(PART_WORK);
    let lo = Minimum::within(&part, 0, work).ok()?.value()?;
    part.objectives[0] = part.objectives[0].negated();
    let hi: Real = -Minimum::within(&part, 0, work).ok()?.value()?;
    let certain = hi.to_interval().lo() - lo.to_interval().hi();
    let has_narrow_end = lo.to_interval().width().min(hi.to_interval().width()) <= NARROW * certain;
    (certain > 0.0 && certain.is_finite() && has_narrow_end).then(|| Side { lo, hi, text: Default::default() })
}
