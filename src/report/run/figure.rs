//! The figure of one run: the front in objective space, and where its points lie in the domain.

use crate::input::{Instance, Study};
use crate::job::Run;
use crate::number::Real;
use crate::report::chart::{Axis, Colour, Figure, Label, Panel, Series, Shape, Style};
use crate::report::wording::study_title;
use crate::words::counted;

/// The most points of a front that are drawn as dots, and as lines.
const DOT_LIMIT: usize = 3000;
const LINE_LIMIT: usize = 90;

const FRONT: Colour = Colour::Index(0);

/// The x and the f of a point, for drawing.
type Drawn = (Vec<f64>, Vec<f64>);

pub(super) fn figure(study: &Study, instance: &Instance, run: &Run) -> Figure {
    let (m, count) = (run.front[0].f.len(), run.front.len());
    let shown = count.min(if m > 3 { LINE_LIMIT } else { DOT_LIMIT });
    let doubles = |values: &[Real]| values.iter().take(m.max(2)).map(Real::to_f64).collect();
    let points = (0..shown).map(|index| &run.front[index * (count - 1) / (shown - 1).max(1)]);
    let front: Vec<Drawn> = points.map(|point| (doubles(&point.x), doubles(&point.f))).collect();
    let mut panels = match m {
        1 => vec![progress(run)],
        2 => vec![projection(&front, "Objective space", 0, 1)],
        3 => {
            [(0, 1), (0, 2), (1, 2)].map(|(j, k)| projection(&front, &format!("Without f_{}", 4 - j - k), j, k)).into()
        }
        _ => vec![parallel_coordinates(&front, m)],
    };
    panels.push(domain(instance, run, &front));
    let algorithm = &study.algorithm;
    let mut settings = format!("{}, {} arithmetic.", algorithm.summary(), run.arithmetic);
    if shown < count || (run.sketch.len() as u64) < run.trace.evaluations() {
        settings += &format!(" Drawn: {} of the evaluated points and {shown} of the front.", run.sketch.len());
    }
    let found = if m == 1 { "the best point".to_owned() } else { counted(count, "non-dominated point") };
    Figure {
        title: format!("{}: {found} of {}", run.name, counted(run.trace.evaluations(), "evaluation")).into(),
        note: Some(format!("On {}: {settings}", study_title(study)).into()),
        columns: 2,
        panels,
    }
}

fn axis(letter: char, index: usize) -> Axis {
    Axis::linear(Label::markup(&format!("{letter}_{}", index + 1)))
}

fn dots(label: &str, points: impl Iterator<Item = (f64, f64)>) -> Series {
    Series::new(label, FRONT, Style::Markers(Shape::Circle), points.collect())
}

fn projection(front: &[Drawn], title: &str, j: usize, k: usize) -> Panel {
    let series = vec![dots("front", front.iter().map(|(_, f)| (f[j], f[k])))];
    Panel { title: Label::markup(title), x: axis('f', j), y: axis('f', k), series, ..Panel::default() }
}

/// The least value so far. The axis is logarithmic if the values are positive and fall a hundredfold.
fn progress(run: &Run) -> Panel {
    let (first, last) = (&run.records[0].1, &run.records[run.records.len() - 1].1);
    let is_log = last.log10().is_finite() && first.log10() - last.log10() > 2.0;
    let steps =
        run.records.iter().map(|(spent, value)| (u64::from(*spent), value)).chain([(run.trace.evaluations(), last)]);
    let points =
        steps.map(|(spent, value)| (libm::log10(spent as f64), if is_log { value.log10() } else { value.to_f64() }));
    Panel {
        title: "Progress".into(),
        x: Axis::log("evaluations"),
        y: if is_log { Axis::log("least value so far") } else { Axis::linear("least value so far") },
        series: vec![Series::new("", FRONT, Style::Solid, points.collect()).steps()],
        ..Panel::default()
    }
}

/// A line for each point, through its value in every objective.
fn parallel_coordinates(front: &[Drawn], m: usize) -> Panel {
    let range = |j: usize| front.iter().fold((f64::MAX, f64::MIN), |(lo, hi), (_, f)| (lo.min(f[j]), hi.max(f[j])));
    let ranges: Vec<_> = (0..m).map(range).collect();
    let share = |value: f64, (lo, hi): (f64, f64)| if lo < hi { (value - lo) / (hi - lo) } else { 0.0 };
    let line = |(index, (_, f)): (usize, &Drawn)| {
        let points = (0..m).map(|j| ((j + 1) as f64, share(f[j], ranges[j]))).collect();
        Series::new("", Colour::Index(index * 3 / front.len()), Style::Solid, points)
    };
    Panel {
        title: Label::markup("Objective space, coloured by thirds of f_1"),
        x: Axis::linear("objective").range(1.0, m as f64).whole(),
        y: Axis::linear("share of the range"),
        series: front.iter().enumerate().map(line).collect(),
        ..Panel::default()
    }
}

fn domain(instance: &Instance, run: &Run, front: &[Drawn]) -> Panel {
    let domain = instance.problem.domain();
    let along = |index: usize| {
        let side = &domain.sides()[index];
        axis('x', index).range(side.lo.to_f64(), side.hi.to_f64())
    };
    let n = domain.dimension();
    let label = if front[0].1.len() == 1 { "best point" } else { "front" };
    Panel {
        title: if n > 2 { format!("Domain: 2 of {n} coordinates").into() } else { "Domain".into() },
        x: along(0),
        y: if n == 1 { axis('f', 0) } else { along(1) },
        series: vec![
            Series::new("evaluated", Colour::Neutral, Style::Markers(Shape::Dot), run.sketch.clone()),
            dots(label, front.iter().map(|(x, f)| (x[0], *x.get(1).unwrap_or(&f[0])))),
        ],
        ..Panel::default()
    }
}
