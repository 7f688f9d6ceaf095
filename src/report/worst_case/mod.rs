//! The answer of `worst-case`: its files and its JSON.

mod figure;
mod text;

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::render::folder::Destination;
use super::render::json::{Sides, comparison, document, nearest, upper};
use crate::Result;
use crate::job::{WorstCase, save_study};

/// The stem of the witness's study.
const WITNESS: &str = "witness";

#[derive(Serialize)]
struct Body<'a> {
    #[serde(rename = "K")]
    k: u32,
    hmax: &'a str,
    delta: &'a str,
    #[serde(rename = "C")]
    c: String,
    d: String,
    t: u64,
    depth: u64,
    loss: String,
    witness_depth: Option<u64>,
    witness_t: Option<u64>,
    witness_loss: Option<String>,
    attained_until: u64,
    study: Option<String>,
    #[serde(flatten)]
    ruling: Option<Ruling<'a>>,
}

#[derive(Serialize)]
struct Ruling<'a> {
    model: &'a str,
    verdict: String,
    proved_until: u64,
    first_violation: Option<u64>,
    violation: Option<Sides>,
    refutes_paper: bool,
    counterexample: Option<Counterexample>,
}

#[derive(Serialize)]
struct Counterexample {
    study: Option<String>,
    violation: Sides,
}

impl WorstCase {
    /// One JSON document. `folder` is where the files were written, if they were.
    pub fn to_json(&self, folder: Option<&Path>, digits: usize) -> String {
        let path = |stem: &str| folder.map(|folder| folder.join(format!("{stem}.toml")).display().to_string());
        let witness = self.witness.as_ref();
        let ruling = self.ruling.as_ref().map(|ruling| Ruling {
            model: self.model.name(),
            verdict: ruling.verdict.to_string(),
            proved_until: ruling.proved_until,
            first_violation: ruling.violation.as_ref().map(|first| first.t),
            violation: ruling.violation.as_ref().map(|first| comparison(first, digits)),
            refutes_paper: ruling.counterexample.is_some(),
            counterexample: ruling.counterexample.as_ref().map(|found| Counterexample {
                study: path("counterexample"),
                violation: comparison(&found.violation, digits),
            }),
        });
        document(Body {
            k: self.algorithm.k,
            hmax: self.algorithm.hmax.text(),
            delta: self.delta_text(),
            c: nearest(&self.count.0, digits),
            d: nearest(&self.count.1, digits),
            t: self.t,
            depth: self.depths.last().copied().unwrap_or(0),
            loss: upper(&self.loss, digits),
            witness_depth: witness.and_then(|witness| witness.depths.at(witness.t).copied()),
            witness_t: witness.map(|witness| witness.t),
            witness_loss: witness.and_then(|witness| witness.loss.at(witness.t)).map(|loss| nearest(loss, digits)),
            attained_until: self.attained_until(),
            study: witness.and_then(|_| path(WITNESS)),
            ruling,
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
        self.write_to(&Destination::bare(folder, digits))
    }

    pub(crate) fn write_to(&self, destination: &Destination) -> Result<Option<PathBuf>> {
        destination.prepare()?;
        let folder = destination.folder;
        let path = self.witness.as_ref().map(|witness| save_study(&witness.study, folder, WITNESS)).transpose()?;
        self.ruling
            .iter()
            .flat_map(|ruling| &ruling.counterexample)
            .try_for_each(|found| found.write(folder).map(drop))?;
        destination.figure("worst-case", &figure::of(self))?;
        destination.text("worst-case.json", self.to_json(Some(folder), destination.digits)).map(|()| path)
    }

    fn delta_text(&self) -> &str {
        let rule_reads_beta = !self.model.formulas.beta.is_empty() && !self.model.rule.facts().is_proved;
        self.model.formulas.delta.first().map_or(if rule_reads_beta { "rho^beta" } else { "rho" }, |delta| delta.text())
    }
}
