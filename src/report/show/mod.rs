//! The answer of `show`.

mod csv;
mod frame;
pub(crate) mod page;
mod record;
pub(crate) mod scene;
mod statements;

use rayon::prelude::*;

use super::answer::{Paragraph, Report, answers};
use super::chart::Figure;
use super::render::folder::Destination;
use super::render::part::{Part, Row, row};
use super::render::record::{Record, at_most, measured};
use crate::job::show::Show;
use crate::{Error, Result, files};
use scene::{Scene, best_bounds};

/// Of a longer run than this, the short table has the first and the last few iterations.
const ROWS: u64 = 20;

answers!(Show, details, to_json, write);

impl Show {
    /// The text of `<instance>.cells.csv`, with a row for each cell. There is no limit on their number.
    pub fn to_csv(&self, digits: usize) -> String {
        csv::lines(self, digits).collect()
    }

    /// The page that steps through the run.
    ///
    /// # Errors
    ///
    /// If the run has over 5,000 cells or 999 iterations. So do [`Show::svg`] and [`Show::write`].
    pub fn to_html(&self) -> Result<String> {
        page::html(self, &Scene::of(self)?)
    }

    /// The frame of iteration `t` as SVG, or `None` if the run has no such iteration.
    pub fn svg(&self, t: u64) -> Result<Option<String>> {
        let scene = Scene::of(self)?;
        let turn = scene.iterations.iter().find(|turn| turn.t == t);
        turn.map(|turn| frame::figure(self, &scene, turn).svg()).transpose()
    }

    pub(crate) fn write_csv(&self, destination: &Destination) -> Result<()> {
        let path = destination.folder.join(format!("{}.cells.csv", self.instance().name()));
        files::write_with(&path, |out| {
            csv::lines(self, destination.digits).try_for_each(|line| out.write_all(line.as_bytes()))
        })
    }

    fn frame_name(&self, t: u64) -> String {
        format!("{}-{t:03}", self.instance().name())
    }

    /// A row for each iteration that `is_listed`, with ε and its bound to so many `digits`.
    fn table(&self, digits: usize, is_listed: impl Fn(u64) -> bool) -> Part {
        let epsilon = self.outcome.as_ref().map(|outcome| &outcome.measured.epsilon);
        let bound = best_bounds(self).pop().filter(|bound| bound.last().is_some());
        let header = ["t", "depth", "expanded", "evaluations"].into_iter();
        let mut rows: Vec<Row> =
            vec![row(header.chain(epsilon.map(|_| "ε")).chain(bound.as_ref().map(|_| "bound on ε")))];
        for (t, iteration) in (1..).zip(&self.trace.iterations) {
            if is_listed(t) {
                let counts = [t, iteration.depth.into(), iteration.expanded.into(), iteration.evaluations.into()];
                let numbers = epsilon.map(|epsilon| measured(epsilon.at(t))).into_iter();
                let numbers = numbers.chain(bound.as_ref().map(|bound| at_most(bound.at(t).copied())));
                rows.push(row(counts.iter().map(u64::to_string).chain(numbers.map(|number| number.cell(digits)))));
            } else if is_listed(t - 1) {
                rows.push(row(["…"]));
            }
        }
        Part::Table { rows, labels: 0 }
    }
}

impl Report for Show {
    fn statements(&self) -> Vec<Paragraph> {
        vec![statements::refutation(self).into_iter().collect(), statements::findings(self)]
    }

    fn body(&self, _: Option<usize>) -> Vec<Part> {
        let last = self.trace.iterations.len() as u64;
        let table = (last > 0).then(|| self.table(3, |t| t <= ROWS / 2 || t + ROWS / 2 > last));
        table.into_iter().chain(statements::caveats(self).into_iter().map(Part::Paragraph)).collect()
    }

    fn more(&self, digits: usize) -> Vec<Part> {
        vec![self.table(digits, |_| true)]
    }

    fn record(&self) -> Record {
        record::of(self)
    }

    fn figure(&self, stem: &str) -> Option<Figure> {
        let scene = Scene::of(self).ok()?;
        let turn = scene.iterations.iter().find(|turn| self.frame_name(turn.t) == stem)?;
        Some(frame::figure(self, &scene, turn))
    }

    fn files(&self, destination: &Destination) -> Result<()> {
        let scene = Scene::of(self)?;
        self.write_csv(destination)?;
        destination.text(&format!("{}.html", self.instance().name()), page::html(self, &scene)?)?;
        let frames = scene.iterations.par_iter();
        let frames =
            frames.map(|turn| destination.figure(&self.frame_name(turn.t), &frame::figure(self, &scene, turn)));
        frames.collect::<Vec<_>>().into_iter().collect::<Result<()>>()?;
        // The later frames of a longer run would pass for a part of this one.
        for format in &destination.formats {
            let path = |t| destination.folder.join(format!("{}.{}", self.frame_name(t), format.extension()));
            for stale in (scene.iterations.len() as u64 + 1..).map(path).take_while(|path| path.is_file()) {
                std::fs::remove_file(&stale)
                    .map_err(|error| Error::io(format!("cannot remove the old frame {}: {error}", stale.display())))?;
            }
        }
        Ok(())
    }
}
