//! What `run` prints and writes: a table, JSON, and each front as CSV, as plain values and as a figure.

mod figure;

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use rayon::prelude::*;
use serde::Serialize;

use super::render::folder::Destination;
use super::render::grid::{align, grouped, wrap};
use super::render::json;
use super::wording::{instances, listed};
use crate::input::Arithmetic;
use crate::job::{Attainment, FrontPoint, Run, Runs};
use crate::number::{Real, Rounding};
use crate::search::{Stop, TIE_PRECISION};
use crate::words::counted;
use crate::{Result, files};

/// The most coordinates or objectives that the text spells out.
const SHOWN: usize = 6;

#[derive(Serialize)]
struct RunsJson<'a> {
    study: &'a str,
    method: String,
    until_epsilon: Option<String>,
    omega_given: bool,
    instances: Vec<RunJson<'a>>,
}

#[derive(Serialize)]
struct RunJson<'a> {
    name: &'a str,
    arithmetic: String,
    iterations: usize,
    evaluations: u64,
    stop: Option<&'static str>,
    certificate: Option<String>,
    omega_certificate: Option<String>,
    epsilon: Option<json::Ends>,
    target: Option<String>,
    caveat: Option<&'a str>,
    warnings: &'a [String],
    unproved_ties: u64,
    failures: u64,
    front: Vec<PrintedPoint>,
}

/// A point of a front, as text.
#[derive(Serialize)]
struct PrintedPoint {
    x: Vec<String>,
    f: Vec<String>,
}

fn decimals(values: &[Real], digits: usize) -> Vec<String> {
    values.iter().map(|value| value.decimal(digits, Rounding::Nearest)).collect()
}

impl Run {
    fn printed(&self, digits: usize) -> Vec<PrintedPoint> {
        self.front
            .par_iter()
            .map(|FrontPoint { x, f }| PrintedPoint { x: decimals(x, digits), f: decimals(f, digits) })
            .collect()
    }

    fn to_json(&self, digits: usize) -> RunJson<'_> {
        RunJson {
            name: &self.name,
            arithmetic: self.arithmetic.to_string(),
            iterations: self.trace.iterations.len(),
            evaluations: self.trace.evaluations(),
            stop: self.trace.stop.map(Stop::name),
            certificate: self.certificate.as_ref().map(|bound| json::upper(bound, digits)),
            omega_certificate: self.omega_certificate.as_ref().map(|bound| json::upper(bound, digits)),
            epsilon: self.epsilon.as_ref().map(|epsilon| json::enclosure(epsilon, digits)),
            target: self.target.map(|attainment| attainment.to_string()),
            caveat: self.caveat.as_deref(),
            warnings: &self.warnings,
            unproved_ties: self.trace.unproved_ties,
            failures: self.trace.failures,
            front: self.printed(digits),
        }
    }

    /// A warning if values that are rounded to `digits` digits could miss the certificate by over a hundredth of it.
    #[cfg(feature = "cli")]
    pub(crate) fn digits_warning(&self, digits: usize) -> Option<String> {
        let size = self.front.iter().flat_map(|point| &point.f).map(|f| f.to_interval().abs().hi()).fold(0.0, f64::max);
        let needed = (libm::log10(size).floor() + 3.0 - self.certificate.as_ref()?.log10()).ceil();
        (needed > digits as f64 && needed <= crate::number::DIGITS_LIMIT as f64).then(|| {
            format!("the files round values to {digits} digits, too few to show the bound on ε; give --digits {needed}")
        })
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if let [FrontPoint { x, f }] = &self.front[..] {
            let tuple = |values: &[Real]| match decimals(&values[..values.len().min(SHOWN)], 12).join(", ") {
                text if values.len() == 1 => text,
                text => format!("({text}{})", if values.len() > SHOWN { ", …" } else { "" }),
            };
            notes.push(format!("the best point is x = {}, with f = {}.", tuple(x), tuple(f)));
        }
        if self.trace.failures > 0 {
            let (failures, all) = (self.trace.failures, counted(self.trace.evaluations(), "evaluation"));
            notes.push(format!("{failures} of {all} failed, and their cells were tried at other points."));
        }
        if let Some(calls) = self.calls {
            let known = self.trace.evaluations() - calls;
            let rest = if known == 0 { String::new() } else { format!(", and the log answered for {known}") };
            notes.push(format!("the program evaluated {}{rest}.", counted(calls, "point")));
        }
        if self.trace.unproved_ties > 0 {
            notes.push(format!(
                "{} could not be told from an earlier one at {TIE_PRECISION} bits, and counted as tied.",
                counted(self.trace.unproved_ties, "value")
            ));
        }
        notes
    }
}

fn write_csv(out: &mut dyn Write, rows: &[PrintedPoint]) -> io::Result<()> {
    let names = |letter: char, count: usize| (1..=count).map(move |index| format!("{letter}{index}"));
    let mut table = csv::Writer::from_writer(out);
    table.write_record(names('x', rows[0].x.len()).chain(names('f', rows[0].f.len())))?;
    rows.iter().try_for_each(|row| table.write_record(row.x.iter().chain(&row.f)))?;
    table.flush()
}

impl Runs {
    /// The document that `mosoo run --json` prints.
    pub fn to_json(&self, digits: usize) -> String {
        json::document(RunsJson {
            study: &self.study.name,
            method: self.study.algorithm.method.to_string(),
            until_epsilon: self.target.as_ref().map(|target| json::nearest(target, digits)),
            omega_given: self.omega_given,
            instances: self.runs.iter().map(|run| run.to_json(digits)).collect(),
        })
    }

