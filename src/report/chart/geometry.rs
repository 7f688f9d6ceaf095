//! Turns a series into the few lines and markers that can be seen. A point here is a pair of shares of the frame's
//! width and height, from its lower left corner.

use std::collections::HashSet;

use super::scale::Ruler;
use super::{Colour, Rect, Series, Shape, Style};

pub(super) type Point = (f64, f64);

/// How many symbols stand along a line that spans its frame.
const SYMBOLS: usize = 4;

/// What is drawn for one series, all of it inside the frame.
#[derive(Debug, Default)]
pub(super) struct Drawing {
    pub lines: Vec<Vec<Point>>,
    pub markers: Vec<(Point, Shape)>,
}

impl Drawing {
    /// Drops detail finer than 1/`resolution` of the frame. Linear in the number of points.
    pub(super) fn of(series: &Series, x: &Ruler, y: &Ruler, resolution: f64) -> Self {
        let mut drawing = Self::default();
        let place = |point: &Point| (x.place(point.0), y.place(point.1));
        if let Style::Markers(shape) = series.style {
            let mut taken = HashSet::new();
            let is_new = |point: &Point| taken.insert(((point.0 * resolution) as i64, (point.1 * resolution) as i64));
            drawing.markers =
                series.points.iter().map(place).filter(is_inside).filter(is_new).map(|at| (at, shape)).collect();
            return drawing;
        }
        let mut points = series.points.iter().map(place).peekable();
        while points.peek().is_some() {
            let mut line =
                thin(std::iter::from_fn(|| points.next_if(|at| !at.0.is_nan() && !at.1.is_nan())), resolution);
            let gap = points.next();
            if series.steps {
                // The last value holds until the gap begins.
                let end = gap.filter(|gap| !gap.0.is_nan()).zip(line.last()).map(|(gap, last)| (gap.0, last.1));
                line.extend(end);
                line = staircase(&line);
            }
            let line = straighten(line);
            match line[..] {
                [only] if is_inside(&only) => drawing.markers.push((only, series.symbol.unwrap_or(Shape::Dot))),
                _ => drawing.lines.extend(clip(&line)),
            }
        }
        if let Some(shape) = series.symbol.filter(|_| series.marks_points) {
            drawing.markers = series.points.iter().map(place).filter(is_inside).map(|at| (at, shape)).collect();
        } else if let Some(shape) = series.symbol {
            // Each colour starts elsewhere, so that lines that coincide show all their symbols.
            let turn = if let Colour::Index(index) = series.colour { index % 5 } else { 0 };
            let offset = 0.3 + 0.6 * ((turn * 2) % 5) as f64 / 5.0;
            let places = (0..SYMBOLS).filter_map(|i| drawing.point_at((i as f64 + offset) / SYMBOLS as f64));
            let symbols: Vec<_> = places.map(|at| (at, shape)).collect();
            drawing.markers.extend(symbols);
        }
        drawing
    }

    pub(super) fn segments(&self) -> impl Iterator<Item = (Point, Point)> {
        self.lines.iter().flat_map(|line| line.windows(2).map(|two| (two[0], two[1])))
    }

    fn point_at(&self, x: f64) -> Option<Point> {
        let (from, to) = self.segments().find(|(from, to)| (from.0 <= x) != (to.0 <= x))?;
        Some(between(from, to, (x - from.0) / (to.0 - from.0)))
    }
}

pub(super) fn is_inside(point: &Point) -> bool {
    (0.0..=1.0).contains(&point.0) && (0.0..=1.0).contains(&point.1)
}

/// The lower left and upper right corners of the part of a box that is inside the frame.
pub(super) fn visible_box(rect: &Rect, x: &Ruler, y: &Ruler) -> Option<(Point, Point)> {
    let side = |ruler: &Ruler, ends: (f64, f64)| {
        let (a, b) = (ruler.place(ends.0), ruler.place(ends.1));
        let (low, high) = if a <= b { (a, b) } else { (b, a) };
        (low <= 1.0 && high >= 0.0).then(|| (low.max(0.0), high.min(1.0)))
    };
    let (x, y) = (side(x, rect.x)?, side(y, rect.y)?);
    Some(((x.0, y.0), (x.1, y.1)))
}

