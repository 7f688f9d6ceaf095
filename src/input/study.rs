//! A study, and the changes to it that need no file.

use std::path::Path;

use rayon::prelude::*;

use super::document::{Document, WARNING_LIMIT, quoted};
use super::library::{STUDIES, check_name, find};
use super::{Instance, algorithm, study_file};
use crate::formula::{Formula, Snippet};
use crate::problem::Problem;
use crate::search::Algorithm;
use crate::theory::{Bounds, Model, Setting};
use crate::{Error, Result};

/// What to run, and which models to set beside the runs.
#[derive(Debug, Clone)]
pub struct Study {
    pub(crate) name: String,
    pub(crate) description: Option<String>,
    pub(crate) algorithm: Algorithm,
    pub(crate) models: Vec<Model>,
    pub(crate) instances: Vec<Instance>,
    /// The warnings about the lists of its file.
    pub(crate) file_warnings: Vec<Error>,
}

impl Study {
    /// A study made in code. Names must be fit to be file names, and differ from one another.
    pub fn new(name: &str, algorithm: Algorithm, instances: Vec<Instance>, models: Vec<Model>) -> Result<Self> {
        check_names("study", [name])?;
        check_names("instance", instances.iter().map(Instance::name))?;
        let (name, file_warnings) = (name.to_owned(), Vec::new());
        Self { name, description: None, algorithm, models: Vec::new(), instances, file_warnings }.with_models(models)
    }

    /// A study of one standard problem, as [`Instance::of_problem`] makes it, with hmax = `auto`.
    pub fn of_problem(problem: &str, n: Option<u64>, m: Option<u64>) -> Result<Self> {
        let instance = Instance::of_problem(problem, n, m)?;
        let models = ["proved", "coverage", "front", "sharp"].into_iter().map(Model::load).collect::<Result<_>>()?;
        Self::new(&instance.name.clone(), Algorithm::default().with_hmax("auto")?, vec![instance], models)
    }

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

    fn read(name: &str, document: &Document, folder: &Path) -> Result<Self> {
        let study_file::Contents { description, algorithm, models, instances, warnings } =
            study_file::read(document, folder)?;
        let models = with_distinct_labels(models);
        Ok(Self { name: name.to_owned(), description, algorithm, models, instances, file_warnings: warnings })
    }

