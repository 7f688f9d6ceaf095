//! What `indicator` and `psi` share: the flags that read a front, and the measure of each of its sets.

use std::cell::LazyCell;
use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::Printing;
use super::{Printout, flag, tell};
use crate::report::fronts::{Measure, MeasuredFronts};
use crate::{Error, FrontFile, FrontReader, PointSet, Real, Result};

/// The path that stands for standard input.
const STANDARD_INPUT: &str = "-";

/// A front, and how to read it.
#[derive(Args)]
#[command(next_help_heading = "Reading the front")]
pub(super) struct FrontFlags {
    /// A table with one point on each line, JSON or .npy, perhaps packed with gzip or xz; or - for standard input
    #[arg(help_heading = None::<&str>)]
    file: Option<PathBuf>,
    /// The objective columns: names, numbers from 1 or ranges, as in cost,3,5-7
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    columns: Vec<String>,
    /// Maximise every objective, or those listed by name or by number among the objectives
    #[arg(long, alias = "maximise", value_name = "LIST")]
    maximize: Option<Option<String>>,
    /// Make a set of the rows that have the same text in these columns, as in algorithm,run
    #[arg(long, value_name = "LIST", conflicts_with = "sets")]
    set_column: Vec<String>,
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
    fn into_reader(mut self) -> Result<(PathBuf, FrontReader)> {
        // In `--maximize FILE` the file arrives as the flag's list.
        let path = self.file.or_else(|| self.maximize.as_mut()?.take().map(PathBuf::from));
        let path = path.ok_or_else(|| Error::new("FILE is missing").remedy("name a file, or - for standard input"))?;
        let mut reader = FrontReader::new().columns(self.columns).set_columns(self.set_column);
        if let Some(listed) = self.maximize {
            reader = match listed {
                Some(list) => reader.maximize(list.split(',')),
                None => reader.maximize_all(),
            };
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

    /// Reads the front, and the reference if there is one. `columns` are the reference's own, if there are any.
    pub fn read(self, reference: Option<&Path>, columns: Vec<String>) -> Result<(FrontFile, Option<FrontFile>)> {
        let (path, reader) = self.into_reader()?;
        if path == Path::new(STANDARD_INPUT) && reference == Some(&path) {
            let error = Error::new("standard input cannot hold both the front and the reference");
            return Err(error.remedy("save one to a file"));
        }
        let file = read(&reader, &path)?;
        let Some(reference) = reference else { return Ok((file, None)) };
        let reader = reader.for_reference(&file);
        let reference = read(&if columns.is_empty() { reader } else { reader.columns(columns) }, reference)?;
        file.check_reference(&reference)?;
        Ok((file, Some(reference)))
    }
}

/// Reads a file or standard input, and shows the warnings.
fn read(reader: &FrontReader, path: &Path) -> Result<FrontFile> {
    let file = if path == Path::new(STANDARD_INPUT) {
        reader.read_stream("standard input", std::io::stdin().lock())?
    } else {
        reader.read(path)?
    };
    file.keyed_warnings.iter().for_each(|warning| tell(format_args!("warning: {}", warning.message(flag))));
    Ok(file)
}

/// What is printed of the `measure` of each set of `file`. With no reference, `file` is its own. The values of
/// [`Measure::Enclosed`] are given as `enclosed`.
pub(super) fn answer(
    (file, reference): &(FrontFile, Option<FrontFile>),
    (measure, enclosed): (Measure, Vec<Real>),
    normalize: bool,
    printing: &Printing,
) -> Result<Printout> {
    let targets = LazyCell::new(|| reference.as_ref().unwrap_or(file).union());
    let value = |(place, set): (usize, &PointSet)| match (measure, normalize) {
        (Measure::Epsilon, false) => set.additive_epsilon(&targets),
        (Measure::Epsilon, true) => set.normalized_epsilon(&targets),
        (Measure::Enclosed(_), _) => Ok(enclosed[place].clone()),
        (Measure::Psi, false) => Ok(set.conflict_dimension()),
        (Measure::Psi, true) => set.normalized_conflict_dimension(&targets),
    };
    let values = file.sets().iter().enumerate().map(value).collect::<Result<_>>()?;
    let found =
        MeasuredFronts { file, reference: reference.as_ref(), measure, values, scale: normalize.then(|| &*targets) };
    Ok(printing.print(crate::Answer(&found)).into())
}
