//! Which rows of a table count: not a total, nor a trial that is unfinished or infeasible.

use super::table::{Cell, Row, Table, is_among, is_numeric, plain};
use super::tools::{Declared, is_complete};

/// Labels of rows that sum up the others. A statistic may also be a setting, as `max` is for pooling.
const TOTALS: &str = "total totals subtotal grand_total gesamt summe";
const STATISTICS: &str = "average avg count max maximum mean median min minimum std stdev sum";

const UNFINISHED: &str = "skipped a trial that failed or did not finish";
const INFEASIBLE: &str = "skipped a point that violates a constraint";

/// A column, a test of its cell that rules the row out, and the warning.
type Test = (usize, fn(&Cell) -> bool, &'static str);

pub(super) struct Filter {
    tests: Vec<Test>,
    /// Whether the rows that are labelled as statistics all stand at the ends of their sets.
    has_statistics: bool,
    /// Whether the tool writes rows of different lengths.
    pub(super) is_ragged: bool,
}

/// The first words among a row's label and its first two cells.
fn label(row: &Row) -> String {
    let texts = row.cells.iter().take(2).map(|cell| if let Cell::Text(text) = cell { &**text } else { "" });
    [row.label]
        .into_iter()
        .chain(texts)
        .find(|text| !text.is_empty() && !is_numeric(text))
        .map_or_else(String::new, plain)
}

/// Whether a value is positive in a cell such as `2.0`, `(2.0,)` or `[np.float64(2.0), -1]`.
fn is_violated(cell: &Cell) -> bool {
    let is_positive = |entry: &str| entry.eq_ignore_ascii_case("true") || entry.parse().is_ok_and(|x: f64| x > 0.0);
    cell.to_interval()
        .map_or_else(|| cell.text().split(['(', ')', '[', ']', ',', ' ']).any(is_positive), |value| value > 0.0)
}

fn is_false(cell: &Cell) -> bool {
    cell.to_interval() == Some(0.0) || is_among(&plain(&cell.text()), "false falsch no")
}

impl Filter {
    /// A column that the user has `chosen` for something else rules out no row.
    pub(super) fn new(table: &Table, declared: &Declared, chosen: &[usize]) -> Self {
        let mut tests = Vec::<Test>::new();
        let mut add = |columns: Vec<usize>, test: fn(&Cell) -> bool, warning| {
            tests.extend(
                columns.into_iter().filter(|column| !chosen.contains(column)).map(|column| (column, test, warning)),
            );
        };
        let mut states = table.named(|name| is_among(name, "state status trial_state trial_status"));
        states.retain(|&column| table.sample.iter().any(|row| is_complete(row.cell(column)).is_some()));
        add(states, |cell| is_complete(cell) == Some(false), UNFINISHED);
        add(table.named(|name| name.starts_with("system_attrs_constraints")), is_violated, INFEASIBLE);
        add(table.named(|name| is_among(name, "feasible is_feasible")), is_false, INFEASIBLE);
        add(
            declared.violation.into_iter().collect(),
            |cell| cell.to_interval().is_some_and(|sum| sum < 0.0),
            INFEASIBLE,
        );

        let is_summary = |row: &Row| is_among(&label(row), STATISTICS) || is_among(&label(row), TOTALS);
        let is_amid =
            |two: &[Row]| is_among(&label(&two[0]), STATISTICS) && !is_summary(&two[1]) && two[0].set == two[1].set;
        let has_statistics = !is_summary(&table.sample[0]) && !table.sample.windows(2).any(is_amid);
        Self { tests, has_statistics, is_ragged: declared.is_ragged }
    }

    /// The columns that are tested.
    pub(super) fn columns(&self) -> Vec<usize> {
        self.tests.iter().map(|&(column, ..)| column).collect()
    }

    pub(super) fn is_summary(&self, row: &Row) -> bool {
        let label = label(row);
        !label.is_empty() && (is_among(&label, TOTALS) || self.has_statistics && is_among(&label, STATISTICS))
    }

    /// The warning, if `row` does not count.
    pub(super) fn reason(&self, row: &Row) -> Option<&'static str> {
        let failed = self.tests.iter().find(|(column, test, _)| test(row.cell(*column))).map(|&(.., warning)| warning);
        failed.or_else(|| self.is_summary(row).then_some("skipped a total or other summary"))
    }
}
