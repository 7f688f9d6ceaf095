//! Reads a formula with the precedence of mathematics: `-2^2` is −4 and `2^3^2` is 512.

mod clause;
mod condition;
mod indexed;
mod subscript;
mod vocabulary;

use std::ops::Range;

pub(super) use clause::parse;
use vocabulary::Defined;
pub(crate) use vocabulary::{Allowance, Definition, Vocabulary};

use super::lex::{Located, Spanned, Token, tokens};
use super::{Binary, Node, Snippet, Unary, foreign};
use crate::Error;
use crate::number::{Fault, Real};

/// The most bytes in a formula.
const LENGTH_LIMIT: usize = 20_000;
/// The most brackets, signs and powers inside one another.
const NESTING_LIMIT: usize = 100;
/// The longest chain of operations that feed one another.
const HEIGHT_LIMIT: usize = 300;

/// The remedy where a closing bracket is expected.
const UNCLOSED: &str = "close each bracket, and write decimals with a point";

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

/// The functions whose names a study is free to define as something else.
const UNRESERVED: [(&str, Call); 5] = [
    ("if", Call::If),
    ("sign", Call::One(Unary::Sign)),
    ("round", Call::One(Unary::Round)),
    ("mod", Call::Two(Binary::Mod)),
    ("pow", Call::Two(Binary::Pow)),
];

/// A built-in function, by the arguments that it takes.
#[derive(Clone, Copy)]
enum Call {
    One(Unary),
    Two(Binary),
    Many(Binary),
    If,
    Hmax,
}

/// What a formula says, with its ranges and defined names written out.
#[derive(Clone)]
struct Meaning {
    node: Node,
    height: usize,
    /// Its length in tokens. Unlike the size of `node`, that counts the work behind each constant too.
    symbols: usize,
}

impl Meaning {
    /// For a constant or a variable.
    fn of(node: Node) -> Self {
        Self { node, height: 1, symbols: 1 }
    }
}

fn lex(snippet: &Snippet) -> crate::Result<Vec<Spanned>> {
    if snippet.text.len() > LENGTH_LIMIT {
        let error = Error::limit(format!("the formula is past the limit of {LENGTH_LIMIT} bytes"));
        return Err(snippet.locate_part(error, 0..1));
    }
    tokens(&snippet.text).map_err(|(error, part)| snippet.locate_part(error, part))
}

/// Whether `name` cannot be given another meaning in any formula.
fn is_reserved(name: &str) -> bool {
    let functions = FUNCTIONS.iter().chain(&TRIGONOMETRY).map(|(known, _)| *known);
    functions.chain(indexed::RANGED.map(|(known, ..)| known)).chain(["pi", "e"]).any(|known| known == name)
}

fn is_power(token: &Token) -> bool {
    matches!(token, Token::Symbol('^') | Token::DottedPower)
}

/// A node, its height, and the first byte of its text.
struct Tree {
    node: Node,
    height: usize,
    start: usize,
}

impl Tree {
    /// Stands for text whose value is never needed.
    fn unneeded(start: usize) -> Self {
        Self { node: Node::Undefined(Fault::Undefined), height: 1, start }
    }
}

/// When the value of the text that is being read is needed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// Only its form is checked.
    Never,
    /// It is in a branch of an `if`, and may be undefined.
    Perhaps,
    Always,
}

