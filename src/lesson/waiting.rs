//! Steps 3 and 4: a function with a false valley, the cells that beat its optimal ones, and the walk that their number gives.

use serde::Serialize;

use super::example::{delta, graph, model_with, within};
use super::line::{Line, PrintedWalk, Run, place};
use super::printed::{Digits, PrintedPair, SweepPosition};
use crate::Result;
use crate::theory::{Model, Rule};

const FORMULA: &str = "min(sqrt(abs(x1 - 0.67)), 0.1 + abs(x1 - 0.25))";
const OPTIMUM: &str = "0.67";
/// The end of the last sweep before hmax allows a depth that is too fine to draw.
const ITERATIONS: u64 = 23;
const DEEPEST: u32 = 4;

#[derive(Serialize)]
pub(crate) struct Waiting {
    formula: &'static str,
    optimum: &'static str,
    graph: Vec<PrintedPair>,
    depths: Vec<RankedCells>,
    iterations: Vec<SweepPosition>,
    run: Run,
    walk: PrintedWalk,
}

#[derive(Serialize)]
struct RankedCells {
    /// The point (x, f) at the centre of each cell, from the left.
    centres: Vec<PrintedPair>,
    /// The places of the optimal cell, and of the cells that beat it.
    optimal: usize,
    better: Vec<usize>,
}

/// The function, to be run for so many iterations.
pub(super) fn false_valley(iterations: u64) -> Result<Line> {
    Line::new(FORMULA, OPTIMUM, iterations)
}

/// The `rule` with a δ that fits the function.
pub(super) fn fitting(rule: Rule) -> Result<Model> {
    model_with(rule, "1/2")
}

impl Waiting {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let line = false_valley(ITERATIONS)?;
        let ranked = |depth| {
            let (centres, optimal) = (line.centres(depth, digits)?, place(&line.optimum, depth)?);
            let mut better = within(&centres, &centres[optimal][1].value)?;
            better.retain(|&place| place != optimal);
            Ok(RankedCells { centres, optimal, better })
        };
        let depths: Vec<_> = (0..=DEEPEST).map(ranked).collect::<Result<_>>()?;
        let (run, bounds) = (line.run(digits)?, line.bounds(&fitting(Rule::Proved)?)?);
        let ranks = depths.iter().map(|cells| cells.better.len() as u64).collect();
        Ok(Self {
            formula: FORMULA,
            optimum: OPTIMUM,
            graph: graph(&line.optimum, 120, |x| line.value(x), digits)?,
            iterations: SweepPosition::all(&run.trace.iterations),
            walk: PrintedWalk::new(&run.trace, ranks, |depth| Ok(digits.upper(&delta(&bounds, depth)?)))?,
            depths,
            run,
        })
    }
}
