//! How far a·t^p is from the best choice, over a and p, in promise and in practice.

use crate::job::rank::order;
use crate::job::{Candidate, Tuning, TuningRow};
use crate::number::Real;
use crate::report::chart::{Axis, Colour, Figure, Label, Mark, Panel, Rect, Series, Shape, Style};
use crate::report::wording::study_title;

/// The largest ratio to the least ε in each class, its name and its colour: from green through blue and red to grey.
const CLASSES: [(f64, &str, Colour); 5] = [
    (1.5, "up to 1.5 times the least ε", Colour::Index(2)),
    (3.0, "1.5 to 3 times", Colour::Index(0)),
    (10.0, "3 to 10 times", Colour::Index(4)),
    (100.0, "10 to 100 times", Colour::Index(7)),
    (f64::INFINITY, "over 100 times", Colour::Neutral),
];

/// What a panel shows of a row.
type Value = fn(&TuningRow) -> Option<&Real>;

/// The median over the instances of a choice's value over the `least` there. A missing value is infinitely far.
fn size(candidate: &Candidate, least: &[Option<&Real>], value: Value) -> f64 {
    let ratio = |(row, least): (&TuningRow, &Option<&Real>)| {
        least.map(|least| value(row).map_or(f64::INFINITY, |value| (value.log10() - least.log10()).max(0.0)))
    };
    let mut ratios: Vec<f64> = candidate.rows.iter().zip(least).filter_map(ratio).collect();
    ratios.sort_by(f64::total_cmp);
    match ratios.len() {
        0 => f64::INFINITY,
        count => libm::exp10(ratios[(count - 1) / 2].midpoint(ratios[count / 2])),
    }
}

/// The stretch around `centre` that is nearer to it than to the `others`, and at most `reach` on each side.
fn stretch(centre: f64, others: impl Iterator<Item = f64>, reach: f64) -> (f64, f64) {
    others.fold((centre - reach, centre + reach), |(low, high), other| match centre.midpoint(other) {
        middle if other < centre => (low.max(middle), high),
        middle if other > centre => (low, high.min(middle)),
        _ => (low, high),
    })
}

fn place(candidate: &Candidate) -> Option<(f64, f64)> {
    candidate.power_law.map(|(a, p)| (p, libm::log10(a)))
}

fn panel(tuning: &Tuning, title: &str, value: Value, best: Option<&Candidate>) -> Panel {
    let least = |instance: usize| {
        let values = tuning.candidates.iter().filter_map(|candidate| value(&candidate.rows[instance]));
        values.min_by(|a, b| order(Some(a), Some(b)))
    };
    let least: Vec<_> = (0..tuning.study.instances.len()).map(least).collect();
    let class = |candidate: &Candidate| {
        let size = size(candidate, &least, value);
        CLASSES.iter().take_while(|(largest, ..)| size > *largest).count()
    };
    let placed: Vec<_> = tuning
        .candidates
        .iter()
        .filter(|_| best.is_some())
        .filter_map(|candidate| Some((place(candidate)?, class(candidate))))
        .collect();
    let tile = |&((p, a), class): &((f64, f64), usize)| {
        let places = placed.iter().map(|(place, _)| *place);
        let column = places.clone().filter(|(other, _)| *other == p).map(|(_, a)| a);
        Rect { x: stretch(p, places.map(|(p, _)| p), 0.085), y: stretch(a, column, 0.16), fill: Some(CLASSES[class].2) }
    };
    let markers = |(index, (_, name, colour)): (usize, (f64, &str, Colour))| {
        let points = placed.iter().filter(|(_, class)| *class == index).map(|(place, _)| *place).collect();
        Series::new(name, colour, Style::Markers(Shape::nth(index)), points)
    };
    let mark = best.and_then(place).map(|(x, y)| Mark { x, y, label: "the winner".into(), ..Mark::default() });
    Panel {
        title: best.map_or(format!("{title}: none"), |best| format!("{title}: {} wins", best.hmax)).into(),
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
        title: Label::markup("h_max = a·t^p")
            + Label::from(format!(" on {}, for {} evaluations", study_title(study), study.algorithm.budget)),
        note: Some("A colour is the median over the instances of ε divided by the least ε of any choice. The winner has the least sum of ranks.".into()),
        columns: 2,
        panels: vec![
            panel(tuning, "proved bound on ε", |row| row.promised_epsilon.as_ref(), tuning.best_in_promise()),
            panel(tuning, "measured ε", |row| Some(&row.epsilon), Some(tuning.best_in_practice())),
        ],
    }
}
