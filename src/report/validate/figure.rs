//! One model's figure: a panel per instance, with the measures solid and their bounds dashed.

use rayon::prelude::*;

use crate::Result;
use crate::input::{Arithmetic, Instance};
use crate::job::{ClaimKind, Outcome, Reference, Resource, Validation};
use crate::number::Real;
use crate::report::chart::{Axis, Colour, Figure, Label, Mark, Panel, Series, Shape, Style};
use crate::report::curves::{self, OPENING_PANELS, columns};
use crate::report::render::folder::Destination;
use crate::report::wording::study_title;
use crate::theory::Model;

/// What a figure shows, each with its bound.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Curves {
    /// The losses and ε together, as in the paper's figure.
    All,
    Epsilon,
    Losses,
}

impl Curves {
    /// Against evaluations the floor is drawn. It is a floor for ε only, so the losses are kept apart from it.
    pub fn main(axis: Resource) -> Self {
        if axis == Resource::Evaluations { Self::Epsilon } else { Self::All }
    }
}

pub(super) fn write(validation: &Validation, destination: &Destination) -> Result<()> {
    let (models, main) = (&validation.study.models, Curves::main(validation.axis));
    let draw = |(index, model): (usize, &Model)| {
        destination.figure(&model.name, &of_model(validation, index, main))?;
        if main == Curves::All {
            return Ok(());
        }
        let stem = super::spare_stem(validation, format!("{}.losses", model.name));
        destination.figure(&stem, &of_model(validation, index, Curves::Losses))
    };
    models.par_iter().enumerate().with_max_len(1).map(draw).collect::<Vec<_>>().into_iter().collect()
}

/// The picture that a report opens with, and its caption: the first model that fails although no hypothesis is known to, or
/// else the one with the best proved bound.
pub(super) fn opening(validation: &Validation) -> (Figure, String) {
    let (models, outcomes) = (&validation.study.models, &validation.outcomes);
    let claims = || outcomes.iter().flat_map(|outcome| &outcome.claims);
    let is_refuted = |model: &Model| {
        let own = claims().filter(|claim| claim.model.as_ref() == Some(&model.name));
        own.filter_map(|claim| claim.blame.as_ref()).any(|blame| blame.failed().is_empty())
    };
    let best = outcomes.iter().find_map(Outcome::best_guarantee).map(|(index, _)| index);
    let (index, curves, axis) = match (models.iter().position(is_refuted), best) {
        (None, Some(best)) => (best, Curves::Epsilon, Resource::Evaluations),
        (refuted, _) => (refuted.unwrap_or(0), Curves::All, Resource::Iterations),
    };
    let panels: Vec<_> = panels(validation, index, curves, axis).take(OPENING_PANELS).collect();
    let what = if curves == Curves::All { "The losses and ε" } else { "The measured ε" };
    let caption = format!("{what} beside the model “{}”: {}.", models[index].name, models[index].about());
    (curves::bare(panels), caption)
}

fn panels(validation: &Validation, index: usize, curves: Curves, axis: Resource) -> impl Iterator<Item = Panel> {
    let most = validation.outcomes.iter().map(|outcome| outcome.measured.loss.len()).max().unwrap_or(0);
    let (model, runs) = (&validation.study.models[index], validation.study.instances.iter().zip(&validation.outcomes));
    runs.map(move |(instance, outcome)| panel(instance, outcome, (index, model), most, curves, axis))
}

/// The figure of the study's model number `index`.
pub(super) fn of_model(validation: &Validation, index: usize, curves: Curves) -> Figure {
    let (model, algorithm) = (&validation.study.models[index], &validation.study.algorithm);
    let about = model.description.as_ref().map_or(String::new(), |text| format!(": {text}"));
    let settings = format!(" = {}, K = {}, start = {}.", algorithm.hmax.text(), algorithm.k, algorithm.start);
    let settings = match algorithm.method().has_sweeps() {
        true => Label::markup("h_max") + Label::from(settings),
        false => Label::from(format!("{}, K = {}.", algorithm.method().title(), algorithm.k)),
    };
    let note = Label::from(format!("On {}: ", study_title(&validation.study))) + settings;
    let captions = [
        (Reference::Enclosed, " An enclosed measure is drawn at its upper end."),
        (Reference::Sampled, " Sampled measures, and the Ψ in their bounds, are estimates."),
    ];
    let used =
        captions.iter().filter(|(kind, _)| validation.outcomes.iter().any(|run| run.measured.reference == *kind));
    let note = used.fold(note, |note, (_, caption)| note + Label::from(*caption));
    Figure {
        title: format!("Model “{}”{about}", model.name).into(),
        note: Some(note),
        columns: columns(validation.outcomes.len()),
        panels: panels(validation, index, curves, validation.axis).collect(),
    }
}

/// Beside the losses, ε takes the style after those of the `most` objectives that any panel has.
fn panel(
    instance: &Instance,
    outcome: &Outcome,
    (index, Model { name: model, rule, .. }): (usize, &Model),
    most: usize,
    shown: Curves,
    axis: Resource,
) -> Panel {
    let measured = &outcome.measured;
    let last = measured.trace.iterations.len() as u64;
    let mut series = Vec::new();
    let is_shown = |is_loss: bool| shown != if is_loss { Curves::Epsilon } else { Curves::Losses };
    let measures = measured.loss.iter().chain([&measured.epsilon]).enumerate();
    for (j, measure) in measures.filter(|(j, _)| is_shown(*j < measured.loss.len())) {
        let name = if j < measured.loss.len() { format!("r_{}", j + 1) } else { "ε".to_owned() };
        let kind = if j < measured.loss.len() { "loss " } else { "" };
        let look = if j < measured.loss.len() { j } else { most };
        let line = |label: String, style, points| {
            // Alone in a panel, ε and its bound have a colour each, as they may all but coincide.
            let colour = if shown == Curves::Epsilon { usize::from(style == Style::Dashed) } else { look };
            Series::new(Label::markup(&label), Colour::Index(colour), style, points).steps()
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
    let has_psi = shown == Curves::All || shown == Curves::Epsilon && rule.facts().needs_psi;
    if let Some(level) = outcome.psi.as_ref().map(Real::log10).filter(|level| has_psi && level.is_finite()) {
        series.push(Series::new(
            "Ψ",
            Colour::Neutral,
            Style::Dotted,
            vec![(0.0, level), (curves::place(outcome, last, axis), level)],
        ));
    }
    series.extend(is_shown(false).then(|| curves::floor(outcome, axis)).flatten());
    let violations = [ClaimKind::Loss, ClaimKind::Epsilon].map(|kind| {
        outcome.claim(Some(model), kind).filter(|_| is_shown(kind == ClaimKind::Loss))?.verdict.violation()
    });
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
        y: Axis::log(match shown {
            _ if is_estimate => "sampled estimate and bound",
            Curves::All => "measure and bound",
            Curves::Epsilon => "ε and its bound",
            Curves::Losses => "loss and its bound",
        }),
        series,
        marks: mark.into_iter().collect(),
        ..Panel::default()
    }
}
