//! What `indicator` and `psi` share: the flags that read a front, and the table of its sets.

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::{Value, json};

use super::flags::Printing;
use super::{Answer, tell};
use crate::report::grid::{align, wrap};
use crate::report::json::document;
use crate::words::counted;
use crate::{Error, FrontFile, FrontReader, PointSet, Real, Result, Rounding};

/// The path that stands for standard input.
pub(super) const STANDARD_INPUT: &str = "-";

/// A front, and how to read it.
#[derive(Args)]
#[command(next_help_heading = "Reading the front")]
pub(super) struct FrontFlags {
    /// A file with one point on each line, or - for standard input
    #[arg(help_heading = None::<&str>)]
    file: Option<PathBuf>,
    /// The objective columns: names, numbers from 1 or ranges, as in cost,3,5-7
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    columns: Vec<String>,
    /// Maximise every objective, or those listed by name or by number among the objectives
    #[arg(long, alias = "maximise", value_name = "LIST")]
    maximize: Option<Option<String>>,
    /// Make a set of the rows that have the same text in this column
    #[arg(long, value_name = "COLUMN", conflicts_with = "sets")]
    set_column: Option<String>,
    /// Whether blank lines, comments and repeated headers start a new set
    #[arg(long, value_name = "WORD", value_parser = ["split", "join"])]
    sets: Option<String>,
    /// The decimal mark, where it could also separate thousands
    #[arg(long, value_name = "WORD", value_parser = ["point", "comma"])]
    decimal_mark: Option<String>,
    /// Whether a first row 0,1,… in a table is a header rather than a point
    #[arg(long, value_name = "WORD", value_parser = ["yes", "no"])]
    numbered_header: Option<String>,
}

impl FrontFlags {
    /// The path of the front, and a reader with these settings.
    pub fn into_reader(mut self) -> Result<(PathBuf, FrontReader)> {
        // In `--maximize FILE` the file arrives as the flag's list.
        let path = self.file.or_else(|| self.maximize.as_mut()?.take().map(PathBuf::from));
        let path = path.ok_or_else(|| Error::new("FILE is missing").remedy("name a file, or - for standard input"))?;
        let mut reader = FrontReader::new().columns(self.columns);
        if let Some(listed) = self.maximize {
            reader = match listed {
                Some(list) => reader.maximize(list.split(',')),
                None => reader.maximize_all(),
            };
        }
        if let Some(column) = self.set_column {
            reader = reader.set_column(column);
        }
        if let Some(word) = self.sets {
            reader = reader.split_sets(word == "split");
        }
        if let Some(word) = self.decimal_mark {
            reader = reader.decimal_comma(word == "comma");
        }
        if let Some(word) = self.numbered_header {
            reader = reader.numbered_header(word == "yes");
        }
        Ok((path, reader))
    }
}

/// Reads a file or standard input, and shows the warnings.
pub(super) fn read(reader: &FrontReader, path: &Path) -> Result<FrontFile> {
    let file = if path == Path::new(STANDARD_INPUT) {
        reader.read_stream("standard input", std::io::stdin().lock())?
    } else {
        reader.read(path)?
    };
    file.warnings().iter().for_each(|warning| tell(format_args!("warning: {warning}")));
    Ok(file)
}

/// How the files were read, and for each set of `file` its counts and the `measure` called `name`.
pub(super) fn answer(
    file: &FrontFile,
    reference: Option<&FrontFile>,
    name: &str,
    measure: impl Fn(&PointSet) -> Result<Real>,
    printing: &Printing,
) -> Result<Answer> {
    let figures = |set: &PointSet| {
        Ok((set.point_count(), set.nondominated().len(), measure(set)?.decimal(printing.digits, Rounding::Nearest)))
    };
    let sets = file.sets().iter().map(figures).collect::<Result<Vec<_>>>()?;
    if printing.json {
        let entry = |(points, kept, value)| json!({"points": points, "nondominated": kept, name: value});
        let mut body = json!({"objectives": objectives(file), "sets": Value::from_iter(sets.into_iter().map(entry))});
        if let Some(reference) = reference {
            body["reference"] = json!({"points": point_count(reference), "objectives": objectives(reference)});
        }
        return Ok(document(body).into());
    }
    let mut rows = vec![["set", "points", "non-dominated", name].map(String::from).to_vec()];
    for (number, (points, kept, value)) in (1usize..).zip(sets) {
        rows.push(vec![number.to_string(), points.to_string(), kept.to_string(), value]);
    }
    let readings: String = [file].into_iter().chain(reference).map(describe).collect();
    Ok(format!("{readings}\n{}", align(&rows, 0)).into())
}

fn point_count(file: &FrontFile) -> usize {
    file.sets().iter().map(PointSet::point_count).sum()
}

fn objectives(file: &FrontFile) -> Value {
    let entry = |(column, name, maximized)| json!({"column": column, "name": name, "maximized": maximized});
    file.objectives().map(entry).collect()
}

/// Such as "a.csv: 5 points; minimising column 2 (cost); maximising column 3".
fn describe(file: &FrontFile) -> String {
    let group = |(verb, wanted): (&str, bool)| {
        let label = |(column, name, _): (usize, Option<&str>, bool)| match name {
            Some(name) => format!("{column} ({name})"),
            None => column.to_string(),
        };
        let labels: Vec<String> = file.objectives().filter(|objective| objective.2 == wanted).map(label).collect();
        let plural = if labels.len() > 1 { "s" } else { "" };
        (!labels.is_empty()).then(|| format!("{verb} column{plural} {}", labels.join(", ")))
    };
    let groups: Vec<String> = [("minimising", false), ("maximising", true)].into_iter().filter_map(group).collect();
    wrap(&format!("{}: {}; {}", file.source(), counted(point_count(file), "point"), groups.join("; ")), "  ")
}
