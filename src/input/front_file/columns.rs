//! Choosing the columns that hold the objectives.

use super::layout::{Layout, numbered};
use super::numbers::is_numeric;
use crate::{Error, Result};

/// Stems of numbered names that mark objectives, as in `f1` or `objective_2`.
const OBJECTIVE_STEMS: [&str; 4] = ["f", "y", "obj", "objective"];

/// Stems of numbered names that mark decision variables.
const VARIABLE_STEMS: [&str; 3] = ["x", "var", "variable"];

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
    /// Row labels that were left out without being asked.
    pub(super) label: Option<usize>,
    /// Columns that were left out because they began empty.
    pub(super) empty: Vec<usize>,
}

fn has_stem(name: &str, stems: &[&str]) -> bool {
    numbered(name).is_some_and(|(stem, _)| stems.contains(&stem.as_str()))
}

/// The places in `names` of `wanted`: names, numbers from 1, or ranges such as `2-4`.
/// `kind` is "column" or "objective".
pub(super) fn find(kind: &str, wanted: &[String], names: &[&str]) -> Result<Vec<usize>> {
    let mut found = Vec::new();
    for item in wanted {
        for place in find_one(kind, item.trim(), names)? {
            if found.contains(&place) {
                return Err(Error::new(format!("{kind} {} is listed twice", place + 1)).remedy("list it once"));
            }
            found.push(place);
        }
    }
    Ok(found)
}

fn find_one(kind: &str, item: &str, names: &[&str]) -> Result<std::ops::Range<usize>> {
    let by_number = || format!("give a number from 1 to {}", names.len());
    let (first, last) = item.split_once('-').unwrap_or((item, item));
    if let (Ok(first), Ok(last)) = (first.parse::<usize>(), last.parse::<usize>()) {
        let exists = 1 <= first && first <= last && last <= names.len();
        let missing = || Error::new(format!("there is no {kind} {item}")).remedy(by_number());
        return exists.then(|| first - 1..last).ok_or_else(missing);
    }
    let known: Vec<&str> = names.iter().copied().filter(|name| !name.is_empty()).collect();
    match (0..names.len()).filter(|&place| !item.is_empty() && names[place] == item).collect::<Vec<_>>()[..] {
        [place] => Ok(place..place + 1),
        [] if known.is_empty() => {
            Err(Error::unknown(kind, item, &known).remedy(format!("none has a name: {}", by_number())))
        }
        [] => Err(Error::unknown(kind, item, &known)),
        _ => Err(Error::new(format!("more than one {kind} is named `{}`", item.escape_debug())).remedy(by_number())),
    }
}

