//! Formulas: read once, then evaluated in whichever [`Algebra`] the question needs.

mod algebra;
mod choice;
mod commas;
mod foreign;
mod lex;
mod orders;
mod parse;
mod slope;
mod structure;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use algebra::{Algebra, Binary, Constant, Unary, remainder};
use choice::Choice;
pub use commas::formula_warnings;
pub(crate) use commas::{comma_warning, doubtful_comma};
pub(crate) use orders::{Fork, Orders};
pub(crate) use parse::{Allowance, Definition, Vocabulary};
pub(crate) use slope::Slope;
pub(crate) use structure::{compacted, replace_separate_parts};

use crate::number::{Fault, Real};
use crate::{Error, Result};

/// The names that a formula may use.
#[derive(Debug, Clone, Default)]
pub(crate) struct Scope {
    /// A variable's place in this list is its place among the values given to [`Formula::evaluate`].
    pub variables: Vec<String>,
    pub trigonometry: bool,
    /// Whether `hmax(s)` may be called.
    pub hmax: bool,
}

impl Scope {
    pub fn new(variables: &[&str]) -> Self {
        Self { variables: variables.iter().map(|&name| name.to_owned()).collect(), ..Self::default() }
    }
}

/// The value of a setting, which errors can point at.
#[derive(Debug, Clone)]
pub(crate) struct Snippet {
    pub text: String,
    /// The setting whose value it is.
    pub key: String,
    /// The name of the file, unless the text stands alone.
    pub source: Option<String>,
    /// The whole file, and the bytes of it that spell `text`, quotes and escapes included.
    pub file: Arc<str>,
    pub span: Range<usize>,
}

impl Snippet {
    /// Text that stands alone, as the value of `key`.
    pub fn new(key: &str, text: &str) -> Self {
        Self { text: text.to_owned(), key: key.to_owned(), source: None, file: text.into(), span: 0..text.len() }
    }

    /// The bytes of the file that spell the bytes `part` of the text, or all of it if it has escapes.
    fn span_of(&self, part: Range<usize>) -> Range<usize> {
        let offset = self.file.get(self.span.clone()).and_then(|spelling| spelling.find(&self.text));
        let start = offset.map(|offset| self.span.start + offset);
        start.map_or(self.span.clone(), |start| start + part.start..start + part.end)
    }

    fn part(&self, part: Range<usize>) -> Self {
        let (key, source, file) = (self.key.clone(), self.source.clone(), self.file.clone());
        Self { text: self.text[part.clone()].to_owned(), key, source, file, span: self.span_of(part) }
    }

    /// Points `error` at the bytes `part` of the text.
    pub fn locate_part(&self, error: Error, part: Range<usize>) -> Error {
        error.about(&self.key).marking(self.source.as_deref(), &self.file, self.span_of(part))
    }

    pub fn locate(&self, error: Error) -> Error {
        self.locate_part(error, 0..self.text.len())
    }
}

#[derive(Debug, Clone)]
enum Node {
    Constant(Box<Constant>),
    Variable(usize),
    Unary(Unary, Box<Node>),
    Binary(Binary, Box<Node>, Box<Node>),
    Hmax(Box<Node>),
    Choice(Box<Choice>),
    /// A constant with no value, in a branch of a choice.
    Undefined(Fault),
}

impl Node {
    fn constant(value: Real) -> Self {
        Self::Constant(Box::new(Constant::new(value)))
    }

    fn unary(function: Unary, argument: Self) -> Result<Self, Fault> {
        Ok(match argument {
            Self::Constant(x) => Self::constant(function.apply(x.exact)?),
            argument => Self::Unary(function, argument.into()),
        })
    }

    fn binary(operator: Binary, left: Self, right: Self) -> Result<Self, Fault> {
        Ok(match (left, right) {
            (Self::Constant(a), Self::Constant(b)) => Self::constant(Real::binary(operator, a.exact, b.exact)?),
            (left, right) => Self::Binary(operator, left.into(), right.into()),
        })
    }

    /// The node for a constant that has no value, in a branch that may never be taken. A constant that has a value,
    /// but is too large or cannot be decided, stays an error.
    fn undefined(fault: Fault) -> Result<Self, Fault> {
        if matches!(fault, Fault::Undefined | Fault::DivisionByZero) { Ok(Self::Undefined(fault)) } else { Err(fault) }
    }

    fn operands(&self) -> impl Iterator<Item = &Self> {
        let (first, others): (Option<&Self>, &[Self]) = match self {
            Self::Unary(_, a) | Self::Hmax(a) => (Some(a), &[]),
            Self::Binary(_, a, b) => (Some(a), std::slice::from_ref(b)),
            Self::Choice(choice) => (None, &choice.parts),
            Self::Constant(_) | Self::Variable(_) | Self::Undefined(_) => (None, &[]),
        };
        first.into_iter().chain(others)
    }

