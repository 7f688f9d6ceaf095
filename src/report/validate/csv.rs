//! `<instance>.csv`: a row for each iteration.

use std::collections::HashMap;
use std::io::{self, Write};
use std::sync::Arc;

use rayon::prelude::*;

use crate::job::{Outcome, Reference, Validation};
use crate::measure::Steps;
use crate::number::{Real, Rounding};
use crate::report::render::folder::Destination;
use crate::report::render::json::one_number;
use crate::theory::{Limits, Model};
use crate::{Result, files};

pub(super) fn write(validation: &Validation, destination: &Destination) -> Result<()> {
    let table = |outcome: &Outcome| {
        let path = destination.folder.join(format!("{}.csv", outcome.name));
        files::write_with(&path, |out| rows(out, outcome, &validation.study.models, destination.digits))
    };
    validation.outcomes.par_iter().with_max_len(1).map(table).collect::<Vec<_>>().into_iter().collect()
}

/// Every cell is a number or a checked name, so none needs quotes. Each value is printed once, where it changes.
fn rows(out: &mut dyn Write, outcome: &Outcome, models: &[Model], digits: usize) -> io::Result<()> {
    let measured = &outcome.measured;
    let m = measured.loss.len();
    let measures =
        |prefix: &str| (1..=m).map(|j| format!("{prefix}loss_{j},")).collect::<String>() + prefix + "epsilon";
    write!(out, "t,depth,hmax,expanded,evaluations,{}", measures(""))?;
    for Model { name, .. } in models {
        write!(out, ",{name}_depth,{}", measures(&format!("{name}_")))?;
    }
    let is_enclosed = measured.reference == Reference::Enclosed;
    write!(out, ",floor{}", if is_enclosed { ",epsilon_lo,epsilon_hi" } else { "" })?;
    let ends = |value: &Real| {
        Arc::from([Rounding::Down, Rounding::Up].map(|way| format!(",{}", value.decimal(digits, way))).concat())
    };
    let measure = |steps: &Steps<Real>| {
        (steps.map(|value| Arc::from(format!(",{}", one_number(value, digits).unwrap_or_default()))), 1)
    };
    let bound = |steps: &Steps<Arc<Limits>>| {
        let mut printed = HashMap::new();
        let cells = steps.map(|limits| {
            Arc::clone(printed.entry(Arc::as_ptr(limits)).or_insert_with(|| bound_cells(limits, digits)))
        });
        (cells, m + 2)
    };
    let floor = floor_cells(outcome, digits);
    let columns: Vec<(Steps<Arc<str>>, usize)> = measured
        .loss
        .iter()
        .chain([&measured.epsilon])
        .map(measure)
        .chain(outcome.bounds.iter().map(bound))
        .chain([(floor, 1)])
        .chain(is_enclosed.then(|| (measured.epsilon.map(ends), 2)))
        .collect();
    for (t, row) in (1u64..).zip(&measured.trace.iterations) {
        write!(out, "\n{t},{},{},{},{}", row.depth, row.hmax, row.expanded, row.evaluations)?;
        for (cells, width) in &columns {
            match cells.at(t) {
                Some(cells) => out.write_all(cells.as_bytes())?,
                None => out.write_all(",".repeat(*width).as_bytes())?,
            }
        }
    }
    writeln!(out)
}

/// The floor for the evaluations spent by each iteration. It is never below the run's last, which is known more closely.
fn floor_cells(outcome: &Outcome, digits: usize) -> Steps<Arc<str>> {
    let (mut cells, mut spent) = (Steps::default(), 0);
    let Some((floors, last)) = outcome.floors.as_ref().zip(outcome.floor.as_ref()) else { return cells };
    let trace = &outcome.measured.trace;
    for (t, row) in (1u64..).zip(&trace.iterations).take(if last.is_zero() { 1 } else { usize::MAX }) {
        let points = u64::from(row.evaluations);
        if std::mem::replace(&mut spent, points) != points {
            let earlier = (points < trace.evaluations()).then(|| floors.quickly_at(points)).flatten();
            let floor = earlier.map_or_else(|| last.clone(), |earlier| earlier.max(last));
            cells.push(t, format!(",{}", floor.decimal(digits, Rounding::Down)).into());
        }
    }
    cells
}

fn bound_cells(limits: &Limits, digits: usize) -> Arc<str> {
    let bounds = limits.loss.iter().map(Some).chain([limits.epsilon.as_ref()]);
    let cells =
        bounds.map(|bound| format!(",{}", bound.map_or(String::new(), |bound| bound.decimal(digits, Rounding::Up))));
    format!(",{}{}", limits.depth, cells.collect::<String>()).into()
}
