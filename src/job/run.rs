//! Runs a study for the fronts alone.

use rayon::prelude::*;

use super::certificate::Certifier;
use super::driver::{State, drive, guide};
use super::{Meter, Options};
use crate::Result;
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
    /// The certificate: ε is at most this, by the leaves and ω alone. `None` where no ω is known.
    pub certificate: Option<Real>,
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

/// Runs MO-SOO on every instance of the study, and gives the fronts. The study's models play no part.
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
    let options = options.clone().allow_command();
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

/// Refuses, before anything runs, a program that is not allowed or whose log is in the way.
pub(super) fn check_programs(study: &Study, options: &Options) -> Result<()> {
    study.instances.iter().try_for_each(|instance| {
        let Problem::Program(program) = &instance.problem else { return Ok(()) };
        let log = options.log_for(program).map_err(|error| instance.named(error))?;
        log.map_or(Ok(()), |(folder, existing)| program.check_log(folder, existing))
    })
}

impl Run {
    fn of(study: &Study, instance: &Instance, meter: &Meter) -> Result<Self> {
        let (mut certifier, target) = (None, meter.options.until_epsilon.as_ref().map(|target| target.rough().lo));
        let end = drive(&instance.problem, &study.algorithm, meter, |state| {
            if state.t() == 0 {
                let (sizes, given) = ((instance.dimension(), state.objectives()), meter.options.omega.clone());
                let omega = guide::omega(Some(&instance.problem), &study.algorithm, sizes, given)?;
                if omega.is_none() && target.is_some() {
                    return Err(guide::lacks_omega("a target for ε"));
                }
                certifier = omega.map(|omega| Certifier::new(&instance.problem, omega, state.objectives()));
            }
            let (Some(certifier), Some(target)) = (&mut certifier, target) else { return Ok(None) };
            Ok(certifier.meets(state, target)?.then_some(Stop::Target))
        })?;
        let mut front = end.front();
        let certificate = certifier.map(|certifier| certifier.finish(&end, &front)).transpose()?.flatten();
        front.sort_by(|&a, &b| end.order(0, a, b));
        let point = |point: u32| {
            let f = (0..end.objectives()).map(|j| end.value(point, j)).collect::<Result<_, _>>()?;
            Ok(FrontPoint { x: end.coordinates(point), f })
        };
        Ok(Self {
            name: instance.name.clone(),
            arithmetic: instance.arithmetic(),
            front: front.into_iter().map(point).collect::<Result<_>>()?,
            certificate,
            calls: end.calls(),
            sketch: sketch(&end)?,
            records: if end.objectives() == 1 { records(&end)? } else { Vec::new() },
            trace: end.into_trace(),
        })
    }
}

/// The first points, which outline the domain, and then every so many. The step is odd, or it would take the
/// same child of every cell.
fn sketch(end: &State) -> Result<Vec<(f64, f64)>> {
    let (count, first) = (end.evaluations(), end.evaluations().min(SKETCH_LIMIT / 4));
    let near = |value: &Real| match value.rough() {
        rough if rough.hi - rough.lo < 1e-9 => rough.middle(),
        _ => value.to_f64(),
    };
    let place = |point: u32| {
        let x = end.coordinates(point);
        Ok((near(&x[0]), near(&x.get(1).cloned().map_or_else(|| end.value(point, 0), Ok)?)))
    };
    (0..first).chain((first..count).step_by((count / SKETCH_LIMIT) as usize | 1)).map(place).collect()
}

fn records(end: &State) -> Result<Vec<(u32, Real)>> {
    let mut best = vec![0];
    for point in 1..end.evaluations() {
        if end.order(0, point, best[best.len() - 1]).is_lt() {
            best.push(point);
        }
    }
    best.into_iter().map(|point| Ok((point + 1, end.value(point, 0)?))).collect()
}
