//! Reads a formula with the precedence of mathematics: `-2^2` is −4 and `2^3^2` is 512.

mod indexed;
mod vocabulary;

use std::ops::Range;

pub(crate) use vocabulary::{Allowance, Vocabulary};

use super::lex::{Located, Token, tokens};
use super::{Binary, Node, Scope, Snippet, Unary};
use crate::Error;
use crate::number::{Fault, Real};

/// The most bytes in a formula.
const LENGTH_LIMIT: usize = 20_000;
/// The most brackets, signs and powers inside one another.
const NESTING_LIMIT: usize = 100;
/// The longest chain of operations that feed one another.
const HEIGHT_LIMIT: usize = 300;

const FUNCTIONS: [(&str, Unary); 9] = [
    ("floor", Unary::Floor),
    ("ceil", Unary::Ceil),
    ("abs", Unary::Abs),
    ("sqrt", Unary::Sqrt),
    ("exp", Unary::Exp),
    ("ln", Unary::Ln),
    ("log", Unary::Ln),
    ("log2", Unary::Log2),
    ("log10", Unary::Log10),
];

const TRIGONOMETRY: [(&str, Unary); 9] = [
    ("sin", Unary::Sin),
    ("cos", Unary::Cos),
    ("tan", Unary::Tan),
    ("asin", Unary::Asin),
    ("acos", Unary::Acos),
    ("atan", Unary::Atan),
    ("sinh", Unary::Sinh),
    ("cosh", Unary::Cosh),
    ("tanh", Unary::Tanh),
];

/// What a formula says, with its ranges and defined names written out.
pub(super) struct Meaning {
    pub node: Node,
    pub height: usize,
    /// Its length in tokens. Unlike the size of `node`, that counts the work behind each constant too.
    pub symbols: usize,
}

/// Only an objective has a `vocabulary`.
pub(super) fn parse(snippet: &Snippet, scope: &Scope, vocabulary: Option<&Vocabulary>) -> crate::Result<Meaning> {
    let read = || {
        if snippet.text.len() > LENGTH_LIMIT {
            return Err((Error::limit(format!("the formula is past the limit of {LENGTH_LIMIT} bytes")), 0..1));
        }
        let tokens = tokens(&snippet.text)?;
        Parser { tokens, position: 0, nesting: 0, scope, vocabulary, indices: Vec::new(), expansion: 0 }.formula()
    };
    read().map_err(|(error, part)| snippet.blame_part(error, part))
}

/// Whether an objective has a use for `name`, whatever its problem.
fn is_reserved(name: &str) -> bool {
    let functions = FUNCTIONS.iter().chain(&TRIGONOMETRY).map(|(known, _)| *known);
    functions.chain(indexed::RANGED.map(|(known, ..)| known)).chain(["pi", "e"]).any(|known| known == name)
}

/// A node, its height, and the first byte of its text.
struct Tree {
    node: Node,
    height: usize,
    start: usize,
}

struct Parser<'a> {
    tokens: Vec<(Token, Range<usize>)>,
    position: usize,
    nesting: usize,
    scope: &'a Scope,
    vocabulary: Option<&'a Vocabulary<'a>>,
    /// The index of each range that is being written out, and its present value.
    indices: Vec<(String, i64)>,
    /// The tokens that ranges and defined names have added.
    expansion: usize,
}

