//! The box that a problem is minimised over.

use std::cmp::Ordering;

use super::DIMENSION_LIMIT;
use crate::formula::{Formula, Scope, Snippet};
use crate::number::{Interval, Real, rational};
use crate::{Error, Result};

/// The range of one coordinate, with `lo < hi`.
#[derive(Debug, Clone)]
pub(crate) struct Side {
    pub lo: Real,
    pub hi: Real,
    /// The two ends, as formulas that read back exactly.
    pub text: [String; 2],
}

impl Side {
    fn new(lo: Real, hi: Real, text: [String; 2]) -> Result<Self> {
        let fault = match lo.compare(&hi) {
            Some(Ordering::Less) => return Ok(Self { lo, hi, text }),
            Some(Ordering::Greater) => "is reversed",
            Some(Ordering::Equal) => "is empty",
            None => "cannot be told from an empty one",
        };
        let cause = format!("the range from {} to {} {fault}", lo.brief(12), hi.brief(12));
        Err(Error::new(cause).remedy("give each coordinate of the domain as [lower, upper], with lower < upper"))
    }

    /// From two constant formulas, such as `-pi` and `1/3`.
    pub fn parse(lo: Snippet, hi: Snippet) -> Result<Self> {
        let constant = |snippet: Snippet| {
            let formula = Formula::parse(snippet, &Scope { trigonometry: true, ..Scope::default() })?;
            formula.evaluate::<Real>(&[]).map_err(|fault| formula.locate(fault.into()))
        };
        let text = [lo.text.clone(), hi.text.clone()];
        Self::new(constant(lo.clone())?, constant(hi)?, text).map_err(|error| lo.locate(error))
    }

    /// From the exact values of two doubles.
    pub fn of_doubles(lo: f64, hi: f64) -> Result<Self> {
        let Some((lo, hi)) = Real::from_f64(lo).zip(Real::from_f64(hi)) else {
            return Err(Error::new(format!("the range from {lo} to {hi} is not finite")));
        };
        let text = [&lo, &hi].map(|end| end.as_rational().map(rational::exact_text).unwrap_or_default());
        Self::new(lo, hi, text)
    }

    pub fn middle(&self) -> Real {
        (&self.lo + &self.hi) * Real::ratio(1, 2)
    }

    pub fn half_width(&self) -> Real {
        (&self.hi - &self.lo) * Real::ratio(1, 2)
    }

    /// The least and the greatest double that are certainly in the range.
    pub fn inner_doubles(&self) -> Result<(f64, f64)> {
        let inside = |end: &Real, inward: fn(f64) -> f64, outside: Ordering| {
            let mut near = std::iter::successors(Some(end.to_f64()), |&x| Some(inward(x))).take(4);
            near.find(|&x| Real::from_f64(x).and_then(|x| x.compare(end)).is_some_and(|order| order != outside))
                .filter(|_| end.to_f64().is_finite())
        };
        let ends =
            inside(&self.lo, f64::next_up, Ordering::Less).zip(inside(&self.hi, f64::next_down, Ordering::Greater));
        ends.filter(|(lo, hi)| lo < hi).ok_or_else(|| {
            let range = format!("the range from {} to {}", self.lo.brief(20), self.hi.brief(20));
            Error::new(format!("{range} is too wide or too narrow for doubles")).remedy("rescale this coordinate")
        })
    }
}

/// A box with exact bounds.
#[derive(Debug, Clone)]
pub(crate) struct Domain {
    sides: Vec<Side>,
}

impl Domain {
    pub fn new(sides: Vec<Side>) -> Result<Self> {
        if !(1..=DIMENSION_LIMIT).contains(&sides.len()) {
            let cause = format!("the domain has {} coordinates", sides.len());
            return Err(Error::new(cause).remedy(format!("give from 1 to the limit of {DIMENSION_LIMIT}")));
        }
        Ok(Self { sides })
    }

    /// [0, 1]^n, the domain of the test family.
    pub fn unit_cube(n: usize) -> Self {
        Self { sides: vec![Side { lo: 0.into(), hi: 1.into(), text: ["0", "1"].map(str::to_owned) }; n] }
    }

    pub fn sides(&self) -> &[Side] {
        &self.sides
    }

    /// A box of doubles that contains it.
    pub fn enclosure(&self) -> Vec<Interval> {
        self.sides().iter().map(|side| side.lo.to_interval().hull(side.hi.to_interval())).collect()
    }

    pub fn dimension(&self) -> usize {
        self.sides.len()
    }
}

/// "x = (…)" for a message, cut short after a dozen coordinates.
pub(crate) fn point_text(coordinates: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 12;
    let more = if coordinates.len() > SHOWN { ", …" } else { "" };
    format!("x = ({}{more})", coordinates.take(SHOWN).collect::<Vec<_>>().join(", "))
}

/// [`point_text`] with every digit that a double needs.
pub(crate) fn doubles_text(x: &[f64]) -> String {
    point_text(x.iter().map(|x| format!("{x:?}")))
}
