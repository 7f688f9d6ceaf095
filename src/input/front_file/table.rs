//! Reading the rows of a file whose layout is known into sets of points.

use std::collections::HashMap;

use super::cells::{Delimiter, Row, Rows, comment};
use super::columns::Roles;
use super::layout::{Layout, no_points};
use super::numbers::{Numbers, is_numeric};
use super::{FrontFile, FrontReader, PointSet, SET_LIMIT, VALUE_LIMIT};
use crate::{Error, Result};

/// The states of an Optuna trial that has no final values.
const UNFINISHED: [&str; 4] = ["FAIL", "PRUNED", "RUNNING", "WAITING"];

/// What lay between two points.
#[derive(Clone, Copy)]
enum Gap<'a> {
    Blank(&'a str),
    /// A comment, or the header once more.
    Marked,
}

/// A file, and everything decided about it before its points are read.
pub(super) struct Table<'a> {
    pub(super) reader: &'a FrontReader,
    pub(super) layout: Layout<'a>,
    pub(super) roles: Roles,
    pub(super) maximized: Vec<bool>,
    pub(super) set_column: Option<usize>,
}

impl<'a> Table<'a> {
    pub(super) fn read(self) -> Result<FrontFile> {
        let Layout { source, delimiter, .. } = self.layout;
        let (mut rows, mut row) = (Rows::new(source, delimiter, self.layout.split().1), Row::default());
        let mut numbers = Numbers::new(source, delimiter, self.reader.decimal_mark);
        let state = self.layout.optuna_state();
        let (mut sets, mut labels) = (Vec::<PointSet>::new(), HashMap::new());
        let (mut gap, mut values, mut skipped) = (None, 0, None);
        while rows.read(&mut row)? {
            if row.width() == 0 && comment(row.line).is_none() {
                gap = gap.or(Some(Gap::Blank(row.line)));
                continue;
            }
            if row.width() == 0 || self.layout.header.as_ref().is_some_and(|header| header.cells == row.cells) {
                gap = Some(Gap::Marked);
                continue;
            }
            self.check(&row)?;
            if state.is_some_and(|column| UNFINISHED.iter().any(|word| row.cells[column].eq_ignore_ascii_case(word))) {
                skipped.get_or_insert((row.line, 0)).1 += 1;
                continue;
            }
            let index = match (self.set_column, gap.take()) {
                (Some(column), _) => *labels.entry(row.cells[column]).or_insert(sets.len()),
                (None, Some(gap)) if !sets.is_empty() && self.splits(gap)? => sets.len(),
                (None, _) => sets.len().saturating_sub(1),
            };
            if index == sets.len() {
                sets.push(PointSet::new(self.maximized.len()));
            }
            values += self.maximized.len();
            if values > VALUE_LIMIT || sets.len() > SET_LIMIT {
                let cause = format!("a file may have at most {VALUE_LIMIT} objective values and {SET_LIMIT} sets");
                return Err(source.mark(row.line, Error::new(cause).remedy("split the file")));
            }
            for (&column, &negate) in self.roles.objectives.iter().zip(&self.maximized) {
                numbers.read(row.cells[column], negate, &mut sets[index])?;
            }
        }
        numbers.finish()?;
        self.finish(sets, skipped)
    }

    /// `skipped` is the first unfinished trial and the number of them.
    fn finish(self, sets: Vec<PointSet>, skipped: Option<(&str, usize)>) -> Result<FrontFile> {
        let Layout { source, names, sample, mut warnings, .. } = self.layout;
        if sets.is_empty() {
            return Err(source.mark(sample[0].line, no_points(source.name).remedy("no trial in it is complete")));
        }
        if let Some((first, count)) = skipped {
            let others = if count > 1 { format!(", and {} more", count - 1) } else { String::new() };
            warnings.push(format!("{}: skipped a trial that failed or did not finish{others}", source.place(first)));
        }
        if sets.len() > 1 && self.reader.split_sets.is_none() && sets.iter().all(|set| set.point_count() == 1) {
            warnings.push(format!("{}: every point is a set of its own; --sets join makes them one", source.name));
        }
        let columns = self.roles.objectives;
        let names = columns.iter().map(|&column| names[column].to_owned()).collect();
        Ok(FrontFile { source: source.name.to_owned(), sets, columns, names, maximized: self.maximized, warnings })
    }

    /// Whether `gap` starts a new set. In a spreadsheet an empty row need not mean anything.
    fn splits(&self, gap: Gap) -> Result<bool> {
        let is_plain = matches!(self.layout.delimiter, Delimiter::Spaces | Delimiter::Byte(b'\t'));
        match (self.reader.split_sets, gap) {
            (None, Gap::Blank(line)) if !is_plain || self.layout.header.is_some() => {
                let error = Error::new("an empty row in a table is ambiguous: it may or may not start a new set");
                Err(self.layout.source.mark(line, error.remedy("pass --sets split or --sets join")))
            }
            (declared, _) => Ok(declared.unwrap_or(true)),
        }
    }

    /// Checks that `row` has the layout that the opening rows showed.
    fn check(&self, row: &Row<'a>) -> Result<()> {
        let Layout { source, width, delimiter, .. } = self.layout;
        let filled = if delimiter == Delimiter::Spaces { row.width() } else { row.cells.len() };
        if row.width() > width || filled < width {
            let cause = format!("expected {width} columns, but this row has {}", row.width());
            let remedy = "give every point of every set the same number of values, and start a line of text with #";
            return Err(source.mark(row.line, Error::new(cause).remedy(remedy)));
        }
        if let Some(cell) = self.roles.empty.iter().map(|&column| row.cells[column]).find(|cell| !cell.is_empty()) {
            let error = Error::new("this column is empty in earlier rows");
            return Err(source.mark(cell, error.remedy(format!("choose the objectives with {}", source.flag))));
        }
        if let Some(column) = self.roles.label
            && !is_numeric(row.cells[column])
            && is_numeric(self.layout.sample[0].cells[column])
        {
            let error = Error::new("this row is not numbered like the others, so it may be a summary");
            return Err(source
                .mark(row.line, error.remedy(format!("remove it, or choose the objectives with {}", source.flag))));
        }
        Ok(())
    }
}
