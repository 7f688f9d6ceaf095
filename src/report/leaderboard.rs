//! Who wins and by how much: the sentences and the table that `compare` and `tune` open with.

use super::render::grid::{align, wrap};
use super::render::json::upper;
use super::wording::{briefly, factor, listed};
use crate::number::Real;

/// The most instances side by side.
const MOST_INSTANCES: usize = 8;

/// The most choices that a short table has on each ranking.
pub(super) const MOST_CHOICES: usize = 10;

/// Values whose decimal logarithms are closer than this are a tie.
const TIE: f64 = 1e-6;

/// One choice in one ranking.
pub(super) struct Entrant {
    pub label: String,
    /// From 1. Equals share a rank.
    pub rank: usize,
    /// What it is ranked by on each instance, where less is better. It is absent where nothing is promised.
    pub values: Vec<Option<Real>>,
}

/// The choices in promise or in practice, the best first.
pub(super) struct Leaderboard {
    /// Whether the values are upper bounds, and not measurements.
    pub is_promise: bool,
    /// What the values are, as in "proved bound on ε".
    pub measure: &'static str,
    pub entrants: Vec<Entrant>,
}

/// The decimal logarithm of `other` over `own`, which is 0 if both are zero.
pub(super) fn lead(own: &Real, other: &Real) -> f64 {
    Some(other.log10() - own.log10()).filter(|lead| lead.abs() > TIE).unwrap_or(0.0)
}

/// The range of some positive leads, as in "1.3 to 40 times ".
fn times(leads: &[f64]) -> String {
    let ends = [f64::min, f64::max].map(|pick| leads.iter().copied().reduce(pick).filter(|lead| lead.is_finite()));
    match ends.map(|end| end.map(factor)) {
        [Some(least), Some(most)] if least == most => format!("{least} times "),
        [Some(least), Some(most)] => format!("{least} to {most} times "),
        [Some(least), None] => format!("at least {least} times "),
        _ => String::new(),
    }
}

/// How `own` stands to `other`, as in "1.3 to 40 times lower on 6 of the 8 instances and the same on 2".
fn margin(own: &Entrant, other: &Entrant) -> String {
    let pairs = || own.values.iter().zip(&other.values);
    let leads: Vec<f64> = pairs().filter_map(|(own, other)| Some(lead(own.as_ref()?, other.as_ref()?))).collect();
    let side = |sign: f64, word: &str| {
        let leads: Vec<f64> = leads.iter().map(|lead| sign * lead).filter(|lead| *lead > 0.0).collect();
        (leads.len(), times(&leads) + word)
    };
    let parts = [
        side(1.0, "lower"),
        (pairs().filter(|(own, other)| own.is_some() && other.is_none()).count(), "the only one".to_owned()),
        side(-1.0, "higher"),
        (leads.iter().filter(|lead| **lead == 0.0).count(), "the same".to_owned()),
        (own.values.iter().filter(|own| own.is_none()).count(), "missing".to_owned()),
    ];
    let all = own.values.len();
    let part = |(place, (count, words)): (usize, (usize, String))| match place {
        _ if all == 1 => words,
        _ if count == all && all == 2 => format!("{words} on both instances"),
        _ if count == all => format!("{words} on all {all} instances"),
        0 => format!("{words} on {count} of the {all} instances"),
        _ => format!("{words} on {count}"),
    };
    listed(&parts.into_iter().filter(|(count, _)| *count > 0).enumerate().map(part).collect::<Vec<_>>())
}

