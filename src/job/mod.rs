//! One file or folder for each question that can be asked of a study, and the driver that runs its problems.

mod audit;
mod bound;
mod certificate;
mod compare;
pub(crate) mod driver;
mod falsify;
mod measured;
mod options;
mod run;
pub(crate) mod validate;
mod verdict;

pub use audit::{Audit, AuditEntry, audit};
pub use bound::{Forecast, ForecastEntry, ForecastRow, bound};
pub use compare::{Choice, Contest, Resource, Standing, compare};
pub use falsify::{Counterexample, Falsification, Pins, falsify};
pub use measured::{Measured, Reference};
pub(crate) use options::Meter;
pub use options::Options;
pub use run::{FrontPoint, Run, Runs, run};
pub use validate::{Outcome, Validation, validate};
pub use verdict::{Claim, ClaimKind, Comparison, Verdict};
