//! Step 7: the run and the bound of the walk under hmax = t^p, for each p.

use rayon::prelude::*;
use serde::Serialize;

use super::example::{Example, after, whole};
use super::printed::{Digits, Printed, PrintedSteps};
use crate::Result;
use crate::search::Algorithm;
use crate::theory::Model;

/// Both optima are in one corner of the cube. Many centres are equally far from it, so the optimal cell has to wait.
const OBJECTIVES: [(&str, &str); 2] = [("0", "1"), ("0", "1")];
const DIMENSION: usize = 4;
const ITERATIONS: u64 = 1000;

#[derive(Serialize)]
pub(crate) struct TradeOff {
    iterations: u64,
    choices: Vec<PowerChoice>,
}

#[derive(Serialize)]
struct PowerChoice {
    p: String,
    loss: PrintedSteps,
    bound: PrintedSteps,
    /// This field and the later ones are taken at the last iteration.
    hmax: u64,
    sweeps: usize,
    depth: u64,
    final_loss: Printed,
    final_bound: Printed,
}

impl TradeOff {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let choices =
            (2..=18).into_par_iter().map(|twentieths| PowerChoice::new(format!("0.{}", 5 * twentieths), digits));
        Ok(Self { iterations: ITERATIONS, choices: choices.collect::<Result<_>>()? })
    }
}

impl PowerChoice {
    fn new(p: String, digits: Digits) -> Result<Self> {
        let algorithm = Algorithm::default().with_hmax(&format!("t^{p}"))?.with_iterations(ITERATIONS)?;
        let example = Example::new(DIMENSION, &OBJECTIVES, algorithm)?;
        let measured = example.measure()?;
        let limits = example.judge(&Model::load("sharp")?, &measured)?.limits;
        let (trace, last) = (&measured.trace.iterations, after(&limits, ITERATIONS)?);
        Ok(Self {
            p,
            loss: digits.measure(&measured.loss[0]),
            bound: digits.bound(&limits, |limits| limits.loss.first()),
            hmax: trace.last().map_or(0, |iteration| iteration.hmax),
            sweeps: trace.iter().filter(|iteration| iteration.place == 1).count(),
            depth: whole(&last.depth)?,
            final_loss: digits.nearest(after(&measured.loss[0], ITERATIONS)?),
            final_bound: digits.upper(&last.loss[0]),
        })
    }
}
