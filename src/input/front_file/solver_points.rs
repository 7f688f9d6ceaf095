//! The points that another solver evaluated, as a table of x.

use std::path::Path;

use super::columns::{OBJECTIVE_STEMS, VARIABLE_STEMS, has_stem, holds_remarks, is_unnamed, numbers_rows};
use super::numbers::Numbers;
use super::rows::Filter;
use super::table::{Cell, Place, Rows, Source, Table, is_among};
use super::tools::Declared;
use super::{BYTE_LIMIT, FrontReader, PointSet, VALUE_LIMIT};
use crate::input::{Instance, text};
use crate::measure::true_front::values_of;
use crate::number::Interval;
use crate::{Error, Result};

/// How far a table's own value may lie from ours, as a share of its size or of 1. Files round their digits.
const AGREEMENT: f64 = 1e-5;

/// The points that some solver evaluated on an instance, in order, for [`Race::with_points`](crate::Race::with_points).
///
/// A row is the n coordinates of a point, perhaps followed by its m values. Or a header names them, as `x1`, `x2`, …
/// and `f1`, `f2`, …, or as Optuna does. A coordinate counts as its nearest double. The values are worked out again,
/// and those in the table serve only as a check.
#[derive(Debug, Clone)]
pub struct SolverPoints {
    pub(crate) name: String,
    /// The instance as the text of a study file, by which a race checks that the points belong to it.
    pub(crate) instance: String,
    /// The values at each point, unless it has none or the solver did not get them.
    pub(crate) values: Vec<Option<Vec<Interval>>>,
    pub(crate) warnings: Vec<String>,
}

impl SolverPoints {
    /// Reads the points of the solver `name` from a file, in any format that [`FrontReader`] reads.
    ///
    /// # Errors
    ///
    /// If a point lies outside the domain, the columns do not fit, or the instance is an outside program.
    pub fn read(name: &str, instance: &Instance, path: impl AsRef<Path>) -> Result<Self> {
        let (file, bytes) = (path.as_ref().display().to_string(), text::read_bytes(path.as_ref(), BYTE_LIMIT)?);
        let mut reader = FrontReader::new().numbered_header(true).split_sets(true);
        reader.is_for_solver = true;
        reader.decode(&file, bytes, |table, rows| Self::of_table(name, instance, table, rows))
    }

    /// [`SolverPoints::read`] for `rows` in memory. `header` is empty, or has a name for each column.
    pub fn new(
        name: &str,
        instance: &Instance,
        header: &[String],
        rows: impl IntoIterator<Item: IntoIterator<Item = f64>>,
    ) -> Result<Self> {
        Self::table(
            name,
            instance,
            header,
            rows.into_iter().map(|row| ("", row.into_iter().map(Cell::Double).collect())),
        )
    }

