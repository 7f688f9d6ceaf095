//! The study of one instance at one value of the parameter.

use num_traits::{Signed, ToPrimitive, Zero};

use super::constant;
use super::over::{Over, PARAMETERS, Parameter};
use crate::formula::{Allowance, Formula};
use crate::input::{Instance, Study};
use crate::number::{Rational, Real, Rounding, rational};
use crate::problem::{DIMENSION_LIMIT, Domain, Family, Formulas, Problem, Standard};
use crate::{Error, Result};

/// The significant digits of an irrational distance between the optima, when the second is moved.
const DISTANCE_DIGITS: usize = 15;

/// A count, or the largest there is. Every limit lies below that.
pub(super) fn count(value: &Rational) -> u64 {
    value.to_integer().to_u64().unwrap_or(u64::MAX)
}

/// `study`, which has one instance, with the parameter at `value`.
pub(super) fn at(study: &Study, over: &Over, value: &Rational) -> Result<Study> {
    let mut study = study.clone();
    let problem = &mut study.instances[0].problem;
    match over.parameter {
        Parameter::K => study.algorithm = study.algorithm.with_k(count(value))?,
        Parameter::Budget => study.algorithm = study.algorithm.with_budget(count(value))?,
        Parameter::Iterations | Parameter::Samples => {}
        Parameter::Dimension => *problem = with_dimension(problem, count(value))?,
        Parameter::Alpha => {
            let family = family(problem, "alpha")?;
            *problem = rebuilt(family, family.optima().to_vec(), vec![value.clone(); family.objectives()])?;
        }
        Parameter::Distance => *problem = with_distance(family(problem, "a distance between optima")?, value)?,
        Parameter::Constant if constant::set(&mut study, over.name(), value)? => {}
        Parameter::Constant => {
            let error = Error::unknown("parameter", over.name(), &PARAMETERS.map(|(name, _)| name));
            return Err(error.about("over").note("nor is it a constant in hmax, in δ or under `define`"));
        }
    }
    let study = study.with_effective_omega()?;
    study.settings_by(Instance::outline).map(|_| study)
}

fn family<'a>(problem: &'a Problem, what: &str) -> Result<&'a Family> {
    let Problem::Family(family) = problem else {
        let error = Error::new(format!("only the test family has {what}"));
        return Err(error.remedy("name a constant under `define`, and vary that"));
    };
    Ok(family)
}

fn rebuilt(old: &Family, optima: Vec<Vec<Rational>>, alpha: Vec<Rational>) -> Result<Problem> {
    Ok(Problem::Family(Family::new(optima, alpha)?.with_norm(old.norm())))
}

fn with_dimension(problem: &Problem, n: u64) -> Result<Problem> {
    if n > DIMENSION_LIMIT as u64 {
        return Err(Error::limit(format!("n is past the limit of {DIMENSION_LIMIT}")));
    }
    let Problem::Formulas(old) = problem else {
        let family = family(problem, "an n that can change")?;
        if !family.optima().iter().all(|optimum| optimum.iter().all(|x| *x == optimum[0])) {
            let error = Error::new("n cannot vary, since the optima are given as vectors");
            return Err(error.remedy("give each optimum as one number, which stands for every coordinate"));
        }
        let optima = family.optima().iter().map(|optimum| vec![optimum[0].clone(); n as usize]);
        return rebuilt(family, optima.collect(), family.alpha().to_vec());
    };
    let (sides, allowance) = (old.domain.sides(), Allowance::default());
    let Formulas { domain, objectives, definitions, .. } = match old.standard {
        Some(name) => Standard::find(name)?.formulas(Some(n), Some(old.objectives.len() as u64), &allowance)?,
        None if sides.iter().all(|side| side.text == sides[0].text) => {
            let domain = Domain::new(vec![sides[0].clone(); n as usize])?;
            let objectives = old.objectives.iter().map(Formula::snippet).collect();
            Formulas::define(domain, old.definitions.clone(), objectives, &allowance)?
        }
        None => {
            let error = Error::new("n cannot vary, since the coordinates have different ranges");
            return Err(error.remedy("give the domain as one range for all"));
        }
    };
    Ok(Problem::Formulas(Formulas { domain, objectives, definitions, ..old.clone() }))
}

fn with_distance(family: &Family, distance: &Rational) -> Result<Problem> {
    if distance.is_negative() {
        return Err(Error::new("a distance must not be negative"));
    } else if family.objectives() < 2 || family.separation(0, 1).is_zero() {
        let error = Error::new("it has no two distinct optima, and so no line to move the second along");
        return Err(error.advice("choose another with {instance}"));
    }
    let old = family.distance(0, 1);
    let old =
        old.as_rational().cloned().map_or_else(|| rational::parse(&old.decimal(DISTANCE_DIGITS, Rounding::Up)), Ok)?;
    let mut optima = family.optima().to_vec();
    optima[1] =
        optima[0].iter().zip(&optima[1]).map(|(first, second)| first + (second - first) * distance / &old).collect();
    if optima[1].iter().any(|x| Family::check_coordinate(x).is_err()) {
        let room = |(first, second): (&Rational, &Rational)| {
            let wall = rational::integer(u8::from(second > first));
            (first != second).then(|| (wall - first) / (second - first) * &old)
        };
        let most = family.optima()[0].iter().zip(&family.optima()[1]).filter_map(room).min().unwrap_or_default();
        let error = Error::new("the second optimum would leave the unit cube");
        return Err(error.remedy(format!("give distances up to {}", Real::from(most).decimal(6, Rounding::Down))));
    }
    rebuilt(family, optima, family.alpha().to_vec())
}
