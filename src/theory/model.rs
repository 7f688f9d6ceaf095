//! A model: what is claimed, and under which constants.

use super::model_formulas::ModelFormulas;
use super::rule::Rule;
use super::setting::Setting;
use crate::formula::{Formula, Snippet};
use crate::search::{Algorithm, Method, Select};
use crate::{Error, Result};

/// The most characters in a label, which has to fit a legend.
pub(crate) const LABEL_LIMIT: usize = 50;

/// A rule with its δ, C, d and s.
///
/// Where a setter takes a list, it holds one formula for all objectives or one for each. Formulas may use
/// `K`, `n`, `m`, `alpha` and `beta`; δ and ω also use the depth `h` and the cell radius `rho`.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) rule: Rule,
    pub(crate) label: Option<String>,
    pub(crate) description: Option<String>,
    pub(crate) formulas: ModelFormulas,
}

impl Model {
    /// A model with exact counts of near-optimal cells and the problem's own δ and ω.
    pub fn new(name: &str, rule: Rule) -> Self {
        Self { name: name.to_owned(), rule, label: None, description: None, formulas: ModelFormulas::default() }
    }

    /// The name in flags, JSON and file names.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// What text and figures call the model, such as "paper's curve". It is the name unless the model has a `label`.
    pub fn label(&self) -> &str {
        self.label.as_deref().unwrap_or(&self.name)
    }

    /// The model as a sentence names it: "the sharp bound", "Theorems 1 and 2", or with no label "the model mine".
    pub(crate) fn subject(&self) -> String {
        match &self.label {
            None => format!("the model {}", self.name),
            Some(label) if label.starts_with(char::is_uppercase) => label.clone(),
            Some(label) => format!("the {label}"),
        }
    }

    /// Mends the words that a change of δ or of a constant makes untrue. The label of a rule's own model stays true.
    pub(crate) fn forget_wording(&mut self) {
        const MARK: &str = " (modified)";
        self.description = None;
        if let Some(label) =
            self.label.as_mut().filter(|label| self.name != self.rule.to_string() && !label.ends_with(MARK))
        {
            *label = label.chars().take(LABEL_LIMIT - MARK.len()).chain(MARK.chars()).collect();
        }
    }

    /// The rule.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// Sets δ_j(h).
    pub fn with_delta(self, formulas: &[&str]) -> Result<Self> {
        self.with("delta", formulas)
    }

    /// Sets ω_j(h), the most that f_j varies between a cell's centre and any of its points.
    pub fn with_omega(self, formulas: &[&str]) -> Result<Self> {
        self.with("omega", formulas)
    }

    /// Bounds the near-optimal cells by C_j δ_j^(−d_j), in place of counting them.
    pub fn with_count(self, c: &[&str], d: &[&str]) -> Result<Self> {
        self.with("C", c)?.with("d", d)
    }

    /// Sets s_j of hypothesis A3.
    pub fn with_s(self, formulas: &[&str]) -> Result<Self> {
        self.with("s", formulas)
    }

    /// Sets the exponent of the semi-metric ℓ_j = ‖·‖^β_j, in the problem's norm.
    pub fn with_beta(self, formulas: &[&str]) -> Result<Self> {
        self.with("beta", formulas)
    }

    /// Replaces the factor hmax(t) of the stated rule by a formula of `t` and `hmax(s)`, or by `"recorded"`.
    pub fn with_factor(self, formula: &str) -> Result<Self> {
        self.with("factor", &[formula])
    }

    /// Sets ĥ of the formula rule: a formula of `t` and `hmax(s)`, which is rounded down.
    pub fn with_depth(self, formula: &str) -> Result<Self> {
        self.with("depth", &[formula])
    }

    fn with(mut self, key: &str, formulas: &[&str]) -> Result<Self> {
        self.set(key, formulas.iter().map(|text| Snippet::new(key, text)).collect())?;
        Ok(self)
    }

    /// Sets what `key` stands for in a model file.
    pub(crate) fn set(&mut self, key: &str, snippets: Vec<Snippet>) -> Result<()> {
        let owner = Rule::ALL.iter().find(|rule| rule.facts().exclusive_key == Some(key));
        if let Some((owner, first)) = owner.filter(|owner| **owner != self.rule).zip(snippets.first()) {
            let error = Error::new(format!("the rule `{}` has no {key}", self.rule));
            return Err(first.locate(error.remedy(format!("{key} belongs to the rule `{owner}`"))));
        }
        self.formulas.set(key, snippets)
    }

    /// The error for a formula that the rule needs and the model lacks, if there is one.
    pub(crate) fn missing(&self) -> Option<Error> {
        self.rule.definition().missing(&self.formulas)
    }

    /// The formulas as the rule reads them.
    pub(crate) fn formulas_for(&self, algorithm: &Algorithm) -> ModelFormulas {
        self.rule.definition().formulas(&self.formulas, algorithm)
    }

    /// Whether the rule says anything of this method.
    pub(crate) fn is_about(&self, method: Method) -> bool {
        self.rule.facts().methods.contains(&method)
    }

    /// What the model is, in a few words.
    pub(crate) fn about(&self) -> &str {
        self.description.as_deref().unwrap_or(self.rule.facts().about)
    }

    /// [`Model::objection`], or else the objection that the model's ω is not the one that steers the optimistic search.
    pub(crate) fn objection_to_run(&self, setting: &Setting) -> Option<String> {
        let (algorithm, formulas) = (&setting.algorithm, self.formulas_for(&setting.algorithm));
        let is_the_searchs =
            formulas.omega.iter().map(Formula::text).eq(algorithm.omega.iter().map(|omega| &omega.text));
        let is_of_another = algorithm.method().needs_omega() && !is_the_searchs;
        self.objection(setting).or_else(|| is_of_another.then(|| "another ω steers the search".to_owned()))
    }

    /// Why the model says nothing about this problem or this search, if it does not.
    pub(crate) fn objection(&self, setting: &Setting) -> Option<String> {
        let (facts, algorithm) = (self.rule.facts(), &setting.algorithm);
        let formulas = &self.formulas_for(algorithm);
        let drops_the_front = algorithm.select == Select::Min && setting.objectives > 1;
        let is_blind = setting.family.is_none() && setting.derived.is_none();
        let reason = match () {
            () if !self.is_about(algorithm.method()) => {
                return Some(format!("the rule is not about {}", algorithm.method().title()));
            }
            () if facts.needs_non_dominated && drops_the_front => {
                "select = \"min\" pursues only the ends of the front, and the rule needs all of it pursued"
            }
            () if setting.lacks_exponents(formulas) => {
                "the model is written in the test family's exponents, which this problem lacks"
            }
            () if is_blind && formulas.delta.is_empty() && (formulas.omega.is_empty() || !facts.is_proved) => {
                "the model gives no delta, and none can be derived for this problem"
            }
            () if is_blind && facts.needs_count && formulas.c.is_empty() => {
                "the model gives no C and d, and near-optimal cells cannot be counted for this problem"
            }
            () => return None,
        };
        Some(reason.to_owned())
    }
}
