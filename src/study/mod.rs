//! Studies and models as files, and the jobs that set runs beside bounds.

mod audit;
mod certificate;
mod compare;
mod derived;
mod document;
pub(crate) mod driver;
mod falsify;
mod forecast;
pub(crate) mod instance;
pub(crate) mod lesson;
mod library;
mod measured;
mod model_file;
mod options;
mod overrides;
mod own_problem;
mod run;
mod study_file;
mod validate;
mod verdict;

pub use audit::{Audit, AuditEntry, audit};

pub use compare::{Choice, Contest, Resource, Standing, compare};
pub(crate) use document::whole;
pub use falsify::{Counterexample, Falsification, Pins, falsify};
pub use forecast::{Forecast, ForecastEntry, ForecastRow, bound};
pub use instance::Instance;
pub use measured::{Measured, Reference};
pub(crate) use options::Meter;
pub use options::Options;
pub use run::{Arithmetic, FrontPoint, Run, Runs, run};
pub use validate::{Outcome, Validation, validate};
pub use verdict::{Claim, ClaimKind, Comparison, Verdict};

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
}

impl Study {
    /// A study made in code. Names must be fit to be file names, and differ from one another.
    pub fn new(name: &str, algorithm: Algorithm, instances: Vec<Instance>, models: Vec<Model>) -> Result<Self> {
        check_names("study", [name])?;
        check_names("instance", instances.iter().map(Instance::name))?;
        Self { name: name.to_owned(), description: None, algorithm, models: Vec::new(), instances }.with_models(models)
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

    /// Replaces the models.
    pub fn with_models(self, models: Vec<Model>) -> Result<Self> {
        check_names("model", models.iter().map(Model::name))?;
        Ok(Self { models, ..self })
    }

    /// The setting of each instance. Every model is tried on it, so that bad input is refused before any run.
    pub(crate) fn settings(&self) -> Result<Vec<Setting>> {
        self.settings_by(Instance::setting)
    }

    fn settings_by(&self, setting: fn(&Instance, &Algorithm) -> Result<Setting>) -> Result<Vec<Setting>> {
        let checked = |instance: &Instance| {
            let setting = setting(instance, &self.algorithm)?;
            for model in self.models.iter().filter(|model| setting.objection(model).is_none()) {
                Bounds::new(model, &setting)?;
            }
            Ok(setting)
        };
        self.instances.iter().map(|instance| checked(instance).map_err(|error| instance.named(error))).collect()
    }
}

impl Instance {
    /// Says that `error` arose on this instance.
    pub(crate) fn named(&self, error: Error) -> Error {
        error.context(format_args!("instance {}", self.name))
    }
}

fn check_names<'a>(kind: &str, names: impl IntoIterator<Item = &'a str>) -> Result<()> {
    let mut seen = std::collections::HashSet::new();
    for name in names {
        library::check_name(name).map_err(|error| error.context(format_args!("{kind} `{}`", name.escape_debug())))?;
        if !seen.insert(name.to_lowercase()) {
            return Err(Error::new(format!("the {kind} name `{name}` is used twice")).remedy("name each one once"));
        }
    }
    if seen.is_empty() { Err(Error::new(format!("a study needs at least one {kind}"))) } else { Ok(()) }
}