    /// The names of the built-in studies.
    pub fn built_in() -> impl Iterator<Item = &'static str> {
        STUDIES.iter().map(|(name, _)| *name)
    }

    /// The built-in name, or the file's stem.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The settings of the search.
    pub fn algorithm(&self) -> &Algorithm {
        &self.algorithm
    }

    /// The models.
    pub fn models(&self) -> &[Model] {
        &self.models
    }

    /// The instances.
    pub fn instances(&self) -> &[Instance] {
        &self.instances
    }

    /// What may have been meant otherwise in its formulas and lists, by the rule of
    /// [`formula_warnings`](crate::formula_warnings). Show these to the user.
    pub fn warnings(&self) -> Vec<Error> {
        let mut snippets = [&[self.algorithm.hmax.snippet()], &self.algorithm.omega[..]].concat();
        for instance in &self.instances {
            if let Problem::Formulas(formulas) = &instance.problem {
                snippets.extend(formulas.definitions.iter().flat_map(|(_, definition)| definition.snippets()).cloned());
                snippets.extend(formulas.objectives.iter().map(Formula::snippet));
            }
        }
        let mut warnings = self.file_warnings.clone();
        for warning in snippets
            .iter()
            .filter_map(Snippet::warning)
            .take(WARNING_LIMIT)
            .chain(self.models.iter().flat_map(Model::warnings))
        {
            // One flag may have changed every model.
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }

    /// Replaces the settings of the search. As in [`Study::with`], if no model is about a new method, the built-in ones
    /// that are take their place.
    ///
    /// ```
    /// use mosoo::{Algorithm, Method, Study};
    ///
    /// let algorithm = Algorithm::default().with_method(Method::Optimistic).with_budget(50)?;
    /// let study = Study::load("algorithm3")?.with_algorithm(algorithm)?;
    /// assert_eq!(study.models()[0].name(), "optimistic");
    /// # Ok::<(), mosoo::Error>(())
    /// ```
    pub fn with_algorithm(mut self, algorithm: Algorithm) -> Result<Self> {
        if algorithm.method != self.algorithm.method {
            self.models = study_file::models_for(algorithm.method, self.models)?;
        }
        Ok(Self { algorithm, ..self })
    }

    /// Replaces the models.
    pub fn with_models(self, models: Vec<Model>) -> Result<Self> {
        check_names("model", models.iter().map(Model::name))?;
        Ok(Self { models: with_distinct_labels(models), ..self })
    }

    /// Whether an instance is an outside program, which running the study would start.
    pub fn has_command(&self) -> bool {
        self.instances.iter().any(|instance| matches!(instance.problem, Problem::Program(_)))
    }

    /// Changes one setting, given as the text of its flag.
    ///
    /// | key | value |
    /// |---|---|
    /// | `K`, `budget`, `iterations` | a whole number |
    /// | `hmax` | `auto`, or a formula |
    /// | `method`, `start`, `ties`, `select`, `split`, `on_failure` | one of that setting's words |
    /// | `delta`, `C`, `d`, `s`, `omega`, `beta` | a formula, or one per objective between semicolons; it applies to every model |
    ///
    /// If no model is about a new `method`, the built-in ones that are take their place.
    pub fn with(mut self, key: &str, value: &str) -> Result<Self> {
        const MODEL_KEYS: [&str; 6] = ["delta", "C", "d", "s", "omega", "beta"];
        let flag = Snippet::new(key, value);
        if !MODEL_KEYS.contains(&key) {
            self.algorithm = algorithm::change(self.algorithm, key, flag, &MODEL_KEYS)?;
            if key == "method" {
                self.models = study_file::models_for(self.algorithm.method, self.models)?;
            }
            return Ok(self);
        }
        let mut start = 0;
        let parts = value.split(';').map(|part| {
            let span = start..start + part.len();
            start = span.end + 1;
            Snippet { text: part.to_owned(), span, ..flag.clone() }
        });
        let parts: Vec<_> = parts.collect();
        if key == "d" && self.models.iter().all(|model| model.formulas.c.is_empty()) {
            return Err(flag.locate(Error::new("no model here has a C for this d to go with").advice("add {C}")));
        }
        for model in self.models.iter_mut().filter(|model| key != "d" || !model.formulas.c.is_empty()) {
            model.set(key, parts.clone())?;
            model.forget_wording();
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
        let main = self.models.iter().position(|model| model.rule.is_main()).unwrap_or(0);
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

    /// The instance, for a job that takes just one.
    pub fn only_instance(&self) -> Result<&Instance> {
        let [instance] = &self.instances[..] else {
            let names: Vec<_> = self.instances.iter().take(20).map(Instance::name).collect();
            let error =
                Error::new(format!("the points belong to one instance, but the study has {}", self.instances.len()));
            return Err(error
                .note(format_args!("among them are {}", names.join(", ")))
                .advice("name it with {instance}"));
        };
        Ok(instance)
    }

    /// The study with the ω that its search will use. If a model of that search gives an ω, the first such replaces the
    /// algorithm's.
    pub(crate) fn with_effective_omega(&self) -> Result<Self> {
        let (method, mut study) = (self.algorithm.method, self.clone());
        let models = self.models.iter().filter(|model| method.needs_omega() && model.is_about(method));
        let mut omegas = models.map(|model| model.formulas_for(&Algorithm::default()).omega);
        if let Some(omega) = omegas.find(|omega| !omega.is_empty()) {
            study.algorithm = study.algorithm.with_omega_from(omega.iter().map(Formula::snippet).collect())?;
        }
        Ok(study)
    }

    /// The text of a study file for this study, in which `model_path` says where each model is.
    pub(crate) fn to_toml(&self, model_path: impl Fn(&Model) -> String) -> String {
        let mut text =
            self.description.iter().map(|text| format!("description = {}\n", quoted(text))).collect::<String>();
        let models: Vec<_> = self.models.iter().map(|model| quoted(&model_path(model))).collect();
        text += &format!("bounds = [{}]\n\n[algorithm]\n{}", models.join(", "), algorithm::to_toml(&self.algorithm));
        text.extend(self.instances.iter().map(|instance| format!("\n[[instance]]\n{}", instance.to_toml())));
        text
    }

    /// Does `job` for every instance and model, in parallel. Results and the first error follow the study's order.
    pub(crate) fn for_each_pair<T: Send>(
        &self,
        job: impl Fn(&Instance, &Model, &Setting) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        // On formulas Ψ takes a search of its own, so it is left out unless a model needs it.
        let needs_psi = self.models.iter().any(|model| model.rule.facts().needs_psi);
        let settings =
            self.with_effective_omega()?.settings_by(if needs_psi { Instance::setting } else { Instance::outline })?;
        let pairs: Vec<_> = self
            .instances
            .iter()
            .zip(&settings)
            .flat_map(|pair| self.models.iter().map(move |model| (pair, model)))
            .collect();
        let results = pairs
            .into_par_iter()
            .map(|((instance, setting), model)| job(instance, model, setting).map_err(|error| instance.named(error)));
        results.collect::<Vec<_>>().into_iter().collect()
    }

    /// The `setting` of each instance. Every model is tried on it, so that bad input is refused before any run.
    pub(crate) fn settings_by(&self, setting: fn(&Instance, &Algorithm) -> Result<Setting>) -> Result<Vec<Setting>> {
        let checked = |instance: &Instance| {
            let setting = setting(instance, &self.algorithm)?;
            for model in self.models.iter().filter(|model| model.objection(&setting).is_none()) {
                Bounds::new(model, &setting)?;
            }
            Ok(setting)
        };
        self.instances.iter().map(|instance| checked(instance).map_err(|error| instance.named(error))).collect()
    }
}

/// A model whose label an earlier one has, as a copy of a built-in file would, goes by its name.
fn with_distinct_labels(mut models: Vec<Model>) -> Vec<Model> {
    let mut seen = std::collections::HashSet::new();
    for model in &mut models {
        model.label.take_if(|label| !seen.insert(label.clone()));
    }
    models
}

fn check_names<'a>(kind: &str, names: impl IntoIterator<Item = &'a str>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    for name in names {
        check_name(name).map_err(|error| error.context(format_args!("{kind} `{}`", name.escape_debug())))?;
        if !seen.insert(name.to_lowercase()) {
            return Err(Error::new(format!("the {kind} name `{name}` is used twice")).remedy("name each one once"));
        }
    }
    if seen.is_empty() { Err(Error::new(format!("a study needs at least one {kind}"))) } else { Ok(()) }
}
