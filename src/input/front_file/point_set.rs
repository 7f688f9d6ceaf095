//! A finite set of points whose coordinates are exactly the numbers that were typed.

use super::typed::{Digits, Typed};
use crate::measure::{dominance, indicator};
use crate::{Error, Real, Result};

/// A non-empty list of points, read by a [`FrontReader`](crate::FrontReader).
///
/// Every objective is minimised: one that the reader was told to maximise is held negated. All
/// results are exact for the numbers as typed. Doubles settle the comparisons that are not close,
/// so the cost is near that of the routines on doubles unless many values or differences tie.
#[derive(Debug, Clone)]
pub struct PointSet {
    objectives: usize,
    /// For each coordinate, the double that [`Typed`] describes.
    doubles: Vec<f64>,
    /// The text of each coordinate, followed by a line break.
    texts: String,
}

impl PointSet {
    pub(super) fn new(objectives: usize) -> Self {
        Self { objectives, doubles: Vec::new(), texts: String::new() }
    }

    /// Appends one coordinate, whose sign is held apart from the text of its magnitude.
    pub(super) fn push(&mut self, negative: bool, magnitude: &str, double: f64) {
        self.doubles.push(if negative { -double } else { double });
        self.texts.extend([if negative { "-" } else { "" }, magnitude, "\n"]);
    }

    /// Appends the points of a set with the same number of objectives.
    pub(super) fn append(&mut self, other: &Self) {
        self.doubles.extend(&other.doubles);
        self.texts.push_str(&other.texts);
    }

    /// The number of points, repeated ones included.
    pub fn point_count(&self) -> usize {
        self.doubles.len() / self.objectives
    }

    /// The number of objectives, m.
    pub fn objectives(&self) -> usize {
        self.objectives
    }

    /// The points, in the order of the file.
    pub fn points(&self) -> impl Iterator<Item = Vec<Real>> {
        let mut values = self.texts.lines().map(|text| Real::from(Digits::new(text).value().clone()));
        (0..self.point_count()).map(move |_| values.by_ref().take(self.objectives).collect())
    }

    /// The indices of the non-dominated points, as [`nondominated`](crate::nondominated) defines them.
    pub fn nondominated(&self) -> Vec<usize> {
        dominance::filter(&self.typed(&self.digits()), self.objectives)
    }

    /// I(`self`, `reference`), as [`additive_epsilon`](crate::additive_epsilon) defines it.
    ///
    /// # Errors
    ///
    /// If the two sets have different numbers of objectives.
    pub fn additive_epsilon(&self, reference: &Self) -> Result<Real> {
        if self.objectives != reference.objectives {
            return Err(Error::new(format!(
                "the numbers of objectives differ: {} in the set, {} in the reference",
                self.objectives, reference.objectives
            )));
        }
        let (own, other) = (self.digits(), reference.digits());
        Ok(indicator::epsilon(&self.typed(&own), &reference.typed(&other), self.objectives).value().into())
    }

    /// Ψ, as [`conflict_dimension`](crate::conflict_dimension) defines it.
    pub fn conflict_dimension(&self) -> Real {
        indicator::psi(&self.typed(&self.digits()), self.objectives).value().into()
    }

    fn digits(&self) -> Vec<Digits<'_>> {
        let mut digits = Vec::with_capacity(self.doubles.len());
        digits.extend(self.texts.split_terminator('\n').map(Digits::new));
        digits
    }

    fn typed<'a>(&self, digits: &'a [Digits<'a>]) -> Vec<Typed<'a>> {
        self.doubles.iter().zip(digits).map(|(&double, digits)| Typed { double, digits }).collect()
    }
}
