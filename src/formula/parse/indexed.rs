//! Reads defined names, and calls over a range such as `sum(i = 2..n, x[i])`.
//!
//! All are written out in full, so that what remains is a plain tree.

use std::ops::Range;

use super::vocabulary::{Defined, Function};
use super::{Binary, Located, Meaning, Need, Node, Parser, Token, Tree, foreign};
use crate::Error;
use crate::words::counted;

/// The calls that run over a range, with the operator that joins their terms and the value of no term.
pub(super) const RANGED: [(&str, Binary, Option<i64>); 4] = [
    ("sum", Binary::Add, Some(0)),
    ("prod", Binary::Mul, Some(1)),
    ("min", Binary::Min, None),
    ("max", Binary::Max, None),
];

/// An index that takes the values `first + step · k` for k below `count`.
struct Index {
    name: String,
    first: i64,
    step: i64,
    count: i64,
}

impl<'a> Parser<'a> {
    /// Reads the coordinate, defined name or call over a range that begins with `name`, which has just been taken.
    /// Gives `None` if `name` begins none of these.
    pub(super) fn indexed(&mut self, name: &str, span: &Range<usize>) -> Result<Option<Tree>, Located> {
        if self.is_at_coordinate(name) {
            return self.bracketed(name, None, span.start).map(Some);
        }
        let built_in = if self.is_defined(name) { name } else { foreign::our_name(name) };
        if let Some(&(_, operator, neutral)) = RANGED.iter().find(|(known, ..)| *known == built_in) {
            let has_range = self.tokens.get(self.position + 2).is_some_and(|(token, _)| *token == Token::Symbol('='));
            return match has_range && self.take('(') {
                true => self.ranged(operator, neutral, span.clone()).map(Some),
                false if neutral.is_none() => Ok(None),
                false => {
                    let error = Error::new(format!("`{name}` takes a range and a term"));
                    Err((error.remedy(format!("write {built_in}(i = 1..n, x[i])")), span.clone()))
                }
            };
        }
        let local = self.locals.iter().find(|(known, _)| known == name).map(|(_, meaning)| meaning.clone());
        let tree = match (local, self.definition(name)) {
            (Some(meaning), _) => self.copy(&meaning, span.start)?,
            (None, Some(Defined::Function(function))) => return self.application(name, function, span).map(Some),
            (None, Some(Defined::Value(meaning))) => self.copy(meaning, span.start)?,
            (None, list @ Some(Defined::List(_))) => self.bracketed(name, list, span.start)?,
            (None, None) => match self.lowered(name, span)? {
                Some(tree) => tree,
                None => return Ok(None),
            },
        };
        self.refuse_call(name, span).map(|()| Some(tree))
    }

