//! The ranking of a comparison, which its table, its JSON and its page share.

use super::grid::grouped;
use super::leaderboard::{Entrant, Leaderboard};
use super::wording::{instances, listed, study_title};
use crate::job::{Contest, Resource, Standing};
use crate::number::{Real, Rounding};
use crate::words::counted;

/// How to read the full table.
pub(super) fn key(contest: &Contest) -> String {
    let promise = if contest.by_proved_epsilon { "proved bound on ε" } else { "bound on the loss" };
    format!(
        "A promise is ranked by its {promise}, and last if it is flawed; practice by the measured ε. \"loss\" is the largest \
         over the objectives, and \"tight\" is the measured loss over the promised one."
    )
}

pub(super) fn instance_names(contest: &Contest) -> impl Iterator<Item = (usize, &str)> {
    contest.choices[0].validation.outcomes.iter().map(|outcome| outcome.name.as_str()).enumerate()
}

/// The choices with the least sum of `rank` over the instances.
pub(super) fn winners(contest: &Contest, resource: Resource, rank: fn(&Standing) -> usize) -> Vec<&str> {
    let mut totals = vec![0; contest.choices.len()];
    for standing in instance_names(contest).flat_map(|(index, _)| contest.standings(index, resource)) {
        totals[standing.choice] += rank(&standing);
    }
    let best = contest.choices.iter().zip(&totals).filter(|(_, total)| Some(*total) == totals.iter().min());
    best.map(|(choice, _)| choice.label.as_str()).collect()
}

/// The standings of every choice, instance by instance.
fn all_standings(contest: &Contest) -> Vec<Vec<Standing>> {
    instance_names(contest).map(|(index, _)| contest.standings(index, contest.resource)).collect()
}

/// The rankings over all instances, in promise and in practice.
pub(super) fn leaderboards(contest: &Contest) -> [Leaderboard; 2] {
    let standings = all_standings(contest);
    let board = |is_promise, measure, rank: fn(&Standing) -> usize, value: fn(&Standing) -> Option<&Real>| {
        let of = |choice: usize| standings.iter().map(move |all| all.iter().find(|own| own.choice == choice));
        let totals: Vec<usize> =
            (0..contest.choices.len()).map(|choice| of(choice).flatten().map(rank).sum()).collect();
        let entrant = |choice: usize| Entrant {
            label: contest.choices[choice].label.clone(),
            rank: 1 + totals.iter().filter(|total| **total < totals[choice]).count(),
            values: of(choice).map(|own| own.and_then(value).cloned()).collect(),
        };
        let mut entrants: Vec<_> = (0..totals.len()).map(entrant).collect();
        entrants.sort_by_key(|own| own.rank);
        Leaderboard { is_promise, measure, entrants }
    };
    let (measure, promise): (_, fn(&Standing) -> Option<&Real>) = match contest.by_proved_epsilon {
        true => ("proved bound on ε", |own| own.promised_epsilon.as_ref().filter(|_| own.is_proved)),
        false => ("bound on the loss", |own| own.promised_loss.as_ref().filter(|_| own.flaw.is_none())),
    };
    [
        board(true, measure, |own| own.promise_rank, promise),
        board(false, "measured ε", |own| own.practice_rank, |own| Some(&own.epsilon)),
    ]
}

/// The winner and its margin, in promise and in practice.
pub(super) fn answer(contest: &Contest) -> Vec<String> {
    leaderboards(contest).iter().map(|board| board.verdict(None)).collect()
}

/// What was compared, and how.
pub(super) fn setting(contest: &Contest) -> String {
    let study = &contest.choices[0].validation.study;
    format!(
        "The {} ran on {} with K = {} and a budget of {}. They are ranked on each instance at equal {}, and then by the sum of \
         those ranks.",
        counted(contest.choices.len(), "choice"),
        study_title(study),
        study.algorithm.k,
        counted(study.algorithm.budget, "evaluation"),
        contest.resource,
    )
}

/// Whose promises these are, and which of them cannot be relied on.
pub(super) fn caveats(contest: &Contest) -> Vec<String> {
    let standings = all_standings(contest);
    let all =
        || instance_names(contest).zip(&standings).flat_map(|((_, name), all)| all.iter().map(move |own| (name, own)));
    let models = grouped(all().map(|(_, own)| (&own.model, ())));
    let models: Vec<_> = models.iter().map(|(model, _)| format!("`{model}`")).collect();
    let caveat = |(name, own): (_, &Standing)| {
        let caveat = match &own.flaw {
            Some(_) => "is violated or breaks a hypothesis",
            None if !own.is_proved => "is not proved",
            None => return None,
        };
        Some(((own.choice, caveat), name))
    };
    let caveats = grouped(all().filter_map(caveat)).into_iter();
    let caveats = grouped(caveats.map(|((choice, caveat), names)| ((caveat, names), &contest.choices[choice].label)));
    let caveats = caveats.iter().map(|((caveat, names), labels)| {
        format!("The promise of {} {caveat} on {}.", listed(labels), instances(names, standings.len()))
    });
    [format!("The bounds come from {}.", listed(&models))].into_iter().chain(caveats).collect()
}

/// Which choice is best over all instances, by the chosen resource and then by the other.
pub(super) fn findings(contest: &Contest) -> [String; 2] {
    let other = if contest.resource == Resource::Iterations { Resource::Evaluations } else { Resource::Iterations };
    [contest.resource, other].map(|resource| {
        let name = |winners: Vec<&str>| {
            if winners.len() == contest.choices.len() { "all alike".to_owned() } else { winners.join(" and ") }
        };
        let (promise, practice) =
            (winners(contest, resource, |own| own.promise_rank), winners(contest, resource, |own| own.practice_rank));
        format!("At equal {resource}, the best in promise: {}; in practice: {}.", name(promise), name(practice))
    })
}

/// The cells of the table, header first, with each instance's choices in order of promise.
pub(super) fn table(contest: &Contest) -> Vec<Vec<String>> {
    let header = ["instance", "choice", "promise", "loss ≤", "ε ≤", "practice", "loss", "ε", "tight", "t", "evals"];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    for (index, name) in instance_names(contest) {
        let mut standings = contest.standings(index, contest.resource);
        standings.sort_by_key(|standing| (standing.promise_rank, standing.practice_rank));
        for own in standings {
            let number =
                |value: Option<&Real>, rounding| value.map_or("n/a".to_owned(), |value| value.decimal(3, rounding));
            let mut row =
                vec![name.to_owned(), contest.choices[own.choice].label.clone(), format!("#{}", own.promise_rank)];
            row.extend([&own.promised_loss, &own.promised_epsilon].map(|bound| number(bound.as_ref(), Rounding::Up)));
            row.push(format!("#{}", own.practice_rank));
            row.extend(
                [Some(&own.loss), Some(&own.epsilon), own.tightness().as_ref()]
                    .map(|value| number(value, Rounding::Nearest)),
            );
            row.extend([own.t.to_string(), own.evaluations.to_string()].into_iter().chain(own.flaw));
            rows.push(row);
        }
    }
    rows
}
