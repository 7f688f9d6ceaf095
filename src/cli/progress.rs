//! A progress bar on standard error, for jobs that turn out to be long.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::job::Options;

/// A job that is over sooner shows no bar.
const PATIENCE: Duration = Duration::from_millis(500);

/// Adds a bar, which is drawn only on a terminal, and is cleared when the options are dropped.
pub(super) fn with_bar(options: Options, label: &'static str) -> Options {
    let style = ProgressStyle::with_template("{msg} {bar:40} {percent}% {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(1000).with_style(style).with_message(label).with_finish(ProgressFinish::AndClear);
    let start = Instant::now();
    options.with_progress(move |share| {
        if start.elapsed() > PATIENCE {
            bar.set_position((share * 1000.0) as u64);
        }
        !super::program::is_interrupted()
    })
}
