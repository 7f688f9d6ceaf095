//! What `validate` prints and writes.

mod answer;
mod csv;
mod figure;
mod json;
mod latex;
mod page;
mod table;

use std::fmt;
use std::path::Path;

use rayon::prelude::*;

use super::render::folder::Destination;
use crate::Result;
use crate::job::Validation;
use figure::Curves;

/// Each puts one kind of file into the folder.
const OUTPUTS: &[fn(&Validation, &Destination) -> Result<()>] =
    &[csv::write, figure::write, latex::write, page::write, json::write];

/// `stem`, with as many underscores after it as keep it apart from the figure of a model of that name.
fn spare_stem(validation: &Validation, mut stem: String) -> String {
    while validation.study.models.iter().any(|model| model.name.eq_ignore_ascii_case(&stem)) {
        stem.push('_');
    }
    stem
}

impl Validation {
    /// Whether no claim is violated or undecided.
    pub fn all_hold(&self) -> bool {
        !self.outcomes.iter().flat_map(|outcome| &outcome.claims).any(|claim| claim.verdict.is_failure())
    }

    /// The conclusion, in at most three sentences: whether the paper's figure is reproduced, what fails and whose fault that
    /// is, and how near the best proved bound ends to the measured ε.
    pub fn summary(&self) -> Vec<String> {
        super::wording::summary(self)
    }

    /// What `--details` prints: the conclusion, how near every claim of every model comes to failing, and who is to blame.
    pub fn details(&self) -> String {
        table::text(self)
    }

    /// The text of `summary.json`, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        json::text(self, digits)
    }

    /// The SVG figure of the named model, or `None` if the study has no such model. Against evaluations it has no losses.
    pub fn svg(&self, model: &str) -> Result<Option<String>> {
        self.draw(model, Curves::main(self.axis))
    }

    /// The same for the losses alone.
    pub fn losses_svg(&self, model: &str) -> Result<Option<String>> {
        self.draw(model, Curves::Losses)
    }

    fn draw(&self, model: &str, curves: Curves) -> Result<Option<String>> {
        let index = self.study.models.iter().position(|known| known.name == model);
        index.map(|index| figure::of_model(self, index, curves).svg()).transpose()
    }

    /// Writes `summary.json`, `report.html`, a CSV file per instance and an SVG figure per model into `folder`.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::new(folder, digits))
    }

    /// The same with no title and no footer on the figures, as under `--bare`.
    pub fn write_bare(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::bare(folder, digits))
    }

    pub(crate) fn write_to(&self, destination: &Destination) -> Result<()> {
        destination.prepare()?;
        let written: Vec<_> = OUTPUTS.par_iter().with_max_len(1).map(|write| write(self, destination)).collect();
        written.into_iter().collect()
    }
}

/// The conclusion, and one table of the claims and the best proved bound.
impl fmt::Display for Validation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&answer::text(self))
    }
}
