//! The answer of `compare`.

mod figure;
mod json;
pub(super) mod ranking;

use std::fmt;
use std::path::Path;

use super::chart::Format;
use super::leaderboard::{self, MOST_CHOICES};
use super::render::folder::Destination;
use super::render::grid::{align, wrap};
use super::render::latex_table;
use super::report_page;
use super::wording::study_title;
use crate::Result;
use crate::job::Contest;

impl Contest {
    /// One JSON document, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        json::text(self, digits)
    }

    /// What `--details` prints: the short text, then every number of every choice, and the winners on both axes.
    pub fn details(&self) -> String {
        let sentences = ranking::findings(self).into_iter().chain([ranking::key(self)]);
        let sentences: String = sentences.map(|sentence| wrap(&sentence, "  ")).collect();
        format!("{self}\n{}\n{sentences}", align(&ranking::table(self), 2))
    }

    /// The figure of ε, as SVG.
    pub fn svg(&self) -> Result<String> {
        figure::of(self, false).svg()
    }

    /// The figure of the largest loss, as SVG.
    pub fn losses_svg(&self) -> Result<String> {
        figure::of(self, true).svg()
    }

    /// Writes `compare.json`, `compare.svg`, `compare.losses.svg` and `report.html` into `folder`.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::new(folder, digits))
    }

    /// The same with no title and no footer on the figures, as under `--bare`.
    pub fn write_bare(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::bare(folder, digits))
    }

    pub(crate) fn write_to(&self, destination: &Destination) -> Result<()> {
        destination.prepare()?;
        destination.figure("compare", &figure::of(self, false))?;
        destination.figure("compare.losses", &figure::of(self, true))?;
        if destination.formats.contains(&Format::Tex) {
            let heading = format!(
                "Choices on {}, ranked at equal {}",
                study_title(&self.choices[0].validation.study),
                self.resource
            );
            let notes = [&ranking::findings(self)[..], &[ranking::key(self)]].concat();
            destination.text(
                "ranking.tex",
                latex_table::document(&heading, &latex_table::table(&ranking::table(self)), &notes),
            )?;
        }
        destination.text("report.html", report_page::of_contest(self, figure::opening(self))?)?;
        destination.text("compare.json", self.to_json(destination.digits))
    }
}

/// The winner and its margin, in promise and in practice, and one table.
impl fmt::Display for Contest {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let instances: Vec<_> = ranking::instance_names(self).map(|(_, name)| name).collect();
        let table = leaderboard::table(&ranking::leaderboards(self), &instances, |place, _| place < MOST_CHOICES);
        let omission = (self.labels().count() > MOST_CHOICES).then(|| format!("The best {MOST_CHOICES} are shown."));
        let notes: Vec<_> =
            [ranking::setting(self)].into_iter().chain(omission).chain(ranking::caveats(self)).collect();
        let answer: String = ranking::answer(self).iter().map(|sentence| wrap(sentence, "  ")).collect();
        write!(out, "{answer}\n{table}{}", wrap(&notes.join(" "), ""))
    }
}
