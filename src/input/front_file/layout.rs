//! Finding a file's delimiter, header and first point from its opening rows.

use super::cells::{Delimiter, Row, Rows, Source, comment};
use super::numbers::is_numeric;
use crate::{Error, Result};

/// The layout is decided on this many rows. Every later row is still checked against it.
const SAMPLE_SIZE: usize = 200;

/// The shape of one file.
pub(super) struct Layout<'a> {
    pub(super) source: Source<'a>,
    pub(super) delimiter: Delimiter,
    /// The number of columns.
    pub(super) width: usize,
    pub(super) header: Option<Row<'a>>,
    /// A name for each column, from the header or else the last comment. It may be empty.
    pub(super) names: Vec<&'a str>,
    /// The opening rows of points. There is at least one.
    pub(super) sample: Vec<Row<'a>>,
    pub(super) warnings: Vec<String>,
}

/// The most frequent item, and of those the last.
fn commonest<T: Copy + PartialEq>(items: &[T]) -> Option<T> {
    items.iter().copied().max_by_key(|item| items.iter().filter(|other| *other == item).count())
}

/// Whether the cells read `first`, `first` + 1, and so on.
fn count_from<'a>(first: usize, cells: impl IntoIterator<Item = &'a str>) -> bool {
    cells.into_iter().zip(first..).all(|(cell, count)| cell == count.to_string())
}

/// `f_12` as ("f", 12).
pub(super) fn numbered(name: &str) -> Option<(String, usize)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem.trim_end_matches(['_', ' ']).to_lowercase(), name[stem.len()..].parse().ok()?))
}

impl<'a> Layout<'a> {
    /// `numbered_header` says whether a first row `0,1,…` is a header, should that be in doubt.
    pub(super) fn detect(source: Source<'a>, numbered_header: Option<bool>) -> Result<Self> {
        let lines = source.text.lines().filter(|line| !line.trim().is_empty() && comment(line).is_none());
        let votes: Vec<Delimiter> = lines.take(SAMPLE_SIZE).map(Delimiter::of_line).collect();
        let delimiter = commonest(&votes).unwrap_or(Delimiter::Spaces);

        let (mut rows, mut row, mut sample) = (Rows::new(source, delimiter, source.text), Row::default(), Vec::new());
        while sample.len() < SAMPLE_SIZE && rows.read(&mut row)? {
            if row.width() > 0 {
                sample.push(row.clone());
            }
        }
        let widths: Vec<usize> = sample.iter().filter(|row| row.has_number()).map(Row::width).collect();
        let Some(width) = commonest(&widths) else {
            let last = sample.last().map_or(source.text.lines().last().unwrap_or(source.text), |row| row.line);
            return Err(source.mark(last, no_points(source.name)));
        };

        let mut layout = Self { source, delimiter, width, header: None, names: vec![], sample, warnings: vec![] };
        let mut opening: Vec<Row> = layout.sample.drain(..layout.opening_length()).collect();
        if layout.starts_with_numbered_header(numbered_header)? {
            opening.push(layout.sample.remove(0));
        }
        // A row of units may follow the names.
        let has_numbered_names = |row: &&Row| row.cells.iter().filter_map(|cell| numbered(cell)).nth(1).is_some();
        let has_names = |row: &&Row| row.line.contains(char::is_alphanumeric);
        let mut candidates = opening.iter().rev().filter(has_names);
        let likeliest = candidates.clone().filter(|row| row.width() == width).find(has_numbered_names);
        if let Some(row) = likeliest.or(candidates.next()) {
            layout.try_header(row)?;
        }
        if layout.header.is_none() {
            layout.names = layout.names_in_comment();
        }
        layout.names.resize(layout.width, "");
        layout.warnings.extend(opening.iter().find_map(|row| layout.doubt(row)));
        Ok(layout)
    }

    /// A warning if `row`, which stands before the points, might have been meant otherwise.
    fn doubt(&self, row: &Row) -> Option<String> {
        let starts_like_number = |cell: &&str| cell.trim_start_matches(['-', '.', '$']).starts_with(char::is_numeric);
        let role = match &self.header {
            Some(header) if std::ptr::eq(header.line, row.line) => {
                (!row.has_number() && row.cells.iter().any(starts_like_number)).then_some("the header")
            }
            Some(_) if !row.has_number() && row.width() != self.width => None,
            _ => Some("a title and skipped"),
        };
        role.map(|role| format!("{}: this line is taken as {role}", self.source.place(row.line)))
    }

