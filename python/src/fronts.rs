//! ε and Ψ of arrays.

use mosoo::PointSet;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::export::{Export, Exported};
use crate::number::parse;
use crate::refusal;
use crate::worker::interruptible;

/// One point after another.
#[derive(FromPyObject)]
pub(crate) enum Values {
    /// The bytes of an array of floats, and the size of one: 4 or 8.
    Floats(PyBackedBytes, usize),
    Texts(Vec<String>),
}

impl Values {
    /// `name` is that of the argument.
    fn point_set(self, name: &str, objectives: usize, maximize: &[usize]) -> PyResult<PointSet> {
        let set = match self {
            Self::Floats(bytes, 4) => {
                let singles: Vec<f32> = bytes.as_chunks().0.iter().copied().map(f32::from_ne_bytes).collect();
                PointSet::from_singles(&singles, objectives)
            }
            Self::Floats(bytes, _) => {
                let doubles = bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();
                PointSet::from_doubles(doubles, objectives)
            }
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
