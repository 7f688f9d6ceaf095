//! What `indicator` and `psi` share: the flags that read a front, and the table of its sets.

use std::cell::LazyCell;
use std::cmp::Ordering;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use super::flags::Printing;
use super::{Answer, flag, tell};
use crate::input::front_file::Objective;
use crate::job::Indication;
use crate::report::render::grid::{align, wrap};
use crate::report::render::json::{Ends, document, enclosure, lower, nearest, upper};
use crate::words::counted;
use crate::{Error, FrontFile, FrontReader, PointSet, Real, Result};

/// The path that stands for standard input.
const STANDARD_INPUT: &str = "-";

/// The most sets in the table, without `--details`.
const MOST_SETS: usize = 24;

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

/// What a command gives for each set.
pub(super) enum Measure<'a> {
    Epsilon,
    /// ε against the true front of the named instance.
    Enclosed(&'a str, Vec<Indication>),
    Psi,
}

/// The JSON document.
#[derive(Serialize)]
struct Findings<'a> {
    objectives: &'a [Objective],
    sets: Vec<SetFigures<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reference: Option<ReferenceReading<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    normalized: Option<Normalization>,
}

#[derive(Serialize)]
struct SetFigures<'a> {
    /// Its number, if an empty set before it makes that differ from its place.
    #[serde(skip_serializing_if = "Option::is_none")]
    set: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a String>,
    points: usize,
    nondominated: usize,
    #[serde(flatten)]
    figure: Figure,
    #[serde(skip_serializing_if = "Option::is_none")]
    epsilon_enclosure: Option<Ends>,
    #[serde(skip)]
    value: Real,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Figure {
    Epsilon(String),
    Psi(String),
}

#[derive(Serialize)]
struct ReferenceReading<'a> {
    points: usize,
    objectives: &'a [Objective],
}

/// The points that were taken to 0 and 1, with the signs that they have in the file.
#[derive(Serialize)]
struct Normalization {
    ideal: Vec<String>,
    nadir: Vec<String>,
}

/// How the files were read, and for each set of `file` its counts and `measure`. With no reference, `file` is its own.
pub(super) fn answer(
    (file, reference): &(FrontFile, Option<FrontFile>),
    measure: &Measure,
    normalize: bool,
    printing: &Printing,
) -> Result<Answer> {
    let targets = LazyCell::new(|| reference.as_ref().unwrap_or(file).union());
    let decimal = |value: Real| nearest(&value, printing.digits);
    let figures = |(index, set): (usize, &PointSet)| {
        let value = match (measure, normalize) {
            (Measure::Epsilon, false) => set.additive_epsilon(&targets)?,
            (Measure::Epsilon, true) => set.normalized_epsilon(&targets)?,
            (Measure::Enclosed(_, found), _) => found[index].epsilon.clone(),
            (Measure::Psi, false) => set.conflict_dimension(),
            (Measure::Psi, true) => set.normalized_conflict_dimension(&targets)?,
        };
        Ok(SetFigures {
            set: Some(file.set_numbers()[index]).filter(|&number| number != index + 1),
            name: file.set_names().get(index),
            points: set.point_count(),
            nondominated: set.nondominated().len(),
            figure: if let Measure::Psi = measure { Figure::Psi } else { Figure::Epsilon }(decimal(value.clone())),
            epsilon_enclosure: matches!(measure, Measure::Enclosed(..)).then(|| enclosure(&value, printing.digits)),
            value,
        })
    };
    let signed = |point: Vec<Real>| {
        let value = |(value, objective): (Real, &Objective)| if objective.maximized { -value } else { value };
        point.into_iter().zip(&file.objectives).map(value).map(decimal).collect()
    };
    let findings = Findings {
        objectives: &file.objectives,
        sets: file.sets().iter().enumerate().map(figures).collect::<Result<_>>()?,
        reference: reference
            .as_ref()
            .map(|file| ReferenceReading { points: point_count(file), objectives: &file.objectives }),
        normalized: normalize.then(|| Normalization { ideal: signed(targets.ideal()), nadir: signed(targets.nadir()) }),
    };
    if printing.json {
        return Ok(document(findings).into());
    }
    let mut readings: String = [file].into_iter().chain(reference).map(describe).collect();
    if let Some(Normalization { ideal, nadir }) = findings.normalized {
        let [ideal, nadir] = [ideal, nadir].map(|point| point.join(", "));
        readings +=
            &wrap(&format!("normalised: the ideal point ({ideal}) is 0 and the nadir point ({nadir}) is 1"), "  ");
    }
    let shown = &findings.sets[..findings.sets.len().min(if printing.details { usize::MAX } else { MOST_SETS })];
    if shown.len() < findings.sets.len() {
        readings.insert_str(0, &format!("These are the first {MOST_SETS} sets. --details prints all.\n"));
    }
    let sentences = wrap(&sentences(file, reference.as_ref(), &findings.sets, measure, printing.digits), "");
    Ok(format!("{sentences}\n{}\n{readings}", table(shown, measure, printing.digits)).into())
}

