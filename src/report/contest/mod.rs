//! The answer of `compare`.

mod figure;
mod json;

use std::fmt;
use std::path::Path;

use super::chart::Format;
use super::folder::Destination;
use super::grid::{align, wrap};
use super::ranking::{self, KEY};
use super::{findings, latex_table};
use crate::Result;
use crate::job::Contest;

impl Contest {
    /// One JSON document, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        json::text(self, digits)
    }

    /// The figure, as SVG.
    pub fn svg(&self) -> Result<String> {
        figure::of(self).svg()
    }

    /// Writes `compare.json`, `compare.svg` and `report.html` into `folder`.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::new(folder, digits))
    }

    pub(crate) fn write_to(&self, destination: &Destination) -> Result<()> {
        destination.prepare()?;
        destination.figure("compare", &figure::of(self))?;
        if destination.formats.contains(&Format::Tex) {
            let heading =
                format!("{}: choices ranked at equal {}", self.choices[0].validation.study.name, self.resource);
            let notes = [&ranking::findings(self)[..], &[KEY.to_owned()]].concat();
            destination.text(
                "ranking.tex",
                latex_table::document(&heading, &latex_table::table(&ranking::table(self)), &notes),
            )?;
        }
        destination.text("report.html", findings::of_contest(self))?;
        destination.text("compare.json", self.to_json(destination.digits))
    }
}

/// The ranked table, and the winners.
impl fmt::Display for Contest {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{}", align(&ranking::table(self), 2))?;
        let findings = ranking::findings(self);
        findings.iter().map(String::as_str).chain([KEY]).try_for_each(|sentence| out.write_str(&wrap(sentence, "  ")))
    }
}
