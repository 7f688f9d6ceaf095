//! Reading the rows of a file whose layout is known into sets of points.

use std::collections::HashMap;

use super::cells::{Delimiter, Row, Rows, comment, is_numeric};
use super::columns::Roles;
use super::layout::{Layout, no_points};
use super::numbers::Numbers;
use super::point_set::PointSet;
use super::tools::Declared;
use super::{SET_LIMIT, VALUE_LIMIT};
use crate::{Error, Result};

/// How many comments before a set's first point may give its name.
const NAMING_COMMENTS: usize = 4;

/// What lay between two points.
#[derive(Clone, Copy)]
enum Gap<'a> {
    Blank(&'a str),
    /// A comment, or the header once more.
    Marked,
}

/// The rows of points of a file, and everything decided about them before they are read.
pub(super) struct Body<'a> {
    pub(super) layout: &'a Layout<'a>,
    pub(super) declared: &'a Declared,
    pub(super) roles: &'a Roles,
    pub(super) maximized: &'a [bool],
    pub(super) set_columns: &'a [usize],
    pub(super) split_sets: Option<bool>,
    pub(super) decimal_mark: Option<char>,
}

/// What the rows held.
pub(super) struct Sets {
    pub(super) sets: Vec<PointSet>,
    /// One for each set, or none.
    pub(super) names: Vec<String>,
    pub(super) warnings: Vec<Error>,
}

/// Rows that call for a warning: for each kind, what was done with them, the first of them, and their number.
#[derive(Default)]
struct Remarks<'a>(Vec<(Remark, &'a str, usize)>);

#[derive(Clone, Copy, PartialEq)]
enum Remark {
    Skipped(&'static str),
    Ragged,
    Blank,
}

impl<'a> Remarks<'a> {
    fn add(&mut self, remark: Remark, line: &'a str) {
        match self.0.iter_mut().find(|(own, ..)| *own == remark) {
            Some((.., count)) => *count += 1,
            None => self.0.push((remark, line, 1)),
        }
    }

    fn warnings(self, layout: &Layout) -> Vec<Error> {
        let warning = |(remark, line, count): (Remark, &str, usize)| {
            let others = if count > 1 { format!(", and {} more", count - 1) } else { String::new() };
            let about = |what: &str| layout.source.warning(line, format_args!("{what}{others}"));
            match remark {
                Remark::Skipped(what) => about(&format!("skipped {what}")),
                Remark::Ragged => about(&format!("read a row that does not have {} columns", layout.width)),
                Remark::Blank => about("passed over an empty row").advice("pass {sets=split} if it starts a new set"),
            }
        };
        self.0.into_iter().map(warning).collect()
    }
}

impl<'a> Body<'a> {
    pub(super) fn read(self) -> Result<Sets> {
        let Layout { source, delimiter, .. } = *self.layout;
        let (mut rows, mut row) = (Rows::new(source, delimiter, self.layout.split().1), Row::default());
        let mut numbers = Numbers::new(source, delimiter, self.decimal_mark);
        let (mut sets, mut remarks, needed) = (Vec::<PointSet>::new(), Remarks::default(), self.needed_width());
        let (mut places, mut key, mut names) = (HashMap::<Vec<&str>, usize>::new(), Vec::new(), Vec::new());
        // The text between each set's first point and the point before, which ends at `last`.
        let (mut preambles, mut last) = (Vec::new(), 0);
        let (mut gap, mut values) = (None, 0);
        while rows.read(&mut row)? {
            if row.width() == 0 && comment(row.line).is_none() {
                gap = gap.or(Some(Gap::Blank(row.line)));
                continue;
            }
            if row.width() == 0 || self.layout.is_header(&row) {
                gap = Some(Gap::Marked);
                continue;
            }
            self.check(&row, needed, &mut remarks)?;
            if let Some(reason) = self.declared.exclusions.iter().find(|rule| (rule.applies)(row.cells[rule.column])) {
                remarks.add(Remark::Skipped(reason.what), row.line);
                continue;
            }
            let index = if self.set_columns.is_empty() {
                let splits = gap.take().is_some_and(|gap| !sets.is_empty() && self.splits(gap, &mut remarks));
                sets.len().saturating_sub(usize::from(!splits))
            } else {
                key.clear();
                key.extend(self.set_columns.iter().map(|&column| row.cells[column]));
                places.get(&key).copied().unwrap_or_else(|| {
                    names.push(key.join(", "));
                    *places.entry(key.clone()).or_insert(sets.len())
                })
            };
            if index == sets.len() {
                sets.push(PointSet::new(self.maximized.len()));
                preambles.push(&source.text[last..source.offset(row.line)]);
            }
            (last, values) = (source.offset(row.line) + row.line.len(), values + self.maximized.len());
            if values > VALUE_LIMIT || sets.len() > SET_LIMIT {
                let cause = format!("a file may have at most {VALUE_LIMIT} objective values and {SET_LIMIT} sets");
                return Err(source.mark(row.line, Error::limit(cause).remedy("split the file")));
            }
            for (&column, &negate) in self.roles.objectives.iter().zip(self.maximized) {
                numbers.read(row.cells[column], negate, &mut sets[index])?;
            }
        }
        numbers.finish()?;
        let names = if names.is_empty() { names_in_comments(&preambles) } else { names };
        self.finish(Sets { sets, names, warnings: remarks.warnings(self.layout) })
    }

