//! Which rows of a table count: not a total, nor a trial that is unfinished or infeasible.

use super::table::{Cell, Row, Table, is_among, is_numeric, plain};
use super::tools::{Declared, is_complete, yes_or_no};

/// Labels of rows that sum up the others. A statistic may also be a setting, as `max` is for pooling.
const TOTALS: &str = "total totals subtotal grand_total gesamt summe";
const STATISTICS: &str = "average avg count max maximum mean median min minimum std stdev sum";

const UNFINISHED: &str = "skipped a trial that failed or did not finish";
const INFEASIBLE: &str = "skipped a point that violates a constraint";
const SUMMARY: &str = "skipped a total or other summary";

/// Whether a cell lets its row count, or `None` if it is not understood.
type Test = fn(&Cell) -> Option<bool>;

pub(super) struct Filter {
    /// A column, its test, and the warning for a row that fails it.
    tests: Vec<(usize, Test, &'static str)>,
    /// Whether the rows that are labelled as statistics all stand at the ends of their sets.
    has_statistics: bool,
}

/// The row's label, or else the first of its first two cells that holds words.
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
    let has_positive = || cell.text().split(['(', ')', '[', ']', ',', ' ']).any(is_positive);
    cell.to_double().map_or_else(has_positive, |value| value > 0.0)
}

fn is_true(cell: &Cell) -> Option<bool> {
    let number = cell.to_double().filter(|value| !value.is_nan());
    number.map(|value| value != 0.0).or_else(|| yes_or_no(&cell.text(), "true wahr yes t y", "false falsch no f n"))
}

impl Filter {
    /// A column that the user has `chosen` for something else rules out no row.
    pub(super) fn new(table: &Table, declared: &Declared, chosen: &[usize]) -> Self {
        let mut states = table.named(|name| is_among(name, "state status trial_state trial_status"));
        states.retain(|&column| table.sample.iter().any(|row| is_complete(row.cell(column)).is_some()));
        let constraints = table.named(|name| name.starts_with("system_attrs_constraints"));
        let rules: [(_, Test, _); 4] = [
            (states, is_complete, UNFINISHED),
            (constraints, |cell| Some(!is_violated(cell)), INFEASIBLE),
            (table.named(|name| is_among(name, "feasible is_feasible")), is_true, INFEASIBLE),
            (Vec::from_iter(declared.violation), |cell| Some(!cell.to_double().is_some_and(|x| x < 0.0)), INFEASIBLE),
        ];
        let mut tests = Vec::new();
        for (columns, test, warning) in rules {
            tests.extend(
                columns.iter().filter(|column| !chosen.contains(column)).map(|&column| (column, test, warning)),
            );
        }

        let is_summary = |row: &Row| is_among(&label(row), STATISTICS) || is_among(&label(row), TOTALS);
        let is_amid =
            |two: &[Row]| is_among(&label(&two[0]), STATISTICS) && !is_summary(&two[1]) && two[0].set == two[1].set;
        let has_statistics = !is_summary(&table.sample[0]) && !table.sample.windows(2).any(is_amid);
        Self { tests, has_statistics }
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
        let failed = self.tests.iter().find(|(column, test, _)| test(row.cell(*column)) == Some(false));
        failed.map(|&(.., warning)| warning).or_else(|| self.is_summary(row).then_some(SUMMARY))
    }

    /// Whether some test does not understand its cell of `row`.
    pub(super) fn doubts(&self, row: &Row) -> bool {
        self.tests.iter().any(|(column, test, _)| test(row.cell(*column)).is_none())
    }
}
