//! Recognises geometric sequences and a·t^p, by evaluating a formula on symbols.

use num_bigint::BigInt;

use crate::formula::{Algebra, Binary, Constant, Formula, Orders, Unary, remainder};
use crate::number::{Fault, Real};

/// The sequence q ↦ first · ratio^q, with a positive ratio.
#[derive(Debug, Clone)]
pub(crate) struct Geometric {
    pub first: Real,
    pub ratio: Real,
}

impl Geometric {
    pub fn constant(value: Real) -> Self {
        Self { first: value, ratio: 1.into() }
    }

    /// The values of `formula` at `period · q + residue`, if they are geometric in q.
    pub fn along(formula: &Formula, period: u32, residue: u32) -> Option<Self> {
        formula.evaluate(&[Shape::Affine(residue.into(), period.into())]).ok()?.geometric().ok()
    }

    /// `(a, p)` if `formula` is a · t^p, which is to say that it is geometric along t = 2^q for every real q.
    pub fn power_law(formula: &Formula) -> Option<(Real, Real)> {
        let powers_of_two = Shape::Geometric(Self { first: 1.into(), ratio: 2.into() });
        let Self { first, ratio } = formula.evaluate(&[Continuous(powers_of_two)]).ok()?.0.geometric().ok()?;
        Some((first, Unary::Log2.apply(ratio).ok()?))
    }

    pub fn at(&self, q: &BigInt) -> Result<Real, Fault> {
        Ok(&self.first * self.ratio.pow(&q.clone().into())?)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self { first: &self.first * &other.first, ratio: &self.ratio * &other.ratio }
    }

    pub fn pow(&self, exponent: &Real) -> Result<Self, Fault> {
        Ok(Self { first: self.first.pow(exponent)?, ratio: self.ratio.pow(exponent)? })
    }

    /// The sum of the first `count` terms.
    pub fn sum(&self, count: BigInt) -> Result<Real, Fault> {
        let (count, one) = (Real::from(count), Real::from(1));
        if self.ratio.is_one() || count.is_one() {
            return Ok(&self.first * count);
        }
        Ok(&self.first * (self.ratio.pow(&count)? - &one).checked_div(&(&self.ratio - one))?)
    }
}

/// A function of a whole number q ≥ 0. Whatever has neither shape is [`Fault::Undecided`].
#[derive(Debug, Clone)]
enum Shape {
    /// a + b·q
    Affine(Real, Real),
    Geometric(Geometric),
}

impl Shape {
    fn fixed(&self) -> Option<&Real> {
        match self {
            Self::Affine(value, slope) if slope.is_zero() => Some(value),
            Self::Geometric(sequence) if sequence.ratio.is_one() => Some(&sequence.first),
            _ => None,
        }
    }

    fn affine(&self) -> Result<(Real, Real), Fault> {
        match self {
            Self::Affine(a, b) => Ok((a.clone(), b.clone())),
            _ => Ok((self.fixed().ok_or(Fault::Undecided)?.clone(), 0.into())),
        }
    }

    fn geometric(&self) -> Result<Geometric, Fault> {
        match self {
            Self::Geometric(sequence) => Ok(sequence.clone()),
            _ => Ok(Geometric::constant(self.fixed().ok_or(Fault::Undecided)?.clone())),
        }
    }
}

impl Algebra for Shape {
    fn constant(constant: &Constant) -> Self {
        Self::Affine(constant.exact.clone(), 0.into())
    }

    fn binary(operator: Binary, x: Self, y: Self) -> Result<Self, Fault> {
        let real = |a: &Real, b: &Real| Real::binary(operator, a.clone(), b.clone());
        Ok(match (operator, x.fixed(), y.fixed(), &x, &y) {
            (_, Some(a), Some(b), ..) => Self::Affine(real(a, b)?, 0.into()),
            (Binary::Add | Binary::Sub, _, _, Self::Geometric(a), Self::Geometric(b)) if a.ratio.is_same(&b.ratio) => {
                Self::Geometric(Geometric { first: real(&a.first, &b.first)?, ratio: a.ratio.clone() })
            }
            (Binary::Add | Binary::Sub, ..) => {
                let ((a, b), (c, d)) = (x.affine()?, y.affine()?);
                Self::Affine(real(&a, &c)?, real(&b, &d)?)
            }
            (Binary::Mul | Binary::Div, _, Some(c), Self::Affine(a, b), _)
            | (Binary::Mul, Some(c), _, _, Self::Affine(a, b)) => Self::Affine(real(a, c)?, real(b, c)?),
            (Binary::Mul | Binary::Div, ..) => {
                let (a, b) = (x.geometric()?, y.geometric()?);
                Self::Geometric(Geometric { first: real(&a.first, &b.first)?, ratio: real(&a.ratio, &b.ratio)? })
            }
            (Binary::Pow, Some(base), _, _, Self::Affine(a, b)) if base.sign()?.is_gt() => {
                Self::Geometric(Geometric { first: base.pow(a)?, ratio: base.pow(b)? })
            }
            (Binary::Pow, _, Some(exponent), ..) => Self::Geometric(x.geometric()?.pow(exponent)?),
            (Binary::Mod, ..) => remainder(x, y)?,
            _ => return Err(Fault::Undecided),
        })
    }

    fn unary(function: Unary, x: Self) -> Result<Self, Fault> {
        let whole = |value: &Real| value.as_rational().is_some_and(|value| value.is_integer());
        Ok(match (function, &x) {
            _ if x.fixed().is_some() => Self::Affine(function.apply(x.affine()?.0)?, 0.into()),
            (Unary::Neg, _) => Self::binary(Binary::Mul, x, Self::Affine((-1).into(), 0.into()))?,
            (Unary::Sqrt, _) => Self::Geometric(x.geometric()?.pow(&Real::ratio(1, 2))?),
            (Unary::Floor, Self::Affine(a, b)) if whole(b) => Self::Affine(a.floor()?.into(), b.clone()),
            (Unary::Round, Self::Affine(a, b)) if whole(b) && a.sign()?.is_ge() && b.sign()?.is_gt() => {
                Self::Affine(function.apply(a.clone())?, b.clone())
            }
            (Unary::Exp, Self::Affine(a, b)) => Self::Geometric(Geometric { first: a.exp()?, ratio: b.exp()? }),
            (Unary::Ln, Self::Geometric(sequence)) => Self::Affine(sequence.first.ln()?, sequence.ratio.ln()?),
            _ => function.compose(x)?,
        })
    }

    fn orders(x: &Self, y: &Self) -> Result<Orders, Fault> {
        x.fixed().zip(y.fixed()).map_or(Err(Fault::Undecided), |(a, b)| Real::orders(a, b))
    }
}

/// A [`Shape`] in a real q, where floor(q) is not q.
#[derive(Clone)]
struct Continuous(Shape);

impl Algebra for Continuous {
    fn constant(constant: &Constant) -> Self {
        Self(Shape::constant(constant))
    }

    fn binary(operator: Binary, x: Self, y: Self) -> Result<Self, Fault> {
        if operator == Binary::Mod { remainder(x, y) } else { Shape::binary(operator, x.0, y.0).map(Self) }
    }

    fn unary(function: Unary, x: Self) -> Result<Self, Fault> {
        let is_smooth = matches!(function, Unary::Neg | Unary::Sqrt | Unary::Exp | Unary::Ln);
        if is_smooth || x.0.fixed().is_some() { Shape::unary(function, x.0).map(Self) } else { function.compose(x) }
    }

    fn orders(x: &Self, y: &Self) -> Result<Orders, Fault> {
        Shape::orders(&x.0, &y.0)
    }
}
