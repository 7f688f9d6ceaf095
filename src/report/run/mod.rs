//! What `run` prints and writes: a table, JSON, and each front as CSV, as plain values and as a figure.

mod figure;

use std::io::{self, Write};

use rayon::prelude::*;

use super::answer::{Budget, Paragraph, Report, Scope, answers};
use super::chart::Figure;
use super::render::folder::Destination;
use super::render::grid::grouped;
use super::render::part::{Part, row};
use super::render::record::{Record, at_most, enclosure, fields, list, measured};
use crate::input::Arithmetic;
use crate::job::{Attainment, FrontPoint, Run, Runs};
use crate::number::{Real, Rounding};
use crate::search::{Stop, TIE_PRECISION};
use crate::words::counted;
use crate::{Result, files};

/// The most coordinates or objectives that the text spells out.
const SHOWN: usize = 6;

/// A point of a front, as text.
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

    fn record(&self) -> Record {
        let point = |FrontPoint { x, f }: &FrontPoint| fields! { x: list(x.iter().map(measured)), f: list(f.iter().map(measured)) };
        fields! {
            name: self.name, arithmetic: self.arithmetic.to_string(), iterations: self.trace.iterations.len(),
            evaluations: self.trace.evaluations(), stop: self.trace.stop.map(Stop::name), certificate: at_most(&self.certificate),
            omega_certificate: at_most(&self.omega_certificate), epsilon: enclosure(&self.epsilon),
            target: self.target.map(|attainment| attainment.to_string()), caveat: self.caveat, warnings: self.warnings,
            unproved_ties: self.trace.unproved_ties, failures: self.trace.failures, front: list(self.front.iter().map(point)),
        }
    }

    /// A warning if values that are rounded to `digits` digits could miss the certificate by over a hundredth of it.
    #[cfg(feature = "command")]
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

answers!(Runs, to_json, write);

impl Report for Runs {
    /// What the runs found, how good that is certain to be, and whether it meets the target.
    fn statements(&self) -> Vec<Paragraph> {
        let names = self.runs.iter().map(|run| run.name.as_str());
        let scope = Scope::new(names, Budget::Evaluations(self.study.algorithm.budget.into()));
        let range = |count: fn(&Run) -> u64| {
            let counts = || self.runs.iter().map(count);
            Record::Range(counts().min().unwrap_or(0).into(), counts().max().map(Real::from))
        };
        let template = match self.runs.iter().all(|run| run.front.len() == 1) {
            true => "On {on}, the search found one non-dominated point in {evaluations} evaluations",
            false => "On {on}, the search found {points} non-dominated points in {evaluations} evaluations",
        };
        let counts =
            fields! { points: range(|run| run.front.len() as u64), evaluations: range(|run| run.trace.evaluations()) };
        let found = scope.states("front", template, counts).with_digits(20);
        let scope = scope.assuming(self.omega_given.then_some("omega"));
        let largest = Real::largest(self.runs.iter().filter_map(|run| run.certificate.as_ref()));
        let bound = scope.only(|place| self.runs[place].certificate.is_some());
        let bound = bound.map(|scope| {
            scope.states("certificate", "Their ε is at most {bound} on {on}", fields! { bound: at_most(&largest) })
        });
        let words = [(Attainment::Met, "met"), (Attainment::NotMet, "not met"), (Attainment::NotShown, "not shown")];
        let targets = words.into_iter().filter_map(|(attainment, words)| {
            let values = fields! { target: measured(&self.target), attainment: words };
            let scope = scope.only(|place| self.runs[place].target == Some(attainment))?;
            Some(scope.states("target", "The target ε ≤ {target} is {attainment} on {on}", values).with_digits(6))
        });
        vec![vec![found], Vec::from_iter(bound), targets.collect()]
    }

    fn body(&self, _: Option<usize>) -> Vec<Part> {
        let header = row(["instance", "arithmetic", "n", "m", "iterations", "evaluations", "front", "ε ≤"]);
        let cells = |run: &Run| {
            let FrontPoint { x, f } = &run.front[0];
            let counts =
                [x.len(), f.len(), run.trace.iterations.len(), run.trace.evaluations() as usize, run.front.len()];
            let names = [run.name.clone(), run.arithmetic.to_string()];
            row(names.into_iter().chain(counts.map(|n| n.to_string())).chain([at_most(&run.certificate).cell(3)]))
        };
        let table = Part::Table { rows: [header].into_iter().chain(self.runs.iter().map(cells)).collect(), labels: 2 };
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
        let notes =
            grouped(notes).into_iter().map(|(note, names)| Part::Paragraph(format!("{}: {note}", names.join(", "))));
        [table].into_iter().chain(notes).collect()
    }

    fn record(&self) -> Record {
        fields! {
            study: self.study.name, method: self.study.algorithm.method.to_string(), until_epsilon: measured(&self.target),
            omega_given: self.omega_given, instances: list(self.runs.iter().map(Run::record)),
        }
    }

    fn figure(&self, stem: &str) -> Option<Figure> {
        let mut runs = self.study.instances.iter().zip(&self.runs);
        let (instance, run) = runs.find(|(_, run)| stem.strip_suffix(".front") == Some(&run.name))?;
        Some(figure::figure(&self.study, instance, run))
    }

    /// Each front as `<instance>.front.csv` with x and f, as `<instance>.front.txt` with f alone, and as a figure.
    fn files(&self, destination: &Destination) -> Result<()> {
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
