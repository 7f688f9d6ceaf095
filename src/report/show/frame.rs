//! One iteration as a figure. Every frame of a run has the same panels, axes and legend.

use std::collections::HashMap;

use super::scene::{Cell, Scene, Turn};
use super::statements::missing_pictures;
use crate::job::show::Show;
use crate::job::show::sketch::Sample;
use crate::report::chart::{Axis, Colour, Figure, Label, Mark, Panel, Rect, Series, Shape, Style};
use crate::words::counted;

const EXPANDED: Colour = Colour::Index(0);
const PASSED_OVER: Colour = Colour::Index(1);
const OPTIMAL: Colour = Colour::Index(2);
const NEAR_OPTIMAL: Colour = Colour::Index(4);
const EPSILON: Colour = Colour::Index(5);
/// The colours of the objectives. With more objectives than these, only the chosen one is drawn.
const OBJECTIVES: [Colour; 3] = [Colour::Index(6), Colour::Index(3), Colour::Index(8)];
/// Ends a piece of a line.
const GAP: (f64, f64) = (f64::NAN, f64::NAN);

struct Frame<'a> {
    scene: &'a Scene,
    turn: &'a Turn,
    /// The cells that exist after this iteration.
    cells: &'a [Cell],
}

pub(super) fn figure(show: &Show, scene: &Scene, turn: &Turn) -> Figure {
    let cells = &scene.cells[..scene.cells.partition_point(|cell| cell.created <= turn.t)];
    let frame = Frame { scene, turn, cells };
    let panels: Vec<Panel> = [
        (scene.n <= 2).then(|| frame.partition()),
        Some(frame.tree()),
        (scene.m == 2).then(|| frame.objective_space()),
        (!scene.measures.is_empty()).then(|| frame.measures()),
    ]
    .into_iter()
    .flatten()
    .collect();
    let Turn { t, depth, evaluations, .. } = turn;
    let (name, spent) = (show.instance().name(), counted(evaluations, "evaluation"));
    let model = show.model.iter().map(|model| format!("δ and bounds: {}.", model.label()));
    let note =
        [format!("{}.", show.study.algorithm().summary())].into_iter().chain(model).chain(missing_pictures(show));
    Figure {
        title: format!("{name}: iteration {t} visits depth {depth}; {spent} so far").into(),
        note: Some(note.collect::<Vec<_>>().join(" ").into()),
        columns: panels.len(),
        panels,
    }
}

fn axis(letter: char, index: usize) -> Axis {
    Axis::linear(Label::markup(&format!("{letter}_{}", index + 1)))
}

/// An axis that holds all the finite `values`, with a margin.
fn around(axis: Axis, values: impl Iterator<Item = f64>) -> Axis {
    let finite = values.filter(|value| value.is_finite());
    let (lo, hi) = finite.fold((f64::INFINITY, f64::NEG_INFINITY), |(lo, hi), value| (lo.min(value), hi.max(value)));
    let (lo, hi) = if lo <= hi { (lo, hi) } else { (0.0, 1.0) };
    let margin = if lo < hi { (hi - lo) / 20.0 } else { lo.abs().max(1.0) / 2.0 };
    axis.range(lo - margin, hi + margin)
}

/// A place from 0 to 1 for each cell, which it keeps throughout the run. Leaves stand side by side, with less room each
/// where their depth is crowded. A parent stands above the middle of its children.
fn lay_out(cells: &[Cell]) -> Vec<f64> {
    let (mut crowd, mut children) = (HashMap::<u32, f64>::new(), vec![Vec::new(); cells.len()]);
    for cell in cells {
        *crowd.entry(cell.depth).or_default() += 1.0;
        cell.parent.into_iter().for_each(|parent| children[parent].push(cell.id));
    }
    let (mut places, mut width, mut stack) = (vec![0.0; cells.len()], 0.0, vec![0]);
    while let Some(id) = stack.pop() {
        let room = if children[id].is_empty() { 1.0 / crowd[&cells[id].depth].sqrt() } else { 0.0 };
        (places[id], width) = (width + room / 2.0, width + room);
        stack.extend(children[id].iter().rev());
    }
    for (id, below) in children.iter().enumerate().rev().filter(|(_, below)| !below.is_empty()) {
        places[id] = places[below[(below.len() - 1) / 2]].midpoint(places[below[below.len() / 2]]);
    }
    places.into_iter().map(|place| place / width).collect()
}

