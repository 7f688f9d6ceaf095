//! The full tree of cells over a problem's domain: the values at their centres, and their ranks.

use super::axes::{Axes, KnownAxes};
use super::nested::Nested;
use super::ranks::Centres;
use crate::measure::enclosed::defined::defined_values;
use crate::measure::enclosed::work::Work;
use crate::problem::Formulas;

/// The work of one more point, beside its formulas. Most of it is for the point's place in ε.
const POINT_WORK: usize = 80;

/// A cell whose centre certainly has values.
#[derive(Debug, Clone)]
pub(crate) struct TreeCell {
    /// Its number along each side of the domain.
    pub(super) place: Vec<u64>,
    /// Finite upper bounds on the values at its centre.
    pub values: Vec<f64>,
}

pub(crate) struct FullTree<'a> {
    problem: &'a Formulas,
    nested: Nested,
    /// The number of cells along each side at a depth, unless they are too many to be told apart.
    grid: Box<dyn Fn(u32) -> Option<Vec<u64>> + 'a>,
    /// Whether each centre is one of the next depth too, as it is for odd K.
    keeps_centres: bool,
    /// The centres of each depth, as far as ranks have been asked for.
    centres: Vec<Centres>,
    known_axes: KnownAxes,
    work: Work,
}

impl<'a> FullTree<'a> {
    /// A cut makes `k` parts. `grid` gives the cells along each side at a depth, if none of those numbers is past 2^48.
    pub fn new(problem: &'a Formulas, k: u32, grid: impl Fn(u32) -> Option<Vec<u64>> + 'a, work: u64) -> Self {
        Self {
            problem,
            nested: Nested::new(problem),
            grid: Box::new(grid),
            keeps_centres: k % 2 == 1,
            centres: Vec::new(),
            known_axes: KnownAxes::default(),
            work: Work::new(work),
        }
    }

    pub fn is_out_of_work(&self) -> bool {
        !self.work.covers(1)
    }

    pub fn root(&self) -> Option<TreeCell> {
        let n = self.problem.domain.dimension();
        self.cell(&Axes::of_grid(&self.problem.domain, &vec![1; n]), vec![0; n])
    }

    fn cell(&self, sides: &Axes, place: Vec<u64>) -> Option<TreeCell> {
        let centre = sides.spans(&place.iter().map(|&number| (number as i64, number as i64 + 1)).collect());
        let values: Vec<_> = defined_values(&self.problem.objectives, &centre)?.iter().map(|f| f.hi()).collect();
        values.iter().all(|value| value.is_finite()).then_some(TreeCell { place, values })
    }

    /// The children of a cell at `depth`, in the order in which the search numbers them. One that may have no values is
    /// `None`. There are none at all if they are too small, or the work runs out.
    pub fn children(&mut self, parent: &TreeCell, depth: u32) -> Vec<Option<TreeCell>> {
        let Some((above, grid)) = (self.grid)(depth).zip((self.grid)(depth + 1)) else { return Vec::new() };
        let parts: Vec<u64> = grid.iter().zip(above).map(|(now, before)| now / before).collect();
        let size: usize = self.problem.objectives.iter().map(|formula| formula.size() + 4).sum();
        self.work.spend(parts.iter().product::<u64>() * (POINT_WORK + (size + 2 * grid.len()) / 4) as u64);
        if self.is_out_of_work() {
            return Vec::new();
        }
        let mut places = vec![parent.place.clone()];
        for (i, &parts) in parts.iter().enumerate().filter(|(_, parts)| **parts > 1) {
            let child = |place: &[u64], part: u64| [&place[..i], &[place[i] * parts + part], &place[i + 1..]].concat();
            places = places.iter().flat_map(|place| (0..parts).map(move |part| child(place, part))).collect();
        }
        let sides = Axes::of_grid(&self.problem.domain, &grid);
        places.into_iter().map(|place| self.cell(&sides, place)).collect()
    }

    /// For each of the `cells` at `depth`, a bound on its rank if that is at most `limit`. The rank of a cell is the number
    /// of other centres, at its depth or above, that are no worse than its own in any objective.
    ///
    /// No cell has a bound once the work runs out.
    pub fn ranks(&mut self, cells: &[&TreeCell], depth: u32, limit: u64) -> Vec<Option<u64>> {
        let values: Vec<_> = cells.iter().map(|cell| &cell.values[..]).collect();
        // Each cell is among those that are no worse than itself.
        let counts = self.count_no_worse(&values, depth as usize, limit + 1).unwrap_or(vec![u64::MAX; cells.len()]);
        counts.into_iter().map(|count| Some(count.saturating_sub(1)).filter(|&rank| rank <= limit)).collect()
    }

    fn count_no_worse(&mut self, cells: &[&[f64]], depth: usize, limit: u64) -> Option<Vec<u64>> {
        while self.centres.len() <= depth {
            let grid = (self.grid)(self.centres.len() as u32)?;
            self.centres.push(Centres::new(self.problem, &self.nested, &grid, &mut self.known_axes, &mut self.work));
        }
        let (mut counts, shallowest) = (vec![0; cells.len()], if self.keeps_centres { depth } else { 0 });
        for centres in self.centres[shallowest..=depth].iter().rev() {
            centres.count_no_worse(&self.nested.formulas, cells, &mut counts, limit, &mut self.work)?;
        }
        Some(counts)
    }
}
