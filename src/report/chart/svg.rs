//! Draws a laid-out figure as SVG, with plotters' coordinate systems and elements.

use std::cell::RefCell;
use std::rc::Rc;

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::element::{Drawable, PointCollection};
use plotters::prelude::{BLACK, Cartesian2d, Circle, DrawingArea, PathElement, Polygon, Rectangle};
use plotters_backend::BackendCoord;

use super::canvas::{Canvas, coord, units};
use super::geometry::{Point, visible_box};
use super::label::FONT_FAMILY;
use super::layout::{Callout, GAP, LEADING, Layout, LegendEntry, Plot, SWATCH_WIDTH, Swatch, TEXT_SIZE};
use super::scale::{BREAK_AT, ZERO_AT};
use super::size::MILLIMETRES_PER_INCH;
use super::style::{RING_RADIUS, TINT};
use super::{Colour, Label, Scale, Shape, Style};
use crate::report::escape::escape;
use crate::{Error, Result};

/// Maps shares of a frame to `viewBox` units.
type Frame = Cartesian2d<RangedCoordf64, RangedCoordf64>;

const INK: &str = "#1A1A1A";

/// The size is given in millimetres if the figure is `for_paper`, and else in pixels.
pub(super) fn document(layout: &Layout, for_paper: bool) -> Result<String> {
    let length = |pixels: f64| match for_paper {
        true => format!("{}mm", (100.0 * MILLIMETRES_PER_INCH * pixels / layout.pixels_per_inch()).round() / 100.0),
        false => pixels.to_string(),
    };
    let size = coord(layout.size);
    let canvas = Rc::new(RefCell::new(Canvas { svg: String::new(), size }));
    let pen = Pen { area: DrawingArea::from(&canvas), canvas };
    writeln!(
        pen,
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="{}" height="{}" viewBox="0 0 {} {}" role="img" aria-label="{}" font-family="{FONT_FAMILY}, Verdana, sans-serif" text-anchor="middle" fill="{INK}" stroke-linejoin="round">"#,
        length(layout.size.0),
        length(layout.size.1),
        size.0,
        size.1,
        escape(&layout.title.to_string()),
    );
    writeln!(pen, r##"<rect class="paper" width="{}" height="{}" fill="#FFF"/>"##, size.0, size.1);
    for line in &layout.lines {
        pen.text(&line.label, coord(line.at), line.size, "");
    }
    for plot in &layout.plots {
        pen.panel(plot, layout.y_label_offset)?;
    }
    pen.group(r#"class="legend" text-anchor="start""#, || layout.keys.iter().try_for_each(|key| pen.key(key)))?;
    writeln!(pen, "</svg>");
    Ok(std::mem::take(&mut pen.canvas.borrow_mut().svg))
}

/// The canvas, both as plotters draws on it and as text.
struct Pen {
    area: DrawingArea<Canvas, Shift>,
    canvas: Rc<RefCell<Canvas>>,
}

impl Pen {
    fn write_fmt(&self, text: std::fmt::Arguments<'_>) {
        self.canvas.borrow_mut().write_fmt(text);
    }

    fn text(&self, label: &Label, at: BackendCoord, size: f64, attributes: &str) {
        self.canvas.borrow_mut().text(label, at, size, attributes);
    }

    fn draw<E: Drawable<Canvas>>(&self, element: E) -> Result<()>
    where
        for<'a> &'a E: PointCollection<'a, BackendCoord>,
    {
        self.area.draw(&element).map_err(|error| Error::new(format!("cannot draw the figure: {error}")))
    }

    fn line(&self, points: impl Into<Vec<BackendCoord>>) -> Result<()> {
        self.draw(PathElement::new(points, BLACK))
    }

    fn group(&self, attributes: &str, content: impl FnOnce() -> Result<()>) -> Result<()> {
        writeln!(self, "<g {attributes}>");
        content()?;
        writeln!(self, "</g>");
        Ok(())
    }

    fn panel(&self, plot: &Plot, y_label_offset: f64) -> Result<()> {
        let ((left, top), (width, height)) = (coord(plot.corner), coord(plot.size));
        let frame = Frame::new(0.0..1.0, 0.0..1.0, (left..left + width, top + height..top));
        let title = escape(&plot.panel.title.to_string());
        let mut attributes = format!(r#"class="panel" data-title="{title}" data-plot="{left} {top} {width} {height}""#);
        let zero = place(&frame, (ZERO_AT, ZERO_AT));
        for (name, ruler, zero) in [("x", &plot.x, zero.0), ("y", &plot.y, zero.1)] {
            let scale = if ruler.scale == Scale::Log { "log" } else { "linear" };
            attributes +=
                &format!(r#" data-{name}-scale="{scale}" data-{name}-range="{:?} {:?}""#, ruler.low, ruler.high);
            if ruler.shows_zero {
                attributes += &format!(r#" data-{name}-zero="{zero}""#);
            }
        }
        self.group(&attributes, || {
            self.grid(plot, &frame)?;
            self.boxes(plot, &frame)?;
            self.axes(plot, &frame)?;
            self.labels(plot, &frame, y_label_offset);
            let drawings = plot.drawings(0.5);
            for (series, drawing) in plot.panel.series.iter().zip(&drawings) {
                let lines = drawing.lines.iter().map(|line| line.iter().map(|&at| place(&frame, at)).collect());
                let markers = drawing.markers.iter().map(|&(at, shape)| (place(&frame, at), shape));
                self.group(&hooks("series", &series.label, series.group.as_deref()), || {
                    self.series(series.colour, series.style, lines.collect(), markers.collect())
                })?;
            }
            plot.callouts(&drawings).iter().try_for_each(|callout| self.callout(callout, &frame))
        })
    }

    fn grid(&self, plot: &Plot, frame: &Frame) -> Result<()> {
        if !plot.panel.rects.is_empty() {
            // Grid lines would pass for the sides of boxes.
            return Ok(());
        }
        let upright = plot.x.ticks.iter().map(|tick| [(tick.at, 0.0), (tick.at, 1.0)]);
        let level = plot.y.ticks.iter().map(|tick| [(0.0, tick.at), (1.0, tick.at)]);
        self.group(&format!(r#"class="grid" {}"#, stroke("#E6E6E6", 0.75)), || {
            upright.chain(level).try_for_each(|ends| self.line(ends.map(|at| place(frame, at))))
        })
    }

    fn boxes(&self, plot: &Plot, frame: &Frame) -> Result<()> {
        for alike in plot.panel.rects.chunk_by(|a, b| a.fill == b.fill) {
            let fill = alike[0].fill.map_or("none".to_owned(), paint);
            let outline = format!(r#"stroke="{}" stroke-width="{}""#, paint(Colour::Neutral), units(0.5));
            self.group(&format!(r#"class="boxes" fill="{fill}" fill-opacity="{TINT}" {outline}"#), || {
                let mut boxes = alike.iter().filter_map(|rect| visible_box(rect, &plot.x, &plot.y));
                boxes.try_for_each(|(low, high)| {
                    self.draw(Rectangle::new([place(frame, low), place(frame, high)], BLACK))
                })
            })?;
        }
        Ok(())
    }

    /// The frame, its ticks, and two slashes where an axis is broken.
    fn axes(&self, plot: &Plot, frame: &Frame) -> Result<()> {
        self.group(&format!(r#"class="frame" {}"#, stroke(INK, 0.75)), || {
            self.draw(Rectangle::new([place(frame, (0.0, 0.0)), place(frame, (1.0, 1.0))], BLACK))?;
            for (ruler, upright) in [(&plot.x, false), (&plot.y, true)] {
                let beside = |at: f64, along: f64, out: f64| {
                    let (x, y) = place(frame, if upright { (0.0, at) } else { (at, 0.0) });
                    if upright { (x - units(out), y + units(along)) } else { (x + units(along), y + units(out)) }
                };
                let ticks = ruler.ticks.iter().map(|tick| (tick.at, 4.0));
                for (at, length) in ticks.chain(ruler.minor_ticks.iter().map(|&at| (at, 2.0))) {
                    self.line([beside(at, 0.0, 0.0), beside(at, 0.0, length)])?;
                }
                if ruler.shows_zero {
                    self.line([beside(BREAK_AT, -3.5, -4.0), beside(BREAK_AT, 0.5, 4.0)])?;
                    self.line([beside(BREAK_AT, -0.5, -4.0), beside(BREAK_AT, 3.5, 4.0)])?;
                }
            }
            Ok(())
        })
    }

    fn labels(&self, plot: &Plot, frame: &Frame, y_label_offset: f64) {
        let near = |at: Point, right: f64, down: f64| {
            let (x, y) = place(frame, at);
            (x + units(right), y + units(down))
        };
        for (i, line) in plot.title.iter().enumerate() {
            let above = GAP + 1.0 + (plot.title.len() - 1 - i) as f64 * LEADING * TEXT_SIZE;
            self.text(line, near((0.5, 1.0), 0.0, -above), TEXT_SIZE, "");
        }
        for tick in &plot.x.ticks {
            self.text(&tick.label, near((tick.at, 0.0), 0.0, GAP + TEXT_SIZE), TEXT_SIZE, "");
        }
        for tick in &plot.y.ticks {
            self.text(&tick.label, near((0.0, tick.at), -GAP, 0.36 * TEXT_SIZE), TEXT_SIZE, r#" text-anchor="end""#);
        }
        if let Some(label) = &plot.x_label {
            self.text(label, near((0.5, 0.0), 0.0, GAP + TEXT_SIZE + LEADING * TEXT_SIZE), TEXT_SIZE, "");
        }
        if let Some(label) = &plot.y_label {
            let (x, y) = near((0.0, 0.5), -y_label_offset, 0.0);
            self.text(label, (-y, x), TEXT_SIZE, r#" transform="matrix(0 -1 1 0 0 0)""#);
        }
    }

    fn series(
        &self,
        colour: Colour,
        style: Style,
        lines: Vec<Vec<BackendCoord>>,
        markers: Vec<(BackendCoord, Shape)>,
    ) -> Result<()> {
        if !lines.is_empty() {
            let mut attributes = stroke(&paint(colour), style.line_width());
            if let Some((dash, gap)) = style.dashes() {
                attributes += &format!(r#" stroke-dasharray="{} {}""#, units(dash), units(gap));
            }
            self.group(&attributes, || lines.into_iter().try_for_each(|line| self.line(line)))?;
        }
        if markers.is_empty() {
            return Ok(());
        }
        let paint =
            if style.dashes().is_some() { stroke(&paint(colour), 1.0) } else { format!(r#"fill="{}""#, paint(colour)) };
        self.group(&paint, || markers.into_iter().try_for_each(|(at, shape)| self.marker(at, shape)))
    }

    fn marker(&self, at: BackendCoord, shape: Shape) -> Result<()> {
        let radius = shape.radius();
        if shape.corners().is_empty() {
            return self.draw(Circle::new(at, units(radius), BLACK));
        }
        let corners = shape.corners().iter().map(|&(x, y)| (at.0 + units(x * radius), at.1 + units(y * radius)));
        self.draw(Polygon::new(corners.collect::<Vec<_>>(), BLACK))
    }

    fn ring(&self, at: BackendCoord) -> Result<()> {
        let attributes = format!(r#"class="frame" {}"#, stroke(INK, 1.5));
        self.group(&attributes, || self.draw(Circle::new(at, units(RING_RADIUS), BLACK)))
    }

    fn callout(&self, callout: &Callout, frame: &Frame) -> Result<()> {
        self.group(&hooks("mark", &callout.mark.label, callout.mark.group.as_deref()), || {
            if let Some((caption, low, high)) = &callout.caption {
                let (low, high) = (place(frame, *low), place(frame, *high));
                let backing = r##"class="paper" fill="#FFF" fill-opacity="0.8""##;
                self.group(backing, || self.draw(Rectangle::new([low, high], BLACK)))?;
                self.text(caption, ((low.0 + high.0) / 2, low.1 - units(0.25 * TEXT_SIZE)), TEXT_SIZE, "");
            }
            self.ring(place(frame, callout.at))
        })
    }

    fn key(&self, key: &LegendEntry) -> Result<()> {
        self.group(&hooks("key", key.label, key.group), || {
            self.text(&key.text.label, coord(key.text.at), key.text.size, "");
            let at = coord(key.at);
            match key.swatch {
                Swatch::Ring => self.ring(at),
                Swatch::Series(colour, style @ Style::Markers(shape), _) => {
                    self.series(colour, style, vec![], vec![(at, shape)])
                }
                Swatch::Series(colour, style, symbol) => {
                    let half = units(SWATCH_WIDTH / 2.0);
                    let line = vec![(at.0 - half, at.1), (at.0 + half, at.1)];
                    self.series(colour, style, vec![line], symbol.map(|shape| (at, shape)).into_iter().collect())
                }
            }
        })
    }
}

fn place(frame: &Frame, at: Point) -> BackendCoord {
    plotters::coord::CoordTranslate::translate(frame, &at)
}

fn paint(colour: Colour) -> String {
    format!("#{:06X}", colour.rgb())
}

fn stroke(paint: &str, width: f64) -> String {
    format!(r#"fill="none" stroke="{paint}" stroke-width="{}""#, units(width))
}

/// The attributes by which a script finds a series, a mark or a legend entry.
fn hooks(class: &str, label: &Label, group: Option<&str>) -> String {
    let group = group.map_or(String::new(), |group| format!(r#" data-group="{}""#, escape(group)));
    format!(r#"class="{class}" data-label="{}"{group}"#, escape(&label.to_string()))
}
