//! `report.html`.

use crate::Result;
use crate::job::Validation;
use crate::report::render::folder::Destination;
use crate::report::report_page;

pub(super) fn write(validation: &Validation, destination: &Destination) -> Result<()> {
    destination.text("report.html", report_page::of_validation(validation, super::figure::opening(validation))?)
}
