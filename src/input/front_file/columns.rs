//! Which columns of a table are objectives.

use super::rows::Filter;
use super::table::{Cell, Place, Row, Table, is_among, is_not_finite, numbered, plain};
use super::tools::{Declared, miscounted, objective_count};
use crate::{Error, Result};

/// Stems of numbered names that mark objectives, as in `f1` or `objective_2`, and decision variables.
pub(super) const OBJECTIVE_STEMS: &str = "f y obj objective objectives";
pub(super) const VARIABLE_STEMS: &str = "x var variable variables";

/// Each word in the name of a column that numbers the rows is one of these, as in `Solution No.` or `trial_index`.
const ROW_NUMBERS: &str = "design id idx ind index individual no nr num number point row sol solution trial";

/// Names of columns that more likely describe a point than measure it.
const BOOKKEEPING: &str = "cv eval evals evaluation evaluations gen generation id idx index iter iteration n no nr \
                           number rank row run seed set solution step trial trial_index";

/// Words in the names of columns of remarks, and of columns whose words more likely name the sets.
const REMARKS: &str = "comment comments description note notes remark remarks";
const GROUPS: &str = "algorithm instance method optimiser optimizer problem run seed set solver";

pub(super) fn has_stem(name: &str, stems: &str) -> bool {
    numbered(name).is_some_and(|(stem, _)| is_among(&stem, stems))
}

