//! What was read from one file.

use serde::Serialize;

use super::point_set::PointSet;
use crate::{Error, Result};

/// The sets of points in one file.
#[derive(Debug, Clone)]
pub struct FrontFile {
    source: String,
    sets: Vec<PointSet>,
    set_names: Vec<String>,
    objectives: Vec<Objective>,
    warnings: Vec<Error>,
    /// The same, with their keys as they are.
    warning_texts: Vec<String>,
}

/// Where an objective was found, and how it was read.
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Objective {
    /// Counted from 1.
    pub(crate) column: usize,
    pub(crate) name: Option<String>,
    pub(crate) maximized: bool,
}

impl FrontFile {
    pub(super) fn new(
        source: &str,
        sets: Vec<PointSet>,
        set_names: Vec<String>,
        objectives: Vec<Objective>,
        warnings: Vec<Error>,
    ) -> Self {
        let warning_texts = warnings.iter().map(Error::to_string).collect();
        Self { source: source.to_owned(), sets, set_names, objectives, warnings, warning_texts }
    }

    /// The sets, in the order of the file. There is at least one, and all have the same objectives.
    pub fn sets(&self) -> &[PointSet] {
        &self.sets
    }

    /// A name for each set, or none at all: its cells in the set columns, or else the comment above it.
    pub fn set_names(&self) -> &[String] {
        &self.set_names
    }

    /// The points of all the sets as one.
    pub fn union(&self) -> PointSet {
        let mut union = PointSet::new(self.objectives.len());
        self.sets.iter().for_each(|set| union.append(set));
        union
    }

    /// What was skipped or may have been meant otherwise. Show these to the user.
    pub fn warnings(&self) -> &[String] {
        &self.warning_texts
    }

    /// The warnings, with keys for the caller to spell.
    pub(crate) fn keyed_warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// What messages call the file.
    pub(crate) fn source(&self) -> &str {
        &self.source
    }

    pub(crate) fn objectives(&self) -> &[Objective] {
        &self.objectives
    }

    /// Checks that `reference` has as many objectives, and none of the same name in another place.
    pub(crate) fn check_reference(&self, reference: &Self) -> Result<()> {
        let (own, other) = (&self.source, &reference.source);
        let is_moved = |(own, other): (&Objective, &Objective)| {
            own.name.is_some() && own.name != other.name && reference.objectives.iter().any(|any| any.name == own.name)
        };
        let (m, other_m) = (self.objectives.len(), reference.objectives.len());
        let cause = if m != other_m {
            format!("the numbers of objectives differ: {m} in {own}, {other_m} in {other}")
        } else if self.objectives.iter().zip(&reference.objectives).any(is_moved) {
            format!("{own} and {other} name their objectives in different orders")
        } else {
            return Ok(());
        };
        Err(Error::new(cause).advice("choose the objectives with {columns} and {reference_columns}"))
    }
}
