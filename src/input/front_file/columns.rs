//! Choosing the columns that hold the objectives.

use super::cells::is_numeric;
use super::layout::{Layout, numbered};
use super::tools::{Declared, objective_count};
use crate::{Error, Result};

/// Stems of numbered names that mark objectives, as in `f1` or `objective_2`.
const OBJECTIVE_STEMS: [&str; 5] = ["f", "y", "obj", "objective", "objectives"];

/// Stems of numbered names that mark decision variables.
const VARIABLE_STEMS: [&str; 4] = ["x", "var", "variable", "variables"];

/// Names of columns that more likely describe a point than measure it.
#[rustfmt::skip]
const BOOKKEEPING: [&str; 23] = [
    "cv", "eval", "evals", "evaluation", "evaluations", "gen", "generation", "id", "idx", "index", "iter",
    "iteration", "n", "no", "nr", "number", "rank", "row", "run", "seed", "set", "step", "trial",
];

/// The role of each column that is looked at. Columns are counted from 0.
#[derive(Default)]
pub(super) struct Roles {
    pub(super) objectives: Vec<usize>,
    /// Whether the user chose them, so that the other columns do not matter.
    pub(super) are_chosen: bool,
    /// Row labels that were left out without being asked.
    pub(super) label: Option<usize>,
    /// Columns that were left out because they began empty.
    pub(super) empty: Vec<usize>,
}

fn has_stem(name: &str, stems: &[&str]) -> bool {
    numbered(name).is_some_and(|(stem, _)| stems.contains(&stem.as_str()))
}

/// The places in `names` of `wanted`: names, numbers from 1, or ranges such as `2-4`.
/// `key` is the setting that lists them, and `kind` what the names are of.
pub(super) fn find(key: &str, kind: &str, wanted: &[String], names: &[&str]) -> Result<Vec<usize>> {
    let mut found = Vec::new();
    for item in wanted {
        for place in find_one(key, kind, item.trim(), names).map_err(|error| error.about(key))? {
            if found.contains(&place) {
                return Err(Error::new(format!("{kind} {} is listed twice", place + 1))
                    .advice(&format!("give it to {{{key}}} once")));
            }
            found.push(place);
        }
    }
    Ok(found)
}

fn find_one(key: &str, kind: &str, item: &str, names: &[&str]) -> Result<std::ops::Range<usize>> {
    let by_number = || format!("give {{{key}}} a number from 1 to {}", names.len());
    let (first, last) = item.split_once('-').unwrap_or((item, item));
    if let (Ok(first), Ok(last)) = (first.parse::<usize>(), last.parse::<usize>()) {
        let exists = 1 <= first && first <= last && last <= names.len();
        let missing = || Error::new(format!("there is no {kind} {item}")).advice(&by_number());
        return exists.then(|| first - 1..last).ok_or_else(missing);
    }
    let known: Vec<&str> = names.iter().copied().filter(|name| !name.is_empty()).collect();
    match (0..names.len()).filter(|&place| !item.is_empty() && names[place] == item).collect::<Vec<_>>()[..] {
        [place] => Ok(place..place + 1),
        [] if known.is_empty() => {
            Err(Error::unknown(kind, item, &known).advice(&format!("none has a name: {}", by_number())))
        }
        [] => Err(Error::unknown(kind, item, &known)),
        _ => Err(Error::new(format!("more than one {kind} is named `{}`", item.escape_debug())).advice(&by_number())),
    }
}

impl Roles {
    /// The roles that the file itself makes clear, leaving out the columns `sets`.
    pub(super) fn shown(layout: &Layout, declared: &Declared, sets: &[usize]) -> Result<Self> {
        let roles = match declared.objectives.clone() {
            Some(objectives) => Self { objectives: objectives?, ..Self::default() },
            None => Self::of_table(layout, sets)?,
        };
        if roles.objectives.is_empty() {
            return Err(layout.ambiguous(0, "no column is left for them"));
        }
        if let Some(count) = objective_count(layout).filter(|&count| count != roles.objectives.len()) {
            return Err(layout.miscounted(count));
        }
        for pair in roles.objectives.windows(2) {
            if let (Some(a), Some(b)) = (numbered(layout.names[pair[0]]), numbered(layout.names[pair[1]]))
                && a.0 == b.0
                && a.1 >= b.1
            {
                return Err(layout.ambiguous(pair[1], "their names are not in ascending order"));
            }
        }
        Ok(roles)
    }

    /// Every column, less those that names or their absence rule out.
    fn of_table(layout: &Layout, sets: &[usize]) -> Result<Self> {
        let is_empty = |&column: &usize| {
            layout.names[column].is_empty()
                && layout.sample.iter().all(|row| row.cells.get(column).is_none_or(|cell| cell.is_empty()))
        };
        let (empty, mut columns): (Vec<_>, Vec<_>) =
            (0..layout.width).filter(|column| !sets.contains(column)).partition(is_empty);
        let is_unnamed = |column: usize| matches!(layout.names[column], "" | "Unnamed: 0");
        let has_names = layout.names.iter().any(|name| !name.is_empty());
        let label = (has_names && columns.len() > 1 && is_unnamed(columns[0])).then(|| columns.remove(0));

        let marked = |column: &usize| has_stem(layout.names[*column], &OBJECTIVE_STEMS);
        let is_variable = |column: usize| has_stem(layout.names[column], &VARIABLE_STEMS);
        let has_marked = columns.iter().any(marked);
        if has_marked {
            columns.retain(|&column| !is_variable(column));
        }
        let only_variables = columns.iter().all(|&column| is_variable(column));
        for &column in &columns {
            let name = layout.names[column].to_lowercase();
            // A comment may be prose, so its words count only where they look like `f1` or `x1`.
            let describes = layout.header.is_some() && (is_unnamed(column) || BOOKKEEPING.contains(&name.as_str()));
            if describes || has_marked && !marked(&column) || is_variable(column) && !only_variables {
                return Err(layout.ambiguous(column, format!("column {} may or may not be one", column + 1)));
            }
        }
        let mut cells = layout.sample.iter().flat_map(|row| &row.cells);
        let has_fractions = cells.any(|cell| is_numeric(cell) && cell.contains(['.', ',']));
        let may_be_numbered = layout.header.is_none() && !has_marked && layout.sample.len() >= 4 && has_fractions;
        if may_be_numbered && columns.len() >= 3 && columns[0] == 0 && layout.first_column_counts() {
            return Err(layout.ambiguous(0, "column 1 may only number the rows"));
        }
        Ok(Self { objectives: columns, are_chosen: false, label, empty })
    }
}
