//! Splits a formula into tokens, reading typeset symbols as their plain spellings.

use std::cmp::Ordering;
use std::ops::Range;

use super::{Orders, foreign};
use crate::Error;
use crate::number::{Rational, rational};

/// An error, and the bytes of the formula that caused it.
pub(super) type Located = (Error, Range<usize>);

/// A token, and its bytes.
pub(super) type Spanned = (Token, Range<usize>);

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    Number(Rational),
    Name(String),
    /// A run of raised digits, as in x².
    Raised(Rational),
    /// One of `+ - * / ^ ( ) [ ] { } , = … ⌊ ⌋ ⌈ ⌉ √`.
    Symbol(char),
    /// MATLAB's `.^`. It differs from `^` only in a chain of powers.
    DottedPower,
    /// `<=` and the like, by the orders for which it holds.
    Comparison(Orders),
    End,
}

impl Token {
    /// 1 for a bracket that opens, −1 for one that closes, and otherwise 0.
    pub fn opened_brackets(&self) -> i32 {
        match self {
            Self::Symbol('(' | '[' | '{' | '⌊' | '⌈') => 1,
            Self::Symbol(')' | ']' | '}' | '⌋' | '⌉') => -1,
            _ => 0,
        }
    }
}

const RAISED_DIGITS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const LOWERED_DIGITS: &str = "₀₁₂₃₄₅₆₇₈₉";

fn plain_digit(digits: &str, symbol: char) -> Option<char> {
    digits.chars().zip('0'..='9').find_map(|(typeset, plain)| (typeset == symbol).then_some(plain))
}

/// The length of the longest start of `text` whose characters all pass `test`.
fn run(text: &str, test: impl Fn(char) -> bool) -> usize {
    text.find(|symbol| !test(symbol)).unwrap_or(text.len())
}

fn number_length(text: &str) -> usize {
    let mantissa = run(text, |symbol| symbol.is_ascii_digit() || symbol == '.' || symbol == '_');
    let mantissa = text[..mantissa].find("..").unwrap_or(mantissa);
    // In `1.5.*x` the second point belongs to the operator.
    if let Some(number) = text[..mantissa].strip_suffix('.').filter(|number| number.contains('.'))
        && text[mantissa..].starts_with(['^', '*', '/'])
    {
        return number.len();
    }
    let Some(exponent) = text[mantissa..].strip_prefix(['e', 'E']) else { return mantissa };
    let exponent = exponent.strip_prefix(['+', '-', '−']).unwrap_or(exponent);
    match run(exponent, |symbol| symbol.is_ascii_digit()) {
        0 => mantissa,
        digits => text.len() - exponent.len() + digits,
    }
}

/// A name may start with that of a module, as in `np.linalg.norm`.
fn name_length(text: &str) -> usize {
    let is_part = |symbol: char| symbol.is_ascii_alphanumeric() || symbol == '_' || LOWERED_DIGITS.contains(symbol);
    let mut length = run(text, is_part);
    let is_module = foreign::MODULES.contains(&&text[..length]);
    while let Some(member) = text[length..].strip_prefix('.')
        && is_module
        && member.starts_with(|symbol: char| symbol.is_ascii_alphabetic())
    {
        length += 1 + run(member, is_part);
    }
    length
}

/// The comparison that `text` starts with, and its length.
fn comparison(text: &str) -> Option<(Orders, usize)> {
    let spelled = |spellings: &[&str], holds: fn(Ordering) -> bool| {
        spellings.iter().find(|spelling| text.starts_with(**spelling)).map(|found| (Orders::that(holds), found.len()))
    };
    spelled(&["<=", "≤", "⩽"], Ordering::is_le)
        .or_else(|| spelled(&[">=", "≥", "⩾"], Ordering::is_ge))
        .or_else(|| spelled(&["=="], Ordering::is_eq))
        .or_else(|| spelled(&["!=", "≠"], Ordering::is_ne))
        .or_else(|| spelled(&["<"], Ordering::is_lt))
        .or_else(|| spelled(&[">"], Ordering::is_gt))
}

/// The first token of `text`, which starts with `first`, and its length.
fn next(text: &str, first: char) -> (Result<Token, Error>, usize) {
    if let Some((holds, length)) = comparison(text) {
        return (Ok(Token::Comparison(holds)), length);
    }
    let name = |name: &str| Token::Name(name.to_owned());
    let token = match first {
        '.' if text.starts_with("..") => return (Ok(Token::Symbol('…')), run(text, |symbol| symbol == '.')),
        '.' if text.starts_with(".^") => return (Ok(Token::DottedPower), 2),
        '.' if text.starts_with(".*") => return (Ok(Token::Symbol('*')), 2),
        '.' if text.starts_with("./") => return (Ok(Token::Symbol('/')), 2),
        '0'..='9' | '.' => {
            let length = number_length(text);
            return (rational::parse(&text[..length]).map(Token::Number), length);
        }
        'a'..='z' | 'A'..='Z' | '_' => {
            let length = name_length(text);
            let plain = text[..length].chars().map(|c| plain_digit(LOWERED_DIGITS, c).unwrap_or(c));
            return (Ok(Token::Name(plain.collect())), length);
        }
        _ if first == '⁻' || RAISED_DIGITS.contains(first) => {
            let length = run(text, |c| c == '⁻' || RAISED_DIGITS.contains(c));
            let plain: String = text[..length].chars().map(|c| plain_digit(RAISED_DIGITS, c).unwrap_or('-')).collect();
            return (rational::parse(&plain).map(Token::Raised), length);
        }
        '*' if text.starts_with("**") => return (Ok(Token::Symbol('^')), 2),
        '+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' | '⌊' | '⌋' | '⌈' | '⌉' | '√' => Token::Symbol(first),
        '[' | ']' | '{' | '}' | '=' | '…' => Token::Symbol(first),
        '−' | '–' | '‐' | '‑' => Token::Symbol('-'),
        '×' | '·' | '⋅' | '∙' | '∗' => Token::Symbol('*'),
        '÷' | '∕' | '⁄' => Token::Symbol('/'),
        'α' | '𝛼' => name("alpha"),
        'β' | '𝛽' => name("beta"),
        'ρ' | '𝜌' => name("rho"),
        'π' | '𝜋' => name("pi"),
        _ => {
            let shown = if first.is_ascii_graphic() { first.to_string() } else { first.escape_debug().to_string() };
            let error = Error::new(format!("`{shown}` has no meaning in a formula"));
            return (Err(error.remedy(foreign::help_for_symbol(first, &text[first.len_utf8()..]))), first.len_utf8());
        }
    };
    (Ok(token), first.len_utf8())
}

/// The tokens with their bytes. The last is [`Token::End`].
pub(super) fn tokens(text: &str) -> Result<Vec<Spanned>, Located> {
    let (mut tokens, mut start) = (Vec::new(), 0);
    loop {
        start += run(&text[start..], |c| c.is_whitespace() || c == '\u{200B}' || c == '\u{FEFF}');
        let Some(first) = text[start..].chars().next() else { break };
        let (token, length) = next(&text[start..], first);
        let span = start..start + length;
        start = span.end;
        tokens.push((token.map_err(|error| (error, span.clone()))?, span));
    }
    tokens.push((Token::End, text.len()..text.len()));
    Ok(tokens)
}