struct Parser<'a> {
    tokens: &'a [Spanned],
    position: usize,
    nesting: usize,
    need: Need,
    vocabulary: &'a Vocabulary<'a>,
    /// The vocabulary's definitions that this text may use.
    definitions: &'a [(String, Defined)],
    /// The parameters of the function and the indices of the ranges that are being written out, with their values.
    locals: Vec<(String, Meaning)>,
    /// The tokens that ranges and defined names have added.
    expansion: usize,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Spanned], vocabulary: &'a Vocabulary<'a>) -> Self {
        let (definitions, locals) = (&vocabulary.definitions, Vec::new());
        Self { tokens, position: 0, nesting: 0, need: Need::Always, vocabulary, definitions, locals, expansion: 0 }
    }

    /// Reads all the tokens, which are those of `snippet`.
    fn formula(mut self, snippet: &Snippet) -> crate::Result<Meaning> {
        let meaning = self.meaning().and_then(|meaning| match self.peek() {
            Token::End => Ok(meaning),
            Token::Symbol(',') => Err(self.unexpected("unexpected comma", "write decimals with a point, as in 0.5")),
            _ => Err(self.unexpected("this bracket closes nothing", "remove it, or add the one that opens it")),
        });
        meaning.map_err(|(error, part)| snippet.locate_part(error, part))
    }

    /// Reads a formula that is kept to be copied later, such as an argument. Its symbols count towards the limit on
    /// expansion at each copy, and not now.
    fn meaning(&mut self) -> Result<Meaning, Located> {
        let (position, expansion) = (self.position, self.expansion);
        let Tree { node, height, .. } = self.sum()?;
        let added = std::mem::replace(&mut self.expansion, expansion) - expansion;
        Ok(Meaning { node, height, symbols: self.position - position + added })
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

    fn expect(&mut self, symbol: char, remedy: &str) -> Result<(), Located> {
        match symbol {
            _ if self.take(symbol) => Ok(()),
            '…' => Err(self.unexpected("expected `..`", remedy)),
            _ => Err(self.unexpected(&format!("expected `{symbol}`"), remedy)),
        }
    }

    fn is_defined(&self, name: &str) -> bool {
        self.locals.iter().any(|(known, _)| known == name) || self.definition(name).is_some()
    }

    /// The next token, if it is `and`, `or` or `step` and does not stand for something that the user has defined.
    fn word(&self) -> Option<&str> {
        let Token::Name(word) = self.peek() else { return None };
        let is_users = || match self.definition(word) {
            Some(Defined::Function(_)) => self.tokens[self.position + 1].0 == Token::Symbol('('),
            _ => self.is_defined(word),
        };
        (matches!(word.as_str(), "and" | "or" | "step") && !is_users()).then_some(word.as_str())
    }

    fn take_word(&mut self, word: &str) -> bool {
        let found = self.word() == Some(word);
        self.position += usize::from(found);
        found
    }

    /// An error at the next token. `cause` and `remedy` serve unless that token has a better explanation.
    fn unexpected(&self, cause: &str, remedy: &str) -> Located {
        let (cause, remedy) = match self.peek() {
            Token::Symbol('[') => {
                ("`[` has no meaning here", "use round brackets, or floor(…); only x and lists take [i]")
            }
            Token::Symbol('{') => ("`{` has no meaning here", "use round brackets; braces follow only ^ and _"),
            Token::Symbol('=') => ("`=` has no meaning here", "write only the right side of an equation"),
            Token::Symbol('…') => ("these dots have no meaning here", "write a range as in sum(i = 1..n, x[i])"),
            Token::Comparison(_) => ("a comparison has no meaning here", "use it in a condition: if(a <= b, 1, 0)"),
            _ if self.word().is_some() => (
                "this word has no meaning here",
                "`and` and `or` join comparisons in if(…), and `step` follows a range, as in i = 1..n step 2",
            ),
            _ => (cause, remedy),
        };
        (Error::new(cause).remedy(remedy), self.span())
    }

    /// Makes a tree of the text from `start` on. `below` is the greatest height among the operands of `node`.
    fn tree(&self, node: Result<Node, Fault>, below: usize, start: usize) -> Result<Tree, Located> {
        if self.need == Need::Never {
            return Ok(Tree::unneeded(start));
        } else if below > HEIGHT_LIMIT {
            let error = Error::limit(format!("more than the limit of {HEIGHT_LIMIT} operations in one chain"));
            return Err((error.remedy("group a long sum or product with brackets"), start..self.end()));
        }
        let node = if self.need == Need::Perhaps { node.or_else(Node::undefined) } else { node };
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
                _ if self.word().is_some() => return Ok(tree),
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

    /// Reads one level deeper.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T, Located>) -> Result<T, Located> {
        if self.nesting > NESTING_LIMIT {
            let cause = format!("the formula is nested deeper than the limit of {NESTING_LIMIT}");
            return Err((Error::new(cause).remedy("use fewer brackets inside one another"), self.span()));
        }
        self.nesting += 1;
        let found = read(self);
        self.nesting -= 1;
        found
    }

    /// Also tells whether a factor that follows directly could be meant as part of an exponent or a root.
    fn signed(&mut self) -> Result<(Tree, bool), Located> {
        let start = self.span().start;
        self.nested(|parser| {
            if parser.take('+') {
                parser.signed()
            } else if parser.take('-') {
                let (argument, open_ended) = parser.signed()?;
                Ok((parser.unary(Unary::Neg, argument, start)?, open_ended))
            } else if parser.take('√') {
                let argument = parser.signed()?.0;
                Ok((parser.unary(Unary::Sqrt, argument, start)?, parser.is_open_ended()))
            } else {
                parser.power()
            }
        })
    }

    /// Whether the last token is a number or a name that touches the next one, like the 3 in `2^3t`.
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
        if !is_power(self.peek()) {
            return Ok((base, false));
        }
        let operator = self.position;
        self.position += 1;
        let exponent = self.signed()?.0;
        self.refuse_dotted_chain(operator)?;
        Ok((self.binary(Binary::Pow, base, exponent)?, self.is_open_ended()))
    }

    /// Fails on `a.^b.^c`, which MATLAB reads from the left. The tokens from `operator` on have just been taken.
    fn refuse_dotted_chain(&self, operator: usize) -> Result<(), Located> {
        let ((first, _), mut open) = (&self.tokens[operator], 0);
        for (token, span) in &self.tokens[operator + 1..self.position] {
            open += token.opened_brackets();
            if open == 0 && is_power(token) && [first, token].contains(&&Token::DottedPower) {
                let error = Error::new("MATLAB reads a chain of powers from the left, and mathematics from the right");
                return Err((error.remedy("write (a^b)^c or a^(b^c)"), span.clone()));
            }
        }
        Ok(())
    }

    fn closed_by(&mut self, bracket: char) -> Result<Tree, Located> {
        let tree = self.sum()?;
        self.expect(bracket, UNCLOSED).map(|()| tree)
    }

    fn atom(&mut self) -> Result<Tree, Located> {
        let (token, span) = self.tokens[self.position].clone();
        let is_exponent =
            token == Token::Symbol('{') && self.position > 0 && is_power(&self.tokens[self.position - 1].0);
        if !is_exponent && !matches!(token, Token::Number(_) | Token::Name(_) | Token::Symbol('(' | '⌊' | '⌈')) {
            return Err(self.unexpected("expected a number, a name or `(`", "complete the formula"));
        }
        self.position += 1;
        match token {
            Token::Number(value) => self.tree(Ok(Node::constant(value.into())), 0, span.start),
            Token::Name(name) => self.named(&name, span),
            Token::Symbol('⌊') => self.closed_by('⌋').and_then(|tree| self.unary(Unary::Floor, tree, span.start)),
            Token::Symbol('⌈') => self.closed_by('⌉').and_then(|tree| self.unary(Unary::Ceil, tree, span.start)),
            _ => Ok(Tree { start: span.start, ..self.closed_by(if is_exponent { '}' } else { ')' })? }),
        }
    }

    /// The built-in functions of this formula's scope.
    fn functions(&self) -> impl Iterator<Item = (&'static str, Call)> + use<> {
        let scope = &self.vocabulary.scope;
        let of_one = FUNCTIONS.into_iter().chain(scope.trigonometry.then_some(TRIGONOMETRY).into_iter().flatten());
        let others = [("min", Call::Many(Binary::Min)), ("max", Call::Many(Binary::Max))].into_iter().chain(UNRESERVED);
        let hmax = scope.hmax.then_some(("hmax", Call::Hmax));
        of_one.map(|(name, function)| (name, Call::One(function))).chain(others).chain(hmax)
    }

    /// Reads whatever begins with `name`, which has just been taken.
    fn named(&mut self, name: &str, span: Range<usize>) -> Result<Tree, Located> {
        if let Some(tree) = self.indexed(name, &span)? {
            return Ok(tree);
        }
        let usage = match self.function(foreign::our_name(name)) {
            None => return self.variable(name, span),
            Some(call) if self.take('(') => return self.call(name, call, span.start),
            Some(Call::If) => "(condition, a, b)",
            Some(_) if is_power(self.peek()) || matches!(self.peek(), Token::Raised(_)) => "(…)^2 for its square",
            Some(_) => "(…)",
        };
        Err((Error::new(format!("`{name}` is a function")).remedy(format!("write {name}{usage}")), span))
    }

    fn function(&self, name: &str) -> Option<Call> {
        self.functions().find(|(known, _)| *known == name).map(|(_, call)| call)
    }

    /// A variable of the scope, π or e.
    fn variable(&self, name: &str, span: Range<usize>) -> Result<Tree, Located> {
        let variables = &self.vocabulary.scope.variables;
        let node = match (variables.iter().position(|known| known == name), foreign::our_name(name)) {
            (Some(slot), _) => Ok(Node::Variable(slot)),
            (None, "pi") => Ok(Node::constant(Real::pi())),
            (None, "e") => Real::from(1).exp().map(Node::constant),
            (None, _) => return Err((self.unknown(name), span)),
        };
        self.refuse_call(name, &span)?;
        self.tree(node, 0, span.start)
    }

    /// The error for a `name` that has just been taken, and stands for nothing.
    fn unknown(&self, name: &str) -> Error {
        let mut valid: Vec<_> = self.locals.iter().map(|(name, _)| name.as_str()).collect();
        valid.extend(self.definitions.iter().map(|(name, _)| name.as_str()));
        valid.extend(self.vocabulary.scope.variables.iter().map(String::as_str).chain(["pi", "e", "sum", "prod"]));
        self.functions().for_each(|(known, _)| valid.push(known));
        let is_left_side = matches!(
            self.tokens,
            [_, (Token::Symbol('='), _), ..] | [_, (Token::Symbol('('), _), _, _, (Token::Symbol('='), _), ..]
        );
        let help = match name {
            _ if self.position == 1 && is_left_side => Some("write only the right side of an equation"),
            "x" if self.vocabulary.has_coordinates => Some("write a coordinate, as in x1 or sum(i = 1..n, x[i]^2)"),
            "x0" if self.vocabulary.has_coordinates => {
                Some("the coordinates count from 1, so add 1 to the number of each")
            }
            _ => foreign::help_for_name(name),
        };
        help.into_iter().fold(Error::unknown("name", name, &valid), Error::remedy)
    }

    /// Fails if `name`, which stands for a value, is called like a function.
    fn refuse_call(&self, name: &str, span: &Range<usize>) -> Result<(), Located> {
        if *self.peek() != Token::Symbol('(') {
            return Ok(());
        }
        let remedy = format!("write {name} alone, or {name} * (…) to multiply");
        Err((Error::new(format!("`{name}` is not a function")).remedy(remedy), span.clone()))
    }

    /// The arguments of a call, after its opening bracket.
    fn call(&mut self, name: &str, call: Call, start: usize) -> Result<Tree, Located> {
        match call {
            Call::If => self.choice(start),
            Call::One(function) => {
                let argument = self.sum()?;
                let remedy = match function {
                    Unary::Ln if *self.peek() == Token::Symbol(',') => {
                        "write ln(a) / ln(b) for the base b, and decimals with a point"
                    }
                    _ => UNCLOSED,
                };
                self.expect(')', remedy).and_then(|()| self.unary(function, argument, start))
            }
            Call::Hmax => {
                self.closed_by(')').and_then(|at| self.tree(Ok(Node::Hmax(at.node.into())), at.height, start))
            }
            Call::Two(operator) => self.pair(name, operator, start),
            Call::Many(operator) => self.several(operator, start),
        }
    }

    fn pair(&mut self, name: &str, operator: Binary, start: usize) -> Result<Tree, Located> {
        let (first, remedy) = (Tree { start, ..self.sum()? }, format!("write {name}(a, b)"));
        self.expect(',', &remedy)?;
        let second = self.sum()?;
        self.expect(')', &remedy)?;
        self.binary(operator, first, second)
    }

    fn several(&mut self, operator: Binary, start: usize) -> Result<Tree, Located> {
        let mut tree = Tree { start, ..self.sum()? };
        while self.take(',') {
            let next = self.sum()?;
            tree = self.binary(operator, tree, next)?;
        }
        if self.take(')') { Ok(tree) } else { Err(self.unexpected("expected `)` or `,`", "close each bracket")) }
    }
}
