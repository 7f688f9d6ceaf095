//! A panel per instance: ε and its bounds, or the error of the estimate of Ψ, against the parameter.

use super::{Column, setting};
use crate::job::vary::{Parameter, Variation, VariationRow};
use crate::measure::enclosed::tight;
use crate::number::Real;
use crate::report::chart::{Axis, Colour, Figure, Label, Panel, Series, Shape, Style};
use crate::report::curves::columns;

/// The decimal logarithm of the least ratio of two values that gets a logarithmic axis.
const WIDE: f64 = 1.3;
/// Bounds that fall below 10 to this power would flatten everything else, so their exponents are drawn.
const TINY: f64 = -100.0;

/// Where the rows lie along the x axis. A row with no Ψ has no place over `distance`.
fn abscissa(variation: &Variation, rows: &[&VariationRow]) -> (Axis, Vec<f64>) {
    let over = &variation.over;
    let value = |row: &&VariationRow| match over.parameter {
        Parameter::Distance => row.psi.clone(),
        _ => Some(Real::from(row.value.clone())),
    };
    let values: Vec<_> = rows.iter().map(value).collect();
    let label = match over.parameter {
        Parameter::Distance => "Ψ",
        Parameter::Alpha => "α",
        Parameter::Iterations => "iteration t",
        Parameter::Budget => "budget of evaluations",
        _ => over.name(),
    };
    let place = |at: fn(&Real) -> f64| values.iter().map(|value| value.as_ref().map_or(f64::NAN, at)).collect();
    let logarithms: Vec<f64> = place(Real::log10);
    let (least, greatest) = extent(logarithms.iter().copied());
    // A logarithmic axis has a place for 0, but none for less. Evenly spaced values are best left so.
    let is_even = rows.windows(3).all(|three| &three[0].value + &three[2].value == &three[1].value + &three[1].value);
    let is_negative = rows[0].value < num_traits::zero();
    if greatest > 300.0 || greatest - least >= WIDE && !is_negative && (rows.len() < 3 || !is_even) {
        return (Axis::log(label), logarithms);
    }
    let is_whole = over.parameter != Parameter::Distance && rows.iter().all(|row| row.value.is_integer());
    (Axis { whole: is_whole, ..Axis::linear(label) }, place(Real::to_f64))
}

/// The least and the greatest of the finite numbers.
fn extent(numbers: impl Iterator<Item = f64>) -> (f64, f64) {
    let finite = numbers.filter(|number| number.is_finite());
    finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, greatest), y| (least.min(y), greatest.max(y)))
}

/// A line through the decimal logarithms that the rows have, which is broken where one has none.
fn line(label: &str, (colour, style): (Colour, Style), xs: &[f64], ys: impl Iterator<Item = Option<f64>>) -> Series {
    Series::new(label, colour, style, xs.iter().copied().zip(ys.map(|y| y.unwrap_or(f64::NAN))).collect())
}

fn bounds(variation: &Variation, rows: &[&VariationRow], xs: &[f64]) -> Vec<Series> {
    let looks = [
        (Column::Epsilon, Colour::Index(0), Style::Solid, Some(Shape::Circle)),
        (Column::Stated, Colour::Index(1), Style::Dashed, Some(Shape::Square)),
        (Column::Guaranteed, Colour::Index(2), Style::Dashed, Some(Shape::Triangle)),
        (Column::Promised, Colour::Index(3), Style::Dotted, Some(Shape::Diamond)),
        (Column::Floor, Colour::Neutral, Style::Solid, None),
        (Column::Psi, Colour::Neutral, Style::Dotted, None),
    ];
    let has_psi = variation.over.parameter == Parameter::Distance;
    let series = looks.into_iter().filter(|(column, ..)| *column != Column::Psi || has_psi);
    let series = series.filter_map(|(column, colour, style, symbol)| {
        let values = rows.iter().map(|row| column.of(row).map(Real::log10));
        // A floor or a Ψ that is 0 throughout says nothing.
        values.clone().flatten().find(|y| symbol.is_some() || y.is_finite())?;
        Some(Series { symbol, marks_points: true, ..line(column.label(variation), (colour, style), xs, values) })
    });
    series.collect()
}

fn errors(rows: &[&VariationRow], xs: &[f64]) -> Vec<Series> {
    let errors: Vec<_> = rows.iter().map(|row| row.errors().map(|errors| errors.map(libm::log10))).collect();
    let bars = xs
        .iter()
        .zip(&errors)
        .filter_map(|(&x, errors)| errors.map(|[low, _, high]| [low, high, f64::NAN].map(|y| (x, y))));
    let medians = errors.iter().map(|errors| errors.map(|[_, median, _]| median));
    let median = line("median error", (Colour::Index(0), Style::Solid), xs, medians).symbol(Shape::Circle);
    let range = Series::new("range of the repeats", Colour::Index(5), Style::Solid, bars.flatten().collect());
    let mut series = vec![range, Series { marks_points: true, ..median }];
    if let Some(psi) = rows[0].psi.as_ref().filter(|psi| !psi.converges()) {
        let width = std::iter::repeat(Some(libm::log10(tight(psi).width())));
        series.push(line("width of the enclosure of Ψ", (Colour::Neutral, Style::Dotted), xs, width));
    }
    series
}

/// Chooses the y axis for series of decimal logarithms, and puts them on it.
fn ordinate(label: &str, series: &mut [Series]) -> Axis {
    let (least, greatest) = extent(series.iter().flat_map(|series| &series.points).map(|(_, y)| *y));
    let (axis, place): (_, fn(f64) -> f64) = match () {
        () if least < TINY => (Axis::log(Label::markup("−log_10 of the value")), |y| libm::log10(-y)),
        () if greatest - least >= WIDE || greatest > -TINY => (Axis::log(label), |y| y),
        () => (Axis::linear(label), libm::exp10),
    };
    series.iter_mut().flat_map(|series| &mut series.points).for_each(|(_, y)| *y = place(*y));
    axis
}

pub(super) fn panel(variation: &Variation, rows: &[&VariationRow]) -> Panel {
    let (x, xs) = abscissa(variation, rows);
    let (label, mut series) = match variation.over.parameter {
        Parameter::Samples => ("error of the estimate", errors(rows, &xs)),
        Parameter::Iterations => ("bounds on ε", bounds(variation, rows, &xs)),
        _ => ("ε and its bounds", bounds(variation, rows, &xs)),
    };
    let y = ordinate(label, &mut series);
    let (low, high) = extent(series.iter().flat_map(|series| &series.points).map(|(_, y)| *y));
    let (low, high) = if low < high { (low, high) } else { (low.min(0.0), high.max(1.0)) };
    let gaps = xs.iter().zip(rows).filter(|(_, row)| row.gap.is_some());
    let gaps: Vec<_> = gaps.flat_map(|(&x, _)| [(x, low), (x, high), (x, f64::NAN)]).collect();
    if !gaps.is_empty() {
        series.push(Series::new("gap: see the table", Colour::Index(7), Style::Dotted, gaps));
    }
    Panel { title: rows[0].instance.as_str().into(), x, y, series, ..Panel::default() }
}

pub(super) fn of(variation: &Variation) -> Figure {
    let panels: Vec<_> = variation.by_instance().iter().map(|rows| panel(variation, rows)).collect();
    let (title, note) = (super::title(variation).into(), Some(setting(variation).into()));
    Figure { title, note, columns: columns(panels.len()), panels }
}
