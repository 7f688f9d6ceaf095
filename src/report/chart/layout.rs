//! Places the title, panels, legend and note, for every format alike. Lengths are in pixels, with y downward.

use std::collections::HashSet;

use super::geometry::{Drawing, Point, clip_segment, is_inside};
use super::scale::{Extent, Ruler};
use super::size::{POINTS_PER_INCH, USUAL_FONT_SIZE};
use super::style::RING_RADIUS;
use super::{Colour, Figure, Label, Mark, Panel, Shape, Size, Style};
use crate::{Error, Result};

pub(super) const TITLE_SIZE: f64 = 16.0;
pub(super) const TEXT_SIZE: f64 = 13.0;
/// The distance between baselines, relative to the font size.
pub(super) const LEADING: f64 = 1.3;
/// From a frame to its tick labels or its title.
pub(super) const GAP: f64 = 6.0;
/// The length of a legend entry's swatch.
pub(super) const SWATCH_WIDTH: f64 = 28.0;
const MARGIN: f64 = 12.0;
const KEY_SPACING: f64 = 20.0;
/// The width and height of a frame, in a row of one, two, three, and four or more panels.
const FRAMES: [Point; 4] = [(480.0, 310.0), (340.0, 240.0), (260.0, 200.0), (196.0, 172.0)];
/// A frame gets narrower than this only where the panels per row were asked for, or it is alone in its row.
const NARROW_FRAME: f64 = 170.0;
const NARROWEST_FRAME: f64 = 70.0;

/// A line of text, placed by its baseline.
pub(super) struct Line {
    pub label: Label,
    pub at: Point,
    pub size: f64,
}

/// A panel in its place.
pub(super) struct Plot<'a> {
    pub panel: &'a Panel,
    /// The frame's upper left corner.
    pub corner: Point,
    pub size: Point,
    pub x: Ruler,
    pub y: Ruler,
    pub title: Vec<Label>,
    /// Absent where the panel below, or to the left, says the same.
    pub x_label: Option<Label>,
    pub y_label: Option<Label>,
}

/// What a legend entry shows.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Swatch {
    Series(Colour, Style, Option<Shape>),
    Ring,
}

/// A legend entry.
pub(super) struct LegendEntry<'a> {
    pub label: &'a Label,
    pub group: Option<&'a str>,
    pub swatch: Swatch,
    /// The middle of the swatch.
    pub at: Point,
    /// Starts at its place.
    pub text: Line,
}

/// A figure with everything in its place.
pub(super) struct Layout<'a> {
    pub title: &'a Label,
    pub size: Point,
    /// The length of a pixel on paper, in points.
    pub scale: f64,
    pub columns: usize,
    /// The room between neighbouring frames.
    pub gutter: Point,
    /// From a frame's left edge to the baseline of its y label.
    pub y_label_offset: f64,
    pub plots: Vec<Plot<'a>>,
    pub keys: Vec<LegendEntry<'a>>,
    /// The title and the note, each line centred on its place.
    pub lines: Vec<Line>,
}

impl<'a> Layout<'a> {
    /// Text has one size in pixels. So a larger font makes each pixel larger on paper, and leaves fewer for the width.
    pub(super) fn of(figure: &'a Figure, size: Size, points_per_inch: f64) -> Result<Self> {
        let mut columns = size.panels_per_row.unwrap_or(figure.columns).clamp(1, figure.panels.len().max(1));
        let usual = Self::with_frames(figure, columns, FRAMES[columns.min(4) - 1], None);
        if !size.is_fixed() {
            return Ok(usual);
        }
        let scale = size.font_size.unwrap_or(USUAL_FONT_SIZE) / TEXT_SIZE;
        let width = size.width.map_or(usual.size.0 * usual.scale, |inches| inches * points_per_inch) / scale;
        loop {
            let may_drop_one = columns > 1 && size.panels_per_row.is_none();
            match Self::at_width(figure, columns, width, if may_drop_one { NARROW_FRAME } else { NARROWEST_FRAME }) {
                Some(layout) => return Ok(Self { scale, ..layout }),
                None if may_drop_one => columns -= 1,
                None => {
                    let error = Error::limit("the panels have no room at this width, with text of this size");
                    let error = error.advice("raise {width}, or lower {font_size}");
                    return Err(if columns > 1 { error.or_advice("lower {panels_per_row}") } else { error });
                }
            }
        }
    }

