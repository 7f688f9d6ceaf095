//! What a bound needs to know of the problem and the search.

use std::fmt;
use std::sync::Arc;

use super::derived::Derived;
use super::model_formulas::{ModelFormulas, sequence_scope};
use super::sequence::Sequence;
use crate::formula::{Formula, Snippet};
use crate::number::{Rational, Real};
use crate::problem::{Family, OBJECTIVE_LIMIT};
use crate::search::{Algorithm, DepthLimit, OnFailure, Partition, Split, TIE_PRECISION};
use crate::{Error, Result};

/// The search's settings, and the problem's n, m and Ψ.
#[derive(Clone)]
pub struct Setting {
    pub(crate) algorithm: Algorithm,
    pub(crate) partition: Partition,
    pub(crate) hmax: DepthLimit,
    pub(crate) objectives: usize,
    pub(crate) psi: Option<Real>,
    pub(crate) family: Option<Family>,
    pub(crate) beta: Option<Vec<Rational>>,
    pub(crate) derived: Option<Arc<dyn Derived>>,
    /// Whether centres and values are rounded to doubles.
    pub(crate) is_rounded: bool,
    /// Whether values that agree to many bits may be taken as tied.
    pub(crate) merges_ties: bool,
    /// An upper bound on the size of a value.
    pub(crate) largest_value: f64,
}

impl fmt::Debug for Setting {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Setting");
        fields.field("algorithm", &self.algorithm).field("n", &self.partition.n).field("m", &self.objectives);
        fields.field("psi", &self.psi).field("family", &self.family).finish_non_exhaustive()
    }
}

impl Setting {
    /// For any problem with `n` coordinates and `m` objectives. A model must then give δ, C and d itself.
    pub fn new(algorithm: &Algorithm, n: usize, m: usize) -> Result<Self> {
        if !(1..=OBJECTIVE_LIMIT).contains(&m) {
            return Err(Error::limit(format!("m must be from 1 to the limit of {OBJECTIVE_LIMIT}")));
        }
        let (partition, hmax) = (algorithm.partition(n)?, algorithm.depth_limit(n)?);
        algorithm.method().check_objectives(m)?;
        Ok(Self {
            algorithm: algorithm.clone(),
            partition,
            hmax,
            objectives: m,
            psi: None,
            family: None,
            beta: None,
            derived: None,
            is_rounded: false,
            merges_ties: false,
            largest_value: f64::INFINITY,
        })
    }

    /// For a problem of the test family, whose δ, ω and counts are known. So is Ψ, unless it has too many corners.
    pub fn of_family(algorithm: &Algorithm, family: &Family) -> Result<Self> {
        let setting = Self::new(algorithm, family.dimension(), family.objectives())?;
        let mut largest_value = 1.0f64;
        for (j, alpha) in family.alpha().iter().enumerate().filter(|_| family.is_euclidean()) {
            largest_value = largest_value.max(family.farthest(j).pow(&alpha.clone().into())?.to_interval().hi());
        }
        Ok(Self { psi: family.psi().ok(), family: Some(family.clone()), largest_value, ..setting })
    }

    /// Sets the conflict dimension Ψ, which the rules `stated`, `formula` and `proved` need to bound ε.
    pub fn with_psi(self, psi: Real) -> Self {
        Self { psi: Some(psi), ..self }
    }

    /// The same problem under another hmax or budget. What has been derived of it is shared.
    pub(crate) fn under(&self, algorithm: Algorithm) -> Result<Self> {
        Ok(Self { hmax: algorithm.depth_limit(self.partition.n)?, algorithm, ..self.clone() })
    }

    /// Whether an evaluation may fail, which no rule allows for. One may if a formula is not shown to be defined
    /// everywhere. Under `retry` any formula may, where exact arithmetic cannot decide on which side of a jump a value lies.
    pub(super) fn may_fail(&self) -> bool {
        self.family.is_none() && self.algorithm.on_failure == OnFailure::Retry
            || self.derived.as_ref().is_some_and(|derived| !derived.is_defined_everywhere())
    }

    /// Whether rounding may keep a run from meeting `bound`. There are three ways:
    ///
    /// - A run in doubles evaluates beside the true centres, and so can narrowly miss any bound.
    /// - Values that agree to half of [`TIE_PRECISION`] bits may be taken as tied. A bound is safe if it is 2^30 times
    ///   that.
    /// - The optimistic search stops once ω is 100 rounding errors of a value. A bound is safe if it is ten times that.
    pub(super) fn may_round_away(&self, bound: &Real) -> bool {
        let tie = libm::ldexp(self.largest_value.max(1.0), 30 - (TIE_PRECISION / 2) as i32);
        self.is_rounded
            || self.merges_ties && bound.to_interval().lo() < tie
            || self.algorithm.method().rounds() && bound.to_interval().lo() < 1e3 * f64::EPSILON * self.largest_value
    }

    pub(super) fn alpha(&self, j: usize) -> Option<Real> {
        self.family.as_ref().map(|family| family.alpha()[j].clone().into())
    }

    pub(super) fn sizes(&self) -> Vec<(&'static str, Real)> {
        vec![("K", self.partition.k.into()), ("n", self.partition.n.into()), ("m", self.objectives.into())]
    }

