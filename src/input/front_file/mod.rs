//! Reading sets of points from the files that other tools write. `docs/fronts.md` lists the layouts.
//!
//! A file is unpacked, and JSON or .npy is written out as a table. The table's layout and the roles of its columns
//! are then decided, and its body is read into sets.

mod body;
mod cells;
mod columns;
mod difference;
mod file;
mod json;
mod layout;
mod npy;
mod numbers;
mod packed;
mod point_set;
mod reader;
mod scaled;
#[cfg(test)]
mod tests;
mod tools;
mod typed;

pub use file::FrontFile;
pub(crate) use file::Objective;
pub use point_set::PointSet;
pub use reader::FrontReader;

/// The most bytes, objective values, sets and columns in one file.
const BYTE_LIMIT: u64 = 1 << 29;
const VALUE_LIMIT: usize = 20_000_000;
const SET_LIMIT: usize = 100_000;
const COLUMN_LIMIT: usize = 2000;

/// The line between two sets of a table that was written out.
const NEW_SET: &str = "#\n";