impl Leaderboard {
    fn title(&self) -> &'static str {
        if self.is_promise { "In promise" } else { "In practice" }
    }

    /// The winner, and its margin over the choice called `rival` if that ranks lower, or else over the next best.
    pub fn verdict(&self, rival: Option<&str>) -> String {
        let (title, measure) = (self.title(), self.measure);
        let Some(best) = self.entrants.first().filter(|best| best.values.iter().any(Option::is_some)) else {
            return format!("{title} there is no winner, as no choice has a {measure} that can be relied on.");
        };
        let (level, behind): (Vec<_>, Vec<_>) = self.entrants[1..].iter().partition(|other| other.rank == best.rank);
        let Some(other) = behind.iter().find(|other| Some(&*other.label) == rival).or(behind.first()).or(level.first())
        else {
            return format!("{title}, {} is the only choice with a {measure}.", best.label);
        };
        if behind.is_empty() && margin(best, other).starts_with("the same") {
            return format!("{title} there is no winner, as the {measure} does not tell the choices apart.");
        }
        let standing = match level[..] {
            _ if behind.is_empty() => "only ties for first".to_owned(),
            [] => "wins".to_owned(),
            [only] => format!("ties for first with {}", only.label),
            _ => format!("ties for first with {} others", level.len()),
        };
        format!(
            "{title}, {} {standing}: against {}, its {measure} is {}.",
            best.label,
            other.label,
            margin(best, other)
        )
    }

    fn rows(&self, is_shown: &dyn Fn(usize, &Entrant) -> bool) -> Vec<Vec<String>> {
        let cell = |value: &Option<Real>| match value {
            Some(bound) if self.is_promise => upper(bound, 2),
            Some(value) => briefly(value, 2),
            None => "none".to_owned(),
        };
        let row = |(_, own): (usize, &Entrant)| {
            let cells = own.values.iter().take(MOST_INSTANCES).map(cell);
            [format!("  {}", own.label), own.rank.to_string()].into_iter().chain(cells).collect()
        };
        let shown = self.entrants.iter().enumerate().filter(|(place, own)| is_shown(*place, own));
        [vec![self.measure.to_owned()]].into_iter().chain(shown.map(row)).collect()
    }
}

/// One table of the `boards`, with a column for each instance, and a row for each entrant that `is_shown` in its place.
pub(super) fn table(boards: &[Leaderboard], instances: &[&str], is_shown: impl Fn(usize, &Entrant) -> bool) -> String {
    let header = ["", "rank"].iter().chain(instances.iter().take(MOST_INSTANCES)).map(|name| (*name).to_owned());
    let rows = boards.iter().filter(|board| !board.entrants.is_empty()).flat_map(|board| board.rows(&is_shown));
    let omission = (instances.len() > MOST_INSTANCES).then(|| {
        wrap(&format!("These are the first {MOST_INSTANCES} instances. All {} are ranked.", instances.len()), "")
    });
    align(&[header.collect()].into_iter().chain(rows).collect::<Vec<_>>(), 1) + "\n" + &omission.unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(entrants: &[(usize, &[&str])]) -> String {
        let entrant = |((rank, values), label): (&(usize, &[&str]), char)| Entrant {
            label: label.into(),
            rank: *rank,
            values: values.iter().map(|text| text.parse().ok()).collect(),
        };
        let entrants = entrants.iter().zip('A'..).map(entrant).collect();
        Leaderboard { is_promise: true, measure: "bound", entrants }.verdict(Some("C"))
    }

    #[test]
    fn a_margin_accounts_for_every_instance() {
        assert_eq!(
            verdict(&[(1, &["1", "1e-400", "3", "0", "1"]), (2, &["2.5", "1", "1", "0", "none"])]),
            "In promise, A wins: against B, its bound is 2.5 to 1e400 times lower on 2 of the 5 instances, the only one \
             on 1, 3 times higher on 1 and the same on 1."
        );
        assert_eq!(
            verdict(&[(1, &["1"]), (1, &["1"]), (3, &["1.004"])]),
            "In promise, A ties for first with B: against C, its bound is 1.004 times lower."
        );
        assert!(verdict(&[(1, &["0"]), (2, &["1"])]).ends_with("its bound is lower."));
        assert!(verdict(&[(1, &["none"]), (1, &["none"])]).contains("no winner"));
    }
}
