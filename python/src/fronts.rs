//! ε and Ψ of arrays and data frames.

use mosoo::{Cell, FrontReader, PointSet};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::export::{Export, Exported};
use crate::number::parse;
use crate::refusal;
use crate::worker::interruptible;

/// The points of a data frame.
#[pyclass(frozen, module = "mosoo._native")]
pub(crate) struct Frame(PointSet);

#[pymethods]
impl Frame {
    /// Reads the `columns` by the rules for files. Gives the points, the names of their objectives, and the warnings.
    #[staticmethod]
    fn read(
        name: &str,
        names: Vec<String>,
        labels: Vec<String>,
        columns: Vec<Values>,
        chosen: Vec<String>,
    ) -> PyResult<(Self, Vec<String>, Vec<String>)> {
        let file = FrontReader::new().columns(chosen).table(name, &names, rows(&labels, &columns)).map_err(refusal)?;
        let names = file.objective_names().map(|name| name.unwrap_or("").to_owned()).collect();
        Ok((Self(file.union()), names, file.warnings().to_vec()))
    }
}

/// The label and the cells of each row of a data frame.
pub(crate) fn rows<'a>(labels: &'a [String], columns: &'a [Values]) -> impl Iterator<Item = (&'a str, Vec<Cell<'a>>)> {
    (0..).map_while(|row| {
        let cells: Option<Vec<Cell>> = columns.iter().map(|column| column.cell(row)).collect();
        Some((labels.get(row).map_or("", String::as_str), cells.filter(|cells| !cells.is_empty())?))
    })
}

/// One point after another, or one column.
#[derive(FromPyObject)]
pub(crate) enum Values {
    /// The bytes of an array of floats, and the size of one: 4 or 8.
    Floats(PyBackedBytes, usize),
    Texts(Vec<String>),
    Frame(Py<Frame>),
}

impl Values {
    fn cell(&self, at: usize) -> Option<Cell<'_>> {
        match self {
            Self::Floats(bytes, 4) => Some(f32::from_ne_bytes(*bytes.as_chunks().0.get(at)?).into()),
            Self::Floats(bytes, _) => Some(Cell::Double(f64::from_ne_bytes(*bytes.as_chunks().0.get(at)?))),
            Self::Texts(texts) => Some(Cell::Text(texts.get(at)?.trim().into())),
            Self::Frame(_) => None,
        }
    }

    /// `name` is that of the argument.
    pub(crate) fn point_set(self, name: &str, objectives: usize, maximize: &[usize]) -> PyResult<PointSet> {
        let set = match self {
            Self::Floats(bytes, 4) => {
                let singles: Vec<f32> = bytes.as_chunks().0.iter().copied().map(f32::from_ne_bytes).collect();
                PointSet::from_singles(&singles, objectives)
            }
            Self::Floats(bytes, _) => {
                let doubles = bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
                PointSet::from_doubles(doubles, objectives)
            }
            Self::Frame(frame) => Ok(frame.get().0.clone()),
            Self::Texts(texts) => {
                let set = PointSet::from_texts(&texts, objectives);
                if set.is_err() {
                    for (at, text) in texts.iter().enumerate() {
                        parse(&format!("{name}[{}]", at / objectives.max(1)), text)?;
                    }
                }
                set
            }
        };
        Ok(set.map_err(refusal)?.maximize(maximize))
    }
}

#[pyfunction]
pub(crate) fn epsilon<'py>(
    py: Python<'py>,
    points: Values,
    reference: Values,
    objectives: usize,
    maximize: Vec<usize>,
    normalize: bool,
) -> Exported<'py> {
    let points = points.point_set("points", objectives, &maximize)?;
    let reference = reference.point_set("reference", objectives, &maximize)?;
    let measure = if normalize { PointSet::normalized_epsilon } else { PointSet::additive_epsilon };
    interruptible(py, move |_| measure(&points, &reference))?.export(py)
}

/// With a `reference`, Ψ is normalised by it.
#[pyfunction]
pub(crate) fn psi<'py>(
    py: Python<'py>,
    points: Values,
    reference: Option<Values>,
    objectives: usize,
    maximize: Vec<usize>,
) -> Exported<'py> {
    let points = points.point_set("points", objectives, &maximize)?;
    let reference = reference.map(|values| values.point_set("reference", objectives, &maximize)).transpose()?;
    let job = move |_| match reference {
        Some(reference) => points.normalized_conflict_dimension(&reference),
        None => Ok(points.conflict_dimension()),
    };
    interruptible(py, job)?.export(py)
}
