//! A run as the page and the frames draw it. Positions are doubles, and what is read is printed text.
//!
//! `assets/show/data.d.ts` describes the same fields to the page's scripts.

use std::collections::HashMap;

use serde::Serialize;

use crate::Result;
use crate::job::show::sketch::{self, Front, Sample};
use crate::job::show::{self, Dominator, Rival, Show, ShowCell};
use crate::measure::Steps;
use crate::number::Real;
use crate::report::page::DIGITS;
use crate::report::render::record::{Record, at_most, measured};
use crate::search::Iteration;

/// The most coordinates of a point that are kept.
const COORDINATES: usize = 4;

#[derive(Serialize)]
pub(crate) struct Scene {
    pub n: usize,
    pub m: usize,
    /// The objective that is shaded at first, from 0.
    pub objective: Option<usize>,
    /// Point number i is at index i − 1.
    pub points: Vec<Point>,
    pub cells: Vec<Cell>,
    /// The cells of the full tree that beat one of the run's, and that the run has not made.
    unmade: Vec<Unmade>,
    pub iterations: Vec<Turn>,
    /// For each depth and objective.
    pub levels: Vec<Vec<Level>>,
    pub graphs: Vec<Sample>,
    pub front: Front,
    /// The loss of each objective and then ε, or nothing if they are not measured.
    pub measures: Vec<Measure>,
    /// `None` if no cell has a due time.
    horizon: Option<u64>,
}

#[derive(Serialize)]
pub(crate) struct Point {
    #[serde(flatten)]
    pub at: Sample,
    /// Its coordinates and its values as text.
    x_text: Vec<String>,
    f_text: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Cell {
    pub id: usize,
    pub parent: Option<usize>,
    pub depth: u32,
    pub point: u32,
    pub created: u64,
    pub expanded: Option<u64>,
    /// The lower and the upper bound, which are equal if the rank is exact.
    rank: Option<[String; 2]>,
    due: Option<u64>,
    /// Its box, if n is at most 2.
    pub sides: Vec<(f64, f64)>,
    pub near_optimal: Vec<Option<bool>>,
    pub optimal: Vec<bool>,
    /// The first few cells that beat it, as places in `cells` and in `unmade`.
    rivals: Vec<usize>,
    unmade_rivals: Vec<usize>,
}

#[derive(Serialize)]
struct Unmade {
    depth: u32,
    #[serde(flatten)]
    at: Sample,
}

#[derive(Serialize)]
pub(crate) struct Turn {
    pub t: u64,
    pub sweep: usize,
    pub depth: u32,
    hmax: Option<u64>,
    pub evaluations: u32,
    #[serde(rename = "P")]
    pub leaves: Vec<(usize, Option<Dominator>)>,
    #[serde(rename = "V")]
    kept: Vec<u32>,
    #[serde(rename = "Q")]
    expanded: Vec<u32>,
}

#[derive(Serialize)]
pub(crate) struct Level {
    delta: String,
    /// min f_j + δ_j.
    pub height: f64,
}

/// A measure and the best bound on it so far. Each step has its iteration, its text and its decimal logarithm.
#[derive(Serialize)]
pub(crate) struct Measure {
    pub value: Vec<(u64, String, f64)>,
    pub bound: Vec<(u64, String, f64)>,
}

impl Scene {
    /// Fails if the run is too large to draw.
    pub fn of(show: &Show) -> Result<Self> {
        let (instance, m) = (show.instance(), show.objectives());
        let turns = show.turns.as_ref().map_err(|error| instance.named(error.clone()))?;
        let (n, has_sweeps) = (instance.dimension(), show.study.algorithm().method().has_sweeps());
        let turn = |((t, iteration), turn): ((u64, &Iteration), &show::Turn)| Turn {
            t,
            sweep: turn.sweep,
            depth: iteration.depth,
            hmax: has_sweeps.then_some(iteration.hmax),
            evaluations: iteration.evaluations,
            leaves: turn.leaves.clone(),
            kept: turn.kept.clone(),
            expanded: turn.expanded.clone(),
        };
        let level =
            |level: &show::Level| Level { delta: at_most(&level.delta).cell(DIGITS), height: double(&level.hi) };
        let (cells, unmade) = cells(show)?;
        Ok(Self {
            objective: Some(show.objective).filter(|_| !show.levels.is_empty() || show.cells[0].optimal[0]),
            points: (0..).zip(&show.point_values).map(|(age, values)| point(show, age, values)).collect(),
            iterations: (1..).zip(&show.trace.iterations).zip(turns).map(turn).collect(),
            levels: show.levels.iter().map(|levels| levels.iter().map(level).collect()).collect(),
            graphs: sketch::graphs(instance),
            front: if m == 2 || m > 2 && n <= 2 { sketch::front(instance) } else { Front::default() },
            measures: measures(show),
            horizon: show.has_due_times.then_some(show.horizon),
            n,
            m,
            cells,
            unmade,
        })
    }

