//! The settings for reading a front, and the steps from a file's bytes to its sets.

use std::io::Read;
use std::path::Path;

use super::BYTE_LIMIT;
use super::columns::{Columns, find};
use super::file::{FrontFile, Objective};
use super::format::{delimited, json, lines, npy, packed};
use super::sets::Sets;
use super::table::{Cell, Place, Rows, Source, Table};
use crate::input::text;
use crate::{Error, Result};

/// Reads tables with one point on each line, JSON and NumPy's .npy, plain or packed with gzip or xz. It finds the
/// delimiter, header and objectives by itself. Where a file could be read in two ways it warns or refuses, naming
/// the setting that decides. These readings are taken with a warning:
///
/// - A column that counts 1, 2, 3 under some other name is an objective, and a column of words is not.
/// - MOEA Framework's constraint columns exclude no point. Its maximised objectives are minimised, since its reference
///   fronts hold them negated, though its results do not.
/// - A row whose state or feasibility is not understood counts.
/// - An empty row does not split a table that has a header, or a comma, semicolon or `|` as delimiter.
/// - In JSON objects within an object, with numbers for keys in both or neither, the longer side is the rows.
/// - A first row `0,1,…`, like pandas' default header, is a point if it lies near the next rows and is incomparable
///   with at least half of them. Otherwise it is refused.
///
/// A file may have 512 MiB, 2,000 columns, 2·10^7 objective values and 10^5 sets.
///
/// ```
/// use mosoo::{FrontReader, Rounding};
///
/// let reader = FrontReader::new().columns(["cost", "mass"]);
/// let front = reader.parse("front.csv", "id,cost,mass\n7,0.1,0.7\n8,0.4,0.3\n9,0.5,0.5\n")?;
/// let reference = FrontReader::new().parse("reference.txt", "0 0.7\n0.1 0.2\n")?;
/// let set = &front.sets()[0];
/// assert_eq!(set.nondominated(), [0, 1]);
/// assert_eq!(set.additive_epsilon(&reference.union())?.decimal(30, Rounding::Nearest), "0.3");
/// # Ok::<(), mosoo::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct FrontReader {
    columns: Vec<String>,
    /// Whether the settings were given for another file, against which this one is the reference.
    is_reference: bool,
    /// Whether it reads a solver's points.
    pub(super) is_for_solver: bool,
    /// Whether a file that lacks some of `columns` is read without them.
    columns_are_optional: bool,
    maximize: Vec<String>,
    maximize_all: bool,
    set_columns: Vec<String>,
    split_sets: Option<bool>,
    decimal_mark: Option<char>,
    numbered_header: Option<bool>,
}

impl FrontReader {
    /// A reader that minimises every objective and finds the layout by itself.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes these columns as the objectives, in this order: names, numbers from 1, or ranges like `2-4`.
    pub fn columns(mut self, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        self.columns = columns.into_iter().map(Into::into).collect();
        self.columns_are_optional = false;
        self
    }

    /// Negates these objectives: names, numbers from 1 among the objectives, or ranges.
    pub fn maximize(mut self, objectives: impl IntoIterator<Item: Into<String>>) -> Self {
        self.maximize = objectives.into_iter().map(Into::into).collect();
        self
    }

    /// Negates every objective.
    pub fn maximize_all(mut self) -> Self {
        self.maximize_all = true;
        self
    }

    /// Makes one set of the rows that have the same text in this column, given by name or number.
    pub fn set_column(self, column: impl Into<String>) -> Self {
        self.set_columns([column])
    }

    /// Makes one set of the rows that agree in all these columns: names, numbers from 1, or ranges.
    pub fn set_columns(mut self, columns: impl IntoIterator<Item: Into<String>>) -> Self {
        self.set_columns = columns.into_iter().map(Into::into).collect();
        self
    }

    /// Says whether blank lines, comments and repeated headers between points start a new set. Messages
    /// call this `sets`, which is `split` or `join`.
    pub fn split_sets(mut self, split: bool) -> Self {
        self.split_sets = Some(split);
        self
    }

    /// Says whether the decimal mark is a comma or a point, for a file in which every mark could also
    /// separate thousands, as in `1,234`. Messages call this `decimal_mark`.
    pub fn decimal_comma(mut self, comma: bool) -> Self {
        self.decimal_mark = Some(if comma { ',' } else { '.' });
        self
    }

    /// Says whether a first row `0,1,…` in a table is a header, as pandas writes one, or a point.
    pub fn numbered_header(mut self, is_header: bool) -> Self {
        self.numbered_header = Some(is_header);
        self
    }

    /// The reader for the reference of `front`, which `self` read. It maximises the same objectives,
    /// and takes the same columns if the reference has them all.
    pub(crate) fn for_reference(&self, front: &FrontFile) -> Self {
        let maximized = (1..).zip(&front.objectives).filter(|(_, objective)| objective.maximized && !self.maximize_all);
        let reader = Self { is_reference: true, columns_are_optional: true, split_sets: Some(false), ..self.clone() };
        reader.maximize(maximized.map(|(number, _): (usize, _)| number.to_string()))
    }

