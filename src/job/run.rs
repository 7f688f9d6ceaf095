//! Runs a study for the fronts alone.

use std::sync::Arc;

use rayon::prelude::*;

use super::certificate::{Attainment, Certificate, Certifier, enclose};
use super::driver::{State, check_size, drive, guide};
use super::memory::Memory;
use super::{Meter, Options};
use crate::Result;
use crate::formula::Formula;
use crate::input::{Arithmetic, Instance, Study};
use crate::number::Real;
use crate::problem::Problem;
use crate::search::{Stop, Trace};

/// About how many evaluated points are kept for a figure.
const SKETCH_LIMIT: u32 = 2000;

/// What [`run`] found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Runs {
    /// The study as it was run.
    pub study: Study,
    /// One for each instance, in the study's order.
    pub runs: Vec<Run>,
    /// The ε at which the runs were to stop.
    pub(crate) target: Option<Real>,
    /// Whether the certificates rest on the user's ω.
    pub(crate) omega_given: bool,
}

/// The run on one instance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Run {
    /// The instance's name.
    pub name: String,
    /// The record of the iterations, and why they ended.
    pub trace: Trace,
    /// How the objectives were evaluated.
    pub arithmetic: Arithmetic,
    /// The non-dominated points, by ascending first objective. Of equal vectors the oldest is kept.
    pub front: Vec<FrontPoint>,
    /// The certificate: the ε of `front` is at most this. It is the least of the next two, and `None` where neither is known.
    pub certificate: Option<Real>,
    /// The upper bound on ε from the leaves and ω alone.
    pub omega_certificate: Option<Real>,
    /// An enclosure of ε against the true front: for the test family and formulas, unless ω was given.
    pub epsilon: Option<Real>,
    /// Whether the front has the ε that [`Options::with_until_epsilon`] asked for.
    pub target: Option<Attainment>,
    /// Why the certificate may be well above ε, as a clause. A target that is not shown always has one.
    pub caveat: Option<String>,
    /// A sentence if hmax has kept a coordinate from being cut more than a few times.
    pub warnings: Vec<String>,
    /// For an outside program: the evaluations that it carried out in this run. The rest came from the log.
    pub calls: Option<u64>,
    /// An even share of all evaluated points: (x1, x2), or (x, f1) when n = 1.
    pub(crate) sketch: Vec<(f64, f64)>,
    /// For one objective: the evaluations spent, and the value, at each improvement.
    pub(crate) records: Vec<(u32, Real)>,
}

/// A point of a front. After a run in doubles, these are the exact values of the doubles.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct FrontPoint {
    /// The coordinates.
    pub x: Vec<Real>,
    /// The value of each objective.
    pub f: Vec<Real>,
}

/// Runs the search on every instance of the study, and gives the fronts. The study's models play no part, but for
/// one that gives the optimistic search its ω.
///
/// **An instance with a `command` starts that program.** [`Options::with_log`] keeps its evaluations. A study
/// that has one is run an instance at a time, and any other in parallel.
///
/// ```
/// use mosoo::{Options, Study};
///
/// let found = mosoo::run(&Study::load("worked-example")?, &Options::default())?;
/// assert_eq!(found.runs[0].trace.evaluations(), 523);
/// assert!(found.runs[0].front[0].f[0].as_rational().is_some());
/// # Ok::<(), mosoo::Error>(())
/// ```
pub fn run(study: &Study, options: &Options) -> Result<Runs> {
    let mut options = options.clone().allow_command();
    let study = &with_steering_omega(study, &options)?;
    options.omega = options.omega.take().or(guide::given_omega(&study.algorithm)?);
    check_programs(study, &options)?;
    if study.has_command() && options.until_epsilon.is_some() && options.omega.is_none() {
        return Err(guide::lacks_omega("a target for ε"));
    }
    let meter = options.meter(study.instances.len() as u64 * study.algorithm.budget);
    let one = |instance: &Instance| Run::of(study, instance, &meter).map_err(|error| instance.named(error));
    let runs: Result<_> = match study.has_command() {
        true => study.instances.iter().map(one).collect(),
        false => study.instances.par_iter().with_max_len(1).map(one).collect::<Vec<_>>().into_iter().collect(),
    };
    Ok(Runs {
        study: study.clone(),
        runs: runs?,
        target: options.until_epsilon.clone(),
        omega_given: options.omega.is_some(),
    })
}

/// The study with the ω that steers its search, if one does: that of the options, or else its own.
fn with_steering_omega(study: &Study, options: &Options) -> Result<Study> {
    let mut study = study.with_effective_omega()?;
    if let Some(model) = options.omega.as_ref().filter(|_| study.algorithm.method.needs_omega()) {
        let texts: Vec<&str> = model.formulas.omega.iter().map(Formula::text).collect();
        study.algorithm = study.algorithm.with_omega(&texts)?;
    }
    Ok(study)
}

