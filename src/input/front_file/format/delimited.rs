//! Text with one point on each line: its delimiter, its header, and where its sets end.

use super::lines::{Delimiter, Line, Lines, comment, is_ruler};
use crate::Result;
use crate::input::front_file::table::{Cell, Place, Row, Rows, SAMPLE_SIZE, Source, Table, is_numeric, numbered};

/// `numbered_header` says whether a first row `0,1,…` is a header, and `split_sets` whether an empty row ends a set.
pub(crate) fn decode<'a>(
    source: &'a Source<'a>,
    numbered_header: Option<bool>,
    split_sets: Option<bool>,
) -> Result<(Table<'a>, Rows<'a>)> {
    let votes: Vec<Delimiter> = filled_lines(source).take(SAMPLE_SIZE).map(Delimiter::of_line).collect();
    let delimiter = commonest(&votes).unwrap_or(Delimiter::Spaces);
    let lines = Lines { source, delimiter, rest: source.text };
    let filled = lines.filter(|line| !line.as_ref().is_ok_and(|line| line.filled().is_empty()));
    let sample: Vec<Line> = filled.take(SAMPLE_SIZE).collect::<Result<_>>()?;
    let widths: Vec<usize> = sample.iter().filter(|line| line.has_number()).map(|line| line.filled().len()).collect();
    let Some(width) = commonest(&widths) else {
        let last = sample.last().map_or(source.text.lines().last().unwrap_or(source.text), |line| line.text);
        let cause = format!("{} has no points", source.name);
        return Err(source.refusal(Place::Text(last), cause, "write one point on each line, such as `0.1 0.95`"));
    };
    let mut layout = Layout { source, delimiter, width, header: Vec::new(), sample };
    let header = layout.take_opening(numbered_header)?;
    let opening = &source.text[..source.offset(layout.sample[0].text)];
    let comments: Vec<&str> = opening.lines().filter_map(comment).collect();
    let has_header = header.is_some();
    let names = header.or_else(|| layout.names_in(comments.last()?)).unwrap_or_else(|| vec![String::new(); width]);
    let (table, rows) = Table::new(source, names, layout.rows(opening, split_sets))?;
    Ok((Table { has_header, comments, has_semicolons: delimiter == Delimiter::Byte(b';'), ..table }, rows))
}

fn filled_lines<'a>(source: &Source<'a>) -> impl DoubleEndedIterator<Item = &'a str> {
    source.text.lines().filter(|line| !line.trim().is_empty() && comment(line).is_none() && !is_ruler(line))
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
fn numbers_fit_among(count: usize, rows: &[Line]) -> bool {
    let offset = |row: &Line, j: usize| Some(row.cells.get(j)?.replace(',', ".").parse::<f64>().ok()? - j as f64);
    let has = |row: &Line, sign: f64| (0..count).filter_map(|j| offset(row, j)).any(|offset| offset * sign > 0.0);
    let is_near = |j: usize| {
        let offsets = || rows.iter().filter_map(|row| offset(row, j));
        let (least, most) = (offsets().fold(f64::INFINITY, f64::min), offsets().fold(f64::NEG_INFINITY, f64::max));
        least.max(-most) <= most - least
    };
    let incomparable = rows.iter().filter(|row| has(row, 1.0) && has(row, -1.0)).count();
    2 * incomparable >= rows.len() && (count == 2 || (0..count).all(is_near))
}

/// Whether these are the two rows of a pandas header: `upper` repeats a name, and `lower` has words or 0, 1, … below.
fn is_second_level(upper: &Line, lower: &Line) -> bool {
    let repeats = |j: usize| upper.cells.iter().take(j).filter(|&name| Some(name) == upper.cells.get(j)).count();
    upper.cells.windows(2).any(|pair| pair[0] == pair[1] && pair[0].contains(char::is_alphabetic))
        && lower.cells.len() == upper.cells.len()
        && lower.cells.iter().enumerate().all(|(j, cell)| !is_numeric(cell) || *cell == repeats(j).to_string())
}

struct Layout<'a> {
    source: &'a Source<'a>,
    delimiter: Delimiter,
    /// The commonest number of columns.
    width: usize,
    /// The one or two lines that name the columns, if any do.
    header: Vec<Line<'a>>,
    /// The opening lines that are not empty.
    sample: Vec<Line<'a>>,
}

