//! Reads `if(condition, a, b)`. A condition is comparisons, joined by `and` and `or`.
//!
//! What a condition of constants rules out is only checked for its form, so `if(i > 1, x[i - 1], 0)` is fine at i = 1.

use std::cmp::Ordering;

use super::{Located, Need, Node, Parser, Token, Tree};
use crate::formula::{Choice, Orders};

const REMEDY: &str = "write a condition and two values, as in if(x1 <= 1, -x1, x1 - 2)";

/// One comparison. Several that are joined become `c != 0`, where c is 1 if the whole condition holds and else 0.
struct Test {
    holds: Orders,
    left: Tree,
    right: Tree,
}

impl Parser<'_> {
    /// A call of `if`, after its opening bracket.
    pub(super) fn choice(&mut self, start: usize) -> Result<Tree, Located> {
        let test = self.alternatives()?;
        let known = self.known(&test)?;
        let mut branch = |outcome: bool| {
            self.expect(',', REMEDY)?;
            self.on_outcome(known, outcome, Self::sum)
        };
        let (then, otherwise) = (branch(true)?, branch(false)?);
        self.expect(')', REMEDY)?;
        Ok(Tree { start, ..self.select(test, then, otherwise)? })
    }

    fn known(&self, Test { holds, left, right }: &Test) -> Result<Option<bool>, Located> {
        Choice::known(*holds, &left.node, &right.node).map_err(|fault| (fault.into(), left.start..self.end()))
    }

    /// Reads what is needed only if a test, whose result may be `known`, has this `outcome`.
    fn on_outcome<T>(&mut self, known: Option<bool>, outcome: bool, read: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.need;
        self.need = outer.min(match known {
            None => Need::Perhaps,
            Some(known) if known == outcome => Need::Always,
            Some(_) => Need::Never,
        });
        let found = read(self);
        self.need = outer;
        found
    }

    fn select(&self, Test { holds, left, right }: Test, then: Tree, otherwise: Tree) -> Result<Tree, Located> {
        let (start, parts) = (left.start, [left, right, then, otherwise]);
        let below = parts.iter().map(|part| part.height).fold(0, usize::max);
        self.tree(Choice::node(holds, parts.map(|part| part.node)), below, start)
    }

    /// Joins `first` to a second test, which matters only if the first has the outcome `goes_on`: true for `and`, and
    /// false for `or`.
    fn joined(
        &mut self,
        first: Test,
        goes_on: bool,
        second: impl FnOnce(&mut Self) -> Result<Test, Located>,
    ) -> Result<Test, Located> {
        let (start, known) = (first.left.start, self.known(&first)?);
        let flag = |holds: bool| Tree { node: Node::constant(i32::from(holds).into()), height: 1, start };
        let second = self.on_outcome(known, goes_on, |parser| {
            let test = second(parser)?;
            parser.select(test, flag(true), flag(false))
        })?;
        let (then, otherwise) = if goes_on { (second, flag(false)) } else { (flag(true), second) };
        let left = self.select(first, then, otherwise)?;
        Ok(Test { holds: Orders::that(Ordering::is_ne), left, right: flag(false) })
    }

    fn alternatives(&mut self) -> Result<Test, Located> {
        let mut test = self.requirements()?;
        while self.take_word("or") {
            test = self.joined(test, false, Self::requirements)?;
        }
        Ok(test)
    }

    fn requirements(&mut self) -> Result<Test, Located> {
        let mut test = self.comparisons()?;
        while self.take_word("and") {
            test = self.joined(test, true, Self::comparisons)?;
        }
        Ok(test)
    }

    /// `a < b`, a chain such as `a < b <= c`, or a condition in brackets.
    fn comparisons(&mut self) -> Result<Test, Located> {
        if self.is_at_bracketed_condition() {
            self.position += 1;
            let test = self.nested(Self::alternatives)?;
            return self.expect(')', "close each bracket").map(|()| test);
        }
        let left = self.sum()?;
        let holds = self.take_comparison().ok_or_else(|| self.unexpected("expected a comparison", REMEDY))?;
        let (mut start, mut latest) = (self.span().start, self.meaning()?);
        let mut test = Test { holds, left, right: self.copy(&latest, start)? };
        while let Some(holds) = self.take_comparison() {
            let left = self.copy(&latest, start)?;
            test = self.joined(test, true, |parser| {
                (start, latest) = (parser.span().start, parser.meaning()?);
                Ok(Test { holds, left, right: parser.copy(&latest, start)? })
            })?;
        }
        Ok(test)
    }

    fn take_comparison(&mut self) -> Option<Orders> {
        let holds = comparison(self.peek())?;
        self.position += 1;
        Some(holds)
    }

    /// Whether one of the brackets that open here holds a comparison, outside any later bracket.
    fn is_at_bracketed_condition(&self) -> bool {
        let mut tokens = self.tokens[self.position..].iter().map(|(token, _)| token).peekable();
        let (mut leading, mut later) = (std::iter::from_fn(|| tokens.next_if_eq(&&Token::Symbol('('))).count(), 0);
        while let Some(token) = tokens.next().filter(|_| leading > 0) {
            match token {
                Token::Symbol('(') => later += 1,
                Token::Symbol(')') if later > 0 => later -= 1,
                Token::Symbol(')') => leading -= 1,
                _ if later == 0 && comparison(token).is_some() => return true,
                _ => {}
            }
        }
        false
    }
}

fn comparison(token: &Token) -> Option<Orders> {
    match token {
        Token::Comparison(holds) => Some(*holds),
        Token::Symbol('=') => Some(Orders::only(Ordering::Equal)),
        _ => None,
    }
}
