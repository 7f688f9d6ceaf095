//! The ranking of a comparison, which its table, its JSON and its page share.

use crate::job::{Contest, Resource, Standing};
use crate::number::{Real, Rounding};

/// How to read the table.
pub(super) const KEY: &str = "A promise is ranked by its loss bound, and last if it is flawed; practice by the measured ε. \"loss\" is the \
                   largest over the objectives, and \"tight\" is the measured loss over the promised one.";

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
