//! The loop that all methods share: the paper's template, Algorithm 2.

use std::ops::ControlFlow;

use super::method::{self, Strategy, Visit};
use super::tree::DEPTH_LIMIT;
use super::{Algorithm, Guide, Iteration, Method, Probe, Stop, Trace, Tree, Value};
use crate::Result;

/// A search as ask and tell.
///
/// [`Search::ask`] gives the root, and then the points of one iteration at a time, which may be none.
/// [`Search::tell`] takes their values.
pub(crate) struct Search<V> {
    tree: Tree<V>,
    method: Method,
    strategy: Box<dyn Strategy<V>>,
    budget: usize,
    iteration_limit: u64,
    /// Q, oldest first.
    expanded: Vec<u32>,
    probes: Vec<Probe>,
    /// The iteration that has been asked for and not yet told.
    open: Option<Iteration>,
    trace: Trace,
}

impl<V: Value> Search<V> {
    pub fn new(algorithm: &Algorithm, n: usize, guide: Guide<V>) -> Result<Self> {
        let partition = algorithm.partition(n)?;
        algorithm.check_storage(n)?;
        Ok(Self {
            tree: Tree::new(partition),
            method: algorithm.method,
            strategy: method::start(algorithm.method, algorithm.sweeps(n)?, guide),
            budget: algorithm.budget as usize,
            iteration_limit: algorithm.iteration_limit(),
            expanded: Vec::new(),
            probes: vec![Probe::ROOT],
            open: None,
            trace: Trace::default(),
        })
    }

    pub fn tree(&self) -> &Tree<V> {
        &self.tree
    }

    /// The points whose cells the latest iteration expands, oldest first.
    pub fn expanded(&self) -> &[u32] {
        &self.expanded
    }

    /// The points that the method holds the next leaves against, as [`Strategy::kept`] gives them.
    pub fn kept(&self) -> &[u32] {
        self.strategy.kept()
    }

    /// Ends the run between two iterations.
    pub fn halt(&mut self, stop: Stop) {
        self.trace.stop = Some(stop);
    }

    pub fn record_unproved_ties(&mut self, count: u64) {
        self.trace.unproved_ties = count;
    }

    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    pub fn into_trace(self) -> Trace {
        self.trace
    }

    /// The points to evaluate next, or `None` once the run has ended. Asking again gives the same points.
    pub fn ask(&mut self) -> Result<Option<&[Probe]>> {
        if self.open.is_none() && self.tree.evaluations() > 0 && self.trace.stop.is_none() {
            self.trace.stop = self.begin_iteration()?;
        }
        Ok(self.trace.stop.is_none().then_some(&self.probes))
    }

    /// Takes the values of the points last asked for, row by row. The root's row sets the number of
    /// objectives, and the caller sees to it that every later row has as many.
    pub fn tell(&mut self, values: impl IntoIterator<Item = V>) {
        let (points, depth) = match self.open.take() {
            Some(iteration) => {
                self.trace.iterations.push(iteration);
                (self.tree.expand(&self.expanded, iteration.depth, values), iteration.depth + 1)
            }
            None => (self.tree.plant(values), 0),
        };
        if !points.is_empty() {
            self.strategy.take_in(&self.tree, depth, points, &self.expanded);
        }
    }

    /// Has the method choose the next iteration's points, or says why there is none.
    fn begin_iteration(&mut self) -> Result<Option<Stop>> {
        self.method.check_objectives(self.tree.objectives())?;
        let (partition, spent) = (self.tree.partition, self.tree.evaluations());
        let affordable = (self.budget - spent) / partition.cost() as usize;
        if affordable == 0 {
            return Ok(Some(Stop::Budget));
        } else if self.trace.iterations.len() as u64 >= self.iteration_limit {
            return Ok(Some(Stop::IterationLimit));
        } else if self.tree.depth() >= DEPTH_LIMIT {
            return Ok(Some(Stop::DepthLimit));
        }
        self.expanded.clear();
        let Visit { depth, hmax, place } =
            match self.strategy.choose(&self.tree, &self.trace.iterations, &mut self.expanded)? {
                ControlFlow::Continue(visit) => visit,
                ControlFlow::Break(stop) => return Ok(Some(stop)),
            };
        self.expanded.sort_unstable();
        self.trace.cut_short = self.expanded.len() > affordable;
        self.expanded.truncate(affordable);
        self.probes.clear();
        for &parent in &self.expanded {
            let parts = (0..partition.children).filter(|&part| Some(part) != partition.middle());
            self.probes.extend(parts.map(|part| Probe { parent, depth, part }));
        }
        self.open = Some(Iteration {
            depth,
            hmax,
            expanded: self.expanded.len() as u32,
            evaluations: (spent + self.probes.len()) as u32,
            place,
            longest_sweep: self.trace.iterations.last().map_or(place, |last| last.longest_sweep.max(place)),
        });
        Ok(None)
    }
}
