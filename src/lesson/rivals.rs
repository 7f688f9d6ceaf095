//! Steps 9 and 10: the cells along a front, which do not beat one another, and what the walk promises for a budget.

use rayon::prelude::*;
use serde::Serialize;

use super::example::{Example, cells, epsilon_bound, whole};
use super::line::place;
use super::printed::{Digits, Printed, PrintedPair};
use crate::number::Real;
use crate::search::Algorithm;
use crate::theory::{Floor, Model};
use crate::{Error, Result};

/// The optima of the paper's instances b and f. With α = 1 the front is straight, and the same for every n.
const OBJECTIVES: [(&str, &str); 2] = [("0.21", "1"), ("0.81", "1")];
/// The Pareto set is cut into this many pieces, whose ends can be chosen.
const PIECES: u32 = 12;
const DEEPEST: u32 = 3;
const POWERS: [&str; 6] = ["1/4", "1/3", "2/5", "1/2", "3/5", "3/4"];
/// The largest budget is 10 to this power.
const DECADES: u32 = 8;

#[derive(Serialize)]
pub(crate) struct Rivals {
    /// The two ends of the front.
    front: [PrintedPair; 2],
    depths: Vec<DepthCentres>,
    targets: Vec<Target>,
    budgets: Vec<u64>,
    /// The floor on ε for each budget.
    floor: Vec<Printed>,
    /// For n = 1, and for n = 2.
    powers: Vec<PowerPromises>,
    powers_in_the_square: Vec<PowerPromises>,
}

#[derive(Serialize)]
struct DepthCentres {
    /// The values at the centre of each cell, from the left.
    centres: Vec<PrintedPair>,
    /// The number of other cells that beat each.
    ranks: Vec<usize>,
    /// The most rivals that a target has at this depth, which is R_l + 1.
    most: usize,
    omega: Printed,
}

/// A Pareto optimal point.
#[derive(Serialize)]
struct Target {
    x: Printed,
    f: PrintedPair,
    depths: Vec<DepthRivals>,
}

#[derive(Serialize)]
struct DepthRivals {
    /// The place of the cell that holds the target, and the values at its centre.
    cell: usize,
    corner: PrintedPair,
    /// The places of the centres that weakly dominate the corner: that cell, and any that beat it.
    rivals: Vec<usize>,
}

#[derive(Serialize)]
struct PowerPromises {
    p: &'static str,
    /// The bound on ε for each budget.
    epsilon: Vec<Printed>,
    /// What the largest budget buys.
    hmax: u64,
    depth: u64,
}

impl Rivals {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let (example, model) = (Example::new(1, &OBJECTIVES, Algorithm::default())?, Model::load("sharp")?);
        let (bounds, left, right) = (example.bounds(&model)?, example.optimum(0), example.optimum(1));
        let centres = |depth| cells(depth).map(|[_, x, _]| example.values(&x, digits)).collect::<Result<Vec<_>>>();
        let centres: Vec<_> = (0..=DEEPEST).map(centres).collect::<Result<_>>()?;
        let target = |piece| {
            let x = &left + (&right - &left) * Real::ratio(piece, PIECES);
            let depths = (0..).zip(&centres).map(|(depth, centres)| DepthRivals::new(place(&x, depth)?, centres));
            Ok(Target { depths: depths.collect::<Result<_>>()?, x: digits.nearest(&x), f: example.values(&x, digits)? })
        };
        let targets: Vec<_> = (0..=PIECES).map(target).collect::<Result<_>>()?;
        let level = |(depth, centres): (usize, Vec<PrintedPair>)| {
            let rank = |cell| Ok(DepthRivals::new(cell, &centres)?.rivals.len() - 1);
            Ok(DepthCentres {
                ranks: (0..centres.len()).map(rank).collect::<Result<_>>()?,
                most: targets.iter().map(|target| target.depths[depth].rivals.len()).max().unwrap_or(1),
                omega: digits.upper(epsilon_bound(&bounds.at_depth(depth)?)?),
                centres,
            })
        };
        let decades = (1..DECADES).flat_map(|decade| [1, 2, 5].map(|multiple| multiple * 10u64.pow(decade)));
        let budgets: Vec<_> = decades.chain([10u64.pow(DECADES)]).collect();
        let floors = Floor::of(&example.family);
        let floor = |&budget: &u64| Some(digits.lower(&floors.as_ref()?.at(&budget.into())?));
        let powers = |n| -> Result<_> {
            POWERS.into_par_iter().map(|p| PowerPromises::new(n, p, &model, &budgets, digits)).collect()
        };
        Ok(Self {
            front: [example.values(&left, digits)?, example.values(&right, digits)?],
            depths: centres.into_iter().enumerate().map(level).collect::<Result<_>>()?,
            floor: budgets.iter().map(floor).collect::<Option<_>>().ok_or_else(|| Error::new("there is no floor"))?,
            powers: powers(1)?,
            powers_in_the_square: powers(2)?,
            targets,
            budgets,
        })
    }
}

impl DepthRivals {
    fn new(cell: usize, centres: &[PrintedPair]) -> Result<Self> {
        let (corner, mut rivals) = (centres[cell].clone(), Vec::new());
        for (place, [f1, f2]) in centres.iter().enumerate() {
            if f1.value.order(&corner[0].value)?.is_le() && f2.value.order(&corner[1].value)?.is_le() {
                rivals.push(place);
            }
        }
        Ok(Self { cell, corner, rivals })
    }
}

impl PowerPromises {
    fn new(n: usize, p: &'static str, model: &Model, budgets: &[u64], digits: Digits) -> Result<Self> {
        let algorithm = Algorithm::default().with_hmax(&format!("t^({p})"))?;
        let bounds = Example::new(n, &OBJECTIVES, algorithm)?.bounds(model)?;
        let mut promises = Self { p, epsilon: Vec::new(), hmax: 0, depth: 0 };
        for &budget in budgets {
            let promise = bounds.at(bounds.iterations_bought(budget)?)?;
            promises.epsilon.push(digits.upper(epsilon_bound(&promise.limits)?));
            (promises.hmax, promises.depth) = (whole(&promise.hmax)?, whole(&promise.limits.depth)?);
        }
        Ok(promises)
    }
}
