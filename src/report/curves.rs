//! A run's measures, promises and floor as curves on two logarithmic axes.

use super::chart::{Colour, Series, Style};
use crate::input::{Arithmetic, Instance};
use crate::job::{Outcome, Resource};
use crate::measure::Steps;
use crate::number::Real;

/// What the figure of a report shows until the reader changes it.
pub(super) struct View {
    /// Whether the losses are drawn beside ε.
    pub has_losses: bool,
    pub axis: Resource,
    /// The place in the study of the one model that is drawn, if not all are.
    pub model: Option<usize>,
}

/// An instance's name, with its n and Ψ.
pub(super) fn panel_title(instance: &Instance, outcome: &Outcome) -> String {
    let psi = outcome.psi.as_ref().map_or(String::new(), |psi| format!(", Ψ = {psi:.3}"));
    let doubles = if instance.arithmetic() == Arithmetic::Double { ", doubles" } else { "" };
    format!("{}: n = {}{psi}{doubles}", outcome.name, instance.dimension())
}

/// The number of columns that suits this many panels.
pub(super) fn columns(panels: usize) -> usize {
    if panels == 4 { 2 } else { panels.div_ceil(panels.div_ceil(4).max(1)) }
}

pub(super) fn axis_name(resource: Resource) -> &'static str {
    if resource == Resource::Iterations { "iteration t" } else { "evaluations" }
}

/// The coordinate at which iteration `t` ends.
pub(super) fn place(outcome: &Outcome, t: u64, axis: Resource) -> f64 {
    libm::log10(outcome.place(t.min(outcome.measured.trace.iterations.len() as u64), axis) as f64)
}

/// The largest of some step functions, from the first iteration to the last.
pub(super) fn largest<T: std::borrow::Borrow<Real>>(
    outcome: &Outcome,
    axis: Resource,
    all: &[Steps<T>],
) -> Vec<(f64, f64)> {
    let last = (outcome.measured.trace.iterations.len() as u64).max(1);
    let mut times: Vec<u64> = all.iter().flat_map(Steps::changes).map(|(t, _)| (*t).max(1)).chain([last]).collect();
    times.sort_unstable();
    times.dedup();
    let point = |t: u64| {
        let values = all.iter().filter_map(|steps| steps.at(t)).map(|value| value.borrow().log10());
        Some((place(outcome, t, axis), values.reduce(f64::max)?))
    };
    times.into_iter().filter_map(point).collect()
}

/// The floor, if it is known and the `axis` is of evaluations.
pub(super) fn floor(outcome: &Outcome, axis: Resource) -> Option<Series> {
    let curve = outcome.floor_curve(axis)?;
    let points = curve.iter().map(|(points, floor)| (libm::log10(*points as f64), floor.log10())).collect();
    Some(Series::new("floor on ε, for any solver", Colour::Neutral, Style::Solid, points))
}
