//! Who wins and by how much: the statements and the table of `compare` and `tune`.

use std::cmp::Ordering;
use std::ops::Range;

use super::answer::{Paragraph, Scope, Statement};
use super::render::grid::grouped;
use super::render::part::{Part, Row, row, side_by_side};
use super::render::record::{Record, at_most, fields, list, measured, quotients};
use crate::job::rank::{Criterion, Doubt, Ranking, Score, order};
use crate::number::Real;

/// The most digits that are shown to tell two values apart.
const MOST_DIGITS: usize = 78;

/// A ranking, with the names of its choices.
pub(super) struct Board<'a> {
    pub ranking: &'a Ranking,
    pub titles: &'a [String],
}

/// How one choice stands to another on one criterion and one instance. It is `Lower` or `Higher` only if that is certain.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    Lower,
    MoreReliable,
    Higher,
    LessReliable,
    Same,
    Overlapping,
    BothMissing,
}

impl Relation {
    fn of(a: &Score, b: &Score, criterion: usize) -> Self {
        let (x, y) = (a.values[criterion].as_ref(), b.values[criterion].as_ref());
        match (a.doubt.cmp(&b.doubt).then(x.is_none().cmp(&y.is_none())), order(x, y), x.zip(y)) {
            (Ordering::Less, ..) => Self::MoreReliable,
            (Ordering::Greater, ..) => Self::LessReliable,
            (_, Ordering::Less, _) => Self::Lower,
            (_, Ordering::Greater, _) => Self::Higher,
            (.., Some((x, y))) if x.converges() && y.converges() => Self::Same,
            (.., Some(_)) => Self::Overlapping,
            (.., None) => Self::BothMissing,
        }
    }
}

impl Criterion {
    fn words(self) -> &'static str {
        match self {
            Self::ProvedEpsilon => "proved bound on ε",
            Self::BoundOnEpsilon => "bound on ε",
            Self::BoundOnLoss => "bound on the loss",
            Self::Epsilon => "measured ε",
            Self::Loss => "measured loss",
        }
    }

    fn is_promise(self) -> bool {
        !matches!(self, Self::Epsilon | Self::Loss)
    }

    fn record(self, value: Option<&Real>) -> Record {
        if self.is_promise() { at_most(value) } else { measured(value) }
    }
}

/// Two digits, or as many more as tell the least of some factors from 1.
fn digits_past_one(factors: &Record) -> usize {
    let Record::Range(least, _) = factors else { return 2 };
    let zeros = -(-crate::job::rank::upper_end(&-least) - Real::from(1)).log10();
    (1.0 + (zeros - 1e-6).ceil()).clamp(2.0, MOST_DIGITS as f64) as usize
}

