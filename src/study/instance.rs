//! One named problem of a study, as it stands in a file.

use std::path::Path;

use super::document::{Item, Table, quoted};
use super::library::check_name;
use crate::number::{Rational, rational};
use crate::problem::{DIMENSION_LIMIT, Family, OBJECTIVE_LIMIT};
use crate::search::Algorithm;
use crate::theory::Setting;
use crate::{Error, Result};

/// What an instance minimises.
#[derive(Debug, Clone)]
pub(crate) enum Problem {
    Family(Family),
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

    /// The name in tables and file names.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The problem, if it is of the test family.
    pub fn family(&self) -> Option<&Family> {
        match &self.problem {
            Problem::Family(family) => Some(family),
        }
    }

    /// The number of coordinates, n.
    pub fn dimension(&self) -> usize {
        match &self.problem {
            Problem::Family(family) => family.dimension(),
        }
    }

    /// What the bounds need to know of this instance under `algorithm`.
    pub fn setting(&self, algorithm: &Algorithm) -> Result<Setting> {
        let setting = match &self.problem {
            Problem::Family(family) => Setting::of_family(algorithm, family)?,
        };
        Ok(Setting { beta: self.beta.clone(), ..setting })
    }

    pub(super) fn read(item: &Item, _folder: &Path) -> Result<Self> {
        let table = item.table(&["name", "n", "optima", "alpha", "beta"])?;
        let name = table.require("name", "name = \"…\"")?;
        name.check(check_name(name.text()?))?;
        let family = read_family(&table)?;
        let beta = table.get("beta").map(|beta| read_exponents("beta", beta, family.objectives())).transpose()?;
        Ok(Self { name: name.text()?.to_owned(), problem: Problem::Family(family), beta })
    }

    pub(super) fn to_toml(&self) -> String {
        let list = |values: Vec<String>| format!("[{}]", values.join(", "));
        let number = |value: &Rational| match rational::exact_text(value) {
            fraction if fraction.contains('/') => quoted(&fraction),
            decimal => decimal,
        };
        let numbers = |values: &[Rational]| list(values.iter().map(number).collect());
        let mut text = format!("name = {}\n", quoted(&self.name));
        match &self.problem {
            Problem::Family(family) => {
                let optimum = |o: &Vec<Rational>| if o.iter().all(|x| *x == o[0]) { number(&o[0]) } else { numbers(o) };
                let optima = list(family.optima().iter().map(optimum).collect());
                text +=
                    &format!("n = {}\noptima = {optima}\nalpha = {}\n", family.dimension(), numbers(family.alpha()));
            }
        }
        text.extend(self.beta.as_ref().map(|beta| format!("beta = {}\n", numbers(beta))));
        text
    }
}

fn read_family(table: &Table) -> Result<Family> {
    let list = table.require("optima", "optima = [0.25, 0.75], with one entry per objective")?;
    let optima = list.list()?;
    if optima.len() > OBJECTIVE_LIMIT {
        return Err(list.blame(Error::new(format!("a problem is limited to {OBJECTIVE_LIMIT} objectives"))));
    }
    let (n, given_by) = match optima.iter().find(|optimum| optimum.is_list() && table.get("n").is_none()) {
        Some(optimum) => (optimum.list()?.len() as u64, *optimum),
        None => table.require("n", "n = 1, the number of coordinates").and_then(|n| Ok((n.whole()?, n)))?,
    };
    if !(1..=DIMENSION_LIMIT as u64).contains(&n) {
        return Err(given_by.blame(Error::new(format!("n must be from 1 to the limit of {DIMENSION_LIMIT}"))));
    }
    let read_optimum = |optimum: &Item| {
        let coordinate = |item: &Item| item.number().and_then(|x| item.check(Family::check_coordinate(&x)).map(|()| x));
        let coordinates = optimum.list()?.iter().map(coordinate).collect::<Result<Vec<_>>>()?;
        match coordinates.len() {
            _ if !optimum.is_list() => Ok(vec![coordinates[0].clone(); n as usize]),
            length if length as u64 == n => Ok(coordinates),
            length => Err(optimum.blame(
                Error::new(format!("this optimum has {length} coordinates, but n is {n}"))
                    .remedy("give a list of n numbers, or one number for every coordinate"),
            )),
        }
    };
    let alpha = read_exponents("alpha", table.require("alpha", "alpha = [1, 1]")?, optima.len())?;
    list.check(Family::new(optima.iter().map(read_optimum).collect::<Result<_>>()?, alpha))
}

/// One exponent for every objective, or a list with one for each.
fn read_exponents(key: &str, item: Item, objectives: usize) -> Result<Vec<Rational>> {
    let exponent = |item: &Item| item.number().and_then(|x| item.check(Family::check_exponent(key, &x)).map(|()| x));
    let exponents = item.list()?.iter().map(exponent).collect::<Result<Vec<_>>>()?;
    match exponents.len() {
        _ if !item.is_list() => Ok(vec![exponents[0].clone(); objectives]),
        length if length == objectives => Ok(exponents),
        length => Err(item.blame(
            Error::new(format!("`{key}` has {length} entries, but `optima` has {objectives}"))
                .remedy("give one of each per objective"),
        )),
    }
}
