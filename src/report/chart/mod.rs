//! Figures as plain data, rendered to SVG, PNG, PDF or pgfplots. Nothing here knows what is plotted.
//!
//! On a logarithmic axis every coordinate is the log10 of the value, so values far outside the range of a double can
//! be drawn.
//!
//! | coordinate | drawn as |
//! |---|---|
//! | −∞ on a log axis | exactly zero: a row marked "0" beyond a break in the axis |
//! | NaN, +∞, or −∞ on a linear axis | a gap in the line |
//! | outside a range that was set | cut off at the frame |
//!
//! # Hooks for a page's script
//!
//! The SVG has no `id`, so several can share a page. Positions are in `viewBox` units.
//!
//! | element | attributes |
//! |---|---|
//! | `g.panel` | `data-title`; `data-plot="left top width height"`; `data-x-scale` (`linear` or `log`); `data-x-range="low high"`, the coordinates at the frame's edges; `data-x-zero`, the position of the zero row if there is one; the same for y |
//! | `g.series`, `g.mark`, `g.key` (in `g.legend`) | `data-label`, and `data-group` if one was given |
//! | `.paper`, `.grid`, `.frame`, `text` | none; they are there to be recoloured |

mod canvas;
#[cfg(feature = "png-pdf")]
mod convert;
mod geometry;
mod label;
mod layout;
mod scale;
mod size;
mod style;
mod svg;
#[cfg(test)]
mod tests;
mod tex;

pub(crate) use label::Label;
pub(crate) use size::Size;
pub(crate) use style::{Colour, Shape, Style};

use crate::Result;
use layout::Layout;
use size::{POINTS_PER_INCH, TEX_POINTS_PER_INCH};

/// A kind of file that a figure can become.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// SVG.
    Svg,
    /// PNG, at 432 dots to the inch unless the figure is very large.
    #[cfg(feature = "png-pdf")]
    Png,
    /// PDF, with its font embedded.
    #[cfg(feature = "png-pdf")]
    Pdf,
    /// A LaTeX document that holds one pgfplots `groupplot`.
    Tex,
}

impl Format {
    pub(crate) const ALL: &[Self] = &[
        Self::Svg,
        #[cfg(feature = "png-pdf")]
        Self::Png,
        #[cfg(feature = "png-pdf")]
        Self::Pdf,
        Self::Tex,
    ];

    /// The file name's ending, without the dot.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Svg => "svg",
            #[cfg(feature = "png-pdf")]
            Self::Png => "png",
            #[cfg(feature = "png-pdf")]
            Self::Pdf => "pdf",
            Self::Tex => "tex",
        }
    }
}

/// Reads the file name's ending, such as `pdf`.
impl std::str::FromStr for Format {
    type Err = crate::Error;
    fn from_str(name: &str) -> crate::Result<Self> {
        let format = Self::ALL.iter().find(|format| format.extension().eq_ignore_ascii_case(name));
        let names = || Vec::from_iter(Self::ALL.iter().map(|format| format.extension()));
        format.copied().ok_or_else(|| crate::Error::unknown("format", name, &names()))
    }
}

/// A grid of panels, filled row by row, under one title and above one legend.
#[derive(Debug, Clone, Default)]
pub(crate) struct Figure {
    pub title: Label,
    /// Small print under the legend.
    pub note: Option<Label>,
    pub columns: usize,
    pub panels: Vec<Panel>,
}

impl Figure {
    /// The file's bytes. Time is linear in the number of points. SVG and TeX are the same on every platform.
    pub(crate) fn render(&self, format: Format, size: Size) -> Result<Vec<u8>> {
        let points_per_inch = if format == Format::Tex { TEX_POINTS_PER_INCH } else { POINTS_PER_INCH };
        let layout = Layout::of(self, size, points_per_inch)?;
        match format {
            Format::Svg => Ok(svg::document(&layout, size.is_fixed())?.into_bytes()),
            #[cfg(feature = "png-pdf")]
            Format::Png => convert::png(&svg::document(&layout, false)?, layout.pixels_per_inch()),
            #[cfg(feature = "png-pdf")]
            Format::Pdf => convert::pdf(&svg::document(&layout, false)?, layout.pixels_per_inch()),
            Format::Tex => Ok(tex::document(&layout)?.into_bytes()),
        }
    }

