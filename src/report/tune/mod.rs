//! The answer of `tune`.

mod json;
mod map;

use std::fmt;
use std::path::Path;

use super::leaderboard::{self, Entrant, Leaderboard};
use super::render::folder::Destination;
use super::render::grid::wrap;
use super::wording::{listed, study_title};
use crate::Result;
use crate::job::{Candidate, Tuning, TuningRow};
use crate::number::Real;
use crate::words::counted;

/// The leaders that the short table shows on each ranking.
const LEADERS: usize = 4;

/// The most instances side by side.
const BLOCK: usize = 8;

/// The hmax of the paper, which is the default.
const PAPERS: [&str; 2] = ["sqrt(t)", "t^(1/2)"];

fn label(hmax: &str) -> String {
    format!("hmax = {hmax}")
}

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

    /// The map of how far each a·t^p is from the best, as SVG.
    pub fn svg(&self) -> Result<String> {
        map::of(self).svg()
    }

    /// Writes `tune.json` and `tune.svg` into `folder`.
    pub fn write(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::new(folder, digits))
    }

    /// The same with no title and no footer on the map, as under `--bare`.
    pub fn write_bare(&self, folder: &Path, digits: usize) -> Result<()> {
        self.write_to(&Destination::bare(folder, digits))
    }

    pub(crate) fn write_to(&self, destination: &Destination) -> Result<()> {
        destination.prepare()?;
        destination.figure("tune", &map::of(self))?;
        destination.text("tune.json", self.to_json(destination.digits))
    }

    /// What `--details` prints: the short text, and then every choice on every instance.
    pub fn details(&self) -> String {
        let names = self.instance_names();
        let block = |(index, names): (usize, &[&str])| {
            leaderboard::table(&self.leaderboards(index * BLOCK), names, |_, _| true)
        };
        format!("{self}\n{}", names.chunks(BLOCK).enumerate().map(block).collect::<String>().trim_end()) + "\n"
    }

    fn instance_names(&self) -> Vec<&str> {
        self.study.instances.iter().map(|instance| instance.name()).collect()
    }

    /// The rankings in promise and in practice, with the values from the instance number `first` on.
    fn leaderboards(&self, first: usize) -> [Leaderboard; 2] {
        let entrants =
            |order: Vec<&Candidate>, rank: fn(&Candidate) -> usize, value: fn(&TuningRow) -> Option<&Real>| {
                let entrant = |own: &Candidate| Entrant {
                    label: label(&own.hmax),
                    rank: rank(own),
                    values: own.rows[first..].iter().map(|row| value(row).cloned()).collect(),
                };
                order.into_iter().map(entrant).collect()
            };
        let promises = entrants(self.by_promise(), |own| own.promise_rank, |row| row.promised_epsilon.as_ref());
        let runs = entrants(self.by_practice(), |own| own.practice_rank, |row| Some(&row.epsilon));
        [
            Leaderboard { is_promise: true, measure: "proved bound on ε", entrants: promises },
            Leaderboard { is_promise: false, measure: "measured ε", entrants: runs },
        ]
    }

    /// The formulas that the user entered, or else the study's own.
    fn own_formulas(&self) -> Vec<&str> {
        match &self.entered[..] {
            [] => vec![self.study.algorithm.hmax.text()],
            entered => entered.iter().map(String::as_str).collect(),
        }
    }

    /// Where the user's formulas stand.
    fn own_ranks(&self) -> String {
        let ranks = |own: &Candidate| {
            let whose = match &*own.hmax {
                _ if !self.entered.is_empty() => "your",
                hmax if PAPERS.contains(&hmax) => "the paper's",
                _ => "the study's",
            };
            let promise = match own.rows.iter().any(|row| row.promised_epsilon.is_some()) {
                true => format!("ranks {} in promise and", own.promise_rank),
                false => "has no promise, and ranks".to_owned(),
            };
            format!("{whose} {} {promise} {} in practice", own.hmax, own.practice_rank)
        };
        let formulas = self.own_formulas();
        let own: Vec<_> = self.candidates.iter().filter(|own| formulas.contains(&&*own.hmax)).map(ranks).collect();
        format!("Of the {} choices, {}.", self.candidates.len(), listed(&own))
    }
}

/// The winners and their margins over the user's hmax, and the leaders of each ranking.
impl fmt::Display for Tuning {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (boards, own) = (self.leaderboards(0), self.own_formulas());
        let answer = boards.iter().map(|board| board.verdict(Some(&label(own[0])))).chain([self.own_ranks()]);
        let answer: String = answer.map(|sentence| wrap(&sentence, "  ")).collect();
        let off_the_grid = ["auto", self.study.algorithm.hmax.text()].into_iter().chain(own);
        let always: Vec<_> = off_the_grid.map(label).collect();
        let table = leaderboard::table(&boards, &self.instance_names(), |place, own| {
            place < LEADERS || always.contains(&own.label)
        });
        let key = format!(
            "This is for {} with {}; the bounds need no run. Choices are ranked on each instance, and then by the sum of \
             those ranks. To use the best in practice, give --hmax '{}'. On other problems and budgets, keep the paper's \
             sqrt(t) until `mosoo tune` finds better.",
            study_title(&self.study),
            counted(self.study.algorithm.budget, "evaluation"),
            self.best_in_practice().hmax,
        );
        write!(out, "{answer}\n{table}{}", wrap(&key, ""))
    }
}