    fn finish(&self, mut found: Sets) -> Result<Sets> {
        let Layout { source, sample, .. } = self.layout;
        if found.sets.is_empty() {
            let error = no_points(source.name).remedy("every row is unfinished or violates a constraint");
            return Err(source.mark(sample[0].line, error));
        }
        if found.sets.len() > 1 && self.split_sets.is_none() && found.sets.iter().all(|set| set.point_count() == 1) {
            let advice = if self.set_columns.is_empty() { "{sets=join} makes them one" } else { "check {set_column}" };
            found.warnings.push(Error::new(format!("{}: every point is a set of its own", source.name)).advice(advice));
        }
        if self.declared.has_unchecked_constraints {
            found.warnings.push(Error::new(format!("{}: every point counts, whatever its constraints", source.name)));
        }
        Ok(found)
    }

    /// Whether `gap` starts a new set. In a spreadsheet an empty row seldom means anything.
    fn splits(&self, gap: Gap<'a>, remarks: &mut Remarks<'a>) -> bool {
        let is_plain = matches!(self.layout.delimiter, Delimiter::Spaces | Delimiter::Byte(b'\t'));
        match (self.split_sets, gap) {
            (None, Gap::Blank(line)) if !is_plain || self.layout.header.is_some() => {
                remarks.add(Remark::Blank, line);
                false
            }
            (declared, _) => declared.unwrap_or(true),
        }
    }

    /// How many columns a row must have, if it need not have as many as the others.
    fn needed_width(&self) -> Option<usize> {
        let excluding = self.declared.exclusions.iter().map(|rule| &rule.column);
        let last = self.roles.objectives.iter().chain(self.set_columns).chain(excluding).max()?;
        (self.roles.are_chosen || self.declared.is_ragged).then_some(last + 1)
    }

    /// Checks that `row` has the layout that the opening rows showed.
    fn check(&self, row: &Row<'a>, needed: Option<usize>, remarks: &mut Remarks<'a>) -> Result<()> {
        let Layout { source, width, delimiter, .. } = *self.layout;
        let refuse =
            |part: &str, cause: &str, advice: &str| Err(source.mark(part, source.advise(Error::new(cause), advice)));
        let filled = if delimiter == Delimiter::Spaces { row.width() } else { row.cells.len() };
        let is_ragged = row.width() > width || filled < width;
        if needed.map_or(is_ragged, |needed| filled < needed) {
            let cause = format!("expected {} columns, but this row has {}", needed.unwrap_or(width), row.width());
            let advice = "give every point the same number of values, choose some that all have with {columns}, \
                          or start a line of text with #";
            return refuse(row.line, &cause, advice);
        }
        if is_ragged && !self.declared.is_ragged {
            remarks.add(Remark::Ragged, row.line);
        }
        if let Some(cell) = self.roles.empty.iter().map(|&column| row.cells[column]).find(|cell| !cell.is_empty()) {
            return refuse(cell, "this column is empty in earlier rows", "choose the objectives with {columns}");
        }
        if let Some(column) = self.roles.label
            && !is_numeric(row.cells[column])
            && is_numeric(self.layout.sample[0].cells[column])
        {
            let cause = "this row is not numbered like the others, so it may be a summary";
            return refuse(row.line, cause, "remove it, or choose the objectives with {columns}");
        }
        Ok(())
    }
}

/// The comments that tell the sets apart: counting back from their first points, the first that are not all alike.
fn names_in_comments(preambles: &[&str]) -> Vec<String> {
    let names = |back: usize| -> Option<Vec<&str>> {
        let name =
            |&text| str::lines(text).rev().filter_map(comment).map(str::trim).filter(|c| !c.is_empty()).nth(back);
        preambles.iter().map(name).collect()
    };
    let found = (0..NAMING_COMMENTS).map_while(names).find(|names| names.iter().any(|name| *name != names[0]));
    found.into_iter().flatten().map(str::to_owned).collect()
}
