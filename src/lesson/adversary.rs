//! Step 6: f(x) = x with some of its centres lowered, so that they beat the optimal cell. Every choice is a real run.

use rayon::prelude::*;
use serde::Serialize;

use super::line::{Line, PrintedWalk, Run};
use super::printed::{Digits, PrintedPair, SweepPosition};
use crate::Result;
use crate::number::Real;

/// The depth and the place of each cell whose centre can be lowered. With all of them lowered, each is evaluated
/// and expanded while the optimal leaf is at its depth. None is a middle child, whose centre is its parent's.
const OFFERED: [(u32, u32); 6] = [(1, 2), (2, 2), (2, 5), (3, 2), (3, 5), (3, 21)];
/// A dip is so steep that it changes f at no other centre that a run evaluates.
const SLOPE: u32 = 10_000;
/// Enough iterations for the walk to pass the deepest dip.
const ITERATIONS: u64 = 29;

#[derive(Serialize)]
pub(crate) struct Adversary {
    dips: Vec<Dip>,
    iterations: Vec<SweepPosition>,
    /// The walk with the ranks that all six dips give. No game has larger ranks, so its promise holds in each.
    walk: PrintedWalk,
    /// Game number g has dip i just if bit i of g is set.
    games: Vec<Game>,
}

#[derive(Serialize)]
struct Dip {
    depth: u32,
    place: u32,
    /// The centre as a fraction.
    name: String,
    /// The centre, and its lowered value.
    bottom: PrintedPair,
}

#[derive(Serialize)]
struct Game {
    formula: String,
    #[serde(flatten)]
    run: Run,
}

/// δ(h) = ρ(h), which is also f at the centre of the optimal cell.
fn radius(depth: u32) -> Real {
    Real::ratio(1, 2 * 3u32.pow(depth))
}

impl Adversary {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let dips = OFFERED.map(|(depth, place)| {
            let (x, value) = (radius(depth) * Real::from(2 * place + 1), radius(depth) * Real::ratio(99, 100));
            Dip { depth, place, name: x.brief(12), bottom: digits.pair(&x, &value) }
        });
        let game = |number: u32| {
            let lowered = dips.iter().enumerate().filter(|(bit, _)| number >> bit & 1 == 1);
            let formula = lowered.fold("x1".to_owned(), |rest, (_, Dip { name, bottom: [_, low], .. })| {
                format!("min({rest}, {} + {SLOPE} * abs(x1 - {name}))", low.value.brief(12))
            });
            Ok(Game { run: Line::new(&formula, "0", ITERATIONS)?.run(digits)?, formula })
        };
        let games: Vec<_> = (0..1 << dips.len()).into_par_iter().map(game).collect::<Result<_>>()?;
        let rank = |depth| dips.iter().filter(|dip| dip.depth == depth).count() as u64;
        let (trace, ranks) = (&games[0].run.trace, (0..=dips[dips.len() - 1].depth).map(rank).collect());
        Ok(Self {
            iterations: SweepPosition::all(&trace.iterations),
            walk: PrintedWalk::new(trace, ranks, |depth| Ok(digits.upper(&radius(depth))))?,
            dips: dips.into(),
            games,
        })
    }
}
