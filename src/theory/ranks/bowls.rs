//! The ranks of the test family in the Euclidean norm, where the Pareto set is the convex hull of the optima.
//!
//! A centre that weakly dominates c is no farther than c from any point z of the hull. Among the centres of one depth, that
//! of z's own cell is the nearest to z. So it ties only with its mirror images in the walls that hold all of the hull, and
//! for odd K that is the whole rank. For even K, shallower centres near z can dominate it too. Those are listed cell by cell
//! down to a work limit, and then bounded by the points of a grid within ρ of z.

use std::cell::RefCell;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::level::{Level, Point, WORK_LIMIT, listed_depth};
use crate::Result;
use crate::problem::Family;
use crate::search::{Partition, Probe};
use crate::theory::cell_counts::Count;
use crate::theory::rivals::on_the_half_grid;

/// The most steps of the search for shallower centres, over all depths.
const STEP_LIMIT: usize = 1_500_000;

pub(super) struct BowlRanks {
    family: Family,
    partition: Partition,
    /// Each coordinate in which all optima come to lie on one inner wall, and the cuts that it takes to make that wall.
    walls: Vec<(usize, u32)>,
    /// For even K, the bound that follows the listed ranks.
    ceiling: Option<Box<dyn Count>>,
    listing: RefCell<Listing>,
}

/// The depths whose cells have been listed so far, for even K.
struct Listing {
    /// For each depth, the most shallower centres that weakly dominate one of its cells.
    counts: Vec<usize>,
    /// The last depth, and those of its cells that may meet the hull. It is `None` once the work has run out.
    last: Option<(Level, Vec<Point>)>,
    steps_left: usize,
}

/// The ways to choose one member of each of the `choices` so that no entry of their sum, with `so_far`, is positive. Every
/// member has had the least of its list taken off, so sums only grow.
fn ways(choices: &[Vec<Vec<BigInt>>], so_far: &[BigInt], steps_left: &mut usize) -> Option<usize> {
    *steps_left = steps_left.checked_sub(1)?;
    if so_far.iter().any(Signed::is_positive) {
        return Some(0);
    }
    let Some((first, rest)) = choices.split_first() else { return Some(1) };
    let after = |choice: &Vec<BigInt>| so_far.iter().zip(choice).map(|(sum, entry)| sum + entry).collect::<Vec<_>>();
    first.iter().map(|choice| ways(rest, &after(choice), steps_left)).sum()
}

/// The balls that hold every centre which weakly dominates `centre`. Each is a scale s and s·(centre − middle), so that
/// centre + d is inside if Σ_i d_i (s·d_i + 2·offset_i) ≤ 0.
fn balls(level: &Level, centre: &Point, ends: Option<[usize; 2]>) -> Vec<(BigInt, Point)> {
    let offset = |j: usize| -> Point { centre.iter().zip(&level.optima[j]).map(|(c, o)| c - o).collect() };
    let Some([from, to]) = ends.map(|ends| ends.map(offset)) else {
        return (0..level.optima.len()).map(|j| (BigInt::one(), offset(j))).collect();
    };
    // The ball about the nearest point of the segment follows from the other two, but ends the search much sooner.
    let along = |a: &Point, b: &Point| a.iter().zip(b).map(|(a, b)| a * (a - b)).sum::<BigInt>().max(BigInt::zero());
    let (passed, left) = (along(&from, &to), along(&to, &from));
    let nearest = from.iter().zip(&to).map(|(from, to)| from * &left + to * &passed).collect();
    vec![(passed + left, nearest), (BigInt::one(), from), (BigInt::one(), to)]
}

/// The shallower centres that weakly dominate `centre`, if its cell meets the hull.
fn shallower(level: &Level, centre: &Point, ends: Option<[usize; 2]>, steps_left: &mut usize) -> Option<usize> {
    let (partition, balls) = (level.partition, balls(level, centre, ends));
    let diagonal = level.widths.iter().map(|width| width * width).sum::<BigInt>().sqrt() + 1u32;
    let (mut widths, mut total) = (level.widths.clone(), 0);
    for depth in (0..level.depth).rev() {
        partition.steps(Probe { depth, ..Probe::ROOT }).for_each(|(i, _)| widths[i] *= partition.k);
        let (mut choices, mut so_far) = (Vec::new(), vec![BigInt::zero(); balls.len() + 1]);
        for (i, width) in widths.iter().enumerate() {
            // The multiples of half this width within ρ of the cell. The odd ones are centres, and the even ones walls.
            let (half, reach) = (width / 2u32, (&diagonal + &level.widths[i]) / 2u32);
            let first = (&centre[i] - &reach).max(BigInt::one()).div_ceil(&half);
            let count = (&centre[i] + &reach).min(&level.side - 1u32) / &half - &first + 1u32;
            let Some(count) = count.to_usize().filter(|&count| count > 0) else { return Some(total) };
            *steps_left = steps_left.checked_sub(count)?;
            let costs = |multiple: BigInt| {
                let d = multiple * &half - &centre[i];
                // No point of the cell is nearer to the other centre unless the sum of these is negative.
                let for_the_cell = d.abs() * (d.abs() - &level.widths[i]);
                balls
                    .iter()
                    .map(|(scale, offset)| &d * (scale * &d + &offset[i] * 2u32))
                    .chain([for_the_cell])
                    .collect()
            };
            let mut costs: Vec<Vec<_>> =
                (0..count).map(|more| &first + more).filter(Integer::is_odd).map(costs).collect();
            for (place, sum) in so_far.iter_mut().enumerate() {
                let least = costs.iter().map(|cost| &cost[place]).min().cloned().unwrap_or_default();
                costs.iter_mut().for_each(|cost| cost[place] -= &least);
                *sum += least;
            }
            choices.push(costs);
        }
        if !choices.iter().any(Vec::is_empty) {
            total += ways(&choices, &so_far, steps_left)?;
        }
    }
    Some(total)
}

