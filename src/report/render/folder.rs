//! The folder that a job's files go to, and how they are to be written.

use std::path::Path;

use crate::report::chart::{Figure, Format, Label, Size};
use crate::{Result, files};

/// The folder that a result's files go to, and how its figures are drawn.
#[derive(Debug, Clone)]
pub struct Destination<'a> {
    pub(crate) folder: &'a Path,
    pub(crate) digits: usize,
    pub(crate) formats: Vec<Format>,
    pub(crate) bare: bool,
    pub(crate) size: Size,
}

impl<'a> Destination<'a> {
    /// With real numbers to `digits` significant digits, and figures as SVG.
    pub fn new(folder: &'a Path, digits: usize) -> Self {
        Self { folder, digits, formats: vec![Format::Svg], bare: false, size: Size::default() }
    }

    /// Sets whether figures are drawn with no title and no footer, for a document that has its own captions.
    pub fn with_bare(self, bare: bool) -> Self {
        Self { bare, ..self }
    }

    /// Sets the kinds of file that each figure is written as.
    pub fn with_formats(self, formats: &[Format]) -> Self {
        Self { formats: formats.to_vec(), ..self }
    }

    /// Sets the width of a figure on paper, such as `"140mm"`. The other units are `cm`, `in` and TeX's `pt`.
    pub fn with_width(mut self, width: &str) -> Result<Self> {
        self.size.width = Some(Size::read_width(width)?);
        Ok(self)
    }

    /// Sets the number of panels side by side. By default it is as many as fit, up to four.
    pub fn with_panels_per_row(mut self, count: u64) -> Result<Self> {
        self.size.panels_per_row = Some(Size::check_panels_per_row(count)?);
        Ok(self)
    }

    /// Sets the size in points of all text in a figure but its title. The default is 6.5.
    pub fn with_font_size(mut self, points: f64) -> Result<Self> {
        self.size.font_size = Some(Size::check_font_size(points)?);
        Ok(self)
    }

    pub(crate) fn prepare(&self) -> Result<()> {
        files::prepare_folder(self.folder)
    }

    pub(crate) fn text(&self, name: &str, text: String) -> Result<()> {
        files::write(&self.folder.join(name), text)
    }

    /// Writes `figure` in every format, as `<stem>.<extension>`.
    pub(crate) fn figure(&self, stem: &str, figure: &Figure) -> Result<()> {
        let stripped = self.bare.then(|| Figure { title: Label::default(), note: None, ..figure.clone() });
        let figure = stripped.as_ref().unwrap_or(figure);
        let path = |format: Format| self.folder.join(format!("{stem}.{}", format.extension()));
        self.formats.iter().try_for_each(|&format| files::write(&path(format), figure.render(format, self.size)?))
    }
}
