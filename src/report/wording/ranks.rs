//! The ranks by depth, which explain how fast a run goes deeper.

use crate::job::Outcome;
use crate::report::render::grid::{grouped, listed};
use crate::theory::short;

/// The most ranks that are spelled out.
const MOST_RANKS: usize = 40;

/// What a rank is, for a reader of the paper.
pub(in crate::report) const RANKS: &str = "The rank of a cell is the number of others, at its depth or above, whose centre is no worse in \
    any objective. A cell waits at most one visit to its depth for each of them, so low ranks make a fast run. These bound \
    the ranks of the cells that the sharp bound follows along the front, from depth 0 down.";

/// A sentence for each list of ranks, with the instances that have it.
pub(in crate::report) fn ranks(outcomes: &[Outcome]) -> Vec<String> {
    let words = |outcome: &Outcome| {
        let (ranks, largest) = (&outcome.ranks, short(&outcome.ranks.iter().max()?.clone().into()));
        let first: Vec<_> = ranks.iter().take(MOST_RANKS).map(|rank| short(&rank.clone().into())).collect();
        Some(match ranks.len() - 1 {
            last if largest == "0" => format!("0 at every depth down to {last}"),
            last if last < MOST_RANKS => first.join(", "),
            last => format!("{}, …, and at most {largest} down to depth {last}", first.join(", ")),
        })
    };
    let lists = grouped(outcomes.iter().filter_map(|outcome| Some((words(outcome)?, outcome.name.as_str()))));
    lists.iter().map(|(ranks, names)| format!("Ranks on {}: {ranks}.", listed(names))).collect()
}
