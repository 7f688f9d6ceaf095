//! The answer of `tune`.

mod json;
mod map;

use std::fmt;
use std::path::Path;

use super::folder::Destination;
use super::grid::{align, wrap};
use super::json::upper;
use super::wording::briefly;
use crate::Result;
use crate::job::{Candidate, Tuning, TuningRow};
use crate::words::counted;

/// The choices that the table shows on each ranking.
const SHOWN: usize = 4;

/// The most instances side by side.
const BLOCK: usize = 8;

impl Tuning {
    /// The hmax with the best proved bounds for the budget, and of several the best in practice. There is none if no
    /// proved rule applies.
    pub fn best_in_promise(&self) -> Option<&Candidate> {
        self.by_promise().into_iter().next()
    }

    /// The hmax whose runs reach the least ε, and of several the best in promise.
    pub fn best_in_practice(&self) -> &Candidate {
        self.by_practice()[0]
    }

    fn by_promise(&self) -> Vec<&Candidate> {
        let promises = |own: &&Candidate| own.rows.iter().any(|row| row.promised_epsilon.is_some());
        let mut order: Vec<_> = self.candidates.iter().filter(promises).collect();
        order.sort_by_key(|own| (own.promise_rank, own.practice_rank));
        order
    }

    fn by_practice(&self) -> Vec<&Candidate> {
        let mut order: Vec<_> = self.candidates.iter().collect();
        order.sort_by_key(|own| (own.practice_rank, own.promise_rank));
        order
    }

    /// One JSON document, with real numbers to `digits` significant digits.
    pub fn to_json(&self, digits: usize) -> String {
        json::text(self, digits)
    }

    /// The map of the ranks over a and p, as SVG.
    pub fn svg(&self) -> Result<String> {
        map::of(self).svg()
    }

    /// Writes `tune.json` and `tune.svg` into `folder`.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::new(folder, digits))
    }

    pub(crate) fn write_to(&self, destination: &Destination) -> Result<()> {
        destination.prepare()?;
        destination.figure("tune", &map::of(self))?;
        destination.text("tune.json", self.to_json(destination.digits))
    }

    /// The leaders of one ranking and the choices that are off the grid, with a `cell` for each instance.
    fn table(
        &self,
        title: &str,
        order: &[&Candidate],
        rank: fn(&Candidate) -> usize,
        cell: fn(&TuningRow) -> String,
    ) -> String {
        let shown = order.iter().enumerate().filter(|(place, own)| *place < SHOWN || own.power_law.is_none());
        let block = |first: usize| {
            let names = self.study.instances.iter().skip(first).take(BLOCK).map(|instance| instance.name.clone());
            let row = |(_, own): (usize, &&Candidate)| {
                [own.hmax.clone(), format!("#{}", rank(own))]
                    .into_iter()
                    .chain(own.rows.iter().skip(first).take(BLOCK).map(cell))
                    .collect()
            };
            let header = [title.to_owned(), "rank".to_owned()].into_iter().chain(names).collect();
            align(&[header].into_iter().chain(shown.clone().map(row)).collect::<Vec<_>>(), 1) + "\n"
        };
        (0..self.study.instances.len()).step_by(BLOCK).filter(|_| !order.is_empty()).map(block).collect()
    }
}

/// The formulas to paste, and the leaders of each ranking.
impl fmt::Display for Tuning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (study, choices) = (&self.study, counted(self.candidates.len(), "choice"));
        writeln!(out, "{}: {choices} of hmax for a budget of {}\n", study.name, study.algorithm.budget)?;
        let promise =
            self.best_in_promise().map_or("none, as nothing is proved for this search and budget".to_owned(), |best| {
                format!("--hmax '{}'", best.hmax)
            });
        writeln!(out, "best in promise:  {promise}\nbest in practice: --hmax '{}'\n", self.best_in_practice().hmax)?;
        let promised =
            |row: &TuningRow| row.promised_epsilon.as_ref().map_or("n/a".to_owned(), |bound| upper(bound, 2));
        out.write_str(&self.table("promised ε ≤", &self.by_promise(), |own| own.promise_rank, promised))?;
        out.write_str(&self.table(
            "measured ε",
            &self.by_practice(),
            |own| own.practice_rank,
            |row| briefly(&row.epsilon, 2),
        ))?;
        let key = "A promise is proved for the budget with no run. Choices are ranked on each instance, and then by the sum of \
                   those ranks. What is best in practice here need not be on other problems, or with another budget.";
        out.write_str(&wrap(key, ""))
    }
}