/// The places in `names` of `wanted`: names, numbers from 1, or ranges such as `2-4`.
/// `key` is the setting that lists them, and `kind` what the names are of.
pub(super) fn find(key: &str, kind: &str, wanted: &[String], names: &[String]) -> Result<Vec<usize>> {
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

fn find_one(key: &str, kind: &str, item: &str, names: &[String]) -> Result<std::ops::Range<usize>> {
    let by_number = || format!("give {{{key}}} a number from 1 to {}", names.len());
    let (first, last) = item.split_once('-').unwrap_or((item, item));
    if let (Ok(first), Ok(last)) = (first.parse::<usize>(), last.parse::<usize>()) {
        let exists = 1 <= first && first <= last && last <= names.len();
        let missing = || Error::new(format!("there is no {kind} {item}")).advice(&by_number());
        return exists.then(|| first - 1..last).ok_or_else(missing);
    }
    let known: Vec<&String> = names.iter().filter(|name| !name.is_empty()).collect();
    // Letter case counts only where a name has the same.
    let is_exact = names.iter().any(|name| name == item);
    let fold = |name: &str| if is_exact { name.to_owned() } else { name.to_lowercase() };
    match (0..names.len()).filter(|&place| !item.is_empty() && fold(&names[place]) == fold(item)).collect::<Vec<_>>()[..]
    {
        [place] => Ok(place..place + 1),
        [] if known.is_empty() => {
            Err(Error::unknown(kind, item, &known).advice(&format!("none has a name: {}", by_number())))
        }
        [] => Err(Error::unknown(kind, item, &known)),
        _ => Err(Error::new(format!("more than one {kind} is named `{}`", item.escape_debug())).advice(&by_number())),
    }
}

/// The differences from each of `rows` to the next in its set, if `column` holds only whole numbers from 0 up.
fn steps(rows: &[&Row], column: usize) -> Option<Vec<f64>> {
    let whole = |row: &&Row| row.cell(column).to_double().filter(|value| value.fract() == 0.0 && *value >= 0.0);
    let values: Vec<f64> = rows.iter().map(whole).collect::<Option<_>>()?;
    Some((1..rows.len()).filter(|&i| rows[i].set == rows[i - 1].set).map(|i| values[i] - values[i - 1]).collect())
}

/// Whether `column` numbers the rows. `number` or `NO` alone could be an objective, so those must count in ones.
pub(super) fn numbers_rows(table: &Table, column: usize) -> bool {
    let (name, rows) = (&table.names[column], table.sample.iter().filter(|row| row.cell(column).is_number()));
    let is_vague = is_among(&name.to_lowercase(), "index no nr num number");
    let fits = |steps: Vec<f64>| !steps.is_empty() && steps.iter().all(|&step| step == 1.0 || !is_vague && step != 0.0);
    plain(name).split('_').all(|word| is_among(word, ROW_NUMBERS))
        && steps(&rows.collect::<Vec<_>>(), column).is_some_and(fits)
}

/// Whether `column` has no name of its own, like a data frame's index.
pub(super) fn is_unnamed(table: &Table, column: usize) -> bool {
    matches!(&*table.names[column], "" | "Unnamed: 0")
}

/// Whether `column` holds no number, and is called `note` or the like or holds only words. `5 kg` is no word.
pub(super) fn holds_remarks(table: &Table, column: usize) -> bool {
    let (name, cells) = (plain(&table.names[column]), table.sample.iter().map(|row| row.cell(column)));
    let has_word = |words| name.split('_').any(|word| is_among(word, words));
    let filled = Vec::from_iter(cells.filter(|cell| !cell.is_empty() && !is_not_finite(&cell.text())));
    let are_words = !filled.is_empty() && filled.iter().all(|cell| cell.text().starts_with(char::is_alphabetic));
    // Words before the first number may label the objectives of a table that has one in each row.
    let is_label = is_unnamed(table, column) && !table.sample[0].cells.iter().take(column).any(Cell::is_number);
    let is_other = is_label || has_word(GROUPS) || has_stem(&name, OBJECTIVE_STEMS);
    !filled.iter().any(|cell| cell.is_number()) && (has_word(REMARKS) || are_words && !is_other)
}

/// What the columns are for. They are counted from 0.
pub(super) struct Columns {
    pub(super) objectives: Vec<usize>,
    /// Those that name the sets.
    pub(super) sets: Vec<usize>,
    /// Those that say which rows count.
    pub(super) filter: Filter,
    pub(super) declared: Declared,
    /// Those that were left out because the opening rows have nothing or row numbers there. Later rows must too.
    ignored: Vec<usize>,
    /// The number of cells that a row must have, where rows may otherwise differ in length.
    needed: Option<usize>,
    /// The number of cells in a row that leaves out the remarks at its end.
    least_width: usize,
}

impl Columns {
    /// The objectives are the `chosen` columns, or if there are none, those that the table makes evident. A choice that
    /// `is_inherited` from another file is refused if this one evidently has as many objectives elsewhere.
    pub(super) fn decide(table: &Table, chosen: Vec<usize>, sets: Vec<usize>, is_inherited: bool) -> Result<Self> {
        let declared = Declared::of(table);
        let filter = Filter::new(table, &declared, &[&chosen[..], &sets].concat());
        let taken = [&sets[..], &filter.columns()].concat();
        let remarks = Vec::from_iter(
            (0..table.names.len()).filter(|column| !taken.contains(column) && holds_remarks(table, *column)),
        );
        let evident = evident_objectives(table, &declared, &[&taken[..], &remarks].concat());
        let are_chosen = !chosen.is_empty();
        if let Ok((evident, _)) = &evident
            && let Some(&column) =
                chosen.iter().find(|column| is_inherited && evident.len() == chosen.len() && !evident.contains(column))
        {
            return Err(table.ambiguous(column, "the front's columns differ from those that the reference shows"));
        }
        let (objectives, ignored) = if are_chosen { (chosen, Vec::new()) } else { evident? };
        if let Some(column) = sets.iter().find(|column| objectives.contains(column)) {
            let cause = format!("column {} cannot be an objective and name the sets", column + 1);
            return Err(table.source.refusal(Place::File, cause, "leave it out of {set_column}"));
        }
        let is_named = objectives.iter().any(|&column| has_stem(&table.names[column], OBJECTIVE_STEMS));
        if !are_chosen && !is_named && declared.objectives.is_none() && objective_count(table).is_none() {
            warn_of_guesses(table, &filter, &objectives, &remarks);
        }
        let last_used = objectives.iter().chain(&taken).max().filter(|_| are_chosen || declared.is_ragged);
        let needed = last_used.map(|last| table.names.len().min(last + 1));
        let least_width = (0..table.names.len()).rfind(|column| !remarks.contains(column)).map_or(0, |last| last + 1);
        Ok(Self { objectives, sets, filter, declared, ignored, needed, least_width })
    }

    /// Checks that `row` is like the opening rows.
    pub(super) fn check(&self, table: &Table, row: &Row) -> Result<()> {
        let (source, width, needed) = (table.source, table.names.len(), self.needed);
        let is_ragged = row.width() > width || row.cells.len() < self.least_width;
        if needed.map_or(is_ragged, |needed| row.cells.len() < needed) {
            let cause = format!("expected {} columns, but this row has {}", needed.unwrap_or(width), row.width());
            let advice = "give every point the same number of values, choose some that all have with {columns}, \
                          or start a line of text with #";
            return Err(source.refusal(row.place, cause, advice));
        }
        if is_ragged && !self.declared.is_ragged {
            source.warn(row.place, &format!("read a row that does not have {width} columns"), "");
        }
        if self.filter.doubts(row) {
            let words = "counted a row whose state or feasibility is not understood";
            source.warn(row.place, words, "remove the row if it failed or is infeasible");
        }
        for &column in &self.ignored {
            let (first, cell) = (table.sample[0].cell(column), row.cell(column));
            if first.is_empty() && !cell.is_empty() || first.is_number() && !cell.is_number() {
                let cause = "in earlier rows this column is empty or numbers the rows, so this may be no point";
                let advice = "remove it, or choose the objectives with {columns}";
                return Err(source.refusal(row.place_of(column), cause, advice));
            }
        }
        Ok(())
    }
}

/// The objectives that the table makes clear, among the columns that are not `taken`, and the columns to ignore.
fn evident_objectives(table: &Table, declared: &Declared, taken: &[usize]) -> Result<(Vec<usize>, Vec<usize>)> {
    let (objectives, ignored) = match declared.objectives.clone() {
        Some(objectives) => (objectives?, Vec::new()),
        None => by_names(table, taken)?,
    };
    if objectives.is_empty() {
        return Err(table.ambiguous(0, "no column is left for them"));
    }
    if let Some(count) = objective_count(table).filter(|&count| count != objectives.len()) {
        return Err(miscounted(table, count));
    }
    for pair in objectives.windows(2) {
        if let (Some(a), Some(b)) = (numbered(&table.names[pair[0]]), numbered(&table.names[pair[1]]))
            && a.0 == b.0
            && a.1 >= b.1
        {
            return Err(table.ambiguous(pair[1], "their names are not in ascending order"));
        }
    }
    Ok((objectives, ignored))
}

/// Every column, less those that names or their absence rule out.
fn by_names(table: &Table, taken: &[usize]) -> Result<(Vec<usize>, Vec<usize>)> {
    let names = &table.names;
    let is_empty =
        |column: usize| names[column].is_empty() && table.sample.iter().all(|row| row.cell(column).is_empty());
    let (mut ignored, mut columns): (Vec<_>, Vec<_>) = (0..names.len())
        .filter(|column| !taken.contains(column))
        .partition(|&column| is_empty(column) || numbers_rows(table, column));
    if names.iter().any(|name| !name.is_empty()) && columns.len() > 1 && is_unnamed(table, columns[0]) {
        ignored.push(columns.remove(0));
    }
    let is_marked = |column: usize| has_stem(&names[column], OBJECTIVE_STEMS);
    let is_variable = |column: usize| has_stem(&names[column], VARIABLE_STEMS);
    let has_marked = columns.iter().any(|&column| is_marked(column));
    columns.retain(|&column| !has_marked || !is_variable(column));
    let only_variables = columns.iter().all(|&column| is_variable(column));
    for &column in &columns {
        // A comment may be prose, so its words count only where they look like `f1` or `x1`.
        let describes =
            table.has_header && (is_unnamed(table, column) || is_among(&plain(&names[column]), BOOKKEEPING));
        if describes || has_marked && !is_marked(column) || is_variable(column) && !only_variables {
            return Err(table.ambiguous(column, &format!("column {} may or may not be one", titled(table, column))));
        }
    }
    Ok((columns, ignored))
}

/// Such as "3 (cost)".
fn titled(table: &Table, column: usize) -> String {
    let name: String = table.names[column].chars().take(40).flat_map(char::escape_debug).collect();
    format!("{} ({name})", column + 1).trim_end_matches(" ()").to_owned()
}

/// Where nothing marks the `objectives`, warns of those that may be counters or variables, and of words left out.
fn warn_of_guesses(table: &Table, filter: &Filter, objectives: &[usize], remarks: &[usize]) {
    let warn = |words: &str| table.source.warn(Place::File, words, "choose the objectives with {columns}");
    for &column in remarks.iter().filter(|&&column| !is_among(&plain(&table.names[column]), REMARKS)) {
        warn(&format!("column {} holds words, and is left out", titled(table, column)));
    }
    let rows: Vec<&Row> = table.sample.iter().filter(|row| filter.reason(row).is_none()).collect();
    let has_fractions = objectives.iter().any(|&column| steps(&rows, column).is_none());
    for &column in objectives {
        let Some(steps) = steps(&rows, column).filter(|steps| steps.len() > 1) else { continue };
        let counts = steps.iter().all(|&step| step == 1.0) && (table.has_header || objectives.len() > 2);
        let leads = column == objectives[0] && objectives.len() > 2 && has_fractions;
        if counts || leads && steps.iter().all(|&step| step > 0.0) {
            warn(&format!("column {} looks like a counter, but is taken as an objective", titled(table, column)));
        }
    }
    if !table.has_header && table.comments.iter().any(|comment| comment.to_lowercase().contains("variable")) {
        warn("a comment speaks of variables, but every column is taken as an objective");
    }
}
