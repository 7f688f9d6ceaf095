//! Finding a file's delimiter, header and first point from its opening rows.

use super::cells::{Delimiter, Row, Rows, Source, comment, is_numeric};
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
    pub(super) warnings: Vec<Error>,
}

/// The most frequent item, and of those the last.
fn commonest<T: Copy + PartialEq>(items: &[T]) -> Option<T> {
    items.iter().copied().max_by_key(|item| items.iter().filter(|other| *other == item).count())
}

/// Whether the cells read `first`, `first` + 1, and so on.
fn count_from<'a>(first: usize, cells: impl IntoIterator<Item = &'a str>) -> bool {
    cells.into_iter().zip(first..).all(|(cell, count)| cell == count.to_string())
}

/// Whether 0, 1, … `count` − 1 looks like one more point of a front: it is incomparable with at least half of `rows`.
/// Many fronts hold (0, 1), but a longer row must also lie within a column's spread of that column's values.
fn numbers_fit_among(count: usize, rows: &[Row]) -> bool {
    let offset = |row: &Row, j: usize| Some(row.cells.get(j)?.replace(',', ".").parse::<f64>().ok()? - j as f64);
    let has = |row: &Row, sign: f64| (0..count).filter_map(|j| offset(row, j)).any(|offset| offset * sign > 0.0);
    let is_near = |j: usize| {
        let offsets = || rows.iter().filter_map(|row| offset(row, j));
        let (least, most) = (offsets().fold(f64::INFINITY, f64::min), offsets().fold(f64::NEG_INFINITY, f64::max));
        least.max(-most) <= most - least
    };
    let incomparable = rows.iter().filter(|row| has(row, 1.0) && has(row, -1.0)).count();
    2 * incomparable >= rows.len() && (count == 2 || (0..count).all(is_near))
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
        layout.warnings.extend(opening.iter().find_map(|row| layout.warning_about(row)));
        Ok(layout)
    }

    /// A warning if `row`, which stands before the points, might have been meant otherwise.
    fn warning_about(&self, row: &Row) -> Option<Error> {
        let starts_like_number = |cell: &&str| cell.trim_start_matches(['-', '.', '$']).starts_with(char::is_numeric);
        let role = match &self.header {
            Some(header) if std::ptr::eq(header.line, row.line) => {
                (!row.has_number() && row.cells.iter().any(starts_like_number)).then_some("the header")
            }
            Some(_) if !row.has_number() && row.width() != self.width => None,
            _ => Some("a title and skipped"),
        };
        role.map(|role| self.source.warning(row.line, format_args!("this line is taken as {role}")))
    }

    /// The text before the first point, and the rest.
    pub(super) fn split(&self) -> (&'a str, &'a str) {
        self.source.text.split_at(self.source.offset(self.sample[0].line))
    }

    /// The comments before the first point.
    pub(super) fn comments(&self) -> impl DoubleEndedIterator<Item = &'a str> + use<'a> {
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
    fn starts_with_numbered_header(&mut self, declared: Option<bool>) -> Result<bool> {
        let [first, rest @ ..] = &self.sample[..] else { return Ok(false) };
        let Some(second) = rest.first().filter(|_| self.delimiter != Delimiter::Spaces) else { return Ok(false) };
        let names = &first.cells[..first.width()];
        if names[0].is_empty() {
            return Ok(!second.cells[0].is_empty() && count_from(0, names[1..].iter().copied()));
        }
        if !count_from(0, names.iter().copied()) {
            return Ok(false);
        }
        // A front that starts at 0, 1 tends to end at 1, 0, past the sample.
        let mut lines =
            self.source.text.lines().rev().filter(|line| !line.trim().is_empty() && comment(line).is_none());
        let mut last = Row::default();
        Rows::new(self.source, self.delimiter, lines.next().unwrap_or(first.line)).read(&mut last).ok();
        let mut cells = rest.iter().chain([&last]).flat_map(|row| &row.cells[..row.width()]);
        if declared.is_some() || !cells.all(|cell| cell.contains(['.', ',', 'e'])) {
            return Ok(declared == Some(true));
        }
        let advice = "pass {numbered_header=no} if it is a point, or {numbered_header=yes}";
        if !numbers_fit_among(names.len(), rest) {
            let error = Error::new("this row is ambiguous: it may be a point, or the column numbers of pandas");
            return Err(self.source.mark(first.line, error.advice(advice)));
        }
        let words = "this row is taken as a point, but may be the column numbers of pandas";
        self.warnings.push(self.source.warning(first.line, words).advice(advice));
        Ok(false)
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
        } else if self.sample.iter().any(|row| row.width() == names.len()) && names.len() > 1
            || names.len() == self.width
            || is_delimited && names.len() > self.width
        {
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

    /// Whether `row` is the header once more.
    pub(super) fn is_header(&self, row: &Row) -> bool {
        self.header.as_ref().is_some_and(|header| header.cells[..header.width()] == row.cells[..row.width()])
    }

    /// Refuses to choose the objectives, and points at `column`.
    pub(super) fn ambiguous(&self, column: usize, reason: impl std::fmt::Display) -> Error {
        let first = &self.sample[0];
        let name = Some(self.names[column]).filter(|name| !name.is_empty());
        let part = name.or(first.cells.get(column).copied()).unwrap_or(first.line);
        let groups = ["set", "run", "seed"].iter().any(|word| self.names[column].eq_ignore_ascii_case(word));
        let advice = format!(
            "choose them with {{columns}}, by name or by number from 1 to {}{}",
            self.width,
            if groups { ", or split the sets by this column with {set_column}" } else { "" }
        );
        self.source
            .mark(part, self.source.advise(Error::new(format!("the objectives are ambiguous: {reason}")), &advice))
    }

    /// Refuses a file whose comment gives a `count` of objectives that its columns do not explain.
    pub(super) fn miscounted(&self, count: usize) -> Error {
        self.ambiguous(0, format!("a comment announces {count} of them in {} columns", self.width))
    }

    /// `numpy.savetxt` writes its header as a comment.
    fn names_in_comment(&self) -> Vec<&'a str> {
        let names = self.comments().next_back().and_then(|text| {
            let mut row = Row::default();
            Rows::new(self.source, Delimiter::of_line(text), text).read(&mut row).ok()?;
            // Neither `objectives = 2` nor `2 objectives` is a name.
            let is_count = |cell: &&str| {
                cell.split(|c: char| c == '=' || c.is_whitespace()).any(is_numeric)
                    && (cell.contains('=') || cell.starts_with(char::is_numeric))
            };
            (row.width() == self.width && !row.has_number() && !row.cells.iter().any(is_count)).then_some(row.cells)
        });
        names.unwrap_or_default()
    }
}

pub(super) fn no_points(name: &str) -> Error {
    Error::new(format!("{name} has no points")).remedy("write one point on each line, such as `0.1 0.95`")
}
