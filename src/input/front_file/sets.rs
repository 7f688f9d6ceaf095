//! Gathering the rows that count into sets of points.

use std::collections::HashMap;

use super::columns::Columns;
use super::format::lines::comment;
use super::numbers::Numbers;
use super::point_set::PointSet;
use super::table::{Place, Rows, Table};
use super::{SET_LIMIT, VALUE_LIMIT};
use crate::{Error, Result};

/// How many comments before a set's first point may give its name.
const NAMING_COMMENTS: usize = 4;

#[derive(Debug, Clone, Default)]
pub(super) struct Sets {
    pub(super) points: Vec<PointSet>,
    pub(super) numbers: Vec<usize>,
    /// One for each set, or none.
    pub(super) names: Vec<String>,
}

impl Sets {
    /// The sets are those that the set columns name, or else the table's own, unless the user `joins` them.
    pub(super) fn read<'a>(
        table: &Table<'a>,
        rows: Rows<'a>,
        columns: &Columns,
        joins: bool,
        decimal_mark: Option<char>,
    ) -> Result<Self> {
        let (source, mut found, mut numbers) = (table.source, Self::default(), Numbers::default());
        let (mut places, mut headings, mut heading, mut values) = (HashMap::new(), Vec::new(), "", 0);
        for row in rows {
            let row = row?;
            heading = if row.above.is_empty() { heading } else { row.above };
            if let Some(reason) = columns.filter.reason(&row) {
                source.warn(row.place, reason, "");
                continue;
            }
            columns.check(table, &row)?;
            let mut number = if joins { 1 } else { row.set + 1 };
            if !columns.sets.is_empty() {
                let key: Vec<String> = columns.sets.iter().map(|&column| row.cell(column).text().into()).collect();
                number = *places.entry(key).or_insert_with_key(|key| {
                    found.names.push(key.join(", "));
                    found.names.len()
                });
            }
            let (index, previous) = (found.numbers.partition_point(|&earlier| earlier < number), found.numbers.last());
            if index == found.points.len() {
                if number > previous.unwrap_or(&0) + 1 {
                    source.warn(row.place, "the set before this one has no points, but keeps its number", "");
                }
                found.points.push(PointSet::new(columns.objectives.len()));
                found.numbers.push(number);
                headings.push(std::mem::take(&mut heading));
            }
            values += columns.objectives.len();
            if values > VALUE_LIMIT || found.points.len() > SET_LIMIT {
                let cause = format!("a file may have at most {VALUE_LIMIT} objective values and {SET_LIMIT} sets");
                return Err(source.mark(row.place, Error::limit(cause).remedy("split the file")));
            }
            for &column in &columns.objectives {
                numbers.read(source, &row, column, &mut found.points[index])?;
            }
        }
        numbers.finish(table, decimal_mark)?;
        if found.points.is_empty() {
            let cause = "it has no points: every row is a total, is unfinished or violates a constraint";
            return Err(source.refusal(Place::File, cause, ""));
        }
        Ok(if found.names.is_empty() { Self { names: names_in_comments(&headings), ..found } } else { found })
    }
}

/// The comments that tell the sets apart: counting back from their first points, the first that are not all alike.
fn names_in_comments(headings: &[&str]) -> Vec<String> {
    let names = |back: usize| -> Option<Vec<&str>> {
        let name =
            |&text| str::lines(text).rev().filter_map(comment).map(str::trim).filter(|c| !c.is_empty()).nth(back);
        headings.iter().map(name).collect()
    };
    let found = (0..NAMING_COMMENTS).map_while(names).find(|names| names.iter().any(|name| *name != names[0]));
    found.into_iter().flatten().map(str::to_owned).collect()
}
