//! Reading the number in a cell, and deciding whether a file's decimal mark is a point or a comma.

use std::borrow::Cow;

use super::cells::{Delimiter, Source, is_not_finite, is_numeric};
use super::point_set::PointSet;
use super::typed::nearest_double;
use crate::{Error, ErrorKind, Result};

/// Whether the mark in a number such as `1,234` could separate thousands.
fn could_be_grouped(magnitude: &str, mark: char) -> bool {
    magnitude.split_once(mark).is_some_and(|(head, tail)| {
        let all_digits = head.bytes().chain(tail.bytes()).all(|byte| byte.is_ascii_digit());
        tail.len() == 3 && (1..=3).contains(&head.len()) && !head.starts_with('0') && all_digits
    })
}

/// Reads the objective cells of one file, which must all use the same decimal mark.
pub(super) struct Numbers<'a> {
    source: Source<'a>,
    delimiter: Delimiter,
    /// The mark that the user named.
    declared: Option<char>,
    /// The first mark met, and its cell.
    first: Option<(char, &'a str)>,
    /// Whether some mark could only be a decimal one.
    certain: bool,
}

impl<'a> Numbers<'a> {
    pub(super) fn new(source: Source<'a>, delimiter: Delimiter, declared: Option<char>) -> Self {
        Self { source, delimiter, declared, first: None, certain: false }
    }

    /// Appends the number in `cell` to `set`, negated if it is to be maximised.
    pub(super) fn read(&mut self, cell: &'a str, negate: bool, set: &mut PointSet) -> Result<()> {
        let magnitude = cell.strip_prefix(['+', '-', '−']).unwrap_or(cell);
        let negative = cell.starts_with(['-', '−']) != negate;
        let mark = magnitude.bytes().find(|byte| matches!(byte, b'.' | b',')).map(char::from);
        let text = if mark == Some(',') { Cow::Owned(magnitude.replace(',', ".")) } else { Cow::Borrowed(magnitude) };
        let double = match is_plain(&text).then(|| nearest_double(&text)) {
            Some(Ok(double)) => double,
            Some(Err(error)) if error.kind() == ErrorKind::Limit => return Err(self.source.mark(cell, error)),
            _ => return Err(self.source.mark(cell, refusal(cell, self.source))),
        };
        set.push(negative, &text, double);
        mark.map_or(Ok(()), |mark| self.note_mark(mark, cell, magnitude))
    }

    fn note_mark(&mut self, mark: char, cell: &'a str, magnitude: &str) -> Result<()> {
        let expected = self.first.get_or_insert((mark, cell)).0;
        self.certain = self.certain || !could_be_grouped(magnitude, mark);
        if mark == expected {
            return Ok(());
        }
        let error = Error::new(format!("this number has `{mark}` where earlier ones have `{expected}`"));
        Err(self.source.mark(cell, error.remedy("use one decimal mark throughout, and no thousands separators")))
    }

    /// Refuses a file in which every mark could as well separate thousands.
    pub(super) fn finish(self) -> Result<()> {
        let Some((mark, cell)) = self.first else { return Ok(()) };
        let is_usual = mark == '.' && self.delimiter != Delimiter::Byte(b';');
        if self.certain || self.declared.map_or(is_usual, |declared| declared == mark) {
            return Ok(());
        }
        let name = if mark == '.' { "point" } else { "comma" };
        let error = Error::new(format!("`{cell}` is ambiguous: its {name} may mark decimals or thousands"))
            .advice(&format!("pass {{decimal_mark={name}}}, or save the file without thousands separators"));
        Err(self.source.mark(cell, error))
    }
}

/// Whether `magnitude` has no sign, and nothing that only people type: neither `1_2` nor `1/-2` is a tool's number.
fn is_plain(magnitude: &str) -> bool {
    let is_decimal = magnitude.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'.' | b'e' | b'E' | b'+' | b'-'));
    magnitude.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && (is_decimal || is_numeric(magnitude) && !magnitude.contains("/-") && !magnitude.contains("/−"))
}

fn refusal(cell: &str, source: Source) -> Error {
    let shown: String = cell.chars().take(40).flat_map(char::escape_debug).collect();
    if cell.is_empty() {
        source.advise(
            Error::new("a value is missing"),
            "fill it in, remove the row, or choose other objectives with {columns}",
        )
    } else if is_not_finite(cell) {
        Error::new(format!("`{shown}` is not a finite number")).remedy("remove the row, or give it a finite value")
    } else {
        source.advise(
            Error::new(format!("`{shown}` is not a number")),
            "write it like 0.21, start a line of text with #, or choose the objectives with {columns}",
        )
    }
}