    /// The same run with its true `front`, and with nothing shaded until that is asked for.
    pub fn for_a_first_look(self, front: Front) -> Self {
        Self { objective: None, front, ..self }
    }

    pub fn centre(&self, cell: &Cell) -> &Sample {
        &self.points[cell.point as usize - 1].at
    }
}

/// A double near the value. The enclosure that it already has will mostly do.
fn double(value: &Real) -> f64 {
    Some(value.to_interval()).filter(|range| range.is_tight()).map_or_else(|| value.to_f64(), |range| range.middle())
}

fn point(show: &Show, age: u32, values: &[Real]) -> Point {
    let mut x = show.moved.get(&age).cloned().unwrap_or_else(|| show.centres.centre(age));
    x.truncate(COORDINATES);
    let doubles = |values: &[Real]| values.iter().map(double).collect();
    let texts = |values: &[Real]| values.iter().map(|value| measured(value).cell(DIGITS)).collect();
    let f = if values.is_empty() { vec![f64::NAN; show.objectives()] } else { doubles(values) };
    Point { at: Sample { x: doubles(&x), f }, x_text: texts(&x), f_text: texts(values) }
}

fn cells(show: &Show) -> Result<(Vec<Cell>, Vec<Unmade>)> {
    let (instance, mut unmade, mut known) = (show.instance(), Vec::new(), HashMap::new());
    let (domain, function) = (instance.bounds()?, instance.function().ok());
    let mut cell = |cell: &ShowCell| {
        let (mut rivals, mut unmade_rivals) = (Vec::new(), Vec::new());
        for rival in &cell.rivals {
            let (depth, shares) = match rival {
                Rival::Made(id) => {
                    rivals.push(*id);
                    continue;
                }
                Rival::Unmade { depth, shares } => (*depth, shares),
            };
            let key = (depth, Vec::from_iter(shares.iter().map(|share| share.to_bits())));
            unmade_rivals.push(*known.entry(key).or_insert_with(|| {
                let along = |(share, &(lo, hi)): (&f64, &(f64, f64))| (lo * (1.0 - share) + hi * share).clamp(lo, hi);
                let mut x: Vec<f64> = shares.iter().zip(&domain).map(along).collect();
                let is_drawn = show.objectives() == 2 || x.len() == 1;
                let f = function.as_ref().filter(|_| is_drawn).and_then(|f| f(&x).ok()).unwrap_or_default();
                x.truncate(COORDINATES);
                unmade.push(Unmade { depth, at: Sample { x, f } });
                unmade.len() - 1
            }));
        }
        let sides = if domain.len() <= 2 { show.sides(cell) } else { Vec::new() };
        let ShowCell { id, parent, depth, point, created, expanded, due, .. } = *cell;
        Cell {
            rank: cell.rank.as_ref().map(|rank| [&cell.rank_at_least, rank].map(ToString::to_string)),
            sides: sides.iter().map(|(lo, hi)| (double(lo), double(hi))).collect(),
            near_optimal: cell.near_optimal.clone(),
            optimal: cell.optimal.clone(),
            id,
            parent,
            depth,
            point,
            created,
            expanded,
            due,
            rivals,
            unmade_rivals,
        }
    };
    let cells = show.cells.iter().map(&mut cell).collect();
    Ok((cells, unmade))
}

/// The least bound so far on the loss of each objective, and then on ε. No measure ever rises, so a bound stays true.
pub(super) fn best_bounds(show: &Show) -> Vec<Steps<&Real>> {
    let best = |index: usize| {
        let outcome = show.outcome.as_ref()?;
        Some(outcome.running_minimum(0, |limits| limits.loss.get(index).or(limits.epsilon.as_ref())))
    };
    (0..=show.objectives()).map(|index| best(index).unwrap_or_default()).collect()
}

fn measures(show: &Show) -> Vec<Measure> {
    let Some(outcome) = &show.outcome else { return Vec::new() };
    let step = |t: u64, value: &Real, text: Record| (t, text.cell(DIGITS), value.log10());
    let measure = |(value, bound): (&Steps<Real>, Steps<&Real>)| Measure {
        value: value.changes().iter().map(|(t, value)| step(*t, value, measured(value))).collect(),
        bound: bound.changes().iter().map(|&(t, bound)| step(t, bound, at_most(bound))).collect(),
    };
    outcome.measured.loss.iter().chain([&outcome.measured.epsilon]).zip(best_bounds(show)).map(measure).collect()
}
