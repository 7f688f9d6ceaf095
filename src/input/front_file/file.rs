//! What was read from one file.

use super::point_set::PointSet;
use super::sets::Sets;
use super::table::plain;
use crate::{Error, Result};

/// The sets of points in one file.
#[derive(Debug, Clone)]
pub struct FrontFile {
    /// What messages call the file.
    pub(crate) source: String,
    pub(super) sets: Sets,
    pub(crate) objectives: Vec<Objective>,
    /// The warnings, with keys for the caller to spell.
    pub(crate) keyed_warnings: Vec<Error>,
    pub(super) warnings: Vec<String>,
}

/// Where an objective was found, and how it was read.
#[derive(Debug, Clone)]
pub(crate) struct Objective {
    /// Counted from 1.
    pub(crate) column: usize,
    pub(crate) name: Option<String>,
    pub(crate) maximized: bool,
}

impl FrontFile {
    /// The sets, in the order of the file. There is at least one, and all have the same objectives.
    pub fn sets(&self) -> &[PointSet] {
        &self.sets.points
    }

    /// The number of each set in the file, from 1. An empty set is left out, but keeps its number.
    pub fn set_numbers(&self) -> &[usize] {
        &self.sets.numbers
    }

    /// The name of each objective, if it has one.
    pub fn objective_names(&self) -> impl Iterator<Item = Option<&str>> {
        self.objectives.iter().map(|objective| objective.name.as_deref())
    }

    /// A name for each set, or none at all: its cells in the set columns, or else the comment above it.
    pub fn set_names(&self) -> &[String] {
        &self.sets.names
    }

    /// The points of all the sets as one.
    pub fn union(&self) -> PointSet {
        PointSet::union(self.sets())
    }

    /// What was skipped or may have been meant otherwise. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Checks that `reference` has as many objectives, and none of the same name in another place.
    pub(crate) fn check_reference(&self, reference: &Self) -> Result<()> {
        let (front, other) = (&self.source, &reference.source);
        let name = |objective: &Objective| objective.name.as_deref().map(plain);
        let is_moved = |(ours, theirs): (&Objective, &Objective)| {
            let is_elsewhere = |any: &Objective| any.column != theirs.column && name(any) == name(ours);
            ours.name.is_some() && ours.name != theirs.name && reference.objectives.iter().any(is_elsewhere)
        };
        let (m, other_m) = (self.objectives.len(), reference.objectives.len());
        let cause = if m != other_m {
            format!("the numbers of objectives differ: {m} in {front}, {other_m} in {other}")
        } else if self.objectives.iter().zip(&reference.objectives).any(is_moved) {
            format!("{front} and {other} name their objectives in different orders")
        } else {
            return Ok(());
        };
        Err(Error::new(cause).advice("choose the objectives with {columns} and {reference_columns}"))
    }
}