    /// One `<svg>` element at the usual size, fit to be a file or to stand inside HTML.
    pub(crate) fn svg(&self) -> Result<String> {
        svg::document(&Layout::of(self, Size::default(), POINTS_PER_INCH)?, false)
    }
}

/// One pair of axes. Boxes are drawn first, then the series in order, then the marks.
#[derive(Debug, Clone, Default)]
pub(crate) struct Panel {
    pub title: Label,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
    pub marks: Vec<Mark>,
    pub rects: Vec<Rect>,
    /// Asks for a square frame. Panels share one size, so it holds for the whole figure.
    pub square: bool,
}

/// How coordinates along an axis are read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Scale {
    #[default]
    Linear,
    /// Coordinates are the log10 of the values.
    Log,
}

/// One direction of a panel.
#[derive(Debug, Clone, Default)]
pub(crate) struct Axis {
    pub label: Label,
    pub scale: Scale,
    /// The coordinates to show. Fitted to the data if absent, or if not finite and increasing.
    pub range: Option<(f64, f64)>,
    /// On a linear axis, puts ticks at whole numbers only.
    pub whole: bool,
    /// On a linear axis, has the coordinates grow downward, or to the left.
    pub reversed: bool,
    /// Leaves out the ticks, their labels and their grid lines.
    pub bare: bool,
}

impl Axis {
    pub(crate) fn linear(label: impl Into<Label>) -> Self {
        Self { label: label.into(), scale: Scale::Linear, ..Self::default() }
    }

    pub(crate) fn log(label: impl Into<Label>) -> Self {
        Self { label: label.into(), scale: Scale::Log, ..Self::default() }
    }

    pub(crate) fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    pub(crate) fn range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }
}

/// A line or a scatter of points. Series that agree in label, group and look share one legend entry.
#[derive(Debug, Clone, Default)]
pub(crate) struct Series {
    /// An empty label keeps the series out of the legend.
    pub label: Label,
    pub colour: Colour,
    pub style: Style,
    /// Holds each y until the next x, in place of a straight line.
    pub steps: bool,
    /// Set on a line at a few places, so that it can be told apart without colour.
    pub symbol: Option<Shape>,
    /// Sets the symbol at each point instead.
    pub marks_points: bool,
    pub points: Vec<(f64, f64)>,
    /// A name under which a page can hide several series at once.
    pub group: Option<String>,
}

impl Series {
    pub(crate) fn new(label: impl Into<Label>, colour: Colour, style: Style, points: Vec<(f64, f64)>) -> Self {
        Self { label: label.into(), colour, style, points, ..Self::default() }
    }

    pub(crate) fn steps(self) -> Self {
        Self { steps: true, ..self }
    }

    pub(crate) fn symbol(self, shape: Shape) -> Self {
        Self { symbol: Some(shape), ..self }
    }

    pub(crate) fn group(self, group: impl Into<String>) -> Self {
        Self { group: Some(group.into()), ..self }
    }
}

/// A ring around one point.
#[derive(Debug, Clone, Default)]
pub(crate) struct Mark {
    pub x: f64,
    pub y: f64,
    /// What the legend calls the ring.
    pub label: Label,
    /// A few words beside the ring, placed where they hide least.
    pub caption: Label,
    pub group: Option<String>,
}

/// An outlined box, such as a cell of a partition.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rect {
    pub x: (f64, f64),
    pub y: (f64, f64),
    /// A pale tint of this colour fills the box.
    pub fill: Option<Colour>,
}
