//! One named problem of a study, as it stands in a file.

use std::path::Path;
use std::sync::Arc;

use super::document::{Item, Table, list, quoted};
use super::library::check_name;
use super::user_problem;
use crate::formula::Allowance;
use crate::measure::enclosed::{DEFAULT_TOLERANCE, EnclosedProblem};
use crate::measure::true_front::values_of;
use crate::number::{Interval, Rational, rational};
use crate::problem::{DIMENSION_LIMIT, Family, Formulas, Norm, OBJECTIVE_LIMIT, Problem, Side, Standard, doubles_text};
use crate::search::Algorithm;
use crate::theory::{Derivation, Setting};
use crate::words::choice;
use crate::{Error, Result};

choice! {
    /// How the objectives of a run were evaluated.
    Arithmetic {
        /// Exactly, or in enclosures that refine on demand.
        Exact = "exact",
        /// In doubles, with their rounding errors.
        Double = "double",
    }
}

/// A named problem.
#[derive(Debug, Clone)]
pub struct Instance {
    pub(crate) name: String,
    pub(crate) problem: Problem,
    /// The exponents of the semi-metrics, where they differ from α.
    pub(crate) beta: Option<Vec<Rational>>,
}

impl Instance {
    /// An instance of the test family. The name must be fit to be a file name.
    pub fn of_family(name: &str, family: Family) -> Result<Self> {
        check_name(name)?;
        Ok(Self { name: name.to_owned(), problem: Problem::Family(family), beta: None })
    }

    /// A standard problem under its own name, with n coordinates and m objectives. `None` gives the usual number.
    ///
    /// ```
    /// assert_eq!(mosoo::Instance::of_problem("dtlz2", None, Some(5))?.dimension(), 14);
    /// # Ok::<(), mosoo::Error>(())
    /// ```
    pub fn of_problem(problem: &str, n: Option<u64>, m: Option<u64>) -> Result<Self> {
        let standard = Standard::find(problem)?;
        let problem = Problem::Formulas(standard.formulas(n, m, &Allowance::default())?);
        Ok(Self { name: standard.name.to_owned(), problem, beta: None })
    }

