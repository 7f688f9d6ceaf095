//! The loop of Algorithm 3.

use num_traits::ToPrimitive;

use super::leaves::{Layer, Level, Parking, Points};
use super::{Algorithm, DepthLimit, Iteration, Partition, Probe, Select, Start, Stop, Ties, Trace, Value};
use crate::{Error, Result};

/// The deepest tree. It bounds the length of exact coordinates.
const DEPTH_LIMIT: usize = 10_000;

/// The most coordinates that one run may have to store.
const STORAGE_LIMIT: u64 = 100_000_000;

/// Marks a point whose cell is expanded and has no middle child.
const NOT_A_LEAF: u32 = u32::MAX;

/// MO-SOO as ask and tell. It knows points only by age, and values only by their order.
///
/// [`Search::ask`] gives the root, and then the points of one iteration at a time, which may be none.
/// [`Search::tell`] takes their values.
pub(crate) struct Search<V> {
    algorithm: Algorithm,
    partition: Partition,
    hmax: DepthLimit,
    hmax_is_constant: bool,
    points: Points<V>,
    /// The depth of the leaf around each point.
    leaf_depth: Vec<u32>,
    levels: Vec<Level>,
    parking: Parking,
    shallowest: usize,
    /// V, in lexicographic order. For odd K these are the middle children of the last iteration, which
    /// stay out of their level until V lets go of them.
    kept: Vec<u32>,
    /// Q, oldest first.
    expanded: Vec<u32>,
    probes: Vec<Probe>,
    /// The iteration that has been asked for and not yet told.
    open: Option<Iteration>,
    trace: Trace,
}

impl<V: Value> Search<V> {
    pub fn new(algorithm: &Algorithm, n: usize) -> Result<Self> {
        let partition = algorithm.partition(n)?;
        if algorithm.budget * n as u64 > STORAGE_LIMIT {
            let cause = format!("the budget times n is past the limit of {STORAGE_LIMIT}");
            return Err(Error::limit(cause).remedy("lower the budget"));
        }
        Ok(Self {
            algorithm: algorithm.clone(),
            partition,
            hmax: algorithm.depth_limit(n)?,
            hmax_is_constant: !algorithm.hmax.uses("t"),
            points: Points { values: Vec::new(), objectives: 0 },
            leaf_depth: Vec::new(),
            levels: Vec::new(),
            parking: Parking::default(),
            shallowest: 0,
            kept: Vec::new(),
            expanded: Vec::new(),
            probes: vec![Probe::ROOT],
            open: None,
            trace: Trace::default(),
        })
    }

    pub fn partition(&self) -> Partition {
        self.partition
    }

    /// The objective vectors of all points, row by row in order of age.
    pub fn values(&self) -> &[V] {
        &self.points.values
    }

    /// The points whose cells the latest iteration expands, oldest first.
    pub fn expanded(&self) -> &[u32] {
        &self.expanded
    }

    /// V after the latest iteration, in lexicographic order.
    pub fn kept(&self) -> &[u32] {
        &self.kept
    }

    /// The depth of the leaf around `point`. For even K an expanded point has none.
    pub fn leaf_depth(&self, point: u32) -> Option<u32> {
        Some(self.leaf_depth[point as usize]).filter(|&depth| depth != NOT_A_LEAF)
    }

    /// The number of points whose values have been told.
    pub fn evaluations(&self) -> usize {
        self.leaf_depth.len()
    }

    /// m, or 0 before the root's values are told.
    pub fn objectives(&self) -> usize {
        self.points.objectives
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
        if self.open.is_none() && !self.levels.is_empty() && self.trace.stop.is_none() {
            self.trace.stop = self.begin_iteration()?;
        }
        Ok(self.trace.stop.is_none().then_some(&self.probes))
    }

    /// Takes the values of the points last asked for, row by row. The root's row sets the number of
    /// objectives, and the caller sees to it that every later row has as many.
    pub fn tell(&mut self, values: impl IntoIterator<Item = V>) {
        let first = self.leaf_depth.len();
        let count = first + self.probes.len();
        self.points.values.extend(values);
        self.parking.grow(count);
        let depth = match self.open.take() {
            Some(iteration) => {
                self.trace.iterations.push(iteration);
                iteration.depth as usize + 1
            }
            None => {
                self.points.objectives = self.points.values.len();
                0
            }
        };
        assert_eq!(self.points.values.len(), count * self.points.objectives, "one row per point");
        if count == first {
            return;
        }
        self.leaf_depth.resize(count, depth as u32);
        self.levels.resize_with(self.levels.len().max(depth + 1), Level::default);
        let level = &mut self.levels[depth];
        level.waiting.extend(first as u32..count as u32);
        level.count += (count - first) as u32;
        let has_middle = self.partition.middle().is_some();
        for &parent in &self.expanded {
            self.leaf_depth[parent as usize] = if has_middle { depth as u32 } else { NOT_A_LEAF };
            level.count += u32::from(has_middle);
        }
        while self.levels[self.shallowest].count == 0 {
            self.shallowest += 1;
        }
    }