/// Of each run of points in one column, keeps the first, lowest, highest and last, so that no spike is lost.
fn thin(points: impl Iterator<Item = Point>, resolution: f64) -> Vec<Point> {
    let column = |point: &Point| (point.0 * resolution) as i64;
    let mut points = points.peekable();
    let mut kept = Vec::new();
    while let Some(first) = points.next() {
        let here = column(&first);
        let (mut lowest, mut highest, mut last, mut ends_low) = (first, first, first, false);
        while let Some(point) = points.next_if(|point| column(point) == here) {
            if point.1 < lowest.1 {
                (lowest, ends_low) = (point, true);
            } else if point.1 > highest.1 {
                (highest, ends_low) = (point, false);
            }
            last = point;
        }
        kept.extend(if ends_low { [first, highest, lowest, last] } else { [first, lowest, highest, last] });
    }
    kept.dedup();
    kept
}

fn staircase(points: &[Point]) -> Vec<Point> {
    let steps = points.windows(2).flat_map(|two| [(two[1].0, two[0].1), two[1]]);
    points.first().copied().into_iter().chain(steps).collect()
}

/// Drops repeated points, and those in the middle of a level or upright stretch.
fn straighten(points: Vec<Point>) -> Vec<Point> {
    let is_between = |a: f64, b: f64, c: f64| (a <= b && b <= c) || (c <= b && b <= a);
    let mut kept: Vec<Point> = Vec::with_capacity(points.len());
    for c in points {
        if let [.., a, b] = kept[..]
            && (a.0 == c.0 || a.1 == c.1)
            && is_between(a.0, b.0, c.0)
            && is_between(a.1, b.1, c.1)
        {
            kept.pop();
        }
        if kept.last() != Some(&c) {
            kept.push(c);
        }
    }
    kept
}

fn between(from: Point, to: Point, share: f64) -> Point {
    if share == 1.0 { to } else { (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)) }
}

/// The part of a segment inside the box from `low` to `high` (Liang and Barsky's method).
pub(super) fn clip_segment(from: Point, to: Point, low: Point, high: Point) -> Option<(Point, Point)> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (from, to, low, high) in [(from.0, to.0, low.0, high.0), (from.1, to.1, low.1, high.1)] {
        if from.max(to) < low || from.min(to) > high {
            return None;
        }
        if from != to {
            let (a, b) = ((low - from) / (to - from), (high - from) / (to - from));
            (enter, leave) = (enter.max(a.min(b)), leave.min(a.max(b)));
        }
    }
    (enter < leave).then(|| (between(from, to, enter), between(from, to, leave)))
}

/// The pieces of a line that are inside the frame.
fn clip(line: &[Point]) -> Vec<Vec<Point>> {
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for (from, to) in line.windows(2).filter_map(|two| clip_segment(two[0], two[1], (0.0, 0.0), (1.0, 1.0))) {
        match pieces.last_mut() {
            Some(piece) if piece.last() == Some(&from) => piece.push(to),
            _ => pieces.push(vec![from, to]),
        }
    }
    pieces
}

#[cfg(test)]
mod tests {
    use super::super::{Axis, scale::Extent};
    use super::*;

    fn drawing(points: &[Point], steps: bool) -> Drawing {
        let unit = Ruler::fit(&Axis::linear("").range(0.0, 1.0), &Extent::EMPTY, |_| 0.2);
        Drawing::of(&Series { points: points.to_vec(), steps, ..Series::default() }, &unit, &unit, 100.0)
    }

    #[test]
    fn a_step_holds_its_value_until_the_next_point_or_gap() {
        let drawing = drawing(&[(0.0, 1.0), (0.1, 1.0), (0.2, 0.5), (0.4, f64::INFINITY), (0.6, 0.25)], true);
        assert_eq!(drawing.lines, [[(0.0, 1.0), (0.2, 1.0), (0.2, 0.5), (0.4, 0.5)]]);
        assert_eq!(drawing.markers, [((0.6, 0.25), Shape::Dot)]);
    }

    #[test]
    fn a_line_is_cut_where_it_crosses_the_frame() {
        let lines = drawing(&[(0.0, 0.0), (0.5, 2.0), (1.0, 0.0)], false).lines;
        assert_eq!(lines, [[(0.0, 0.0), (0.25, 1.0)], [(0.75, 1.0), (1.0, 0.0)]]);
    }

    #[test]
    fn thinning_keeps_spikes_and_ends() {
        let mut points: Vec<Point> = (0..=50_000).map(|i| (f64::from(i) / 5e4, 0.5 - f64::from(i) / 2e5)).collect();
        (points[20_123].1, points[20_124].1) = (0.99, 0.01);
        let line = &drawing(&points, false).lines[0];
        assert!(line.len() < 210);
        assert!([0, 20_123, 20_124, 50_000].iter().all(|&i| line.contains(&points[i])));
    }
}
