//! What the files of particular tools say of themselves: COCO, NSGA-II's C code, MOEA Framework and Optuna.

use std::ops::Range;

use super::table::{Cell, Place, Table, is_among, is_numeric, plain};
use crate::{Error, Result};

/// What comments call the number of objectives, in lower case and without spaces or signs.
const OBJECTIVE_COUNTS: &str =
    "objectives ofobjectives numberofobjectives noofobjectives numobjectives nobjectives nobj nobjs";

/// What the tool that wrote a file says about it. Columns are counted from 0.
#[derive(Default)]
pub(super) struct Declared {
    /// The objectives, or why they are not to be found. With `None` the file does not say.
    pub(super) objectives: Option<Result<Vec<usize>>>,
    /// Whether the tool writes rows of different lengths.
    pub(super) is_ragged: bool,
    /// The columns that are said to be maximised. That settles nothing: MOEA Framework writes such values as they
    /// are, but the reference fronts that come with it hold them negated.
    pub(super) maximized: Vec<usize>,
    /// A column that is negative where a constraint is violated.
    pub(super) violation: Option<usize>,
}

impl Declared {
    pub(super) fn of(table: &Table) -> Self {
        coco(table).or_else(|| nsga2(table)).or_else(|| moea_framework(table)).unwrap_or_else(|| optuna(table))
    }

    /// Objectives side by side.
    fn span(table: &Table, columns: Range<usize>) -> Self {
        let fits = !columns.is_empty() && columns.end <= table.names.len();
        let objectives = if fits { Ok(columns.collect()) } else { Err(miscounted(table, columns.len())) };
        Self { objectives: Some(objectives), ..Self::default() }
    }
}

/// Refuses a file whose comment gives a `count` of objectives that its columns do not explain.
pub(super) fn miscounted(table: &Table, count: usize) -> Error {
    table.ambiguous(0, &format!("a comment announces {count} of them in {} columns", table.names.len()))
}

fn warn_of_constraints(table: &Table) {
    table.source.warn(Place::File, "every point counts, whatever its constraints", "");
}

/// The number that an opening comment gives for one of `keys`, as in `Objectives = 2` or `2 objectives`.
fn count(table: &Table, keys: &str) -> Option<usize> {
    let in_field = |field: &str| {
        let (key, number) = match field.split_once(['=', ':']) {
            Some(setting) => setting,
            None => field.trim().split_once(char::is_whitespace).map(|(number, key)| (key, number))?,
        };
        // Sums of 32-bit counts cannot overflow.
        let number = number.trim().parse::<u32>().ok()?;
        is_among(&plain(key).replace('_', ""), keys).then_some(number as usize)
    };
    // `objectives: 1, 2` is a list.
    let fields = table.comments.iter().map(|comment| comment.split([',', ';', '|']));
    fields.filter(|fields| !fields.clone().any(|field| is_numeric(field.trim()))).flatten().find_map(in_field)
}

/// The number of objectives, if an opening comment gives it.
pub(super) fn objective_count(table: &Table) -> Option<usize> {
    count(table, OBJECTIVE_COUNTS)
}

/// An archive's row has the evaluation's number, the objectives, and perhaps the variables.
fn coco(table: &Table) -> Option<Declared> {
    let opens_with = |comment: &str, words: [&str; 2]| comment.split_whitespace().take(2).eq(words);
    let titles = [["function", "evaluation"], ["function", "eval_number"], ["f", "evaluations"]];
    let title = table.comments.iter().find(|line| line.contains('|') && titles.iter().any(|&t| opens_with(line, t)));
    // The archives that COCO's scripts merge have no title. They are always of two objectives.
    let is_merged = || {
        let is_counted = table.sample.iter().all(|row| row.cell(0).text().parse::<u64>().is_ok() && row.width() > 2);
        is_counted && !table.has_header && table.source.text.trim_start().starts_with("% instance = ")
    };
    let objectives = match (title, objective_count(table)) {
        (Some(_), Some(count)) => count,
        (Some(title), None) => {
            let cause = "this is a log of COCO's progress, which holds no front";
            let advice = "read the .adat files in its folder `archive`, or choose the objectives with {columns}";
            let error = table.source.refusal(Place::Text(title.trim()), cause, advice);
            return Some(Declared { objectives: Some(Err(error)), ..Declared::default() });
        }
        (None, _) => is_merged().then_some(2)?,
    };
    Some(Declared { is_ragged: true, ..Declared::span(table, 1..1 + objectives) })
}

