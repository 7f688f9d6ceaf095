//! The cells that the rule `sharp` follows on formulas, their ranks, and the ε and the losses that they guarantee.
//!
//! The root is followed, and so is each child of a followed cell whose rank is at most R_l. That R_l is the least which
//! keeps the cells of the [`anchors`], if there are any, and one cell at least. Any choice of it would give true bounds, since ranks are bounded over all cells
//! of the depth, and ε is enclosed against the true front.

mod anchors;
mod axes;
mod gaps;
mod nested;
mod ranks;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

use anchors::{Anchor, anchors};
use axes::RANK_LIMIT;
use axes::{Axes, KnownAxes};
use gaps::Gaps;
use nested::Nested;
use ranks::Centres;

use super::defined::defined_values;
use super::problem::EnclosedProblem;
use super::work::Work;
use crate::measure::dominance::filter;
use crate::number::Interval;
use crate::problem::Formulas;

/// The work of all depths together, in the units of [`Work`].
const CHAINS_WORK: u64 = 12_000_000;
/// Every bound is raised by this factor, so that it lies clear of the enclosure of a run that attains it.
const MARGIN: f64 = 1.0 + 1.0 / 256.0;
/// The greedy cells end unless ε falls to this share of itself before they are more than nine times finer.
const PROGRESS: f64 = 0.85;

/// What is guaranteed once the children of all followed cells above a depth are evaluated.
#[derive(Clone)]
pub(crate) struct Reached {
    pub epsilon: f64,
    pub loss: Vec<f64>,
}

/// A cell, by its number along each side.
type Cell = Vec<u64>;

/// The followed cells, a depth at a time.
pub(crate) struct Followed {
    nested: Nested,
    /// The anchors that are still followed. The greedy cells have none.
    anchors: Option<Vec<Anchor>>,
    axes: KnownAxes,
    gaps: Gaps,
    work: Work,
    /// The followed cells of the latest depth, and the number of cells along each side there.
    cells: Vec<Cell>,
    grid: Vec<u64>,
    /// Upper bounds on the values at the centres so far, row by row, without the dominated rows.
    points: Vec<f64>,
    /// The cells along the least cut side, and the bound on ε, when it last fell by the share [`PROGRESS`].
    progress: (u64, f64),
    /// R_l for each depth that is passed.
    pub ranks: Vec<u64>,
    /// The bounds at each depth, which never rise. They go one depth further than the ranks once the cells have ended.
    pub reached: Vec<Reached>,
}

impl Followed {
    /// With no anchors. These cells wait least, but may lose a piece of the front, and end once ε no longer falls.
    pub fn greedy(problem: &Formulas) -> Self {
        let n = problem.domain.dimension();
        Self {
            nested: Nested::new(problem),
            anchors: None,
            axes: KnownAxes::default(),
            gaps: Gaps::default(),
            work: Work::new(CHAINS_WORK),
            cells: vec![vec![0; n]],
            grid: vec![1; n],
            points: Vec::new(),
            progress: (1, f64::INFINITY),
            ranks: Vec::new(),
            reached: Vec::new(),
        }
    }

    pub fn anchored(problem: &Formulas) -> Self {
        let greedy = Self::greedy(problem);
        Self { anchors: Some(anchors(problem, &greedy.nested).unwrap_or_default()), ..greedy }
    }

    /// Whether no cell is followed any further.
    pub fn has_ended(&self) -> bool {
        self.reached.len() > self.ranks.len()
    }

    pub fn is_out_of_work(&self) -> bool {
        !self.work.covers(CHAINS_WORK / 4)
    }

    /// Works out the next depth, which has so many cells along each side as `grid` says. If those are too many to be
    /// told apart, there is no `grid`.
    pub fn deepen(&mut self, problem: &Formulas, enclosed: &EnclosedProblem, grid: Option<Vec<u64>>) {
        let unbounded = Reached { epsilon: f64::INFINITY, loss: vec![f64::INFINITY; problem.objectives.len()] };
        let before = self.reached.last().cloned().unwrap_or(unbounded);
        let children = grid.as_ref().and_then(|grid| self.children(problem, grid)).unwrap_or_default();
        let reached = self.take_in(enclosed, children.values().flatten().copied(), before);
        self.grid = grid.unwrap_or_default();
        let across = self.grid.iter().copied().min().unwrap_or(1);
        if reached.epsilon <= PROGRESS * self.progress.1 {
            self.progress = (across, reached.epsilon);
        }
        self.reached.push(reached);
        let is_stuck = self.anchors.is_none() && across > 9 * self.progress.0;
        match (!is_stuck && !children.is_empty()).then(|| self.choose(problem, children)).flatten() {
            Some(rank) => self.ranks.push(rank),
            None => (self.gaps, self.points) = Default::default(),
        }
    }

