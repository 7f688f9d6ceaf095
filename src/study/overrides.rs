//! Changes to a study that need no file: what the common flags of the commands do.

use super::Study;
use super::document::whole;
use crate::formula::Snippet;
use crate::number::rational;
use crate::search::Algorithm;
use crate::theory::Model;
use crate::{Error, Result};

impl Study {
    /// Changes one setting, given as the text of its flag.
    ///
    /// | key | value |
    /// |---|---|
    /// | `K`, `budget`, `iterations` | a whole number |
    /// | `hmax` | a formula |
    /// | `start`, `ties`, `select`, `split` | one of that setting's words |
    /// | `delta`, `C`, `d`, `s`, `omega`, `beta` | a formula, or one per objective between semicolons; it applies to every model |
    pub fn with(mut self, key: &str, value: &str) -> Result<Self> {
        const MODEL_KEYS: [&str; 6] = ["delta", "C", "d", "s", "omega", "beta"];
        let flag = Snippet::new(&format!("--{key}"), value);
        if !MODEL_KEYS.contains(&key) {
            self.algorithm = self.algorithm.with_flag(key, flag, &MODEL_KEYS)?;
            return Ok(self);
        }
        let mut start = 0;
        let parts = value.split(';').map(|part| {
            let span = start..start + part.len();
            start = span.end + 1;
            Snippet { text: part.to_owned(), span, ..flag.clone() }
        });
        let parts: Vec<_> = parts.collect();
        if key == "d" && self.models.iter().all(|model| model.c.is_empty()) {
            return Err(flag.blame(Error::new("no model here has a C for this d to go with").remedy("add --C")));
        }
        for model in self.models.iter_mut().filter(|model| key != "d" || !model.c.is_empty()) {
            model.set(key, parts.clone())?;
            model.description = None;
        }
        Ok(self)
    }

    /// Replaces the models by those named: models of this study, built-in ones, or files. No name changes nothing.
    pub fn select_models(self, names: &[impl AsRef<str>]) -> Result<Self> {
        let find = |name: &str| match self.models.iter().find(|model| model.name == name) {
            Some(model) => Ok(model.clone()),
            None => Model::load(name),
        };
        let models = names.iter().map(|name| find(name.as_ref())).collect::<Result<Vec<_>>>()?;
        if models.is_empty() { Ok(self) } else { self.with_models(models) }
    }

    /// Keeps the one model that choices are best ranked by: the first of the rule `proved`, else the first.
    pub fn select_main_model(mut self) -> Self {
        let main = self.models.iter().position(|model| model.rule == crate::theory::Rule::Proved).unwrap_or(0);
        self.models = vec![self.models.swap_remove(main)];
        self
    }

    /// Keeps the instances that are named. No name keeps all.
    pub fn select_instances(mut self, names: &[impl AsRef<str>]) -> Result<Self> {
        let known: Vec<_> = self.instances.iter().map(|instance| instance.name.as_str()).collect();
        if let Some(unknown) = names.iter().find(|name| !known.contains(&name.as_ref())) {
            return Err(Error::unknown("instance", unknown.as_ref(), &known));
        }
        self.instances.retain(|instance| names.is_empty() || names.iter().any(|name| name.as_ref() == instance.name));
        Ok(self)
    }
}

impl Algorithm {
    pub(super) fn with_flag(self, key: &str, flag: Snippet, other_keys: &[&str]) -> Result<Self> {
        let count = || whole(&rational::parse(&flag.text)?);
        match key {
            "hmax" => return self.with_hmax_from(flag),
            "K" => count().and_then(|k| self.with_k(k)),
            "budget" => count().and_then(|budget| self.with_budget(budget)),
            "iterations" => count().and_then(|iterations| self.with_iterations(iterations)),
            "start" => flag.text.parse().map(|start| self.with_start(start)),
            "ties" => flag.text.parse().map(|ties| self.with_ties(ties)),
            "select" => flag.text.parse().map(|select| self.with_select(select)),
            "split" => flag.text.parse().map(|split| self.with_split(split)),
            _ => {
                let keys = ["K", "hmax", "budget", "iterations", "start", "ties", "select", "split"];
                return Err(Error::unknown("setting", key, &[&keys, other_keys].concat()));
            }
        }
        .map_err(|error| flag.blame(error))
    }
}