/// Refuses, before anything runs, a run that is too large, and a program that is not allowed or whose log is in the way.
pub(super) fn check_programs(study: &Study, options: &Options) -> Result<()> {
    study.instances.iter().try_for_each(|instance| {
        check_size(&instance.problem, &study.algorithm).map_err(|error| instance.named(error))?;
        let Problem::Program(program) = &instance.problem else { return Ok(()) };
        let log = options.log_for(program).map_err(|error| instance.named(error))?;
        log.map_or(Ok(()), |(folder, existing)| program.check_log(folder, existing))
    })
}

impl Run {
    fn of(study: &Study, instance: &Instance, meter: &Meter) -> Result<Self> {
        let (problem, algorithm, options) = (&instance.problem, &study.algorithm, meter.options);
        let (mut certifier, target) = (None, options.until_epsilon.as_ref());
        let enclosed = options.omega.is_none().then(|| enclose(problem, options.tolerance, target)).flatten();
        let mut memory = Memory::new(problem, algorithm, target.is_some());
        let end = drive(problem, algorithm, meter, |state| {
            memory.watch(state)?;
            let certifier = match &mut certifier {
                Some(certifier) => certifier,
                none => {
                    let given = options.omega.clone();
                    none.insert(Certifier::new((problem, enclosed.as_ref()), algorithm, state, given, target)?)
                }
            };
            Ok(certifier.meets_target(state)?.then_some(Stop::Target))
        })?;
        let mut front = end.front();
        memory.check(&end, end.evaluations().into(), front.len())?;
        let Certificate { bound, from_omega, epsilon, target, caveat } =
            certifier.expect("it has seen the root").finish(&end, &front)?;
        front.sort_by(|&a, &b| end.order(0, a, b));
        Ok(Self {
            name: instance.name.clone(),
            arithmetic: instance.arithmetic(),
            front: front_points(problem, &end, &front)?,
            certificate: bound,
            omega_certificate: from_omega,
            epsilon,
            target,
            caveat,
            warnings: algorithm.hmax_warning(instance.dimension(), end.trace()).into_iter().collect(),
            calls: end.calls(),
            sketch: sketch(&end)?,
            records: if end.objectives() == 1 { records(&end)? } else { Vec::new() },
            trace: end.into_trace(),
        })
    }
}

fn front_points(problem: &Problem, end: &State, front: &[u32]) -> Result<Vec<FrontPoint>> {
    let source = match problem {
        Problem::Formulas(formulas) if !formulas.double => {
            Some(Arc::new((formulas.objectives.clone(), end.centres().clone())))
        }
        _ => None,
    };
    let point = |&point: &u32| {
        let (x, mut f) = (end.coordinates(point), Vec::with_capacity(end.objectives()));
        for j in 0..end.objectives() {
            f.push(match source.clone() {
                Some(source) => {
                    source.0[j].evaluate(&x)?.compacted(move || source.0[j].evaluate(&source.1.place(point)).ok())
                }
                None => end.value(point, j)?,
            });
        }
        Ok(FrontPoint { x, f })
    };
    front.iter().map(point).collect()
}

/// The first points, which outline the domain, and then every so many. The step is odd, or it would take the
/// same child of every cell.
fn sketch(end: &State) -> Result<Vec<(f64, f64)>> {
    let (count, first) = (end.evaluations(), end.evaluations().min(SKETCH_LIMIT / 4));
    let near = |value: &Real| match value.to_interval() {
        in_doubles if in_doubles.hi() - in_doubles.lo() < 1e-9 => in_doubles.middle(),
        _ => value.to_f64(),
    };
    let place = |point: u32| {
        let x = end.coordinates(point);
        Ok((near(&x[0]), near(&x.get(1).cloned().map_or_else(|| end.value(point, 0), Ok)?)))
    };
    let points = (0..first).chain((first..count).step_by((count / SKETCH_LIMIT) as usize | 1));
    points.filter(|&point| end.tries().has_value(point)).map(place).collect()
}

fn records(end: &State) -> Result<Vec<(u32, Real)>> {
    let mut best = vec![0];
    for point in 1..end.evaluations() {
        if end.order(0, point, best[best.len() - 1]).is_lt() {
            best.push(point);
        }
    }
    best.retain(|&point| end.tries().has_value(point));
    best.into_iter().map(|point| Ok((end.tries().spent_up_to(point) as u32, end.value(point, 0)?))).collect()
}