    /// The children of the followed cells that certainly have values, with upper bounds on those.
    fn children(&mut self, problem: &Formulas, grid: &[u64]) -> Option<BTreeMap<Cell, Vec<f64>>> {
        let parts: Vec<u64> = grid.iter().zip(&self.grid).map(|(now, before)| now / before).collect();
        let size: usize = problem.objectives.iter().map(|formula| formula.size() + 4).sum();
        let cost = parts.iter().product::<u64>() * (self.cells.len() * (10 + (size + 2 * grid.len()) / 4)) as u64;
        self.work.covers(2 * cost).then(|| self.work.spend(cost))?;
        let mut cells = std::mem::take(&mut self.cells);
        for (i, &parts) in parts.iter().enumerate().filter(|(_, parts)| **parts > 1) {
            let child = |cell: &Cell, part: u64| [&cell[..i], &[cell[i] * parts + part], &cell[i + 1..]].concat();
            cells = cells.iter().flat_map(|cell| (0..parts).map(move |part| child(cell, part))).collect();
        }
        let sides = Axes::of_grid(&problem.domain, grid);
        let with_values = |cell: Cell| {
            let centre = sides.spans(&cell.iter().map(|&place| (place as i64, place as i64 + 1)).collect());
            let values = defined_values(&problem.objectives, &centre)?.into_iter().map(|value| value.hi());
            Some((cell, values.map(|value| value.is_finite().then_some(value)).collect::<Option<_>>()?))
        };
        Some(cells.into_iter().filter_map(with_values).collect())
    }

    /// Keeps those of the `children` that are followed, and gives R_l. `None` if there are none.
    fn choose(&mut self, problem: &Formulas, children: BTreeMap<Cell, Vec<f64>>) -> Option<u64> {
        let centres = Centres::new(problem, &self.nested, &self.grid, &mut self.axes, &mut self.work);

        // An anchor is given up once the cells are finer than its place is known, or its own is no longer followed.
        let width = self.grid.iter().min().map_or(1.0, |&cells| 1.0 / cells as f64);
        let values_of = |anchor: &Anchor| {
            let along = |(share, &cells): (&f64, &u64)| ((share * cells as f64) as u64).min(cells - 1);
            let cell: Cell = anchor.place.iter().zip(&self.grid).map(along).collect();
            children.get(&cell).filter(|_| anchor.error <= width).map(|values| &values[..])
        };
        let mut held = Vec::new();
        if let Some(anchors) = &mut self.anchors {
            anchors.retain(|anchor| values_of(anchor).map(|values| held.push(values)).is_some());
        }
        let mut rank = centres.ranks(&held, RANK_LIMIT, &mut self.work)?.into_iter().flatten().max().unwrap_or(0);

        let rows: Vec<_> = children.iter().collect();
        let mut ranked = |rows: &[(&Cell, &Vec<f64>)], limit: u64| {
            let values: Vec<_> = rows.iter().map(|(_, values)| &values[..]).collect();
            let ranks = rows.iter().zip(centres.ranks(&values, limit, &mut self.work)?);
            Some(ranks.filter_map(|((cell, _), rank)| Some(((*cell).clone(), rank?))).collect::<Vec<_>>())
        };
        // It is quick to leave out the children that another one beats.
        let unbeaten = filter(&Vec::from_iter(children.values().flatten().copied()), problem.objectives.len());
        let unbeaten: Vec<_> = unbeaten.into_iter().map(|row| rows[row]).collect();
        let mut low = ranked(if rank == 0 { &unbeaten } else { &rows }, rank)?;
        if low.is_empty() {
            low = ranked(&rows, RANK_LIMIT)?;
            rank = low.iter().map(|(_, rank)| *rank).min()?;
        }
        self.cells = low.into_iter().filter(|(_, own)| *own <= rank).map(|(cell, _)| cell).collect();
        Some(rank)
    }

    /// Adds the rows of `values` to the points, and improves on the bounds from `before`.
    fn take_in(&mut self, enclosed: &EnclosedProblem, values: impl Iterator<Item = f64>, before: Reached) -> Reached {
        let (m, known) = (enclosed.minima.len(), self.points.len());
        self.points.extend(values);
        self.work.spend(self.points.len() as u64);
        let kept = filter(&self.points, m);
        self.points = kept.iter().flat_map(|row| &self.points[row * m..][..m]).copied().collect();
        if kept.last().is_none_or(|row| row * m < known) {
            return before;
        }
        let loss_in = |j: usize| {
            let least = self.points.chunks_exact(m).map(|row| row[j]).fold(f64::INFINITY, f64::min);
            (Interval::around(least) - enclosed.minima[j].to_interval()).hi().max(0.0)
        };
        let loss: Vec<f64> = (0..m).map(loss_in).collect();
        let largest = loss.iter().copied().fold(0.0, f64::max);
        let epsilon = self.work.share(4, |work| self.gaps.widest(&enclosed.reduced, &self.points, largest, work));
        Reached {
            epsilon: epsilon.map_or(f64::INFINITY, |gap| gap * MARGIN).min(before.epsilon),
            loss: loss.into_iter().zip(before.loss).map(|(now, before)| (now * MARGIN).min(before)).collect(),
        }
    }
}
