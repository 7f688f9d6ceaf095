//! The trait that every rule implements. A rule must give its depth and its bound on ε, which have no default.

use num_bigint::BigInt;

use crate::measure::Steps;
use crate::number::Real;
use crate::search::{Algorithm, Method, Trace};
use crate::theory::applied_model::AppliedModel;
use crate::theory::cell_counts::{Count, CountSource, NearOptimality};
use crate::theory::evidence::Authority;
use crate::theory::model_formulas::ModelFormulas;
use crate::theory::promise::{Applies, Arrival, Promise, Working};
use crate::theory::rates::DepthGrowth;
use crate::theory::sequence::each_at;
use crate::theory::setting::Setting;
use crate::{Error, Result};

pub(crate) struct RuleFacts {
    /// What the rule is, in a few words.
    pub about: &'static str,
    /// What a reader of `bound` needs to know of it, if anything.
    pub note: Option<&'static str>,
    /// The searches that it is about.
    pub methods: &'static [Method],
    /// Whether it has a proof. Such a rule needs smoothness at the optimum and ω, and neither A1 nor A3.
    pub is_proved: bool,
    /// Whether ε equal to its bound is a violation.
    pub is_strict: bool,
    /// Whether its bound on ε contains Ψ.
    pub needs_psi: bool,
    /// Whether its depth needs a count, or a C and a d.
    pub needs_count: bool,
    /// Whether it needs `select = "nd"` when there are several objectives.
    pub needs_non_dominated: bool,
    /// Whether it applies to a run whose hmax falls.
    pub hmax_may_fall: bool,
    /// Whether a target is for ε as well as the loss.
    pub targets_epsilon: bool,
    /// The key of a model file that no other rule takes.
    pub exclusive_key: Option<&'static str>,
}

pub(in crate::theory) trait Definition: Sync {
    fn facts(&self) -> &'static RuleFacts;

    /// The error for a model that lacks a formula which the rule needs.
    fn missing(&self, _: &ModelFormulas) -> Option<Error> {
        None
    }

    /// The model's formulas as the rule reads them.
    fn formulas(&self, formulas: &ModelFormulas, _: &Algorithm) -> ModelFormulas {
        formulas.clone()
    }

    /// Whether its claims are proved to follow from their hypotheses, for this model and this search.
    fn has_proof(&self, _: &AppliedModel) -> bool {
        self.facts().is_proved
    }

    /// Whether ĥ(t) can fall as t grows, although hmax does not.
    fn depth_can_fall(&self) -> bool {
        false
    }

    /// Who vouches for the claims on this run, if their hypotheses hold. Any further check goes to `depth`.
    fn authority(&self, applied: &AppliedModel, trace: &Trace, depth: u32) -> Result<Authority>;

    /// The count that a model's C and d must cover, unless that is of the near-optimal cells.
    fn count_of_rule(&self, formulas: &ModelFormulas, setting: &Setting) -> Result<Option<Box<dyn Count>>>;

    /// N_l: the model's C and d, else the rule's own count, else the near-optimal cells.
    fn terms(
        &self,
        formulas: &ModelFormulas,
        setting: &Setting,
        constants: Option<Vec<NearOptimality>>,
    ) -> Result<CountSource> {
        Ok(match constants {
            Some(constants) => CountSource::Power(constants),
            None => self.count_of_rule(formulas, setting)?.map_or(CountSource::Exact, CountSource::OfRule),
        })
    }

    /// Whether its bounds are enclosed for the problem itself. They then rest on no hypothesis.
    fn is_enclosed(&self, _: &AppliedModel) -> bool {
        false
    }

    /// The bound on each loss at the depth ĥ: δ_j(ĥ).
    fn loss(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Vec<Real>> {
        each_at(applied.delta(), depth)
    }

    /// The bound on ε at the depth ĥ, whose bounds on the `loss` are given.
    fn epsilon(&self, applied: &AppliedModel, depth: &BigInt, loss: &[Real]) -> Result<Option<Real>>;

    /// ĥ at every iteration of a run.
    fn depths(&self, applied: &AppliedModel, trace: &Trace) -> Result<Applies<Steps<BigInt>>>;

    /// R_0 to R_depth, for a rule that goes by ranks.
    fn ranks(&self, _: &AppliedModel, _depth: u64) -> Result<Vec<BigInt>> {
        Ok(Vec::new())
    }

    /// Why nothing is promised at `t` without a run, if nothing is.
    fn objection(&self, applied: &AppliedModel, t: &BigInt) -> Result<Option<String>>;

    /// ĥ(t) without a run.
    fn depth(&self, applied: &AppliedModel, t: &BigInt, hmax: &BigInt) -> Result<BigInt>;

    /// The inverse: the least t with ĥ ≥ `depth` from there on, for a positive depth.
    fn arrival(&self, applied: &AppliedModel, depth: &BigInt) -> Result<Arrival>;

    /// How ĥ grows under hmax = a·t^p with 0 < p < 1, if that is known.
    fn depth_growth(&self, applied: &AppliedModel, a: &Real, p: &Real) -> Option<DepthGrowth>;

    fn working(&self, applied: &AppliedModel, promise: &Promise) -> Result<Option<Working>>;

    /// The working in words.
    fn explain(&self, promise: &Promise, working: Option<&Working>) -> String;
}
