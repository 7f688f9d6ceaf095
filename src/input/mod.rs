//! What users write: study and model files, and front files.

pub(crate) mod algorithm;
mod document;
mod domain;
pub(crate) mod front_file;
mod instance;
pub(crate) mod library;
mod model_file;
mod study;
mod study_file;
pub(crate) mod text;
mod user_problem;

pub(crate) use document::whole;
pub use front_file::{Cell, FrontFile, FrontReader, PointSet, SolverPoints};
pub use instance::{Arithmetic, Instance};
pub use study::Study;