/// A row has the objectives, the constraints, the real variables, the bits, and then the sum of the violated
/// constraints, which are negative. Rank and crowding distance follow.
fn nsga2(table: &Table) -> Option<Declared> {
    let objectives = count(table, "ofobjectives")?;
    let [constraints, reals, bits] = ["ofconstraints", "ofrealvar", "ofbitsofbinvar"].map(|key| count(table, key));
    let column = objectives + constraints? + reals.unwrap_or(0) + bits.unwrap_or(0);
    if constraints > Some(0) && column >= table.names.len() {
        warn_of_constraints(table);
    }
    Some(Declared { violation: (constraints > Some(0)).then_some(column), ..Declared::span(table, 0..objectives) })
}

/// A row has perhaps the variables, then the objectives, and from version 5 on perhaps the constraints.
fn moea_framework(table: &Table) -> Option<Declared> {
    let property = |key: &str| {
        let mut properties = table.comments.iter().filter_map(|comment| comment.split_once('='));
        properties.find(|(name, _)| name.trim().trim_start_matches("NumberOf") == key).map(|(_, value)| value.trim())
    };
    let number = |key: &str| property(key)?.parse::<u32>().ok().map(|number| number as usize);
    let (objectives, variables) = (number("Objectives").filter(|_| !table.has_header)?, number("Variables")?);
    let constraints = number("Constraints").filter(|_| number("Version") >= Some(5)).unwrap_or(0);
    let (before, after) = [(variables, constraints), (0, constraints), (0, 0)]
        .into_iter()
        .find(|(before, after)| before + objectives + after == table.names.len())?;
    let directions = table.comments.iter().filter_map(|comment| {
        let (number, definition) = comment.trim().strip_prefix("Objective.")?.split_once(".Definition=")?;
        let number = number.parse().ok().filter(|number| (1..=objectives).contains(number))?;
        definition.split('(').next()?.ends_with("Maximize").then_some(before + number - 1)
    });
    if after > 0 {
        warn_of_constraints(table);
    }
    Some(Declared { maximized: directions.collect(), ..Declared::span(table, before..before + objectives) })
}

/// `trials_dataframe` calls the objectives `value`, `value_NAME`, or `values_` and a name or number.
fn optuna(table: &Table) -> Declared {
    let values = |stem: &str| table.named_in_order(|name| name.split('_').next() == Some(stem));
    let (states, is_numbered) = (table.named(|name| name == "state"), !table.named(|name| name == "number").is_empty());
    let has_states = states.iter().any(|&column| is_numbered || is_complete(table.sample[0].cell(column)).is_some());
    let objectives = match values("values") {
        several if !several.is_empty() && (is_numbered || !states.is_empty()) => several,
        _ if has_states => values("value"),
        _ => Vec::new(),
    };
    Declared { objectives: (!objectives.is_empty()).then_some(Ok(objectives)), ..Declared::default() }
}

/// Whether a trial in this state has its final values, or `None` if the cell names no state.
pub(super) fn is_complete(state: &Cell) -> Option<bool> {
    const COMPLETE: &str = "complete completed done finished ok success succeeded terminated";
    const OTHERS: &str = "abandoned canceled cancelled candidate crashed early_stopped error fail failed failure \
                          incomplete infeasible pending pruned running staged stale timeout waiting";
    yes_or_no(state.text().rsplit('.').next()?, COMPLETE, OTHERS)
}

/// Whether `text` is among the words for `yes` or those for `no`, if it is among either.
pub(super) fn yes_or_no(text: &str, yes: &str, no: &str) -> Option<bool> {
    let word = plain(text);
    (is_among(&word, yes) || is_among(&word, no)).then(|| is_among(&word, yes))
}
