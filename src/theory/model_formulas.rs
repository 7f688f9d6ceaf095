//! The formulas that a model gives, whatever its rule.

use crate::formula::{Formula, Scope, Snippet};
use crate::{Error, Result};

/// The factor F of Theorem 1.
#[derive(Debug, Clone, Default)]
pub(crate) enum Factor {
    #[default]
    Hmax,
    /// The longest sweep so far.
    Recorded,
    Formula(Formula),
}

/// A list is empty, or holds one formula for all objectives or one for each.
#[derive(Debug, Clone, Default)]
pub(crate) struct ModelFormulas {
    pub delta: Vec<Formula>,
    pub omega: Vec<Formula>,
    /// Empty when near-optimal cells are counted exactly.
    pub c: Vec<Formula>,
    pub d: Vec<Formula>,
    pub s: Vec<Formula>,
    pub beta: Vec<Formula>,
    pub factor: Factor,
    pub depth: Option<Formula>,
}

pub(super) fn sequence_scope() -> Scope {
    Scope::new(&["h", "K", "n", "m", "alpha", "beta", "rho"])
}

fn time_scope() -> Scope {
    Scope { hmax: true, ..Scope::new(&["t", "K", "n", "m"]) }
}

impl ModelFormulas {
    /// The lists of formulas, under their keys in a model file.
    pub fn lists(&self) -> [(&'static str, &[Formula]); 6] {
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
    pub fn set(&mut self, key: &str, snippets: Vec<Snippet>) -> Result<()> {
        let Some(first) = snippets.first().cloned() else { return Err(Error::new(format!("{key} is an empty list"))) };
        let parse = |scope: Scope| {
            snippets.iter().map(|snippet| Formula::parse(snippet.clone(), &scope)).collect::<Result<Vec<_>>>()
        };
        let constants = || parse(Scope::new(&["K", "n", "m", "alpha", "beta"]));
        match key {
            "delta" => self.delta = parse(sequence_scope())?,
            "omega" => self.omega = parse(sequence_scope())?,
            "C" => self.c = constants()?,
            "d" => self.d = constants()?,
            "s" => self.s = constants()?,
            "beta" => self.beta = parse(Scope::new(&["K", "n", "m", "alpha"]))?,
            _ if snippets.len() > 1 => {
                return Err(first.locate(Error::new(format!("{key} takes one formula, not a list"))));
            }
            "factor" if first.text == "recorded" => self.factor = Factor::Recorded,
            "factor" if strsim::damerau_levenshtein(&first.text, "recorded") < 3 => {
                return Err(first.locate(Error::unknown("factor", &first.text, &["recorded"])));
            }
            "factor" => self.factor = Factor::Formula(Formula::parse(first, &time_scope())?),
            _ => self.depth = Some(Formula::parse(first, &time_scope())?),
        }
        Ok(())
    }
}
