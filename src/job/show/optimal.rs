//! The near-optimal cells, the cells that hold a minimiser, and the cell at which δ fails.

use std::collections::VecDeque;

use super::{Show, ShowCell};
use crate::Result;
use crate::formula::Formula;
use crate::input::Arithmetic;
use crate::measure::enclosed::EnclosedProblem;
use crate::number::{Interval, Rational, Real};
use crate::problem::Problem;
use crate::theory::{Bounds, Finding, Hypothesis};

/// The work of placing one objective's minimisers among the leaves, in operations on intervals.
const PLACING_WORK: usize = 2_000_000;

/// What makes a cell of one depth near-optimal for one objective.
#[derive(Debug, Clone)]
pub(crate) struct Level {
    pub delta: Real,
    /// The ends of an enclosure of min f_j + δ_j.
    pub lo: Real,
    pub hi: Real,
}

/// Where δ is shown to be wrong.
#[derive(Debug, Clone)]
pub(crate) struct Refutation {
    /// What the audit refutes. It is `None` if the run alone shows δ to be too small, which may be the fault of A1 or of A2.
    pub hypothesis: Option<Hypothesis>,
    /// From 0.
    pub objective: usize,
    /// The failure in words.
    pub text: String,
    /// The cell at fault, or if the run has not made it the deepest cell that holds it. `None` if no cell is at fault.
    pub cell: Option<usize>,
    /// Whether `cell` is at fault itself.
    pub is_made: bool,
}

impl Show {
    /// Fills in the levels, and each cell's `near_optimal` and `optimal`.
    pub(super) fn mark_optimal_cells(&mut self, bounds: Option<&Bounds>, tolerance: f64) -> Result<()> {
        let (m, problem) = (self.objectives(), self.instance().problem.clone());
        let (least, holders): (Vec<(Real, Real)>, Vec<Vec<usize>>) = match &problem {
            Problem::Family(family) => family.optima().iter().map(|o| ((0.into(), 0.into()), self.holding(o))).unzip(),
            Problem::Formulas(formulas) => match EnclosedProblem::new(formulas, tolerance) {
                Ok(enclosed) => (enclosed.minima.into_iter().zip(&formulas.objectives))
                    .map(|(least, f)| (self.holding_minimisers(f, least.to_interval().hi()), (least.lo, least.hi)))
                    .map(|(holders, ends)| (ends, holders))
                    .unzip(),
                Err(error) => {
                    self.notes.push(format!("The near-optimal cells are not known: {}.", error.cause()));
                    Default::default()
                }
            },
            Problem::Program(_) => Default::default(),
        };
        if let Some(bounds) = bounds.filter(|_| !least.is_empty()) {
            let level = |(delta, (lo, hi)): (Real, &(Real, Real))| Level { lo: lo + &delta, hi: hi + &delta, delta };
            let deepest = self.cells.iter().map(|cell| cell.depth).max().unwrap_or(0);
            let levels = |depth: u32| Ok(bounds.delta_at(depth)?.into_iter().zip(&least).map(level).collect());
            self.levels = (0..=deepest).map(levels).collect::<Result<_>>()?;
        }
        for cell in &mut self.cells {
            let is_near = |j: usize| {
                let age = cell.point - 1;
                let value = self.point_values[age as usize].get(j).filter(|_| !self.moved.contains_key(&age))?;
                let Level { lo, hi, .. } = &self.levels.get(cell.depth as usize)?[j];
                if value.compare(lo).is_some_and(|order| order.is_le()) {
                    return Some(true);
                }
                value.compare(hi)?.is_gt().then_some(false)
            };
            (cell.near_optimal, cell.optimal) = ((0..m).map(is_near).collect(), vec![false; m]);
        }
        for (j, holders) in holders.into_iter().enumerate() {
            holders.into_iter().for_each(|id| self.cells[id].optimal[j] = true);
        }
        Ok(())
    }

    /// The cells that hold `point`, walls included, in the order of their ids.
    fn holding(&self, point: &[Rational]) -> Vec<usize> {
        let is_at_most = |a: &Real, b: &Real| a.compare(b).is_some_and(|order| order.is_le());
        let point: Vec<Real> = point.iter().cloned().map(Real::from).collect();
        let mut holders = Vec::new();
        for cell in &self.cells {
            if cell.parent.is_none_or(|parent| holders.binary_search(&parent).is_ok())
                && self.sides(cell).iter().zip(&point).all(|((lo, hi), x)| is_at_most(lo, x) && is_at_most(x, hi))
            {
                holders.push(cell.id);
            }
        }
        holders
    }

