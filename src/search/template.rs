//! The loop that all methods share: the paper's template, Algorithm 2.

use std::ops::ControlFlow;

use super::method::{self, Strategy, Visit};
use super::tree::DEPTH_LIMIT;
use super::values::Points;
use super::{Algorithm, Guide, Iteration, Method, Probe, Stop, Trace, Tree, Tries, Value};
use crate::{Error, Result};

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

    /// Refuses a choice that is not of distinct leaves at one `depth`. With that, the leaves always tile the domain on the
    /// regular grid, which every bound and the certificate rely on.
    fn check_choice(&self, depth: u32) -> Result<()> {
        let is_leaf =
            |&point: &u32| (point as usize) < self.tree.evaluations() && self.tree.leaf_depth(point) == Some(depth);
        if self.expanded.iter().all(is_leaf) && self.expanded.is_sorted_by(|a, b| a < b) {
            return Ok(());
        }
        let cause = format!("{} chose cells that are not distinct leaves at depth {depth}", self.method.title());
        Err(Error::new(cause).remedy("this is a fault in mosoo: please report it"))
    }

    /// [`Search::tell`] once the `tries` of the iteration are over. `failure` gives what a value is replaced by.
    ///
    /// A middle child has its parent's value. If that is from beside a failed centre and all the other children fail, the
    /// middle child counts as a failure too. It would otherwise lead every sweep into a region that has no values.
    pub fn tell_tried(&mut self, values: impl IntoIterator<Item = V>, tries: &Tries, failure: impl Fn(&V) -> V) {
        if tries.failures > 0 {
            let (first, cost) = (self.tree.evaluations(), self.tree.partition.cost() as usize);
            for (&parent, start) in self.expanded.iter().zip((first..).step_by(cost)) {
                let mut children = start as u32..(start + cost) as u32;
                if tries.moved_within(parent).is_some() && !children.any(|child| tries.has_value(child)) {
                    self.tree.set_aside(parent, &failure);
                }
            }
            self.tree.retries = tries.spent as usize - first - self.probes.len();
            self.trace.failures = tries.failures;
            match &mut self.open {
                Some(iteration) => {
                    iteration.evaluations = tries.spent as u32;
                    self.trace.cut_short |= tries.cut_short;
                }
                None => self.trace.root_retries = tries.spent - 1,
            }
        }
        self.tell(values);
    }

    /// Changes the number of objectives to `m`, while every point so far is a `failure`.
    pub(super) fn widen(&mut self, m: usize, failure: V)
    where
        V: Clone,
    {
        if self.tree.objectives() != m && self.tree.evaluations() > 0 {
            self.tree.points = Points { values: vec![failure; self.tree.evaluations() * m], objectives: m };
        }
    }

    /// Has the method choose the next iteration's points, or says why there is none.
    fn begin_iteration(&mut self) -> Result<Option<Stop>> {
        self.method.check_objectives(self.tree.objectives())?;
        let (partition, spent) = (self.tree.partition, self.tree.spent());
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
        self.check_choice(depth)?;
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

#[cfg(test)]
mod tests {
    use super::method::Next;
    use super::*;

    /// Chooses the root, and then these points at this depth.
    struct Fixed(&'static [u32], u32);

    impl Strategy<f64> for Fixed {
        fn take_in(&mut self, _: &Tree<f64>, _: u32, _: std::ops::Range<u32>, _: &[u32]) {}

        fn choose(&mut self, _: &Tree<f64>, past: &[Iteration], chosen: &mut Vec<u32>) -> Result<Next> {
            let Self(points, depth) = if past.is_empty() { Self(&[0], 0) } else { Self(self.0, self.1) };
            chosen.extend(points);
            Ok(ControlFlow::Continue(Visit { depth, hmax: 1, place: 1 }))
        }
    }

    #[test]
    fn a_method_may_choose_only_distinct_leaves_of_one_depth() {
        let is_accepted = |method: Fixed| {
            let guide = Guide { omega: Box::new(|_| unreachable!()), enclose: Box::new(|_, _| unreachable!()) };
            let mut search = Search::new(&Algorithm::default(), 1, guide).unwrap();
            search.strategy = Box::new(method);
            for _ in 0..2 {
                let count = search.ask().unwrap().unwrap().len();
                search.tell(vec![0.0; count]);
            }
            search.ask().is_ok()
        };
        let choices = [Fixed(&[2, 0], 1), Fixed(&[1, 1], 1), Fixed(&[0], 0), Fixed(&[1], 2), Fixed(&[3], 1)];
        assert_eq!(choices.map(is_accepted), [true, false, false, false, false]);
    }
}
