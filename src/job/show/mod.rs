//! The tree of one run, cell by cell, with what the proof says of each cell.

mod due;
mod optimal;
mod rank;
mod record;
pub(crate) mod sketch;

use std::collections::BTreeMap;

use num_bigint::BigInt;

pub(crate) use optimal::{Level, Refutation};
pub(crate) use rank::Rival;
pub(crate) use record::{Dominator, Turn};

use super::{Options, Outcome, validate};
use crate::input::library::MODELS;
use crate::input::{Arithmetic, Instance, Study};
use crate::number::Real;
use crate::problem::Problem;
use crate::search::{Algorithm, Centres, Method, Select, Trace};
use crate::theory::{Bounds, Guarantee, Model, Rule, Setting};
use crate::{Error, ErrorKind, Result};
use record::Record;

/// The iterations that are shown, unless the study has a limit of its own.
const DEFAULT_ITERATIONS: u64 = 12;
/// The most cells that are drawn.
const CELL_LIMIT: usize = 5000;
/// The most iterations that are drawn.
const FRAME_LIMIT: u64 = 999;

/// What [`show`] found.
#[derive(Clone)]
#[non_exhaustive]
pub struct Show {
    /// The study as it was run, with its one instance.
    pub study: Study,
    /// The record of the iterations.
    pub trace: Trace,
    /// Every cell that the run made, in that order. The root is the first.
    pub cells: Vec<ShowCell>,
    /// The model whose δ and bounds are shown, if one applies.
    pub model: Option<Model>,
    /// The loss and ε beside that model's bounds, as [`validate`] gives them. It is `None` for an outside program, and
    /// where they could not be measured.
    pub outcome: Option<Outcome>,
    /// The last iteration at which a cell can be found due. The search is run on a little past the iterations shown, to
    /// see which depths it visits.
    pub horizon: u64,
    /// A sentence for each thing that is not known of this run, with the reason.
    pub notes: Vec<String>,
    /// The objective, from 0, whose near-optimal cells are shaded in the frames, and at first on the page.
    pub(crate) objective: usize,
    /// What each iteration did, or why the run is too large to draw.
    pub(crate) turns: Result<Vec<Turn>>,
    /// For each depth, δ_j and then min f_j + δ_j. It is empty if there is no model.
    pub(crate) levels: Vec<Vec<Level>>,
    pub(crate) refutation: Option<Refutation>,
    /// Whether the theorem that says when a cell is due is about this run.
    pub(crate) has_due_times: bool,
    /// The values at each point, by age. A point whose evaluation failed has none.
    pub(crate) point_values: Vec<Vec<Real>>,
    /// Where each point was evaluated whose centre failed, by age.
    pub(crate) moved: BTreeMap<u32, Vec<Real>>,
    pub(crate) centres: Centres,
}

/// One cell of the tree. [`Show::sides`] and [`Show::values`] give its box and the values at its centre.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ShowCell {
    /// Its place in [`Show::cells`].
    pub id: usize,
    /// The cell that it was cut from.
    pub parent: Option<usize>,
    /// The number of cuts between the root and it.
    pub depth: u32,
    /// The number of its centre, from 1 in the order of evaluation. A middle child has its parent's.
    pub point: u32,
    /// The iteration that made it. The root has 0.
    pub created: u64,
    /// The iteration that expanded it, unless it is a leaf.
    pub expanded: Option<u64>,
    /// An upper bound on its rank: the number of other centres of the full tree, at its depth or above, that are no worse
    /// in any objective. It is the rank itself if [`ShowCell::rank_is_exact`]. An outside program's cells have none.
    pub rank: Option<BigInt>,
    /// A lower bound on that rank.
    pub rank_at_least: BigInt,
    /// The iteration by which it is sure to be expanded: visit number `rank` + 1 to its depth after its parent is due.
    /// It is `None` if that comes after [`Show::horizon`].
    pub due: Option<u64>,
    /// For each objective, whether f_j at its centre is at most min f_j + δ_j(depth), if that is known.
    pub near_optimal: Vec<Option<bool>>,
    /// For each objective, whether it is known to hold a minimiser.
    pub optimal: Vec<bool>,
    /// Which child of its parent it is.
    part: u32,
    /// The first few of the cells that beat it, if the run can be drawn.
    pub(crate) rivals: Vec<Rival>,
}

