//! The rule `formula`, which formula.md states.

use num_bigint::BigInt;

use super::definition::{Definition, Facts};
use super::stated::Stated;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Method, Trace};
use crate::theory::basis::Basis;
use crate::theory::clock::{Clock, Recorded};
use crate::theory::evidence::Authority;
use crate::theory::given::Given;
use crate::theory::lapse::Horizon;
use crate::theory::monotone::least;
use crate::theory::promise::{Applies, Arrival, Promise, Working};
use crate::theory::rates::Pace;
use crate::theory::series::Count;
use crate::theory::setting::Setting;
use crate::{Error, Result};

pub(super) struct Formula;

fn no_depth() -> Error {
    Error::new("`depth` is missing, and the rule `formula` needs a depth")
        .remedy("add depth = \"…\", a formula of t")
        .about("depth")
}

fn depth_at(basis: &Basis, clock: &dyn Clock, t: &BigInt) -> Result<BigInt> {
    let formula = basis.of_time.as_ref().ok_or_else(no_depth)?;
    basis.evaluate(formula, clock, t)?.floor().map_err(|fault| formula.blame(fault.into()))
}

impl Definition for Formula {
    fn facts(&self) -> &'static Facts {
        &Facts {
            about: "a conjecture, with its depth given as a formula",
            note: None,
            methods: &[Method::MoSoo],
            is_proved: false,
            is_strict: true,
            needs_psi: true,
            needs_count: false,
            needs_non_dominated: false,
            needs_odd_k: false,
            hmax_may_fall: true,
            targets_epsilon: false,
            own_key: Some("depth"),
        }
    }

    fn missing(&self, given: &Given) -> Option<Error> {
        given.depth.is_none().then(no_depth)
    }

    fn authority(&self, _: &Basis, _: &Trace, _: u32) -> Result<Authority> {
        Ok(Authority::Guess)
    }

    fn own_count(&self, _: &Given, _: &Setting) -> Result<Option<Box<dyn Count>>> {
        Ok(None)
    }

    fn epsilon(&self, basis: &Basis, depth: &BigInt, loss: &[Real]) -> Result<Option<Real>> {
        Stated.epsilon(basis, depth, loss)
    }

    fn depths(&self, basis: &Basis, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        let clock = Recorded(&trace.iterations);
        clock.depths(|t, _, _| depth_at(basis, &clock, t)).map(Ok)
    }

    fn objection(&self, _: &Basis, _: &BigInt) -> Result<Option<String>> {
        Ok(None)
    }

    fn depth(&self, basis: &Basis, t: &BigInt, _: &BigInt) -> Result<BigInt> {
        depth_at(basis, &basis.setting().hmax, t)
    }

    fn arrival(&self, basis: &Basis, depth: &BigInt) -> Result<Arrival> {
        let horizon = match Horizon::of(&[("the depth", basis.rise_of(basis.of_time.as_ref().ok_or_else(no_depth)?)?)])
        {
            Ok(horizon) => horizon,
            Err(reason) => return Ok(Arrival::Never(reason)),
        };
        let reaches = |before: &BigInt| Ok(depth_at(basis, &basis.setting().hmax, &(before + 1u32))? >= *depth);
        Ok(match least(&horizon.last(), &BigInt::ZERO, reaches)? {
            before if before < horizon.last() => horizon.arrival(before + 1u32, true),
            _ => Arrival::Never(format!("depth {depth} is not reached by {}", horizon.words())),
        })
    }

    fn pace(&self, _: &Basis, _: &Real, _: &Real) -> Option<Pace> {
        None
    }

    fn working(&self, _: &Basis, _: &Promise) -> Result<Option<Working>> {
        Ok(None)
    }

    fn explain(&self, _: &Promise, _: Option<&Working>) -> String {
        "the model's formula gives it".to_owned()
    }
}
