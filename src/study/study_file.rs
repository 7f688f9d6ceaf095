//! Reads and writes study files.

use std::path::Path;

use super::document::{Document, Item, quoted};
use super::library::{MODELS, STUDIES, check_name, find};
use super::{Instance, Study};
use crate::search::Algorithm;
use crate::theory::Model;
use crate::{Error, Result};

/// The most instances, and the most models, of one study.
const LIST_LIMIT: usize = 200;

/// The models of a study that names none.
const DEFAULT_MODELS: [&str; 3] = ["stated", "proved", "coverage"];

impl Study {
    /// Reads a built-in study, or a study file.
    pub fn load(name_or_path: &str) -> Result<Self> {
        let found = find("study", STUDIES, name_or_path, Path::new(""))?;
        Self::read(&found.name, &Document::new(&found.source, &found.text), &found.folder)
    }

    /// Reads the text of a study file. Paths in it start from `folder`.
    pub fn parse(name: &str, text: &str, folder: &Path) -> Result<Self> {
        check_name(name)?;
        Self::read(name, &Document::new(name, text), folder)
    }

    /// The names of the built-in studies.
    pub fn built_in() -> impl Iterator<Item = &'static str> {
        STUDIES.iter().map(|(name, _)| *name)
    }

    fn read(name: &str, document: &Document, folder: &Path) -> Result<Self> {
        document.read(&["description", "bounds", "algorithm", "instance"], |table| {
            let read_model = |item: &Item| {
                let found = item.check(find("model", MODELS, item.text()?, folder))?;
                Model::read(&found.name, &Document::new(&found.source, &found.text))
            };
            let models = match table.get("bounds") {
                Some(bounds) => read_named(bounds, read_model, Model::name)?,
                None => DEFAULT_MODELS.into_iter().map(Model::load).collect::<Result<_>>()?,
            };
            let algorithm = table.get("algorithm").map(read_algorithm).transpose()?.unwrap_or_default();
            let instances = table.require("instance", "an [[instance]] with a name, n, optima and alpha")?;
            Ok(Self {
                name: name.to_owned(),
                description: table.get("description").map(|item| item.text().map(str::to_owned)).transpose()?,
                instances: read_named(instances, |item| Instance::read(item, folder), Instance::name)?,
                algorithm,
                models,
            })
        })
    }

    /// The text of a study file for this study, in which `model_path` says where each model is.
    pub(crate) fn to_toml(&self, model_path: impl Fn(&Model) -> String) -> String {
        let Algorithm { k, hmax, start, ties, select, split, budget, iterations } = &self.algorithm;
        let mut text =
            self.description.iter().map(|text| format!("description = {}\n", quoted(text))).collect::<String>();
        let models: Vec<_> = self.models.iter().map(|model| quoted(&model_path(model))).collect();
        text += &format!("bounds = [{}]\n\n[algorithm]\nK = {k}\nhmax = {}\n", models.join(", "), quoted(hmax.text()));
        text += &format!(
            "start = \"{start}\"\nties = \"{ties}\"\nselect = \"{select}\"\nsplit = \"{split}\"\nbudget = {budget}\n"
        );
        text.extend(iterations.map(|iterations| format!("iterations = {iterations}\n")));
        text.extend(self.instances.iter().map(|instance| format!("\n[[instance]]\n{}", instance.to_toml())));
        text
    }
}

/// Reads a list whose members' names must differ even on a file system that ignores case.
fn read_named<T>(list: Item, read: impl Fn(&Item) -> Result<T>, name: impl Fn(&T) -> &str) -> Result<Vec<T>> {
    let mut found: Vec<T> = Vec::new();
    let members = list.list()?;
    if let Some(extra) = members.get(LIST_LIMIT) {
        return Err(extra.blame(Error::new(format!("the list is past the limit of {LIST_LIMIT} entries"))));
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

fn read_algorithm(item: Item) -> Result<Algorithm> {
    const KEYS: [&str; 8] = ["K", "hmax", "start", "ties", "select", "split", "budget", "iterations"];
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
