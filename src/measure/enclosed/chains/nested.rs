//! The objectives as formulas of a few inputs, so that cells can be counted in many coordinates.
//!
//! An input is a coordinate, or a separate part of the formulas along which they all seem to rise, such as the g of a
//! ZDT problem. Only the cells with the lowest values of such a part are likely to matter. That it rises is a guess
//! from samples, which decides how much work a count takes, and never whether it is right.

use std::collections::BTreeMap;

use crate::formula::{Formula, Scope, Snippet, compacted, replace_separate_parts};
use crate::measure::enclosed::defined::defined_values;
use crate::measure::enclosed::range::slopes;
use crate::number::Interval;
use crate::problem::Formulas;

/// The number of points at which the slopes are looked at.
const SAMPLES: usize = 24;

/// Formulas whose variables stand for the `inputs`. No two inputs share a coordinate.
pub(super) struct Nested {
    pub formulas: Vec<Formula>,
    pub inputs: Vec<Input>,
    /// Every coordinate that is used, at any level.
    pub coordinates: Vec<usize>,
}

pub(super) enum Input {
    Coordinate(usize),
    /// One formula that is defined everywhere, and an upper bound on its values.
    Part(Nested, f64),
}

/// A coordinate or a separate part, as it is found. A part goes by the name of its first coordinate.
struct Term {
    /// For a part: its formula, and the terms that its variables name.
    part: Option<(Formula, BTreeMap<usize, Term>)>,
    range: Interval,
    samples: Vec<f64>,
}

/// Coordinate `i` of the `k`th of a sequence of points that spread evenly over the unit cube.
fn scattered(k: usize, i: usize) -> f64 {
    let step = libm::cbrt((4 * i + 2) as f64) + libm::sqrt(0.3 + i as f64);
    (0.5 + (k + 1) as f64 * step).fract()
}

/// Points that spread over the domain, coordinate by coordinate.
fn samples(problem: &Formulas) -> Vec<Vec<f64>> {
    let along =
        |(i, side): (usize, Interval)| (0..SAMPLES).map(|k| side.lo() + side.width() * scattered(k, i)).collect();
    problem.domain.enclosure().into_iter().enumerate().map(along).collect()
}

fn name(slot: usize) -> String {
    format!("x{}", slot + 1)
}

impl Nested {
    pub fn new(problem: &Formulas) -> Self {
        let coordinates = || {
            let term = |(range, samples)| Term { part: None, range, samples };
            problem.domain.enclosure().into_iter().zip(samples(problem)).map(term).enumerate().collect()
        };
        let scope = Scope { variables: (0..problem.domain.dimension()).map(name).collect(), ..Scope::default() };
        let variable = |slot: usize| Formula::parse(Snippet::new("objective", &name(slot)), &scope).ok();
        let mut terms: BTreeMap<usize, Term> = coordinates();
        let mut take = |part: Formula, slots: &[usize]| {
            let ranges: Vec<_> = slots.iter().map(|slot| terms[slot].range).collect();
            let range = defined_values([&part], &ranges)?.pop().filter(|range| range.width().is_finite())?;
            let at = |k: usize| part.evaluate(&Vec::from_iter(slots.iter().map(|slot| terms[slot].samples[k])));
            let samples = (0..SAMPLES).map(|k| at(k).unwrap_or(f64::NAN)).collect();
            // From the last place down, so that no variable is moved twice.
            let mut places = slots.iter().enumerate().rev();
            let part =
                places.try_fold(part, |part, (place, &slot)| part.expand(&name(place), &variable(slot)?).ok())?;
            let operands = slots.iter().filter_map(|slot| terms.remove_entry(slot)).collect();
            terms.insert(slots[0], Term { part: Some((part, operands)), range, samples });
            Some(())
        };
        replace_separate_parts(&problem.objectives, &mut |part, slots| take(part, slots).is_some())
            .and_then(|formulas| Self::arrange(formulas, terms, &variable))
            .unwrap_or_else(|| {
                let (formulas, coordinates) = compacted(&problem.objectives);
                Self { formulas, inputs: coordinates.iter().copied().map(Input::Coordinate).collect(), coordinates }
            })
    }

    /// Keeps each part along which the formulas all rise, turns round those along which they all fall, and writes
    /// the others out.
    fn arrange(
        mut formulas: Vec<Formula>,
        mut terms: BTreeMap<usize, Term>,
        variable: &dyn Fn(usize) -> Option<Formula>,
    ) -> Option<Self> {
        let expand = |formulas: &mut Vec<Formula>, slot: usize, meaning: &Formula| {
            *formulas = formulas.iter().map(|old| old.expand(&name(slot), meaning).ok()).collect::<Option<_>>()?;
            Some(())
        };
        let trends = loop {
            let trends = trends(&formulas, &terms);
            let mixed = trends.iter().filter(|(slot, trend)| trend.rises && trend.falls && terms[slot].part.is_some());
            let mixed: Vec<usize> = mixed.map(|(&slot, _)| slot).collect();
            if mixed.is_empty() {
                break trends;
            }
            for slot in mixed {
                let (part, operands) = terms.remove(&slot)?.part?;
                expand(&mut formulas, slot, &part)?;
                terms.extend(operands);
            }
        };
        let (mut inputs, mut coordinates) = (Vec::new(), Vec::new());
        for (slot, trend) in trends {
            let Term { part, mut range, .. } = terms.remove(&slot)?;
            let Some((mut part, operands)) = part else {
                coordinates.push(slot);
                inputs.push(Input::Coordinate(slot));
                continue;
            };
            if trend.falls {
                expand(&mut formulas, slot, &variable(slot)?.negated())?;
                (part, range) = (part.negated(), -range);
            }
            let part = Self::arrange(vec![part], operands, variable)?;
            coordinates.extend(&part.coordinates);
            inputs.push(Input::Part(part, range.hi()));
        }
        let (formulas, slots) = compacted(&formulas);
        (slots.len() == inputs.len()).then_some(Self { formulas, inputs, coordinates })
    }
}

/// Whether some formula was seen to rise along a variable, and to fall.
#[derive(Clone, Copy, Default)]
struct Trend {
    rises: bool,
    falls: bool,
}

/// The trend along each variable that the formulas use.
fn trends(formulas: &[Formula], terms: &BTreeMap<usize, Term>) -> BTreeMap<usize, Trend> {
    let (formulas, slots) = compacted(formulas);
    let mut trends = vec![Trend::default(); slots.len()];
    for k in 0..SAMPLES {
        let values = slots.iter().map(|slot| terms[slot].samples[k]);
        let around = |value: f64| value.is_finite().then(|| Interval::new(value, value.next_up()));
        let Some(point) = values.map(around).collect::<Option<Vec<_>>>() else { continue };
        for (_, slopes) in formulas.iter().filter_map(|formula| slopes(formula, &point)) {
            for (trend, slope) in trends.iter_mut().zip(slopes) {
                *trend = Trend { rises: trend.rises || slope.lo() > 0.0, falls: trend.falls || slope.hi() < 0.0 };
            }
        }
    }
    slots.into_iter().zip(trends).collect()
}
