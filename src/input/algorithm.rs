//! The settings of the search, as a table of a file and as single keys.

use super::document::{Item, quoted, whole};
use crate::formula::Snippet;
use crate::number::rational;
use crate::search::Algorithm;
use crate::{Error, Result};

const KEYS: [&str; 8] = ["K", "hmax", "start", "ties", "select", "split", "budget", "iterations"];

pub(super) fn read(item: Item) -> Result<Algorithm> {
    let table = item.table(&KEYS)?;
    let mut given = KEYS.into_iter().filter_map(|key| Some((key, table.get(key)?)));
    given.try_fold(Algorithm::default(), |algorithm, (key, item)| match key {
        "K" => item.check(algorithm.with_k(item.whole()?)),
        "hmax" => algorithm.with_hmax_from(item.formula()?),
        "start" => Ok(algorithm.with_start(item.word()?)),
        "ties" => Ok(algorithm.with_ties(item.word()?)),
        "select" => Ok(algorithm.with_select(item.word()?)),
        "split" => Ok(algorithm.with_split(item.word()?)),
        "budget" => item.check(algorithm.with_budget(item.whole()?)),
        _ => item.check(algorithm.with_iterations(item.whole()?)),
    })
}

/// Sets `key` to the text of `value`. The caller also knows the `other_keys`.
pub(crate) fn change(algorithm: Algorithm, key: &str, value: Snippet, other_keys: &[&str]) -> Result<Algorithm> {
    let count = || whole(&rational::parse(&value.text)?);
    match key {
        "hmax" => return algorithm.with_hmax_from(value),
        "K" => count().and_then(|k| algorithm.with_k(k)),
        "budget" => count().and_then(|budget| algorithm.with_budget(budget)),
        "iterations" => count().and_then(|iterations| algorithm.with_iterations(iterations)),
        "start" => value.text.parse().map(|start| algorithm.with_start(start)),
        "ties" => value.text.parse().map(|ties| algorithm.with_ties(ties)),
        "select" => value.text.parse().map(|select| algorithm.with_select(select)),
        "split" => value.text.parse().map(|split| algorithm.with_split(split)),
        _ => return Err(Error::unknown("setting", key, &[&KEYS, other_keys].concat())),
    }
    .map_err(|error| value.blame(error))
}

/// The lines of the table.
pub(crate) fn to_toml(algorithm: &Algorithm) -> String {
    let Algorithm { k, hmax, start, ties, select, split, budget, iterations } = algorithm;
    let hmax = quoted(hmax.text());
    let mut text = format!(
        "K = {k}\nhmax = {hmax}\nstart = \"{start}\"\nties = \"{ties}\"\nselect = \"{select}\"\nsplit = \"{split}\"\nbudget = {budget}\n"
    );
    text.extend(iterations.map(|iterations| format!("iterations = {iterations}\n")));
    text
}
