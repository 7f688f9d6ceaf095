//! The worked example at six moments, each as the partition beside the objective space.

use crate::lesson::Pair;
use crate::lesson::story::{Point, Story, Turn};
use crate::report::chart::{Axis, Colour, Figure, Label, Panel, Rect, Series, Shape, Style};
use crate::words::counted;

/// The iterations that the paper's figure shows.
const MOMENTS: [u64; 6] = [1, 2, 3, 4, 6, 20];

fn place([x, y]: &Pair) -> (f64, f64) {
    (x.value.to_f64(), y.value.to_f64())
}

impl Story {
    pub(crate) fn figure(&self) -> Figure {
        let turns = self.iterations.iter().filter(|turn| MOMENTS.contains(&turn.t));
        let objectives = Label::markup("f_1 = ")
            + Label::from(format!("{}, ", self.objectives[0]))
            + Label::markup("f_2 = ")
            + Label::from(format!(
                "{}. The newest cells are tinted. From iteration 4 on, only the values near the front are shown.",
                self.objectives[1]
            ));
        Figure {
            title: "MO-SOO on the worked example".into(),
            note: Some(objectives),
            columns: 4,
            panels: turns.flat_map(|turn| self.panels(turn)).collect(),
        }
    }

    fn panels(&self, turn: &Turn) -> [Panel; 2] {
        let series = |space: fn(&Point) -> &Pair| {
            let places = |points: &[Point]| points.iter().map(|point| place(space(point))).collect();
            let best = turn.best.iter().map(|&number| place(space(self.point(number)))).collect();
            let shape = if turn.best.len() > 30 { Shape::Dot } else { Shape::Diamond };
            let label = if shape == Shape::Dot { "non-dominated, where many" } else { "non-dominated" };
            let evaluated = places(&self.points[..turn.evaluations as usize]);
            vec![
                Series::new("evaluated", Colour::Neutral, Style::Markers(Shape::Dot), evaluated),
                Series::new("Pareto set and front", Colour::Index(1), Style::Solid, places(&self.front)),
                Series::new(label, Colour::Index(0), Style::Markers(shape), best),
            ]
        };
        let leaves =
            self.nodes.iter().filter(|node| node.created <= turn.t && node.expanded.is_none_or(|t| t > turn.t));
        let rects = leaves.map(|node| Rect {
            x: place(&node.cell[0]),
            y: place(&node.cell[1]),
            fill: (node.created == turn.t).then_some(Colour::Index(0)),
        });
        let axis = |name, low, high| Axis::linear(Label::markup(name)).range(low, high);
        let edge = if turn.t < 4 { 2.0 } else { 0.5 };
        let partition = Panel {
            title: format!("After {}: cells", counted(turn.t, "iteration")).into(),
            x: axis("x_1", -1.0, 1.0),
            y: axis("x_2", -1.0, 1.0),
            series: series(|point| &point.x),
            rects: rects.collect(),
            square: true,
            ..Panel::default()
        };
        let objectives = Panel {
            title: format!("{}: values", counted(turn.evaluations, "evaluation")).into(),
            x: axis("f_1", -edge / 25.0, edge),
            y: axis("f_2", -edge / 25.0, edge),
            series: series(|point| &point.f),
            ..Panel::default()
        };
        [partition, objectives]
    }
}
