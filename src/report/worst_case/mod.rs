//! The answer of `worst-case`.

mod figure;
mod text;

use std::path::{Path, PathBuf};

use super::answer::{Paragraph, Report, answers};
use super::chart::Figure;
use super::render::folder::Destination;
use super::render::part::Part;
use super::render::record::{Record, at_most, fields, measured};
use crate::Result;
use crate::job::{WorstCase, save_study};

/// The stem of the witness's study.
const WITNESS: &str = "witness";

answers!(WorstCase);

impl Report for WorstCase {
    fn statements(&self) -> Vec<Paragraph> {
        vec![self.verdict(), vec![self.tightness()]]
    }

    fn body(&self, _: Option<usize>) -> Vec<Part> {
        vec![self.table(), Part::Paragraph(self.key())]
    }

    fn record(&self) -> Record {
        self.record_in(None)
    }

    fn figure(&self, stem: &str) -> Option<Figure> {
        (stem == "worst-case").then(|| figure::of(self))
    }

    fn files(&self, destination: &Destination) -> Result<()> {
        let folder = destination.folder;
        self.witness.iter().try_for_each(|witness| save_study(&witness.study, folder, WITNESS).map(drop))?;
        let mut counterexamples = self.ruling.iter().flat_map(|ruling| &ruling.counterexample);
        counterexamples.try_for_each(|found| found.write(folder).map(drop))?;
        destination.figure("worst-case", &figure::of(self))?;
        destination.text("worst-case.json", self.to_json(Some(folder), destination.digits))
    }
}

impl WorstCase {
    /// One JSON document. `folder` is where the files were written, if they were.
    pub fn to_json(&self, folder: Option<&Path>, digits: usize) -> String {
        self.answer().json_with(self.record_in(folder), digits)
    }

    fn record_in(&self, folder: Option<&Path>) -> Record {
        let path = |stem: &str| folder.map(|folder| folder.join(format!("{stem}.toml")).display().to_string());
        let witness = self.witness.as_ref();
        let walk = fields! {
            K: self.algorithm.k, hmax: self.algorithm.hmax.text(), delta: self.delta_text(), C: measured(&self.count.0),
            d: measured(&self.count.1), t: self.t, depth: self.depths.last().unwrap_or(&0), loss: at_most(&self.loss),
            witness_depth: witness.and_then(|witness| witness.depths.at(witness.t)), witness_t: witness.map(|witness| witness.t),
            witness_loss: measured(witness.and_then(|witness| witness.loss.at(witness.t))), attained_until: self.attained_until(),
            study: witness.and_then(|_| path(WITNESS)),
        };
        let Some(ruling) = &self.ruling else { return walk };
        let of_paper = ruling.counterexample.as_ref();
        walk.and(fields! {
            model: self.model.name(), verdict: ruling.verdict.to_string(), proved_until: ruling.proved_until,
            first_violation: ruling.violation.as_ref().map(|first| first.t), violation: ruling.violation, refutes_paper: of_paper.is_some(),
            counterexample: of_paper.map(|found| fields! { study: path("counterexample"), violation: found.violation }),
        })
    }

    /// The depths, the losses and the witness, as SVG.
    pub fn svg(&self) -> Result<String> {
        figure::of(self).svg()
    }

    /// Writes `worst-case.json` and `worst-case.svg` into `folder`, with `witness.toml` if there is a witness and
    /// `counterexample.toml` if the paper is refuted. It gives the path of the witness.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<Option<PathBuf>> {
        self.write_to(&Destination::new(folder, digits))
    }

    /// The same with no title and no footer on the figure, as under `--bare`.
    pub fn write_bare(&self, folder: &Path, digits: usize) -> Result<Option<PathBuf>> {
        self.write_to(&Destination::new(folder, digits).with_bare(true))
    }

    pub(crate) fn write_to(&self, destination: &Destination) -> Result<Option<PathBuf>> {
        self.answer().write(destination)?;
        Ok(self.witness.as_ref().map(|_| destination.folder.join(format!("{WITNESS}.toml"))))
    }

    fn delta_text(&self) -> &str {
        let rule_reads_beta = !self.model.formulas.beta.is_empty() && !self.model.rule.facts().is_proved;
        self.model.formulas.delta.first().map_or(if rule_reads_beta { "rho^beta" } else { "rho" }, |delta| delta.text())
    }
}
