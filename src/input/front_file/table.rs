//! The one table that every format is decoded into: names, rows of values, and the set of each row.

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashMap;

use crate::number::filtered::widen;
use crate::{Error, Result};

/// Layout and columns are decided on this many rows. Every later row is still checked against them.
pub(crate) const SAMPLE_SIZE: usize = 200;

/// One value of a table for [`FrontReader::table`](crate::FrontReader::table).
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cell<'a> {
    /// Words, or a number as it was typed. A missing value is empty.
    Text(Cow<'a, str>),
    /// The shortest decimal that reads back as this double.
    Double(f64),
}

impl From<f32> for Cell<'_> {
    fn from(single: f32) -> Self {
        Self::Double(widen(single))
    }
}

pub(crate) const EMPTY: Cell = Cell::Text(Cow::Owned(String::new()));

impl Cell<'_> {
    pub(crate) fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Text(text) => Cow::Borrowed(text),
            Self::Double(double) => Cow::Owned(ryu::Buffer::new().format(*double).to_owned()),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == EMPTY
    }

    pub(crate) fn is_number(&self) -> bool {
        !matches!(self, Self::Text(text) if !is_numeric(text))
    }

    /// The value, near enough to tell what kind of column it is in.
    pub(crate) fn to_double(&self) -> Option<f64> {
        respelled(&self.text()).parse().ok()
    }
}

/// A number with a point for a decimal comma, `e` for Fortran's `D`, and a hyphen for a minus sign.
pub(crate) fn respelled(number: &str) -> Cow<'_, str> {
    let is_usual = number.bytes().all(|byte| byte.is_ascii() && !matches!(byte, b',' | b'd' | b'D'));
    if is_usual { number.into() } else { number.replace(',', ".").replace(['d', 'D'], "e").replace('−', "-").into() }
}

/// Whether a cell stands for a value that is missing or not finite.
pub(crate) fn is_not_finite(cell: &str) -> bool {
    const WORDS: [&str; 9] = ["nan", "nan(ind)", "inf", "infinity", "∞", "na", "n/a", "#n/a", "null"];
    WORDS.iter().any(|word| cell.trim_start_matches(['+', '-', '−']).eq_ignore_ascii_case(word))
}

/// Whether a cell is meant as a number, be it a valid one or not. Fortran's `1D+01` is, and the name `3D` is not.
pub(crate) fn is_numeric(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['+', '-', '−', '.']);
    let is_part = |c: char| c.is_ascii_digit() || ".,eEdD+-−/%".contains(c);
    unsigned.starts_with(|c: char| c.is_ascii_digit()) && unsigned.chars().all(is_part) && !cell.ends_with(['d', 'D'])
        || is_not_finite(cell)
}

/// The words of a name in lower case, joined by `_`, so that a rule holds for `Trial Index` as for `trial_index`.
pub(crate) fn plain(name: &str) -> String {
    let words: Vec<&str> = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    words.join("_").to_lowercase()
}

/// Whether `word` is one of `words`, which have spaces between them.
pub(crate) fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// `f_12` as ("f", 12).
pub(crate) fn numbered(name: &str) -> Option<(String, usize)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    Some((stem.trim_end_matches(['_', ' ']).to_lowercase(), name[stem.len()..].parse().ok()?))
}

/// What a message is about.
#[derive(Clone, Copy, Default)]
pub(crate) enum Place<'a> {
    #[default]
    File,
    /// A row of an array, counted from 1.
    Row(usize),
    /// A slice of the file's text.
    Text(&'a str),
}

/// What is being read, and the warnings about it so far.
#[derive(Default)]
pub(crate) struct Source<'a> {
    pub(crate) name: &'a str,
    /// Empty for an array.
    pub(crate) text: &'a str,
    /// The key of the setting that chooses this file's columns. In advice, `{columns}` stands for it.
    /// It is empty for a solver's points, which have no settings, so that advice names none.
    pub(crate) columns_key: &'a str,
    /// For each kind of warning: where it first arose, its words, its advice, and the number of repeats.
    pub(crate) warnings: RefCell<Vec<(String, String, &'static str, usize)>>,
}

impl Source<'_> {
    /// Where `part`, a slice of the text, starts.
    pub(crate) fn offset(&self, part: &str) -> usize {
        part.as_ptr().addr() - self.text.as_ptr().addr()
    }

    fn spell(&self, place: Place) -> String {
        match place {
            Place::File => self.name.to_owned(),
            Place::Row(number) => format!("{}, row {number}", self.name),
            Place::Text(part) => format!("{}:{}", self.name, self.text[..self.offset(part)].split('\n').count()),
        }
    }

    /// Points `error` at `place`.
    pub(crate) fn mark(&self, place: Place, error: Error) -> Error {
        let Place::Text(part) = place else { return error.context(self.spell(place)) };
        error.at(self.name, self.text, self.offset(part)..self.offset(part) + part.len())
    }

    fn advise(&self, cause: impl Into<String>, advice: &str) -> Error {
        let (error, key) = (Error::new(cause), format!("{{{}}}", self.columns_key));
        let possible = advice.split(", ").filter(|remedy| !self.columns_key.is_empty() || !remedy.contains('{'));
        let advice = Vec::from_iter(possible).join(", ");
        let advice = advice.trim_start_matches("or ");
        if advice.is_empty() { error } else { error.advice(&advice.replace("{columns}", &key)) }
    }

    pub(crate) fn refusal(&self, place: Place, cause: impl Into<String>, advice: &str) -> Error {
        self.mark(place, self.advise(cause, advice))
    }

    pub(crate) fn warn(&self, place: Place, words: &str, advice: &'static str) {
        let mut warnings = self.warnings.borrow_mut();
        match warnings.iter_mut().find(|(_, known, ..)| known == words) {
            Some((.., repeats)) => *repeats += 1,
            None => warnings.push((self.spell(place), words.to_owned(), advice, 0)),
        }
    }

    pub(crate) fn take_warnings(&self) -> Vec<Error> {
        let warning = |(place, words, advice, repeats)| match repeats {
            0 => self.advise(format!("{place}: {words}"), advice),
            _ => self.advise(format!("{place}: {words}, and {repeats} more"), advice),
        };
        self.warnings.take().into_iter().map(warning).collect()
    }
}