impl BowlRanks {
    pub fn new(family: &Family, partition: Partition) -> Self {
        let wall = |(i, place): (usize, &crate::BigRational)| {
            (!place.is_integer() && family.optima().iter().all(|optimum| optimum[i] == *place)).then_some(())?;
            let is_wall = |&cuts: &u32| BigInt::from(partition.k).pow(cuts).is_multiple_of(place.denom());
            Some((i, (1..=place.denom().bits() as u32).find(is_wall)?))
        };
        let root = Level::new(family, partition, 0);
        let centre = vec![&root.side / 2u32; partition.n];
        Self {
            family: family.clone(),
            partition,
            walls: family.optima()[0].iter().enumerate().filter_map(wall).collect(),
            ceiling: partition.middle().is_none().then(|| on_the_half_grid(family, partition)),
            listing: Listing { counts: vec![0], last: Some((root, vec![centre])), steps_left: STEP_LIMIT }.into(),
        }
    }

    /// The cells of a depth that are equally near to every point of the hull.
    fn mirror_images(&self, depth: u32) -> BigInt {
        BigInt::one() << self.walls.iter().filter(|&&(i, cuts)| self.partition.cuts(depth, i) >= cuts).count()
    }

    /// The children of the `cells` of the depth `above`, but for those that a plane is found to separate from the hull.
    fn children(&self, above: &Level, cells: &[Point], level: &Level) -> Option<Vec<Point>> {
        let (partition, nearest) = (self.partition, self.family.nearest_in_the_hull());
        (cells.len() * partition.children as usize <= 4 * WORK_LIMIT / partition.n).then_some(())?;
        let child = |cell: &Point, part| {
            let mut centre: Point = cell.iter().map(|x| x * (&level.side / &above.side)).collect();
            let steps = partition.steps(Probe { depth: above.depth, part, ..Probe::ROOT });
            steps.for_each(|(i, step)| centre[i] += &level.widths[i] / 2u32 * step);
            centre
        };
        let share =
            |length: &BigInt| length.to_f64().zip(level.side.to_f64()).map_or(f64::NAN, |(part, all)| part / all);
        let is_apart = |centre: &Point| {
            let offset = |optimum: &Point| optimum.iter().zip(centre).map(|(o, c)| share(&(o - c))).collect();
            let offsets: Vec<Vec<f64>> = level.optima.iter().map(offset).collect();
            let normal = nearest(&offsets);
            // The margin is far above the rounding errors.
            let margin = 1e-9 * offsets.iter().flatten().fold(share(level.widest()), |most, x| x.abs().max(most));
            let cell: f64 =
                normal.iter().zip(&level.widths).map(|(x, width)| x.abs() * (share(width) / 2.0 + margin)).sum();
            cell.is_normal()
                && offsets.iter().all(|offset| offset.iter().zip(&normal).map(|(a, b)| a * b).sum::<f64>() > cell)
        };
        let all = cells.iter().flat_map(|cell| (0..partition.children).map(move |part| child(cell, part)));
        Some(all.filter(|centre| !is_apart(centre)).collect())
    }

    /// The most shallower centres that weakly dominate a cell of the hull at `depth`, if it can be listed.
    fn listed(&self, depth: u32) -> Option<usize> {
        let Listing { counts, last, steps_left } = &mut *self.listing.borrow_mut();
        while counts.len() <= depth as usize {
            let (above, cells) = last.take()?;
            let (level, ends) = (Level::new(&self.family, self.partition, above.depth + 1), above.ends());
            let cells = match ends {
                Some([from, to]) => level.crossed(&level.optima[from], &level.optima[to], &level.side),
                None => self.children(&above, &cells, &level),
            }?;
            let most = |most: usize, centre| Some(most.max(shallower(&level, centre, ends, steps_left)?));
            counts.push(cells.iter().try_fold(0, most)?);
            *last = Some((level, cells));
        }
        Some(counts[depth as usize])
    }

    /// The depth from which the bounds repeat with each round of cuts.
    fn settled(&self) -> u32 {
        let listed = listed_depth(self.partition);
        match &self.ceiling {
            Some(ceiling) => ceiling.repetition().map_or(listed, |(start, _)| start.max(listed)),
            None => self.walls.iter().map(|(_, cuts)| cuts * self.partition.round()).max().unwrap_or(0).min(listed),
        }
    }
}

impl Count for BowlRanks {
    fn at(&self, depth: u32) -> Result<BigInt> {
        match (&self.ceiling, depth < self.settled()) {
            (None, true) => Ok(self.mirror_images(depth)),
            (None, false) => Ok(BigInt::one() << self.walls.len()),
            (Some(ceiling), may_list) => match may_list.then(|| self.listed(depth)).flatten() {
                Some(shallower) => Ok(self.mirror_images(depth) + shallower),
                None => ceiling.at(depth),
            },
        }
    }

    fn at_least(&self, depth: u32) -> Result<BigInt> {
        Ok(self.mirror_images(depth))
    }

    fn repetition(&self) -> Option<(u32, u32)> {
        Some((self.settled(), self.partition.round()))
    }
}
