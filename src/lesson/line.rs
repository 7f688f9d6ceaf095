//! One objective on [0, 1], simple enough to draw with its cells: its real run, and the walk beside that.
//!
//! A cell is named by its depth and its place, which counts from the left.

use std::path::Path;

use serde::Serialize;

use super::example::{cells, whole};
use super::printed::{Digits, Printed, PrintedPair, PrintedSteps};
use crate::input::Study;
use crate::job::Options;
use crate::job::driver::drive;
use crate::number::Real;
use crate::problem::Problem;
use crate::search::Trace;
use crate::theory::{Bounds, Model, Walk};
use crate::{Error, Result};

/// A formula of `x1` whose minimum is 0, under the paper's K = 3 and hmax = √t.
pub(super) struct Line {
    study: Study,
    pub optimum: Real,
}

/// What a run did about the optimal leaf.
#[derive(Serialize)]
pub(super) struct Run {
    #[serde(skip)]
    pub trace: Trace,
    /// The place of the cell that each iteration expanded, if it found a leaf.
    pub expanded: Vec<Option<usize>>,
    /// The depth of the optimal leaf after t iterations, from t = 0.
    pub leaf: Vec<u32>,
    pub loss: PrintedSteps,
}

/// The walk along a run's iterations.
#[derive(Serialize)]
pub(super) struct PrintedWalk {
    /// R_l.
    ranks: Vec<u64>,
    /// ĥ after t iterations, from t = 0.
    depth: Vec<u64>,
    /// δ(ĥ).
    bound: PrintedSteps,
}

impl Line {
    pub fn new(formula: &str, optimum: &str, iterations: u64) -> Result<Self> {
        let text = format!(
            "bounds = ['proved']\n[algorithm]\niterations = {iterations}\n\
             [[instance]]\nname = 'line'\nn = 1\ndomain = [0, 1]\nobjectives = ['{formula}']"
        );
        Ok(Self { study: Study::parse("lesson", &text, Path::new(""))?, optimum: optimum.parse()? })
    }

    pub fn value(&self, x: &Real) -> Result<Real> {
        let Problem::Formulas(formulas) = &self.study.instances[0].problem else {
            return Err(Error::new("the lesson's function has no formula"));
        };
        let mut values = Vec::new();
        formulas.evaluate_exactly(std::slice::from_ref(x), &mut values)?;
        Ok(values.swap_remove(0))
    }

    /// The point (x, f) at the centre of each cell of this depth.
    pub fn centres(&self, depth: u32, digits: Digits) -> Result<Vec<PrintedPair>> {
        cells(depth).map(|[_, x, _]| Ok(digits.pair(&x, &self.value(&x)?))).collect()
    }

    /// The model on this function, with the counts that mosoo finds for it.
    pub fn bounds(&self, model: &Model) -> Result<Bounds> {
        Bounds::new(model, &self.study.instances[0].setting(&self.study.algorithm)?)
    }

    pub fn run(&self, digits: Digits) -> Result<Run> {
        let (mut expanded, mut leaf, mut loss) = (Vec::new(), vec![0], Vec::new());
        let options = Options::default();
        let meter = options.meter(1);
        let end = drive(&self.study.instances[0].problem, &self.study.algorithm, &meter, |state| {
            let best = state.front()[0];
            if state.new_points().contains(&best) {
                loss.push((state.t(), digits.nearest(&state.value(best, 0)?)));
            }
            if let Some(now) = state.trace().iterations.last() {
                let cell = state.expanded().first().map(|&point| place(&state.coordinates(point)[0], now.depth));
                let cell = cell.transpose()?;
                let is_optimal = cell == Some(place(&self.optimum, now.depth)?);
                leaf.push(leaf[expanded.len()] + u32::from(is_optimal));
                expanded.push(cell);
            }
            Ok(None)
        })?;
        Ok(Run { trace: end.into_trace(), expanded, leaf, loss })
    }
}

impl PrintedWalk {
    /// Past the last of the `ranks`, no cell beats the optimal one.
    pub fn new(trace: &Trace, ranks: Vec<u64>, delta: impl Fn(u32) -> Result<Printed>) -> Result<Self> {
        let walk = Walk::along(trace, |depth| Ok(ranks.get(depth as usize).copied().unwrap_or(0)))?;
        let depth = (0..=trace.complete()).map(|t| walk.at(t).copied().unwrap_or(0)).collect();
        let changes = std::iter::once(&(0, 0)).chain(walk.changes());
        let bound = changes.map(|&(t, depth)| Ok((t, delta(depth as u32)?))).collect::<Result<_>>()?;
        Ok(Self { ranks, depth, bound })
    }
}

/// The place of the cell at this depth that holds `x`.
pub(super) fn place(x: &Real, depth: u32) -> Result<usize> {
    Ok(whole(&(x * Real::from(cells(depth).len() as u64)).floor()?)? as usize)
}
