//! One model's figure: a panel per instance, with the measures solid and their bounds dashed.

use rayon::prelude::*;

use crate::Result;
use crate::input::Instance;
use crate::job::{ClaimKind, Outcome, Reference, Resource, Validation, Verdict};
use crate::number::Real;
use crate::report::chart::{Axis, Colour, Figure, Label, Mark, Panel, Series, Shape, Style};
use crate::report::curves::{self, View, columns};
use crate::report::render::folder::Destination;
use crate::report::render::grid::grouped;
use crate::report::render::grid::listed;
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

    /// The kinds of claim whose bounds are drawn.
    fn kinds(self) -> &'static [ClaimKind] {
        match self {
            Self::All => &[ClaimKind::Loss, ClaimKind::Epsilon],
            Self::Epsilon => &[ClaimKind::Epsilon],
            Self::Losses => &[ClaimKind::Loss],
        }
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

/// What a report opens with: the first model that fails although no hypothesis is known to, or else the paper's figure,
/// or else ε under every bound.
pub(super) fn opening(validation: &Validation) -> View {
    let (models, outcomes) = (&validation.study.models, &validation.outcomes);
    let claims = || outcomes.iter().flat_map(|outcome| &outcome.claims);
    let is_refuted = |model: &Model| {
        let of_model = claims().filter(|claim| claim.model.as_ref() == Some(&model.name));
        of_model.filter_map(|claim| claim.blame.as_ref()).any(|blame| blame.failed().is_empty())
    };
    let model =
        models.iter().position(is_refuted).or_else(|| models.iter().position(|model| model.name == "published"));
    let is_proved = outcomes.iter().any(|outcome| outcome.guaranteed().is_some());
    match model.is_none() && is_proved {
        true => View { has_losses: false, axis: Resource::Evaluations, model },
        false => View { has_losses: true, axis: validation.axis, model },
    }
}

/// Why the model has no bound of this kind on the run, if it has none.
fn absence<'a>(outcome: &'a Outcome, model: &str, kind: ClaimKind) -> Option<&'a str> {
    match &outcome.claim(Some(model), kind)?.verdict {
        Verdict::NotApplicable(reason) => Some(reason),
        _ => None,
    }
}

/// Whether the panel of this run has none of the model's bounds.
fn is_unbounded(outcome: &Outcome, model: &str, curves: Curves) -> bool {
    curves.kinds().iter().all(|&kind| absence(outcome, model, kind).is_some())
}

/// A sentence for each reason why a bound is missing from the figure.
fn absences(outcomes: &[Outcome], model: &str, curves: Curves) -> String {
    let missing = outcomes.iter().filter_map(|outcome| {
        let reason = curves.kinds().iter().find_map(|&kind| absence(outcome, model, kind))?;
        let what = if is_unbounded(outcome, model, curves) { "No bound" } else { "No bound on ε" };
        Some(((what, reason), outcome.name.as_str()))
    });
    grouped(missing).iter().map(|((what, reason), names)| format!(" {what} for {}: {reason}.", listed(names))).collect()
}

/// The figure of the study's model number `index`.
pub(super) fn of_model(validation: &Validation, index: usize, curves: Curves) -> Figure {
    let (model, algorithm) = (&validation.study.models[index], &validation.study.algorithm);
    let settings = format!(" = {}, K = {}, start = {}.", algorithm.hmax.text(), algorithm.k, algorithm.start);
    let settings = match algorithm.method().has_sweeps() {
        true => Label::markup("h_max") + Label::from(settings),
        false => Label::from(format!("{}, K = {}.", algorithm.method().title(), algorithm.k)),
    };
    let meaning = format!("The model is {}.", model.about());
    let note = Label::from(format!("{meaning} On {}: ", study_title(&validation.study))) + settings;
    let captions = [
        (Reference::Enclosed, " An enclosed measure is drawn at its upper end."),
        (Reference::Sampled, " Sampled measures, and the Ψ in their bounds, are estimates."),
    ];
    let used =
        captions.iter().filter(|(kind, _)| validation.outcomes.iter().any(|run| run.measured.reference == *kind));
    let note = used.fold(note, |note, (_, caption)| note + Label::from(*caption));
    let outcomes = &validation.outcomes;
    let title = match outcomes.iter().all(|outcome| is_unbounded(outcome, &model.name, curves)) {
        true => format!("The runs alone, with no bound from {}", model.subject()),
        false => format!("The runs beside {}", model.subject()),
    };
    let most = outcomes.iter().map(|outcome| outcome.measured.loss.len()).max().unwrap_or(0);
    let panel = |(instance, outcome)| panel(instance, outcome, (index, model), most, curves, validation.axis);
    Figure {
        title: title.into(),
        note: Some(note + Label::from(absences(outcomes, &model.name, curves))),
        columns: columns(outcomes.len()),
        panels: validation.study.instances.iter().zip(outcomes).map(panel).collect(),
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
            &[outcome.running_minimum(index, |limits| limits.loss.get(j).or(limits.epsilon.as_ref()))],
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
    let violations = shown.kinds().iter().filter_map(|&kind| outcome.claim(Some(model), kind)?.verdict.violation());
    let mark = violations.min_by_key(|first| first.t).map(|first| Mark {
        x: curves::place(outcome, first.t, axis),
        y: first.value.log10(),
        label: "first violation".into(),
        caption: format!("t = {}", first.t).into(),
        group: Some(model.to_owned()),
    });
    let measures = match shown {
        _ if measured.reference == Reference::Sampled => "estimates",
        Curves::All => "losses, ε",
        Curves::Epsilon => "ε",
        Curves::Losses => "losses",
    };
    let (warning, bounds) = if is_unbounded(outcome, model, shown) { (", no bound", "") } else { ("", " and bounds") };
    Panel {
        title: (curves::panel_title(instance, outcome) + warning).into(),
        x: Axis::log(curves::axis_name(axis)),
        y: Axis::log(format!("{measures}{bounds}")),
        series,
        marks: mark.into_iter().collect(),
        ..Panel::default()
    }
}
