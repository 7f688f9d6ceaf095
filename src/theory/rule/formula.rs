//! The rule `formula`, which formula.md states.

use num_bigint::BigInt;

use super::definition::{Definition, RuleFacts};
use super::stated::Stated;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Method, Trace};
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::Count;
use crate::theory::clock::{Clock, Recorded};
use crate::theory::evidence::Authority;
use crate::theory::lapse::Horizon;
use crate::theory::model_formulas::ModelFormulas;
use crate::theory::monotone::least;
use crate::theory::promise::{Applies, Arrival, Promise, Working};
use crate::theory::rates::DepthGrowth;
use crate::theory::setting::Setting;
use crate::{Error, Result};

pub(super) struct Formula;

fn no_depth() -> Error {
    Error::new("`depth` is missing, and the rule `formula` needs a depth")
        .remedy("add depth = \"…\", a formula of t")
        .about("depth")
}

fn depth_at(applied: &AppliedModel, clock: &dyn Clock, t: &BigInt) -> Result<BigInt> {
    let formula = applied.of_time.as_ref().ok_or_else(no_depth)?;
    applied.evaluate(formula, clock, t)?.floor().map_err(|fault| formula.locate(fault.into()))
}

impl Definition for Formula {
    fn facts(&self) -> &'static RuleFacts {
        &RuleFacts {
            about: "a conjecture, with its depth given as a formula",
            note: None,
            methods: &[Method::MoSoo],
            is_proved: false,
            is_strict: true,
            needs_psi: true,
            needs_count: false,
            needs_non_dominated: false,
            hmax_may_fall: true,
            targets_epsilon: false,
            exclusive_key: Some("depth"),
        }
    }

    fn missing(&self, formulas: &ModelFormulas) -> Option<Error> {
        formulas.depth.is_none().then(no_depth)
    }

    fn authority(&self, _: &AppliedModel, _: &Trace, _: u32) -> Result<Authority> {
        Ok(Authority::Guess)
    }

    fn count_of_rule(&self, _: &ModelFormulas, _: &Setting) -> Result<Option<Box<dyn Count>>> {
        Ok(None)
    }

    fn epsilon(&self, applied: &AppliedModel, depth: &BigInt, loss: &[Real]) -> Result<Option<Real>> {
        Stated.epsilon(applied, depth, loss)
    }

    fn depths(&self, applied: &AppliedModel, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        let clock = Recorded(&trace.iterations);
        clock.depths(|t, _, _| depth_at(applied, &clock, t)).map(Ok)
    }

    fn objection(&self, _: &AppliedModel, _: &BigInt) -> Result<Option<String>> {
        Ok(None)
    }

    fn depth(&self, applied: &AppliedModel, t: &BigInt, _: &BigInt) -> Result<BigInt> {
        depth_at(applied, &applied.setting().hmax, t)
    }

    fn arrival(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Arrival> {
        let horizon =
            match Horizon::of(&[("the depth", applied.rise_of(applied.of_time.as_ref().ok_or_else(no_depth)?)?)]) {
                Ok(horizon) => horizon,
                Err(reason) => return Ok(Arrival::Never(reason)),
            };
        let reaches = |before: &BigInt| Ok(depth_at(applied, &applied.setting().hmax, &(before + 1u32))? >= *depth);
        Ok(match least(&horizon.last(), &BigInt::ZERO, reaches)? {
            before if before < horizon.last() => horizon.arrival(before + 1u32, true),
            _ => Arrival::Never(format!("depth {depth} is not reached by {}", horizon.words())),
        })
    }

    fn depth_growth(&self, _: &AppliedModel, _: &Real, _: &Real) -> Option<DepthGrowth> {
        None
    }

    fn working(&self, _: &AppliedModel, _: &Promise) -> Result<Option<Working>> {
        Ok(None)
    }

    fn explain(&self, _: &Promise, _: Option<&Working>) -> String {
        "the model's formula gives it".to_owned()
    }
}
