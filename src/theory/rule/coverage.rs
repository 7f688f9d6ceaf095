//! The rule `coverage`, which coverage.md states.

use num_bigint::BigInt;

use super::definition::{Definition, Facts};
use super::proved::Proved;
use crate::Result;
use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Method, Trace};
use crate::theory::basis::Basis;
use crate::theory::evidence::Authority;
use crate::theory::given::Given;
use crate::theory::promise::{Applies, Arrival, Promise, Working};
use crate::theory::rates::Pace;
use crate::theory::series::{Constants, Count, Terms};
use crate::theory::setting::Setting;

pub(super) struct Coverage;

impl Definition for Coverage {
    fn facts(&self) -> &'static Facts {
        &Facts {
            about: "the corrected bound with every cell counted, which needs no Ψ",
            note: None,
            methods: &[Method::MoSoo, Method::Soo],
            is_proved: true,
            is_strict: false,
            needs_psi: false,
            needs_count: false,
            needs_non_dominated: false,
            needs_odd_k: false,
            hmax_may_fall: false,
            targets_epsilon: false,
            own_key: None,
        }
    }

    fn authority(&self, _: &Basis, _: &Trace, _: u32) -> Result<Authority> {
        Ok(Authority::Proof)
    }

    fn own_count(&self, _: &Given, _: &Setting) -> Result<Option<Box<dyn Count>>> {
        Ok(None)
    }

    fn terms(&self, _: &Given, _: &Setting, _: Option<Constants>) -> Result<Terms> {
        Ok(Terms::Cells)
    }

    fn epsilon(&self, basis: &Basis, depth: &BigInt, _: &[Real]) -> Result<Option<Real>> {
        basis.largest_omega(depth)
    }

    fn depths(&self, basis: &Basis, trace: &Trace) -> Result<Applies<Steps<BigInt>>> {
        Proved.depths(basis, trace)
    }

    fn objection(&self, basis: &Basis, t: &BigInt) -> Result<Option<String>> {
        Proved.objection(basis, t)
    }

    fn depth(&self, basis: &Basis, t: &BigInt, hmax: &BigInt) -> Result<BigInt> {
        Proved.depth(basis, t, hmax)
    }

    fn arrival(&self, basis: &Basis, depth: &BigInt) -> Result<Arrival> {
        Proved.arrival(basis, depth)
    }

    fn pace(&self, basis: &Basis, a: &Real, p: &Real) -> Option<Pace> {
        Proved.pace(basis, a, p)
    }

    fn working(&self, basis: &Basis, promise: &Promise) -> Result<Option<Working>> {
        Proved.working(basis, promise)
    }

    fn explain(&self, promise: &Promise, working: Option<&Working>) -> String {
        Proved.explain(promise, working)
    }
}