    /// The names that [`Instance::of_problem`] takes.
    pub fn standard_problems() -> impl Iterator<Item = &'static str> {
        Standard::names()
    }

    /// The name in tables and file names.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The problem, if it is of the test family.
    pub fn family(&self) -> Option<&Family> {
        match &self.problem {
            Problem::Family(family) => Some(family),
            _ => None,
        }
    }

    /// Says that `error` arose on this instance.
    pub(crate) fn named(&self, error: Error) -> Error {
        error.context(format_args!("instance {}", self.name))
    }

    /// What the search computes in.
    pub(crate) fn arithmetic(&self) -> Arithmetic {
        match &self.problem {
            Problem::Family(_) | Problem::Formulas(Formulas { double: false, .. }) => Arithmetic::Exact,
            Problem::Formulas(_) | Problem::Program(_) => Arithmetic::Double,
        }
    }

    /// The number of coordinates, n.
    pub fn dimension(&self) -> usize {
        self.problem.domain().dimension()
    }

    /// The number of objectives, m. An outside program's is known only if the study states it.
    pub fn objectives(&self) -> Result<usize> {
        self.problem.objectives()
    }

    /// For each coordinate, the least and the greatest double in the domain.
    pub fn bounds(&self) -> Result<Vec<(f64, f64)>> {
        self.problem.domain().sides().iter().map(Side::inner_doubles).collect()
    }

    /// The objectives as a function of n doubles, for another solver to run on. They are all NaN where one is undefined.
    ///
    /// ```
    /// let schaffer = mosoo::Instance::of_problem("schaffer", None, None)?;
    /// assert_eq!(schaffer.function()?(&[3.0])?, [9.0, 1.0]);
    /// # Ok::<(), mosoo::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If this is an outside program. The function refuses a point that is not in the domain.
    pub fn function(&self) -> Result<impl Fn(&[f64]) -> Result<Vec<f64>> + Sync> {
        let values = values_of(&self.problem).map_err(|error| self.named(error))?;
        let (m, sides) = (self.objectives()?, self.problem.domain().enclosure());
        Ok(move |x: &[f64]| {
            if x.len() != sides.len() || !sides.iter().zip(x).all(|(side, &x)| side.contains(x)) {
                let cause = format!("{} is not in the domain, which has {} coordinates", doubles_text(x), sides.len());
                return Err(self.named(Error::new(cause)));
            }
            Ok(values(x).map_or(vec![f64::NAN; m], |values| values.into_iter().map(Interval::middle).collect()))
        })
    }

    /// What the bounds need to know of this instance under `algorithm`. For formulas, Ψ, ω and the near-optimal
    /// counts come from interval arithmetic, where it can bound them.
    pub fn setting(&self, algorithm: &Algorithm) -> Result<Setting> {
        let setting = self.outline(algorithm)?;
        let Problem::Formulas(formulas) = &self.problem else { return Ok(setting) };
        let Ok(enclosed) = EnclosedProblem::new(formulas, DEFAULT_TOLERANCE) else { return Ok(setting) };
        Ok(Setting { psi: enclosed.conflict()?.psi, ..setting })
    }

    /// [`Instance::setting`] without the search for the Ψ of formulas.
    pub(crate) fn outline(&self, algorithm: &Algorithm) -> Result<Setting> {
        let setting = match &self.problem {
            Problem::Formulas(formulas) => {
                let setting = Setting::new(algorithm, self.dimension(), formulas.objectives.len())?;
                let derived = Derivation::new(formulas, setting.partition);
                let whole = formulas.domain.enclosure();
                let sizes = formulas
                    .objectives
                    .iter()
                    .map(|f| f.evaluate(&whole).map_or(f64::INFINITY, |range| range.abs().hi()));
                let largest_value = sizes.fold(0.0, f64::max);
                let derived = derived.map(|derived| Arc::new(derived) as _);
                Setting { derived, largest_value, merges_ties: true, ..setting }
            }
            Problem::Family(family) => Setting::of_family(algorithm, family)?,
            problem => Setting::new(algorithm, self.dimension(), problem.objectives()?)?,
        };
        Ok(Setting { beta: self.beta.clone(), is_rounded: self.arithmetic() == Arithmetic::Double, ..setting })
    }

    pub(super) fn read(item: &Item, folder: &Path, allowance: &Allowance) -> Result<Self> {
        let table =
            item.table(&[&["name", "n", "optima", "alpha", "norm", "beta"][..], &user_problem::KEYS].concat())?;
        let name = match (table.get("name"), table.get("problem")) {
            (None, Some(problem)) => problem.check(Standard::find(problem.text()?))?.name,
            _ => {
                let name = table.require("name", "name = \"…\"")?;
                name.check(check_name(name.text()?)).and(name.text())?
            }
        };
        let first_of = |keys: &[&'static str]| keys.iter().find_map(|&key| Some((key, table.get(key)?)));
        let problem = match (first_of(&["optima", "alpha", "norm"]), first_of(&user_problem::KEYS)) {
            (Some((family_key, _)), Some((key, item))) => {
                let error = Error::new(format!("`{key}` does not go with `{family_key}`"));
                let remedy = "give optima and alpha, or a problem, or a domain with objectives or a command";
                return Err(item.locate(error.remedy(remedy)));
            }
            (None, Some(_)) => user_problem::read(&table, name, folder, allowance)?,
            (_, None) => Problem::Family(read_family(&table)?),
        };
        let read_beta = |beta: Item| read_exponents("beta", beta, beta.check(problem.objectives())?);
        let beta = table.get("beta").map(read_beta).transpose()?;
        Ok(Self { name: name.to_owned(), problem, beta })
    }

    pub(crate) fn to_toml(&self) -> String {
        let number = |value: &Rational| match rational::exact_text(value) {
            fraction if fraction.contains('/') => quoted(&fraction),
            decimal => decimal,
        };
        let numbers = |values: &[Rational]| list(values.iter().map(number));
        let mut text = format!("name = {}\n", quoted(&self.name));
        match &self.problem {
            Problem::Family(family) => {
                let optimum = |o: &Vec<Rational>| if o.iter().all(|x| *x == o[0]) { number(&o[0]) } else { numbers(o) };
                let optima = list(family.optima().iter().map(optimum));
                text +=
                    &format!("n = {}\noptima = {optima}\nalpha = {}\n", family.dimension(), numbers(family.alpha()));
                text.extend((family.norm() == Norm::Euclidean).then_some("norm = 2\n"));
            }
            Problem::Formulas(formulas) => text += &user_problem::formulas_toml(formulas),
            Problem::Program(program) => text += &user_problem::program_toml(program),
        }
        text.extend(self.beta.as_ref().map(|beta| format!("beta = {}\n", numbers(beta))));
        text
    }
}