impl<'a> Layout<'a> {
    /// Takes the lines before the first point out of the sample, and gives the names in them. Such lines hold no
    /// number, or else start with a word where the points start with a number and have another width.
    fn take_opening(&mut self, numbered_header: Option<bool>) -> Result<Option<Vec<String>>> {
        let is_full = |line: &Line| line.filled().len() == self.width;
        let fits = |line: &&Line| line.has_number() && is_full(line);
        let starts_with_number = self.sample.iter().find(fits).is_some_and(|line| is_numeric(line.cells[0]));
        let has_word = |line: &Line| line.cells[0].starts_with(char::is_alphabetic) && !is_numeric(line.cells[0]);
        let is_title = |line: &&Line| !line.has_number() || starts_with_number && has_word(line) && !fits(line);
        let titles = self.sample.iter().take_while(is_title).count();
        let levels = self.sample[..self.sample.len() - 1]
            .windows(2)
            .take(titles)
            .position(|two| is_second_level(&two[0], &two[1]));
        if let Some(upper) = levels {
            self.header = self.sample.drain(..titles.max(upper + 2)).skip(upper).take(2).collect();
            let pairs = self.header[0].filled().iter().zip(&self.header[1].cells);
            return Ok(Some(pairs.map(|(a, b)| format!("{a}_{b}").trim_matches('_').to_owned()).collect()));
        }
        let length = titles + usize::from(self.is_numbered_header(&self.sample[titles..], numbered_header)?);
        let opening: Vec<Line> = self.sample.drain(..length).collect();
        // A row of units may follow the names.
        let has_numbered_names = |line: &&Line| line.cells.iter().filter_map(|cell| numbered(cell)).nth(1).is_some();
        let mut candidates = opening.iter().rev().filter(|line| line.text.contains(char::is_alphanumeric));
        let likeliest = candidates.clone().filter(|line| is_full(line)).find(has_numbered_names).or(candidates.next());
        let names = likeliest.map_or(Ok(None), |line| self.names_of(line))?;
        self.header.extend(likeliest.filter(|_| names.is_some()).cloned());
        let looks_numeric = |cell: &&str| cell.trim_start_matches(['-', '.', '$']).starts_with(char::is_numeric);
        for line in &opening {
            let warn = |words| self.source.warn(Place::Text(line.text), words, "");
            if self.header.iter().any(|header| std::ptr::eq(header.text, line.text)) {
                if !line.has_number() && line.cells.iter().any(looks_numeric) {
                    warn("this line is taken as the header");
                }
            } else if names.as_ref().is_none_or(|names| line.has_number() || line.filled().len() == names.len()) {
                warn("this line is taken as a title and skipped");
            }
        }
        Ok(names.map(|names| names.into_iter().map(str::to_owned).collect()))
    }

    /// pandas names columns 0, 1, … by default, and writes every float with a point or an exponent.
    fn is_numbered_header(&self, lines: &[Line], declared: Option<bool>) -> Result<bool> {
        let [first, second, ..] = lines else { return Ok(false) };
        let (source, delimiter, names) = (self.source, self.delimiter, first.filled());
        let has_index = names[0].is_empty() && !second.cells[0].is_empty();
        if delimiter == Delimiter::Spaces || !count_from(0, names[usize::from(has_index)..].iter().copied()) {
            return Ok(false);
        }
        // A front that starts at 0, 1 tends to end at 1, 0, past the sample.
        let rest = filled_lines(source).next_back().unwrap_or(first.text);
        let last = Lines { source, delimiter, rest }.next().and_then(Result::ok);
        let mut cells = lines[1..].iter().chain(&last).flat_map(Line::filled);
        if has_index || declared.is_some() || !cells.all(|cell| cell.contains(['.', ',', 'e'])) {
            return Ok(has_index || declared == Some(true));
        }
        let (place, advice) =
            (Place::Text(first.text), "pass {numbered_header=no} if it is a point, or {numbered_header=yes}");
        if !numbers_fit_among(names.len(), &lines[1..]) {
            let cause = "this row is ambiguous: it may be a point, or the column numbers of pandas";
            return Err(source.refusal(place, cause, advice));
        }
        source.warn(place, "this row is taken as a point, but may be the column numbers of pandas", advice);
        Ok(false)
    }