    /// The layout that fills `width`, unless its frames would be narrower than `least`.
    fn at_width(figure: &'a Figure, columns: usize, width: f64, least: f64) -> Option<Self> {
        // The room that the ticks take depends on the frame, which shrinks until they fit.
        let mut frame = (width / columns as f64).floor();
        while frame >= least {
            let height = (0.65 * frame).max(150.0).round();
            let layout = Self::with_frames(figure, columns, (frame, height), Some(width));
            if layout.size.0 <= width {
                return Some(layout);
            }
            frame -= ((layout.size.0 - width) / columns as f64).ceil();
        }
        None
    }

    pub(super) fn pixels_per_inch(&self) -> f64 {
        POINTS_PER_INCH / self.scale
    }

    /// The figure is as wide as these frames need, or `least_width` if that is more.
    fn with_frames(figure: &'a Figure, columns: usize, (width, height): Point, least_width: Option<f64>) -> Self {
        let frame = (width, if figure.panels.iter().any(|panel| panel.square) { width } else { height });
        let mut plots: Vec<_> =
            (0..figure.panels.len()).map(|i| Plot::new(&figure.panels, i, columns, frame)).collect();

        let most = |measure: &dyn Fn(&Plot) -> f64| plots.iter().map(measure).fold(0.0, f64::max).ceil();
        let label_room = |label: &Option<Label>| if label.is_some() { LEADING * TEXT_SIZE + 2.0 } else { 0.0 };
        let tick_room = most(&|plot| plot.y.ticks.iter().map(|tick| tick.label.width(TEXT_SIZE)).fold(0.0, f64::max));
        let left = GAP + tick_room + most(&|plot| label_room(&plot.y_label));
        let right = most(&|plot| plot.overhang()).max(GAP);
        let above = GAP + most(&|plot| plot.title.len() as f64 * LEADING * TEXT_SIZE);
        let below = GAP + 16.0 + most(&|plot| label_room(&plot.x_label));
        let inner_labels = plots.iter().enumerate().any(|(i, plot)| i % columns != 0 && plot.y_label.is_some());
        let gutter = (right + GAP + if inner_labels { left } else { GAP + tick_room }, above + below);
        let width = 2.0 * MARGIN + left + right + columns as f64 * (frame.0 + gutter.0) - gutter.0;

        let mut layout = Self {
            title: &figure.title,
            size: (width.max(least_width.unwrap_or(0.0)), MARGIN),
            scale: USUAL_FONT_SIZE / TEXT_SIZE,
            columns,
            gutter,
            y_label_offset: tick_room + 2.0 * GAP,
            plots: Vec::new(),
            keys: Vec::new(),
            lines: Vec::new(),
        };
        layout.add_text(&figure.title, TITLE_SIZE, 5);
        for (i, plot) in plots.iter_mut().enumerate() {
            let (column, row) = ((i % columns) as f64, (i / columns) as f64);
            let top = layout.size.1 + above + row * (frame.1 + gutter.1);
            plot.corner = (MARGIN + left + column * (frame.0 + gutter.0), top);
        }
        layout.size.1 += plots.len().div_ceil(columns) as f64 * (frame.1 + gutter.1);
        layout.plots = plots;
        layout.add_legend(&figure.panels);
        if let Some(note) = &figure.note {
            layout.add_text(note, TEXT_SIZE, 24);
        }
        layout.size.1 = (layout.size.1 + GAP).ceil();
        layout
    }

