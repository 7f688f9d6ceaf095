//! The answer of `bound`: as text, as JSON and in LaTeX.

mod answer;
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

    /// What `--details` prints: the short text, every model's bounds with their working, and then the closed forms.
    pub fn details(&self) -> String {
        self.to_text(12)
    }

    /// [`Forecast::details`] with real numbers to `digits` digits.
    pub fn to_text(&self, digits: usize) -> String {
        format!("{self}\n{}{}", text::of(self, digits), rates::text(self))
    }

    /// The short text, with `digits` digits in its table.
    pub(crate) fn answer(&self, digits: usize) -> String {
        answer::text(self, digits)
    }

    /// The closed forms and rates as `align*` environments, which need amsmath.
    pub fn to_latex(&self) -> String {
        rates::latex(self)
    }
}

/// The best guarantee on each instance, to three digits.
impl fmt::Display for Forecast {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.answer(3))
    }
}
