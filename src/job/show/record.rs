//! Watches a run, and writes down its cells and the reason for each choice.

use std::collections::BTreeMap;

use super::{CELL_LIMIT, FRAME_LIMIT, ShowCell};
use crate::job::Meter;
use crate::job::driver::{State, drive};
use crate::number::Real;
use crate::problem::Problem;
use crate::search::{Algorithm, Centres, ITERATION_LIMIT, Iteration, Method, Partition, Stop, Trace};
use crate::{Error, ErrorKind, Result};

/// Past the iterations that are shown, the search goes on for at most so many more iterations or evaluations.
const LOOK_AHEAD: u64 = 2000;

/// One iteration. Points are numbered from 1, in the order of their evaluation.
#[derive(Debug, Clone)]
pub(crate) struct Turn {
    /// The number of its sweep, from 1.
    pub sweep: usize,
    /// P: the leaves at its depth, in the order of their points, each with the member of V that keeps it out of V.
    pub leaves: Vec<(usize, Option<Dominator>)>,
    /// V.
    pub kept: Vec<u32>,
    /// Q.
    pub expanded: Vec<u32>,
    /// The points so far that no other dominates.
    pub front: Vec<u32>,
}

/// A member of V that weakly dominates a leaf.
#[derive(Debug, Clone, Copy, serde::Serialize)]
pub(crate) struct Dominator {
    pub point: u32,
    /// Whether the two have the same values.
    pub equal: bool,
    /// Whether it is kept from a shallower depth, and is not in P.
    pub above: bool,
}

/// A run, up to its iteration limit.
pub(super) struct Record {
    pub cells: Vec<ShowCell>,
    pub point_values: Vec<Vec<Real>>,
    pub moved: BTreeMap<u32, Vec<Real>>,
    pub turns: Result<Vec<Turn>>,
    pub trace: Trace,
    /// Every complete iteration before the first failed evaluation, with those of the look ahead.
    pub later: Vec<Iteration>,
    pub centres: Centres,
}

struct Recorder {
    record: Record,
    partition: Partition,
    method: Method,
    /// For each point, the deepest cell around it.
    latest_cell: Vec<usize>,
}

impl Record {
    pub fn of(problem: &Problem, algorithm: &Algorithm, meter: &Meter, is_for_drawing: bool) -> Result<Self> {
        let (last, domain) = (algorithm.iteration_limit(), problem.domain());
        let partition = algorithm.partition(domain.dimension())?;
        let (cells, point_values, moved, trace, later) = Default::default();
        let centres = Centres::new(&domain, partition);
        let record = Self { cells, point_values, moved, turns: Ok(Vec::new()), trace, later, centres };
        let mut recorder = Recorder { record, partition, method: algorithm.method(), latest_cell: Vec::new() };
        // An outside program is not asked for values that nobody will see.
        let ahead = if matches!(problem, Problem::Program(_)) { 0 } else { LOOK_AHEAD };
        let longer = algorithm.clone().with_iterations((last + ahead).min(ITERATION_LIMIT))?;
        let end = drive(problem, &longer, meter, |state| {
            let (trace, record) = (state.trace(), &mut recorder.record);
            let is_sound = !trace.cut_short && trace.failures == 0;
            record.later.extend(trace.iterations.last().filter(|_| is_sound));
            if state.t() > last {
                let is_far = trace.evaluations() >= record.trace.evaluations() + LOOK_AHEAD;
                return Ok((is_far || !is_sound).then_some(Stop::IterationLimit));
            }
            recorder.observe(state)?;
            match &recorder.record.turns {
                Err(error) if is_for_drawing => return Err(error.clone()),
                _ if state.t() == last => recorder.finish(state, Some(Stop::IterationLimit)),
                _ => {}
            }
            Ok(None)
        });
        match (end, recorder.record.trace.stop) {
            (Ok(state), None) => recorder.finish(&state, state.trace().stop),
            (Err(error), stop) if stop.is_none() || error.kind() == ErrorKind::Interrupted => return Err(error),
            // A formula that fails in the look ahead only ends that early.
            _ => {}
        }
        Ok(recorder.record)
    }
}

impl Recorder {
    fn finish(&mut self, state: &State, stop: Option<Stop>) {
        let stop = if state.trace().cut_short { Some(Stop::Budget) } else { stop };
        self.record.trace = Trace { stop, ..state.trace().clone() };
        self.record.centres = state.centres().clone();
    }

