//! The worked example at six moments, each as the partition beside the objective space.

use crate::lesson::printed::PrintedPair;
use crate::lesson::worked_example::{EvaluatedPoint, ExplainedIteration, WorkedExample};
use crate::report::chart::{Axis, Colour, Figure, Label, Panel, Rect, Series, Shape, Style};
use crate::words::counted;

/// The iterations that the paper's figure shows.
const MOMENTS: [u64; 6] = [1, 2, 3, 4, 6, 20];

fn place([x, y]: &PrintedPair) -> (f64, f64) {
    (x.value.to_f64(), y.value.to_f64())
}

pub(crate) fn figure(example: &WorkedExample) -> Figure {
    let iterations = example.iterations.iter().filter(|iteration| MOMENTS.contains(&iteration.t));
    let objectives = Label::markup("f_1 = ")
        + Label::from(format!("{}, ", example.objectives[0]))
        + Label::markup("f_2 = ")
        + Label::from(format!(
            "{}. The newest cells are tinted. From iteration 4 on, only the values near the front are shown.",
            example.objectives[1]
        ));
    Figure {
        title: "MO-SOO on the worked example".into(),
        note: Some(objectives),
        columns: 4,
        panels: iterations.flat_map(|iteration| panels(example, iteration)).collect(),
    }
}

fn panels(example: &WorkedExample, iteration: &ExplainedIteration) -> [Panel; 2] {
    let series = |space: fn(&EvaluatedPoint) -> &PrintedPair| {
        let places = |points: &[EvaluatedPoint]| points.iter().map(|point| place(space(point))).collect();
        let best = iteration.best.iter().map(|&number| place(space(example.point(number)))).collect();
        let shape = if iteration.best.len() > 30 { Shape::Dot } else { Shape::Diamond };
        let label = if shape == Shape::Dot { "non-dominated, where many" } else { "non-dominated" };
        let evaluated = places(&example.points[..iteration.evaluations as usize]);
        vec![
            Series::new("evaluated", Colour::Neutral, Style::Markers(Shape::Dot), evaluated),
            Series::new("Pareto set and front", Colour::Index(1), Style::Solid, places(&example.front)),
            Series::new(label, Colour::Index(0), Style::Markers(shape), best),
        ]
    };
    let leaves = example
        .nodes
        .iter()
        .filter(|node| node.created <= iteration.t && node.expanded.is_none_or(|t| t > iteration.t));
    let rects = leaves.map(|node| Rect {
        x: place(&node.cell[0]),
        y: place(&node.cell[1]),
        fill: (node.created == iteration.t).then_some(Colour::Index(0)),
    });
    let axis = |name, low, high| Axis::linear(Label::markup(name)).range(low, high);
    let edge = if iteration.t < 4 { 2.0 } else { 0.5 };
    let partition = Panel {
        title: format!("After {}: cells", counted(iteration.t, "iteration")).into(),
        x: axis("x_1", -1.0, 1.0),
        y: axis("x_2", -1.0, 1.0),
        series: series(|point| &point.x),
        rects: rects.collect(),
        square: true,
        ..Panel::default()
    };
    let objectives = Panel {
        title: format!("{}: values", counted(iteration.evaluations, "evaluation")).into(),
        x: axis("f_1", -edge / 25.0, edge),
        y: axis("f_2", -edge / 25.0, edge),
        series: series(|point| &point.f),
        ..Panel::default()
    };
    [partition, objectives]
}
