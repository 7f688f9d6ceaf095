//! Reads what only objectives may use: `x[i]`, defined names, and calls over a range such as `sum(i = 2..n, x[i])`.
//!
//! All are written out in full, so that what remains is a plain tree.

use std::ops::Range;

use num_traits::ToPrimitive;

use super::{Binary, Located, Node, Parser, Token, Tree, Vocabulary};
use crate::Error;

/// The calls that run over a range, with the operator that joins their terms and the value of no term.
pub(super) const RANGED: [(&str, Binary, Option<i64>); 4] = [
    ("sum", Binary::Add, Some(0)),
    ("prod", Binary::Mul, Some(1)),
    ("min", Binary::Min, None),
    ("max", Binary::Max, None),
];

/// The most symbols that writing out its ranges and defined names may add to a formula.
const EXPANSION_LIMIT: usize = 100_000;

impl Parser<'_> {
    /// What `name`, which was just taken, begins. `None` if it is none of these.
    pub(super) fn indexed(&mut self, name: &str, span: &Range<usize>) -> Result<Option<Tree>, Located> {
        let Some(vocabulary) = self.vocabulary else { return Ok(None) };
        if name == "x" && self.take('[') {
            return self.coordinate(span.start).map(Some);
        }
        if let Some(&(_, operator, neutral)) = RANGED.iter().find(|(known, ..)| *known == name) {
            let has_range = self.tokens.get(self.position + 2).is_some_and(|(token, _)| *token == Token::Symbol('='));
            return match has_range && self.take('(') {
                true => self.ranged(vocabulary, operator, neutral, span.clone()).map(Some),
                false if neutral.is_none() => Ok(None),
                false => {
                    let error = Error::new(format!("`{name}` takes a range and a term"));
                    Err((error.remedy(format!("write {name}(i = 1..n, x[i])")), span.clone()))
                }
            };
        }
        let (node, below) = if let Some(&(_, value)) = self.indices.iter().find(|(known, _)| known == name) {
            (Node::constant(value.into()), 0)
        } else if let Some(meaning) = vocabulary.meaning(name) {
            self.expand_by(vocabulary, meaning.symbols - 1, span.clone())?;
            (meaning.node.clone(), meaning.height - 1)
        } else {
            return Ok(None);
        };
        self.value(name, Ok(node), below, span.clone()).map(Some)
    }

    /// Counts symbols before they are written out.
    fn expand_by(&mut self, vocabulary: &Vocabulary, symbols: usize, span: Range<usize>) -> Result<(), Located> {
        self.expansion = self.expansion.saturating_add(symbols);
        if self.expansion > EXPANSION_LIMIT {
            let cause = format!("written out, the formula grows by more than the limit of {EXPANSION_LIMIT} symbols");
            return Err((Error::limit(cause).remedy("use shorter ranges, or compute it in an outside program"), span));
        }
        vocabulary.allowance.spend(symbols).map_err(|error| (error, span))
    }

    /// An index or the end of a range, and its bytes.
    fn whole(&mut self) -> Result<(i64, Range<usize>), Located> {
        let tree = self.sum()?;
        let span = tree.start..self.end();
        let value = if let Node::Constant(constant) = &tree.node { constant.exact.as_rational() } else { None };
        match value.filter(|value| value.is_integer()).map(|value| value.numer().to_i32()) {
            Some(Some(value)) => Ok((value.into(), span)),
            Some(None) => Err((Error::limit(format!("this index is past the limit of ±{}", i32::MAX)), span)),
            None => {
                let error = Error::new("an index must be a whole number that does not depend on x");
                Err((error.remedy("use n, m and the indices of ranges; round with floor(…)"), span))
            }
        }
    }

    /// The rest of `x[i]`.
    fn coordinate(&mut self, start: usize) -> Result<Tree, Located> {
        let ((index, span), n) = (self.whole()?, self.scope.variables.len());
        if !self.take(']') {
            return Err(self.unexpected("expected `]`", "write a coordinate as x[i]"));
        }
        if !(1..=n as i64).contains(&index) {
            let error = Error::new(format!("there is no x[{index}]"));
            return Err((error.remedy(format!("the coordinates are x[1] to x[{n}]")), span));
        }
        self.tree(Ok(Node::Variable(index as usize - 1)), 0, start)
    }

    /// `i = first..last,`
    fn range(&mut self, vocabulary: &Vocabulary) -> Result<(String, Range<i64>), Located> {
        const REMEDY: &str = "write a range and a term, as in sum(i = 1..n, x[i])";
        let Token::Name(index) = self.peek().clone() else {
            return Err(self.unexpected("expected the name of an index", REMEDY));
        };
        if vocabulary.knows(&index) || self.indices.iter().any(|(known, _)| *known == index) {
            return Err(self.unexpected(&format!("`{index}` already has a meaning"), "give this index another name"));
        }
        self.position += 2;
        let (first, from) = self.whole()?;
        if !self.take('…') {
            return Err(self.unexpected("expected `..`", REMEDY));
        }
        let (last, to) = self.whole()?;
        if !self.take(',') {
            return Err(self.unexpected("expected `,`", REMEDY));
        }
        if last + 1 < first {
            let error = Error::new(format!("the range from {first} to {last} is reversed"));
            return Err((
                error.remedy("put the lower end first; an empty range is one such as 2..1"),
                from.start..to.end,
            ));
        }
        Ok((index, first..last + 1))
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
    fn ranged(
        &mut self,
        vocabulary: &Vocabulary,
        operator: Binary,
        neutral: Option<i64>,
        name: Range<usize>,
    ) -> Result<Tree, Located> {
        let (index, range) = self.range(vocabulary)?;
        let unclosed = || (Error::new("this call has no `)`").remedy("close each bracket"), name.clone());
        let (term, length) = (self.position, self.term_length().ok_or_else(unclosed)?);
        let span = name.start..self.tokens[term + length - 1].1.end;
        let count = usize::try_from(range.end - range.start).unwrap_or(usize::MAX);
        self.expand_by(vocabulary, count.saturating_mul(length), span.clone())?;
        if range.is_empty() {
            self.position += length;
            let neutral = neutral.ok_or_else(|| (Error::new("an empty range has no least or greatest term"), span))?;
            return self.tree(Ok(Node::constant(neutral.into())), 0, name.start);
        }
        Ok(Tree { start: name.start, ..self.terms(operator, &index, range, term)? })
    }

    /// The terms for a `range` that is not empty, joined by halves so that the tree stays low.
    fn terms(&mut self, operator: Binary, index: &str, range: Range<i64>, term: usize) -> Result<Tree, Located> {
        let Range { start, end } = range;
        if end - start > 1 {
            let middle = start + (end - start + 1) / 2;
            let left = self.terms(operator, index, start..middle, term)?;
            let right = self.terms(operator, index, middle..end, term)?;
            return self.binary(operator, left, right);
        }
        self.position = term;
        self.indices.push((index.to_owned(), start));
        let tree = self.closed_by(')');
        self.indices.pop();
        tree.map_err(|(error, span)| (error.note(format_args!("at {index} = {start}")), span))
    }
}