#[derive(Clone, Default)]
pub(crate) struct Row<'a> {
    pub(crate) place: Place<'a>,
    /// Counted from 0. A set with no rows is counted too.
    pub(crate) set: usize,
    /// The row's entry in a data frame's index, which is not a column.
    pub(crate) label: &'a str,
    /// The comments and other lines between this row and the one before.
    pub(crate) above: &'a str,
    pub(crate) cells: Vec<Cell<'a>>,
}

impl<'a> Row<'a> {
    /// The number of cells up to the last that is not empty.
    pub(crate) fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    pub(crate) fn cell(&self, column: usize) -> &Cell<'a> {
        self.cells.get(column).unwrap_or(const { &EMPTY })
    }

    pub(crate) fn place_of(&self, column: usize) -> Place<'a> {
        match (self.place, self.cell(column)) {
            (Place::Text(_), Cell::Text(Cow::Borrowed(text))) => Place::Text(text),
            _ => self.place,
        }
    }
}

/// Rows are decoded as they are asked for, so the columns that are not used take no memory.
pub(crate) type Rows<'a> = Box<dyn Iterator<Item = Result<Row<'a>>> + 'a>;

/// What is known of a table before its rows are read.
pub(crate) struct Table<'a> {
    pub(crate) source: &'a Source<'a>,
    /// A name for each column, which may be empty.
    pub(crate) names: Vec<String>,
    /// Whether the names are certainly names. A comment's words may be prose.
    pub(crate) has_header: bool,
    /// The comments before the first row, without their marks.
    pub(crate) comments: Vec<&'a str>,
    /// Whether the delimiter is a semicolon. Such files come from countries where a point may separate thousands.
    pub(crate) has_semicolons: bool,
    /// The opening rows. There is at least one.
    pub(crate) sample: Vec<Row<'a>>,
}

impl<'a> Table<'a> {
    /// The table with a header of these `names`, or with none if they are empty, and all its rows.
    pub(crate) fn new(
        source: &'a Source<'a>,
        mut names: Vec<String>,
        mut rows: impl Iterator<Item = Result<Row<'a>>> + 'a,
    ) -> Result<(Self, Rows<'a>)> {
        let sample: Vec<Row> = rows.by_ref().take(SAMPLE_SIZE).collect::<Result<_>>()?;
        let first = sample.first().ok_or_else(|| Error::new(format!("{} has no points", source.name)))?;
        let has_header = !names.is_empty();
        names.resize(if has_header { names.len() } else { first.cells.len() }, String::new());
        let rows = Box::new(sample.clone().into_iter().map(Ok).chain(rows));
        Ok((Self { source, names, has_header, comments: Vec::new(), has_semicolons: false, sample }, rows))
    }

    /// [`Table::new`] for `rows` that are each a label and cells.
    pub(crate) fn in_memory<'b: 'a>(
        source: &'a Source<'a>,
        names: &[String],
        rows: impl IntoIterator<Item = (&'b str, Vec<Cell<'b>>), IntoIter: 'a>,
    ) -> Result<(Self, Rows<'a>)> {
        let row = |((label, cells), number)| Ok(Row { place: Place::Row(number), label, cells, ..Row::default() });
        Self::new(source, names.to_vec(), rows.into_iter().zip(1..).map(row))
    }

    pub(crate) fn has_name(&self, name: &str) -> bool {
        self.names.iter().any(|known| known.to_lowercase() == name.trim().to_lowercase())
    }

    /// Refuses to choose the objectives, and points at `column`.
    pub(crate) fn ambiguous(&self, column: usize, reason: &str) -> Error {
        let groups = self.named(|name| ["set", "run", "seed"].contains(&name)).contains(&column);
        let other = if groups { ", or split the sets by this column with {set_column}" } else { "" };
        let advice =
            format!("choose them with {{columns}}, by name or by number from 1 to {}{other}", self.names.len());
        self.source.refusal(self.sample[0].place_of(column), format!("the objectives are ambiguous: {reason}"), &advice)
    }

    /// The columns whose [`plain`] names pass `test`.
    pub(crate) fn named(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        (0..self.names.len()).filter(|&column| test(&plain(&self.names[column]))).collect()
    }

    /// [`Table::named`], with the names of one stem in the order of their numbers. Optuna puts `x10` before `x2`.
    pub(crate) fn named_in_order(&self, test: impl Fn(&str) -> bool) -> Vec<usize> {
        let (mut columns, mut first_of_stem) = (self.named(test), HashMap::new());
        columns.sort_by_cached_key(|&column| match numbered(&self.names[column]) {
            Some((stem, number)) => (*first_of_stem.entry(stem).or_insert(column), number),
            None => (column, 0),
        });
        columns
    }
}
