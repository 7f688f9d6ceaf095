//! The names that formulas share: those of their scope, and those that have been defined.

use std::cell::Cell;

use super::{Meaning, Need, Parser, is_reserved, lex};
use crate::formula::lex::{Spanned, Token};
use crate::formula::{Formula, Node, Scope, Snippet};
use crate::{Error, Result};

/// The most names that one problem defines.
const DEFINITION_LIMIT: usize = 200;

/// The most symbols that writing out its ranges and defined names may add to an objective.
const OBJECTIVE_EXPANSION_LIMIT: usize = 100_000;

/// The same for any other formula. Those are evaluated exactly, at every depth or iteration.
const OTHER_EXPANSION_LIMIT: usize = 5_000;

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

/// What a name is defined as, as it was typed.
#[derive(Debug, Clone)]
pub(crate) enum Definition {
    Formula(Snippet),
    /// It has members, all of one depth.
    List(Vec<Definition>),
}

impl Definition {
    /// The number of indices that lead to a formula.
    pub fn depth(&self) -> usize {
        if let Self::List(members) = self { 1 + members[0].depth() } else { 0 }
    }

    /// All its formulas.
    pub fn snippets(&self) -> Vec<&Snippet> {
        match self {
            Self::Formula(snippet) => vec![snippet],
            Self::List(members) => members.iter().flat_map(Self::snippets).collect(),
        }
    }
}

/// A [`Definition`] that has been read.
pub(super) enum Defined {
    Value(Meaning),
    List(Vec<Defined>),
    Function(Function),
}

pub(super) struct Function {
    pub parameters: Vec<String>,
    pub body: Vec<Spanned>,
    /// The number of definitions before this one, which are all that its body sees.
    pub earlier: usize,
}

pub(crate) struct Vocabulary<'a> {
    pub(super) scope: Scope,
    /// Whether the variables are `x1` … `xn`.
    pub(super) has_coordinates: bool,
    pub(super) definitions: Vec<(String, Defined)>,
    /// How many of the `definitions` are the user's.
    defined: usize,
    pub(super) allowance: &'a Allowance,
}

impl<'a> Vocabulary<'a> {
    /// For the objectives of a problem: `x1` … `xn`, `n` and `m`. With one coordinate, `x` is `x1`.
    pub fn new(n: usize, m: usize, allowance: &'a Allowance) -> Self {
        let counts = [("n", n), ("m", m)].map(|(name, count)| (name, Node::constant((count as i64).into())));
        let given = counts.into_iter().chain((n == 1).then_some(("x", Node::Variable(0))));
        let definitions = given.map(|(name, node)| (name.to_owned(), Defined::Value(Meaning::of(node)))).collect();
        let scope = Scope { variables: (1..=n).map(|i| format!("x{i}")).collect(), trigonometry: true, hmax: false };
        Self { has_coordinates: true, definitions, ..Self::of(scope, allowance) }
    }

    pub(super) fn of(scope: Scope, allowance: &'a Allowance) -> Self {
        Self { scope, has_coordinates: false, definitions: Vec::new(), defined: 0, allowance }
    }

    pub(super) fn expansion_limit(&self) -> usize {
        if self.has_coordinates { OBJECTIVE_EXPANSION_LIMIT } else { OTHER_EXPANSION_LIMIT }
    }

    /// Lets later formulas use `head`, which is a name or a call such as `bump(y)`, for `definition`.
    pub fn define(&mut self, head: &Snippet, definition: &Definition) -> Result<()> {
        if self.defined == DEFINITION_LIMIT {
            return Err(head.locate(Error::limit(format!("a problem is limited to {DEFINITION_LIMIT} defined names"))));
        }
        let Some((name, parameters)) = lex(head).ok().and_then(|tokens| name_and_parameters(&tokens)) else {
            let remedy =
                "use the letters a to z, digits and _, and start with a letter; a function is named as f(a, b)";
            return Err(head.locate(Error::new("a formula cannot use this name").remedy(remedy)));
        };
        let taken =
            |word| head.locate(Error::new(format!("`{word}` already has a meaning")).remedy("choose another name"));
        if self.is_built_in(&name) || self.definitions.iter().any(|(known, _)| *known == name) {
            return Err(taken(&name));
        }
        let is_taken = |(place, word): &(usize, &String)| is_reserved(word) || parameters[..*place].contains(*word);
        if let Some((_, word)) = parameters.iter().enumerate().find(is_taken) {
            return Err(taken(word));
        }
        let defined = match definition {
            _ if parameters.is_empty() => self.values(definition)?,
            Definition::Formula(body) => Defined::Function(self.function(parameters, body)?),
            Definition::List(_) => {
                let error = Error::new("a function is one formula, not a list");
                return Err(head.locate(error.remedy("define the list under a name of its own")));
            }
        };
        self.definitions.push((name, defined));
        self.defined += 1;
        Ok(())
    }

    fn values(&self, definition: &Definition) -> Result<Defined> {
        Ok(match definition {
            Definition::Formula(snippet) => Defined::Value(self.read(snippet)?),
            Definition::List(members) => {
                Defined::List(members.iter().map(|member| self.values(member)).collect::<Result<_>>()?)
            }
        })
    }

    /// Checks the form of the body, and that it knows every name in it.
    fn function(&self, parameters: Vec<String>, snippet: &Snippet) -> Result<Function> {
        let body = lex(snippet)?;
        let locals = parameters.iter().map(|name| (name.clone(), Meaning::of(Node::constant(0.into())))).collect();
        Parser { need: Need::Never, locals, ..Parser::new(&body, self) }.formula(snippet)?;
        Ok(Function { parameters, body, earlier: self.definitions.len() })
    }

    pub(super) fn read(&self, snippet: &Snippet) -> Result<Meaning> {
        Parser::new(&lex(snippet)?, self).formula(snippet)
    }

    /// A formula that takes the values of `x1` … `xn` in that order.
    pub fn objective(&self, snippet: Snippet) -> Result<Formula> {
        Ok(Formula::new(self.read(&snippet)?.node, snippet, &self.scope))
    }

    /// Whether `name` is taken before any definition. Every name like a coordinate's is, whatever n is.
    pub(super) fn is_built_in(&self, name: &str) -> bool {
        let is_variable = match self.has_coordinates {
            true => name.strip_prefix('x').is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit())),
            false => self.scope.variables.iter().any(|known| known == name) || self.scope.hmax && name == "hmax",
        };
        is_variable || is_reserved(name)
    }
}

/// Reads `name`, or `name(a, b)`.
fn name_and_parameters(tokens: &[Spanned]) -> Option<(String, Vec<String>)> {
    use Token::{End, Name, Symbol};
    let word = |tokens: &[Spanned]| if let [(Name(word), _)] = tokens { Some(word.clone()) } else { None };
    let parameters = match &tokens[1..] {
        [(End, _)] => Vec::new(),
        [(Symbol('('), _), inside @ .., (Symbol(')'), _), _] => {
            inside.split(|(token, _)| *token == Symbol(',')).map(word).collect::<Option<_>>()?
        }
        _ => return None,
    };
    Some((word(&tokens[..1])?, parameters))
}
