//! Cutting text into rows and cells.
//!
//! The `csv` crate does not serve here: it has no runs of spaces as a delimiter, and it drops the blank
//! lines and comments that separate sets.

use super::COLUMN_LIMIT;
use crate::{Error, Result};

/// A text and the name that messages give it.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) name: &'a str,
    pub(super) text: &'a str,
    /// The key of the setting that chooses this file's columns.
    pub(super) columns_key: &'a str,
}

impl Source<'_> {
    /// Where `part`, a slice of the text, starts.
    pub(super) fn offset(self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    /// Points `error` at `part`, a slice of the text.
    pub(super) fn mark(self, part: &str, error: Error) -> Error {
        error.at(self.name, self.text, self.offset(part)..self.offset(part) + part.len())
    }

    /// A warning that opens with "file:line" for `part`, a slice of the text.
    pub(super) fn warning(self, part: &str, words: impl std::fmt::Display) -> Error {
        Error::new(format!("{}:{}: {words}", self.name, self.text[..self.offset(part)].matches('\n').count() + 1))
    }

    /// [`Error::advice`], in which `{columns}` stands for the setting that chooses this file's columns.
    pub(super) fn advise(self, error: Error, template: &str) -> Error {
        let (before, after) = template.split_once("{columns}").expect("the advice names the columns");
        error.advice(&format!("{before}{{{}}}{after}", self.columns_key))
    }
}

/// What stands between two cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    /// Any run of spaces and tabs.
    Spaces,
    /// One ASCII character.
    Byte(u8),
}

impl Delimiter {
    /// The delimiter that one line suggests.
    pub(super) fn of_line(line: &str) -> Self {
        let ends_with_tab = line.trim_end_matches(' ').ends_with('\t');
        let line = line.split_once(" # ").map_or(line, |(before, _)| before).trim();
        let found = |byte: &u8| line.split('"').step_by(2).any(|unquoted| unquoted.as_bytes().contains(byte));
        let has_decimal_commas = || {
            let is_number = |word: &str| is_numeric(word) && !word.starts_with(',') && !word.ends_with(',');
            line.contains(' ') && line.split_ascii_whitespace().all(is_number)
        };
        match b";\t|,".iter().copied().find(found) {
            Some(b',') if has_decimal_commas() => Self::Spaces,
            // A tab after another delimiter only lines the columns up.
            Some(b'\t') if line.split('\t').rev().skip(1).all(|cell| cell.is_empty() || cell.ends_with(',')) => {
                Self::Byte(b',')
            }
            Some(byte) => Self::Byte(byte),
            // After a lone cell, a tab stands before an empty one.
            None if ends_with_tab && !line.contains(' ') => Self::Byte(b'\t'),
            None => Self::Spaces,
        }
    }

    fn ends_cell(self, byte: u8) -> bool {
        match self {
            Self::Spaces => matches!(byte, b' ' | b'\t' | b'\n'),
            Self::Byte(delimiter) => byte == delimiter || byte == b'\n',
        }
    }
}

/// Whether a cell stands for a value that is missing or not finite.
pub(super) fn is_not_finite(cell: &str) -> bool {
    const WORDS: [&str; 9] = ["nan", "nan(ind)", "inf", "infinity", "∞", "na", "n/a", "#n/a", "null"];
    WORDS.iter().any(|word| cell.trim_start_matches(['+', '-', '−']).eq_ignore_ascii_case(word))
}

/// Whether a cell is meant as a number, be it a valid one or not, rather than as a name.
pub(super) fn is_numeric(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['+', '-', '−', '.']);
    let is_part = |c: char| c.is_ascii_digit() || ".,eE+-−/%".contains(c);
    is_not_finite(cell) || unsigned.starts_with(|c: char| c.is_ascii_digit()) && unsigned.chars().all(is_part)
}

