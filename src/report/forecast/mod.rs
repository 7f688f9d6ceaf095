//! The answer of `bound`: as text, as JSON and in LaTeX.

mod json;
mod rates;
mod text;

use std::fmt;

use crate::job::Forecast;

impl Forecast {
    /// One JSON document, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        json::text(self, digits)
    }

    /// The bounds with their working, and then the closed forms, with real numbers to `digits` digits.
    pub fn to_text(&self, digits: usize) -> String {
        text::of(self, digits) + &rates::text(self)
    }

    /// The closed forms and rates as `align*` environments, which need amsmath.
    pub fn to_latex(&self) -> String {
        rates::latex(self)
    }
}

/// Twelve digits.
impl fmt::Display for Forecast {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.to_text(12))
    }
}
