//! Runs long work without the GIL, and so that Ctrl-C ends the wait for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use mosoo::Options;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::refusal;

/// How often Python's signal handlers are run.
const PATIENCE: Duration = Duration::from_millis(50);

/// That of a main thread, on which the command does the same work.
const STACK_BYTES: usize = 8 << 20;

/// Gives the result of `job`, or raises as soon as a signal handler does. The job's options then tell it to stop;
/// one that takes no options runs to its end unobserved.
///
/// Each job has threads of its own: rayon's global pool would hang in a process that `multiprocessing` has forked.
pub(crate) fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    job: impl FnOnce(Options) -> mosoo::Result<T> + Send + 'static,
) -> PyResult<T> {
    let wanted = Arc::new(AtomicBool::new(true));
    let still_wanted = Arc::clone(&wanted);
    let options = Options::default().with_progress(move |_| still_wanted.load(Ordering::Relaxed));
    let pool = rayon::ThreadPoolBuilder::new().stack_size(STACK_BYTES).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    let (sender, receiver) = mpsc::channel();
    std::thread::Builder::new().spawn(move || sender.send(pool.install(|| job(options))).is_ok())?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(PATIENCE) {
                Ok(result) => return result.map_err(refusal),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(PyRuntimeError::new_err("mosoo panicked, which is a bug; see standard error"));
                }
                Err(RecvTimeoutError::Timeout) => {
                    Python::attach(|py| py.check_signals()).inspect_err(|_| wanted.store(false, Ordering::Relaxed))?;
                }
            }
        }
    })
}
