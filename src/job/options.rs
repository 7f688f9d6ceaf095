//! How a job is carried out: its seed, its samples, and who is told of its progress.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::measure::enclosed::DEFAULT_TOLERANCE;
use crate::number::Real;
use crate::problem::{ExistingLog, Program};
use crate::theory::{Model, Rule};
use crate::words::choice;
use crate::{Error, ErrorKind, Result};

choice! {
    /// What the loss and ε are measured against.
    Reference {
        /// The closed forms of the test family.
        Exact = "exact",
        /// Enclosures of the minima and the front, by interval branch and bound.
        Enclosed = "enclosed",
        /// A dense uniform sample. The measures are then estimates, which can only be too low.
        Sampled = "sampled",
    }
}

/// The most samples for the estimate of Ψ.
const SAMPLE_LIMIT: u64 = 1_000_000_000;

/// Settings that are not part of a study. The default is seed 0, 10^6 samples and enclosures 10^−6 wide.
#[derive(Clone)]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) samples: u64,
    pub(super) samples_given: bool,
    pub(super) until_epsilon: Option<Real>,
    /// A model that holds the user's ω.
    pub(crate) omega: Option<Model>,
    pub(crate) tolerance: f64,
    pub(crate) reference: Reference,
    allow_command: bool,
    log: Option<(PathBuf, ExistingLog)>,
    progress: Option<Arc<dyn Fn(f64) -> bool + Send + Sync>>,
}

impl std::fmt::Debug for Options {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { seed, samples, until_epsilon, tolerance, reference, allow_command, log, .. } = self;
        let mut out = out.debug_struct("Options");
        out.field("seed", seed).field("samples", samples).field("until_epsilon", until_epsilon);
        out.field("tolerance", tolerance).field("reference", reference);
        out.field("allow_command", allow_command).field("log", log).finish_non_exhaustive()
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 0,
            samples: 1_000_000,
            samples_given: false,
            until_epsilon: None,
            omega: None,
            tolerance: DEFAULT_TOLERANCE,
            reference: Reference::Enclosed,
            allow_command: false,
            log: None,
            progress: None,
        }
    }
}

impl Options {
    /// Sets the seed of everything random.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of uniform samples behind the estimate of Ψ, up to 10^9. With 0 there is no estimate.
    /// They are also the sampled reference. Unless this is set, an outside program is sampled as often as its budget.
    pub fn with_samples(self, samples: u64) -> Result<Self> {
        if samples > SAMPLE_LIMIT {
            return Err(
                Error::limit(format!("the number of samples is past the limit of {SAMPLE_LIMIT}")).about("samples")
            );
        }
        Ok(Self { samples, samples_given: true, ..self })
    }

    /// Sets how wide the enclosures of a formula problem's minima, Ψ and ε may be.
    pub fn with_tolerance(self, tolerance: f64) -> Result<Self> {
        if !(tolerance.is_normal() && tolerance > 0.0) {
            return Err(
                Error::new("the tolerance must be a positive number").advice("give a width, as in {tolerance=1e-6}")
            );
        }
        Ok(Self { tolerance, ..self })
    }

    /// Sets what the loss and ε are measured against. Under the default, [`Reference::Enclosed`], the test
    /// family is still measured exactly, and an outside program by sampling.
    pub fn with_reference(self, reference: Reference) -> Self {
        Self { reference, ..self }
    }

    /// Has [`run`](crate::run) stop once its certificate shows that ε is at most `target`.
    pub fn with_until_epsilon(self, target: Real) -> Result<Self> {
        if target.to_interval().lo() <= 0.0 {
            return Err(Error::new("the target for ε must be positive, and not too small for a double")
                .advice("give one such as {until_epsilon=0.01}"));
        }
        Ok(Self { until_epsilon: Some(target), ..self })
    }

    /// Gives the certificate of [`run`](crate::run) its ω: one formula of `h`, or one per objective. It is taken
    /// on trust, in place of the problem's own ω and of its front, and it steers the optimistic search.
    pub fn with_omega(self, formulas: &[&str]) -> Result<Self> {
        let model = Model::new("certificate", Rule::Coverage).with_omega(formulas)?.with_delta(formulas)?;
        Ok(Self { omega: Some(model), ..self })
    }

    /// Has `report` called, from any thread, with the share of the work that is done. If it returns false,
    /// the job stops with an error.
    pub fn with_progress(self, report: impl Fn(f64) -> bool + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// The options for job number `index` of `count` that share one progress report.
    pub(crate) fn part(&self, index: usize, count: usize) -> Self {
        let Some(report) = self.progress.clone() else { return self.clone() };
        self.clone().with_progress(move |share| report((index as f64 + share) / count as f64))
    }

    /// Lets a job other than [`run`](crate::run) start the program of an instance that has a `command`.
    pub fn allow_command(self) -> Self {
        Self { allow_command: true, ..self }
    }

    /// Has each evaluation of an outside program added to `<instance>.log` in `folder` as it arrives.
    pub fn with_log(self, folder: impl Into<PathBuf>, existing: ExistingLog) -> Self {
        Self { log: Some((folder.into(), existing)), ..self }
    }

    /// Where `program` is logged, if anywhere. It is an error if programs may not be started.
    pub(crate) fn log_for(&self, program: &Program) -> Result<Option<(&Path, ExistingLog)>> {
        if !self.allow_command {
            let error =
                Error::of(ErrorKind::NotAllowed, format!("this would start the outside program {:?}", program.command));
            return Err(error.advice("if you trust the study, use `run`, or `validate` with {allow_command}"));
        }
        let Some((folder, existing)) = &self.log else { return Ok(None) };
        crate::files::prepare_folder(folder).map(|()| Some((folder.as_path(), *existing)))
    }

    /// A meter for `total` units of work.
    pub(crate) fn meter(&self, total: u64) -> Meter<'_> {
        Meter { options: self, total: total.max(1), done: AtomicU64::new(0), stopped: AtomicBool::new(false) }
    }
}

/// Adds up the work of all threads.
pub(crate) struct Meter<'a> {
    pub options: &'a Options,
    total: u64,
    done: AtomicU64,
    stopped: AtomicBool,
}

impl Meter<'_> {
    /// Records `units` of work. Fails once the job has been told to stop.
    pub fn advance(&self, units: u64) -> Result<()> {
        let Some(report) = &self.options.progress else { return Ok(()) };
        let done = self.done.fetch_add(units, Ordering::Relaxed) + units;
        if self.stopped.load(Ordering::Relaxed) || !report((done as f64 / self.total as f64).min(1.0)) {
            self.stopped.store(true, Ordering::Relaxed);
            return Err(Error::of(ErrorKind::Interrupted, "interrupted"));
        }
        Ok(())
    }
}
