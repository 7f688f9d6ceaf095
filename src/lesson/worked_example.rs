//! Step 1: what `show` finds on the paper's worked example, in the form of the lesson's JSON, trace and figure.
//!
//! Points are numbered from 1 in the order of their evaluation, and nodes from 0 in the order of their creation.

use serde::Serialize;

use super::printed::{Digits, PrintedPair};
use crate::input::Study;
use crate::job::Options;
use crate::job::show::{Dominator, Show, ShowCell, Turn, sketch};
use crate::number::Real;
use crate::problem::Problem;
use crate::report::show::scene::Scene;
use crate::search::Iteration;
use crate::{Error, Result};

/// The minimisers of the two paraboloids. The Pareto set is the segment between them.
const MINIMISERS: [[&str; 2]; 2] = [["0.25", "0.66"], ["-0.25", "0.66"]];
const FRONT_PIECES: u32 = 32;

#[derive(Serialize)]
pub(crate) struct WorkedExample {
    pub objectives: Vec<String>,
    /// The Pareto set and its values, sampled evenly.
    pub front: Vec<EvaluatedPoint>,
    /// Point number i is at index i − 1.
    pub points: Vec<EvaluatedPoint>,
    pub nodes: Vec<Node>,
    pub iterations: Vec<ExplainedIteration>,
    /// What the page draws.
    #[serde(skip)]
    pub scene: Scene,
}

#[derive(Serialize)]
pub(crate) struct EvaluatedPoint {
    pub x: PrintedPair,
    pub f: PrintedPair,
}

#[derive(Serialize)]
pub(crate) struct Node {
    pub point: u32,
    pub depth: u32,
    parent: Option<usize>,
    /// The ends of each side.
    pub cell: [PrintedPair; 2],
    /// The iterations that made it and that expanded it.
    pub created: u64,
    pub expanded: Option<u64>,
}

/// One iteration.
#[derive(Serialize)]
pub(crate) struct ExplainedIteration {
    pub t: u64,
    pub sweep: usize,
    pub depth: u32,
    pub hmax: u64,
    pub evaluations: u32,
    #[serde(rename = "P")]
    pub leaves: Vec<ExaminedLeaf>,
    #[serde(rename = "V")]
    pub kept: Vec<u32>,
    #[serde(rename = "Q")]
    pub expanded: Vec<u32>,
    /// The points evaluated so far that no other dominates.
    #[serde(skip)]
    pub best: Vec<u32>,
}

/// A member of P.
#[derive(Serialize)]
pub(crate) struct ExaminedLeaf {
    node: usize,
    pub point: u32,
    /// What keeps it out of V. There is nothing for a leaf that is expanded.
    #[serde(rename = "rival")]
    pub dominator: Option<Dominator>,
}

impl WorkedExample {
    pub(super) fn new(digits: Digits) -> Result<Self> {
        let study = Study::load("worked-example")?;
        let problem = &study.instances[0].problem;
        let Problem::Formulas(formulas) = problem else { return Err(Error::new("the worked example has no formulas")) };
        let on_front = |piece| {
            let along = |i: usize| -> Result<Real> {
                let (from, to): (Real, Real) = (MINIMISERS[0][i].parse()?, MINIMISERS[1][i].parse()?);
                Ok(&from + (to - &from) * Real::ratio(piece, FRONT_PIECES))
            };
            let (x, mut f) = ([along(0)?, along(1)?], Vec::new());
            formulas.evaluate_exactly(&x, &mut f)?;
            Ok(EvaluatedPoint { x: digits.pair(&x[0], &x[1]), f: digits.pair(&f[0], &f[1]) })
        };
        let show = Show::of_tree(&study, &Options::default(), true)?;
        let point = |(age, f): (u32, &Vec<Real>)| {
            let x = show.centres.centre(age);
            EvaluatedPoint { x: digits.pair(&x[0], &x[1]), f: digits.pair(&f[0], &f[1]) }
        };
        let node = |cell: &ShowCell| {
            let (ShowCell { point, depth, parent, created, expanded, .. }, sides) = (cell.clone(), show.sides(cell));
            Node {
                point,
                depth,
                parent,
                cell: [0, 1].map(|i| digits.pair(&sides[i].0, &sides[i].1)),
                created,
                expanded,
            }
        };
        let explained = |((t, now), turn): ((u64, &Iteration), Turn)| {
            let leaf = |(node, dominator): (usize, _)| ExaminedLeaf { node, point: show.cells[node].point, dominator };
            let (Turn { sweep, leaves, kept, expanded, front }, Iteration { depth, hmax, evaluations, .. }) =
                (turn, *now);
            let leaves = leaves.into_iter().map(leaf).collect();
            ExplainedIteration { t, sweep, depth, hmax, evaluations, leaves, kept, expanded, best: front }
        };
        let front: Vec<_> = (0..=FRONT_PIECES).map(on_front).collect::<Result<_>>()?;
        let [from, to] = [0, front.len() - 1].map(|end| front[end].x.each_ref().map(|x| x.value.to_f64()));
        Ok(Self {
            objectives: formulas.objectives.iter().map(|formula| formula.text().to_owned()).collect(),
            points: (0..).zip(&show.point_values).map(point).collect(),
            nodes: show.cells.iter().map(node).collect(),
            iterations: (1..).zip(&show.trace.iterations).zip(show.turns.clone()?).map(explained).collect(),
            scene: Scene::of(&show)?.for_a_first_look(sketch::between(show.instance(), &from, &to)?),
            front,
        })
    }

    pub fn point(&self, number: u32) -> &EvaluatedPoint {
        &self.points[number as usize - 1]
    }
}
