//! What the files of particular tools say of themselves: COCO, NSGA-II's C code, MOEA Framework and Optuna.

use std::ops::Range;

use super::cells::is_numeric;
use super::layout::Layout;
use crate::{Error, Result};

/// The states of an Optuna trial that has no final values.
const UNFINISHED: [&str; 4] = ["FAIL", "PRUNED", "RUNNING", "WAITING"];

/// What comments call the number of objectives, in lower case and without spaces or signs.
#[rustfmt::skip]
const OBJECTIVE_COUNTS: [&str; 8] = [
    "objectives", "ofobjectives", "numberofobjectives", "noofobjectives", "numobjectives", "nobjectives", "nobj", "nobjs",
];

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
    pub(super) exclusions: Vec<Exclusion>,
    /// Whether there are constraints that no exclusion covers.
    pub(super) has_unchecked_constraints: bool,
}

/// A reason to skip a row, which one of its cells shows.
pub(super) struct Exclusion {
    pub(super) column: usize,
    pub(super) applies: fn(&str) -> bool,
    /// Such a row, in words.
    pub(super) what: &'static str,
}

impl Declared {
    pub(super) fn of(layout: &Layout) -> Self {
        coco(layout).or_else(|| nsga2(layout)).or_else(|| moea_framework(layout)).unwrap_or_else(|| optuna(layout))
    }

    /// Objectives side by side.
    fn span(layout: &Layout, columns: Range<usize>) -> Self {
        let fits = !columns.is_empty() && columns.end <= layout.width;
        let objectives = if fits { Ok(columns.collect()) } else { Err(layout.miscounted(columns.len())) };
        Self { objectives: Some(objectives), ..Self::default() }
    }
}

/// The number that an opening comment gives for one of `keys`, as in `Objectives = 2` or `2 objectives`.
fn count(layout: &Layout, keys: &[&str]) -> Option<usize> {
    let in_field = |field: &str| {
        let (key, number) = match field.split_once(['=', ':']) {
            Some(setting) => setting,
            None => field.trim().split_once(char::is_whitespace).map(|(number, key)| (key, number))?,
        };
        let letters = || key.chars().filter(char::is_ascii_alphanumeric).map(|c| c.to_ascii_lowercase());
        // Sums of 32-bit counts cannot overflow.
        let number = number.trim().parse::<u32>().ok()?;
        keys.iter().any(|key| key.chars().eq(letters())).then_some(number as usize)
    };
    // `objectives: 1, 2` is a list.
    let fields = layout.comments().map(|comment| comment.split([',', ';', '|']));
    fields.filter(|fields| !fields.clone().any(|field| is_numeric(field.trim()))).flatten().find_map(in_field)
}

/// The number of objectives, if an opening comment gives it.
pub(super) fn objective_count(layout: &Layout) -> Option<usize> {
    count(layout, &OBJECTIVE_COUNTS)
}

/// An archive's row has the evaluation's number, the objectives, and perhaps the variables.
fn coco(layout: &Layout) -> Option<Declared> {
    let opens_with = |comment: &str, words: [&str; 2]| comment.split_whitespace().take(2).eq(words);
    let titles = [["function", "evaluation"], ["function", "eval_number"], ["f", "evaluations"]];
    let title =
        layout.comments().find(|comment| comment.contains('|') && titles.iter().any(|&t| opens_with(comment, t)));
    // The archives that COCO's scripts merge have no title. They are always of two objectives.
    let is_merged = || {
        let is_counted = layout.sample.iter().all(|row| row.cells[0].parse::<u64>().is_ok() && row.width() > 2);
        is_counted && layout.header.is_none() && layout.split().0.trim_start().starts_with("% instance = ")
    };
    let objectives = match (title, objective_count(layout)) {
        (Some(_), Some(count)) => count,
        (Some(title), None) => {
            let error = Error::new("this is a log of COCO's progress, which holds no front");
            let advice = "read the .adat files in its folder `archive`, or choose the objectives with {columns}";
            let error = layout.source.mark(title.trim(), layout.source.advise(error, advice));
            return Some(Declared { objectives: Some(Err(error)), ..Declared::default() });
        }
        (None, _) => is_merged().then_some(2)?,
    };
    Some(Declared { is_ragged: true, ..Declared::span(layout, 1..1 + objectives) })
}

