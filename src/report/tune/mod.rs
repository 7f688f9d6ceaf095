//! The answer of `tune`.

mod map;

use super::answer::{Budget, Paragraph, Report, Scope, answers};
use super::chart::Figure;
use super::ranking::{self, Board};
use super::render::folder::Destination;
use super::render::part::Part;
use super::render::record::{Record, at_most, enclosure, fields, list, measured};
use super::wording::study_title;
use crate::Result;
use crate::job::{Candidate, Tuning};

/// The leaders that the short table shows on each ranking.
const LEADERS: usize = 4;

/// The hmax of the paper, which is the default.
const PAPERS: [&str; 2] = ["sqrt(t)", "t^(1/2)"];

answers!(Tuning, details, to_json, write);

impl Tuning {
    /// The map of how far each a·t^p is from the best, as SVG.
    pub fn svg(&self) -> Result<String> {
        map::of(self).svg()
    }

    fn instance_names(&self) -> Vec<&str> {
        self.study.instances.iter().map(|instance| instance.name()).collect()
    }

    /// The places of the formulas that the user entered, or else of the study's own.
    fn entered_places(&self) -> Vec<usize> {
        let is_entered = |hmax: &String| match self.entered.is_empty() {
            true => hmax == self.study.algorithm.hmax.text(),
            false => self.entered.contains(hmax),
        };
        (0..self.candidates.len()).filter(|&place| is_entered(&self.candidates[place].hmax)).collect()
    }

    /// Does `job` with the two rankings. Each shows its `most` best choices, and those that are not on the grid.
    fn with_boards<T>(&self, most: usize, job: impl Fn(&[(Board, Vec<usize>)]) -> T) -> T {
        let titles: Vec<String> =
            self.candidates.iter().map(|candidate| format!("hmax = {}", candidate.hmax)).collect();
        let entered = self.entered_places();
        let board = |axis: usize| {
            let mut order = self.rankings[axis].in_order();
            order.retain(|&who| axis == 1 || self.candidates[who].has_promise());
            order.sort_by_key(|&who| [axis, 1 - axis].map(|axis| self.rankings[axis].ranks[who]));
            let is_shown = |&(place, who): &(usize, usize)| {
                place < most || self.candidates[who].power_law.is_none() || entered.contains(&who)
            };
            let shown = order.into_iter().enumerate().filter(is_shown).map(|(_, who)| who);
            (Board { ranking: &self.rankings[axis], titles: &titles }, shown.collect())
        };
        job(&[0, 1].map(board))
    }
}

impl Report for Tuning {
    fn statements(&self) -> Vec<Paragraph> {
        let scope = Scope::new(self.instance_names(), Budget::Evaluations(self.study.algorithm.budget.into()));
        let entered = self.entered_places();
        let standing = |&place: &usize| {
            let candidate = &self.candidates[place];
            let whose = match &*candidate.hmax {
                _ if !self.entered.is_empty() => "your",
                hmax if PAPERS.contains(&hmax) => "the paper's",
                _ => "the study's",
            };
            let template = match candidate.has_promise() {
                true => {
                    "Of the {choices} choices, {_whose} {hmax} ranks {promise_rank} in promise and {practice_rank} in practice"
                }
                false => {
                    "Of the {choices} choices, {_whose} {hmax} has no promise, and ranks {practice_rank} in practice"
                }
            };
            scope.states(
                "ranks",
                template,
                fields! { choices: self.candidates.len(), _whose: whose }.and(ranks(candidate)),
            )
        };
        let winners = |(board, shown): &(Board, Vec<usize>)| {
            board.statements(&scope, shown.first().copied(), entered.first().copied())
        };
        let mut paragraphs = self.with_boards(1, |boards| boards.iter().map(winners).collect::<Vec<_>>());
        paragraphs.push(entered.iter().map(standing).collect());
        paragraphs
    }

    fn body(&self, _: Option<usize>) -> Vec<Part> {
        let mut parts = self.with_boards(LEADERS, |boards| ranking::first_table(boards, &self.instance_names()));
        parts.push(Part::Paragraph(format!(
            "This is for {}; the bounds need no run. Choices are ranked on each instance, and then by the sum of those ranks. \
             To use the best in practice, give --hmax '{}'. On other problems and budgets, keep the paper's sqrt(t) until \
             `mosoo tune` finds better.",
            study_title(&self.study),
            self.best_in_practice().hmax,
        )));
        parts
    }

    fn more(&self, _: usize) -> Vec<Part> {
        self.with_boards(usize::MAX, |boards| ranking::tables(boards, &self.instance_names()).collect())
    }

    fn record(&self) -> Record {
        let rows = self.candidates.iter().flat_map(|Candidate { hmax, rows, .. }| {
            rows.iter().map(move |row| fields! {
                instance: row.instance, hmax: hmax, promise_rank: row.promise_rank, practice_rank: row.practice_rank, t: row.t,
                promised_epsilon: at_most(&row.promised_epsilon), evaluations: row.evaluations, epsilon: measured(&row.epsilon),
                epsilon_enclosure: enclosure(&row.epsilon),
            })
        });
        fields! {
            study: self.study.name, budget: self.study.algorithm.budget,
            best_in_promise: self.best_in_promise().map(|best| &best.hmax), best_in_practice: self.best_in_practice().hmax,
            choices: list(self.candidates.iter().map(ranks)), rows: list(rows),
        }
    }

    fn figure(&self, stem: &str) -> Option<Figure> {
        (stem == "tune").then(|| map::of(self))
    }

    fn files(&self, destination: &Destination) -> Result<()> {
        destination.figure("tune", &map::of(self))?;
        destination.text("tune.json", self.to_json(destination.digits))
    }
}

fn ranks(candidate: &Candidate) -> Record {
    fields! { hmax: candidate.hmax, promise_rank: candidate.promise_rank, practice_rank: candidate.practice_rank }
}
