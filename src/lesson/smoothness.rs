//! Step 2: whether δ(h) = ρ(h)^β covers what f does within a cell, and what becomes of the bound if not.

use serde::Serialize;

use super::example::{Example, cells, delta, model_with};
use super::printed::{Digits, Printed, PrintedPair, PrintedSteps, PrintedVerdict};
use crate::Result;
use crate::number::Real;
use crate::search::Algorithm;
use crate::theory::Rule;

const OPTIMUM: &str = "0.21";
const ALPHA: &str = "0.5";
const BETAS: [&str; 6] = ["0.25", "0.4", "0.5", "0.75", "1", "1.5"];
const DEEPEST: u32 = 3;
const ITERATIONS: u64 = 100;

#[derive(Serialize)]
pub(crate) struct Smoothness {
    optimum: &'static str,
    alpha: &'static str,
    iterations: u64,
    graph: Vec<PrintedPair>,
    loss: PrintedSteps,
    choices: Vec<SmoothnessChoice>,
}

#[derive(Serialize)]
struct SmoothnessChoice {
    beta: &'static str,
    depths: Vec<DepthBoxes>,
    bound: PrintedSteps,
    #[serde(flatten)]
    finding: PrintedVerdict,
}

#[derive(Serialize)]
struct DepthBoxes {
    delta: Printed,
    /// The most that f differs from its value at the centre, in any cell.
    variation: Printed,
    escapes: usize,
    cells: Vec<CellBox>,
}

/// The box that δ claims for the graph over one cell.
#[derive(Serialize)]
struct CellBox {
    x: PrintedPair,
    y: PrintedPair,
    centre: PrintedPair,
    covered: bool,
}

impl Smoothness {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let example = Example::new(1, &[(OPTIMUM, ALPHA)], Algorithm::default().with_iterations(ITERATIONS)?)?;
        let measured = example.measure()?;
        let choice = |beta| {
            let model = model_with(Rule::Sharp, beta)?;
            let (bounds, judged) = (example.bounds(&model)?, example.judge(&model, &measured)?);
            let depths = (0..=DEEPEST).map(|depth| DepthBoxes::new(&example, depth, &delta(&bounds, depth)?, digits));
            Ok(SmoothnessChoice {
                beta,
                depths: depths.collect::<Result<_>>()?,
                bound: digits.bound(&judged.limits, |limits| limits.loss.first()),
                finding: (&judged.loss).into(),
            })
        };
        Ok(Self {
            optimum: OPTIMUM,
            alpha: ALPHA,
            iterations: ITERATIONS,
            graph: example.graph(digits)?,
            loss: digits.measure(&measured.loss[0]),
            choices: BETAS.into_iter().map(choice).collect::<Result<_>>()?,
        })
    }
}

impl DepthBoxes {
    fn new(example: &Example, depth: u32, delta: &Real, digits: Digits) -> Result<Self> {
        let (mut boxes, mut most) = (Vec::new(), Real::from(0));
        for [left, centre, right] in cells(depth) {
            // f falls and then rises, so its extremes are at the ends and at the point nearest the optimum.
            let (value, nearest) = (example.value(0, &centre)?, example.optimum(0).max(&left).min(&right));
            let mut variation = Real::from(0);
            for x in [&left, &nearest, &right] {
                variation = variation.max(&(example.value(0, x)? - &value).abs());
            }
            most = most.max(&variation);
            boxes.push(CellBox {
                x: digits.pair(&left, &right),
                y: digits.pair(&(&value - delta), &(&value + delta)),
                centre: digits.pair(&centre, &value),
                covered: variation.order(delta)?.is_le(),
            });
        }
        let escapes = boxes.iter().filter(|cell| !cell.covered).count();
        Ok(Self { delta: digits.upper(delta), variation: digits.nearest(&most), escapes, cells: boxes })
    }
}
