//! The values that each input of a [`Nested`] takes at the centres of one depth.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::sync::Arc;

use super::nested::{Input, Nested};
use crate::measure::dominance::Key;
use crate::measure::enclosed::grid::Block;
use crate::measure::enclosed::range::range;
use crate::measure::enclosed::work::Work;
use crate::number::Interval;
use crate::problem::Domain;

/// Stands for more cells than are ever counted.
const COUNTLESS: u64 = u64::MAX;
/// So many cells of a part are listed one by one. A cell that any of the others may beat gets no bound on its rank.
const LISTED: usize = 42;
/// The most blocks that are looked at for one list.
const LOOK_LIMIT: usize = 20_000;
/// The values of a part that are not listed fall into at most so many ranges, each twice as wide as the one before.
const RANGES: i32 = 40;

/// A row of entries. Each cell of the input's own coordinates belongs to one, which encloses its value.
#[derive(Clone)]
pub(super) enum Axis {
    /// The centres of a side of the domain that is cut into `cells`.
    Centres { lo: Interval, width: Interval, cells: i64 },
    /// The first `listed` entries are one cell each, and the others any number of cells.
    Values { values: Arc<[Interval]>, listed: usize },
}

impl Axis {
    /// The entries from `start` to before `end`, as one interval.
    pub fn span(&self, (start, end): (i64, i64)) -> Interval {
        match self {
            Self::Centres { lo, width, cells } => {
                let places = Interval::new(start as f64 + 0.5, end as f64 - 0.5);
                *lo + *width * (places / Interval::point(*cells as f64))
            }
            Self::Values { values, .. } => {
                values[start as usize..end as usize].iter().copied().fold(values[start as usize], Interval::hull)
            }
        }
    }

    fn entries(&self) -> i64 {
        match self {
            Self::Centres { cells, .. } => *cells,
            Self::Values { values, .. } => values.len() as i64,
        }
    }
}

/// An axis for each input.
pub(super) struct Axes(pub Vec<Axis>);

impl Axes {
    /// The coordinates of a grid with so many `cells` along each side, which are at most 2^48.
    pub fn of_grid(domain: &Domain, cells: &[u64]) -> Self {
        let sides = domain.sides().iter().zip(cells).map(|(side, &cells)| Axis::Centres {
            lo: side.lo.to_interval(),
            width: side.hi.to_interval() - side.lo.to_interval(),
            cells: cells as i64,
        });
        Self(sides.collect())
    }

    pub fn all(&self) -> Block {
        self.0.iter().map(|axis| (0, axis.entries())).collect()
    }

    pub fn spans(&self, block: &Block) -> Vec<Interval> {
        self.0.iter().zip(block).map(|(axis, &entries)| axis.span(entries)).collect()
    }

    /// At least the number of cells in the block, and exactly that unless it is [`COUNTLESS`].
    pub fn cells(&self, block: &Block) -> u64 {
        let along = |(axis, &(start, end)): (&Axis, &(i64, i64))| match axis {
            Axis::Values { listed, .. } if end as usize > *listed => COUNTLESS,
            _ => (end - start) as u64,
        };
        self.0.iter().zip(block).map(along).fold(1, u64::saturating_mul)
    }

    /// The block cut across the axis with the highest `score`, or on a tie the least cut, unless it is one entry.
    pub fn halves(&self, block: &Block, score: impl Fn(usize) -> f64) -> Option<[Block; 2]> {
        let share = |i: usize| (block[i].1 - block[i].0) as f64 / self.0[i].entries() as f64;
        let open = (0..block.len()).filter(|&i| block[i].1 - block[i].0 > 1);
        let i = open.max_by_key(|&i| (Key(score(i)), Key(share(i))))?;
        let middle = block[i].0.midpoint(block[i].1);
        Some([(block[i].0, middle), (middle, block[i].1)].map(|half| [&block[..i], &[half], &block[i + 1..]].concat()))
    }
}

/// The latest axis of each part, by its first coordinate and its level, with the cells of its coordinates then.
/// A depth cuts few coordinates, so most parts keep theirs.
#[derive(Default)]
pub(super) struct KnownAxes(HashMap<(usize, usize), (Vec<i64>, Axis)>);

impl KnownAxes {
    /// The axes of the inputs of `nested`, which lies within so many other parts as `level` says.
    pub fn of(&mut self, nested: &Nested, level: usize, grid: &Axes, work: &mut Work) -> Axes {
        let axis = |input: &Input| match input {
            Input::Coordinate(i) => grid.0[*i].clone(),
            Input::Part(part, highest) => {
                let key = (part.coordinates[0], level);
                let cells: Vec<i64> = part.coordinates.iter().map(|&i| grid.0[i].entries()).collect();
                if self.0.get(&key).is_none_or(|(known, _)| *known != cells) {
                    let inputs = self.of(part, level + 1, grid, work);
                    self.0.insert(key, (cells, lowest(part, &inputs, *highest, work)));
                }
                self.0[&key].1.clone()
            }
        };
        Axes(nested.inputs.iter().map(axis).collect())
    }
}

/// Lists the cells on which a part is lowest, by always halving the block that may be the lowest. The values at all
/// other cells lie between the least lower bound that is left and `highest`.
fn lowest(part: &Nested, axes: &Axes, highest: f64, work: &mut Work) -> Axis {
    let (formula, mut looks) = (&part.formulas[0], 0);
    // In so short a formula no variable is likely to stand twice, and then derivatives add nothing.
    let is_plain = formula.size() <= 2 * part.inputs.len() + 3;
    let cost = 4 + formula.size() * if is_plain { 1 } else { part.inputs.len() + 2 } / 4;
    let look_limit = LOOK_LIMIT.min(work.allowance() as usize / cost);
    let mut look = |block: Block| {
        let sides = axes.spans(&block);
        let values = if is_plain { formula.evaluate(&sides).ok() } else { range(formula, &sides) };
        let values = values.unwrap_or(Interval::ALL);
        looks += 1;
        (Reverse(Key(values.lo())), looks, Key(values.hi()), block)
    };
    let (mut queue, mut values, mut latest) = (BinaryHeap::from([look(axes.all())]), Vec::new(), 0);
    let rest = loop {
        let Some((Reverse(Key(lo)), number, Key(hi), block)) = queue.pop() else { break None };
        latest = latest.max(number);
        match axes.halves(&block, |_| 0.0) {
            _ if values.len() == LISTED || latest > look_limit => break Some(lo),
            Some([first, second]) => queue.extend([look(second), look(first)]),
            None if axes.cells(&block) == 1 => values.push(Interval::new(lo, hi)),
            None => break Some(lo),
        }
    };
    work.spend((looks * cost) as u64);
    let listed = values.len();
    if let Some(mut lo) = rest {
        let least = values.first().map_or(lo, |first| first.lo());
        let mut width = (lo - least).max(libm::ldexp(highest - lo, -RANGES));
        for _ in 0..RANGES {
            let Some(hi) = Some(lo + width).filter(|&hi| hi > lo && hi < highest) else { break };
            values.push(Interval::new(lo, hi));
            (lo, width) = (hi, 2.0 * width);
        }
        values.push(Interval::new(lo.min(highest), highest));
    }
    Axis::Values { values: values.into(), listed }
}
