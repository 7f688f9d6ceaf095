//! Reading sets of points from the files that other tools write. `docs/fronts.md` lists the layouts.
//!
//! Each `format` is decoded into one `table`. The rules in `rows` and `columns` see only that table, and say which
//! rows count and which columns are objectives.

mod columns;
mod file;
mod format;
mod numbers;
mod point_set;
mod reader;
mod rows;
mod sets;
mod solver_points;
mod table;
#[cfg(test)]
mod tests;
mod tools;

pub use file::FrontFile;
pub(crate) use file::Objective;
pub use point_set::PointSet;
pub use reader::FrontReader;
pub use solver_points::SolverPoints;
pub use table::Cell;

/// The most bytes, objective values, sets and columns in one file.
const BYTE_LIMIT: u64 = 1 << 29;
const VALUE_LIMIT: usize = 20_000_000;
const SET_LIMIT: usize = 100_000;
const COLUMN_LIMIT: usize = 2000;
