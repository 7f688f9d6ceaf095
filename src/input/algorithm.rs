//! The settings of the search, as a table of a file and as single keys.

use super::document::{Item, quoted, whole};
use crate::formula::Snippet;
use crate::number::rational;
use crate::search::{Algorithm, Method, OnFailure};
use crate::{Error, Result};

const KEYS: [&str; 11] =
    ["method", "K", "hmax", "omega", "start", "ties", "select", "split", "on_failure", "budget", "iterations"];

pub(super) fn read(item: Item) -> Result<Algorithm> {
    let table = item.table(&KEYS)?;
    let mut given = KEYS.into_iter().filter_map(|key| Some((key, table.get(key)?)));
    given.try_fold(Algorithm::default(), |algorithm, (key, item)| match key {
        "method" => Ok(algorithm.with_method(item.word()?)),
        "omega" => {
            item.check(algorithm.with_omega_from(item.list()?.iter().map(Item::formula).collect::<Result<_>>()?))
        }
        "K" => item.check(algorithm.with_k(item.whole()?)),
        "hmax" => algorithm.with_hmax_from(item.formula()?),
        "start" => Ok(algorithm.with_start(item.word()?)),
        "ties" => Ok(algorithm.with_ties(item.word()?)),
        "select" => Ok(algorithm.with_select(item.word()?)),
        "split" => Ok(algorithm.with_split(item.word()?)),
        "on_failure" => Ok(algorithm.with_on_failure(item.word()?)),
        "budget" => item.check(algorithm.with_budget(item.whole()?)),
        _ => item.check(algorithm.with_iterations(item.whole()?)),
    })
}

/// Sets `key` to the text of `value`. The caller also knows the `other_keys`.
pub(crate) fn change(algorithm: Algorithm, key: &str, value: Snippet, other_keys: &[&str]) -> Result<Algorithm> {
    let count = || whole(&rational::parse(&value.text)?);
    match key {
        "hmax" => return algorithm.with_hmax_from(value),
        "omega" => return algorithm.with_omega(&value.text.split(';').collect::<Vec<_>>()),
        "method" => value.text.parse().map(|method| algorithm.with_method(method)),
        "K" => count().and_then(|k| algorithm.with_k(k)),
        "budget" => count().and_then(|budget| algorithm.with_budget(budget)),
        "iterations" => count().and_then(|iterations| algorithm.with_iterations(iterations)),
        "start" => value.text.parse().map(|start| algorithm.with_start(start)),
        "ties" => value.text.parse().map(|ties| algorithm.with_ties(ties)),
        "select" => value.text.parse().map(|select| algorithm.with_select(select)),
        "split" => value.text.parse().map(|split| algorithm.with_split(split)),
        "on_failure" => value.text.parse().map(|on_failure| algorithm.with_on_failure(on_failure)),
        _ => {
            let keys = KEYS.into_iter().filter(|key| !other_keys.contains(key));
            return Err(Error::unknown("setting", key, &keys.chain(other_keys.iter().copied()).collect::<Vec<_>>()));
        }
    }
    .map_err(|error| value.locate(error))
}

/// The lines of the table.
pub(crate) fn to_toml(algorithm: &Algorithm) -> String {
    let Algorithm { method, k, hmax, omega, start, ties, select, split, on_failure, budget, iterations } = algorithm;
    let hmax = quoted(hmax.text());
    let mut text = format!(
        "K = {k}\nhmax = {hmax}\nstart = \"{start}\"\nties = \"{ties}\"\nselect = \"{select}\"\nsplit = \"{split}\"\nbudget = {budget}\n"
    );
    text.extend(iterations.map(|iterations| format!("iterations = {iterations}\n")));
    text.extend((*method != Method::MoSoo).then(|| format!("method = \"{method}\"\n")));
    text.extend((*on_failure != OnFailure::Stop).then(|| format!("on_failure = \"{on_failure}\"\n")));
    let omega: Vec<String> = omega.iter().map(|formula| quoted(&formula.text)).collect();
    text.extend((!omega.is_empty()).then(|| format!("omega = [{}]\n", omega.join(", "))));
    text
}