impl ShowCell {
    /// Whether `rank` is the rank itself, and not only a bound on it.
    pub fn rank_is_exact(&self) -> bool {
        self.rank.as_ref() == Some(&self.rank_at_least)
    }
}

/// Runs the study's one instance for its `iterations`, or for 12 if it sets none, and keeps every cell.
///
/// δ and the bounds are those of one model of the study: the first that is not built in, else one with the rule `sharp`,
/// else the first. A model that does not apply is passed over.
///
/// ```
/// let study = mosoo::Study::load("algorithm3")?.select_instances(&["b"])?.with("iterations", "4")?;
/// let show = mosoo::show(&study, &mosoo::Options::default())?;
/// let middle = &show.cells[2];
/// assert_eq!((middle.depth, middle.expanded, middle.due), (1, Some(2), Some(2)));
/// assert_eq!(middle.rank, Some(0.into()));
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn show(study: &Study, options: &Options) -> Result<Show> {
    Show::of_tree(study, &options.part(0, 2), false)?.with_measures(&options.part(1, 2))
}

impl Show {
    /// Everything but the measures and the audit. If the run `is_for_drawing`, it ends with an error once it is too large.
    pub(crate) fn of_tree(study: &Study, options: &Options, is_for_drawing: bool) -> Result<Self> {
        let mut study = study.with_effective_omega()?;
        if study.instances.len() > 1 {
            let names: Vec<_> = study.instances.iter().take(20).map(Instance::name).collect();
            let error = Error::new(format!("one instance can be shown, but the study has {}", study.instances.len()));
            return Err(error
                .note(format_args!("among them are {}", names.join(", ")))
                .advice("name it with {instance}"));
        }
        study.algorithm.iterations.get_or_insert(DEFAULT_ITERATIONS);
        super::run::check_programs(&study, options)?;
        let instance = study.instances[0].clone();
        Self::of_instance(study, &instance, options, is_for_drawing).map_err(|error| instance.named(error))
    }

    fn of_instance(study: Study, instance: &Instance, options: &Options, is_for_drawing: bool) -> Result<Self> {
        let (problem, algorithm) = (&instance.problem, &study.algorithm);
        let mut notes = Vec::new();
        let mut bounds = None;
        if matches!(problem, Problem::Program(_)) {
            let unknown = "ranks, due times, near-optimal cells, the loss and ε are not known";
            notes.push(format!("An outside program has values only where it was run, so {unknown}."));
        } else {
            let setting = instance.outline(algorithm)?;
            match choose_model(&study.models, &setting) {
                Ok(model) => bounds = Some((model.clone(), Bounds::new(model, &setting)?)),
                Err(reason) => notes.push(format!("There is no δ and no bound, as no model applies: {reason}.")),
            }
        }
        let meter = options.meter(algorithm.budget);
        let Record { mut cells, point_values, moved, turns, trace, later, centres } =
            Record::of(problem, algorithm, &meter, is_for_drawing)?;
        let partition = algorithm.partition(instance.dimension())?;
        rank::fill_in(&mut cells, problem, partition, &centres, turns.is_ok(), &meter)?;
        let objection = objection_to_due_times(instance, algorithm, &trace, point_values[0].len());
        let has_due_times = objection.is_none() && cells[0].rank.is_some();
        if has_due_times {
            due::fill_in(&mut cells, &later);
        } else if let Some(reason) = objection.filter(|_| cells[0].rank.is_some()) {
            notes.push(format!("No cell has a due time, as {reason}."));
        }
        if !moved.is_empty() {
            notes.push("A cell whose centre failed has the values of another of its points.".to_owned());
        }
        let mut show = Self {
            model: bounds.as_ref().map(|(model, _)| model.clone()),
            horizon: if has_due_times { later.len() as u64 } else { 0 },
            outcome: None,
            objective: 0,
            levels: Vec::new(),
            refutation: None,
            study,
            trace,
            cells,
            notes,
            turns,
            has_due_times,
            point_values,
            moved,
            centres,
        };
        show.mark_optimal_cells(bounds.as_ref().map(|(_, bounds)| bounds), options.tolerance)?;
        Ok(show)
    }

