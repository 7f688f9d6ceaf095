//! A running program: lines in and out under a time limit, and an end to it whatever happens.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStderr, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::{Program, excerpt};
use crate::{Error, Result};

/// The most bytes of one answer.
const LINE_LIMIT: u64 = 1 << 16;
/// How much of the end of standard error is kept for a message, in bytes and in lines.
const TAIL_BYTES: usize = 4096;
const TAIL_LINES: usize = 6;
/// How often a wait checks for a signal, and for the end of the program.
const POLL: Duration = Duration::from_millis(50);
/// How long a program may take to end by itself once its input is closed.
const GRACE: Duration = Duration::from_secs(5);
/// How long the pipes may take to run dry once the program has ended.
const DRAIN: Duration = Duration::from_millis(500);

/// Each pipe has a thread, so that a program that neither reads nor writes cannot block the run.
pub(super) struct Process {
    child: Child,
    input: Option<Sender<String>>,
    output: Receiver<Result<String>>,
    error_tail: Arc<Mutex<Vec<u8>>>,
    error_reader: JoinHandle<()>,
    killed: bool,
}

impl Process {
    pub fn start(program: &Program) -> Result<Self> {
        let name = &program.command[0];
        let cannot_start = |error: std::io::Error| {
            Error::program(format!("cannot start `{}`: {error}", excerpt(name))).remedy(
                "give the program and each argument as separate entries; a name is looked up in PATH, and a path \
                 such as ./simulate starts from the study's folder and must be executable",
            )
        };
        let folder = std::path::absolute(Path::new(".").join(&program.folder)).map_err(cannot_start)?;
        let path = if name.contains(std::path::is_separator) { folder.join(name) } else { PathBuf::from(name) };
        let mut command = Command::new(path);
        command.args(&program.command[1..]).current_dir(folder);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        tie_to_this_process(&mut command);
        let mut child = command.spawn().map_err(cannot_start)?;

        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three are piped")
        };
        let ((input, questions), (answers, output)) = (mpsc::channel::<String>(), mpsc::sync_channel(16));
        let error_tail = Arc::<Mutex<Vec<u8>>>::default();
        let tail = error_tail.clone();
        thread::spawn(move || questions.iter().try_for_each(|line| stdin.write_all(line.as_bytes())));
        thread::spawn(move || read_lines(stdout, &answers));
        let error_reader = thread::spawn(move || pass_on(stderr, &tail));
        Ok(Self { child, input: Some(input), output, error_tail, error_reader, killed: false })
    }

    /// A line that has arrived with no question.
    pub fn unread_line(&self) -> Option<String> {
        self.output.try_recv().ok()?.ok()
    }

    /// Sends a line and waits for the next one that is not blank.
    pub fn exchange(&mut self, line: String, timeout: Duration, poll: &dyn Fn() -> Result<()>) -> Result<String> {
        poll()?;
        // A program that has closed its input shows below, as one that has ended or does not answer.
        let _ = self.input.as_ref().map(|input| input.send(line));
        let mut clock = Stopwatch::start();
        loop {
            let is_closed = match self.output.recv_timeout(POLL.min(timeout)) {
                Ok(answer) => return answer,
                Err(cause) => cause == RecvTimeoutError::Disconnected,
            };
            // Something that the program started may hold its output open after it has ended.
            if is_closed || self.has_ended() {
                // A program that was ended by the same signal as the run has not failed.
                return self.late_line().unwrap_or_else(|| {
                    let failure = self.ended();
                    poll().and(Err(failure))
                });
            }
            poll()?;
            if clock.elapsed() >= timeout {
                let cause = format!("the program gave no answer within the time limit of {} s", timeout.as_secs_f64());
                return Err(Error::program(cause).remedy(
                    "end each answer with a line end and flush it, as in print(…, flush=True), or raise `timeout`",
                ));
            }
        }
    }

    /// The next line that is still in the pipe of a program that has ended.
    fn late_line(&self) -> Option<Result<String>> {
        let mut clock = Stopwatch::start();
        loop {
            match self.output.recv_timeout(POLL) {
                Err(RecvTimeoutError::Timeout) if clock.elapsed() < DRAIN => {}
                line => return line.ok(),
            }
        }
    }

    fn has_ended(&mut self) -> bool {
        !matches!(self.child.try_wait(), Ok(None))
    }

    fn ended(&mut self) -> Error {
        wait_until(DRAIN, || self.has_ended());
        let cause = match self.child.try_wait() {
            Ok(Some(status)) => format!("the program ended without an answer ({status})"),
            _ => "the program closed its output without an answer".to_owned(),
        };
        Error::program(cause).remedy("it must answer every line until its input ends")
    }

    /// Ends the program now, and gives the last lines of its standard error.
    pub fn kill(mut self) -> Vec<String> {
        self.end();
        let tail = self.error_tail.lock().unwrap_or_else(PoisonError::into_inner);
        let text = String::from_utf8_lossy(&tail);
        let lines: Vec<String> = text.lines().filter(|line| !line.trim().is_empty()).map(excerpt).collect();
        lines[lines.len().saturating_sub(TAIL_LINES)..].to_vec()
    }

    /// Closes the program's input, gives it time to end, and returns the first lines that it still printed.
    pub fn close(mut self) -> Vec<String> {
        self.input = None;
        let mut rest = Vec::new();
        wait_until(GRACE, || {
            rest.extend(self.output.try_iter().take(1000).flatten());
            rest.truncate(1000);
            self.has_ended()
        });
        self.end();
        rest.extend(std::iter::from_fn(|| self.late_line()).take(1000).flatten());
        rest
    }

    /// Kills the program and whatever it started. A failure means that they have ended already.
    fn end(&mut self) {
        if std::mem::replace(&mut self.killed, true) {
            return;
        }
        #[cfg(unix)]
        let _ = rustix::process::kill_process_group(
            rustix::process::Pid::from_child(&self.child),
            rustix::process::Signal::KILL,
        );
        let _ = self.child.kill();
        let _ = self.child.wait();
        wait_until(DRAIN, || self.error_reader.is_finished());
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.end();
    }
}

