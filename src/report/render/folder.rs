//! The folder that a job's files go to, and how they are to be written.

use std::path::Path;

use crate::report::chart::{Figure, Format, Label};
use crate::{Result, files};

pub(crate) struct Destination<'a> {
    pub folder: &'a Path,
    /// The significant digits of real numbers.
    pub digits: usize,
    /// The kinds of figure.
    pub formats: &'a [Format],
    /// Whether figures are drawn with no title and no footer.
    pub bare: bool,
}

impl<'a> Destination<'a> {
    /// With figures as SVG.
    pub fn new(folder: &'a Path, digits: usize) -> Self {
        Self { folder, digits, formats: &[Format::Svg], bare: false }
    }

    /// With figures as SVG that have no title and no footer.
    pub fn bare(folder: &'a Path, digits: usize) -> Self {
        Self { bare: true, ..Self::new(folder, digits) }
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
        self.formats.iter().try_for_each(|&format| files::write(&path(format), figure.render(format)?))
    }
}