    /// The cells that are proved to hold every minimiser of `formula`, whose minimum is at most `level`.
    ///
    /// Leaves are ruled out by halving them until the formula is above the level on every piece. The cells that hold all
    /// the other leaves are the answer.
    fn holding_minimisers(&self, formula: &Formula, level: f64) -> Vec<usize> {
        let may_hold = |sides: &[Interval]| formula.evaluate(sides).ok().is_none_or(|range| range.lo() <= level);
        let enclose = |cell: &ShowCell| -> Vec<Interval> {
            self.sides(cell).iter().map(|(lo, hi)| lo.to_interval().hull(hi.to_interval())).collect()
        };
        let (whole, mut is_open, mut pieces) = (enclose(&self.cells[0]), Vec::new(), VecDeque::new());
        for cell in &self.cells {
            let sides = cell.parent.is_none_or(|parent| is_open[parent]).then(|| enclose(cell));
            let sides = sides.filter(|sides| may_hold(sides));
            is_open.push(sides.is_some());
            pieces.extend(sides.filter(|_| cell.expanded.is_none()).map(|sides| (cell.id, sides)));
        }
        let used: Vec<usize> = (0..whole.len()).filter(|i| formula.uses(&format!("x{}", i + 1))).collect();
        for _ in 0..PLACING_WORK / (2 * formula.size() + 4 * whole.len() + 50) {
            let leaf = pieces.front().map(|(leaf, _)| *leaf);
            if pieces.iter().rev().all(|(other, _)| Some(*other) == leaf) {
                break;
            }
            let share = |i: usize| pieces[0].1[i].width() / whole[i].width();
            let Some(i) = used.iter().copied().max_by(|&a, &b| share(a).total_cmp(&share(b))) else { break };
            let Some((leaf, sides)) = pieces.pop_front() else { break };
            let middle = sides[i].middle().clamp(sides[i].lo(), sides[i].hi());
            for half in [Interval::new(sides[i].lo(), middle), Interval::new(middle, sides[i].hi())] {
                let half = [&sides[..i], &[half], &sides[i + 1..]].concat();
                pieces.extend(may_hold(&half).then_some((leaf, half)));
            }
        }
        // A parent has a lower id than its children, so raising the higher of two leads to their common ancestor.
        let common_ancestor = |mut a: usize, mut b: usize| {
            while a != b {
                (a, b) = (a.min(b), self.cells[a.max(b)].parent.unwrap_or(0));
            }
            a
        };
        let deepest = pieces.iter().map(|(leaf, _)| *leaf).reduce(common_ancestor);
        std::iter::successors(deepest, |&id| self.cells[id].parent).collect()
    }

    /// The audit's case against δ, or else an optimal cell of the run that is not near-optimal.
    pub(super) fn find_refutation(&self) -> Option<Refutation> {
        let audit = self.outcome.iter().filter(|_| self.model.is_some()).flat_map(|outcome| &outcome.audits[0]);
        let mut about_delta = audit
            .filter(|check| check.hypothesis == Hypothesis::A2 || check.hypothesis == Hypothesis::A3 && check.needed);
        let from_audit = about_delta.find_map(|check| {
            let Finding::Violated(witness) = &check.finding else { return None };
            let depth = witness.depth.as_ref().map(|depth| u32::try_from(depth).unwrap_or(u32::MAX));
            let middle: Vec<_> =
                witness.cell.iter().map(|(lo, hi)| (lo + hi) / Rational::from_integer(2.into())).collect();
            // A witness with no box is about a whole depth, and so about the optimal cell there.
            let chain = match middle.is_empty() {
                true => self.cells.iter().filter(|cell| cell.optimal[witness.objective]).map(|cell| cell.id).collect(),
                false => self.holding(&middle),
            };
            let above = chain.into_iter().filter(|&id| Some(self.cells[id].depth) <= depth);
            let cell = above.max_by_key(|&id| self.cells[id].depth);
            let is_made = cell.is_some_and(|id| Some(self.cells[id].depth) == depth);
            let text = witness.text.clone();
            Some(Refutation { hypothesis: Some(check.hypothesis), objective: witness.objective, text, cell, is_made })
        });
        // A rounded value refutes nothing.
        let is_exact = self.instance().arithmetic() == Arithmetic::Exact;
        from_audit.or_else(|| {
            self.cells.iter().filter(|_| is_exact).find_map(|cell| {
                let j = (0..self.objectives()).find(|&j| cell.optimal[j] && cell.near_optimal[j] == Some(false))?;
                let (depth, index) = (cell.depth, j + 1);
                let text =
                    format!("at depth {depth}, the cell that holds the minimiser of f_{index} is not near-optimal");
                Some(Refutation { hypothesis: None, objective: j, text, cell: Some(cell.id), is_made: true })
            })
        })
    }
}
