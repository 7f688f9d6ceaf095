//! Writing a number as the expression that made it.

use num_traits::{One, Signed};

use super::{Form, Operation, Real, Rounding};
use crate::number::Rational;
use crate::number::lazy::Operand;

/// How tightly an expression holds together, which says when it needs brackets.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Atom,
}

/// A product, with its exact factors multiplied out and what is both above and below the line cancelled.
struct Factors<'a> {
    exact: Real,
    above: Vec<&'a Real>,
    below: Vec<&'a Real>,
}

impl<'a> Factors<'a> {
    fn of(value: &'a Real) -> Self {
        let mut factors = Self { exact: 1.into(), above: Vec::new(), below: Vec::new() };
        factors.gather(value, true);
        factors
    }

    fn gather(&mut self, value: &'a Real, is_above: bool) {
        match value.operation() {
            Some(Operation::Mul(a, b)) => [a, b].into_iter().for_each(|part| self.gather(part, is_above)),
            Some(Operation::Recip(a)) => self.gather(a, !is_above),
            _ => {
                let merged = if is_above { Ok(&self.exact * value) } else { self.exact.checked_div(value) };
                let (same_side, other_side) =
                    if is_above { (&mut self.above, &mut self.below) } else { (&mut self.below, &mut self.above) };
                match (merged, other_side.iter().position(|known| known.is_same(value))) {
                    (Ok(merged), _) if !matches!(merged.0, Form::Lazy(..)) => self.exact = merged,
                    (_, Some(place)) => drop(other_side.remove(place)),
                    _ => same_side.push(value),
                }
            }
        }
    }
}

struct Writer {
    latex: bool,
}

impl Writer {
    fn rational(&self, value: &Rational) -> (String, Binding) {
        let sign = if value.is_negative() { "-" } else { "" };
        let text = match value.is_integer() {
            false if self.latex => format!(r"{sign}\frac{{{}}}{{{}}}", value.numer().abs(), value.denom()),
            _ => value.to_string(),
        };
        (text, if value.is_integer() && sign.is_empty() { Binding::Atom } else { Binding::Product })
    }

    fn at_least(&self, (text, binding): (String, Binding), needed: Binding) -> String {
        match binding >= needed {
            true => text,
            false if self.latex => format!(r"\left({text}\right)"),
            false => format!("({text})"),
        }
    }

    fn power(&self, base: String, exponent: &Rational) -> String {
        if self.latex {
            format!("{base}^{{{exponent}}}")
        } else {
            format!("{base}^{}", self.at_least(self.rational(exponent), Binding::Atom))
        }
    }

    /// As `-3/20 * 2^(-1/3) * ln(3)`, or with a divisor that is not exact as `-3 * ln(2) / (20 * ln(3))`.
    fn quotient(&self, Factors { exact, above, below }: Factors) -> (String, Binding) {
        let (coefficient, powers) = match &exact.0 {
            Form::Product(product, _) => (product.coefficient.clone(), &product.factors[..]),
            _ => (exact.as_rational().cloned().unwrap_or_else(Rational::one), &[][..]),
        };
        let [top, bottom] = match below.is_empty() {
            true => [coefficient.abs(), Rational::one()],
            false => [coefficient.numer().abs(), coefficient.denom().clone()].map(Rational::from_integer),
        };
        let line = |number: Rational, powers: Vec<String>, rest: &[&Real]| {
            let rest = rest.iter().map(|factor| self.at_least(self.write(factor), Binding::Product));
            let mut factors: Vec<_> = powers.into_iter().chain(rest).collect();
            if factors.is_empty() || !number.is_one() {
                factors.insert(0, self.rational(&number).0);
            }
            let binding = if factors.len() == 1 { Binding::Atom } else { Binding::Product };
            (factors.join(if self.latex { r" \cdot " } else { " * " }), binding)
        };
        let powers = powers.iter().map(|(base, exponent)| self.power(base.to_string(), exponent)).collect();
        let ((top, _), bottom) = (line(top, powers, &above), line(bottom, Vec::new(), &below));
        let sign = if coefficient.is_negative() { "-" } else { "" };
        let text = match below.is_empty() {
            true => format!("{sign}{top}"),
            false if self.latex => format!(r"{sign}\frac{{{top}}}{{{}}}", bottom.0),
            false => format!("{sign}{top} / {}", self.at_least(bottom, Binding::Atom)),
        };
        (text, Binding::Product)
    }

    fn write(&self, value: &Real) -> (String, Binding) {
        let call = |name: &str, argument| match self.latex {
            true => (format!(r"\{name}\left({}\right)", self.write(argument).0), Binding::Atom),
            false => (format!("{name}({})", self.write(argument).0), Binding::Atom),
        };
        match (&value.0, value.operation().filter(|_| value.size() < 40)) {
            (Form::Rational(value), _) => self.rational(value),
            (Form::Product(..), _) => self.quotient(Factors::of(value)),
            (_, Some(Operation::Add(a, b))) => {
                let (first, second) = (self.write(a).0, self.write(b).0);
                let (sign, second) = second.strip_prefix('-').map_or(('+', second.as_str()), |rest| ('-', rest));
                (format!("{first} {sign} {second}"), Binding::Sum)
            }
            (_, Some(Operation::Mul(..) | Operation::Recip(_))) => self.quotient(Factors::of(value)),
            (_, Some(Operation::Exp(a))) => call("exp", a),
            (_, Some(Operation::Ln(a))) => call("ln", a),
            _ => (value.decimal(20, Rounding::Nearest), Binding::Sum),
        }
    }
}

impl Real {
    /// The number as a formula, in brackets unless it is a single term. It is exact for rationals, products of
    /// powers, and short sums, products, quotients, exponentials and logarithms of those; the rest gets 20 digits.
    pub(crate) fn notation(&self) -> String {
        let writer = Writer { latex: false };
        writer.at_least(writer.write(self), Binding::Atom)
    }

    /// The same as the first factor of a product, so in brackets only if it is a sum or has a divisor that is not exact.
    pub(crate) fn notation_as_factor(&self) -> String {
        let writer = Writer { latex: false };
        let (text, binding) = writer.write(self);
        let needed = if text.contains(" / ") { Binding::Atom } else { Binding::Product };
        writer.at_least((text, binding), needed)
    }

    /// [`Real::notation`] in LaTeX, in brackets if it is a sum.
    pub(crate) fn latex(&self) -> String {
        let writer = Writer { latex: true };
        writer.at_least(writer.write(self), Binding::Product)
    }
}
