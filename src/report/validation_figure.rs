//! One model's figure: a panel per instance, with the measures solid and their bounds dashed.

use super::chart::{Axis, Colour, Figure, Label, Mark, Panel, Series, Shape, Style};
use crate::input::{Arithmetic, Instance};
use crate::job::{ClaimKind, Outcome, Reference, Validation};
use crate::measure::Steps;
use crate::number::Real;

/// A step function on two logarithmic axes, from iteration 1 to `last`.
pub(super) fn log_steps<T>(steps: &Steps<T>, last: u64, value: impl Fn(&T) -> Option<&Real>) -> Vec<(f64, f64)> {
    let inner = steps.changes().iter().map(|(t, _)| *t).filter(|t| (2..last).contains(t));
    let point = |t: u64| Some((libm::log10(t as f64), value(steps.at(t)?)?.log10()));
    [1].into_iter().chain(inner).chain([last.max(1)]).filter_map(point).collect()
}

/// The number of columns that suits this many panels.
pub(super) fn columns(panels: usize) -> usize {
    if panels == 4 { 2 } else { panels.div_ceil(panels.div_ceil(4).max(1)) }
}

impl Validation {
    /// The figure of the study's model number `index`.
    pub(crate) fn figure(&self, index: usize) -> Figure {
        let (model, algorithm) = (&self.study.models[index], &self.study.algorithm);
        let about = model.description.as_ref().map_or(String::new(), |text| format!(": {text}"));
        let settings = format!(" = {}, K = {}, start = {}.", algorithm.hmax.text(), algorithm.k, algorithm.start);
        let note = Label::from(format!("Study {}: ", self.study.name)) + Label::markup("h_max") + Label::from(settings);
        let captions = [
            (Reference::Enclosed, " An enclosed measure is drawn at its upper end."),
            (Reference::Sampled, " Sampled measures, and the Ψ in their bounds, are estimates."),
        ];
        let used = captions.iter().filter(|(kind, _)| self.outcomes.iter().any(|run| run.measured.reference == *kind));
        let note = used.fold(note, |note, (_, caption)| note + Label::from(*caption));
        let most = self.outcomes.iter().map(|outcome| outcome.measured.loss.len()).max().unwrap_or(0);
        let panels = self.study.instances.iter().zip(&self.outcomes);
        Figure {
            title: format!("Model “{}”{about}", model.name).into(),
            note: Some(note),
            columns: columns(self.outcomes.len()),
            panels: panels.map(|(instance, outcome)| panel(instance, outcome, &model.name, index, most)).collect(),
        }
    }

    /// The SVG figure of the named model, or `None` if the study has no such model.
    pub fn svg(&self, model: &str) -> crate::Result<Option<String>> {
        let index = self.study.models.iter().position(|known| known.name == model);
        index.map(|index| self.figure(index).svg()).transpose()
    }
}

/// ε takes the style after those of the `most` objectives that any panel has.
fn panel(instance: &Instance, outcome: &Outcome, model: &str, index: usize, most: usize) -> Panel {
    let (measured, bounds) = (&outcome.measured, &outcome.bounds[index]);
    let last = measured.trace.iterations.len() as u64;
    let mut series = Vec::new();
    for (j, measure) in measured.loss.iter().chain([&measured.epsilon]).enumerate() {
        let name = if j < measured.loss.len() { format!("r_{}", j + 1) } else { "ε".to_owned() };
        let kind = if j < measured.loss.len() { "loss " } else { "" };
        let look = if j < measured.loss.len() { j } else { most };
        let line = |label: String, style, points| {
            Series::new(Label::markup(&label), Colour::Index(look), style, points).steps()
        };
        series.push(
            line(format!("{kind}{name}"), Style::Solid, log_steps(measure, last, |value| Some(value)))
                .symbol(Shape::nth(look)),
        );
        let bound = log_steps(bounds, last, |limits| limits.loss.get(j).or(limits.epsilon.as_ref()));
        if !bound.is_empty() {
            series.push(line(format!("bound on {name}"), Style::Dashed, bound).group(model));
        }
    }
    if let Some(level) = outcome.psi.as_ref().map(Real::log10).filter(|level| level.is_finite()) {
        series.push(Series::new(
            "Ψ",
            Colour::Neutral,
            Style::Dotted,
            vec![(0.0, level), (libm::log10(last.max(1) as f64), level)],
        ));
    }
    let violations =
        [ClaimKind::Loss, ClaimKind::Epsilon].map(|kind| outcome.claim(Some(model), kind)?.verdict.violation());
    let mark = violations.into_iter().flatten().min_by_key(|first| first.t).map(|first| Mark {
        x: libm::log10(first.t as f64),
        y: first.value.log10(),
        label: "first violation".into(),
        caption: format!("t = {}", first.t).into(),
        group: Some(model.to_owned()),
    });
    let psi = outcome.psi.as_ref().map_or(String::new(), |psi| format!(", Ψ = {psi:.3}"));
    let is_estimate = measured.reference == Reference::Sampled;
    let doubles = if instance.arithmetic() == Arithmetic::Double { ", doubles" } else { "" };
    Panel {
        title: format!("{}: n = {}{psi}{doubles}", outcome.name, instance.dimension()).into(),
        x: Axis::log("iteration t"),
        y: Axis::log(if is_estimate { "sampled estimate and bound" } else { "measure and bound" }),
        series,
        marks: mark.into_iter().collect(),
        ..Panel::default()
    }
}
