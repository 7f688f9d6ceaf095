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

    fn product(&self, factors: Vec<String>) -> (String, Binding) {
        let times = if self.latex { r" \cdot " } else { " * " };
        match &factors[..] {
            [first, rest @ ..] if first == "-1" => (format!("-{}", rest.join(times)), Binding::Product),
            _ => (factors.join(times), Binding::Product),
        }
    }

    fn write(&self, value: &Real) -> (String, Binding) {
        let part = |value, needed| self.at_least(self.write(value), needed);
        let call = |name: &str, argument| match self.latex {
            true => (format!(r"\{name}\left({}\right)", self.write(argument).0), Binding::Atom),
            false => (format!("{name}({})", self.write(argument).0), Binding::Atom),
        };
        match (&value.0, value.operation().filter(|_| value.size() < 40)) {
            (Form::Rational(value), _) => self.rational(value),
            (Form::Product(product, _), _) => {
                let coefficient = (!product.coefficient.is_one()).then(|| self.rational(&product.coefficient).0);
                let powers = product.factors.iter().map(|(base, exponent)| self.power(base.to_string(), exponent));
                self.product(coefficient.into_iter().chain(powers).collect())
            }
            (_, Some(Operation::Add(a, b))) => {
                let (first, second) = (self.write(a).0, self.write(b).0);
                let (sign, second) = second.strip_prefix('-').map_or(('+', second.as_str()), |rest| ('-', rest));
                (format!("{first} {sign} {second}"), Binding::Sum)
            }
            (_, Some(Operation::Mul(a, b))) => match b.operation() {
                Some(Operation::Recip(divisor)) if self.latex => {
                    (format!(r"\frac{{{}}}{{{}}}", self.write(a).0, self.write(divisor).0), Binding::Product)
                }
                Some(Operation::Recip(divisor)) => {
                    (format!("{} / {}", part(a, Binding::Product), part(divisor, Binding::Atom)), Binding::Product)
                }
                _ => self.product(vec![part(a, Binding::Product), part(b, Binding::Product)]),
            },
            (_, Some(Operation::Recip(a))) => (self.power(part(a, Binding::Atom), &-Rational::one()), Binding::Product),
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

    /// [`Real::notation`] in LaTeX, in brackets if it is a sum.
    pub(crate) fn latex(&self) -> String {
        let writer = Writer { latex: true };
        writer.at_least(writer.write(self), Binding::Product)
    }
}
