//! Writes a laid-out figure as a LaTeX document with one pgfplots `groupplot`.

use std::collections::BTreeSet;

use super::geometry::{Point, visible_box};
use super::layout::{LEADING, Layout, LegendEntry, Line, Plot, SWATCH_WIDTH, Swatch, TEXT_SIZE};
use super::scale::{BREAK_AT, Ruler};
use super::style::{RING_RADIUS, TINT};
use super::{Colour, Label, Shape, Style};
use crate::{Error, Result};

/// TeX's largest length is 16,383 points.
const LONGEST_SIDE: f64 = 15_000.0;
/// Detail is dropped until the figure has no more points than this, which pdflatex's usual memory holds.
const MOST_POINTS: usize = 40_000;
/// What a marker or a box costs, in points of a line.
const SHAPE_COST: usize = 4;

const PREAMBLE: &str = r"% Compile with pdflatex, or copy the packages and the tikzpicture into your own document.
% A logarithmic axis is drawn as a linear one, over the log10 of the values.
% An axis whose numbers TeX cannot hold runs from 0 to 1.
\RequirePackage{fix-cm}
\documentclass{article}
\usepackage{pgfplots}
\usepgfplotslibrary{groupplots}
\pgfplotsset{compat=1.16}
\newsavebox{\figurebox}
\begin{document}
\begin{lrbox}{\figurebox}";

/// Cuts the page to the picture, without the `standalone` class, which small installations lack.
const ENDING: &str = r"\end{tikzpicture}
\end{lrbox}
\pdfpagewidth=\wd\figurebox
\pdfpageheight=\dimexpr\ht\figurebox+\dp\figurebox\relax
\hoffset=-1in
\voffset=\hoffset
\shipout\box\figurebox
\end{document}
";

pub(super) fn document(layout: &Layout) -> Result<String> {
    Writer { scale: layout.scale }.document(layout)
}

struct Writer {
    /// The points in a pixel.
    scale: f64,
}

impl Writer {
    fn document(&self, layout: &Layout) -> Result<String> {
        let cost = |plot: &Plot, grain: f64| {
            let drawings = plot.drawings(grain).into_iter();
            let series = drawings.map(|drawing| drawing.segments().count() + SHAPE_COST * drawing.markers.len());
            series.sum::<usize>() + SHAPE_COST * plot.panel.rects.len()
        };
        let fits = |&grain: &f64| layout.plots.iter().map(|plot| cost(plot, grain)).sum::<usize>() <= MOST_POINTS;
        let grain = [0.5, 1.0, 2.0, 4.0]
            .into_iter()
            .find(fits)
            .filter(|_| layout.scale * layout.size.0.max(layout.size.1) <= LONGEST_SIDE);
        let grain = grain.ok_or_else(|| {
            Error::limit("the figure is too large for TeX").remedy("draw fewer panels, or choose PDF")
        })?;

        let mut out = vec![PREAMBLE.to_owned(), format!(r"\begin{{tikzpicture}}[font={}]", self.font(TEXT_SIZE))];
        let panels = layout.plots.iter().map(|plot| plot.panel);
        let colours = panels.flat_map(|panel| {
            panel.series.iter().map(|series| series.colour).chain(panel.rects.iter().filter_map(|rect| rect.fill))
        });
        let colours: BTreeSet<u32> = colours.map(Colour::rgb).collect();
        out.extend(colours.iter().map(|rgb| format!(r"\definecolor{{c{rgb:06X}}}{{HTML}}{{{rgb:06X}}}")));
        // The picture's origin is the lower left corner of the first frame.
        let origin = layout.plots.first().map_or((0.0, 0.0), |plot| (plot.corner.0, plot.corner.1 + plot.size.1));
        if let Some(first) = layout.plots.first() {
            out.push(self.group_options(layout, first.size));
            layout.plots.iter().for_each(|plot| self.panel(&mut out, plot, grain));
            out.push(r"\end{groupplot}".to_owned());
        }
        for plot in &layout.plots {
            out.extend(self.axis_breaks(plot, origin));
        }
        out.extend(layout.lines.iter().map(|line| self.node(line, "base", origin)));
        out.extend(
            layout.keys.iter().flat_map(|key| [self.swatch(key, origin), self.node(&key.text, "base west", origin)]),
        );
        // This makes the picture as large as the figure, margins and all.
        out.push(format!(
            r"\path {} rectangle {};",
            self.position((0.0, 0.0), origin),
            self.position(layout.size, origin)
        ));
        out.push(ENDING.to_owned());
        Ok(out.join("\n"))
    }

