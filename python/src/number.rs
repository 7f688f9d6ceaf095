//! Real numbers: read from text, and handed to Python as a `Fraction` or an `Enclosure`.

use mosoo::{BigInt, Error, Rounding};
use pyo3::prelude::*;

use crate::export::{Export, Exported};
use crate::refusal;

/// What an `Enclosure` refines.
#[pyclass(frozen, module = "mosoo._native")]
pub(crate) struct Real(mosoo::Real);

#[pymethods]
impl Real {
    #[new]
    fn new(text: &str) -> PyResult<Self> {
        text.parse().map(Self).map_err(refusal)
    }

    /// The number that lies between two decimals, whose exponents may be of any size.
    #[staticmethod]
    fn between(lo: &str, hi: &str) -> PyResult<Self> {
        let read = |text: &str| -> mosoo::Result<mosoo::Real> {
            let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
            Ok(digits.parse::<mosoo::Real>()? * mosoo::Real::from(10).pow(&exponent.parse()?)?)
        };
        Ok(Self(mosoo::Real::between(read(lo).map_err(refusal)?, read(hi).map_err(refusal)?)))
    }

    /// Twelve digits, or both ends if the value is not known to 1%.
    fn text(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.to_string())
    }

    /// `direction` is negative to round down, positive to round up, and 0 for the nearest.
    fn decimal(&self, py: Python<'_>, digits: usize, direction: i8) -> String {
        let rounding = match direction {
            ..0 => Rounding::Down,
            0 => Rounding::Nearest,
            1.. => Rounding::Up,
        };
        py.detach(|| self.0.decimal(digits, rounding))
    }

    fn to_float(&self, py: Python<'_>) -> f64 {
        py.detach(|| self.0.to_f64())
    }

    fn log10(&self, py: Python<'_>) -> f64 {
        py.detach(|| self.0.log10())
    }

    /// The sign of the difference, if it is certain.
    fn compare(&self, py: Python<'_>, other: &Self) -> Option<i8> {
        py.detach(|| self.0.compare(&other.0)).map(|order| order as i8)
    }
}

impl Export for mosoo::Real {
    fn export<'py>(&self, py: Python<'py>) -> Exported<'py> {
        match self.as_rational() {
            Some(value) => py.import("fractions")?.call_method1("Fraction", (value.numer(), value.denom())),
            None => py.import("mosoo._numbers")?.call_method1("Enclosure", (Real(self.clone()),)),
        }
    }
}

/// Reads the argument called `name`.
pub(crate) fn parse(name: &str, text: &str) -> PyResult<mosoo::Real> {
    text.parse().map_err(|error: Error| refusal(Error::new(format!("{name}: {error}"))))
}

/// Reads an argument that must be a whole number, which may be written like 1e6.
pub(crate) fn whole<T: TryFrom<BigInt>>(name: &str, text: &str) -> PyResult<T> {
    let fault = |what: &str| refusal(Error::new(format!("{name} {what}, but is {text}")));
    let value = parse(name, text)?;
    let value = value.as_rational().filter(|value| value.is_integer() && *value.numer() >= BigInt::ZERO);
    let value = value.ok_or_else(|| fault("must be a whole number from 0 up"))?;
    T::try_from(value.to_integer()).map_err(|_| fault("must be smaller"))
}

#[pyfunction]
pub(crate) fn number<'py>(py: Python<'py>, name: &str, text: &str) -> Exported<'py> {
    parse(name, text)?.export(py)
}
