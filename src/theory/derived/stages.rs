//! The chains that the rule `sharp` follows on formulas, in stages (docs/enclosures.md).
//!
//! A *chain* is the nested cells around one point, one at each depth. A stage follows its own chains from the root, as
//! deep as it can. Where they end, at some depth e, the next stage takes over, and its chains may have been left
//! behind. Each sweep that visits e either passes over such a chain or takes it past e. So at e the walk waits
//! R_0 + … + R_e visits, with the ranks of the next stage.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

use super::{Derivation, Derived};
use crate::Result;
use crate::measure::enclosed::{Followed, Reached};
use crate::number::{Fault, Real};

/// Once a wait is longer than this, each further depth adds all of its cells to it, and none are counted.
const LONG_WAIT: u64 = 1 << 32;

#[derive(Clone, Copy)]
pub(crate) enum Stage {
    /// The cells of the least rank, for as long as ε falls.
    Greedy,
    /// The cells whose ranks are no higher than those of some points that spread over the Pareto set.
    Anchored,
    /// The chains of all Pareto optimal points. The rivals of the rule `front` bound their ranks, at any depth.
    Front,
}

/// The cells of the first two stages, as far as they have been asked for.
#[derive(Default)]
pub(super) struct Stages([OnceLock<Mutex<Followed>>; 2]);

impl Stage {
    /// The stage that takes over once this one's cells have `ended`. If the greedy stage ran out of work, the anchored
    /// one is skipped, since it needs more.
    fn next(self, ended: &Followed) -> Self {
        if matches!(self, Self::Greedy) && !ended.is_out_of_work() { Self::Anchored } else { Self::Front }
    }
}

impl Derivation {
    /// The cells of a stage, worked out down to `depth` unless they end above it. The last stage lists none.
    pub(super) fn followed(&self, stage: Stage, depth: u32) -> Result<Option<MutexGuard<'_, Followed>>> {
        let (enclosed, Some(known)) = (self.enclosed()?, self.followed.0.get(stage as usize)) else { return Ok(None) };
        let start = if matches!(stage, Stage::Greedy) { Followed::greedy } else { Followed::anchored };
        let mut followed =
            known.get_or_init(|| start(&self.problem).into()).lock().unwrap_or_else(PoisonError::into_inner);
        while !followed.has_ended() && followed.reached.len() <= depth as usize {
            let (grid, within) = self.grid(followed.reached.len() as u32, u32::MAX);
            let grid = within.is_one().then(|| grid.iter().map(|side| side.cells).collect());
            followed.deepen(&self.problem, enclosed, grid);
        }
        Ok(Some(followed))
    }

    /// [`Derived::visits_needed`].
    pub(super) fn visits_from(&self, stage: Stage, depth: u32) -> Result<BigInt> {
        let (end, next) = match self.followed(stage, depth)? {
            None => return self.rival_count(depth),
            Some(followed) => match followed.ranks.get(depth as usize) {
                Some(rank) => return Ok((rank + 1).into()),
                None => (followed.ranks.len() as u32, stage.next(&followed)),
            },
        };
        let mut visits = BigInt::one();
        for above in if depth == end { 0 } else { depth }..=depth {
            let all = || BigInt::from(self.partition.children).pow(above);
            let is_long = visits > LONG_WAIT.into() && matches!(next, Stage::Front);
            visits += if is_long { all() } else { self.visits_from(next, above)? } - 1u32;
        }
        Ok(visits)
    }

    /// [`Derived::reached`].
    pub(super) fn reached_from(&self, stage: Stage, depth: &BigInt) -> Result<(Real, Vec<Real>)> {
        let small = depth.to_u32().unwrap_or(u32::MAX);
        let Some(followed) = self.followed(stage, small)? else {
            let omega = (0..self.objectives.len()).map(|j| self.omega(j, depth)).collect::<Result<Vec<_>>>()?;
            return Ok((Real::largest(&omega).ok_or(Fault::Undecided)?, omega));
        };
        let (last, next) = (followed.reached.len() - 1, stage.next(&followed));
        let Reached { epsilon, loss } = followed.reached[last.min(small as usize)].clone();
        drop(followed);
        // Until the next stage takes over, only the root is known to hold every Pareto optimal point.
        let (other_epsilon, other_loss) = if small as usize > last {
            self.reached_from(next, depth)
        } else {
            self.reached_from(Stage::Front, &0.into())
        }?;
        let least = |(own, other): (f64, Real)| Real::from_f64(own).map_or(other.clone(), |own| own.min(&other));
        Ok((least((epsilon, other_epsilon)), loss.into_iter().zip(other_loss).map(least).collect()))
    }
}