impl Parser<'_> {
    fn formula(mut self) -> Result<Meaning, Located> {
        let Tree { node, height, .. } = self.sum()?;
        match self.peek() {
            Token::End => Ok(Meaning { node, height, symbols: self.position + self.expansion }),
            Token::Symbol(',') => Err(self.unexpected("unexpected comma", "write decimals with a point, as in 0.5")),
            _ => Err(self.unexpected("this bracket closes nothing", "remove it, or add the one that opens it")),
        }
    }

    fn peek(&self) -> &Token {
        &self.tokens[self.position].0
    }

    fn span(&self) -> Range<usize> {
        self.tokens[self.position].1.clone()
    }

    /// The end of the last token that was taken.
    fn end(&self) -> usize {
        self.tokens[self.position - 1].1.end
    }

    fn take(&mut self, symbol: char) -> bool {
        let found = *self.peek() == Token::Symbol(symbol);
        self.position += usize::from(found);
        found
    }

    fn unexpected(&self, cause: &str, remedy: &str) -> Located {
        let (cause, remedy) = match self.peek() {
            Token::Symbol('[') => ("`[` has no meaning here", "use round brackets, or floor(…); objectives have x[i]"),
            Token::Symbol('=') => ("`=` has no meaning here", "write only the right side of an equation"),
            Token::Symbol('…') => {
                ("these dots have no meaning here", "objectives have ranges, as in sum(i = 1..n, x[i])")
            }
            _ => (cause, remedy),
        };
        (Error::new(cause).remedy(remedy), self.span())
    }

    fn tree(&self, node: Result<Node, Fault>, below: usize, start: usize) -> Result<Tree, Located> {
        if below > HEIGHT_LIMIT {
            let error = Error::limit(format!("more than the limit of {HEIGHT_LIMIT} operations in one chain"));
            return Err((error.remedy("group a long sum or product with brackets"), start..self.end()));
        }
        Ok(Tree { node: node.map_err(|fault| (fault.into(), start..self.end()))?, height: below + 1, start })
    }

    fn unary(&self, function: Unary, argument: Tree, start: usize) -> Result<Tree, Located> {
        self.tree(Node::unary(function, argument.node), argument.height, start)
    }

    fn binary(&self, operator: Binary, left: Tree, right: Tree) -> Result<Tree, Located> {
        self.tree(Node::binary(operator, left.node, right.node), left.height.max(right.height), left.start)
    }

    fn sum(&mut self) -> Result<Tree, Located> {
        let mut tree = self.product()?;
        loop {
            let operator = match () {
                () if self.take('+') => Binary::Add,
                () if self.take('-') => Binary::Sub,
                () => return Ok(tree),
            };
            let term = self.product()?;
            tree = self.binary(operator, tree, term)?;
        }
    }

    /// Factors may stand side by side, as in `3α⌊h/n⌋`, except where that has two readings.
    fn product(&mut self) -> Result<Tree, Located> {
        let (mut tree, mut ambiguous) = self.signed()?;
        loop {
            let operator = match self.peek().clone() {
                _ if self.take('*') => Binary::Mul,
                _ if self.take('/') => Binary::Div,
                Token::Name(_) | Token::Symbol('(' | '⌊' | '⌈' | '√') if !ambiguous => Binary::Mul,
                Token::Name(_) | Token::Number(_) | Token::Raised(_) | Token::Symbol('(' | '⌊' | '⌈' | '√') => {
                    return Err(
                        self.unexpected("an operator is missing here", "write * and brackets to say what is meant")
                    );
                }
                _ => return Ok(tree),
            };
            let (factor, open_ended) = self.signed()?;
            ambiguous = open_ended || operator == Binary::Div;
            tree = self.binary(operator, tree, factor)?;
        }
    }

    /// Also tells whether a factor that follows directly could be meant as part of an exponent or a root.
    fn signed(&mut self) -> Result<(Tree, bool), Located> {
        if self.nesting > NESTING_LIMIT {
            let cause = format!("the formula is nested deeper than the limit of {NESTING_LIMIT}");
            return Err(self.unexpected(&cause, "use fewer brackets inside one another"));
        }
        self.nesting += 1;
        let start = self.span().start;
        let result = if self.take('+') {
            self.signed()?
        } else if self.take('-') {
            let (argument, open_ended) = self.signed()?;
            (self.unary(Unary::Neg, argument, start)?, open_ended)
        } else if self.take('√') {
            let argument = self.signed()?.0;
            (self.unary(Unary::Sqrt, argument, start)?, self.is_open_ended())
        } else {
            self.power()?
        };
        self.nesting -= 1;
        Ok(result)
    }

    fn is_open_ended(&self) -> bool {
        self.end() == self.span().start && !matches!(self.tokens[self.position - 1].0, Token::Symbol(_))
    }

    fn power(&mut self) -> Result<(Tree, bool), Located> {
        let base = self.atom()?;
        if let Token::Raised(exponent) = self.peek().clone() {
            self.position += 1;
            let exponent = self.tree(Ok(Node::constant(exponent.into())), 0, base.start)?;
            return Ok((self.binary(Binary::Pow, base, exponent)?, false));
        }
        if !self.take('^') {
            return Ok((base, false));
        }
        let exponent = self.signed()?.0;
        Ok((self.binary(Binary::Pow, base, exponent)?, self.is_open_ended()))
    }

    fn closed_by(&mut self, bracket: char) -> Result<Tree, Located> {
        let tree = self.sum()?;
        if self.take(bracket) {
            return Ok(tree);
        }
        Err(self.unexpected(&format!("expected `{bracket}`"), "close each bracket; only min and max take commas"))
    }

    fn atom(&mut self) -> Result<Tree, Located> {
        let (token, span) = self.tokens[self.position].clone();
        if !matches!(token, Token::Number(_) | Token::Name(_) | Token::Symbol('(' | '⌊' | '⌈')) {
            return Err(self.unexpected("expected a number, a name or `(`", "complete the formula"));
        }
        self.position += 1;
        match token {
            Token::Number(value) => self.tree(Ok(Node::constant(value.into())), 0, span.start),
            Token::Name(name) => self.named(&name, span),
            Token::Symbol('⌊') => self.closed_by('⌋').and_then(|tree| self.unary(Unary::Floor, tree, span.start)),
            Token::Symbol('⌈') => self.closed_by('⌉').and_then(|tree| self.unary(Unary::Ceil, tree, span.start)),
            _ => Ok(Tree { start: span.start, ..self.closed_by(')')? }),
        }
    }

    fn named(&mut self, name: &str, span: Range<usize>) -> Result<Tree, Located> {
        if let Some(tree) = self.indexed(name, &span)? {
            return Ok(tree);
        }
        let functions = FUNCTIONS.iter().chain(TRIGONOMETRY.iter().filter(|_| self.scope.trigonometry));
        let function = functions.clone().find(|(known, _)| *known == name).map(|(_, function)| *function);
        let others = ["min", "max"].into_iter().chain(self.scope.hmax.then_some("hmax"));
        if function.is_some() || others.clone().any(|known| known == name) {
            if !self.take('(') {
                return Err((Error::new(format!("`{name}` is a function")).remedy(format!("write {name}(…)")), span));
            }
            return self.call(name, function, span.start);
        }
        let node = match (self.scope.variables.iter().position(|known| known == name), name) {
            (Some(slot), _) => Ok(Node::Variable(slot)),
            (None, "pi") => Ok(Node::constant(Real::pi())),
            (None, "e") => Real::from(1).exp().map(Node::constant),
            (None, _) => {
                let mut valid: Vec<_> = self.indices.iter().map(|(index, _)| index.as_str()).collect();
                valid.extend(self.vocabulary.iter().flat_map(|known| known.names().chain(["sum", "prod"])));
                valid.extend(self.scope.variables.iter().map(String::as_str).chain(["pi", "e"]));
                valid.extend(functions.map(|(known, _)| *known).chain(others));
                return Err((Error::unknown("name", name, &valid), span));
            }
        };
        self.value(name, node, 0, span)
    }

    /// What `name` stands for, unless it is called like a function.
    fn value(&self, name: &str, node: Result<Node, Fault>, below: usize, span: Range<usize>) -> Result<Tree, Located> {
        if *self.peek() == Token::Symbol('(') {
            let remedy = format!("write {name} alone, or {name} * (…) to multiply");
            return Err((Error::new(format!("`{name}` is not a function")).remedy(remedy), span));
        }
        self.tree(node, below, span.start)
    }

    /// The arguments of a call, after its opening bracket.
    fn call(&mut self, name: &str, function: Option<Unary>, start: usize) -> Result<Tree, Located> {
        let operator = match name {
            "min" => Binary::Min,
            "max" => Binary::Max,
            _ => {
                let argument = self.closed_by(')')?;
                return match function {
                    Some(function) => self.unary(function, argument, start),
                    None => self.tree(Ok(Node::Hmax(argument.node.into())), argument.height, start),
                };
            }
        };
        let mut tree = Tree { start, ..self.sum()? };
        while self.take(',') {
            let next = self.sum()?;
            tree = self.binary(operator, tree, next)?;
        }
        if self.take(')') { Ok(tree) } else { Err(self.unexpected("expected `)` or `,`", "close each bracket")) }
    }
}
