//! The table of `vary`, for people and as CSV.

use super::{Column, MOST_DESCRIBED, setting};
use crate::job::vary::{Parameter, Variation, VariationRow};
use crate::number::{Real, Rounding, rational};
use crate::report::render::grid::{grouped, listed};
use crate::report::render::part::{Part, Row};
use crate::report::render::record::Record;

const COLUMNS: [Column; 6] =
    [Column::Psi, Column::Epsilon, Column::Stated, Column::Guaranteed, Column::Promised, Column::Floor];

/// The row's value of the parameter: exactly, unless that is long.
pub(super) fn value(row: &VariationRow) -> String {
    let exact = rational::exact_text(&row.value);
    if exact.len() <= 12 { exact } else { Real::from(row.value.clone()).decimal(4, Rounding::Nearest) }
}

fn estimate(number: Option<f64>, digits: usize) -> String {
    number.and_then(Real::from_f64).map_or(String::new(), |number| number.decimal(digits.min(15), Rounding::Nearest))
}

/// The columns of an estimate of Ψ: its median, and the least, the median and the greatest of its errors.
fn sampled(row: &VariationRow, digits: usize) -> [String; 4] {
    let error = |place: usize| row.errors().map(|errors| errors[place]);
    [row.median_estimate(), error(1), error(0), error(2)].map(|number| estimate(number, digits))
}

/// A column that is empty throughout is left out.
pub(super) fn of(variation: &Variation, digits: usize) -> Part {
    let first = ["instance", variation.over.name(), "evaluations"].into_iter();
    let last = ["median estimate", "median error", "least", "greatest", ""];
    let header: Row =
        first.chain(COLUMNS.map(|column| column.label(variation))).chain(last).map(str::to_owned).collect();
    let cells = |row: &VariationRow| -> Row {
        let first =
            [row.instance.clone(), value(row), row.evaluations.map_or("-".to_owned(), |count| count.to_string())];
        let numbers = COLUMNS.map(|column| column.record(row).cell(digits));
        let gap = if row.gap.is_some() { "gap" } else { "" };
        first.into_iter().chain(numbers).chain(sampled(row, digits)).chain([gap.to_owned()]).collect()
    };
    let rows: Vec<Row> = variation.by_instance().concat().into_iter().map(cells).collect();
    let is_used = |column: &usize| rows.iter().any(|row| !["", "-"].contains(&&*row[*column]));
    let used: Vec<usize> = (0..header.len()).filter(is_used).collect();
    let narrowed = |row: &Row| used.iter().map(|&column| row[column].clone()).collect();
    Part::Table { rows: [&header].into_iter().chain(&rows).map(narrowed).collect(), labels: 1 }
}

/// What the columns mean, and why a row has a gap or a short run.
pub(super) fn notes(variation: &Variation) -> impl Iterator<Item = String> {
    let (Variation { study, over, rows, .. }, paper) = (variation, Column::Stated.label(variation));
    let has = |column: Column| rows.iter().any(|row| column.of(row).is_some());
    let is_sampled = over.parameter == Parameter::Samples;
    let keys = [
        (true, setting(variation)),
        (has(Column::Stated), format!("“{paper}” is the paper's bound on ε, whether or not it is proved here.")),
        (has(Column::Floor), "No solver beats the floor with as many evaluations.".to_owned()),
        (is_sampled, "An error is the distance from an estimate to the far end of the enclosure of Ψ.".to_owned()),
        (
            !is_sampled && !has(Column::Promised),
            "Nothing is proved with no run; `mosoo bound` says why, and what holds under an assumption.".to_owned(),
        ),
        (
            study.instances.len() > MOST_DESCRIBED,
            format!("Only the first {MOST_DESCRIBED} instances are put in words."),
        ),
    ];
    let keys: Vec<_> = keys.into_iter().filter_map(|(is_used, key)| is_used.then_some(key)).collect();
    let remark = |row: &VariationRow| {
        let gap = row.gap.as_ref().map(|error| {
            ("There is a gap", error.cause().trim_start_matches(&format!("instance {}: ", row.instance)).to_owned())
        });
        let remark = gap.or(row.early_stop.map(|stop| ("The run ended early", stop.to_string())))?;
        Some((remark, format!("{} = {} on {}", over.name(), value(row), row.instance)))
    };
    let remarks = grouped(rows.iter().filter_map(remark)).into_iter();
    [keys.join(" ")]
        .into_iter()
        .chain(remarks.map(|((what, why), places)| format!("{what} at {}: {why}.", listed(&places))))
}

/// The rows of the JSON, with an enclosure as two columns and the estimates of Ψ summed up. Only a gap's cause needs quotes.
pub(super) fn csv(variation: &Variation, digits: usize) -> String {
    const HEADER: &str = "instance,value,psi_lo,psi_hi,evaluations,epsilon_lo,epsilon_hi,floor,stated,guaranteed,promised,\
                          psi_sampled_median,error_median,error_min,error_max,gap\n";
    let line = |row: &VariationRow| {
        let cell = |record: Record| if matches!(record, Record::Null) { String::new() } else { record.cell(digits) };
        let ends = |column: Column| {
            [Rounding::Down, Rounding::Up].map(|end| column.of(row).map_or(String::new(), |x| x.decimal(digits, end)))
        };
        // A spreadsheet would take a fraction for a date.
        let exact = Some(rational::exact_text(&row.value)).filter(|text| !text.contains('/'));
        let value = exact.unwrap_or_else(|| Real::from(row.value.clone()).decimal(digits, Rounding::Nearest));
        let bounds = [Column::Floor, Column::Stated, Column::Guaranteed, Column::Promised];
        let gap = row.gap.as_ref().map(|error| format!("\"gap: {}\"", error.cause().replace('"', "\"\"")));
        let cells = [
            &[row.instance.clone(), value][..],
            &ends(Column::Psi),
            &[row.evaluations.map_or(String::new(), |count| count.to_string())],
            &ends(Column::Epsilon),
            &bounds.map(|column| cell(column.record(row))),
            &sampled(row, digits),
            &[gap.unwrap_or_default()],
        ];
        cells.concat().join(",") + "\n"
    };
    variation.rows.iter().map(line).fold(HEADER.to_owned(), |text, line| text + &line)
}
