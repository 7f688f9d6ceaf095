//! The rank of each cell of a run in the full tree, and the first few cells that beat it.
//!
//! The full tree is never built. At one depth its centres form a grid, which is counted in blocks. For odd K that grid holds
//! every shallower centre too. For even K no two cells share a centre, and the grids of all depths down to the cell's are
//! added up.

mod boxes;
mod search;

use std::collections::HashMap;
use std::ops::Range;

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::ShowCell;
use crate::Result;
use crate::formula::{Allowance, Snippet};
use crate::job::Meter;
use crate::number::{Rational, Real};
use crate::problem::{Domain, Family, Formulas, Problem};
use crate::search::{Centres, Partition, Probe};

/// The most cells that are listed as beating one cell.
const LISTED: usize = 12;

/// A cell of the full tree that beats one of the run's.
#[derive(Debug, Clone)]
pub(crate) enum Rival {
    /// The run has made it, and it has this id.
    Made(usize),
    /// The run has not made it. Each coordinate of its centre is given as a share of the domain's side.
    Unmade { depth: u32, shares: Vec<f64> },
}

/// A cell's number along each coordinate, in the grid of its depth.
type Place = Vec<BigInt>;

/// The centres that are no worse than a cell's own in any objective, that one included.
#[derive(Default)]
struct Tally {
    at_least: BigInt,
    at_most: BigInt,
    /// The depth and the place of the first few.
    listed: Vec<(u32, Place)>,
    /// How many are to be listed.
    room: usize,
}

impl Tally {
    /// Adds a block of `count` centres at `depth` that are certainly no worse.
    fn add(&mut self, depth: u32, count: &BigInt, block: impl FnOnce() -> Vec<Range<BigInt>>) {
        self.at_least += count;
        self.at_most += count;
        let wanted = (self.room - self.listed.len()).min(count.to_usize().unwrap_or(usize::MAX));
        if wanted == 0 {
            return;
        }
        let block = block();
        let place = |number: usize| {
            let mut rest = BigInt::from(number);
            let along = |side: &Range<BigInt>| {
                let length = &side.end - &side.start;
                let index = &side.start + &rest % &length;
                rest /= length;
                index
            };
            (depth, block.iter().map(along).collect())
        };
        self.listed.extend((0..wanted).map(place));
    }
}

/// What counts the centres that are no worse than a cell's. It is asked depth by depth, from the root down.
trait Counter {
    /// Adds those of the grids at these `depths` to the `tally`. The last is the depth of `cell`.
    fn count(&mut self, cell: &ShowCell, place: &Place, depths: Range<u32>, tally: &mut Tally);
}

/// Ranks the `cells`, unless the problem is an outside program. Their rivals are listed only `with_rivals`.
pub(super) fn fill_in(
    cells: &mut [ShowCell],
    problem: &Problem,
    partition: Partition,
    centres: &Centres,
    with_rivals: bool,
    meter: &Meter,
) -> Result<()> {
    let bowls;
    let mut counter: Box<dyn Counter> = match problem {
        Problem::Family(family) if family.is_euclidean() => {
            bowls = squared_distances(family)?;
            Box::new(search::Search::new(&bowls, partition, centres, cells.len()))
        }
        Problem::Family(family) => Box::new(boxes::Boxes::new(family, partition)),
        Problem::Formulas(formulas) => Box::new(search::Search::new(formulas, partition, centres, cells.len())),
        Problem::Program(_) => return Ok(()),
    };
    let mut by_depth: Vec<usize> = (0..cells.len()).collect();
    by_depth.sort_by_key(|&id| cells[id].depth);
    let layers: Vec<_> = by_depth.chunk_by(|&a, &b| cells[a].depth == cells[b].depth).collect();
    let (mut places, mut ids) = (HashMap::<usize, Place>::new(), HashMap::new());
    for (depth, layer) in (0..).zip(layers) {
        let place = |cell: &ShowCell| match cell.parent {
            Some(parent) => place_of_child(places[&parent].clone(), cell, partition),
            None => vec![BigInt::ZERO; partition.n],
        };
        places = layer.iter().map(|&id| (id, place(&cells[id]))).collect();
        ids.extend(places.iter().filter(|_| with_rivals).map(|(&id, place)| ((depth, place.clone()), id)));
        for &id in layer {
            let mut tally = Tally { room: if with_rivals { LISTED + 1 } else { 0 }, ..Tally::default() };
            let shallowest = if partition.middle().is_some() { depth } else { 0 };
            counter.count(&cells[id], &places[&id], shallowest..depth + 1, &mut tally);
            let rival = |listed: (u32, Place)| match ids.get(&listed) {
                Some(&other) => (other != id).then_some(Rival::Made(other)),
                None => Some(unmade(listed, partition)),
            };
            let cell = &mut cells[id];
            cell.rivals = tally.listed.into_iter().filter_map(rival).take(LISTED).collect();
            cell.rank_at_least = tally.at_least.max(BigInt::one()) - 1u32;
            cell.rank = Some(tally.at_most - 1u32);
            meter.advance(0)?;
        }
    }
    Ok(())
}

/// Formulas that order all points as a family in the Euclidean norm does.
fn squared_distances(family: &Family) -> Result<Formulas> {
    let formula = |optimum: &Vec<Rational>| {
        let squares: Vec<_> = (1..).zip(optimum).map(|(i, o)| format!("(x{i} - {o})^2")).collect();
        // A formula may have only so many terms in one sum.
        let sums: Vec<_> = squares.chunks(32).map(|terms| format!("({})", terms.join(" + "))).collect();
        Snippet::new("optima", &sums.join(" + "))
    };
    let (domain, objectives) = (Domain::unit_cube(family.dimension()), family.optima().iter().map(formula).collect());
    Formulas::define(domain, Vec::new(), objectives, &Allowance::default())
}

fn place_of_child(mut place: Place, child: &ShowCell, partition: Partition) -> Place {
    for (coordinate, step) in partition.steps(Probe { parent: 0, depth: child.depth - 1, part: child.part }) {
        place[coordinate] = &place[coordinate] * partition.k + (step + partition.k as i32 - 1) / 2;
    }
    place
}

fn unmade((depth, place): (u32, Place), partition: Partition) -> Rival {
    let share = |(coordinate, index): (usize, BigInt)| {
        Real::ratio(index * 2u32 + 1u32, partition.cells_along(depth, coordinate) * 2u32).to_f64()
    };
    Rival::Unmade { depth, shares: place.into_iter().enumerate().map(share).collect() }
}
