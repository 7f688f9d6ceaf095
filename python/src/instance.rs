//! One instance of a study: its objectives, its true front, and other solvers' points on it.

use std::path::PathBuf;

use mosoo::SolverPoints;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::export::{Export, Exported};
use crate::fronts::{Values, rows};
use crate::jobs::Study;
use crate::refusal;
use crate::worker::interruptible;

fn doubles(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect()
}

#[pyclass(frozen, module = "mosoo._native")]
pub(crate) struct Instance(mosoo::Instance);

#[pymethods]
impl Instance {
    #[new]
    fn new(study: &Study) -> PyResult<Self> {
        study.0.only_instance().cloned().map(Self).map_err(refusal)
    }

    /// The name, the number of objectives, and the bounds.
    fn outline<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let (m, bounds) = (self.0.objectives().map_err(refusal)?, self.0.bounds().map_err(refusal)?);
        (self.0.name(), (m, bounds)).export(py)
    }

    /// The values at one point after another.
    fn evaluate<'py>(&self, py: Python<'py>, points: PyBackedBytes) -> PyResult<Bound<'py, PyBytes>> {
        let values = py.detach(|| {
            let (function, points) = (self.0.function()?, doubles(&points));
            points.chunks(self.0.dimension()).map(function).collect::<mosoo::Result<Vec<_>>>()
        });
        Ok(PyBytes::new(py, &Vec::from_iter(values.map_err(refusal)?.iter().flatten().flat_map(|x| x.to_ne_bytes()))))
    }

    /// ε against the true front, and the warnings.
    fn epsilon<'py>(
        &self,
        py: Python<'py>,
        points: Values,
        m: usize,
        maximize: Vec<usize>,
        tolerance: f64,
    ) -> Exported<'py> {
        let (instance, sets) = (self.0.clone(), [points.point_set("points", m, &maximize)?]);
        let found =
            interruptible(py, move |options| mosoo::indicator(&instance, &sets, &options.with_tolerance(tolerance)?))?;
        (&found[0].epsilon, &found[0].warnings).export(py)
    }
}

/// A solver's points.
#[derive(FromPyObject)]
pub(crate) enum Evaluated {
    /// The names, the labels of the rows, the columns, and the number of evaluations if the rows are only the last.
    Table(Vec<String>, Vec<String>, Vec<Values>, u64),
    File(PathBuf),
}

impl Evaluated {
    pub(crate) fn read(&self, name: &str, instance: &mosoo::Instance) -> mosoo::Result<SolverPoints> {
        match self {
            Self::Table(names, labels, columns, evaluations) => {
                SolverPoints::table(name, instance, names, rows(labels, columns))?.ending_at(*evaluations)
            }
            Self::File(path) => SolverPoints::read(name, instance, path),
        }
    }
}