impl Board<'_> {
    fn axis(&self) -> &'static str {
        if self.ranking.criteria[0].is_promise() { "promise" } else { "practice" }
    }

    /// How `choice` stands to `rival` on a criterion, in a statement for each way that it does on the instances at `places`.
    fn margins(&self, scope: &Scope, [choice, rival]: [usize; 2], criterion: usize, places: Vec<usize>) -> Paragraph {
        let scores = |place: usize| [choice, rival].map(|who| &self.ranking.scores[place][who]);
        let relation = |place: usize| (Relation::of(scores(place)[0], scores(place)[1], criterion), place);
        let mut groups = grouped(places.into_iter().map(relation));
        groups.sort();
        let margin = |(relation, places): (Relation, Vec<usize>)| {
            let pairs = places.iter().filter_map(|&place| {
                let [a, b] = scores(place).map(|score| score.values[criterion].as_ref());
                if relation == Relation::Lower { b.zip(a) } else { a.zip(b).filter(|_| relation == Relation::Higher) }
            });
            let factor = quotients(pairs);
            let (kind, template) = match (relation, matches!(factor, Record::Null)) {
                (Relation::Lower, false) => {
                    ("lower", "The {measure} of {choice} is {factor} times lower than that of {rival} on {on}")
                }
                (Relation::Lower, true) => {
                    ("lower", "The {measure} of {choice} is 0 on {on}, and that of {rival} is not")
                }
                (Relation::Higher, false) => {
                    ("higher", "The {measure} of {choice} is {factor} times higher than that of {rival} on {on}")
                }
                (Relation::Higher, true) => {
                    ("higher", "The {measure} of {rival} is 0 on {on}, and that of {choice} is not")
                }
                (Relation::MoreReliable, _) => {
                    ("more-reliable", "On {on}, {rival} has no {measure} as reliable as that of {choice}")
                }
                (Relation::LessReliable, _) => {
                    ("less-reliable", "On {on}, {choice} has no {measure} as reliable as that of {rival}")
                }
                (Relation::Same, _) => ("same", "The {measure} is the same for {choice} and {rival} on {on}"),
                (Relation::Overlapping, _) => {
                    ("overlap", "The enclosures of the {measure} of {choice} and {rival} overlap on {on}")
                }
                (Relation::BothMissing, _) => ("missing", "Neither {choice} nor {rival} has a {measure} on {on}"),
            };
            let values = fields! {
                axis: self.axis(), measure: self.ranking.criteria[criterion].words(), choice: self.titles[choice],
                rival: self.titles[rival], factor: factor,
            };
            scope.at(&places).states(kind, template, values).with_digits(digits_past_one(&factor))
        };
        groups.into_iter().map(margin).collect()
    }

    /// The winner, and its margin over the choice number `rival` if that ranks lower, or else over the next best. Of
    /// several winners, the margin is that of the one that is `preferred`.
    pub fn statements(&self, scope: &Scope, preferred: Option<usize>, rival: Option<usize>) -> Paragraph {
        let Ranking { criteria, scores, places, ranks } = self.ranking;
        let (first, behind): (Vec<_>, Vec<_>) = self.ranking.in_order().into_iter().partition(|&who| ranks[who] == 1);
        let best = preferred.filter(|who| first.contains(who)).unwrap_or(first[0]);
        let states = |kind, template, winners: &[usize]| -> Statement {
            let winners = list(winners.iter().map(|&who| &self.titles[who]));
            let [measure, tie_break] = criteria.map(Criterion::words);
            let values = fields! { axis: self.axis(), winners: winners, count: first.len(), measure: measure, tie_break: tie_break };
            scope.states(kind, template, values)
        };
        let is_sound = |score: &Score| score.doubt == Doubt::None && score.values[0].is_some();
        if !scores.iter().any(|scores| is_sound(&scores[best])) {
            return vec![states(
                "no-winner",
                "In {axis} there is no winner with a {measure} that can be relied on",
                &[],
            )];
        }
        let Some(&rival) = behind
            .iter()
            .find(|&&who| Some(who) == rival)
            .or(behind.first())
            .or(first.iter().find(|&&who| who != best))
        else {
            return vec![states("only-choice", "In {axis}, only {winners} has a {measure}", &first)];
        };
        let everywhere: Vec<usize> = (0..scores.len()).collect();
        let is_level = |place: &usize| places[*place][best].before_tie_break == places[*place][rival].before_tie_break;
        let broken: Vec<usize> = everywhere
            .iter()
            .copied()
            .filter(|place| is_level(place) && places[*place][best] != places[*place][rival])
            .collect();
        let is_tie_break = !behind.is_empty() && everywhere.iter().all(is_level);
        let headline = match (&first[..], scores.len()) {
            _ if behind.is_empty() => states("no-winner", "In {axis} there is no winner with {budget}", &[]),
            _ if is_tie_break => {
                states("no-winner", "In {axis} there is no winner on the {measure} with {budget}", &[])
            }
            ([_], 1) => states("wins", "In {axis}, {winners} wins with {budget}", &first),
            ([_], _) => states("wins", "In {axis}, {winners} wins by the sum of its ranks over {on}", &first),
            ([_, _], _) => states("tie", "In {axis}, {winners} tie for first with {budget}", &first),
            _ => states("tie", "In {axis}, {count} choices tie for first with {budget}", &first),
        };
        let tie_break = match is_tie_break {
            true => Some(states("tie-break", "The {tie_break} breaks the tie, and puts {winners} first", &first)),
            false => {
                (!broken.is_empty()).then(|| states("tie-break", "Where they are level, the {tie_break} decides", &[]))
            }
        };
        let [main, second] = [(0, everywhere), (1, broken)].map(|(by, on)| self.margins(scope, [best, rival], by, on));
        [vec![headline], main, Vec::from_iter(tie_break), second].concat()
    }

    /// The values of the `shown` choices on one instance, with enough digits to tell apart those that differ.
    fn column(&self, instance: usize, criterion: usize, shown: &[usize]) -> Row {
        let scores: Vec<&Score> = shown.iter().map(|&who| &self.ranking.scores[instance][who]).collect();
        let value = |place: usize| scores[place].values[criterion].as_ref();
        let pairs = (0..scores.len()).flat_map(|a| (0..a).map(move |b| (a, b)));
        let differing: Vec<_> = pairs.filter(|&(a, b)| order(value(a), value(b)).is_ne()).collect();
        let cells = |digits| {
            let cell = |place: usize| match (
                self.ranking.criteria[criterion].record(value(place)).cell(digits),
                scores[place].doubt,
            ) {
                _ if value(place).is_none() => "none".to_owned(),
                (text, Doubt::None) => text,
                (text, Doubt::Unproved) => text + "?",
                (text, Doubt::Flawed) => text + "!",
            };
            (0..scores.len()).map(cell).collect::<Row>()
        };
        let tells_apart = |cells: &Row| differing.iter().all(|&(a, b)| cells[a] != cells[b]);
        (2..MOST_DIGITS).map(cells).find(tells_apart).unwrap_or_else(|| cells(2))
    }

    /// A row for each of the `shown` choices, and the same for the second criterion if that breaks a tie.
    fn rows(&self, instances: Range<usize>, shown: &[usize]) -> Vec<Row> {
        let breaks_ties = self.ranking.places.iter().flatten().any(|place| place.rank != place.before_tie_break);
        let block = |criterion: usize| {
            let columns: Vec<Row> = instances.clone().map(|instance| self.column(instance, criterion, shown)).collect();
            let line = move |(place, &who): (usize, &usize)| {
                let rank = if criterion == 0 { self.ranking.ranks[who].to_string() } else { String::new() };
                row([format!("  {}", self.titles[who]), rank]
                    .into_iter()
                    .chain(columns.iter().map(|of| of[place].clone())))
            };
            let heading = format!("{}{}", ["", "ties go by the "][criterion], self.ranking.criteria[criterion].words());
            [vec![heading]].into_iter().chain(shown.iter().enumerate().map(line))
        };
        (0..=usize::from(breaks_ties)).filter(|_| !shown.is_empty()).flat_map(block).collect()
    }
}

