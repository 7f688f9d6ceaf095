//! A few points that spread over the whole Pareto set. Nothing certain rests on where they are.

use super::nested::{Input, Nested, name, samples, scattered};
use crate::formula::{Formula, Scope, Snippet};
use crate::measure::enclosed::boxes::Boxes;
use crate::measure::enclosed::work::Work;
use crate::number::{Interval, Real};
use crate::problem::{Domain, Formulas, Side};

/// The number of anchors, beside one for each objective.
const ANCHORS: usize = 48;
/// The work of looking for one anchor, and for the least values of all the parts together.
const ANCHOR_WORK: u64 = 40_000;
const PARTS_WORK: u64 = 4_000_000;
/// Each objective gains this share of all of them, so that no anchor is merely weakly Pareto optimal.
const BLEND: f64 = 1e-3;
/// A search ends once it is this near to its optimum, as a share of the usual size of the values.
const CLOSE: f64 = 1e-13;

/// A point that is nearly Pareto optimal.
pub(super) struct Anchor {
    /// Its coordinates, as shares of the sides of the domain.
    pub place: Vec<f64>,
    /// Roughly how far it may be from a Pareto optimal point, in the same unit.
    pub error: f64,
}

/// The anchors are the minimisers of the objectives, and the points of the front that lie straight below or above
/// points spread between those. Every part is at its least value.
pub(super) fn anchors(problem: &Formulas, nested: &Nested) -> Option<Vec<Anchor>> {
    let mut search = Search { problem, place: vec![0.5; problem.domain.dimension()], error: 0.0 };
    let outer = search.with_lowest_parts(nested, &mut Work::new(PARTS_WORK))?;
    let m = outer.objectives.len();
    // A search that could make only a few boxes of the blended formulas would find nothing.
    (Boxes::new(&outer, 0..m).cost * (m as u64 + 1) <= ANCHOR_WORK / 4).then_some(())?;
    let values_at_least = |j: usize| {
        let (x, _) = deepest(&mut Boxes::new(&outer, [j]), &[0.0], 0.0, &mut Work::new(8 * ANCHOR_WORK))?;
        outer.objectives.iter().map(|formula| formula.evaluate(&x).ok()).collect::<Option<Vec<f64>>>()
    };
    let extremes: Vec<_> = (0..m).filter_map(values_at_least).collect();
    let extent = |j: usize| extremes.iter().map(|values| Interval::point(values[j])).reduce(Interval::hull);
    let extents: Vec<_> = (0..m).map(extent).collect::<Option<_>>()?;
    let sizes: Vec<_> = extents.iter().enumerate().map(|(j, extent)| usual_size(problem, j, extent.width())).collect();
    let blended = Formulas { objectives: blended(&outer, &sizes)?, ..outer.clone() };
    let (mut boxes, mut anchors) = (Boxes::new(&blended, 0..m), Vec::new());
    for k in 0..if m == 1 { 1 } else { m + ANCHORS } {
        let share = |j: usize| if k < m { f64::from(j != k) } else { scattered(k, j) };
        let scaled: Vec<_> = (0..m).map(|j| (extents[j].lo() + extents[j].width() * share(j)) / sizes[j]).collect();
        let corner: Vec<_> = scaled.iter().map(|own| own + BLEND * scaled.iter().sum::<f64>()).collect();
        if let Some((x, miss)) = deepest(&mut boxes, &corner, CLOSE, &mut Work::new(8 * ANCHOR_WORK)) {
            search.note(nested, &x);
            anchors.push(Anchor { place: search.place.clone(), error: search.error.max(miss.sqrt()) });
        }
    }
    Some(anchors)
}

struct Search<'a> {
    problem: &'a Formulas,
    /// The [`Anchor::place`] and the [`Anchor::error`] of the coordinates that are settled.
    place: Vec<f64>,
    error: f64,
}

impl Search<'_> {
    /// The formulas of `nested` as a problem in which each part is fixed at the least value found for it.
    fn with_lowest_parts(&mut self, nested: &Nested, work: &mut Work) -> Option<Formulas> {
        let side = |input: &Input| match input {
            Input::Coordinate(i) => Some(self.problem.domain.sides()[*i].clone()),
            Input::Part(part, highest) => {
                let alone = self.with_lowest_parts(part, work)?;
                let (x, miss) = deepest(&mut Boxes::new(&alone, [0]), &[0.0], 0.0, work)?;
                let least: f64 = alone.objectives[0].evaluate(&x).ok()?;
                self.note(part, &x);
                self.error = self.error.max((miss / (highest - least)).sqrt());
                Real::from_f64(least).map(|least| Side { lo: least.clone(), hi: least, text: Default::default() })
            }
        };
        let domain = Domain::new(nested.inputs.iter().map(side).collect::<Option<_>>()?).ok()?;
        Some(Formulas {
            domain,
            objectives: nested.formulas.clone(),
            double: false,
            definitions: Vec::new(),
            standard: None,
        })
    }

    /// Takes the coordinates among the inputs of `nested` from their values `x`.
    fn note(&mut self, nested: &Nested, x: &[f64]) {
        for (input, x) in nested.inputs.iter().zip(x) {
            if let &Input::Coordinate(i) = input {
                let side = &self.problem.domain.sides()[i];
                self.place[i] =
                    (x - side.lo.to_interval().lo()) / side.lo.to_interval().hull(side.hi.to_interval()).width();
            }
        }
    }
}

/// The point found that lies furthest below `corner` in all objectives, and by how much another may lie further.
fn deepest(boxes: &mut Boxes, corner: &[f64], close: f64, work: &mut Work) -> Option<(Vec<f64>, f64)> {
    corner.iter().all(|value| value.is_finite()).then_some(())?;
    let gap = boxes.gap(corner, Interval::ALL, |lower| lower + close, work);
    Some((boxes.cells[gap.best?].sides.iter().map(|side| side.middle()).collect(), gap.value.width()))
}

/// The spread of the middle half of objective `j` over the domain, or its `extent` on the front if that is more.
fn usual_size(problem: &Formulas, j: usize, extent: f64) -> f64 {
    let samples = samples(problem);
    let at = |k: usize| problem.objectives[j].evaluate(&Vec::from_iter(samples.iter().map(|along| along[k]))).ok();
    let mut values: Vec<f64> = (0..samples[0].len()).filter_map(at).collect();
    values.sort_by(f64::total_cmp);
    let spread = if values.is_empty() { 0.0 } else { values[values.len() * 3 / 4] - values[values.len() / 4] };
    Some(spread.max(extent)).filter(|size| size.is_normal()).unwrap_or(1.0)
}

/// Each objective over its size, plus [`BLEND`] times the sum of those.
fn blended(problem: &Formulas, sizes: &[f64]) -> Option<Vec<Formula>> {
    let (n, m) = (problem.domain.dimension(), sizes.len());
    let scope = Scope { variables: (0..n + m).map(name).collect(), ..Scope::default() };
    let scaled: Vec<_> = sizes.iter().enumerate().map(|(j, size)| format!("{} / {size:e}", name(n + j))).collect();
    let blend = |own: &String| {
        let text = format!("{own} + {BLEND} * ({})", scaled.join(" + "));
        let blend = Formula::parse(Snippet::new("objective", &text), &scope).ok()?;
        problem.objectives.iter().enumerate().try_fold(blend, |blend, (j, f)| blend.expand(&name(n + j), f).ok())
    };
    scaled.iter().map(blend).collect()
}
