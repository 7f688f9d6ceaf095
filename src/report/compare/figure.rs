//! A panel per instance, for ε or for the largest loss: measured solid and promised dashed.

use crate::job::Contest;
use crate::report::chart::{Axis, Colour, Figure, Panel, Series, Shape, Style};
use crate::report::curves::{self, View, columns};
use crate::report::wording::study_title;

fn panel(contest: &Contest, (index, name): (usize, &str), is_loss: bool) -> Panel {
    let (mut series, axis) = (Vec::new(), contest.resource);
    let outcomes = contest.choices.iter().map(|choice| &choice.validation.outcomes[index]);
    for (place, (choice, outcome)) in contest.choices.iter().zip(outcomes.clone()).enumerate() {
        let measures =
            if is_loss { &outcome.measured.loss[..] } else { std::slice::from_ref(&outcome.measured.epsilon) };
        let promise = |j: usize| {
            outcome.running_minimum(choice.best_model(index), |limits| {
                if is_loss { limits.loss.get(j) } else { limits.epsilon.as_ref() }
            })
        };
        let promises: Vec<_> = (0..measures.len()).map(promise).collect();
        let line = |kind: &str, style, points| {
            Series::new(format!("{}: {kind}", choice.title), Colour::Index(place), style, points)
                .steps()
                .group(&choice.title)
        };
        series.extend([
            line("measured", Style::Solid, curves::largest(outcome, axis, measures)).symbol(Shape::nth(place)),
            line("promised", Style::Dashed, curves::largest(outcome, axis, &promises)),
        ]);
    }
    for (place, solver) in (contest.choices.len()..).zip(&contest.solvers) {
        let steps = if is_loss { &solver.loss } else { &solver.epsilon }.changes().iter();
        let points = steps.map(|(count, value)| (libm::log10(*count as f64), value.log10())).collect();
        let line = Series::new(format!("{}: measured", solver.name), Colour::Index(place), Style::Solid, points);
        series.push(line.steps().group(&solver.name).symbol(Shape::nth(place)));
    }
    let longest = outcomes.max_by_key(|outcome| outcome.measured.trace.evaluations()).filter(|_| !is_loss);
    series.extend(longest.and_then(|outcome| curves::floor(outcome, axis)));
    let y = Axis::log(if is_loss { "largest loss and its bound" } else { "ε and its bound" });
    Panel { title: name.into(), x: Axis::log(axis.to_string()), y, series, ..Panel::default() }
}

/// The figure of the largest loss if `is_loss`, and else of ε.
pub(super) fn of(contest: &Contest, is_loss: bool) -> Figure {
    let panels: Vec<_> =
        contest.instance_names().into_iter().enumerate().map(|instance| panel(contest, instance, is_loss)).collect();
    let title = format!("Choices compared on {}", study_title(&contest.choices[0].validation.study)).into();
    Figure { title, note: None, columns: columns(panels.len()), panels }
}

/// The report opens with the ε of every choice.
pub(super) fn opening(contest: &Contest) -> View {
    View { has_losses: false, axis: contest.resource, model: None }
}
