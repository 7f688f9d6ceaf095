//! Reading the number in a cell, and deciding whether a file's decimal mark is a point or a comma.

use super::point_set::PointSet;
use super::table::{Cell, Place, Row, Source, Table, is_not_finite, is_numeric, respelled};
use crate::{Error, ErrorKind, Result};

/// Whether the mark in a number such as `1,234` could separate thousands.
fn could_be_grouped(magnitude: &str, mark: char) -> bool {
    magnitude.split_once(mark).is_some_and(|(head, tail)| {
        let all_digits = head.bytes().chain(tail.bytes()).all(|byte| byte.is_ascii_digit());
        tail.len() == 3 && (1..=3).contains(&head.len()) && !head.starts_with('0') && all_digits
    })
}

/// Reads the numbers of one table, which must all use the same decimal mark.
#[derive(Default)]
pub(super) struct Numbers<'a> {
    /// The first mark met, and its place.
    first: Option<(char, Place<'a>)>,
    /// Whether some mark could only be a decimal one.
    certain: bool,
}

impl<'a> Numbers<'a> {
    /// Appends the number in a `column` of `row` to `set`.
    pub(super) fn read(&mut self, source: &Source, row: &Row<'a>, column: usize, set: &mut PointSet) -> Result<()> {
        if let Cell::Double(double) = *row.cell(column)
            && double.is_finite()
            && set.push_double(double)
        {
            return Ok(());
        }
        let (cell, place) = (row.cell(column).text(), row.place_of(column));
        let magnitude = cell.strip_prefix(['+', '-', '−']).unwrap_or(&cell);
        let text = respelled(&cell);
        match is_plain(text.strip_prefix(['+', '-']).unwrap_or(&text)).then(|| set.push(&text)) {
            Some(Ok(())) => {}
            Some(Err(error)) if error.kind() == ErrorKind::Limit => return Err(source.mark(place, error)),
            _ => return Err(refusal(&cell, source, place)),
        }
        let Some(mark) = magnitude.chars().find(|c| matches!(c, '.' | ',')) else { return Ok(()) };
        let expected = self.first.get_or_insert((mark, place)).0;
        self.certain = self.certain || !could_be_grouped(magnitude, mark);
        if mark != expected {
            let cause = format!("this number has `{mark}` where earlier ones have `{expected}`");
            return Err(source.refusal(place, cause, "use one decimal mark throughout, and no thousands separators"));
        }
        Ok(())
    }

    /// Refuses a table in which every mark could as well separate thousands, unless the user `declared` that mark.
    pub(super) fn finish(self, table: &Table, declared: Option<char>) -> Result<()> {
        let usual = declared.or((!table.has_semicolons).then_some('.'));
        let Some((mark, place)) = self.first.filter(|first| !self.certain && usual != Some(first.0)) else {
            return Ok(());
        };
        let name = if mark == '.' { "point" } else { "comma" };
        let cause = format!("this number is ambiguous: its {name} may mark decimals or thousands");
        let advice = format!("pass {{decimal_mark={name}}}, or save the file without thousands separators");
        Err(table.source.refusal(place, cause, &advice))
    }
}

/// Whether `magnitude` has no sign, and nothing that only people type: neither `1_2` nor `1/-2` is a tool's number.
fn is_plain(magnitude: &str) -> bool {
    let is_decimal = magnitude.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-'));
    magnitude.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && (is_decimal || is_numeric(magnitude) && !magnitude.contains("/-"))
}

fn refusal(cell: &str, source: &Source, place: Place) -> Error {
    let shown: String = cell.chars().take(40).flat_map(char::escape_debug).collect();
    if cell.is_empty() {
        source.refusal(place, "a value is missing", "fill it in, remove the row, or choose other {columns}")
    } else if is_not_finite(cell) {
        source.refusal(place, format!("`{shown}` is not a finite number"), "remove the row, or give it a finite value")
    } else {
        let advice = "write it like 1200.5, start a line of text with #, or choose the objectives with {columns}";
        source.refusal(place, format!("`{shown}` is not a number"), advice)
    }
}
