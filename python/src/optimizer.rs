//! Ask and tell. Arrays cross as the bytes of doubles, so that no version of NumPy is compiled in.

use mosoo::Algorithm;
use pyo3::prelude::*;

use crate::export::{Export, Exported};
use crate::number::whole;
use crate::refusal;
use crate::worker::interruptible;

fn pack<'a>(rows: impl Iterator<Item = &'a [f64]>) -> Vec<u8> {
    rows.flatten().flat_map(|value| value.to_ne_bytes()).collect()
}

fn unpack(bytes: &[u8]) -> Vec<f64> {
    bytes.as_chunks().0.iter().map(|value| f64::from_ne_bytes(*value)).collect()
}

fn set(algorithm: Algorithm, key: &str, text: &str) -> PyResult<Algorithm> {
    match key {
        "K" => algorithm.with_k(whole(key, text)?),
        "budget" => algorithm.with_budget(whole(key, text)?),
        "iterations" => algorithm.with_iterations(whole(key, text)?),
        "method" => text.parse().map(|method| algorithm.with_method(method)),
        "omega" => algorithm.with_omega(&text.split(';').collect::<Vec<_>>()),
        "hmax" => algorithm.with_hmax(text),
        "start" => text.parse().map(|start| algorithm.with_start(start)),
        "ties" => text.parse().map(|ties| algorithm.with_ties(ties)),
        "select" => text.parse().map(|select| algorithm.with_select(select)),
        "split" => text.parse().map(|split| algorithm.with_split(split)),
        "on_failure" => text.parse().map(|on_failure| algorithm.with_on_failure(on_failure)),
        _ => Err(mosoo::Error::new(format!("unknown setting `{key}`"))),
    }
    .map_err(refusal)
}

#[pyclass(module = "mosoo._native")]
pub(crate) struct Optimizer(mosoo::Optimizer);

#[pymethods]
impl Optimizer {
    #[new]
    fn new(bounds: Vec<(f64, f64)>, settings: Vec<(String, String)>) -> PyResult<Self> {
        let algorithm =
            settings.iter().try_fold(Algorithm::default(), |algorithm, (key, text)| set(algorithm, key, text))?;
        mosoo::Optimizer::new(&algorithm, &bounds).map(Self).map_err(refusal)
    }

    /// It is empty once the run has ended.
    fn ask(&mut self, py: Python<'_>) -> PyResult<Vec<u8>> {
        py.detach(|| Ok(pack(self.0.ask()?.into_iter().flatten()))).map_err(refusal)
    }

    fn tell(&mut self, py: Python<'_>, values: &[u8], objectives: usize) -> PyResult<()> {
        py.detach(|| self.0.tell(unpack(values).chunks(objectives.max(1)))).map_err(refusal)
    }

    fn told(&self) -> usize {
        self.0.evaluations().len()
    }

    fn objectives(&self) -> Option<usize> {
        self.0.objectives()
    }

    /// The points that have been told, and their values.
    fn evaluations(&self, py: Python<'_>) -> (Vec<u8>, Vec<u8>) {
        py.detach(|| (pack(self.0.evaluations().map(|each| each.x)), pack(self.0.evaluations().map(|each| each.f))))
    }

    fn certificate(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        py.detach(|| self.0.certificate()).map_err(refusal)
    }

    fn warning(&self) -> Option<String> {
        self.0.warning()
    }

    fn trace<'py>(&self, py: Python<'py>) -> Exported<'py> {
        self.0.trace().export(py)
    }
}

#[pyfunction]
pub(crate) fn nondominated(py: Python<'_>, values: &[u8], objectives: usize) -> PyResult<Vec<usize>> {
    let values = unpack(values);
    interruptible(py, move |_| mosoo::nondominated(&values, objectives))
}
