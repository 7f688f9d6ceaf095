//! Reads a formula that carries its own definitions, as in `ramp(t) + 1 where ramp(y) = min(y, 9)`.
//!
//! δ and hmax are given as one piece of text, in a file, a flag or an argument, so they have no table `define`.

use super::{Allowance, Definition, Vocabulary, lex};
use crate::formula::lex::{Spanned, Token};
use crate::formula::{Node, Scope, Snippet};
use crate::{Error, Result};

pub(in crate::formula) fn parse(snippet: &Snippet, scope: &Scope) -> Result<Node> {
    let (tokens, allowance) = (lex(snippet)?, Allowance::default());
    let mut vocabulary = Vocabulary::of(scope.clone(), &allowance);
    let Some(place) = tokens.iter().position(|(token, _)| matches!(token, Token::Name(word) if word == "where")) else {
        return Ok(vocabulary.read(snippet)?.node);
    };
    let text = |part: &[Spanned]| match part.first().zip(part.last()) {
        Some(((_, first), (_, last))) => Ok(snippet.part(first.start..last.end)),
        None => Err(malformed(snippet)),
    };
    for part in between_commas(&tokens[place + 1..tokens.len() - 1]) {
        let equals = part.iter().position(|(token, _)| *token == Token::Symbol('='));
        let (head, body) = part.split_at(equals.ok_or_else(|| malformed(snippet))?);
        let definition = match &body[1..] {
            [(Token::Symbol('['), _), members @ .., (Token::Symbol(']'), _)] => {
                let members = between_commas(members).map(|member| text(member).map(Definition::Formula));
                Definition::List(members.collect::<Result<_>>()?)
            }
            formula => Definition::Formula(text(formula)?),
        };
        vocabulary.define(&text(head)?, &definition)?;
    }
    Ok(vocabulary.read(&text(&tokens[..place])?)?.node)
}

fn malformed(snippet: &Snippet) -> Error {
    let error = Error::new("`where` stands between a formula and its definitions");
    snippet.locate(error.remedy("write, for example, f(2) + w[1] where w = [1, 2], f(y) = y^2"))
}

/// Splits at the commas that are outside all brackets.
fn between_commas(tokens: &[Spanned]) -> impl Iterator<Item = &[Spanned]> {
    let mut open = 0;
    tokens.split(move |(token, _)| {
        open += token.opened_brackets();
        open == 0 && *token == Token::Symbol(',')
    })
}