impl Layout<'_> {
    fn named(&self, name: &str) -> Option<usize> {
        self.names.iter().position(|own| own.eq_ignore_ascii_case(name))
    }

    /// The column with each trial's state, in a table from Optuna.
    pub(super) fn optuna_state(&self) -> Option<usize> {
        self.named("state").filter(|_| !self.optuna_values().is_empty())
    }

    fn optuna_values(&self) -> Vec<usize> {
        let is_value = |name: &str| name == "value" && self.named("number").is_some() || name.starts_with("values_");
        (0..self.width).filter(|&column| is_value(&self.names[column].to_lowercase())).collect()
    }

    /// The number before `after` or after `before` in an opening comment.
    fn declared_count(&self, before: &str, after: &str) -> Option<usize> {
        let mut fields = self.comments().flat_map(|comment| comment.split('|'));
        fields.find_map(|field| field.trim().strip_prefix(before)?.strip_suffix(after)?.trim().parse().ok())
    }

    /// The roles that the file itself makes clear, leaving out the column `sets`.
    pub(super) fn roles(&self, sets: Option<usize>) -> Result<Roles> {
        let from_coco =
            self.comments().any(|comment| comment.split_whitespace().take(2).eq(["function", "evaluation"]));
        let roles = if let Some(count) = self.declared_count("", "objectives").filter(|_| from_coco) {
            if !(1..self.width).contains(&count) {
                return Err(self.ambiguous(0, format!("a comment announces {count} objectives after this column")));
            }
            Roles { objectives: (1..=count).collect(), ..Roles::default() }
        } else if self.optuna_state().is_some() {
            Roles { objectives: self.optuna_values(), ..Roles::default() }
        } else {
            self.table_roles(sets)?
        };
        let Some(&first) = roles.objectives.first() else {
            return Err(self.ambiguous(0, "no column is left for them"));
        };
        if let Some(count) = self.declared_count("NumberOfObjectives=", "").filter(|&n| n != roles.objectives.len()) {
            return Err(self.ambiguous(first, format!("a comment announces {count} of them in {} columns", self.width)));
        }
        for pair in roles.objectives.windows(2) {
            if let (Some(a), Some(b)) = (numbered(self.names[pair[0]]), numbered(self.names[pair[1]]))
                && a.0 == b.0
                && a.1 >= b.1
            {
                return Err(self.ambiguous(pair[1], "their names are not in ascending order"));
            }
        }
        Ok(roles)
    }

    /// Refuses column numbers that were given for another file, if this one shows as many objectives elsewhere.
    pub(super) fn check_borrowed_numbers(&self, columns: &[usize], sets: Option<usize>) -> Result<()> {
        let own = self.roles(sets).map_or(Vec::new(), |roles| roles.objectives);
        match columns.iter().find(|column| own.len() == columns.len() && !own.contains(column)) {
            Some(&column) => Err(self.ambiguous(column, "--columns differs from those that the reference shows")),
            None => Ok(()),
        }
    }

    fn table_roles(&self, sets: Option<usize>) -> Result<Roles> {
        let is_empty = |&column: &usize| {
            self.names[column].is_empty()
                && self.sample.iter().all(|row| row.cells.get(column).is_none_or(|cell| cell.is_empty()))
        };
        let (empty, mut columns): (Vec<_>, Vec<_>) = (0..self.width).filter(|&c| Some(c) != sets).partition(is_empty);
        let is_unnamed = |column: usize| matches!(self.names[column], "" | "Unnamed: 0");
        let has_names = self.names.iter().any(|name| !name.is_empty());
        let label = (has_names && columns.len() > 1 && is_unnamed(columns[0])).then(|| columns.remove(0));

        let marked = |column: &usize| has_stem(self.names[*column], &OBJECTIVE_STEMS);
        let is_variable = |column: usize| has_stem(self.names[column], &VARIABLE_STEMS);
        let has_marked = columns.iter().any(marked);
        if has_marked {
            columns.retain(|&column| !is_variable(column));
        }
        let only_variables = columns.iter().all(|&column| is_variable(column));
        for &column in &columns {
            let name = self.names[column].to_lowercase();
            // A comment may be prose, so its words count only where they look like `f1` or `x1`.
            let describes = self.header.is_some() && (is_unnamed(column) || BOOKKEEPING.contains(&name.as_str()));
            if describes || has_marked && !marked(&column) || is_variable(column) && !only_variables {
                return Err(self.ambiguous(column, format!("column {} may or may not be one", column + 1)));
            }
        }
        let mut cells = self.sample.iter().flat_map(|row| &row.cells);
        let has_fractions = cells.any(|cell| is_numeric(cell) && cell.contains(['.', ',']));
        let may_be_numbered = self.header.is_none() && !has_marked && self.sample.len() >= 4 && has_fractions;
        if may_be_numbered && columns.len() >= 3 && columns[0] == 0 && self.first_column_counts() {
            return Err(self.ambiguous(0, "column 1 may only number the rows"));
        }
        Ok(Roles { objectives: columns, label, empty })
    }

    fn ambiguous(&self, column: usize, reason: impl std::fmt::Display) -> Error {
        let first = &self.sample[0];
        let name = Some(self.names[column]).filter(|name| !name.is_empty());
        let part = name.or(first.cells.get(column).copied()).unwrap_or(first.line);
        let groups = ["set", "run", "seed"].iter().any(|word| self.names[column].eq_ignore_ascii_case(word));
        let remedy = format!(
            "choose them with {}, by name or by number from 1 to {}{}",
            self.source.flag,
            self.width,
            if groups { ", or split the sets by this column with --set-column" } else { "" }
        );
        self.source.mark(part, Error::new(format!("the objectives are ambiguous: {reason}")).remedy(remedy))
    }
}