/// Gives the program a process group of its own, so that its children can be ended with it. On Linux it also
/// dies with this process, even after `kill -9`.
#[cfg_attr(not(unix), allow(unused_variables))]
fn tie_to_this_process(command: &mut Command) {
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    #[cfg(target_os = "linux")]
    #[allow(unsafe_code)]
    // SAFETY: between fork and exec the closure makes one system call, and neither allocates nor locks.
    unsafe {
        use rustix::process::{Signal, set_parent_process_death_signal};
        std::os::unix::process::CommandExt::pre_exec(command, || {
            Ok(set_parent_process_death_signal(Some(Signal::KILL))?)
        });
    }
}

/// Measures a wait, less any time for which this process was suspended, as by Ctrl-Z. It must be read after every
/// [`POLL`]: a much longer gap between two readings is taken for a suspension, and counts as one `POLL`.
struct Stopwatch {
    last_reading: Instant,
    total: Duration,
}

impl Stopwatch {
    fn start() -> Self {
        Self { last_reading: Instant::now(), total: Duration::ZERO }
    }

    fn elapsed(&mut self) -> Duration {
        let gap = std::mem::replace(&mut self.last_reading, Instant::now()).elapsed();
        self.total += if gap > 4 * POLL { POLL } else { gap };
        self.total
    }
}

fn wait_until(limit: Duration, mut done: impl FnMut() -> bool) {
    let mut clock = Stopwatch::start();
    while !done() && clock.elapsed() < limit {
        thread::sleep(Duration::from_millis(1));
    }
}

/// Text that has no line end when the output closes is dropped: a crash may have cut a number short.
fn read_lines(stdout: ChildStdout, answers: &SyncSender<Result<String>>) {
    let mut reader = BufReader::new(stdout);
    loop {
        let mut bytes = Vec::new();
        let answer = match reader.by_ref().take(LINE_LIMIT).read_until(b'\n', &mut bytes) {
            Ok(_) if bytes.ends_with(b"\n") && bytes.trim_ascii().is_empty() => continue,
            Ok(_) if bytes.ends_with(b"\n") => Ok(String::from_utf8_lossy(&bytes).into_owned()),
            Ok(length) if length as u64 == LINE_LIMIT => {
                Err(Error::limit(format!("the program printed a line past the limit of {LINE_LIMIT} bytes")))
            }
            _ => return,
        };
        if answers.send(answer).is_err() {
            return;
        }
    }
}

/// Copies the program's standard error to ours, and keeps its end.
fn pass_on(mut stderr: ChildStderr, tail: &Mutex<Vec<u8>>) {
    let mut buffer = [0; TAIL_BYTES];
    while let Ok(length @ 1..) = stderr.read(&mut buffer) {
        let mut kept = tail.lock().unwrap_or_else(PoisonError::into_inner);
        kept.extend_from_slice(&buffer[..length]);
        let surplus = kept.len().saturating_sub(TAIL_BYTES);
        kept.drain(..surplus);
        drop(kept);
        let _ = std::io::stderr().write_all(&buffer[..length]);
    }
}
