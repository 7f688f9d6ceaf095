//! What the plot of one instance shows, in sentences.

use std::cmp::Ordering;

use super::{Column, table};
use crate::job::rank::order;
use crate::job::vary::{Fit, Law, Parameter, Variation, VariationRow};
use crate::number::Real;
use crate::report::answer::{Budget, Paragraph, Scope, Statement};
use crate::report::render::record::{Record, at_most, fields, measured, quotients};

/// The rows of one instance, from the least value to the greatest.
struct Plot<'a> {
    variation: &'a Variation,
    rows: Vec<&'a VariationRow>,
    scope: Scope,
}

/// A row with its value in some column.
type Point<'a> = (&'a VariationRow, &'a Real);

/// The first and the last of at least two.
fn ends<T: Copy>(points: &[T]) -> Option<(T, T)> {
    if let [first, .., last] = *points { Some((first, last)) } else { None }
}

fn compare(a: &Real, b: &Real) -> Ordering {
    order(Some(a), Some(b))
}

impl<'a> Plot<'a> {
    fn points(&self, column: Column) -> Vec<Point<'a>> {
        self.rows.iter().filter_map(|&row| Some((row, column.of(row)?))).collect()
    }

    fn span(&self, first: &VariationRow, last: &VariationRow) -> Record {
        fields! { over: self.variation.over.name(), from: table::value(first), to: table::value(last) }
    }

    /// How ε, or a bound on it, changes from the first value to the last.
    fn trend(&self, column: Column, what: &str) -> Option<Statement> {
        let points = self.points(column);
        let Some(((first, start), (last, end))) = ends(&points) else {
            let (row, _) = points.first()?;
            let values = self.span(row, row).and(fields! { what: what, first: column.record(row) });
            return Some(self.scope.states("value", "On {on}, at {over} = {from}, {what} is {first}", values));
        };
        let direction = compare(end, start);
        let (high, low) = if direction.is_gt() { (end, start) } else { (start, end) };
        let factor = Some(quotients([(high, low)])).filter(|_| column == Column::Epsilon);
        // A factor that would print as 1.00 says nothing.
        let factor = factor.filter(|factor| matches!(factor, Record::Range(least, _) if least.to_f64() >= 1.01));
        let (kind, template) = match (direction, &factor) {
            (Ordering::Greater, Some(_)) => {
                ("grows", "On {on}, from {over} = {from} to {to}, {what} grows {factor} times")
            }
            (Ordering::Less, Some(_)) => {
                ("falls", "On {on}, from {over} = {from} to {to}, {what} falls {factor} times")
            }
            _ => ("goes", "On {on}, {what} is {first} at {over} = {from}, and {last} at {over} = {to}"),
        };
        let values = fields! { what: what, first: column.record(first), last: column.record(last), factor: factor };
        Some(self.scope.states(kind, template, self.span(first, last).and(values)))
    }

    /// Where ε is least or greatest, if that is certainly at neither end.
    fn turn(&self, side: Ordering) -> Option<Statement> {
        let points = self.points(Column::Epsilon);
        let ((_, start), (_, end)) = ends(&points)?;
        let is_beyond = |value: &Real, other: &Real| compare(value, other) == side;
        let is_extreme = |(_, value): &&Point| {
            is_beyond(value, start) && is_beyond(value, end) && !points.iter().any(|(_, other)| is_beyond(other, value))
        };
        let (row, value) = points.iter().find(is_extreme)?;
        let values = fields! { over: self.variation.over.name(), at: table::value(row), epsilon: measured(*value) };
        Some(match side {
            Ordering::Less => self.scope.states("least", "In between, it falls to {epsilon} at {over} = {at}", values),
            _ => self.scope.states("greatest", "In between, it rises to {epsilon} at {over} = {at}", values),
        })
    }

    /// How far above ε the best bound that is proved on the run gets.
    fn looseness(&self) -> Option<Statement> {
        let runs = self.points(Column::Epsilon);
        let pairs: Vec<_> =
            runs.iter().filter_map(|(row, epsilon)| Some((row.guaranteed.as_ref()?, *epsilon))).collect();
        let template = match pairs.len() {
            _ if runs.is_empty() => return None,
            0 => return Some(self.scope.states("no-bound", "No bound on ε is proved on these runs", fields! {})),
            some if some < runs.len() => "Where a bound is proved on the run, it stays within {factor} times of ε",
            _ => "The bound that is proved on the run stays within {factor} times of ε",
        };
        let Record::Range(_, Some(most)) = quotients(pairs) else { return None };
        Some(self.scope.states("within", template, fields! { factor: at_most(&most) }))
    }

    /// The paper's point, that its bound follows Ψ, and ours, that ε can lie far below Ψ. Each is said only if these rows show it.
    fn conflict(&self) -> Option<Paragraph> {
        let rows: Vec<_> =
            self.rows.iter().filter_map(|&row| Some((row, row.psi.as_ref()?, row.stated.as_ref()?))).collect();
        let ((first, least_psi, start), (last, psi, end)) = ends(&rows)?;
        let rises = |a: &Real, b: &Real| compare(a, b).is_lt();
        let keeps_pace = rows.windows(2).all(|two| !rises(two[1].1, two[0].1) && !rises(two[1].2, two[0].2));
        let follows = keeps_pace && rises(least_psi, psi) && rises(start, end) && rises(end, &(psi * Real::from(2)));
        let values = fields! {
            psi_from: measured(least_psi), psi_to: measured(psi), first: Column::Stated.record(first), last: at_most(end),
        };
        let bound = match follows {
            true => self.scope.states(
                "follows",
                "On {on}, as Ψ grows from {psi_from} to {psi_to}, the paper's bound follows it, from {first} to {last}",
                values,
            ),
            false => self.scope.states(
                "beside",
                "On {on}, as Ψ goes from {psi_from} to {psi_to}, the paper's bound goes from {first} to {last}",
                values,
            ),
        };
        let final_epsilon = last.epsilon.as_ref()?;
        let values = fields! { first: Column::Epsilon.record(first), last: Column::Epsilon.record(last) };
        let epsilon = match quotients([(psi, final_epsilon)]) {
            factor @ Record::Range(..) if rises(&(final_epsilon * Real::from(2)), psi) => self.scope.states(
                "below-psi",
                "The true ε need not reach Ψ: it goes from {first} to {last}, and ends {factor} times below Ψ",
                values.and(fields! { factor: factor }),
            ),
            _ => self.scope.states("goes", "The true ε goes from {first} to {last}", values),
        };
        Some(vec![bound, epsilon])
    }

    /// The fit of `what` against the parameter. `height` gives its decimal logarithm in a row.
    fn fit(&self, what: &str, height: impl Fn(&VariationRow) -> Option<f64>) -> Option<Statement> {
        let points = self.rows.iter().filter_map(|row| Some((Real::from(row.value.clone()).log10(), height(row)?)));
        let Fit { law, slope, points } = Fit::of(points)?;
        let (law, template) = match law {
            Law::Power => ("power", "A fit to {points} points gives {what} a slope of {slope} on logarithmic axes"),
            Law::Exponential => {
                ("exponential", "A fit to {points} points has {what} fall like exp(−c·{over}^p), with p {slope}")
            }
        };
        let values = fields! {
            what: what, over: self.variation.over.name(), law: law, slope: Record::Estimate(slope), points: points,
        };
        Some(self.scope.states("fit", template, values))
    }

    /// The proved rate of the last bound that needs no run, or that there is none.
    fn rate(&self) -> Option<Statement> {
        let (row, _) = self.points(Column::Promised).pop()?;
        let template = match (&row.rate, self.variation.over.parameter) {
            (None, _) => "That bound has no rate in closed form",
            (_, Parameter::Budget) => "Its proved rate, as the budget v grows, is {rate}",
            _ => "Its proved rate, as t grows, is {rate}",
        };
        Some(self.scope.states("rate", template, fields! { rate: row.rate.as_ref().map(|rate| &rate.text) }))
    }

    /// The fit of the bound that needs no run, beside its rate.
    fn promise(&self, what: &str) -> Paragraph {
        let fit = self.fit(what, |row| row.promised.as_ref().map(Real::log10));
        fit.map_or(Vec::new(), |fit| [fit].into_iter().chain(self.rate()).collect())
    }

    fn estimates(&self) -> Option<Paragraph> {
        let median = |row: &VariationRow| row.errors().map(|[_, median, _]| median);
        let rows: Vec<_> = self.rows.iter().filter_map(|&row| Some((row, median(row)?))).collect();
        let ((first, start), (last, end)) = (*rows.first()?, *rows.last()?);
        let template = match rows.len() {
            1 => "On {on}, the median error of the estimate of Ψ is {first} at {over} = {from}",
            _ => {
                "On {on}, the median error of the estimate of Ψ is {first} at {over} = {from}, and {last} at {over} = {to}"
            }
        };
        let values =
            self.span(first, last).and(fields! { first: Record::Estimate(start), last: Record::Estimate(end) });
        let fit = self.fit("the error", |row| median(row).map(libm::log10));
        Some([self.scope.states("error", template, values)].into_iter().chain(fit).collect())
    }
}