fn read_family(table: &Table) -> Result<Family> {
    let list = table.require("optima", "optima = [0.25, 0.75], with one entry per objective")?;
    let optima = list.list()?;
    if optima.len() > OBJECTIVE_LIMIT {
        return Err(list.locate(Error::limit(format!("a problem is limited to {OBJECTIVE_LIMIT} objectives"))));
    }
    let (n, given_by) = match optima.iter().find(|optimum| optimum.is_list() && table.get("n").is_none()) {
        Some(optimum) => (optimum.list()?.len() as u64, *optimum),
        None => table.require("n", "n = 1, the number of coordinates").and_then(|n| Ok((n.whole()?, n)))?,
    };
    if !(1..=DIMENSION_LIMIT as u64).contains(&n) {
        return Err(given_by.locate(Error::limit(format!("n must be from 1 to the limit of {DIMENSION_LIMIT}"))));
    }
    let read_optimum = |optimum: &Item| {
        let coordinate = |item: &Item| item.number().and_then(|x| item.check(Family::check_coordinate(&x)).map(|()| x));
        let coordinates = optimum.list()?.iter().map(coordinate).collect::<Result<Vec<_>>>()?;
        match coordinates.len() {
            _ if !optimum.is_list() => Ok(vec![coordinates[0].clone(); n as usize]),
            length if length as u64 == n => Ok(coordinates),
            length => Err(optimum.locate(
                Error::new(format!("this optimum has {length} coordinates, but n is {n}"))
                    .remedy("give a list of n numbers, or one number for every coordinate"),
            )),
        }
    };
    let alpha = read_exponents("alpha", table.require("alpha", "alpha = [1, 1]")?, optima.len())?;
    let norm = table.get("norm").map_or(Ok(Norm::Maximum), |norm| norm.check(norm.formula()?.text.trim().parse()))?;
    Ok(list.check(Family::new(optima.iter().map(read_optimum).collect::<Result<_>>()?, alpha))?.with_norm(norm))
}

/// One exponent for every objective, or a list with one for each.
fn read_exponents(key: &str, item: Item, objectives: usize) -> Result<Vec<Rational>> {
    let exponent = |item: &Item| item.number().and_then(|x| item.check(Family::check_exponent(key, &x)).map(|()| x));
    let exponents = item.list()?.iter().map(exponent).collect::<Result<Vec<_>>>()?;
    match exponents.len() {
        _ if !item.is_list() => Ok(vec![exponents[0].clone(); objectives]),
        length if length == objectives => Ok(exponents),
        length => Err(item.locate(
            Error::new(format!("`{key}` has {length} entries, but there are {objectives} objectives"))
                .remedy("give one of each per objective"),
        )),
    }
}
