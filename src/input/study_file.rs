//! Reads study files.

use std::path::Path;

use super::document::{Document, Item};
use super::library::{MODELS, find};
use super::{Instance, algorithm};
use crate::formula::Allowance;
use crate::search::{Algorithm, Method};
use crate::theory::{Model, Rule};
use crate::{Error, Result};

/// The most instances, and the most models, of one study.
const LIST_LIMIT: usize = 200;

/// The models of a study that names none.
const DEFAULT_MODELS: [&str; 3] = ["stated", "proved", "coverage"];

/// What a study file holds.
pub(super) struct Contents {
    pub description: Option<String>,
    pub algorithm: Algorithm,
    pub models: Vec<Model>,
    pub instances: Vec<Instance>,
    pub warnings: Vec<Error>,
}

pub(super) fn read(document: &Document, folder: &Path) -> Result<Contents> {
    document.read(&["description", "bounds", "algorithm", "instance"], |table| {
        let read_model = |item: &Item| {
            let found = item.check(find("model", MODELS, item.text()?, folder))?;
            Model::read(&found.name, &Document::new(&found.source, &found.text))
        };
        let named = table.get("bounds").map(|bounds| read_named(bounds, read_model, Model::name)).transpose()?;
        let algorithm = table.get("algorithm").map(algorithm::read).transpose()?.unwrap_or_default();
        let usual =
            || models_for(algorithm.method, DEFAULT_MODELS.into_iter().map(Model::load).collect::<Result<_>>()?);
        let models = named.map_or_else(usual, Ok)?;
        let instances = table.require("instance", "an [[instance]] with a name, n, optima and alpha")?;
        let allowance = Allowance::default();
        Ok(Contents {
            description: table.get("description").map(|item| item.text().map(str::to_owned)).transpose()?,
            instances: read_named(instances, |item| Instance::read(item, folder, &allowance), Instance::name)?,
            algorithm,
            models,
            warnings: table.list_warnings(),
        })
    })
}

/// The `models`, or if none is about the `method`, the built-in model of each proved rule that is.
pub(super) fn models_for(method: Method, models: Vec<Model>) -> Result<Vec<Model>> {
    if models.iter().any(|model| model.is_about(method)) {
        return Ok(models);
    }
    let rules = Rule::ALL.iter().filter(|rule| rule.facts().is_proved && rule.facts().methods.contains(&method));
    rules.map(|rule| Model::load(&rule.to_string())).collect()
}

/// Reads a list whose members' names must differ even on a file system that ignores case.
fn read_named<T>(list: Item, read: impl Fn(&Item) -> Result<T>, name: impl Fn(&T) -> &str) -> Result<Vec<T>> {
    let mut found: Vec<T> = Vec::new();
    let members = list.list()?;
    if let Some(extra) = members.get(LIST_LIMIT) {
        return Err(extra.locate(Error::limit(format!("the list is past the limit of {LIST_LIMIT} entries"))));
    }
    for item in members {
        let next = read(&item)?;
        if found.iter().any(|earlier| name(earlier).to_lowercase() == name(&next).to_lowercase()) {
            let error = Error::new(format!("the name `{}` is used twice", name(&next)));
            return Err(
                item.locate(error.remedy("give each a name of its own; upper and lower case count as the same"))
            );
        }
        found.push(next);
    }
    Ok(found)
}
