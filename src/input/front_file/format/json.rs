//! JSON: an array of points or of sets, several of either one after another, or a data frame as pandas writes it.

use std::borrow::Cow;
use std::collections::HashMap;
use std::iter::{from_fn, repeat};

use serde::Deserialize;
use serde_json::Deserializer;
use serde_json::value::RawValue;

use super::printed;
use crate::input::front_file::COLUMN_LIMIT;
use crate::input::front_file::table::{Cell, EMPTY, Place, Row, Rows, SAMPLE_SIZE, Source, Table};
use crate::{Error, Result};

/// The most bytes of a key. It is repeated for each number of its array.
const KEY_LIMIT: usize = 200;

const SHAPES: &str = r#"write an array of points, as in [[0.1, 0.9], [0.5, 0.4]] or [{"f1": 0.1, "f2": 0.9}]"#;

/// A row with no cells yet, and its keys and values. The items of an array have empty keys.
type Point<'a> = (Row<'a>, Vec<(&'a str, &'a str)>);
type Points<'a> = Box<dyn Iterator<Item = Result<Point<'a>>> + 'a>;

/// Whether `text` is meant as JSON or as a [`printed`] matrix. A table may open with a title such as `[results]`.
pub(crate) fn is_bracketed(text: &str) -> bool {
    let Some(inner) = text.strip_prefix(['[', '{']).map(str::trim_start) else { return printed::has_type(text) };
    holds_points(text)
        || printed::has_type(text)
        || inner.starts_with('"')
        || text.ends_with([']', '}']) && !inner.starts_with(char::is_alphabetic)
}

fn holds_points(value: &str) -> bool {
    value.strip_prefix('[').is_some_and(|inner| inner.trim_start().starts_with(['[', '{']))
}

/// The keys and values of a valid object, or the items of a valid array under empty keys, each as it was typed.
fn members(value: &str) -> impl Iterator<Item = (&str, &str)> + Clone {
    let mut rest = value.strip_prefix(['[', '{']).unwrap_or("");
    let mut next = move || {
        let item = <&RawValue>::deserialize(&mut Deserializer::from_str(Some(rest).filter(|rest| !rest.is_empty())?));
        let item = item.ok()?.get();
        rest = &rest.trim_start()[item.len()..].trim_start()[1..];
        Some(item)
    };
    from_fn(move || Some((if value.starts_with('{') { next()? } else { "" }, next()?)))
}

fn items(value: &str) -> impl Iterator<Item = &str> + Clone {
    members(value).map(|(_, item)| item)
}

/// What a string says, or any other value as it was typed.
fn text(value: &str) -> Cow<'_, str> {
    let unescaped = || serde_json::from_str::<String>(value).ok().map(Cow::Owned);
    value.contains('\\').then(unescaped).flatten().unwrap_or_else(|| value.trim_matches('"').trim().into())
}

fn misshapen(source: &Source, place: Place, cause: &str) -> Error {
    source.mark(place, Error::new(cause).remedy(SHAPES))
}

fn point<'a>(source: &Source, set: usize, label: &'a str, value: &'a str) -> Result<Point<'a>> {
    let row = Row { place: Place::Text(value), set, label: label.trim_matches('"'), ..Row::default() };
    let fields: Vec<_> = members(value).take(COLUMN_LIMIT + 1).collect();
    if fields.is_empty() { Err(misshapen(source, row.place, "this is not a point")) } else { Ok((row, fields)) }
}

/// `values` are all points, or all sets of points.
fn listed<'a>(source: &'a Source, values: impl Iterator<Item = &'a str> + 'a) -> Points<'a> {
    let mut values = values.peekable();
    if !values.peek().is_some_and(|&first| first == "[]" || holds_points(first)) {
        return Box::new(values.map(|value| point(source, 0, "", value)));
    }
    Box::new(values.zip(0..).flat_map(move |(points, set)| {
        let stray =
            (!points.starts_with('[')).then(|| Err(misshapen(source, Place::Text(points), "this is not a set")));
        stray.into_iter().chain(items(points).map(move |value| point(source, set, "", value)))
    }))
}

