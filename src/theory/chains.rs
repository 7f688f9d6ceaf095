//! The chains that the rule `sharp` follows on formulas, whose bounds are enclosed and need neither δ nor ω.

use std::sync::Arc;

use num_bigint::BigInt;

use super::applied_model::AppliedModel;
use super::cell_counts::Count;
use super::derived::{Derived, Stage};
use super::model_formulas::ModelFormulas;
use super::promise::{Limits, Promise, Working};
use super::rule::Rule;
use super::setting::Setting;
use crate::Result;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::Trace;

/// The first sweep is long if hmax lets it cut every coordinate so many times.
const LONG_SWEEP: u32 = 4;

pub(super) struct Chains {
    derived: Arc<dyn Derived>,
    first: Stage,
}

impl Chains {
    /// `None` for any other problem, and for a model with its own δ, ω or C, which are claims about the whole front.
    ///
    /// Each wait costs a whole sweep. If hmax makes the first sweep long, a run has few sweeps, so it begins with the
    /// greedy stage, whose cells wait least.
    pub fn of(formulas: &ModelFormulas, setting: &Setting) -> Option<Self> {
        let claims_nothing = formulas.delta.is_empty() && formulas.omega.is_empty() && formulas.c.is_empty();
        let derived = setting.derived.clone().filter(|_| claims_nothing && setting.family.is_none())?;
        setting.partition.middle()?;
        let depth = BigInt::from(LONG_SWEEP * setting.partition.round());
        let is_long = setting.hmax.at(&depth, 0, 0).is_ok_and(|hmax| hmax >= depth);
        Some(Self { derived, first: if is_long { Stage::Greedy } else { Stage::Anchored } })
    }

    /// The bounds on ε and on each loss at the depth ĥ. They never rise with it.
    pub fn bounds(&self, depth: &BigInt) -> Result<(Real, Vec<Real>)> {
        self.derived.reached(self.first, depth)
    }
}

impl Count for Chains {
    fn at(&self, depth: u32) -> Result<BigInt> {
        self.derived.visits_needed(self.first, depth)
    }
}

/// The place where the cells that are due will tighten the bounds of the walk. So far it leaves them as they are.
#[allow(dead_code)]
pub(super) struct DueCells;

#[allow(dead_code)]
impl DueCells {
    pub fn new(_: Rule, _: &ModelFormulas, _: &Setting) -> Self {
        Self
    }

    pub fn tighten(&self, _: &AppliedModel, _t: &BigInt, walk: Limits) -> Result<Limits> {
        Ok(walk)
    }

    pub fn tighten_along(&self, _: &AppliedModel, _: &Trace, walk: Steps<Arc<Limits>>) -> Result<Steps<Arc<Limits>>> {
        Ok(walk)
    }

    pub fn arrival(
        &self,
        _: &AppliedModel,
        _target: &Real,
        _limits_at: impl Fn(BigInt) -> Result<Limits>,
    ) -> Result<Option<BigInt>> {
        Ok(None)
    }

    pub fn working(&self, _: &Promise) -> Option<Working> {
        None
    }

    pub fn ranks(&self) -> Option<Vec<BigInt>> {
        None
    }
}
