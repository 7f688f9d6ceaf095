//! Reads a coordinate or the member of a list by its indices: `x[i]`, MATLAB's `x(i)`, and a paper's `x_i` or `x_{i+1}`.

use std::ops::Range;

use num_traits::ToPrimitive;

use super::vocabulary::Defined;
use super::{Located, Need, Node, Parser, Token, Tree};
use crate::Error;

/// A whole number, and its bytes.
type Whole = (i64, Range<usize>);

impl Parser<'_> {
    fn is_local(&self, name: &str) -> bool {
        self.locals.iter().any(|(known, _)| known == name)
    }

    /// Whether `name`, which was just taken, is the `x` of `x[i]` or `x(i)`. A parameter called x hides only the second.
    pub(super) fn is_at_coordinate(&self, name: &str) -> bool {
        let has_index =
            || *self.peek() == Token::Symbol('[') || *self.peek() == Token::Symbol('(') && !self.is_local(name);
        name == "x" && self.vocabulary.has_coordinates && has_index()
    }

    /// The rest of `name[i][j]` or `name(i, j)`. With no `list`, it is a coordinate.
    pub(super) fn bracketed(&mut self, name: &str, list: Option<&Defined>, start: usize) -> Result<Tree, Located> {
        let mut indices = if self.take('(') { self.indices_until(')')? } else { Vec::new() };
        while self.take('[') {
            indices.push(self.whole()?);
            self.expect(']', &format!("write one index in each pair of brackets, as in {name}[i]"))?;
        }
        self.member(name, list, &indices, start)
    }

    /// What a `name` such as `x_1`, `w_i` or the `a_` of `a_{i,j}` stands for, if it is not itself defined.
    pub(super) fn lowered(&mut self, name: &str, span: &Range<usize>) -> Result<Option<Tree>, Located> {
        let Some((stem, index)) = name.rsplit_once('_').filter(|(stem, _)| !self.is_local(stem)) else {
            return Ok(None);
        };
        let list = self.definition(stem).filter(|defined| matches!(defined, Defined::List(_)));
        if list.is_none() && !(stem == "x" && self.vocabulary.has_coordinates) {
            return Ok(None);
        }
        let indices = match index.parse() {
            Ok(number) => vec![(number, span.clone())],
            _ if index.is_empty() && self.take('{') => self.indices_until('}')?,
            _ if !self.is_defined(index) => return Ok(None),
            _ => match self.indexed(index, span)? {
                Some(tree) => vec![self.as_whole(tree)?],
                None => return Ok(None),
            },
        };
        self.member(stem, list, &indices, span.start).map(Some)
    }

    fn indices_until(&mut self, bracket: char) -> Result<Vec<Whole>, Located> {
        let mut indices = vec![self.whole()?];
        while self.take(',') {
            indices.push(self.whole()?);
        }
        self.expect(bracket, "close each bracket").map(|()| indices)
    }

    /// What the `indices` lead to in `defined`, or with none among the coordinates.
    fn member(
        &mut self,
        name: &str,
        defined: Option<&Defined>,
        indices: &[Whole],
        start: usize,
    ) -> Result<Tree, Located> {
        let error = match (defined, indices) {
            (None, [index]) => {
                let slot = place(name, index, self.vocabulary.scope.variables.len())?;
                return self.tree(Ok(Node::Variable(slot)), 0, start);
            }
            (Some(Defined::Value(meaning)), []) => return self.copy(meaning, start),
            (Some(Defined::List(members)), [index, later @ ..]) => {
                let member = &members[place(name, index, members.len())?];
                return self.member(&format!("{name}[{}]", index.0), Some(member), later, start);
            }
            (_, []) => Error::new(format!("`{name}` is a list")).remedy(format!("write {name}[i] for a member")),
            (None, _) => Error::new("a coordinate has one index").remedy("a formula is of one point: write x[i]"),
            (Some(_), _) => Error::new(format!("`{name}` is not a list")).remedy("leave out the indices after it"),
        };
        Err((error, start..self.end()))
    }

    /// An index or a part of a range.
    pub(super) fn whole(&mut self) -> Result<Whole, Located> {
        self.sum().and_then(|tree| self.as_whole(tree))
    }

    /// The value of a `tree` that has just been read. One that is never needed counts as 1.
    fn as_whole(&self, tree: Tree) -> Result<Whole, Located> {
        let span = tree.start..self.end();
        let value = if let Node::Constant(constant) = &tree.node { constant.exact.as_rational() } else { None };
        match value.filter(|value| value.is_integer()).map(|value| value.numer().to_i32()) {
            _ if self.need == Need::Never => Ok((1, span)),
            Some(Some(value)) => Ok((value.into(), span)),
            Some(None) => Err((Error::limit(format!("this index is past the limit of ±{}", i32::MAX)), span)),
            None if self.vocabulary.has_coordinates => {
                let error = Error::new("an index must be a whole number that does not depend on x");
                let remedy = "use n, m and the indices of ranges; round with floor(…); to multiply, write x * (…)";
                Err((error.remedy(remedy), span))
            }
            None => {
                let error = Error::new("an index must be a whole number that depends on no variable");
                Err((error.remedy("use numbers and the indices of ranges; choose by a variable with if(…)"), span))
            }
        }
    }
}

/// The place, from 0, of `name[index]` among `length`.
fn place(name: &str, (index, span): &Whole, length: usize) -> Result<usize, Located> {
    if (1..=length as i64).contains(index) {
        return Ok(*index as usize - 1);
    }
    let from_python =
        if *index == 0 { ". Python counts from 0, so add 1 to every index that comes from there" } else { "" };
    let remedy = format!("there are {name}[1] to {name}[{length}]{from_python}");
    Err((Error::new(format!("there is no {name}[{index}]")).remedy(remedy), span.clone()))
}