    pub(super) fn definition(&self, name: &str) -> Option<&'a Defined> {
        self.definitions.iter().find(|(known, _)| known == name).map(|(_, defined)| defined)
    }

    /// Counts symbols before they are written out.
    fn expand_by(&mut self, symbols: usize, span: Range<usize>) -> Result<(), Located> {
        self.expansion = self.expansion.saturating_add(symbols);
        let limit = self.vocabulary.expansion_limit();
        if self.expansion > limit {
            let cause = format!("written out, the formula grows by more than the limit of {limit} symbols");
            return Err((Error::limit(cause).remedy("use shorter ranges, or compute it in an outside program"), span));
        }
        self.vocabulary.allowance.spend(symbols).map_err(|error| (error, span))
    }

    /// Writes `meaning` out, for the text from `start` on.
    pub(super) fn copy(&mut self, meaning: &Meaning, start: usize) -> Result<Tree, Located> {
        if self.need == Need::Never {
            return Ok(Tree::unneeded(start));
        }
        self.expand_by(meaning.symbols - 1, start..self.end())?;
        self.tree(Ok(meaning.node.clone()), meaning.height - 1, start)
    }

    /// A call of a defined function. Its body is read again, with each argument in the place of its parameter.
    fn application(&mut self, name: &str, function: &'a Function, span: &Range<usize>) -> Result<Tree, Located> {
        let usage = || format!("write {name}({})", function.parameters.join(", "));
        if !self.take('(') {
            return Err((Error::new(format!("`{name}` is a function")).remedy(usage()), span.clone()));
        }
        let mut arguments = vec![self.meaning()?];
        while self.take(',') {
            arguments.push(self.meaning()?);
        }
        self.expect(')', "close each bracket")?;
        let call = span.start..self.end();
        if arguments.len() != function.parameters.len() {
            let cause = format!("`{name}` takes {}", counted(function.parameters.len(), "argument"));
            return Err((Error::new(cause).remedy(usage()), call));
        } else if self.need == Need::Never {
            return Ok(Tree::unneeded(call.start));
        }
        self.expand_by(function.body.len(), call.clone())?;
        let locals = function.parameters.iter().cloned().zip(arguments).collect();
        let definitions = &self.definitions[..function.earlier];
        let mut body = Parser { tokens: &function.body, position: 0, definitions, locals, ..*self };
        let tree = body.sum().map_err(|(error, _)| (error.note(format_args!("in {name}")), call.clone()))?;
        self.expansion = body.expansion;
        Ok(Tree { start: call.start, ..tree })
    }

    /// `i = first..last,` or `i = first..last step s,`
    fn range(&mut self) -> Result<Index, Located> {
        const REMEDY: &str = "write a range and a term, as in sum(i = 1..n, x[i]) or sum(i = 1..n step 2, x[i])";
        let Token::Name(name) = self.peek().clone() else {
            return Err(self.unexpected("expected the name of an index", REMEDY));
        };
        if self.vocabulary.is_built_in(&name) || self.is_defined(&name) {
            return Err(self.unexpected(&format!("`{name}` already has a meaning"), "give this index another name"));
        }
        self.position += 2;
        let (first, from) = self.whole()?;
        self.expect('…', REMEDY)?;
        let (last, to) = self.whole()?;
        let (step, by) = if self.take_word("step") { self.whole()? } else { (1, to.clone()) };
        self.expect(',', REMEDY)?;
        if step < 1 {
            return Err((Error::new("a step must be at least 1").remedy("put the lower end first, and count up"), by));
        } else if last + step < first {
            let error = Error::new(format!("the range from {first} to {last} is reversed"));
            let remedy = "put the lower end first; an empty range is one such as 2..1";
            return Err((error.remedy(remedy), from.start..to.end));
        }
        Ok(Index { name, first, step, count: (last + step - first) / step })
    }

    /// The number of tokens up to and with the bracket that closes the present call.
    fn term_length(&self) -> Option<usize> {
        let mut open = 1;
        let closes = |(token, _): &(Token, _)| {
            open += i32::from(*token == Token::Symbol('(')) - i32::from(*token == Token::Symbol(')'));
            open == 0
        };
        self.tokens[self.position..].iter().position(closes).map(|place| place + 1)
    }

    /// A call over a range, after its opening bracket. The term is read once for each index.
    fn ranged(&mut self, operator: Binary, neutral: Option<i64>, name: Range<usize>) -> Result<Tree, Located> {
        let index = self.range()?;
        let unclosed = || (Error::new("this call has no `)`").remedy("close each bracket"), name.clone());
        let (term, length) = (self.position, self.term_length().ok_or_else(unclosed)?);
        let span = name.start..self.tokens[term + length - 1].1.end;
        self.expand_by(usize::try_from(index.count).unwrap_or(usize::MAX).saturating_mul(length), span.clone())?;
        if index.count == 0 {
            self.position += length;
            let neutral = neutral.ok_or_else(|| (Error::new("an empty range has no least or greatest term"), span))?;
            return self.tree(Ok(Node::constant(neutral.into())), 0, name.start);
        }
        Ok(Tree { start: name.start, ..self.terms(operator, &index, 0..index.count, term)? })
    }

    /// The terms at some `places` of the range, joined by halves so that the tree stays low.
    fn terms(&mut self, operator: Binary, index: &Index, places: Range<i64>, term: usize) -> Result<Tree, Located> {
        let Range { start, end } = places;
        if end - start > 1 {
            let middle = start + (end - start + 1) / 2;
            let left = self.terms(operator, index, start..middle, term)?;
            let right = self.terms(operator, index, middle..end, term)?;
            return self.binary(operator, left, right);
        }
        let (value, is_needed) = (index.first + index.step * start, self.need != Need::Never);
        self.position = term;
        self.locals.push((index.name.clone(), Meaning::of(Node::constant(value.into()))));
        let tree = self.closed_by(')');
        self.locals.pop();
        let noted =
            |error: Error| if is_needed { error.note(format_args!("at {} = {value}", index.name)) } else { error };
        tree.map_err(|(error, span)| (noted(error), span))
    }
}