    /// Writes each instance's front into `folder`: `<instance>.front.csv` with x and f, `<instance>.front.txt`
    /// with f alone, and the figure `<instance>.front.svg`.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::new(folder, digits))
    }

    /// The same with no title and no footer on the figures, as under `--bare`.
    pub fn write_bare(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::bare(folder, digits))
    }

    /// What the runs found, how good that is certain to be, and whether it meets the target.
    fn answer(&self) -> Vec<String> {
        let on = |test: &dyn Fn(&Run) -> bool| {
            let names: Vec<_> = self.runs.iter().filter(|run| test(run)).map(|run| run.name.as_str()).collect();
            (!names.is_empty()).then(|| instances(&names, self.runs.len()))
        };
        let range = |count: fn(&Run) -> u64, thing: &str| {
            let counts = || self.runs.iter().map(count);
            match (counts().min().unwrap_or(0), counts().max().unwrap_or(0)) {
                (least, most) if least == most => counted(most, thing),
                (least, most) => format!("{least} to {}", counted(most, thing)),
            }
        };
        let found = format!(
            "On {}, the search found {} in {}.",
            on(&|_| true).unwrap_or_default(),
            range(|run| run.front.len() as u64, "non-dominated point"),
            range(|run| run.trace.evaluations(), "evaluation"),
        );
        let largest = Real::largest(self.runs.iter().filter_map(|run| run.certificate.as_ref()));
        let bound = largest.zip(on(&|run| run.certificate.is_some())).map(|(bound, on)| {
            let (bound, proviso) =
                (json::upper(&bound, 3), if self.omega_given { ", if the given ω holds" } else { "" });
            format!(
                "Their ε is at most {bound}{}{proviso}.",
                if self.runs.len() > 1 { format!(" on {on}") } else { String::new() }
            )
        });
        let target = self.target.as_ref().map(|target| {
            let words =
                [(Attainment::Met, "met"), (Attainment::NotMet, "not met"), (Attainment::NotShown, "not shown")];
            let parts = words
                .iter()
                .filter_map(|(kind, word)| Some(format!("{word} on {}", on(&|run| run.target == Some(*kind))?)));
            format!("The target ε ≤ {} is {}.", target.brief(6), listed(&parts.collect::<Vec<_>>()))
        });
        [found].into_iter().chain(bound).chain(target).collect()
    }

    pub(crate) fn write_to(&self, destination: &Destination) -> Result<()> {
        destination.prepare()?;
        for (instance, run) in self.study.instances.iter().zip(&self.runs) {
            let path = |ending: &str| destination.folder.join(format!("{}.front.{ending}", run.name));
            let rows = run.printed(destination.digits);
            files::write_with(&path("csv"), |out| write_csv(out, &rows))?;
            files::write_with(&path("txt"), |out| {
                rows.iter().try_for_each(|row| writeln!(out, "{}", row.f.join(" ")))
            })?;
            destination.figure(&format!("{}.front", run.name), &figure::figure(&self.study, instance, run))?;
        }
        Ok(())
    }
}

/// The answer and the table that `mosoo run` prints.
impl fmt::Display for Runs {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header =
            ["instance", "arithmetic", "n", "m", "iterations", "evaluations", "front", "ε ≤"].map(String::from);
        let row = |run: &Run| {
            let FrontPoint { x, f } = &run.front[0];
            let counts =
                [x.len(), f.len(), run.trace.iterations.len(), run.trace.evaluations() as usize, run.front.len()];
            let certificate = run.certificate.as_ref().map_or("?".to_owned(), |bound| bound.decimal(3, Rounding::Up));
            let names = [run.name.clone(), run.arithmetic.to_string()];
            names.into_iter().chain(counts.map(|n| n.to_string())).chain([certificate]).collect()
        };
        let rows: Vec<Vec<String>> = [header.to_vec()].into_iter().chain(self.runs.iter().map(row)).collect();
        self.answer().iter().try_for_each(|sentence| out.write_str(&wrap(sentence, "  ")))?;
        writeln!(out, "\n{}", align(&rows, 2))?;
        let notes = self.runs.iter().flat_map(|run| {
            let stop = run.trace.stop.map(|stop| format!("stopped because {stop}."));
            let rounding =
                (run.arithmetic == Arithmetic::Double).then_some("values are doubles, with their rounding errors.");
            let certificate = match (&run.certificate, self.omega_given) {
                (Some(_), false) if run.epsilon.is_some() => "the bound on ε is certain, against the true front.",
                (Some(_), false) => "the bound on ε is certain, from the leaves and ω alone.",
                (Some(_), true) => "the bound on ε holds if the given ω does.",
                (None, _) if run.trace.failures > 0 && self.omega_given => {
                    "no bound on ε is known, since ω says nothing of the cells that failed."
                }
                (None, _) => "no bound on ε is known without --omega.",
            };
            let missed = match (run.target.zip(self.target.as_ref()), &run.caveat) {
                (Some((Attainment::NotMet, target)), _) => Some(format!("the target ε ≤ {target} is not met.")),
                (Some((Attainment::NotShown, target)), Some(why)) => {
                    Some(format!("the target ε ≤ {target} is not shown, though it may be met: {why}."))
                }
                (_, Some(why)) if run.epsilon.is_some() => Some(format!("ε may be well below its bound: {why}.")),
                _ => None,
            };
            let notes =
                stop.into_iter().chain(missed).chain([certificate].into_iter().chain(rounding).map(String::from));
            notes.chain(run.notes()).map(|note| (note, run.name.as_str()))
        });
        grouped(notes)
            .into_iter()
            .try_for_each(|(note, names)| out.write_str(&wrap(&format!("{}: {note}", names.join(", ")), "  ")))
    }
}
