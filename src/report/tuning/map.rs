//! The ranks of a·t^p over a and p, in promise and in practice.

use crate::job::{Candidate, Tuning};
use crate::report::chart::{Axis, Colour, Figure, Label, Mark, Panel, Rect, Series, Shape, Style};

/// The last rank of each class, its name and its colour: from green through blue and orange to grey.
const CLASSES: [(usize, &str, Colour); 4] = [
    (5, "ranks 1 to 5", Colour::Index(2)),
    (15, "6 to 15", Colour::Index(0)),
    (30, "16 to 30", Colour::Index(4)),
    (usize::MAX, "31 or worse", Colour::Neutral),
];

/// The stretch around `own` that is nearer to it than to the `others`, and at most `reach` on each side.
fn stretch(own: f64, others: impl Iterator<Item = f64>, reach: f64) -> (f64, f64) {
    others.fold((own - reach, own + reach), |(low, high), other| match own.midpoint(other) {
        middle if other < own => (low.max(middle), high),
        middle if other > own => (low, high.min(middle)),
        _ => (low, high),
    })
}

fn place(candidate: &Candidate) -> Option<(f64, f64)> {
    candidate.power_law.map(|(a, p)| (p, libm::log10(a)))
}

fn panel(tuning: &Tuning, title: &str, rank: fn(&Candidate) -> usize, best: Option<&Candidate>) -> Panel {
    let class = |own: &Candidate| CLASSES.iter().take_while(|(last, ..)| rank(own) > *last).count();
    let placed: Vec<_> =
        tuning.candidates.iter().filter(|_| best.is_some()).filter_map(|own| Some((place(own)?, class(own)))).collect();
    let tile = |&((p, a), class): &((f64, f64), usize)| {
        let places = placed.iter().map(|(place, _)| *place);
        let column = places.clone().filter(|(other, _)| *other == p).map(|(_, a)| a);
        Rect { x: stretch(p, places.map(|(p, _)| p), 0.085), y: stretch(a, column, 0.16), fill: Some(CLASSES[class].2) }
    };
    let markers = |(index, (_, name, colour)): (usize, (usize, &str, Colour))| {
        let points = placed.iter().filter(|(_, class)| *class == index).map(|(place, _)| *place).collect();
        Series::new(name, colour, Style::Markers(Shape::nth(index)), points)
    };
    let mark = best.and_then(place).map(|(x, y)| Mark { x, y, label: "the best".into(), ..Mark::default() });
    Panel {
        title: best.map_or(format!("{title}: none"), |best| format!("{title}: {}", best.hmax)).into(),
        x: Axis::linear("p (0 is a constant limit)"),
        y: Axis::log("a"),
        series: CLASSES.into_iter().enumerate().map(markers).collect(),
        rects: placed.iter().map(tile).collect(),
        marks: mark.into_iter().collect(),
        ..Panel::default()
    }
}

pub(super) fn of(tuning: &Tuning) -> Figure {
    let study = &tuning.study;
    Figure {
        title: Label::markup("h_max")
            + Label::from(format!(" = a·t^p on the study {}, for {} evaluations", study.name, study.algorithm.budget)),
        note: Some("Ranked by ε on each instance, and then by the sum of those ranks.".into()),
        columns: 2,
        panels: vec![
            panel(tuning, "in promise", |own| own.promise_rank, tuning.best_in_promise()),
            panel(tuning, "in practice", |own| own.practice_rank, Some(tuning.best_in_practice())),
        ],
    }
}
