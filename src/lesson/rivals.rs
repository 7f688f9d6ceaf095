//! Step 7: the rivals of a Pareto optimal point, and what the rule `front` promises for a budget under each hmax = t^p.

use rayon::prelude::*;
use serde::Serialize;

use super::example::{Example, count, epsilon_bound, whole};
use super::printed::{Digits, Printed, PrintedPair};
use crate::number::Real;
use crate::search::Algorithm;
use crate::theory::{Floor, Model};
use crate::{Error, Result};

/// With α = 1 the values are the distances, so the test for a rival that is drawn is the one that the rule counts by.
const OBJECTIVES: [(&str, &str); 2] = [("0.21", "1"), ("0.81", "1")];
/// The Pareto set is cut into this many pieces, whose ends can be chosen.
const PIECES: u32 = 12;
const DEEPEST: u32 = 3;
const POWERS: [&str; 6] = ["1/4", "1/3", "2/5", "1/2", "3/5", "3/4"];
/// The largest budget is 10 to this power.
const DECADES: u32 = 8;

#[derive(Serialize)]
pub(crate) struct Rivals {
    /// The two ends of the front, which is straight.
    front: [PrintedPair; 2],
    depths: Vec<DepthCentres>,
    targets: Vec<Target>,
    budgets: Vec<u64>,
    /// For each budget.
    floor: Vec<Printed>,
    powers: Vec<PowerPromises>,
}

#[derive(Serialize)]
struct DepthCentres {
    /// The values at the centre of each cell, from the left.
    centres: Vec<PrintedPair>,
    /// N_l.
    most: u64,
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
    /// f(x) + ω(l).
    corner: PrintedPair,
    /// The places of the centres that weakly dominate the corner.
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
        let (example, model) = (Example::new(1, &OBJECTIVES, Algorithm::default())?, Model::load("front")?);
        let (bounds, left, right) = (example.bounds(&model)?, example.optimum(0), example.optimum(1));
        let centres = |depth| {
            let centres = example.cells(depth).map(|[_, x, _]| example.values(&x, digits));
            Ok(DepthCentres { centres: centres.collect::<Result<_>>()?, most: count(&bounds, depth)? })
        };
        let depths: Vec<_> = (0..=DEEPEST).map(centres).collect::<Result<_>>()?;
        let target = |piece| {
            let x = &left + (&right - &left) * Real::ratio(piece, PIECES);
            let f = example.values(&x, digits)?;
            let rivals = |(depth, level): (u32, &DepthCentres)| {
                let omega = bounds.omega_at(&depth.into())?;
                DepthRivals::new(digits.pair(&(&f[0].value + &omega[0]), &(&f[1].value + &omega[1])), &level.centres)
            };
            Ok(Target { depths: (0..).zip(&depths).map(rivals).collect::<Result<_>>()?, x: digits.nearest(&x), f })
        };
        let decades = (1..DECADES).flat_map(|decade| [1, 2, 5].map(|multiple| multiple * 10u64.pow(decade)));
        let budgets: Vec<_> = decades.chain([10u64.pow(DECADES)]).collect();
        let floors = Floor::of(&example.family);
        let floor = |&budget: &u64| Some(digits.lower(&floors.as_ref()?.at(&budget.into())?));
        let powers = POWERS.into_par_iter().map(|p| PowerPromises::new(p, &model, &budgets, digits));
        Ok(Self {
            front: [example.values(&left, digits)?, example.values(&right, digits)?],
            targets: (0..=PIECES).map(target).collect::<Result<_>>()?,
            floor: budgets.iter().map(floor).collect::<Option<_>>().ok_or_else(|| Error::new("there is no floor"))?,
            powers: powers.collect::<Result<_>>()?,
            depths,
            budgets,
        })
    }
}

impl DepthRivals {
    fn new(corner: PrintedPair, centres: &[PrintedPair]) -> Result<Self> {
        let mut rivals = Vec::new();
        for (place, [f1, f2]) in centres.iter().enumerate() {
            if f1.value.order(&corner[0].value)?.is_le() && f2.value.order(&corner[1].value)?.is_le() {
                rivals.push(place);
            }
        }
        Ok(Self { corner, rivals })
    }
}

impl PowerPromises {
    fn new(p: &'static str, model: &Model, budgets: &[u64], digits: Digits) -> Result<Self> {
        let algorithm = Algorithm::default().with_hmax(&format!("t^({p})"))?;
        let bounds = Example::new(1, &OBJECTIVES, algorithm)?.bounds(model)?;
        let mut promises = Self { p, epsilon: Vec::new(), hmax: 0, depth: 0 };
        for &budget in budgets {
            let promise = bounds.at(bounds.iterations_bought(budget)?)?;
            promises.epsilon.push(digits.upper(epsilon_bound(&promise.limits)?));
            (promises.hmax, promises.depth) = (whole(&promise.hmax)?, whole(&promise.limits.depth)?);
        }
        Ok(promises)
    }
}
