//! Step 4: the proof of the loss bound on a real run, sweep by sweep, for the first objective.

use serde::Serialize;

use super::example::{Example, after, count, delta};
use super::printed::{Digits, Printed, SweepPosition};
use crate::job::driver::State;
use crate::number::Real;
use crate::search::Algorithm;
use crate::theory::Model;
use crate::{Error, Result};

/// Opposite corners of the square. By symmetry, both objectives have N_l near-optimal cells.
const OBJECTIVES: [(&str, &str); 2] = [("0", "1"), ("1", "1")];
/// The depth h of the optimal cell that is to be expanded.
const TARGET: u32 = 5;
/// Enough for the bound to promise that depth.
const ITERATIONS: u64 = 250;

#[derive(Serialize)]
pub(crate) struct Counting {
    target: u32,
    /// N_0 to N_h.
    counts: Vec<u64>,
    total: u64,
    tau: u64,
    /// The iteration that expands the optimal cell at the target depth.
    reached: u64,
    promise: TargetPromise,
    /// The near-optimal nodes down to the target depth, in the order of their expansion.
    used: Vec<UsedNode>,
    sweeps: Vec<ChargedSweep>,
    iterations: Vec<SweepPosition>,
}

/// The first iteration at which the bound vouches for the target depth.
#[derive(Serialize)]
struct TargetPromise {
    t: u64,
    longest_sweep: u32,
    bound: Printed,
    loss: Printed,
}

#[derive(Serialize)]
struct UsedNode {
    t: u64,
    sweep: usize,
    depth: u32,
    value: Printed,
    delta: Printed,
    optimal: bool,
}

#[derive(Serialize)]
struct ChargedSweep {
    first: u64,
    last: u64,
    /// The depth of the leaf that holds the optimum when the sweep begins, and its f_1.
    leaf_depth: u32,
    leaf_value: Printed,
    /// The member of `used` that the proof charges to this sweep: that leaf, or a node that is no worse in
    /// f_1. There is none if the sweep ends above the leaf.
    charged: Option<usize>,
    /// The near-optimal nodes that are not yet expanded when it ends.
    left: u64,
}

/// Follows a run until the sweep that expands the optimal cell at the target depth has ended.
struct Ledger {
    digits: Digits,
    delta: Vec<Real>,
    total: u64,
    /// The point and the depth of the leaf that holds the optimum.
    leaf: (u32, u32),
    used: Vec<UsedNode>,
    sweeps: Vec<ChargedSweep>,
}

impl Ledger {
    fn observe(&mut self, state: &State) -> Result<()> {
        let (Some(now), Some((_, offsets))) = (state.trace().iterations.last(), state.distances()) else {
            return Ok(());
        };
        let (t, value) = (state.t(), |point| state.value(point, 0));
        let goes_on = now.place > 1 && self.sweeps.last().is_some_and(|sweep| sweep.last + 1 == t);
        if !goes_on {
            if self.leaf.1 > TARGET {
                return Ok(());
            }
            let leaf_value = self.digits.nearest(&value(self.leaf.0)?);
            self.sweeps.push(ChargedSweep {
                first: t,
                last: t,
                leaf_depth: self.leaf.1,
                leaf_value,
                charged: None,
                left: 0,
            });
        }
        let number = self.sweeps.len();
        let sweep = &mut self.sweeps[number - 1];
        for &point in state.expanded() {
            let (value, optimal) = (value(point)?, self.leaf == (point, now.depth));
            let Some(delta) = self.delta.get(now.depth as usize) else { break };
            if value.order(delta)?.is_gt() {
                continue;
            }
            let is_no_worse = now.depth <= sweep.leaf_depth && value.order(&sweep.leaf_value.value)?.is_le();
            if is_no_worse && (optimal || sweep.charged.is_none()) {
                sweep.charged = Some(self.used.len());
            }
            let (value, delta) = (self.digits.nearest(&value), self.digits.upper(delta));
            self.used.push(UsedNode { t, sweep: number, depth: now.depth, value, delta, optimal });
            if optimal {
                let child = state.new_points().find(|&child| offsets.holds_optimum(child, now.depth + 1, 0));
                self.leaf = (child.unwrap_or(point), now.depth + 1);
            }
        }
        (sweep.last, sweep.left) = (t, self.total - self.used.len() as u64);
        Ok(())
    }
}

impl Counting {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let example = Example::new(2, &OBJECTIVES, Algorithm::default().with_iterations(ITERATIONS)?)?;
        let (model, measured) = (Model::load("proved")?, example.measure()?);
        let (bounds, limits) = (example.bounds(&model)?, example.judge(&model, &measured)?.limits);
        let counts = (0..=TARGET).map(|depth| count(&bounds, depth)).collect::<Result<Vec<_>>>()?;
        let (total, delta) = (counts.iter().sum(), (0..=TARGET).map(|h| delta(&bounds, h)).collect::<Result<_>>()?);
        let mut ledger = Ledger { digits, delta, total, leaf: (0, 0), used: Vec::new(), sweeps: Vec::new() };
        example.replay(|state| ledger.observe(state))?;
        let Ledger { used, sweeps, .. } = ledger;

        let too_short = || Error::new(format!("the lesson's run ends before depth {TARGET} is promised"));
        let trace = &measured.trace.iterations;
        let (t, limits) =
            limits.changes().iter().find(|(_, limits)| limits.depth > TARGET.into()).ok_or_else(too_short)?;
        Ok(Self {
            target: TARGET,
            counts,
            total,
            tau: trace.iter().take_while(|iteration| iteration.hmax < TARGET.into()).count() as u64 + 1,
            reached: used.iter().find(|node| node.optimal && node.depth == TARGET).ok_or_else(too_short)?.t,
            promise: TargetPromise {
                t: *t,
                longest_sweep: trace[*t as usize - 1].longest_sweep,
                bound: digits.upper(&limits.loss[0]),
                loss: digits.nearest(after(&measured.loss[0], *t)?),
            },
            iterations: SweepPosition::all(&trace[..sweeps.last().map_or(0, |sweep| sweep.last as usize)]),
            used,
            sweeps,
        })
    }
}
