//! Counts the centres of one depth that are no worse than a cell's own in any objective. A centre counts unless it is
//! proved to be worse, so every count is an upper bound.

use super::axes::{Axes, KnownAxes};
use super::nested::Nested;
use crate::formula::Formula;
use crate::measure::enclosed::defined::defined_values;
use crate::measure::enclosed::range::{centre, mean_value, slopes};
use crate::measure::enclosed::relaxation::Planes;
use crate::measure::enclosed::work::Work;
use crate::number::Interval;
use crate::problem::Formulas;

/// A weighted sum of the objectives is tried against each cell that a block may beat, if those are at most so many.
const FEW_CELLS: usize = 8;

/// The centres of one depth.
pub(super) struct Centres {
    axes: Axes,
    /// How many cells differ only in coordinates that no formula uses.
    copies: u64,
}

impl Centres {
    /// `grid` has the number of cells along each side.
    pub fn new(problem: &Formulas, nested: &Nested, grid: &[u64], known: &mut KnownAxes, work: &mut Work) -> Self {
        let mut unused = grid.to_vec();
        nested.coordinates.iter().for_each(|&i| unused[i] = 1);
        let axes = known.of(nested, 0, &Axes::of_grid(&problem.domain, grid), work);
        Self { axes, copies: unused.into_iter().fold(1, u64::saturating_mul) }
    }

    /// Adds these centres to the `counts` of the `cells`, which are given by upper bounds on their values. A count may stop
    /// once it is past `limit`. `None` if the work runs out. The `formulas` are those of the [`Nested`] problem.
    ///
    /// Blocks of centres are halved, and each keeps a list of the cells that it may still beat.
    pub fn count_no_worse(
        &self,
        formulas: &[Formula],
        cells: &[&[f64]],
        counts: &mut [u64],
        limit: u64,
        work: &mut Work,
    ) -> Option<()> {
        let size: usize = formulas.iter().map(|formula| formula.size() + 4).sum();
        let units = units(cells, formulas.len());
        let mut blocks = vec![(self.axes.all(), Vec::from_iter(0..cells.len()))];
        while let Some((block, mut open)) = blocks.pop() {
            open.retain(|&cell| counts[cell] <= limit);
            if open.is_empty() {
                continue;
            }
            work.covers(1).then_some(())?;
            work.spend((4 + size / 4 + open.len() / 16) as u64);
            let sides = self.axes.spans(&block);
            let plain = formulas.iter().map(|formula| formula.evaluate(&sides).ok());
            let Some(mut values) = plain.collect::<Option<Vec<_>>>() else { continue };
            let may_beat =
                |values: &[Interval], cell: usize| values.iter().zip(cells[cell]).all(|(f, &level)| f.lo() <= level);
            open.retain(|&cell| may_beat(&values, cell));
            let (mut variation, number) = (vec![0.0; sides.len()], self.axes.cells(&block));
            if !open.is_empty() && number > 1 {
                work.spend((size * (sides.len() + 2) / 4) as u64);
                let planes = Self::narrow(formulas, &sides, &units, &mut values, &mut variation);
                open.retain(|&cell| may_beat(&values, cell));
                if let Some(planes) = planes.filter(|_| open.len() <= FEW_CELLS) {
                    work.spend((open.len() * (2 + sides.len().pow(2) / 4)) as u64);
                    open.retain(|&cell| planes.gap(cells[cell], 0.0) >= 0.0);
                }
            }
            let halves = self.axes.halves(&block, |i| variation[i]);
            open.retain(|&cell| {
                let counts_whole =
                    halves.is_none() || values.iter().zip(cells[cell]).all(|(f, &level)| f.hi() <= level);
                if counts_whole {
                    counts[cell] = counts[cell].saturating_add(number.saturating_mul(self.copies));
                }
                !counts_whole
            });
            if let Some([first, second]) = halves.filter(|_| !open.is_empty()) {
                blocks.extend([(second, open.clone()), (first, open)]);
            }
        }
        Some(())
    }

    /// Narrows the `values` on a box by derivatives, and adds up how many `units` they vary by along each side. Gives
    /// the planes below them, if they are certainly defined on all of it.
    fn narrow(
        formulas: &[Formula],
        sides: &[Interval],
        units: &[f64],
        values: &mut [Interval],
        variation: &mut [f64],
    ) -> Option<Planes> {
        defined_values(formulas, sides)?;
        let (centre, mut planes) = (centre(sides), Planes::default());
        for ((formula, value), unit) in formulas.iter().zip(values).zip(units) {
            let (slopes, at_centre) = (slopes(formula, sides)?.1, formula.evaluate(&centre).ok()?);
            *value = value.meet(mean_value(at_centre, &slopes, sides, &centre));
            let low_end = |(side, slope): (&Interval, &Interval)| match () {
                () if slope.lo() >= 0.0 => Interval::point(side.lo()),
                () if slope.hi() <= 0.0 => Interval::point(side.hi()),
                () => *side,
            };
            let face: Vec<_> = sides.iter().zip(&slopes).map(low_end).collect();
            *value = value.meet(Interval::new(formula.evaluate(&face).ok()?.lo(), f64::INFINITY));
            planes.push(Some(at_centre), &slopes, sides, &centre);
            for ((variation, side), slope) in variation.iter_mut().zip(sides).zip(&slopes) {
                let change = (slope.abs() * Interval::point(side.width())).hi();
                *variation += change.min(value.width()) / unit;
            }
        }
        Some(planes)
    }
}

/// How far the cells spread in each of the `objectives`, or 1 for all if in one of them they do not.
fn units(cells: &[&[f64]], objectives: usize) -> Vec<f64> {
    let spread = |j: usize| cells.iter().map(|values| Interval::point(values[j])).reduce(Interval::hull);
    let units = (0..objectives).map(|j| Some(spread(j)?.width()).filter(|width| width.is_normal()));
    units.collect::<Option<_>>().unwrap_or_else(|| vec![1.0; objectives])
}