    fn any(&self, test: &impl Fn(&Self) -> bool) -> bool {
        test(self) || self.operands().any(|operand| operand.any(test))
    }

    fn size(&self) -> usize {
        1 + self.operands().map(Self::size).sum::<usize>()
    }

    fn substitute(&self, values: &[Option<Self>]) -> Result<Self, Fault> {
        match self {
            Self::Constant(_) => Ok(self.clone()),
            Self::Variable(slot) => Ok(values.get(*slot).cloned().flatten().unwrap_or_else(|| self.clone())),
            Self::Unary(function, a) => Self::unary(*function, a.substitute(values)?),
            Self::Binary(operator, a, b) => Self::binary(*operator, a.substitute(values)?, b.substitute(values)?),
            Self::Hmax(a) => Ok(Self::Hmax(a.substitute(values)?.into())),
            Self::Choice(choice) => choice.substitute(values),
            Self::Undefined(fault) => Err(*fault),
        }
    }

    fn evaluate<A: Algebra>(&self, values: &[A], hmax: &dyn Fn(A) -> Result<A, Fault>) -> Result<A, Fault> {
        match self {
            Self::Constant(constant) => Ok(A::constant(constant)),
            Self::Variable(slot) => values.get(*slot).cloned().ok_or(Fault::Undefined),
            Self::Unary(function, a) => function.apply(a.evaluate(values, hmax)?),
            Self::Binary(operator, a, b) => A::binary(*operator, a.evaluate(values, hmax)?, b.evaluate(values, hmax)?),
            Self::Hmax(a) => hmax(a.evaluate(values, hmax)?),
            Self::Choice(choice) => choice.evaluate(values, hmax),
            Self::Undefined(fault) => Err(*fault),
        }
    }
}

/// A parsed formula. Its constant parts are already worked out, exactly.
#[derive(Debug, Clone)]
pub(crate) struct Formula {
    root: Node,
    variables: Arc<[String]>,
    snippet: Arc<Snippet>,
}

impl Formula {
    pub fn parse(snippet: Snippet, scope: &Scope) -> Result<Self> {
        Ok(Self::new(parse::parse(&snippet, scope)?, snippet, scope))
    }

    fn new(root: Node, snippet: Snippet, scope: &Scope) -> Self {
        Self { root, variables: scope.variables.as_slice().into(), snippet: Arc::new(snippet) }
    }

    /// The formula as it was typed.
    pub fn text(&self) -> &str {
        &self.snippet.text
    }

    /// The formula as it was typed, and where.
    pub fn snippet(&self) -> Snippet {
        (*self.snippet).clone()
    }

    /// Points `error` at this formula.
    pub fn locate(&self, error: Error) -> Error {
        self.snippet.locate(error)
    }

    pub fn uses(&self, variable: &str) -> bool {
        self.root.any(&|node| matches!(node, Node::Variable(slot) if self.variables[*slot] == variable))
    }

    /// The number of operations, variables and constants.
    pub fn size(&self) -> usize {
        self.root.size()
    }

    /// The value, if no variable is left.
    pub fn as_constant(&self) -> Option<&Real> {
        if let Node::Constant(constant) = &self.root { Some(&constant.exact) } else { None }
    }

    fn substitute(&self, value: impl Fn(&str) -> Option<Node>) -> Result<Self> {
        let values: Vec<_> = self.variables.iter().map(|name| value(name)).collect();
        let root = self.root.substitute(&values).map_err(|fault| self.locate(fault.into()))?;
        Ok(Self { root, variables: self.variables.clone(), snippet: self.snippet.clone() })
    }

    /// Fixes the named variables. The others keep their places.
    pub fn bind(&self, values: &[(&str, Real)]) -> Result<Self> {
        self.substitute(|name| values.iter().find(|(known, _)| *known == name).map(|(_, x)| Node::constant(x.clone())))
    }

    /// Replaces a variable by another formula of the same scope.
    pub fn expand(&self, variable: &str, meaning: &Self) -> Result<Self> {
        self.substitute(|name| (name == variable).then(|| meaning.root.clone()))
    }

    /// The value at `values`, which follow the order of the scope and may leave out trailing unused variables.
    pub fn evaluate<A: Algebra>(&self, values: &[A]) -> Result<A, Fault> {
        self.root.evaluate(values, &|_| Err(Fault::Undefined))
    }

    /// [`Formula::evaluate`] for a formula that may call `hmax(s)`.
    pub fn evaluate_with<A: Algebra>(&self, values: &[A], hmax: &dyn Fn(A) -> Result<A, Fault>) -> Result<A, Fault> {
        self.root.evaluate(values, hmax)
    }
}
