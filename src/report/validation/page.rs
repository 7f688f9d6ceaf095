//! `report.html`.

use crate::Result;
use crate::job::Validation;
use crate::report::findings;
use crate::report::folder::Destination;

pub(super) fn write(validation: &Validation, destination: &Destination) -> Result<()> {
    destination.text("report.html", findings::of_validation(validation, super::figure::opening(validation))?)
}
