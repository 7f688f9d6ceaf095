//! What `validate` prints and writes.

mod table;

use std::fmt;
use std::path::Path;

use rayon::prelude::*;

use super::folder::Destination;
use crate::Result;
use crate::job::Validation;

/// Declares each kind of file's module, whose `write` puts that kind into the folder.
macro_rules! outputs {
    ($($module:ident,)*) => {
        $(mod $module;)*
        const OUTPUTS: &[fn(&Validation, &Destination) -> Result<()>] = &[$($module::write),*];
    };
}

outputs! {
    csv,
    figure,
    latex,
    page,
    json,
}

impl Validation {
    /// Whether no claim is violated or undecided.
    pub fn all_hold(&self) -> bool {
        !self.outcomes.iter().flat_map(|outcome| &outcome.claims).any(|claim| claim.verdict.is_failure())
    }

    /// The conclusion, in at most four sentences: whether the paper's figure is reproduced, what fails and whose fault that
    /// is, and the best guarantee beside the measured ε.
    pub fn summary(&self) -> Vec<String> {
        super::wording::summary(self)
    }

    /// The text of `summary.json`, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        json::text(self, digits)
    }

    /// The SVG figure of the named model, or `None` if the study has no such model.
    pub fn svg(&self, model: &str) -> Result<Option<String>> {
        let index = self.study.models.iter().position(|known| known.name == model);
        index.map(|index| figure::of_model(self, index).svg()).transpose()
    }

    /// Writes `summary.json`, `report.html`, a CSV file per instance and an SVG figure per model into `folder`.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::new(folder, digits))
    }

    pub(crate) fn write_to(&self, destination: &Destination) -> Result<()> {
        destination.prepare()?;
        let written: Vec<_> = OUTPUTS.par_iter().with_max_len(1).map(|write| write(self, destination)).collect();
        written.into_iter().collect()
    }
}

/// The conclusion and the table of verdicts, with what a newcomer needs to read it.
impl fmt::Display for Validation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&table::text(self))
    }
}