/// The figure, or its range over the sets, and what it means.
fn sentences(
    file: &FrontFile,
    reference: Option<&FrontFile>,
    sets: &[SetFigures],
    measure: &Measure,
    digits: usize,
) -> String {
    let covering = |what: &str| format!("Improve every objective by ε, and each point of {what} is matched or beaten.");
    let (symbol, against, meaning) = match measure {
        Measure::Epsilon => ("ε", format!(" against {}", reference.unwrap_or(file).source), covering("the reference")),
        Measure::Enclosed(name, _) => ("ε", format!(" against the true front of {name}"), covering("that front")),
        Measure::Psi => {
            let meaning =
                "It is the ε of each objective's best point against all the points, and 0 if nothing conflicts.";
            ("the conflict dimension Ψ", String::new(), meaning.to_owned())
        }
    };
    let order = |a: &usize, b: &usize| sets[*a].value.compare_within(&sets[*b].value, 64).unwrap_or(Ordering::Equal);
    let [least, most] = [(0..sets.len()).min_by(order), (0..sets.len()).max_by(order)].map(|end| end.unwrap_or(0));
    let value = |index: usize| nearest(&sets[index].value, digits.min(4));
    let (source, numbers) = (&file.source, file.set_numbers());
    match sets.len() {
        1 => format!("For {source}{against}, {symbol} is {}. {meaning}", value(0)),
        count if value(least) == value(most) => {
            format!("For all {count} sets of {source}{against}, {symbol} is {}. {meaning}", value(0))
        }
        count => format!(
            "For the {count} sets of {source}{against}, {symbol} runs from {} (set {}) to {} (set {}). {meaning}",
            value(least),
            numbers[least],
            value(most),
            numbers[most],
        ),
    }
}

/// Names come last, so that the other columns are in the same places with and without them.
fn table(sets: &[SetFigures], measure: &Measure, digits: usize) -> String {
    let titles: &[&str] = match measure {
        Measure::Epsilon => &["epsilon"],
        Measure::Enclosed(..) => &["epsilon from", "to"],
        Measure::Psi => &["psi"],
    };
    let mut names = vec![sets[0].name.map(|_| "name")];
    let mut rows =
        vec![["set", "points", "non-dominated"].iter().chain(titles).map(|&title| title.to_owned()).collect()];
    for (number, own) in (1usize..).zip(sets) {
        let values = match measure {
            Measure::Enclosed(..) => vec![lower(&own.value, digits), upper(&own.value, digits)],
            _ => vec![nearest(&own.value, digits)],
        };
        let counts = [own.set.unwrap_or(number), own.points, own.nondominated].map(|count| count.to_string());
        rows.push([&counts[..], &values].concat());
        names.push(own.name.map(String::as_str));
    }
    let line = |(figures, name): (&str, Option<&str>)| match name {
        Some(name) => format!("{figures}  {}\n", name.replace(char::is_control, " ")),
        None => format!("{figures}\n"),
    };
    align(&rows, 0).lines().zip(names).map(line).collect()
}

fn point_count(file: &FrontFile) -> usize {
    file.sets().iter().map(PointSet::point_count).sum()
}

/// Such as "a.csv: 5 points; minimising column 2 (cost); maximising column 3".
fn describe(file: &FrontFile) -> String {
    let group = |(verb, wanted): (&str, bool)| {
        let label = |Objective { column, name, .. }: &Objective| match name {
            Some(name) => format!("{column} ({name})"),
            None => column.to_string(),
        };
        let labels: Vec<String> = file.objectives.iter().filter(|own| own.maximized == wanted).map(label).collect();
        let plural = if labels.len() > 1 { "s" } else { "" };
        (!labels.is_empty()).then(|| format!("{verb} column{plural} {}", labels.join(", ")))
    };
    let groups: Vec<String> = [("minimising", false), ("maximising", true)].into_iter().filter_map(group).collect();
    wrap(&format!("{}: {}; {}", file.source, counted(point_count(file), "point"), groups.join("; ")), "  ")
}
