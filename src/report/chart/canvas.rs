//! A plotters backend that writes compact SVG. The stock one has no groups, dash patterns or subscripts.

use std::convert::Infallible;
use std::fmt::{self, Write};

use plotters_backend::{BackendColor, BackendCoord, BackendStyle, DrawingBackend, DrawingErrorKind};

use super::geometry::Point;
use super::label::{Label, Level, SCRIPT_SIZE};
use crate::report::escape::escape;

/// `viewBox` units in a pixel. Plotters draws at whole units.
const UNITS: f64 = 4.0;

/// A length in pixels, as whole units.
pub(super) fn units(pixels: f64) -> i32 {
    (pixels * UNITS).round() as i32
}

/// A place in pixels, as whole units.
pub(super) fn coord(at: Point) -> BackendCoord {
    (units(at.0), units(at.1))
}

/// The SVG so far. Shapes carry no paint of their own: they take it from the group that they are drawn in.
pub(super) struct Canvas {
    pub svg: String,
    pub size: BackendCoord,
}

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

impl Canvas {
    /// The target of `write!`. Writing to a string cannot fail.
    pub(super) fn write_fmt(&mut self, text: fmt::Arguments<'_>) {
        let _ = self.svg.write_fmt(text);
    }

    /// Writes a label on the baseline through `at`, with any further attributes.
    pub(super) fn text(&mut self, label: &Label, at: BackendCoord, size: f64, attributes: &str) {
        write!(self, r#"<text x="{}" y="{}" font-size="{}"{attributes}>"#, at.0, at.1, units(size));
        let mut lowered = 0;
        for (text, level) in label.runs() {
            let (shift, scale) = match level {
                Level::Base => (0, 1.0),
                Level::Sub => (units(0.22 * size), SCRIPT_SIZE),
                Level::Super => (units(-0.38 * size), SCRIPT_SIZE),
            };
            let (dy, text) = (shift - lowered, escape(&text));
            match dy {
                0 => write!(self, "{text}"),
                _ => write!(self, r#"<tspan dy="{dy}" font-size="{}">{text}</tspan>"#, units(scale * size)),
            }
            lowered = shift;
        }
        writeln!(self, "</text>");
    }

    fn path(&mut self, points: impl IntoIterator<Item = BackendCoord>, ending: &str) -> Drawn {
        let mut points = points.into_iter();
        let Some(mut last) = points.next() else { return Ok(()) };
        write!(self, r#"<path d="M{} {}"#, last.0, last.1);
        for point in points {
            match (point.0 - last.0, point.1 - last.1) {
                (0, 0) => {}
                (dx, 0) => write!(self, "h{dx}"),
                (0, dy) => write!(self, "v{dy}"),
                (dx, dy) => write!(self, "l{dx} {dy}"),
            }
            last = point;
        }
        writeln!(self, r#"{ending}"/>"#);
        Ok(())
    }
}

impl DrawingBackend for Canvas {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        (self.size.0.unsigned_abs(), self.size.1.unsigned_abs())
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, at: BackendCoord, colour: BackendColor) -> Drawn {
        self.draw_rect(at, (at.0 + 1, at.1 + 1), &colour, true)
    }

    fn draw_rect<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, _: &S, _: bool) -> Drawn {
        self.path([from, (to.0, from.1), to, (from.0, to.1)], "z")
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, points: I, _: &S) -> Drawn {
        self.path(points, "")
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(&mut self, corners: I, _: &S) -> Drawn {
        self.path(corners, "z")
    }

    fn draw_circle<S: BackendStyle>(&mut self, centre: BackendCoord, radius: u32, _: &S, _: bool) -> Drawn {
        writeln!(self, r#"<circle cx="{}" cy="{}" r="{radius}"/>"#, centre.0, centre.1);
        Ok(())
    }
}