    /// Adds a centred paragraph at the foot.
    fn add_text(&mut self, text: &Label, size: f64, most_lines: usize) {
        for label in text.wrap(size, self.size.0 - 2.0 * MARGIN, most_lines) {
            self.lines.push(Line { label, at: (self.size.0 / 2.0, self.size.1 + size), size });
            self.size.1 += (LEADING * size).ceil();
        }
        self.size.1 += if text.is_empty() { 0.0 } else { GAP };
    }

    /// Adds the legend at the foot, in as few rows as fit, filled column by column.
    fn add_legend(&mut self, panels: &'a [Panel]) {
        let series = panels.iter().flat_map(|panel| &panel.series);
        let series =
            series.map(|one| (&one.label, one.group.as_deref(), Swatch::Series(one.colour, one.style, one.symbol)));
        let marks = panels.iter().flat_map(|panel| &panel.marks);
        let marks = marks.map(|mark| (&mark.label, mark.group.as_deref(), Swatch::Ring));
        let mut seen = HashSet::new();
        let entries: Vec<_> = series.chain(marks).filter(|entry| !entry.0.is_empty() && seen.insert(*entry)).collect();
        if entries.is_empty() {
            return;
        }
        let room = self.size.0 - 2.0 * MARGIN;
        let shorten = |label: &Label| label.wrap(TEXT_SIZE, room - SWATCH_WIDTH - GAP, 1).remove(0);
        let texts: Vec<Label> = entries.iter().map(|entry| shorten(entry.0)).collect();
        let widths: Vec<f64> =
            texts.iter().map(|text| SWATCH_WIDTH + GAP + text.width(TEXT_SIZE) + KEY_SPACING).collect();
        let column_widths = |rows: usize| widths.chunks(rows).map(|column| column.iter().copied().fold(0.0, f64::max));
        let total = |rows: usize| column_widths(rows).sum::<f64>() - KEY_SPACING;
        let rows = (1..entries.len()).find(|&rows| total(rows) <= room).unwrap_or(entries.len());
        let row_height = LEADING * TEXT_SIZE + 3.0;
        let mut left = (self.size.0 - total(rows)) / 2.0;
        let mut entries = entries.into_iter().zip(texts);
        for width in column_widths(rows) {
            for (row, ((label, group, swatch), text)) in entries.by_ref().take(rows).enumerate() {
                let y = self.size.1 + GAP + (row as f64 + 0.5) * row_height;
                let text = Line { label: text, at: (left + SWATCH_WIDTH + GAP, y + 0.35 * TEXT_SIZE), size: TEXT_SIZE };
                self.keys.push(LegendEntry { label, group, swatch, at: (left + SWATCH_WIDTH / 2.0, y), text });
            }
            left += width;
        }
        self.size.1 += rows as f64 * row_height + 2.0 * GAP;
    }
}

/// A mark that is inside its frame. Places are shares of the frame, as in a [`Drawing`].
pub(super) struct Callout<'a> {
    pub mark: &'a Mark,
    pub at: Point,
    /// The caption, with the lower left and upper right corners of its box.
    pub caption: Option<(Label, Point, Point)>,
}

