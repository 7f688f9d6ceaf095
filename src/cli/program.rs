//! What the commands that start outside programs share: the flags for the log, and the signals that end them.

use std::ffi::c_int;
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, OnceLock};

use clap::Args;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::tell;
use crate::input::Study;
use crate::job::Options;
use crate::problem::{ExistingLog, Problem};
use crate::{Error, Result};

/// The number of the signal that has come, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
/// Whether no [`Watch`] is alive, so that a signal has its usual effect.
static UNWATCHED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub(super) fn is_interrupted() -> bool {
    SIGNAL.load(Ordering::Relaxed) != 0
}

/// If a signal has come, the status that a shell gives to a process that dies by it. The signal is then forgotten.
pub(super) fn take_signal_status() -> Option<u8> {
    Some(SIGNAL.swap(0, Ordering::Relaxed) as u8).filter(|&signal| signal != 0).map(|signal| 128 + signal)
}

/// Ctrl-C and SIGTERM, and also SIGHUP and SIGQUIT unless they are ignored, as the first is under `nohup`.
fn ending_signals() -> impl Iterator<Item = c_int> {
    let signals = [SIGINT, SIGTERM].into_iter();
    #[cfg(unix)]
    let signals = signals.chain([libc::SIGHUP, libc::SIGQUIT].into_iter().filter(|&signal| !is_ignored(signal)));
    signals
}

#[cfg(unix)]
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with no new action the call only writes the present one there.
    unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut present) == 0 && present.sa_sigaction == libc::SIG_IGN
    }
}

/// While it lives, the [`ending_signals`] stop the job with an error, which ends its programs, in place of the process.
pub(super) struct Watch;

impl Watch {
    fn start() -> Result<Self> {
        static INSTALLED: OnceLock<Result<()>> = OnceLock::new();
        let install = |signal| {
            flag::register_conditional_default(signal, UNWATCHED.clone())
                .and_then(|_| flag::register_usize(signal, SIGNAL.clone(), signal as usize))
                .map(drop)
                .map_err(|error| Error::io(format!("cannot watch for Ctrl-C: {error}")))
        };
        UNWATCHED.store(false, Ordering::Relaxed);
        SIGNAL.store(0, Ordering::Relaxed);
        INSTALLED.get_or_init(|| ending_signals().try_for_each(install)).clone().map(|()| Self)
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        UNWATCHED.store(true, Ordering::Relaxed);
    }
}

/// What to do with the log of an earlier run.
#[derive(Args)]
#[command(next_help_heading = "Outside programs")]
pub(super) struct LogFlags {
    /// Go on from the log in the output folder, and evaluate no logged point again
    #[arg(long)]
    resume: bool,
    /// Discard the log in the output folder
    #[arg(long, conflicts_with = "resume")]
    overwrite: bool,
}

impl LogFlags {
    /// Has the study's programs logged in `folder`. The watch must be kept for as long as they run.
    pub fn apply(&self, options: Options, study: &Study, folder: &Path) -> Result<(Options, Option<Watch>)> {
        let existing = match self {
            Self { resume: true, .. } => ExistingLog::Resume,
            Self { overwrite: true, .. } => ExistingLog::Overwrite,
            _ => ExistingLog::Refuse,
        };
        for instance in study.instances.iter().filter(|_| self.resume) {
            if !matches!(&instance.problem, Problem::Program(program) if program.log_path(folder).exists()) {
                let name = instance.name();
                tell(format_args!("warning: {} has no log of {name}, which starts afresh", folder.display()));
            }
        }
        Ok((options.with_log(folder, existing), study.has_command().then(Watch::start).transpose()?))
    }
}
