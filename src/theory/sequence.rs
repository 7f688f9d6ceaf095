//! A positive sequence over the depths, such as δ_j or ω_j.

use std::cell::RefCell;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::derived::Derived;
use super::shape::Geometric;
use crate::formula::Formula;
use crate::number::{Interval, Real};
use crate::{Error, Result};

/// Depths below this are remembered, and are checked for a positive value before any run.
const SHALLOW: usize = 128;

pub(super) struct Sequence {
    name: &'static str,
    source: Source,
    known: RefCell<Vec<Option<Real>>>,
}

enum Source {
    Formula(Formula),
    Derived(Arc<dyn Derived>, usize),
}

impl Sequence {
    /// For a formula of `h` alone.
    pub fn formula(name: &'static str, formula: Formula) -> Self {
        Self { name, source: Source::Formula(formula), known: RefCell::default() }
    }

    pub fn derived(derived: Arc<dyn Derived>, j: usize) -> Self {
        Self { name: "omega", source: Source::Derived(derived, j), known: RefCell::default() }
    }

    /// The name in sentences.
    pub fn symbol(&self) -> &'static str {
        if self.name == "delta" { "δ" } else { "ω" }
    }

    pub fn as_formula(&self) -> Option<&Formula> {
        if let Source::Formula(formula) = &self.source { Some(formula) } else { None }
    }

    /// Refuses a sequence that is not positive at the shallow depths, whether or not a run gets there.
    pub fn checked(self) -> Result<Self> {
        let range = self.as_formula().map(|formula| formula.evaluate(&[Interval::new(0.0, SHALLOW as f64)]));
        let plainly_positive = matches!(range, Some(Ok(range)) if range.lo() > 0.0 && range.hi().is_finite());
        for depth in 0..if plainly_positive { 1 } else { SHALLOW } {
            self.at(&depth.into())?;
        }
        Ok(self)
    }

    pub fn at(&self, depth: &BigInt) -> Result<Real> {
        let slot = depth.to_usize().filter(|&depth| depth < SHALLOW);
        if let Some(known) = slot.and_then(|slot| self.known.borrow().get(slot).cloned().flatten()) {
            return Ok(known);
        }
        let value = match &self.source {
            Source::Derived(derived, j) => derived.omega(*j, depth)?,
            Source::Formula(formula) => {
                let locate = |error: Error| formula.locate(error.context(format_args!("{} at h = {depth}", self.name)));
                let value = formula.evaluate(&[Real::from(depth.clone())]).map_err(|fault| locate(fault.into()))?;
                if value.sign().map_err(|fault| locate(fault.into()))?.is_le() {
                    let error = Error::new(format!("the value {} is not positive", value.brief(6)));
                    return Err(locate(error.remedy(format!("{} must be positive at every depth", self.name))));
                }
                value
            }
        };
        if let Some(slot) = slot {
            let known = &mut *self.known.borrow_mut();
            known.resize(known.len().max(slot + 1), None);
            known[slot] = Some(value.clone());
        }
        Ok(value)
    }

    /// For each residue r, the values at `period · q + r`, if all of them are geometric in q.
    pub fn geometric(&self, period: u32) -> Option<Vec<Geometric>> {
        let positive = |sequence: &Geometric| sequence.first.sign().is_ok_and(|sign| sign.is_gt());
        (0..period).map(|residue| Geometric::along(self.as_formula()?, period, residue).filter(positive)).collect()
    }
}

/// Finds the shortest period, among a few small multiples of `round`, such that every one of the `sequences` is
/// geometric in q at the depths period · q + r. The result is indexed by sequence and then by r.
pub(super) fn common_geometry<'a>(
    sequences: impl IntoIterator<Item = &'a Sequence> + Clone,
    round: u32,
) -> Option<Vec<Vec<Geometric>>> {
    let along =
        |factor: u32| sequences.clone().into_iter().map(|sequence| sequence.geometric(round * factor)).collect();
    [1, 2, 3, 4, 5, 6, 8, 10, 12].into_iter().find_map(along)
}

/// The value of each objective's sequence at `depth`.
pub(super) fn each_at(sequences: &[Sequence], depth: &BigInt) -> Result<Vec<Real>> {
    sequences.iter().map(|sequence| sequence.at(depth)).collect()
}