impl<'a> Plot<'a> {
    fn new(panels: &'a [Panel], index: usize, columns: usize, size: Point) -> Self {
        let panel = &panels[index];
        let (mut across, mut up) = (Extent::EMPTY, Extent::EMPTY);
        let points = panel.series.iter().flat_map(|series| series.points.iter().copied());
        let marks = panel.marks.iter().map(|mark| (mark.x, mark.y));
        let corners = panel.rects.iter().flat_map(|rect| [(rect.x.0, rect.y.0), (rect.x.1, rect.y.1)]);
        points.chain(marks).chain(corners).for_each(|(x, y)| {
            across.include(x);
            up.include(y);
        });
        let said_below = panels.get(index + columns).is_some_and(|other| other.x.label == panel.x.label);
        let said_left = !index.is_multiple_of(columns) && panels[index - 1].y.label == panel.y.label;
        Self {
            panel,
            corner: (0.0, 0.0),
            size,
            x: Ruler::fit(&panel.x, &across, |label| (label.width(TEXT_SIZE) + 1.5 * TEXT_SIZE) / size.0),
            y: Ruler::fit(&panel.y, &up, |_| (2.0 * TEXT_SIZE / size.1).max(0.11)),
            title: panel.title.wrap(TEXT_SIZE, size.0 + 2.0 * GAP, 3),
            x_label: panel.x.label.wrap(TEXT_SIZE, size.0, 1).pop().filter(|_| !said_below),
            y_label: panel.y.label.wrap(TEXT_SIZE, size.1 + 4.0 * GAP, 1).pop().filter(|_| !said_left),
        }
    }

    /// How far the last tick label stands out to the right of the frame.
    fn overhang(&self) -> f64 {
        self.x.ticks.last().map_or(0.0, |tick| tick.label.width(TEXT_SIZE) / 2.0 - (1.0 - tick.at) * self.size.0)
    }

    /// One drawing for each series, with detail down to `grain` pixels.
    pub(super) fn drawings(&self, grain: f64) -> Vec<Drawing> {
        self.panel.series.iter().map(|series| Drawing::of(series, &self.x, &self.y, self.size.0 / grain)).collect()
    }

    /// Puts each caption inside the frame, near its ring, clear of rings and captions and over as little line as can be.
    pub(super) fn callouts(&self, drawings: &[Drawing]) -> Vec<Callout<'a>> {
        let marks = self.panel.marks.iter();
        let callouts =
            marks.map(|mark| Callout { mark, at: (self.x.place(mark.x), self.y.place(mark.y)), caption: None });
        let mut callouts: Vec<_> = callouts.filter(|callout| is_inside(&callout.at)).collect();
        let around = |at: Point, half: Point| ((at.0 - half.0, at.1 - half.1), (at.0 + half.0, at.1 + half.1));
        let ring = ((RING_RADIUS + 1.0) / self.size.0, (RING_RADIUS + 1.0) / self.size.1);
        let mut taken: Vec<_> = callouts.iter().map(|callout| around(callout.at, ring)).collect();
        for Callout { mark, at, caption } in &mut callouts {
            let Some(text) = mark.caption.wrap(TEXT_SIZE, 0.8 * self.size.0, 1).pop() else { continue };
            let half = ((text.width(TEXT_SIZE) / 2.0 + 2.0) / self.size.0, 0.6 * TEXT_SIZE / self.size.1);
            let sides = [(-1, -1), (1, 1), (-1, 0), (1, 0), (0, -1), (0, 1), (1, -1), (-1, 1), (0, -2), (0, 2)];
            let boxes = sides.map(|(right, up)| {
                let x = at.0 + f64::from(right) * (half.0 + 1.1 * ring.0);
                let y = at.1 + f64::from(up) * (half.1 + 1.1 * ring.1);
                around((x.clamp(half.0 + 0.01, 0.99 - half.0), y.clamp(half.1 + 0.01, 0.99 - half.1)), half)
            });
            let cost = |&(low, high): &(Point, Point)| {
                let overlaps = taken.iter().filter(|(a, b)| a.0 < high.0 && low.0 < b.0 && a.1 < high.1 && low.1 < b.1);
                let hidden =
                    drawings.iter().flat_map(Drawing::segments).filter_map(|(a, b)| clip_segment(a, b, low, high));
                let length: f64 = hidden.map(|(a, b)| (a.0 - b.0).abs() + (a.1 - b.1).abs()).sum();
                (overlaps.count(), (length * self.size.0) as u64)
            };
            let (low, high) = boxes.into_iter().min_by_key(cost).unwrap_or(boxes[0]);
            taken.push((low, high));
            *caption = Some((text, low, high));
        }
        callouts
    }
}