    fn group_options(&self, layout: &Layout, frame: Point) -> String {
        let (columns, rows) = (layout.columns, layout.plots.len().div_ceil(layout.columns));
        let [width, height, across, down] =
            [frame.0, frame.1, layout.gutter.0, layout.gutter.1].map(|pixels| self.length(pixels));
        format!(
            r"\begin{{groupplot}}[
  group style={{group size={columns} by {rows}, horizontal sep={across}, vertical sep={down}}},
  scale only axis, width={width}, height={height}, clip=false, scaled ticks=false, unbounded coords=jump,
  tick align=outside, tick pos=left, major tick length=2pt, minor tick length=1pt, tick style={{black}},
  grid style={{black!10}}, tick label style={{font={}, inner sep=1.5pt}}, label style={{inner sep=1.5pt}},
  title style={{align=center, inner sep=0pt, yshift=-3pt}}]",
            self.font(TEXT_SIZE)
        )
    }

    fn panel(&self, out: &mut Vec<String>, plot: &Plot, grain: f64) {
        let title: Vec<String> = plot.title.iter().map(Label::latex).collect();
        let grid = if plot.panel.rects.is_empty() { "major" } else { "none" };
        out.push(format!(r"\nextgroupplot[title={{{}}}, grid={grid},", title.join(r"\\") + r"\vphantom{y}"));
        out.push(format!("{},\n{}]", axis("x", &plot.x, &plot.x_label), axis("y", &plot.y, &plot.y_label)));
        // pgfplots discards the range of an axis that has no plot.
        let point = |at: Point| format!("({},{})", coordinate(&plot.x, at.0), coordinate(&plot.y, at.1));
        out.push(format!(r"\addplot[draw=none] coordinates {{{}}};", point((0.5, 0.5))));
        for rect in &plot.panel.rects {
            if let Some((low, high)) = visible_box(rect, &plot.x, &plot.y) {
                let fill =
                    rect.fill.map_or(String::new(), |fill| format!(", fill=c{:06X}, fill opacity={TINT}", fill.rgb()));
                out.push(format!(r"\draw[gray, very thin{fill}] {} rectangle {};", point(low), point(high)));
            }
        }
        let add_plot = |options: String, points: &[Point]| {
            let rows: Vec<String> = points.chunks(8).map(|row| row.iter().map(|&at| point(at)).collect()).collect();
            format!("\\addplot[{options}] coordinates {{\n{}}};", rows.join("\n"))
        };
        let drawings = plot.drawings(grain);
        for (series, drawing) in plot.panel.series.iter().zip(&drawings) {
            out.push(format!("% {}", series.label.latex()));
            out.extend(drawing.lines.iter().map(|line| add_plot(self.line_options(series.colour, series.style), line)));
            for alike in drawing.markers.chunk_by(|a, b| a.1 == b.1) {
                let points: Vec<Point> = alike.iter().map(|marker| marker.0).collect();
                out.push(add_plot(self.marker_options(series.colour, series.style, alike[0].1), &points));
            }
        }
        for callout in plot.callouts(&drawings) {
            if let Some((caption, low, high)) = &callout.caption {
                let (middle, font) = (point(((low.0 + high.0) / 2.0, (low.1 + high.1) / 2.0)), self.font(TEXT_SIZE));
                let backing = "fill=white, fill opacity=0.8, text opacity=1, inner sep=1pt";
                out.push(format!(r"\node[{backing}, font={font}] at {middle} {{{}}};", caption.latex()));
            }
            out.push(self.ring(&point(callout.at)));
        }
    }

    /// Two slashes across each broken axis.
    fn axis_breaks(&self, plot: &Plot, origin: Point) -> Vec<String> {
        let (left, foot) = (plot.corner.0, plot.corner.1 + plot.size.1);
        let slash = |from: Point, to: Point| {
            format!(r"\draw {} -- {};", self.position(from, origin), self.position(to, origin))
        };
        let (x, y) = (left + BREAK_AT * plot.size.0, foot - BREAK_AT * plot.size.1);
        let across = [x - 1.5, x + 1.5].map(|x| slash((x - 2.0, foot - 4.0), (x + 2.0, foot + 4.0)));
        let up = [y - 1.5, y + 1.5].map(|y| slash((left + 4.0, y - 2.0), (left - 4.0, y + 2.0)));
        across.into_iter().filter(|_| plot.x.shows_zero).chain(up.into_iter().filter(|_| plot.y.shows_zero)).collect()
    }

    fn swatch(&self, key: &LegendEntry, origin: Point) -> String {
        let [left, middle, right] =
            [-0.5, 0.0, 0.5].map(|side| self.position((key.at.0 + side * SWATCH_WIDTH, key.at.1), origin));
        let Swatch::Series(colour, style, symbol) = key.swatch else { return self.ring(&middle) };
        let marker =
            |shape| format!(r"\draw[{}] plot coordinates {{{middle}}};", self.marker_options(colour, style, shape));
        match style {
            Style::Markers(shape) => marker(shape),
            _ => format!(
                r"\draw[{}] {left} -- {right};{}",
                self.line_options(colour, style),
                symbol.map(marker).unwrap_or_default()
            ),
        }
    }

    fn ring(&self, at: &str) -> String {
        format!(r"\draw[line width={}] {at} circle[radius={}];", self.length(1.5), self.length(RING_RADIUS))
    }

    fn line_options(&self, colour: Colour, style: Style) -> String {
        let dashes = style
            .dashes()
            .map(|(dash, gap)| format!(", dash pattern=on {} off {}", self.length(dash), self.length(gap)));
        let width = self.length(style.line_width());
        format!("c{:06X}, line join=round, line width={width}{}", colour.rgb(), dashes.unwrap_or_default())
    }

    fn marker_options(&self, colour: Colour, style: Style, shape: Shape) -> String {
        let is_filled = style.dashes().is_none();
        let (mark, size, turn) = match shape {
            Shape::Circle | Shape::Dot => (if is_filled { "" } else { "o" }, 0.9, 0),
            Shape::Square => ("square", 0.8, 0),
            Shape::Triangle => ("triangle", 1.2, 0),
            Shape::TriangleDown => ("triangle", 1.2, 180),
            Shape::Diamond => ("diamond", 1.2, 0),
        };
        let (fill, size) = (if is_filled { "*" } else { "" }, self.length(size * shape.radius()));
        format!(
            "c{:06X}, only marks, mark={mark}{fill}, mark size={size}, mark options={{rotate={turn}}}",
            colour.rgb()
        )
    }

    fn node(&self, line: &Line, anchor: &str, origin: Point) -> String {
        let (font, at) = (self.font(line.size), self.position(line.at, origin));
        format!(r"\node[anchor={anchor}, inner sep=0pt, font={font}] at {at} {{{}}};", line.label.latex())
    }

    fn position(&self, at: Point, origin: Point) -> String {
        format!("({},{})", self.length(at.0 - origin.0), self.length(origin.1 - at.1))
    }

    fn length(&self, pixels: f64) -> String {
        format!("{:.2}pt", pixels * self.scale)
    }

    fn font(&self, size: f64) -> String {
        format!(r"\fontsize{{{}}}{{{}}}\selectfont", self.length(size), self.length(LEADING * size))
    }
}

