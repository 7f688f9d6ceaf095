//! How a job is carried out: its seed, its samples, and who is told of its progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::{Error, Result};

/// The most samples for the estimate of Ψ.
const SAMPLE_LIMIT: u64 = 1_000_000_000;

/// Settings that are not part of a study. The default is seed 0 and 10^6 samples.
#[derive(Clone)]
pub struct Options {
    pub(crate) seed: u64,
    pub(crate) samples: u64,
    progress: Option<Arc<dyn Fn(f64) -> bool + Send + Sync>>,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 0, samples: 1_000_000, progress: None }
    }
}

impl Options {
    /// Sets the seed of everything random.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the number of uniform samples behind the estimate of Ψ, up to 10^9. With 0 there is no estimate.
    pub fn with_samples(self, samples: u64) -> Result<Self> {
        if samples > SAMPLE_LIMIT {
            return Err(Error::new(format!("the number of samples is past the limit of {SAMPLE_LIMIT}")));
        }
        Ok(Self { samples, ..self })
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
            return Err(Error::new("interrupted"));
        }
        Ok(())
    }
}
