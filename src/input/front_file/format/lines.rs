//! Cutting text into rows and cells.
//!
//! The `csv` crate does not serve here: it has no runs of spaces as a delimiter, and it drops the blank
//! lines and comments that separate sets.

use crate::input::front_file::COLUMN_LIMIT;
use crate::input::front_file::table::{Place, Source, is_numeric};
use crate::{Error, Result};

/// Makes spaces of the brackets around a line such as `(1.5, 7.5)`, and of no-break spaces unless three digits follow.
/// The upright lines of a drawn box become `|`.
pub(crate) fn tidy(text: String) -> String {
    let text = if text.contains('│') { text.replace(['│', '┃', '┆'], "|") } else { text };
    if !text.contains(['(', '\u{A0}']) {
        return text;
    }
    let mut tidied = String::with_capacity(text.len());
    for line in text.split('\n') {
        let inner = line.trim().trim_end_matches(',').strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        let tuple = inner.filter(|inner| inner.contains(',') && !inner.contains(['(', ')']));
        tidied.extend(tuple.map(|_| ' '));
        for (count, piece) in tuple.unwrap_or(line).split('\u{A0}').enumerate() {
            let is_group =
                tidied.ends_with(char::is_numeric) && piece.bytes().take_while(u8::is_ascii_digit).count() == 3;
            tidied.extend((count > 0).then_some(if is_group { '\u{A0}' } else { ' ' }));
            tidied += piece;
        }
        tidied.push('\n');
    }
    tidied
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
            // R labels the columns and rows of a matrix as `[,1]` and `[1,]`.
            Some(b',')
                if has_decimal_commas() || line.starts_with("[,") || line.contains(",] ") && line.starts_with('[') =>
            {
                Self::Spaces
            }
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

/// The text after the mark of a comment line: `#`, `%` or `//`.
pub(crate) fn comment(line: &str) -> Option<&str> {
    const SPREADSHEET_ERRORS: [&str; 8] = ["N/A", "NV", "DIV/0!", "VALUE!", "NUM!", "REF!", "NAME?", "NULL!"];
    let line = line.trim_start();
    let rest = line.strip_prefix(['#', '%']).or_else(|| line.strip_prefix("//"))?;
    // Other errors, in any language, look like `#WERT!` and have more cells after them.
    let is_error = |cell: &str| cell.ends_with(['!', '?']) && !cell.contains(|c: char| c == ' ' || c.is_lowercase());
    let has_error = rest.split_once([',', ';', '\t', '|']).is_some_and(|(cell, _)| is_error(cell));
    (!has_error && !SPREADSHEET_ERRORS.iter().any(|error| rest.starts_with(error))).then_some(rest)
}

/// Whether the first line of `text` only draws a rule, such as `+---+---+`.
pub(super) fn is_ruler(text: &str) -> bool {
    let rest = text.trim_start_matches(|c| matches!(c, ' ' | '-' | '=' | '+' | '|' | ':' | '─'..='╿'));
    (rest.is_empty() || rest.starts_with('\n'))
        && ["---", "===", "───", "━━━", "═══"].iter().any(|stroke| text[..text.len() - rest.len()].contains(stroke))
}

/// One line, or several if a quoted cell holds line breaks.
#[derive(Clone, Default)]
pub(super) struct Line<'a> {
    pub(super) text: &'a str,
    /// Without their quotes and outer spaces. A comment or a ruler has none.
    pub(super) cells: Vec<&'a str>,
}

impl<'a> Line<'a> {
    /// The cells up to the last that is not empty.
    pub(super) fn filled(&self) -> &[&'a str] {
        &self.cells[..self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)]
    }

    pub(super) fn has_number(&self) -> bool {
        self.cells.iter().any(|cell| is_numeric(cell))
    }
}

/// The lines of `rest`, a slice of the text of `source`.
pub(super) struct Lines<'a> {
    pub(super) source: &'a Source<'a>,
    pub(super) delimiter: Delimiter,
    pub(super) rest: &'a str,
}

impl<'a> Iterator for Lines<'a> {
    type Item = Result<Line<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        (!self.rest.is_empty()).then(|| self.line())
    }
}

impl<'a> Lines<'a> {
    fn line(&mut self) -> Result<Line<'a>> {
        let (start, mut cells) = (self.rest, Vec::new());
        loop {
            self.skip_padding();
            let may_end = cells.is_empty() || self.delimiter == Delimiter::Spaces;
            if may_end && self.at_comment(cells.is_empty()) || cells.is_empty() && is_ruler(self.rest) {
                self.rest = &self.rest[self.rest.find('\n').unwrap_or(self.rest.len())..];
                break;
            }
            cells.push(self.cell()?);
            // One more is allowed for the empty cell after a closing delimiter.
            if cells.len() > COLUMN_LIMIT + 1 || cells.get(COLUMN_LIMIT).is_some_and(|cell| !cell.is_empty()) {
                let error = Error::limit(format!("a row may have at most {COLUMN_LIMIT} columns"));
                return Err(self.source.mark(Place::Text(start), error.remedy("write one point on each line")));
            }
            match self.rest.as_bytes().first() {
                None | Some(b'\n') => break,
                Some(_) => self.rest = &self.rest[1..],
            }
        }
        let text = &start[..start.len() - self.rest.len()];
        self.rest = self.rest.strip_prefix('\n').unwrap_or(self.rest);
        Ok(Line { text, cells })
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
        let (source, cause) = (self.source, "this quote is not closed at the end of its cell");
        let malformed = || source.refusal(Place::Text(&start[..1]), cause, "close it, and double any quote inside it");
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