    /// Adds the loss, ε, their bounds and the audit of δ.
    pub(crate) fn with_measures(mut self, options: &Options) -> Result<Self> {
        if self.study.has_command() {
            return Ok(self);
        }
        let models = self.model.clone().map_or_else(|| self.study.models.clone(), |model| vec![model]);
        match validate(&self.study.clone().with_models(models)?, &options.clone().with_samples(0)?) {
            Ok(mut validation) => self.outcome = validation.outcomes.pop(),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            Err(error) => self.notes.push(format!("The loss and ε are not measured: {}.", error.cause())),
        }
        self.refutation = self.find_refutation();
        Ok(self)
    }

    /// Has the near-optimal cells of objective number `objective`, from 1, shaded in the frames, and at first on the page.
    pub fn with_objective(self, objective: usize) -> Result<Self> {
        let m = self.objectives();
        if !(1..=m).contains(&objective) {
            let error = Error::new(format!("there is no objective {objective}"));
            return Err(error.advice(&format!("give {{objective}} from 1 to {m}")));
        }
        Ok(Self { objective: objective - 1, ..self })
    }

    /// How far the bounds can be relied on, if there are any.
    pub fn guarantee(&self) -> Option<Guarantee> {
        let outcome = self.outcome.as_ref().filter(|_| self.model.is_some())?;
        Some(if self.refutation.is_some() { Guarantee::None } else { outcome.guarantees[0].clone() })
    }

    /// The instance that was run.
    pub fn instance(&self) -> &Instance {
        &self.study.instances[0]
    }

    /// The number of objectives, m.
    pub fn objectives(&self) -> usize {
        self.point_values[0].len()
    }

    /// The lower and the upper end of one of this run's cells, in each coordinate.
    pub fn sides(&self, cell: &ShowCell) -> Vec<(Real, Real)> {
        self.centres.cell(cell.point - 1, cell.depth)
    }

    /// The values of one of this run's cells. There are none if its evaluation failed.
    pub fn values(&self, cell: &ShowCell) -> &[Real] {
        &self.point_values[cell.point as usize - 1]
    }
}

impl std::fmt::Debug for Show {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = out.debug_struct("Show");
        fields.field("instance", &self.instance().name).field("cells", &self.cells).finish_non_exhaustive()
    }
}

/// The model that is shown, or why the first does not apply.
fn choose_model<'a>(models: &'a [Model], setting: &Setting) -> Result<&'a Model, String> {
    let applicable = models.iter().filter(|model| model.objection_to_run(setting).is_none());
    let is_built_in = |model: &Model| MODELS.iter().any(|(name, _)| *name == model.name());
    let chosen = applicable.min_by_key(|model| (is_built_in(model), model.rule() != Rule::Sharp));
    chosen.ok_or_else(|| models[0].objection_to_run(setting).unwrap_or_default())
}

/// Why Theorem W says nothing about this run, if it does not.
fn objection_to_due_times(
    instance: &Instance,
    algorithm: &Algorithm,
    trace: &Trace,
    objectives: usize,
) -> Option<&'static str> {
    match () {
        () if algorithm.method() != Method::MoSoo => Some("the theorem on waiting is about MO-SOO"),
        () if algorithm.select == Select::Min && objectives > 1 => {
            Some("select = \"min\" passes over leaves that nothing beats")
        }
        () if trace.failures > 0 => Some("some evaluations failed"),
        () if instance.arithmetic() == Arithmetic::Double => {
            Some("the ranks are those of the exact values, and this search compares rounded ones")
        }
        () => None,
    }
}
