//! `<instance>.cells.csv`: a row for each cell. Every entry is a number or a fixed word, so none needs quotes.

use crate::job::show::{Show, ShowCell};
use crate::number::Real;
use crate::report::render::json::one_number;

/// The header and the rows, each with its line break. What is not known is empty.
pub(super) fn lines(show: &Show, digits: usize) -> impl Iterator<Item = String> {
    let (n, m) = (show.instance().dimension(), show.objectives());
    let numbered = move |stem: &'static str| (1..=m).map(move |j| format!("{stem}{j}"));
    let header = ["id", "parent", "depth", "created", "expanded", "rank", "due"].map(str::to_owned).into_iter();
    let header = header
        .chain((1..=n).flat_map(|i| [format!("x{i}_lo"), format!("x{i}_hi")]))
        .chain(numbered("f"))
        .chain(numbered("near_optimal_"))
        .chain(numbered("optimal_"))
        .chain(["rank_is_exact", "rank_at_least", "point"].map(str::to_owned));
    let rows = show.cells.iter().map(move |cell| row(show, cell, digits));
    std::iter::once(header.collect()).chain(rows).map(|entries: Vec<String>| entries.join(",") + "\n")
}

fn entry(value: Option<impl ToString>) -> String {
    value.map_or_else(String::new, |value| value.to_string())
}

fn row(show: &Show, cell: &ShowCell, digits: usize) -> Vec<String> {
    let ShowCell { id, parent, depth, point, created, expanded, rank, rank_at_least, due, .. } = cell;
    let number = |value: Option<&Real>| entry(value.and_then(|value| one_number(value, digits)));
    let mut row = vec![id.to_string(), entry(*parent), depth.to_string(), created.to_string()];
    row.extend([entry(*expanded), entry(rank.as_ref()), entry(*due)]);
    row.extend(show.sides(cell).iter().flat_map(|(lo, hi)| [lo, hi].map(Some).map(number)));
    row.extend((0..show.objectives()).map(|j| number(show.values(cell).get(j))));
    row.extend(cell.near_optimal.iter().copied().map(entry));
    row.extend(cell.optimal.iter().map(bool::to_string));
    let is_ranked = rank.is_some();
    row.extend([entry(is_ranked.then(|| cell.rank_is_exact())), entry(is_ranked.then_some(rank_at_least))]);
    row.push(point.to_string());
    row
}