    /// The text before the first point, and the rest.
    pub(super) fn split(&self) -> (&'a str, &'a str) {
        self.source.text.split_at(self.source.offset(self.sample[0].line))
    }

    /// The comments before the first point.
    pub(super) fn comments(&self) -> impl DoubleEndedIterator<Item = &'a str> {
        self.split().0.lines().filter_map(comment)
    }

    /// The number of rows before the first point. They hold no number, or else start with a word where
    /// the points start with a number and have another width.
    fn opening_length(&self) -> usize {
        let fits = |row: &Row| row.has_number() && row.width() == self.width;
        let starts_with_number = self.sample.iter().find(|row| fits(row)).is_some_and(|row| is_numeric(row.cells[0]));
        let starts_with_word = |row: &Row| row.cells[0].starts_with(char::is_alphabetic) && !is_numeric(row.cells[0]);
        let is_title = |row: &Row| !row.has_number() || starts_with_number && starts_with_word(row) && !fits(row);
        self.sample.iter().take_while(|row| is_title(row)).count()
    }

    /// pandas names columns 0, 1, … by default, and writes every float with a point or an exponent.
    fn starts_with_numbered_header(&self, declared: Option<bool>) -> Result<bool> {
        let [first, rest @ ..] = &self.sample[..] else { return Ok(false) };
        let Some(second) = rest.first().filter(|_| self.delimiter != Delimiter::Spaces) else { return Ok(false) };
        let names = &first.cells[..first.width()];
        if names[0].is_empty() {
            return Ok(!second.cells[0].is_empty() && count_from(0, names[1..].iter().copied()));
        }
        if !count_from(0, names.iter().copied()) {
            return Ok(false);
        }
        let all_floats = rest.iter().flat_map(|row| &row.cells).all(|cell| cell.contains(['.', ',', 'e']));
        match declared {
            None if all_floats => {
                let error = Error::new("this row is ambiguous: it may be a point, or the column numbers of pandas")
                    .remedy("pass --numbered-header no if it is a point, or --numbered-header yes");
                Err(self.source.mark(first.line, error))
            }
            _ => Ok(declared == Some(true)),
        }
    }

    /// Takes `row`, which stands before the points, as the header if it has a name for each column.
    fn try_header(&mut self, row: &Row<'a>) -> Result<()> {
        let names = &row.cells[..row.width()];
        // R's write.table has no name above its row labels.
        let is_label = |row: &Row| row.line.trim_start().starts_with('"') && !row.line.trim_end().ends_with('"');
        let has_labels = self.sample.iter().all(|row| is_label(row) || !is_numeric(row.cells[0]))
            || self.sample.len() > 1 && names.len() > 1 && self.first_column_counts();
        let is_delimited = self.delimiter != Delimiter::Spaces;
        if names.len() + 1 == self.width && has_labels {
            self.names = [&[""], names].concat();
        } else if names.len() == self.width || is_delimited && names.len() > self.width {
            self.names = names.to_vec();
        } else if is_delimited && names.len() > 1 && row.cells.len() >= self.width {
            self.names = row.cells[..self.width].to_vec();
        } else if is_delimited && names.len() > 1 {
            let error = Error::new(format!("the header has {} names for {} columns", names.len(), self.width));
            return Err(self.source.mark(row.line, error.remedy("name every column, or start this line with #")));
        } else {
            return Ok(());
        }
        self.width = self.names.len();
        self.header = Some(row.clone());
        Ok(())
    }

    /// Whether the first column reads 0, 1, 2, … or 1, 2, 3, ….
    pub(super) fn first_column_counts(&self) -> bool {
        (0..=1).any(|first| count_from(first, self.sample.iter().map(|row| row.cells[0])))
    }

    /// `numpy.savetxt` writes its header as a comment.
    fn names_in_comment(&self) -> Vec<&'a str> {
        let names = self.comments().next_back().and_then(|text| {
            let mut row = Row::default();
            Rows::new(self.source, Delimiter::of_line(text), text).read(&mut row).ok()?;
            (row.width() == self.width && !row.has_number()).then_some(row.cells)
        });
        names.unwrap_or_default()
    }
}

pub(super) fn no_points(name: &str) -> Error {
    Error::new(format!("{name} has no points")).remedy("write one point on each line, such as `0.1 0.95`")
}
