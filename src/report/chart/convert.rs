//! PNG and PDF from the SVG, with the built-in font and no other.

use std::fmt::Display;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use super::PIXELS_PER_INCH;
use super::label::{FONT, FONT_FAMILY};
use crate::{Error, Result};

/// Dots for each pixel of the SVG: over 400 to the inch when four panels span a page.
const MAGNIFICATION: f32 = 3.0;
/// A larger figure is magnified less, to bound the memory taken.
const MOST_DOTS: f32 = 16e6;

pub(super) fn png(svg: &str) -> Result<Vec<u8>> {
    let tree = parse(svg)?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let scale = MAGNIFICATION.min((MOST_DOTS / (width * height)).sqrt());
    let image = Pixmap::new((width * scale) as u32, (height * scale) as u32).filter(|_| scale >= 0.75);
    let mut image = image.ok_or_else(|| {
        Error::limit("the figure is too large for a legible PNG").remedy("draw fewer panels, or choose SVG or PDF")
    })?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut image.as_mut());
    image.encode_png().map_err(failure)
}

pub(super) fn pdf(svg: &str) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: PIXELS_PER_INCH };
    svg2pdf::to_pdf(&parse(svg)?, svg2pdf::ConversionOptions::default(), page).map_err(failure)
}

pub(super) fn parse(svg: &str) -> Result<Tree> {
    let mut options = Options { font_family: FONT_FAMILY.to_owned(), ..Options::default() };
    options.fontdb_mut().load_font_data(FONT.to_vec());
    Tree::from_str(svg, &options).map_err(failure)
}

fn failure(cause: impl Display) -> Error {
    Error::new(format!("cannot convert the figure: {cause}")).remedy("choose SVG")
}
