//! The log of an outside program's evaluations: a line that names the problem, then a line of x and f for each.
//! A failure has `NaN` in place of f.

use std::collections::HashMap;
use std::fs::{File, TryLockError};
use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::{Program, excerpt, line_of};
use crate::problem::{check_count, failure_in};
use crate::{Error, Result};

/// Every line reaches the system at once, which is enough for a killed run. Against a power cut, the file is
/// also synced after a line that comes this long after the last sync, and at the end of the run.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

const HEADER_START: &str = "# mosoo log 1: x then f of ";

/// What to do when the log of an outside program already holds evaluations.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExistingLog {
    /// Stop with an error.
    Refuse,
    /// Use its values in place of the program's, and add to it. It must be of the same command and domain.
    Resume,
    /// Discard it.
    Overwrite,
}

/// Every evaluation so far, by the bits of x.
pub(super) struct Log {
    known: HashMap<Vec<u64>, Vec<f64>>,
    objectives: Option<usize>,
    file: Option<(File, PathBuf)>,
    synced: Instant,
}

fn key(x: &[f64]) -> Vec<u64> {
    x.iter().map(|x| x.to_bits()).collect()
}

/// The settings of the search are left out: a value stays right under any of them.
fn header(program: &Program) -> String {
    let domain: Vec<_> = program.domain.sides().iter().map(|side| [side.lo.to_f64(), side.hi.to_f64()]).collect();
    format!("{HEADER_START}{}\n", serde_json::json!({ "command": program.command, "domain": domain }))
}

fn cannot_use(path: &Path, error: &io::Error) -> Error {
    Error::io(format!("cannot use the log {}: {error}", path.display()))
        .advice("check its permissions and the free space, or choose another folder with {out}")
}

impl Log {
    pub fn in_memory(program: &Program) -> Self {
        Self { known: HashMap::new(), objectives: program.objectives, file: None, synced: Instant::now() }
    }

    pub fn check(program: &Program, path: &Path, existing: ExistingLog) -> Result<()> {
        match File::open(path) {
            Ok(file) => Self::in_memory(program).read(program, &file, path, existing).map(drop),
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            Err(error) => Err(cannot_use(path, &error)),
        }
    }

    pub fn open(program: &Program, path: &Path, existing: ExistingLog) -> Result<Self> {
        let failure = |error| cannot_use(path, &error);
        let mut file = File::options().read(true).append(true).create(true).open(path).map_err(failure)?;
        // A file system without locks still gets its log.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let error = Error::new(format!("another run is writing to {}", path.display()));
            return Err(error.advice("wait for it, or choose another folder with {out}"));
        }
        let mut log = Self::in_memory(program);
        let length = log.read(program, &file, path, existing)?;
        // Windows does not shorten a file through a handle that appends.
        File::options().write(true).open(path).and_then(|file| file.set_len(length)).map_err(failure)?;
        if length == 0 {
            file.write_all(header(program).as_bytes()).map_err(failure)?;
        }
        Ok(Self { file: Some((file, path.to_owned())), ..log })
    }

    /// Takes in the file's evaluations, and gives the number of its bytes to keep. A last line without its end was
    /// cut off by a kill, and is not kept. A log with no evaluation counts as none.
    fn read(&mut self, program: &Program, file: &File, path: &Path, existing: ExistingLog) -> Result<u64> {
        if existing == ExistingLog::Overwrite {
            return Ok(0);
        }
        let mut reader = BufReader::new(file);
        let mut next_line = || {
            let mut bytes = Vec::new();
            reader.read_until(b'\n', &mut bytes).map(|_| bytes).map_err(|error| cannot_use(path, &error))
        };
        let (first, mut line, name) = (next_line()?, next_line()?, path.display());
        let is_log = first.starts_with(HEADER_START.as_bytes()) || HEADER_START.as_bytes().starts_with(&first);
        let afresh = "start again with {overwrite}, or choose another folder with {out}";
        if !is_log {
            return Err(Error::new(format!("{name} exists, and is not a log that this version reads")).advice(afresh));
        } else if !line.ends_with(b"\n") {
            return Ok(0);
        } else if first.trim_ascii_end() != header(program).trim_end().as_bytes() {
            let problem = excerpt(&String::from_utf8_lossy(&first[HEADER_START.len()..]));
            return Err(Error::new(format!("{name} is the log of another problem: {problem}")).advice(afresh));
        } else if existing == ExistingLog::Refuse {
            let error =
                Error::of(crate::ErrorKind::NotAllowed, format!("{name} holds the evaluations of an earlier run"));
            return Err(error.advice(&format!("go on from them with {{resume}}, {afresh}")));
        }
        let (mut length, mut number) = (first.len(), 2);
        while line.ends_with(b"\n") {
            self.take_line(&String::from_utf8_lossy(&line), program.domain.dimension()).map_err(|error| {
                error.context(format_args!("{name}:{number}")).remedy(format!("delete this line, {afresh}"))
            })?;
            (length, number) = (length + line.len(), number + 1);
            line = next_line()?;
        }
        Ok(length as u64)
    }

    fn take_line(&mut self, line: &str, n: usize) -> Result<()> {
        match line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>() {
            Ok(numbers) if numbers.is_empty() => Ok(()),
            Ok(numbers) if numbers.len() > n => {
                let (x, f) = numbers.split_at(n);
                if failure_in(f).is_none() {
                    check_count(f, self.objectives)?;
                }
                self.remember(x, f);
                Ok(())
            }
            _ => Err(Error::new(format!("`{}` is not a point and its values", excerpt(line)))),
        }
    }

    fn remember(&mut self, x: &[f64], f: &[f64]) {
        if failure_in(f).is_none() {
            self.objectives = Some(f.len());
        }
        self.known.insert(key(x), f.to_vec());
    }

    /// m, if the study or an evaluation has told it.
    pub fn objectives(&self) -> Option<usize> {
        self.objectives
    }

    pub fn find(&self, x: &[f64]) -> Option<&[f64]> {
        self.known.get(&key(x)).map(Vec::as_slice)
    }

    pub fn record(&mut self, x: &[f64], f: &[f64]) -> Result<()> {
        self.remember(x, f);
        let Some((file, path)) = &mut self.file else { return Ok(()) };
        file.write_all(line_of(x.iter().chain(f)).as_bytes()).map_err(|error| cannot_use(path, &error))?;
        if self.synced.elapsed() >= SYNC_INTERVAL {
            file.sync_data().map_err(|error| cannot_use(path, &error))?;
            self.synced = Instant::now();
        }
        Ok(())
    }

    /// Writes the last lines to the disk. They have all reached the system, so a failure here is no reason to stop.
    pub fn sync(&self) {
        let _ = self.file.as_ref().map(|(file, _)| file.sync_data());
    }

    /// What a run that fails leaves behind, if anything.
    pub fn summary(&self) -> Option<String> {
        let (_, path) = self.file.as_ref().filter(|_| !self.known.is_empty())?;
        Some(format!("{} holds {} evaluation(s), from which --resume goes on", path.display(), self.known.len()))
    }
}