    /// Reads a file. What it holds is known by its contents, not its name.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<FrontFile> {
        let name = path.as_ref().display().to_string();
        self.decode(&name, text::read_bytes(path.as_ref(), BYTE_LIMIT)?, |table, rows| self.front(table, rows))
    }

    /// Reads a stream to its end. Messages call it `name`.
    pub fn read_stream(&self, name: &str, stream: impl Read) -> Result<FrontFile> {
        self.decode(name, text::read_stream(name, stream, BYTE_LIMIT)?, |table, rows| self.front(table, rows))
    }

    /// Reads text or bytes that are already in memory. Messages call them `name`.
    pub fn parse(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<FrontFile> {
        self.read_stream(name, contents.as_ref())
    }

    /// Reads a table that is in memory, such as a data frame, by the rules for files. `names` is empty or has a name
    /// for each column. Each row is its label, which may be empty, and its cells.
    pub fn table<'a>(
        &self,
        name: &str,
        names: &[String],
        rows: impl IntoIterator<Item = (&'a str, Vec<Cell<'a>>)>,
    ) -> Result<FrontFile> {
        Table::in_memory(&self.source(name, ""), names, rows).and_then(|(table, rows)| self.front(&table, rows))
    }

    fn source<'a>(&self, name: &'a str, text: &'a str) -> Source<'a> {
        let columns_key = if self.is_reference { "reference_columns" } else { "columns" };
        Source { name, text, columns_key: if self.is_for_solver { "" } else { columns_key }, ..Source::default() }
    }

    /// Hands the table in a file, whatever its format, to `read`.
    pub(super) fn decode<T>(
        &self,
        name: &str,
        bytes: Vec<u8>,
        read: impl for<'a> FnOnce(&Table<'a>, Rows<'a>) -> Result<T>,
    ) -> Result<T> {
        let bytes = packed::unpack(name, bytes)?;
        if let Some(array) = bytes.strip_prefix(b"\x93NUMPY") {
            return npy::decode(&self.source(name, ""), array).and_then(|(table, rows)| read(&table, rows));
        }
        let text = text::decode_or_windows(name, bytes)?;
        let comments =
            text.split_inclusive('\n').take_while(|line| line.trim().is_empty() || lines::comment(line).is_some());
        let (opening, body) = text.split_at(comments.map(str::len).sum());
        if json::is_bracketed(body.trim()) {
            let text = if opening.is_empty() { text } else { "\n".repeat(opening.lines().count()) + body };
            return json::decode(&self.source(name, &text)).and_then(|(table, rows)| read(&table, rows));
        }
        let (text, split_sets) = (lines::tidy(text), self.split_sets.or(self.set_columns.first().map(|_| false)));
        let source = self.source(name, &text);
        delimited::decode(&source, self.numbered_header, split_sets).and_then(|(table, rows)| read(&table, rows))
    }

    /// Applies the rules, and reads the numbers.
    fn front<'a>(&self, table: &Table<'a>, rows: Rows<'a>) -> Result<FrontFile> {
        let source = table.source;
        let in_file = |error: Error| error.context(source.name);
        let set_columns = self.find_set_columns(table).map_err(in_file)?;
        let chosen = find(source.columns_key, "column", &self.columns, &table.names);
        let chosen = if self.columns_are_optional { chosen.unwrap_or_default() } else { chosen.map_err(in_file)? };
        // Numbers that were given for another file may mean other columns in this one.
        let is_inherited = self.columns_are_optional && self.columns.iter().any(|item| !table.has_name(item));
        let columns = Columns::decide(table, chosen, set_columns, is_inherited)?;

        let names: Vec<String> = columns.objectives.iter().map(|&column| table.names[column].clone()).collect();
        let listed = find("maximize", "objective", &self.maximize, &names).map_err(in_file)?;
        let maximized: Vec<usize> = (0..names.len()).filter(|j| self.maximize_all || listed.contains(j)).collect();
        let mut objectives = Vec::new();
        for (j, (name, column)) in names.into_iter().zip(&columns.objectives).enumerate() {
            let (name, maximized) = ((!name.is_empty()).then_some(name), maximized.contains(&j));
            if !maximized && columns.declared.maximized.contains(column) {
                let words = format!("objective {} is minimised, but defined as `Maximize`", j + 1);
                source.warn(Place::File, &words, "pass {maximize} unless the file holds its values negated");
            }
            objectives.push(Objective { column: column + 1, name, maximized });
        }
        let mut sets = Sets::read(table, rows, &columns, self.split_sets == Some(false), self.decimal_mark)?;
        sets.points = sets.points.into_iter().map(|set| set.maximize(&maximized)).collect();
        if sets.points.len() > 1 && self.split_sets.is_none() && sets.points.iter().all(|set| set.point_count() == 1) {
            let advice = if columns.sets.is_empty() { "{sets=join} makes them one" } else { "check {set_column}" };
            source.warn(Place::File, "every point is a set of its own", advice);
        }
        let keyed_warnings = source.take_warnings();
        let warnings = keyed_warnings.iter().map(Error::to_string).collect();
        Ok(FrontFile { source: source.name.to_owned(), sets, objectives, keyed_warnings, warnings })
    }

    /// An item with commas is a list, unless a column has that name.
    fn find_set_columns(&self, table: &Table) -> Result<Vec<usize>> {
        let items = self.set_columns.iter().flat_map(|item| item.split(move |c| c == ',' && !table.has_name(item)));
        // A number that was meant for another file says nothing about this one.
        let applies = |item: &&str| !self.is_reference || table.has_name(item) && item.trim().parse::<usize>().is_err();
        find("set_column", "column", &items.filter(applies).map(str::to_owned).collect::<Vec<_>>(), &table.names)
    }
}
