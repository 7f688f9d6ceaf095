//! Step 11: the paper's argument, sweep by sweep, on the function of steps 3 and 4.

use serde::Serialize;

use super::example::{delta, within};
use super::line::place;
use super::printed::{Digits, Printed, SweepPosition};
use super::waiting::{false_valley, fitting};
use crate::theory::Rule;
use crate::{Error, Result};

/// The depth h of the optimal cell that is to be expanded.
const TARGET: u32 = 3;
/// Enough iterations for the repaired count to promise that depth.
const ITERATIONS: u64 = 130;

#[derive(Serialize)]
pub(crate) struct Counting {
    target: u32,
    /// The places of the near-optimal cells at each depth down to the target, and their numbers N_0 to N_h.
    cells: Vec<Vec<usize>>,
    counts: Vec<usize>,
    total: usize,
    tau: u64,
    /// The iteration that expands the optimal cell at the target depth.
    reached: u64,
    /// The first iteration at which Theorem 1, with these counts, says that it has.
    claimed: u64,
    promise: TargetPromise,
    /// The near-optimal nodes down to the target depth, in the order of their expansion.
    used: Vec<UsedNode>,
    sweeps: Vec<ChargedSweep>,
    iterations: Vec<SweepPosition>,
}

/// The first iteration at which the repaired count, which is the rule `proved`, vouches for the target depth.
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
    place: usize,
    value: Printed,
    delta: Printed,
    optimal: bool,
}

#[derive(Serialize)]
struct ChargedSweep {
    first: u64,
    last: u64,
    /// The depth of the optimal leaf when the sweep begins, and its value.
    leaf_depth: u32,
    leaf_value: Printed,
    /// The member of `used` that the sweep expands at that depth: the leaf, or a cell that beats it.
    charged: Option<usize>,
    /// The near-optimal nodes that are not yet expanded when it ends.
    left: usize,
}

impl Counting {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let line = false_valley(ITERATIONS)?;
        let (run, proved) = (line.run(digits)?, line.bounds(&fitting(Rule::Proved)?)?);
        let (mut levels, mut cells) = (Vec::new(), Vec::new());
        for depth in 0..=TARGET {
            let (centres, delta) = (line.centres(depth, digits)?, delta(&proved, depth)?);
            cells.push(within(&centres, &delta)?);
            levels.push((centres, digits.upper(&delta)));
        }
        let counts: Vec<_> = cells.iter().map(Vec::len).collect();
        let (total, trace) = (counts.iter().sum(), &run.trace.iterations);

        let (mut used, mut sweeps) = (Vec::new(), Vec::<ChargedSweep>::new());
        for (index, now) in trace.iter().enumerate() {
            let (t, depth, leaf_depth) = (index as u64 + 1, now.depth, run.leaf[index]);
            if now.place == 1 {
                let Some((centres, _)) = levels.get(leaf_depth as usize) else { break };
                let leaf_value = centres[place(&line.optimum, leaf_depth)?][1].clone();
                sweeps.push(ChargedSweep { first: t, last: t, leaf_depth, leaf_value, charged: None, left: 0 });
            }
            let number = sweeps.len();
            let sweep = &mut sweeps[number - 1];
            let is_near = |place: &usize| cells.get(depth as usize).is_some_and(|near| near.contains(place));
            if let Some(place) = run.expanded[index].filter(is_near) {
                if depth == sweep.leaf_depth {
                    sweep.charged = Some(used.len());
                }
                let ((centres, delta), optimal) = (&levels[depth as usize], run.leaf[index + 1] > leaf_depth);
                let (value, delta) = (centres[place][1].clone(), delta.clone());
                used.push(UsedNode { t, sweep: number, depth, place, value, delta, optimal });
            }
            (sweep.last, sweep.left) = (t, total - used.len());
        }

        let too_short = || Error::new(format!("the lesson's run ends before depth {TARGET} is promised"));
        let promised_by = |rule| {
            let depths = line.bounds(&fitting(rule)?)?.depths(&run.trace)?.map_err(Error::new)?;
            depths.changes().iter().find(|(_, depth)| *depth > TARGET.into()).map(|(t, _)| *t).ok_or_else(too_short)
        };
        let t = promised_by(Rule::Proved)?;
        Ok(Self {
            target: TARGET,
            tau: trace.iter().take_while(|iteration| iteration.hmax < TARGET.into()).count() as u64 + 1,
            reached: run.leaf.iter().position(|&depth| depth > TARGET).ok_or_else(too_short)? as u64,
            claimed: promised_by(Rule::Stated)?,
            promise: TargetPromise {
                t,
                longest_sweep: trace[t as usize - 1].longest_sweep,
                bound: digits.upper(&delta(&proved, TARGET + 1)?),
                loss: run.loss.iter().rfind(|(since, _)| *since <= t).ok_or_else(too_short)?.1.clone(),
            },
            iterations: SweepPosition::all(&trace[..sweeps.last().map_or(0, |sweep| sweep.last as usize)]),
            cells,
            counts,
            total,
            used,
            sweeps,
        })
    }
}
