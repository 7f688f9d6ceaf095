//! The ranking of a comparison, which its table, its JSON and its page share.

use crate::job::{Contest, Resource, Standing};
use crate::number::{Real, Rounding};
use crate::report::leaderboard::{Entrant, Leaderboard};
use crate::report::render::grid::grouped;
use crate::report::wording::{briefly, instances, listed, study_title};
use crate::words::counted;

/// How to read the full table.
pub(crate) fn key(contest: &Contest) -> String {
    let promise = if contest.by_proved_epsilon { "proved bound on ε" } else { "bound on the loss" };
    format!(
        "A promise is ranked by its {promise}, and last if it is flawed; practice by the measured ε. \"loss\" is the largest \
         over the objectives, and \"tight\" is the measured loss over the promised one."
    )
}

pub(crate) fn instance_names(contest: &Contest) -> impl Iterator<Item = (usize, &str)> {
    contest.choices[0].validation.outcomes.iter().map(|outcome| outcome.name.as_str()).enumerate()
}

/// The labels with the least sum of ranks over the instances, in promise and in practice.
pub(crate) fn winners(contest: &Contest, resource: Resource) -> [Vec<&str>; 2] {
    boards(contest, resource).map(|board| {
        let is_best = |label: &&str| board.entrants.iter().any(|own| own.rank == 1 && own.label == *label);
        contest.labels().filter(is_best).collect()
    })
}

/// The standings of every choice, instance by instance.
fn all_standings(contest: &Contest) -> Vec<Vec<Standing>> {
    instance_names(contest).map(|(index, _)| contest.standings(index, contest.resource)).collect()
}

/// The rankings over all instances, in promise and in practice.
pub(crate) fn leaderboards(contest: &Contest) -> [Leaderboard; 2] {
    boards(contest, contest.resource)
}

fn boards(contest: &Contest, resource: Resource) -> [Leaderboard; 2] {
    // For each instance and entrant, a rank and the value that it is by.
    let board = |is_promise, measure, marks: Vec<Vec<(usize, Option<Real>)>>| {
        let totals: Vec<usize> = (0..marks[0].len()).map(|place| marks.iter().map(|all| all[place].0).sum()).collect();
        let entrant = |(place, label): (usize, &str)| Entrant {
            label: label.to_owned(),
            rank: 1 + totals.iter().filter(|total| **total < totals[place]).count(),
            values: marks.iter().map(|all| all[place].1.clone()).collect(),
        };
        let mut entrants: Vec<_> = (0..totals.len()).zip(contest.labels()).map(entrant).collect();
        entrants.sort_by_key(|own| own.rank);
        Leaderboard { is_promise, measure, entrants }
    };
    let (measure, promise): (_, fn(&Standing) -> Option<&Real>) = match contest.by_proved_epsilon {
        true => ("proved bound on ε", |own| own.promised_epsilon.as_ref().filter(|_| own.is_proved)),
        false => ("bound on the loss", |own| own.promised_loss.as_ref().filter(|_| own.flaw.is_none())),
    };
    let promised = |(index, _)| {
        contest.standings(index, resource).iter().map(|own| (own.promise_rank, promise(own).cloned())).collect()
    };
    let measured = |(index, _)| {
        contest.in_practice(index, resource).into_iter().map(|(rank, epsilon)| (rank, epsilon.cloned())).collect()
    };
    [
        board(true, measure, instance_names(contest).map(promised).collect()),
        board(false, "measured ε", instance_names(contest).map(measured).collect()),
    ]
}

/// The winner and its margin, in promise and in practice.
pub(crate) fn answer(contest: &Contest) -> Vec<String> {
    leaderboards(contest).iter().map(|board| board.verdict(None)).collect()
}

/// What was compared, and how.
pub(crate) fn setting(contest: &Contest) -> String {
    let study = &contest.choices[0].validation.study;
    let is_varied = contest.varied.iter().any(|(key, _)| key == "K");
    let k = if is_varied { String::new() } else { format!("K = {} and ", study.algorithm.k) };
    let who = if let [only] = &contest.choices[..] {
        only.label.clone()
    } else {
        format!("The {} choices", contest.choices.len())
    };
    let ran = format!(
        "{who} ran on {} with {k}a budget of {}.",
        study_title(study),
        counted(study.algorithm.budget, "evaluation")
    );
    let Some(common) = contest.common else {
        return format!(
            "{ran} They are ranked on each instance at equal {}, and then by the sum of those ranks.",
            contest.resource
        );
    };
    let ends = contest.solvers.iter().filter(|own| own.evaluations > common).filter_map(|own| {
        Some(format!(
            " {} goes on to {} evaluations, and ends with ε = {}.",
            own.name,
            own.evaluations,
            briefly(own.epsilon.last()?, 3)
        ))
    });
    format!(
        "{ran} The ranking in practice is by ε against the true front after {}.{} No bound applies to another solver.",
        counted(common, "evaluation"),
        ends.collect::<String>()
    )
}

/// Whose promises these are, and which of them cannot be relied on.
pub(crate) fn caveats(contest: &Contest) -> Vec<String> {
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
pub(crate) fn findings(contest: &Contest) -> Vec<String> {
    let other = if contest.resource == Resource::Iterations { Resource::Evaluations } else { Resource::Iterations };
    let sentence = |resource| {
        let name = |winners: Vec<&str>| {
            if winners.len() == contest.labels().count() { "all alike".to_owned() } else { winners.join(" and ") }
        };
        let [promise, practice] = winners(contest, resource);
        format!("At equal {resource}, the best in promise: {}; in practice: {}.", name(promise), name(practice))
    };
    [contest.resource].into_iter().chain(contest.solvers.is_empty().then_some(other)).map(sentence).collect()
}

/// The cells of the table, header first, with each instance's choices in order of promise.
pub(crate) fn table(contest: &Contest) -> Vec<Vec<String>> {
    let header = ["instance", "choice", "promise", "loss ≤", "ε ≤", "practice", "loss", "ε", "tight", "t", "evals"];
    let mut rows = vec![header.map(str::to_owned).to_vec()];
    let number = |value: Option<&Real>, rounding| value.map_or("n/a".to_owned(), |value| value.decimal(3, rounding));
    for (index, name) in instance_names(contest) {
        let mut standings = contest.standings(index, contest.resource);
        standings.sort_by_key(|standing| (standing.promise_rank, standing.practice_rank));
        for own in standings {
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
        for (own, (rank, _)) in
            contest.solvers.iter().zip(&contest.in_practice(index, contest.resource)[contest.choices.len()..])
        {
            let [loss, epsilon] = [&own.loss, &own.epsilon].map(|steps| number(steps.last(), Rounding::Nearest));
            let (rank, count) = (format!("#{rank}"), own.evaluations.to_string());
            rows.push(
                [name, &own.name, "n/a", "n/a", "n/a", &rank, &loss, &epsilon, "n/a", "n/a", &count]
                    .map(str::to_owned)
                    .to_vec(),
            );
        }
    }
    rows
}
