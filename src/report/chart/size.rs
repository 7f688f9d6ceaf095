//! How large a figure and its text are on paper.

use crate::{Error, Result};

/// The points in an inch, in PDF and CSS.
pub(super) const POINTS_PER_INCH: f64 = 72.0;
/// The points in an inch, in TeX.
pub(super) const TEX_POINTS_PER_INCH: f64 = 72.27;
pub(super) const MILLIMETRES_PER_INCH: f64 = 25.4;
/// In points. Four panels with text of this size are about as wide as a page's text.
pub(super) const USUAL_FONT_SIZE: f64 = 6.5;
const MOST_PANELS_PER_ROW: u64 = 32;

/// What was asked for. The figure itself decides the rest.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Size {
    /// In inches.
    pub width: Option<f64>,
    pub panels_per_row: Option<usize>,
    /// In points, for all text but the title.
    pub font_size: Option<f64>,
}

impl Size {
    /// Reads a length with its unit, and gives it in inches.
    pub(crate) fn read_width(text: &str) -> Result<f64> {
        let units = [
            ("mm", MILLIMETRES_PER_INCH),
            ("cm", MILLIMETRES_PER_INCH / 10.0),
            ("in", 1.0),
            ("pt", TEX_POINTS_PER_INCH),
        ];
        let inches = |(unit, per_inch): (&str, f64)| {
            Some(text.trim().strip_suffix(unit)?.trim_end().parse::<f64>().ok()? / per_inch)
        };
        let error = match units.into_iter().find_map(inches) {
            Some(inches) if (30.0..=2000.0).contains(&(inches * MILLIMETRES_PER_INCH).round()) => return Ok(inches),
            Some(_) => Error::limit("the width must be from 30mm to 2000mm"),
            None => Error::new("the width must be a number with one of the units mm, cm, in and pt, such as 140mm"),
        };
        Err(error.about("width"))
    }

    pub(crate) fn check_panels_per_row(count: u64) -> Result<usize> {
        if (1..=MOST_PANELS_PER_ROW).contains(&count) {
            return Ok(count as usize);
        }
        Err(Error::limit(format!("a row must have from 1 to {MOST_PANELS_PER_ROW} panels")).about("panels_per_row"))
    }

    pub(crate) fn check_font_size(points: f64) -> Result<f64> {
        if (4.0..=48.0).contains(&points) {
            return Ok(points);
        }
        Err(Error::limit("the font size must be from 4 to 48 points").about("font_size"))
    }

    /// Whether a length on paper was asked for.
    pub(super) fn is_fixed(&self) -> bool {
        self.width.is_some() || self.font_size.is_some()
    }
}
