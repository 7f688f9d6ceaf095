//! What takes part in a comparison: the settings that vary, and the points of other solvers.

use super::{Choice, Contest};
use crate::input::{SolverPoints, Study};
use crate::job::indicator::Solver;
use crate::job::options::Options;
use crate::job::validate::{Resource, validate};
use crate::measure::true_front::TrueFront;
use crate::theory::Model;
use crate::{Error, Result};

/// The most choices and solvers of one comparison.
const CHOICE_LIMIT: usize = 24;

/// Runs the study under every combination of an hmax, a δ and one of its models. An empty list keeps what the
/// study has. A [`Race`] can vary more.
pub fn compare(study: &Study, hmax: &[&str], delta: &[&str], resource: Resource, options: &Options) -> Result<Contest> {
    Race::new().vary("hmax", hmax).vary("delta", delta).run(study, resource, options)
}

/// A comparison of any settings of a study, and of other solvers.
///
/// ```
/// use mosoo::{Options, Race, Resource, SolverPoints, Study};
///
/// let study = Study::load("algorithm3")?.select_instances(&["a"])?.with("budget", "50")?;
/// let grid = SolverPoints::new("grid", &study.instances()[0], &[], (0..50).map(|i| [f64::from(i) / 49.0]))?;
/// let race = Race::new().by_proved_epsilon().vary("K", &["2", "3"]).with_points(grid);
/// let contest = race.run(&study, Resource::Evaluations, &Options::default())?;
/// assert_eq!((contest.choices.len(), contest.solvers[0].evaluations), (2, 50));
/// # Ok::<(), mosoo::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Race {
    settings: Vec<(String, Vec<String>)>,
    points: Vec<SolverPoints>,
    by_proved_epsilon: bool,
}

impl Race {
    /// A race between the study's models.
    pub fn new() -> Self {
        Self::default()
    }

    /// Tries each of these `values` for a `key` of [`Study::with`], in every combination with the others. The keys are
    /// set in the order of these calls, so `method`, which may replace the models, should come first.
    pub fn vary(mut self, key: &str, values: &[impl AsRef<str>]) -> Self {
        let values: Vec<String> = values.iter().map(|value| value.as_ref().to_owned()).collect();
        self.settings.extend((!values.is_empty()).then(|| (key.to_owned(), values)));
        self
    }

    /// Enters another solver. The study must have just the instance that its points were read for.
    pub fn with_points(mut self, points: SolverPoints) -> Self {
        self.points.push(points);
        self
    }

    /// Ranks promises by the best proved bound on ε, as the command does when no model is named. Each choice then promises
    /// the least bound of the study's proved models, unless there is nothing to compare but the models.
    pub fn by_proved_epsilon(self) -> Self {
        Self { by_proved_epsilon: true, ..self }
    }

    /// Runs every choice, and measures every solver. Solvers can be compared only by evaluations.
    pub fn run(&self, study: &Study, resource: Resource, options: &Options) -> Result<Contest> {
        let varied: Vec<_> = self.settings.iter().filter(|(_, values)| values.len() > 1).cloned().collect();
        if let Some((key, _)) = varied.iter().find(|(key, _)| key == "budget") {
            return Err(Error::new("the choices of a comparison have the same budget").about(key));
        }
        let variants = self.variants(study, !varied.is_empty() || !self.points.is_empty())?;
        let count = variants.len() + self.points.len();
        if !self.points.is_empty() {
            self.check_points(study, resource, variants.iter().map(|(label, ..)| label).collect())?;
        }
        let front = self.points.first().map(|_| TrueFront::new(&study.instances[0].problem, options.tolerance));
        let front = front.transpose()?;
        let run = |(index, (label, title, study)): (usize, (String, String, Study))| {
            Ok(Choice { label, title, validation: validate(&study, &options.part(index, count).with_samples(0)?)? })
        };
        let choices = variants.into_iter().enumerate().map(run).collect::<Result<Vec<_>>>()?;
        let (mut solvers, mut common, mut at_common) = (Vec::new(), None, Vec::new());
        if let Some(front) = front {
            let runs =
                || choices.iter().map(|choice| (&choice.validation.study, &choice.validation.outcomes[0].measured));
            let counts = self.points.iter().map(|points| points.values.len() as u64);
            let fewest = counts.chain(runs().map(|(_, run)| run.trace.evaluations())).min().unwrap_or(1);
            let last_part = options.part(count - 1, count);
            let meter = last_part.meter(choices.len() as u64 * study.algorithm.budget);
            solvers =
                self.points.iter().map(|points| Solver::of(points, &front, fewest, &meter)).collect::<Result<_>>()?;
            at_common = runs().map(|(study, run)| run.after(fewest, study, &front, &meter)).collect::<Result<_>>()?;
            common = Some(fewest);
        }
        Ok(Contest { resource, choices, solvers, common, at_common, varied, by_proved_epsilon: self.by_proved_epsilon })
    }

