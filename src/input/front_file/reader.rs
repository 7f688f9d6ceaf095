//! The settings for reading a front, and the steps from a file's bytes to its sets.

use std::io::Read;
use std::path::Path;

use super::body::Body;
use super::cells::Source;
use super::columns::{Roles, find};
use super::file::{FrontFile, Objective};
use super::layout::Layout;
use super::tools::Declared;
use super::{BYTE_LIMIT, json, npy, packed};
use crate::input::text;
use crate::{Error, Result};

/// Reads tables with one point on each line, JSON and NumPy's .npy, plain or packed with gzip or xz. It finds the
/// delimiter, header and objectives by itself. Where a file could be read in two ways it warns or refuses, naming
/// the setting that decides.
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
        let maximized =
            (1..).zip(front.objectives()).filter(|(_, objective)| objective.maximized && !self.maximize_all);
        let reader = Self { is_reference: true, columns_are_optional: true, split_sets: Some(false), ..self.clone() };
        reader.maximize(maximized.map(|(number, _): (usize, _)| number.to_string()))
    }

    /// Reads a file. What it holds is known by its contents, not its name.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<FrontFile> {
        let path = path.as_ref();
        self.parse_bytes(&path.display().to_string(), text::read_bytes(path, BYTE_LIMIT)?)
    }

    /// Reads a stream to its end. Messages call it `name`.
    pub fn read_stream(&self, name: &str, stream: impl Read) -> Result<FrontFile> {
        self.parse_bytes(name, text::read_stream(name, stream, BYTE_LIMIT)?)
    }

    /// Reads text or bytes that are already in memory. Messages call them `name`.
    pub fn parse(&self, name: &str, contents: impl AsRef<[u8]>) -> Result<FrontFile> {
        self.read_stream(name, contents.as_ref())
    }

    fn columns_key(&self) -> &'static str {
        if self.is_reference { "reference_columns" } else { "columns" }
    }

    fn parse_bytes(&self, name: &str, bytes: Vec<u8>) -> Result<FrontFile> {
        let (bytes, columns_key) = (packed::unpack(name, bytes)?, self.columns_key());
        let (table, is_written_out) = match npy::as_table(name, &bytes)? {
            Some(table) => (table, true),
            None => {
                let text = text::decode(name, &bytes)?;
                json::as_table(Source { name, text: &text, columns_key })?.map_or((text, false), |table| (table, true))
            }
        };
        drop(bytes);
        let layout =
            |name, numbered_header| Layout::detect(Source { name, text: &table, columns_key }, numbered_header);
        if is_written_out {
            self.parse_table(name, &layout(&format!("{name} (as a table)"), Some(false))?)
        } else {
            self.parse_table(name, &layout(name, self.numbered_header)?)
        }
    }

    fn parse_table(&self, name: &str, layout: &Layout) -> Result<FrontFile> {
        let (declared, set_columns) =
            (Declared::of(layout), self.find_set_columns(layout).map_err(|e| e.context(name))?);
        let roles = &self.roles(layout, &declared, &set_columns)?;
        if let Some(column) = set_columns.iter().find(|column| roles.objectives.contains(column)) {
            let error = Error::new(format!("{name}: column {} cannot be an objective and name the sets", column + 1));
            return Err(error.advice("leave it out of {set_column}"));
        }
        let names: Vec<&str> = roles.objectives.iter().map(|&column| layout.names[column]).collect();
        let listed = find("maximize", "objective", &self.maximize, &names).map_err(|error| error.context(name))?;
        let maximized: Vec<bool> = (0..names.len()).map(|j| self.maximize_all || listed.contains(&j)).collect();

        let Self { split_sets, decimal_mark, .. } = *self;
        let (declared, set_columns, maximized) = (&declared, &set_columns[..], &maximized[..]);
        let found = Body { layout, declared, roles, maximized, set_columns, split_sets, decimal_mark }.read()?;
        let objective = |j: usize| Objective {
            column: roles.objectives[j] + 1,
            name: (!names[j].is_empty()).then(|| names[j].to_owned()),
            maximized: maximized[j],
        };
        let mut warnings = [layout.warnings.clone(), found.warnings].concat();
        if let Some(j) = (0..names.len()).find(|&j| !maximized[j] && declared.maximized.contains(&roles.objectives[j]))
        {
            let warning = Error::new(format!("{name}: objective {} is minimised, but defined as `Maximize`", j + 1));
            warnings.push(warning.advice("pass {maximize} unless the file holds its values negated"));
        }
        Ok(FrontFile::new(name, found.sets, found.names, (0..names.len()).map(objective).collect(), warnings))
    }

    /// An item with commas is a list, unless a column has that name.
    fn find_set_columns(&self, layout: &Layout) -> Result<Vec<usize>> {
        let is_name = |item: &str| layout.names.contains(&item.trim());
        let items = self.set_columns.iter().flat_map(|item| item.split(move |c| c == ',' && !is_name(item)));
        // A number that was meant for another file says nothing about this one.
        let own = |item: &&str| !self.is_reference || is_name(item) && item.trim().parse::<usize>().is_err();
        find("set_column", "column", &items.filter(own).map(str::to_owned).collect::<Vec<_>>(), &layout.names)
    }

    fn roles(&self, layout: &Layout, declared: &Declared, set_columns: &[usize]) -> Result<Roles> {
        let shown = Roles::shown(layout, declared, set_columns);
        let objectives = match find(self.columns_key(), "column", &self.columns, &layout.names) {
            Ok(objectives) if !objectives.is_empty() => objectives,
            Err(error) if !self.columns_are_optional => return Err(error.context(layout.source.name)),
            _ => return shown,
        };
        // Numbers that were given for another file are refused if this one shows as many objectives elsewhere.
        if self.columns_are_optional
            && self.columns.iter().any(|column| !layout.names.contains(&column.trim()))
            && let Ok(Roles { objectives: own, .. }) = shown
            && let Some(&column) =
                objectives.iter().find(|column| own.len() == objectives.len() && !own.contains(column))
        {
            return Err(layout.ambiguous(column, "the front's columns differ from those that the reference shows"));
        }
        Ok(Roles { objectives, are_chosen: true, ..Roles::default() })
    }
}