/// What pandas' `to_json` writes with the orient `split`, `table`, `index` or `columns`.
fn data_frame<'a>(source: &'a Source, frame: &'a str) -> Result<Points<'a>> {
    let get = |name: &str| {
        members(frame).find(|(key, value)| text(key) == name && value.starts_with('[')).map(|member| member.1)
    };
    if let (Some(data), Some(columns)) = (get("data"), get("columns")) {
        let (names, labels): (Vec<_>, _) =
            (items(columns).take(COLUMN_LIMIT).collect(), items(get("index").unwrap_or("")));
        return Ok(Box::new(items(data).zip(labels.chain(repeat(""))).map(move |(value, label)| {
            let (row, fields) = point(source, 0, label, value)?;
            Ok((row, names.iter().copied().chain(repeat("")).zip(fields.into_iter().map(|(_, item)| item)).collect()))
        })));
    }
    if let Some(data) = get("data").filter(|_| members(frame).any(|(key, _)| text(key) == "schema")) {
        return Ok(Box::new(items(data).map(|value| {
            let index = members(value).next().filter(|(key, _)| text(key) == "index");
            let (row, mut fields) = point(source, 0, index.map_or("", |(_, label)| label), value)?;
            Ok((row, fields.split_off(index.iter().len())))
        })));
    }
    let Some((outer, first)) = members(frame).next().filter(|_| items(frame).all(|item| item.starts_with('{'))) else {
        return Err(misshapen(source, Place::Text(frame), "this is not an array of points"));
    };
    let is_counted = |key: &str| text(key).parse::<u64>().is_ok();
    let mut by_row = is_counted(outer);
    if by_row == members(first).next().is_some_and(|(inner, _)| is_counted(inner)) {
        by_row = items(frame).count() > items(first).count();
        let words = format!("the outer keys are taken as the {}", if by_row { "rows" } else { "columns" });
        source.warn(Place::File, &words, "to leave no doubt, save the frame with orient=\"records\"");
    }
    if by_row {
        return Ok(Box::new(members(frame).map(|(label, value)| point(source, 0, label, value))));
    }
    let mut columns: Vec<_> =
        members(frame).take(COLUMN_LIMIT + 1).map(|(name, column)| (name, members(column))).collect();
    Ok(Box::new(from_fn(move || {
        let cells: Vec<_> = columns.iter_mut().filter_map(|(name, cells)| Some((*name, cells.next()?))).collect();
        let (_, (label, _)) = *cells.first()?;
        let row = Row { place: Place::Text(label), label: label.trim_matches('"'), ..Row::default() };
        Some(match cells.iter().find(|(_, (key, _))| *key != label) {
            Some(_) => Err(misshapen(source, row.place, "the columns do not list the same rows in the same order")),
            None => Ok((row, cells.into_iter().map(|(name, (_, value))| (name, value)).collect())),
        })
    })))
}

fn points<'a>(source: &'a Source) -> Result<Points<'a>> {
    let values = || Deserializer::from_str(source.text).into_iter::<&RawValue>();
    let count = values().try_fold(0, |count, value| value.map(|_| count + 1));
    if let Some(rows) = count.is_err().then(|| printed::rows(source)).flatten() {
        let point = |(set, text, cells)| {
            (Row { place: Place::Text(text), set, ..Row::default() }, repeat("").zip(cells).collect())
        };
        return Ok(Box::new(rows.map(move |row| row.map(point))));
    }
    let count = count.map_err(|error| {
        let lines = source.text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let at = lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
        let error = Error::new(format!("this is not valid JSON: {error}")).at(source.name, source.text, at..at + 1);
        error.remedy(format!("{SHAPES}, with finite numbers"))
    })?;
    match source.text.trim() {
        _ if count > 1 => Ok(listed(source, values().flatten().map(RawValue::get))),
        array if holds_points(array) => Ok(listed(source, items(array))),
        other => data_frame(source, other),
    }
}

/// The keys of the opening points name the columns. `"f": [1, 2]` gives f_1 and f_2.
pub(crate) fn decode<'a>(source: &'a Source<'a>) -> Result<(Table<'a>, Rows<'a>)> {
    let mut points = points(source)?;
    let sample: Vec<Point> = points.by_ref().take(SAMPLE_SIZE).collect::<Result<_>>()?;
    // For each key, its place among the keys and the length of its longest array.
    let mut keys = HashMap::<Cow<str>, (usize, Option<usize>)>::new();
    for (key, value) in sample.iter().flat_map(|(_, fields)| fields).filter(|(key, _)| !key.is_empty()) {
        let place = keys.len();
        let (_, longest) = keys.entry(text(key)).or_insert((place, None));
        *longest = value.starts_with('[').then(|| items(value).count()).max(*longest);
    }
    let (mut keys, mut names, mut columns) = (Vec::from_iter(keys), Vec::new(), HashMap::new());
    keys.sort_by_key(|(_, (place, _))| *place);
    let too_long = move |place| {
        let cause = format!("a point may have at most {COLUMN_LIMIT} values, and a key {KEY_LIMIT} bytes");
        source.mark(place, Error::limit(cause).remedy(SHAPES))
    };
    for (key, (_, length)) in keys {
        let span = names.len()..names.len() + length.unwrap_or(1);
        if span.end > COLUMN_LIMIT || key.len() > KEY_LIMIT {
            return Err(too_long(Place::File));
        }
        names.extend((1..=span.len()).map(|j| if length.is_some() { format!("{key}_{j}") } else { key.to_string() }));
        columns.insert(key, span);
    }
    let width = names.len();
    let row = move |(mut row, fields): Point<'a>| {
        if fields.len() > COLUMN_LIMIT {
            return Err(too_long(row.place));
        }
        row.cells = vec![EMPTY; if columns.is_empty() { fields.len() } else { width }];
        for (place, (key, value)) in fields.into_iter().enumerate() {
            let is_by_place = columns.is_empty() && key.is_empty();
            let span = if is_by_place { place..place + 1 } else { columns.get(&text(key)).cloned().unwrap_or(0..0) };
            let is_list = !key.is_empty() && value.starts_with('[');
            let mut values = items(if is_list { value } else { "" }).chain((!is_list).then_some(value));
            for (cell, value) in row.cells[span].iter_mut().take_while(|cell| cell.is_empty()).zip(&mut values) {
                *cell = Cell::Text(text(value));
            }
            if values.any(|value| value != "null") {
                let cause = "this point has a key twice, or other keys or longer arrays than the first points";
                return Err(source.refusal(row.place, cause, "give every point the same keys"));
            }
        }
        Ok(row)
    };
    Table::new(source, names, sample.into_iter().map(Ok).chain(points).map(move |point| row(point?)))
}