fn axis(name: &str, ruler: &Ruler, label: &Option<Label>) -> String {
    let list =
        |items: Vec<String>| if items.is_empty() { r"\empty".to_owned() } else { format!("{{{}}}", items.join(",")) };
    let ticks = list(ruler.ticks.iter().map(|tick| coordinate(ruler, tick.at)).collect());
    let minor: Vec<String> = ruler.minor_ticks.iter().map(|&at| coordinate(ruler, at)).collect();
    let minor = if minor.is_empty() { String::new() } else { format!(",\n  minor {name}tick={}", list(minor)) };
    let labels = list(ruler.ticks.iter().map(|tick| format!("{{{}}}", tick.label.latex())).collect());
    let (low, high) = (coordinate(ruler, 0.0), coordinate(ruler, 1.0));
    let label = label.as_ref().map(Label::latex).unwrap_or_default();
    format!(
        "  {name}label={{{label}}}, {name}min={low}, {name}max={high}, {name}tick={ticks},\n  \
         {name}ticklabels={labels}{minor}"
    )
}

/// The coordinate at a share of an axis; or the share itself, where TeX's fixed-point numbers would not do.
fn coordinate(ruler: &Ruler, share: f64) -> String {
    let (span, largest) = (ruler.high - ruler.low, ruler.low.abs().max(ruler.high.abs()));
    let value = if largest <= 5000.0 && span >= 0.1_f64.max(largest / 20.0) { ruler.low + share * span } else { share };
    // Adding zero turns −0 into 0.
    ((value * 1e4).round() / 1e4 + 0.0).to_string()
}
