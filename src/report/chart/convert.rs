//! PNG and PDF from the SVG, with the built-in font and no other.

use std::fmt::Display;

use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::{Options, Tree};

use super::label::{FONT, FONT_FAMILY};
use super::size::MILLIMETRES_PER_INCH;
use crate::{Error, Result};

const DOTS_PER_INCH: f64 = 432.0;
/// A larger figure is magnified less, to bound the memory taken.
const MOST_DOTS: f32 = 16e6;

pub(super) fn png(svg: &str, pixels_per_inch: f64) -> Result<Vec<u8>> {
    let tree = parse(svg)?;
    let (width, height) = (tree.size().width(), tree.size().height());
    let scale = ((DOTS_PER_INCH / pixels_per_inch) as f32).min((MOST_DOTS / (width * height)).sqrt());
    let image = Pixmap::new((width * scale).round() as u32, (height * scale).round() as u32).filter(|_| scale >= 0.75);
    let mut image = image.ok_or_else(|| {
        Error::limit("the figure is too large for a legible PNG").remedy("draw fewer panels, or choose SVG or PDF")
    })?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut image.as_mut());
    Ok(with_resolution(image.encode_png().map_err(failure)?, f64::from(scale) * pixels_per_inch))
}

/// Adds the chunk `pHYs`, from which a document takes the picture's size on paper.
fn with_resolution(mut png: Vec<u8>, dots_per_inch: f64) -> Vec<u8> {
    /// The signature, and the chunk `IHDR`, which must come first.
    const HEADER_LENGTH: usize = 33;
    let per_metre = ((1000.0 * dots_per_inch / MILLIMETRES_PER_INCH).round() as u32).to_be_bytes();
    let chunk = [b"pHYs", &per_metre[..], &per_metre, &[1]].concat();
    let mut check = flate2::Crc::new();
    check.update(&chunk);
    png.splice(HEADER_LENGTH..HEADER_LENGTH, [&9u32.to_be_bytes()[..], &chunk, &check.sum().to_be_bytes()].concat());
    png
}

pub(super) fn pdf(svg: &str, pixels_per_inch: f64) -> Result<Vec<u8>> {
    let page = svg2pdf::PageOptions { dpi: pixels_per_inch as f32 };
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
