//! The files and the command that give a report again. They hold every change that flags made.

use super::html::element;
use crate::input::Study;
use crate::job::{Contest, Resource, Validation};
use crate::problem::Problem;
use crate::report::escape::escape;
use crate::report::render::grid::grouped;
use crate::report::wording::is_estimate;
use crate::theory::Model;

pub(super) struct Inputs {
    pub command: String,
    /// Each with its relative path.
    files: Vec<(String, String)>,
}

/// One word of a POSIX shell's command.
fn word(text: &str) -> String {
    let is_plain = !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-+.=/".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

fn model_path(model: &Model) -> String {
    format!("models/{}.toml", model.name)
}

impl Inputs {
    fn new(verb: &str, study: &Study, flags: Vec<(&str, String)>) -> Self {
        let path = format!("{}.toml", study.name);
        let flags: String = flags.iter().map(|(flag, value)| format!(" --{flag} {}", word(value))).collect();
        let command = format!("mosoo {verb} {}{flags}", word(&path));
        let models = study.models.iter().map(|model| (model_path(model), model.to_toml()));
        Self { command, files: [(path, study.to_toml(model_path))].into_iter().chain(models).collect() }
    }

    pub fn of_validation(validation: &Validation) -> Self {
        let Validation { study, seed, samples, tolerance, outcomes, .. } = validation;
        let mut flags = vec![("seed", seed.to_string()), ("tolerance", format!("{tolerance:e}"))];
        // Without the flag, an outside program is sampled only as often as its budget.
        if outcomes.iter().all(|outcome| !is_estimate(outcome) || outcome.measured.samples == *samples) {
            flags.push(("samples", samples.to_string()));
        }
        if outcomes.iter().all(is_estimate) {
            flags.push(("reference", "sampled".to_owned()));
        }
        if validation.axis != Resource::Iterations {
            flags.push(("by", validation.axis.to_string()));
        }
        let mut inputs = Self::new("validate", study, flags);
        if study.instances.iter().any(|instance| matches!(instance.problem, Problem::Program(_))) {
            inputs.command += " --allow-command";
        }
        inputs
    }

    pub fn of_contest(contest: &Contest) -> Self {
        let first = &contest.choices[0].validation;
        // Another method may have models of its own, which the command finds again.
        let studies = contest.choices.iter().map(|choice| &choice.validation.study);
        let studies = studies.filter(|study| study.algorithm.method == first.study.algorithm.method);
        let groups = grouped(studies.clone().map(|study| (&study.models[0].name, ())));
        let firsts = groups.iter().filter_map(|(name, _)| studies.clone().find(|study| study.models[0].name == **name));
        let study = Study { models: firsts.flat_map(|study| study.models.clone()).collect(), ..first.study.clone() };
        let models = groups.iter().filter(|_| !contest.by_proved_epsilon).map(|(name, _)| ("model", (*name).clone()));
        let flags =
            contest.varied.iter().flat_map(|(key, values)| values.iter().map(move |value| (&**key, value.clone())));
        let flags = flags.chain(contest.solvers.iter().map(|solver| ("points", format!("{}=FILE", solver.name))));
        let fixed = [("by", contest.resource.to_string()), ("seed", first.seed.to_string())];
        Self::new("compare", &study, models.chain(flags).chain(fixed).collect())
    }

    pub fn html(&self) -> String {
        let file = |(path, text): &(String, String)| {
            let lines: String = text.lines().map(|line| escape(line) + "\n").collect();
            format!("<details>{}<pre>{lines}</pre></details>\n", element("summary", path))
        };
        self.files.iter().map(file).collect()
    }
}
