//! `mosoo._native`: the crate's public interface, for the Python modules beside it to wrap.
//!
//! Numbers come in as text, so that the crate's one reader decides what they mean.

mod export;
mod fronts;
mod instance;
mod jobs;
mod number;
mod optimizer;
mod report;
mod worker;

use pyo3::prelude::*;

pyo3::import_exception!(mosoo._errors, MosooError);

fn keyword(key: &str, value: Option<&str>) -> String {
    value.map_or(key.to_owned(), |value| format!("{key}={value:?}"))
}

/// The crate's error, with its keys spelled as keywords.
fn refusal(error: mosoo::Error) -> PyErr {
    let [key, value] = [error.key(), error.value()].map(|text| text.map(str::to_owned));
    MosooError::new_err((error.message(keyword), error.kind().name(), key, value))
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::fronts::{Frame, epsilon, psi};
    #[pymodule_export]
    use crate::instance::Instance;
    #[pymodule_export]
    use crate::jobs::{Study, audit, bound, compare, define_in, falsify, show, tune, validate, vary, worst_case};
    #[pymodule_export]
    use crate::number::{Real, number};
    #[pymodule_export]
    use crate::optimizer::{Optimizer, nondominated};
    #[pymodule_export]
    use crate::report::Report;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn study_warnings(study: &Study) -> Vec<String> {
        study.0.warnings().iter().map(|warning| warning.message(crate::keyword)).collect()
    }

    #[pyfunction]
    fn formula_warnings(key: &str, formula: &str) -> Vec<String> {
        mosoo::formula_warnings(key, formula).iter().map(|warning| warning.message(crate::keyword)).collect()
    }

    #[pyfunction]
    fn run_command(py: Python<'_>, arguments: Vec<std::ffi::OsString>) -> u8 {
        py.detach(|| mosoo::run_command(arguments))
    }
}
