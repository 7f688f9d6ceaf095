//! One model's figure: a panel per instance, with the measures solid and their bounds dashed.

use rayon::prelude::*;

use crate::Result;
use crate::input::{Arithmetic, Instance};
use crate::job::{ClaimKind, Outcome, Reference, Resource, Validation};
use crate::number::Real;
use crate::report::chart::{Axis, Colour, Figure, Label, Mark, Panel, Series, Shape, Style};
use crate::report::curves::{self, columns};
use crate::report::folder::Destination;

pub(super) fn write(validation: &Validation, destination: &Destination) -> Result<()> {
    let models = validation.study.models.par_iter().enumerate().with_max_len(1);
    let written: Vec<_> =
        models.map(|(index, model)| destination.figure(&model.name, &of_model(validation, index))).collect();
    written.into_iter().collect()
}

/// The figure of the study's model number `index`.
pub(super) fn of_model(validation: &Validation, index: usize) -> Figure {
    let (model, algorithm) = (&validation.study.models[index], &validation.study.algorithm);
    let about = model.description.as_ref().map_or(String::new(), |text| format!(": {text}"));
    let settings = format!(" = {}, K = {}, start = {}.", algorithm.hmax.text(), algorithm.k, algorithm.start);
    let settings = match algorithm.method().has_sweeps() {
        true => Label::markup("h_max") + Label::from(settings),
        false => Label::from(format!("{}, K = {}.", algorithm.method().title(), algorithm.k)),
    };
    let note = Label::from(format!("Study {}: ", validation.study.name)) + settings;
    let captions = [
        (Reference::Enclosed, " An enclosed measure is drawn at its upper end."),
        (Reference::Sampled, " Sampled measures, and the Ψ in their bounds, are estimates."),
    ];
    let used =
        captions.iter().filter(|(kind, _)| validation.outcomes.iter().any(|run| run.measured.reference == *kind));
    let note = used.fold(note, |note, (_, caption)| note + Label::from(*caption));
    let most = validation.outcomes.iter().map(|outcome| outcome.measured.loss.len()).max().unwrap_or(0);
    let panels = validation.study.instances.iter().zip(&validation.outcomes);
    Figure {
        title: format!("Model “{}”{about}", model.name).into(),
        note: Some(note),
        columns: columns(validation.outcomes.len()),
        panels: panels
            .map(|(instance, outcome)| panel(instance, outcome, &model.name, index, most, validation.axis))
            .collect(),
    }
}

/// ε takes the style after those of the `most` objectives that any panel has.
fn panel(instance: &Instance, outcome: &Outcome, model: &str, index: usize, most: usize, axis: Resource) -> Panel {
    let measured = &outcome.measured;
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
            line(format!("{kind}{name}"), Style::Solid, curves::largest(outcome, axis, std::slice::from_ref(measure)))
                .symbol(Shape::nth(look)),
        );
        let bound = curves::largest(
            outcome,
            axis,
            &[outcome.standing(index, |limits| limits.loss.get(j).or(limits.epsilon.as_ref()))],
        );
        if !bound.is_empty() {
            series.push(line(format!("bound on {name}"), Style::Dashed, bound).group(model));
        }
    }
    if let Some(level) = outcome.psi.as_ref().map(Real::log10).filter(|level| level.is_finite()) {
        series.push(Series::new(
            "Ψ",
            Colour::Neutral,
            Style::Dotted,
            vec![(0.0, level), (curves::place(outcome, last, axis), level)],
        ));
    }
    series.extend(curves::floor(outcome, axis));
    let violations =
        [ClaimKind::Loss, ClaimKind::Epsilon].map(|kind| outcome.claim(Some(model), kind)?.verdict.violation());
    let mark = violations.into_iter().flatten().min_by_key(|first| first.t).map(|first| Mark {
        x: curves::place(outcome, first.t, axis),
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
        x: Axis::log(curves::axis_name(axis)),
        y: Axis::log(if is_estimate { "sampled estimate and bound" } else { "measure and bound" }),
        series,
        marks: mark.into_iter().collect(),
        ..Panel::default()
    }
}