    /// [`SolverPoints::read`] for a table in memory, such as a data frame, given as to [`FrontReader::table`].
    pub fn table<'a>(
        name: &str,
        instance: &Instance,
        header: &[String],
        rows: impl IntoIterator<Item = (&'a str, Vec<Cell<'a>>)>,
    ) -> Result<Self> {
        let source = Source { name, ..Source::default() };
        Table::in_memory(&source, header, rows).and_then(|(table, rows)| Self::of_table(name, instance, &table, rows))
    }

    /// Takes these points as the last of so many `evaluations`, for a solver that kept only its final ones.
    pub fn ending_at(mut self, evaluations: u64) -> Result<Self> {
        if evaluations > VALUE_LIMIT as u64 {
            return Err(Error::limit(format!("a solver may have at most {VALUE_LIMIT} evaluations")));
        }
        self.values.splice(..0, vec![None; (evaluations as usize).saturating_sub(self.values.len())]);
        Ok(self)
    }

    fn of_table<'a>(name: &str, instance: &Instance, table: &Table<'a>, rows: Rows<'a>) -> Result<Self> {
        let values_at = values_of(&instance.problem).map_err(|error| instance.named(error))?;
        let (source, domain, bounds) = (table.source, instance.problem.domain(), instance.bounds()?);
        let (declared, outer, n) = (Declared::of(table), domain.enclosure(), bounds.len());
        let filter = Filter::new(table, &declared, &[]);
        let columns = columns(table, &declared, &filter, n, instance.objectives()?)?;
        if !source.text.is_empty() && table.names.iter().eq(["0", "1"].iter()) {
            source.warn(Place::File, "the row 0,1 is taken as a header, and not as a point", "");
        }
        let (mut values, mut numbers, mut set) = (Vec::new(), Numbers::default(), table.sample[0].set);
        for row in rows {
            let row = row?;
            if std::mem::replace(&mut set, row.set) != row.set {
                source.warn(row.place, "a new set is taken as more of the same run", "give each run a file of its own");
            }
            if values.len() * columns.len() >= VALUE_LIMIT {
                return Err(
                    source.mark(row.place, Error::limit(format!("a file may have at most {VALUE_LIMIT} values")))
                );
            } else if let Some(reason) = filter.reason(&row) {
                // A trial that gave the solver nothing has still cost an evaluation.
                values.extend((!filter.is_summary(&row)).then_some(None));
                source.warn(row.place, reason, "");
                continue;
            } else if row.width() > table.names.len() {
                let cause = format!("expected {} columns, but this row has {}", table.names.len(), row.width());
                return Err(source.refusal(row.place, cause, "give every point the same number of values"));
            }
            let mut point = PointSet::new(n);
            columns[..n].iter().try_for_each(|&column| numbers.read(source, &row, column, &mut point))?;
            if let Some(i) = (0..n).find(|&i| !outer[i].contains(point.doubles[i])) {
                let [lo, hi] = &domain.sides()[i].text;
                let cause =
                    format!("this point is outside the domain of {}: x{} runs from {lo} to {hi}", instance.name, i + 1);
                return Err(source.refusal(
                    row.place_of(columns[i]),
                    cause,
                    "check that these are its points, with all their digits",
                ));
            }
            // The double that is nearest to an end of the domain may lie just outside it.
            let found =
                values_at(&Vec::from_iter(point.doubles.iter().zip(&bounds).map(|(x, &(lo, hi))| x.clamp(lo, hi))));
            let agrees = |(ours, &column): (&Interval, &usize)| {
                row.cell(column)
                    .to_double()
                    .is_some_and(|theirs| (theirs - ours.hi()).abs() <= AGREEMENT * ours.hi().abs().max(1.0))
            };
            match &found {
                None => source.warn(row.place, "a point has no value, but counts as an evaluation", ""),
                Some(found) if found.iter().zip(&columns[n..]).all(agrees) => {}
                Some(_) => source.warn(
                    row.place,
                    &format!("the table's own f disagrees with that of {}", instance.name),
                    "ours is used; check that the solver ran on the same problem",
                ),
            }
            values.push(found);
        }
        numbers.finish(table, Some('.'))?;
        if values.iter().all(Option::is_none) {
            return Err(source.refusal(Place::File, "none of the points has a value", ""));
        }
        let warnings = source.take_warnings().iter().map(Error::to_string).collect();
        Ok(Self { name: name.to_owned(), instance: instance.to_toml(), values, warnings })
    }

    /// What was skipped or disagreed. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// The columns of the `n` coordinates, followed by those of the `m` values if the table has them.
fn columns(table: &Table, declared: &Declared, filter: &Filter, n: usize, m: usize) -> Result<Vec<usize>> {
    let mut x =
        table.named_in_order(|name| name == "x" || has_stem(name.trim_start_matches("params_"), VARIABLE_STEMS));
    let mut f = match &declared.objectives {
        Some(Ok(columns)) => columns.clone(),
        _ => table.named_in_order(|name| has_stem(name, OBJECTIVE_STEMS)),
    };
    let parameters = table.named_in_order(|name| name.starts_with("params_"));
    if x.len() != n && !parameters.is_empty() {
        x = parameters;
    } else if x.len() != n {
        let times = table.named(|name| name.split('_').any(|word| is_among(word, "date datetime duration timestamp")));
        let known = [times, filter.columns(), f.clone()].concat();
        // A box has an empty column before its first, which may be the index.
        let first = usize::from(table.sample.iter().all(|row| row.cell(0).is_empty()));
        let is_index = |column| column < first || column == first && table.has_header && is_unnamed(table, column);
        let is_other = |column| is_index(column) || numbers_rows(table, column) || holds_remarks(table, column);
        x = (0..table.names.len()).filter(|column| !known.contains(column) && !is_other(*column)).collect();
        if f.is_empty() && x.len() == n + m && table.named(|name| has_stem(name, VARIABLE_STEMS)).is_empty() {
            f = x.split_off(n);
        }
    }
    if x.len() != n {
        let cause = format!("{} columns may be coordinates, but the problem has {n}", x.len());
        let advice = "give each point's x, perhaps followed by its f, or name the columns x1, x2, …. `indicator` measures f alone";
        return Err(table.source.refusal(table.sample[0].place, cause, advice));
    }
    Ok(x.into_iter().chain(if f.len() == m { f } else { Vec::new() }).collect())
}
