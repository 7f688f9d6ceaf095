//! Step 1: the search on the paper's worked example, with the reason why each leaf was or was not expanded.
//!
//! Points are numbered from 1 in the order of their evaluation, and nodes from 0 in the order of their creation.

use serde::Serialize;

use super::printed::{Digits, PrintedPair};
use crate::input::Study;
use crate::job::Options;
use crate::job::driver::{State, drive};
use crate::number::Real;
use crate::problem::Problem;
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
    /// EvaluatedPoint number i is at index i − 1.
    pub points: Vec<EvaluatedPoint>,
    pub nodes: Vec<Node>,
    pub iterations: Vec<ExplainedIteration>,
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

/// A member of V that weakly dominates a leaf.
#[derive(Serialize)]
pub(crate) struct Dominator {
    pub point: u32,
    /// Whether the two have the same values.
    pub equal: bool,
    /// Whether it is kept from a shallower depth, and is not in P.
    pub above: bool,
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
        let mut example = Self {
            objectives: formulas.objectives.iter().map(|formula| formula.text().to_owned()).collect(),
            front: (0..=FRONT_PIECES).map(on_front).collect::<Result<_>>()?,
            points: Vec::new(),
            nodes: Vec::new(),
            iterations: Vec::new(),
        };
        let options = Options::default();
        drive(problem, &study.algorithm, &options.meter(1), |state| example.observe(state, digits).map(|()| None))?;
        Ok(example)
    }

    pub fn point(&self, number: u32) -> &EvaluatedPoint {
        &self.points[number as usize - 1]
    }

    fn observe(&mut self, state: &State, digits: Digits) -> Result<()> {
        for age in state.new_points() {
            let (x, f) = (state.centres().centre(age), [state.value(age, 0)?, state.value(age, 1)?]);
            self.points.push(EvaluatedPoint { x: digits.pair(&x[0], &x[1]), f: digits.pair(&f[0], &f[1]) });
        }
        let node = |age: u32, depth, parent| {
            let cell = state.centres().cell(age, depth);
            let cell = [0, 1].map(|i| digits.pair(&cell[i].0, &cell[i].1));
            Node { point: age + 1, depth, parent, cell, created: state.t(), expanded: None }
        };
        let Some(now) = state.trace().iterations.last() else {
            self.nodes.push(node(0, 0, None));
            return Ok(());
        };
        let iteration = self.explain(state, now);
        for leaf in iteration.leaves.iter().filter(|leaf| iteration.expanded.contains(&leaf.point)) {
            self.nodes[leaf.node].expanded = Some(iteration.t);
            let mut children: Vec<_> =
                state.new_points().filter(|&age| state.centres().origin(age).parent + 1 == leaf.point).collect();
            children.insert(children.len() / 2, leaf.point - 1);
            self.nodes.extend(children.into_iter().map(|age| node(age, now.depth + 1, Some(leaf.node))));
        }
        self.iterations.push(iteration);
        Ok(())
    }

    fn explain(&self, state: &State, now: &Iteration) -> ExplainedIteration {
        let numbers = |ages: &[u32]| {
            let mut numbers: Vec<_> = ages.iter().map(|age| age + 1).collect();
            numbers.sort_unstable();
            numbers
        };
        let (kept, expanded) = (numbers(state.kept()), numbers(state.expanded()));
        let waiting =
            self.nodes.iter().enumerate().filter(|(_, node)| node.depth == now.depth && node.expanded.is_none());
        let mut leaves: Vec<_> = waiting.map(|(index, node)| (node.point, index)).collect();
        leaves.sort_unstable();
        let dominator = |point: u32| {
            let orders = |other: u32| [0, 1].map(|j| state.order(j, other - 1, point - 1));
            let &other =
                kept.iter().find(|&&other| other != point && orders(other).iter().all(|order| order.is_le()))?;
            let equal = orders(other).iter().all(|order| order.is_eq());
            Some(Dominator { point: other, equal, above: !expanded.contains(&other) })
        };
        ExplainedIteration {
            t: state.t(),
            sweep: state.trace().iterations.iter().filter(|iteration| iteration.place == 1).count(),
            depth: now.depth,
            hmax: now.hmax,
            evaluations: now.evaluations,
            leaves: leaves
                .iter()
                .map(|&(point, node)| ExaminedLeaf { node, point, dominator: dominator(point) })
                .collect(),
            best: numbers(&state.front()),
            kept,
            expanded,
        }
    }
}
