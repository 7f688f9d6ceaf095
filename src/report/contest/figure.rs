//! Two panels per instance, for the largest loss and for ε: measured solid and promised dashed.

use crate::job::Contest;
use crate::report::chart::{Axis, Colour, Figure, Panel, Series, Shape, Style};
use crate::report::curves::{self, columns};
use crate::report::ranking::instance_names;

fn panel(contest: &Contest, (index, name): (usize, &str), is_loss: bool) -> Panel {
    let (mut series, axis) = (Vec::new(), contest.resource);
    let outcomes = contest.choices.iter().map(|choice| &choice.validation.outcomes[index]);
    for (place, (choice, outcome)) in contest.choices.iter().zip(outcomes.clone()).enumerate() {
        let measures =
            if is_loss { &outcome.measured.loss[..] } else { std::slice::from_ref(&outcome.measured.epsilon) };
        let promise =
            |j: usize| outcome.standing(0, |limits| if is_loss { limits.loss.get(j) } else { limits.epsilon.as_ref() });
        let promises: Vec<_> = (0..measures.len()).map(promise).collect();
        let line = |kind: &str, style, points| {
            Series::new(format!("{}: {kind}", choice.label), Colour::Index(place), style, points)
                .steps()
                .group(&choice.label)
        };
        series.extend([
            line("measured", Style::Solid, curves::largest(outcome, axis, measures)).symbol(Shape::nth(place)),
            line("promised", Style::Dashed, curves::largest(outcome, axis, &promises)),
        ]);
    }
    let longest = outcomes.max_by_key(|outcome| outcome.measured.trace.evaluations()).filter(|_| !is_loss);
    series.extend(longest.and_then(|outcome| curves::floor(outcome, axis)));
    let title = format!("{name}: {}", if is_loss { "largest loss" } else { "ε" }).into();
    Panel { title, x: Axis::log(axis.to_string()), y: Axis::log("measure and bound"), series, ..Panel::default() }
}

pub(super) fn of(contest: &Contest) -> Figure {
    let panels =
        instance_names(contest).flat_map(|instance| [true, false].map(|is_loss| panel(contest, instance, is_loss)));
    let panels: Vec<_> = panels.collect();
    let title = format!("Choices compared on the study {}", contest.choices[0].validation.study.name).into();
    Figure { title, note: None, columns: columns(panels.len()).next_multiple_of(2), panels }
}
