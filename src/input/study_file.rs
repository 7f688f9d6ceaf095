//! Reads and writes study files.

use std::path::Path;

use super::document::{Document, Item, quoted};
use super::library::{MODELS, find};
use super::{Instance, Study, algorithm};
use crate::formula::Allowance;
use crate::theory::Model;
use crate::{Error, Result};

/// The most instances, and the most models, of one study.
const LIST_LIMIT: usize = 200;

/// The models of a study that names none.
const DEFAULT_MODELS: [&str; 3] = ["stated", "proved", "coverage"];

pub(super) fn read(name: &str, document: &Document, folder: &Path) -> Result<Study> {
    document.read(&["description", "bounds", "algorithm", "instance"], |table| {
        let read_model = |item: &Item| {
            let found = item.check(find("model", MODELS, item.text()?, folder))?;
            Model::read(&found.name, &Document::new(&found.source, &found.text))
        };
        let models = match table.get("bounds") {
            Some(bounds) => read_named(bounds, read_model, Model::name)?,
            None => DEFAULT_MODELS.into_iter().map(Model::load).collect::<Result<_>>()?,
        };
        let algorithm = table.get("algorithm").map(algorithm::read).transpose()?.unwrap_or_default();
        let instances = table.require("instance", "an [[instance]] with a name, n, optima and alpha")?;
        let allowance = Allowance::default();
        Ok(Study {
            name: name.to_owned(),
            description: table.get("description").map(|item| item.text().map(str::to_owned)).transpose()?,
            instances: read_named(instances, |item| Instance::read(item, folder, &allowance), Instance::name)?,
            algorithm,
            models,
        })
    })
}

/// The text of a study file for `study`, in which `model_path` says where each model is.
pub(crate) fn to_toml(study: &Study, model_path: impl Fn(&Model) -> String) -> String {
    let mut text = study.description.iter().map(|text| format!("description = {}\n", quoted(text))).collect::<String>();
    let models: Vec<_> = study.models.iter().map(|model| quoted(&model_path(model))).collect();
    text += &format!("bounds = [{}]\n\n[algorithm]\n{}", models.join(", "), algorithm::to_toml(&study.algorithm));
    text.extend(study.instances.iter().map(|instance| format!("\n[[instance]]\n{}", instance.to_toml())));
    text
}

/// Reads a list whose members' names must differ even on a file system that ignores case.
fn read_named<T>(list: Item, read: impl Fn(&Item) -> Result<T>, name: impl Fn(&T) -> &str) -> Result<Vec<T>> {
    let mut found: Vec<T> = Vec::new();
    let members = list.list()?;
    if let Some(extra) = members.get(LIST_LIMIT) {
        return Err(extra.blame(Error::limit(format!("the list is past the limit of {LIST_LIMIT} entries"))));
    }
    for item in members {
        let next = read(&item)?;
        if found.iter().any(|earlier| name(earlier).to_lowercase() == name(&next).to_lowercase()) {
            let error = Error::new(format!("the name `{}` is used twice", name(&next)));
            return Err(item.blame(error.remedy("give each a name of its own; upper and lower case count as the same")));
        }
        found.push(next);
    }
    Ok(found)
}
