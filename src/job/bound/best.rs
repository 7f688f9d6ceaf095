//! For each question to `bound` and each instance, the best reply of any model.

use super::{Forecast, ForecastEntry, ForecastRow};
use crate::job::rank::{BestBound, unreliability};
use crate::theory::Guarantee;

/// What is asked of every model on every instance.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Question {
    /// What a number of iterations gives.
    Iterations,
    /// What a budget buys.
    Budget,
    /// When the target is reached.
    Target,
}

/// The best reply to one question on one instance.
pub(crate) struct Reply<'a> {
    /// The model behind `bound`, or if there is none the study's last.
    pub entry: &'a ForecastEntry,
    /// That model's row. There is none if the target is never promised.
    pub row: Option<&'a ForecastRow>,
    pub bound: Option<BestBound>,
}

impl ForecastRow {
    /// What the row offers as the model number `model`: its bounds, or the best of that model that are proved by then.
    pub(in crate::job) fn offer(&self, model: usize) -> Option<BestBound> {
        let stated = BestBound::new(model, self.guarantee.clone(), &self.promise.as_ref().ok()?.limits);
        let proved = self.proved.as_ref().map(|limits| BestBound::new(model, Guarantee::Proved, limits));
        proved.into_iter().chain([stated]).reduce(BestBound::or)
    }
}

/// For each of the rows of one model that are `asked`, the best that it offers there or at a row with no later t.
fn running_best(model: usize, entry: &ForecastEntry, asked: usize) -> Vec<Option<BestBound>> {
    let mut offers: Vec<_> = entry.rows[..asked].iter().map(|row| row.offer(model)).collect();
    // A budget that sets hmax makes a run of its own.
    let mut places: Vec<_> =
        (0..asked).filter(|&place| !entry.budget_sets_hmax || entry.rows[place].evaluations.is_none()).collect();
    places.sort_by_key(|&place| &entry.rows[place].t);
    for pair in places.windows(2) {
        offers[pair[1]] = offers[pair[0]].clone().into_iter().chain(offers[pair[1]].take()).reduce(BestBound::or);
    }
    offers
}

/// The most reliable arrival at the target. Of several, one that covers ε comes first, and then the earliest.
fn earliest(entries: &[ForecastEntry]) -> Reply<'_> {
    let rows = entries.iter().enumerate().rev().filter_map(|(model, entry)| Some((model, entry.target_row()?)));
    let first = rows.min_by_key(|&(model, row)| {
        (unreliability(&row.guarantee), !entries[model].rule.facts().targets_epsilon, &row.t)
    });
    let bound = |(model, row): (usize, &ForecastRow)| {
        Some(BestBound::new(model, row.guarantee.clone(), &row.promise.as_ref().ok()?.limits))
    };
    let entry = &entries[first.map_or(entries.len() - 1, |(model, _)| model)];
    Reply { entry, row: entry.target_row(), bound: first.and_then(bound) }
}

impl Forecast {
    /// Each question in the order of the rows, with the best reply on each instance.
    pub(crate) fn replies(&self) -> Vec<(Question, Vec<Reply<'_>>)> {
        let first = &self.entries[0];
        let asked = &first.rows[..first.rows.len() - usize::from(first.target_row().is_some())];
        let kind = |row: &ForecastRow| if row.evaluations.is_some() { Question::Budget } else { Question::Iterations };
        let questions = asked.iter().map(kind).chain(self.target.as_ref().map(|_| Question::Target));
        let mut all: Vec<_> = questions.map(|question| (question, Vec::new())).collect();
        for entries in self.entries.chunk_by(|a, b| a.instance == b.instance) {
            let mut offers: Vec<_> =
                (0..).zip(entries).map(|(model, of)| running_best(model, of, asked.len())).collect();
            for (place, (question, replies)) in all.iter_mut().enumerate() {
                if *question == Question::Target {
                    replies.push(earliest(entries));
                    continue;
                }
                let bound = offers.iter_mut().filter_map(|offers| offers[place].take()).reduce(BestBound::or);
                let entry = &entries[bound.as_ref().map_or(entries.len() - 1, |best| best.model)];
                replies.push(Reply { entry, row: Some(&entry.rows[place]), bound });
            }
        }
        all
    }
}