    /// Chooses the next iteration's points, or says why there is none.
    fn begin_iteration(&mut self) -> Result<Option<Stop>> {
        let t = self.trace.iterations.len() as u64 + 1;
        let affordable = (self.algorithm.budget as usize - self.leaf_depth.len()) / self.partition.cost() as usize;
        if affordable == 0 {
            return Ok(Some(Stop::Budget));
        } else if t > self.algorithm.iteration_limit() {
            return Ok(Some(Stop::IterationLimit));
        } else if self.levels.len() > DEPTH_LIMIT {
            return Ok(Some(Stop::DepthLimit));
        }
        let hmax = self
            .hmax
            .at(&t.into(), self.shallowest as u32, self.leaf_depth.len())?
            .to_u64()
            .filter(|&hmax| hmax <= 10u64.pow(18));
        let hmax = hmax.ok_or_else(|| {
            let error = Error::limit(format!("hmax at t = {t} is past the limit of 10^18 for a run"));
            self.hmax.0.blame(error.remedy("cap it, as in min(…, 1e18)"))
        })?;
        if self.hmax_is_constant && hmax < self.shallowest as u64 {
            return Ok(Some(Stop::Exhausted));
        }
        let deepest = hmax.min(self.levels.len() as u64 - 1) as u32;
        let last = self.trace.iterations.last().copied();
        let (depth, place) = match last {
            Some(last) if last.depth < deepest => (last.depth + 1, last.place + 1),
            _ => (self.begin_sweep(deepest), 1),
        };
        self.select(depth);
        self.trace.cut_short = self.expanded.len() > affordable;
        self.expanded.truncate(affordable);
        self.levels[depth as usize].count -= self.expanded.len() as u32;
        self.probes.clear();
        for &parent in &self.expanded {
            let parts = (0..self.partition.children).filter(|&part| Some(part) != self.partition.middle());
            self.probes.extend(parts.map(|part| Probe { parent, depth, part }));
        }
        self.open = Some(Iteration {
            depth,
            hmax,
            expanded: self.expanded.len() as u32,
            evaluations: (self.leaf_depth.len() + self.probes.len()) as u32,
            place,
            longest_sweep: last.map_or(1, |last| last.longest_sweep.max(place)),
        });
        Ok(None)
    }

    /// Empties V and gives the first depth. If hmax is above every leaf, a sweep from the shallowest leaf
    /// would hold no iteration and time would stand still, so it is one idle iteration at depth hmax.
    fn begin_sweep(&mut self, deepest: u32) -> u32 {
        for point in self.kept.drain(..) {
            if let Some(level) = self.levels.get_mut(self.leaf_depth[point as usize] as usize) {
                level.waiting.push(point);
            }
        }
        match self.algorithm.start {
            Start::Root => 0,
            Start::Shallowest => deepest.min(self.shallowest as u32),
        }
    }

    /// V = ND(P ∪ V) and Q = P ∩ V.
    fn select(&mut self, depth: u32) {
        let Self { points, parking, algorithm, leaf_depth, .. } = self;
        let level = &mut self.levels[depth as usize];
        self.expanded.clear();
        if level.count == 0 {
            return;
        }
        parking.settle(points, algorithm.ties, level);
        // Both lists are in order already, and a stable sort puts V's member first among equals.
        let members = self.kept.drain(..).map(|point| Candidate { point, is_new: false, stays: false });
        let leaves = level.front.drain(..).map(|point| Candidate { point, is_new: true, stays: false });
        let mut candidates: Vec<Candidate> = members.chain(leaves).collect();
        candidates.sort_by(|a, b| points.order(a.point, b.point));
        keep_non_dominated(points, algorithm.ties, &mut candidates);
        if algorithm.select == Select::Min {
            keep_minimisers(points, algorithm.ties, &mut candidates);
        }
        for Candidate { point, is_new, stays } in candidates {
            let is_leaf = leaf_depth[point as usize] == depth;
            if stays {
                self.kept.push(point);
                if is_leaf {
                    self.expanded.push(point);
                    parking.release(point, level);
                }
            } else if is_leaf {
                (if is_new { &mut level.front } else { &mut level.waiting }).push(point);
            }
        }
        self.expanded.sort_unstable();
    }
}

/// A member of P ∪ V.
struct Candidate {
    point: u32,
    /// Whether it was outside V.
    is_new: bool,
    stays: bool,
}

fn keep_non_dominated<V: Value>(points: &Points<V>, ties: Ties, candidates: &mut [Candidate]) {
    let (mut layer, mut latest) = (Layer::default(), None);
    for candidate in candidates {
        if layer.dominator(points, candidate.point).is_none() {
            layer.insert(points, candidate.point);
            (candidate.stays, latest) = (true, Some(candidate.point));
        } else if ties == Ties::All {
            candidate.stays = latest.is_some_and(|latest| points.order(latest, candidate.point).is_eq());
        }
    }
}

/// Narrows those that stay to the minimisers of each objective.
fn keep_minimisers<V: Value>(points: &Points<V>, ties: Ties, candidates: &mut [Candidate]) {
    let best = |j| {
        let order = |a: &&Candidate, b: &&Candidate| {
            points.order_in(j, a.point, b.point).then((a.is_new, a.point).cmp(&(b.is_new, b.point)))
        };
        candidates.iter().filter(|candidate| candidate.stays).min_by(order).map(|candidate| candidate.point)
    };
    let minimisers: Vec<u32> = (0..points.objectives).filter_map(best).collect();
    for candidate in candidates {
        candidate.stays &= minimisers.iter().enumerate().any(|(j, &best)| {
            best == candidate.point || ties == Ties::All && points.order_in(j, best, candidate.point).is_eq()
        });
    }
}
