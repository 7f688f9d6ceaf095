//! The answer of `validate`.

mod csv;
mod figure;
mod record;
mod statements;
mod tables;

use rayon::prelude::*;

use super::answer::{Paragraph, Report, answers, prose};
use super::chart::{Figure, Format};
use super::render::folder::Destination;
use super::render::part::Part;
use super::render::record::Record;
use super::{report_page, wording};
use crate::Result;
use crate::job::Validation;
use figure::Curves;

/// Each puts one kind of file into the folder.
const OUTPUTS: &[fn(&Validation, &Destination) -> Result<()>] = &[
    csv::write,
    figure::write,
    |found, destination| match destination.formats.contains(&Format::Tex) {
        true => {
            let heading = format!("Do the bounds hold on {}?", wording::study_title(&found.study));
            destination.text(&(spare_stem(found, "verdicts".to_owned()) + ".tex"), found.answer().to_latex(&heading))
        }
        false => Ok(()),
    },
    |found, destination| destination.text("report.html", report_page::of_validation(found, figure::opening(found))?),
    |found, destination| destination.text("summary.json", found.to_json(destination.digits)),
];

/// `stem`, with as many underscores after it as keep it apart from the figure of a model of that name.
fn spare_stem(validation: &Validation, mut stem: String) -> String {
    while validation.study.models.iter().any(|model| model.name.eq_ignore_ascii_case(&stem)) {
        stem.push('_');
    }
    stem
}

answers!(Validation, details, to_json, write);

impl Validation {
    /// The conclusion, in at most three paragraphs: whether the paper's figure is reproduced, what holds or fails and whose
    /// fault that is, and how near the best proved bound ends to the measured ε.
    pub fn summary(&self) -> Vec<String> {
        let topics = statements::by_topic(self).map(|paragraphs| prose(&paragraphs.concat()));
        topics.into_iter().filter(|text| !text.is_empty()).collect()
    }

    /// The SVG figure of the named model, or `None` if the study has no such model. Against evaluations it has no losses.
    pub fn svg(&self, model: &str) -> Result<Option<String>> {
        self.draw(model, Curves::main(self.axis)).map(|figure| figure.svg()).transpose()
    }

    /// The same for the losses alone.
    pub fn losses_svg(&self, model: &str) -> Result<Option<String>> {
        self.draw(model, Curves::Losses).map(|figure| figure.svg()).transpose()
    }

    fn draw(&self, model: &str, curves: Curves) -> Option<Figure> {
        let index = self.study.models.iter().position(|known| known.name == model)?;
        Some(figure::of_model(self, index, curves))
    }
}

impl Report for Validation {
    fn statements(&self) -> Vec<Paragraph> {
        statements::by_topic(self).concat()
    }

    fn body(&self, _: Option<usize>) -> Vec<Part> {
        tables::short(self)
    }

    fn more(&self, _: usize) -> Vec<Part> {
        tables::full(self)
    }

    fn record(&self) -> Record {
        record::of(self)
    }

    fn figure(&self, stem: &str) -> Option<Figure> {
        let losses = || self.draw(stem.trim_end_matches('_').strip_suffix(".losses")?, Curves::Losses);
        self.draw(stem, Curves::main(self.axis)).or_else(losses)
    }

    fn files(&self, destination: &Destination) -> Result<()> {
        let written: Vec<_> = OUTPUTS.par_iter().with_max_len(1).map(|write| write(self, destination)).collect();
        written.into_iter().collect()
    }
}