/// A table for each block of instances. Each of the `boards` shows the choices that are given with it.
pub(super) fn tables<'a>(boards: &'a [(Board, Vec<usize>)], instances: &'a [&str]) -> impl Iterator<Item = Part> + 'a {
    let width = side_by_side(instances.iter().copied());
    instances.chunks(width).enumerate().map(move |(block, names)| {
        let places = block * width..block * width + names.len();
        let rows = boards.iter().flat_map(|(board, shown)| board.rows(places.clone(), shown));
        Part::Table {
            rows: [row(["", "rank"].iter().chain(names).copied())].into_iter().chain(rows).collect(),
            labels: 1,
        }
    })
}

/// The first of the [`tables`], and a note if there are more.
pub(super) fn first_table(boards: &[(Board, Vec<usize>)], instances: &[&str]) -> Vec<Part> {
    let width = side_by_side(instances.iter().copied());
    let omission = format!("These are the first {width} instances. All {} are ranked.", instances.len());
    tables(boards, instances).take(1).chain((instances.len() > width).then_some(Part::Paragraph(omission))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_inside_an_enclosure_is_not_called_the_same() {
        let score = |value: Real| Score { doubt: Doubt::None, values: [Some(value), None] };
        let (two, range) = (score(2.into()), score(Real::between(1.into(), 3.into())));
        assert!(Relation::of(&two, &two, 0) == Relation::Same);
        assert!(Relation::of(&two, &range, 0) == Relation::Overlapping);
    }
}
