//! JSON arrays of points, written out as a table with every number as it was typed.

use std::collections::HashMap;
use std::fmt;

use serde::de::{self, Deserializer as _, MapAccess, SeqAccess};
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::cells::{Source, is_numeric};
use super::{COLUMN_LIMIT, NEW_SET};
use crate::{Error, Result};

/// The most bytes of a key. It is repeated for each number of its array.
const KEY_LIMIT: usize = 200;

const SHAPES: &str = r#"write an array of points, as in [[0.1, 0.9], [0.5, 0.4]] or [{"f1": 0.1, "f2": 0.9}]"#;

/// The points as CSV, or `None` if the text is not meant as JSON. It may be an array of points, an array of such
/// sets, or several points or sets one after another. A point is an array of numbers, or an object.
pub(super) fn as_table(source: Source) -> Result<Option<String>> {
    if !is_json(source.text.trim()) {
        return Ok(None);
    }
    let mut writer = CsvWriter { source, table: String::new(), columns: HashMap::new() };
    let mut values = Deserializer::from_str(source.text).into_iter::<&RawValue>().peekable();
    let mut is_first = true;
    while let Some(value) = values.next() {
        let value = value.map_err(|error| malformed(source, &error))?.get();
        if !std::mem::take(&mut is_first) || values.peek().is_some() {
            writer.point_or_set(value)?;
        } else if holds_points(value) {
            each(value, |_, item| writer.point_or_set(item))?;
        } else {
            return Err(writer.misshapen(value, "this is not an array of points"));
        }
    }
    Ok(Some(writer.table))
}

/// A table may open with a title such as `[results]`.
fn is_json(text: &str) -> bool {
    let Some(inner) = text.strip_prefix(['[', '{']).map(str::trim_start) else { return false };
    holds_points(text) || text.ends_with([']', '}']) && !inner.starts_with(char::is_alphabetic)
}

fn holds_points(value: &str) -> bool {
    value.strip_prefix('[').is_some_and(|inner| inner.trim_start().starts_with(['[', '{']))
}

fn malformed(source: Source, error: &serde_json::Error) -> Error {
    let line_start: usize = source.text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let at = line_start + error.column().saturating_sub(1);
    let error = Error::new(format!("this is not valid JSON: {error}")).at(source.name, source.text, at..at + 1);
    error.remedy(format!("{SHAPES}, with finite numbers"))
}

/// Visits the items of a valid array, or the keys and values of a valid object, without holding them all.
fn each<'a>(value: &'a str, visit: impl FnMut(&str, &'a str) -> Result<()>) -> Result<()> {
    struct Each<'a, F>(F, &'a mut Result<()>);

    impl<'a, F: FnMut(&str, &'a str) -> Result<()>> de::Visitor<'a> for Each<'_, F> {
        type Value = ();

        fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
            out.write_str("an array or an object")
        }

        fn visit_seq<A: SeqAccess<'a>>(mut self, mut items: A) -> Result<(), A::Error> {
            while let (Ok(()), Some(item)) = (&self.1, items.next_element::<&RawValue>()?) {
                *self.1 = self.0("", item.get());
            }
            Ok(())
        }

        fn visit_map<A: MapAccess<'a>>(mut self, mut items: A) -> Result<(), A::Error> {
            while let (Ok(()), Some((key, item))) = (&self.1, items.next_entry::<String, &RawValue>()?) {
                *self.1 = self.0(&key, item.get());
            }
            Ok(())
        }
    }

    let mut outcome = Ok(());
    let walked = Deserializer::from_str(value).deserialize_any(Each(visit, &mut outcome));
    outcome.and(walked.map_err(|error| Error::new(format!("a key is not valid JSON: {error}"))))
}

struct CsvWriter<'a> {
    source: Source<'a>,
    table: String,
    /// Where each name of the first point goes, if that was an object.
    columns: HashMap<String, usize>,
}

impl<'a> CsvWriter<'a> {
    fn misshapen(&self, part: &str, cause: &str) -> Error {
        self.source.mark(part, Error::new(cause).remedy(SHAPES))
    }

    fn point_or_set(&mut self, value: &'a str) -> Result<()> {
        if !holds_points(value) {
            return self.point(value);
        }
        if !self.table.is_empty() {
            self.table += NEW_SET;
        }
        each(value, |_, point| self.point(point))
    }

    fn point(&mut self, point: &'a str) -> Result<()> {
        let (is_object, mut cells) = (point.starts_with('{'), self.cells(point)?);
        if self.table.is_empty() && is_object {
            self.columns = cells.iter().map(|(name, _)| name.clone()).zip(0..).collect();
            self.row(cells.iter().map(|(name, _)| quoted(name)));
        }
        if is_object || !self.columns.is_empty() {
            cells.sort_by_cached_key(|(name, _)| self.columns.get(name));
            let places = cells.iter().map(|(name, _)| self.columns.get(name).copied());
            if !places.eq((0..self.columns.len()).map(Some)) {
                let error = Error::new("this point has a key twice, or other keys than the first point");
                return Err(self.source.mark(point, error.remedy("give every point the same keys")));
            }
        }
        let text = |cell: &str| match cell.as_bytes()[0] {
            b'"' | b'[' | b'{' => quoted(&serde_json::from_str::<String>(cell).unwrap_or_else(|_| cell.to_owned())),
            _ => cell.to_owned(),
        };
        self.row(cells.iter().map(|(_, cell)| text(cell)));
        Ok(())
    }

    /// The names and values of a point. `"f": [1, 2]` gives f_1 and f_2.
    fn cells(&self, point: &'a str) -> Result<Vec<(String, &'a str)>> {
        let mut cells = Vec::new();
        let mut add = |name: String, cell: &'a str| {
            if cells.len() == COLUMN_LIMIT || name.len() > KEY_LIMIT {
                let cause = format!("a point may have at most {COLUMN_LIMIT} values, and a key {KEY_LIMIT} bytes");
                return Err(self.source.mark(cell, Error::limit(cause).remedy(SHAPES)));
            }
            cells.push((name, cell));
            Ok(())
        };
        if point.starts_with(['[', '{']) {
            each(point, |key, value| {
                if key.is_empty() || !value.starts_with('[') {
                    return add(key.to_owned(), value);
                }
                let mut numbers = 1..;
                each(value, |_, item| add(format!("{key}_{}", numbers.next().unwrap_or(0)), item))
            })?;
        }
        // The table would take a first row with no number for a title.
        let has_number = cells.iter().any(|(_, cell)| is_numeric(cell.trim_matches('"')));
        if has_number { Ok(cells) } else { Err(self.misshapen(point, "this is not a point")) }
    }

    fn row(&mut self, cells: impl Iterator<Item = String>) {
        self.table.extend([&cells.collect::<Vec<_>>().join(","), "\n"]);
    }
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\"").replace(char::is_control, " "))
}