/// A row has the objectives, the constraints, the real variables, the bits, and then the sum of the violated
/// constraints, which are negative. Rank and crowding distance follow.
fn nsga2(layout: &Layout) -> Option<Declared> {
    let objectives = count(layout, &["ofobjectives"])?;
    let [constraints, reals, bits] = ["ofconstraints", "ofrealvar", "ofbitsofbinvar"].map(|key| count(layout, &[key]));
    let (mut declared, constraints) = (Declared::span(layout, 0..objectives), constraints?);
    let column = objectives + constraints + reals.unwrap_or(0) + bits.unwrap_or(0);
    if constraints > 0 && column < layout.width {
        let applies = |cell: &str| cell.parse::<f64>().is_ok_and(|sum| sum < 0.0);
        declared.exclusions.push(Exclusion { column, applies, what: "a point that violates a constraint" });
    } else {
        declared.has_unchecked_constraints = constraints > 0;
    }
    Some(declared)
}

/// A row has perhaps the variables, then the objectives, and from version 5 on perhaps the constraints.
fn moea_framework(layout: &Layout) -> Option<Declared> {
    let property = |key: &str| {
        let mut properties = layout.comments().filter_map(|comment| comment.split_once('='));
        properties.find(|(own, _)| own.trim().trim_start_matches("NumberOf") == key).map(|(_, value)| value.trim())
    };
    let number = |key: &str| property(key)?.parse::<u32>().ok().map(|number| number as usize);
    let (objectives, variables) = (number("Objectives").filter(|_| layout.header.is_none())?, number("Variables")?);
    let constraints = number("Constraints").filter(|_| number("Version") >= Some(5)).unwrap_or(0);
    let (before, after) = [(variables, constraints), (0, constraints), (0, 0)]
        .into_iter()
        .find(|(before, after)| before + objectives + after == layout.width)?;
    let directions = layout.comments().filter_map(|comment| {
        let (number, definition) = comment.trim().strip_prefix("Objective.")?.split_once(".Definition=")?;
        let number = number.parse().ok().filter(|number| (1..=objectives).contains(number))?;
        definition.split('(').next()?.ends_with("Maximize").then_some(before + number - 1)
    });
    let declared = Declared::span(layout, before..before + objectives);
    Some(Declared { maximized: directions.collect(), has_unchecked_constraints: after > 0, ..declared })
}

/// `trials_dataframe` calls the objectives `value`, `value_NAME`, or `values_` and a name or number.
fn optuna(layout: &Layout) -> Declared {
    let named = |wanted: &str| {
        let is_wanted = |name: &str| name.split([':']).next().is_some_and(|name| name.eq_ignore_ascii_case(wanted));
        (0..layout.width).filter(|&column| is_wanted(layout.names[column])).collect::<Vec<_>>()
    };
    let values = |stem: &str| {
        let has_stem = |name: &str| name.split('_').next().is_some_and(|own| own.eq_ignore_ascii_case(stem));
        (0..layout.width).filter(|&column| has_stem(layout.names[column])).collect::<Vec<_>>()
    };
    let (state, is_numbered) = (named("state").first().copied(), !named("number").is_empty());
    let first_state = state.and_then(|column| layout.sample[0].cells.get(column));
    let has_states =
        first_state.is_some_and(|cell| is_numbered || is_state(cell, &["COMPLETE"]) || is_unfinished(cell));
    let objectives = match values("values") {
        several if !several.is_empty() && (is_numbered || state.is_some()) => several,
        _ if has_states => values("value"),
        _ => Vec::new(),
    };
    let unfinished =
        |column| Exclusion { column, applies: is_unfinished, what: "a trial that failed or did not finish" };
    let infeasible = |column| Exclusion { column, applies: is_violated, what: "a trial that violates a constraint" };
    let states = state.filter(|_| !objectives.is_empty()).map(unfinished);
    let exclusions = states.into_iter().chain(named("system_attrs_constraints").into_iter().map(infeasible)).collect();
    Declared { objectives: (!objectives.is_empty()).then_some(Ok(objectives)), exclusions, ..Declared::default() }
}

fn is_state(cell: &str, states: &[&str]) -> bool {
    states.iter().any(|state| cell.trim_start_matches("TrialState.").eq_ignore_ascii_case(state))
}

fn is_unfinished(cell: &str) -> bool {
    is_state(cell, &UNFINISHED)
}

/// Whether a value is positive in a cell such as `2.0`, `(2.0,)` or `[np.float64(2.0), -1]`.
fn is_violated(cell: &str) -> bool {
    let is_positive = |entry: &str| entry == "True" || entry.parse::<f64>().is_ok_and(|value| value > 0.0);
    if is_numeric(cell) {
        is_positive(&cell.replace(',', "."))
    } else {
        cell.split(['(', ')', '[', ']', ',', ' ']).any(is_positive)
    }
}
