//! A model: what is claimed, and under which constants.

use crate::formula::{Formula, Scope, Snippet};
use crate::words::choice;
use crate::{Error, Result};

choice! {
    /// How a model picks the depth ĥ(t). Every rule then claims r_j(t) ≤ δ_j(ĥ).
    Rule {
        /// Theorems 1 and 2 of the paper.
        Stated = "stated",
        /// ĥ is a formula, and the ε claim is that of Theorem 2.
        Formula = "formula",
        /// The corrected bound, which waits for hmax to allow a depth.
        Proved = "proved",
        /// The corrected bound with every cell counted, which bounds ε without Ψ.
        Coverage = "coverage",
    }
}

/// The factor F of Theorem 1.
#[derive(Debug, Clone)]
pub(crate) enum Factor {
    Hmax,
    /// The longest sweep so far.
    Recorded,
    Formula(Formula),
}

/// A rule with its δ, C, d and s.
///
/// Where a setter takes a list, it holds one formula for all objectives or one for each. Formulas may use
/// `K`, `n`, `m`, `alpha` and `beta`; δ and ω also use the depth `h` and the cell radius `rho`.
#[derive(Debug, Clone)]
pub struct Model {
    pub(crate) name: String,
    pub(crate) rule: Rule,
    pub(crate) description: Option<String>,
    pub(crate) delta: Vec<Formula>,
    pub(crate) omega: Vec<Formula>,
    /// Empty when near-optimal cells are counted exactly.
    pub(crate) c: Vec<Formula>,
    pub(crate) d: Vec<Formula>,
    pub(crate) s: Vec<Formula>,
    pub(crate) beta: Vec<Formula>,
    pub(crate) factor: Factor,
    pub(crate) depth: Option<Formula>,
}

pub(super) fn sequence_scope() -> Scope {
    Scope::new(&["h", "K", "n", "m", "alpha", "beta", "rho"])
}

fn time_scope() -> Scope {
    Scope { hmax: true, ..Scope::new(&["t", "K", "n", "m"]) }
}

impl Model {
    /// A model with exact counts of near-optimal cells and the problem's own δ and ω.
    pub fn new(name: &str, rule: Rule) -> Self {
        let (name, none) = (name.to_owned(), Vec::new);
        let (delta, omega, c, d, s, beta) = (none(), none(), none(), none(), none(), none());
        Self { name, rule, description: None, delta, omega, c, d, s, beta, factor: Factor::Hmax, depth: None }
    }

    /// The name in tables and file names.
    pub fn name(&self) -> &str {
        &self.name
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

    /// Sets the exponent of the semi-metric ℓ_j = ‖·‖∞^β_j.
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

    /// The lists of formulas, under their keys in a model file.
    pub(crate) fn lists(&self) -> [(&'static str, &[Formula]); 6] {
        [
            ("delta", &self.delta),
            ("C", &self.c),
            ("d", &self.d),
            ("s", &self.s),
            ("omega", &self.omega),
            ("beta", &self.beta),
        ]
    }

    /// Sets what `key` stands for in a model file.
    pub(crate) fn set(&mut self, key: &str, snippets: Vec<Snippet>) -> Result<()> {
        let Some(first) = snippets.first().cloned() else { return Err(Error::new(format!("{key} is an empty list"))) };
        let parse = |scope: Scope| {
            snippets.iter().map(|snippet| Formula::parse(snippet.clone(), &scope)).collect::<Result<Vec<_>>>()
        };
        let constants = || parse(Scope::new(&["K", "n", "m", "alpha", "beta"]));
        match (key, self.rule) {
            ("delta", _) => self.delta = parse(sequence_scope())?,
            ("omega", _) => self.omega = parse(sequence_scope())?,
            ("C", _) => self.c = constants()?,
            ("d", _) => self.d = constants()?,
            ("s", _) => self.s = constants()?,
            ("beta", _) => self.beta = parse(Scope::new(&["K", "n", "m", "alpha"]))?,
            _ if snippets.len() > 1 => {
                return Err(first.blame(Error::new(format!("{key} takes one formula, not a list"))));
            }
            ("factor", Rule::Stated) if first.text == "recorded" => self.factor = Factor::Recorded,
            ("factor", Rule::Stated) if strsim::damerau_levenshtein(&first.text, "recorded") < 3 => {
                return Err(first.blame(Error::unknown("factor", &first.text, &["recorded"])));
            }
            ("factor", Rule::Stated) => self.factor = Factor::Formula(Formula::parse(first, &time_scope())?),
            ("depth", Rule::Formula) => self.depth = Some(Formula::parse(first, &time_scope())?),
            _ => {
                let error = Error::new(format!("the rule `{}` has no {key}", self.rule));
                return Err(first.blame(error.remedy("factor belongs to the rule `stated`, and depth to `formula`")));
            }
        }
        Ok(())
    }

    /// Whether the rule is one of the corrected ones, which have a proof.
    pub(crate) fn is_corrected(&self) -> bool {
        matches!(self.rule, Rule::Proved | Rule::Coverage)
    }
}
