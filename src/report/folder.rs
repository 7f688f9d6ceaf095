//! The files that `validate` writes.

use std::path::Path;

use rayon::prelude::*;

use super::chart::Format;
use super::trace_csv;
use crate::job::Validation;
use crate::{Result, files};

impl Validation {
    /// Writes `summary.json`, `report.html`, a CSV file per instance and an SVG figure per model into `folder`.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_as(folder, digits, &[Format::Svg])
    }

    pub(crate) fn write_as(&self, folder: &Path, digits: usize, formats: &[Format]) -> Result<()> {
        files::prepare_folder(folder)?;
        let models = &self.study.models;
        let tables = self.outcomes.par_iter().with_max_len(1).map(|outcome| {
            files::write_with(&folder.join(format!("{}.csv", outcome.name)), |out| {
                trace_csv::write(out, outcome, models, digits)
            })
        });
        let figures = models.par_iter().enumerate().with_max_len(1).map(|(index, model)| {
            let figure = self.figure(index);
            let path = |format: Format| folder.join(format!("{}.{}", model.name, format.extension()));
            formats.iter().try_for_each(|&format| files::write(&path(format), figure.render(format)?))
        });
        tables.chain(figures).collect::<Vec<_>>().into_iter().collect::<Result<()>>()?;
        if formats.contains(&Format::Tex) {
            // A model may be called "verdicts", and its figure has the first claim to that name.
            let mut name = "verdicts".to_owned();
            while models.iter().any(|model| model.name.eq_ignore_ascii_case(&name)) {
                name.push('_');
            }
            files::write(&folder.join(name + ".tex"), self.latex_table())?;
        }
        files::write(&folder.join("report.html"), self.report())?;
        files::write(&folder.join("summary.json"), self.to_json(digits))
    }
}
