//! The names that the objectives of one problem share.

use std::cell::Cell;

use super::{Meaning, is_reserved, parse};
use crate::formula::lex::{Token, tokens};
use crate::formula::{Formula, Node, Scope, Snippet};
use crate::{Error, Result};

/// The most names that one problem defines.
const DEFINITION_LIMIT: usize = 200;

/// The most symbols that writing out ranges and defined names may add to a whole study.
const STUDY_EXPANSION_LIMIT: usize = 1_000_000;

/// Counts the symbols that have been written out for one study.
#[derive(Debug, Default)]
pub(crate) struct Allowance(Cell<usize>);

impl Allowance {
    pub(super) fn spend(&self, symbols: usize) -> Result<()> {
        self.0.set(self.0.get() + symbols);
        if self.0.get() <= STUDY_EXPANSION_LIMIT {
            return Ok(());
        }
        let cause = format!("written out, the study grows by more than the limit of {STUDY_EXPANSION_LIMIT} symbols");
        Err(Error::limit(cause).remedy("use fewer instances, objectives or coordinates"))
    }
}

/// `x1` … `xn`, `n`, `m`, and the names that have been defined. With one coordinate, `x` is `x1`.
pub(crate) struct Vocabulary<'a> {
    scope: Scope,
    meanings: Vec<(String, Meaning)>,
    defined: usize,
    pub(super) allowance: &'a Allowance,
}

impl<'a> Vocabulary<'a> {
    pub fn new(n: usize, m: usize, allowance: &'a Allowance) -> Self {
        let counts = [("n", n), ("m", m)].map(|(name, count)| (name, Node::constant((count as i64).into())));
        let given = counts.into_iter().chain((n == 1).then_some(("x", Node::Variable(0))));
        let meanings = given.map(|(name, node)| (name.to_owned(), Meaning { node, height: 1, symbols: 1 })).collect();
        let scope = Scope { variables: (1..=n).map(|i| format!("x{i}")).collect(), trigonometry: true, hmax: false };
        Self { scope, meanings, defined: 0, allowance }
    }

    /// Lets later formulas use `name` for `formula`.
    pub fn define(&mut self, name: &Snippet, formula: &Snippet) -> Result<()> {
        if self.defined == DEFINITION_LIMIT {
            return Err(name.blame(Error::limit(format!("a problem is limited to {DEFINITION_LIMIT} defined names"))));
        }
        let word = match tokens(&name.text).as_deref() {
            Ok([(Token::Name(word), _), _]) => word.clone(),
            _ => {
                let remedy = "use the letters a to z, digits and _, and start with a letter";
                return Err(name.blame(Error::new("a formula cannot use this name").remedy(remedy)));
            }
        };
        if self.knows(&word) {
            return Err(name.blame(Error::new(format!("`{word}` already has a meaning")).remedy("choose another name")));
        }
        self.meanings.push((word, parse(formula, &self.scope, Some(self))?));
        self.defined += 1;
        Ok(())
    }

    /// A formula that takes the values of `x1` … `xn` in that order.
    pub fn objective(&self, snippet: Snippet) -> Result<Formula> {
        Ok(Formula::new(parse(&snippet, &self.scope, Some(self))?.node, snippet, &self.scope))
    }

    pub(super) fn names(&self) -> impl Iterator<Item = &str> {
        self.meanings.iter().map(|(name, _)| name.as_str())
    }

    pub(super) fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.meanings.iter().find(|(known, _)| known == name).map(|(_, meaning)| meaning)
    }

    /// Whether `name` is taken. Every name like a coordinate's is, whatever n is.
    pub(super) fn knows(&self, name: &str) -> bool {
        let is_coordinate = name.strip_prefix('x').is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
        is_coordinate || is_reserved(name) || self.meaning(name).is_some()
    }
}