    /// The names in `line`, which stands before the points, if it has one for each column.
    fn names_of(&self, line: &Line<'a>) -> Result<Option<Vec<&'a str>>> {
        let (names, Self { width, sample, .. }) = (line.filled(), self);
        // R's write.table has no name above its row labels.
        let is_label = |row: &Line| row.text.trim_start().starts_with('"') && !row.text.trim_end().ends_with('"');
        let is_counted = (0..=1).any(|first| count_from(first, sample.iter().map(|row| row.cells[0])));
        let has_labels = sample.iter().all(|row| is_label(row) || !is_numeric(row.cells[0]))
            || sample.len() > 1 && names.len() > 1 && is_counted;
        let is_delimited = self.delimiter != Delimiter::Spaces && names.len() > 1;
        if names.len() + 1 == *width && has_labels {
            Ok(Some([&[""], names].concat()))
        } else if names.len() == *width || names.len() > 1 && sample.iter().any(|row| row.filled().len() == names.len())
        {
            Ok(Some(names.to_vec()))
        } else if is_delimited && line.cells.len() < *width {
            let cause = format!("the header has {} names for {width} columns", names.len());
            Err(self.source.refusal(Place::Text(line.text), cause, "name every column, or start this line with #"))
        } else {
            Ok(is_delimited.then(|| line.cells[..names.len().max(*width)].to_vec()))
        }
    }

    /// `numpy.savetxt` writes its header as a comment. Neither `objectives = 2` nor `2 objectives` is a name.
    fn names_in(&self, comment: &'a str) -> Option<Vec<String>> {
        let line = Lines { source: self.source, delimiter: Delimiter::of_line(comment), rest: comment }.next()?.ok()?;
        let is_count = |cell: &&str| {
            cell.split(|c: char| c == '=' || c.is_whitespace()).any(is_numeric)
                && (cell.contains('=') || cell.starts_with(char::is_numeric))
        };
        let fits = line.filled().len() == self.width && !line.has_number() && !line.cells.iter().any(is_count);
        fits.then(|| line.filled().iter().map(|&name| name.to_owned()).collect())
    }

    /// The rows after `opening`. A comment or the header once more starts a new set, and so does an empty row, except
    /// in a spreadsheet. A ruler is an empty row, except in a box. MOEA Framework closes every set with `#`, even an empty one.
    fn rows(self, opening: &'a str, split_sets: Option<bool>) -> impl Iterator<Item = Result<Row<'a>>> {
        let Self { source, delimiter, header, .. } = self;
        let closes_sets = opening.contains("Objectives") && source.text.trim_end().ends_with("\n#");
        let is_sheet = !matches!(delimiter, Delimiter::Spaces | Delimiter::Byte(b'\t')) || !header.is_empty();
        let (mut set, mut end, mut is_marked) = (0, 0, false);
        let mut row = move |line: Line<'a>| {
            if line.filled().is_empty() || header.iter().any(|header| header.filled() == line.filled()) {
                is_marked |= !line.filled().is_empty() || comment(line.text).is_some();
                return None;
            }
            let above = &source.text[end..source.offset(line.text)];
            let mut splits = end > 0 && above.lines().any(|line| delimiter != Delimiter::Byte(b'|') || !is_ruler(line));
            if splits && is_sheet && !is_marked && split_sets.is_none() {
                source.warn(Place::Text(above), "passed over an empty row", "pass {sets=split} if it starts a new set");
                splits = false;
            }
            set += above.lines().filter(|line| closes_sets && line.trim() == "#").count().max(splits.into());
            (end, is_marked) = (source.offset(line.text) + line.text.len() + 1, false);
            let cells = if delimiter == Delimiter::Spaces { line.filled() } else { &line.cells };
            let cells = cells.iter().map(|&cell| Cell::Text(cell.into())).collect();
            Some(Row { place: Place::Text(line.text), set, above, cells, label: "" })
        };
        let lines = Lines { source, delimiter, rest: &source.text[opening.len()..] };
        lines.filter_map(move |line| line.map(&mut row).transpose())
    }
}