/// The text after the mark of a comment line: `#`, `%` or `//`.
pub(super) fn comment(line: &str) -> Option<&str> {
    const SPREADSHEET_ERRORS: [&str; 8] = ["N/A", "NV", "DIV/0!", "VALUE!", "NUM!", "REF!", "NAME?", "NULL!"];
    let line = line.trim_start();
    let rest = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//"))?;
    (!SPREADSHEET_ERRORS.iter().any(|error| rest.starts_with(error))).then_some(rest)
}

/// One line, or several if a quoted cell holds line breaks.
#[derive(Clone, Default)]
pub(super) struct Row<'a> {
    pub(super) line: &'a str,
    /// Without their quotes and outer spaces. A comment has none.
    pub(super) cells: Vec<&'a str>,
}

impl Row<'_> {
    /// The number of cells up to the last that is not empty.
    pub(super) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_numeric(cell))
    }
}

/// Reads rows one after another.
pub(super) struct Rows<'a> {
    source: Source<'a>,
    delimiter: Delimiter,
    rest: &'a str,
}

impl<'a> Rows<'a> {
    /// The rows of `part`, a slice of the text of `source`.
    pub(super) fn new(source: Source<'a>, delimiter: Delimiter, part: &'a str) -> Self {
        Self { source, delimiter, rest: part }
    }

    /// Fills `row` with the next one, or returns false at the end.
    pub(super) fn read(&mut self, row: &mut Row<'a>) -> Result<bool> {
        let start = self.rest;
        row.cells.clear();
        loop {
            self.skip_padding();
            let may_be_comment = row.cells.is_empty() || self.delimiter == Delimiter::Spaces;
            if may_be_comment && self.at_comment(row.cells.is_empty()) {
                self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
                break;
            }
            row.cells.push(self.cell()?);
            // One more is allowed for the empty cell after a closing delimiter.
            if row.cells.len() > COLUMN_LIMIT && (row.cells.len() > COLUMN_LIMIT + 1 || row.width() > COLUMN_LIMIT) {
                let error = Error::limit(format!("a row may have at most {COLUMN_LIMIT} columns"));
                return Err(self.source.mark(start, error.remedy("write one point on each line")));
            }
            match self.rest.as_bytes().first() {
                None | Some(b'\n') => break,
                Some(_) => self.rest = &self.rest[1..],
            }
        }
        row.line = &start[..start.len() - self.rest.len()];
        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        Ok(!start.is_empty())
    }

    /// After a cell only `#` starts a comment, because `5 %` is not 5.
    fn at_comment(&self, starts_line: bool) -> bool {
        (self.rest.starts_with('#') || starts_line && self.rest.starts_with(['%', '/'])) && comment(self.rest).is_some()
    }

    fn skip_padding(&mut self) {
        let is_padding = |&byte: &u8| byte == b' ' || byte == b'\t' && self.delimiter != Delimiter::Byte(b'\t');
        self.rest = &self.rest[self.rest.bytes().take_while(is_padding).count()..];
    }

    /// Takes one cell, and stops at the delimiter or line break after it.
    fn cell(&mut self) -> Result<&'a str> {
        let start = self.rest;
        let Some(quoted) = start.strip_prefix('"') else {
            let length = start.bytes().position(|byte| self.delimiter.ends_cell(byte)).unwrap_or(start.len());
            self.rest = &start[length..];
            return Ok(trim(&start[..length]));
        };
        let source = self.source;
        let malformed = || {
            let error = Error::new("this quote is not closed at the end of its cell");
            source.mark(&start[..1], error.remedy("close it, and double any quote inside the cell"))
        };
        let mut length = quoted.find('"').ok_or_else(malformed)?;
        while let Some(after) = quoted[length..].strip_prefix("\"\"") {
            length += 2 + after.find('"').ok_or_else(malformed)?;
        }
        self.rest = &quoted[length + 1..];
        if self.delimiter != Delimiter::Spaces {
            self.skip_padding();
        }
        match self.rest.bytes().next() {
            Some(byte) if !self.delimiter.ends_cell(byte) => Err(malformed()),
            _ => Ok(trim(&quoted[..length])),
        }
    }
}

/// Drops outer spaces, zero-width ones, and the end-of-file mark of DOS.
fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{1A}'))
}
