//! Turns the record of an answer into Python values, and likewise the steps of a run, which no record holds.

use std::sync::Arc;

use mosoo::{BigInt, BigRational, Iteration, Limits, Real, Record, Steps, Stop, Trace};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyTuple};

pub(crate) type Exported<'py> = PyResult<Bound<'py, PyAny>>;

pub(crate) trait Export {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py>;
}

/// Calls the named class of `mosoo._records` with these keyword arguments.
macro_rules! record {
    ($py:expr, $class:literal, $($field:ident: $value:expr),* $(,)?) => {{
        let fields = PyDict::new($py);
        $(fields.set_item(stringify!($field), $value.export($py)?)?;)*
        $py.import("mosoo._records")?.call_method($class, (), Some(&fields))
    }};
}

macro_rules! export_as_is {
    ($($kind:ty),*) => {$(
        impl Export for $kind {
            fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
                self.into_bound_py_any(py)
            }
        }
    )*};
}

export_as_is!(bool, u32, u64, usize, f64, str, String, BigInt);

impl<T: Export + ?Sized> Export for &T {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        T::export(self, py)
    }
}

impl<T: Export> Export for Arc<T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        T::export(self, py)
    }
}

impl<T: Export> Export for Option<T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        self.as_ref().map_or_else(|| Ok(py.None().into_bound(py)), |value| value.export(py))
    }
}

impl<T: Export> Export for [T] {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let export = |item: &T| py.check_signals().and_then(|()| item.export(py));
        Ok(PyTuple::new(py, self.iter().map(export).collect::<PyResult<Vec<_>>>()?)?.into_any())
    }
}

impl<T: Export> Export for Vec<T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        self[..].export(py)
    }
}

impl<A: Export, B: Export> Export for (A, B) {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        (self.0.export(py)?, self.1.export(py)?).into_bound_py_any(py)
    }
}

/// Values by name, which become a `dict`.
pub(crate) struct Named<'a, T>(pub Vec<(&'a str, T)>);

impl<T: Export> Export for Named<'_, T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let values = PyDict::new(py);
        self.0.iter().try_for_each(|(key, value)| values.set_item(key, value.export(py)?))?;
        Ok(values.into_any())
    }
}

impl Export for BigRational {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        Real::from(self.clone()).export(py)
    }
}

impl<T: Export> Export for Steps<T> {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "Steps", changes: self.changes())
    }
}

impl Export for Trace {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        let row = |row: &Iteration| [row.depth.into(), row.hmax, row.expanded.into(), row.evaluations.into()];
        let cells = self.iterations.iter().flat_map(row).map(|cell| i64::try_from(cell).unwrap_or(i64::MAX));
        let table = PyBytes::new(py, &cells.flat_map(i64::to_ne_bytes).collect::<Vec<_>>());
        py.import("mosoo._records")?.call_method1("unpack_trace", (table, self.cut_short, self.stop.map(Stop::name)))
    }
}

impl Export for Limits {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        record!(py, "Limits", depth: self.depth, loss: self.loss, epsilon: self.epsilon)
    }
}

/// Fields become a `dict`, and a list a `tuple`. A real number is exact, whichever way JSON would round it.
impl Export for Record {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        match self {
            Self::Flag(flag) => flag.export(py),
            Self::Text(text) => text.export(py),
            Self::Count(count) | Self::HugeCount(count) => count.export(py),
            Self::Objective(j) => j.export(py),
            Self::Fraction(value) => value.export(py),
            Self::Measured(value) | Self::AtMost(value) | Self::AtLeast(value) | Self::Enclosure(value) => {
                value.export(py)
            }
            Self::Estimate(value) => value.export(py),
            Self::Range(least, most) => (least, most).export(py),
            Self::List(items) => items.export(py),
            Self::Fields(fields) => Named(fields.iter().map(|(key, value)| (*key, value)).collect()).export(py),
            _ => Ok(py.None().into_bound(py)),
        }
    }
}
