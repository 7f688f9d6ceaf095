//! Where a search and a certificate get ω, and the sizes of values.

use std::sync::Arc;

use crate::number::{Interval, Real};
use crate::problem::{Distance, Family, Problem};
use crate::search::{Algorithm, Guide, Method, Omega, Ranked};
use crate::theory::{Bounds, Derivation, Model, Rule, Setting};
use crate::{Error, Result};

/// A model that holds the algorithm's ω, if it has one.
pub(in crate::job) fn given_omega(algorithm: &Algorithm) -> Result<Option<Model>> {
    if algorithm.omega.is_empty() {
        return Ok(None);
    }
    let mut model = Model::new("omega", Rule::Coverage);
    ["omega", "delta"].into_iter().try_for_each(|key| model.set(key, algorithm.omega.clone()))?;
    Ok(Some(model))
}

/// The ω of the model `given`, else that of the problem, if one can be derived.
pub(in crate::job) fn omega(
    problem: Option<&Problem>,
    algorithm: &Algorithm,
    (n, m): (usize, usize),
    given: Option<Model>,
) -> Result<Option<Omega>> {
    // ω depends on the cells alone, whichever method chooses among them.
    let plain = Setting::new(&algorithm.clone().with_method(Method::MoSoo), n, m)?;
    let setting = match problem {
        Some(Problem::Family(family)) => Setting { family: Some(family.clone()), ..plain },
        Some(Problem::Formulas(formulas)) if given.is_none() => Setting {
            derived: Derivation::new(formulas, plain.partition).map(|derived| Arc::new(derived) as _),
            ..plain
        },
        _ => plain,
    };
    if given.is_none() && setting.family.is_none() && setting.derived.is_none() {
        return Ok(None);
    }
    let model = given.unwrap_or_else(|| Model::new("omega", Rule::Coverage));
    Bounds::new(&model, &setting)?;
    Ok(Some(Box::new(move |depth| {
        let row = Bounds::new(&model, &setting)?.omega_at(&depth.into())?;
        Ok(row.iter().map(|omega| omega.to_interval().hi()).collect())
    })))
}

/// Says that `what` needs an ω.
pub(in crate::job) fn lacks_omega(what: &str) -> Error {
    Error::new(format!("{what} needs ω, and none can be derived for this problem"))
        .advice("give {omega}, a formula of h that bounds how much an objective varies in a cell of depth h")
}

/// The guide to a search of `problem`, or with none to a search of the caller's objectives.
fn guide<V>(
    problem: Option<&Problem>,
    algorithm: &Algorithm,
    n: usize,
    enclose: impl Fn(usize, &V) -> Interval + Send + Sync + 'static,
) -> Result<Guide<V>> {
    let (given, method) = (given_omega(algorithm)?, algorithm.method);
    if method.needs_omega() && given.is_none() && matches!(problem, None | Some(Problem::Program(_))) {
        return Err(lacks_omega(method.title()));
    }
    let (problem, algorithm) = (problem.cloned(), algorithm.clone());
    let omega =
        move |m| omega(problem.as_ref(), &algorithm, (n, m), given.clone())?.ok_or_else(|| lacks_omega(method.title()));
    Ok(Guide { omega: Box::new(omega), enclose: Box::new(enclose) })
}

pub(super) fn of_doubles(problem: Option<&Problem>, algorithm: &Algorithm, n: usize) -> Result<Guide<f64>> {
    guide(problem, algorithm, n, |_, &value| Interval::point(value))
}

pub(super) fn of_reals(problem: &Problem, algorithm: &Algorithm, n: usize) -> Result<Guide<Ranked>> {
    guide(Some(problem), algorithm, n, |_, ranked: &Ranked| ranked.to_interval())
}

pub(super) fn of_distances(family: &Family, algorithm: &Algorithm) -> Result<Guide<Distance>> {
    let alpha: Vec<Interval> = family.alpha().iter().map(|alpha| Real::from(alpha.clone()).to_interval()).collect();
    let captured = family.clone();
    let enclose = move |j: usize, distance: &Distance| {
        let value = match distance.near.is_nan() {
            true => captured.value(j, distance).map(|value| value.to_interval()),
            false => distance.to_interval().pow(alpha[j]),
        };
        value.unwrap_or(Interval::NON_NEGATIVE)
    };
    guide(Some(&Problem::Family(family.clone())), algorithm, family.dimension(), enclose)
}
