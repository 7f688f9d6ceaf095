//! The rule `coverage`, which coverage.md states.

use num_bigint::BigInt;

use super::definition::{Definition, RuleFacts};
use super::proved::Proved;
use crate::Result;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Method, Trace};
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::{Count, CountSource, NearOptimality};
use crate::theory::evidence::Authority;
use crate::theory::model_formulas::ModelFormulas;
use crate::theory::promise::{Applies, Arrival, Promise, Working};
use crate::theory::rates::DepthGrowth;
use crate::theory::setting::Setting;

pub(super) struct Coverage;

impl Definition for Coverage {
    fn facts(&self) -> &'static RuleFacts {
        &RuleFacts {
            about: "the corrected bound with every cell counted, which needs no Ψ",
            note: None,
            methods: &[Method::MoSoo, Method::Soo],
            is_proved: true,
            is_strict: false,
            needs_psi: false,
            needs_count: false,
            needs_non_dominated: false,
            hmax_may_fall: false,
            targets_epsilon: false,
            exclusive_key: None,
        }
    }

    fn depth_can_fall(&self) -> bool {
        true
    }

    fn authority(&self, _: &AppliedModel, _: &Trace, _: u32) -> Result<Authority> {
        Ok(Authority::Proof)
    }

    fn count_of_rule(&self, _: &ModelFormulas, _: &Setting) -> Result<Option<Box<dyn Count>>> {
        Ok(None)
    }

    fn terms(&self, _: &ModelFormulas, _: &Setting, _: Option<Vec<NearOptimality>>) -> Result<CountSource> {
        Ok(CountSource::Cells)
    }

    fn epsilon(&self, applied: &AppliedModel, depth: &BigInt, _: &[Real]) -> Result<Option<Real>> {
        applied.whole_front_epsilon(depth)
    }

    fn depths(&self, applied: &AppliedModel, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        Proved.depths(applied, trace)
    }

    fn objection(&self, applied: &AppliedModel, t: &BigInt) -> Result<Option<String>> {
        Proved.objection(applied, t)
    }

    fn depth(&self, applied: &AppliedModel, t: &BigInt, hmax: &BigInt) -> Result<BigInt> {
        Proved.depth(applied, t, hmax)
    }

    fn arrival(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Arrival> {
        Proved.arrival(applied, depth)
    }

    fn depth_growth(&self, applied: &AppliedModel, a: &Real, p: &Real) -> Option<DepthGrowth> {
        Proved.depth_growth(applied, a, p)
    }

    fn working(&self, applied: &AppliedModel, promise: &Promise) -> Result<Option<Working>> {
        Proved.working(applied, promise)
    }

    fn explain(&self, promise: &Promise, working: Option<&Working>) -> String {
        Proved.explain(promise, working)
    }
}
