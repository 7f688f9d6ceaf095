//! Reading sets of points from the files that other tools write. `docs/fronts.md` lists the layouts.

mod cells;
mod columns;
mod difference;
mod layout;
mod numbers;
mod point_set;
mod scaled;
mod table;
#[cfg(test)]
mod tests;
mod typed;

use std::io::Read;
use std::path::Path;

use super::text;
use crate::{Error, Result};
use cells::Source;
use columns::Roles;
use layout::Layout;
pub use point_set::PointSet;
use table::Table;

/// The most bytes, objective values, sets and columns in one file.
const BYTE_LIMIT: u64 = 1 << 29;
const VALUE_LIMIT: usize = 20_000_000;
const SET_LIMIT: usize = 100_000;
const COLUMN_LIMIT: usize = 2000;

/// Reads files with one point on each line. It finds the delimiter, header and objectives by itself,
/// and where a file could be read in two ways it refuses, naming the setting that decides.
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
    /// Whether a file that lacks some of `columns` is read without them.
    columns_are_optional: bool,
    maximize: Vec<String>,
    maximize_all: bool,
    set_column: Option<String>,
    split_sets: Option<bool>,
    decimal_mark: Option<char>,
    numbered_header: Option<bool>,
}

/// The sets of points in one file.
#[derive(Debug, Clone)]
pub struct FrontFile {
    source: String,
    sets: Vec<PointSet>,
    /// For each objective: its column from 0, its name or "", and whether it was negated.
    columns: Vec<usize>,
    names: Vec<String>,
    maximized: Vec<bool>,
    warnings: Vec<String>,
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
    pub fn set_column(mut self, column: impl Into<String>) -> Self {
        self.set_column = Some(column.into());
        self
    }

    /// Says whether blank lines, comments and repeated headers between points start a new set.
    pub fn split_sets(mut self, split: bool) -> Self {
        self.split_sets = Some(split);
        self
    }

    /// Says whether the decimal mark is a comma or a point, for a file in which every mark could also
    /// separate thousands, as in `1,234`.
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
        let maximized = (0..front.maximized.len()).filter(|&j| front.maximized[j] && !self.maximize_all);
        let reader = Self { is_reference: true, columns_are_optional: true, split_sets: Some(false), ..self.clone() };
        reader.maximize(maximized.map(|j| (j + 1).to_string()))
    }

    /// Reads a file in UTF-8 or UTF-16.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<FrontFile> {
        let path = path.as_ref();
        self.parse_decoded(&path.display().to_string(), &text::read_text(path, BYTE_LIMIT)?)
    }

    /// Reads a stream to its end. Messages call it `name`.
    pub fn read_stream(&self, name: &str, stream: impl Read) -> Result<FrontFile> {
        self.parse_decoded(name, &text::read_stream(name, stream, BYTE_LIMIT)?)
    }

    /// Reads text or bytes that are already in memory. Messages call them `name`.
    pub fn parse(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<FrontFile> {
        self.read_stream(name, contents.as_ref())
    }

    fn parse_decoded(&self, name: &str, text: &str) -> Result<FrontFile> {
        let flag = if self.is_reference { "--reference-columns" } else { "--columns" };
        let layout = Layout::detect(Source { name, text, flag }, self.numbered_header)?;
        let find = |flag: &str, wanted: &[String], optional: bool| match columns::find("column", wanted, &layout.names)
        {
            Err(_) if optional => Ok(Vec::new()),
            found => found.map_err(|error| error.context(format!("{flag} for {name}"))),
        };
        let objectives = find(flag, &self.columns, self.columns_are_optional)?;
        let set_column = match find("--set-column", self.set_column.as_slice(), self.is_reference)?[..] {
            [] => None,
            // A number that was meant for another file says nothing about this one.
            [column] if self.is_reference && Some(layout.names[column]) != self.set_column.as_deref() => None,
            [column] if !objectives.contains(&column) => Some(column),
            _ => return Err(Error::new("--set-column must be one column, and not an objective")),
        };
        if self.columns_are_optional && self.columns.iter().any(|column| !layout.names.contains(&column.trim())) {
            layout.check_borrowed_numbers(&objectives, set_column)?;
        }
        let roles =
            if objectives.is_empty() { layout.roles(set_column)? } else { Roles { objectives, ..Roles::default() } };

        let names: Vec<&str> = roles.objectives.iter().map(|&column| layout.names[column]).collect();
        let listed = columns::find("objective", &self.maximize, &names)
            .map_err(|error| error.context(format!("--maximize for {name}")))?;
        let maximized = (0..names.len()).map(|j| self.maximize_all || listed.contains(&j)).collect();
        Table { reader: self, layout, roles, maximized, set_column }.read()
    }
}

impl FrontFile {
    /// The sets, in the order of the file. There is at least one, and all have the same objectives.
    pub fn sets(&self) -> &[PointSet] {
        &self.sets
    }

    /// The points of all the sets as one.
    pub fn union(&self) -> PointSet {
        let mut union = PointSet::new(self.columns.len());
        self.sets.iter().for_each(|set| union.append(set));
        union
    }

    /// What was skipped or may have been meant otherwise. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What messages call the file.
    pub(crate) fn source(&self) -> &str {
        &self.source
    }

    /// For each objective: its column from 1, its name if it has one, and whether it is maximised.
    pub(crate) fn objectives(&self) -> impl Iterator<Item = (usize, Option<&str>, bool)> {
        let name = |j: usize| Some(self.names[j].as_str()).filter(|name| !name.is_empty());
        (0..self.columns.len()).map(move |j| (self.columns[j] + 1, name(j), self.maximized[j]))
    }

    /// Checks that `reference` has as many objectives, and none of the same name in another place.
    pub(crate) fn check_reference(&self, reference: &Self) -> Result<()> {
        let (own, other) = (&self.source, &reference.source);
        let moved = |(j, name): (usize, &String)| {
            !name.is_empty() && reference.names[j] != *name && reference.names.contains(name)
        };
        let cause = if self.names.len() != reference.names.len() {
            let (m, other_m) = (self.names.len(), reference.names.len());
            format!("the numbers of objectives differ: {m} in {own}, {other_m} in {other}")
        } else if self.names.iter().enumerate().any(moved) {
            format!("{own} and {other} name their objectives in different orders")
        } else {
            return Ok(());
        };
        Err(Error::new(cause).remedy("choose the objectives with --columns and --reference-columns"))
    }
}