    fn check_points<'a>(&'a self, study: &Study, resource: Resource, mut names: Vec<&'a String>) -> Result<()> {
        let instance = study.only_instance()?;
        if resource != Resource::Evaluations {
            return Err(Error::new("another solver's points have no iterations").advice("leave out {by}"));
        }
        for SolverPoints { name, instance: read_for, .. } in &self.points {
            if *read_for != instance.to_toml() {
                return Err(instance.named(Error::new(format!("the points of {name} were read for another instance"))));
            } else if name.trim().is_empty() || name.contains(char::is_control) || names.contains(&name) {
                let error = Error::new(format!("`{}` cannot name a solver", name.escape_debug())).about("points");
                return Err(error.remedy("give each a name of its own, on one line"));
            }
            names.push(name);
        }
        Ok(())
    }

    /// The label, the title and the study of each choice. `has_others` says whether anything but the models is compared.
    fn variants(&self, study: &Study, has_others: bool) -> Result<Vec<(String, String, Study)>> {
        let proved: Vec<Model> = study.models.iter().filter(|model| model.rule.facts().is_proved).cloned().collect();
        let groups = match self.by_proved_epsilon && has_others {
            true if proved.is_empty() => vec![study.models[..1].to_vec()],
            true => vec![proved],
            false => study.models.iter().map(|model| vec![model.clone()]).collect(),
        };
        let choices = self.settings.iter().fold(groups.len(), |count, (_, values)| count.saturating_mul(values.len()));
        match choices.saturating_add(self.points.len()) {
            0 | 1 => {
                let advice = "give at least two of {hmax}, {delta}, {model}, {K}, {method}, {select} or {split}, or add {points}";
                return Err(Error::new("there is only one choice to compare").advice(advice));
            }
            count if count > CHOICE_LIMIT => {
                return Err(Error::limit(format!("{count} choices are past the limit of {CHOICE_LIMIT}")));
            }
            _ => {}
        }
        let alone = |models: &Vec<Model>| {
            let labels = Vec::from_iter((groups.len() > 1).then(|| models[0].name.clone()));
            (labels, Study { models: models.clone(), ..study.clone() })
        };
        let mut variants: Vec<(Vec<String>, Study)> = groups.iter().map(alone).collect();
        for (key, values) in &self.settings {
            let vary = |((labels, study), value): (&(Vec<String>, Study), &String)| {
                let label = (values.len() > 1).then(|| format!("{} = {value}", key.replace("delta", "δ")));
                Ok((labels.iter().cloned().chain(label).collect(), study.clone().with(key, value)?))
            };
            let pairs = variants.iter().flat_map(|variant| values.iter().map(move |value| (variant, value)));
            variants = pairs.map(vary).collect::<Result<_>>()?;
        }
        let labelled = |(mut parts, study): (Vec<String>, Study)| {
            if parts.is_empty() {
                parts.push(study.algorithm.method.to_string().replace("mo-", "MO-").replace("soo", "SOO"));
            }
            let label = parts.join(", ");
            if groups.len() > 1 {
                parts[0] = study.models[0].subject();
            }
            (label, parts.join(", "), study)
        };
        Ok(variants.into_iter().map(labelled).collect())
    }
}