impl Frame<'_> {
    /// The objectives whose graphs and losses are drawn, with their colours.
    fn objectives(&self) -> Vec<(usize, Colour)> {
        let all = if self.scene.m <= OBJECTIVES.len() { 0..self.scene.m } else { self.chosen()..self.chosen() + 1 };
        all.zip(OBJECTIVES).collect()
    }

    fn chosen(&self) -> usize {
        self.scene.objective.unwrap_or(0)
    }

    fn is_near_optimal(&self, cell: &Cell) -> bool {
        cell.near_optimal[self.chosen()] == Some(true)
    }

    /// Every point of the run, and of the curves behind it.
    fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.scene.points.iter().map(|point| &point.at).chain(&self.scene.graphs).chain(&self.scene.front.samples)
    }

    /// The centres of the cells, at the `places` of each. Near-optimal and optimal cells are marked `at_every_depth`, or
    /// else at the one that is visited.
    fn add_cells(&self, panel: &mut Panel, at_every_depth: bool, places: impl Fn(&Cell) -> Vec<(f64, f64)>) {
        let Turn { t, depth, .. } = *self.turn;
        let is_visited = |cell: &Cell| cell.depth == depth;
        let is_marked = |cell: &Cell| at_every_depth || is_visited(cell);
        let mut add = |label: Label, colour, shape, is_in: &dyn Fn(&Cell) -> bool| {
            let points = self.cells.iter().filter(|cell| is_in(cell)).flat_map(&places).collect();
            panel.series.push(Series::new(label, colour, Style::Markers(shape), points));
        };
        let of_chosen = |words: &str| Label::markup(&format!("{words} f_{}", self.chosen() + 1));
        add("evaluated".into(), Colour::Neutral, Shape::Dot, &|_| true);
        if !self.scene.levels.is_empty() {
            let is_shaded = |cell: &Cell| is_marked(cell) && self.is_near_optimal(cell);
            add(of_chosen("near-optimal for"), NEAR_OPTIMAL, Shape::Square, &is_shaded);
        }
        let waits = |cell: &Cell| is_visited(cell) && cell.expanded.is_none_or(|expanded| expanded > t);
        add("passed over".into(), PASSED_OVER, Shape::Triangle, &waits);
        add("expanded now".into(), EXPANDED, Shape::Circle, &|cell| cell.expanded == Some(t));
        if self.scene.objective.is_some() {
            let optimal = self.cells.iter().filter(|cell| cell.optimal[self.chosen()] && is_marked(cell));
            let ring = |(x, y)| Mark { x, y, label: of_chosen("holds a minimiser of"), ..Mark::default() };
            panel.marks = optimal.flat_map(&places).map(ring).collect();
        }
    }

    fn front(&self, place: impl Fn(&Sample) -> (f64, f64)) -> Option<Series> {
        let front = &self.scene.front;
        let (label, style) = match front.is_curve {
            true => ("Pareto front", Style::Solid),
            false => ("front of a longer run", Style::Markers(Shape::Dot)),
        };
        (!front.samples.is_empty())
            .then(|| Series::new(label, OPTIMAL, style, front.samples.iter().map(place).collect()))
    }

    /// min f_j + δ_j at the depth that is visited, as a line through the points that `line` gives for that height.
    fn level(&self, line: impl Fn(f64) -> Vec<(f64, f64)>) -> Option<Series> {
        let height = self.scene.levels.get(self.turn.depth as usize)?[self.chosen()].height;
        let label = Label::markup(&format!("min f_{0} + δ_{0} at this depth", self.chosen() + 1));
        Some(Series::new(label, NEAR_OPTIMAL, Style::Dashed, line(height)))
    }

    fn partition(&self) -> Panel {
        let (scene, whole) = (self.scene, &self.cells[0].sides);
        let side = |i: usize| axis('x', i).range(whole[i].0, whole[i].1);
        let objectives = self.objectives();
        let values = self.samples().flat_map(|sample| objectives.iter().map(|(j, _)| sample.f[*j]));
        let y = if scene.n == 2 { side(1) } else { around(Axis::linear("value"), values) };
        let height = y.range.unwrap_or_default();
        let rect = |cell: &Cell, fill| Rect { x: cell.sides[0], y: cell.sides.get(1).copied().unwrap_or(height), fill };
        let shaded = self.cells.iter().filter(|cell| cell.depth == self.turn.depth && self.is_near_optimal(cell));
        let leaves = self.cells.iter().filter(|cell| cell.expanded.is_none_or(|t| t > self.turn.t));
        let rects = shaded.map(|cell| rect(cell, Some(NEAR_OPTIMAL))).chain(leaves.map(|cell| rect(cell, None)));
        let mut panel = Panel {
            title: "Partition".into(),
            x: side(0),
            y,
            rects: rects.collect(),
            square: true,
            ..Panel::default()
        };
        if scene.n == 2 {
            panel.series.extend(self.front(|sample| (sample.x[0], sample.x[1])));
            self.add_cells(&mut panel, false, |cell| vec![(scene.centre(cell).x[0], scene.centre(cell).x[1])]);
            return panel;
        }
        for &(j, colour) in objectives.iter().filter(|_| !scene.graphs.is_empty()) {
            let graph = scene.graphs.iter().map(|sample| (sample.x[0], sample.f[j])).collect();
            panel.series.push(Series::new(Label::markup(&format!("f_{}", j + 1)), colour, Style::Solid, graph));
        }
        panel.series.extend(self.level(|height| vec![(whole[0].0, height), (whole[0].1, height)]));
        self.add_cells(&mut panel, false, |cell| {
            objectives.iter().map(|(j, _)| (scene.centre(cell).x[0], scene.centre(cell).f[*j])).collect()
        });
        panel
    }

    fn tree(&self) -> Panel {
        let across = lay_out(&self.scene.cells);
        let place = |cell: &Cell| (across[cell.id], f64::from(cell.depth));
        let edges = self.cells.iter().filter_map(|cell| Some([place(&self.cells[cell.parent?]), place(cell), GAP]));
        let deepest = self.scene.cells.iter().map(|cell| cell.depth).max().unwrap_or(0);
        let visited = f64::from(self.turn.depth);
        let mut panel = Panel {
            title: "Tree".into(),
            x: Axis { bare: true, ..Axis::linear("").range(-0.03, 1.03) },
            y: Axis { reversed: true, ..Axis::linear("depth").whole().range(-0.6, f64::from(deepest) + 0.6) },
            series: vec![Series::new("", Colour::Neutral, Style::Solid, edges.flatten().collect())],
            rects: vec![Rect { x: (-1.0, 2.0), y: (visited - 0.4, visited + 0.4), fill: Some(EXPANDED) }],
            ..Panel::default()
        };
        self.add_cells(&mut panel, true, |cell| vec![place(cell)]);
        panel
    }

    fn objective_space(&self) -> Panel {
        let [x, y] = [0, 1].map(|j| around(axis('f', j), self.samples().map(|sample| sample.f[j])));
        let (first, last) = [&y, &x][self.chosen()].range.unwrap_or_default();
        let across = |height| [first, last].map(|end| if self.chosen() == 0 { (height, end) } else { (end, height) });
        let series = self.front(|sample| (sample.f[0], sample.f[1])).into_iter();
        let series = series.chain(self.level(|height| across(height).into())).collect();
        let mut panel = Panel { title: "Objective space".into(), x, y, series, ..Panel::default() };
        self.add_cells(&mut panel, false, |cell| vec![(self.scene.centre(cell).f[0], self.scene.centre(cell).f[1])]);
        panel
    }

    fn measures(&self) -> Panel {
        let (scene, now) = (self.scene, self.turn.t);
        let losses = self
            .objectives()
            .into_iter()
            .map(|(j, colour)| (&scene.measures[j], "loss ", format!("r_{}", j + 1), colour));
        let shown: Vec<_> = losses.chain([(&scene.measures[scene.m], "", "ε".to_owned(), EPSILON)]).collect();
        let line = |label: String, colour, style, steps: &[(u64, String, f64)]| {
            let so_far = &steps[..steps.partition_point(|(t, ..)| *t <= now)];
            let corners = so_far.iter().map(|(t, _, height)| (*t as f64, *height));
            let end = so_far.last().map(|(.., height)| (now as f64 + 0.5, *height));
            Series::new(Label::markup(&label), colour, style, corners.chain(end).collect()).steps()
        };
        let mut series = Vec::new();
        for (measure, kind, name, colour) in &shown {
            series.push(line(format!("{kind}{name}"), *colour, Style::Solid, &measure.value));
            if !measure.bound.is_empty() {
                series.push(line(format!("bound on {name}"), *colour, Style::Dashed, &measure.bound));
            }
        }
        let heights = shown.iter().flat_map(|(measure, ..)| measure.value.iter().chain(&measure.bound));
        Panel {
            title: "Losses and ε".into(),
            x: Axis::linear("iteration t").whole().range(0.0, scene.iterations.len() as f64 + 0.5),
            y: around(Axis::log("measure and bound"), heights.map(|(.., height)| *height)),
            series,
            ..Panel::default()
        }
    }
}
