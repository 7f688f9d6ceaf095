//! One file or folder for each question that can be asked of a study, and the driver that runs its problems.

mod audit;
mod bound;
mod certificate;
mod compare;
pub(crate) mod driver;
mod falsify;
mod indicator;
mod judgement;
mod measured;
mod memory;
mod options;
pub(crate) mod rank;
mod run;
mod saved_study;

pub(crate) mod show;
mod tune;
mod validate;
pub(crate) mod vary;
mod verdict;
mod worst_case;

pub use audit::{Audit, AuditEntry, audit};
pub use bound::{Forecast, ForecastEntry, ForecastRow, bound, bound_for};
pub(crate) use bound::{Question, Reply};
pub use certificate::Attainment;
pub use compare::{Choice, Contest, Race, Standing, compare};
pub use falsify::{Counterexample, Falsification, Pins, falsify};
pub use indicator::{Indication, Solver, indicator};
pub(crate) use judgement::Judgement;
pub use measured::Measured;
pub(crate) use options::Meter;
pub use options::{Options, Reference};
pub use run::{FrontPoint, Run, Runs, run};
pub(crate) use saved_study::save_study;
pub use tune::{Candidate, Tuning, TuningRow, tune, tune_with};
pub use validate::{Outcome, Resource, Validation, validate};
pub(crate) use verdict::Grade;
pub use verdict::{Claim, ClaimKind, Comparison, Verdict};
pub(crate) use worst_case::Sample;
pub use worst_case::{ClassVerdict, Ruling, WorstCase, WorstProblem, worst_case, worst_case_against};