    /// The entry for objective `j` of a list with one entry for all objectives or one for each.
    pub(super) fn pick<'a>(&self, list: &'a [Formula], j: usize) -> Result<Option<&'a Formula>> {
        if list.len() > 1 && list.len() != self.objectives {
            let cause = format!("the list has {} entries, but there are {} objectives", list.len(), self.objectives);
            return Err(list[0].locate(Error::new(cause).remedy("give one formula, or one per objective")));
        }
        Ok(list.get(j).or(list.first()))
    }

    /// β_j: the model's, else the instance's, else α_j.
    pub(super) fn beta(&self, formulas: &ModelFormulas, j: usize) -> Result<Option<Real>> {
        let Some(formula) = self.pick(&formulas.beta, j)? else {
            return Ok(self.beta.as_ref().map(|beta| beta[j].clone().into()).or(self.alpha(j)));
        };
        let mut known = self.sizes();
        known.extend(self.alpha(j).map(|alpha| ("alpha", alpha)));
        let value = formula.bind(&known)?.as_constant().and_then(Real::as_rational).cloned();
        let value = value.ok_or_else(|| formula.locate(Error::new("beta must be a rational number")))?;
        Family::check_exponent("beta", &value).map_err(|error| formula.locate(error))?;
        Ok(Some(value.into()))
    }

    /// A formula of the model with everything but `h` fixed for objective `j`.
    fn bind(&self, formulas: &ModelFormulas, formula: &Formula, j: usize) -> Result<Formula> {
        let mut known = self.sizes();
        known.extend(self.alpha(j).map(|alpha| ("alpha", alpha)));
        known.extend(self.beta(formulas, j)?.map(|beta| ("beta", beta)));
        if !formula.uses("rho") {
            return formula.bind(&known);
        }
        let radius = match (self.partition.split, self.family.as_ref().is_some_and(Family::is_euclidean)) {
            (Split::All, false) => "K^-h / 2",
            (Split::One, false) => "K^-floor(h / n) / 2",
            (Split::All, true) => "sqrt(n) * K^-h / 2",
            (Split::One, true) => "sqrt(n - mod(h, n) * (1 - K^-2)) * K^-floor(h / n) / 2",
        };
        formula.expand("rho", &Formula::parse(Snippet::new("rho", radius), &sequence_scope())?)?.bind(&known)
    }

    /// The value for objective `j` of the list `key`, such as C.
    pub(super) fn constant(
        &self,
        formulas: &ModelFormulas,
        key: &str,
        list: &[Formula],
        j: usize,
    ) -> Result<Option<Real>> {
        let Some(formula) = self.pick(list, j)? else { return Ok(None) };
        let value = self.bind(formulas, formula, j)?.as_constant().cloned();
        match value.as_ref().map(Real::sign) {
            Some(Ok(sign)) if sign.is_gt() || sign.is_eq() && key == "d" => Ok(value),
            _ if key == "d" => Err(formula.locate(Error::new("d must not be negative"))),
            _ => Err(formula.locate(Error::new(format!("{key} must be positive")))),
        }
    }

    /// The sequence for objective `j` that `text` describes.
    pub(super) fn sequence_from(
        &self,
        formulas: &ModelFormulas,
        key: &'static str,
        text: &str,
        j: usize,
    ) -> Result<Sequence> {
        let formula = Formula::parse(Snippet::new(key, text), &sequence_scope())?;
        Ok(Sequence::formula(key, self.bind(formulas, &formula, j)?))
    }

    /// δ_j: the model's, else the derived ω, else on the test family ρ^α if smoothness is needed `at_optimum` only and
    /// ρ^β if everywhere, else the model's ω.
    pub(super) fn delta(&self, formulas: &ModelFormulas, at_optimum: bool, j: usize) -> Result<Sequence> {
        match (self.pick(&formulas.delta, j)?, &self.derived, self.pick(&formulas.omega, j)?) {
            (Some(formula), ..) => Sequence::formula("delta", self.bind(formulas, formula, j)?).checked(),
            (None, Some(derived), _) => Ok(Sequence::derived(derived.clone(), j)),
            (None, None, Some(_)) if self.family.is_none() => self.omega(formulas, j),
            _ => self.sequence_from(formulas, "delta", if at_optimum { "rho^alpha" } else { "rho^beta" }, j),
        }
    }

    /// ω_j: the model's, else the problem's own, else δ_j.
    pub(super) fn omega(&self, formulas: &ModelFormulas, j: usize) -> Result<Sequence> {
        match self.pick(&formulas.omega, j)? {
            Some(formula) => Sequence::formula("omega", self.bind(formulas, formula, j)?).checked(),
            None => self.known_omega(formulas, j)?.map_or_else(|| self.delta(formulas, true, j), Ok),
        }
    }

    /// On the test family ρ^α for α ≤ 1. Above that it is ρ times the steepest slope of d^α, where d is at most 1 in the
    /// maximum norm, and in the Euclidean norm at most the distance to the farthest corner.
    pub(super) fn known_omega(&self, formulas: &ModelFormulas, j: usize) -> Result<Option<Sequence>> {
        let Some(alpha) = self.alpha(j) else {
            return Ok(self.derived.clone().map(|derived| Sequence::derived(derived, j)));
        };
        let text = match self.family.as_ref().filter(|family| family.is_euclidean()) {
            _ if alpha.order(&1.into())?.is_le() => "rho^alpha".to_owned(),
            Some(family) => {
                format!("alpha * ({})^((alpha - 1) / 2) * rho", family.farthest(j).pow(&2.into())?.notation())
            }
            None => "alpha * rho".to_owned(),
        };
        self.sequence_from(formulas, "omega", &text, j).map(Some)
    }

    /// Whether the formulas use an α or a β that this problem does not have.
    pub(super) fn lacks_exponents(&self, formulas: &ModelFormulas) -> bool {
        let uses = |name| formulas.lists().iter().any(|(_, list)| list.iter().any(|formula| formula.uses(name)));
        self.family.is_none() && (uses("alpha") || uses("beta") && formulas.beta.is_empty() && self.beta.is_none())
    }
}