/// The findings on the study's instance number `instance`.
pub(super) fn of(variation: &Variation, instance: usize) -> Paragraph {
    let (study, parameter) = (&variation.study, variation.over.parameter);
    let budget = match parameter {
        Parameter::Budget | Parameter::Iterations | Parameter::Samples => Budget::Any,
        _ => Budget::Evaluations(study.algorithm.budget.into()),
    };
    let scope = Scope::new(study.instances.iter().map(|instance| instance.name()), budget).at(&[instance]);
    let plot = Plot { variation, rows: variation.by_instance().swap_remove(instance), scope };
    let epsilon = || {
        let trend = plot.trend(Column::Epsilon, "ε");
        [trend, plot.turn(Ordering::Less), plot.turn(Ordering::Greater)].into_iter().flatten().collect::<Paragraph>()
    };
    let looseness = || Vec::from_iter(plot.looseness());
    let findings = match parameter {
        Parameter::Samples => plot.estimates().unwrap_or_default(),
        Parameter::Iterations => match plot.trend(Column::Promised, "the best proved bound on ε") {
            Some(trend) => [vec![trend], plot.promise("that bound")].concat(),
            None => Vec::from_iter(plot.trend(Column::Stated, "the paper's bound on ε, which is not proved here,")),
        },
        Parameter::Distance => [plot.conflict().unwrap_or_else(epsilon), looseness()].concat(),
        Parameter::Budget if !plot.points(Column::Epsilon).is_empty() => {
            let fit = Vec::from_iter(plot.fit("ε", |row| row.epsilon.as_ref().map(Real::log10)));
            [epsilon(), looseness(), fit, plot.promise("the bound that needs no run")].concat()
        }
        Parameter::Budget => {
            [Vec::from_iter(plot.trend(Column::Promised, "the best proved bound on ε")), plot.promise("that bound")]
                .concat()
        }
        _ => [epsilon(), looseness()].concat(),
    };
    if findings.is_empty() {
        return vec![plot.scope.states("nothing", "On {on}, there is nothing to plot", fields! {})];
    }
    findings
}