    fn observe(&mut self, state: &State) -> Result<()> {
        if !state.tries().has_value(0) {
            let error = Error::new("there is no value at the centre of the domain, or near it");
            return Err(error.remedy("change the domain, or use `run` for the front alone"));
        }
        for point in state.new_points() {
            let objectives = (0..state.objectives()).filter(|_| state.tries().has_value(point));
            self.record.point_values.push(objectives.map(|j| state.value(point, j)).collect::<Result<_, _>>()?);
            self.record.moved.extend(state.tries().moved_within(point).map(|_| (point, state.coordinates(point))));
        }
        self.latest_cell.resize(state.evaluations() as usize, 0);
        let Some(now) = state.trace().iterations.last() else {
            self.record.cells.push(ShowCell { point: 1, ..ShowCell::default() });
            return Ok(());
        };
        self.add_children(state, now.depth + 1);
        let earlier = std::mem::replace(&mut self.record.turns, Ok(Vec::new()));
        self.record.turns = earlier.and_then(|mut turns| {
            check_size(state.t(), self.record.cells.len())?;
            let sweep = turns.last().map_or(0, |turn| turn.sweep) + usize::from(now.place == 1);
            turns.push(self.explain(state, now.depth, sweep));
            Ok(turns)
        });
        Ok(())
    }

    /// The search evaluates the children of each expanded cell in turn, in the order of their parts.
    fn add_children(&mut self, state: &State, depth: u32) {
        let (cells, mut new_points) = (&mut self.record.cells, state.new_points());
        for &expanded in state.expanded() {
            let parent = self.latest_cell[expanded as usize];
            cells[parent].expanded = Some(state.t());
            for part in 0..self.partition.children {
                let point = if Some(part) == self.partition.middle() { Some(expanded) } else { new_points.next() };
                let Some(point) = point else { continue };
                let (id, parent, created) = (cells.len(), Some(parent), state.t());
                self.latest_cell[point as usize] = id;
                cells.push(ShowCell { id, parent, depth, point: point + 1, created, part, ..ShowCell::default() });
            }
        }
    }

    fn explain(&self, state: &State, depth: u32, sweep: usize) -> Turn {
        let numbers = |ages: &[u32]| {
            let mut numbers: Vec<_> = ages.iter().map(|age| age + 1).collect();
            numbers.sort_unstable();
            numbers
        };
        let (kept, expanded) = (numbers(state.kept()), numbers(state.expanded()));
        let was_a_leaf = |cell: &&ShowCell| cell.depth == depth && cell.expanded.is_none_or(|t| t == state.t());
        let mut leaves: Vec<_> = self.record.cells.iter().filter(was_a_leaf).collect();
        leaves.sort_by_key(|cell| cell.point);
        let dominator = |point: u32| {
            if self.method != Method::MoSoo || kept.binary_search(&point).is_ok() {
                return None;
            }
            let orders = |other: u32| (0..state.objectives()).map(move |j| state.order(j, other - 1, point - 1));
            let &other = kept.iter().find(|&&other| orders(other).all(|order| order.is_le()))?;
            let equal = orders(other).all(|order| order.is_eq());
            let above = leaves.binary_search_by_key(&other, |cell| cell.point).is_err();
            Some(Dominator { point: other, equal, above })
        };
        let leaves = leaves.iter().map(|cell| (cell.id, dominator(cell.point))).collect();
        Turn { sweep, leaves, front: numbers(&state.front()), kept, expanded }
    }
}

/// Refuses to draw iteration `t`, after which the tree has so many `cells`, if that is past a limit.
fn check_size(t: u64, cells: usize) -> Result<()> {
    let cause = match () {
        () if cells > CELL_LIMIT => {
            format!("iteration {t} brings the tree to {cells} cells, past the limit of {CELL_LIMIT} that are drawn")
        }
        () if t > FRAME_LIMIT => format!("the run is past the limit of {FRAME_LIMIT} iterations that are drawn"),
        () => return Ok(()),
    };
    let smaller = if t > 1 { format!("give {{iterations={}}}", t - 1) } else { "lower {K}".to_owned() };
    Err(Error::limit(cause).advice(&format!("{smaller}, or ask for the table of cells alone with {{csv_only}}")))
}
