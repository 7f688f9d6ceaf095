//! `verdicts.tex`, which is written beside figures in TeX.

use super::table;
use crate::Result;
use crate::job::Validation;
use crate::report::chart::Format;
use crate::report::render::folder::Destination;
use crate::report::render::latex_table;
use crate::report::wording;

/// The most instances side by side, and the most characters of their names together.
const BLOCK: (usize, usize) = (8, 80);

pub(super) fn write(validation: &Validation, destination: &Destination) -> Result<()> {
    if !destination.formats.contains(&Format::Tex) {
        return Ok(());
    }
    let name = super::spare_stem(validation, "verdicts".to_owned());
    let longest = validation.outcomes.iter().map(|outcome| outcome.name.chars().count()).max().unwrap_or(1);
    let blocks = validation.outcomes.chunks((BLOCK.1 / longest).clamp(1, BLOCK.0));
    let tables: String = blocks.map(|outcomes| latex_table::table(&table::rows(outcomes))).collect();
    let key = "N%: the bound holds at every iteration, and the measure comes up to N% of it. t=N: the claim first fails \
               at iteration N. t=N?: there it could not be decided.";
    let notes = [vec![key.to_owned()], wording::blames(validation), wording::remarks(validation)].concat();
    destination.text(&(name + ".tex"), latex_table::document(&wording::heading(validation), &tables, &notes))
}
